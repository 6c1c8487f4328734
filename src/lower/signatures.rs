//! Asks the target how a call's values travel, and turns the answer into an IR signature.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::attrs::decls::Decl;
use crate::attrs::types::{Length, RecordId, Signature as FunctionType, Type, TypeKind};
use crate::ir::{ArrayParameter, Role, Signature, SignatureId, Ty};
use crate::source::with_stack;
use crate::target::abi::{Call, FieldShape, Passing, Shape, ShapeKind};

pub struct Convention {
    pub signature: SignatureId,
    pub result: Passing,
    pub arguments: Vec<Passing>,
    /// The arguments that an unused machine parameter comes before.
    pub padded: Vec<usize>,
}

#[derive(Default)]
pub struct Conventions {
    by_type: FxHashMap<Type, Rc<Convention>>,
    signatures: FxHashMap<Signature, SignatureId>,
    records: FxHashMap<RecordId, ShapeKind>,
}

fn machine_count(passing: &Passing) -> usize {
    match passing {
        Passing::Ignore => 0,
        Passing::Pieces(pieces) | Passing::Array { pieces, .. } => pieces.len(),
        _ => 1,
    }
}

impl Convention {
    /// The position among the machine parameters of an argument that is passed as itself.
    pub fn direct_parameter(&self, index: usize) -> Option<usize> {
        let before = || {
            usize::from(self.result == Passing::ByReference)
                + self.arguments[..index].iter().map(machine_count).sum::<usize>()
                + self.padded.iter().filter(|&&padded| padded <= index).count()
        };
        matches!(self.arguments.get(index)?, Passing::Direct(_)).then(before)
    }
}

