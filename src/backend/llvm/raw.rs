//! Calls to LLVM's C API that inkwell lacks, or offers only for some of the types that they apply to.
//!
//! Each `unsafe` block here rests on the same two facts: inkwell's handles are live for their lifetime, and the IR
//! verifier holds operands to the types that the call asks for.

use std::os::unix::ffi::OsStrExt;

use inkwell::attributes::Attribute;
use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::llvm_sys::{
    LLVMAtomicOrdering, LLVMAtomicRMWBinOp, LLVMInlineAsmDialect, LLVMIntPredicate, LLVMRealPredicate, LLVMTailCallKind,
};
use inkwell::module::Module;
use inkwell::types::{AsTypeRef, BasicTypeEnum, FunctionType};
use inkwell::values::{AsValueRef, BasicValueEnum, FunctionValue, GlobalValue, InstructionValue, MetadataValue};

use super::shim::{self, c_string};
use crate::ir::{Order, Relation, Update};

type Value<'c> = BasicValueEnum<'c>;

fn wrap<'c>(value: LLVMValueRef) -> Value<'c> {
    unsafe { BasicValueEnum::new(value) }
}

fn refs(values: &[Value]) -> smallvec::SmallVec<[LLVMValueRef; 8]> {
    values.iter().map(AsValueRef::as_value_ref).collect()
}

pub fn discard_value_names(context: &Context) {
    unsafe { LLVMContextSetDiscardValueNames(context.raw(), 1) }
}

pub fn set_source_name(module: &Module, name: &std::path::Path) {
    let bytes = name.as_os_str().as_bytes();
    unsafe { LLVMSetSourceFileName(module.as_mut_ptr(), bytes.as_ptr().cast(), bytes.len()) }
}

pub fn set_assembly(module: &Module, text: &[u8]) {
    unsafe { LLVMSetModuleInlineAsm2(module.as_mut_ptr(), text.as_ptr().cast(), text.len()) }
}

// Constants

pub fn int_from_words<'c>(ty: BasicTypeEnum<'c>, words: &[u64]) -> Value<'c> {
    wrap(unsafe { LLVMConstIntOfArbitraryPrecision(ty.as_type_ref(), words.len() as u32, words.as_ptr()) })
}

pub fn float_from_bits<'c>(bits: Value<'c>, ty: BasicTypeEnum<'c>) -> Value<'c> {
    wrap(unsafe { super::shim::kilncc_float_constant(ty.as_type_ref(), bits.as_value_ref()) })
}

pub fn undefined(ty: BasicTypeEnum) -> Value {
    wrap(unsafe { LLVMGetUndef(ty.as_type_ref()) })
}

pub fn poison(ty: BasicTypeEnum) -> Value {
    wrap(unsafe { LLVMGetPoison(ty.as_type_ref()) })
}

pub fn constant_vector<'c>(lanes: &[Value<'c>]) -> Value<'c> {
    wrap(unsafe { LLVMConstVector(refs(lanes).as_mut_ptr(), lanes.len() as u32) })
}

pub fn vector_type(element: BasicTypeEnum, lanes: u32) -> BasicTypeEnum {
    unsafe { BasicTypeEnum::new(LLVMVectorType(element.as_type_ref(), lanes)) }
}

pub fn bytes_type(context: &Context, size: u64) -> BasicTypeEnum<'_> {
    unsafe { BasicTypeEnum::new(LLVMArrayType2(context.i8_type().as_type_ref(), size)) }
}

pub fn displaced<'c>(context: &'c Context, address: Value<'c>, bytes: i64) -> Value<'c> {
    let mut index = context.i64_type().const_int(bytes as u64, true).as_value_ref();
    wrap(unsafe { LLVMConstGEP2(context.i8_type().as_type_ref(), address.as_value_ref(), &mut index, 1) })
}

pub fn block_address<'c>(function: GlobalValue<'c>, block: BasicBlock<'c>) -> Value<'c> {
    wrap(unsafe { LLVMBlockAddress(function.as_value_ref(), block.as_mut_ptr()) })
}

// Globals

