//! Operand constraints of extended `asm`, read into what they allow and how LLVM spells them.

use super::Target;

/// One constraint code.
pub struct Letter {
    pub len: usize,
    pub code: String,
    pub allows_register: bool,
    pub allows_memory: bool,
}

impl Letter {
    pub fn register(len: usize, code: impl Into<String>) -> Option<Letter> {
        Some(Letter { len, code: code.into(), allows_register: true, allows_memory: false })
    }

    pub fn memory(len: usize, code: impl Into<String>) -> Option<Letter> {
        Some(Letter { len, code: code.into(), allows_register: false, allows_memory: true })
    }

    /// An output that is a condition of the flags, such as `@ccz`.
    pub fn condition(text: &str) -> Option<Letter> {
        let is_condition = text.strip_prefix("@cc")?.bytes().all(|letter| letter.is_ascii_lowercase());
        Letter::register(text.len(), format!("{{{text}}}")).filter(|_| is_condition)
    }

    pub fn immediate(len: usize, code: impl Into<String>) -> Option<Letter> {
        Some(Letter { len, code: code.into(), allows_register: false, allows_memory: false })
    }
}

/// The number in a register's name, if it follows `prefix` and is below `count`.
pub(super) fn numbered(name: &str, prefix: &str, count: u32) -> Option<u32> {
    let digits = name.strip_prefix(prefix).filter(|digits| !digits.starts_with('+'))?;
    digits.parse().ok().filter(|&number| number < count)
}

#[derive(Clone, Debug, Default)]
pub struct Constraint {
    /// LLVM's spelling, without the marks below.
    pub code: String,
    pub is_output: bool,
    pub is_read_too: bool,
    pub early_clobber: bool,
    pub allows_register: bool,
    pub allows_memory: bool,
    /// The output whose place this input shares.
    pub tied_to: Option<usize>,
}

impl Target {
    /// Reads a constraint. `output_named` finds the output that `[name]` refers to.
    pub fn constraint(&self, text: &str, output_named: &dyn Fn(&str) -> Option<usize>) -> Option<Constraint> {
        let mut constraint = Constraint {
            is_output: text.starts_with(['=', '+']),
            is_read_too: text.starts_with('+'),
            ..Constraint::default()
        };
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let general = |code: &str, allows_register| Letter {
                len: 1,
                code: code.into(),
                allows_register,
                allows_memory: true,
            };
            let letter = match first {
                '=' | '+' if !constraint.is_output => return None,
                '=' | '+' | '%' | '*' | '?' | '!' | ' ' => Letter::immediate(1, "")?,
                '&' => {
                    constraint.early_clobber = true;
                    Letter::immediate(1, "")?
                }
                '#' => Letter::immediate(rest.find(',').unwrap_or(rest.len()), "")?,
                ',' => Letter::immediate(1, "|")?,
                '0'..='9' | '[' => {
                    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
                    let len = if digits == 0 { rest.find(']')? + 1 } else { digits };
                    let output =
                        if digits == 0 { output_named(&rest[1..len - 1])? } else { rest[..len].parse().ok()? };
                    constraint.tied_to = Some(output);
                    Letter::immediate(len, output.to_string())?
                }
                'r' | 'p' => Letter::register(1, first)?,
                'm' | 'o' | 'V' | '<' | '>' => general(&rest[..1], false),
                'g' => general("imr", true),
                'X' => general("X", true),
                'i' | 'n' | 's' | 'E' | 'F' => Letter::immediate(1, first)?,
                _ => (self.constraint_letter)(rest)?,
            };
            constraint.code.push_str(&letter.code);
            constraint.allows_register |= letter.allows_register;
            constraint.allows_memory |= letter.allows_memory;
            rest = &rest[letter.len..];
        }
        let has_place = constraint.allows_register || constraint.allows_memory;
        (!constraint.code.is_empty() && (!constraint.is_output || (has_place && constraint.tied_to.is_none())))
            .then_some(constraint)
    }
}
