//! The calls that `-pg` and `-finstrument-functions` put at the ends of functions. Lowering asks for them with
//! attributes, and LLVM makes them. What it cannot do is done here.

use inkwell::AddressSpace;
use inkwell::attributes::AttributeLoc;
use inkwell::builder::{Builder, BuilderError};
use inkwell::llvm_sys::core::LLVMSetPrologueData;
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetMachine;
use inkwell::values::{AsValueRef, BasicValue, FunctionValue};

use super::{add_attribute, add_text_attribute, calls, definitions, has_attribute, run_pass, text_attribute};
use crate::backend::llvm::raw::{self, Exit};
use crate::backend::{Options, Relocation};
use crate::ir::hooks::{AFTER_INLINING, ENTER, EXIT, FENTRY};

const MCOUNT_SECTION: &str = "__mcount_loc";

/// x86-64's instructions. The no-op is as long as a call.
const NO_OP: [u8; 5] = [0x0f, 0x1f, 0x44, 0x00, 0x00];
const END_BRANCH: [u8; 4] = [0xf3, 0x0f, 0x1e, 0xfa];

/// Makes the calls that come before inlining.
pub fn call_tracer(module: &Module, machine: &TargetMachine, only_once: bool) {
    run_pass(module, machine, "function(ee-instrument)");
    if let Some(tracer) = module.get_function(ENTER).filter(|_| only_once) {
        let traced: Vec<_> = definitions(module).collect();
        let idle = module.add_function("__kilncc_trace_nothing", tracer.get_type(), Some(Linkage::Internal));
        let builder = module.get_context().create_builder();
        builder.position_at_end(module.get_context().append_basic_block(idle, ""));
        builder.build_return(None).expect("the builder has a place");
        for function in traced {
            trace_once(module, &builder, function, idle).expect("the builder has a place");
        }
    }
}

/// After a function's first run, its calls of the tracer go to `idle`.
fn trace_once<'c>(
    module: &Module<'c>,
    builder: &Builder<'c>,
    function: FunctionValue<'c>,
    idle: FunctionValue<'c>,
) -> Result<(), BuilderError> {
    let instructions = function.get_basic_block_iter().flat_map(|block| block.get_instructions());
    let hooks: Vec<_> = instructions.filter(|&it| calls(it, ENTER) || calls(it, EXIT)).collect();
    let Some(entry) = hooks.first().filter(|first| first.get_parent() == function.get_first_basic_block()) else {
        return Ok(());
    };
    let flag_type = module.get_context().bool_type();
    let flag = module.add_global(flag_type, None, ".traced");
    flag.set_linkage(Linkage::Private);
    flag.set_initializer(&flag_type.const_zero());
    builder.position_before(entry);
    let has_run = builder.build_load(flag_type, flag.as_pointer_value(), "")?.into_int_value();
    builder.build_store(flag.as_pointer_value(), flag_type.const_all_ones())?;
    for call in hooks {
        let position = call.get_num_operands() - 1;
        let tracer = call.get_operand(position).and_then(|callee| callee.value()).expect("a callee comes last");
        builder.position_before(&call);
        call.set_operand(
            position,
            builder.build_select(has_run, idle.as_global_value().as_basic_value_enum(), tracer, "")?,
        );
    }
    Ok(())
}

/// `-mrecord-mcount` and `-mnop-mcount`, which come after the optimizer.
pub fn place_mcount_calls(module: &Module, options: &Options) {
    let profiling = &options.profiling;
    if !profiling.records_mcount && !profiling.has_idle_mcount {
        return;
    }
    let is_s390x = module.get_triple().as_str().to_bytes().starts_with(b"s390x");
    for function in definitions(module).collect::<Vec<_>>() {
        let is_first = text_attribute(function, FENTRY).is_some();
        if is_first && is_s390x {
            let asked = [(profiling.records_mcount, "mrecord-mcount"), (profiling.has_idle_mcount, "mnop-mcount")];
            asked.iter().filter(|(is_asked, _)| *is_asked).for_each(|(_, key)| add_text_attribute(function, key, ""));
        } else if is_first {
            place_before_frame(module, function, options);
        } else if text_attribute(function, AFTER_INLINING).is_some() {
            place_after_frame(module, function, options).expect("the builder has a place");
        }
    }
}

/// The call of `__fentry__` is the first instruction, but for the mark of a branch target.
fn place_before_frame<'c>(module: &Module<'c>, function: FunctionValue<'c>, options: &Options) {
    let context = module.get_context();
    let is_marked = options.protect_branches && !has_attribute(function, "nocf_check");
    let mark: &[u8] = if is_marked { &END_BRANCH } else { &[] };
    if options.profiling.has_idle_mcount {
        function.remove_string_attribute(AttributeLoc::Function, FENTRY);
        add_attribute(function, "nocf_check");
        let instructions = context.const_string(&[mark, &NO_OP].concat(), false);
        // SAFETY: both values are live.
        unsafe { LLVMSetPrologueData(function.as_value_ref(), instructions.as_value_ref()) }
    }
    if options.profiling.records_mcount {
        let start = function.as_global_value().as_pointer_value();
        let offset = context.i64_type().const_int(mark.len() as u64, false);
        // SAFETY: one index suits an array of bytes.
        let site = unsafe { start.const_gep(context.i8_type(), &[offset]) };
        raw::set_section(super::private_constant(module, ".mcount", site), MCOUNT_SECTION);
    }
}

/// `mcount` reads the frame, and keeps every register that may hold an argument.
fn place_after_frame(module: &Module, function: FunctionValue, options: &Options) -> Result<(), BuilderError> {
    let context = module.get_context();
    function.remove_string_attribute(AttributeLoc::Function, AFTER_INLINING);
    add_attribute(function, "noredzone");
    let mut text = match options.profiling.has_idle_mcount {
        true => format!("1: .byte {}", NO_OP.map(|byte| byte.to_string()).join(",")),
        false => "1: call mcount@PLT".to_owned(),
    };
    if options.profiling.records_mcount {
        let flags = if options.relocation == Relocation::Static { "a" } else { "aw" };
        text += &format!("\n.pushsection {MCOUNT_SECTION},\"{flags}\",@progbits\n.balign 8\n.quad 1b\n.popsection");
    }

    let builder = context.create_builder();
    let first = function.get_first_basic_block().and_then(|entry| entry.get_first_instruction());
    builder.position_before(&first.expect("a definition has instructions"));
    // As an operand, the frame's address keeps the frame from being set up any later.
    let pointer = context.ptr_type(AddressSpace::default());
    let depth = context.i32_type().const_zero();
    let frame_address = raw::intrinsic(module, "llvm.frameaddress", pointer.fn_type(&[depth.get_type().into()], false));
    let frame = builder.build_call(frame_address.expect("LLVM has this intrinsic"), &[depth.into()], "")?;
    let ty = context.void_type().fn_type(&[pointer.into()], false);
    let assembly = raw::inline_assembly(ty, text.as_bytes(), "r,~{r10},~{r11},~{flags}", true, false);
    raw::call(&builder, ty, assembly, &[frame.try_as_basic_value().unwrap_basic()], Exit::Returns);
    Ok(())
}
