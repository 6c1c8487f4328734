//! Which C is being compiled: the edition of the standard, and the switches that change a program's meaning.

pub mod floating;
pub mod hardening;

use crate::target::Intrinsic;
use floating::FloatMode;

/// An edition of the C standard. Later editions compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standard {
    C89,
    /// C89 with its first amendment, which added digraphs.
    C94,
    C99,
    C11,
    C17,
    C23,
}

/// Which vectors of one size convert to each other without a cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VectorConversions {
    None,
    Integer,
    All,
}

/// The language that the front end accepts.
#[derive(Clone, Debug)]
pub struct Dialect {
    pub standard: Standard,
    /// `gnu17` rather than `c17`: unreserved names such as `asm` and `linux` are taken.
    pub gnu: bool,
    /// Overrides `gnu` for the keywords `asm`, `typeof` and `inline`.
    pub gnu_keywords: Option<bool>,
    pub trigraphs: Option<bool>,
    pub gnu89_inline: Option<bool>,
    pub hosted: bool,
    /// Whether C library functions are assumed to do what the standard says.
    pub builtins: bool,
    /// The library functions exempted from `builtins`.
    pub no_builtins: Vec<String>,
    pub short_enums: bool,
    /// `-Wwrite-strings`: the elements of a string literal are `const`.
    pub const_strings: bool,
    /// Whether tentative definitions become common symbols.
    pub common: bool,
    /// Whether static variables that nothing uses are emitted.
    pub keeps_static_variables: bool,
    /// The same for only the constant ones, and for static inline functions.
    pub keeps_static_constants: bool,
    pub keeps_inline_functions: bool,
    /// The limit on members' alignment where no `#pragma pack` gives one, or zero.
    pub packing: u8,
    pub unsigned_bit_fields: bool,
    /// A structure or union with a tag or a typedef can be an anonymous member.
    pub named_anonymous_members: bool,
    pub vector_conversions: VectorConversions,
    pub no_dollars: bool,
    /// x86's `asm` is in Intel's syntax.
    pub intel_assembly: bool,
    pub openmp_simd: bool,
    /// Whether a stack protector needs to know which variables hold arrays.
    pub guards_stack: bool,
    pub flexible_arrays: hardening::FlexibleArrays,
    pub wrapping_integers: bool,
    pub wrapping_pointers: bool,
    pub strict_aliasing: bool,
    /// The floating mode where no pragma gives another.
    pub floats: FloatMode,
    pub math_errno: bool,
    /// Whether clean-ups run when an exception passes through.
    pub exceptions: bool,
    /// The input is assembly: `#` may start a comment, and quotes need not pair.
    pub assembly: bool,
    /// What `__has_feature` reports on account of options, such as `address_sanitizer`.
    pub features: Vec<&'static str>,
    /// Whether the builtins behind x86's vector intrinsics exist.
    pub x86_builtins: bool,
    /// Finds the machine operation behind a builtin such as `__builtin_ia32_pshufb128`. The back end supplies it.
    pub intrinsic: fn(&str) -> Option<Intrinsic>,
}

impl Default for Dialect {
    fn default() -> Self {
        Dialect {
            standard: Standard::C17,
            gnu: true,
            gnu_keywords: None,
            trigraphs: None,
            gnu89_inline: None,
            hosted: true,
            builtins: true,
            no_builtins: Vec::new(),
            short_enums: false,
            const_strings: false,
            common: false,
            keeps_static_variables: false,
            keeps_static_constants: false,
            keeps_inline_functions: false,
            packing: 0,
            unsigned_bit_fields: false,
            named_anonymous_members: false,
            vector_conversions: VectorConversions::All,
            no_dollars: false,
            intel_assembly: false,
            openmp_simd: false,
            guards_stack: false,
            flexible_arrays: Default::default(),
            wrapping_integers: false,
            wrapping_pointers: false,
            strict_aliasing: true,
            floats: FloatMode::default(),
            math_errno: true,
            exceptions: false,
            assembly: false,
            features: Vec::new(),
            x86_builtins: true,
            intrinsic: |_| None,
        }
    }
}

impl Dialect {
    /// Selects the dialect that `-std=name` means. Returns false for an unknown name.
    pub fn select(&mut self, name: &str) -> bool {
        let (gnu, year) = match (name.strip_prefix("gnu"), name.strip_prefix("iso9899:"), name.strip_prefix('c')) {
            (Some(year), ..) => (true, year),
            (_, Some(year), _) | (.., Some(year)) => (false, year),
            _ => return false,
        };
        self.standard = match year {
            "89" | "90" | "1990" => Standard::C89,
            "199409" => Standard::C94,
            "99" | "9x" | "1999" | "199x" => Standard::C99,
            "11" | "1x" | "2011" | "201x" => Standard::C11,
            "17" | "18" | "2017" | "2018" => Standard::C17,
            "23" | "2x" | "2024" => Standard::C23,
            _ => return false,
        };
        self.gnu = gnu;
        true
    }

    pub fn c99(&self) -> bool {
        self.standard >= Standard::C99
    }

    pub fn c11(&self) -> bool {
        self.standard >= Standard::C11
    }

    pub fn c23(&self) -> bool {
        self.standard >= Standard::C23
    }

    pub fn has_trigraphs(&self) -> bool {
        self.trigraphs.unwrap_or(!self.gnu && !self.c23())
    }

    pub fn has_digraphs(&self) -> bool {
        self.gnu || self.standard >= Standard::C94
    }

    pub fn has_gnu_keywords(&self) -> bool {
        self.gnu_keywords.unwrap_or(self.gnu)
    }

    pub fn has_gnu89_inline(&self) -> bool {
        self.gnu89_inline.unwrap_or(!self.c99())
    }

    /// Whether a function called `name` may be taken for the C library's.
    pub fn knows_library_function(&self, name: &str) -> bool {
        self.builtins && self.hosted && !self.no_builtins.iter().any(|exempt| exempt == name)
    }

    /// The value of `__STDC_VERSION__`, which C89 lacks.
    pub fn version(&self) -> Option<u32> {
        match self.standard {
            Standard::C89 => None,
            Standard::C94 => Some(199409),
            Standard::C99 => Some(199901),
            Standard::C11 => Some(201112),
            Standard::C17 => Some(201710),
            Standard::C23 => Some(202311),
        }
    }
}
