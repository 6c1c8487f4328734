//! Compares the symbol tables.

use std::collections::BTreeSet;

use object::elf;

use super::elf::{Object, Role, Symbol};
use super::references::Node;
use super::{Excuse, Fault, Pair, Report, Side, library};

/// What LLVM's passes add to the name of a function or variable that they derive another from, besides a number.
const DERIVED_NAME_PARTS: [&str; 3] = ["specialized", "cold", "rel"];

/// What is live in one object.
pub struct Liveness {
    nodes: BTreeSet<Node>,
}

impl Liveness {
    /// A static that both objects define counts as live, since an attribute or `asm` may be what keeps it.
    pub fn of(object: &Object, other: &Object) -> Liveness {
        let in_both = object.names().filter(|(name, _)| object.defines(name) && other.defines(name));
        let kept = in_both.filter_map(|(_, numbers)| if let [only] = numbers { Some(*only) } else { None });
        Liveness { nodes: object.references.live(kept) }
    }

    pub fn has_symbol(&self, number: usize) -> bool {
        self.nodes.contains(&Node::Symbol(number))
    }

    pub fn has_unnamed_bytes(&self, section: usize) -> bool {
        self.nodes.contains(&Node::Unnamed(section))
    }
}

pub fn compare(pair: &Pair, report: &mut Report) {
    for (object, other, side) in pair.both_ways() {
        let liveness = Liveness::of(object, other);
        for (name, numbers) in object.names() {
            let surplus = numbers.len().saturating_sub(other.numbers_of(name).len());
            if surplus > 0 {
                let is_live = numbers.iter().all(|&number| liveness.has_symbol(number));
                judge_surplus(pair, &object.symbols[numbers[0]], is_live, (object, other, side), report);
            }
        }
    }
    for (name, _) in pair.whole.names() {
        if let Some((whole, cut)) = pair.whole.symbol(name).zip(pair.cut.symbol(name)) {
            compare_namesakes(pair, whole, cut, report);
        }
    }
}

/// LLVM keeps a small constant whose bytes its code generator has copied into instructions. Where inlining lets a unit
/// fold the copy sooner, only the whole object has that constant.
pub fn is_copied_constant(pair: &Pair, object: &Object, symbol: &Symbol) -> bool {
    const LARGEST_COPIED: u64 = 128;
    let is_read_only = symbol.section.is_some_and(|section| !object.sections[section].has_flag(elf::SHF_WRITE));
    std::ptr::eq(object, pair.whole) && symbol.kind == elf::STT_OBJECT && is_read_only && symbol.size <= LARGEST_COPIED
}

/// Judges a symbol that one object has more often than the other.
fn judge_surplus(pair: &Pair, symbol: &Symbol, is_live: bool, (object, other, side): Side, report: &mut Report) {
    let name = &symbol.name;
    let excused = |excuse, holds: bool| (pair.is_optimized && holds).then_some(excuse);
    if !symbol.is_defined {
        let user = if is_live { "" } else { ", and no live code does" };
        let excuse = if pair.is_optimized && is_live { excuse_for_reference(pair, object, name) } else { None };
        report.judge(excuse, Fault::UndefinedSymbol, format!("only {side} needs `{name}`{user}"));
    } else if !symbol.is_local() {
        report.fault(Fault::GlobalSymbol, format!("only {side} defines `{name}`"));
    } else if !is_live {
        let excuse = excused(Excuse::FoldedVariable, is_copied_constant(pair, object, symbol));
        report.judge(excuse, Fault::DeadStatic, format!("only {side} keeps a `{name}` that no live code refers to"));
    } else if other.defines(name) {
        report.fault(Fault::LocalSymbol, format!("{side} has more copies of `{name}`"));
    } else {
        let excuse = match symbol.kind {
            elf::STT_FUNC => excused(Excuse::InlinedFunction, is_function_name(name)),
            elf::STT_OBJECT | elf::STT_TLS => excused(Excuse::FoldedVariable, is_variable_name(name)),
            _ => None,
        };
        report.judge(excuse, Fault::LocalSymbol, format!("only {side} has `{name}`"));
    }
}

/// The excuse for an undefined symbol that live code needs in `object` alone.
fn excuse_for_reference(pair: &Pair, object: &Object, name: &str) -> Option<Excuse> {
    if library::is_known_to_llvm(name) {
        return Some(Excuse::SimplifiedLibraryCall);
    }
    let users: Vec<_> =
        object.functions().into_iter().filter(|user| object.mentions(user).contains_key(name)).collect();
    // Inlining the function that takes a variable's address may be what lets the variable be folded.
    let is_in_both = |name: &&str| !object.defines(name) || pair.whole.defines(name) && pair.cut.defines(name);
    let differs = |user: &&str| !pair.is_inlined_alike(user) || !object.mentions(user).keys().all(is_in_both);
    let were_inlined_differently = !users.is_empty() && users.iter().all(differs);
    let is_folded = were_inlined_differently && (pair.without_inlining)().symbol(name).is_some();
    is_folded.then_some(Excuse::ReferenceFoldedByInlining)
}

fn is_derivation(part: &str) -> bool {
    part.parse::<u32>().is_ok() || DERIVED_NAME_PARTS.contains(&part)
}

fn is_function_name(name: &str) -> bool {
    !name.starts_with('.') && name.split('.').skip(1).all(is_derivation)
}

/// A function's static is called `function.variable`. The pieces of a split compound literal are named too.
fn is_variable_name(name: &str) -> bool {
    let has_name = !name.starts_with('.') || name.starts_with(".literal.");
    has_name && name.split('.').skip(2).all(is_derivation)
}

fn compare_namesakes(pair: &Pair, whole: &Symbol, cut: &Symbol, report: &mut Report) {
    let whole_text = describe(pair.whole, whole);
    let cut_text = describe(pair.cut, cut);
    if whole_text == cut_text {
        return;
    }
    let fault = match (whole.is_defined && cut.is_defined, whole.is_local()) {
        (false, _) => Fault::UndefinedSymbol,
        (true, false) => Fault::GlobalSymbol,
        (true, true) => Fault::LocalSymbol,
    };
    let is_folded = pair.is_optimized && is_unplaced_static(pair.whole, whole) && is_unplaced_static(pair.cut, cut);
    let text = format!("`{}` is {whole_text} whole, and {cut_text} cut", whole.name);
    report.judge(is_folded.then_some(Excuse::FoldedVariable), fault, text);
}

/// Whether it is a static variable whose size and section are the optimizer's to choose.
fn is_unplaced_static(object: &Object, symbol: &Symbol) -> bool {
    let is_unplaced = symbol.section.is_some_and(|section| object.sections[section].role != Role::Named);
    symbol.is_local() && matches!(symbol.kind, elf::STT_OBJECT | elf::STT_TLS) && is_unplaced
}

fn describe(object: &Object, symbol: &Symbol) -> String {
    let place = match symbol.section {
        Some(section) => format!("in {}", object.sections[section].name),
        None if symbol.is_common => "common".into(),
        None if symbol.is_defined => format!("absolute at {}", symbol.offset),
        None => "undefined".into(),
    };
    let is_code = matches!(symbol.kind, elf::STT_FUNC | elf::STT_GNU_IFUNC);
    let size = if is_code { String::new() } else { format!(", size {}", symbol.size) };
    format!("{place} (binding {}, type {}, visibility {}{size})", symbol.binding, symbol.kind, symbol.visibility)
}
