//! The attribute pass: what the syntax tree means. It never changes the tree; each attribute is a side table.
//!
//! - Scopes are inherited and flow left to right, because C declares before use ([`Attributes::scope_of`]).
//! - Types, declaration links and implicit conversions are synthesized in that same walk, by `check`.
//! - Constant values and layouts are evaluated on demand, memoized, and checked for cycles.
//!
//! The `Error` type absorbs follow-on errors. Later phases decide no type themselves.

pub mod builtins;
mod check;
pub mod constant;
mod counted;
pub mod decls;
mod features;
mod flexible;
pub mod initializer;
pub mod layout;
pub mod library;
pub mod machine_builtins;
pub mod optimize;
pub mod properties;
pub mod types;
pub mod vector_builtins;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

pub use check::analyze;
pub use features::answer;

use crate::dialect::Dialect;
use crate::source::Names;
use crate::syntax::ast::{AsmId, Ast, BinaryOp, ExprId, ExprKind, InitDeclaratorId, StmtId, TypeNameId};
use crate::target::{Constraint, Target};
use builtins::Builtin;
use decls::{Body, Decl, DeclId, Label, LabelId, Scope, ScopeId, VariableSize};
use initializer::{Initializer, InitializerId};
use types::{FieldId, Type, Types};

/// What an expression stands for, beyond its type.
#[derive(Clone, Copy, Debug, Default)]
pub enum Meaning {
    #[default]
    None,
    Decl(DeclId),
    /// A member, or the member that a cast to a union fills.
    Field(FieldId),
    /// The lanes that `v.xyzw` picks, four bits each, first lowest.
    Lanes(u32),
    /// An index into `Attributes::strings`.
    String(u32),
    Label(LabelId),
    /// The operand that `_Generic` or `__builtin_choose_expr` picks, or that gives `({ … })` its value.
    Selected(ExprId),
    /// The type that a compound assignment computes in, or that `sizeof` measures.
    Operand(Type),
    Builtin(Builtin),
    /// An index into `Attributes::vector_builtins`.
    VectorBuiltin(u32),
    /// A compound literal.
    Literal {
        initializer: InitializerId,
        is_static: bool,
    },
}

#[derive(Clone, Copy, Default)]
struct ExprFacts {
    ty: Type,
    converted: Type,
    meaning: Meaning,
    is_lvalue: bool,
}

/// An `asm` statement with its operands resolved.
pub struct Assembly {
    pub template: Vec<TemplatePiece>,
    /// Outputs, then inputs.
    pub constraints: Vec<Constraint>,
    pub clobbers: Vec<String>,
    pub labels: Vec<LabelId>,
    pub is_volatile: bool,
}

pub enum TemplatePiece {
    Text(Vec<u8>),
    /// One of `{`, `|`, `}`, which choose between assembler dialects, or `=` for a unique number.
    Control(u8),
    Operand {
        index: usize,
        modifier: Option<char>,
    },
    Label(usize),
}

/// What a pragma or an attribute asks of a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LoopHint {
    Unroll,
    UnrollFully,
    UnrollBy(u32),
    Vectorize,
    /// The number of lanes.
    Width(u32),
    InterleaveBy(u32),
    /// Whether masks stand in for a scalar remainder.
    Predicate(bool),
    Distribute(bool),
    NoPipeline,
    PipelineEvery(u32),
    /// No iteration depends on another through memory.
    Independent,
    Align(u32),
}

/// The attributes of one translation unit.
pub struct Attributes<'a> {
    pub ast: &'a Ast,
    pub names: &'a Names,
    pub target: &'a Target,
    pub dialect: &'a Dialect,
    pub types: Types<'a>,
    pub decls: PrimaryMap<DeclId, Decl>,
    pub scopes: PrimaryMap<ScopeId, Scope>,
    pub labels: PrimaryMap<LabelId, Label>,
    pub initializers: PrimaryMap<InitializerId, Initializer>,
    /// Function definitions, in order.
    pub bodies: Vec<Body>,
    /// String literals in the target's byte order, each with its terminator.
    pub strings: Vec<Box<[u8]>>,
    pub vector_builtins: Vec<vector_builtins::VectorBuiltin>,
    pub file_assembly: Vec<u8>,
    /// Where each of its lines was written.
    pub file_assembly_lines: Vec<crate::source::Loc>,
    pub assemblies: FxHashMap<AsmId, Assembly>,
    /// The calls that are marked `musttail`.
    pub tail_calls: FxHashSet<ExprId>,
    pub loop_hints: FxHashMap<StmtId, Vec<LoopHint>>,

    exprs: SecondaryMap<ExprId, ExprFacts>,
    values: constant::Memo,
    stmt_scopes: SecondaryMap<StmtId, ScopeId>,
    stmt_labels: FxHashMap<StmtId, LabelId>,
    entered_by_jump: FxHashSet<StmtId>,
    declared: SecondaryMap<InitDeclaratorId, Option<DeclId>>,
    declarator_sizes: FxHashMap<InitDeclaratorId, Vec<VariableSize>>,
    type_name_sizes: FxHashMap<TypeNameId, Vec<VariableSize>>,
}

