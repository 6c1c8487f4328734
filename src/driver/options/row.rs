//! One row of the option table: its spellings, the form of its argument, its effect and its help.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::driver::error::{Error, Result};
use crate::driver::invocation::Invocation;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `-c`
    Flag,
    /// `-fcommon` and `-fno-common`
    Switch,
    /// `-std=c17`
    Joined,
    /// `-Idir` and `-I dir`; `--sysroot=dir` and `--sysroot dir`
    Valued,
    /// `-flto` and `-flto=thin`
    Optional,
}

#[derive(Clone, Copy)]
pub enum Effect {
    Set(fn(&mut Invocation)),
    Toggle(fn(&mut Invocation, bool)),
    Store(fn(&mut Invocation, Value)),
    /// Like `Store`, for a value that may be wrong.
    Read(fn(&mut Invocation, Value) -> Result),
    /// Stands for other options.
    Expand(fn(Value) -> Vec<OsString>),
    /// The help says why that is safe.
    Ignore,
    /// The help says why, or what to use instead.
    Refuse,
}

pub struct Row {
    pub spellings: &'static [&'static str],
    pub form: Form,
    /// What the help calls the value.
    pub placeholder: &'static str,
    pub effect: Effect,
    pub help: &'static str,
}

type Spellings = &'static [&'static str];

pub const fn flag(spellings: Spellings, help: &'static str, set: fn(&mut Invocation)) -> Row {
    Row { spellings, form: Form::Flag, placeholder: "", effect: Effect::Set(set), help }
}

pub const fn switch(spellings: Spellings, help: &'static str, toggle: fn(&mut Invocation, bool)) -> Row {
    Row { spellings, form: Form::Switch, placeholder: "", effect: Effect::Toggle(toggle), help }
}

pub const fn joined(spellings: Spellings, placeholder: &'static str, help: &'static str, effect: Effect) -> Row {
    Row { spellings, form: Form::Joined, placeholder, effect, help }
}

pub const fn valued(spellings: Spellings, placeholder: &'static str, help: &'static str, effect: Effect) -> Row {
    Row { spellings, form: Form::Valued, placeholder, effect, help }
}

pub const fn optional(spellings: Spellings, placeholder: &'static str, help: &'static str, effect: Effect) -> Row {
    Row { spellings, form: Form::Optional, placeholder, effect, help }
}

pub const fn ignored(form: Form, spellings: Spellings, why: &'static str) -> Row {
    Row { spellings, form, placeholder: "value", effect: Effect::Ignore, help: why }
}

pub const fn refused(form: Form, spellings: Spellings, why: &'static str) -> Row {
    Row { spellings, form, placeholder: "value", effect: Effect::Refuse, help: why }
}

/// How a word fits a row.
pub struct Match<'a> {
    /// How much of the word the spelling accounts for.
    pub length: usize,
    /// False for a switch's `no-` form.
    pub positive: bool,
    /// `None` if the value is the next word.
    pub value: Option<&'a [u8]>,
}

impl Row {
    pub fn matches<'a>(&self, word: &'a [u8]) -> Option<Match<'a>> {
        self.spellings.iter().find_map(|spelling| self.form.matches(spelling.as_bytes(), word))
    }

    /// The spellings, with those of a switch's `no-` forms.
    pub fn all_spellings(&self) -> impl Iterator<Item = String> {
        let negated = self.spellings.iter().filter(|_| self.form == Form::Switch);
        let negated = negated.map(|spelling| format!("{}no-{}", &spelling[..2], &spelling[2..]));
        self.spellings.iter().map(|&spelling| spelling.to_owned()).chain(negated)
    }

    /// Each spelling as a manual shows it.
    pub fn usages(&self) -> impl Iterator<Item = String> {
        self.spellings.iter().map(|spelling| match self.form {
            Form::Flag => (*spelling).to_owned(),
            Form::Switch => format!("{}[no-]{}", &spelling[..2], &spelling[2..]),
            Form::Joined => format!("{spelling}<{}>", self.placeholder),
            Form::Valued => format!("{spelling} <{}>", self.placeholder),
            Form::Optional => format!("{spelling}[=<{}>]", self.placeholder),
        })
    }
}

impl Form {
    fn matches<'a>(self, spelling: &[u8], word: &'a [u8]) -> Option<Match<'a>> {
        if word.get(1) != spelling.get(1) {
            return None;
        }
        if self == Form::Switch && word[2..].strip_prefix(b"no-") == Some(&spelling[2..]) {
            return Some(Match { length: word.len(), positive: false, value: Some(b"") });
        }
        let rest = word.strip_prefix(spelling)?;
        let value = match (self, rest) {
            (Form::Valued, []) => None,
            (Form::Joined, _) | (_, []) => Some(rest),
            (Form::Valued, _) if spelling[1] != b'-' => Some(rest),
            (Form::Valued | Form::Optional, [b'=', value @ ..]) => Some(value),
            _ => return None,
        };
        Some(Match { length: spelling.len(), positive: true, value })
    }
}

/// An option's argument.
#[derive(Clone, Copy)]
pub struct Value<'a>(pub &'a OsStr);

impl<'a> Value<'a> {
    pub fn bytes(self) -> &'a [u8] {
        self.0.as_bytes()
    }

    pub fn text(self) -> String {
        self.0.to_string_lossy().into_owned()
    }

    pub fn path(self) -> PathBuf {
        self.0.into()
    }

    /// The parts between commas.
    pub fn list(self) -> impl Iterator<Item = Value<'a>> {
        self.bytes().split(|&byte| byte == b',').map(|part| Value(OsStr::from_bytes(part)))
    }

    /// What comes before and after the first `=`.
    pub fn pair(self) -> Option<(Value<'a>, Value<'a>)> {
        let (before, after) = self.bytes().split_at(memchr::memchr(b'=', self.bytes())?);
        Some((Value(OsStr::from_bytes(before)), Value(OsStr::from_bytes(&after[1..]))))
    }

    pub fn number<T: FromStr>(self) -> Result<T> {
        self.text().parse().map_err(|_| Error::new("expected a number"))
    }

    /// The meaning of the choice that the value names.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let found = choices.iter().find(|(name, _)| self.0 == *name);
        found.map(|&(_, meaning)| meaning).ok_or_else(|| self.not_among(choices.iter().map(|&(name, _)| name)))
    }

    pub fn one_of(self, names: &[&str]) -> Result<String> {
        if names.iter().any(|name| self.0 == *name) {
            Ok(self.text())
        } else {
            Err(self.not_among(names.iter().copied()))
        }
    }

    fn not_among<'n>(self, names: impl Iterator<Item = &'n str>) -> Error {
        let names = names.filter(|name| !name.is_empty()).collect::<Vec<_>>().join(", ");
        Error::new(format!("unsupported value '{}'", self.0.display())).help(format!("the choices are {names}"))
    }
}