pub fn as_function(global: GlobalValue) -> FunctionValue {
    unsafe { FunctionValue::new(global.as_value_ref()) }.expect("the global is a function")
}

pub fn set_dso_local(global: GlobalValue) {
    unsafe { shim::kilncc_set_dso_local(global.as_value_ref()) }
}

pub fn set_unsanitized(global: GlobalValue) {
    unsafe { shim::kilncc_set_unsanitized(global.as_value_ref()) }
}

pub fn set_section(global: GlobalValue, name: &str) {
    unsafe { LLVMSetSection(global.as_value_ref(), c_string(name).as_ptr()) }
}

/// An alias or an `ifunc`, whose target is set later.
pub fn add_indirection<'c>(
    module: &Module<'c>,
    name: &str,
    ty: impl AsTypeRef,
    is_resolved: bool,
    stand_in: Value<'c>,
) -> GlobalValue<'c> {
    let (module, ty, stand_in) = (module.as_mut_ptr(), ty.as_type_ref(), stand_in.as_value_ref());
    unsafe {
        GlobalValue::new(if is_resolved {
            LLVMAddGlobalIFunc(module, name.as_ptr().cast(), name.len(), ty, 0, stand_in)
        } else {
            LLVMAddAlias2(module, ty, 0, stand_in, c_string(name).as_ptr())
        })
    }
}

pub fn set_indirection_target(global: GlobalValue, target: GlobalValue, is_resolved: bool) {
    let set = if is_resolved { LLVMSetGlobalIFuncResolver } else { LLVMAliasSetAliasee };
    unsafe { set(global.as_value_ref(), target.as_value_ref()) }
}

pub fn intrinsic<'c>(module: &Module<'c>, name: &str, ty: FunctionType<'c>) -> Option<FunctionValue<'c>> {
    unsafe {
        FunctionValue::new(shim::kilncc_intrinsic(module.as_mut_ptr(), name.as_ptr(), name.len(), ty.as_type_ref()))
    }
}

// Instructions

pub fn set_align(value: impl AsValueRef, align: u64) {
    unsafe { LLVMSetAlignment(value.as_value_ref(), align.min(1 << 31) as u32) }
}

pub fn set_volatile(inst: impl AsValueRef) {
    unsafe { LLVMSetVolatile(inst.as_value_ref(), 1) }
}

fn ordering(order: Order) -> LLVMAtomicOrdering {
    use LLVMAtomicOrdering::*;
    [
        LLVMAtomicOrderingMonotonic,
        LLVMAtomicOrderingAcquire,
        LLVMAtomicOrderingRelease,
        LLVMAtomicOrderingAcquireRelease,
        LLVMAtomicOrderingSequentiallyConsistent,
    ][order as usize]
}

pub fn set_order(inst: impl AsValueRef, order: Order) {
    unsafe { LLVMSetOrdering(inst.as_value_ref(), ordering(order)) }
}

pub fn set_metadata(inst: impl AsValueRef, kind: u32, node: MetadataValue) {
    unsafe { LLVMSetMetadata(inst.as_value_ref(), kind, node.as_value_ref()) }
}

/// The builder folds operations on constants, so these three take any value.
pub fn set_no_signed_wrap(value: Value) {
    unsafe {
        if !LLVMIsAInstruction(value.as_value_ref()).is_null() {
            LLVMSetNSW(value.as_value_ref(), 1);
        }
    }
}

pub fn set_exact(value: Value) {
    unsafe {
        if !LLVMIsAInstruction(value.as_value_ref()).is_null() {
            LLVMSetExact(value.as_value_ref(), 1);
        }
    }
}

pub fn set_fast_math(value: Value, flags: u32) {
    unsafe {
        if !LLVMIsAInstruction(value.as_value_ref()).is_null()
            && LLVMCanValueUseFastMathFlags(value.as_value_ref()) != 0
        {
            LLVMSetFastMathFlags(value.as_value_ref(), flags);
        }
    }
}

pub fn negate<'c>(builder: &Builder<'c>, value: Value<'c>) -> Value<'c> {
    wrap(unsafe { LLVMBuildFNeg(builder.as_mut_ptr(), value.as_value_ref(), c"".as_ptr()) })
}

