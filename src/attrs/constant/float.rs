//! Floating values in the target's formats, never the host's.

use std::cell::Cell;
use std::cmp::Ordering;

use rustc_apfloat::ieee::{BFloat, Double, Half, Quad, Single, X87DoubleExtended};
use rustc_apfloat::ppc::DoubleDouble;
use rustc_apfloat::{Float as _, FloatConvert, Round, Status, StatusAnd};

use crate::dialect::floating::Direction;
use crate::syntax::ast::BinaryOp;
use crate::target::FloatFormat;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Float {
    pub format: FloatFormat,
    pub bits: u128,
}

/// The floating environment at translation.
#[derive(Default)]
pub struct Environment {
    pub direction: Cell<Direction>,
    /// An operation has raised an exception, or had a result that depends on the direction.
    pub is_involved: Cell<bool>,
}

impl Environment {
    pub fn involve_if(&self, is_involved: bool) {
        self.is_involved.update(|before| before || is_involved);
    }

    fn round(&self) -> Round {
        round_toward(self.direction.get())
    }

    fn take<T>(&self, result: StatusAnd<T>) -> T {
        self.involve_if(result.status != Status::OK);
        result.value
    }
}

fn round_toward(direction: Direction) -> Round {
    match direction {
        Direction::TowardZero => Round::TowardZero,
        Direction::Nearest => Round::NearestTiesToEven,
        Direction::Upward => Round::TowardPositive,
        Direction::Downward => Round::TowardNegative,
        Direction::NearestFromZero => Round::NearestTiesToAway,
    }
}

/// Evaluates `$body` with `$F` naming the software type for `$format`.
macro_rules! in_format {
    ($format:expr, $F:ident => $body:expr) => {
        in_format!($format, $F => $body, pair => {
            type $F = DoubleDouble;
            $body
        })
    };
    ($format:expr, $F:ident => $body:expr, pair => $for_pair:expr) => {
        in_format!(@ $format, $F, $body, $for_pair,
            BFloat BFloat, Half Half, Single Single, Double Double, X87 X87DoubleExtended, Quad Quad)
    };
    (@ $format:expr, $F:ident, $body:expr, $for_pair:expr, $($name:ident $soft:ty),*) => {
        match $format {
            $(FloatFormat::$name => {
                type $F = $soft;
                $body
            })*
            FloatFormat::DoubleDouble => $for_pair,
        }
    };
}

impl Float {
    /// Rounds a literal's digits. The flag tells that the magnitude is out of range.
    pub fn parse(digits: &str, format: FloatFormat, direction: Direction) -> Option<(Float, bool)> {
        in_format!(format, F => {
            let parsed = F::from_str_r(digits, round_toward(direction)).ok()?;
            let vanished = parsed.status.contains(Status::UNDERFLOW) && parsed.value.is_zero();
            let lost = vanished || parsed.status.contains(Status::OVERFLOW);
            Some((Float { format, bits: parsed.value.to_bits() }, lost))
        })
    }

    pub fn zero(format: FloatFormat) -> Float {
        Float { format, bits: 0 }
    }

    pub fn infinity(format: FloatFormat) -> Float {
        Float { format, bits: in_format!(format, F => F::INFINITY.to_bits()) }
    }

    pub fn nan(format: FloatFormat, payload: Option<u128>, signaling: bool) -> Float {
        Float {
            format,
            bits: in_format!(format, F => if signaling { F::snan(payload) } else { F::qnan(payload) }.to_bits()),
        }
    }

    pub fn from_int(value: i128, signed: bool, format: FloatFormat) -> Float {
        Float::from_int_in(value, signed, format, &Environment::default())
    }

    pub fn from_int_in(value: i128, signed: bool, format: FloatFormat, environment: &Environment) -> Float {
        let round = environment.round();
        in_format!(format, F => {
            let rounded = if signed { F::from_i128_r(value, round) } else { F::from_u128_r(value as u128, round) };
            Float { format, bits: environment.take(rounded).to_bits() }
        }, pair => {
            // The second double holds what the first misses, even where that is more than 106 bits away.
            let negative = signed && value < 0;
            let magnitude = if negative { value.unsigned_abs() } else { value as u128 };
            let high = Double::from_u128(magnitude).value;
            let held = Some(high.to_u128(128)).filter(|held| !held.status.contains(Status::INVALID_OP));
            let low = Double::from_i128(magnitude.wrapping_sub(held.map_or(0, |held| held.value)) as i128).value;
            Float { format, bits: high.to_bits() | low.to_bits() << 64 }.with_sign(negative)
        })
    }

