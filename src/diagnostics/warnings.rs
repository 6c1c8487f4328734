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
    ArrayBounds "array-bounds" On "",
    AttributeWarning "attribute-warning" On "",
    BitwiseOpParentheses "bitwise-op-parentheses" Off "all parentheses",
    BuiltinMacroRedefined "builtin-macro-redefined" On "pedantic",
    C11Extensions "c11-extensions" Off "pedantic",
    C23Extensions "c23-extensions" Off "pedantic c2x-extensions",
    C99Extensions "c99-extensions" Off "pedantic c99-designator",
    CastQual "cast-qual" Off "",
    CharSubscripts "char-subscripts" Off "all most",
    CompareDistinctPointerTypes "compare-distinct-pointer-types" On "pedantic",
    ConditionalTypeMismatch "conditional-type-mismatch" On "pedantic",
    ConditionalUninitialized "conditional-uninitialized" Off "",
    ConstantConversion "constant-conversion" On "conversion",
    DanglingElse "dangling-else" On "all parentheses",
    DeadStore "dead-store" Off "flow",
    DeclarationAfterStatement "declaration-after-statement" Off "",
    DeprecatedDeclarations "deprecated-declarations" On "deprecated",
    DeprecatedNonPrototype "deprecated-non-prototype" On "strict-prototypes",
    DiscardsQualifiers "incompatible-pointer-types-discards-qualifiers" On "pedantic incompatible-pointer-types",
    DivisionByZero "division-by-zero" On "div-by-zero",
    DoubleFree "double-free" Off "flow",
    DuplicateDeclSpecifier "duplicate-decl-specifier" On "pedantic",
    EmptyBody "empty-body" On "",
    EmptyCaseRange "empty-case-range" On "",
    EmptyTranslationUnit "empty-translation-unit" Off "pedantic",
    EnumTooLarge "enum-too-large" On "pedantic",
    ExcessInitializers "excess-initializers" On "pedantic",
    ExtraTokens "extra-tokens" On "pedantic endif-labels",
    FloatEqual "float-equal" Off "",
    Format "format" On "all most format=2",
    FormatExtraArgs "format-extra-args" On "all most format",
    FormatInsufficientArgs "format-insufficient-args" On "all most format",
    FormatInvalidSpecifier "format-invalid-specifier" On "all most format",
    FormatSecurity "format-security" On "all most format format=2",
    Gnu "gnu" Off "pedantic",
    GnuFoldingConstant "gnu-folding-constant" On "pedantic gnu",
    IgnoredPragmas "ignored-pragmas" On "pragmas",
    ImplicitDeclarationInC89 "implicit-function-declaration" Off "all most implicit",
    ImplicitFallthrough "implicit-fallthrough" Off "",
    ImplicitFunctionDeclaration "implicit-function-declaration" Error "all most implicit pedantic",
    ImplicitInt "implicit-int" Error "all most implicit pedantic",
    ImplicitlyUnsignedLiteral "implicitly-unsigned-literal" On "pedantic",
    IncompatibleFunctionPointerTypes "incompatible-function-pointer-types" Error "pedantic incompatible-pointer-types",
    IncompatiblePointerTypes "incompatible-pointer-types" Error "pedantic",
    InfiniteRecursion "infinite-recursion" Off "all most",
    InlineAsm "inline-asm" On "",
    IntConversion "int-conversion" Error "pedantic conversion int-conversions",
    IntToPointerCast "int-to-pointer-cast" On "",
    IntToVoidPointerCast "int-to-void-pointer-cast" On "int-to-pointer-cast",
    IntegerOverflow "integer-overflow" On "",
    InvalidNoreturn "invalid-noreturn" On "",
    LiteralConversion "literal-conversion" On "conversion",
    LiteralRange "literal-range" On "",
    LogicalNotParentheses "logical-not-parentheses" On "all parentheses",
    LogicalOpParentheses "logical-op-parentheses" Off "all parentheses",
    LongLong "long-long" Off "pedantic",
    MacroRedefined "macro-redefined" On "pedantic",
    MainReturnType "main-return-type" On "",
    ManyBraces "many-braces-around-scalar-init" On "pedantic",
    MemberSemicolon "member-semicolon" On "pedantic",
    MemoryLeak "memory-leak" Off "flow",
    MissingDeclarations "missing-declarations" On "pedantic",
    MissingFieldInitializers "missing-field-initializers" Off "extra",
    MissingPrototypes "missing-prototypes" Off "",
    Multichar "multichar" On "all most",
    Nonnull "nonnull" On "all most format",
    NullDereference "null-dereference" Off "flow",
    Parentheses "parentheses" On "all",
    PointerArith "pointer-arith" Off "pedantic gnu gnu-pointer-arith",
    PointerBoolConversion "pointer-bool-conversion" On "address bool-conversion conversion",
    PointerIntegerCompare "pointer-integer-compare" On "pedantic",
    PointerSign "pointer-sign" On "pedantic",
    PointerToIntCast "pointer-to-int-cast" On "",
    PointerTypeMismatch "pointer-type-mismatch" On "pedantic",
    PragmaMessages "#pragma-messages" On "",
    ReturnMismatch "return-mismatch" Error "all most return-type pedantic",
    ReturnStackAddress "return-stack-address" On "dangling return-local-addr",
    ReturnType "return-type" On "all most",
    SelfAssign "self-assign" Off "all most",
    Shadow "shadow" Off "shadow-all",
    ShiftCountNegative "shift-count-negative" On "",
    ShiftCountOverflow "shift-count-overflow" On "",
    ShiftOpParentheses "shift-op-parentheses" On "all parentheses",
    SignCompare "sign-compare" Off "extra",
    SizeofArrayArgument "sizeof-array-argument" On "all most",
    SizeofPointerDiv "sizeof-pointer-div" On "",
    SizeofPointerMemaccess "sizeof-pointer-memaccess" On "suspicious-memaccess",
    SometimesUninitialized "sometimes-uninitialized" Off "all most uninitialized",
    StaticInInline "static-in-inline" Off "pedantic",
    StaticLocalInInline "static-local-in-inline" On "",
    StrictPrototypes "strict-prototypes" Off "pedantic",
    StringCompare "string-compare" On "address",
    Switch "switch" On "all",
    SwitchDefault "switch-default" Off "",
    SwitchEnum "switch-enum" Off "",
    TautologicalCompare "tautological-compare" Off "all most",
    TautologicalOutOfRange "tautological-constant-out-of-range-compare" On "all most tautological-compare",
    TentativeDefinitionArray "tentative-definition-array" On "",
    TypedefRedefinition "typedef-redefinition" On "pedantic",
    Undef "undef" Off "",
    UndefinedInternal "undefined-internal" On "pedantic",
    Uninitialized "uninitialized" Off "all most",
    UninitializedMember "uninitialized-member" Off "flow",
    UnknownAttributes "unknown-attributes" On "attributes",
    UnknownEscapeSequence "unknown-escape-sequence" On "pedantic",
    UnknownPragmas "unknown-pragmas" Off "all most pragmas",
    UnknownWarningOption "unknown-warning-option" On "",
    UnreachableCode "unreachable-code" Off "unreachable-code-aggressive",
    UnusedButSetParameter "unused-but-set-parameter" Off "extra",
    UnusedButSetVariable "unused-but-set-variable" Off "all most unused",
    UnusedComparison "unused-comparison" On "all most unused unused-value",
    UnusedConstVariable "unused-const-variable" Off "all most unused unused-variable",
    UnusedFunction "unused-function" Off "all most unused",
    UnusedLabel "unused-label" Off "all most unused",
    UnusedLocalTypedef "unused-local-typedef" Off "all most unused unused-local-typedefs",
    UnusedParameter "unused-parameter" Off "extra",
    UnusedResult "unused-result" On "all most unused unused-value",
    UnusedValue "unused-value" On "all most unused",
    UnusedVariable "unused-variable" Off "all most unused",
    UseAfterFree "use-after-free" Off "flow",
    Varargs "varargs" On "",
    Visibility "visibility" On "",
    Vla "vla" Off "",
    VlaExtension "vla-extension" Off "pedantic vla",
    VoidPointerToIntCast "void-pointer-to-int-cast" On "pointer-to-int-cast",
    WarningDirectives "#warnings" On "cpp",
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

    /// Whether `__extension__` silences it.
    pub fn is_about_extension(self) -> bool {
        self.initially() == Initially::Off && self.is_pedantic()
    }

    /// Whether the source itself asks for the message, which therefore shows even in a system header.
    pub fn is_requested_by_source(self) -> bool {
        matches!(self, Warning::WarningDirectives | Warning::PragmaMessages | Warning::AttributeWarning)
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
