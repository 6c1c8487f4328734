//! Works out which sanitizers are in force, whatever the order of the options, and tells each phase.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use super::error::{Error, Result};
use super::invocation::{Invocation, Stage};
use crate::backend;
use crate::preprocess::Dependency;
use crate::sanitizers::{Checks, Coverage, List, Sanitizers};
use crate::target::{Arch, ObjectFormat, Os};

/// The pairs that lay out memory in different ways.
const EXCLUSIVE: [(Checks, Checks); 3] = [
    (Checks::ADDRESS, Checks::THREAD.union(Checks::MEMORY)),
    (Checks::THREAD, Checks::MEMORY),
    (Checks::LEAK, Checks::THREAD.union(Checks::MEMORY)),
];

/// What libFuzzer steers by.
const FOR_FUZZER: Coverage =
    Coverage::COUNTERS.union(Coverage::PC_TABLE).union(Coverage::INDIRECT_CALLS).union(Coverage::COMPARISONS);

/// libFuzzer learns the operands of these, if they stay calls.
const COMPARISONS: [&str; 9] =
    ["bcmp", "memcmp", "memmem", "strcmp", "strncmp", "strcasecmp", "strncasecmp", "strstr", "strcasestr"];

const DEFAULT_LISTS: [(Checks, &str); 4] = [
    (Checks::ADDRESS, "asan_ignorelist.txt"),
    (Checks::THREAD, "tsan_ignorelist.txt"),
    (Checks::MEMORY, "msan_ignorelist.txt"),
    (Checks::TRAPPABLE, "ubsan_ignorelist.txt"),
];

/// A device may never end.
const LARGEST_LIST: u64 = 64 << 20;

/// What the options ask for.
pub struct Requests {
    pub set: Sanitizers,
    /// The checks that were asked for other than through `undefined`.
    pub explicit: Checks,
    pub coverage: Coverage,
    pub no_coverage: Coverage,
    pub ignore_lists: Vec<Dependency>,
    pub no_default_lists: bool,
    pub coverage_allow_lists: Vec<Dependency>,
    pub coverage_ignore_lists: Vec<Dependency>,
}

impl Default for Requests {
    fn default() -> Requests {
        Requests {
            set: Sanitizers { recover: Checks::LOWERED, trap: Checks::LOCAL_BOUNDS, ..Sanitizers::default() },
            explicit: Checks::empty(),
            coverage: Coverage::empty(),
            no_coverage: Coverage::empty(),
            ignore_lists: Vec::new(),
            no_default_lists: false,
            coverage_allow_lists: Vec::new(),
            coverage_ignore_lists: Vec::new(),
        }
    }
}

impl Requests {
    /// The files that an object depends on.
    pub fn lists(&self) -> impl Iterator<Item = &Dependency> {
        self.ignore_lists.iter().chain(&self.coverage_allow_lists).chain(&self.coverage_ignore_lists)
    }

    pub fn needs_runtime(&self) -> bool {
        self.set.needs_runtime() || !self.coverage.is_empty()
    }
}

pub fn list_file(path: PathBuf, is_system: bool) -> Dependency {
    Dependency { path, is_system, depth: 0 }
}

fn option_for(check: Checks) -> String {
    format!("'-fsanitize={}'", check.member_names().next().unwrap_or_default())
}

impl Invocation {
    pub(super) fn settle_sanitizers(&mut self) -> Result {
        let mut set = self.sanitizers.set;
        set.checks -= self.unfit_checks() - self.sanitizers.explicit;
        if set.has(Checks::FUZZER) {
            set.checks |= Checks::FUZZER_NO_LINK;
        }
        let coverage = self.coverage_in_force(set)?;
        set.checks.set(Checks::COVERAGE, !coverage.is_empty());
        if set.checks.is_empty() {
            return Ok(());
        }
        check_combination(set)?;
        self.check_target(set)?;
        self.read_lists(set)?;

        self.lower.sanitizers.set = set;
        self.link.sanitizers.set = set;
        self.backend.sanitizers.set = set;
        self.backend.sanitizers.coverage = coverage;
        if set.has(Checks::FUZZER_NO_LINK) {
            self.dialect.no_builtins.extend(COMPARISONS.map(String::from));
            self.backend.no_builtin_names.extend(COMPARISONS.map(String::from));
        }
        // The counters would otherwise be raced for.
        self.backend.profiling.has_atomic_counters |= set.has(Checks::THREAD);
        self.announce(set);
        Ok(())
    }

    /// The members of `undefined` that the other options leave nothing to check.
    fn unfit_checks(&self) -> Checks {
        let unfit = [
            (self.dialect.wrapping_integers, Checks::SIGNED_OVERFLOW),
            (!self.lower.optimize, Checks::OBJECT_SIZE),
            (self.target.object_format != ObjectFormat::Elf, Checks::FUNCTION),
        ];
        unfit.into_iter().filter(|(holds, _)| *holds).map(|(_, check)| check).collect()
    }

