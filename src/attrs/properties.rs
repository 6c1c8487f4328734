//! GNU and C23 attributes: the table of those that kilncc knows, and what they say about a declaration.
//! They are called properties here, since "attribute" is taken by the grammar's.

use super::decls::DeclId;
use super::optimize::OwnOptions;
use crate::dialect::hardening::FlexibleArrays;
use crate::source::Symbol;
use crate::syntax::{SectionKind, Visibility};
use crate::target::abi::{Calling, Style};
use crate::target::{Arch, Environment, ObjectFormat, Os, Target};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Flags: u64 {
        const NORETURN = 1;
        const ALWAYS_INLINE = 1 << 1;
        const NOINLINE = 1 << 2;
        const GNU_INLINE = 1 << 3;
        const FLATTEN = 1 << 4;
        const COLD = 1 << 5;
        const HOT = 1 << 6;
        const CONST = 1 << 7;
        const PURE = 1 << 8;
        const MALLOC = 1 << 9;
        const RETURNS_TWICE = 1 << 10;
        const RETURNS_NONNULL = 1 << 11;
        const NOTHROW = 1 << 12;
        const NAKED = 1 << 13;
        const OPTNONE = 1 << 14;
        const MINSIZE = 1 << 15;
        const NO_STACK_PROTECTOR = 1 << 16;
        /// Its callers may assume nothing from its body, nor it from them.
        const OPAQUE = 1 << 17;
        const NO_PROFILE = 1 << 18;
        const NODEBUG = 1 << 19;
        const REALIGN_STACK = 1 << 20;
        const SELECTANY = 1 << 21;
        const WEAK = 1 << 22;
        const WEAKREF = 1 << 23;
        const IFUNC = 1 << 24;
        const USED = 1 << 25;
        const RETAIN = 1 << 26;
        const UNUSED = 1 << 27;
        const COMMON = 1 << 28;
        const NOCOMMON = 1 << 29;
        const PACKED = 1 << 30;
        const MAY_ALIAS = 1 << 31;
        const TRANSPARENT_UNION = 1 << 32;
        const NODISCARD = 1 << 33;
        const FALLTHROUGH = 1 << 34;
        const MUSTTAIL = 1 << 35;
        const DEPRECATED = 1 << 36;
        const UNAVAILABLE = 1 << 37;
        /// A call that survives optimization is an error, or a warning.
        const CALL_IS_ERROR = 1 << 38;
        const CALL_IS_WARNING = 1 << 39;
        const NO_TAIL_CALLS = 1 << 40;
        const NO_BUILTIN = 1 << 41;
        /// The alignment comes from `_Alignas`.
        const ALIGNAS = 1 << 42;
        /// Bit-fields are laid out as Microsoft's compiler does.
        const MS_STRUCT = 1 << 43;
        const GCC_STRUCT = 1 << 61;
        const DLLIMPORT = 1 << 62;
        const DLLEXPORT = 1 << 63;
        const NONSTRING = 1 << 44;
        /// An enumeration that has values besides its constants.
        const OPEN_ENUM = 1 << 45;
        const ANALYZER_NORETURN = 1 << 46;
        const OWNERSHIP_RETURNS = 1 << 47;
        const NO_REORDER = 1 << 48;
        const STACK_PROTECT = 1 << 49;
        const NO_PLT = 1 << 50;
        const UNINITIALIZED = 1 << 51;
        const NO_MERGE = 1 << 52;
        const NO_DUPLICATE = 1 << 53;
        /// `nocf_check`: indirect branches to it are not tracked.
        const UNTRACKED = 1 << 54;
        const NOINIT = 1 << 55;
        const PERSISTENT = 1 << 56;
        const NO_CLONE = 1 << 57;
        /// `scalar_storage_order` asks for the byte order that the machine does not have, or for the one that it has.
        const REVERSED = 1 << 58;
        const NOT_REVERSED = 1 << 59;
        const NOT_TAIL_CALLED = 1 << 60;
    }
}

