//! Calls, and the passing of values in both directions as the convention says.

use smallvec::SmallVec;

use super::places::Place;
use super::signatures::Convention;
use super::{Address, Checks, Lowerer, RValue};
use crate::attrs::Meaning;
use crate::attrs::decls::{DeclId, DeclKind, Facts};
use crate::attrs::properties::Properties;
use crate::attrs::types::{Signature, Type};
use crate::ir::{Call, Op, Traits, Ty, Value};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};
use crate::target::abi::{Passing, Piece};

impl Lowerer<'_> {
    /// `destination` is where an aggregate result may be put.
    pub(super) fn call(&mut self, call: ExprId, destination: Option<Address>) -> RValue {
        let (attrs, node) = (self.attrs, self.ast[call]);
        let ExprKind::Call(callee, arguments) = node.kind else { unreachable!("it is a call") };
        let arguments = &self.ast[arguments];
        self.b.loc = node.span.first;
        match attrs.meaning_of(call) {
            Meaning::Builtin(builtin) => return self.builtin(builtin, arguments, attrs.type_of(call)),
            Meaning::VectorBuiltin(index) => {
                let values: Vec<_> = arguments.iter().map(|&argument| self.scalar(argument)).collect();
                self.b.loc = node.span.first;
                return super::vector_builtins::lower(&mut self.b, &attrs.vector_builtins[index as usize], &values)
                    .map_or(RValue::Void, RValue::One);
            }
            _ => {}
        }
        let decl = attrs.decl_of(callee).filter(|&decl| attrs.decls[decl].kind == DeclKind::Function);
        let checked = decl.map_or(0, |decl| self.checked_parameters(decl));
        if let Some(value) = decl
            .filter(|&decl| attrs.decls[decl].facts.contains(Facts::LIBRARY) && checked == 0)
            .and_then(|decl| self.library_call(decl, arguments))
        {
            return value;
        }
        let target = match decl {
            Some(decl) => Value::Global(self.callee_with(decl, arguments)),
            None => self.scalar(callee),
        };
        let ty = self.types.pointee_of(attrs.converted_type_of(callee)).expect("the callee points to a function");
        let function = self.types.signature_of(ty).expect("the callee points to a function");
        let parameter = |index| function.parameters.get(index).copied().filter(|_| function.prototyped);
        let values: SmallVec<[_; 6]> =
            arguments.iter().enumerate().map(|(index, &argument)| self.argument(argument, parameter(index))).collect();
        if let Some(decl) = decl.filter(|_| checked != 0) {
            self.check_arguments(decl, arguments, &values[..values.len().min(function.parameters.len())]);
        }
        let convention = if function.prototyped && arguments.len() == function.parameters.len() {
            self.convention_of_type(ty)
        } else {
            // Without a prototype the callee may be variadic, unless its definition is in sight.
            let is_defined = decl.is_some_and(|decl| attrs.decls[decl].body.is_some());
            let named = if function.prototyped {
                Some(function.parameters.len())
            } else {
                (!is_defined && attrs.target.unprototyped_calls_are_variadic()).then_some(arguments.len())
            };
            self.convention(function, &values.iter().map(|(_, ty)| *ty).collect::<Vec<_>>(), named)
        };
        self.b.loc = node.span.first;
        let never_returns = function.noreturn || self.traits_of(target).contains(Traits::NORETURN);
        if self.checks(Checks::FUNCTION | Checks::ADDRESS) {
            self.check_callee(target, ty, never_returns);
        }
        let must_be_tail = attrs.tail_calls.contains(&call);
        let first = self.b.function.insts.len();
        let result = self.calling(decl, |this| {
            this.emit_call(target, &convention, &values, (function.result, destination), must_be_tail)
        });
        if decl.is_none() && self.types.is_pointer(function.result) {
            self.mark_allocation(first, callee, &convention);
        }
        if function.is_untracked {
            self.mark_calls(first, Traits::UNTRACKED);
        }
        if never_returns {
            self.check_unreachable();
            self.b.effect(Op::Unreachable);
        }
        result
    }

    /// A value for a member of a transparent union is put in such a union, since that travels as its first member.
    fn argument(&mut self, argument: ExprId, parameter: Option<Type>) -> (RValue, Type) {
        let value = self.value(argument);
        let ty = self.attrs.converted_type_of(argument);
        let is_union_of_it =
            |&union: &Type| self.types.transparent_members(union).next().is_some() && !self.types.compatible(union, ty);
        let Some(union) = parameter.filter(is_union_of_it) else { return (value, ty) };
        let address = self.temporary(union);
        self.store(Place::plain(address, ty), value);
        (RValue::Memory(address), union)
    }

    /// Adds to the calls from instruction `first` on. What an inner statement says of inlining prevails.
    pub(super) fn mark_calls(&mut self, first: usize, traits: Traits) {
        let inlining = Traits::NOINLINE | Traits::ALWAYS_INLINE;
        for inst in &mut self.b.function.insts[first..] {
            if let Op::Call(call) = &mut inst.op {
                call.traits |= if call.traits.intersects(inlining) { traits - inlining } else { traits };
            }
        }
    }

    /// Gives the call from instruction `first` on the `alloc_size` of the variable, member or typedef that it goes
    /// through.
    fn mark_allocation(&mut self, first: usize, mut callee: ExprId, convention: &Convention) {
        let attrs = self.attrs;
        if let ExprKind::Unary(UnaryOp::Dereference, pointer) = self.ast[attrs.unwrapped(callee)].kind {
            callee = pointer;
        }
        let callee = attrs.unwrapped(callee);
        let properties = match (self.ast[callee].kind, attrs.meaning_of(callee)) {
            (_, Meaning::Decl(decl)) => Some(&attrs.decls[decl].properties),
            (ExprKind::Member { .. }, Meaning::Field(field)) => Some(&self.types.fields[field].properties),
            // It has the typedef of just one of its arms.
            (ExprKind::Conditional(..), _) => return,
            _ => None,
        };
        let own = properties.and_then(|properties| properties.get(|details| &details.alloc_size)).copied();
        let positions = own.or_else(|| self.alloc_size_of_type(attrs.type_of(callee)));
        let Some(allocates) = positions.and_then(|it| self.machine_positions(it, convention)) else { return };
        let mut insts = self.b.function.insts[first..].iter_mut();
        if let Some(Op::Call(call)) = insts.find(|inst| matches!(inst.op, Op::Call(_))).map(|inst| &mut inst.op) {
            call.allocates = Some(allocates);
        }
    }

    fn alloc_size_of_type(&self, callee: Type) -> Option<(u32, Option<u32>)> {
        let of = |ty| self.types.sugar(ty).alloc_size;
        let (size, count) = of(callee).or_else(|| of(self.types.pointee_of(callee)?))?;
        Some((size.into(), count.map(u32::from)))
    }

    /// The machine parameters that `alloc_size` names, if they are fixed integers.
    pub(super) fn size_parameters(
        &self,
        properties: &Properties,
        convention: &Convention,
    ) -> Option<(u32, Option<u32>)> {
        self.machine_positions(*properties.get(|details| &details.alloc_size)?, convention)
    }

    fn machine_positions(
        &self,
        (size, count): (u32, Option<u32>),
        convention: &Convention,
    ) -> Option<(u32, Option<u32>)> {
        let signature = &self.module.signatures[convention.signature];
        let position = |index: u32| {
            let at = convention.direct_parameter(index as usize)?;
            let is_fixed = signature.fixed.is_none_or(|fixed| at < fixed);
            (is_fixed && signature.parameters[at].0.is_int()).then_some(at as u32)
        };
        let count = match count {
            Some(count) => Some(position(count)?),
            None => None,
        };
        Some((position(size)?, count))
    }

    fn traits_of(&self, callee: Value) -> Traits {
        let Value::Global(global) = callee else { return Traits::empty() };
        self.module.globals[global].routine().map_or(Traits::empty(), |routine| routine.traits)
    }

    /// Calls a function that the program did not name.
    pub(super) fn call_runtime(
        &mut self,
        name: &str,
        function: &Signature,
        values: &[RValue],
        traits: Traits,
    ) -> RValue {
        let convention = self.convention(function, &function.parameters, None);
        let target = self.runtime_function(name, convention.signature, traits);
        let values: Vec<_> = values.iter().copied().zip(function.parameters.iter().copied()).collect();
        self.emit_call(target, &convention, &values, (function.result, None), false)
    }

    pub(super) fn call_cleanup(&mut self, function: DeclId, variable: Value) {
        let (target, decl) = (Value::Global(self.callee_for(function)), &self.attrs.decls[function]);
        let result = self.types.signature_of(decl.ty).map_or(Type::VOID, |signature| signature.result);
        let convention = self.convention_of_type(decl.ty);
        self.emit_call(target, &convention, &[(RValue::One(variable), Type::VOID_POINTER)], (result, None), false);
    }

    fn emit_call(
        &mut self,
        callee: Value,
        convention: &Convention,
        values: &[(RValue, Type)],
        (result, destination): (Type, Option<Address>),
        must_be_tail: bool,
    ) -> RValue {
        let mut arguments = Vec::with_capacity(values.len() + 1);
        let destination = if must_be_tail { self.frame.result_address } else { destination };
        let destination =
            (convention.result == Passing::ByReference).then(|| destination.unwrap_or_else(|| self.temporary(result)));
        arguments.extend(destination.map(|address| address.pointer));
        for (index, (passing, &(value, ty))) in convention.arguments.iter().zip(values).enumerate() {
            if convention.padded.contains(&index) {
                arguments.push(self.b.undefined(Ty::I32));
            }
            self.split(passing, value, ty, &mut arguments);
        }
        let may_unwind =
            self.module.unwinds && self.has_cleanup_calls() && !self.traits_of(callee).contains(Traits::NOTHROW);
        let unwinding = may_unwind.then(|| (self.b.new_block(), self.b.new_block()));
        let types = self.module.signatures[convention.signature].results.iter().map(|(ty, _)| *ty);
        let results = self.b.compute_all(
            types,
            Op::Call(Box::new(Call {
                callee,
                signature: convention.signature,
                arguments,
                must_be_tail,
                traits: Traits::empty(),
                allocates: None,
                unwinding,
            })),
        );
        if must_be_tail {
            self.b.effect(Op::Return { values: results[..].into(), is_implicit: false });
        }
        if let Some((normal, landing)) = unwinding {
            self.landing_pad(landing);
            self.b.start(normal);
        }
        let mut incoming = destination.map(|address| address.pointer).into_iter().chain(results);
        self.join(&convention.result, result, &mut incoming)
    }

    /// The size of memory that the pieces of a value can be loaded from or stored to.
    fn extent(&self, pieces: &[Piece], ty: Type) -> u64 {
        pieces
            .iter()
            .map(|piece| piece.offset + u64::from(piece.ty.bits()).div_ceil(8))
            .fold(self.types.size_of(ty), u64::max)
    }

    fn scratch(&mut self, size: u64, align: u64) -> Address {
        Address { pointer: self.b.slot(None, size, align), align }
    }

    /// Appends the machine values that carry a value.
    pub(super) fn split(&mut self, passing: &Passing, value: RValue, ty: Type, out: &mut Vec<Value>) {
        let size = self.types.size_of(ty);
        match passing {
            Passing::Ignore => {}
            Passing::Direct(_) => out.push(match value {
                RValue::Memory(union) => self.load(Place::plain(union, self.passed_type(ty))).one(),
                _ => value.one(),
            }),
            Passing::Pieces(pieces) | Passing::Array { pieces, .. } => {
                let mut address = self.in_memory(value, ty);
                if self.extent(pieces, ty) > size {
                    let exact = std::mem::replace(&mut address, self.scratch(self.extent(pieces, ty), 8));
                    self.copy(address, exact, size, false);
                }
                for piece in pieces {
                    let address = self.displaced(address, piece.offset);
                    out.push(self.b.load(piece.ty, address.pointer, address.access()));
                }
            }
            Passing::OnStack { align }
                if let RValue::Memory(address) = value
                    && address.align >= *align =>
            {
                out.push(address.pointer)
            }
            Passing::OnStack { .. } | Passing::ByReference => {
                let copy = self.scratch(size, self.types.natural_align_of(ty).max(16));
                self.store(Place::plain(copy, ty), value);
                out.push(copy.pointer);
            }
        }
    }

    /// Puts a value together from the next machine values.
    pub(super) fn join(&mut self, passing: &Passing, ty: Type, incoming: &mut dyn Iterator<Item = Value>) -> RValue {
        let ty = ty.unqualified();
        let mut next = || incoming.next().expect("the signature has a machine value for each part");
        let address = match passing {
            Passing::Ignore if self.types.is_void(ty) => return RValue::Void,
            Passing::Ignore => self.temporary(ty),
            Passing::Direct(_) if self.types.is_aggregate(ty) => self.copied(RValue::One(next()), self.passed_type(ty)),
            Passing::Direct(_) => return RValue::One(next()),
            Passing::OnStack { align } => {
                Address { pointer: next(), align: self.types.natural_align_of(ty).min(*align) }
            }
            Passing::ByReference => Address { pointer: next(), align: self.types.natural_align_of(ty) },
            Passing::Pieces(pieces) | Passing::Array { pieces, .. } => {
                let whole = self.scratch(self.extent(pieces, ty), self.types.natural_align_of(ty));
                for piece in pieces {
                    let address = self.displaced(whole, piece.offset);
                    self.b.store(address.pointer, next(), address.access());
                }
                whole
            }
        };
        if self.types.is_aggregate(ty) { RValue::Memory(address) } else { self.load(Place::plain(address, ty)) }
    }
}
