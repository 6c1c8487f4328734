//! Compares the sections: their names, kinds and order, what the named ones hold, and the size of them all.

use std::collections::{BTreeMap, BTreeSet};

use object::elf;

use super::elf::{Object, Relocation, Role, Section};
use super::references::{Node, node_at};
use super::symbols::{Liveness, is_copied_constant};
use super::{Excuse, Fault, Pair, Report, first_mismatch};

/// The tables that DWARF's forms index. What they say is compared with the debug information.
const DWARF_TABLES: [&str; 8] = [
    ".debug_addr",
    ".debug_line_str",
    ".debug_loc",
    ".debug_loclists",
    ".debug_ranges",
    ".debug_rnglists",
    ".debug_str",
    ".debug_str_offsets",
];

/// The optimizer aligns a variable for the vectors that it reads it with.
const LARGEST_RAISED_ALIGNMENT: u64 = 32;

/// How much larger than the whole object the cut one may be: a share of its size, and some bytes for small files.
const GROWTH_PERCENT: usize = 25;
const OPTIMIZED_GROWTH_PERCENT: usize = 60;
const GROWTH_BYTES: usize = 8192;

/// Sections that agree in all this are one to a linker script.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Identity<'a> {
    name: &'a str,
    kind: u32,
    flags: u64,
    entry_size: u64,
}

/// The numbers of the sections that have each identity.
type Table<'a> = BTreeMap<Identity<'a>, Vec<usize>>;

pub fn compare(pair: &Pair, report: &mut Report) {
    for (object, other, side) in pair.both_ways() {
        let liveness = Liveness::of(object, other);
        let others = table(other);
        for (identity, numbers) in table(object).iter().filter(|(identity, _)| !others.contains_key(identity)) {
            let excuses = numbers.iter().map(|&number| excuse_for_surplus(pair, [object, other], number, &liveness));
            let Identity { name, kind, flags, .. } = identity;
            let text = format!("only {side} has {name} (type {kind:#x}, flags {flags:#x})");
            report.judge(excuses.min().flatten(), Fault::Section, text);
        }
    }
    let cut_table = table(pair.cut);
    for (identity, whole) in table(pair.whole) {
        if let Some(cut) = cut_table.get(&identity) {
            compare_alignment(pair, identity.name, &whole, cut, report);
            if pair.whole.sections[whole[0]].role == Role::Named {
                compare_contents(pair, identity.name, &whole, cut, report);
            }
        }
    }
    compare_order(pair, report);
    compare_size(pair, report);
}

fn identity(section: &Section) -> Identity<'_> {
    Identity { name: &section.name, kind: section.kind, flags: section.flags, entry_size: section.entry_size }
}

fn table(object: &Object) -> Table<'_> {
    let mut table = Table::new();
    for (number, section) in object.sections.iter().enumerate() {
        if section.role != Role::Structure {
            table.entry(identity(section)).or_default().push(number);
        }
    }
    table
}

/// The excuse for a section that only `object` has. The symbols in it are judged on their own, too.
fn excuse_for_surplus(
    pair: &Pair,
    [object, other]: [&Object; 2],
    number: usize,
    liveness: &Liveness,
) -> Option<Excuse> {
    let section = &object.sections[number];
    let is_live_static = |&symbol: &usize| {
        let is_explained = liveness.has_symbol(symbol) || is_copied_constant(pair, object, &object.symbols[symbol]);
        object.symbols[symbol].is_local() && is_explained
    };
    let holds_live_statics = !section.symbols.is_empty() && section.symbols.iter().all(is_live_static);
    let holds_live_constants = section.symbols.is_empty() && liveness.has_unnamed_bytes(number);
    let has_moved = section.symbols.iter().any(|&symbol| other.defines(&object.symbols[symbol].name));
    let is_explained = match section.role {
        Role::Debug => return DWARF_TABLES.contains(&section.name.as_str()).then_some(Excuse::DwarfForm),
        Role::Shared | Role::Own => holds_live_statics || holds_live_constants,
        Role::Named => holds_live_statics && !has_moved && section.has_flag(elf::SHF_EXECINSTR),
        // Arm has a table for each section of code.
        Role::Unwind => section.name.find(".text").is_some_and(|at| object.section(&section.name[at..]).is_some()),
        Role::Structure => false,
    };
    (pair.is_optimized && is_explained).then_some(Excuse::SectionOfInlinedCode)
}

fn compare_alignment(pair: &Pair, name: &str, whole: &[usize], cut: &[usize], report: &mut Report) {
    let alignment = |object: &Object, numbers: &[usize]| {
        numbers.iter().map(|&number| object.sections[number].align).fold(1, u64::max)
    };
    let whole_alignment = alignment(pair.whole, whole);
    let cut_alignment = alignment(pair.cut, cut);
    if whole_alignment == cut_alignment {
        return;
    }
    let has_other_members = members(pair.whole, whole) != members(pair.cut, cut);
    // An `asm` that aligns a loop brings its alignment to the function that it is inlined into.
    let callees_differ = |name: &&str| pair.whole.callees(name).into_keys().ne(pair.cut.callees(name).into_keys());
    let has_other_callees = members(pair.whole, whole).iter().any(callees_differ);
    let may_be_raised = whole_alignment.max(cut_alignment) <= LARGEST_RAISED_ALIGNMENT;
    let is_unplaced = matches!(pair.whole.sections[whole[0]].role, Role::Shared | Role::Own);
    let is_excused = pair.is_optimized && is_unplaced && (may_be_raised || has_other_members || has_other_callees);
    let text = format!("{name} is aligned to {whole_alignment} whole and {cut_alignment} cut");
    report.judge(is_excused.then_some(Excuse::Alignment), Fault::Section, text);
}

