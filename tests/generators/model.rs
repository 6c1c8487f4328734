//! Which types a target has, and how wide they are, as clang's predefined macros tell.

use std::collections::HashMap;

use super::scalars::{Floating, INTEGERS, Integer};
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::process::run_checked;

pub struct Model {
    /// In order of rank, and from `int` on with each unsigned type right after its signed one.
    pub integers: Vec<Integer>,
    /// In order of rank.
    pub floatings: Vec<Floating>,
    pub long_double: Floating,
}

/// The macros that a compiler predefines, by name. A name includes its parameters.
pub fn predefined_macros(compiler: &Compiler) -> HashMap<String, String> {
    let outcome = run_checked(compiler.command().args(["-dM", "-E", "-x", "c", "/dev/null"]), COMPILE_TIMEOUT);
    let text = outcome.unwrap_or_else(|failure| panic!("{failure}")).text();
    let definitions = text.lines().filter_map(|line| line.strip_prefix("#define "));
    let pairs = definitions.map(|definition| definition.split_once(' ').unwrap_or((definition, "")));
    pairs.map(|(name, value)| (name.to_owned(), value.trim().to_owned())).collect()
}

impl Model {
    pub fn of(clang: &Compiler) -> Model {
        let macros = predefined_macros(clang);
        let has = |name: &str| macros.contains_key(name);
        let fitted = |integer: Integer| match integer.name {
            "char" => Integer { signed: !has("__CHAR_UNSIGNED__"), ..integer },
            "long" | "unsigned long" => {
                Integer { bits: macros["__LONG_WIDTH__"].parse().expect("it is a number"), ..integer }
            }
            _ => integer,
        };
        let integers = INTEGERS.into_iter().filter(|integer| integer.bits < 128 || has("__SIZEOF_INT128__"));
        let long_double = match macros["__LDBL_MANT_DIG__"].as_str() {
            "64" => Floating::LongX87,
            "113" => Floating::LongQuad,
            // A pair of doubles has the range of one.
            _ => Floating::LongDouble,
        };
        let floatings = [
            has("__FLT16_MAX__").then_some(Floating::Half),
            Some(Floating::Float),
            Some(Floating::Double),
            Some(long_double),
            has("__SIZEOF_FLOAT128__").then_some(Floating::Quad),
        ];
        Model {
            integers: integers.map(fitted).collect(),
            floatings: floatings.into_iter().flatten().collect(),
            long_double,
        }
    }
}
