//! `asm` statements: their operands, clobbers and template.

mod intel;
mod operands;
mod template;

use super::Checker;
use crate::attrs::{Assembly, TemplatePiece};
use crate::diagnostics::messages as msg;
use crate::source::Span;
use crate::syntax::ast::{AsmId, ExprId, Qualifier, SpecifierKind};
use crate::target::{Bank, Constraint};

impl Checker<'_, '_> {
    pub fn assembly(&mut self, id: AsmId, span: Span) {
        let ast = self.ast;
        let asm = ast[id];
        let has =
            |wanted: fn(SpecifierKind) -> bool| ast[asm.qualifiers].iter().any(|qualifier| wanted(qualifier.kind));
        if has(|kind| matches!(kind, SpecifierKind::Goto)) == asm.labels.is_empty() {
            self.report(span.first, msg::invalid_asm("'goto' and a list of labels must go together"));
        }
        if has(|kind| matches!(kind, SpecifierKind::Qualifier(qualifier) if qualifier != Qualifier::Volatile)) {
            self.report(span.first, msg::invalid_asm("its qualifiers can only be 'volatile', 'inline' and 'goto'"));
        }

        let clobbers: Vec<_> = ast[asm.clobbers].iter().map(|&clobber| self.asm_clobber(clobber)).collect();
        let constraints = self.asm_operands(&asm, &clobbers);
        for (&clobber, register) in ast[asm.clobbers].iter().zip(&clobbers) {
            self.refuse_clobbered_operand(clobber, register, &constraints);
        }

        let labels = ast[asm.labels].iter().map(|label| self.use_label(label.name, label.loc, true)).collect();
        let text = self.narrow_string(asm.template).unwrap_or_default();
        let template = if asm.is_extended {
            self.asm_template(&text, &asm, &constraints)
        } else {
            Some(vec![TemplatePiece::Text(text)])
        };
        let Some(template) = template else {
            return self.report(self.span(asm.template), msg::invalid_asm("a '%' in the template names no operand"));
        };
        if self.dialect.intel_assembly && intel::has_dollar(&template) {
            self.report(self.span(asm.template), msg::unsupported("a '$' in Intel's syntax"));
        }
        let is_volatile = asm.outputs.is_empty()
            || !asm.labels.is_empty()
            || has(|kind| matches!(kind, SpecifierKind::Qualifier(Qualifier::Volatile)));
        self.assemblies.insert(id, Assembly { template, constraints, clobbers, labels, is_volatile });
    }

    /// The code generator's name for what a clobber names.
    fn asm_clobber(&mut self, clobber: ExprId) -> String {
        let name = String::from_utf8_lossy(&self.narrow_string(clobber).unwrap_or_default()).into_owned();
        if matches!(name.as_str(), "memory" | "cc") {
            return name;
        }
        self.target.register_named(&name).unwrap_or_else(|| {
            self.report(self.span(clobber), msg::invalid_asm(format_args!("'{name}' is not a register")));
            name
        })
    }

    /// On the x87's stack, a clobber is how an `asm` says that it pops an input.
    fn refuse_clobbered_operand(&mut self, clobber: ExprId, register: &str, constraints: &[Constraint]) {
        let code = format!("{{{register}}}");
        if constraints.iter().any(|operand| operand.code == code && operand.bank != Bank::X87) {
            let name = String::from_utf8_lossy(&self.narrow_string(clobber).unwrap_or_default()).into_owned();
            let fault = format_args!("'{name}' holds an operand, so it cannot be clobbered too");
            self.report(self.span(clobber), msg::invalid_asm(fault));
        }
    }
}
