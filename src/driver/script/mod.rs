//! `-run`: C files as scripts. Nothing is written to disk.
//!
//! The sources are compiled as usual. lld joins their objects, and the members of archives that they need, into one
//! object, which the JIT loads.

mod libraries;

use std::ffi::OsString;
use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::faults::{self, Activity};
use super::invocation::{Input, Invocation, Stage};
use super::plan::{self, Language};
use super::session::Session;
use crate::backend::jit::{self, Failure, IgnoredSignals};
use crate::backend::{self, Relocation};
use crate::target::Target;
use libraries::Libraries;
pub use libraries::named_in_script;

const MOST_SYMBOLS_NAMED: usize = 10;

/// A `#!` line is for the kernel. Blanks take its place, so that every position in the file stays as it is.
pub fn blank_interpreter_line(text: &mut [u8], language: Language) {
    if language == Language::C && text.starts_with(b"#!") {
        text.iter_mut().take_while(|byte| !matches!(byte, b'\n' | b'\r')).for_each(|byte| *byte = b' ');
    }
}

/// A script may be called anything, so it is C unless its suffix says otherwise.
pub fn language_of(script: &Path) -> Option<Language> {
    let known = ["i", "s", "S", "sx", "o", "a", "so", "cc", "cpp", "cxx", "c++", "C", "m", "mm"];
    (!script.extension().is_some_and(|suffix| known.iter().any(|known| suffix == *known))).then_some(Language::C)
}

/// Refuses what `-run` cannot honour, and asks for code that the JIT can load.
pub fn prepare(invocation: &mut Invocation) -> Result {
    let Invocation { link, backend: code, .. } = &*invocation;
    let conflicts = [
        (invocation.stage != Stage::Link || invocation.long.emit.is_some(), "an option that stops before linking"),
        (invocation.output.is_some(), "'-o'"),
        (invocation.emit_llvm, "'-emit-llvm'"),
        (link.shared || link.relocatable || link.static_libraries || link.static_pie, "'-shared', '-static' or '-r'"),
        (link.no_start_files || link.no_default_libraries || link.no_c_library, "'-nostdlib' or its parts"),
        (invocation.sanitizers.needs_runtime(), "a sanitizer that needs a runtime"),
        (code.coverage_notes || code.coverage_counts || invocation.profiles.writing.is_some(), "profiling"),
        (invocation.lower.tracing.calls_profiler, "profiling"),
    ];
    if let Some((_, what)) = conflicts.into_iter().find(|&(holds, _)| holds) {
        return Err(format!("'-run' cannot be combined with {what}").into());
    }
    // These make no difference to what the program does.
    (invocation.backend.lto, invocation.backend.relocation) = (None, Relocation::Pie);
    // The C library has laid out each thread's storage already.
    invocation.backend.emulated_tls = true;
    (invocation.stage, invocation.output) = (Stage::Assemble, Some("-".into()));
    Ok(())
}

/// A program in memory, with its arguments.
pub struct Loaded(jit::Program, Vec<OsString>);

impl Loaded {
    pub fn start(self) -> ! {
        self.0.start(self.1)
    }
}

/// A file in memory, and the name under which lld can open it.
struct MemoryFile {
    path: PathBuf,
    file: File,
}

impl MemoryFile {
    fn new() -> Result<MemoryFile> {
        let file = jit::memory_file().map_err(|error| Error::new(format!("cannot make a file in memory: {error}")))?;
        Ok(MemoryFile { path: format!("/proc/self/fd/{}", file.as_raw_fd()).into(), file })
    }

    fn read(&self) -> Result<Vec<u8>> {
        fs::read(&self.path).map_err(|error| Error::io("read", &self.path, &error))
    }
}

