//! Values of one enumeration where those of another belong, and the cases of a `switch` on one.

use cranelift_entity::EntityRef;

use crate::attrs::check::Checker;
use crate::attrs::check::stmt::Switch;
use crate::attrs::constant::wrap;
use crate::attrs::decls::{DeclId, DeclKind};
use crate::attrs::properties::Flags;
use crate::attrs::types::{EnumId, Type, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::syntax::ast::{BinaryOp, ExprId};

const MOST_NAMED_ENUMERATORS: usize = 3;

impl Checker<'_, '_> {
    /// The enumeration that a value belongs to. A constant does, although its type is `int`.
    pub(super) fn enumeration_of(&self, expr: ExprId) -> Option<EnumId> {
        match self.types.kind(self.type_of(expr)) {
            TypeKind::Enum(id) => Some(id),
            _ => self.lints.enumerations[self.decl_of(expr)?].expand(),
        }
    }

    /// Its tag, or the typedef that its definition is part of. One with neither is just a list of constants.
    fn enumeration_name(&self, id: EnumId) -> Option<String> {
        let enumeration = &self.types.enums[id];
        if let Some(tag) = enumeration.tag {
            return Some(format!("'enum {}'", self.name(tag)));
        }
        let next = self.decls.get(DeclId::new(enumeration.enumerators.last()?.2.index() + 1))?;
        (next.kind == DeclKind::Typedef && self.types.kind(next.ty) == TypeKind::Enum(id))
            .then(|| format!("'{}'", self.name(next.name)))
    }

    pub(super) fn distinct_names(&self, one: EnumId, other: EnumId) -> Option<(String, String)> {
        let is_complete = |id: EnumId| self.types.enums[id].underlying.is_some();
        (one != other && is_complete(one) && is_complete(other)).then_some(())?;
        Some((self.enumeration_name(one)?, self.enumeration_name(other)?)).filter(|(one, other)| one != other)
    }

    pub(super) fn changed_enumeration(&self, value: ExprId, to: Type) -> Option<Message> {
        let TypeKind::Enum(target) = self.types.kind(to) else { return None };
        let (from, to) = self.distinct_names(self.enumeration_of(value)?, target)?;
        Some(msg::enumeration_converted(from, to))
    }

    pub(super) fn mixed_enumerations(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let (one, other) = self.distinct_names(self.enumeration_of(right)?, self.enumeration_of(left)?)?;
        Some(if op.is_comparison() { msg::enumerations_compared } else { msg::enumerations_combined }(other, one))
    }

    pub fn lint_case(&self, switched: ExprId, case: ExprId) {
        let TypeKind::Enum(id) = self.types.kind(self.type_of(switched)) else { return };

        let (enumeration, range) = (&self.types.enums[id], self.types.integer(self.type_of(switched)));
        if self.enumeration_of(case) != Some(id)
            && self.wants(Warning::Switch)
            && !self.lints.open_enums.contains(&id)
            && self.const_value_of(switched).is_none()
            && let Some(value) = self.int_value_of(case).zip(range).map(|(value, range)| wrap(value, range))
            && !enumeration.enumerators.is_empty()
            && !enumeration.enumerators.iter().any(|&(_, known, _)| known == value)
        {
            self.report(
                self.span(case),
                msg::case_outside_enumeration(self.show(self.type_of(switched).unqualified())),
            );
        }
    }

    pub fn lint_switch_coverage(&self, value: ExprId, switch: &Switch) {
        let TypeKind::Enum(id) = self.types.kind(self.type_of(value)) else { return };
        let is_wanted = match switch.default {
            Some(_) => self.wants(Warning::SwitchEnum) || self.wants(Warning::CoveredSwitchDefault),
            None => self.wants(Warning::Switch),
        };
        if !is_wanted || self.const_value_of(value).is_some() || self.diagnostics.error_count() > 0 {
            return;
        }
        let is_handled = |value| {
            let below = &switch.cases[..switch.cases.partition_point(|case| case.0 <= value)];
            below.last().is_some_and(|case| value <= case.1)
        };
        let unhandled = self.types.enums[id].enumerators.iter().filter(|&&(_, value, _)| !is_handled(value));
        if let Some(default) = switch.default
            && unhandled.clone().next().is_none()
            && !self.lints.open_enums.contains(&id)
        {
            return self.report(default.first, msg::default_never_needed());
        }
        let missing: Vec<_> = unhandled
            .filter(|&&(.., decl)| !self.decls[decl].has(Flags::UNUSED | Flags::DEPRECATED | Flags::UNAVAILABLE))
            .map(|&(name, ..)| format!("'{}'", self.name(name)))
            .collect();
        let names = match missing.len().checked_sub(MOST_NAMED_ENUMERATORS) {
            _ if missing.is_empty() => return,
            Some(more @ 1..) => format!("{} and {more} more", missing[..MOST_NAMED_ENUMERATORS].join(", ")),
            _ => missing.join(", "),
        };
        let message =
            if switch.default.is_some() { msg::enumerators_left_to_default } else { msg::unhandled_enumerators };
        self.report(self.span(value), message(names));
    }
}
