//! Answers to the questions that build systems ask, in the shapes that they parse.

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use clap_complete::Shell;

use super::error::Result;
use super::invocation::{Invocation, Stage};
use super::options::reference;
use super::plan::Plan;
use super::session::Session;
use crate::link::Toolchain;
use crate::preprocess::SearchDirectory;
use crate::target::{Os, Target};

/// The clang that kilncc stands in for, as in its predefined macros.
const CLANG_VERSION: &str = "22.1.0";

pub enum Probe {
    Help,
    ManPage,
    Reference,
    Completions(Shell),
    Version,
    VersionNumber,
    Triple,
    Multiarch,
    SearchDirectories,
    File(PathBuf),
    Program(PathBuf),
    HelperLibrary,
    Resources,
    Sysroot,
    Targets,
    /// The folder of the libraries for the chosen processor.
    Variant,
    Fixed(&'static str),
}

pub fn answer(probe: &Probe, session: &Session) -> Result<Vec<u8>> {
    let Session { invocation, toolchain, .. } = session;
    let file = |name: &Path| {
        let folders = ["".into(), "lib/linux".into(), Path::new("lib").join(invocation.target.triple)];
        let resource = folders.iter().map(|folder| toolchain.resources.join(folder).join(name)).find(|it| it.exists());
        resource.or_else(|| toolchain.find(name)).unwrap_or_else(|| name.to_owned())
    };
    let line: OsString = match probe {
        Probe::Help => return Ok(reference::help().into_bytes()),
        Probe::ManPage => return Ok(reference::man_page()),
        Probe::Reference => return Ok(reference::markdown().into_bytes()),
        Probe::Completions(shell) => return Ok(reference::completions(*shell)),
        Probe::Version => return Ok(version(invocation).into_bytes()),
        Probe::VersionNumber => CLANG_VERSION.into(),
        Probe::Triple => invocation.target.triple.into(),
        Probe::Multiarch => invocation.target.multiarch.into(),
        Probe::SearchDirectories => {
            let list = |folders: &[PathBuf]| {
                folders.iter().map(|folder| folder.as_os_str()).collect::<Vec<_>>().join(OsStr::new(":"))
            };
            let (programs, libraries) = (list(&toolchain.program_directories()), list(toolchain.library_directories()));
            ["programs: =".into(), programs, "\nlibraries: =".into(), libraries].into_iter().collect()
        }
        Probe::File(name) => file(name).into(),
        Probe::Program(name) => toolchain.find_program(name).unwrap_or_else(|| name.clone()).into(),
        Probe::HelperLibrary => toolchain.helper_library(invocation.link.helpers)?.into(),
        Probe::Targets => return Ok(targets(session).into_bytes()),
        Probe::Variant => toolchain.variant().into(),
        Probe::Resources => toolchain.resources.into(),
        Probe::Sysroot => invocation.sysroot.clone().unwrap_or_default().into(),
        Probe::Fixed(text) => text.into(),
    };
    Ok([line.into_vec(), b"\n".to_vec()].concat())
}

/// Each target, and whether this machine has what it takes to link for it.
fn targets(session: &Session) -> String {
    let line = |target: Target| {
        let Toolchain { sysroot, roots, resources, .. } = session.toolchain;
        let missing =
            Toolchain::new(&target, sysroot, roots, &session.invocation.prefixes, resources).missing_packages();
        let state = match (target.os, missing.join(" ")) {
            (Os::MacOs, _) => "ready for objects only".into(),
            _ if missing.is_empty() => "ready".into(),
            (Os::None, packages) => format!("ready for freestanding programs; for libraries, install {packages}"),
            (_, packages) => format!("missing: install {packages}"),
        };
        format!("{:24}{state}\n", target.name)
    };
    Target::all().map(line).collect()
}

/// Meson looks for the word `clang`, and takes the first version number to be clang's.
pub fn version(invocation: &Invocation) -> String {
    let executable = env::current_exe().unwrap_or_default();
    format!(
        "kilncc, compatible with clang version {CLANG_VERSION}\nRelease: {}\nTarget: {}\nThread model: posix\nInstalledDir: {}\n",
        env!("CARGO_PKG_VERSION"),
        invocation.target.triple,
        executable.parent().unwrap_or(&executable).display()
    )
}

/// For `-v` and `-###`: each job as the command that would do it alone, and the search path in GCC's words.
pub fn describe_jobs(plan: &Plan, session: &Session) -> String {
    let form = session.invocation.long.emit.and_then(|form| clap::ValueEnum::to_possible_value(&form));
    let emit = format!("--emit={}", form.as_ref().map_or("", |form| form.get_name()));
    let mut text = String::new();
    for job in &plan.jobs {
        let stage = match job.stage {
            Stage::Preprocess => "-E",
            Stage::Check => "-fsyntax-only",
            Stage::Lower => &emit,
            Stage::Compile => "-S",
            Stage::Assemble | Stage::Link => "-c",
        };
        let mut arguments = vec![stage.into(), job.source.clone().into()];
        arguments.extend(job.output.iter().flat_map(|output| ["-o".into(), output.into()]));
        text += &command_line(OsStr::new("kilncc"), &arguments);
    }
    if session.invocation.verbose && !plan.jobs.is_empty() {
        let list = |folders: &[SearchDirectory]| {
            folders.iter().map(|folder| format!(" {}\n", folder.path.display())).collect::<String>()
        };
        let (quoted, angled) = (list(&session.preprocess.quote_directories), list(&session.preprocess.directories));
        text += &format!(
            "#include \"...\" search starts here:\n{quoted}#include <...> search starts here:\n{angled}End of search list.\n"
        );
    }
    text
}

/// A command as a shell would read it. CMake finds the implicit libraries in the linker's.
pub fn command_line(program: &OsStr, arguments: &[OsString]) -> String {
    let quoted = |word: &OsStr| {
        let word = word.to_string_lossy();
        if !word.is_empty() && word.chars().all(|letter| letter.is_alphanumeric() || "-_=+/.,:@%".contains(letter)) {
            return format!(" {word}");
        }
        let escaped =
            word.chars().flat_map(|letter| "\"\\$`".contains(letter).then_some('\\').into_iter().chain([letter]));
        format!(" \"{}\"", escaped.collect::<String>())
    };
    let words = [program].into_iter().chain(arguments.iter().map(OsString::as_os_str));
    words.map(quoted).collect::<String>() + "\n"
}
