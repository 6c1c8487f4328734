//! What flow analysis finds.

messages! {
    errors {}
    warnings {
        missing_return(name) ReturnType "'{name}' reaches its end without returning a value",
        missing_return_on_some_path(name) ReturnType "'{name}' can reach its end without returning a value",
        uninitialized(name) Uninitialized "'{name}' is read before it is given a value",
        sometimes_uninitialized(name, when) SometimesUninitialized "'{name}' is read without a value whenever {when}",
        maybe_uninitialized(name) ConditionalUninitialized "'{name}' may have no value here",
        uninitialized_argument(name) UninitializedConstPointer "'{name}' has no value, but is passed as a pointer to 'const'",
        infinite_recursion(name) InfiniteRecursion "'{name}' calls itself on every path, so it never ends",
        implicit_fallthrough() ImplicitFallthrough "the case before falls through to this one",
        unreachable_code() UnreachableCode "this code can never run",
        unreachable_break() UnreachableBreak "this 'break' can never run",
        unreachable_return() UnreachableReturn "this 'return' can never run",
        never_returns(name) MissingNoreturn "'{name}' never returns, so it could be declared 'noreturn'",
        unreachable_loop_step() UnreachableLoopIncrement "this step can never run, so the loop goes round at most once",
        returns_literal_address() ReturnStackAddress "this returns the address of a compound literal, which ends with the call",
        returns_label_address() ReturnStackAddress "this returns the address of a label, which means nothing outside the function",
        dead_store(name) DeadStore "the value stored in '{name}' is never read",
        use_after_free(what) UseAfterFree "{what} is used after it is freed",
        use_after_realloc(what) UseAfterFree "{what} is used after 'realloc' may have moved it",
        returns_dangling(pointer, name) UseAfterFree "'{pointer}' is returned, but points to '{name}', which ends with the call",
        double_free(what) DoubleFree "{what} is freed twice",
        null_dereference(what) NullDereference "{what} is null when it is dereferenced",
        null_reaches_argument(what, callee) NullDereference "{what} is null when it is passed to '{callee}', which dereferences it",
        memory_leak(what) MemoryLeak "{what} is never freed on this path",
        stream_leak() MemoryLeak "a stream is never closed on this path",
        uninitialized_member(what) UninitializedMember "{what} is read before it is given a value",
    }
}
