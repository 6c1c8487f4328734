//! What refers to what in an object, and so what is live.
//!
//! A node is a symbol, or all the bytes of a section that no symbol covers. Edges come from relocations, and from the
//! instructions themselves where the assembler has resolved a reference within one section.

use std::collections::BTreeSet;

use object::elf;

use super::elf::{Object, Relocation, Role, Section};

/// On x86, an instruction's displacement counts from its end: past the displacement, and past any immediate operand.
const X86_DISPLACEMENT: i64 = 4;
const X86_LARGEST_IMMEDIATE: i64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    Symbol(usize),
    Unnamed(usize),
}

#[derive(Default)]
pub struct References {
    /// In order of source, with one edge for each mention.
    edges: Vec<(Node, Node)>,
    roots: Vec<Node>,
}

impl References {
    pub fn of(object: &Object) -> References {
        let mut references = References::default();
        for (index, section) in object.sections.iter().enumerate() {
            if matches!(section.role, Role::Shared | Role::Own | Role::Named) {
                references.add_relocations(object, index);
                references.add_resolved_references(object, index);
                references.add_aliases(object, section);
            }
            if section.role == Role::Named {
                references.roots.push(Node::Unnamed(index));
            }
        }
        let exported = object.symbols.iter().enumerate().filter(|(_, symbol)| symbol.is_defined && !symbol.is_local());
        references.roots.extend(exported.map(|(number, _)| Node::Symbol(number)));
        references.edges.sort();
        references
    }

    pub fn symbols_from(&self, symbol: usize) -> impl Iterator<Item = usize> {
        self.targets(Node::Symbol(symbol)).filter_map(|target| match target {
            Node::Symbol(number) => Some(number),
            Node::Unnamed(_) => None,
        })
    }

    /// All that can be reached from the global symbols, the tables in named sections, and the symbols in `kept`.
    pub fn live(&self, kept: impl IntoIterator<Item = usize>) -> BTreeSet<Node> {
        let mut pending: Vec<_> = kept.into_iter().map(Node::Symbol).chain(self.roots.iter().copied()).collect();
        let mut live = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if live.insert(node) {
                pending.extend(self.targets(node));
            }
        }
        live
    }

    fn targets(&self, node: Node) -> impl Iterator<Item = Node> {
        let first = self.edges.partition_point(|&(source, _)| source < node);
        self.edges[first..].iter().take_while(move |&&(source, _)| source == node).map(|&(_, target)| target)
    }

    fn add_relocations(&mut self, object: &Object, index: usize) {
        let section = &object.sections[index];
        for relocation in &section.relocations {
            let source = node_at(object, index, relocation.offset as i64);
            for target in targets_of(object, section, relocation) {
                if target != source {
                    self.edges.push((source, target));
                }
            }
        }
    }

    fn add_resolved_references(&mut self, object: &Object, index: usize) {
        let section = &object.sections[index];
        if !section.has_flag(elf::SHF_EXECINSTR) || section.symbols.len() < 2 {
            return;
        }
        let relocated: BTreeSet<_> = section.relocations.iter().map(|relocation| relocation.offset).collect();
        for offset in 0..section.data.len() {
            let Some(distance) = distance_named_at(object, &section.data, offset) else { continue };
            let Some(target) = function_entered_at(object, index, offset as i64 + distance) else { continue };
            let source = node_at(object, index, offset as i64);
            if source != target && !relocated.contains(&(offset as u64)) {
                self.edges.push((source, target));
            }
        }
    }

    /// Symbols at one place live and die together.
    fn add_aliases(&mut self, object: &Object, section: &Section) {
        for pair in section.symbols.windows(2) {
            if object.symbols[pair[0]].offset == object.symbols[pair[1]].offset {
                let [first, second] = [pair[0], pair[1]].map(Node::Symbol);
                self.edges.extend([(first, second), (second, first)]);
            }
        }
    }
}

pub fn node_at(object: &Object, section: usize, offset: i64) -> Node {
    let symbols = &object.sections[section].symbols;
    let before = symbols.partition_point(|&number| object.symbols[number].offset as i64 <= offset);
    let nearest = symbols[..before].iter().rev().find(|&&number| object.symbols[number].size > 0);
    match nearest.map(|&number| (number, &object.symbols[number])) {
        Some((number, symbol)) if offset < (symbol.offset + symbol.size) as i64 => Node::Symbol(number),
        _ => Node::Unnamed(section),
    }
}

