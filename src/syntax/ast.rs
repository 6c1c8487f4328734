//! The syntax tree. Nodes live in arenas and are named by ids; nothing changes once parsing ends.

use std::ops::Index;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashSet;

use super::list::{List, Pool};
use super::pragmas::{Pragma, Visibility};
use crate::source::{Loc, Span, Symbol};

/// A kind of node that has an arena.
pub trait Node: Sized {
    type Id;
    fn add_to(self, ast: &mut Ast) -> Self::Id;
}

/// A kind of item that lists are made of.
pub trait Listed: Copy {
    fn pool(ast: &mut Ast) -> &mut Pool<Self>;
}

macro_rules! tree {
    (nodes { $($arena:ident: $id:ident => $node:ty,)* } lists { $($pool:ident: $item:ty,)* }) => {
        #[derive(Default)]
        pub struct Ast {
            /// The external declarations, in order.
            pub externals: Vec<DeclarationId>,
            /// The pragmas that bear on the whole unit.
            pub pragmas: Vec<(Loc, Pragma)>,
            /// Names within text that a syntax error made the parser skip. They may well have been declared there.
            pub skipped_names: FxHashSet<Symbol>,
            $(pub $arena: PrimaryMap<$id, $node>,)*
            $($pool: Pool<$item>,)*
        }

        $(
            #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub struct $id(u32);
            entity_impl!($id, "");

            impl Node for $node {
                type Id = $id;
                fn add_to(self, ast: &mut Ast) -> $id {
                    ast.$arena.push(self)
                }
            }

            impl Index<$id> for Ast {
                type Output = $node;
                fn index(&self, id: $id) -> &$node {
                    &self.$arena[id]
                }
            }
        )*

        $(
            impl Listed for $item {
                fn pool(ast: &mut Ast) -> &mut Pool<Self> {
                    &mut ast.$pool
                }
            }

            impl Index<List<$item>> for Ast {
                type Output = [$item];
                fn index(&self, list: List<$item>) -> &[$item] {
                    self.$pool.get(list)
                }
            }
        )*
    };
}

tree! {
    nodes {
        exprs: ExprId => Expr,
        stmts: StmtId => Stmt,
        declarations: DeclarationId => Declaration,
        init_declarators: InitDeclaratorId => InitDeclarator,
        declarators: DeclaratorId => Declarator,
        type_names: TypeNameId => TypeName,
        records: RecordSpecifierId => RecordSpecifier,
        bodies: BodyId => RecordBody,
        enums: EnumSpecifierId => EnumSpecifier,
        enumerators: EnumeratorId => Enumerator,
        asms: AsmId => Asm,
    }
    lists {
        expr_lists: ExprId,
        stmt_lists: StmtId,
        declaration_lists: DeclarationId,
        init_declarator_lists: InitDeclaratorId,
        enumerator_lists: EnumeratorId,
        identifiers: Identifier,
        specifiers: Specifier,
        attributes: Attribute,
        string_pieces: StringPiece,
        associations: Association,
        designators: Designator,
        list_items: ListItem,
        asm_operands: AsmOperand,
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Identifier {
    pub name: Symbol,
    pub loc: Loc,
}

#[derive(Clone, Copy)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExprKind {
    Identifier(Symbol),
    Constant(Constant),
    String(List<StringPiece>),
    Paren(ExprId),
    Extension(ExprId),
    /// `({ … })`
    Statements(StmtId),
    Generic(ExprId, List<Association>),
    Offsetof(TypeNameId, List<Designator>),
    Index(ExprId, ExprId),
    Call(ExprId, List<ExprId>),
    Member {
        base: ExprId,
        member: Symbol,
        arrow: bool,
    },
    Prefix(Step, ExprId),
    Postfix(Step, ExprId),
    CompoundLiteral(TypeNameId, ExprId),
    Unary(UnaryOp, ExprId),
    MeasureExpr(Measure, ExprId),
    MeasureType(Measure, TypeNameId),
    LabelAddress(Symbol),
    Cast(TypeNameId, ExprId),
    /// The location is the operator's.
    Binary(BinaryOp, ExprId, ExprId, Loc),
    Assign(Option<BinaryOp>, ExprId, ExprId, Loc),
    /// In GNU C the middle operand may be left out.
    Conditional(ExprId, PackedOption<ExprId>, ExprId),
    /// A braced initializer.
    List(List<ListItem>),
    /// A type where a builtin, an attribute or `typeof` takes one.
    Type(TypeNameId),
    Error,
}

#[derive(Clone, Copy, Debug)]
pub enum Constant {
    Number(Symbol),
    Character(Symbol),
    /// The bytes of an `#embed`, standing for a list of their values.
    Embedded(Symbol),
    Bool(bool),
    Null,
}

#[derive(Clone, Copy)]
pub struct StringPiece {
    pub text: Symbol,
    pub loc: Loc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Increment,
    Decrement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Address,
    Dereference,
    Plus,
    Minus,
    Complement,
    Not,
    Real,
    Imaginary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Size,
    Alignment,
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
    Comma,
}

impl UnaryOp {
    pub fn spelling(self) -> &'static str {
        ["&", "*", "+", "-", "~", "!", "__real__", "__imag__"][self as usize]
    }
}