impl Lowerer<'_> {
    pub(super) fn shape_of(&mut self, ty: Type) -> Shape {
        let (types, ty) = (self.types, ty.unqualified());
        let kind = match types.kind(ty) {
            TypeKind::Complex(part) => ShapeKind::Complex(Rc::new(self.shape_of(part))),
            TypeKind::Array(element, length) => ShapeKind::Array(
                Rc::new(with_stack(|| self.shape_of(element))),
                if let Length::Known(count) = length { count } else { 0 },
            ),
            TypeKind::Record(record) => self.record_shape(record),
            _ => self
                .machine_type(ty)
                .map_or(ShapeKind::Void, |machine| ShapeKind::Value { ty: machine, signed: types.is_signed(ty) }),
        };
        let align = types.natural_align_of(ty);
        Shape {
            size: if matches!(kind, ShapeKind::Void) { 0 } else { types.size_of(ty) },
            align,
            unadjusted_align: types.record_of(ty).map_or(align, |record| types.layout_of(record).members_align),
            kind,
        }
    }

    fn record_shape(&mut self, id: RecordId) -> ShapeKind {
        if let Some(kind) = self.conventions.records.get(&id) {
            return kind.clone();
        }
        let (types, record) = (self.types, &self.types.records[id]);
        let fields = record.fields.iter().map(|&id| {
            let field = &types.fields[id];
            let shape = with_stack(|| self.shape_of(field.ty));
            FieldShape {
                bit_offset: types.placement_of(id).bit_offset,
                bit_width: field.width.map(u64::from),
                named: field.name.is_some(),
                shape,
            }
        });
        let kind = ShapeKind::record(fields.collect(), record.is_union, record.has_flexible_member);
        self.conventions.records.insert(id, kind.clone());
        kind
    }

    pub(super) fn intern_signature(&mut self, signature: Signature) -> SignatureId {
        *self
            .conventions
            .signatures
            .entry(signature)
            .or_insert_with_key(|signature| self.module.signatures.push(signature.clone()))
    }

    /// How a function is defined or declared.
    pub(super) fn convention_of_function(&mut self, decl: &Decl) -> Rc<Convention> {
        match self.types.signature_of(decl.ty) {
            Some(function) if function.prototyped || decl.body.is_some() => self.convention_of_type(decl.ty),
            function => self.convention(function.unwrap_or(&FunctionType::unprototyped(Type::VOID)), &[], Some(0)),
        }
    }

    /// How a call passes exactly the parameters that its function type lists.
    pub(super) fn convention_of_type(&mut self, ty: Type) -> Rc<Convention> {
        if let Some(convention) = self.conventions.by_type.get(&ty) {
            return convention.clone();
        }
        let function = self.types.signature_of(ty).expect("it is a function type");
        let convention =
            self.convention(function, &function.parameters, function.variadic.then_some(function.parameters.len()));
        self.conventions.by_type.insert(ty, convention.clone());
        convention
    }

    /// For a variadic call, `named` counts the arguments before the `...`.
    pub(super) fn convention(
        &mut self,
        function: &FunctionType,
        arguments: &[Type],
        named: Option<usize>,
    ) -> Rc<Convention> {
        let shapes = arguments.iter().map(|&ty| self.shape_of(self.passed_type(ty))).collect();
        let call = Call {
            result: self.shape_of(function.result),
            arguments: shapes,
            named: named.unwrap_or(arguments.len()),
            is_variadic: function.variadic,
            calling: if function.variadic { function.calling.for_variadic() } else { function.calling },
        };
        let placed = (self.attrs.target.classify)(self.attrs.target, &call);
        let expand = |passing: &Passing, shape: &Shape, into: &mut Vec<(Ty, Role)>| match (passing, &shape.kind) {
            (Passing::Direct(extension), ShapeKind::Value { ty, .. }) => into.push((*ty, Role::Value(*extension))),
            (Passing::Pieces(pieces) | Passing::Array { pieces, .. }, _) => {
                into.extend(pieces.iter().map(|piece| (piece.ty, Role::Piece)))
            }
            (Passing::OnStack { align }, _) => {
                into.push((Ty::POINTER, Role::OnStack { size: shape.size, align: *align }))
            }
            (Passing::ByReference, _) => into.push((Ty::POINTER, Role::Piece)),
            (Passing::Ignore | Passing::Direct(_), _) => {}
        };
        let mut signature = Signature { calling: call.calling, ..Signature::default() };
        match placed.result {
            Passing::ByReference => signature
                .parameters
                .push((Ty::POINTER, Role::Result { size: call.result.size, align: call.result.align })),
            _ => expand(&placed.result, &call.result, &mut signature.results),
        }
        signature.in_registers.extend(placed.registers.result_address.then_some(0));
        signature.fixed = named.map(|_| signature.parameters.len());
        for (index, (passing, shape)) in placed.arguments.iter().zip(&call.arguments).enumerate() {
            if placed.registers.wasted_by.contains(&index) {
                signature.in_registers.push(signature.parameters.len());
                signature.parameters.push((Ty::I32, Role::Piece));
            }
            let first = signature.parameters.len();
            expand(passing, shape, &mut signature.parameters);
            if let Passing::Array { pieces, stack_align } = passing {
                signature.arrays.push(ArrayParameter { first, length: pieces.len(), stack_align: *stack_align });
            }
            if placed.registers.arguments.contains(&index) {
                signature.in_registers.extend(first..signature.parameters.len());
            }
            if named == Some(index + 1) {
                signature.fixed = Some(signature.parameters.len());
            }
        }
        Rc::new(Convention {
            signature: self.intern_signature(signature),
            result: placed.result,
            arguments: placed.arguments,
            padded: placed.registers.wasted_by,
        })
    }

    /// A transparent union is passed as its first member.
    pub(super) fn passed_type(&self, ty: Type) -> Type {
        let transparent = self.types.record_of(ty).filter(|&record| self.types.is_transparent(record));
        let first = transparent
            .and_then(|record| self.types.records[record].fields.first())
            .map(|&field| self.types.fields[field].ty);
        first.filter(|&first| self.types.size_of(first) == self.types.size_of(ty)).unwrap_or(ty).unqualified()
    }
}