/// `None` if errors have been printed.
pub fn load(session: &Session, arguments: &[OsString]) -> Result<Option<Loaded>> {
    let (invocation, signals) = (session.invocation, IgnoredSignals::now());
    let (target, host) = (&invocation.target, Target::default());
    if target.name != host.name {
        let message = format!("'-run' runs the program on this machine, which is {}, not {}", host.name, target.name);
        return Err(message.into());
    }
    let mut plan = plan::make(invocation)?;
    plan.unused.clear();
    let objects = plan.jobs.iter().map(|_| MemoryFile::new()).collect::<Result<Vec<_>>>()?;
    plan.jobs.iter_mut().zip(&objects).for_each(|(job, object)| job.output = Some(object.path.clone()));
    if !session.carry_out(&plan)? {
        return Ok(None);
    }
    session.finish()?;

    let mut libraries = Libraries::new(session);
    let mut compiled = plan.jobs.iter().zip(&objects).peekable();
    for input in &invocation.inputs {
        match input {
            Input::File(path, _) => match compiled.next_if(|(job, _)| job.source == *path) {
                Some((_, object)) => libraries.add_file(&object.path)?,
                None => libraries.add_file(path)?,
            },
            Input::LinkerWord(word) => libraries.add_word(word)?,
        }
    }
    let script = linker_script(&libraries.linked_files)?;
    let system = libraries.add_system()?;
    faults::set_activity(Activity { phase: "linking", file: "the program to run" });
    let Some(object) = join(invocation, &script, &libraries.linker_words)? else { return Ok(None) };
    // The libraries' constructors may install handlers of their own.
    signals.restore();
    let program = jit::load(&object, &libraries.shared, &system, target).map_err(explain)?;
    let name = || {
        invocation.inputs.iter().rev().find_map(|input| match input {
            Input::File(path, _) => Some(path.into()),
            Input::LinkerWord(_) => None,
        })
    };
    Ok(Some(Loaded(program, if arguments.is_empty() { name().into_iter().collect() } else { arguments.to_vec() })))
}

/// Defines what only a final link would: the start table, and the bounds of each section that the files ask about.
fn linker_script(files: &[PathBuf]) -> Result<String> {
    let mut sections = std::collections::BTreeSet::new();
    for path in files {
        let bytes = fs::read(path).map_err(|error| Error::io("read", path, &error))?;
        for prefix in ["__start_", "__stop_"] {
            for start in memchr::memmem::find_iter(&bytes, prefix) {
                let name = bytes[start + prefix.len()..]
                    .iter()
                    .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_');
                sections.insert(name.map(|&byte| char::from(byte)).collect::<String>());
            }
        }
    }
    let bounded =
        |name| format!("\"{name}\" : {{ PROVIDE(__start_{name} = .); *(\"{name}\") PROVIDE(__stop_{name} = .); }}\n");
    let bounded: String = sections.iter().filter(|name| !name.is_empty()).map(bounded).collect();
    Ok(format!("SECTIONS {{\n{}\n{bounded}}}\n", jit::START_TABLE))
}

/// The one object, or `None` if lld has printed errors.
fn join(invocation: &Invocation, script: &str, inputs: &[OsString]) -> Result<Option<Vec<u8>>> {
    let (script_file, joined) = (MemoryFile::new()?, MemoryFile::new()?);
    fs::write(&script_file.path, script).map_err(|error| Error::io("write", &script_file.path, &error))?;
    let mut words: Vec<OsString> = vec!["-r".into(), "-T".into(), script_file.path.clone().into()];
    words.extend(invocation.link.flags.iter().filter(|flag| flag.as_bytes() != b"-s").cloned());
    words.extend_from_slice(inputs);
    // Any other output lld would write as a draft in the same folder.
    words.extend(
        ["-u", "main", "--threads=1", "--no-gc-sections", "--force-group-allocation", "-o", "-"].map(OsString::from),
    );
    let linked = jit::with_output_to(&joined.file, || backend::link(&invocation.target, &words));
    let linked = linked.and_then(|linked| backend::hooks::output_error().map_or(Ok(linked), Err));
    linked.map_err(|error| Error::io("write", &joined.path, &error))?.then(|| joined.read()).transpose()
}

fn explain(failure: Failure) -> Error {
    match failure {
        Failure::Undefined(names) => {
            let mut listed: Vec<_> = names.iter().take(MOST_SYMBOLS_NAMED).map(|name| format!("'{name}'")).collect();
            listed.extend((names.len() > listed.len()).then(|| format!("and {} more", names.len() - listed.len())));
            let plural = if names.len() > 1 { "s" } else { "" };
            Error::new(format!("undefined symbol{plural} {}", listed.join(", "))).help(
                "words after the script go to the program; give other sources before '-run', and -l before the script"
                    .to_owned(),
            )
        }
        Failure::Unsupported(name, kind) => Error::new(format!("'-run' cannot load '{name}', which is {kind}"))
            .help("link an executable instead".to_owned()),
        Failure::Refused(cause) => Error::new(format!("cannot load the program: {cause}")),
    }
}