pub fn compare_floats<'c>(builder: &Builder<'c>, relation: Relation, left: Value<'c>, right: Value<'c>) -> Value<'c> {
    use LLVMRealPredicate::*;
    let predicates = [
        LLVMRealPredicateFalse,
        LLVMRealOEQ,
        LLVMRealOGT,
        LLVMRealOGE,
        LLVMRealOLT,
        LLVMRealOLE,
        LLVMRealONE,
        LLVMRealORD,
        LLVMRealUNO,
        LLVMRealUEQ,
        LLVMRealUGT,
        LLVMRealUGE,
        LLVMRealULT,
        LLVMRealULE,
        LLVMRealUNE,
        LLVMRealPredicateTrue,
    ];
    wrap(unsafe {
        LLVMBuildFCmp(
            builder.as_mut_ptr(),
            predicates[usize::from(relation.bits())],
            left.as_value_ref(),
            right.as_value_ref(),
            c"".as_ptr(),
        )
    })
}

pub fn compare_integers<'c>(
    builder: &Builder<'c>,
    relation: Relation,
    signed: bool,
    left: Value<'c>,
    right: Value<'c>,
) -> Value<'c> {
    use LLVMIntPredicate::*;
    let predicates = if signed {
        [LLVMIntEQ, LLVMIntSGT, LLVMIntSGE, LLVMIntSLT, LLVMIntSLE, LLVMIntNE]
    } else {
        [LLVMIntEQ, LLVMIntUGT, LLVMIntUGE, LLVMIntULT, LLVMIntULE, LLVMIntNE]
    };
    let predicate = predicates[usize::from((relation - Relation::UNORDERED).bits()) - 1];
    wrap(unsafe {
        LLVMBuildICmp(builder.as_mut_ptr(), predicate, left.as_value_ref(), right.as_value_ref(), c"".as_ptr())
    })
}

pub fn select<'c>(builder: &Builder<'c>, test: Value<'c>, then: Value<'c>, otherwise: Value<'c>) -> Value<'c> {
    wrap(unsafe {
        LLVMBuildSelect(
            builder.as_mut_ptr(),
            test.as_value_ref(),
            then.as_value_ref(),
            otherwise.as_value_ref(),
            c"".as_ptr(),
        )
    })
}

pub fn offset<'c>(
    builder: &Builder<'c>,
    element: BasicTypeEnum<'c>,
    base: Value<'c>,
    index: Value<'c>,
    in_bounds: bool,
) -> Value<'c> {
    let build = if in_bounds { LLVMBuildInBoundsGEP2 } else { LLVMBuildGEP2 };
    wrap(unsafe {
        build(
            builder.as_mut_ptr(),
            element.as_type_ref(),
            base.as_value_ref(),
            &mut index.as_value_ref(),
            1,
            c"".as_ptr(),
        )
    })
}

pub fn atomic_update<'c>(
    builder: &Builder<'c>,
    op: Update,
    address: Value<'c>,
    value: Value<'c>,
    order: Order,
) -> Value<'c> {
    use LLVMAtomicRMWBinOp::*;
    let op = match op {
        Update::Exchange => LLVMAtomicRMWBinOpXchg,
        Update::Add => LLVMAtomicRMWBinOpAdd,
        Update::Subtract => LLVMAtomicRMWBinOpSub,
        Update::And => LLVMAtomicRMWBinOpAnd,
        Update::Or => LLVMAtomicRMWBinOpOr,
        Update::Xor => LLVMAtomicRMWBinOpXor,
        Update::Nand => LLVMAtomicRMWBinOpNand,
        Update::Min => LLVMAtomicRMWBinOpMin,
        Update::Max => LLVMAtomicRMWBinOpMax,
        Update::MinUnsigned => LLVMAtomicRMWBinOpUMin,
        Update::MaxUnsigned => LLVMAtomicRMWBinOpUMax,
    };
    wrap(unsafe {
        LLVMBuildAtomicRMW(builder.as_mut_ptr(), op, address.as_value_ref(), value.as_value_ref(), ordering(order), 0)
    })
}

