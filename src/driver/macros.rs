//! The predefined macros that tell a program which options it is compiled with.

use super::invocation::Invocation;
use crate::backend::{OptLevel, Relocation, ReturnSigning, StackProtector, UnwindTables};
use crate::dialect::Dialect;
use crate::dialect::floating::FastMath;
use crate::preprocess::predefined_macros;
use crate::sanitizers::Checks;
use crate::target::{Arch, Macros, Os};

/// The `#define` lines that every file starts with.
pub fn predefined(invocation: &Invocation, dialect: &Dialect) -> String {
    let mut macros = predefined_macros(dialect, &invocation.target);
    if invocation.no_system_macros {
        let is_required = |line: &&str| line.starts_with("#define __STDC") || line.starts_with("#define __ASSEMBLER__");
        return macros.0.split_inclusive('\n').filter(is_required).collect();
    }
    describe_optimization(invocation, &mut macros);
    describe_floats(invocation, &mut macros);
    describe_code(invocation, &mut macros);
    macros.0
}

fn describe_optimization(invocation: &Invocation, macros: &mut Macros) {
    let code = &invocation.backend;
    let flags = [
        ("__OPTIMIZE__", code.level != OptLevel::O0),
        ("__OPTIMIZE_SIZE__", matches!(code.level, OptLevel::Os | OptLevel::Oz)),
        ("__NO_INLINE__", code.level == OptLevel::O0 || code.no_inline),
    ];
    flags.into_iter().filter(|&(_, holds)| holds).for_each(|(name, _)| macros.flags(name));
}

fn describe_floats(invocation: &Invocation, macros: &mut Macros) {
    let floats = &invocation.dialect.floats;
    let is_fast = floats.liberties().contains(FastMath::UNSAFE | FastMath::FINITE) && !invocation.dialect.math_errno;
    macros.flags_if(is_fast, "__FAST_MATH__");
    macros.define("__FINITE_MATH_ONLY__", u8::from(floats.fast_math.contains(FastMath::FINITE)));
    macros.flags_if(invocation.asked.signaling_nans, "__SUPPORT_SNAN__");
    if let Some(method) = floats.evaluation {
        macros.0 += "#undef __FLT_EVAL_METHOD__\n";
        macros.define("__FLT_EVAL_METHOD__", method as u8);
    }
}

fn describe_code(invocation: &Invocation, macros: &mut Macros) {
    let code = &invocation.backend;
    let names: &[&str] = match code.relocation {
        Relocation::Static => &[],
        Relocation::Pic => &["__PIC__", "__pic__"],
        Relocation::Pie => &["__PIC__", "__pic__", "__PIE__", "__pie__"],
    };
    names.iter().for_each(|name| macros.define(name, if invocation.small_pic { 1 } else { 2 }));
    match code.stack_protector {
        StackProtector::None => {}
        StackProtector::Basic => macros.define("__SSP__", 1),
        StackProtector::Strong => macros.define("__SSP_STRONG__", 2),
        StackProtector::All => macros.define("__SSP_ALL__", 3),
    }
    if code.protect_branches || code.protect_returns {
        macros.define("__CET__", u8::from(code.protect_branches) | u8::from(code.protect_returns) << 1);
    }
    let target = &invocation.target;
    if let Some(name) = target.code_model_macro(code.code_model.as_deref().unwrap_or("small")) {
        macros.flags(&name);
    }
    if matches!(target.arch, Arch::Arm | Arch::Aarch64) {
        macros.define("__ARM_SIZEOF_MINIMAL_ENUM", if invocation.dialect.short_enums { 1 } else { 4 });
    }
    macros.flags_if(code.mark_branch_targets, "__ARM_FEATURE_BTI_DEFAULT");
    macros.flags_if(code.hardening.suits_control_stack, "__ARM_FEATURE_GCS_DEFAULT");
    // A bit for each key, and one more if leaf functions sign too.
    let key = if code.hardening.signs_with_b_key { 2 } else { 1 };
    match code.authenticate_returns {
        ReturnSigning::None => {}
        ReturnSigning::NonLeaf => macros.define("__ARM_FEATURE_PAC_DEFAULT", key),
        ReturnSigning::All => macros.define("__ARM_FEATURE_PAC_DEFAULT", key | 4),
    }
    let has_call_frames = code.unwind_tables != UnwindTables::None || invocation.debug.enabled;
    let flags = [
        ("_REENTRANT", invocation.link.threads),
        ("__SANITIZE_ADDRESS__", code.sanitizers.set.has(Checks::ADDRESS)),
        ("__SANITIZE_THREAD__", code.sanitizers.set.has(Checks::THREAD)),
        (
            "__GCC_HAVE_DWARF2_CFI_ASM",
            has_call_frames && target.os != Os::Windows && !invocation.debug.no_cfi_directives,
        ),
        ("__LLVM_INSTR_PROFILE_GENERATE", code.profile_generate.is_some()),
        ("__LLVM_INSTR_PROFILE_USE", code.profile_use.is_some()),
    ];
    flags.into_iter().filter(|&(_, holds)| holds).for_each(|(name, _)| macros.flags(name));
}
