//! What the back end is asked for.

use std::path::PathBuf;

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

bitflags::bitflags! {
    /// What floating arithmetic may assume. The bits are LLVM's.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct FastMath: u32 {
        const REASSOCIATE = 1;
        const NO_NANS = 1 << 1;
        const NO_INFINITIES = 1 << 2;
        const NO_SIGNED_ZEROS = 1 << 3;
        const RECIPROCAL = 1 << 4;
        /// `-ffp-contract=fast`
        const CONTRACT = 1 << 5;
        const APPROXIMATE = 1 << 6;
    }
}

#[derive(Clone, Debug, Default, Hash)]
pub struct Options {
    pub level: OptLevel,
    /// With `lto`, an object is bitcode.
    pub output: Output,
    pub lto: Option<Lto>,
    pub relocation: Relocation,
    /// `tiny`, `small`, `kernel`, `medium` or `large`.
    pub code_model: Option<String>,
    /// As `-ftls-model=` spells it.
    pub tls_model: Option<String>,
    /// Thread-local variables are reached through `__emutls_get_address`.
    pub emulated_tls: bool,
    pub frame_pointer: FramePointer,
    pub unwind_tables: UnwindTables,
    pub fast_math: FastMath,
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
    pub address_sanitizer: bool,
    /// `--coverage`: the notes file and the counts file.
    pub coverage: Option<(PathBuf, PathBuf)>,
    /// `-fprofile-generate`: the pattern for the raw profile's name.
    pub profile_generate: Option<PathBuf>,
    pub profile_use: Option<PathBuf>,
    /// Scales the limits past which a function is a giant, in percent.
    pub giant_limits: Option<u32>,
    /// Overrides the number of instructions that a code unit aims at. Tests use it to split small files.
    pub unit_size: Option<usize>,
}
