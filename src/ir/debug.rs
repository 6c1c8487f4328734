//! What a debugger is told: types, variables, scopes and lines, in DWARF's terms and apart from the front end's.

use std::path::PathBuf;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{BlockId, GlobalId, LocalId, Value};
use crate::source::{MacroEvent, remap_path};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DebugTypeId(u32);
entity_impl!(DebugTypeId, "type");

#[derive(Clone, Debug, Default)]
pub struct DebugOptions {
    /// The version that was asked for.
    pub dwarf_version: Option<u32>,
    /// Offsets within the debug sections have 64 bits.
    pub has_wide_offsets: bool,
    pub lines_only: bool,
    /// Functions and external variables are described, but no type and nothing within a function.
    pub is_terse: bool,
    /// Coverage counts the lines, so each statement keeps its instructions even when optimizing.
    pub counts_lines: bool,
    pub directory: PathBuf,
    pub no_columns: bool,
    /// Types that nothing uses are described too.
    pub has_unused_types: bool,
    /// The options to name after the compiler, as the producer.
    pub recorded_options: Option<String>,
    pub name_index: NameIndex,
}

/// The table of global names that a debugger or a linker's `--gdb-index` may read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NameIndex {
    #[default]
    None,
    Standard,
    Gnu,
}

impl DebugOptions {
    /// The version of the debug information that the merge writes.
    pub fn merged_version(&self) -> u32 {
        self.dwarf_version.unwrap_or(5)
    }

    /// The version of that which LLVM writes. Its DWARF 5 reaches strings and addresses through tables of indexes,
    /// which dwz and valgrind cannot read.
    pub fn llvm_version(&self) -> u32 {
        self.dwarf_version.unwrap_or(4)
    }

    pub fn producer(&self) -> String {
        let compiler = concat!("kilncc ", env!("CARGO_PKG_VERSION"));
        self.recorded_options.as_ref().map_or_else(|| compiler.into(), |options| format!("{compiler} {options}"))
    }
}

#[derive(Default)]
pub struct DebugInfo {
    pub options: DebugOptions,
    pub files: Vec<PathBuf>,
    pub types: PrimaryMap<DebugTypeId, DebugType>,
    /// The types at file scope to describe though perhaps no variable has them, such as those of casts.
    pub retained_types: Vec<DebugTypeId>,
    /// Each variable with static storage, and the function that it is declared in.
    pub globals: FxHashMap<GlobalId, (Named, Option<GlobalId>)>,
    /// Those at file scope.
    pub constants: Vec<DebugConstant>,
    pub macros: Vec<MacroEvent>,
}

impl DebugInfo {
    /// `events` end by leaving the main file.
    pub fn set_macros(&mut self, mut events: Vec<MacroEvent>, prefix_map: &[(PathBuf, PathBuf)]) {
        let Some(end) = events.pop() else { return };
        let mut entered = FxHashSet::default();
        let mut last_line = 0;
        for event in &mut events {
            if let MacroEvent::Enter { path, .. } = event {
                *path = remap_path(path, prefix_map);
                entered.insert(path.clone());
            }
            last_line = last_line.max(event.line());
        }
        // gdb knows no macro in a file that only `#line` names, such as a grammar. Such files get those that remain.
        let named_only = self.files.iter().filter(|&path| !entered.contains(path));
        for (path, distance) in named_only.zip(1..) {
            let line = last_line.saturating_add(distance);
            events.extend([MacroEvent::Enter { line, path: path.clone() }, MacroEvent::Leave]);
        }
        events.push(end);
        self.macros = events;
    }

    /// A type without its names and qualifiers.
    pub fn underlying(&self, mut ty: Option<DebugTypeId>) -> Option<&DebugType> {
        loop {
            match &self.types[ty?] {
                DebugType::Typedef(Named { ty: inner, .. }) | DebugType::Qualified(_, inner) => ty = *inner,
                other => return Some(other),
            }
        }
    }

    /// The result and the parameters of a function's type, and whether it has a prototype.
    pub fn signature(&self, function: Option<DebugTypeId>) -> (&[Option<DebugTypeId>], bool) {
        match self.underlying(function) {
            Some(DebugType::Function { types, prototyped }) => (types, *prototyped),
            _ => (&[], false),
        }
    }
}

/// Line 0 is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SourcePoint {
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

/// Something declared. No type means `void`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Named {
    pub name: String,
    pub point: SourcePoint,
    pub ty: Option<DebugTypeId>,
}

