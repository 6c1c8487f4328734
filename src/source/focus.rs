//! The place that a thread is working on. Only the report of an internal error reads it.

use std::cell::Cell;

use super::Loc;

thread_local! {
    static FOCUS: Cell<Loc> = const { Cell::new(Loc(0)) };
}

/// A phase calls this as it comes to a directive, a declaration, a statement or a function.
#[inline]
pub fn set_focus(loc: Loc) {
    FOCUS.set(loc);
}

pub fn focus() -> Loc {
    FOCUS.get()
}
