//! What a command line asks for. Options write straight into each phase's own settings; what depends on several
//! options, whatever their order, is worked out once by [`Invocation::settle`].

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use super::dependencies::DependencyOptions;
use super::error::{Error, Result};
use super::hardening::{self, HardeningOptions};
use super::options::{LongOptions, OptionFiles};
use super::plan::Language;
use super::probes::Probe;
use super::profiles::{self, ProfileOptions};
use super::search::SearchOptions;
use super::side_outputs::SideOutputs;
use crate::backend::{
    self, Compression, FramePointer, OptLevel, Output, Relocation, ReturnSigning, StackProtector, UnwindTables,
};
use crate::diagnostics::{Format, Layout, Policy};
use crate::dialect::Dialect;
use crate::dialect::floating::{ComplexRange, Contraction, Evaluation, FastMath};
use crate::lower;
use crate::source::remap_path;
use crate::syntax::Visibility;
use crate::target::{self, Arch, BitFields, IntKind, ObjectFormat, Os, Target};
use crate::{ir, link, preprocess};

/// Where work stops. Of several, the earliest wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Preprocess,
    Check,
    Lower,
    Compile,
    Assemble,
    #[default]
    Link,
}

/// An argument whose place in the order matters to the linker.
#[derive(Debug)]
pub enum Input {
    /// With the language that `-x` gave it.
    File(PathBuf, Option<Language>),
    LinkerWord(OsString),
}

/// The options that shape the [`Target`].
#[derive(Default)]
pub struct Machine {
    pub pointer_size: Option<u64>,
    pub processor: target::Machine,
    pub macos_version: Option<String>,
    pub signed_char: Option<bool>,
    pub short_wchar: bool,
    pub microsoft_bit_fields: Option<bool>,
}

/// The options whose default is the target's to give.
#[derive(Default)]
pub struct Asked {
    pub relocation: Option<Relocation>,
    pub visibility: Option<Visibility>,
    pub stack_protector: Option<StackProtector>,
    pub math_errno: Option<bool>,
    /// These two outlast `-ffast-math`.
    pub contraction: Option<Contraction>,
    pub complex_range: Option<ComplexRange>,
    pub signaling_nans: bool,
    /// A program starts with subnormal numbers flushed to zero.
    pub flushes_subnormals: Option<bool>,
    /// Casts and assignments must remove excess precision.
    pub standard_precision: Option<bool>,
    pub protects_parentheses: bool,
    pub long_double_bits: Option<u32>,
    pub aligns_double: bool,
    pub x87_arithmetic: bool,
    pub omit_leaf_frame_pointer: Option<bool>,
    pub no_vzeroupper: bool,
}

#[derive(Default)]
pub struct DebugInfo {
    pub enabled: bool,
    pub lines_only: bool,
    /// `-g1`.
    pub is_terse: bool,
    /// `-g3`.
    pub has_macros: bool,
    /// `-fdebug-macro` or its opposite, which overrides the level.
    pub macro_switch: Option<bool>,
    pub dwarf_version: Option<u32>,
    pub has_wide_offsets: bool,
    pub directory: Option<PathBuf>,
    pub no_columns: bool,
    pub has_unused_types: bool,
    pub name_index: ir::NameIndex,
    /// `asm` is told not to write `.cfi` directives.
    pub no_cfi_directives: bool,
    /// Most of it goes to a `.dwo` file.
    pub is_split: bool,
}

impl DebugInfo {
    pub fn describes_macros(&self) -> bool {
        self.enabled && !self.lines_only && !self.is_terse && self.macro_switch.unwrap_or(self.has_macros)
    }
}

/// The options that shape code, as they were spelled, and where an object is to record them.
#[derive(Default)]
pub struct Recording {
    pub options: Vec<String>,
    pub in_section: bool,
    pub in_debug_info: bool,
}

#[derive(Default)]
pub struct AssemblerOptions {
    pub include_directories: Vec<PathBuf>,
    /// Statements that go before the input's first line.
    pub prologue: Vec<u8>,
    /// An option whose value is to come in the next `-Wa,` or `-Xassembler`.
    pub unfinished: Option<&'static str>,
    pub no_executable_stack: bool,
    pub debug: bool,
}

