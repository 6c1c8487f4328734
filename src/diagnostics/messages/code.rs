//! What lowering and code generation find.

messages! {
    errors {
        missing_builtin_in(function, builtin)
            "'{function}' needs the builtin '{builtin}', which kilncc does not implement",
        needs_target_feature(callee, feature) "'{callee}' needs the target feature '{feature}', which is off here",
        needs_registers(action, registers) "{action} needs the {registers} registers, which are off here",
        unknown_target_feature(name) "unknown target feature '{name}'",
        call_is_error(name, text) "'{name}' must not be called: {text}",
        assembly_error(text) "in assembly: {text}",
        inlining_too_large(name, most) "forced inlining would make '{name}' longer than {most} instructions",
        not_on_target(what, target) "{what} does not exist on {target}",
        code_generation_error(text) "cannot generate code: {text}",
        frame_too_large(size) "this function needs {size} bytes of stack, which is more than the target can address",
    }
    warnings {
        call_is_warning(name, text) AttributeWarning "'{name}' should not be called: {text}",
        assembly_warning(text) InlineAsm "in assembly: {text}",
        departs_from_abi(action, registers) Psabi
            "{action} without the {registers} registers works only with code that is built without them too",
        argument_out_of_reach(registers) Psabi
            "'va_arg' of this type needs the {registers} registers, which are off here, so it traps",
        library_not_found(name) UnknownPragmas "the library '{name}' is not found, so this pragma is ignored",
        huge_frame(size) FrameLargerThan "this function needs {size} bytes of stack",
        frame_over_limit(size, limit) FrameLargerThan
            "this function needs {size} bytes of stack, which is over the limit of {limit}",
        stale_profile(name) CoverageMismatch "'{name}' has changed since its profile was made, so that is not used",
        missing_profile(file) MissingProfile "no profile was found for '{file}'",
        code_generation_warning(text) BackendPlugin "{text}",
    }
}
