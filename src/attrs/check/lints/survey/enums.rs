//! Enumerations that are used as if they were any integer.

use rustc_hash::FxHashMap;

use crate::attrs::check::Checker;
use crate::attrs::constant::wrap;
use crate::attrs::types::{EnumId, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind};

/// A constant that is given to an enumeration, but is none of its values.
pub fn assigned_constants(checker: &Checker) {
    for value in checker.assigned_values() {
        let ty = checker.converted_type_of(value);
        let TypeKind::Enum(id) = checker.types.kind(ty) else { continue };
        let (Some(range), enumerators) = (checker.types.integer(ty), &checker.types.enums[id].enumerators) else {
            continue;
        };

        if checker.types.kind(checker.type_of(value)) != TypeKind::Enum(id)
            && !checker.lints.open_enums.contains(&id)
            && checker.is_integer_constant_expression(value)
            && let Some(number) = checker.own_int_value(value).map(|number| wrap(number, range))
            && !enumerators.is_empty()
            && !enumerators.iter().any(|&(_, known, _)| wrap(known, range) == number)
        {
            checker.report_on(value, msg::constant_outside_enumeration(number, checker.show(ty.unqualified())));
        }
    }
}

/// An enumerator that is left to count on, and lands on the value of another.
pub fn duplicates(checker: &Checker) {
    let ast = checker.ast;
    let values = checker.types.enums.values().flat_map(|enumeration| &enumeration.enumerators);
    let values: FxHashMap<_, _> = values.map(|&(_, value, decl)| (checker.decls[decl].loc, value)).collect();

    // One with no tag is just a list of constants.
    for body in ast.enums.values().filter(|node| node.tag.is_some()).filter_map(|node| node.body) {
        let mut alike = FxHashMap::<i128, Vec<_>>::default();
        for enumerator in ast[body].iter().map(|&id| ast[id]) {
            // A value that is computed, or is that of an earlier enumerator, is a synonym on purpose.
            let is_plain = enumerator.value.is_none_or(|value| matches!(ast[value].kind, ExprKind::Constant(_)));
            if let Some(&value) = values.get(&enumerator.name.loc).filter(|_| is_plain) {
                alike.entry(value).or_default().push(enumerator);
            }
        }

        for (value, enumerators) in alike {
            let counted = enumerators.iter().position(|enumerator| enumerator.value.is_none());
            if let (Some(_), [first, second, ..]) = (counted, &enumerators[..]) {
                let diagnostic = msg::duplicate_enumerator(checker.name(first.name.name), value).at(first.name.loc);
                checker.emit(diagnostic.label(second.name.loc, "this has it too"));
            }
        }
    }
}

/// The bits that every value of an enumeration fits in, and whether any value is negative.
fn bits_of(checker: &Checker, id: EnumId) -> (u32, bool) {
    let values = || checker.types.enums[id].enumerators.iter().map(|&(_, value, _)| value);
    let is_signed = values().any(|value| value < 0);
    let magnitude = values().map(|value| 128 - value.max(!value).leading_zeros()).max().unwrap_or(0);
    (magnitude + u32::from(is_signed), is_signed)
}

/// An enumeration that is assigned to a bit-field which cannot hold all its values.
pub fn bit_fields(checker: &Checker) {
    for (_, kind) in checker.expressions() {
        if let ExprKind::Assign(None, target, value, at) = kind
            && let Some(field) = checker.bit_field_of(target).map(|field| &checker.types.fields[field])
            && let (Some(name), Some(width)) = (field.name, field.width)
            && let TypeKind::Enum(id) = checker.types.kind(checker.type_of(value))
            && checker.const_value_of(value).is_none()
            && !checker.types.is_bool(field.ty)
        {
            let (needed, is_signed) = bits_of(checker, id);
            let loses_sign = match (is_signed, checker.types.is_signed(field.ty)) {
                (true, field_is_signed) => !field_is_signed,
                (false, field_is_signed) => field_is_signed && needed == width,
            };
            if loses_sign || needed > width {
                let ty = checker.show(checker.type_of(value).unqualified());
                checker.report(at, msg::enumeration_exceeds_field(checker.name(name), ty));
            }
        }
    }
}

/// An enumeration beside a floating value, and the arms of `?:` that belong to different enumerations.
pub fn mixed_operands(checker: &Checker) {
    let is_enum = |ty: Type| matches!(checker.types.kind(ty), TypeKind::Enum(_));
    let beside_float = |one: ExprId, other: ExprId| {
        let types = [one, other].map(|operand| checker.type_of(operand).unqualified());
        let enumeration = types.into_iter().find(|&ty| is_enum(ty))?;
        let floating = types.into_iter().find(|&ty| checker.types.is_floating(ty))?;
        Some(msg::enumeration_with_float(checker.show(enumeration), checker.show(floating)))
    };

    for (id, kind) in checker.expressions() {
        match kind {
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Comma, ..) => {}
            ExprKind::Binary(_, left, right, _) => {
                beside_float(left, right).into_iter().for_each(|message| checker.report_on(id, message))
            }
            ExprKind::Conditional(_, then, otherwise) if let Some(then) = then.expand() => {
                let enumerations = checker.enumeration_of(then).zip(checker.enumeration_of(otherwise));
                if let Some((one, other)) = enumerations.and_then(|(one, other)| checker.distinct_names(one, other)) {
                    checker.report(checker.span(id), msg::arms_of_different_enumerations(one, other));
                }
            }
            _ => {}
        }
    }
}
