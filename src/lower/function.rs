//! A function's entry and exit, and the state that its body is lowered with.

use std::rc::Rc;

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cleanups::{Cleanup, Sharing, Way};
use super::notes::Noting;
use super::places::Place;
use super::signatures::Convention;
use super::stmt::{Cases, Exit};
use super::{Address, Checks, Lowerer, RValue};
use crate::attrs::decls::{Body, DeclId, LabelId};
use crate::attrs::properties::Flags;
use crate::attrs::types::Type;
use crate::diagnostics::messages as msg;
use crate::dialect::floating::FloatMode;
use crate::ir::{BlockId, GlobalId, NoteKind, Op, TempId, Traits, Ty, Value};
use crate::syntax::ast::ExprId;
use crate::target::abi::Passing;

#[derive(Default)]
pub struct Frame {
    pub decl: Option<DeclId>,
    pub global: Option<GlobalId>,
    /// The sanitizers that are in force within it.
    pub checks: Checks,
    pub result: Type,
    pub convention: Option<Rc<Convention>>,
    /// Where the caller wants a result that is returned in memory.
    pub result_address: Option<Address>,
    pub labels: FxHashMap<LabelId, BlockId>,
    /// The one block that makes computed jumps, and the slot that tells it where to.
    pub dispatch: Option<(BlockId, Value)>,
    /// Where each variable length is kept, by the expression that gave it.
    pub lengths: FxHashMap<ExprId, Address>,
    /// What leaving each open scope does, outermost first.
    pub cleanups: Vec<Cleanup>,
    pub sharing: Sharing,
    /// A jump may enter the innermost block, passing its declarations.
    pub is_bypassed: bool,
    pub prologue: Option<super::filling::Prologue>,
    /// The latest operand of `&`, which is not accessed.
    pub addressed: Option<ExprId>,
    /// The addresses that were computed from a null pointer.
    pub made_from_null: EntitySet<TempId>,
    /// The mode of the expression being lowered.
    pub floats: FloatMode,
    /// It uses the floating environment whatever the pragmas around it say.
    pub shares_environment: bool,
    /// Some part of the body has a strict mode.
    pub has_strict_floats: bool,
    pub break_to: Option<Exit>,
    pub continue_to: Option<Exit>,
    pub switches: Vec<Cases>,

    pub noting: Noting,
    /// The operands whose evaluation is no use of them.
    pub unused_operands: FxHashSet<ExprId>,
    /// The latest statement is a label.
    pub follows_label: bool,
    /// The `case` being lowered follows a label.
    pub is_stacked: bool,
}

