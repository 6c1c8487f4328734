//! The syntax tree. Nodes live in arenas and are named by ids; nothing changes once parsing ends.

mod declarations;

use std::ops::Index;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

pub use declarations::*;

use super::float_pragmas::FloatScopes;
use super::implied::ImpliedSets;
use super::list::{List, Pool};
use super::loop_pragmas::LoopOption;
use super::pragmas::Pragma;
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
            pub implied: ImpliedSets,
            pub float_scopes: FloatScopes,
            /// What pragmas ask of loops, by the token that follows them.
            pub loop_options: FxHashMap<Loc, Vec<LoopOption>>,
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
    /// `__alignof__`, which on 32-bit x86 may be more than `_Alignof`.
    PreferredAlignment,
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
        ["sizeof", "_Alignof", "_Countof", "__alignof__"][self as usize]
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

impl Ast {
    pub fn without_parens(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Paren(inner) | ExprKind::Extension(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }
}
