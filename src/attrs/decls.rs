//! The entities that names denote. Every declaration of one object or function shares one [`Decl`].

use cranelift_entity::entity_impl;

use super::initializer::InitializerId;
use super::properties::{Flags, Properties};
use super::types::Type;
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{ExprId, StmtId};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclId(u32);
entity_impl!(DeclId, "decl");

/// The default is file scope.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ScopeId(u32);
entity_impl!(ScopeId, "scope");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelId(u32);
entity_impl!(LabelId, "label");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    File,
    Prototype,
    Block,
}

pub struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<ScopeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclKind {
    Typedef,
    Enumerator(i128),
    Parameter,
    Automatic,
    /// An object with static or thread storage duration.
    Static,
    Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    None,
    Internal,
    External,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Definition {
    None,
    Tentative,
    Full,
}

bitflags::bitflags! {
    /// What the declarations and uses so far have shown.
    #[derive(Clone, Copy, Debug, Default)]
    pub struct Facts: u16 {
        const REFERENCED = 1;
        /// A parameter that is written as an array.
        const ADJUSTED_ARRAY = 1 << 1;
        const ADDRESS_TAKEN = 1 << 2;
        const REGISTER = 1 << 3;
        const THREAD_LOCAL = 1 << 4;
        const CONSTEXPR = 1 << 5;
        const INLINE = 1 << 6;
        /// Some declaration at file scope lacks `inline` or has `extern` (C23 6.7.5p7).
        const NEEDS_C99_DEFINITION = 1 << 7;
        /// Some declaration has `inline` without `extern`, or the definition lacks `inline`.
        const NEEDS_GNU_DEFINITION = 1 << 8;
        /// Declared by being called.
        const IMPLICIT = 1 << 9;
        /// Declared with the type of the library function that has its name.
        const LIBRARY = 1 << 10;
        /// Its initializer, from which its type is to come, is being checked.
        const INFERRING = 1 << 11;
        /// It has been compared with the library's functions.
        const LOOKED_UP = 1 << 12;
        /// A register variable that names the stack pointer.
        const STACK_POINTER = 1 << 13;
        /// A typedef whose bit-fields are signed even where plain ones are not.
        const SAYS_SIGNED = 1 << 14;
    }
}

pub struct Decl {
    pub name: Symbol,
    /// Its definition, or else its first declaration.
    pub loc: Loc,
    pub kind: DeclKind,
    /// The composite of every declaration's type.
    pub ty: Type,
    pub scope: ScopeId,
    pub linkage: Linkage,
    pub definition: Definition,
    pub facts: Facts,
    pub properties: Properties,
    pub initializer: Option<InitializerId>,
    /// For a function, its index in `Attributes::bodies`. For a block-scope object, that of the function around it.
    pub body: Option<u32>,
    /// The number of guards in force once it is declared. See [`Label::guards`].
    pub guards: u32,
}

impl Decl {
    pub fn has(&self, flags: Flags) -> bool {
        self.properties.flags.intersects(flags)
    }

    pub fn is_automatic(&self) -> bool {
        matches!(self.kind, DeclKind::Parameter | DeclKind::Automatic)
    }

    /// Whether the function's body serves for inlining only, its symbol being defined elsewhere.
    pub fn is_inline_only(&self, gnu89_inline: bool) -> bool {
        let needs = if gnu89_inline || self.has(Flags::GNU_INLINE) {
            Facts::NEEDS_GNU_DEFINITION
        } else {
            Facts::NEEDS_C99_DEFINITION
        };
        self.linkage == Linkage::External && self.facts.contains(Facts::INLINE) && !self.facts.contains(needs)
    }
}

pub struct Label {
    pub name: Symbol,
    /// How many guards are in force at the label. A guard is a scope that must not be jumped into: that of a
    /// variably modified or `cleanup` variable, or a statement expression.
    pub guards: u32,
}

/// Something that a variably modified type evaluates where it is written.
#[derive(Clone, Copy)]
pub enum VariableSize {
    /// An array's length, kept for as long as the type is in scope.
    Length(ExprId),
    /// The operand of `typeof`.
    Operand(ExprId),
}

pub struct Body {
    pub decl: DeclId,
    pub block: StmtId,
    /// Each parameter, and the type that callers pass it as. They differ in an old-style definition.
    pub parameters: Vec<(DeclId, Type)>,
    pub sizes: Vec<VariableSize>,
    /// The labels that a computed `goto` may reach.
    pub addressed_labels: Vec<LabelId>,
    /// The body has errors, so it cannot be lowered.
    pub is_faulty: bool,
    /// A builtin that it calls and that kilncc lacks. That is an error only if the function is used.
    pub missing_builtin: Option<Symbol>,
}
