//! Seeded property tests: random layouts, constant expressions and calls mean to kilncc what they
//! mean to clang.
//!
//! `PROPERTY_COUNT` cases of each kind are drawn, with seeds from `PROPERTY_SEED` on. A case that
//! fails is kept as a program of its own in `target/against_clang/`.

pub mod generators;
pub mod support;

use generators::comparison::Comparison;
use generators::{Generator, constants, layouts, signatures};

fn on_host(kind: &str, generator: Generator) -> Comparison<'_> {
    Comparison { kind, generator, has_two_sides: false, platform: &support::platforms::X86_64, flags: &[] }
}

#[test]
fn layouts_match() {
    on_host("layout", layouts::generate).check(200);
}

#[test]
fn constant_expressions_match() {
    on_host("constant", constants::generate).check(1000);
}

#[test]
fn kilncc_and_clang_call_each_other() {
    Comparison { has_two_sides: true, ..on_host("signature", signatures::generate) }.check(300);
}
