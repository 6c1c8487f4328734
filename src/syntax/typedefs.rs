//! Which names are typedef names at this point of the parse. Closing a scope undoes the declarations since its mark.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use crate::source::Symbol;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NameKind {
    #[default]
    Undeclared,
    Type,
    Variable,
}

/// Where a scope starts.
#[derive(Clone, Copy)]
pub struct Mark(u32);

#[derive(Default)]
pub struct Typedefs {
    kinds: SecondaryMap<Symbol, NameKind>,
    /// Each declaration in an open scope, with what the name was before.
    undo: Vec<(Symbol, NameKind)>,
    /// The names of closed parameter lists, which a function's body takes up again.
    saved: Vec<Symbol>,
}

impl Typedefs {
    #[inline]
    pub fn kind(&self, name: Symbol) -> NameKind {
        self.kinds[name]
    }

    pub fn declare(&mut self, name: Symbol, kind: NameKind) {
        self.undo.push((name, std::mem::replace(&mut self.kinds[name], kind)));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.undo.len() as u32)
    }

    pub fn close(&mut self, mark: Mark) {
        while self.undo.len() > mark.0 as usize {
            let (name, kind) = self.undo.pop().expect("the length was checked");
            self.kinds[name] = kind;
        }
    }

    /// Closes a scope of parameters and enumeration constants so that it can be reopened.
    pub fn save_and_close(&mut self, mark: Mark) -> Range<u32> {
        let start = self.saved.len() as u32;
        self.saved.extend(self.undo.iter().skip(mark.0 as usize).map(|(name, _)| *name));
        self.close(mark);
        start..self.saved.len() as u32
    }

    pub fn reopen(&mut self, saved: Range<u32>) {
        saved.for_each(|index| self.declare(self.saved[index as usize], NameKind::Variable));
    }
}
