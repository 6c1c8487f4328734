//! Cases that print the type of a random arithmetic expression, and its value three ways: as a
//! static initializer, as an automatic one, and computed at run time from `volatile` operands.

use super::arithmetic::{Arithmetic, Number};
use super::model::Model;
use super::scalars::{Floating, INT, Integer};
use crate::support::random::Random;

const UNARY: [&str; 5] = ["-", "-", "+", "~", "!"];
const ARITHMETIC: [&str; 10] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];
const TESTS: [&str; 8] = ["<", "<=", ">", ">=", "==", "!=", "&&", "||"];

struct Expression {
    constant: String,
    /// The same expression with every literal read from a `volatile` object.
    computed: String,
    value: Number,
}

pub fn generate(seed: u64, model: &Model) -> String {
    let mut random = Random::new(seed);
    let depth = random.within(1..=4);
    let Expression { constant, computed, .. } = expression(&mut random, model, depth);
    format!(
        "#define CONSTANT_{seed} {constant}
void case_{seed}(void) {{
    SHOW_TYPE(CONSTANT_{seed});
    static __typeof__(CONSTANT_{seed}) fixed = CONSTANT_{seed};
    SHOW_VALUE(fixed);
    __typeof__(fixed) automatic = CONSTANT_{seed};
    SHOW_VALUE(automatic);
    __typeof__(fixed) computed = {computed};
    SHOW_VALUE(computed);
}}
"
    )
}

/// Draws expressions until one is defined.
fn expression(random: &mut Random, model: &Model, depth: u32) -> Expression {
    loop {
        let candidate = match (depth, random.below(10)) {
            (0, 0..=2) => floating_literal(random, model),
            (0, 3..=5) => Some(integer_constant(random, model)),
            (0, _) => Some(integer_near_limit(random, model)),
            (_, 0) => unary(random, model, depth),
            (_, 1) => conditional(random, model, depth),
            (_, 2 | 3) => cast(arithmetic_type(random, model), &operand(random, model, depth)),
            _ => binary(random, model, depth),
        };
        if let Some(expression) = candidate {
            return expression;
        }
    }
}

fn operand(random: &mut Random, model: &Model, parent_depth: u32) -> Expression {
    let depth = random.pick(&[parent_depth - 1, parent_depth - 1, parent_depth / 2]);
    expression(random, model, depth)
}

fn arithmetic_type(random: &mut Random, model: &Model) -> Arithmetic {
    if random.chance(35) {
        Arithmetic::Floating(random.pick(&model.floatings))
    } else {
        Arithmetic::Integer(random.pick(&model.integers))
    }
}

fn literal(text: String, value: Number) -> Expression {
    Expression { computed: format!("(volatile {}){{{text}}}", value.ty().name()), constant: text, value }
}

/// An integer constant, whose type follows from its base, size and suffix (C23 6.4.4.2).
fn integer_constant(random: &mut Random, model: &Model) -> Expression {
    let value = random.word() >> random.pick(&[1, 31, 32, 33, 48, 56, 60, 62]);
    let (digits, is_decimal) = match random.below(4) {
        0 => (format!("{value:#x}"), false),
        1 => (format!("0{value:o}"), false),
        _ => (value.to_string(), true),
    };
    let (length, is_unsigned) = (random.pick(&[0, 0, 1, 2]), random.chance(25));
    let value = u128::from(value);
    let from_int = model.integers.iter().copied().skip_while(|&ty| ty != INT);
    let ty = from_int
        .skip(2 * length)
        .filter(|ty| if ty.signed { !is_unsigned } else { is_unsigned || !is_decimal })
        .find(|ty| ty.wrap(value) == value)
        .expect("63 bits fit in `long long`");
    let suffix = "u".repeat(is_unsigned.into()) + &"l".repeat(length);
    literal(digits + &suffix, Number::Integer(ty, value))
}

/// A value of any integer type, often next to zero, to a power of two or to the type's limits.
fn integer_near_limit(random: &mut Random, model: &Model) -> Expression {
    let ty: Integer = random.pick(&model.integers);
    let centre: u128 = match random.below(4) {
        0 => 0,
        1 => 1 << (ty.bits - 1),
        2 => 1 << random.within(0..=ty.bits - 1),
        _ => random.double_word(),
    };
    let value = ty.wrap(centre.wrapping_add(random.below(5) as u128).wrapping_sub(2));
    literal(ty.literal(value), Number::Integer(ty, value))
}

fn floating_literal(random: &mut Random, model: &Model) -> Option<Expression> {
    let ty = random.pick(&model.floatings);
    let reach = random.pick(&[0, 0, 2, 2, 10, 45, 320]);
    let exponent = i64::from(random.within(0..=2 * reach)) - i64::from(reach);
    let whole = random.below(300);
    let fraction = random.double_word() >> random.pick(&[0, 70, 120, 127]);
    let digits = if random.chance(25) {
        format!("{whole:#x}.{fraction:x}p{}", 3 * exponent)
    } else {
        format!("{whole}.{fraction}e{exponent}")
    };
    let value = Number::parse(ty, &digits)?;
    Some(literal(digits + ty.suffix(), value))
}

/// Applies one spelling to both forms of the operands.
fn combine<const N: usize>(
    operands: [&Expression; N],
    value: Number,
    spell: impl Fn([&str; N]) -> String,
) -> Expression {
    // `_Float16` operations may keep excess precision, which a cast removes.
    let rounding = match value {
        Number::Floating(Floating::Half, _) => "(_Float16)",
        _ => "",
    };
    let form = |operands| format!("{rounding}({})", spell(operands));
    Expression {
        constant: form(operands.map(|operand| operand.constant.as_str())),
        computed: form(operands.map(|operand| operand.computed.as_str())),
        value,
    }
}

fn cast(ty: Arithmetic, operand: &Expression) -> Option<Expression> {
    let value = operand.value.convert(ty)?;
    Some(combine([operand], value, |[a]| format!("({}){a}", ty.name())))
}

fn unary(random: &mut Random, model: &Model, depth: u32) -> Option<Expression> {
    let (operator, operand) = (random.pick(&UNARY), operand(random, model, depth));
    let value = operand.value.unary(operator)?;
    Some(combine([&operand], value, |[a]| format!("{operator}{a}")))
}

fn binary(random: &mut Random, model: &Model, depth: u32) -> Option<Expression> {
    let operator = if random.chance(15) { random.pick(&TESTS) } else { random.pick(&ARITHMETIC) };
    let left = operand(random, model, depth);
    // Few random operands are valid shift counts.
    let right = if matches!(operator, "<<" | ">>") && random.chance(80) {
        let (ty, limit) = (random.pick(&model.integers), random.pick(&[8, 32, 64, 128]));
        let count = ty.wrap(random.below(limit) as u128);
        literal(ty.literal(count), Number::Integer(ty, count))
    } else {
        operand(random, model, depth)
    };
    let value = left.value.binary(operator, right.value)?;
    Some(combine([&left, &right], value, |[a, b]| format!("{a} {operator} {b}")))
}

fn conditional(random: &mut Random, model: &Model, depth: u32) -> Option<Expression> {
    let operands = [(); 3].map(|()| operand(random, model, depth));
    let [condition, then, otherwise] = &operands;
    let value = condition.value.conditional(then.value, otherwise.value)?;
    Some(combine(operands.each_ref(), value, |[c, a, b]| format!("{c} ? {a} : {b}")))
}
