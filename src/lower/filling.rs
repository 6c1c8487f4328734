//! `-ftrivial-auto-var-init`: the stack holds no earlier contents where the program has stored nothing.

use super::{Address, Lowerer};
use crate::attrs::decls::DeclId;
use crate::attrs::properties::Flags;
use crate::ir::{BlockId, Op, Ty, Value};

/// A jump can pass a declaration, so such a variable is filled on entry to the function too. Which those are is known
/// only at its end.
pub struct Prologue {
    block: BlockId,
    body: BlockId,
    bypassed: Vec<(Address, u64)>,
}

impl Lowerer<'_> {
    pub(super) fn open_prologue(&mut self) {
        if self.options.initialize_locals.is_some() {
            let block = self.b.new_block();
            let body = self.b.new_block();
            self.b.jump(block);
            self.b.start(body);
            self.frame.prologue = Some(Prologue { block, body, bypassed: Vec::new() });
        }
    }

    pub(super) fn close_prologue(&mut self) {
        let Some((prologue, byte)) = self.frame.prologue.take().zip(self.options.initialize_locals) else { return };
        self.b.start(prologue.block);
        for (address, size) in prologue.bypassed {
            let size = self.size_value(size);
            self.fill(address, byte, size);
        }
        self.b.jump(prologue.body);
    }

    /// Comes before the initializer, which may read the variable or leave its padding as it was.
    pub(super) fn fill_variable(&mut self, id: DeclId, address: Address) {
        let decl = &self.attrs.decls[id];
        let Some(byte) = self.options.initialize_locals.filter(|_| !decl.has(Flags::UNINITIALIZED)) else { return };
        let size = self.size_of(decl.ty);
        self.fill(address, byte, size);
        if let Some(prologue) = &mut self.frame.prologue
            && self.frame.is_bypassed
            && matches!(address.pointer, Value::Local(_))
        {
            prologue.bypassed.push((address, self.types.size_of(decl.ty)));
        }
    }

    /// `alloca`
    pub(super) fn stack_memory(&mut self, size: Value, align: u64) -> Value {
        let pointer = self.b.compute(Ty::POINTER, Op::Allocate { size, align });
        if let Some(byte) = self.options.initialize_locals {
            self.fill(Address { pointer, align }, byte, size);
        }
        pointer
    }
}
