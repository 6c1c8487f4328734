//! Finds code that needs the floating-point or vector registers where an option has taken them away.
//!
//! LLVM either stops, or carries such values elsewhere, where only code built with the same option looks for them. The
//! check follows optimization, since kernels rely on floating expressions that fold to integers.
//!
//! Every `unsafe` block here is given live values and types of the kind that the call asks for.

use inkwell::attributes::AttributeLoc;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::{LLVMTypeRef, LLVMValueRef};
use inkwell::llvm_sys::{LLVMOpcode, LLVMTypeKind};
use inkwell::module::{Linkage, Module};
use inkwell::types::AsTypeRef;
use inkwell::values::{AsValueRef, FunctionValue};

use crate::target::{Arch, FloatAbi, Target};

/// The intrinsics that only move or test bits, by what follows `llvm.`.
const BITWISE_INTRINSICS: &[&str] = &["fabs.", "copysign.", "is.fpclass.", "arithmetic.fence.", "masked."];
/// Those that are instructions wherever addition is one. Most are the constrained forms of operators.
#[rustfmt::skip]
const BASIC_INTRINSICS: &[&str] = &[
    "sqrt.", "fmuladd.", "fadd.", "fsub.", "fmul.", "fdiv.", "fcmp", "fpext.", "fptrunc.", "fptosi.", "fptoui.",
    "sitofp.", "uitofp.", "vector.reduce.",
];
/// Those that x86 has instructions for, by the feature that brings them.
const X86_INTRINSICS: [(&str, &[&str]); 3] = [
    ("sse2", &["minnum.", "maxnum.", "minimum.", "maximum.", "lrint."]),
    ("sse4.1", &["floor.", "ceil.", "trunc.", "rint.", "nearbyint.", "roundeven."]),
    ("fma", &["fma."]),
];

/// Something that a function lacks the registers for.
pub struct Lack {
    /// Such as `returning a 'double'`.
    pub action: String,
    pub registers: &'static str,
    /// Whether it works if the other side of the call is built without them too.
    pub has_other_way: bool,
}

/// What a function may use. On Arm the last two are one set.
#[derive(Clone, Copy)]
struct Registers {
    arch: Arch,
    has_x87: bool,
    has_singles: bool,
    has_doubles: bool,
    /// For each row of `X86_INTRINSICS`.
    has_intrinsics: [bool; X86_INTRINSICS.len()],
}

/// The worst lack of each function, by its name. `is_static` tells whether a symbol is the file's own, so that caller
/// and callee agree on any convention.
pub fn lacks(module: &Module, target: &Target, is_static: &dyn Fn(&str) -> bool) -> Vec<(String, Lack)> {
    // On the other targets, the options that choose a processor choose an ABI that suits it.
    let is_armhf = target.arch == Arch::Arm && target.float_abi == FloatAbi::Hard;
    if !target.arch.is_x86() && target.arch != Arch::Aarch64 && !is_armhf {
        return Vec::new();
    }
    let usual = Registers::of(target.arch, &|name| target.has_feature(name));
    let check = |function: FunctionValue| {
        let own = function.get_string_attribute(AttributeLoc::Function, "target-features").map(|features| {
            let features = features.get_string_value().to_string_lossy();
            Registers::of(target.arch, &|name| features.split(',').any(|it| it.strip_prefix('+') == Some(name)))
        });
        let registers = own.unwrap_or(usual);
        let is_emitted =
            || !function.as_global_value().is_declaration() && function.get_linkage() != Linkage::AvailableExternally;
        if registers.suffice() || !is_emitted() {
            return None;
        }
        Some((name_of(function.as_value_ref()), registers.worst_lack(function, is_static)?))
    };
    module.get_functions().filter_map(check).collect()
}

type Found = Option<Lack>;

/// The first that cannot work, or else the first.
fn worst(lacks: impl Iterator<Item = Lack>) -> Found {
    lacks.min_by_key(|lack| lack.has_other_way)
}

impl Registers {
    fn of(arch: Arch, has: &dyn Fn(&str) -> bool) -> Registers {
        let (has_singles, has_doubles) = match arch {
            Arch::Aarch64 => [has("fp-armv8"); 2].into(),
            // Thumb-1 has no instruction that reaches them.
            Arch::Arm => [has("fpregs") && (has("thumb2") || !has("thumb-mode")); 2].into(),
            _ => (has("sse"), has("sse2")),
        };
        let has_intrinsics = X86_INTRINSICS.map(|(feature, _)| arch.is_x86() && has(feature));
        Registers { arch, has_x87: has("x87"), has_singles, has_doubles, has_intrinsics }
    }

