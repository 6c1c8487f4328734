//! What is true of a function on every path, and tells the search which differences between paths can still matter.

use cranelift_entity::{EntityRef, SecondaryMap};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Checker;
use super::terms::{Salt, mix, mix_number};
use crate::flow::{Direction, FlowGraph, Solution, Variables, solve_by_blocks};
use crate::ir::{BlockId, Function, GlobalId, LocalId, NoteKind, Op, TempId, Ty, Value};

/// How a temporary is written in the source, roughly.
#[derive(Clone, Copy, Default)]
struct Expression {
    /// Equal for equal expressions, whatever constant they are then compared with.
    key: u32,
    /// The variable that it is, or is compared to a constant from.
    variable: Option<u32>,
    /// The first two variables that it is computed from by arithmetic and comparisons.
    operands: [Option<u32>; 2],
    is_obscure: bool,
    /// The local that it is an address within, and the offset if that is constant.
    place: Option<(LocalId, Option<i64>)>,
}

/// What a block's branch tests.
#[derive(Clone, Copy, Default)]
pub struct Tested {
    pub key: u32,
    pub variable: Option<u32>,
    pub last_test: u32,
    /// It depends on more than parameters and what other files' functions return. Invariants of the program's data
    /// may then tie it to other conditions.
    pub is_obscure: bool,
}

/// A member of a local that is read.
#[derive(Clone, Copy)]
pub struct MemberRead {
    pub local: LocalId,
    pub offset: i64,
    pub last_read: u32,
}

/// Places are positions in reverse postorder. Nothing at a place before a block's horizon can follow that block.
pub struct Outline {
    pub variables: Variables,
    /// The slot of each temporary that is used outside its block.
    pub carried: SecondaryMap<TempId, Option<u32>>,
    pub slot_count: usize,
    /// By place.
    pub horizons: Vec<u32>,
    pub in_loop: FixedBitSet,
    /// By variable: the last place where its value may decide a branch.
    pub last_tests: Vec<Option<u32>>,
    pub pointers: FixedBitSet,
    obscure_variables: FixedBitSet,
    pub tested: SecondaryMap<BlockId, Tested>,
    pub last_mentions: SecondaryMap<LocalId, u32>,
    pub member_reads: Vec<MemberRead>,
    /// The locals whose address is put in a variable, through which any member may be read.
    pub is_pointed_to: FixedBitSet,
    /// The declarations of locals that live in memory, each with the instruction that follows it.
    pub declarations: Vec<(u32, LocalId)>,
    pub may_free: bool,
    pub may_return: bool,
    pub writes_memory: bool,
    pub constant_result: Option<i64>,
}

impl Outline {
    pub fn of(checker: &Checker, id: GlobalId, function: &Function, graph: &FlowGraph) -> Outline {
        let variables = Variables::of(function);
        let count = variables.locals.len();
        let (horizons, in_loop) = loops(graph);
        let mut pointers = FixedBitSet::with_capacity(count);
        pointers.extend((0..count).filter(|&it| function.locals[variables.locals[it]].ty == Some(Ty::POINTER)));
        let declarations = function.notes.iter().filter_map(|note| match note.kind {
            NoteKind::Declared(local) if note.block.is_some() && variables.number(Value::Local(local)).is_none() => {
                Some((note.before, local))
            }
            _ => None,
        });
        let mut outline = Outline {
            declarations: declarations.collect(),
            variables,
            carried: SecondaryMap::new(),
            slot_count: count,
            horizons,
            in_loop,
            last_tests: vec![None; count],
            pointers,
            obscure_variables: FixedBitSet::with_capacity(count),
            tested: SecondaryMap::with_capacity(function.blocks.len()),
            last_mentions: SecondaryMap::with_capacity(function.locals.len()),
            member_reads: Vec::new(),
            is_pointed_to: FixedBitSet::with_capacity(function.locals.len()),
            may_free: false,
            may_return: false,
            writes_memory: false,
            constant_result: None,
        };
        outline.scan(checker, id, function, graph);
        outline
    }

