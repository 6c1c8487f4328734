//! The expressions of `#if`, in `intmax_t` and `uintmax_t` (C23 6.10.2).

use super::Preprocessor;
use crate::diagnostics::{Diagnostic, Warning, messages as msg};
use crate::lex::number::{self, Number};
use crate::lex::quoted::{self, Prefix};
use crate::lex::{Token, TokenKind};
use crate::source::with_stack;

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub bits: i64,
    pub unsigned: bool,
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value { bits: truth.into(), unsigned: false }
    }
}

fn precedence(kind: TokenKind) -> u8 {
    use TokenKind::*;
    match kind {
        Star | Slash | Percent => 12,
        Plus | Minus => 11,
        ShiftLeft | ShiftRight => 10,
        Less | Greater | LessEqual | GreaterEqual => 9,
        EqualEqual | BangEqual => 8,
        Amp => 7,
        Caret => 6,
        Pipe => 5,
        AmpAmp => 4,
        PipePipe => 3,
        Question => 2,
        Comma => 1,
        _ => 0,
    }
}

struct Evaluator<'p, 'a> {
    preprocessor: &'p mut Preprocessor<'a>,
    token: Token,
}

impl Preprocessor<'_> {
    /// Evaluates the rest of the directive's line.
    pub(super) fn condition(&mut self) -> Result<bool, Diagnostic> {
        Ok(self.evaluate_up_to(TokenKind::EndOfLine)?.bits != 0)
    }

    /// Evaluates an expression, and takes the token that must end it.
    pub(super) fn evaluate_up_to(&mut self, end: TokenKind) -> Result<Value, Diagnostic> {
        let mut evaluator = Evaluator { token: self.expanded(), preprocessor: self };
        let value = evaluator.binary(1, true);
        let last = evaluator.token;
        value.and_then(|value| {
            if last.kind == end { Ok(value) } else { Err(msg::malformed_condition("an operator").at(last.loc)) }
        })
    }
}

impl Evaluator<'_, '_> {
    fn advance(&mut self) -> Token {
        std::mem::replace(&mut self.token, self.preprocessor.expanded())
    }

    fn expect(&mut self, kind: TokenKind, what: &str) -> Result<(), Diagnostic> {
        let token = self.advance();
        if token.kind == kind { Ok(()) } else { Err(msg::malformed_condition(what).at(token.loc)) }
    }

    /// Operators that bind at least as tightly as `least`. In an operand that is not `live`, dividing by zero is fine.
    fn binary(&mut self, least: u8, live: bool) -> Result<Value, Diagnostic> {
        let mut left = self.unary(live)?;
        while precedence(self.token.kind) >= least {
            let operator = self.advance();
            let truth = left.bits != 0;
            left = match operator.kind {
                TokenKind::Question => {
                    let then = with_stack(|| self.binary(1, live && truth))?;
                    self.expect(TokenKind::Colon, "':'")?;
                    let otherwise = with_stack(|| self.binary(2, live && !truth))?;
                    Value {
                        bits: if truth { then.bits } else { otherwise.bits },
                        unsigned: then.unsigned || otherwise.unsigned,
                    }
                }
                TokenKind::AmpAmp => (self.binary(5, live && truth)?.bits != 0 && truth).into(),
                TokenKind::PipePipe => (self.binary(4, live && !truth)?.bits != 0 || truth).into(),
                kind => match apply(kind, left, self.binary(precedence(kind) + 1, live)?) {
                    None if live => return Err(msg::condition_divides_by_zero().at(operator.loc)),
                    value => value.unwrap_or(left),
                },
            };
        }
        Ok(left)
    }

    fn unary(&mut self, live: bool) -> Result<Value, Diagnostic> {
        let token = self.token;
        if token.kind == TokenKind::Identifier && self.preprocessor.spelling(token) == b"defined" {
            return self.defined();
        }
        if token.kind == TokenKind::Hash {
            let holds = self.preprocessor.is_asserted()?;
            self.advance();
            return Ok(holds.into());
        }
        self.advance();
        let mut operand = || with_stack(|| self.unary(live));
        match token.kind {
            TokenKind::Plus => operand(),
            TokenKind::Minus => operand().map(|value| Value { bits: value.bits.wrapping_neg(), ..value }),
            TokenKind::Tilde => operand().map(|value| Value { bits: !value.bits, ..value }),
            TokenKind::Bang => operand().map(|value| (value.bits == 0).into()),
            TokenKind::LeftParen => {
                let value = with_stack(|| self.binary(1, live))?;
                self.expect(TokenKind::RightParen, "')'").map(|()| value)
            }
            TokenKind::Identifier if self.token.kind == TokenKind::LeftParen => {
                Err(msg::undefined_function_like_macro(self.preprocessor.text(token)).at(token.loc))
            }
            TokenKind::Identifier => Ok(self.leftover_name(token, live)),
            TokenKind::Number => {
                match number::parse(self.preprocessor.spelling(token)).map_err(|message| message.at(token.loc))? {
                    Number::Integer { value, unsigned, imaginary: false, .. } => {
                        let bits = u64::try_from(value).map_err(|_| msg::integer_too_large().at(token.loc))? as i64;
                        Ok(Value { bits, unsigned: unsigned || bits < 0 })
                    }
                    _ => Err(msg::malformed_condition("an integer").at(token.loc)),
                }
            }
            TokenKind::Character => Ok(self.character(token)),
            _ => Err(msg::malformed_condition("a value").at(token.loc)),
        }
    }

