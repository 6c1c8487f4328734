//! The warnings, under clang's names and groups and with its defaults.

/// What a warning is when no option mentions it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Initially {
    Off,
    On,
    Error,
}

macro_rules! warnings {
    ($($warning:ident $name:literal $initially:ident $groups:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Warning {
            $($warning,)*
        }

        impl Warning {
            pub const ALL: &[Warning] = &[$(Warning::$warning,)*];
        }

        const TABLE: &[(&str, Initially, &str)] = &[$(($name, Initially::$initially, $groups),)*];
    };
}

// The last column lists every group that holds the warning, directly or not. `pedantic` marks what the standard
// requires a diagnostic for. Two rows share a name where only their defaults differ.
warnings! {
    AbsoluteValue "absolute-value" On "",
    AddressOfPackedMember "address-of-packed-member" On "",
    Alloca "alloca" Off "",
    ArrayBounds "array-bounds" On "",
    ArrayBoundsPointerArithmetic "array-bounds-pointer-arithmetic" Off "",
    ArrayParameter "array-parameter" Off "all most",
    AssignEnum "assign-enum" Off "",
    AttributeWarning "attribute-warning" On "",
    BackendPlugin "backend-plugin" On "",
    BadFunctionCast "bad-function-cast" Off "",
    BidiChars "bidi-chars" Off "",
    BitfieldConstantConversion "bitfield-constant-conversion" On "constant-conversion conversion",
    BitfieldEnumConversion "bitfield-enum-conversion" Off "conversion",
    BitwiseConditionalParentheses "bitwise-conditional-parentheses" On "all parentheses",
    BitwiseInsteadOfLogical "bitwise-instead-of-logical" Off "all bool-operation most",
    BitwiseOpParentheses "bitwise-op-parentheses" Off "all parentheses",
    BoolOperation "bool-operation" Off "all most",
    BracedScalarInit "braced-scalar-init" On "",
    BuiltinMacroRedefined "builtin-macro-redefined" On "pedantic pedantic-macros",
    C11Extensions "c11-extensions" Off "pedantic",
    C23Extensions "c23-extensions" Off "pedantic c2x-extensions",
    C2yExtensions "c2y-extensions" Off "pedantic",
    C99Designator "c99-designator" Off "pedantic c99-extensions",
    C99Extensions "c99-extensions" Off "pedantic",
    CastAlign "cast-align" Off "",
    CastFunctionTypeMismatch "cast-function-type-mismatch" Off "cast-function-type extra",
    CastFunctionTypeStrict "cast-function-type-strict" Off "cast-function-type",
    CastQual "cast-qual" Off "",
    CharSubscripts "char-subscripts" Off "all most",
    Comma "comma" Off "",
    Comment "comment" On "all comments most",
    CommentInC89 "comment" Off "all most comments pedantic",
    CompareDistinctPointerTypes "compare-distinct-pointer-types" On "pedantic",
    ConditionalTypeMismatch "conditional-type-mismatch" On "pedantic",
    ConditionalUninitialized "conditional-uninitialized" Off "",
    ConstantConversion "constant-conversion" On "conversion",
    ConstantLogicalOperand "constant-logical-operand" On "",
    CoverageMismatch "coverage-mismatch" On "backend-plugin profile-instr-out-of-date",
    CoveredSwitchDefault "covered-switch-default" Off "",
    CplusplusKeyword "c++-keyword" Off "c++-compat",
    DanglingElse "dangling-else" On "all parentheses",
    DateTime "date-time" Off "",
    DeadStore "dead-store" Off "flow",
    DeclarationAfterStatement "declaration-after-statement" Off "",
    DefaultConstInitVarUnsafe "default-const-init-var-unsafe" On "default-const-init default-const-init-unsafe c++-compat",
    DeprecatedDeclarations "deprecated-declarations" On "deprecated",
    DeprecatedNonPrototype "deprecated-non-prototype" On "strict-prototypes",
    DiscardsQualifiers "incompatible-pointer-types-discards-qualifiers" On "pedantic incompatible-pointer-types",
    DivisionByZero "division-by-zero" On "div-by-zero",
    Documentation "documentation" Off "",
    DoubleFree "double-free" Off "flow",
    DoublePromotion "double-promotion" Off "",
    DuplicateDeclSpecifier "duplicate-decl-specifier" On "pedantic c++-compat",
    DuplicateEnum "duplicate-enum" Off "",
    EmbeddedDirective "embedded-directive" Off "pedantic",
    EmptyBody "empty-body" On "",
    EmptyCaseRange "empty-case-range" On "",
    EmptyTranslationUnit "empty-translation-unit" Off "pedantic",
    EnumCompare "enum-compare" On "",
    EnumCompareConditional "enum-compare-conditional" Off "conversion enum-conversion",
    EnumEnumConversion "enum-enum-conversion" Off "conversion enum-conversion",
    EnumFloatConversion "enum-float-conversion" Off "conversion enum-conversion",
    EnumTooLarge "enum-too-large" On "pedantic",
    ExcessInitializers "excess-initializers" On "pedantic",
    ExpansionToDefined "expansion-to-defined" On "",
    ExpansionToDefinedInCall "expansion-to-defined" Off "pedantic",
    ExternInitializer "extern-initializer" On "",
    ExtraSemi "extra-semi" Off "pedantic",
    ExtraSemiStatement "extra-semi-stmt" Off "",
    ExtraTokens "extra-tokens" On "pedantic endif-labels",
    FloatConversion "float-conversion" Off "conversion",
    FloatEqual "float-equal" Off "",
    ForLoopAnalysis "for-loop-analysis" Off "all loop-analysis most",
    Format "format" On "all most format=2",
    FormatExtraArgs "format-extra-args" On "all most format",
    FormatInsufficientArgs "format-insufficient-args" On "all most format",
    FormatInvalidSpecifier "format-invalid-specifier" On "all most format",
    FormatNonIso "format-non-iso" Off "",
    FormatNonliteral "format-nonliteral" Off "format=2 format=2",
    FormatOverflow "format-overflow" On "all format fortify-source most",
    FormatPedantic "format-pedantic" Off "pedantic",
    FormatSecurity "format-security" On "all most format format=2",
    FormatSignedness "format-signedness" Off "",
    FormatTruncation "format-truncation" On "all format fortify-source most",
    FormatZeroLength "format-zero-length" On "all format most",
    FortifySource "fortify-source" On "",
    FourCharConstants "four-char-constants" Off "",
    FrameAddress "frame-address" Off "all most",
    FrameLargerThan "frame-larger-than" On "",
    FreeNonheapObject "free-nonheap-object" On "",
    Gnu "gnu" Off "pedantic",
    GnuAlignofExpression "gnu-alignof-expression" On "pedantic gnu",
    GnuAutoType "gnu-auto-type" Off "pedantic gnu pedantic",
    GnuConditionalOmittedOperand "gnu-conditional-omitted-operand" Off "pedantic gnu pedantic",
    GnuDesignator "gnu-designator" Off "pedantic gnu",
    GnuFoldingConstant "gnu-folding-constant" On "pedantic gnu",
    GnuLabelAsValue "gnu-label-as-value" Off "pedantic gnu pedantic",
    GnuPointerArith "gnu-pointer-arith" Off "pedantic gnu pedantic pointer-arith",
    GnuStatementExpression "gnu-statement-expression" Off "pedantic gnu pedantic",
    GnuStatementExpressionInMacro "gnu-statement-expression-from-macro-expansion" Off "pedantic gnu gnu-statement-expression pedantic",
    GnuUnionCast "gnu-union-cast" Off "pedantic gnu pedantic",
    GnuZeroVariadicMacroArguments "gnu-zero-variadic-macro-arguments" Off "pedantic gnu",
    HeaderGuard "header-guard" On "",
    IgnoredAttributes "ignored-attributes" On "attributes",
    IgnoredPragmas "ignored-pragmas" On "pragmas",
    IgnoredQualifiers "ignored-qualifiers" Off "extra ignored-base-class-qualifiers",
    ImplicitConstIntFloatConversion "implicit-const-int-float-conversion" On "conversion implicit-float-conversion implicit-int-float-conversion",
    ImplicitDeclarationInC89 "implicit-function-declaration" Off "all most implicit",
    ImplicitEnumEnumCast "implicit-enum-enum-cast" On "conversion enum-conversion implicit-int-enum-cast c++-compat",
    ImplicitFallthrough "implicit-fallthrough" Off "",
    ImplicitFloatConversion "implicit-float-conversion" Off "conversion",
    ImplicitFunctionDeclaration "implicit-function-declaration" Error "all most implicit pedantic",
    ImplicitInt "implicit-int" Error "all most implicit pedantic",
    ImplicitIntConversion "implicit-int-conversion" Off "conversion",
    ImplicitIntEnumCast "implicit-int-enum-cast" Off "c++-compat",
    ImplicitIntFloatConversion "implicit-int-float-conversion" Off "conversion implicit-float-conversion",
    ImplicitVoidPointerCast "implicit-void-ptr-cast" Off "c++-compat",
    ImplicitlyUnsignedLiteral "implicitly-unsigned-literal" On "pedantic",
    IncompatibleFunctionPointerTypes "incompatible-function-pointer-types" Error "pedantic incompatible-pointer-types",
    IncompatiblePointerTypes "incompatible-pointer-types" Error "pedantic",
    InertAttribute "ignored-attributes" On "attributes",
    InertPragma "ignored-pragmas" On "pragmas",
    InfiniteRecursion "infinite-recursion" Off "all most",
    InitializerOverrides "initializer-overrides" On "c99-designator c99-extensions extra override-init",
    InlineAsm "inline-asm" On "",
    IntConversion "int-conversion" Error "pedantic conversion int-conversions",
    IntInBoolContext "int-in-bool-context" Off "all most",
    IntToPointerCast "int-to-pointer-cast" On "",
    IntToVoidPointerCast "int-to-void-pointer-cast" On "int-to-pointer-cast",
    IntegerOverflow "integer-overflow" On "",
    InvalidNoreturn "invalid-noreturn" On "",
    JumpMissesInit "jump-misses-init" Off "c++-compat",
    KeywordMacro "keyword-macro" Off "pedantic",
    LanguageExtensionToken "language-extension-token" Off "pedantic",
    LiteralConversion "literal-conversion" On "conversion",
    LiteralRange "literal-range" On "",
    LogicalNotParentheses "logical-not-parentheses" On "all parentheses",
    LogicalOpParentheses "logical-op-parentheses" Off "all parentheses",
    LongLong "long-long" Off "pedantic",
    MacroRedefined "macro-redefined" On "pedantic pedantic-macros",
    MainReturnType "main-return-type" On "",
    ManyBraces "many-braces-around-scalar-init" On "pedantic",
    MemberSemicolon "member-semicolon" On "pedantic",
    MemoryLeak "memory-leak" Off "flow",
    MemsetTransposedArgs "memset-transposed-args" On "suspicious-memaccess",
    MemsizeComparison "memsize-comparison" On "",
    MisleadingIndentation "misleading-indentation" Off "all",
    MissingBraces "missing-braces" Off "all most",
    MissingDeclarations "missing-declarations" On "pedantic",
    MissingFieldInitializers "missing-field-initializers" Off "extra",
    MissingFormatAttribute "missing-format-attribute" Off "format-nonliteral format=2",
    MissingIncludeDirs "missing-include-dirs" Off "",
    MissingNoreturn "missing-noreturn" Off "",
    MissingProfile "missing-profile" On "profile-instr-unprofiled",
    MissingPrototypes "missing-prototypes" Off "",
    MissingVariableDeclarations "missing-variable-declarations" Off "",
    Multichar "multichar" On "all most",
    NarrowedNegation "implicit-int-conversion-on-negation" Off "conversion implicit-int-conversion",
    NewlineEof "newline-eof" Off "",
    NonLiteralNullConversion "non-literal-null-conversion" On "conversion",
    Nonnull "nonnull" On "all most format",
    NullDereference "null-dereference" Off "flow",
    NullIndirection "null-dereference" On "",
    NullPointerArithmetic "null-pointer-arithmetic" Off "extra",
    NullPointerSubtraction "null-pointer-subtraction" Off "extra",
    OverlengthStrings "overlength-strings" Off "pedantic",
    Packed "packed" Off "",
    Padded "padded" Off "",
    PaddedBitfield "padded-bitfield" Off "padded",
    Parentheses "parentheses" On "all",
    ParenthesesEquality "parentheses-equality" On "all parentheses",
    Pedantic "pedantic" Off "",
    PointerArith "pointer-arith" Off "pedantic",
    PointerBoolConversion "pointer-bool-conversion" On "address bool-conversion bool-conversions conversion",
    PointerCompare "pointer-compare" On "",
    PointerIntegerCompare "pointer-integer-compare" On "pedantic",
    PointerSign "pointer-sign" On "pedantic",
    PointerToEnumCast "pointer-to-enum-cast" On "pointer-to-int-cast",
    PointerToIntCast "pointer-to-int-cast" On "",
    PointerTypeMismatch "pointer-type-mismatch" On "pedantic",
    PragmaMessages "#pragma-messages" On "",
    Psabi "psabi" On "",
    ReservedIdentifier "reserved-identifier" Off "",
    ReservedMacroIdentifier "reserved-macro-identifier" Off "reserved-identifier reserved-id-macro",
    ReturnMismatch "return-mismatch" Error "all most return-type pedantic",
    ReturnStackAddress "return-stack-address" On "dangling return-local-addr",
    ReturnType "return-type" On "all most",
    SelfAssign "self-assign" Off "all most",
    Sentinel "sentinel" On "",
    Shadow "shadow" Off "shadow-all",
    ShiftCountNegative "shift-count-negative" On "",
    ShiftCountOverflow "shift-count-overflow" On "",
    ShiftNegativeValue "shift-negative-value" On "",
    ShiftOpParentheses "shift-op-parentheses" On "all parentheses",
    ShiftOverflow "shift-overflow" On "",
    ShiftSignOverflow "shift-sign-overflow" Off "",
    Shorten64To32 "shorten-64-to-32" Off "conversion implicit-int-conversion",
    SignCompare "sign-compare" Off "extra",
    SignConversion "sign-conversion" Off "conversion",
    SingleBitBitfieldConstantConversion "single-bit-bitfield-constant-conversion" On "bitfield-constant-conversion constant-conversion conversion",
    SizeofArrayArgument "sizeof-array-argument" On "all most",
    SizeofArrayDecay "sizeof-array-decay" On "all most",
    SizeofArrayDiv "sizeof-array-div" On "",
    SizeofPointerDiv "sizeof-pointer-div" On "",
    SizeofPointerMemaccess "sizeof-pointer-memaccess" On "suspicious-memaccess",
    SometimesUninitialized "sometimes-uninitialized" Off "all most uninitialized",
    StaticInInline "static-in-inline" Off "pedantic c2y-extensions",
    StaticLocalInInline "static-local-in-inline" On "",
    StrictPrototypes "strict-prototypes" Off "pedantic",
    StringCompare "string-compare" On "address",
    StringConcatenation "string-concatenation" Off "extra",
    StringConversion "string-conversion" Off "conversion",
    StringPlusChar "string-plus-char" On "",
    StringPlusInt "string-plus-int" On "all most",
    StrncatSize "strncat-size" On "",
    Switch "switch" On "all",
    SwitchBool "switch-bool" On "all",
    SwitchDefault "switch-default" Off "",
    SwitchEnum "switch-enum" Off "",
    TautologicalBitwiseCompare "tautological-bitwise-compare" Off "all most tautological-compare",
    TautologicalCompare "tautological-compare" On "all most",
    TautologicalConstantCompare "tautological-constant-compare" On "all most tautological-compare",
    TautologicalNegationCompare "tautological-negation-compare" Off "all most tautological-compare",
    TautologicalOutOfRange "tautological-constant-out-of-range-compare" On "all most tautological-compare tautological-constant-compare",
    TautologicalOverlapCompare "tautological-overlap-compare" Off "all most tautological-compare",
    TautologicalPointerCompare "tautological-pointer-compare" On "address all most tautological-compare",
    TautologicalTypeLimitCompare "tautological-type-limit-compare" Off "tautological-constant-in-range-compare type-limits",
    TautologicalUnsignedCharZeroCompare "tautological-unsigned-char-zero-compare" Off "tautological-constant-in-range-compare type-limits",
    TautologicalUnsignedEnumZeroCompare "tautological-unsigned-enum-zero-compare" Off "tautological-constant-in-range-compare type-limits",
    TautologicalUnsignedZeroCompare "tautological-unsigned-zero-compare" Off "tautological-constant-in-range-compare type-limits",
    TentativeDefinitionArray "tentative-definition-array" On "",
    TentativeDefinitionCompat "tentative-definition-compat" Off "c++-compat",
    TypedefRedefinition "typedef-redefinition" On "pedantic",
    Undef "undef" Off "",
    UndefinedInternal "undefined-internal" On "pedantic",
    UnevaluatedExpression "unevaluated-expression" On "all most unused unused-value",
    Uninitialized "uninitialized" Off "all most",
    UninitializedConstPointer "uninitialized-const-pointer" Off "all most uninitialized",
    UninitializedMember "uninitialized-member" Off "flow",
    UnknownAttributes "unknown-attributes" On "attributes",
    UnknownEscapeSequence "unknown-escape-sequence" On "pedantic",
    UnknownPragmas "unknown-pragmas" Off "all most pragmas",
    UnknownSanitizers "unknown-sanitizers" On "",
    UnknownWarningOption "unknown-warning-option" On "",
    UnneededInternalDeclaration "unneeded-internal-declaration" Off "all most unused unused-function",
    UnreachableBreak "unreachable-code-break" Off "unreachable-code-aggressive",
    UnreachableCode "unreachable-code" Off "unreachable-code-aggressive",
    UnreachableLoopIncrement "unreachable-code-loop-increment" Off "unreachable-code unreachable-code-aggressive",
    UnreachableReturn "unreachable-code-return" Off "unreachable-code-aggressive",
    Unsequenced "unsequenced" On "sequence-point",
    UnterminatedStringInitialization "unterminated-string-initialization" Off "extra",
    UnusedButSetParameter "unused-but-set-parameter" Off "extra",
    UnusedButSetVariable "unused-but-set-variable" Off "all most unused",
    UnusedComparison "unused-comparison" On "all most unused unused-value",
    UnusedConstVariable "unused-const-variable" Off "all most unused unused-variable",
    UnusedFunction "unused-function" Off "all most unused",
    UnusedLabel "unused-label" Off "all most unused",
    UnusedLocalTypedef "unused-local-typedef" Off "all most unused unused-local-typedefs",
    UnusedMacros "unused-macros" Off "",
    UnusedParameter "unused-parameter" Off "extra",
    UnusedResult "unused-result" On "all most unused unused-value",
    UnusedValue "unused-value" On "all most unused",
    UnusedVariable "unused-variable" Off "all most unused",
    UseAfterFree "use-after-free" Off "flow",
    Varargs "varargs" On "",
    VariadicArgumentsOmitted "variadic-macro-arguments-omitted" Off "pedantic c23-extensions c2x-extensions gnu gnu-zero-variadic-macro-arguments",
    VariadicMacros "variadic-macros" Off "pedantic",
    Visibility "visibility" On "",
    Vla "vla" Off "",
    VlaExtension "vla-extension" Off "pedantic vla gnu",
    VoidPointerToEnumCast "void-pointer-to-enum-cast" On "pointer-to-enum-cast pointer-to-int-cast void-pointer-to-int-cast",
    VoidPointerToIntCast "void-pointer-to-int-cast" On "pointer-to-int-cast",
    WarningDirectives "#warnings" On "cpp",
    XorUsedAsPow "xor-used-as-pow" On "",
    ZeroLengthArray "zero-length-array" Off "pedantic gnu",
}

/// The names that clang 22 or gcc 12 accept. Those that are not in the table above control nothing.
const OTHER_COMPILERS_NAMES: &str = include_str!("warning_names.txt");

impl Warning {
    /// What follows `-W`.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    pub fn initially(self) -> Initially {
        TABLE[self as usize].1
    }

    /// Its own name, then those of its groups.
    fn names(self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name()).chain(TABLE[self as usize].2.split_ascii_whitespace())
    }

    /// Whether `-Wname` controls this warning.
    pub fn answers_to(self, name: &str) -> bool {
        name == "everything" || self.names().any(|known| known == name)
    }

    pub fn is_pedantic(self) -> bool {
        self.answers_to("pedantic")
    }

    /// Whether only `-Werror=name` makes it an error. Such a warning is about code that builds and works without it.
    pub fn is_advice(self) -> bool {
        matches!(self, Warning::InertAttribute | Warning::InertPragma | Warning::Psabi)
    }

    /// Whether `__extension__` silences it.
    pub fn is_about_extension(self) -> bool {
        self.initially() == Initially::Off && self.is_pedantic()
    }

    /// Whether it is about what is done with a value, and so holds even for one of kilncc's own macros, such as `NULL`.
    pub fn is_about_use_of_value(self) -> bool {
        matches!(
            self,
            Warning::DoublePromotion
                | Warning::Format
                | Warning::FormatSignedness
                | Warning::Nonnull
                | Warning::FortifySource
        ) || (self.answers_to("conversion") && !self.answers_to("bool-conversion"))
    }

    /// Whether the source itself asks for the message, which therefore shows even in a system header.
    pub fn is_requested_by_source(self) -> bool {
        matches!(
            self,
            Warning::WarningDirectives | Warning::PragmaMessages | Warning::AttributeWarning | Warning::DateTime
        )
    }
}

/// Every name that may follow `-W` or `-Wno-`. Some come more than once.
pub fn known_warning_names() -> impl Iterator<Item = &'static str> {
    let own = Warning::ALL.iter().flat_map(|warning| warning.names());
    own.chain(["everything"]).chain(OTHER_COMPILERS_NAMES.split_ascii_whitespace())
}

/// A level or size after `=`, as in `format=2`, is not part of the name.
pub fn is_known_warning(name: &str) -> bool {
    let stem = name.split_once('=').map_or(name, |(stem, _)| stem);
    known_warning_names().any(|known| known == stem)
}