impl Measure {
    pub fn spelling(self) -> &'static str {
        ["sizeof", "_Alignof", "_Countof"][self as usize]
    }
}

impl BinaryOp {
    pub fn spelling(self) -> &'static str {
        ["*", "/", "%", "+", "-", "<<", ">>", "<", ">", "<=", ">=", "==", "!=", "&", "^", "|", "&&", "||", ","]
            [self as usize]
    }

    pub fn is_comparison(self) -> bool {
        (BinaryOp::Less as u8..=BinaryOp::NotEqual as u8).contains(&(self as u8))
    }

    pub fn is_equality(self) -> bool {
        matches!(self, BinaryOp::Equal | BinaryOp::NotEqual)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, BinaryOp::ShiftLeft | BinaryOp::ShiftRight)
    }
}

/// One arm of a `_Generic`. The default arm has no type.
#[derive(Clone, Copy)]
pub struct Association {
    pub ty: Option<TypeNameId>,
    pub value: ExprId,
    pub loc: Loc,
}

#[derive(Clone, Copy)]
pub struct ListItem {
    pub designators: List<Designator>,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub enum Designator {
    Member(Identifier),
    Index(ExprId),
    Range(ExprId, ExprId),
}

#[derive(Clone, Copy)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum StmtKind {
    Null,
    Expr(ExprId),
    Declaration(DeclarationId),
    Block(List<StmtId>),
    If(ExprId, StmtId, PackedOption<StmtId>),
    Switch(ExprId, StmtId),
    While(ExprId, StmtId),
    DoWhile(StmtId, ExprId),
    For {
        init: StmtId,
        test: PackedOption<ExprId>,
        step: PackedOption<ExprId>,
        body: StmtId,
    },
    Goto(Identifier),
    ComputedGoto(ExprId),
    Continue,
    Break,
    Return(PackedOption<ExprId>),
    /// Within a block a label is an item of its own. Elsewhere `Labeled` ties it to a statement.
    Label(Symbol),
    Case(ExprId, PackedOption<ExprId>),
    Default,
    Labeled(StmtId, StmtId),
    LocalLabels(List<Identifier>),
    Attributed(List<Attribute>, StmtId),
    Asm(AsmId),
    Error,
}

#[derive(Clone, Copy)]
pub struct Asm {
    pub qualifiers: List<Specifier>,
    pub template: ExprId,
    /// Has at least one colon, so `%` in the template is special.
    pub is_extended: bool,
    pub outputs: List<AsmOperand>,
    pub inputs: List<AsmOperand>,
    pub clobbers: List<ExprId>,
    pub labels: List<Identifier>,
}

#[derive(Clone, Copy)]
pub struct AsmOperand {
    pub name: Option<Symbol>,
    pub constraint: ExprId,
    pub value: ExprId,
}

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
    /// The `target` attribute that `#pragma clang attribute` gives functions here.
    pub target: PackedOption<Symbol>,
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
    /// `_Nonnull` and its kin, which document a pointer and change nothing.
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

    pub fn without_parens(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Paren(inner) | ExprKind::Extension(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }
}
