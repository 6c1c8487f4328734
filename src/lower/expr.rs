//! Expressions: their values, their conversions, and the branches that conditions become.

use super::notes::{Condition, Noting};
use super::places::Place;
use super::{Address, Checks, Lowerer, RValue};
use crate::attrs::Meaning;
use crate::attrs::constant;
use crate::attrs::decls::DeclId;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Length, Qualifiers, Type, TypeKind};
use crate::coverage::Site;
use crate::ir::{Access, Binary, BlockId, Constant, NoteKind, Ty, Value};
use crate::source::{Loc, with_stack};
use crate::syntax::ast::{BinaryOp, Designator, ExprId, ExprKind, Measure, Step, UnaryOp};

impl Lowerer<'_> {
    /// The value of an expression, as its context takes it.
    pub(super) fn value(&mut self, expr: ExprId) -> RValue {
        let (from, to) = (self.attrs.type_of(expr), self.attrs.converted_type_of(expr));
        if let Some(constant) = self.attrs.converted_value_of(expr)
            && self.attrs.is_foldable_as_converted(expr)
            && let Some(value) = self.folded(&constant, expr, to)
        {
            if self.checks(Checks::LOWERED) {
                self.check_converted_constant(expr);
            }
            return value;
        }
        self.enter_float_mode(expr);
        if let Some(wide) = self.evaluation_type(from).filter(|_| from.unqualified() != to.unqualified()) {
            let value = RValue::One(self.widened(expr, wide));
            return self.convert(value, wide, to);
        }
        let value = self.unconverted(expr);
        if self.checks(Checks::LOWERED) { self.checked_conversion(expr, value) } else { self.convert(value, from, to) }
    }

    pub(super) fn scalar(&mut self, expr: ExprId) -> Value {
        self.value(expr).one()
    }

    fn folded(&mut self, value: &constant::Value, expr: ExprId, ty: Type) -> Option<RValue> {
        match value {
            _ if !value.is_numeric() => None,
            _ if self.types.is_void(ty) => Some(RValue::Void),
            _ if self.is_exempt_call(expr) => None,
            constant::Value::Parts(parts) if self.types.is_complex(ty) => {
                let part = self.value_type(self.types.element_of(ty)?);
                Some(RValue::Complex(self.constant(&parts[0], part), self.constant(&parts[1], part)))
            }
            _ => Some(RValue::One(self.constant(value, self.machine_type(ty)?))),
        }
    }

    /// Whether it calls a library function by its own name, from a function that has the attribute `no_builtin`.
    fn is_exempt_call(&self, expr: ExprId) -> bool {
        let attrs = self.attrs;
        let ExprKind::Call(callee, _) = self.ast[attrs.unwrapped(expr)].kind else { return false };
        let is_plain = |callee: DeclId| !attrs.names.bytes(attrs.decls[callee].name).starts_with(b"__builtin_");
        self.frame.decl.is_some_and(|caller| attrs.decls[caller].has(Flags::NO_BUILTIN))
            && attrs.decl_of(callee).is_some_and(is_plain)
    }

    pub(super) fn constant(&mut self, value: &constant::Value, ty: Ty) -> Value {
        match value {
            constant::Value::Int(address) if ty == Ty::POINTER => {
                let address = self.b.int(self.address_type(), *address);
                self.b.convert(address, ty, false)
            }
            constant::Value::Int(value) => self.b.int(ty, *value),
            constant::Value::Float(value) => self.b.constant(Constant::Bits(ty, value.bits as i128)),
            constant::Value::Parts(lanes) => {
                let lanes = lanes.iter().map(|lane| self.constant(lane, ty.element())).collect();
                self.b.constant(Constant::Vector(ty, lanes))
            }
            _ => unreachable!("only numbers are folded"),
        }
    }

    /// The value of an expression as its own type. An array or a function gives its address.
    pub(super) fn unconverted(&mut self, expr: ExprId) -> RValue {
        let expr = self.attrs.unwrapped(expr);
        self.enter_float_mode(expr);
        with_stack(|| self.evaluate(expr))
    }

    fn evaluate(&mut self, expr: ExprId) -> RValue {
        let (attrs, node) = (self.attrs, self.ast[expr]);
        let ty = attrs.type_of(expr);
        if self.types.is_array(ty) || self.types.is_function(ty) {
            return RValue::One(self.place(expr).address.pointer);
        }
        if let Some(constant) = attrs.const_value_of(expr)
            && attrs.is_foldable(expr)
            && let Some(value) = self.folded(&constant, expr, ty)
        {
            if self.checks(Checks::LOWERED) {
                self.check_constant(expr);
            }
            return value;
        }
        match (node.kind, attrs.meaning_of(expr)) {
            _ if attrs.is_lvalue(expr) || matches!(node.kind, ExprKind::Member { .. } | ExprKind::Index(..)) => {
                let place = self.place(expr);
                self.b.loc = node.span.first;
                if self.notes(Noting::VARIABLES | Noting::MEMORY) {
                    self.note_read(expr);
                }
                self.load(place)
            }
            (ExprKind::Call(..), _) => self.noted_call(expr, None),
            (ExprKind::Unary(UnaryOp::Address, operand), _) => {
                if self.notes(Noting::VARIABLES) {
                    self.note_address(operand);
                }
                self.frame.addressed = Some(attrs.unwrapped(operand));
                RValue::One(self.place(operand).address.pointer)
            }
            (ExprKind::Unary(UnaryOp::Not, _) | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..), _)
                if !self.types.is_vector(ty) =>
            {
                let truth = self.truth(expr);
                RValue::One(self.b.convert(truth, self.value_type(ty), false))
            }
            (ExprKind::Unary(UnaryOp::Minus, operand), _)
                if self.checks(Checks::OVERFLOW) && self.types.is_integer(ty) =>
            {
                self.checked_negation(expr, operand)
            }
            (ExprKind::Unary(op, operand), _) => self.unary(op, operand, ty),
            (ExprKind::Binary(BinaryOp::Comma, left, right, _), _) => {
                if self.notes(Noting::VARIABLES | Noting::MEMORY) {
                    self.note_discarded(left);
                }
                self.discard(left);
                self.value(right)
            }
            (ExprKind::Binary(op, left, right, at), _) => self.binary(op, left, right, at, ty),
            // The value must outlast later changes to either object.
            (ExprKind::Assign(None, target, value, at), _) => match self.assign(expr, target, value, at) {
                value @ RValue::Memory(_) => RValue::Memory(self.copied(value, ty)),
                value => value,
            },
            (ExprKind::Assign(Some(op), target, value, at), Meaning::Operand(result))
                if let Some(wide) = self.evaluation_type(result) =>
            {
                let operand = (RValue::One(self.widened(value, wide)), wide);
                let place = self.place(target);
                self.b.loc = at;
                self.update((expr, target), place, op, operand, (wide, wide)).1
            }
            (ExprKind::Assign(Some(op), target, value, at), Meaning::Operand(result)) => {
                let (operand, place) = ((self.value(value), attrs.converted_type_of(value)), self.place(target));
                self.b.loc = at;
                self.update((expr, target), place, op, operand, (attrs.converted_type_of(target), result)).1
            }
            (ExprKind::Prefix(step, operand), Meaning::Operand(computed)) => self.step(expr, step, operand, computed).1,
            (ExprKind::Postfix(step, operand), Meaning::Operand(computed)) => {
                self.step(expr, step, operand, computed).0
            }
            (ExprKind::Conditional(test, then, otherwise), _) => self.conditional(test, then.expand(), otherwise, ty),
            (ExprKind::Cast(_, operand), Meaning::Field(field)) => {
                let (value, union) = (self.value(operand), self.temporary(ty));
                self.store(Place::plain(union, self.types.fields[field].ty.unqualified()), value);
                RValue::Memory(union)
            }
            (ExprKind::Cast(name, operand), _) => {
                self.evaluate_sizes(attrs.sizes_in_type_name(name));
                if self.notes(Noting::VARIABLES | Noting::MEMORY) && self.types.is_void(ty) {
                    self.note_discarded(operand);
                }
                self.value(operand)
            }
            (ExprKind::Statements(block), meaning) => {
                let result = if let Meaning::Selected(result) = meaning { Some(result) } else { None };
                let value = self.statement_expression(block, result);
                self.enter_float_mode(expr);
                value
            }
            (ExprKind::LabelAddress(_), Meaning::Label(label)) => {
                let block = self.label_block(label);
                RValue::One(self.b.constant(Constant::Block(block)))
            }
            (ExprKind::MeasureExpr(measure, operand), Meaning::Operand(measured)) => {
                self.place(operand);
                RValue::One(self.measure(measure, measured))
            }
            (ExprKind::MeasureType(measure, name), Meaning::Operand(measured)) => {
                self.evaluate_sizes(attrs.sizes_in_type_name(name));
                RValue::One(self.measure(measure, measured))
            }
            (ExprKind::Offsetof(_, path), Meaning::Operand(whole)) => {
                RValue::One(self.variable_offset(whole, &self.ast[path]))
            }
            _ => unreachable!("every other expression is constant or faulty"),
        }
    }

    pub(super) fn discard(&mut self, expr: ExprId) {
        match self.ast[self.attrs.unwrapped(expr)].kind {
            ExprKind::Assign(None, target, value, at) => self.assign(expr, target, value, at),
            _ => self.unconverted(expr),
        };
    }

    fn assign(&mut self, expr: ExprId, target: ExprId, value: ExprId, at: Loc) -> RValue {
        let (value, place) = (self.value(value), self.place(target));
        self.b.loc = at;
        if self.notes(Noting::MEMORY) {
            self.note_write(target);
        }
        let stored = self.store(place, value);
        if self.notes(Noting::ASSIGNMENTS | Noting::MEMORY) {
            self.note_assigned(target, expr);
        }
        stored
    }

    fn noted_call(&mut self, call: ExprId, destination: Option<Address>) -> RValue {
        if self.notes(Noting::VARIABLES) {
            self.note_arguments(call);
        }
        let result = self.call(call, destination);
        self.note_if(Noting::MEMORY, NoteKind::Called, self.ast[call].span);
        result
    }

    /// Evaluates an expression into memory that nothing else can refer to yet.
    pub(super) fn value_into(&mut self, expr: ExprId, place: Place) {
        let inner = self.attrs.unwrapped(expr);
        let is_direct = self.types.is_aggregate(place.ty)
            && matches!(self.ast[inner].kind, ExprKind::Call(..))
            && place.address.align >= self.types.natural_align_of(place.ty);
        let value = if is_direct { self.noted_call(inner, Some(place.address)) } else { self.value(expr) };
        if !matches!(value, RValue::Memory(address) if is_direct && address.pointer == place.address.pointer) {
            self.store(place, value);
        }
    }

    pub(super) fn convert(&mut self, value: RValue, from: Type, to: Type) -> RValue {
        let types = self.types;
        match (value, types.kind(types.underlying(to))) {
            _ if from.unqualified() == to.unqualified() => value,
            (_, TypeKind::Void) => RValue::Void,
            (RValue::Void | RValue::Memory(_), _) | (_, TypeKind::Array(..) | TypeKind::Function(_)) => value,
            (_, TypeKind::Bool) => RValue::One(self.truth_of_value(value)),
            (RValue::Complex(real, imaginary), _) => {
                let (from, part) = (types.element_of(from).unwrap_or(from), types.element_of(to));
                let mut convert = |value| self.convert(RValue::One(value), from, part.unwrap_or(to)).one();
                if part.is_some() {
                    RValue::Complex(convert(real), convert(imaginary))
                } else {
                    RValue::One(convert(real))
                }
            }
            (RValue::One(_), TypeKind::Complex(part)) => {
                RValue::Complex(self.convert(value, from, part).one(), self.b.zero(self.value_type(part)))
            }
            (RValue::One(_), TypeKind::Vector { element, lanes, swizzles: true }) if !types.is_vector(from) => {
                let lane = self.convert(value, from, element).one();
                RValue::One(self.b.splat(lane, lanes as u16))
            }
            (RValue::One(one), _) if types.is_vector(from) || types.is_vector(to) => match self.value_type(to) {
                ty if ty.bits() == self.b.type_of(one).bits() => RValue::One(self.b.reinterpret(one, ty)),
                _ => self.through_memory(value, from, to),
            },
            (RValue::One(one), _) => RValue::One(self.convert_scalar(one, from, to)),
        }
    }

    pub(super) fn convert_scalar(&mut self, value: Value, from: Type, to: Type) -> Value {
        let (source, ty) = (self.b.type_of(value), self.value_type(to));
        let signed = if source.is_int() { self.types.is_signed(from) } else { self.types.is_signed(to) };
        if source.is_int() && ty == Ty::POINTER {
            let address = self.b.convert(value, self.address_type(), signed);
            return self.b.convert(address, ty, false);
        }
        if source == ty || !(source.is_float() || ty.is_float()) {
            return self.b.convert(value, ty, signed);
        }
        self.float_conversion(value, from, to, signed)
    }

    /// The same bytes as another type of the same size.
    pub(super) fn through_memory(&mut self, value: RValue, from: Type, to: Type) -> RValue {
        let address = self.copied(value, from);
        self.load(Place::plain(address, to.unqualified()))
    }

    pub(super) fn truth_of_value(&mut self, value: RValue) -> Value {
        match value {
            RValue::Complex(real, imaginary) => {
                let (real, imaginary) = (self.b.is_nonzero(real), self.b.is_nonzero(imaginary));
                self.b.binary(Binary::Or, real, imaginary)
            }
            _ => self.b.is_nonzero(value.one()),
        }
    }

    fn folded_truth(&self, expr: ExprId) -> Option<bool> {
        self.attrs.truth_of(expr).filter(|_| self.attrs.is_foldable(expr))
    }

    /// Whether a scalar expression is nonzero, as one bit.
    pub(super) fn truth(&mut self, expr: ExprId) -> Value {
        let expr = self.attrs.unwrapped(expr);
        if let Some(truth) = self.folded_truth(expr) {
            return self.b.int(Ty::BOOL, truth.into());
        }
        self.enter_float_mode(expr);
        match self.ast[expr].kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let truth = with_stack(|| self.truth(operand));
                self.b.not(truth)
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right, _) => {
                let (result, decided) =
                    (self.b.slot(Some(Ty::BOOL), 1, 1), self.b.int(Ty::BOOL, (op == BinaryOp::Or).into()));
                let (second, done) = (self.b.new_block(), self.b.new_block());
                self.b.store(result, decided, Access::default());
                if op == BinaryOp::And {
                    self.branch(left, second, done)
                } else {
                    self.branch(left, done, second)
                }
                self.b.start(second);
                self.count(Site::Operand(right));
                let truth = with_stack(|| self.counted_truth(right));
                self.b.store(result, truth, Access::default());
                self.b.start(done);
                self.b.load(Ty::BOOL, result, Access::default())
            }
            ExprKind::Binary(op, left, right, at) if op.is_comparison() => self.comparison(op, left, right, at),
            _ => {
                let value = self.unconverted(expr);
                self.truth_of_value(value)
            }
        }
    }

    /// Goes to one of two blocks, by whether a scalar expression is nonzero.
    pub(super) fn branch(&mut self, expr: ExprId, then: BlockId, otherwise: BlockId) {
        self.decide(expr, Condition { whole: expr, is_negated: false }, then, otherwise);
    }

    /// Like `branch`, where clang's flow graph computes the whole value before it branches.
    pub(super) fn branch_on_value(&mut self, expr: ExprId, then: BlockId, otherwise: BlockId) {
        self.decide_on_value(expr, Condition { whole: expr, is_negated: false }, then, otherwise);
    }

    fn decide_on_value(&mut self, expr: ExprId, condition: Condition, then: BlockId, otherwise: BlockId) {
        let first = self.b.function.insts.len() as u32;
        self.decide(expr, condition, then, otherwise);
        if self.notes(Noting::VARIABLES)
            && let ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..) = self.ast[self.attrs.unwrapped(expr)].kind
        {
            let (then, otherwise) = if condition.is_negated { (otherwise, then) } else { (then, otherwise) };
            self.b.note(NoteKind::Computed { first, then, otherwise }, self.ast[condition.whole].span);
        }
    }

    fn decide(&mut self, written: ExprId, condition: Condition, then: BlockId, otherwise: BlockId) {
        let expr = self.attrs.unwrapped(written);
        with_stack(|| match self.ast[expr].kind {
            ExprKind::Unary(UnaryOp::Not, operand) => self.decide_on_value(
                operand,
                Condition { is_negated: !condition.is_negated, ..condition },
                otherwise,
                then,
            ),
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right, _) => {
                let second = self.b.new_block();
                if op == BinaryOp::And {
                    self.branch(left, second, otherwise)
                } else {
                    self.branch(left, then, second)
                }
                self.b.start(second);
                self.note_if(Noting::STATEMENTS, NoteKind::Statement { is_harmless: false }, self.ast[right].span);
                self.count(Site::Operand(right));
                if self.has_counter(Site::Holds(right)) {
                    let truth = self.counted_truth(right);
                    return self.b.branch(truth, then, otherwise);
                }
                self.decide(right, condition, then, otherwise);
            }
            _ => {
                let truth = self.truth(expr);
                if self.notes(Noting::all()) {
                    self.note_branch(written, condition, truth, [then, otherwise]);
                }
                self.b.branch(truth, then, otherwise);
            }
        })
    }

    fn conditional(&mut self, test: ExprId, then: Option<ExprId>, otherwise: ExprId, ty: Type) -> RValue {
        let is_integer =
            |&arm: &ExprId| self.attrs.int_value_of(arm).is_some() && self.attrs.is_foldable_as_converted(arm);
        // Both arms are evaluated for a selection, and so would be checked.
        let may_select = self.machine_type(ty).is_some() && !self.checks(Checks::LOWERED);
        match (self.folded_truth(test), then) {
            (Some(truth), _) => {
                let value = self.value(if truth { then.unwrap_or(test) } else { otherwise });
                if self.notes(Noting::STATEMENTS) {
                    self.note_folded_choice(test);
                }
                return value;
            }
            (None, Some(then)) if may_select && [then, otherwise].iter().all(is_integer) => {
                let test = self.truth(test);
                self.count_if(Site::Chosen(otherwise), test);
                let (then, otherwise) = (self.scalar(then), self.scalar(otherwise));
                return RValue::One(self.b.select(test, then, otherwise));
            }
            _ => {}
        }
        let result = Place::plain(
            if self.types.is_void(ty) { Address { pointer: Value::Null, align: 1 } } else { self.temporary(ty) },
            ty,
        );
        let [first, second, done] = [(); 3].map(|()| self.b.new_block());
        let value = match then {
            Some(then) => {
                self.branch(test, first, second);
                self.b.start(first);
                self.count(Site::Chosen(otherwise));
                self.value(then)
            }
            None => {
                let value = self.unconverted(test);
                let truth = self.truth_of_value(value);
                self.b.branch(truth, first, second);
                self.b.start(first);
                self.count(Site::Chosen(otherwise));
                self.convert(value, self.attrs.type_of(test), ty)
            }
        };
        self.store(result, value);
        self.b.jump(done);
        self.b.start(second);
        let value = self.value(otherwise);
        self.store(result, value);
        self.b.start(done);
        self.load(result)
    }

    fn step(&mut self, expr: ExprId, step: Step, operand: ExprId, computed: Type) -> (RValue, RValue) {
        let place = self.place(operand);
        self.b.loc = self.ast[operand].span.first;
        let unit = if self.types.is_pointer(computed) {
            self.types.difference_type()
        } else {
            self.types.element_of(computed).unwrap_or(computed)
        };
        let one =
            self.attrs.convert(constant::Value::Int(1), Type::INT, unit).expect("every arithmetic type holds one");
        let one = RValue::One(self.constant(&one, self.value_type(unit)));
        self.update(
            (expr, operand),
            place,
            if step == Step::Increment { BinaryOp::Add } else { BinaryOp::Subtract },
            (one, unit),
            (computed, computed),
        )
    }

    /// `place op= operand`, with the place's value taken as `left` and the operation giving `result`. Gives the old
    /// value and the new.
    fn update(
        &mut self,
        (expr, target): (ExprId, ExprId),
        place: Place,
        op: BinaryOp,
        operand: (RValue, Type),
        (left, result): (Type, Type),
    ) -> (RValue, RValue) {
        let combine = |this: &mut Self, old: RValue| {
            let old = this.convert(old, place.ty, left);
            let new = this.operate(op, (old, left), operand, result);
            this.converted_for(place, new, result)
        };
        if place.ty.is(Qualifiers::ATOMIC) {
            return self.update_atomic_object(place, op, operand, combine);
        }
        if self.notes(Noting::VARIABLES | Noting::MEMORY) {
            self.note_read(self.attrs.unwrapped(target));
        }
        let old = self.load(place);
        let new = combine(self, old);
        self.note_if(Noting::VARIABLES, NoteKind::Updated, self.ast[expr].span);
        let new = self.store(place, new);
        if self.notes(Noting::ASSIGNMENTS) {
            self.note_assigned(target, expr);
        }
        (old, new)
    }

    fn measure(&mut self, measure: Measure, ty: Type) -> Value {
        match (measure, self.types.kind(ty)) {
            (Measure::Count, TypeKind::Array(_, length)) => self.length_value(length),
            _ => self.size_of(ty),
        }
    }

    pub(super) fn length_value(&mut self, length: Length) -> Value {
        match length {
            Length::Known(count) => self.size_value(count),
            Length::Variable(size) if let Some(slot) = self.frame.lengths.get(&size) => {
                self.b.load(self.address_type(), slot.pointer, slot.access())
            }
            // The length comes from a prototype, where it is never evaluated.
            _ => self.size_value(0),
        }
    }

    /// The size of a type, which may have variable length.
    pub(super) fn size_of(&mut self, ty: Type) -> Value {
        match self.types.kind(ty) {
            TypeKind::Array(element, length) if self.types.has_variable_size(ty) => {
                let (count, size) = (self.length_value(length), self.size_of(element));
                self.b.binary(Binary::Multiply, count, size)
            }
            _ => self.size_value(self.types.size_of(ty)),
        }
    }

    /// An `offsetof` with a subscript that is not constant.
    fn variable_offset(&mut self, mut ty: Type, path: &[Designator]) -> Value {
        let mut offset = self.size_value(0);
        for designator in path {
            let distance = match (*designator, self.types.kind(ty)) {
                (Designator::Member(member), TypeKind::Record(record)) => {
                    let field = self.types.members[&(record, member.name)];
                    ty = self.types.fields[field].ty;
                    self.size_value(
                        self.types
                            .path_to(record, field)
                            .iter()
                            .map(|&step| self.types.placement_of(step).offset)
                            .sum(),
                    )
                }
                (Designator::Index(index), TypeKind::Array(element, _)) => {
                    ty = element;
                    let index = self.scalar(index);
                    self.b.binary_with(Binary::Multiply, index, self.types.size_of(element).into())
                }
                _ => unreachable!("the attribute pass followed this path"),
            };
            offset = self.b.binary(Binary::Add, offset, distance);
        }
        offset
    }
}
