//! A module: the globals of one translation unit, and the tables that its functions share.

use std::path::PathBuf;

use cranelift_entity::{PrimaryMap, entity_impl};

use super::{BlockId, Function, Ty};
use crate::sanitizers::Checks;
use crate::source::Loc;
use crate::target::abi::{Calling, Extension};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(u32);
entity_impl!(GlobalId, "global");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SignatureId(u32);
entity_impl!(SignatureId, "signature");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasTypeId(u32);
entity_impl!(AliasTypeId, "type");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasTagId(u32);
entity_impl!(AliasTagId, "tag");

#[derive(Default)]
pub struct Module {
    pub source_name: PathBuf,
    pub globals: PrimaryMap<GlobalId, Global>,
    /// The globals that the source defines, in its order.
    pub source_order: Vec<GlobalId>,
    pub signatures: PrimaryMap<SignatureId, Signature>,
    pub alias_types: PrimaryMap<AliasTypeId, AliasType>,
    pub alias_tags: PrimaryMap<AliasTagId, AliasTag>,
    /// File-scope `asm`.
    pub assembly: Vec<u8>,
    /// Where each of its lines was written.
    pub assembly_lines: Vec<Loc>,
    /// Whether exceptions may pass through its functions.
    pub unwinds: bool,
    pub debug: Option<super::DebugInfo>,
    pub coverage: Option<super::Coverage>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Value(Extension),
    /// Part of an aggregate, which may hold padding.
    Piece,
    /// The address of an object that the call copies to the stack.
    OnStack {
        size: u64,
        align: u64,
    },
    /// The address that the result is written to.
    Result {
        size: u64,
        align: u64,
    },
}

/// A function type, after the calling convention.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    /// For a call, the variadic arguments are here too.
    pub parameters: Vec<(Ty, Role)>,
    /// If the function is variadic, how many of the parameters are fixed.
    pub fixed: Option<usize>,
    pub results: Vec<(Ty, Role)>,
    pub calling: Calling,
    /// The runs of parameters that the code generator must be given as one value, in order.
    pub arrays: Vec<ArrayParameter>,
    /// The parameters that go in registers, under a convention that otherwise uses the stack.
    pub in_registers: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayParameter {
    pub first: usize,
    pub length: usize,
    pub stack_align: Option<u64>,
}

impl Signature {
    /// The position of a parameter once each array counts as one.
    pub fn grouped_index(&self, index: usize) -> usize {
        let earlier = self.arrays.iter().take_while(|array| array.first < index);
        index - earlier.map(|array| (array.length - 1).min(index - array.first)).sum::<usize>()
    }
}

/// A type for the purpose of alias analysis. One without members is a scalar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AliasType {
    pub name: String,
    /// A member with no type may hold anything.
    pub members: Vec<(u64, Option<AliasTypeId>)>,
}

/// An access to a scalar of type `access`, at `offset` in an object of type `base`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AliasTag {
    pub base: AliasTypeId,
    pub access: AliasTypeId,
    pub offset: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    External,
    Weak,
    Common,
    /// The body is for inlining. The symbol is defined elsewhere.
    InlineOnly,
    Internal,
    /// Internal, and needs no symbol.
    Private,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Default,
    Hidden,
    Protected,
}

pub struct Global {
    pub name: String,
    pub loc: Loc,
    pub kind: GlobalKind,
    pub linkage: Linkage,
    pub visibility: Visibility,
    pub section: Option<String>,
    pub align: Option<u64>,
    /// The compiler must emit it, though nothing refers to it.
    pub is_used: bool,
    /// The linker must keep it too.
    pub is_retained: bool,
    pub library: Option<LibraryRole>,
    /// Other objects may define it too, alike, and the linker picks one.
    pub is_duplicable: bool,
}

/// What a symbol is to a Windows library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LibraryRole {
    Import,
    Export,
}

pub enum GlobalKind {
    Function(Box<Routine>),
    Variable(Variable),
    Alias(GlobalId),
    /// A function whose address the loader gets by calling the resolver.
    Indirect {
        resolver: GlobalId,
    },
    /// Nothing refers to it, so it is left out.
    Removed,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u64 {
        const NORETURN = 1;
        const NOTHROW = 1 << 1;
        const RETURNS_TWICE = 1 << 2;
        const READS_NOTHING = 1 << 3;
        const WRITES_NOTHING = 1 << 4;
        const RETURNS_FRESH = 1 << 5;
        const RETURNS_NONNULL = 1 << 6;
        const COLD = 1 << 7;
        const HOT = 1 << 8;
        const INLINE_HINT = 1 << 9;
        const ALWAYS_INLINE = 1 << 10;
        const NOINLINE = 1 << 11;
        const FLATTEN = 1 << 12;
        const OPTNONE = 1 << 13;
        const MINSIZE = 1 << 14;
        const NAKED = 1 << 15;
        const REALIGN_STACK = 1 << 16;
        const NO_STACK_PROTECTOR = 1 << 17;
        const NO_PROFILE = 1 << 19;
        const NO_TAIL_CALLS = 1 << 20;
        const NO_BUILTINS = 1 << 21;
        /// Falling off its end is a mistake worth a warning.
        const NEEDS_RESULT = 1 << 22;
        /// It may read the rounding direction or raise floating exceptions, and the program can tell.
        const USES_FLOAT_ENVIRONMENT = 1 << 23;
        /// Its callers may assume nothing from its body.
        const OPAQUE = 1 << 32;
        /// It has a stack protector if the options give any function one, or in any case.
        const PROTECTS_STACK = 1 << 33;
        const ALWAYS_PROTECTS_STACK = 1 << 34;
        const NO_PLT = 1 << 35;
        const NO_MERGE = 1 << 36;
        const NO_DUPLICATE = 1 << 37;
        /// Indirect branches to it are not tracked, so it needs no mark at its start.
        const UNTRACKED = 1 << 38;
        const SMALL = 1 << 39;
        const NULL_IS_VALID = 1 << 40;
        /// No direct call to it becomes a jump.
        const NOT_TAIL_CALLED = 1 << 41;
    }
}