/// The values are DWARF's `DW_ATE_` codes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Encoding {
    Boolean = 2,
    Complex = 3,
    Float = 4,
    Signed = 5,
    SignedChar = 6,
    Unsigned = 7,
    UnsignedChar = 8,
}

/// The values are DWARF's `DW_TAG_` codes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Qualifier {
    Const = 0x26,
    Volatile = 0x35,
    Restrict = 0x37,
    Atomic = 0x47,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Count {
    Known(u64),
    Unknown,
    /// The index of one of the function's variables.
    Variable(u32),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Member {
    pub named: Named,
    pub bit_offset: u64,
    pub bits: u64,
    /// For a bit-field, the offset in bytes of the unit that holds it.
    pub unit: Option<u64>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum DebugType {
    Basic {
        name: String,
        size: u64,
        encoding: Encoding,
    },
    Pointer {
        pointee: Option<DebugTypeId>,
        size: u64,
    },
    Qualified(Qualifier, Option<DebugTypeId>),
    Typedef(Named),
    Array {
        element: Option<DebugTypeId>,
        counts: Vec<Count>,
        size: u64,
        is_vector: bool,
    },
    /// The result, then the parameters. A last `None` stands for `...`.
    Function {
        types: Vec<Option<DebugTypeId>>,
        prototyped: bool,
    },
    /// An incomplete one has no list of members.
    Record {
        named: Named,
        is_union: bool,
        size: u64,
        members: Option<Vec<Member>>,
    },
    Enum {
        named: Named,
        size: u64,
        signed: bool,
        values: Vec<(String, i128)>,
    },
}

pub struct DebugVariable {
    pub named: Named,
    pub scope: u32,
    /// Its position among the parameters, from 1.
    pub parameter: Option<u32>,
    /// The compiler made it, to hold an array's length.
    pub is_artificial: bool,
    /// Where it lives. If that is not a local, an instruction tells its address.
    pub local: Option<LocalId>,
}

/// A `static const` scalar. Where only its value is used, it has no storage to be described with.
pub struct DebugConstant {
    pub named: Named,
    /// In the target's byte order. An address has none.
    pub value: Option<Vec<u8>>,
    pub global: Option<GlobalId>,
}

impl DebugConstant {
    pub fn is_stored(&self, module: &super::Module) -> bool {
        self.global.is_some_and(|global| module.globals[global].is_defined())
    }
}

/// What a block declares, apart from automatic variables.
pub enum Declaration {
    Type(DebugTypeId),
    Static(GlobalId),
    Constant(DebugConstant),
    Extern { named: Named, symbol: Option<String> },
}

pub struct DebugLabel {
    pub named: Named,
    pub block: BlockId,
}

/// What a debugger is told at a place in the code. It is not an instruction, so that it cannot change the code.
#[derive(Clone, Copy)]
pub enum Mark {
    /// The index of a label.
    Label(usize),
    /// It stands for a store that was dropped. The value may have been dropped with it.
    Assignment { variable: u32, value: Value },
}

#[derive(Default)]
pub struct FunctionDebug {
    pub named: Named,
    /// Each scope's parent and start. The first is the function's own.
    pub scopes: Vec<(u32, SourcePoint)>,
    pub variables: Vec<DebugVariable>,
    /// Each with its scope.
    pub declarations: Vec<(u32, Declaration)>,
    /// They all belong to the function's own scope.
    pub labels: Vec<DebugLabel>,
    /// The code is to follow the source step by step, and reads each variable anew, since a debugger may have set it.
    pub is_literal: bool,
    /// Each with the index of the instruction that it comes before, in that order.
    pub marks: Vec<(usize, Mark)>,
    /// For each instruction, its scope and place.
    pub points: Vec<(u32, SourcePoint)>,
}

impl FunctionDebug {
    pub fn marks_before(&self, inst: usize) -> impl Iterator<Item = Mark> {
        let later = &self.marks[self.marks.partition_point(|&(index, _)| index < inst)..];
        later.iter().take_while(move |&&(index, _)| index == inst).map(|&(_, mark)| mark)
    }

    /// Each with its scope.
    pub fn declared_types(&self) -> impl Iterator<Item = (u32, DebugTypeId)> {
        self.declarations.iter().filter_map(|(scope, declaration)| match declaration {
            Declaration::Type(ty) => Some((*scope, *ty)),
            _ => None,
        })
    }
}
