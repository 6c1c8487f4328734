//! Where LLVM would read a template in Intel's syntax otherwise than GCC and its assembler do.

use crate::attrs::TemplatePiece;
use crate::attrs::check::Checker;
use crate::attrs::types::Type;
use crate::syntax::ast::AsmOperand;
use crate::target::{Constraint, FloatFormat};

/// Whether the text for Intel's syntax has a `$` that matters. LLVM drops each, which is right only before a number.
pub(super) fn has_dollar(template: &[TemplatePiece]) -> bool {
    let matters = |text: &[u8]| {
        memchr::memchr_iter(b'$', text).any(|at| {
            let is_in_name = text[..at].last().is_some_and(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
            is_in_name || !text.get(at + 1).is_some_and(u8::is_ascii_digit)
        })
    };
    let mut is_for_att = false;
    template.iter().any(|piece| {
        if let TemplatePiece::Control(mark @ (b'{' | b'|' | b'}')) = piece {
            is_for_att = *mark == b'{';
        }
        !is_for_att && matches!(piece, TemplatePiece::Text(text) if matters(text))
    })
}

impl Checker<'_, '_> {
    /// The words that give an operand in memory its size, such as `dword ptr`, unless the template has its own.
    pub(super) fn intel_size(
        &self,
        piece: &TemplatePiece,
        previous: Option<&TemplatePiece>,
        operands: &[&AsmOperand],
        constraints: &[Constraint],
    ) -> Option<TemplatePiece> {
        let &TemplatePiece::Operand { index, modifier } = piece else { return None };
        let ends_in_size = |text: &[u8]| text.trim_ascii_end().to_ascii_lowercase().ends_with(b"ptr");
        let has_size = matches!(previous, Some(TemplatePiece::Text(text)) if ends_in_size(text));
        if has_size || !constraints.get(index)?.in_memory {
            return None;
        }
        let size = match modifier {
            None => self.size_in_memory(self.type_of(operands[index].value))?,
            Some(letter) => 1 << "bwkqxtg".find(letter)?,
        };
        let word = match size {
            1 => "byte",
            2 => "word",
            4 => "dword",
            8 => "qword",
            10 => "tbyte",
            16 => "xmmword",
            32 => "ymmword",
            64 => "zmmword",
            _ => return None,
        };
        Some(TemplatePiece::Text(format!("{word} ptr ").into_bytes()))
    }

    /// What an instruction reads of an object. There is no telling for an aggregate.
    fn size_in_memory(&self, ty: Type) -> Option<u64> {
        match self.types.float_format(ty) {
            Some(format @ FloatFormat::X87) => Some(u64::from(format.bits() / 8)),
            _ => (!self.types.is_aggregate(ty)).then(|| self.types.size_of(ty)),
        }
    }
}
