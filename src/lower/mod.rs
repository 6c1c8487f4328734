//! The attributed tree to IR. It decides no type, and applies the target's calling convention.
//!
//! Lowering starts from what the unit must emit and follows references, so a header's unused functions cost nothing.

mod aliasing;
mod arithmetic;
mod assembly;
mod atomics;
mod builtins;
mod byte_order;
mod calls;
mod cleanups;
mod complex;
mod counted;
mod counters;
mod data;
mod debug;
mod expr;
mod filling;
mod floating;
mod function;
mod globals;
mod library;
mod locals;
mod loops;
mod member_sizes;
mod notes;
mod numeric_builtins;
mod own_options;
mod placement;
mod places;
mod pointers;
mod sanitize;
mod signatures;
mod stmt;
mod tracing;
mod varargs;
mod vector_builtins;

use std::cell::OnceCell;
use std::path::PathBuf;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

pub use sanitize::{Idioms, SanitizerOptions};
pub use tracing::{Traced, Tracing};

use crate::attrs::Attributes;
use crate::attrs::decls::DeclId;
use crate::attrs::initializer::InitializerId;
use crate::attrs::types::{Type, TypeKind, Types};
use crate::coverage::Counters;
use crate::diagnostics::{Diagnostics, Policy};
use crate::ir::{self, Access, Builder, GlobalId, Ty, Value};
use crate::sanitizers::Checks;
use crate::source::SourceMap;
use crate::syntax::Visibility;
use crate::syntax::ast::{Ast, ExprId};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether to give the optimizer what only it uses.
    pub optimize: bool,
    /// For definitions that name none.
    pub visibility: Visibility,
    pub debug: Option<ir::DebugOptions>,
    pub sanitizers: SanitizerOptions,
    pub trap_on_overflow: bool,
    pub tracing: Tracing,
    /// Where the unit's functions count the runs of their regions.
    pub counters: Option<Counters>,
    /// The byte that fills variables with no initializer.
    pub initialize_locals: Option<u8>,
    pub prefix_map: Vec<(PathBuf, PathBuf)>,
}

/// A pointer, and what is known of its alignment.
#[derive(Clone, Copy, Debug)]
struct Address {
    pointer: Value,
    align: u64,
}

impl Address {
    fn access(self) -> Access {
        Access::aligned(self.align)
    }
}

/// The value of an expression.
#[derive(Clone, Copy, Debug)]
enum RValue {
    Void,
    /// A scalar or a vector.
    One(Value),
    Complex(Value, Value),
    /// An aggregate, in memory that may be some object's own.
    Memory(Address),
}

impl RValue {
    fn one(self) -> Value {
        match self {
            RValue::One(value) => value,
            _ => unreachable!("the attribute pass found a scalar here"),
        }
    }
}

struct Lowerer<'a> {
    attrs: &'a Attributes<'a>,
    ast: &'a Ast,
    types: &'a Types<'a>,
    sources: &'a SourceMap,
    options: &'a Options,
    diagnostics: &'a Diagnostics,
    /// Somewhere the unit may change or test the floating environment, which its callees then depend on.
    uses_float_environment: bool,
    /// Somewhere the unit may read the `errno` of a math function.
    may_read_errno: bool,
    /// What to note for warnings. Nothing if they are not to read this module.
    noting: Option<notes::Noting>,

    module: ir::Module,
    /// A faulty function was left as a declaration.
    lacks_function: bool,
    symbols: FxHashMap<String, GlobalId>,
    globals: SecondaryMap<DeclId, Option<GlobalId>>,
    /// The unit's definitions by symbol. Few units need it.
    definitions: OnceCell<FxHashMap<String, DeclId>>,
    /// The local copies of `always_inline` functions whose symbol is defined elsewhere.
    inline_copies: FxHashMap<DeclId, GlobalId>,
    sized_copies: member_sizes::SizedCopies,
    literals: FxHashMap<ExprId, GlobalId>,
    /// The contents of the constants that initializers have copied from.
    copied_constants: FxHashMap<InitializerId, data::Image>,
    strings: FxHashMap<&'a [u8], GlobalId>,
    /// Definitions that have been referred to and are still to be lowered.
    pending: Vec<(DeclId, GlobalId)>,
    conventions: signatures::Conventions,
    aliasing: aliasing::Aliasing,
    describing: debug::Describing<'a>,
    checking: sanitize::Checking,

    b: Builder,
    frame: function::Frame,
    /// The address of each automatic variable whose declaration has been lowered.
    variables: SecondaryMap<DeclId, Option<Value>>,
}