#[derive(Default)]
pub struct Reporting {
    pub policy: Policy,
    pub format: Format,
    pub layout: Layout,
    pub color: Option<bool>,
    pub error_limit: Option<usize>,
    pub unknown_warnings: Vec<String>,
    pub quiet_about_unused_inputs: bool,
    pub time_report: bool,
    /// Empty for a name made from the output's.
    pub time_trace: Option<PathBuf>,
}

#[derive(Default)]
pub struct Invocation {
    pub inputs: Vec<Input>,
    pub response_files: Vec<PathBuf>,
    pub option_files: OptionFiles,
    /// The `-x` in force.
    pub language: Option<Language>,
    pub output: Option<PathBuf>,
    pub stage: Stage,
    pub probe: Option<Probe>,
    /// `-run`: the arguments of the program, starting with its name.
    pub run: Option<Vec<OsString>>,
    pub verbose: bool,
    pub dry_run: bool,
    pub long: LongOptions,
    pub reporting: Reporting,
    pub side_outputs: SideOutputs,

    pub target: Target,
    pub machine: Machine,
    pub asked: Asked,
    pub dialect: Dialect,
    pub sysroot: Option<PathBuf>,
    pub prefixes: Vec<PathBuf>,
    pub resources: Option<PathBuf>,

    pub search: SearchOptions,
    pub preprocess: preprocess::Options,
    pub print: preprocess::PrintOptions,
    pub dependencies: DependencyOptions,
    /// `-dM`
    pub print_macros: bool,
    /// `-H`
    pub print_headers: bool,
    /// `-fworking-directory`
    pub print_working_directory: bool,
    /// `-undef`
    pub no_system_macros: bool,

    pub lower: lower::Options,
    pub sanitizers: super::sanitizers::Requests,
    pub debug: DebugInfo,
    pub backend: backend::Options,
    pub hardening: HardeningOptions,
    pub profiles: ProfileOptions,
    /// The level in force is `-Ofast`.
    pub fast_level: bool,
    pub emit_llvm: bool,
    pub llvm_options: Vec<String>,
    /// `-fpic` or `-fpie` rather than `-fPIC` or `-fPIE`.
    pub small_pic: bool,
    pub keep_frame_pointer: Option<bool>,
    pub unwind_tables: Option<bool>,
    pub asynchronous_unwind_tables: Option<bool>,
    pub recording: Recording,
    /// `-fwhole-program`
    pub is_whole_program: bool,
    /// Objects must serve a link that does not optimize, too.
    pub needs_machine_code: bool,
    pub assembler: AssemblerOptions,

    pub link: link::Options,
    /// A flavour such as `gold`, or a path.
    pub linker: Option<PathBuf>,
}

impl Invocation {
    pub fn new() -> Invocation {
        let mut invocation = Invocation::default();
        invocation.dialect.intrinsic = backend::intrinsic;
        // A link named `aarch64-linux-gnu-kilncc` compiles for that target.
        let program = PathBuf::from(env::args_os().next().unwrap_or_default());
        let named = program.file_name().and_then(|name| name.to_str()?.rsplit_once('-'));
        if let Some(target) = named.and_then(|(triple, _)| Target::find(triple)) {
            invocation.target = target;
        }
        invocation
    }

    pub fn select_target(&mut self, triple: &str) -> Result {
        self.target = Target::find(triple).ok_or_else(|| {
            let nearest = Target::nearest(triple).join(", ");
            let help = format!("the nearest are {nearest}; --print-targets lists them all");
            Error::new(format!("unsupported target '{triple}'")).help(help)
        })?;
        Ok(())
    }

    pub fn stop_after(&mut self, stage: Stage) {
        self.stage = self.stage.min(stage);
    }

    pub fn pass_to_linker(&mut self, word: impl Into<OsString>) {
        self.inputs.push(Input::LinkerWord(word.into()));
    }

    pub fn set_fast_math(&mut self, on: bool) {
        let floats = &mut self.dialect.floats;
        floats.fast_math.set(FastMath::UNSAFE | FastMath::FINITE, on);
        floats.contraction = self.asked.contraction.or(on.then_some(Contraction::Anywhere)).unwrap_or_default();
        floats.complex_range = self.asked.complex_range.or(on.then_some(ComplexRange::Limited)).unwrap_or_default();
        self.asked.math_errno = on.then_some(false);
        self.link.fast_math = on;
    }

