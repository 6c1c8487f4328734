//! The nodes of declarations: specifiers, declarators and attributes.

use cranelift_entity::packed_option::PackedOption;

use super::{
    Ast, BodyId, DeclarationId, DeclaratorId, EnumSpecifierId, EnumeratorId, ExprId, Identifier, InitDeclaratorId,
    RecordSpecifierId, StmtId, TypeNameId,
};
use crate::source::{Loc, Span, Symbol};
use crate::syntax::Visibility;
use crate::syntax::list::List;

#[derive(Clone, Copy)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum DeclarationKind {
    /// Also a member declaration, or a parameter, which has exactly one declarator.
    Plain {
        specifiers: List<Specifier>,
        declarators: List<InitDeclaratorId>,
    },
    Function {
        specifiers: List<Specifier>,
        declarator: InitDeclaratorId,
        old_parameters: List<DeclarationId>,
        body: StmtId,
    },
    StaticAssert {
        condition: ExprId,
        message: Option<ExprId>,
    },
    Asm(ExprId),
    Extension(DeclarationId),
    Empty,
    Error,
}

#[derive(Clone, Copy)]
pub struct InitDeclarator {
    pub declarator: DeclaratorId,
    pub attributes: List<Attribute>,
    pub asm_label: PackedOption<ExprId>,
    /// The initializer, or a member's width.
    pub value: PackedOption<ExprId>,
    /// What `#pragma GCC visibility` says here.
    pub visibility: Option<Visibility>,
    /// The attributes that other pragmas give declarations here.
    pub implied: crate::syntax::ImpliedId,
}

/// Declarators nest from the type towards the name: in `*a[3]` the pointer is outermost.
#[derive(Clone, Copy)]
pub struct Declarator {
    pub kind: DeclaratorKind,
    pub loc: Loc,
}

#[derive(Clone, Copy)]
pub enum DeclaratorKind {
    Name(Symbol),
    Abstract,
    Pointer { qualifiers: List<Specifier>, inner: DeclaratorId },
    Array { qualifiers: List<Specifier>, size: ArraySize, inner: DeclaratorId },
    Function { parameters: List<DeclarationId>, variadic: bool, inner: DeclaratorId },
    OldFunction { names: List<Identifier>, inner: DeclaratorId },
    Attributed { attributes: List<Attribute>, inner: DeclaratorId },
}

impl DeclaratorKind {
    pub fn inner(self) -> Option<DeclaratorId> {
        use DeclaratorKind::*;
        match self {
            Name(_) | Abstract => None,
            Pointer { inner, .. }
            | Array { inner, .. }
            | Function { inner, .. }
            | OldFunction { inner, .. }
            | Attributed { inner, .. } => Some(inner),
        }
    }
}

#[derive(Clone, Copy)]
pub enum ArraySize {
    Unknown,
    Star,
    Given(ExprId),
}

#[derive(Clone, Copy)]
pub struct TypeName {
    pub specifiers: List<Specifier>,
    pub declarator: DeclaratorId,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Specifier {
    pub kind: SpecifierKind,
    pub loc: Loc,
}

#[derive(Clone, Copy)]
pub enum SpecifierKind {
    Storage(Storage),
    Qualifier(Qualifier),
    Function(FunctionSpecifier),
    Alignas(ExprId),
    Attributes(List<Attribute>),
    Basic(Basic),
    BitInt(ExprId),
    Atomic(TypeNameId),
    Typeof {
        operand: ExprId,
        unqualified: bool,
    },
    TypedefName(Symbol),
    Record(RecordSpecifierId),
    Enum(EnumSpecifierId),
    /// In `asm goto`.
    Goto,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
    ThreadLocal,
    Constexpr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    Const,
    Volatile,
    Restrict,
    Atomic,
    /// It changes nothing but what a sanitizer checks.
    Nonnull,
    /// `_Nullable` and `_Null_unspecified`, which only document a pointer.
    Nullability,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionSpecifier {
    Inline,
    Noreturn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basic {
    Void,
    Bool,
    Char,
    Short,
    Int,
    Long,
    Int128,
    Signed,
    Unsigned,
    Float,
    Double,
    Float16,
    BFloat16,
    Float128,
    Complex,
    AutoType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Struct,
    Union,
}

/// The alignment in bytes that `#pragma pack` caps members at. Zero means no cap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packing(pub u8);

#[derive(Clone, Copy)]
pub struct RecordSpecifier {
    pub kind: RecordKind,
    pub attributes: List<Attribute>,
    pub tag: Option<Identifier>,
    pub body: Option<BodyId>,
}

#[derive(Clone, Copy)]
pub struct RecordBody {
    pub members: List<DeclarationId>,
    pub packing: Packing,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct EnumSpecifier {
    pub attributes: List<Attribute>,
    pub tag: Option<Identifier>,
    pub base: Option<TypeNameId>,
    pub body: Option<List<EnumeratorId>>,
}

#[derive(Clone, Copy)]
pub struct Enumerator {
    pub name: Identifier,
    pub attributes: List<Attribute>,
    pub value: Option<ExprId>,
}

#[derive(Clone, Copy)]
pub struct Attribute {
    /// The `gnu` of `[[gnu::packed]]`.
    pub scope: Option<Symbol>,
    pub name: Identifier,
    pub arguments: List<ExprId>,
    /// Written in double brackets.
    pub standard: bool,
}

impl Attribute {
    pub fn new(scope: Option<Identifier>, name: Identifier, arguments: List<ExprId>) -> Attribute {
        Attribute { scope: scope.map(|scope| scope.name), name, arguments, standard: false }
    }
}

impl Ast {
    /// A declarator and those within it, outermost first.
    pub fn declarator_chain(&self, outermost: DeclaratorId) -> impl Iterator<Item = DeclaratorId> + '_ {
        std::iter::successors(Some(outermost), |&id| self[id].kind.inner())
    }

    /// The name that a declarator declares, and where that is or would be.
    pub fn declared_name(&self, declarator: DeclaratorId) -> (Option<Symbol>, Loc) {
        let innermost = self[self.declarator_chain(declarator).last().unwrap_or(declarator)];
        (if let DeclaratorKind::Name(name) = innermost.kind { Some(name) } else { None }, innermost.loc)
    }

    /// The pointer, array or function declarator nearest to the name, which says what kind of thing is declared.
    pub fn innermost_derivation(&self, declarator: DeclaratorId) -> Option<DeclaratorId> {
        let derives = |id: &DeclaratorId| {
            !matches!(
                self[*id].kind,
                DeclaratorKind::Name(_) | DeclaratorKind::Abstract | DeclaratorKind::Attributed { .. }
            )
        };
        self.declarator_chain(declarator).filter(derives).last()
    }
}
