//! Conditional inclusion, and noticing when a header is one guarded group.

use super::Preprocessor;
use super::directive::Directive;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::lex::{Token, TokenKind};
use crate::source::{Loc, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    Expression,
    Defined,
    Undefined,
}

impl Test {
    pub fn is_expression(self) -> bool {
        self == Test::Expression
    }
}

/// An `#if` whose `#endif` has not come.
pub(super) struct Conditional {
    pub loc: Loc,
    seen_else: bool,
}

/// Whether all of a file so far lies within one `#ifndef`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guard {
    Possible,
    Inside(Symbol),
    Closed(Symbol),
    None,
}

impl Guard {
    #[inline]
    pub fn see_content(&mut self) {
        if !matches!(self, Guard::Inside(_)) {
            *self = Guard::None;
        }
    }
}

impl Preprocessor<'_> {
    pub(super) fn open_conditional(&mut self, name: Token, test: Test) -> Result<(), Diagnostic> {
        let could_guard = self.frame.guard == Guard::Possible && test == Test::Undefined;
        self.frame.guard.see_content();
        self.frame.conditionals.push(Conditional { loc: name.loc, seen_else: false });
        let (holds, subject) = self.test(name, test);
        if let Some(subject) = subject.filter(|_| could_guard) {
            self.frame.guard = Guard::Inside(subject);
        }
        if holds { Ok(()) } else { self.skip_groups(name.loc, false) }
    }

    /// Whether the condition holds, and the macro that it asks about. A faulty condition does not hold.
    pub(super) fn test(&mut self, directive: Token, test: Test) -> (bool, Option<Symbol>) {
        let outcome = match test {
            Test::Expression => self.condition().map(|holds| (holds, None)),
            _ => self.macro_name().map(|name| {
                let extra = self.lex();
                if extra.kind != TokenKind::EndOfLine {
                    self.report(extra.loc, msg::extra_tokens(self.text(directive)));
                }
                (self.test_defined(name.text) == (test == Test::Defined), Some(name.text))
            }),
        };
        self.drop_rest_of_line();
        outcome.unwrap_or_else(|diagnostic| {
            self.reject_directive(diagnostic);
            (false, None)
        })
    }

    /// Notes an `#elif` or `#else` of the innermost conditional.
    fn next_group(&mut self, name: Token, directive: Directive) -> Result<(), Diagnostic> {
        if self.frame.conditionals.len() == 1 {
            self.frame.guard = Guard::None;
        }
        let conditional = self.frame.conditionals.last_mut().map(|conditional| {
            let after_else = conditional.seen_else;
            conditional.seen_else |= directive == Directive::Else;
            after_else
        });
        if conditional.ok_or_else(|| msg::directive_without_if(self.text(name)).at(name.loc))? {
            self.report(name.loc, msg::directive_after_else(self.text(name)));
        }
        Ok(())
    }

    pub(super) fn end_taken_group(&mut self, name: Token, directive: Directive) -> Result<(), Diagnostic> {
        self.next_group(name, directive)?;
        self.skip_groups(name.loc, true)
    }

    pub(super) fn close_conditional(&mut self, name: Token) -> Result<(), Diagnostic> {
        self.frame.conditionals.pop().ok_or_else(|| msg::directive_without_if("endif").at(name.loc))?;
        if let (Guard::Inside(subject), true) = (self.frame.guard, self.frame.conditionals.is_empty()) {
            self.frame.guard = Guard::Closed(subject);
        }
        self.expect_end_of_line("endif");
        Ok(())
    }

    /// Skips to the first group whose condition holds, or with `one_taken` to the `#endif`.
    fn skip_groups(&mut self, from: Loc, one_taken: bool) -> Result<(), Diagnostic> {
        if self.env.options.for_coverage {
            self.skipped_groups.push(from.into());
        }
        let mut depth = 0;
        loop {
            self.frame.lexer.skip_to_directive();
            if self.lex().kind == TokenKind::EndOfFile {
                return Ok(());
            }
            self.frame.lexer.in_directive = true;
            let name = self.lex();
            if let Some(group) = self.skipped_groups.last_mut() {
                group.last = name.loc;
            }
            match self.directive_named(name) {
                Some(Directive::If(_)) => depth += 1,
                Some(Directive::EndIf) if depth > 0 => depth -= 1,
                Some(Directive::EndIf) => return self.close_conditional(name),
                Some(directive @ (Directive::Else | Directive::ElseIf(_))) if depth == 0 => {
                    self.next_group(name, directive)?;
                    match directive {
                        _ if one_taken => {}
                        Directive::ElseIf(test) if !self.test(name, test).0 => {}
                        Directive::ElseIf(_) => return Ok(()),
                        _ => {
                            self.expect_end_of_line("else");
                            return Ok(());
                        }
                    }
                }
                _ => {}
            }
        }
    }
}
