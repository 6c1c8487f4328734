//! Chooses between the built-in lld and GNU ld, for a link that names no linker.
//!
//! lld comes first unless it would differ. If the first linker fails, the other gets its turn, so a link works if it
//! works with either. Only one linker's messages are shown.

use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use super::arguments::{CommandLine, Role};
use super::differences::{self, Difference, Findings};
use super::gnu::Attempt;
use super::messages::LldMessages;
use super::step::{BuiltIn, Step};
use crate::driver::error::{Error, Result};
use crate::driver::output;
use crate::driver::session::Session;
use crate::target::{Arch, ObjectFormat, Os};

const GCC_BYTECODE_ADVICE: &str = "compile it with kilncc, or give gcc -fno-lto or -ffat-lto-objects";

struct Choice<'a> {
    step: &'a Step<'a>,
    given: CommandLine,
    findings: Findings,
}

/// Returns false if errors have been printed.
pub fn run(step: &Step) -> Result<bool> {
    let Session { invocation, toolchain, .. } = step.session;
    let given = CommandLine::read(step.link.inputs.clone());
    let line = CommandLine::read(step.words.clone());
    let mut findings = differences::find(&line, &given, toolchain, invocation.backend.lto.is_some());
    if let Some(name) = &findings.gcc_bytecode {
        if !invocation.dry_run {
            output::remove_stale(&step.link.output);
        }
        let message = format!("'{name}' has only GCC's link-time bytecode, which kilncc cannot read");
        return Err(Error::new(message).help(GCC_BYTECODE_ADVICE.to_owned()));
    }
    // glibc's start file reads `main` from the GOT before relocating it, unless the linker rewrites the load.
    if invocation.link.static_pie && invocation.target.arch == Arch::X86 {
        let refusal = "'-static-pie' for 32-bit x86 needs GNU ld; on Debian, install the package binutils";
        toolchain.gnu_linker().ok_or(refusal)?;
        findings.difference = Some(Difference::Only("the C library's start file needs it".into()));
    }
    Choice { step, given, findings }.run()
}

impl Choice<'_> {
    fn run(&self) -> Result<bool> {
        let difference = self.findings.difference.as_ref();
        let is_only_gnu = matches!(difference, Some(Difference::Only(_)));
        let preferred = difference.filter(|_| is_only_gnu || !self.findings.needs_lld);
        let Some((difference, program)) = preferred.and_then(|difference| Some((difference, self.gnu_linker()?)))
        else {
            return self.run_lld_first();
        };
        let Some(gnu) = self.run_gnu(&program, difference.cause(), None)? else { return Ok(true) };
        if gnu.succeeded || is_only_gnu || !self.can_repeat() {
            return self.step.accept_gnu(&gnu);
        }
        let lld = self.step.run_built_in(&self.findings.lld_options, true)?;
        self.settle(lld, Some(gnu))
    }

    fn run_lld_first(&self) -> Result<bool> {
        let has_alternative = self.step.session.invocation.target.object_format != ObjectFormat::Wasm;
        let lld = self.step.run_built_in(&self.findings.lld_options, has_alternative)?;
        let mut gnu = None;
        if let Some(messages) = lld.printed.as_ref().map(LldMessages::new)
            && if lld.succeeded { messages.tell_of_omission() } else { !messages.hold_for_any_linker() }
            && !(lld.succeeded && self.findings.needs_lld)
            && self.can_repeat()
            && let Some(program) = self.gnu_linker()
        {
            // Debian's gcc always gives this option, so its links pass over a faulty library that they do not use.
            let option = messages.tell_of_incomplete_library().then_some("--as-needed");
            gnu = self.run_gnu(&program, "lld cannot do this link", option)?;
        }
        self.settle(lld, gnu)
    }

    fn gnu_linker(&self) -> Option<PathBuf> {
        self.step.session.toolchain.gnu_linker()
    }

    /// A pipe gives its contents to one linker only.
    fn can_repeat(&self) -> bool {
        let is_pipe = |path: &Path| path.metadata().is_ok_and(|file| file.file_type().is_fifo());
        !self.given.values(&[Role::Linked, Role::Script, Role::Read]).any(is_pipe)
    }

    fn run_gnu(&self, program: &Path, cause: &str, option: Option<&'static str>) -> Result<Option<Attempt>> {
        let invocation = self.step.session.invocation;
        if invocation.verbose {
            output::to_stderr(format!("kilncc: note: using GNU ld: {cause}\n"));
        }
        // Bare metal has no loader that would heed a note about the stack, and its libraries have none. Arm's are built
        // with short enums, of which GNU ld would warn once for each member.
        let quiet: &[&str] = match (invocation.target.os, invocation.target.arch) {
            (Os::None, Arch::Arm) => &["-z", "noexecstack", "--no-enum-size-warning"],
            (Os::None, _) => &["-z", "noexecstack"],
            _ => &[],
        };
        self.step.run_gnu(program, self.findings.has_bitcode, &[quiet, option.as_slice()].concat())
    }

    /// Takes the link that has succeeded, or else the better messages.
    fn settle(&self, lld: BuiltIn, gnu: Option<Attempt>) -> Result<bool> {
        let messages = lld.printed.as_ref().map(LldMessages::new);
        if let Some(gnu) = &gnu {
            let explains_better = messages.as_ref().is_some_and(|messages| !messages.are_better_than(&gnu.printed));
            if gnu.succeeded || !lld.succeeded && explains_better {
                return self.step.accept_gnu(gnu);
            }
        }
        let succeeded = self.step.accept_built_in(lld)?;
        match messages {
            _ if succeeded => self.warn_of_differences(gnu.is_some()),
            Some(messages) => self.advise(&messages),
            None => {}
        }
        Ok(succeeded)
    }

    fn warn_of_differences(&self, has_gnu_failed: bool) {
        let Session { invocation, toolchain, .. } = self.step.session;
        if invocation.reporting.policy.silent || invocation.dry_run {
            return;
        }
        if let Some(request) = &self.findings.executable_stack {
            output::to_stderr(format!(
                "kilncc: warning: the stack is executable, since {request}\n  help: choose with -z noexecstack or \
                 -z execstack\n"
            ));
        }
        if let Some(Difference::Meaning(cause)) = &self.findings.difference {
            let help = match (has_gnu_failed, self.findings.needs_lld) {
                (true, _) => "GNU ld fails on this link; -fuse-ld=bfd shows why".to_owned(),
                (_, true) => "only lld can do the rest of this link; -fuse-ld=lld accepts the difference".to_owned(),
                _ => {
                    format!("this link needs GNU ld; on Debian, install the package {}", toolchain.gnu_linker_package())
                }
            };
            output::to_stderr(format!("kilncc: warning: unlike GNU ld, {cause}\n  help: {help}\n"));
        }
    }

    fn advise(&self, messages: &LldMessages) {
        if let Some(name) =
            self.findings.suspected_gcc_bytecode.as_ref().filter(|_| messages.tell_of_undefined_symbol())
        {
            output::to_stderr(format!("  help: '{name}' has only GCC's link-time bytecode; {GCC_BYTECODE_ADVICE}\n"));
        }
        if !messages.are_ordinary() && self.gnu_linker().is_none() {
            let package = self.step.session.toolchain.gnu_linker_package();
            output::to_stderr(format!(
                "  help: if this link is meant for GNU ld, install that; on Debian, it is in the package {package}\n"
            ));
        }
    }
}
