//! What flow analysis finds.

messages! {
    errors {}
    warnings {
        missing_return(name) ReturnType "'{name}' reaches its end without returning a value",
        missing_return_on_some_path(name) ReturnType "'{name}' can reach its end without returning a value",
        uninitialized(name) Uninitialized "'{name}' is read before it is given a value",
    }
}
