//! Initializers that may not fill their object as they seem to.

use crate::attrs::check::Checker;
use crate::attrs::types::{Field, Type};
use crate::diagnostics::{Warning, messages as msg};
use crate::source::Loc;
use crate::syntax::ast::{ExprId, ExprKind, ListItem};

impl Checker<'_, '_> {
    /// Whether a list is `{0}`, the idiom for zeros throughout.
    pub fn is_zero_list(&self, items: &[ListItem]) -> bool {
        matches!(items, [ListItem { designators, value }]
            if designators.is_empty() && self.numeral(*value).is_some_and(|(value, _)| value == 0))
    }

    /// For a list that ends before the member `next`. Designators and `{}` say that leaving members out is meant.
    pub fn lint_missing_member(&self, next: &Field, items: &[ListItem], brace: Loc) {
        if let Some(name) = next.name.filter(|_| !items.is_empty())
            && items.iter().all(|item| item.designators.is_empty())
            && !self.is_zero_list(items)
        {
            self.emit(msg::member_not_initialized(self.name(name)).at(brace).label(next.loc, "declared here"));
        }
    }

    /// For a string that fills an array but for its terminator.
    pub fn lint_unterminated(&self, array: Type, value: ExprId) {
        if self.wants(Warning::UnterminatedStringInitialization)
            && !self.lints.is_nonstring
            && self.string_of(value).is_some_and(|text| text.last().is_some_and(|&last| last != 0))
        {
            let help = "if it is not a string, mark it '__attribute__((nonstring))'";
            self.advise(value, msg::unterminated_string(self.show(array)), help);
        }
    }

    /// A list of strings in which just one is written in several pieces.
    pub fn lint_joined_strings(&self, ty: Type, list: ExprId) -> Option<()> {
        let ExprKind::List(items) = self.ast[list].kind else { return None };
        (items.len() > 2 && self.wants(Warning::StringConcatenation) && self.types.is_array(ty)).then_some(())?;
        let mut joined = None;
        for item in &self.ast[items] {
            let ExprKind::String(pieces) = self.ast[item.value].kind else { return None };
            if !item.designators.is_empty() || (pieces.len() > 1 && joined.replace(pieces).is_some()) {
                return None;
            }
        }
        let pieces = &self.ast[joined?];
        (!self.is_from_macro(pieces[0].loc)).then(|| self.report(pieces[1].loc, msg::joined_strings()))
    }
}
