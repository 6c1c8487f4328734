//! Loads an object into this process with ORC, LLVM's JIT.
