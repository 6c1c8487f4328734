//! Expressions and conversions.

messages! {
    errors {
        undeclared_identifier(name) "'{name}' is not declared",
        unavailable(name, reason) "'{name}' is unavailable{reason}",
        wrong_type(what, wanted, ty) "{what} must have {wanted}, not {ty}",
        not_constant(what) "{what} must be an integer constant",
        out_of_range(what, least, most) "{what} must be between {least} and {most}",
        outside_function(what) "{what} is allowed only within a function",
        invalid_operand(operator, ty) "'{operator}' does not apply to {ty}",
        invalid_operands(operator, left, right) "'{operator}' does not apply to {left} and {right}",
        address_not_available(what) "cannot take the address of {what}",
        not_assignable(reason) "cannot assign to this: {reason}",
        bit_field_operand(operator) "'{operator}' does not apply to a bit-field",
        no_such_member(ty, name) "{ty} has no member '{name}'",
        invalid_cast(from, to) "cannot cast {from} to {to}",
        incompatible_types(doing) "{doing}: the types are incompatible",
        argument_count(wanted, given) "wrong number of arguments: the function takes {wanted}, but is given {given}",
        duplicate_association() "this association of '_Generic' repeats an earlier one",
        no_association(ty) "no association of '_Generic' fits {ty}",
        unknown_builtin(name) "unknown builtin '{name}'",
        builtin_not_called(name) "builtin '{name}' can only be called directly",
        invalid_builtin_argument(fault) "invalid call to a builtin: {fault}",
    }
    warnings {
        implicit_declaration(name) ImplicitFunctionDeclaration "function '{name}' is called without being declared",
        implicit_declaration_in_c89(name) ImplicitDeclarationInC89 "function '{name}' is declared only by this call",
        deprecated(name, reason) DeprecatedDeclarations "'{name}' is deprecated{reason}",
        int_conversion(doing) IntConversion "{doing} converts between a pointer and an integer without a cast",
        incompatible_pointers(doing) IncompatiblePointerTypes "{doing}: they point to incompatible types",
        incompatible_function_pointers(doing) IncompatibleFunctionPointerTypes
            "{doing}: they point to incompatible functions",
        discards_qualifiers(doing) DiscardsQualifiers "{doing} discards qualifiers",
        pointer_sign(doing) PointerSign "{doing}: they point to integers of different signedness",
        distinct_pointers_compared(left, right) CompareDistinctPointerTypes
            "comparing pointers to incompatible types, {left} and {right}",
        pointer_compared_with_integer(left, right) PointerIntegerCompare
            "comparing a pointer with an integer, {left} and {right}",
        arms_point_to_different_types(left, right) PointerTypeMismatch
            "the arms of '?:' point to incompatible types, {left} and {right}",
        arms_are_pointer_and_integer(left, right) ConditionalTypeMismatch
            "the arms of '?:' are a pointer and an integer, {left} and {right}",
        pointer_arithmetic_extension() GnuPointerArith "stepping over 'void' or a function is a GNU extension",
        size_extension() PointerArith "taking the size of 'void' or a function as 1 is a GNU extension",
        alignment_of_expression() GnuAlignofExpression "'_Alignof' of an expression is a GNU extension",
        va_arg_promotable(ty) Varargs "an argument of type {ty} is promoted, so 'va_arg' cannot read it as that type",
        va_start_not_last() Varargs "the second argument of 'va_start' is not the last named parameter",
    }
}
