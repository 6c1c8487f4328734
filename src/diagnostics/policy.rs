//! Which warnings are on, and which are errors: by the command line first, then by pragmas.

use super::Severity;
use super::warnings::{Initially, Warning};
use crate::source::{self, Loc, SourceMap};

const DEFAULT_WARNING_LIMIT: usize = 10_000;

#[derive(Clone, Copy, Default)]
struct Setting {
    enabled: Option<bool>,
    is_error: Option<bool>,
}

/// Which hidden variables `-Wshadow` is about.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shadowed {
    #[default]
    Any,
    Local,
    CompatibleLocal,
}

/// Which controls of the direction of text `-Wbidi-chars` is about.
#[derive(Clone, Copy, Default)]
pub enum BidiControls {
    None,
    #[default]
    Unpaired,
    Any,
}

/// The levels of GCC's that narrow a warning.
#[derive(Clone, Copy, Default)]
pub struct Levels {
    /// Without one the warning is clang's, which no comment silences.
    pub fallthrough: Option<u8>,
    pub shadowed: Shadowed,
    pub bidi_controls: BidiControls,
}

#[derive(Clone)]
pub struct Policy {
    levels: Levels,
    settings: [Setting; Warning::ALL.len()],
    /// `-w`
    pub silent: bool,
    /// `-Werror`
    pub all_are_errors: bool,
    pub pedantic_errors: bool,
    pub in_system_headers: bool,
    /// How many warnings of one unit are shown. Zero means all.
    pub limit: usize,
    /// `-Wflow`
    has_flow: bool,
}

impl Default for Policy {
    fn default() -> Self {
        let settings = [Setting::default(); Warning::ALL.len()];
        Policy {
            levels: Levels::default(),
            settings,
            silent: false,
            all_are_errors: false,
            pedantic_errors: false,
            in_system_headers: false,
            limit: DEFAULT_WARNING_LIMIT,
            has_flow: false,
        }
    }
}

impl Policy {
    /// Like [`Policy::set`], for a name that may have a level, as `format=2` has. That means the plain warning, and may
    /// be a group of its own too.
    pub fn set_with_level(&mut self, written: &str, enabled: Option<bool>, is_error: Option<bool>) {
        let (name, level) = written.split_once('=').unwrap_or((written, ""));
        let is_off = level == "0" && name != "frame-larger-than";
        if enabled == Some(true) && !is_off {
            self.set_level(name, level);
        }
        self.set(name, if is_off { Some(false) } else { enabled }, is_error);
        if !level.is_empty() {
            self.set(written, enabled, is_error);
        }
    }

    fn set_level(&mut self, name: &str, level: &str) {
        let shadows_any = self.levels.shadowed == Shadowed::Any && self.severity(Warning::Shadow).is_some();
        match (name, level) {
            ("implicit-fallthrough", _) => self.levels.fallthrough = level.parse().ok().or(self.levels.fallthrough),
            ("bidi-chars", "none") => self.levels.bidi_controls = BidiControls::None,
            ("bidi-chars", _) if level.contains("any") => self.levels.bidi_controls = BidiControls::Any,
            ("bidi-chars", _) => self.levels.bidi_controls = BidiControls::Unpaired,
            ("shadow", "local") if !shadows_any => self.levels.shadowed = Shadowed::Local,
            ("shadow", "compatible-local") if !shadows_any => self.levels.shadowed = Shadowed::CompatibleLocal,
            ("shadow", _) => self.levels.shadowed = Shadowed::Any,
            _ => {}
        }
    }

    /// Changes every warning that `name` names or contains. `None` leaves that aspect alone.
    pub fn set(&mut self, name: &str, enabled: Option<bool>, is_error: Option<bool>) {
        if name == "flow" {
            self.has_flow = enabled.unwrap_or(self.has_flow);
        }
        // One warning stands for all of clang's about GNU extensions, so silencing any of those silences it.
        let is_about_gnu = name.starts_with("gnu-") || matches!(name, "flexible-array-extensions" | "c2y-extensions");
        let also = (is_about_gnu && (enabled == Some(false) || is_error == Some(false))).then_some(Warning::Gnu);
        for warning in Warning::ALL.iter().copied().filter(|warning| warning.answers_to(name)).chain(also) {
            // `-Weverything` is clang's, and so is what it turns on.
            if name == "everything" && enabled == Some(true) && warning.answers_to("flow") {
                continue;
            }
            // `-Wno-pedantic` and `-Werror=pedantic` leave alone what is on without `-pedantic`.
            if name != "pedantic" || warning.initially() == Initially::Off {
                let setting = &mut self.settings[warning as usize];
                *setting = Setting { enabled: enabled.or(setting.enabled), is_error: is_error.or(setting.is_error) };
            }
        }
    }

