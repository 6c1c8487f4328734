//! The checks of calls and returns.

use super::report::{Field, Report};
use crate::attrs::decls::DeclId;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Signature, Type, TypeKind};
use crate::ir::{Access, Binary, Op, Relation, Traits, Ty, Value};
use crate::lower::{Lowerer, RValue};
use crate::sanitizers::Checks;
use crate::source::Loc;
use crate::syntax::ast::ExprId;
use crate::target::Arch;

/// The first of the two words before a function whose type is checked. It differs from clang's, as the second does, so
/// each compiler takes the other's functions for unchecked ones.
const TYPE_MARK: u32 = 0xc105_ca7e;

/// Derivations past this depth are taken to agree. Through typedefs, a type's size can double at each.
const DEEPEST_COMPARED: u32 = 6;

impl Lowerer<'_> {
    /// The words before a function of type `ty`.
    pub(super) fn type_prefix(&self, ty: Type) -> [u32; 2] {
        let mut text = String::new();
        if let Some(signature) = self.types.signature_of(ty) {
            for &part in [signature.result].iter().chain(&signature.parameters) {
                self.describe_loosely(self.passed_type(part), DEEPEST_COMPARED, &mut text);
            }
            text.extend(signature.variadic.then_some("..."));
        }
        let hash = blake3::hash(text.as_bytes());
        [TYPE_MARK, u32::from_le_bytes(*hash.as_bytes().first_chunk().expect("a hash has 32 bytes"))]
    }

    /// Describes a type, without what may differ between compatible ones (C23 6.2.7).
    fn describe_loosely(&self, ty: Type, depth: u32, text: &mut String) {
        let types = self.types;
        let (sign, inner) = match types.kind(ty) {
            TypeKind::Pointer(pointee) => ('*', pointee),
            TypeKind::Array(element, _) => ('[', element),
            TypeKind::Function(_) => ('(', types.signature_of(ty).map_or(Type::VOID, |it| it.result.unqualified())),
            _ => {
                let plain = types.underlying(ty).unqualified().with(ty.qualifiers());
                return text.extend([&types.spell(plain, self.attrs.names, false), ","]);
            }
        };
        text.push(sign);
        text.extend(ty.qualifiers().iter_names().map(|(name, _)| name));
        if depth > 0 {
            self.describe_loosely(inner, depth - 1, text);
        }
    }

    /// Comes just before a call of `callee`, which is taken to have the type `ty`.
    pub(in crate::lower) fn check_callee(&mut self, callee: Value, ty: Type, never_returns: bool) {
        let is_prototyped = self.types.signature_of(ty).is_some_and(|signature| signature.prototyped);
        if self.checks(Checks::FUNCTION) && is_prototyped && matches!(callee, Value::Temp(_)) {
            self.check_function_type(callee, ty);
        }
        // AddressSanitizer would add this call if it were told that the callee never returns.
        if never_returns && self.checks(Checks::ADDRESS) && self.options.sanitizers.set.has(Checks::UNREACHABLE) {
            let signature = Signature::prototype(Type::VOID, Vec::new(), false);
            self.call_runtime("__asan_handle_no_return", &signature, &[], Traits::empty());
        }
    }

    fn check_function_type(&mut self, callee: Value, ty: Type) {
        let mut address = self.b.convert(callee, self.address_type(), false);
        if self.attrs.target.arch == Arch::Arm {
            // The lowest bit tells that the code is Thumb.
            address = self.b.binary_with(Binary::And, address, !1);
        }
        let base = self.b.convert(address, Ty::POINTER, false);
        let [mark, hash] = self.type_prefix(ty);
        let [marked, done] = [(); 2].map(|()| self.b.new_block());
        let has_mark = self.compare_word_before(base, 2, Relation::EQUAL, mark);
        self.b.branch(has_mark, marked, done);

        self.b.start(marked);
        let differs = self.compare_word_before(base, 1, Relation::NOT_EQUAL, hash);
        let pointer = self.types.find(TypeKind::Pointer(ty)).unwrap_or(ty);
        let report = Report { handler: "function_type_mismatch", fields: &[Field::Type(pointer)], values: &[callee] };
        self.fail_if(Checks::FUNCTION, differs, report);
        self.b.start(done);
    }

    fn compare_word_before(&mut self, base: Value, words: i128, relation: Relation, expected: u32) -> Value {
        let index = self.b.int(self.address_type(), -words);
        let address = self.b.compute(Ty::POINTER, Op::Offset { base, index, scale: 4, in_bounds: false });
        let word = self.b.load(Ty::I32, address, Access::aligned(1));
        self.compare_with(relation, false, word, expected.into())
    }

    /// A bit for each of a callee's parameters that is to be checked for null.
    #[inline]
    pub(in crate::lower) fn checked_parameters(&self, callee: DeclId) -> u64 {
        if !self.checks(Checks::NONNULL_ARGUMENT | Checks::NULLABILITY_ARGUMENT) {
            return 0;
        }
        let signature = self.types.signature_of(self.attrs.decls[callee].ty);
        let parameters = (0..u64::BITS).zip(signature.iter().flat_map(|signature| &signature.parameters));
        let qualified = parameters.map(|(index, &ty)| u64::from(self.types.sugar(ty).is_nonnull) << index);
        let by_qualifier = if self.checks(Checks::NULLABILITY_ARGUMENT) { qualified.sum() } else { 0 };
        self.checked_by_attribute(callee) | by_qualifier
    }

    fn checked_by_attribute(&self, callee: DeclId) -> u64 {
        let listed = self.attrs.decls[callee].properties.get(|details| &details.nonnull);
        listed.copied().filter(|_| self.checks(Checks::NONNULL_ARGUMENT)).unwrap_or(0)
    }

    /// `values` are those of the named parameters.
    pub(in crate::lower) fn check_arguments(
        &mut self,
        callee: DeclId,
        arguments: &[ExprId],
        values: &[(RValue, Type)],
    ) {
        let checked = self.checked_parameters(callee);
        for (index, (&argument, &(value, ty))) in (0..u64::BITS).zip(arguments.iter().zip(values)) {
            if checked >> index & 1 == 0 || !self.types.is_pointer(ty) {
                continue;
            }
            let (check, handler) = match self.checked_by_attribute(callee) >> index & 1 {
                1 => (Checks::NONNULL_ARGUMENT, "nonnull_arg"),
                _ => (Checks::NULLABILITY_ARGUMENT, "nullability_arg"),
            };
            self.b.loc = self.ast[argument].span.first;
            let is_null = self.is_zero(value.one());
            // The attribute's own place is left unknown.
            let fields = &[Field::Place(Loc::default()), Field::Int(index + 1)];
            self.fail_if(check, is_null, Report { handler, fields, values: &[] });
        }
    }

    pub(in crate::lower) fn check_result(&mut self, value: Option<RValue>) {
        let (Some(RValue::One(pointer)), Some(function)) = (value, self.frame.decl) else { return };
        let function = &self.attrs.decls[function];
        let result = self.frame.result;
        let (check, handler) = match self.types.is_pointer(result) {
            true if function.has(Flags::RETURNS_NONNULL) && self.checks(Checks::NONNULL_RESULT) => {
                (Checks::NONNULL_RESULT, "nonnull_return_v1")
            }
            true if self.types.sugar(result).is_nonnull && self.checks(Checks::NULLABILITY_RESULT) => {
                (Checks::NULLABILITY_RESULT, "nullability_return_v1")
            }
            _ => return,
        };
        let is_null = self.is_zero(pointer);
        // The runtime takes the declaration's place as its data, and the statement's as a value.
        let values = &[self.report_data(&[])];
        self.checking_at(function.loc, |this| this.fail_if(check, is_null, Report { handler, fields: &[], values }));
    }

    pub(in crate::lower) fn check_unreachable(&mut self) {
        if self.checks(Checks::UNREACHABLE) {
            let always = self.b.int(Ty::BOOL, 1);
            let report = Report { handler: "builtin_unreachable", fields: &[], values: &[] };
            self.fail_if(Checks::UNREACHABLE, always, report);
        }
    }
}
