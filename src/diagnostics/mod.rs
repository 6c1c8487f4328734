//! Errors and warnings as data. Phases report messages from one catalog; how grave each one is gets decided here,
//! from the command line, the pragmas in force and whether the place is a system header.

mod document;
mod fixes;
mod frame;
mod headers;
pub mod messages;
mod policy;
mod render;
mod warnings;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

pub use document::Document;
pub use headers::header_of;
pub use policy::{BidiControls, Levels, Policy, Shadowed};
pub use render::{Format, Layout, Renderer};
pub use warnings::{Warning, is_known_warning, known_warning_names};

use crate::source::{Loc, SourceMap, Span};

/// Past this many errors a phase stops recording, so that hopeless input costs no flood.
const MOST_ERRORS: usize = 2000;

/// What kind of message the catalog says this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Error,
    Warning(Warning),
    /// What the optimizer tells on request. The words are its own, and so are not in the catalog.
    Remark,
}

/// A row of the catalog, with its blanks filled.
#[derive(Clone, Debug)]
pub struct Message {
    /// The row's name, which tools can rely on.
    pub code: &'static str,
    pub class: Class,
    pub text: Cow<'static, str>,
}

impl Message {
    pub fn at(self, span: impl Into<Span>) -> Diagnostic {
        let span = span.into();
        let (labels, path) = (Vec::new(), Box::default());
        Diagnostic { message: self, loc: span.first, after_token: false, span, labels, path, help: None }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub message: Message,
    /// The place that the first line names.
    pub loc: Loc,
    /// The fault is something missing just after the token at `loc`.
    pub after_token: bool,
    pub span: Span,
    /// Related places, each with its part in the story.
    pub labels: Vec<(Span, Cow<'static, str>)>,
    /// What happens, in order, on the way to the fault. The last step is usually the fault itself.
    pub path: Box<[(Span, Cow<'static, str>)]>,
    pub help: Option<Box<str>>,
}

impl Diagnostic {
    pub fn label(mut self, span: impl Into<Span>, text: impl Into<Cow<'static, str>>) -> Diagnostic {
        let span = span.into();
        if span.first.is_known() {
            self.labels.push((span, text.into()));
        }
        self
    }

    /// Adds the next step of the path. Steps are numbered when shown.
    pub fn step(mut self, span: impl Into<Span>, text: impl Into<Cow<'static, str>>) -> Diagnostic {
        let span = span.into();
        if span.first.is_known() {
            self.path = self.path.into_iter().chain([(span, text.into())]).collect();
        }
        self
    }

    pub fn help(mut self, text: impl Into<Option<String>>) -> Diagnostic {
        self.help = text.into().map(String::into_boxed_str);
        self
    }

    /// Names `loc`, such as an operator within the span, in the first line.
    pub fn pointing_at(mut self, loc: Loc) -> Diagnostic {
        self.loc = loc;
        self
    }

    pub fn after_token(mut self) -> Diagnostic {
        self.after_token = true;
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Remark,
    Warning,
    Error,
}

impl Severity {
    pub fn word(self) -> &'static str {
        match self {
            Severity::Remark => "remark",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// Collects one translation unit's diagnostics.
pub struct Diagnostics {
    reported: RefCell<Vec<Diagnostic>>,
    errors: Cell<usize>,
    policies: RefCell<policy::History>,
    /// How many enclosing constructs, such as `__extension__`, silence complaints about extensions.
    extensions_allowed: Cell<u32>,
}

impl Diagnostics {
    pub fn new(policy: Policy) -> Diagnostics {
        let policies = RefCell::new(policy::History::new(policy));
        Diagnostics { reported: RefCell::default(), errors: Cell::new(0), policies, extensions_allowed: Cell::new(0) }
    }

    /// Whether `warning` is on anywhere in the unit. A check that costs time asks first.
    pub fn wants(&self, warning: Warning) -> bool {
        self.policies.borrow().ever_enabled(warning)
    }

    pub fn levels(&self) -> Levels {
        self.policies.borrow().levels()
    }

    pub fn report(&self, diagnostic: Diagnostic) {
        match diagnostic.message.class {
            Class::Warning(warning) if !self.wants(warning) => return,
            Class::Warning(warning) if self.extensions_allowed.get() > 0 && warning.is_about_extension() => return,
            Class::Warning(_) | Class::Remark => {}
            Class::Error if self.is_flooded() => return,
            Class::Error => self.errors.set(self.errors.get() + 1),
        }
        self.reported.borrow_mut().push(diagnostic);
    }

    /// How many diagnostics are held, silenced ones among them.
    pub fn count(&self) -> usize {
        self.reported.borrow().len()
    }

    /// Adds to the latest diagnostic what only an outer rule knows.
    pub fn amend_last(&self, amend: impl FnOnce(&mut Diagnostic)) {
        let last = self.reported.borrow_mut().pop();
        if let Some(mut last) = last {
            amend(&mut last);
            self.reported.borrow_mut().push(last);
        }
    }

    /// Enters or leaves the reach of an `__extension__`.
    pub fn allow_extensions(&self, enter: bool) {
        self.extensions_allowed.set(self.extensions_allowed.get().wrapping_add_signed(if enter { 1 } else { -1 }));
    }

    /// The number of errors so far, not counting warnings that were made errors.
    pub fn error_count(&self) -> usize {
        self.errors.get()
    }

    pub fn is_flooded(&self) -> bool {
        self.errors.get() >= MOST_ERRORS
    }

    /// Applies `#pragma GCC diagnostic <verb> <option>` from `loc` on. Returns false if the pragma means nothing.
    pub fn apply_pragma(&self, loc: Loc, verb: &str, option: Option<&str>) -> bool {
        self.policies.borrow_mut().apply_pragma(loc, verb, option)
    }

    /// Notes that reading goes on at `loc`, in another file, under the pragmas now in force.
    pub fn continue_at(&self, loc: Loc) {
        self.policies.borrow_mut().continue_at(loc);
    }

    /// Takes what has been reported and is not silenced, in the order of the source.
    pub fn take(&self, sources: &SourceMap) -> Vec<(Severity, Diagnostic)> {
        let policies = self.policies.borrow();
        let judge = |diagnostic: Diagnostic| {
            let severity = match diagnostic.message.class {
                Class::Error => Severity::Error,
                Class::Remark => Severity::Remark,
                Class::Warning(warning) => policies.severity(warning, diagnostic.loc, sources)?,
            };
            Some((severity, diagnostic))
        };
        let mut kept: Vec<_> = self.reported.take().into_iter().filter_map(judge).collect();
        kept.sort_by_cached_key(|(_, diagnostic)| {
            let mut path = vec![sources.file_loc(diagnostic.loc)];
            if diagnostic.loc.is_known() {
                path.extend(sources.includers(diagnostic.loc));
            }
            path.reverse();
            path
        });
        for severity in [Severity::Warning, Severity::Error] {
            cut_warnings(&mut kept, severity, policies.limit());
        }
        kept
    }
}

/// Puts one message in the place of the warnings past `limit` that have this severity. Those that were made errors are
/// counted apart, so that no number of others can hide them.
fn cut_warnings(diagnostics: &mut Vec<(Severity, Diagnostic)>, severity: Severity, limit: usize) {
    let counts =
        |(its, diagnostic): &(Severity, Diagnostic)| *its == severity && diagnostic.message.class != Class::Error;
    let total = diagnostics.iter().filter(|entry| counts(entry)).count();
    if limit == 0 || total <= limit {
        return;
    }
    let mut seen = 0;
    diagnostics.retain_mut(|entry| {
        if !counts(entry) {
            return true;
        }
        seen += 1;
        if seen == limit + 1 {
            let help = "'-fwarning-limit=0' shows them all".to_owned();
            entry.1 = messages::too_many_warnings(total - limit).at(entry.1.loc).help(help);
        }
        seen <= limit + 1
    });
}

/// The candidate that `name` most likely misspells.
pub fn nearest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let most = (name.len() + 1) / 3;
    let close = candidates.into_iter().filter(|candidate| candidate.as_ref().len().abs_diff(name.len()) <= most);
    // A difference of letter case alone is one slip, however many letters it touches.
    let distance = |other: &str| {
        if other.eq_ignore_ascii_case(name) { usize::from(other != name) } else { strsim::osa_distance(name, other) }
    };
    let scored = close.map(|candidate| (distance(candidate.as_ref()), candidate));
    scored
        .filter(|(distance, _)| (1..=most).contains(distance))
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, best)| best)
}

/// The help line for a name that looks like a misspelling of one of `candidates`.
pub fn suggest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<String> {
    nearest(name, candidates).map(|best| format!("did you mean '{}'?", best.as_ref()))
}

/// The name in a help line that [`suggest`] has given.
fn suggested(help: &str) -> Option<&str> {
    help.strip_prefix("did you mean '")?.strip_suffix("'?")
}
