//! Compares the calls of `__*_chk` functions, function by function.
//!
//! Inlining makes checks, where a helper's parameter turns out to be a known buffer. It also removes them, where a
//! length turns out to fit. So where two functions were inlined differently, a third object that was not inlined at all
//! tells which checks the source has of itself.

use std::collections::BTreeSet;

use super::elf::Object;
use super::library::unchecked;
use super::{Excuse, Fault, Pair, Report};

pub fn compare(pair: &Pair, report: &mut Report) {
    let mut doubts = BTreeSet::new();
    for function in pair.whole.functions() {
        let is_inlined_alike = pair.is_inlined_alike(function);
        for (check, plain) in checks_in(pair.whole, function) {
            let whole_checks = calls(pair.whole, function, check);
            let cut_checks = calls(pair.cut, function, check);
            if cut_checks >= whole_checks {
                continue;
            }
            let text = format!("`{function}` has {whole_checks} calls of `{check}` whole and {cut_checks} cut");
            let has_become_plain = calls(pair.cut, function, plain) > calls(pair.whole, function, plain);
            if !pair.is_optimized || is_inlined_alike && (cut_checks == 0 || has_become_plain) {
                report.fault(Fault::Fortify, text);
                continue;
            }
            let stand_ins = stand_ins(pair, function);
            if has_become_plain || stand_ins.iter().any(|other| calls(pair.cut, other, plain) > 0) {
                doubts.extend(stand_ins.into_iter().chain([function]).map(|suspect| (suspect, check, plain)));
            }
            report.excuse(Excuse::CheckAfterInlining, text);
        }
    }
    for (function, check, plain) in doubts {
        if calls(pair.cut, function, plain) > 0 && has_lost_own_check(pair, function, check, plain) {
            report.fault(Fault::Fortify, format!("`{function}` calls `{plain}` cut, and `{check}` with no inlining"));
        }
    }
}

fn calls(object: &Object, function: &str, callee: &str) -> usize {
    object.mentions(function).get(callee).copied().unwrap_or(0)
}

/// The fortified functions that `function` calls, each with the one that it guards.
fn checks_in<'a>(object: &'a Object, function: &str) -> Vec<(&'a str, &'a str)> {
    object.mentions(function).into_keys().filter_map(|name| Some((name, unchecked(name)?))).collect()
}

/// The other functions of the cut object that may hold the code of the whole object's `function`.
fn stand_ins<'a>(pair: &Pair<'a>, function: &str) -> BTreeSet<&'a str> {
    let called = pair.whole.callees(function);
    if !pair.cut.defines(function) {
        let callers = pair.whole.functions().into_iter();
        return callers.filter(|caller| pair.whole.callees(caller).contains_key(function)).collect();
    }
    let mut found = BTreeSet::new();
    let mut pending = vec![function];
    while let Some(caller) = pending.pop() {
        for (callee, count) in pair.cut.callees(caller) {
            if called.get(callee).is_none_or(|&whole_count| whole_count < count) && found.insert(callee) {
                pending.push(callee);
            }
        }
    }
    found
}

/// Whether the cut object's `function` lacks a check that it, or what it has inlined, has without any inlining.
fn has_lost_own_check(pair: &Pair, function: &str, check: &str, plain: &str) -> bool {
    let reference = (pair.without_inlining)();
    let still_called = pair.cut.callees(function);
    let mut parts = BTreeSet::from([function]);
    let mut pending = vec![function];
    while let Some(part) = pending.pop() {
        let inlined = reference.callees(part).into_keys().filter(|callee| !still_called.contains_key(callee));
        pending.extend(inlined.filter(|callee| parts.insert(callee)));
    }
    let total = |callee| parts.iter().map(|part| calls(reference, part, callee)).sum::<usize>();
    calls(pair.cut, function, check) < total(check) && calls(pair.cut, function, plain) > total(plain)
}
