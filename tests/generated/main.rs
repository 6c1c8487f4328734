//! Seeded programs of what Csmith never writes print what their clang builds print, whole and cut into code units, and
//! their objects pass the cut check.
//!
//! `GENERATED_COUNT` programs are checked, with seeds from `GENERATED_SEED` on. One that fails is kept in
//! `target/generated/`. What clang's builds print is remembered there too.

#[path = "../cut_check/mod.rs"]
pub mod cut_check;
mod features;
mod options;
mod program;
#[path = "../support/mod.rs"]
pub mod support;
mod trial;

use std::collections::{BTreeMap, BTreeSet};

use program::Program;
use support::workers::map_in_parallel;
use trial::Trial;

const DEFAULT_COUNT: u64 = 100;

#[test]
fn programs_agree_with_clang_whole_and_cut() {
    let count = support::setting("GENERATED_COUNT", DEFAULT_COUNT);
    let first = support::setting("GENERATED_SEED", 1);
    assert!(count > 0, "GENERATED_COUNT leaves nothing to check");
    let clang_identity = support::compiler::Compiler::clang().identity();

    let seeds: Vec<u64> = (first..first + count).collect();
    let verdicts = map_in_parallel(&seeds, |&seed| Trial::run(seed, &clang_identity));

    let mut kinds = BTreeMap::<_, usize>::new();
    for kind in verdicts.iter().flat_map(|verdict| verdict.failures.keys()) {
        *kinds.entry(kind).or_default() += 1;
    }
    let failed = verdicts.iter().filter(|verdict| !verdict.failures.is_empty()).count();
    let cut = verdicts.iter().filter(|verdict| verdict.was_cut).count();
    let list: String = kinds.iter().map(|(kind, programs)| format!("\n{programs:>6} {kind}")).collect();
    println!("{count} programs checked, of which {cut} were cut");
    assert!(failed == 0, "{failed} of {count} programs failed, some in several ways:{list}");
    assert!(cut >= seeds.len() / 2, "too few programs were cut");
}

#[test]
fn the_default_seeds_use_every_feature() {
    let used: BTreeSet<_> = (1..=DEFAULT_COUNT).flat_map(|seed| Program::generate(seed).features).collect();
    let unused: Vec<_> = features::all().map(|feature| feature.name).filter(|name| !used.contains(name)).collect();
    assert!(unused.is_empty(), "no program has {unused:?}");
}