    fn suffice(self) -> bool {
        match self.arch {
            Arch::X86_64 => self.has_x87 && self.has_doubles,
            // Without any of them, 32-bit x86 has a convention of its own, as in GCC.
            Arch::X86 => self.has_x87 || !self.has_singles,
            _ => self.has_doubles,
        }
    }

    fn worst_lack(self, function: FunctionValue, is_static: &dyn Fn(&str) -> bool) -> Found {
        let is_own = || is_static(&name_of(function.as_value_ref()));
        let parameters = function.get_params().into_iter().map(|parameter| parameter.get_type().as_type_ref());
        let in_signature = self.in_call(function.get_type().as_type_ref(), parameters, &is_own);
        let instructions = function.get_basic_block_iter().flat_map(|block| block.get_instructions());
        let in_body = instructions.filter_map(|instruction| self.in_instruction(instruction.as_value_ref(), is_static));
        worst(in_signature.into_iter().chain(in_body))
    }

    fn in_call(
        self,
        signature: LLVMTypeRef,
        arguments: impl Iterator<Item = LLVMTypeRef>,
        is_own: &dyn Fn() -> bool,
    ) -> Found {
        let is_variadic = unsafe { LLVMIsFunctionVarArg(signature) } != 0;
        if self.arch == Arch::X86 || (self.arch == Arch::Arm && is_variadic) {
            return None;
        }
        let result = unsafe { LLVMGetReturnType(signature) };
        let fixed = unsafe { LLVMCountParamTypes(signature) };
        let passed = (0..).zip(arguments).flat_map(|(index, whole)| {
            // No `va_arg` would find it.
            let is_named = index < fixed;
            let check = move |ty| self.needed_for("passing", ty, is_named && self.has_other_way(ty, false));
            parts(whole).into_iter().filter_map(check)
        });
        let returned =
            parts(result).into_iter().filter_map(|ty| self.needed_for("returning", ty, self.has_other_way(ty, true)));
        worst(passed.chain(returned)).filter(|lack| !(lack.has_other_way && is_own()))
    }

    /// Whether LLVM can carry a value outside the registers that the ABI gives it.
    fn has_other_way(self, ty: LLVMTypeRef, is_result: bool) -> bool {
        match kind(element(ty)) {
            LLVMTypeKind::LLVMIntegerTypeKind => true,
            LLVMTypeKind::LLVMX86_FP80TypeKind => false,
            _ => !(self.has_singles || (is_result && self.has_x87)),
        }
    }

    fn in_instruction(self, instruction: LLVMValueRef, is_static: &dyn Fn(&str) -> bool) -> Found {
        use LLVMOpcode::*;
        let operand_type = |index| unsafe { LLVMTypeOf(LLVMGetOperand(instruction, index)) };
        let result = unsafe { LLVMTypeOf(instruction) };
        match unsafe { LLVMGetInstructionOpcode(instruction) } {
            LLVMCall | LLVMInvoke => {
                let callee = unsafe { LLVMGetCalledValue(instruction) };
                let arguments = (0..unsafe { LLVMGetNumArgOperands(instruction) }).map(operand_type);
                let signature = unsafe { LLVMGetCalledFunctionType(instruction) };
                let name = name_of(callee);
                match name.strip_prefix("llvm.") {
                    _ if !unsafe { LLVMIsAInlineAsm(callee) }.is_null() => None,
                    Some(intrinsic) => self.in_intrinsic(intrinsic, arguments.chain([result])),
                    None => self.in_call(signature, arguments, &|| !name.is_empty() && is_static(&name)),
                }
            }
            LLVMFRem => self.in_computation([result].into_iter(), true),
            LLVMFAdd | LLVMFSub | LLVMFMul | LLVMFDiv | LLVMFCmp | LLVMFPExt | LLVMFPTrunc | LLVMFPToSI
            | LLVMFPToUI | LLVMSIToFP | LLVMUIToFP => {
                let types = [operand_type(0), result];
                self.in_computation(types.into_iter(), types.into_iter().any(is_wide_integer))
            }
            _ => None,
        }
    }

    fn in_intrinsic(self, name: &str, types: impl Iterator<Item = LLVMTypeRef>) -> Found {
        let name = name.trim_start_matches("experimental.constrained.");
        let is_among = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        if is_among(BITWISE_INTRINSICS) || name.starts_with("x86.") {
            return None;
        }
        let mut extensions = X86_INTRINSICS.iter().zip(self.has_intrinsics);
        let is_instruction = is_among(BASIC_INTRINSICS) || extensions.any(|((_, names), has)| has && is_among(names));
        let types: Vec<_> = types.collect();
        let needs_routine = !is_instruction || types.iter().copied().any(is_wide_integer);
        self.in_computation(types.into_iter(), needs_routine)
    }

