//! Statements, as blocks and the edges between them.

use super::notes::Noting;
use super::{Lowerer, RValue};
use crate::attrs::types::TypeKind;
use crate::coverage::Site;
use crate::ir::{Access, Binary, BlockId, NoteKind, Op, Relation, Switch, Traits, Ty, Value};
use crate::source::with_stack;
use crate::syntax::ast::{Attribute, ExprId, StmtId, StmtKind};
use crate::syntax::bare_name;

/// A range of cases up to this long is listed value by value.
const MOST_LISTED_CASES: u128 = 64;

/// Where `break` or `continue` goes, and how many clean-ups remain there.
#[derive(Clone, Copy)]
pub struct Exit {
    block: BlockId,
    cleanups: usize,
}

/// The labels found so far in the body of a `switch`.
#[derive(Default)]
pub struct Cases {
    values: Vec<(i128, BlockId)>,
    ranges: Vec<(i128, i128, BlockId)>,
    default: Option<BlockId>,
}

impl Lowerer<'_> {
    pub(super) fn statement(&mut self, stmt: StmtId) {
        let (ast, attrs) = (self.ast, self.attrs);
        self.b.loc = ast[stmt].span.first;
        crate::source::set_focus(ast[stmt].span.first);
        if self.notes(Noting::STATEMENTS | Noting::CASES) {
            self.note_statement(stmt);
        }
        self.count(Site::Before(stmt));
        with_stack(|| match ast[stmt].kind {
            StmtKind::Null | StmtKind::LocalLabels(_) | StmtKind::Error => {}
            StmtKind::Expr(expr) => self.discard(expr),
            StmtKind::Declaration(declaration) => self.local_declaration(declaration),
            StmtKind::Block(items) => {
                self.scoped(stmt, |this| ast[items].iter().for_each(|&item| this.statement(item)))
            }
            StmtKind::If(test, then, otherwise) => self.if_statement(test, then, otherwise.expand()),
            StmtKind::While(test, body) => self.loop_statement(stmt, Some(test), None, body),
            StmtKind::For { init, test, step, body } => self.scoped(stmt, |this| {
                this.statement(init);
                this.loop_statement(stmt, test.expand(), step.expand(), body);
            }),
            StmtKind::DoWhile(body, test) => {
                let [top, next, done] = [(); 3].map(|()| self.b.new_block());
                self.b.start(top);
                self.loop_body(body, next, done);
                self.b.start(next);
                let is_harmless = attrs.truth_of(test).is_some();
                self.note_if(Noting::STATEMENTS, NoteKind::Statement { is_harmless }, ast[test].span);
                self.branch_on_value(test, top, done);
                self.note_loop_hints(stmt, top);
                self.b.start(done);
            }
            StmtKind::Switch(value, body) => self.switch(value, body),
            StmtKind::Case(low, high) => self.case(stmt, Some((low, high.expand().unwrap_or(low)))),
            StmtKind::Default => self.case(stmt, None),
            StmtKind::Label(_) => {
                let block = self.label_block(attrs.label_of(stmt));
                self.b.start(block);
                self.describe_label(stmt, block);
            }
            StmtKind::Labeled(label, inner) => [label, inner].into_iter().for_each(|part| self.statement(part)),
            StmtKind::Attributed(attributes, inner) => self.attributed_statement(&ast[attributes], inner),
            StmtKind::Goto(_) => self.goto(attrs.label_of(stmt)),
            StmtKind::ComputedGoto(target) => self.computed_goto(target),
            StmtKind::Break => self.exit(self.frame.break_to),
            StmtKind::Continue => self.exit(self.frame.continue_to),
            StmtKind::Return(value) => self.return_statement(value.expand()),
            StmtKind::Asm(asm) => self.assembly(asm),
        });
        self.count(Site::After(stmt));
    }

    /// Some attributes of functions can be given to the calls in one statement.
    fn attributed_statement(&mut self, attributes: &[Attribute], inner: StmtId) {
        let traits = attributes.iter().map(|attribute| match bare_name(self.attrs.names, attribute.name.name) {
            _ if attribute.standard && attribute.scope.is_none() => Traits::empty(),
            "noinline" => Traits::NOINLINE,
            "always_inline" => Traits::ALWAYS_INLINE,
            "nomerge" => Traits::NO_MERGE,
            _ => Traits::empty(),
        });
        let traits: Traits = traits.collect();
        let first = self.b.function.insts.len();
        self.statement(inner);
        if !traits.is_empty() {
            self.mark_calls(first, traits);
        }
    }

    pub(super) fn goto(&mut self, label: crate::attrs::decls::LabelId) {
        let (guards, block) = (self.attrs.labels[label].guards, self.label_block(label));
        self.run_cleanups(|_, cleanup| cleanup.is_left_for(guards));
        self.b.jump(block);
    }

    /// All go through one block. With a jump each, the edges would number jumps times labels, and LLVM's loop passes
    /// would take seconds over an interpreter. The code generator gives each its own jump again.
    fn computed_goto(&mut self, target: ExprId) {
        let (target, is_first) = (self.scalar(target), self.frame.dispatch.is_none());
        let size = u64::from(self.address_type().bits() / 8);
        let (block, slot) = *self
            .frame
            .dispatch
            .get_or_insert_with(|| (self.b.new_block(), self.b.slot(Some(Ty::POINTER), size, size)));
        self.b.store(slot, target, Access::aligned(size));
        self.b.jump(block);
        if is_first {
            self.b.start(block);
            let target = self.b.load(Ty::POINTER, slot, Access::aligned(size));
            self.b.effect(Op::ComputedJump(target, self.b.function.addressed_blocks[..].into()));
        }
    }

    fn exit(&mut self, exit: Option<Exit>) {
        let exit = exit.expect("the attribute pass found an enclosing statement");
        self.run_cleanups(|index, _| index >= exit.cleanups);
        self.b.jump(exit.block);
    }

    fn if_statement(&mut self, test: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        let (first, done) = (self.b.new_block(), self.b.new_block());
        let second = otherwise.map_or(done, |_| self.b.new_block());
        self.branch(test, first, second);
        self.b.start(first);
        self.statement(then);
        if let Some(otherwise) = otherwise {
            self.b.jump(done);
            self.b.start(second);
            self.statement(otherwise);
        }
        self.b.start(done);
    }

    fn loop_statement(&mut self, stmt: StmtId, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        let (loc, top, done) = (self.b.loc, self.b.new_block(), self.b.new_block());
        let next = step.map_or(top, |_| self.b.new_block());
        self.b.start(top);
        if let Some(test) = test {
            let inside = self.b.new_block();
            self.note_if(Noting::STATEMENTS, NoteKind::Statement { is_harmless: false }, self.ast[test].span);
            self.branch(test, inside, done);
            self.b.start(inside);
        }
        self.loop_body(body, next, done);
        if let Some(step) = step {
            self.b.start(next);
            self.note_if(Noting::STATEMENTS, NoteKind::LoopStep, self.ast[step].span);
            self.discard(step);
        }
        self.b.loc = loc;
        self.b.jump(top);
        self.note_loop_hints(stmt, top);
        self.b.start(done);
    }

    fn exit_to(&self, block: BlockId) -> Option<Exit> {
        Some(Exit { block, cleanups: self.frame.cleanups.len() })
    }

    fn loop_body(&mut self, body: StmtId, next: BlockId, done: BlockId) {
        let outer = (self.frame.continue_to, self.frame.break_to);
        (self.frame.continue_to, self.frame.break_to) = (self.exit_to(next), self.exit_to(done));
        self.statement(body);
        (self.frame.continue_to, self.frame.break_to) = outer;
    }

    fn switch(&mut self, control: ExprId, body: StmtId) {
        let (value, done) = (self.scalar(control), self.b.new_block());
        if self.attrs.int_value_of(control).is_some() {
            self.note_if(Noting::STATEMENTS | Noting::CASES, NoteKind::Dispatch(done), self.ast[control].span);
        }
        self.note_if(Noting::MEMORY, NoteKind::Condition { is_negated: false }, self.ast[control].span);
        // The cases are known only once the body has been lowered.
        self.b.effect(Op::Unreachable);
        let (dispatch, outer) = (self.b.function.insts.len() - 1, self.frame.break_to);
        self.frame.break_to = self.exit_to(done);
        self.frame.switches.push(Cases::default());
        self.statement(body);
        self.b.jump(done);
        self.frame.break_to = outer;
        let cases = self.frame.switches.pop().expect("it was pushed above");
        let is_exhaustive = self.b.function.is_checked && self.covers_enumeration(control, &cases);
        let default = cases
            .ranges
            .iter()
            .fold(cases.default.unwrap_or(done), |otherwise, &range| self.range_test(value, range, otherwise));
        self.b.function.insts[dispatch].op = match self.attrs.int_value_of(control).filter(|_| cases.ranges.is_empty())
        {
            Some(known) => {
                Op::Jump(cases.values.iter().find(|(case, _)| *case == known).map_or(default, |(_, block)| *block))
            }
            None => Op::Switch(Box::new(Switch { value, cases: cases.values, default, is_exhaustive })),
        };
        self.b.start(done);
    }

    fn covers_enumeration(&self, control: ExprId, cases: &Cases) -> bool {
        let TypeKind::Enum(id) = self.types.kind(self.attrs.type_of(control)) else { return false };
        let listed: rustc_hash::FxHashSet<_> = cases.values.iter().map(|(value, _)| *value).collect();
        !listed.is_empty() && self.types.enums[id].enumerators.iter().all(|(_, value, _)| listed.contains(value))
    }

    /// A block that tests for a long range of cases.
    fn range_test(&mut self, value: Value, (low, high, target): (i128, i128, BlockId), otherwise: BlockId) -> BlockId {
        let block = self.b.new_block();
        self.b.start(block);
        let (distance, length) = (
            self.b.binary_with(Binary::Subtract, value, low),
            self.b.int(self.b.type_of(value), high.wrapping_sub(low)),
        );
        let is_within = self.b.compare(Relation::LESS | Relation::EQUAL, false, distance, length);
        self.b.branch(is_within, target, otherwise);
        block
    }

    fn case(&mut self, label: StmtId, bounds: Option<(ExprId, ExprId)>) {
        let block = self.b.new_block();
        self.b.start(block);
        let note = NoteKind::Case { is_stacked: self.frame.is_stacked };
        self.note_if(!Noting::CALLS, note, self.ast[label].span);
        let cases = self.frame.switches.last_mut().expect("the attribute pass found an enclosing switch");
        let Some((low, high)) = bounds else { return cases.default = Some(block) };
        let signed = self.types.is_signed(self.attrs.converted_type_of(low));
        let [low, high] = [low, high].map(|bound| self.attrs.int_value_of(bound).expect("a case is constant"));
        match high.wrapping_sub(low) as u128 {
            _ if if signed { high < low } else { (high as u128) < low as u128 } => {}
            length @ ..MOST_LISTED_CASES => {
                cases.values.extend((0..=length as i128).map(|step| (low.wrapping_add(step), block)))
            }
            _ => cases.ranges.push((low, high, block)),
        }
    }

    /// `({ … })`. Its value is taken before its variables end.
    pub(super) fn statement_expression(&mut self, block: StmtId, result: Option<ExprId>) -> RValue {
        let ast = self.ast;
        let StmtKind::Block(items) = ast[block].kind else { unreachable!("the grammar has a block here") };
        self.scoped(block, |this| {
            let mut value = RValue::Void;
            for &item in &ast[items] {
                match ast[item].kind {
                    StmtKind::Expr(expr) if Some(expr) == result => value = this.value(expr),
                    _ => this.statement(item),
                }
            }
            match (value, result) {
                (RValue::Memory(_), Some(result)) => {
                    RValue::Memory(this.copied(value, this.attrs.converted_type_of(result)))
                }
                _ => value,
            }
        })
    }
}
