//! Inline assembly.

use inkwell::attributes::Attribute;
use inkwell::types::AnyType;

use super::attributes::named;
use super::body::Body;
use super::calls::WHOLE_CALL;
use crate::backend::llvm::raw::{self, Exit};
use crate::ir::{Assembly, Inst};

/// Values of LLVM's `memory` attribute, which has a bit for reading and one for writing each kind of memory.
const TOUCHES_NO_MEMORY: u64 = 0;
const ONLY_READS_MEMORY: u64 = 0x555;

/// An `asm` that is not volatile does no more than its operands and clobbers say. Gives `None` if it may write.
fn memory_effects(assembly: &Assembly) -> Option<u64> {
    let writes = assembly.constraints.split(',').any(|it| it.starts_with("=*") || it == "~{memory}");
    let reads = assembly.arguments.iter().any(|(_, size)| size.is_some());
    let effects = if reads { ONLY_READS_MEMORY } else { TOUCHES_NO_MEMORY };
    (!assembly.has_side_effects && !writes).then_some(effects)
}

impl<'j> Body<'_, '_, 'j> {
    pub fn assembly(&mut self, inst: &'j Inst, assembly: &Assembly) {
        let (context, values) = (self.emitter.context, assembly.arguments.iter().map(|(value, _)| *value));
        let ty = self.emitter.type_of_function(
            values.clone().map(|value| self.function.type_of(value)),
            &self.result_types(inst),
            false,
        );
        let Assembly { template, constraints, has_side_effects, .. } = assembly;
        let is_intel = self.emitter.options.x86.intel_syntax;
        let callee = raw::inline_assembly(ty, template, constraints, *has_side_effects, is_intel);
        let arguments = self.operands(values);
        let blocks: Vec<_> = assembly.successors.iter().map(|&block| self.block(block)).collect();
        let site = raw::call(
            &self.emitter.builder,
            ty,
            callee,
            &arguments,
            if blocks.is_empty() { Exit::Returns } else { Exit::Jumps(&blocks) },
        );
        for (index, size) in (1..).zip(&assembly.arguments).filter_map(|(index, (_, size))| Some((index, (*size)?))) {
            let ty = raw::bytes_type(context, size).as_any_type_enum();
            raw::add_call_attribute(
                site,
                index,
                context.create_type_attribute(Attribute::get_named_enum_kind_id("elementtype"), ty),
            );
        }
        raw::add_call_attribute(site, WHOLE_CALL, named(context, "nounwind", 0));
        if let Some(effects) = memory_effects(assembly) {
            raw::add_call_attribute(site, WHOLE_CALL, named(context, "memory", effects));
            raw::add_call_attribute(site, WHOLE_CALL, named(context, "willreturn", 0));
        }
        self.mark_if_strict(site);
        self.emitter.mark_place(site, inst.loc);
        self.receive(inst, site, &assembly.successors);
    }
}