    /// What the processor cannot compute, a helper routine does, and those follow the ABI.
    fn in_computation(self, types: impl Iterator<Item = LLVMTypeRef>, needs_routine: bool) -> Found {
        let types: Vec<_> = types.map(element).filter(|&ty| spelling(ty).is_some()).collect();
        let is_in_hardware = |&ty: &LLVMTypeRef| match kind(ty) {
            LLVMTypeKind::LLVMFloatTypeKind => self.has_x87 || self.has_singles,
            LLVMTypeKind::LLVMDoubleTypeKind => self.has_x87 || self.has_doubles,
            LLVMTypeKind::LLVMX86_FP80TypeKind => self.has_x87,
            _ => false,
        };
        // Arm's routines for the basic operations take the general registers under any ABI.
        if !needs_routine && (self.arch == Arch::Arm || types.iter().all(is_in_hardware)) {
            return None;
        }
        // A program can bring its own routines, but the system has those for quadruples.
        let has_other_way = |ty| kind(ty) != LLVMTypeKind::LLVMFP128TypeKind && self.has_other_way(ty, true);
        worst(types.into_iter().filter_map(|ty| self.needed_for("computing with", ty, has_other_way(ty))))
    }

    /// The registers that the ABI passes or returns a value in, if they are off.
    fn needed_for(self, verb: &str, ty: LLVMTypeRef, has_other_way: bool) -> Found {
        let is_vector = kind(ty) == LLVMTypeKind::LLVMVectorTypeKind;
        let spelled = if is_vector { "a vector" } else { spelling(ty)? };
        let is_single = matches!(kind(element(ty)), LLVMTypeKind::LLVMFloatTypeKind | LLVMTypeKind::LLVMFP128TypeKind);
        let (are_there, registers) = match (self.arch, kind(ty)) {
            (Arch::Aarch64 | Arch::Arm, _) => (self.has_doubles, "floating-point"),
            (Arch::X86, _) | (_, LLVMTypeKind::LLVMX86_FP80TypeKind) => (self.has_x87, "x87"),
            _ if is_single || !self.has_singles => (self.has_singles, "SSE"),
            _ => (self.has_doubles, "SSE2"),
        };
        (!are_there).then(|| Lack { action: format!("{verb} {spelled}"), registers, has_other_way })
    }
}

fn kind(ty: LLVMTypeRef) -> LLVMTypeKind {
    unsafe { LLVMGetTypeKind(ty) }
}

fn name_of(value: LLVMValueRef) -> String {
    let mut length = 0;
    let start = unsafe { LLVMGetValueName2(value, &mut length) };
    let bytes = if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start.cast(), length) } };
    String::from_utf8_lossy(bytes).into_owned()
}

fn element(ty: LLVMTypeRef) -> LLVMTypeRef {
    if kind(ty) == LLVMTypeKind::LLVMVectorTypeKind { unsafe { LLVMGetElementType(ty) } } else { ty }
}

/// The types that are passed one by one for a value.
fn parts(ty: LLVMTypeRef) -> Vec<LLVMTypeRef> {
    match kind(ty) {
        LLVMTypeKind::LLVMArrayTypeKind => parts(unsafe { LLVMGetElementType(ty) }),
        LLVMTypeKind::LLVMStructTypeKind => {
            let indices = 0..unsafe { LLVMCountStructElementTypes(ty) };
            indices.flat_map(|index| parts(unsafe { LLVMStructGetTypeAtIndex(ty, index) })).collect()
        }
        _ => vec![ty],
    }
}

fn is_wide_integer(ty: LLVMTypeRef) -> bool {
    kind(ty) == LLVMTypeKind::LLVMIntegerTypeKind && unsafe { LLVMGetIntTypeWidth(ty) } > 64
}

/// `None` unless it is a floating type.
fn spelling(ty: LLVMTypeRef) -> Option<&'static str> {
    Some(match kind(ty) {
        LLVMTypeKind::LLVMHalfTypeKind | LLVMTypeKind::LLVMBFloatTypeKind => "a 16-bit floating value",
        LLVMTypeKind::LLVMFloatTypeKind => "a 'float'",
        LLVMTypeKind::LLVMDoubleTypeKind => "a 'double'",
        LLVMTypeKind::LLVMX86_FP80TypeKind => "a 'long double'",
        LLVMTypeKind::LLVMFP128TypeKind => "a 128-bit floating value",
        _ => return None,
    })
}
