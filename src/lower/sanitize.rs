//! Run-time checks for undefined behaviour.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Checks: u32 {
        const SIGNED_OVERFLOW = 1;
    }
}

impl Checks {
    /// The checks that a name in `-fsanitize=` stands for.
    pub fn named(_name: &str) -> Option<Checks> {
        None
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sanitizers {
    pub checks: Checks,
    /// The checks after whose report the program goes on.
    pub recover: Checks,
    /// The checks that trap instead of reporting.
    pub trap: Checks,
}