    /// The assembler's.
    pub fn dwarf_version(&self) -> u32 {
        ir::DebugOptions { dwarf_version: self.debug.dwarf_version, ..ir::DebugOptions::default() }.llvm_version()
    }

    /// Those that kilncc's options stand for, and then those of `-mllvm`.
    pub fn all_llvm_options(&self) -> Vec<String> {
        // LLVM's quick instruction selector loses a `double` that a call returns in two general registers.
        let returns_in_pair =
            self.target.arch == Arch::X86 && self.target.has_feature("sse2") && !self.target.has_feature("x87");
        let careful = returns_in_pair.then(|| "-fast-isel=false".into()).into_iter().collect();
        [self.backend.llvm_flags(), careful, self.llvm_options.clone()].concat()
    }

    /// The working directory, as outputs name it.
    pub fn recorded_directory(&self) -> PathBuf {
        let directory = self.debug.directory.clone().unwrap_or_else(working_directory);
        remap_path(&directory, &self.lower.prefix_map)
    }

    /// Derives what no single option decides.
    pub fn settle(&mut self) -> Result {
        if let Some(option) = self.assembler.unfinished {
            return Err(format!("the assembler option '{option}' needs a value").into());
        }
        if self.long.emit.is_some() {
            self.stop_after(Stage::Lower);
        }
        self.settle_x87();
        self.settle_target()?;
        self.settle_x86_options()?;
        hardening::settle(self)?;
        self.settle_target_defaults()?;
        profiles::settle(self)?;
        self.settle_floats();
        self.settle_code()?;
        self.settle_sanitizers()?;
        if self.dependencies.missing_headers_are_generated && !self.dependencies.instead_of_output {
            return Err("'-MG' needs '-M' or '-MM'".into());
        }
        self.preprocess.missing_headers_are_generated = self.dependencies.missing_headers_are_generated;
        self.preprocess.source_date = source_date()?;
        self.check_dwarf_format()?;
        self.settle_records();
        Ok(())
    }

    fn check_dwarf_format(&self) -> Result {
        if !(self.debug.enabled && self.debug.has_wide_offsets) {
            return Ok(());
        }
        if self.target.object_format != ObjectFormat::Elf || self.target.address_ty().bits() != 64 {
            return Err(format!("'-gdwarf64' needs a 64-bit ELF target, which {} is not", self.target.name).into());
        }
        if self.debug.dwarf_version == Some(2) {
            return Err("'-gdwarf64' needs DWARF 3 or later".into());
        }
        Ok(())
    }

    /// What an object says about its source and its making.
    fn settle_records(&mut self) {
        self.debug.is_split &= self.debug.enabled && self.can_split_debug_info();
        if self.debug.is_split && self.debug.name_index == ir::NameIndex::None {
            // A linker builds gdb's index without reading the `.dwo` files.
            self.debug.name_index = ir::NameIndex::Gnu;
        }
        let Recording { options, in_section, in_debug_info } = &self.recording;
        let (debug, code) = (&self.debug, &mut self.backend);
        let is_elf = self.target.object_format == ObjectFormat::Elf;
        code.layout.keeps_order = self.dialect.keeps_static_variables;
        code.layout.recorded_options =
            (*in_section && is_elf).then(|| format!("kilncc {} {}", env!("CARGO_PKG_VERSION"), options.join(" ")));
        match code.debug_format.compression {
            _ if !is_elf => code.debug_format.compression = Compression::None,
            Compression::Zlib => self.link.flags.push("--compress-debug-sections=zlib".into()),
            Compression::Zstd => self.link.flags.push("--compress-debug-sections=zstd".into()),
            Compression::None => {}
        }
        if !debug.enabled {
            code.debug_format = backend::DebugFormat::default();
        }

        // Coverage and remarks find their lines in the debug information.
        let counts_lines = code.coverage_notes || code.coverage_counts;
        let needs_lines = counts_lines || code.observations.has_remarks();
        code.hides_debug_info = !debug.enabled && needs_lines;
        if debug.enabled || code.hides_debug_info {
            self.lower.debug = Some(ir::DebugOptions {
                dwarf_version: debug.dwarf_version,
                has_wide_offsets: debug.enabled && debug.has_wide_offsets,
                lines_only: debug.lines_only || !debug.enabled,
                is_terse: debug.is_terse,
                counts_lines,
                directory: self.recorded_directory(),
                no_columns: debug.no_columns,
                has_unused_types: debug.has_unused_types,
                recorded_options: in_debug_info.then(|| options.join(" ")),
                name_index: debug.name_index,
            });
        }
    }

