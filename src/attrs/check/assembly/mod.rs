//! `asm` statements: their operands, constraints and template.

use super::Checker;
use crate::attrs::types::Type;
use crate::attrs::{Assembly, TemplatePiece};
use crate::diagnostics::messages as msg;
use crate::source::{Span, Symbol};
use crate::syntax::ast::{Asm, AsmId, AsmOperand, Qualifier, SpecifierKind};
use crate::target::Constraint;

impl Checker<'_, '_> {
    pub fn assembly(&mut self, id: AsmId, span: Span) {
        let (ast, asm) = (self.ast, self.ast[id]);
        let has =
            |wanted: fn(SpecifierKind) -> bool| ast[asm.qualifiers].iter().any(|qualifier| wanted(qualifier.kind));
        if has(|kind| matches!(kind, SpecifierKind::Goto)) == asm.labels.is_empty() {
            self.report(span.first, msg::invalid_asm("'goto' and a list of labels must go together"));
        }
        if has(|kind| matches!(kind, SpecifierKind::Qualifier(qualifier) if qualifier != Qualifier::Volatile)) {
            self.report(span.first, msg::invalid_asm("its qualifiers can only be 'volatile', 'inline' and 'goto'"));
        }
        let mut constraints = Vec::new();
        for (index, operand) in ast[asm.outputs].iter().chain(&ast[asm.inputs]).enumerate() {
            let constraint = self.asm_operand(operand, index < asm.outputs.len(), &ast[asm.outputs], &constraints);
            constraints.push(constraint.unwrap_or_default());
        }
        let mut clobbers = Vec::new();
        for &clobber in &ast[asm.clobbers] {
            let name = String::from_utf8_lossy(&self.narrow_string(clobber).unwrap_or_default()).into_owned();
            let is_state = matches!(name.as_str(), "memory" | "cc");
            match is_state.then(|| name.clone()).or_else(|| (self.target.register)(&name)) {
                Some(register) if constraints.iter().any(|operand| operand.code == format!("{{{register}}}")) => {
                    let fault = format_args!("'{name}' holds an operand, so it cannot be clobbered too");
                    self.report(self.span(clobber), msg::invalid_asm(fault))
                }
                Some(register) => clobbers.push(register),
                None => self.report(self.span(clobber), msg::invalid_asm(format_args!("'{name}' is not a register"))),
            }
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
        let is_volatile = asm.outputs.is_empty()
            || !asm.labels.is_empty()
            || has(|kind| matches!(kind, SpecifierKind::Qualifier(Qualifier::Volatile)));
        self.assemblies.insert(id, Assembly { template, constraints, clobbers, labels, is_volatile });
    }

    fn asm_operand(
        &mut self,
        operand: &AsmOperand,
        is_output: bool,
        outputs: &[AsmOperand],
        earlier: &[Constraint],
    ) -> Option<Constraint> {
        let text = String::from_utf8_lossy(&self.narrow_string(operand.constraint)?).into_owned();
        let output_named = |name: &str| {
            outputs.iter().position(|output| output.name.is_some() && output.name == self.names.find(name))
        };
        let constraint = self.target.constraint(&text, &output_named);
        let is_free = |output: usize| {
            output < outputs.len()
                && !earlier[output].is_read_too
                && earlier.iter().all(|other| other.tied_to != Some(output))
        };
        let constraint =
            constraint.filter(|constraint| constraint.is_output == is_output && constraint.tied_to.is_none_or(is_free));
        let (value, span) = (operand.value, self.span(operand.value));
        let ty = self.value(value);
        let Some(mut constraint) = constraint else {
            self.report(
                self.span(operand.constraint),
                msg::invalid_asm(format_args!(
                    "'{text}' is not a constraint for an {}",
                    if is_output { "output" } else { "input" }
                )),
            );
            return None;
        };
        let in_memory = constraint.allows_memory && !constraint.allows_register;
        let fits_register = self.types.is_real(ty)
            || self.types.is_vector(ty)
            || (self.types.size_of(ty).is_power_of_two() && self.types.size_of(ty) <= 16 && self.types.is_complete(ty));
        let register = self
            .decl_of(value)
            .map(|decl| &self.decls[decl])
            .filter(|decl| decl.is_automatic())
            .and_then(|decl| decl.properties.get(|details| &details.asm_label));
        let fault = match register.map(|name| (self.target.register)(name)) {
            _ if ty.is_error() => None,
            _ if (is_output || in_memory) && !self.is_lvalue(value) => Some("this operand must be an lvalue"),
            _ if in_memory && self.bit_field_of(value).is_some() => Some("a bit-field cannot be a memory operand"),
            None if is_output
                && self.target.arch.is_x86()
                && constraint.code.contains('f')
                && !constraint.code.contains('{') =>
            {
                Some("an output on the x87 stack must name its register, with 't' or 'u'")
            }
            _ if !constraint.allows_memory && !fits_register => Some("this operand does not fit a register"),
            _ if constraint
                .tied_to
                .is_some_and(|output| !self.can_share_register(ty, self.type_of(outputs[output].value))) =>
            {
                Some("this operand differs in kind and size from the output that it is tied to")
            }
            Some(None) => Some("this variable's register does not exist"),
            Some(Some(register)) if constraint.allows_register => {
                (constraint.code, constraint.allows_memory) = (format!("{{{register}}}"), false);
                None
            }
            _ => None,
        };
        if let Some(fault) = fault {
            self.report(span, msg::invalid_asm(fault));
        } else if is_output && !self.types.is_array(self.type_of(value)) {
            self.require_modifiable(value);
        }
        if constraint.allows_memory {
            self.note_address_taken(value);
        }
        Some(constraint)
    }

    fn can_share_register(&self, one: Type, other: Type) -> bool {
        let types = &self.types;
        types.is_integer(one) == types.is_integer(other)
            || types.size_of(one) == types.size_of(other)
            || types.is_pointer(one)
            || types.is_pointer(other)
    }

    fn asm_template(&self, mut text: &[u8], asm: &Asm, constraints: &[Constraint]) -> Option<Vec<TemplatePiece>> {
        let operands = self.ast[asm.outputs].iter().chain(&self.ast[asm.inputs]);
        let names: Vec<Option<Symbol>> = operands.map(|operand| operand.name).collect();
        // Labels are numbered after the operands, of which a `+` output counts twice.
        let first_label = names.len() + constraints.iter().filter(|constraint| constraint.is_read_too).count();
        let mut pieces = Vec::new();
        let special: &[u8] = if self.target.has_assembler_dialects() { b"%{|}" } else { b"%" };
        while !text.is_empty() {
            let plain = text.iter().position(|byte| special.contains(byte)).unwrap_or(text.len());
            let (piece, len) = match text {
                _ if plain > 0 => (TemplatePiece::Text(text[..plain].into()), plain),
                [b'%', literal @ (b'%' | b'{' | b'|' | b'}'), ..] => (TemplatePiece::Text(vec![*literal]), 2),
                [b'%', b'=', ..] => (TemplatePiece::Control(b'='), 2),
                [b'%', rest @ ..] => {
                    let modifier =
                        rest.first().filter(|letter| letter.is_ascii_alphabetic()).map(|&letter| letter as char);
                    let rest = &rest[usize::from(modifier.is_some())..];
                    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
                    let len = if rest.starts_with(b"[") { memchr::memchr(b']', rest)? + 1 } else { digits };
                    let reference = std::str::from_utf8(&rest[..len]).ok()?;
                    let index = reference.parse().ok().or_else(|| {
                        let name = self.names.find(reference.get(1..len.checked_sub(1)?)?)?;
                        names.iter().position(|&operand| operand == Some(name)).or_else(|| {
                            Some(first_label + self.ast[asm.labels].iter().position(|label| label.name == name)?)
                        })
                    })?;
                    let piece = match index.checked_sub(first_label) {
                        Some(label) => (label < asm.labels.len()).then_some(TemplatePiece::Label(label))?,
                        None => TemplatePiece::Operand { index, modifier },
                    };
                    (piece, text.len() - rest.len() + len)
                }
                _ => (TemplatePiece::Control(text[0]), 1),
            };
            pieces.push(piece);
            text = &text[len..];
        }
        Some(pieces)
    }
}
