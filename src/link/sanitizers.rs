//! The sanitizers' runtimes.
//!
//! One runtime covers all that was asked for. If it is an archive, the program carries it for its libraries too, and
//! so exports its symbols.

use std::path::PathBuf;

use super::{Added, CommandLine, MissingFile, glued};
use crate::sanitizers::{Checks, Sanitizers};

#[derive(Clone, Copy, Debug, Default)]
pub struct SanitizerOptions {
    pub set: Sanitizers,
    /// `-shared-libsan`
    pub prefers_shared: bool,
    /// `-fno-sanitize-link-runtime`
    pub no_runtime: bool,
}

struct Runtime {
    name: &'static str,
    can_be_shared: bool,
}

impl CommandLine<'_> {
    fn sanitizer_runtime(&self) -> Option<Runtime> {
        let options = self.options;
        let set = options.sanitizers.set;
        // A freestanding or static program brings the callbacks for coverage itself.
        let is_hosted = options.has_default_libraries() && !options.static_libraries && !options.static_pie;
        let needs_callbacks = set.has(Checks::FUZZER) || set.has(Checks::COVERAGE) && is_hosted && self.is_linux();
        let runtimes = [
            (set.has(Checks::ADDRESS), "asan", true),
            (set.has(Checks::THREAD), "tsan", true),
            (set.has(Checks::MEMORY), "msan", false),
            (set.has(Checks::LEAK), "lsan", false),
            (set.reports_undefined() && set.is_minimal, "ubsan_minimal", true),
            (set.reports_undefined() || needs_callbacks, "ubsan_standalone", true),
        ];
        let (_, name, can_be_shared) = runtimes.into_iter().find(|(is_needed, ..)| *is_needed)?;
        (!options.relocatable && !options.sanitizers.no_runtime).then_some(Runtime { name, can_be_shared })
    }

    fn is_linux(&self) -> bool {
        self.toolchain.target.os == crate::target::Os::Linux
    }

    /// They come before the inputs, so that their `malloc` is the one that is found.
    pub(super) fn sanitizer_runtimes(&mut self) -> Added {
        let Some(Runtime { name, can_be_shared }) = self.sanitizer_runtime() else { return Ok(()) };
        let SanitizerOptions { set, prefers_shared, .. } = self.options.sanitizers;
        let is_program = !self.options.shared;
        if prefers_shared && can_be_shared {
            self.shared_runtime(name)?;
            if is_program && set.has(Checks::ADDRESS) {
                self.whole_runtime("asan-preinit")?;
            }
        } else if is_program {
            let symbols = self.whole_runtime(name)?.with_extension("a.syms");
            self.words.push(if symbols.exists() {
                glued("--dynamic-list=", symbols)
            } else {
                "--export-dynamic".into()
            });
        }
        if set.has(Checks::ADDRESS) {
            self.whole_runtime("asan_static")?;
        }
        if is_program && set.has(Checks::FUZZER) {
            self.whole_runtime("fuzzer")?;
            // The larger runtimes show it the C library's comparisons themselves.
            if !set.has(Checks::ADDRESS | Checks::THREAD | Checks::MEMORY) {
                self.whole_runtime("fuzzer_interceptors")?;
            }
        }
        Ok(())
    }

    /// The system's libraries that the archives call.
    pub(super) fn sanitizer_libraries(&mut self) {
        let Some(runtime) = self.sanitizer_runtime().filter(|_| !self.options.shared) else { return };
        let SanitizerOptions { set, prefers_shared, .. } = self.options.sanitizers;
        if set.has(Checks::FUZZER) {
            self.add(&["-lstdc++", "-lm"]);
        }
        if !(prefers_shared && runtime.can_be_shared) {
            self.add(&["--no-as-needed", "-lpthread", "-lrt", "-lm", "-ldl", "-lresolv"]);
        }
    }

    fn whole_runtime(&mut self, name: &str) -> Result<PathBuf, MissingFile> {
        let archive = self.toolchain.runtime(name)?;
        self.words.extend(["--whole-archive".into(), archive.clone().into(), "--no-whole-archive".into()]);
        Ok(archive)
    }

    /// The loader does not search LLVM's folder, so the image names it.
    fn shared_runtime(&mut self, name: &str) -> Added {
        let library = self.toolchain.runtime(name)?.with_extension("so");
        if !library.exists() {
            let package = super::packages::compiler_rt(self.toolchain.target);
            return Err(MissingFile { name: library.display().to_string(), package });
        }
        self.words.extend(library.parent().map(|folder| glued("-rpath=", folder)));
        self.words.extend(["--push-state".into(), "--no-as-needed".into(), library.into(), "--pop-state".into()]);
        Ok(())
    }
}