/// A function, declared or defined.
pub struct Routine {
    pub signature: SignatureId,
    pub traits: Traits,
    /// A bit for each of the first machine parameters that is `restrict`, or must not be null.
    pub restricted: u64,
    pub nonnull: u64,
    /// The parameters whose product is the size of the object returned.
    pub allocates: Option<(u32, Option<u32>)>,
    /// The text of a `target` attribute.
    pub target: Option<String>,
    /// What only some targets' code generators know, such as `interrupt`, in their own words.
    pub machine_attributes: Vec<(&'static str, String)>,
    /// The library functions that are plain calls within it.
    pub no_builtins: Vec<String>,
    /// What to say if a call survives optimization, and whether that is an error.
    pub call_complaint: Option<(String, bool)>,
    /// The sanitizers that leave it alone.
    pub unchecked: Checks,
    /// The words before its code, by which an indirect call checks its type.
    pub type_prefix: Option<[u32; 2]>,
    /// Priorities.
    pub constructor: Option<u32>,
    pub destructor: Option<u32>,
    /// Filled in only for warnings.
    pub contract: super::Contract,
    pub body: Option<Function>,
}

pub struct Variable {
    pub size: u64,
    /// Its type, if it is one scalar.
    pub ty: Option<Ty>,
    /// Present in a definition. Sorted by offset; what lies between is zero.
    pub contents: Option<Vec<(u64, Chunk)>>,
    pub is_constant: bool,
    /// It may share its address with an equal constant.
    pub is_mergeable: bool,
    /// The address sanitizer leaves it alone.
    pub is_unsanitized: bool,
    /// Present if it is thread-local. Empty leaves the model to the code generator.
    pub tls_model: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Chunk {
    Bytes(Vec<u8>),
    Address(GlobalId, i64),
    BlockAddress(GlobalId, BlockId, i64),
    BlockDifference { function: GlobalId, blocks: [BlockId; 2], size: u64 },
}

impl Global {
    pub fn new(name: String, kind: GlobalKind, linkage: Linkage) -> Global {
        Global {
            name,
            loc: Loc::default(),
            kind,
            linkage,
            visibility: Visibility::Default,
            section: None,
            align: None,
            is_used: false,
            is_retained: false,
            library: None,
            is_duplicable: false,
        }
    }

    pub fn routine(&self) -> Option<&Routine> {
        if let GlobalKind::Function(routine) = &self.kind { Some(routine) } else { None }
    }

    pub fn body(&self) -> Option<&Function> {
        self.routine()?.body.as_ref()
    }

    pub fn is_local(&self) -> bool {
        matches!(self.linkage, Linkage::Internal | Linkage::Private)
    }

    /// Whether it has a body or contents here.
    pub fn is_defined(&self) -> bool {
        match &self.kind {
            GlobalKind::Function(routine) => routine.body.is_some(),
            GlobalKind::Variable(variable) => variable.contents.is_some(),
            GlobalKind::Alias(_) | GlobalKind::Indirect { .. } => true,
            GlobalKind::Removed => false,
        }
    }

    /// Whether it must be emitted, whatever refers to it.
    pub fn is_root(&self) -> bool {
        let runs_by_itself = self.routine().is_some_and(|routine| routine.constructor.or(routine.destructor).is_some());
        self.is_defined() && self.linkage != Linkage::InlineOnly && (!self.is_local() || self.is_used || runs_by_itself)
    }

    /// Calls `visit` for each mention of a global within this one, and tells whether the mention is a direct call.
    pub fn for_each_reference(&self, mut visit: impl FnMut(GlobalId, bool)) {
        match &self.kind {
            GlobalKind::Function(routine) => {
                for &(global, is_call) in routine.body.iter().flat_map(|body| &body.summary().globals) {
                    visit(global, is_call);
                }
            }
            GlobalKind::Variable(variable) => {
                for (_, chunk) in variable.contents.iter().flatten() {
                    if let Chunk::Address(global, _)
                    | Chunk::BlockAddress(global, ..)
                    | Chunk::BlockDifference { function: global, .. } = chunk
                    {
                        visit(*global, false);
                    }
                }
            }
            GlobalKind::Alias(global) | GlobalKind::Indirect { resolver: global } => visit(*global, false),
            GlobalKind::Removed => {}
        }
    }
}

impl Routine {
    pub fn new(signature: SignatureId, traits: Traits) -> Routine {
        Routine {
            signature,
            traits,
            restricted: 0,
            nonnull: 0,
            allocates: None,
            target: None,
            machine_attributes: Vec::new(),
            no_builtins: Vec::new(),
            call_complaint: None,
            unchecked: Checks::empty(),
            type_prefix: None,
            constructor: None,
            destructor: None,
            contract: Default::default(),
            body: None,
        }
    }
}