/// Lowers a translation unit. Functions with errors are left as declarations.
pub fn lower(attrs: &Attributes, sources: &SourceMap, options: &Options, diagnostics: &Diagnostics) -> ir::Module {
    let noting = (options.is_plain() && options.counters.is_none()).then(|| notes::Noting::wanted(diagnostics));
    let mut lowerer = Lowerer::new(attrs, sources, options, diagnostics, noting);
    lowerer.describe_unit();
    lowerer.prepare_checks();
    lowerer.unit();
    lowerer.finish_checks();
    lowerer.finish_description();
    lowerer.settle_strict_functions();
    lowerer.place_symbols();
    assert!(!lowerer.lacks_function || diagnostics.error_count() > 0, "only an error leaves a function out");
    lowerer.note_contracts();
    lowerer.module
}

/// Lowers the functions that a warning might report and that `emitted` does not hold in the form that warnings read.
/// The result is not for compiling.
pub fn lower_for_checks(
    attrs: &Attributes,
    sources: &SourceMap,
    diagnostics: &Diagnostics,
    emitted: &ir::Module,
) -> ir::Module {
    // What lowering finds wrong matters only in code that is emitted.
    let (options, unheard) = (Options::default(), Diagnostics::new(Policy::default()));
    let mut lowerer = Lowerer::new(attrs, sources, &options, &unheard, Some(notes::Noting::wanted(diagnostics)));
    lowerer.unit_for_checks(emitted);
    lowerer.note_contracts();
    lowerer.module
}

impl<'a> Lowerer<'a> {
    fn new(
        attrs: &'a Attributes<'a>,
        sources: &'a SourceMap,
        options: &'a Options,
        diagnostics: &'a Diagnostics,
        noting: Option<notes::Noting>,
    ) -> Self {
        let mut float_modes = attrs.ast.float_scopes.modes.iter().map(|(_, mode)| mode).chain([&attrs.dialect.floats]);
        let source_name = crate::source::remap_path(sources.source_name(), &options.prefix_map);
        Lowerer {
            attrs,
            ast: attrs.ast,
            types: &attrs.types,
            sources,
            options,
            diagnostics,
            uses_float_environment: float_modes.any(|mode| mode.is_strict())
                || attrs.bodies.iter().any(|body| own_options::asks_for_environment(&attrs.decls[body.decl])),
            may_read_errno: attrs.dialect.math_errno
                || attrs.ast.float_scopes.modes.iter().any(|(_, mode)| mode.keeps_errno),
            noting,
            module: ir::Module {
                source_name,
                assembly: attrs.file_assembly.clone(),
                assembly_lines: attrs.file_assembly_lines.clone(),
                unwinds: attrs.dialect.exceptions,
                ..ir::Module::default()
            },
            lacks_function: false,
            symbols: FxHashMap::default(),
            globals: SecondaryMap::new(),
            definitions: OnceCell::new(),
            inline_copies: FxHashMap::default(),
            sized_copies: Default::default(),
            literals: FxHashMap::default(),
            copied_constants: FxHashMap::default(),
            strings: FxHashMap::default(),
            pending: Vec::new(),
            conventions: Default::default(),
            aliasing: Default::default(),
            describing: Default::default(),
            checking: Default::default(),
            b: Builder::default(),
            frame: Default::default(),
            variables: SecondaryMap::new(),
        }
    }

    /// The machine type of a scalar or vector value. A `bool` is one bit.
    #[inline]
    fn machine_type(&self, ty: Type) -> Option<Ty> {
        match self.types.kind(ty) {
            TypeKind::Pointer(_) | TypeKind::NullPointer => Some(Ty::POINTER),
            TypeKind::Float(_) => self.types.float_format(ty).map(Ty::float),
            TypeKind::Vector { element, lanes, .. } => Some(self.machine_type(element)?.with_lanes(lanes as u16)),
            _ => self.types.integer(ty).map(|(width, _)| Ty::int(width)),
        }
    }

    fn value_type(&self, ty: Type) -> Ty {
        self.machine_type(ty).expect("the attribute pass found a scalar or a vector here")
    }

    /// The machine type that a scalar or vector is stored as. Integers fill their bytes.
    #[inline]
    fn stored_type(&self, ty: Type) -> Option<Ty> {
        self.machine_type(ty).map(|machine| {
            if machine.is_int() && !machine.is_vector() {
                Ty::int(self.types.size_of(ty.unqualified()) as u32 * 8)
            } else {
                machine
            }
        })
    }

    fn address_type(&self) -> Ty {
        self.attrs.target.address_ty()
    }

    fn size_value(&mut self, size: u64) -> Value {
        self.b.int(self.address_type(), size.into())
    }

    fn name(&self, name: crate::source::Symbol) -> String {
        self.attrs.names.text(name).into_owned()
    }
}
