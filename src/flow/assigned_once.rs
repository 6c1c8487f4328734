//! Finds the locals that need no memory, since one store gives each of their loads its value.
//!
//! Most parameters and many variables are such. Without the optimizer, LLVM would spend time on each slot and load.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::{BlockId, Function, LocalId, Op, TempId, Ty, Value};

/// How many blocks are looked at to show that a store comes before its loads on every path.
const MOST_BLOCKS: usize = 200;

/// Positions count blocks in the layout.
#[derive(Clone, Copy, Default)]
enum Accesses {
    #[default]
    None,
    OneStore {
        stored_at: usize,
        last_loaded_at: usize,
        /// LLVM drops a computation whose result goes nowhere, and with it a fault that a debug build is expected to hit.
        is_used: bool,
    },
    Other,
}

pub fn assigned_once(function: &Function) -> EntitySet<LocalId> {
    let mut accesses = SecondaryMap::<LocalId, Accesses>::with_capacity(function.locals.len());
    let mut loaded_from = SecondaryMap::<TempId, Option<LocalId>>::with_capacity(function.temps.len());
    let mut sources = SecondaryMap::<BlockId, Option<(usize, usize)>>::with_capacity(function.blocks.len());
    // On the x87, it is the store that rounds a floating value.
    let is_whole = |local, ty: Ty| function.locals[local].ty == Some(ty) && !ty.is_float();
    for (position, &block) in function.layout.iter().enumerate() {
        for inst in function.insts_of(block) {
            let mut note_use = |operand| match operand {
                Value::Local(local) => accesses[local] = Accesses::Other,
                Value::Temp(temp) if let Some(local) = loaded_from[temp] => {
                    if let Accesses::OneStore { is_used, .. } = &mut accesses[local] {
                        *is_used = true;
                    }
                }
                _ => {}
            };
            match inst.op {
                Op::Load { address: Value::Local(local), .. }
                    if inst.op.is_pure() && is_whole(local, function.temps[inst.first_result]) =>
                {
                    loaded_from[inst.first_result] = Some(local);
                    match &mut accesses[local] {
                        Accesses::OneStore { last_loaded_at, .. } => *last_loaded_at = position,
                        other => *other = Accesses::Other,
                    }
                }
                Op::Store { address: Value::Local(local), value: value @ Value::Temp(temp), access }
                    if !access.volatile && access.order.is_none() && is_whole(local, function.temps[temp]) =>
                {
                    note_use(value);
                    accesses[local] = match accesses[local] {
                        Accesses::None => {
                            Accesses::OneStore { stored_at: position, last_loaded_at: position, is_used: false }
                        }
                        _ => Accesses::Other,
                    };
                }
                _ => inst.op.for_each_operand(note_use),
            }
        }
        function
            .terminator_of(block)
            .op
            .for_each_successor(|target| sources[target].get_or_insert((position, position)).1 = position);
    }
    let sources_at = |position: usize| sources[function.layout[position]];
    let found = accesses.iter().filter(|(_, accesses)| match **accesses {
        Accesses::OneStore { stored_at, last_loaded_at, is_used } => {
            is_used && is_only_way_in(stored_at, last_loaded_at, sources_at)
        }
        _ => false,
    });
    let mut locals = EntitySet::new();
    locals.extend(found.map(|(local, _)| local));
    locals
}

/// Whether every path to the blocks from `first` to `last` passes through `first`. `sources_at` gives the first and
/// the last block that jump to one.
fn is_only_way_in(first: usize, mut last: usize, sources_at: impl Fn(usize) -> Option<(usize, usize)>) -> bool {
    let mut position = first;
    while first > 0 && position < last {
        position += 1;
        match sources_at(position) {
            Some((earliest, latest)) if earliest >= first && position - first <= MOST_BLOCKS => last = last.max(latest),
            _ => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Access, Builder};

    /// Whether a local that block 1 stores and block 2 loads needs no memory, given where blocks 0 to 3 may go.
    fn needs_no_memory(edges: [[usize; 2]; 4]) -> bool {
        let mut b = Builder::default();
        let parameter = Value::Temp(b.function.temps.push(Ty::BOOL));
        let (variable, blocks) = (b.slot(Some(Ty::BOOL), 1, 1), [(); 5].map(|()| b.new_block()));
        for (index, [then, otherwise]) in edges.into_iter().enumerate() {
            b.start(blocks[index]);
            if index == 1 {
                b.store(variable, parameter, Access::default());
            }
            let test = if index == 2 { b.load(Ty::BOOL, variable, Access::default()) } else { parameter };
            b.branch(test, blocks[then], blocks[otherwise]);
        }
        b.start(blocks[4]);
        b.effect(Op::Unreachable);
        !assigned_once(&b.function).is_empty()
    }

    #[test]
    fn the_store_must_be_on_every_path_to_the_load() {
        assert!(needs_no_memory([[1, 3], [2, 3], [3, 3], [1, 4]]));
        assert!(needs_no_memory([[1, 4], [2, 3], [3, 3], [2, 4]]));
        assert!(!needs_no_memory([[1, 2], [2, 3], [3, 3], [4, 4]]));
        assert!(!needs_no_memory([[1, 3], [2, 2], [3, 4], [2, 4]]));
    }
}