fn symbols_in<'a>(object: &'a Object, sections: &[usize]) -> Vec<&'a str> {
    let numbers = sections.iter().flat_map(|&section| &object.sections[section].symbols);
    numbers.map(|&number| object.symbols[number].name.as_str()).collect()
}

fn members<'a>(object: &'a Object, sections: &[usize]) -> BTreeSet<&'a str> {
    symbols_in(object, sections).into_iter().collect()
}

fn compare_contents(pair: &Pair, name: &str, whole: &[usize], cut: &[usize], report: &mut Report) {
    let mut whole_symbols = symbols_in(pair.whole, whole);
    let mut cut_symbols = symbols_in(pair.cut, cut);
    whole_symbols.retain(|name| pair.cut.defines(name));
    cut_symbols.retain(|name| pair.whole.defines(name));
    if let Some(mismatch) = first_mismatch(&whole_symbols, &cut_symbols) {
        return report.fault(Fault::SectionContents, format!("among the symbols of {name}, {mismatch}"));
    }
    if pair.whole.sections[whole[0]].has_flag(elf::SHF_EXECINSTR) {
        return;
    }
    let whole_listing = listing(pair.whole, whole);
    let cut_listing = listing(pair.cut, cut);
    if let Some(mismatch) = first_mismatch(&whole_listing, &cut_listing) {
        // An `asm` statement adds to its table once for each copy of the function that it is in.
        let is_written_by_asm = whole_symbols.is_empty() && pair.whole.sections[whole[0]].kind == elf::SHT_PROGBITS;
        let is_excused = pair.is_optimized && is_written_by_asm && inlining_differs(pair);
        let excuse = is_excused.then_some(Excuse::SectionOfInlinedCode);
        report.judge(excuse, Fault::SectionContents, format!("in {name}, {mismatch}"));
    }
}

fn inlining_differs(pair: &Pair) -> bool {
    pair.whole.functions().union(&pair.cut.functions()).any(|function| !pair.is_inlined_alike(function))
}

/// The bytes of sections, with the name of its target in place of each address.
fn listing(object: &Object, sections: &[usize]) -> Vec<String> {
    let mut items = Vec::new();
    for section in sections.iter().map(|&number| &object.sections[number]) {
        let relocations: BTreeMap<_, _> = section.relocations.iter().map(|it| (it.offset as usize, it)).collect();
        let mut offset = 0;
        while offset < section.data.len() {
            let relocation = relocations.get(&offset);
            items.push(relocation.map_or_else(|| section.data[offset].to_string(), |it| target_name(object, it)));
            offset += relocation.map_or(1, |relocation| relocation.size.max(1));
        }
        if section.kind == elf::SHT_NOBITS {
            items.push(format!("{} zeros", section.size));
        }
    }
    items
}

fn target_name(object: &Object, relocation: &Relocation) -> String {
    let symbol = &object.symbols[relocation.symbol];
    let place = symbol.section.map(|section| node_at(object, section, symbol.offset as i64 + relocation.addend));
    match place {
        None => format!("&{}", symbol.name),
        Some(Node::Symbol(number)) => format!("&{}", object.symbols[number].name),
        Some(Node::Unnamed(_)) => "an address".into(),
    }
}

/// The order of the sections that the source names decides a program's layout, and so is compared on its own first.
fn compare_order(pair: &Pair, report: &mut Report) {
    // A shared section stands where its first member does, and a constant's where its first user does.
    let has_fixed_place = |section: &Section| match section.role {
        Role::Named => true,
        Role::Own => !pair.is_optimized || !section.symbols.is_empty(),
        Role::Shared => !pair.is_optimized,
        Role::Unwind | Role::Debug | Role::Structure => false,
    };
    for (takes_all, label) in [(false, "named sections"), (true, "sections")] {
        let filter = |section: &Section| section.role == Role::Named || takes_all && has_fixed_place(section);
        let [whole, cut] = pair.both_ways().map(|(object, other, _)| {
            let mut unseen: BTreeSet<_> = other.sections.iter().filter(|it| filter(it)).map(identity).collect();
            let sections = object.sections.iter().filter(|it| filter(it) && it.has_flag(elf::SHF_ALLOC));
            sections.filter(|it| unseen.remove(&identity(it))).map(|it| it.name.as_str()).collect::<Vec<_>>()
        });
        if let Some(mismatch) = first_mismatch(&whole, &cut) {
            return report.fault(Fault::SectionOrder, format!("among the {label}, {mismatch}"));
        }
    }
}

fn compare_size(pair: &Pair, report: &mut Report) {
    let whole = pair.whole.file_size;
    let cut = pair.cut.file_size;
    let percent = if pair.is_optimized { OPTIMIZED_GROWTH_PERCENT } else { GROWTH_PERCENT };
    if cut > whole + whole * percent / 100 + GROWTH_BYTES {
        report.fault(Fault::FileSize, format!("the object has {whole} bytes whole and {cut} cut"));
    }
}
