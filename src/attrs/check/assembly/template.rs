//! The template of an extended `asm`, cut into text and references.

use crate::attrs::TemplatePiece;
use crate::attrs::check::Checker;
use crate::attrs::types::Type;
use crate::syntax::ast::{Asm, AsmOperand};
use crate::target::{Constraint, OPTIONAL_FEATURE};

impl Checker<'_, '_> {
    /// Gives `None` if a `%` names nothing.
    pub(super) fn asm_template(
        &self,
        mut text: &[u8],
        asm: &Asm,
        constraints: &[Constraint],
    ) -> Option<Vec<TemplatePiece>> {
        // An output that is read too is numbered a second time, after the inputs.
        let outputs = &self.ast[asm.outputs];
        let read_too = outputs.iter().zip(constraints).filter(|(_, it)| it.is_read_too).map(|(output, _)| output);
        let operands: Vec<_> = outputs.iter().chain(&self.ast[asm.inputs]).chain(read_too).collect();
        let special: &[u8] = if self.target.has_assembler_dialects() { b"%{|}" } else { b"%" };
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let plain = text.iter().position(|byte| special.contains(byte)).unwrap_or(text.len());
            let (piece, rest) = match text {
                _ if plain > 0 => (TemplatePiece::Text(text[..plain].into()), &text[plain..]),
                [b'%', literal @ (b'%' | b'{' | b'|' | b'}'), rest @ ..] => (TemplatePiece::Text(vec![*literal]), rest),
                [b'%', b'=', rest @ ..] => (TemplatePiece::Control(b'='), rest),
                [b'%', rest @ ..] => self.asm_reference(rest, asm, &operands)?,
                _ => (TemplatePiece::Control(text[0]), &text[1..]),
            };
            if self.dialect.intel_assembly {
                pieces.extend(self.intel_size(&piece, pieces.last(), &operands, constraints));
            }
            match piece {
                TemplatePiece::Operand { index, modifier: Some(letter) } if self.target.arch.is_x86() => {
                    pieces.extend(self.x86_operand(index, letter))
                }
                _ => pieces.push(piece),
            }
            text = rest;
        }
        Some(pieces)
    }

    /// Reads what follows a `%`: a modifier, then a number or a name in brackets. Labels are numbered after operands.
    fn asm_reference<'t>(
        &self,
        text: &'t [u8],
        asm: &Asm,
        operands: &[&AsmOperand],
    ) -> Option<(TemplatePiece, &'t [u8])> {
        let (modifier, text) = match text {
            [b'c', b'c', rest @ ..] => (Some('c'), rest),
            [letter, rest @ ..] if letter.is_ascii_alphabetic() => (Some(char::from(*letter)), rest),
            _ => (None, text),
        };
        let (index, len) = if text.starts_with(b"[") {
            let end = memchr::memchr(b']', text)?;
            let name = self.names.find(std::str::from_utf8(&text[1..end]).ok()?)?;
            let labels = self.ast[asm.labels].iter().map(|label| Some(label.name));
            let mut names = operands.iter().map(|operand| operand.name).chain(labels);
            (names.position(|other| other == Some(name))?, end + 1)
        } else {
            let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
            (std::str::from_utf8(&text[..digits]).ok()?.parse().ok()?, digits)
        };
        let piece = match index.checked_sub(operands.len()) {
            Some(label) => (label < asm.labels.len()).then_some(TemplatePiece::Label(label))?,
            None => match modifier.and_then(|it| self.x86_suffix(it, self.converted_type_of(operands[index].value))) {
                Some(_) if self.dialect.intel_assembly => TemplatePiece::Text(Vec::new()),
                Some(suffix) => TemplatePiece::Text(vec![suffix]),
                None => TemplatePiece::Operand { index, modifier },
            },
        };
        Some((piece, &text[len..]))
    }

    /// An operand with one of x86's modifiers, in terms of those that LLVM knows.
    fn x86_operand(&self, index: usize, letter: char) -> Vec<TemplatePiece> {
        let operand = |modifier| TemplatePiece::Operand { index, modifier };
        match letter {
            'p' => vec![operand(Some('c'))],
            'E' => vec![operand(Some('a'))],
            // An instruction of AVX takes its destination as a source too.
            'd' if self.has_avx() => vec![operand(None), TemplatePiece::Text(b", ".into()), operand(None)],
            'd' | 'y' => vec![operand(None)],
            _ => vec![operand(Some(letter))],
        }
    }

    fn has_avx(&self) -> bool {
        let function = self.function.as_ref().map(|function| &self.decls[function.decl]);
        let own = function.and_then(|decl| decl.properties.get(|details| &details.target));
        let mut features = own.into_iter().flat_map(|text| text.split(','));
        self.target.has_feature("avx") || features.any(|it| it.trim_start_matches(OPTIONAL_FEATURE).starts_with("avx"))
    }

    /// Some modifiers print a suffix for the instruction in place of their operand. LLVM does not know them.
    fn x86_suffix(&self, modifier: char, ty: Type) -> Option<u8> {
        let suffix = match (modifier, self.types.size_of(ty)) {
            ('Z', size) if self.types.is_floating(ty) => match size {
                4 => b's',
                8 => b'l',
                _ => b't',
            },
            ('B', _) | ('z', 1) => b'b',
            ('W', _) | ('z', 2) => b'w',
            ('L', _) | ('z' | 'Z', 4) => b'l',
            ('Q', _) | ('z' | 'Z', 8) => b'q',
            ('S', _) | ('Z', 2) => b's',
            ('T', _) => b't',
            _ => return None,
        };
        self.target.arch.is_x86().then_some(suffix)
    }
}
