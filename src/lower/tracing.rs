//! Which functions call a profiler or a tracer: `-pg` and `-finstrument-functions`.

use super::Lowerer;
use crate::attrs::decls::Decl;
use crate::attrs::optimize::OwnOptions;
use crate::attrs::properties::Flags;
use crate::ir::Routine;
use crate::ir::hooks::{AFTER_INLINING, ENTER, ENTER_BARE, EXIT, FENTRY, ON_ENTRY, ON_EXIT, ON_EXIT_AFTER_INLINING};
use crate::target::Arch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Traced {
    /// Each function of the source, wherever it is inlined.
    Source,
    /// Each function of the object.
    Object,
    /// The same, on entry only and without arguments.
    Entries,
}

#[derive(Clone, Debug, Default)]
pub struct Tracing {
    pub traced: Option<Traced>,
    /// Parts of the names of functions that are not traced, and of the files that define such.
    pub excluded_functions: Vec<String>,
    pub excluded_files: Vec<String>,
    pub calls_profiler: bool,
    /// That call comes before the frame is set up.
    pub profiles_first: bool,
}

impl Tracing {
    pub fn is_on(&self) -> bool {
        self.traced.is_some() || self.calls_profiler
    }
}

impl Lowerer<'_> {
    pub(super) fn ask_for_hooks(&self, decl: &Decl, routine: &mut Routine) {
        let tracing = &self.options.tracing;
        if !tracing.is_on() || decl.body.is_none() || is_exempt(decl) {
            return;
        }
        let mut ask = |key, value: &str| routine.machine_attributes.push((key, value.into()));
        match tracing.traced.filter(|_| self.is_traced(decl)) {
            Some(Traced::Source) => {
                ask(ON_ENTRY, ENTER);
                ask(ON_EXIT, EXIT);
            }
            Some(Traced::Object) => {
                ask(AFTER_INLINING, ENTER);
                ask(ON_EXIT_AFTER_INLINING, EXIT);
            }
            Some(Traced::Entries) => ask(AFTER_INLINING, ENTER_BARE),
            None => {}
        }
        match (tracing.calls_profiler, tracing.profiles_first) {
            (true, true) => ask(FENTRY, "true"),
            (true, false) => ask(AFTER_INLINING, profiler_entry(self.attrs.target.arch)),
            (false, _) => {}
        }
    }

    fn is_traced(&self, decl: &Decl) -> bool {
        // The tracer is given an address, and a library's wrappers and intrinsics cannot stand alone.
        let is_system = || self.sources.is_system(self.sources.file_loc(decl.loc));
        let is_inline_only = decl.is_inline_only(self.attrs.dialect.has_gnu89_inline());
        if decl.has(Flags::ALWAYS_INLINE) && (is_inline_only || is_system()) {
            return false;
        }
        let tracing = &self.options.tracing;
        let has_part = |name: &str, parts: &[String]| parts.iter().any(|part| name.contains(part));
        let file = self.sources.position(decl.loc).path.to_string_lossy();
        !has_part(&self.name(decl.name), &tracing.excluded_functions) && !has_part(&file, &tracing.excluded_files)
    }
}

fn is_exempt(decl: &Decl) -> bool {
    let options = decl.properties.get(|details| &details.options);
    decl.has(Flags::NAKED) || options.is_some_and(|options| options.contains(OwnOptions::NO_HOOKS))
}

/// What glibc names the function that counts calls, or the intrinsic for one that has its own convention.
fn profiler_entry(arch: Arch) -> &'static str {
    match arch {
        Arch::X86_64 | Arch::X86 | Arch::S390x | Arch::Wasm32 => "mcount",
        Arch::Aarch64 | Arch::Riscv64 | Arch::Riscv32 | Arch::Powerpc64le => "_mcount",
        Arch::Arm => "llvm.arm.gnu.eabi.mcount",
    }
}
