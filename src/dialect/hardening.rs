//! The choices that an option makes for a file, and an attribute for one declaration.

/// Which arrays at the end of a structure may stand for more elements than they declare.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FlexibleArrays {
    #[default]
    Any,
    UpToOne,
    Empty,
    /// Only the standard's, which have no length.
    Unsized,
}

impl FlexibleArrays {
    /// As `-fstrict-flex-arrays` numbers them.
    pub const BY_LEVEL: [Self; 4] = [Self::Any, Self::UpToOne, Self::Empty, Self::Unsized];

    pub fn includes(self, length: u64) -> bool {
        match self {
            FlexibleArrays::Any => true,
            FlexibleArrays::UpToOne => length <= 1,
            FlexibleArrays::Empty => length == 0,
            FlexibleArrays::Unsized => false,
        }
    }
}

/// The sets of registers that a function can clear as it returns.
pub const ZEROED_REGISTERS: &[&str] =
    &["skip", "used", "used-gpr", "used-arg", "used-gpr-arg", "all", "all-gpr", "all-arg", "all-gpr-arg"];