    fn scan(&mut self, checker: &Checker, id: GlobalId, function: &Function, graph: &FlowGraph) {
        let mut expressions = vec![Expression::default(); function.temps.len()];
        let (mut last_tests, mut reads) = (FxHashMap::default(), FxHashMap::default());
        let (mut results, mut copies) = (Vec::new(), Vec::new());
        let mut is_reached = FixedBitSet::with_capacity(graph.block_count());
        is_reached.insert(graph.entry().index());
        for (place, &block) in (0..).zip(graph.reverse_postorder()).filter(|(_, block)| **block != graph.exit()) {
            let insts = function.insts_of(block);
            // Whether control gets here when calls that never return are taken into account.
            let mut goes_on = is_reached[block.index()] || self.in_loop[place as usize];
            for inst in insts {
                inst.op.for_each_operand(|operand| match operand {
                    Value::Temp(temp) => {
                        if temp.index() < insts[0].first_result.index() && self.carried[temp].is_none() {
                            self.carried[temp] = Some(self.slot_count as u32);
                            self.slot_count += 1;
                        }
                        expressions[temp.index()].place.inspect(|&(local, _)| self.last_mentions[local] = place);
                    }
                    Value::Local(local) => self.last_mentions[local] = place,
                    _ => {}
                });
                let of = |value| expression_of(&expressions, function, value);
                let mut tested = None;
                match &inst.op {
                    Op::Load { address, .. } if let Some((local, Some(offset))) = of(*address).place => {
                        reads.extend(function.locals[local].ty.is_none().then_some(((local, offset), place)))
                    }
                    Op::Store { address, value, .. } => {
                        self.writes_memory |= of(*address).place.is_none();
                        self.is_pointed_to.extend(of(*value).place.map(|(local, _)| local.index()));
                        if let Some(to) = self.variables.number(*address) {
                            copies.extend(of(*value).operands.into_iter().flatten().map(|from| (to, from)));
                            self.obscure_variables.extend(of(*value).is_obscure.then_some(to));
                        }
                    }
                    Op::Transfer(transfer) => self.writes_memory |= of(transfer.to.0).place.is_none(),
                    Op::Call(call) => {
                        let behaviour = checker.behaviour(id, call.callee);
                        let is_written = |(index, &argument): (usize, &Value)| {
                            function.type_of(argument) == Ty::POINTER
                                && of(argument).place.is_none()
                                && !super::behaviour::has_bit(behaviour.only_reads | behaviour.frees, index)
                        };
                        self.writes_memory |=
                            !behaviour.writes_only_arguments || call.arguments.iter().enumerate().any(is_written);
                        self.may_free |=
                            behaviour.frees | behaviour.frees_pointee != 0 || behaviour.reallocates.is_some();
                        goes_on &= !behaviour.never_returns;
                    }
                    Op::Update { .. } | Op::CompareExchange(_) | Op::Assembly(_) => self.writes_memory = true,
                    Op::Branch { test, .. } | Op::Select { test, .. } => tested = Some(of(*test)),
                    Op::Switch(switch) => tested = Some(of(switch.value)),
                    Op::Return { values, .. } if goes_on => {
                        self.may_return = true;
                        results
                            .push(values.first().filter(|_| values.len() == 1).and_then(|&it| function.int_value(it)));
                        tested = values.first().filter(|&&it| function.type_of(it) == Ty::POINTER).map(|&it| of(it));
                    }
                    _ => {}
                }
                if let Some(Expression { key, variable, operands, is_obscure, .. }) = tested {
                    operands
                        .into_iter()
                        .flatten()
                        .for_each(|variable| self.last_tests[variable as usize] = Some(place));
                    last_tests.insert(key, place);
                    if matches!(inst.op, Op::Branch { .. } | Op::Switch(_)) {
                        self.tested[block] = Tested { key, variable, last_test: place, is_obscure };
                    }
                }
                if inst.result_count > 0 {
                    expressions[inst.first_result.index()] = self.expression(checker, &inst.op, function, &expressions);
                }
            }
            is_reached.extend(graph.successors(block).iter().filter(|_| goes_on).map(|next| next.index()));
        }
        for &(to, from) in copies.iter().rev() {
            self.last_tests[from as usize] = self.last_tests[from as usize].max(self.last_tests[to]);
        }
        for tested in self.tested.values_mut() {
            tested.last_test = last_tests.get(&tested.key).copied().unwrap_or(0);
        }
        self.member_reads.extend(reads.into_iter().map(|((local, offset), last_read)| MemberRead {
            local,
            offset,
            last_read,
        }));
        self.member_reads.sort_by_key(|read| (read.local.index(), read.offset));
        let is_constant = results.windows(2).all(|pair| pair[0] == pair[1]);
        self.constant_result = results.first().filter(|_| is_constant).and_then(|&value| value?.try_into().ok());
    }