    /// A `.dwo` file has no relocations, so it cannot describe code that RISC-V's linker will shorten.
    fn can_split_debug_info(&self) -> bool {
        let is_machine_code = self.backend.output == Output::Object && self.backend.lto.is_none() && self.run.is_none();
        is_machine_code && self.target.object_format == ObjectFormat::Elf && !self.target.has_feature("relax")
    }

    fn settle_target(&mut self) -> Result {
        if self.asked.no_vzeroupper && self.target.arch.is_x86() {
            self.machine.processor.features.push(("vzeroupper".into(), false));
        }
        let Machine { pointer_size, processor, macos_version, signed_char, short_wchar, microsoft_bit_fields } =
            &self.machine;
        if let Some(size) = *pointer_size {
            let unsupported = || format!("'-m{}' is not supported for {}", size * 8, self.target.name);
            self.target = self.target.with_pointer_size(size).ok_or_else(unsupported)?;
        }
        if let Some(version) = macos_version {
            let refusal = format!("'-mmacos-version-min={version}' is not supported for {}", self.target.name);
            self.target.set_os_version(version).ok_or(refusal)?;
        }
        backend::select_cpu(&mut self.target, processor)?;
        self.dialect.x86_builtins = self.target.arch.is_x86();
        self.target.char_is_signed = signed_char.unwrap_or(self.target.char_is_signed);
        match (microsoft_bit_fields, self.target.bit_fields) {
            (Some(true), _) => self.target.bit_fields = BitFields::Microsoft,
            (Some(false), BitFields::Microsoft) => self.target.bit_fields = BitFields::SystemV,
            _ => {}
        }
        if *short_wchar {
            self.target.wchar_type = IntKind::UnsignedShort;
        }
        Ok(())
    }

    fn settle_target_defaults(&mut self) -> Result {
        let (target, asked, code) = (&self.target, &self.asked, &mut self.backend);
        code.relocation = match target.os {
            // All code is position-independent there.
            Os::Windows | Os::MacOs => Relocation::Pic,
            Os::Linux => asked.relocation.unwrap_or(Relocation::Pie),
            Os::Wasi | Os::None => asked.relocation.unwrap_or(Relocation::Static),
        };
        self.small_pic &= !matches!(target.os, Os::Windows | Os::MacOs);
        self.assembler.no_executable_stack &= target.object_format == ObjectFormat::Elf;
        if target.arch.is_riscv() {
            self.assembler.prologue.extend(format!(".attribute arch, \"{}\"; ", target.isa).bytes());
        }
        let is_protected = target.os == Os::MacOs && self.dialect.hosted;
        code.stack_protector =
            asked.stack_protector.unwrap_or(if is_protected { StackProtector::Basic } else { StackProtector::None });
        self.dialect.guards_stack = code.stack_protector != StackProtector::None;
        let has_both_dialects = target.arch == Arch::X86_64 || target.arch.is_riscv();
        code.tls_descriptors &= has_both_dialects && target.object_format == ObjectFormat::Elf;
        code.short_enums = self.dialect.short_enums;
        let is_hidden = target.object_format == ObjectFormat::Wasm;
        self.lower.visibility =
            asked.visibility.unwrap_or(if is_hidden { Visibility::Hidden } else { Visibility::Default });
        self.dialect.math_errno = asked.math_errno.unwrap_or(target.math_sets_errno());
        if let Some(name) = code.code_model.take() {
            let refusal = || format!("'-mcmodel={name}' is not supported for {}", target.name);
            code.code_model = Some(target.code_model(&name).ok_or_else(refusal)?.into());
        }
        let is_large_and_relocatable =
            code.code_model.as_deref() == Some("large") && code.relocation != Relocation::Static;
        let unsupported = [
            (
                is_large_and_relocatable && (target.arch == Arch::Aarch64 || target.arch.is_riscv()),
                "-mcmodel=large without -fno-pic",
            ),
            (code.authenticate_returns != ReturnSigning::None && target.arch != Arch::Aarch64, "-mbranch-protection"),
            (code.mark_branch_targets && target.arch != Arch::Aarch64, "-mbranch-protection"),
            ((code.protect_branches || code.protect_returns) && !target.arch.is_x86(), "-fcf-protection"),
        ];
        match unsupported.into_iter().find(|(is_asked, _)| *is_asked) {
            Some((_, option)) => Err(format!("{option} is not supported for {}", target.name).into()),
            None => Ok(()),
        }
    }

