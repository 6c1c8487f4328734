//! The pragmas that change meaning. The tree holds their effects, so a pragma is printed wherever an effect changes.

use super::Printer;
use crate::lex::quoted;
use crate::source::Loc;
use crate::syntax::ast::{InitDeclarator, Packing};
use crate::syntax::{Implied, ImpliedId, Pragma, Visibility};

#[derive(Default)]
pub struct InForce {
    packing: Packing,
    visibility: Option<Visibility>,
    implied: ImpliedId,
}

impl Printer<'_> {
    pub(super) fn unit_pragmas(&mut self) {
        let text = |name| self.names.text(name);
        for &(_, pragma) in &self.ast.pragmas {
            self.out.directive(match pragma {
                Pragma::Weak { name, alias_of: None } => format!("#pragma weak {}", text(name)),
                Pragma::Weak { name, alias_of: Some(other) } => {
                    format!("#pragma weak {} = {}", text(name), text(other))
                }
                Pragma::Library(name) => format!("#pragma comment(lib, {:?})", text(name)),
                Pragma::Ident(name) => {
                    format!("#ident {}", String::from_utf8_lossy(&quoted::quote(self.names.bytes(name))))
                }
                Pragma::Rename { name, to } => format!("#pragma redefine_extname {} {}", text(name), text(to)),
            });
        }
    }

    /// The floating pragmas that were written just before a token. Those are printed as they stood, for their scope.
    pub(super) fn float_pragmas_before(&mut self, token: Loc) {
        for text in self.float_pragmas.get(&token).into_iter().flatten() {
            self.out.directive(format!("#pragma {text}"));
        }
    }

    pub(super) fn set_packing(&mut self, packing: Packing) {
        match packing {
            _ if packing == self.in_force.packing => {}
            Packing(0) => self.out.directive("#pragma pack()"),
            Packing(bytes) => self.out.directive(format!("#pragma pack({bytes})")),
        }
        self.in_force.packing = packing;
    }

    pub(super) fn set_pragmas_for(&mut self, declarator: &InitDeclarator) {
        self.set_visibility(declarator.visibility);
        self.set_implied(declarator.implied);
    }

    /// Of the pragmas that imply attributes, one bears on members.
    pub(super) fn set_pragmas_for_member(&mut self, member: &InitDeclarator) {
        self.set_implied(member.implied);
    }

    pub(super) fn close_pragmas(&mut self) {
        self.set_packing(Packing::default());
        self.set_visibility(None);
        self.set_implied(ImpliedId::default());
    }

    fn set_visibility(&mut self, visibility: Option<Visibility>) {
        let before = std::mem::replace(&mut self.in_force.visibility, visibility);
        if before == visibility {
            return;
        }
        if before.is_some() {
            self.out.directive("#pragma GCC visibility pop");
        }
        if let Some(visibility) = visibility {
            self.out.directive(format!("#pragma GCC visibility push({})", format!("{visibility:?}").to_lowercase()));
        }
    }

    fn set_implied(&mut self, implied: ImpliedId) {
        let before = std::mem::replace(&mut self.in_force.implied, implied);
        if before == implied {
            return;
        }
        let ends = self.ast.implied[before].iter().map(Implied::pragmas).map(|[_, end]| end);
        let starts = self.ast.implied[implied].iter().map(Implied::pragmas).map(|[start, _]| start);
        for words in ends.chain(starts) {
            self.out.directive(format!("#pragma {words}"));
        }
    }
}
