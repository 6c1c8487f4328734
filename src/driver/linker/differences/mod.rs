//! Finds, before a link, where lld would silently differ from GNU ld.
//!
//! It reads the linker's command line and the ELF files on it, and runs nothing. Where an option makes lld agree, it
//! gives that option. What lld refuses needs no looking for, since GNU ld is tried after it.

mod elf;
mod files;
mod needed;
mod objects;
mod options;
mod resolution;

use std::borrow::Cow;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use self::elf::Elf;
use self::objects::Context;
use self::resolution::Resolution;
use super::arguments::{Argument, CommandLine, Role};
use crate::link::Toolchain;
use crate::target::ObjectFormat;

/// A reason to use GNU ld, with its cause. Later ones weigh more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    /// lld's program runs the same, but its layout or a report about it has another form.
    Form(String),
    /// lld's program may do something else.
    Meaning(String),
    /// lld cannot do the link at all.
    Only(String),
}

impl Difference {
    pub fn cause(&self) -> &str {
        let (Difference::Form(cause) | Difference::Meaning(cause) | Difference::Only(cause)) = self;
        cause
    }
}

#[derive(Default)]
pub struct Findings {
    /// The weightiest.
    pub difference: Option<Difference>,
    /// The options that make lld agree in other respects.
    pub lld_options: Vec<OsString>,
    /// Why the stack must be executable.
    pub executable_stack: Option<String>,
    pub has_bitcode: bool,
    /// GNU ld would silently get something else wrong.
    pub needs_lld: bool,
    /// An object of the link that has GCC's bytecode instead of machine code.
    pub gcc_bytecode: Option<String>,
    /// An archive of such objects, which may be where an undefined symbol should have come from.
    pub suspected_gcc_bytecode: Option<String>,
}

impl Findings {
    fn note(&mut self, difference: Difference) {
        self.difference = self.difference.take().max(Some(difference));
    }
}

fn text(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// `given` is the user's part of `line`. With `optimizes`, an ELF object may be taken for its bitcode.
pub fn find(line: &CommandLine, given: &CommandLine, toolchain: &Toolchain, optimizes: bool) -> Findings {
    let mut findings = Findings { has_bitcode: optimizes, ..Findings::default() };
    if toolchain.target.object_format != ObjectFormat::Wasm {
        findings.difference = options::gnu_only(given);
    }
    if toolchain.target.object_format != ObjectFormat::Elf {
        return findings;
    }
    options::examine(line, &mut findings);
    findings.lld_options.extend(options::excluded_archives(line));
    findings.lld_options.extend(options::default_run_path(line).filter(|_| toolchain.is_native()));

    let is_stack_option = |option: &Argument| matches!(option.bytes(), b"execstack" | b"noexecstack");
    let context = Context {
        target: toolchain.target,
        is_relocatable: line.has(&["r", "i", "relocatable"]),
        has_layout_script: false,
        has_stack_option: line.named(&["z"]).any(is_stack_option),
    };
    if !examine_plain_objects(given, context, &mut findings) {
        examine_all_files(line, given, toolchain, context, &mut findings);
    }
    if findings.executable_stack.is_some() {
        findings.lld_options.extend(["-z", "execstack"].map(OsString::from));
    }
    findings
}

/// If the user gives only objects, no choice among definitions can differ, and the system's libraries need not be read.
/// Returns false if there is more to the link.
fn examine_plain_objects(given: &CommandLine, context: Context, findings: &mut Findings) -> bool {
    let is_plain = |argument: &Argument| match argument.role {
        Role::Linked => argument.value.as_os_str().as_bytes().ends_with(b".o") && !argument.mode.is_binary,
        Role::Library | Role::Script => false,
        _ => argument.name != "wrap",
    };
    if !given.arguments.iter().all(is_plain) {
        return false;
    }
    for path in given.values(&[Role::Linked]) {
        let name = || path.display().to_string();
        let Some((bytes, _)) = files::map(path) else { continue };
        match Elf::read(&bytes, &[]) {
            Some(object) if !object.is_shared && object.common_symbols().next().is_none() => {
                context.examine(&object, name, findings);
            }
            None if files::is_bitcode(&bytes) => context.examine_bitcode(&bytes, name, findings),
            _ => return false,
        }
    }
    true
}

fn examine_all_files(
    line: &CommandLine,
    given: &CommandLine,
    toolchain: &Toolchain,
    context: Context,
    findings: &mut Findings,
) {
    let files = files::open(line, given, toolchain);
    if let Some(script) = &files.layout_script {
        findings.note(Difference::Form(format!("'{}' places sections", script.display())));
    }
    let context = Context { has_layout_script: files.layout_script.is_some(), ..context };

    let wrapped: Vec<&[u8]> = line.named(&["wrap"]).map(Argument::bytes).collect();
    let wrappers: Vec<_> = wrapped.iter().map(|name| [b"__wrap_", *name].concat()).collect();
    let mut resolution = Resolution::new(context, &wrapped, &wrappers);
    line.named(&["u", "undefined", "e", "entry"]).for_each(|option| resolution.require(option.bytes()));
    resolution.run(&files, findings);
    // To GNU ld all bitcode is one object, within which it wraps nothing.
    findings.needs_lld |= findings.has_bitcode && !wrapped.is_empty();

    if !context.is_relocatable && !line.has(&["shared", "Bshareable"]) {
        needed::examine(line, &files.folders, &resolution, findings);
    } else if matches!(findings.difference, None | Some(Difference::Form(_))) {
        // Here an undefined symbol is no error, so lld would not get its turn.
        findings.needs_lld |= resolution.needs_looking_back();
    }
}
