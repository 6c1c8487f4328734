//! The catalog: every error and warning that the compiler proper can report, one row each, in a file for each phase.
//!
//! A row `name(blanks) "text"` becomes a function that fills the blanks. Its name is the message's code. A warning's
//! row also names the [`Warning`] that controls it.

use std::borrow::Cow;
use std::fmt::{self, Display};

use super::{Class, Message, Warning};

/// A row of the catalog, with its blanks unfilled.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub code: &'static str,
    pub class: Class,
    pub text: &'static str,
}

macro_rules! messages {
    (
        errors { $($error:ident($($error_blank:ident),*) $error_text:literal,)* }
        warnings { $($warning:ident($($warning_blank:ident),*) $option:ident $warning_text:literal,)* }
    ) => {
        messages! {
            $($error($($error_blank),*) [Class::Error] $error_text,)*
            $($warning($($warning_blank),*) [Class::Warning(Warning::$option)] $warning_text,)*
        }
    };
    ($($code:ident($($blank:ident),*) [$class:expr] $text:literal,)*) => {
        use super::{Class, Display, Message, Row, Warning, message};

        pub(super) const ROWS: &[Row] = &[$(Row { code: stringify!($code), class: $class, text: $text },)*];

        $(pub fn $code($($blank: impl Display),*) -> Message {
            message(stringify!($code), $class, format_args!($text))
        })*
    };
}

mod code;
mod declarations;
mod expressions;
mod flow;
mod lints;
mod preprocessing;
mod statements;
mod syntax;

pub use code::*;
pub use declarations::*;
pub use expressions::*;
pub use flow::*;
pub use lints::*;
pub use preprocessing::*;
pub use statements::*;
pub use syntax::*;

pub fn rows() -> impl Iterator<Item = &'static Row> {
    [
        preprocessing::ROWS,
        syntax::ROWS,
        declarations::ROWS,
        expressions::ROWS,
        statements::ROWS,
        lints::ROWS,
        flow::ROWS,
        code::ROWS,
    ]
    .into_iter()
    .flatten()
}

fn message(code: &'static str, class: Class, text: fmt::Arguments) -> Message {
    Message { code, class, text: text.as_str().map_or_else(|| text.to_string().into(), Cow::Borrowed) }
}
