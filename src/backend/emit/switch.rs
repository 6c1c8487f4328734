//! Switches. Unoptimized, LLVM gives the whole block that ends in one to its slow instruction selector. It makes a jump
//! table only if one can hold all the cases, and otherwise compares them in turn, which the fast selector can do too.

use inkwell::IntPredicate;

use super::body::{Body, built};
use crate::ir::Switch;

/// LLVM's bounds on a jump table.
const FEWEST_CASES: usize = 4;
const MOST_ENTRIES_PER_CASE: u128 = 10;
/// Past this, LLVM's joining of neighbouring cases into ranges is worth its time.
const MOST_COMPARED: usize = 500;

impl Body<'_, '_, '_> {
    pub fn switch(&mut self, switch: &Switch) {
        let (ty, value) = (self.function.type_of(switch.value), self.operand(switch.value).into_int_value());
        let (emitter, builder, default) = (&*self.emitter, &self.emitter.builder, self.block(switch.default));
        let cases =
            switch.cases.iter().map(|&(case, block)| (emitter.bits(ty, case).into_int_value(), self.block(block)));
        let cases: Vec<_> = cases.collect();
        let new_block = || {
            emitter.context.insert_basic_block_after(builder.get_insert_block().expect("a block is being filled"), "")
        };
        if emitter.optimizes() || self.function.debug.is_some() || !(1..=MOST_COMPARED).contains(&cases.len()) {
            built(builder.build_switch(value, default, &cases));
        } else if fits_table(switch) {
            let alone = new_block();
            built(builder.build_unconditional_branch(alone));
            builder.position_at_end(alone);
            built(builder.build_switch(value, default, &cases));
        } else {
            for (number, &(case, target)) in (1..).zip(&cases) {
                let matches = built(builder.build_int_compare(IntPredicate::EQ, value, case, ""));
                let onward = if number == cases.len() { default } else { new_block() };
                built(builder.build_conditional_branch(matches, target, onward));
                builder.position_at_end(onward);
            }
        }
    }
}

fn fits_table(switch: &Switch) -> bool {
    let values = switch.cases.iter().map(|(case, _)| *case);
    let width = values.clone().max().unwrap_or(0).abs_diff(values.min().unwrap_or(0));
    switch.cases.len() >= FEWEST_CASES && width < MOST_ENTRIES_PER_CASE * switch.cases.len() as u128
}
