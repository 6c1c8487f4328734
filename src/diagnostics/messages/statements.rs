//! Statements, labels and jumps.

messages! {
    errors {
        misplaced_statement(word, place) "'{word}' is allowed only within {place}",
        duplicate_case() "this value is already covered by another 'case'",
        duplicate_default() "this 'switch' already has a 'default'",
        undeclared_label(name) "there is no label '{name}' in this function",
        jump_past_guard(direction, what) "cannot jump {direction} {what}",
        invalid_musttail()
            "'musttail' needs a 'return' of a call to a function of the caller's own type, with no clean-up pending",
        invalid_asm(fault) "invalid 'asm' statement: {fault}",
    }
    warnings {
        return_without_value(name) ReturnMismatch "'{name}' must return a value",
        return_with_value(name) ReturnMismatch "'{name}' returns 'void', so it cannot return a value",
        noreturn_returns(name) InvalidNoreturn "'{name}' is declared not to return, but it does",
        empty_case_range() EmptyCaseRange "this range of cases is empty",
        declaration_after_statement() DeclarationAfterStatement
            "a declaration after a statement is not valid before C99",

    }
}