    fn leftover_name(&self, name: Token, live: bool) -> Value {
        let preprocessor = &*self.preprocessor;
        let spelling = preprocessor.spelling(name);
        if preprocessor.env.dialect.c23() && matches!(spelling, b"true" | b"false") {
            return (spelling == b"true").into();
        }
        if live && preprocessor.env.diagnostics.wants(Warning::Undef) {
            preprocessor.report(name.loc, msg::undefined_in_condition(preprocessor.text(name)));
        }
        false.into()
    }

    fn character(&self, token: Token) -> Value {
        let (preprocessor, target) = (&*self.preprocessor, self.preprocessor.env.target);
        let report = &mut |message| preprocessor.report(token.loc, message);
        let wchar_size = target.int_size(target.wchar_type);
        match quoted::character_value(preprocessor.spelling(token), wchar_size, target.char_is_signed, report) {
            // As in gcc, one character has the sign of `char`, and several make an `int`.
            (Prefix::None, bits) => Value { bits, unsigned: !target.char_is_signed && u8::try_from(bits).is_ok() },
            (Prefix::Wide, bits) if target.is_signed(target.wchar_type) => {
                Value { bits: (bits as i32).into(), unsigned: false }
            }
            (_, bits) => Value { bits, unsigned: true },
        }
    }

    /// C23 6.10.2p11 leaves it undefined, and compilers do differ.
    fn lint_defined_in_macro(&self) {
        let preprocessor = &*self.preprocessor;
        let Some(expansion) = preprocessor.env.sources.expansion_of(self.token.loc) else { return };
        let takes_arguments = expansion.call.first != expansion.call.last;
        let message = if takes_arguments { msg::defined_in_function_macro() } else { msg::defined_in_macro() };
        preprocessor.report(self.token.loc, message);
    }

    fn defined(&mut self) -> Result<Value, Diagnostic> {
        self.lint_defined_in_macro();
        let parenthesized = self.preprocessor.take_left_paren();
        let name = self.preprocessor.unexpanded();
        if name.kind != TokenKind::Identifier {
            return Err(msg::macro_name_expected().at(name.loc));
        }
        self.advance();
        if parenthesized {
            self.expect(TokenKind::RightParen, "')'")?;
        }
        Ok(self.preprocessor.test_defined(name.text).into())
    }
}

/// Gives `None` for a division by zero.
fn apply(operator: TokenKind, left: Value, right: Value) -> Option<Value> {
    use TokenKind::*;
    let unsigned = left.unsigned || right.unsigned;
    let widen = |bits: i64, unsigned: bool| if unsigned { i128::from(bits as u64) } else { i128::from(bits) };
    let (a, b) = (widen(left.bits, unsigned), widen(right.bits, unsigned));
    let bits = match operator {
        Star => a.wrapping_mul(b),
        Slash => a.checked_div(b)?,
        Percent => a.checked_rem(b)?,
        Plus => a + b,
        Minus => a - b,
        Amp => a & b,
        Caret => a ^ b,
        Pipe => a | b,
        ShiftLeft | ShiftRight => {
            let (value, count) = (widen(left.bits, left.unsigned), (right.bits as u64).min(64));
            return Some(Value {
                bits: (if operator == ShiftLeft { value << count } else { value >> count }) as i64,
                ..left
            });
        }
        Less => return Some((a < b).into()),
        Greater => return Some((a > b).into()),
        LessEqual => return Some((a <= b).into()),
        GreaterEqual => return Some((a >= b).into()),
        EqualEqual => return Some((a == b).into()),
        BangEqual => return Some((a != b).into()),
        _ => return Some(right),
    };
    Some(Value { bits: bits as i64, unsigned })
}