pub fn compare_exchange<'c>(
    builder: &Builder<'c>,
    operands: [Value<'c>; 3],
    [success, failure]: [Order; 2],
    weak: bool,
) -> Value<'c> {
    let [address, expected, desired] = operands.map(|operand| operand.as_value_ref());
    unsafe {
        let exchange = LLVMBuildAtomicCmpXchg(
            builder.as_mut_ptr(),
            address,
            expected,
            desired,
            ordering(success),
            ordering(failure),
            0,
        );
        LLVMSetWeak(exchange, weak.into());
        wrap(exchange)
    }
}

pub fn fence(builder: &Builder, order: Order, within_thread: bool) {
    unsafe { LLVMBuildFence(builder.as_mut_ptr(), ordering(order), within_thread.into(), c"".as_ptr()) };
}

pub fn inline_assembly<'c>(
    ty: FunctionType<'c>,
    template: &[u8],
    constraints: &str,
    has_side_effects: bool,
    is_intel: bool,
) -> Value<'c> {
    use LLVMInlineAsmDialect::{LLVMInlineAsmDialectATT, LLVMInlineAsmDialectIntel};
    let dialect = if is_intel { LLVMInlineAsmDialectIntel } else { LLVMInlineAsmDialectATT };
    wrap(unsafe {
        LLVMGetInlineAsm(
            ty.as_type_ref(),
            template.as_ptr().cast(),
            template.len(),
            constraints.as_ptr().cast(),
            constraints.len(),
            has_side_effects.into(),
            0,
            dialect,
            0,
        )
    })
}

/// How control leaves a call.
pub enum Exit<'a, 'c> {
    Returns,
    Unwinds {
        normal: BasicBlock<'c>,
        landing: BasicBlock<'c>,
    },
    /// To the first block, or to one of the others.
    Jumps(&'a [BasicBlock<'c>]),
}

pub fn call<'c>(
    builder: &Builder<'c>,
    ty: FunctionType<'c>,
    callee: Value<'c>,
    arguments: &[Value<'c>],
    exit: Exit<'_, 'c>,
) -> InstructionValue<'c> {
    let (builder, ty, callee, mut arguments, name) =
        (builder.as_mut_ptr(), ty.as_type_ref(), callee.as_value_ref(), refs(arguments), c"".as_ptr());
    let (list, count) = (arguments.as_mut_ptr(), arguments.len() as u32);
    unsafe {
        InstructionValue::new(match exit {
            Exit::Returns => LLVMBuildCall2(builder, ty, callee, list, count, name),
            Exit::Unwinds { normal, landing } => {
                LLVMBuildInvoke2(builder, ty, callee, list, count, normal.as_mut_ptr(), landing.as_mut_ptr(), name)
            }
            Exit::Jumps(blocks) => {
                let mut others: Vec<_> = blocks[1..].iter().map(|block| block.as_mut_ptr()).collect();
                LLVMBuildCallBr(
                    builder,
                    ty,
                    callee,
                    blocks[0].as_mut_ptr(),
                    others.as_mut_ptr(),
                    others.len() as u32,
                    list,
                    count,
                    std::ptr::null_mut(),
                    0,
                    name,
                )
            }
        })
    }
}

/// The value of a call that has one.
pub fn result(call: InstructionValue) -> Value {
    wrap(call.as_value_ref())
}

/// `index` is 0 for the result, counts parameters from 1, and is `u32::MAX` for the call itself.
pub fn add_call_attribute(call: InstructionValue, index: u32, attribute: Attribute) {
    unsafe { LLVMAddCallSiteAttribute(call.as_value_ref(), index, attribute.as_mut_ptr()) }
}

pub fn set_call_convention(call: InstructionValue, convention: u32) {
    unsafe { LLVMSetInstructionCallConv(call.as_value_ref(), convention) }
}

pub fn set_never_tail(call: InstructionValue) {
    unsafe { LLVMSetTailCallKind(call.as_value_ref(), LLVMTailCallKind::LLVMTailCallKindNoTail) }
}

pub fn set_must_be_tail(call: InstructionValue) {
    unsafe { LLVMSetTailCallKind(call.as_value_ref(), LLVMTailCallKind::LLVMTailCallKindMustTail) }
}