impl Attributes<'_> {
    /// `type(e)`, with its qualifiers, before any conversion.
    #[inline]
    pub fn type_of(&self, expr: ExprId) -> Type {
        self.exprs[expr].ty
    }

    /// `converted(e)`: the type that the context takes the value of `e` as, after every implicit conversion.
    #[inline]
    pub fn converted_type_of(&self, expr: ExprId) -> Type {
        self.exprs[expr].converted
    }

    #[inline]
    pub fn is_lvalue(&self, expr: ExprId) -> bool {
        self.exprs[expr].is_lvalue
    }

    #[inline]
    pub fn meaning_of(&self, expr: ExprId) -> Meaning {
        self.exprs[expr].meaning
    }

    /// The expression that `e` merely wraps, in parentheses, a `_Generic` or the like.
    #[inline]
    pub fn unwrapped(&self, mut expr: ExprId) -> ExprId {
        loop {
            expr = match (self.ast[expr].kind, self.meaning_of(expr)) {
                (ExprKind::Paren(inner) | ExprKind::Extension(inner), _) => inner,
                (ExprKind::Generic(..) | ExprKind::Call(..), Meaning::Selected(inner)) => inner,
                _ => return expr,
            };
        }
    }

    /// `decl(name)`: the innermost declaration of the name in `scope(name)`.
    pub fn decl_of(&self, expr: ExprId) -> Option<DeclId> {
        if let Meaning::Decl(decl) = self.meaning_of(self.unwrapped(expr)) { Some(decl) } else { None }
    }

    /// The entity that a declarator declares.
    pub fn declared_by(&self, declarator: InitDeclaratorId) -> Option<DeclId> {
        self.declared[declarator]
    }

    /// `scope(s)`: the scope that `s` opens, or else the scope of the statement around it.
    pub fn scope_of(&self, stmt: StmtId) -> ScopeId {
        self.stmt_scopes[stmt]
    }

    /// The label that a labeled statement defines or a `goto` names.
    pub fn label_of(&self, stmt: StmtId) -> LabelId {
        self.stmt_labels[&stmt]
    }

    /// Whether a block or loop holds a label, so that its declarations may be jumped over.
    pub fn is_entered_by_jump(&self, stmt: StmtId) -> bool {
        self.entered_by_jump.contains(&stmt)
    }

    /// What reaching a declarator evaluates, for the sake of its type.
    pub fn sizes_in_declarator(&self, declarator: InitDeclaratorId) -> &[VariableSize] {
        self.declarator_sizes.get(&declarator).map_or(&[], Vec::as_slice)
    }

    pub fn sizes_in_type_name(&self, type_name: TypeNameId) -> &[VariableSize] {
        self.type_name_sizes.get(&type_name).map_or(&[], Vec::as_slice)
    }

    /// The bytes of a string literal, without its terminator.
    pub fn string_of(&self, expr: ExprId) -> Option<&[u8]> {
        let expr = self.unwrapped(expr);
        let Meaning::String(index) = self.meaning_of(expr) else { return None };
        let bytes = &self.strings[index as usize];
        Some(&bytes[..bytes.len() - self.types.size_of(self.types.element_of(self.type_of(expr))?) as usize])
    }

    /// The bit-field whose value `e` has, if any.
    pub fn bit_field_of(&self, mut expr: ExprId) -> Option<FieldId> {
        loop {
            expr = self.unwrapped(expr);
            expr = match (self.ast[expr].kind, self.meaning_of(expr)) {
                (ExprKind::Member { .. }, Meaning::Field(field)) => {
                    return self.types.fields[field].width.map(|_| field);
                }
                (ExprKind::Assign(_, source, ..) | ExprKind::Prefix(_, source), _) => source,
                (ExprKind::Binary(BinaryOp::Comma, _, source, _), _) => source,
                _ => return None,
            };
        }
    }
}