impl Lowerer<'_> {
    pub(super) fn define_function(&mut self, id: DeclId, global: GlobalId) {
        let (attrs, decl) = (self.attrs, &self.attrs.decls[id]);
        let Some(body) = decl.body.map(|body| &attrs.bodies[body as usize]) else { return };
        if let Some(builtin) = body.missing_builtin {
            self.diagnostics.report(
                msg::missing_builtin_in(self.name(decl.name), self.name(builtin))
                    .at(self.first_mention_of(global).unwrap_or(decl.loc)),
            );
        }
        let Some(function) = self.types.signature_of(decl.ty).filter(|_| !body.is_faulty) else {
            self.lacks_function = true;
            return;
        };
        let convention = self.convention_of_function(decl);
        // A copy that is made for inlining has another name, so it is not the one to check.
        self.b.function.is_checked = self.globals[id] == Some(global) && self.is_suspect(body);
        self.frame = Frame {
            noting: self.noting.filter(|_| self.b.function.is_checked).unwrap_or_default(),
            decl: Some(id),
            global: Some(global),
            result: function.result,
            convention: Some(convention.clone()),
            ..Frame::default()
        };
        self.begin_checks(decl, global);
        self.begin_float_modes(decl);
        self.b.loc = decl.loc;
        self.begin_description(id, self.ast[body.block].span.first);
        let signature = &self.module.signatures[convention.signature];
        let incoming: Vec<_> =
            signature.parameters.iter().map(|(ty, _)| Value::Temp(self.b.function.temps.push(*ty))).collect();
        let entry = self.b.new_block();
        self.b.start(entry);
        self.note_if(Noting::CALLS, NoteKind::Body, self.ast[body.block].span);
        self.b.function.addressed_blocks = body.addressed_labels.iter().map(|&label| self.label_block(label)).collect();
        let is_naked = decl.has(Flags::NAKED);
        if !is_naked {
            self.receive_parameters(body, &convention, incoming);
            self.open_prologue();
        }
        self.statement(body.block);
        self.b.loc = self.ast[body.block].span.last;
        let is_main = attrs.names.bytes(decl.name) == b"main"
            && attrs.dialect.hosted
            && self.machine_type(function.result) == Some(Ty::I32);
        if is_naked {
            self.b.effect(Op::Unreachable);
        } else if self.b.is_open() {
            let zero = is_main.then(|| RValue::One(self.b.int(Ty::I32, 0)));
            self.leave(zero, !is_main);
        }
        self.close_prologue();
        self.place_missing_labels();
        self.end_description();
        let mut traits = if self.types.is_void(function.result) { Traits::empty() } else { Traits::NEEDS_RESULT };
        let mut function = self.b.finish();
        super::own_options::withdraw_promises(decl, &mut function);
        if self.frame.has_strict_floats {
            function.constrain_floats(attrs.target);
            traits |= Traits::USES_FLOAT_ENVIRONMENT;
        }
        self.frame = Frame::default();
        self.install_body(global, function, traits);
    }

    /// A label in an operand that is not evaluated still has an address, though no jump may lead there.
    fn place_missing_labels(&mut self) {
        for block in self.b.function.addressed_blocks.clone() {
            if self.b.function.blocks[block].insts.is_empty() {
                self.b.start(block);
                self.b.effect(Op::Unreachable);
            }
        }
    }

    fn first_mention_of(&self, global: GlobalId) -> Option<crate::source::Loc> {
        let mut insts = self.module.globals.values().filter_map(|other| other.body()).flat_map(|body| body.all_insts());
        insts
            .find(|inst| matches!(&inst.op, Op::Call(call) if call.callee == Value::Global(global)))
            .map(|inst| inst.loc)
    }

    fn receive_parameters(&mut self, body: &Body, convention: &Convention, incoming: Vec<Value>) {
        let mut incoming = incoming.into_iter();
        if convention.result == Passing::ByReference {
            self.frame.result_address = incoming
                .next()
                .map(|pointer| Address { pointer, align: self.types.natural_align_of(self.frame.result) });
        }
        for (index, (&(id, passed), passing)) in body.parameters.iter().zip(&convention.arguments).enumerate() {
            if convention.padded.contains(&index) {
                incoming.next();
            }
            let decl = &self.attrs.decls[id];
            let value = self.join(passing, passed, &mut incoming);
            match value {
                RValue::Memory(address)
                    if address.align >= self.variable_align(decl, true)
                        && self.types.size_of(decl.ty) == self.types.size_of(passed.unqualified()) =>
                {
                    self.variables[id] = Some(address.pointer)
                }
                // A prototype may have had a member of a transparent union where the definition has the union.
                _ if self.types.is_aggregate(decl.ty) != self.types.is_aggregate(passed) => {
                    let address = self.allocate(id);
                    self.store(Place::plain(address, passed.unqualified()), value);
                }
                _ => {
                    let (address, value) = (self.allocate(id), self.convert(value, passed, decl.ty));
                    self.store(Place::plain(address, decl.ty.unqualified()), value);
                }
            }
        }
        if !body.sizes.is_empty() {
            self.b.loc = self.ast[body.block].span.first;
        }
        self.evaluate_sizes(&body.sizes);
        (1..).zip(&body.parameters).for_each(|(number, &(id, _))| self.describe_variable(id, Some(number)));
    }

    pub(super) fn return_statement(&mut self, value: Option<ExprId>) {
        let loc = self.b.loc;
        let is_tail_call = value.is_some_and(|value| self.attrs.tail_calls.contains(&self.attrs.unwrapped(value)));
        let value = match (value, self.frame.result_address) {
            (Some(value), Some(address)) => {
                self.value_into(value, Place::plain(address, self.frame.result.unqualified()));
                None
            }
            (value, _) => value.map(|value| self.value(value)),
        };
        self.b.loc = loc;
        // Nothing may come between a `musttail` call and its return.
        if self.checks(Checks::NONNULL_RESULT | Checks::NULLABILITY_RESULT) && !is_tail_call {
            self.check_result(value);
        }
        self.leave(value.filter(|_| !self.types.is_void(self.frame.result)), false);
    }

    /// Returns, after running every clean-up. Without a value, the result is whatever it happens to be.
    fn leave(&mut self, value: Option<RValue>, is_implicit: bool) {
        let convention = self.frame.convention.clone().expect("a function is being lowered");
        let mut values = Vec::new();
        match value {
            Some(value) => self.split(&convention.result, value, self.frame.result.unqualified(), &mut values),
            None => values.extend(
                self.module.signatures[convention.signature].results.iter().map(|(ty, _)| self.b.undefined(*ty)),
            ),
        }
        if !is_implicit {
            return self.leave_by(Way::Return, &values);
        }
        self.run_cleanups(|_, cleanup| cleanup.is_call());
        self.b.effect(Op::Return { values: values.into(), is_implicit });
    }

    pub(super) fn label_block(&mut self, label: LabelId) -> BlockId {
        *self.frame.labels.entry(label).or_insert_with(|| self.b.new_block())
    }
}
