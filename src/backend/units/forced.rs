//! Bounds what `always_inline` and `flatten` may ask for. Functions that each call the one before twice double in size
//! with every layer.

use rustc_hash::FxHashMap;

use crate::backend::{OptLevel, Options};
use crate::ir::{Global, GlobalId, Module, Traits};
use crate::source::with_stack;

/// The most that forced inlining may add to one function.
pub const MOST_INSTRUCTIONS: usize = 10_000_000;

pub fn overgrown_function<'m>(module: &'m Module, options: &Options) -> Option<&'m Global> {
    let mut growth = Growth { module, flattens: options.level != OptLevel::O0, sizes: FxHashMap::default() };
    module.globals.values().find(|global| growth.added_to(global) > MOST_INSTRUCTIONS)
}

struct Growth<'m> {
    module: &'m Module,
    flattens: bool,
    /// Of the functions that are inlined, with all that is inlined into them.
    sizes: FxHashMap<GlobalId, usize>,
}

impl Growth<'_> {
    fn added_to(&mut self, caller: &Global) -> usize {
        let Some((routine, body)) = caller.routine().zip(caller.body()) else { return 0 };
        let (module, is_flattened) = (self.module, self.flattens && routine.traits.contains(Traits::FLATTEN));
        let is_forced = |traits: Traits| {
            (is_flattened || traits.contains(Traits::ALWAYS_INLINE))
                && !traits.intersects(Traits::NOINLINE | Traits::OPTNONE)
        };
        let calls = body.summary().globals.iter().filter(|&&(callee, is_call)| {
            is_call && module.globals[callee].routine().is_some_and(|callee| is_forced(callee.traits))
        });
        calls.fold(0, |sum, &(callee, _)| self.size_of(callee).saturating_add(sum))
    }

    fn size_of(&mut self, id: GlobalId) -> usize {
        if let Some(&size) = self.sizes.get(&id) {
            return size;
        }
        // A recursive call is not inlined.
        self.sizes.insert(id, 0);
        let global = &self.module.globals[id];
        let size =
            with_stack(|| self.added_to(global)).saturating_add(global.body().map_or(0, |body| body.summary().size));
        self.sizes.insert(id, size);
        size
    }
}
