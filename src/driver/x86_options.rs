//! What x86's own options do to the target, once it is known.

use super::error::Result;
use super::invocation::Invocation;
use crate::target::{Arch, FloatFormat};

impl Invocation {
    /// To GCC, soft floating point on x86 means only that there is no x87.
    pub(super) fn settle_x87(&mut self) {
        let processor = &mut self.machine.processor;
        if self.target.arch.is_x86() && processor.float_abi.take_if(|abi| abi == "soft").is_some() {
            processor.features.push(("80387".into(), false));
        }
    }

    pub(super) fn settle_x86_options(&mut self) -> Result {
        self.settle_long_double()?;
        let code = &mut self.backend.x86;
        code.intel_syntax = self.dialect.intel_assembly;
        let options = [
            (code.intel_syntax, "-masm=intel"),
            (code.skips_rax_setup, "-mskip-rax-setup"),
            (code.no_segment_offsets, "-mno-tls-direct-seg-refs"),
            (code.pads_thunk_calls, "-mindirect-branch-cs-prefix"),
            (code.stack_align.is_some(), "-mstack-alignment"),
            (self.asked.aligns_double, "-malign-double"),
            (self.asked.x87_arithmetic, "-mfpmath=387"),
        ];
        if !self.target.arch.is_x86()
            && let Some((_, option)) = options.into_iter().find(|(is_asked, _)| *is_asked)
        {
            return Err(format!("{option} is not supported for {}", self.target.name).into());
        }

        if self.asked.x87_arithmetic && self.target.has_feature("sse") {
            return Err(
                "-mfpmath=387 needs -mno-sse, since SSE does the arithmetic wherever the processor has it".into()
            );
        }
        if self.asked.aligns_double {
            self.target.max_scalar_align = self.target.max_scalar_align.max(8);
        }
        // As with GCC, an assembly file is in AT&T's syntax unless it says otherwise.
        if code.intel_syntax {
            self.assembler.prologue.extend(b".att_syntax; ");
        }
        Ok(())
    }

    /// Any target takes the option that names the width which it has anyway.
    fn settle_long_double(&mut self) -> Result {
        let target = &mut self.target;
        let Some(bits) = self.asked.long_double_bits.filter(|&bits| bits != target.long_double.bits()) else {
            return Ok(());
        };
        target.long_double = match (bits, target.arch) {
            (64, Arch::X86 | Arch::X86_64) => FloatFormat::Double,
            (128, Arch::X86_64) => FloatFormat::Quad,
            _ => return Err(format!("-mlong-double-{bits} is not supported for {}", target.name).into()),
        };
        target.long_double_size = u64::from(bits / 8);
        Ok(())
    }
}
