//! Conditions, `if` and `switch`.

use crate::attrs::check::Checker;
use crate::attrs::check::stmt::Switch;
use crate::attrs::properties::Flags;
use crate::attrs::types::TypeKind;
use crate::diagnostics::{Warning, messages as msg};
use crate::source::Loc;
use crate::syntax::ast::{ExprId, ExprKind, StmtId, StmtKind};

const MOST_NAMED_ENUMERATORS: usize = 3;

impl Checker<'_, '_> {
    pub fn lint_condition(&self, condition: ExprId) {
        self.lint_address_as_truth(condition);
        if let ExprKind::Assign(None, .., at) = self.ast[condition].kind {
            let help = "parentheses around the assignment say that it is meant".to_owned();
            self.emit(msg::assignment_as_condition().at(self.span(condition)).pointing_at(at).help(help));
        }
    }

    pub fn lint_if(&mut self, test: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        self.note_branch(test);
        let start = self.ast[then].span.first;
        match self.ast[then].kind {
            _ if otherwise.is_some() => {}
            StmtKind::Null if self.follows_parenthesis(start) => self.report(start, msg::empty_if()),
            StmtKind::If(.., inner) if let Some(inner) = inner.expand() => {
                self.report(self.ast[inner].span.first, msg::dangling_else())
            }
            _ => {}
        }
    }

    /// Whether a token stands right after a `)` that does not end a macro call.
    fn follows_parenthesis(&self, loc: Loc) -> bool {
        if self.is_from_macro(loc) || self.is_from_macro(Loc(loc.0 - 1)) {
            return false;
        }
        let (file, offset) = self.sources.locate(loc);
        self.sources.file(file).text[..offset as usize].ends_with(b")")
    }

    pub fn lint_switch_coverage(&self, value: ExprId, switch: &Switch) {
        if switch.default.is_none() {
            self.report(self.span(value), msg::switch_without_default());
        }
        let TypeKind::Enum(id) = self.types.kind(self.type_of(value)) else { return };
        let warning = if switch.default.is_some() { Warning::SwitchEnum } else { Warning::Switch };
        if !self.diagnostics.wants(warning)
            || self.const_value_of(value).is_some()
            || self.diagnostics.error_count() > 0
        {
            return;
        }
        let is_handled = |value| {
            switch.cases[..switch.cases.partition_point(|case| case.0 <= value)]
                .last()
                .is_some_and(|case| value <= case.1)
        };
        let missing: Vec<_> = self.types.enums[id]
            .enumerators
            .iter()
            .filter(|&&(_, value, decl)| {
                !is_handled(value) && !self.decls[decl].has(Flags::UNUSED | Flags::DEPRECATED | Flags::UNAVAILABLE)
            })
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
