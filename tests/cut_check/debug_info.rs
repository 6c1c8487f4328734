//! Compares the debug information: one unit, each type once, and the same types, functions, variables and lines.

use std::collections::{BTreeMap, BTreeSet};

use super::dwarf::{DebugInfo, Entity};
use super::{Excuse, Fault, Pair, Report, debugger, first_mismatch};

/// How much of a type's description a message quotes.
const QUOTED_CHARACTERS: usize = 160;

pub fn compare(pair: &Pair, report: &mut Report) {
    let (whole, cut) = match (DebugInfo::read(pair.whole), DebugInfo::read(pair.cut)) {
        (Ok(whole), Ok(cut)) => (whole, cut),
        (Err(error), _) => return report.fault(Fault::DebugInfo, format!("the whole object's is unreadable: {error}")),
        (_, Err(error)) => return report.fault(Fault::DebugInfo, format!("the cut object's is unreadable: {error}")),
    };
    if cut.units > 1 || cut.units != whole.units {
        report.fault(Fault::DwarfUnits, format!("{} whole and {} cut", whole.units, cut.units));
    }
    if whole.units == 0 || cut.units == 0 {
        return;
    }
    // One macro can define two types that nothing but their identity tells apart.
    for (description, &count) in &cut.type_counts {
        if count > whole.type_counts.get(description).copied().unwrap_or(1) {
            report.fault(Fault::RepeatedType, format!("{count} times: {description:.QUOTED_CHARACTERS$}"));
        }
    }
    for function in cut.misplaced.iter().filter(|function| !whole.misplaced.contains(function)) {
        report.fault(Fault::DebugInfo, format!("`{function}` is said to have code where it has none"));
    }
    compare_entities(pair, [&whole.functions, &cut.functions], pair.is_optimized, report);
    // LLVM describes a variable even if it has folded it away.
    compare_entities(pair, [&whole.variables, &cut.variables], false, report);
    compare_types(pair, &whole, &cut, report);
    compare_lines(pair, &whole, &cut, report);
    if pair.runs_debugger {
        debugger::compare(pair, &whole, &cut, report);
    }
}

fn compare_entities(pair: &Pair, [whole, cut]: [&BTreeMap<String, Entity>; 2], may_vanish: bool, report: &mut Report) {
    for ((entities, others), (_, other, side)) in [(whole, cut), (cut, whole)].into_iter().zip(pair.both_ways()) {
        for name in entities.keys().filter(|name| !others.contains_key(*name)) {
            let has_left_no_trace = may_vanish && !other.defines(name);
            let excuse = has_left_no_trace.then_some(Excuse::DebugInfoOfInlinedCode);
            report.judge(excuse, Fault::DebugInfo, format!("only {side} describes `{name}`"));
        }
    }
    for (name, whole) in whole {
        let Some(cut) = cut.get(name) else { continue };
        let mut mismatch = set_mismatch(&whole.descriptions, &cut.descriptions);
        if !pair.is_optimized {
            mismatch = mismatch.or_else(|| set_mismatch(&whole.locals, &cut.locals));
        }
        if let Some(mismatch) = mismatch {
            report.fault(Fault::DebugInfo, format!("`{name}`: {mismatch}"));
        }
    }
}

fn set_mismatch(whole: &BTreeSet<String>, cut: &BTreeSet<String>) -> Option<String> {
    let [only_whole, only_cut] = [whole.difference(cut).next(), cut.difference(whole).next()]
        .map(|text| text.map_or("nothing".into(), |text| format!("`{text:.QUOTED_CHARACTERS$}`")));
    (whole != cut).then(|| format!("{only_whole} whole, and {only_cut} cut"))
}

fn compare_types(pair: &Pair, whole: &DebugInfo, cut: &DebugInfo, report: &mut Report) {
    for ((info, other), (_, _, side)) in [(whole, cut), (cut, whole)].into_iter().zip(pair.both_ways()) {
        let functions = info.functions.iter().filter(|(name, _)| other.functions.contains_key(*name));
        let variables = info.variables.iter().filter(|(name, _)| other.variables.contains_key(*name));
        let needed: BTreeSet<_> = functions.chain(variables).flat_map(|(_, entity)| &entity.named_types).collect();
        for name in info.types.keys().filter(|name| !other.types.contains_key(*name)) {
            let excuse = (pair.is_optimized && !needed.contains(name)).then_some(Excuse::DebugInfoOfInlinedCode);
            report.judge(excuse, Fault::DebugInfo, format!("only {side} describes the type `{name}`"));
        }
    }
    for (name, definitions) in &whole.types {
        let Some(others) = cut.types.get(name) else { continue };
        if let Some(mismatch) = set_mismatch(definitions, others) {
            // Several functions may each have a type of this name.
            let is_excused = pair.is_optimized && !definitions.is_disjoint(others);
            let excuse = is_excused.then_some(Excuse::DebugInfoOfInlinedCode);
            report.judge(excuse, Fault::DebugInfo, format!("the type `{name}`: {mismatch}"));
        }
    }
}

fn compare_lines(pair: &Pair, whole: &DebugInfo, cut: &DebugInfo, report: &mut Report) {
    for (function, whole_lines) in whole.lines.iter().filter(|(function, _)| pair.cut.defines(function)) {
        let mismatch = match cut.lines.get(function) {
            None => Some("there are none cut".into()),
            Some(_) if pair.is_optimized => None,
            Some(cut_lines) => first_mismatch(whole_lines, cut_lines),
        };
        if let Some(mismatch) = mismatch {
            report.fault(Fault::DebugInfo, format!("among the lines of `{function}`, {mismatch}"));
        }
    }
}
