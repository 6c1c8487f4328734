//! What a module's counters count.

/// The intrinsic that adds its last operand to a counter. Its second operand is an index into [`Coverage::functions`],
/// and its fourth is the counter's. The back end fills in the other two.
pub const COUNT: &str = "llvm.instrprof.increment.step";

pub struct Coverage {
    pub functions: Vec<CountedFunction>,
    /// If the functions have maps, the encoded names of the files that those refer to.
    pub files: Option<Vec<u8>>,
}

pub struct CountedFunction {
    /// As profiles name it.
    pub name: String,
    /// Differs if the counters mean something else.
    pub hash: u64,
    /// The first counts the function's calls.
    pub counters: u32,
    pub maps: Option<RegionMaps>,
}

/// A function's regions, in LLVM's coverage mapping format.
pub struct RegionMaps {
    pub emitted: Vec<u8>,
    /// For a function that nothing calls, and that so has no code.
    pub left_out: Vec<u8>,
}
