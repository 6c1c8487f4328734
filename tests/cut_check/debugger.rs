//! Asks gdb the same questions about both objects, and has `llvm-dwarfdump` verify the cut one.

use std::process::Command;

use object::elf;

use super::dwarf::DebugInfo;
use super::elf::Object;
use super::{Fault, Pair, Report};
use crate::support::compiler::COMPILE_TIMEOUT;
use crate::support::process::run;

/// How many functions, variables and types gdb is asked about, spread evenly. The DWARF of all is compared anyway.
const MOST_NAMES: usize = 100;

const SEPARATOR: &str = "@question@";

pub fn compare(pair: &Pair, whole: &DebugInfo, cut: &DebugInfo, report: &mut Report) {
    if let Some(complaint) = verify(pair.cut).filter(|_| verify(pair.whole).is_none()) {
        report.fault(Fault::DebugInfo, format!("llvm-dwarfdump: {complaint}"));
    }
    // Debian's gdb relocates the objects of its own machine alone.
    if !matches!(pair.whole.machine, elf::EM_X86_64 | elf::EM_386) {
        return;
    }
    let questions = questions(pair, whole, cut);
    let (whole_answers, cut_answers) = match (ask(pair.whole, &questions), ask(pair.cut, &questions)) {
        (Ok(whole), Ok(cut)) => (whole, cut),
        (Err(failure), _) | (_, Err(failure)) => return report.fault(Fault::Debugger, failure),
    };
    for (question, (whole, cut)) in questions.iter().zip(whole_answers.iter().zip(&cut_answers)) {
        if whole != cut {
            report.fault(Fault::Debugger, format!("`{question}` gives {whole:?} whole and {cut:?} cut"));
        }
    }
}

fn verify(object: &Object) -> Option<String> {
    let outcome = run(Command::new("llvm-dwarfdump-22").arg("--verify").arg(&object.path), COMPILE_TIMEOUT);
    let text = outcome.text();
    let complaint = text.lines().find(|line| line.contains("error"));
    (!outcome.succeeded()).then(|| complaint.map_or_else(|| outcome.report(), String::from))
}

fn sample<'a>(names: impl Iterator<Item = &'a String>) -> impl Iterator<Item = &'a String> {
    let names: Vec<_> = names.collect();
    let step = names.len().div_ceil(MOST_NAMES).max(1);
    names.into_iter().step_by(step)
}

fn questions(pair: &Pair, whole: &DebugInfo, cut: &DebugInfo) -> Vec<String> {
    let is_alike = |name: &&String| {
        let [whole, cut] = [pair.whole, pair.cut].map(|object| {
            let symbol = object.symbol(name).filter(|symbol| symbol.is_defined)?;
            let section = &object.sections[symbol.section?].name;
            Some((section, object.numbers_of(name).len(), (!symbol.is_function()).then_some(symbol.size)))
        });
        whole.is_some() && whole == cut
    };
    let mut questions = Vec::new();
    for function in sample(whole.functions.keys().filter(is_alike)) {
        questions.push(format!("whatis '{function}'"));
        if !pair.is_optimized {
            questions.push(format!("break '{function}'"));
            questions.push(format!("info scope '{function}'"));
        }
    }
    for variable in sample(whole.variables.keys().filter(is_alike)) {
        questions.push(format!("whatis '{variable}'"));
        questions.push(format!("info symbol &'{variable}'"));
    }
    let has_one_meaning =
        |name: &&String| [whole, cut].iter().all(|info| info.types.get(*name).is_some_and(|all| all.len() == 1));
    questions.extend(sample(whole.types.keys().filter(has_one_meaning)).map(|name| format!("ptype {name}")));
    questions
}

/// One answer for each question. It is empty if gdb had only an error to give.
fn ask(object: &Object, questions: &[String]) -> Result<Vec<String>, String> {
    let mut command = Command::new("gdb");
    command.args(["-nx", "-batch", "-iex", "set debuginfod enabled off"]).arg(&object.path);
    for question in questions {
        command.args(["-ex", question, "-ex", &format!("echo {SEPARATOR}")]);
    }
    let outcome = run(&mut command, COMPILE_TIMEOUT);
    // gdb names the object when it tells where a thread-local variable lives.
    let text = outcome.text().replace(&*object.path.to_string_lossy(), "");
    let answers: Vec<_> = text.split_terminator(SEPARATOR).map(without_addresses).collect();
    if answers.len() == questions.len() { Ok(answers) } else { Err(format!("gdb {}", outcome.report())) }
}

fn without_addresses(answer: &str) -> String {
    let mut pieces = answer.split("0x");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| text + "0x" + piece.trim_start_matches(|digit: char| digit.is_ascii_hexdigit()))
}
