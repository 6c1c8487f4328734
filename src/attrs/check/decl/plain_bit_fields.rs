//! `-funsigned-bitfields`: a bit-field is unsigned unless its specifiers say `signed` (C23 6.7.3.1p5).

use crate::attrs::check::Checker;
use crate::attrs::decls::Facts;
use crate::attrs::types::{Type, TypeKind};
use crate::syntax::ast::{Basic, Specifier, SpecifierKind};
use crate::syntax::list::List;

impl Checker<'_, '_> {
    /// Whether they hold `signed`, or a typedef that was declared with it.
    pub(super) fn says_signed(&self, specifiers: List<Specifier>) -> bool {
        self.ast[specifiers].iter().any(|specifier| match specifier.kind {
            SpecifierKind::Basic(basic) => basic == Basic::Signed,
            SpecifierKind::TypedefName(name) => {
                let typedef = self.visible.ordinary(name).and_then(|binding| binding.decl);
                typedef.is_some_and(|typedef| self.decls[typedef].facts.contains(Facts::SAYS_SIGNED))
            }
            _ => false,
        })
    }

    pub(super) fn plain_bit_field_type(&mut self, ty: Type) -> Type {
        let unsigned = match self.types.kind(ty) {
            TypeKind::Int(kind) if self.target.is_signed(kind) => Type::int(kind.unsigned()),
            TypeKind::BitInt { width, signed: true } => self.types.intern(TypeKind::BitInt { width, signed: false }),
            _ => return ty,
        };
        unsigned.with(ty.qualifiers())
    }
}
