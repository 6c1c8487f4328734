//! Reaching into objects and measuring them: subscripts, members, `sizeof`, `_Alignof` and `offsetof`.

use smallvec::SmallVec;

use super::Typed;
use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::constant::wrap;
use crate::attrs::types::{FieldId, Length, Qualifiers, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::dialect::Standard;
use crate::source::{Span, Symbol};
use crate::syntax::ast::{Designator, ExprId, ExprKind, Identifier, Measure, TypeNameId};

impl Checker<'_, '_> {
    /// `type(a[i])` is what the operand that is a pointer points to, or a vector's element.
    pub(super) fn subscript(&mut self, base: ExprId, index: ExprId, span: Span) -> Typed {
        let (a, b) = (self.value(base), self.value(index));
        let (whole, index, ty) =
            if self.types.is_integer(a) && self.types.is_pointer(b) { (index, base, b) } else { (base, index, a) };
        let count = self.converted_type_of(index);
        if a.is_error() || b.is_error() {
            return Type::ERROR.into();
        }
        let typed = match self.types.kind(ty) {
            TypeKind::Pointer(pointee) if !self.types.is_function(pointee) => Typed::lvalue(
                if self.steps_over_complete_type(ty, span) { pointee } else { Type::ERROR },
                Meaning::None,
            ),
            TypeKind::Vector { element, .. } => Typed {
                ty: element.with(self.type_of(whole).qualifiers()),
                is_lvalue: self.is_lvalue(whole),
                meaning: Meaning::None,
            },
            _ => {
                return self
                    .fail(
                        self.span(whole),
                        msg::wrong_type("a subscripted value", "an array, pointer or vector type", self.show(ty)),
                    )
                    .into();
            }
        };
        if !self.types.is_integer(count) {
            return self
                .fail(self.span(index), msg::wrong_type("a subscript", "an integer type", self.show(count)))
                .into();
        }
        self.convert_to(index, self.types.difference_type());
        self.lint_subscript(whole, index);
        typed
    }

    /// `type(s.m)` is the member's type, with the qualifiers of `s` added.
    pub(super) fn member_access(&mut self, base: ExprId, member: Symbol, arrow: bool, span: Span) -> Typed {
        let ty = if arrow { self.value(base) } else { self.check(base) };
        let whole = if arrow { self.types.pointee_of(ty) } else { Some(ty) };
        let Some(whole) = whole.filter(|&whole| self.types.record_of(whole).is_some()) else {
            if let TypeKind::Vector { swizzles: true, .. } = self.types.kind(ty) {
                return self.swizzle(base, member, span);
            }
            let other =
                if arrow { Some(ty) } else { self.types.pointee_of(ty) }.and_then(|ty| self.types.record_of(ty));
            let (operator, wanted, instead) = if arrow {
                ("the left of '->'", "a type that points to a structure or union", ".")
            } else {
                ("the left of '.'", "a structure or union type", "->")
            };
            if !ty.is_error() {
                self.emit(
                    msg::wrong_type(operator, wanted, self.show(ty))
                        .at(self.span(base))
                        .help(other.map(|_| format!("did you mean '{instead}'?"))),
                );
            }
            return Type::ERROR.into();
        };
        let Some(path) = self.designated_member(whole, Identifier { name: member, loc: span.last }) else {
            return Type::ERROR.into();
        };
        let (field, outer) = path.split_last().expect("a path ends at its member");
        let qualifiers =
            outer.iter().fold(whole.qualifiers(), |all, &field| all | self.types.fields[field].ty.qualifiers());

        let ty = self
            .out
            .types
            .qualified(self.out.types.fields[*field].ty, qualifiers & (Qualifiers::CONST | Qualifiers::VOLATILE));
        Typed { ty, is_lvalue: arrow || self.is_lvalue(base), meaning: Meaning::Field(*field) }
    }

    /// The members that lead to the one of that name.
    pub fn designated_member(&self, whole: Type, member: Identifier) -> Option<SmallVec<[FieldId; 4]>> {
        let Some(record) = self.types.record_of(whole) else {
            self.report_unless_error(whole, member.loc, msg::designator_misfits(self.show(whole)));
            return None;
        };
        if !self.require_complete(whole, member.loc, "the owner of this member") {
            return None;
        }
        let field = self.types.members.get(&(record, member.name));
        if field.is_none() && !self.was_skipped(member.name) {
            let name = self.name(member.name);
            self.emit(
                msg::no_such_member(self.show(whole.unqualified()), &name)
                    .at(member.loc)
                    .help(self.help_for_member(record, &name)),
            );
        }
        Some(self.types.path_to(record, *field?))
    }

    /// `v.xy`, `v.s03`, `v.hi` and the like.
    fn swizzle(&mut self, base: ExprId, selector: Symbol, span: Span) -> Typed {
        let (whole, text) = (self.type_of(base), self.name(selector));
        let TypeKind::Vector { element, lanes, .. } = self.types.kind(whole) else { return Type::ERROR.into() };
        let half = lanes.div_ceil(2);
        let picked: Option<Vec<u32>> = match text.as_str() {
            "lo" | "hi" => Some((0..half).map(|lane| lane + if text == "hi" { half } else { 0 }).collect()),
            "even" | "odd" => Some((0..half).map(|lane| 2 * lane + u32::from(text == "odd")).collect()),
            _ if text.len() > 1 && text.starts_with(['s', 'S']) => {
                text[1..].chars().map(|digit| digit.to_digit(16)).collect()
            }
            _ => ["xyzw", "rgba"]
                .into_iter()
                .find_map(|letters| text.chars().map(|letter| Some(letters.find(letter)? as u32)).collect()),
        };
        let Some(picked) = picked.filter(|picked| picked.len() <= 8 && picked.iter().all(|&lane| lane < lanes.min(16)))
        else {
            return self.fail(span.last, msg::no_such_member(self.show(whole), text)).into();
        };
        let ty = if picked.len() == 1 {
            element
        } else {
            self.types.intern(TypeKind::Vector { element, lanes: picked.len() as u32, swizzles: true })
        };
        let packed = picked.iter().rev().fold(0, |packed, lane| packed << 4 | lane);
        Typed { ty: ty.with(whole.qualifiers()), is_lvalue: self.is_lvalue(base), meaning: Meaning::Lanes(packed) }
    }

    pub(super) fn measure_expression(&mut self, expr: ExprId, measure: Measure, operand: ExprId) -> Typed {
        let ty = self.unevaluated(operand);
        if self.is_lvalue(operand) && self.bit_field_of(operand).is_some() {
            return self.fail(self.span(operand), msg::bit_field_operand(measure.spelling())).into();
        }
        self.lint_measure(measure, operand);
        let typed = self.measure(expr, measure, ty);
        // GNU C: the alignment of an object is the one that it was declared with.
        let declared = match (measure, self.meaning_of(self.unwrapped(operand))) {
            (Measure::Alignment | Measure::PreferredAlignment, Meaning::Decl(decl)) => {
                self.decls[decl].properties.align()
            }
            (Measure::Alignment | Measure::PreferredAlignment, Meaning::Field(field))
                if matches!(self.ast[self.unwrapped(operand)].kind, ExprKind::Member { .. }) =>
            {
                Some(self.types.member_align(field))
            }
            _ => None,
        };
        declared.map_or(typed, |align| self.known(expr, typed.ty, align).into())
    }

    /// `type(sizeof T)` is `size_t`. Its value is constant unless `T` has variable length.
    pub(super) fn measure(&mut self, expr: ExprId, measure: Measure, ty: Type) -> Typed {
        let (types, span) = (&self.types, self.span(expr));
        if measure == Measure::Alignment {
            self.extension(span.first, "'_Alignof'", Some(Standard::C11));
        }
        let value = match (measure, types.kind(ty)) {
            (_, TypeKind::Error) => return ty.into(),
            (Measure::Count, TypeKind::Array(_, Length::Known(length))) => Some(length),
            (Measure::Count, TypeKind::Array(_, Length::Variable(_))) => None,
            (Measure::Count, _) => {
                return self
                    .fail(span, msg::wrong_type("the operand of '_Countof'", "a complete array type", self.show(ty)))
                    .into();
            }
            (Measure::Alignment, TypeKind::Array(..)) => Some(types.align_of(ty)),
            (Measure::PreferredAlignment, TypeKind::Array(..)) => Some(types.preferred_align_of(ty)),
            (_, kind) => {
                if matches!(kind, TypeKind::Void | TypeKind::Function(_)) {
                    self.report(span, msg::size_extension());
                } else if !self.require_complete(ty, span, &format!("the operand of '{}'", measure.spelling())) {
                    return Type::ERROR.into();
                }
                if measure == Measure::Alignment {
                    Some(types.align_of(ty))
                } else if measure == Measure::PreferredAlignment {
                    Some(types.preferred_align_of(ty))
                } else {
                    (!types.has_variable_size(ty)).then(|| types.size_of(ty))
                }
            }
        };
        Typed::value(
            value.map_or(types.size_type(), |value| self.known(expr, types.size_type(), value)),
            Meaning::Operand(ty),
        )
    }

    /// `type(offsetof(T, path))` is `size_t`. Its value is constant if every subscript is.
    pub(super) fn offset_of(&mut self, expr: ExprId, name: TypeNameId, path: &[Designator]) -> Typed {
        let whole = self.type_name(name);
        let (mut ty, mut offset) = (whole, Some(0i128));
        for designator in path {
            let distance;
            (ty, distance) = match (*designator, self.types.kind(ty)) {
                (Designator::Member(member), _) => {
                    let Some(fields) = self.designated_member(ty, member) else { return Type::ERROR.into() };
                    let last = &self.types.fields[fields[fields.len() - 1]];
                    if last.width.is_some() {
                        return self.fail(member.loc, msg::bit_field_operand("offsetof")).into();
                    }
                    (last.ty, Some(fields.iter().map(|&field| i128::from(self.types.placement_of(field).offset)).sum()))
                }
                (Designator::Index(index), TypeKind::Array(element, _)) => {
                    if self.integer_operand(index, "a subscript").is_none() {
                        return Type::ERROR.into();
                    }
                    self.convert_to(index, self.types.difference_type());
                    (element, self.int_value_of(index).map(|index| index * i128::from(self.types.size_of(element))))
                }
                (Designator::Index(index) | Designator::Range(index, _), _) => {
                    self.report_unless_error(ty, self.span(index), msg::designator_misfits(self.show(ty)));
                    return Type::ERROR.into();
                }
            };
            offset = offset.zip(distance).map(|(offset, distance)| offset.wrapping_add(distance));
        }
        let size = self.types.size_type();
        Typed::value(
            offset.map_or(size, |offset| {
                self.known(expr, size, wrap(offset, (self.target.pointer_size as u32 * 8, false)))
            }),
            Meaning::Operand(whole),
        )
    }
}
