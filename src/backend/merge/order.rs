//! Where each section of a unit would stand in the object of one module.
//!
//! LLVM makes a section when it first needs it, as it writes the functions and then the variables. So a section stands
//! at the rank of the first global in it. One that holds no global, such as a pool of constants or a jump table, stands
//! beside the function that it serves.

use object::elf;

use super::elf::{Home, Object, Section};

/// The rank of the global that has a name.
pub type RankOf<'r> = &'r dyn Fn(&[u8]) -> Option<u32>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    /// `.text`, which every object starts with.
    First,
    Near(u32, Side),
    /// The lists of constructors and destructors.
    AfterGlobals,
    /// What describes the object.
    Last,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Before,
    At,
    After,
}

pub fn positions(unit: &Object, rank_of: RankOf) -> Vec<Position> {
    let ranks = ranks_of_sections(unit, rank_of);
    let first_rank = ranks.iter().flatten().next().copied().unwrap_or(u32::MAX);
    let mut latest_rank = None;
    let position = |(section, &rank): (&Section, &Option<u32>)| {
        latest_rank = rank.or(latest_rank);
        match (rank, latest_rank) {
            _ if *section.name == *b".text" => Position::First,
            _ if !section.has(elf::SHF_ALLOC) || *section.name == *b".eh_frame" => Position::Last,
            (Some(rank), _) => Position::Near(rank, Side::At),
            _ if matches!(section.kind, elf::SHT_INIT_ARRAY | elf::SHT_FINI_ARRAY) => Position::AfterGlobals,
            _ if section.kind == elf::SHT_NOTE => Position::Near(0, Side::Before),
            (None, Some(latest)) => Position::Near(latest, Side::After),
            (None, None) => Position::Near(first_rank, Side::Before),
        }
    };
    unit.sections.iter().zip(&ranks).map(position).collect()
}

/// For each section that starts with a global, the least rank in it.
fn ranks_of_sections(unit: &Object, rank_of: RankOf) -> Vec<Option<u32>> {
    let mut least = vec![u32::MAX; unit.sections.len()];
    let mut starts_with_global = vec![false; unit.sections.len()];
    for symbol in unit.symbols.iter().filter(|symbol| symbol.is_entity()) {
        let (Home::Section(section), Some(rank)) = (symbol.home, rank_of(&symbol.name)) else { continue };
        least[section] = least[section].min(rank);
        starts_with_global[section] |= symbol.value == 0 || unit.sections[section].has(elf::SHF_EXECINSTR);
    }
    least.into_iter().zip(starts_with_global).map(|(rank, is_ranked)| is_ranked.then_some(rank)).collect()
}
