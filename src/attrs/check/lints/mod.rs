//! Warnings about valid programs. Each is a rule about one node, called once that node has its attributes.
//!
//! A rule may miss what clang finds, but must stay quiet wherever clang does: projects build with `-Werror`. Many are
//! on by default, so a rule looks at the node's shape first, and builds a message only when it has one to give.

mod calls;
mod casts;
mod comparisons;
mod conditions;
mod conversions;
mod declarations;
mod enums;
mod format;
mod grouping;
mod initializers;
mod layout;
mod memory;
mod operators;
mod ranges;
mod reach;
mod returned_address;
mod sequencing;
mod shape;
mod statements;
mod survey;
mod unused;
mod values;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::attrs::decls::DeclId;
use crate::attrs::types::EnumId;
use crate::diagnostics::{Message, Warning};
use crate::source::{Loc, Symbol};
use crate::syntax::ast::ExprId;

/// What the rules need to know of the walk so far.
#[derive(Default)]
pub struct State {
    /// The references to each entity, less those that only assign to it.
    pub reads: SecondaryMap<DeclId, u32>,
    /// The typedef names marked `unused`, whose variables may go unused.
    pub unused_types: FxHashSet<Symbol>,
    /// The enumeration that each enumerator belongs to.
    pub enumerations: SecondaryMap<DeclId, PackedOption<EnumId>>,
    /// The enumerations that are marked as having other values too.
    pub open_enums: FxHashSet<EnumId>,
    /// How many `&` operators enclose this point.
    pub address_depth: u32,
    /// How many integer constant expressions enclose this point. Nothing in them happens at run time.
    pub constant_depth: u32,
    /// How many full expressions enclose this point. The size of an array is in none.
    pub full_depth: u32,
    /// How many braces of initializers enclose this point.
    pub list_depth: u32,
    /// The characters being initialized are marked as needing no terminator.
    pub is_nonstring: bool,
    /// The name of the variable being initialized.
    pub initialized: Loc,
    /// The external variables that have been declared only by their definitions.
    unannounced: FxHashMap<Symbol, Loc>,
    pub reach: reach::Reach,
    /// Each variable that an operator of this function has changed so far.
    pub changed: Vec<DeclId>,
    /// The conditionals whose arms have not been held against a type yet, since the context may still convert the
    /// whole, and whether each is in dead code.
    choices: Vec<(ExprId, bool)>,
}

impl Checker<'_, '_> {
    fn wants(&self, warning: Warning) -> bool {
        self.diagnostics.wants(warning)
    }

    /// Whether a warning about an expression that is evaluated is wanted here.
    fn wants_if_evaluated(&self, warning: Warning) -> bool {
        self.unevaluated == 0 && self.wants(warning)
    }

    /// Portable code is full of dead branches that would misbehave.
    fn is_run(&self) -> bool {
        self.unevaluated == 0 && self.lints.constant_depth == 0 && !self.lints.reach.is_dead
    }

    fn wants_at_run_time(&self, warning: Warning) -> bool {
        self.is_run() && self.wants(warning)
    }

    /// What looks odd in one use of a macro may be right for the others.
    fn is_from_macro(&self, loc: Loc) -> bool {
        self.sources.is_in_macro_call(loc)
    }

    fn is_from_system_macro(&self, loc: Loc) -> bool {
        loc.is_in_macro() && self.sources.is_system(self.sources.spelling_loc(loc))
    }

    /// Marks an expression, and names its operator's place.
    fn report_on(&self, expr: ExprId, message: Message) {
        self.advise(expr, message, None);
    }

    fn advise<'h>(&self, expr: ExprId, message: Message, help: impl Into<Option<&'h str>>) {
        self.emit(message.at(self.span(expr)).pointing_at(self.pivot(expr)).help(help.into().map(String::from)));
    }
}
