//! GCC's assertions: `#assert machine(vax)` gives a predicate an answer, and `#if #machine(vax)` asks for it.

use super::Preprocessor;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::lex::TokenKind;
use crate::source::Loc;
use crate::target::{Arch, Os, Target};

/// A predicate, and the spellings of an answer's tokens.
pub(super) type Assertion = (String, Vec<String>);

/// An assertion as it is written. One without an answer stands for all of its predicate's.
struct Pattern {
    loc: Loc,
    predicate: String,
    answer: Option<Vec<String>>,
}

impl Pattern {
    fn matches(&self, (predicate, answer): &Assertion) -> bool {
        self.predicate == *predicate && self.answer.as_ref().is_none_or(|own| own == answer)
    }
}

impl Preprocessor<'_> {
    pub(super) fn assert(&mut self) -> Result<(), Diagnostic> {
        let Pattern { loc, predicate, answer } = self.pattern()?;
        let answer = answer.ok_or_else(|| msg::malformed_assertion().at(loc))?;
        self.assertions().push((predicate, answer));
        self.expect_end_of_line("assert");
        Ok(())
    }

    pub(super) fn unassert(&mut self) -> Result<(), Diagnostic> {
        let pattern = self.pattern()?;
        self.assertions().retain(|assertion| !pattern.matches(assertion));
        self.expect_end_of_line("unassert");
        Ok(())
    }

    /// Reads what follows the `#` in a condition.
    pub(super) fn is_asserted(&mut self) -> Result<bool, Diagnostic> {
        let pattern = self.pattern()?;
        Ok(self.assertions().iter().any(|assertion| pattern.matches(assertion)))
    }

    fn assertions(&mut self) -> &mut Vec<Assertion> {
        let target = self.env.target;
        self.assertions.get_or_insert_with(|| predefined(target))
    }

    /// Macros expand in neither part.
    fn pattern(&mut self) -> Result<Pattern, Diagnostic> {
        let name = self.unexpanded();
        let loc = name.loc;
        let malformed = || msg::malformed_assertion().at(loc);
        if name.kind != TokenKind::Identifier {
            return Err(malformed());
        }
        let predicate = self.text(name).to_string();
        if !self.take_left_paren() {
            return Ok(Pattern { loc, predicate, answer: None });
        }
        let mut answer = Vec::new();
        loop {
            let token = self.unexpanded();
            match token.kind {
                TokenKind::RightParen if !answer.is_empty() => {
                    return Ok(Pattern { loc, predicate, answer: Some(answer) });
                }
                TokenKind::RightParen | TokenKind::EndOfLine | TokenKind::EndOfFile => return Err(malformed()),
                _ => answer.push(self.text(token).to_string()),
            }
        }
    }
}

fn predefined(target: &Target) -> Vec<Assertion> {
    let systems: &[&str] = match target.os {
        Os::Linux => &["linux", "unix", "posix"],
        Os::Windows => &["winnt"],
        _ => &[],
    };
    let processor = match target.arch {
        Arch::X86_64 => Some("x86_64"),
        Arch::X86 => Some("i386"),
        Arch::Arm => Some("arm"),
        Arch::Powerpc64le => Some("powerpc64"),
        Arch::S390x => Some("s390"),
        _ => None,
    };
    let systems = systems.iter().map(|&system| ("system", system));
    let processors = processor.into_iter().flat_map(|name| [("cpu", name), ("machine", name)]);
    systems.chain(processors).map(|(predicate, answer)| (predicate.into(), vec![answer.into()])).collect()
}
