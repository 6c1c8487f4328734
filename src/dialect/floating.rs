//! How floating operations are carried out. Options choose a mode for the unit, and pragmas change it for a scope.

bitflags::bitflags! {
    /// What floating arithmetic may assume. The bits are LLVM's.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct FastMath: u8 {
        const REASSOCIATE = 1;
        const NO_NANS = 1 << 1;
        const NO_INFINITIES = 1 << 2;
        const NO_SIGNED_ZEROS = 1 << 3;
        const RECIPROCAL = 1 << 4;
        /// Operations may be fused even across statements.
        const CONTRACT = 1 << 5;
        const APPROXIMATE = 1 << 6;

        const FINITE = Self::NO_NANS.bits() | Self::NO_INFINITIES.bits();
        const UNSAFE = Self::REASSOCIATE.bits()
            | Self::NO_SIGNED_ZEROS.bits()
            | Self::RECIPROCAL.bits()
            | Self::APPROXIMATE.bits();
    }
}

/// Where a multiplication and an addition may be rounded once (C23 6.5.1p8).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Contraction {
    Off,
    #[default]
    InExpressions,
    Anywhere,
}

/// A rounding direction, numbered as `FLT_ROUNDS` numbers them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    TowardZero = 0,
    #[default]
    Nearest = 1,
    Upward = 2,
    Downward = 3,
    NearestFromZero = 4,
}

/// How much care complex products and quotients take over large and infinite parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ComplexRange {
    /// As Annex G has it.
    #[default]
    Full,
    /// Division avoids overflow on the way, but a product does not recover infinities.
    Improved,
    /// The schoolbook formulas.
    Limited,
}

/// The narrowest type that operations are evaluated in, numbered as `FLT_EVAL_METHOD` numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluation {
    Source = 0,
    Double = 1,
    Extended = 2,
}

impl Evaluation {
    pub const NAMES: [(&str, Evaluation); 3] =
        [("source", Evaluation::Source), ("double", Evaluation::Double), ("extended", Evaluation::Extended)];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FloatMode {
    /// Without `CONTRACT`, which `contraction` decides.
    pub fast_math: FastMath,
    pub contraction: Contraction,
    /// The program may change the rounding direction.
    pub dynamic_rounding: bool,
    /// The program may test exceptions, or trap on them.
    pub exceptions: bool,
    /// `FENV_ACCESS`, which means both of those.
    pub environment_access: bool,
    /// `FENV_ROUND`, which overrides the environment's direction.
    pub constant_rounding: Option<Direction>,
    pub complex_range: ComplexRange,
    /// Math functions set `errno`, even if the options do not ask for that.
    pub keeps_errno: bool,
    /// Without one, operations have whatever precision the processor gives them.
    pub evaluation: Option<Evaluation>,
    /// Operations on 16-bit types are each rounded, even where they are computed in `float`.
    pub rounds_16_bit_types: bool,
    /// No value keeps the excess precision of the x87's registers.
    pub rounds_x87_results: bool,
}

impl FloatMode {
    /// Whether the program can tell when an inexact or invalid operation happens.
    pub fn observes_environment(&self) -> bool {
        self.dynamic_rounding || self.exceptions || self.environment_access
    }

    /// Whether operations must happen where the source has them.
    pub fn is_strict(&self) -> bool {
        self.observes_environment() || self.constant_rounding.is_some()
    }

    /// What the optimizer may assume of an operation.
    pub fn liberties(&self) -> FastMath {
        match self.contraction {
            _ if self.is_strict() => FastMath::empty(),
            Contraction::Anywhere => self.fast_math | FastMath::CONTRACT,
            _ => self.fast_math,
        }
    }
}