    fn coverage_in_force(&self, set: Sanitizers) -> Result<Coverage> {
        let mut kinds = self.sanitizers.coverage;
        if set.has(Checks::FUZZER_NO_LINK) {
            let depth = if self.target.os == Os::Linux { Coverage::STACK_DEPTH } else { Coverage::empty() };
            kinds |= (FOR_FUZZER | depth) - self.sanitizers.no_coverage;
        }
        let marks_points = kinds.intersects(
            Coverage::TRACE_PC | Coverage::GUARDS | Coverage::COUNTERS | Coverage::FLAGS | Coverage::CONTROL_FLOW,
        );
        match (kinds & Coverage::PLACES).bits().count_ones() {
            0 if marks_points || kinds.contains(Coverage::INDIRECT_CALLS) => kinds |= Coverage::EDGES,
            0 if (kinds - Coverage::PC_TABLE - Coverage::NO_PRUNING).is_empty() => return Ok(Coverage::empty()),
            0 => kinds |= Coverage::FUNCTIONS,
            1 => {}
            _ => return Err("'-fsanitize-coverage=' takes only one of func, bb and edge".into()),
        }
        // LLVM offers the tracing of indirect calls only as the level after edges.
        if !kinds.contains(Coverage::EDGES) {
            if self.sanitizers.coverage.contains(Coverage::INDIRECT_CALLS) {
                return Err("'-fsanitize-coverage=indirect-calls' cannot be combined with func or bb".into());
            }
            kinds -= Coverage::INDIRECT_CALLS;
        }
        Ok(kinds)
    }

    fn check_target(&self, set: Sanitizers) -> Result {
        let target = &self.target;
        let is_large = matches!(target.arch, Arch::X86_64 | Arch::Aarch64 | Arch::Powerpc64le | Arch::S390x);
        let is_linux = target.os == Os::Linux;
        let supported = [
            (Checks::THREAD, (is_large || target.arch == Arch::Riscv64) && (is_linux || target.os == Os::MacOs)),
            (Checks::MEMORY, is_large && is_linux),
            (Checks::FUNCTION, target.arch != Arch::Wasm32),
            (Checks::FUZZER, !matches!(target.os, Os::Wasi | Os::None)),
        ];
        if let Some((check, _)) = supported.into_iter().find(|&(check, works)| set.has(check) && !works) {
            return Err(format!("{} is not supported for {}", option_for(check), target.name).into());
        }

        let is_static = self.stage == Stage::Link && (self.link.static_libraries || self.link.static_pie);
        // These find the C library's functions through the dynamic linker.
        let intercepting = set.checks & (Checks::ADDRESS | Checks::THREAD | Checks::MEMORY | Checks::FUZZER);
        if is_static && !intercepting.is_empty() {
            return Err(format!("{} cannot be combined with static linking", option_for(intercepting)).into());
        }
        if is_static && self.link.sanitizers.prefers_shared && set.needs_runtime() {
            return Err("'-shared-libsan' cannot be combined with static linking".into());
        }
        Ok(())
    }

    fn read_lists(&mut self, set: Sanitizers) -> Result {
        let requests = &mut self.sanitizers;
        let folder = self.resources.as_deref().unwrap_or(backend::RESOURCE_DIRECTORY.as_ref()).join("share");
        let defaults = DEFAULT_LISTS.iter().filter(|(check, _)| set.has(*check) && !requests.no_default_lists);
        let defaults: Vec<_> = defaults.map(|(_, name)| folder.join(name)).filter(|path| path.exists()).collect();
        requests.ignore_lists.splice(0..0, defaults.into_iter().map(|path| list_file(path, true)));

        let options = &mut self.lower.sanitizers;
        options.ignored = read_all(&requests.ignore_lists)?;
        options.uncovered = read_all(&requests.coverage_ignore_lists)?;
        if !requests.coverage_allow_lists.is_empty() {
            options.covered = Some(read_all(&requests.coverage_allow_lists)?);
        }
        Ok(())
    }

    /// Gives `__has_feature` its answers.
    fn announce(&mut self, set: Sanitizers) {
        static FEATURES: LazyLock<Vec<(Checks, String)>> = LazyLock::new(|| {
            let feature = |name: &str| Some((Checks::named(name)?, format!("{}_sanitizer", name.replace('-', "_"))));
            (Checks::TRAPPABLE | Checks::WITH_ALLOCATOR).member_names().filter_map(feature).collect()
        });
        let features = &mut self.dialect.features;
        features.extend(FEATURES.iter().filter(|(check, _)| set.has(*check)).map(|(_, name)| name.as_str()));
        features.extend(set.has(Checks::LOWERED).then_some("undefined_behavior_sanitizer"));
        features.extend(set.has(Checks::COVERAGE).then_some("coverage_sanitizer"));
    }
}

fn check_combination(set: Sanitizers) -> Result {
    for (one, others) in EXCLUSIVE {
        if set.has(one) && set.has(others) {
            let (one, other) = (option_for(one), option_for(set.checks & others));
            return Err(format!("{one} cannot be combined with {other}").into());
        }
    }
    let on_pairs = set.checks & (Checks::POINTER_COMPARE | Checks::POINTER_SUBTRACT);
    if !on_pairs.is_empty() && !set.has(Checks::ADDRESS) {
        return Err(format!("{} needs '-fsanitize=address'", option_for(on_pairs)).into());
    }
    let with_full_runtime = set.checks & (Checks::WITH_ALLOCATOR | Checks::FUZZER);
    if set.is_minimal && !with_full_runtime.is_empty() {
        let option = option_for(with_full_runtime);
        return Err(format!("'-fsanitize-minimal-runtime' cannot be combined with {option}").into());
    }
    Ok(())
}

fn read_all(files: &[Dependency]) -> Result<Arc<List>> {
    let mut list = List::default();
    for Dependency { path, .. } in files {
        let text = read_text(path).map_err(|error| Error::io("read the sanitizer list", path, &error))?;
        let malformed = |(line, fault)| format!("malformed sanitizer list '{}', line {line}: {fault}", path.display());
        list.read(&text).map_err(malformed)?;
    }
    Ok(Arc::new(list))
}

fn read_text(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut text = Vec::new();
    fs::File::open(path)?.take(LARGEST_LIST).read_to_end(&mut text)?;
    if text.len() as u64 == LARGEST_LIST { Err(std::io::ErrorKind::FileTooLarge.into()) } else { Ok(text) }
}
