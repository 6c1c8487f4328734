//! C's arithmetic on known values, which tells the generator what is defined.
//!
//! Every operation gives `None` where C leaves the result undefined, and where it would be an
//! infinity or a NaN.

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Half, Quad, Single, X87DoubleExtended};
use rustc_apfloat::{Float, FloatConvert, Status};

use super::scalars::{BOOL, Floating, INT, INTEGERS, Integer};

#[derive(Clone, Copy)]
pub enum Arithmetic {
    Integer(Integer),
    Floating(Floating),
}

#[derive(Clone, Copy)]
pub enum Number {
    /// A negative value is sign-extended.
    Integer(Integer, u128),
    /// Quadruple precision holds the values of every floating type exactly.
    Floating(Floating, Quad),
}

/// Evaluates `$body` with `$format` naming the software format of a floating type.
macro_rules! in_format {
    ($floating:expr, $format:ident => $body:expr) => {
        in_format!($floating, $format => $body;
            Half Half, Float Single, Double Double, LongDouble Double, LongX87 X87DoubleExtended, LongQuad Quad, Quad Quad)
    };
    ($floating:expr, $format:ident => $body:expr; $($variant:ident $software:ty),*) => {
        match $floating {
            $(Floating::$variant => {
                type $format = $software;
                $body
            })*
        }
    };
}

impl Arithmetic {
    pub fn name(self) -> &'static str {
        match self {
            Self::Integer(integer) => integer.name,
            Self::Floating(floating) => floating.name(),
        }
    }

    /// The usual arithmetic conversions (C23 6.3.1.8).
    fn common(self, other: Self) -> Self {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Self::Integer(common_integer(a, b)),
            (Self::Floating(a), Self::Floating(b)) if a < b => other,
            (Self::Floating(_), _) => self,
            (_, Self::Floating(_)) => other,
        }
    }
}

fn promoted(integer: Integer) -> Integer {
    if integer.bits < INT.bits { INT } else { integer }
}

fn common_integer(a: Integer, b: Integer) -> Integer {
    let position = |integer: Integer| {
        let position = INTEGERS.iter().position(|each| each.name == integer.name);
        position.expect("expressions use only the standard integer types")
    };
    let mut both = [a, b].map(promoted);
    both.sort_by_key(|&integer| position(integer));
    let [lower, higher] = both;
    match higher.signed && !lower.signed && higher.bits == lower.bits {
        true => Integer { bits: higher.bits, ..INTEGERS[position(higher) + 1] },
        false => higher,
    }
}

fn reformat<Source: FloatConvert<Target>, Target: Float>(value: Source) -> Target {
    value.convert(&mut false).value
}

impl Number {
    /// The value of a floating constant, given without its suffix.
    pub fn parse(ty: Floating, digits: &str) -> Option<Self> {
        in_format!(ty, Format => Self::finite(ty, digits.parse::<Format>().ok()?))
    }

    fn finite(ty: Floating, value: impl FloatConvert<Quad>) -> Option<Self> {
        value.is_finite().then(|| Self::Floating(ty, reformat(value)))
    }

    fn truth(holds: bool) -> Self {
        Self::Integer(INT, holds.into())
    }

    pub fn ty(self) -> Arithmetic {
        match self {
            Self::Integer(ty, _) => Arithmetic::Integer(ty),
            Self::Floating(ty, _) => Arithmetic::Floating(ty),
        }
    }

    fn is_true(self) -> bool {
        match self {
            Self::Integer(_, value) => value != 0,
            Self::Floating(_, value) => !value.is_zero(),
        }
    }

    pub fn convert(self, target: Arithmetic) -> Option<Self> {
        match (self, target) {
            (_, Arithmetic::Integer(BOOL)) => Some(Self::Integer(BOOL, self.is_true().into())),
            (Self::Integer(_, value), Arithmetic::Integer(to)) => Some(Self::Integer(to, to.wrap(value))),
            (Self::Integer(from, value), Arithmetic::Floating(to)) => in_format!(to, Format => {
                let signed = Format::from_i128(value as i128);
                Self::finite(to, if from.signed { signed } else { Format::from_u128(value) }.value)
            }),
            (Self::Floating(_, value), Arithmetic::Integer(to)) => {
                let truncated = if to.signed {
                    value.to_i128(to.bits as usize).map(|value| value as u128)
                } else {
                    value.to_u128(to.bits as usize)
                };
                let fits = !truncated.status.contains(Status::INVALID_OP);
                fits.then_some(Self::Integer(to, truncated.value))
            }
            (Self::Floating(_, value), Arithmetic::Floating(to)) => {
                in_format!(to, Format => Self::finite(to, reformat::<_, Format>(value)))
            }
        }
    }

