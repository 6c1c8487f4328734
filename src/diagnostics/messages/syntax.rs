//! Tokens, literals and the grammar.

messages! {
    errors {
        stray_character(what) "stray {what} in the program",
        unterminated_literal(quote) "this literal has no closing {quote} on its line",
        invalid_digit(digit, radix) "'{digit}' is not a digit in base {radix}",
        invalid_suffix(suffix, kind) "'{suffix}' is not a suffix for {kind} constants",
        misplaced_digit_separator() "a digit separator must stand between two digits",
        integer_too_large() "this constant is too large for any integer type",
        malformed_float(fault) "this floating constant {fault}",
        empty_character() "a character constant cannot be empty",
        character_too_wide() "this does not fit one character of the constant's type",
        escape_without_digits() "this escape sequence has no digits",
        escape_out_of_range() "the value of this escape sequence does not fit one character",
        invalid_universal_character() "this universal character name is incomplete or names no character",
        basic_universal_character()
            "before C23, a universal character name cannot stand for a basic or control character",
        wide_literal_not_utf8() "a wide literal must be written in UTF-8",
        mixed_string_prefixes() "string literals with different prefixes cannot be joined",
        narrow_string_expected() "expected a string literal with no prefix",
        expected_before(what, found) "expected {what} before {found}",
        expected_semicolon(what) "expected ';' after this {what}",
        brace_without_block() "this '}}' closes nothing",
        keyword_as_name(word) "'{word}' is a keyword, so it cannot be a name",
        else_without_if() "this 'else' belongs to no 'if'",
        unknown_type_name(name) "unknown type name '{name}'",
        unexpected_type_name(name) "'{name}' is a type, which cannot stand here",
        nested_too_deeply(most) "brackets nest more than {most} deep",
        too_many_levels(what, most) "this {what} nests more than {most} levels deep",
        unsupported(what) "kilncc does not support {what}",
    }
    warnings {
        simd_clause_ignored(clause) IgnoredPragmas
            "the '{clause}' clause is ignored, so the loop uses the variable as it would without the pragma",
        unknown_escape(letter) UnknownEscapeSequence "unknown escape sequence '\\{letter}'",
        multicharacter_constant() Multichar "this character constant holds more than one character",
        implicitly_unsigned() ImplicitlyUnsignedLiteral
            "this constant is too large for any signed type, so it is unsigned",
        float_out_of_range(ty) LiteralRange "the magnitude of this constant is out of the range of {ty}",
        unterminated_member() MemberSemicolon "expected ';' after the last member",
        c99_extension(what) C99Extensions "{what} is a C99 feature",
        c11_extension(what) C11Extensions "{what} is a C11 feature",
        c23_extension(what) C23Extensions "{what} is a C23 feature",
        gnu_extension(what) Gnu "{what} is a GNU extension",
        statement_expression() GnuStatementExpression "a statement expression is a GNU extension",
        statement_expression_in_macro() GnuStatementExpressionInMacro "a statement expression is a GNU extension",
        label_as_value(what) GnuLabelAsValue "{what} is a GNU extension",
        omitted_operand() GnuConditionalOmittedOperand "a conditional with no middle operand is a GNU extension",
        cast_to_union() GnuUnionCast "a cast to a union is a GNU extension",
        designator_range() GnuDesignator "a range of designators is a GNU extension",
        designator() C99Designator "a designator is a C99 feature",
        case_range() C2yExtensions "a range of cases is a GNU extension",
        not_standard(what) Pedantic "standard C does not allow {what}",
        auto_type() GnuAutoType "'__auto_type' is a GNU extension",
        long_long() LongLong "'long long' is a C99 feature",
    }
}