    fn settle_floats(&mut self) {
        let floats = &mut self.dialect.floats;
        floats.exceptions |= self.asked.signaling_nans;
        self.link.fast_math = self.asked.flushes_subnormals.unwrap_or(self.link.fast_math);
        // Regrouping a sum can change the sign of a zero.
        if !floats.fast_math.contains(FastMath::NO_SIGNED_ZEROS) || self.asked.protects_parentheses {
            floats.fast_math -= FastMath::REASSOCIATE;
        }
        // In ISO C a cast or an assignment removes excess precision.
        let is_iso = !self.dialect.gnu && !floats.fast_math.contains(FastMath::UNSAFE);
        if self.asked.standard_precision.unwrap_or(is_iso)
            && self.target.arch == Arch::X86
            && !self.target.has_feature("sse2")
        {
            floats.evaluation.get_or_insert(Evaluation::Extended);
        }
    }

    fn settle_code(&mut self) -> Result {
        let code = &mut self.backend;
        self.lower.optimize = code.level != OptLevel::O0;
        code.output = match (self.stage, self.emit_llvm) {
            (Stage::Link, true) => return Err("'-emit-llvm' needs '-c' or '-S'".into()),
            (Stage::Compile, true) => Output::LlvmText,
            (Stage::Compile, false) => Output::Assembly,
            (_, true) => Output::Bitcode,
            (_, false) => Output::Object,
        };
        let (arch, os) = (self.target.arch, self.target.os);
        let keeps_frames = arch == Arch::Aarch64 || os == Os::MacOs;
        let helps_debugging = !self.lower.optimize && !matches!(os, Os::Windows | Os::Wasi);
        code.frame_pointer = match self.keep_frame_pointer.unwrap_or(keeps_frames || helps_debugging) {
            true if self.asked.omit_leaf_frame_pointer.unwrap_or(arch == Arch::Aarch64) => FramePointer::NonLeaf,
            true => FramePointer::All,
            false => FramePointer::None,
        };
        let by_default = self.dialect.hosted && self.target.has_unwind_tables() && self.unwind_tables != Some(false);
        code.unwind_tables = match self.asynchronous_unwind_tables.unwrap_or(by_default) {
            // Its ABI requires them.
            _ if os == Os::Windows => UnwindTables::Asynchronous,
            true => UnwindTables::Asynchronous,
            false if self.unwind_tables == Some(true) => UnwindTables::Synchronous,
            false => UnwindTables::None,
        };
        code.no_builtins = !self.dialect.builtins || !self.dialect.hosted;
        code.no_builtin_names = self.dialect.no_builtins.clone();
        code.giant_limits = self.long.giant_limits;
        code.unit_size = self.long.unit_size;
        self.link.profile_runtime = code.profile_generate.is_some();
        self.link.coverage_runtime = code.coverage_counts;
        Ok(())
    }
}

/// The working directory as the shell spells it, through any links, since that is what a prefix map names.
pub fn working_directory() -> PathBuf {
    let resolved = env::current_dir().unwrap_or_default();
    let spelled = env::var_os("PWD").map(PathBuf::from).filter(|path| path.is_absolute());
    spelled.filter(|path| path.canonicalize().is_ok_and(|path| path == resolved)).unwrap_or(resolved)
}

fn source_date() -> Result<Option<i64>> {
    /// The end of the year 9999.
    const LATEST: i64 = 253_402_300_799;
    let Some(text) = env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) else { return Ok(None) };
    match text.to_str().and_then(|text| text.parse().ok()) {
        Some(seconds @ 0..=LATEST) => Ok(Some(seconds)),
        _ => Err(format!("SOURCE_DATE_EPOCH must be a number of seconds from 0 to {LATEST}").into()),
    }
}