    pub fn unary(self, operator: &str) -> Option<Self> {
        match (operator, self) {
            ("!", _) => Some(Self::truth(!self.is_true())),
            ("+", Self::Floating(..)) => Some(self),
            ("-", Self::Floating(ty, value)) => Some(Self::Floating(ty, -value)),
            ("+" | "-", Self::Integer(..)) => Self::truth(false).binary(operator, self),
            ("~", _) => Self::Integer(INT, u128::MAX).binary("^", self),
            _ => None,
        }
    }

    pub fn binary(self, operator: &str, right: Self) -> Option<Self> {
        match operator {
            "&&" => return Some(Self::truth(self.is_true() && right.is_true())),
            "||" => return Some(Self::truth(self.is_true() || right.is_true())),
            "<<" | ">>" => return self.shift(operator, right),
            _ => {}
        }
        let ty = self.ty().common(right.ty());
        match (self.convert(ty)?, right.convert(ty)?) {
            (Self::Integer(ty, a), Self::Integer(_, b)) if ty.signed => {
                signed_operation(ty, operator, a as i128, b as i128)
            }
            (Self::Integer(ty, a), Self::Integer(_, b)) => unsigned_operation(ty, operator, a, b),
            (Self::Floating(ty, a), Self::Floating(_, b)) => {
                in_format!(ty, Format => {
                    floating_operation::<Format>(ty, operator, reformat(a), reformat(b))
                })
            }
            _ => unreachable!("both operands have the common type"),
        }
    }

    pub fn conditional(self, then: Self, otherwise: Self) -> Option<Self> {
        let chosen = if self.is_true() { then } else { otherwise };
        chosen.convert(then.ty().common(otherwise.ty()))
    }

    fn shift(self, operator: &str, count: Self) -> Option<Self> {
        let (Self::Integer(ty, value), Self::Integer(_, count)) = (self, count) else {
            return None;
        };
        let ty = promoted(ty);
        let count = u32::try_from(count).ok().filter(|&count| count < ty.bits)?;
        let result = match (operator, ty.signed) {
            (">>", true) => (value as i128 >> count) as u128,
            (">>", false) => value >> count,
            (_, true) if value >> (ty.bits - 1 - count) != 0 => return None,
            _ => ty.wrap(value << count),
        };
        Some(Self::Integer(ty, result))
    }
}

fn comparison(operator: &str, order: Ordering) -> Option<Number> {
    Some(Number::truth(match operator {
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        ">=" => order.is_ge(),
        "==" => order.is_eq(),
        "!=" => order.is_ne(),
        _ => return None,
    }))
}

fn signed_operation(ty: Integer, operator: &str, a: i128, b: i128) -> Option<Number> {
    let result = match operator {
        "+" => a.checked_add(b)?,
        "-" => a.checked_sub(b)?,
        "*" => a.checked_mul(b)?,
        "/" => a.checked_div(b)?,
        // A remainder is defined only where the quotient is.
        "%" => signed_operation(ty, "/", a, b).map(|_| a % b)?,
        "&" | "|" | "^" => return unsigned_operation(ty, operator, a as u128, b as u128),
        _ => return comparison(operator, a.cmp(&b)),
    } as u128;
    (ty.wrap(result) == result).then_some(Number::Integer(ty, result))
}

fn unsigned_operation(ty: Integer, operator: &str, a: u128, b: u128) -> Option<Number> {
    let result = match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b)?,
        "%" => a.checked_rem(b)?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        _ => return comparison(operator, a.cmp(&b)),
    };
    Some(Number::Integer(ty, ty.wrap(result)))
}

fn floating_operation<Format: FloatConvert<Quad>>(
    ty: Floating,
    operator: &str,
    a: Format,
    b: Format,
) -> Option<Number> {
    let result = match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        _ => return comparison(operator, a.partial_cmp(&b)?),
    };
    Number::finite(ty, result.value)
}
