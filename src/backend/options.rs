//! What the back end is asked for.

mod instrumentation;
mod llvm_flags;
mod observations;
mod sanitizers;
mod x86;

use std::path::PathBuf;

pub use sanitizers::SanitizerOptions;

pub use instrumentation::*;

pub use observations::{Observations, RecordFormat};
pub use x86::X86Options;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum OptLevel {
    #[default]
    O0,
    O1,
    O2,
    O3,
    Os,
    Oz,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Output {
    #[default]
    Object,
    Assembly,
    LlvmText,
    Bitcode,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Relocation {
    Static,
    /// For a position-independent executable.
    #[default]
    Pie,
    /// For a shared library.
    Pic,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FramePointer {
    #[default]
    None,
    NonLeaf,
    All,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum StackProtector {
    #[default]
    None,
    Basic,
    Strong,
    All,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum UnwindTables {
    None,
    Synchronous,
    #[default]
    Asynchronous,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ReturnSigning {
    #[default]
    None,
    NonLeaf,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lto {
    Full,
    Thin,
}

/// Which constants the linker may give one address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ConstantMerging {
    None,
    #[default]
    Literals,
    All,
}

/// Where things lie in an object, and what it records of its making. Alignments are powers of two, in bytes.
#[derive(Clone, Debug, Default, Hash)]
pub struct Layout {
    pub function_align: Option<u32>,
    pub loop_align: Option<u32>,
    pub jump_align: Option<u32>,
    pub label_align: Option<u32>,
    pub merging: ConstantMerging,
    /// Hot and cold functions stay in `.text`.
    pub no_section_prefixes: bool,
    pub small_data_limit: u32,
    pub large_data_threshold: Option<u64>,
    pub relaxes_all: bool,
    pub lists_significant_addresses: bool,
    pub no_ident: bool,
    pub recorded_options: Option<String>,
    pub no_comments: bool,
    /// Functions keep the order of the source, even in `.text`.
    pub keeps_order: bool,
}

/// The values are LLVM's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Compression {
    #[default]
    None,
    Zlib,
    Zstd,
}

/// How debug information is encoded.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct DebugFormat {
    /// It uses nothing from a later version of DWARF.
    pub is_strict: bool,
    pub is_for_lldb: bool,
    pub compression: Compression,
    /// The file that holds all of it that a linker need not read.
    pub split_file: Option<PathBuf>,
}

/// What the assembler is asked for, whether it reads a file or `asm`.
#[derive(Clone, Debug, Default, Hash)]
pub struct Assembler {
    /// Searched by `.include` and `.incbin`.
    pub include_directories: Vec<PathBuf>,
    /// The statements that `--defsym` stands for.
    pub definitions: Vec<u8>,
    pub fatal_warnings: bool,
    pub no_warnings: bool,
    /// x86 relocations are of the kinds that a linker cannot relax.
    pub no_relaxation: bool,
}

#[derive(Clone, Debug, Default, Hash)]
pub struct Options {
    pub assembler: Assembler,
    pub x86: X86Options,
    pub observations: Observations,
    pub level: OptLevel,
    /// With `lto`, an object is bitcode.
    pub output: Output,
    pub lto: Option<Lto>,
    /// In place of `lto`: the object has machine code, and this kind of bitcode beside it.
    pub fat_lto: Option<Lto>,
    pub relocation: Relocation,
    /// `tiny`, `small`, `kernel`, `medium` or `large`.
    pub code_model: Option<String>,
    /// As `-ftls-model=` spells it.
    pub tls_model: Option<String>,
    /// Thread-local variables are reached through `__emutls_get_address`.
    pub emulated_tls: bool,
    /// They are reached through descriptors, on a target that has a choice.
    pub tls_descriptors: bool,
    pub layout: Layout,
    pub debug_format: DebugFormat,
    pub frame_pointer: FramePointer,
    pub unwind_tables: UnwindTables,
    pub function_sections: bool,
    pub data_sections: bool,
    pub stack_protector: StackProtector,
    pub stack_protector_buffer_size: Option<u32>,
    pub stack_clash_protection: bool,
    /// The two halves of `-fcf-protection`.
    pub protect_branches: bool,
    pub protect_returns: bool,
    /// Arm objects record it.
    pub short_enums: bool,
    /// The two halves of `-mbranch-protection`.
    pub mark_branch_targets: bool,
    pub authenticate_returns: ReturnSigning,
    pub no_plt: bool,
    pub no_red_zone: bool,
    pub no_inline: bool,
    /// Only functions declared `inline` are inlined.
    pub inlines_only_hinted: bool,
    /// No loop becomes a call to the C library.
    pub no_loop_idioms: bool,
    pub no_shrink_wrapping: bool,
    /// A loop that has an exit, and no effect, may be taken to end.
    pub finite_loops: bool,
    /// The widest vectors that the optimizer makes, in bits.
    pub vector_width: Option<u32>,
    /// A larger stack frame is reported.
    pub frame_limit: Option<u32>,
    pub no_jump_tables: bool,
    pub no_tail_calls: bool,
    pub no_bss: bool,
    pub realign_stack: bool,
    pub null_is_valid: bool,
    /// Whether a shared library's own calls to its functions may be bound to another definition.
    pub semantic_interposition: bool,
    /// `None` leaves it to the level.
    pub unroll_loops: Option<bool>,
    pub vectorize_loops: Option<bool>,
    pub vectorize_straight_line: Option<bool>,
    pub no_builtins: bool,
    pub no_builtin_names: Vec<String>,
    pub sanitizers: SanitizerOptions,
    /// `--coverage`: the notes file and the counts file.
    pub coverage: Option<(PathBuf, PathBuf)>,
    /// Which of the two is wanted.
    pub coverage_notes: bool,
    pub coverage_counts: bool,
    /// The module has debug information only for the sake of coverage or of remarks.
    pub hides_debug_info: bool,
    /// `-fprofile-generate`: the pattern for the raw profile's name.
    pub profile_generate: Option<PathBuf>,
    pub profile_use: Option<PathBuf>,
    pub profiling: Profiling,
    pub hardening: Hardening,
    /// Scales the limits past which a function is a giant, in percent.
    pub giant_limits: Option<u32>,
    /// Overrides the number of instructions that a code unit aims at. Tests use it to split small files.
    pub unit_size: Option<usize>,
}

impl Options {
    /// Whether the objects of code units could not be joined into what one module gives.
    pub fn needs_whole_module(&self) -> bool {
        self.fat_lto.is_some()
            || self.profiling.has_hooks
            || self.layout.merging != ConstantMerging::Literals
            || self.layout.lists_significant_addresses
            || self.layout.keeps_order
            || self.debug_format != DebugFormat::default()
    }

    /// The kind of bitcode that a linker may be given, in either kind of object.
    pub fn bitcode_for_linker(&self) -> Option<Lto> {
        self.lto.or(self.fat_lto)
    }

    /// Under a code model that tells large data from small, the size past which it is large.
    pub fn large_data_threshold(&self) -> Option<u64> {
        /// The x86-64 psABI's.
        const USUAL_THRESHOLD: u64 = 65536;
        match self.code_model.as_deref()? {
            "medium" => Some(self.layout.large_data_threshold.unwrap_or(USUAL_THRESHOLD)),
            "large" => Some(self.layout.large_data_threshold.unwrap_or(0)),
            _ => None,
        }
    }

    /// LLVM's number for the code model.
    pub fn code_model_number(&self) -> Option<usize> {
        let asked = self.code_model.as_deref()?;
        ["tiny", "small", "kernel", "medium", "large"].iter().position(|&model| model == asked)
    }
}
