//! Every `cc` option that kilncc knows. Parsing, suggestions and all the documentation come from these rows.
//!
//! In a row's effect, `it` is the [`Invocation`](crate::driver::invocation::Invocation) being built. Where several
//! spellings fit a word, the longest wins. An option that changes a program's meaning is never among the ignored.

mod aliases;
mod code;
mod debugging;
mod diagnostics;
mod floating;
mod general;
mod hardening;
mod ignored;
mod language;
mod layout;
mod linking;
mod other_languages;
mod preprocessor;
mod profiling;
mod refused;
mod sanitizers;
mod side_outputs;
mod variants;
mod x86;

use super::row::{Effect, Row};

pub struct Section {
    pub title: &'static str,
    pub rows: &'static [Row],
}

impl Section {
    pub fn is_implemented(&self) -> bool {
        !matches!(self.rows[0].effect, Effect::Ignore | Effect::Refuse)
    }
}

pub static SECTIONS: &[Section] = &[
    Section { title: "Inputs and outputs", rows: general::STAGES },
    Section { title: "Side outputs", rows: side_outputs::SIDE_OUTPUTS },
    Section { title: "Questions about the compiler", rows: general::PROBES },
    Section { title: "Preprocessor", rows: preprocessor::PREPROCESSOR },
    Section { title: "Dependency files", rows: preprocessor::DEPENDENCIES },
    Section { title: "Language", rows: language::LANGUAGE },
    Section { title: "Variants of the language", rows: variants::VARIANTS },
    Section { title: "Floating point", rows: floating::FLOATING_POINT },
    Section { title: "Diagnostics", rows: diagnostics::DIAGNOSTICS },
    Section { title: "Optimization", rows: code::OPTIMIZATION },
    Section { title: "Code generation", rows: code::CODE_GENERATION },
    Section { title: "Layout of the object", rows: layout::LAYOUT },
    Section { title: "Machine", rows: code::MACHINE },
    Section { title: "x86", rows: x86::X86 },
    Section { title: "Hardening", rows: hardening::HARDENING },
    Section { title: "Debug information", rows: debugging::DEBUG_INFORMATION },
    Section { title: "Sanitizers", rows: sanitizers::SANITIZERS },
    Section { title: "Coverage and profiles", rows: profiling::PROFILING },
    Section { title: "Assembling and linking", rows: linking::LINKING },
    Section { title: "Other spellings", rows: aliases::ALIASES },
    Section { title: "Accepted with no effect", rows: ignored::IGNORED },
    Section { title: "Accepted for other languages", rows: other_languages::OTHER_LANGUAGES },
    Section { title: "Refused", rows: refused::REFUSED },
];

pub fn rows() -> impl Iterator<Item = &'static Row> {
    SECTIONS.iter().flat_map(|section| section.rows)
}
