//! The boundary with LLVM: safe functions for what inkwell does not offer. All of the back end's `unsafe` is here.

pub mod adjust;
mod debug;
pub mod direct_calls;
mod faults;
pub mod giants;
pub mod hooks;
pub mod instrument;
mod loop_nodes;
mod machine;
mod processors;
mod profiles;
pub mod raw;
pub mod references;
pub mod registers;
pub mod remarks;
mod shim;
mod tools;
mod walk;
mod x87;

pub use debug::{Describer, declare_callees};
pub use faults::running_pass;
pub use loop_nodes::LoopNodes;
pub use machine::{
    Passes, Report, Reports, bitcode, generate, inline_forced_calls, is_library_function, machine, run_passes,
};
pub use processors::Processors;
pub use profiles::merge_profiles;
pub use shim::Topic;
pub use tools::{assemble, builtin_intrinsic, has_llvm_options, link, set_llvm_options};
