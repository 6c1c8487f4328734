//! `-MJ`: for each source, the command that compiles it alone, as an entry of a JSON compilation database.

use std::env;
use std::ffi::OsStr;
use std::path::{self, PathBuf};

use serde_json::json;

use super::delivery::Change;
use super::error::Result;
use super::invocation::{Invocation, Stage};
use super::output;
use super::plan::{Job, Language, Plan};

/// Whether an entry repeats the option that has this first spelling. It names its own files, and has no use for the
/// options that only report, some of which clang's tools would refuse.
pub fn repeats(spelling: &str) -> bool {
    const LEFT_OUT: [&str; 6] = ["-o", "-x", "-v", "-time", "-fopt-info", "-fwarning-limit="];
    !LEFT_OUT.contains(&spelling) && !spelling.starts_with("-M")
}

/// The file is written even if a source has errors, since that is when an editor needs it most.
pub fn write(plan: &Plan, invocation: &Invocation) -> Result<Option<Change>> {
    let Some(path) = &invocation.side_outputs.compile_commands else { return Ok(None) };
    let text: String = plan.jobs.iter().map(|job| entry(job, invocation)).collect();
    if output::is_standard_stream(path) {
        return output::to_stdout(text.as_bytes()).map(|()| None);
    }
    Change::writing(path, text.into_bytes()).map(Some)
}

/// As with clang, an entry ends in a comma, so that the files of a build can be joined between brackets.
fn entry(job: &Job, invocation: &Invocation) -> String {
    let program = program();
    let output = if job.is_for_linker { Some(&job.side_file) } else { job.output.as_ref() };
    let mut arguments = vec![program.as_os_str()];
    arguments.extend(invocation.side_outputs.options.iter().map(|option| option.as_os_str()));
    arguments.extend((invocation.stage == Stage::Link).then_some(OsStr::new("-c")));
    arguments.extend([OsStr::new("-x"), OsStr::new(language_name(job.language)), job.source.as_os_str()]);
    arguments.extend(output.into_iter().flat_map(|output| [OsStr::new("-o"), output.as_os_str()]));

    let mut entry = json!({
        "directory": env::current_dir().unwrap_or_default().to_string_lossy(),
        "file": job.source.to_string_lossy(),
        "arguments": arguments.iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>(),
    });
    if let Some(output) = output {
        entry["output"] = output.to_string_lossy().into();
    }
    format!("{entry},\n")
}

/// The compiler under the name that it was run by, which may choose the target.
fn program() -> PathBuf {
    let name = PathBuf::from(env::args_os().next().unwrap_or_default());
    let search_path = env::var_os("PATH").filter(|_| name.components().count() == 1).unwrap_or_default();
    let found = env::split_paths(&search_path).map(|folder| folder.join(&name)).find(|path| path.is_file());
    found.and_then(|path| path::absolute(path).ok()).unwrap_or(name)
}

fn language_name(language: Language) -> &'static str {
    match language {
        Language::C => "c",
        Language::Header => "c-header",
        Language::PreprocessedC => "cpp-output",
        Language::Assembly => "assembler",
        Language::AssemblyWithDirectives => "assembler-with-cpp",
    }
}