/// A change to the type that the specifiers name.
#[derive(Clone, Copy, Debug)]
pub enum Reshape {
    VectorBytes(u64),
    /// The number of lanes, and whether they can be named as members.
    VectorLanes(u64, bool),
    Mode(Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatKind {
    Printf,
    Scanf,
    /// One whose conversions are not checked, such as `strftime`.
    Other,
}

/// The properties that have a value. Few declarations have any.
#[derive(Clone, Debug, Default)]
pub struct Details {
    pub align: Option<u64>,
    pub reshape: Option<Reshape>,
    /// The symbol's name, or a variable's register.
    pub asm_label: Option<String>,
    pub section: Option<String>,
    /// The symbol that an alias, weak reference or `ifunc` names.
    pub alias_of: Option<String>,
    pub visibility: Option<Visibility>,
    pub tls_model: Option<String>,
    pub target: Option<String>,
    pub calling: Option<Calling>,
    /// What only some targets' code generators know, in their own words.
    pub machine: Option<Vec<(&'static str, String)>>,
    pub constructor: Option<u32>,
    pub destructor: Option<u32>,
    pub cleanup: Option<DeclId>,
    /// What `deprecated`, `error` and the like have to say.
    pub message: Option<String>,
    /// The format's index, and that of the first argument for it, if it takes them as `...`.
    pub format: Option<(FormatKind, usize, Option<usize>)>,
    /// The argument whose conversions the result has too, as with `gettext`.
    pub format_arg: Option<usize>,
    /// How far from the last argument a null pointer must stand.
    pub sentinel: Option<u32>,
    /// A bit for each parameter that it frees.
    pub frees: Option<u64>,
    /// A bit for each parameter that must not be null.
    pub nonnull: Option<u64>,
    pub alloc_size: Option<(u32, Option<u32>)>,
    pub counted_by: Option<Symbol>,
    pub flexible_arrays: Option<FlexibleArrays>,
    /// The sanitizers that leave it alone, as `-fsanitize=` names them.
    pub unchecked: Option<Vec<String>>,
    /// The library functions that are plain calls within it.
    pub no_builtins: Option<Vec<String>>,
    pub options: Option<OwnOptions>,
    /// Further names for its symbol, each with a version.
    pub versions: Option<Vec<String>>,
    /// Where it goes if it names no section, by the kind that it turns out to be.
    pub default_sections: Option<Vec<(SectionKind, String)>>,
}

#[derive(Clone, Debug, Default)]
pub struct Properties {
    pub flags: Flags,
    details: Option<Box<Details>>,
}

impl Properties {
    pub fn get<'a, T>(&'a self, field: impl FnOnce(&'a Details) -> &'a Option<T>) -> Option<&'a T> {
        field(self.details.as_ref()?).as_ref()
    }

    pub fn set(&mut self) -> &mut Details {
        self.details.get_or_insert_default()
    }

    pub fn align(&self) -> Option<u64> {
        self.get(|details| &details.align).copied()
    }

    /// Whether it asks for a section by its kind, or for symbol versions.
    pub fn has_placement(&self) -> bool {
        self.flags.intersects(Flags::NOINIT | Flags::PERSISTENT)
            || self.details.as_ref().is_some_and(|it| it.versions.is_some() || it.default_sections.is_some())
    }

    /// What `copy` takes: not how the original is linked or inlined, nor that it is deprecated.
    pub fn copied(&self) -> Properties {
        let linking = Flags::WEAK | Flags::WEAKREF | Flags::IFUNC | Flags::ALIGNAS;
        let inlining = Flags::ALWAYS_INLINE | Flags::GNU_INLINE | Flags::NOINLINE;
        let mut copy = self.clone();
        copy.flags -= linking | inlining | Flags::DEPRECATED | Flags::UNAVAILABLE;
        if let Some(details) = &mut copy.details {
            details.alias_of = None;
            details.asm_label = None;
            details.visibility = None;
            details.versions = None;
            details.default_sections = None;
        }
        copy
    }

    /// Adds what a later declaration says.
    pub fn merge(&mut self, later: &Properties) {
        self.flags |= later.flags;
        let Some(later) = &later.details else { return };
        let details = self.set();
        macro_rules! later_wins {
            ($($field:ident)*) => { $(if later.$field.is_some() { details.$field.clone_from(&later.$field) })* };
        }
        later_wins!(reshape asm_label section alias_of visibility tls_model target calling);
        later_wins!(constructor destructor cleanup message format format_arg sentinel frees alloc_size);
        later_wins!(counted_by flexible_arrays default_sections);
        macro_rules! accumulate {
            ($($field:ident)*) => { $(for item in later.$field.iter().flatten() {
                let list = details.$field.get_or_insert_default();
                if !list.contains(item) {
                    list.push(item.clone());
                }
            })* };
        }
        accumulate!(machine unchecked no_builtins versions);
        details.options = later.options.map(|more| more | details.options.unwrap_or_default()).or(details.options);
        details.align = details.align.max(later.align);
        details.nonnull = later.nonnull.map(|mask| mask | details.nonnull.unwrap_or(0)).or(details.nonnull);
    }
}

/// How an attribute is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Flag(Flags),
    /// A flag with an optional message.
    Message(Flags),
    /// A flag with a symbol's name.
    Alias(Flags),
    Aligned,
    VectorSize,
    ExtVectorType,
    NeonVectorType,
    Mode,
    Section,
    Visibility,
    TlsModel,
    Target,
    Calling(Style),
    Regparm,
    /// The kinds that there are. The first is the default.
    Interrupt(&'static [&'static str]),
    /// A name for the code generator's attribute of this key, and flags.
    Machine(&'static str, Flags),
    Constructor,
    Destructor,
    Cleanup,
    Format,
    FormatArg,
    Sentinel,
    Frees,
    Nonnull,
    AllocSize,
    CountedBy,
    StrictFlexArray,
    ZeroRegisters,
    NoHooks,
    Copy,
    /// The sanitizer that it turns off if it names none.
    NoSanitize(&'static str),
    NoBuiltin,
    Optimize,
    Version,
    ByteOrder,
    /// It is read with the loop that it is on.
    CodeAlign,
    /// Only permits an optimization, or turns off what kilncc never does, so it is kept by doing nothing.
    Hint,
    /// Asks for a warning or a note to other tools, which kilncc does not give. `__has_attribute` denies it.
    Unclaimed,
    /// Changes meaning in a way that kilncc does not implement.
    Refused,
}

impl Rule {
    /// Whether its arguments are only strings.
    pub fn is_textual(self) -> bool {
        use Rule::*;
        matches!(self, ZeroRegisters | NoHooks)
            || matches!(
                self,
                Section | Visibility | Target | NoSanitize(_) | NoBuiltin | Optimize | Version | ByteOrder
            )
    }
}

/// Conventions are among these on the targets where they mean nothing.
const HINTS: &str = "leaf alloc_align assume_aligned align_value artificial min_vector_width noescape callback \
    no_split_stack no_icf \
    cdecl pascal ms_abi sysv_abi stdcall fastcall thiscall regparm";

const UNCLAIMED: &str = "annotate btf_decl_tag btf_type_tag nocf_check warn_unused availability noderef \
    diagnose_as_builtin ownership_holds capability lockable guarded_by pt_guarded_by acquire_capability \
    release_capability requires_capability try_acquire_capability assert_capability locks_excluded \
    no_thread_safety_analysis";

const REFUSED: &str = "overloadable enable_if address_space target_clones target_version cpu_dispatch cpu_specific \
    interrupt no_caller_saved_registers vectorcall regcall pcs aarch64_vector_pcs aarch64_sve_pcs \
    cmse_nonsecure_entry cmse_nonsecure_call \
    neon_vector_type neon_polyvector_type preserve_most preserve_all preserve_none swiftcall \
    patchable_function_entry zero_call_used_regs function_return pass_object_size pass_dynamic_object_size \
    matrix_type internal_linkage loader_uninitialized";

/// The attributes whose meaning depends on the target.
fn machine_rule(name: &str, target: &Target) -> Option<Rule> {
    let is_windows = target.os == Os::Windows;
    let is_elf = target.object_format == ObjectFormat::Elf;
    Some(match (name, target.arch) {
        ("ms_abi", Arch::X86_64) if !is_windows => Rule::Calling(Style::Microsoft),
        ("sysv_abi", Arch::X86_64) if is_windows => Rule::Calling(Style::SystemV),
        ("ms_abi", Arch::Aarch64) | ("pascal", Arch::X86) => Rule::Refused,
        ("stdcall", Arch::X86) => Rule::Calling(Style::Stdcall),
        ("fastcall", Arch::X86) => Rule::Calling(Style::Fastcall),
        ("thiscall", Arch::X86) => Rule::Calling(Style::Thiscall),
        ("regparm", Arch::X86) => Rule::Regparm,
        ("nocf_check", Arch::X86 | Arch::X86_64) => Rule::Flag(Flags::UNTRACKED),
        ("zero_call_used_regs", Arch::X86 | Arch::X86_64 | Arch::Aarch64) => Rule::ZeroRegisters,
        ("symver", _) if is_elf => Rule::Version,
        ("noinit", _) if is_elf => Rule::Flag(Flags::NOINIT),
        ("persistent", _) if is_elf => Rule::Flag(Flags::PERSISTENT),
        ("dllimport", _) if is_windows => Rule::Flag(Flags::DLLIMPORT),
        ("dllexport", _) if is_windows => Rule::Flag(Flags::DLLEXPORT),
        // For Linux, LLVM's quick instruction selector would end a handler as it does any function.
        ("interrupt", Arch::Arm) if target.os == Os::None => {
            Rule::Interrupt(&["", "IRQ", "FIQ", "SWI", "ABORT", "UNDEF"])
        }
        ("interrupt", Arch::Riscv32 | Arch::Riscv64) => Rule::Interrupt(&["machine", "supervisor"]),
        ("import_module", Arch::Wasm32) => Rule::Machine("wasm-import-module", Flags::empty()),
        ("import_name", Arch::Wasm32) => Rule::Machine("wasm-import-name", Flags::empty()),
        ("export_name", Arch::Wasm32) => Rule::Machine("wasm-export-name", Flags::USED.union(Flags::RETAIN)),
        ("neon_vector_type" | "neon_polyvector_type", Arch::Aarch64 | Arch::Arm) => Rule::NeonVectorType,
        ("long_call" | "short_call" | "isr", Arch::Arm) => Rule::Refused,
        ("ifunc", _) if (target.os, target.environment) != (Os::Linux, Environment::Gnu) => Rule::Refused,
        _ => return None,
    })
}

pub fn rule(name: &str, target: &Target) -> Option<Rule> {
    Some(match name {
        _ if let Some(rule) = machine_rule(name, target) => rule,
        "noreturn" | "_Noreturn" => Rule::Flag(Flags::NORETURN),
        "always_inline" => Rule::Flag(Flags::ALWAYS_INLINE),
        "noinline" => Rule::Flag(Flags::NOINLINE),
        "gnu_inline" => Rule::Flag(Flags::GNU_INLINE),
        "flatten" => Rule::Flag(Flags::FLATTEN),
        "cold" => Rule::Flag(Flags::COLD),
        "hot" => Rule::Flag(Flags::HOT),
        "const" => Rule::Flag(Flags::CONST),
        "pure" => Rule::Flag(Flags::PURE),
        "malloc" => Rule::Flag(Flags::MALLOC),
        "returns_twice" => Rule::Flag(Flags::RETURNS_TWICE),
        "returns_nonnull" => Rule::Flag(Flags::RETURNS_NONNULL),
        "nothrow" => Rule::Flag(Flags::NOTHROW),
        "naked" => Rule::Flag(Flags::NAKED),
        "optnone" => Rule::Flag(Flags::OPTNONE),
        "minsize" => Rule::Flag(Flags::MINSIZE),
        "no_stack_protector" => Rule::Flag(Flags::NO_STACK_PROTECTOR),
        "no_sanitize" => Rule::NoSanitize("all"),
        "disable_sanitizer_instrumentation" => Rule::NoSanitize("instrumentation"),
        "no_sanitize_thread" => Rule::NoSanitize("thread"),
        "no_sanitize_memory" => Rule::NoSanitize("memory"),
        "no_sanitize_coverage" => Rule::NoSanitize("coverage"),
        "no_sanitize_address" | "no_address_safety_analysis" => Rule::NoSanitize("address"),
        "no_sanitize_undefined" => Rule::NoSanitize("undefined"),
        "noipa" => Rule::Flag(Flags::OPAQUE | Flags::NO_CLONE | Flags::NOINLINE),
        "noclone" => Rule::Flag(Flags::NO_CLONE),
        "no_reorder" => Rule::Flag(Flags::NO_REORDER),
        "stack_protect" => Rule::Flag(Flags::STACK_PROTECT),
        "noplt" => Rule::Flag(Flags::NO_PLT),
        "uninitialized" => Rule::Flag(Flags::UNINITIALIZED),
        "nomerge" => Rule::Flag(Flags::NO_MERGE),
        "noduplicate" => Rule::Flag(Flags::NO_DUPLICATE),
        "counted_by" => Rule::CountedBy,
        "strict_flex_array" => Rule::StrictFlexArray,
        "no_instrument_function" => Rule::NoHooks,
        "copy" => Rule::Copy,
        "code_align" => Rule::CodeAlign,
        "scalar_storage_order" => Rule::ByteOrder,
        "optimize" => Rule::Optimize,
        "no_profile_instrument_function" => Rule::Flag(Flags::NO_PROFILE),
        "nodebug" => Rule::Flag(Flags::NODEBUG),
        "force_align_arg_pointer" => Rule::Flag(Flags::REALIGN_STACK),
        "selectany" => Rule::Flag(Flags::SELECTANY),
        "gcc_struct" => Rule::Flag(Flags::GCC_STRUCT),
        "ms_struct" => Rule::Flag(Flags::MS_STRUCT),
        "weak" | "weak_import" => Rule::Flag(Flags::WEAK),
        "used" | "externally_visible" => Rule::Flag(Flags::USED),
        "retain" => Rule::Flag(Flags::RETAIN),
        "unused" | "maybe_unused" => Rule::Flag(Flags::UNUSED),
        "common" => Rule::Flag(Flags::COMMON),
        "nocommon" => Rule::Flag(Flags::NOCOMMON),
        "packed" => Rule::Flag(Flags::PACKED),
        "may_alias" => Rule::Flag(Flags::MAY_ALIAS),
        "transparent_union" => Rule::Flag(Flags::TRANSPARENT_UNION),
        "warn_unused_result" | "nodiscard" => Rule::Flag(Flags::NODISCARD),
        "fallthrough" => Rule::Flag(Flags::FALLTHROUGH),
        "musttail" => Rule::Flag(Flags::MUSTTAIL),
        "disable_tail_calls" => Rule::Flag(Flags::NO_TAIL_CALLS),
        "not_tail_called" => Rule::Flag(Flags::NOT_TAIL_CALLED),
        "no_builtin" => Rule::NoBuiltin,
        "deprecated" => Rule::Message(Flags::DEPRECATED),
        "unavailable" => Rule::Message(Flags::UNAVAILABLE),
        "error" => Rule::Message(Flags::CALL_IS_ERROR),
        "warning" => Rule::Message(Flags::CALL_IS_WARNING),
        "alias" => Rule::Alias(Flags::empty()),
        "weakref" => Rule::Alias(Flags::WEAKREF),
        "ifunc" => Rule::Alias(Flags::IFUNC),
        "aligned" => Rule::Aligned,
        "vector_size" => Rule::VectorSize,
        "ext_vector_type" => Rule::ExtVectorType,
        "mode" => Rule::Mode,
        "section" => Rule::Section,
        "visibility" => Rule::Visibility,
        "tls_model" => Rule::TlsModel,
        "target" => Rule::Target,
        "constructor" => Rule::Constructor,
        "destructor" => Rule::Destructor,
        "cleanup" => Rule::Cleanup,
        "format" => Rule::Format,
        "format_arg" => Rule::FormatArg,
        "sentinel" => Rule::Sentinel,
        "nonstring" => Rule::Flag(Flags::NONSTRING),
        "flag_enum" | "enum_extensibility" => Rule::Flag(Flags::OPEN_ENUM),
        "analyzer_noreturn" => Rule::Flag(Flags::ANALYZER_NORETURN),
        "ownership_returns" => Rule::Flag(Flags::OWNERSHIP_RETURNS),
        "ownership_takes" => Rule::Frees,
        "nonnull" => Rule::Nonnull,
        "alloc_size" => Rule::AllocSize,
        _ if HINTS.split(' ').any(|hint| hint == name) => Rule::Hint,
        _ if UNCLAIMED.split(' ').any(|unclaimed| unclaimed == name) => Rule::Unclaimed,
        _ if REFUSED.split(' ').any(|refused| refused == name) => Rule::Refused,
        _ => return None,
    })
}

/// For an attribute of the C standard, the value of `__has_c_attribute`.
pub fn standard_version(name: &str) -> Option<u32> {
    match name {
        "deprecated" => Some(201904),
        "fallthrough" => Some(201910),
        "nodiscard" => Some(202003),
        "maybe_unused" => Some(202106),
        "noreturn" | "_Noreturn" => Some(202202),
        _ => None,
    }
}