    /// Truncates toward zero. A value out of range saturates, and the flag is then false.
    pub fn to_int(self, width: u32, signed: bool) -> (i128, bool) {
        let width = width.min(128) as usize;
        let result = in_format!(self.format, F => {
            let value = F::from_bits(self.bits);
            if signed { value.to_i128(width) } else { value.to_u128(width).map(|value| value as i128) }
        });
        (result.value, !result.status.contains(Status::INVALID_OP))
    }

    /// Every format converts to the widest one exactly, but for a pair of doubles that are far apart.
    fn widened(self) -> Quad {
        in_format!(self.format, F => F::from_bits(self.bits).convert(&mut false).value, pair => {
            let part = |bits: u128| Float { format: FloatFormat::Double, bits: bits & u128::from(u64::MAX) }.widened();
            let (high, low) = (part(self.bits), part(self.bits >> 64));
            if low.is_zero() { high } else { (high + low).value }
        })
    }

    pub fn convert(self, format: FloatFormat) -> Float {
        self.convert_in(format, &Environment::default())
    }

    pub fn convert_in(self, format: FloatFormat, environment: &Environment) -> Float {
        if format == self.format {
            return self;
        }
        environment.involve_if(in_format!(self.format, F => F::from_bits(self.bits).is_signaling()));
        Float {
            format,
            bits: in_format!(format, F => {
                let rounded = FloatConvert::<F>::convert_r(self.widened(), environment.round(), &mut false);
                environment.take(rounded).to_bits()
            }, pair => {
                let high = self.convert(FloatFormat::Double);
                let rest = (self.widened() - high.widened()).value;
                let low: Double = if rest.is_finite() { rest.convert(&mut false).value } else { Double::ZERO };
                high.bits | low.to_bits() << 64
            }),
        }
    }

    pub fn apply(self, op: BinaryOp, other: Float, environment: &Environment) -> Option<Float> {
        let round = environment.round();
        in_format!(self.format, F => {
            let (a, b) = (F::from_bits(self.bits), F::from_bits(other.bits));
            let result = match op {
                BinaryOp::Add => a.add_r(b, round),
                BinaryOp::Subtract => a.sub_r(b, round),
                BinaryOp::Multiply => a.mul_r(b, round),
                BinaryOp::Divide => a.div_r(b, round),
                _ => return None,
            };
            // Where terms cancel, the direction gives the zero its sign.
            let opposed = if a.is_negative() == b.is_negative() { BinaryOp::Subtract } else { BinaryOp::Add };
            environment.involve_if(op == opposed && result.value.is_zero());
            Some(Float { bits: environment.take(result).to_bits(), ..self })
        })
    }

    pub fn compare(self, other: Float) -> Option<Ordering> {
        if self.format == other.format {
            return in_format!(self.format, F => F::from_bits(self.bits).partial_cmp(&F::from_bits(other.bits)));
        }
        self.widened().partial_cmp(&other.widened())
    }

    pub fn is_negative(self) -> bool {
        in_format!(self.format, F => F::from_bits(self.bits).is_negative())
    }

    pub fn with_sign(self, negative: bool) -> Float {
        let is_pair = self.format == FloatFormat::DoubleDouble;
        let sign_bits = 1 << (self.format.bits() - 1) | u128::from(is_pair) << 63;
        Float { bits: if negative == self.is_negative() { self.bits } else { self.bits ^ sign_bits }, ..self }
    }

    pub fn is_zero(self) -> bool {
        in_format!(self.format, F => F::from_bits(self.bits).is_zero())
    }

    /// The one bit of `__builtin_isfpclass`'s mask that the value has.
    pub fn class(self) -> u32 {
        let magnitude = in_format!(self.format, F => match F::from_bits(self.bits) {
            value if value.is_nan() => return if value.is_signaling() { 1 } else { 2 },
            value if value.is_infinite() => 3,
            value if value.is_zero() => 0,
            value if value.is_denormal() => 1,
            _ => 2,
        });
        if self.is_negative() { 0x20 >> magnitude } else { 0x40 << magnitude }
    }
}
