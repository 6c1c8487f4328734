//! Operand constraints of extended `asm`, read into what they allow and how LLVM spells them.

use super::{Arch, Target};

/// One constraint code.
#[derive(Clone, Debug)]
pub struct Letter {
    pub len: usize,
    pub code: String,
    pub allows_register: bool,
    pub allows_memory: bool,
}

/// What may follow `@cc`, on one machine or another.
const X86_CONDITIONS: &str = "a ae b be c e g ge l le o p s z na nae nb nbe nc ne ng nge nl nle no np ns nz";
const AARCH64_CONDITIONS: &str = "eq ne cs hs cc lo mi pl vs vc hi ls ge lt gt le";

impl Letter {
    pub fn register(len: usize, code: impl Into<String>) -> Option<Letter> {
        Some(Letter { len, code: code.into(), allows_register: true, allows_memory: false })
    }

    pub fn memory(len: usize, code: impl Into<String>) -> Option<Letter> {
        Some(Letter { len, code: code.into(), allows_register: false, allows_memory: true })
    }

    /// An output that is a condition of the flags, such as `@ccz`.
    pub fn condition(text: &str) -> Option<Letter> {
        Letter::register(text.len(), format!("{{{text}}}")).filter(|_| text.starts_with("@cc"))
    }

    pub fn immediate(len: usize, code: impl Into<String>) -> Option<Letter> {
        Some(Letter { len, code: code.into(), allows_register: false, allows_memory: false })
    }

    pub fn is_immediate(&self) -> bool {
        !self.allows_register && !self.allows_memory
    }
}

/// The number in a register's name, if it follows `prefix` and is below `count`.
pub(super) fn numbered(name: &str, prefix: &str, count: u32) -> Option<u32> {
    let digits = name.strip_prefix(prefix).filter(|digits| !digits.starts_with('+'))?;
    digits.parse().ok().filter(|&number| number < count)
}

/// A kind of register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bank {
    General,
    /// For vectors and floating values.
    Floating,
    X87,
    Flags,
    #[default]
    Other,
}

/// One of the ways, between commas, in which a constraint lets its operand be passed.
#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub letters: Vec<Letter>,
    pub early_clobber: bool,
    /// The output whose place this input may share.
    pub tied_to: Option<usize>,
}

/// How an operand is passed, once its alternative has been chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constraint {
    /// LLVM's spelling, without the marks below.
    pub code: String,
    pub is_read_too: bool,
    pub early_clobber: bool,
    /// It is passed by its address.
    pub in_memory: bool,
    pub bank: Bank,
    /// The output whose place this input shares.
    pub tied_to: Option<usize>,
}

impl Target {
    /// Reads a constraint. `output_named` finds the output that `[name]` refers to.
    pub fn alternatives(
        &self,
        text: &str,
        is_output: bool,
        output_named: &dyn Fn(&str) -> Option<usize>,
    ) -> Option<Vec<Alternative>> {
        let has_marks = if is_output { text.starts_with(['=', '+']) } else { !text.contains(['=', '+']) };
        let alternatives = text.split(',').map(|text| self.alternative(text, output_named));
        let alternatives: Vec<_> = alternatives.collect::<Option<_>>()?;
        let letters = || alternatives.iter().flat_map(|alternative| &alternative.letters);
        let is_tied = alternatives.iter().any(|alternative| alternative.tied_to.is_some());
        let is_condition = letters().any(|letter| self.bank(&letter.code) == Bank::Flags);
        let is_valid = if is_output {
            letters().any(|letter| !letter.is_immediate()) && !is_tied && !(is_condition && text.starts_with('+'))
        } else {
            (letters().next().is_some() || is_tied) && !is_condition
        };
        (has_marks && is_valid).then_some(alternatives)
    }

    fn alternative(&self, mut text: &str, output_named: &dyn Fn(&str) -> Option<usize>) -> Option<Alternative> {
        let mut alternative = Alternative::default();
        while let Some(first) = text.chars().next() {
            let mut len = 1;
            match first {
                // Marks that were read before, or that only guide the choice of a register.
                '=' | '+' | '%' | '*' | '?' | '!' | '^' | '$' | ' ' | '\t' => {}
                '#' => break,
                '&' => alternative.early_clobber = true,
                '0'..='9' => {
                    len = text.bytes().take_while(u8::is_ascii_digit).count();
                    alternative.tied_to = Some(text[..len].parse().ok()?);
                }
                '[' => {
                    len = text.find(']')? + 1;
                    alternative.tied_to = Some(output_named(&text[1..len - 1])?);
                }
                'g' => {
                    let general = [Letter::immediate(1, "i"), Letter::memory(1, "m"), Letter::register(1, "r")];
                    alternative.letters.extend(general.into_iter().flatten());
                }
                _ => {
                    let letter = self.letter(first, text)?;
                    len = letter.len;
                    alternative.letters.push(letter);
                }
            }
            text = &text[len..];
        }
        Some(alternative)
    }

