//! Warnings about valid programs. Each is a rule about one node, called once that node has its attributes.
//!
//! A rule may miss what clang finds, but must stay quiet wherever clang does: projects build with `-Werror`.

mod calls;
mod comparisons;
mod format;
mod operators;
mod reach;
mod statements;
mod unused;
mod values;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Checker;
use crate::attrs::decls::DeclId;
use crate::diagnostics::Warning;
use crate::source::{Loc, Symbol};

/// What the rules need to know of the walk so far.
#[derive(Default)]
pub struct State {
    /// The references to each entity, less those that only assign to it.
    pub reads: SecondaryMap<DeclId, u32>,
    /// The typedef names marked `unused`, whose variables may go unused.
    pub unused_types: FxHashSet<Symbol>,
    /// How many `&` operators enclose this point.
    pub address_depth: u32,
    /// A constant condition or a jump may keep control from this point.
    pub may_be_dead: bool,
}

impl Checker<'_, '_> {
    /// Whether a warning about what happens at run time is wanted here. Portable code is full of dead branches that
    /// would misbehave.
    fn wants_at_run_time(&self, warning: Warning) -> bool {
        self.unevaluated == 0 && !self.lints.may_be_dead && self.diagnostics.wants(warning)
    }

    /// What looks odd in one use of a macro may be right for the others.
    fn is_from_macro(&self, loc: Loc) -> bool {
        self.sources.is_in_macro_call(loc)
    }
}
