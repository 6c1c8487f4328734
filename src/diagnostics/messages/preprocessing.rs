//! Files, directives, macros and pragmas.

messages! {
    errors {
        file_not_found(path) "cannot find '{path}'",
        unreadable_file(path, cause) "cannot read '{path}': {cause}",
        not_text(path, fault) "'{path}' {fault}",
        too_much_source() "the source files add up to more than 2 GiB",
        includes_too_deep(most) "includes nest more than {most} deep; does a header include itself?",
        header_name_expected() "expected a header's name, as \"name\" or <name>",
        unterminated_comment() "this comment is never closed",
        unknown_directive(name) "unknown directive '#{name}'",
        error_directive(text) "{text}",
        malformed_line_directive() "'#line' takes a decimal line number, then optionally a file name in quotes",
        malformed_embed(fault) "malformed '#embed': {fault}",
        unterminated_conditional() "this conditional has no '#endif'",
        directive_without_if(name) "'#{name}' has no matching '#if'",
        directive_after_else(name) "'#{name}' cannot follow '#else'",
        malformed_condition(what) "expected {what} in this preprocessor expression",
        condition_divides_by_zero() "division by zero in a preprocessor expression",
        undefined_function_like_macro(name) "'{name}' is called like a macro, but is not defined",
        operand_expected(operator) "'{operator}' needs its operand in parentheses",
        macro_name_expected() "expected a macro's name",
        reserved_macro_name() "'defined' cannot be a macro's name",
        malformed_macro_parameters() "a macro's parameters are names between commas, and only the last may be '...'",
        duplicate_macro_parameter(name) "the macro already has a parameter '{name}'",
        hash_without_parameter() "'#' must be followed by a parameter of the macro",
        paste_at_edge() "'##' needs a token on each side",
        malformed_va_opt() "'__VA_OPT__' needs its operand in parentheses, and cannot be nested",
        unterminated_macro_call(name) "the arguments of '{name}' are never closed with ')'",
        macro_argument_count(name, wanted, given)
            "wrong number of arguments for macro '{name}': it takes {wanted}, but is given {given}",
        invalid_paste(text) "'##' makes '{text}', which is not one token",
        expansion_too_large() "this macro expansion is too large or too deeply nested",
        poisoned_identifier(name) "'{name}' is forbidden by '#pragma GCC poison'",
    }
    warnings {
        warning_directive(text) WarningDirectives "{text}",
        pragma_message(text) PragmaMessages "{text}",
        extra_tokens(directive) ExtraTokens "extra tokens at the end of '#{directive}'",
        macro_redefined(name) MacroRedefined "macro '{name}' is redefined differently",
        builtin_macro_redefined(name) BuiltinMacroRedefined "built-in macro '{name}' is redefined",
        undefined_in_condition(name) Undef "'{name}' is not defined, so it counts as 0",
        unknown_pragma() UnknownPragmas "unknown pragma ignored",
        malformed_pragma(name) IgnoredPragmas "malformed '#pragma {name}' ignored",
        unknown_warning(name) UnknownWarningOption "unknown warning option '-W{name}'",
    }
}