    fn letter(&self, first: char, text: &str) -> Option<Letter> {
        let conditions = if self.arch.is_x86() { X86_CONDITIONS } else { AARCH64_CONDITIONS };
        match first {
            'p' if self.arch.is_x86() || self.arch == Arch::S390x => Letter::register(1, "p"),
            'r' | 'p' => Letter::register(1, "r"),
            'o' => Letter::memory(1, "o"),
            // LLVM has no operands that step their own address, and a plain one serves wherever those do.
            'm' | 'V' | '<' | '>' => Letter::memory(1, "m"),
            'X' => Some(Letter { len: 1, code: "X".into(), allows_register: true, allows_memory: true }),
            'i' | 'n' | 's' | 'E' | 'F' => Letter::immediate(1, first),
            '@' if self.arch != Arch::S390x && !conditions.split(' ').any(|name| text.get(3..) == Some(name)) => None,
            _ => (self.constraint_letter)(text),
        }
    }

    /// The bank of a constraint code, or of a register's name in braces.
    pub fn bank(&self, code: &str) -> Bank {
        let register = code.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let kind = register.map(|name| name.trim_end_matches(|last: char| last.is_ascii_digit()));
        match (self.arch, kind, code) {
            (_, Some(name), _) if name.starts_with('@') => Bank::Flags,
            (Arch::X86 | Arch::X86_64, Some(name), _) if name.starts_with("st") => Bank::X87,
            (_, Some("mm" | "k" | "tmm" | "cr"), _) => Bank::Other,
            (Arch::Riscv32 | Arch::Riscv64, Some("s"), _) => Bank::General,
            (_, Some("xmm" | "ymm" | "zmm" | "v" | "vs" | "s" | "d" | "q" | "f" | "fa" | "ft" | "fs"), _) => {
                Bank::Floating
            }
            (_, Some(_), _) | (.., "r" | "p" | "X") => Bank::General,
            (Arch::X86 | Arch::X86_64, _, "f") => Bank::X87,
            (Arch::X86 | Arch::X86_64, _, "q" | "Q" | "R" | "l" | "A")
            | (Arch::Arm, _, "l" | "h")
            | (Arch::Riscv32 | Arch::Riscv64, _, "^cr")
            | (Arch::Powerpc64le, _, "b")
            | (Arch::S390x, _, "a" | "d") => Bank::General,
            (Arch::X86 | Arch::X86_64, _, "x" | "v" | "^Yz" | "^Y2" | "^Yt" | "^Yi")
            | (Arch::Aarch64 | Arch::Arm, _, "w" | "x" | "y" | "t")
            | (Arch::Powerpc64le, _, "d" | "^wa" | "^wd" | "^wf" | "^ws" | "^ww")
            | (.., "f" | "^cf" | "v") => Bank::Floating,
            _ => Bank::Other,
        }
    }

    /// Whether the processor surely has floating registers for a number of this size.
    pub fn holds_float(&self, size: u64) -> bool {
        let feature = match (self.arch, size) {
            (Arch::X86 | Arch::X86_64, 4) => "sse",
            (Arch::X86 | Arch::X86_64, 8) => "sse2",
            (Arch::Arm, 4) => "vfp2sp",
            (Arch::Arm, 8) => "fp64",
            (Arch::Riscv32 | Arch::Riscv64, 4) => "f",
            (Arch::Riscv32 | Arch::Riscv64, 8) => "d",
            _ => return matches!(size, 4 | 8),
        };
        self.has_feature(feature)
    }

    /// Whether the floating registers of a constraint code surely hold a vector of this size.
    pub fn holds_vector(&self, code: &str, size: u64) -> bool {
        match (self.arch, size) {
            (Arch::X86 | Arch::X86_64, 16) => self.has_feature("sse2"),
            (Arch::X86 | Arch::X86_64, 32) => self.has_feature("avx"),
            (Arch::X86 | Arch::X86_64, 64) => self.has_feature("avx512f"),
            (Arch::Aarch64 | Arch::Arm, 8 | 16) => self.has_feature("neon"),
            (Arch::Powerpc64le, 16) => !matches!(code, "f" | "d"),
            (Arch::S390x, 16) => code == "v" && self.has_feature("vector"),
            _ => false,
        }
    }

    /// The name that the code generator has for a register, which a program may write with an assembler's prefix.
    pub fn register_named(&self, name: &str) -> Option<String> {
        (self.register)(name.trim_start_matches(['%', '#']))
    }

    pub fn is_stack_pointer(&self, name: &str) -> bool {
        self.register_named(name)
            .is_some_and(|register| register == self.stack_pointer() || (self.arch.is_riscv() && register == "x2"))
    }

    pub fn stack_pointer(&self) -> &'static str {
        match self.arch {
            Arch::Powerpc64le => "r1",
            Arch::S390x => "r15",
            _ => "sp",
        }
    }
}