    pub fn severity(&self, warning: Warning) -> Option<Severity> {
        let setting = self.settings[warning as usize];
        let required = self.pedantic_errors && warning.is_pedantic();
        if !setting.enabled.unwrap_or(required || warning.initially() != Initially::Off) {
            return None;
        }
        // As in clang, `-w` silences all but what is an error without being asked.
        let error_by_default = warning.initially() == Initially::Error;
        if self.silent && !(error_by_default && setting.is_error != Some(false)) {
            return None;
        }
        // Projects pass `-Wnull-dereference -Werror` to clang, which finds far less under that name.
        let is_spared = (warning == Warning::NullDereference && !self.has_flow) || warning.is_advice();
        let is_error = setting.is_error.unwrap_or(error_by_default || required || (self.all_are_errors && !is_spared));
        Some(if is_error { Severity::Error } else { Severity::Warning })
    }
}

/// The policy in force at each place.
pub(super) struct History {
    policies: Vec<Policy>,
    current: usize,
    pushed: Vec<usize>,
    /// From each location to the next one listed, the policy with that index holds.
    changes: std::collections::BTreeMap<Loc, usize>,
    ever_enabled: [bool; Warning::ALL.len()],
}

impl History {
    pub fn new(policy: Policy) -> History {
        let ever_enabled = std::array::from_fn(|index| policy.severity(Warning::ALL[index]).is_some());
        History { policies: vec![policy], current: 0, pushed: Vec::new(), changes: Default::default(), ever_enabled }
    }

    pub fn limit(&self) -> usize {
        self.policies[0].limit
    }

    /// Those in force at the end of the unit.
    pub fn levels(&self) -> Levels {
        self.policies[self.current].levels
    }

    pub fn ever_enabled(&self, warning: Warning) -> bool {
        self.ever_enabled[warning as usize]
    }

    pub fn continue_at(&mut self, loc: Loc) {
        self.changes.insert(loc, self.current);
    }

    pub fn apply_pragma(&mut self, loc: Loc, verb: &str, option: Option<&str>) -> bool {
        match (verb, option.and_then(|option| option.strip_prefix("-W"))) {
            ("push", _) => self.pushed.push(self.current),
            ("pop", _) => match self.pushed.pop() {
                Some(outer) => self.current = outer,
                None => return false,
            },
            ("ignored" | "warning" | "error" | "fatal", Some(name)) => {
                let mut policy = self.policies[self.current].clone();
                policy.set_with_level(name, Some(verb != "ignored"), (verb != "ignored").then_some(verb != "warning"));
                for &warning in Warning::ALL {
                    self.ever_enabled[warning as usize] |= policy.severity(warning).is_some();
                }
                self.current = self.policies.len();
                self.policies.push(policy);
            }
            _ => return false,
        }
        self.continue_at(loc);
        true
    }

    pub fn severity(&self, warning: Warning, loc: Loc, sources: &SourceMap) -> Option<Severity> {
        let file_loc = sources.file_loc(loc);
        let policy = &self.policies[self.changes.range(..=file_loc).next_back().map_or(0, |(_, &index)| index)];
        let hidden = loc.is_known() && !policy.in_system_headers && !warning.is_requested_by_source();
        if hidden && (sources.is_system(file_loc) || is_hidden_by_macro(warning, loc, sources)) {
            return None;
        }
        policy.severity(warning)
    }
}

/// As in clang, what a system header's macro puts into the program is judged as the program's own, but for the names
/// that it hides. The macros of the embedded headers are not clang's, so they must add no warning of their own.
fn is_hidden_by_macro(warning: Warning, loc: Loc, sources: &SourceMap) -> bool {
    let spelled = sources.spelling_loc(loc);
    let is_embedded = || source::is_embedded(sources.position(spelled).path);
    let is_always_shown = warning.initially() == Initially::Error || warning.is_about_use_of_value();
    loc.is_in_macro()
        && sources.is_system(spelled)
        && (warning == Warning::Shadow || (is_embedded() && !is_always_shown))
}
