//! The sections and references of an object that the two linkers treat differently.

use memchr::memmem;

use super::elf::{Elf, GCC_BYTECODE_MARK, Kind, StackNote};
use super::{Difference, Findings};
use crate::target::{Arch, Os, Target};

const OLD_CONSTRUCTORS: &str = "does not run the '.ctors' and '.dtors'";

/// The symbols for the end of the code. GNU ld puts the constants after it, and lld before the code.
const CODE_END: [&[u8]; 3] = [b"etext", b"_etext", b"__etext"];

/// What the examination of an object depends on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub target: &'a Target,
    /// The output is an object again.
    pub is_relocatable: bool,
    /// The user's script says where constructors go.
    pub has_layout_script: bool,
    /// `-z execstack` or `-z noexecstack`
    pub has_stack_option: bool,
}

impl Context<'_> {
    /// Examines an object that the link takes. `name` is what messages call it.
    pub fn examine(&self, object: &Elf, name: impl Fn() -> String, findings: &mut Findings) {
        findings.needs_lld |= object.names_libraries;
        if object.common_symbols().any(|symbol| symbol == GCC_BYTECODE_MARK) {
            findings.gcc_bytecode.get_or_insert_with(&name);
        }
        if object.symbols.iter().any(|symbol| symbol.kind == Kind::Undefined && CODE_END.contains(&symbol.name)) {
            findings.note(Difference::Form(format!("'{}' may expect constants to follow the code", name())));
        }
        if let Some(fault) = self.fault_in_start_up(object) {
            findings.note(Difference::Meaning(format!("lld {fault} of '{}'", name())));
        }
        match self.stack_request(object) {
            Some(request) if self.is_relocatable => findings.note(Difference::Form(format!("'{}' {request}", name()))),
            Some(request) => _ = findings.executable_stack.get_or_insert_with(|| format!("'{}' {request}", name())),
            None => {}
        }
    }

    /// Examines an archive's member that bitcode may call for. Only a linker can tell.
    pub fn examine_candidate(&self, object: &Elf, name: impl Fn() -> String, findings: &mut Findings) {
        if object.common_symbols().any(|symbol| symbol == GCC_BYTECODE_MARK) {
            findings.suspected_gcc_bytecode.get_or_insert_with(&name);
        }
        if self.fault_in_start_up(object).or(self.stack_request(object)).is_some() {
            findings.note(Difference::Form(format!("lld would link '{}' differently", name())));
        }
    }

    /// The table of symbols in bitcode spells out the names of their sections.
    pub fn examine_bitcode(&self, bytes: &[u8], name: impl Fn() -> String, findings: &mut Findings) {
        findings.has_bitcode = true;
        let has_letter = |at: usize| bytes[..at].ends_with(b".c") || bytes[..at].ends_with(b".d");
        if self.has_default_start_up() && memmem::find_iter(bytes, "tors").any(has_letter) {
            findings.note(Difference::Meaning(format!("lld {OLD_CONSTRUCTORS} of '{}'", name())));
        }
    }

    fn has_default_start_up(&self) -> bool {
        self.target.os == Os::Linux && !self.is_relocatable && !self.has_layout_script
    }

    fn fault_in_start_up(&self, object: &Elf) -> Option<&'static str> {
        let shortest_instruction = if self.target.arch.is_x86() { 1 } else { 4 };
        if !self.has_default_start_up() {
            None
        } else if object.has_old_constructors {
            Some(OLD_CONSTRUCTORS)
        } else {
            (object.init_alignment > shortest_instruction).then_some("pads with traps the '.init' and '.fini'")
        }
    }

    fn stack_request(&self, object: &Elf) -> Option<&'static str> {
        let is_executable_by_default = matches!(self.target.arch, Arch::X86 | Arch::X86_64 | Arch::Arm | Arch::S390x);
        match object.stack_note {
            _ if self.has_stack_option || self.target.os != Os::Linux => None,
            StackNote::Executable => Some("asks for an executable stack"),
            StackNote::Missing if is_executable_by_default => Some("has no '.note.GNU-stack' section"),
            StackNote::Missing | StackNote::NotExecutable => None,
        }
    }
}
