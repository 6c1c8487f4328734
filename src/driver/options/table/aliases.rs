//! GCC's long and old spellings of other options.

use std::ffi::OsString;

use crate::driver::options::row::Effect::Expand;
use crate::driver::options::row::{Form, Row, Value, joined, optional, valued};
use crate::link::glued;

const fn alias(spellings: &'static [&'static str], help: &'static str, expand: fn(Value) -> Vec<OsString>) -> Row {
    Row { spellings, form: Form::Flag, placeholder: "", effect: Expand(expand), help }
}

#[rustfmt::skip]
pub const ALIASES: &[Row] = &[
    alias(&["--all-warnings"], "The same as -Wall", |_| vec!["-Wall".into()]),
    alias(&["--extra-warnings"], "The same as -Wextra", |_| vec!["-Wextra".into()]),
    joined(&["--warn-"], "warning", "The same as -W", Expand(|name| vec![glued("-W", name.0)])),
    optional(&["--optimize"], "level", "The same as -O", Expand(|level| vec![glued("-O", level.0)])),
    joined(&["--debug="], "level", "The same as -g", Expand(|level| vec![glued("-g", level.0)])),
    alias(&["--signed-char"], "The same as -fsigned-char", |_| vec!["-fsigned-char".into()]),
    alias(&["--unsigned-char"], "The same as -funsigned-char", |_| vec!["-funsigned-char".into()]),
    alias(&["--comments"], "The same as -C", |_| vec!["-C".into()]),
    alias(&["--comments-in-macros"], "The same as -CC", |_| vec!["-CC".into()]),
    alias(&["--trace-includes"], "The same as -H", |_| vec!["-H".into()]),
    alias(&["--print-missing-file-dependencies"], "The same as -MG", |_| vec!["-MG".into()]),
    alias(&["--no-standard-includes"], "The same as -nostdinc", |_| vec!["-nostdinc".into()]),
    alias(&["--no-standard-libraries"], "The same as -nostdlib", |_| vec!["-nostdlib".into()]),
    valued(&["--include-directory-after"], "dir", "The same as -idirafter",
        Expand(|folder| vec!["-idirafter".into(), folder.0.into()])),
    valued(&["--include-prefix"], "prefix", "The same as -iprefix",
        Expand(|prefix| vec!["-iprefix".into(), prefix.0.into()])),
    valued(&["--include-with-prefix", "--include-with-prefix-after"], "dir", "The same as -iwithprefix",
        Expand(|folder| vec!["-iwithprefix".into(), folder.0.into()])),
    valued(&["--include-with-prefix-before"], "dir", "The same as -iwithprefixbefore",
        Expand(|folder| vec!["-iwithprefixbefore".into(), folder.0.into()])),
    joined(&["-malign-functions="], "power", "The same as -falign-functions with this power of two",
        Expand(|power| alignment("functions", power))),
    joined(&["-malign-jumps="], "power", "The same for -falign-jumps", Expand(|power| alignment("jumps", power))),
    joined(&["-malign-loops="], "power", "The same for -falign-loops", Expand(|power| alignment("loops", power))),
];

/// What is no power that fits is left for the other option to refuse.
fn alignment(what: &str, power: Value) -> Vec<OsString> {
    let bytes = power.number().ok().and_then(|power| 1_u64.checked_shl(power));
    vec![format!("-falign-{what}={}", bytes.map_or_else(|| format!("2^{}", power.text()), |it| it.to_string())).into()]
}
