//! Finds a module's definitions by the names that they have in LLVM's modules and in objects.

use rustc_hash::FxHashMap;

use crate::ir::{GlobalId, Module};

/// An emulated thread-local variable is two symbols: its control block, and its first value.
const EMULATED_TLS_PREFIXES: [&[u8]; 2] = [b"__emutls_v.", b"__emutls_t."];

pub struct Directory<'m>(FxHashMap<&'m [u8], GlobalId>);

impl<'m> Directory<'m> {
    pub fn of(module: &'m Module) -> Directory<'m> {
        let defined = module.globals.iter().filter(|(_, global)| global.is_defined());
        Directory(defined.map(|(id, global)| (global.name.as_bytes(), id)).collect())
    }

    pub fn find(&self, symbol: &[u8]) -> Option<GlobalId> {
        let emulated = || EMULATED_TLS_PREFIXES.iter().find_map(|prefix| self.0.get(symbol.strip_prefix(*prefix)?));
        self.0.get(symbol).or_else(emulated).copied()
    }

    /// Also finds what LLVM made a symbol from. A copy of a function or a part of a variable has a suffix after a dot.
    pub fn find_origin(&self, symbol: &[u8]) -> Option<GlobalId> {
        let mut stems = std::iter::successors(Some(symbol), |name| Some(&name[..memchr::memrchr(b'.', name)?]));
        stems.find_map(|stem| self.find(stem))
    }
}