    fn expression(&self, checker: &Checker, op: &Op, function: &Function, known: &[Expression]) -> Expression {
        let of = |value| expression_of(known, function, value);
        let is_constant = |value| matches!(value, Value::Int { .. } | Value::Null | Value::Constant(_));
        match *op {
            Op::Load { address, .. } => {
                let number = self.variables.number(address);
                let (key, variable) = (mix(Salt::Load as u32, of(address).key), number.map(|number| number as u32));
                let is_obscure = number.is_none_or(|number| self.obscure_variables[number]);
                Expression { key, variable, operands: [variable, None], is_obscure, place: None }
            }
            Op::Cast(_, value) => of(value),
            Op::Compare { left, right, .. } if is_constant(right) => of(left),
            Op::Compare { left, right, .. } if is_constant(left) => of(right),
            Op::Binary { left, right: Value::Int { bits: 1, .. }, .. } => of(left),
            _ => {
                let (mut key, mut operands, mut is_obscure) = (Salt::Operation as u32, [None; 2], false);
                op.for_each_operand(|operand| {
                    let operand = of(operand);
                    (key, is_obscure) = (mix(key, operand.key), is_obscure | operand.is_obscure);
                    let free = usize::from(operands[0].is_some());
                    operands[free] = operands[free].or(operand.operands[0]);
                });
                if let Op::Call(call) = op {
                    is_obscure =
                        !matches!(call.callee, Value::Global(callee) if !checker.module.globals[callee].is_defined());
                }
                let place = match *op {
                    Op::Offset { base, index, scale, .. } => of(base).place.map(|(local, offset)| {
                        let distance = function.int_value(index).map(|index| (index as i64).wrapping_mul(scale as i64));
                        (local, offset.zip(distance).map(|(offset, distance)| offset.wrapping_add(distance)))
                    }),
                    _ => None,
                };
                let operands = if matches!(op, Op::Compare { .. } | Op::Binary { .. }) { operands } else { [None; 2] };
                Expression { key, variable: None, operands, is_obscure, place }
            }
        }
    }

    /// The members of a local that are read.
    pub fn reads_of(&self, local: LocalId) -> &[MemberRead] {
        let rest = &self.member_reads[self.member_reads.partition_point(|read| read.local.index() < local.index())..];
        &rest[..rest.partition_point(|read| read.local == local)]
    }

    /// The variables that are live at the end of each block.
    pub fn liveness<'g>(&self, function: &Function, graph: &'g FlowGraph) -> Option<Solution<'g>> {
        let initial = FixedBitSet::with_capacity(self.variables.locals.len());
        solve_by_blocks(Direction::Backward, initial, graph, |live, block| self.pass_backward(function, live, block))
    }

    pub fn pass_backward(&self, function: &Function, live: &mut FixedBitSet, block: BlockId) {
        use crate::flow::{Analysis, Liveness};
        function.insts_of(block).iter().rev().for_each(|inst| Liveness(&self.variables).transfer(live, inst));
    }
}

fn expression_of(known: &[Expression], function: &Function, value: Value) -> Expression {
    let (salt, number) = match value {
        Value::Temp(temp) => return known[temp.index()],
        Value::Local(local) => (Salt::Local, local.index() as i64),
        Value::Global(global) => (Salt::Global, global.index() as i64),
        _ => (Salt::Number, function.int_value(value).unwrap_or(0) as i64),
    };
    let place = if let Value::Local(local) = value { Some((local, Some(0))) } else { None };
    Expression { key: mix_number(salt as u32, number), place, ..Expression::default() }
}

/// By place: the horizon, and whether the block lies between the ends of a backward edge.
fn loops(graph: &FlowGraph) -> (Vec<u32>, FixedBitSet) {
    let order = graph.reverse_postorder();
    let (mut horizons, mut in_loop) = (Vec::with_capacity(order.len()), FixedBitSet::with_capacity(order.len()));
    let (mut start, mut end) = (0, None);
    for (place, &block) in order.iter().enumerate() {
        if end.is_none_or(|end| end < place) {
            start = place;
        }
        let latest = graph.predecessors(block).iter().map(|&before| graph.position(before)).max();
        end = end.max(latest.filter(|&latest| latest >= place));
        in_loop.set(place, end >= Some(place));
        horizons.push(start as u32);
    }
    (horizons, in_loop)
}
