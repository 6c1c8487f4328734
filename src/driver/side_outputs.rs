//! What is asked for beside a compile's output, and the names of those files.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::invocation::{Input, Invocation, Stage};
use super::output;

#[derive(Default)]
pub struct SideOutputs {
    /// `-dumpdir`
    pub prefix: Option<OsString>,
    /// `-dumpbase`, and the suffix to drop from it.
    pub base: Option<OsString>,
    pub base_suffix: OsString,
    pub record_file: Option<PathBuf>,
    /// `-MJ`
    pub compile_commands: Option<PathBuf>,
    /// The options that a compile command repeats, with their values.
    pub options: Vec<OsString>,
    /// `-time`
    pub prints_times: bool,
}

impl SideOutputs {
    /// Whether an option says what side files are called.
    pub fn are_named(&self) -> bool {
        self.prefix.is_some() || self.base().is_some()
    }

    fn base(&self) -> Option<&OsStr> {
        let base = self.base.as_deref().filter(|base| !base.is_empty())?.as_bytes();
        Some(OsStr::from_bytes(base.strip_suffix(self.base_suffix.as_bytes()).unwrap_or(base)))
    }
}

/// The side file of a source that has this suffix, by GCC's rules for auxiliary outputs.
///
/// | Command | File |
/// |---|---|
/// | `-c src/a.c` | `a.su` |
/// | `-c src/a.c -o out/b.o` | `out/b.su` |
/// | `src/a.c -o out/prog` | `out/prog-a.su` |
/// | `src/a.c -o out/a` | `out/a.su` |
pub fn path(invocation: &Invocation, source: &Path, suffix: &str) -> PathBuf {
    let asked = &invocation.side_outputs;
    let is_file = |path: &&Path| !output::is_standard_stream(path) && !path.starts_with("/dev");
    let output = invocation.output.as_deref().filter(is_file);
    let links = invocation.stage == Stage::Link;
    let is_alone = invocation.inputs.iter().filter(|input| matches!(input, Input::File(..))).count() == 1;
    let own = source.file_stem().unwrap_or_default();
    let after = |first: &OsStr| [first, own].join(OsStr::new("-"));

    let name = match asked.base() {
        Some(base) if is_alone && (!links || asked.prefix.is_some()) => base.to_owned(),
        Some(base) => after(base),
        None if !links => output.and_then(Path::file_stem).unwrap_or(own).to_owned(),
        None if asked.prefix.is_some() || (is_alone && program_name(output) == own) => own.to_owned(),
        None => after(program_name(output)),
    };
    let path: PathBuf = match &asked.prefix {
        _ if name.as_bytes().contains(&b'/') => name.into(),
        Some(prefix) => [prefix.as_os_str(), &name].into_iter().collect::<OsString>().into(),
        None => output.and_then(Path::parent).unwrap_or(Path::new("")).join(name),
    };
    path.with_added_extension(suffix)
}

fn program_name(output: Option<&Path>) -> &OsStr {
    let program = output.unwrap_or(Path::new("a.out"));
    let has_usual_suffix = program.ends_with("a.out") || program.extension().is_some_and(|suffix| suffix == "exe");
    if has_usual_suffix { program.file_stem() } else { program.file_name() }.unwrap_or_default()
}

/// For `-time`, in GCC's form: the processor time of this process, and of a linker that it has run.
pub fn times() -> String {
    let usages = [libc::RUSAGE_SELF, libc::RUSAGE_CHILDREN].map(|whose| {
        // SAFETY: `rusage` holds only integers, and outlives the call.
        unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(whose, &mut usage);
            usage
        }
    });
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let user: f64 = usages.iter().map(|usage| seconds(usage.ru_utime)).sum();
    let system: f64 = usages.iter().map(|usage| seconds(usage.ru_stime)).sum();
    format!("# kilncc {user:.2} {system:.2}\n")
}
