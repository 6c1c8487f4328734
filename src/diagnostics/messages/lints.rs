//! What is valid C, but likely a mistake.

messages! {
    errors {}
    warnings {
        // Tokens
        four_character_constant() FourCharConstants "this character constant holds four characters",
        overlong_string(length, most) OverlengthStrings
            "this string has {length} characters, and compilers need support only {most}",
        extension_keyword(word) LanguageExtensionToken "'{word}' is a keyword only in GNU C; write '__{word}__'",
        variadic_argument_omitted(name) VariadicArgumentsOmitted
            "giving nothing for the '...' of '{name}' is a C23 feature",
        comma_pasted() GnuZeroVariadicMacroArguments "', ## __VA_ARGS__' is a GNU extension; C23 has '__VA_OPT__(,)'",
        extra_semicolon() ExtraSemi "an extra ';' is a GNU extension",

        // Names and declarations
        unused_variable(name) UnusedVariable "variable '{name}' is never used",
        unused_constant(name) UnusedConstVariable "constant '{name}' is never used",
        unused_parameter(name) UnusedParameter "parameter '{name}' is never used",
        unused_function(name) UnusedFunction "function '{name}' is never used",
        unused_typedef(name) UnusedLocalTypedef "typedef '{name}' is never used",
        unused_label(name) UnusedLabel "label '{name}' is never used",
        variable_only_set(name) UnusedButSetVariable "variable '{name}' is set but never read",
        parameter_only_set(name) UnusedButSetParameter "parameter '{name}' is set but never read",
        unused_value() UnusedValue "this value is computed but not used",
        unused_comparison() UnusedComparison "the result of this comparison is not used",
        unused_result(name) UnusedResult "the result of '{name}' should not be ignored",
        shadowing(name) Shadow "'{name}' hides another variable",
        missing_prototype(name) MissingPrototypes "'{name}' is external, but has no earlier prototype",
        static_in_inline(name) StaticLocalInInline "each inline definition gets its own copy of static '{name}'",
        internal_in_inline(name) StaticInInline "an inline definition cannot refer to '{name}', which is static",
        main_result() MainReturnType "'main' should return 'int'",
        missing_variable_declaration(name) MissingVariableDeclarations
            "'{name}' is external, but has no earlier declaration",
        extern_initialized(name) ExternInitializer "'{name}' is declared 'extern', but its initializer defines it",
        constant_without_value(name) DefaultConstInitVarUnsafe "'{name}' is const, but is never given a value",
        qualified_result() IgnoredQualifiers "a qualifier on a function's result has no effect",
        parameter_bound_differs(now, before) ArrayParameter "this parameter has length {now}, but had {before} before",
        unneeded_declaration(name) UnneededInternalDeclaration "no code needs '{name}', so it is left out",
        reserved_identifier(name, rule) ReservedIdentifier "the name '{name}' is reserved, as it {rule}",
        duplicate_enumerator(name, value) DuplicateEnum "'{name}' shares the value {value} with another enumerator",
        documented_parameter_is_absent(name, function) Documentation "'{function}' has no parameter '{name}'",
        documented_result_is_void(function) Documentation "this describes a result, but '{function}' returns 'void'",
        padding(ty, amount, place) Padded "{ty} has {amount} of padding {place}",
        padding_before_bits(ty, amount, place) PaddedBitfield "{ty} has {amount} of padding {place}",
        needless_packing(ty) Packed "packing changes nothing in {ty}",

        // Initializers
        member_not_initialized(name) MissingFieldInitializers "this list ends before member '{name}'",
        missing_braces(ty) MissingBraces "the initializer of this {ty} has no braces of its own",
        braced_scalar() BracedScalarInit "a scalar's initializer needs no braces",
        initializer_overridden() InitializerOverrides "this replaces an earlier initializer",
        joined_strings() StringConcatenation "these two literals are one element; is a ',' missing?",
        unterminated_string(ty) UnterminatedStringInitialization "{ty} has no room for this string's terminator",

        // Statements
        dangling_else() DanglingElse "this 'else' belongs to the inner 'if'; braces would make that clear",
        unhandled_enumerators(names) Switch "this 'switch' does not handle {names}",
        enumerators_left_to_default(names) SwitchEnum "this 'switch' leaves {names} to its 'default'",
        switch_without_default() SwitchDefault "this 'switch' has no 'default'",
        empty_if() EmptyBody "this ';' is the whole body of the 'if'",
        empty_body(keyword) EmptyBody "this ';' is the whole body of the '{keyword}'",
        misleading_indentation(keyword) MisleadingIndentation
            "this statement is laid out as part of the '{keyword}', but is not",
        loop_test_unchanged(name) ForLoopAnalysis "nothing in this loop changes '{name}', which its condition tests",
        stepped_twice() ForLoopAnalysis "this variable is stepped twice in each round of the loop",
        switch_on_truth() SwitchBool "this 'switch' is on a truth value",
        default_never_needed() CoveredSwitchDefault "this 'switch' handles every enumerator without its 'default'",
        case_outside_enumeration(ty) Switch "this is not a value of {ty}",
        enumerations_compared(left, right) EnumCompare "comparing different enumerations, {left} and {right}",
        enumerations_combined(left, right) EnumEnumConversion "combining different enumerations, {left} and {right}",
        enumeration_converted(from, to) ImplicitEnumEnumCast "converting {from} to another enumeration, {to}",
        enumeration_with_float(enumeration, floating) EnumFloatConversion "combining {enumeration} with {floating}",
        arms_of_different_enumerations(left, right) EnumCompareConditional
            "the arms of '?:' belong to different enumerations, {left} and {right}",
        constant_outside_enumeration(value, ty) AssignEnum "{value} is not a value of {ty}",
        enumeration_exceeds_field(name, ty) BitfieldEnumConversion "bit-field '{name}' cannot hold every value of {ty}",
        empty_statement() ExtraSemiStatement "this ';' is a statement that does nothing",
        jump_misses_initializer(name) JumpMissesInit "this jump enters the scope of '{name}' without initializing it",

        // Operators
        comma_drops_value() Comma "this ',' is an operator, which drops the value on its left",
        comparison_in_bitwise(inner, outer) Parentheses "'{inner}' binds more tightly than '{outer}'",
        and_within_or() LogicalOpParentheses "'&&' within '||' is clearer in parentheses",
        mixed_bitwise(inner, outer) BitwiseOpParentheses "'{inner}' within '{outer}' is clearer in parentheses",
        sum_in_shift(inner, outer) ShiftOpParentheses "'{inner}' binds more tightly than '{outer}'",
        not_in_comparison(operator) LogicalNotParentheses "'!' applies only to the left side of this '{operator}'",
        self_assignment(name) SelfAssign "'{name}' is assigned to itself",
        length_of_pointer(ty) SizeofPointerDiv "this divides the size of the pointer {ty}, not of an array",
        division_by_zero() DivisionByZero "division by zero is undefined",
        negative_shift() ShiftCountNegative "shifting by a negative count is undefined",
        shift_too_far(ty) ShiftCountOverflow "shifting by the width of {ty} or more is undefined",
        constant_overflow(ty) IntegerOverflow "the result overflows {ty}",
        index_out_of_bounds(index, ty) ArrayBounds "index {index} is outside {ty}",
        pointer_out_of_bounds(distance, ty) ArrayBoundsPointerArithmetic "adding {distance} leads outside {ty}",
        char_subscript() CharSubscripts "this subscript is a 'char', which may be negative",
        size_of_array_parameter(name) SizeofArrayArgument "'{name}' is a parameter, so this is the size of a pointer",
        returns_local_address(name) ReturnStackAddress "this returns the address of '{name}', which ends with the call",
        chained_comparison() Parentheses "this compares the 0 or 1 that the first comparison gives",
        arithmetic_before_choice(operator) Parentheses
            "'{operator}' binds more tightly than '?:', so its result is what is tested",
        bitwise_before_choice(operator) BitwiseConditionalParentheses
            "'{operator}' binds more tightly than '?:', so its result is what is tested",
        bitwise_on_truths(operator) BitwiseInsteadOfLogical
            "'{operator}' evaluates both of these tests; did you mean '{operator}{operator}'?",
        complement_of_truth() BoolOperation "'~' of a truth value is never 0",
        unsequenced(name, how) Unsequenced "'{name}' is changed, and {how} in no defined order",
        negative_shifted() ShiftNegativeValue "shifting a negative value left is undefined",
        shift_overflows(ty) ShiftOverflow "the result of this shift does not fit {ty}",
        shift_sets_sign(ty) ShiftSignOverflow "this shift sets the sign bit of {ty}",
        xor_as_power(base, exponent, result) XorUsedAsPow
            "'^' is exclusive or, not a power: {base} ^ {exponent} is {result}",
        string_plus_integer() StringPlusInt "adding to a string literal moves the pointer, and appends nothing",
        string_plus_character() StringPlusChar "adding a character to a string moves the pointer, and appends nothing",
        null_displaced() NullPointerArithmetic "arithmetic on a null pointer is undefined",
        null_subtracted() NullPointerSubtraction "subtraction with a null pointer is undefined",
        null_indirection() NullIndirection "this goes through a null pointer, and may be removed rather than trap",
        length_by_other_type(element, unit) SizeofArrayDiv
            "this is not the array's length: its elements are {element}, not {unit}",
        size_of_decayed_array() SizeofArrayDecay "this is the size of a pointer, not of the array",
        effect_in_sizeof() UnevaluatedExpression "the operand of 'sizeof' is not evaluated, so this changes nothing",
        null_result(name) Nonnull "'{name}' is declared never to return null",

        // Conditions and comparisons
        assignment_as_condition() Parentheses "this condition is an assignment; did you mean '=='?",
        string_comparison() StringCompare "this compares addresses, not strings; use 'strcmp'",
        sign_comparison(left, right) SignCompare "comparing integers of different signedness, {left} and {right}",
        self_comparison(result) TautologicalCompare "comparing something with itself is always {result}",
        comparison_out_of_range(ty, value, result) TautologicalOutOfRange
            "{ty} cannot be {value}, so this comparison is always {result}",
        float_equality() FloatEqual "rounding makes testing floating values for equality unreliable",
        address_always_true(name) PointerBoolConversion "the address of '{name}' is never null",
        equality_in_parentheses() ParenthesesEquality
            "this comparison has the extra parentheses that mark an assignment",
        arrays_compared() TautologicalCompare "this compares the addresses of two arrays, not their contents",
        truth_compared_with_limit(value, result) TautologicalConstantCompare
            "this comparison of a truth value with {value} is always {result}",
        compared_with_limit(ty, value, result) TautologicalTypeLimitCompare
            "{value} is the limit of {ty}, so this comparison is always {result}",
        unsigned_compared_with_zero(ty, result) TautologicalUnsignedZeroCompare
            "{ty} is never negative, so this comparison is always {result}",
        enumeration_compared_with_zero(ty, result) TautologicalUnsignedEnumZeroCompare
            "{ty} is never negative on this target, so this comparison is always {result}",
        character_compared_with_zero(ty, result) TautologicalUnsignedCharZeroCompare
            "{ty} is never negative on this target, so this comparison is always {result}",
        string_as_truth() StringConversion "a string literal is taken as true or false, and is always true",
        masked_comparison(result) TautologicalBitwiseCompare
            "the two sides differ in some bit, so this comparison is always {result}",
        or_with_bits() TautologicalBitwiseCompare "'|' with a constant that is not 0 is always true",
        ranges_overlap(result) TautologicalOverlapCompare "together these two comparisons are always {result}",
        joined_with_negation(result) TautologicalNegationCompare
            "a value joined with its own negation is always {result}",
        address_compared_with_null(name) TautologicalPointerCompare "the address of '{name}' is never null",
        pointer_compared_with_character() PointerCompare "this compares a pointer with a character; is a '*' missing?",
        result_always_true(name) PointerBoolConversion "the result of '{name}' is declared never to be null",
        truth_is_constant(result) TautologicalConstantCompare "as a condition this is always {result}",
        shift_as_truth() IntInBoolContext "a shift is taken as true or false; did you mean '<'?",
        enumerator_as_truth() IntInBoolContext "an enumerator is taken as true or false",
        constant_in_logic(operator, other) ConstantLogicalOperand
            "'{operator}' takes this constant as just true; did you mean '{other}'?",

        // Conversions
        fraction_lost(ty) LiteralConversion "converting this constant to {ty} changes its value",
        cast_drops_qualifier(from, to) CastQual "casting {from} to {to} drops a qualifier",
        cast_adds_inner_qualifier(from, to) CastQual
            "casting {from} to {to} is safe only if the pointers between are const",
        constant_changed(ty, from, to) ConstantConversion "converting to {ty} changes {from} to {to}",
        narrow_int_to_pointer(from, to) IntToPointerCast "casting {from} to the wider pointer type {to}",
        narrow_int_to_void_pointer(from, to) IntToVoidPointerCast "casting {from} to the wider pointer type {to}",
        pointer_to_narrow_int(from, to) PointerToIntCast "casting {from} to {to} loses part of the address",
        void_pointer_to_narrow_int(from, to) VoidPointerToIntCast "casting {from} to {to} loses part of the address",
        pointer_to_narrow_enum(from, to) PointerToEnumCast "casting {from} to {to} loses part of the address",
        void_pointer_to_narrow_enum(from, to) VoidPointerToEnumCast "casting {from} to {to} loses part of the address",
        constant_changed_by_field(width, from, to) BitfieldConstantConversion
            "a bit-field of width {width} changes {from} to {to}",
        one_in_signed_bit() SingleBitBitfieldConstantConversion "a signed bit-field of width 1 changes 1 to -1",
        constant_rounded(ty, from, to) ImplicitConstIntFloatConversion "converting to {ty} changes {from} to {to}",
        sign_changed(from, to) SignConversion "converting {from} to {to} may change the sign",
        long_narrowed(from, to) Shorten64To32 "converting {from} to {to} may lose the upper 32 bits",
        integer_narrowed(from, to) ImplicitIntConversion "converting {from} to {to} may lose bits",
        negation_narrowed(from, to) NarrowedNegation "converting this negated {from} to {to} may lose bits",
        integer_rounded(from, to) ImplicitIntFloatConversion "converting {from} to {to} may round the value",
        float_narrowed(from, to) ImplicitFloatConversion "converting {from} to {to} may round the value",
        float_truncated(from, to) FloatConversion "converting {from} to {to} drops the fraction",
        float_promoted(from, to) DoublePromotion "{from} is widened to {to}",
        character_as_null() NonLiteralNullConversion "this character is taken as a null pointer",
        packed_address(name) AddressOfPackedMember "'{name}' is a packed member, so this pointer may be misaligned",
        cast_raises_alignment(from, to) CastAlign "casting {from} to {to} assumes a stricter alignment",
        cast_changes_function(from, to) CastFunctionTypeMismatch "casting {from} to {to}, which is called differently",
        cast_to_other_function(from, to) CastFunctionTypeStrict "casting {from} to {to}, another type of function",
        call_cast_to_other_kind(from, to) BadFunctionCast "this call gives {from}, which is cast to {to}",

        // What C++ would refuse
        void_pointer_needs_cast(ty) ImplicitVoidPointerCast "in C++, converting 'void *' to {ty} needs a cast",
        integer_needs_cast(ty) ImplicitIntEnumCast "in C++, converting an integer to {ty} needs a cast",
        cplusplus_keyword(name) CplusplusKeyword "'{name}' is a keyword in C++",
        defined_again(name) TentativeDefinitionCompat "in C++, this would define '{name}' a second time",

        // Calls
        alloca_used() Alloca "'alloca' cannot report that the stack is full",
        outer_frame() FrameAddress "asking for a caller's frame may crash, as it need not have a frame pointer",
        size_of_pointer(ty) SizeofPointerMemaccess "this is the size of the pointer {ty}, not of what it points to",
        null_argument(name) Nonnull "this argument of '{name}' must not be null",
        arguments_without_prototype() DeprecatedNonPrototype
            "passing arguments to a function with no prototype is deprecated, and gone in C23",
        missing_sentinel(name) Sentinel "the arguments of '{name}' must end with a null pointer",
        wrong_absolute_value(name, taken, given, fault) AbsoluteValue "'{name}' takes {taken}, but {given} {fault}",
        fill_arguments_swapped() MemsetTransposedArgs "the last two arguments of 'memset' seem to be swapped",
        size_is_comparison() MemsizeComparison "this size is the 0 or 1 of a comparison",
        append_size() StrncatSize "this size does not keep 'strncat' within its destination",
        buffer_overflow(name, size, room) FortifySource
            "'{name}' may write {size} bytes where there is room for {room}",
        frees_variable(name) FreeNonheapObject "'{name}' is a variable, not something that was allocated",

        // Formats
        format_mismatch(taker, wanted, ty) Format "{taker} takes {wanted}, but the argument is {ty}",
        format_sign_differs(taker, wanted, ty) FormatSignedness "{taker} takes {wanted}, but the argument is {ty}",
        format_needs_void(taker, ty) FormatPedantic "{taker} takes 'void *', but the argument is {ty}",
        format_not_standard(conversion) FormatNonIso "'{conversion}' is not a conversion of standard C",
        missing_format_attribute(name) MissingFormatAttribute
            "'{name}' passes this format on, but its calls go unchecked",
        format_incomplete() Format "the format ends within a conversion",
        format_unknown(conversion) FormatInvalidSpecifier "'{conversion}' is not a conversion",
        format_lacks_argument(conversion) FormatInsufficientArgs "there is no argument for '{conversion}'",
        format_extra_argument() FormatExtraArgs "the format has no conversion for this argument",
        format_not_literal() FormatSecurity "this format is not a literal, so any '%' in it would be obeyed",
        format_fault(conversion, fault) Format "in '{conversion}', {fault}",
        format_holds_null() Format "this format holds a null character, which ends it",
        format_empty() FormatZeroLength "this format is empty, so it takes no arguments",
        format_unchecked() FormatNonliteral "this format is not a literal, so it cannot be checked",
        output_overflows(size, room) FormatOverflow "this writes at least {size} bytes where there is room for {room}",
        output_truncated(size, room) FormatTruncation
            "the output takes at least {size} bytes, so it is always cut to {room}",
    }
}