fn function_entered_at(object: &Object, section: usize, offset: i64) -> Option<Node> {
    let node = node_at(object, section, offset);
    let Node::Symbol(number) = node else { return None };
    let depth = offset - object.symbols[number].offset as i64;
    // PowerPC's local calls skip the two instructions that find the table of contents.
    (depth == 0 || object.machine == elf::EM_PPC64 && depth == 8).then_some(node)
}

/// What a relocation in `from` may mean. An address just past a variable, or in a gap, leaves a choice.
fn targets_of(object: &Object, from: &Section, relocation: &Relocation) -> Vec<Node> {
    let symbol = &object.symbols[relocation.symbol];
    let Some(index) = symbol.section.filter(|_| !symbol.is_named()) else {
        return vec![Node::Symbol(relocation.symbol)];
    };
    let section = &object.sections[index];
    let is_x86 = matches!(object.machine, elf::EM_X86_64 | elf::EM_386);
    let is_displacement = is_x86 && relocation.is_relative && from.has_flag(elf::SHF_EXECINSTR);
    let offset = symbol.offset as i64 + relocation.addend + if is_displacement { X86_DISPLACEMENT } else { 0 };

    // A jump table points into the middle of its function, and does not keep that alive.
    if section.has_flag(elf::SHF_EXECINSTR) {
        return function_entered_at(object, index, offset).into_iter().collect();
    }
    let last = offset + if is_displacement { X86_LARGEST_IMMEDIATE } else { 0 };
    let mut targets: Vec<_> = (offset - 1..=last).map(|place| node_at(object, index, place)).collect();
    if let [only] = section.symbols[..] {
        targets.push(Node::Symbol(only));
    }
    targets.sort();
    targets.dedup();
    targets
}

/// If the bytes at `offset` read as a call, a jump or the taking of an address: how far from `offset` the target is.
///
/// Instructions are not decoded from a function's start. Other bytes seldom give the very start of a function.
fn distance_named_at(object: &Object, code: &[u8], offset: usize) -> Option<i64> {
    let bytes = code[offset..].first_chunk().copied();
    let word = bytes.map(if object.is_little_endian { u32::from_le_bytes } else { u32::from_be_bytes });
    match object.machine {
        elf::EM_X86_64 | elf::EM_386 => match code[..offset] {
            // A call, a jump, a conditional jump, and `lea` relative to the instruction.
            [.., 0xe8 | 0xe9] | [.., 0x0f, 0x80..=0x8f] => Some(4 + signed(word?, 32)),
            [.., 0x8d, operands] if operands & 0xc7 == 5 => Some(4 + signed(word?, 32)),
            [.., 0xeb | 0x70..=0x7f] => Some(1 + signed(code[offset].into(), 8)),
            _ => None,
        },
        elf::EM_AARCH64 if offset.is_multiple_of(4) && word? >> 26 & 0x1f == 5 => Some(4 * signed(word?, 26)),
        elf::EM_PPC64 if offset.is_multiple_of(4) && word? >> 26 == 18 => Some(signed(word? & !3, 26)),
        elf::EM_ARM if offset.is_multiple_of(2) => arm_distance(word?, offset),
        elf::EM_S390 if offset >= 2 && code[offset - 2] == 0xc0 => Some(2 * signed(word?, 32) - 2),
        // RISC-V's assembler leaves every call to the linker.
        _ => None,
    }
}

/// For `b` and `bl`, in Thumb's long form, Arm's form and Thumb's short form.
fn arm_distance(word: u32, offset: usize) -> Option<i64> {
    let [first, second] = [word & 0xffff, word >> 16];
    if first >> 11 == 0b11110 && second & 0x9000 == 0x9000 {
        // The two bits between these halves matter only past 4 MB.
        Some(4 + (signed(first, 11) << 12 | i64::from(second & 0x7ff) << 1))
    } else if offset.is_multiple_of(4) && word >> 25 & 7 == 5 && matches!(word >> 16 & 0xff, 0 | 0xff) {
        Some(8 + 4 * signed(word, 24))
    } else {
        (first >> 11 == 0b11100).then(|| 4 + 2 * signed(first, 11))
    }
}

/// The low `bits` of `value`, as a signed number.
fn signed(value: u32, bits: u32) -> i64 {
    i64::from((value << (32 - bits)) as i32 >> (32 - bits))
}
