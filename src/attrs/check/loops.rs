//! What pragmas and `code_align` ask of a loop.

use super::Checker;
use crate::attrs::LoopHint;
use crate::attrs::decls::DeclKind;
use crate::diagnostics::messages as msg;
use crate::lex::number::{self, Number};
use crate::syntax::ast::{Attribute, StmtId, StmtKind};
use crate::syntax::bare_name;
use crate::syntax::loop_pragmas::LoopOption;

/// The optimizer makes as many copies of a body as it is asked for, whatever the time that this takes.
const MOST_COPIES: u32 = 1024;
/// clang's limit.
const LARGEST_CODE_ALIGN: i128 = 4096;
/// Longer counts are not read, which bounds the recursion.
const MOST_WORDS_IN_COUNT: usize = 200;

/// The operators that a count may have, loosest first.
const OPERATORS: [&[&str]; 3] = [&["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

fn is_loop(kind: StmtKind) -> bool {
    matches!(kind, StmtKind::While(..) | StmtKind::DoWhile(..) | StmtKind::For { .. })
}

impl Checker<'_, '_> {
    /// Gives a loop the hints of the pragmas before a statement, which is that loop with any attributes that it has.
    pub(super) fn read_loop_pragmas(&mut self, stmt: StmtId) {
        let ast = self.ast;
        let Some(options) = ast.loop_options.get(&ast[stmt].span.first) else { return };
        let Some(stmt) = self.loop_within(stmt) else { return };
        for option in options {
            match self.loop_hints_of(option) {
                Some(hints) => self.out.loop_hints.entry(stmt).or_default().extend(hints),
                None => self.report(option.loc, msg::malformed_loop_pragma(&option.name)),
            }
        }
    }

    pub(super) fn read_code_align(&mut self, attributes: &[Attribute], inner: StmtId) {
        let names = self.names;
        for attribute in attributes.iter().filter(|it| bare_name(names, it.name.name) == "code_align") {
            let align = match self.ast[attribute.arguments] {
                [align] => self.integer_constant(align, "an alignment"),
                _ => None,
            };
            let align = align.filter(|align| (1..=LARGEST_CODE_ALIGN).contains(align) && align.count_ones() == 1);
            match self.loop_within(inner).zip(align) {
                Some((stmt, align)) => self.out.loop_hints.entry(stmt).or_default().push(LoopHint::Align(align as u32)),
                None => {
                    let reason = format_args!("it needs a loop, and a power of two up to {LARGEST_CODE_ALIGN}");
                    self.report(attribute.name.loc, msg::attribute_ignored("code_align", reason));
                }
            }
        }
    }

    fn loop_within(&self, mut stmt: StmtId) -> Option<StmtId> {
        while let StmtKind::Attributed(_, inner) = self.ast[stmt].kind {
            stmt = inner;
        }
        is_loop(self.ast[stmt].kind).then_some(stmt)
    }

    fn loop_hints_of(&self, option: &LoopOption) -> Option<Vec<LoopHint>> {
        use LoopHint::*;
        let argument: Vec<_> = option.argument.iter().map(String::as_str).collect();
        let count = |words: &[&str]| {
            let count = (words.len() <= MOST_WORDS_IN_COUNT).then(|| self.count(words))??;
            u32::try_from(count).ok()
        };
        Some(match (option.name.as_str(), &argument[..]) {
            ("unroll", ["enable"]) => vec![Unroll],
            ("unroll", ["full"]) => vec![UnrollFully],
            ("unroll", ["disable"]) => vec![UnrollBy(1)],
            ("unroll_count", words) => vec![UnrollBy(count(words)?.clamp(1, MOST_COPIES))],
            ("vectorize" | "interleave", ["enable"]) => vec![Vectorize],
            ("vectorize" | "interleave", ["assume_safety"]) => vec![Vectorize, Independent],
            ("vectorize", ["disable"]) => vec![Width(1)],
            ("vectorize_width", ["fixed" | "scalable"]) => vec![Vectorize],
            ("vectorize_width", [words @ .., ",", "fixed" | "scalable"] | words) => match count(words)? {
                0 | 1 => vec![Width(1)],
                lanes => vec![Vectorize, Width(lanes)],
            },
            ("vectorize_predicate", ["enable"]) => vec![Vectorize, Predicate(true)],
            ("vectorize_predicate", ["disable"]) => vec![Predicate(false)],
            ("interleave", ["disable"]) => vec![InterleaveBy(1)],
            ("interleave_count", words) => vec![InterleaveBy(count(words)?)],
            ("distribute", [state @ ("enable" | "disable")]) => vec![Distribute(*state == "enable")],
            ("pipeline", ["disable"]) => vec![NoPipeline],
            ("pipeline_initiation_interval", words) => vec![PipelineEvery(count(words)?)],
            _ => return None,
        })
    }

    /// The value of arithmetic on numbers and enumeration constants. A pragma never reaches the parser.
    fn count(&self, words: &[&str]) -> Option<i128> {
        let depths = words.iter().scan(0, |depth, &word| {
            *depth += i32::from(word == "(") - i32::from(word == ")");
            Some(*depth)
        });
        let outermost: Vec<_> = depths.enumerate().filter(|&(_, depth)| depth == 0).map(|(index, _)| index).collect();
        let last_of = |operators: &&[&str]| outermost.iter().copied().rfind(|&at| operators.contains(&words[at]));
        let Some(at) = OPERATORS.iter().find_map(last_of) else { return self.operand_of_count(words) };
        let left = self.count(&words[..at])?;
        let right = self.count(&words[at + 1..])?;
        match words[at] {
            "<<" => left.checked_shl(right.try_into().ok()?),
            ">>" => left.checked_shr(right.try_into().ok()?),
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "/" => left.checked_div(right),
            _ => left.checked_rem(right),
        }
    }

    fn operand_of_count(&self, words: &[&str]) -> Option<i128> {
        match *words {
            ["(", ref inner @ .., ")"] => self.count(inner),
            [word] if word.starts_with(|first: char| first.is_ascii_digit()) => match number::parse(word.as_bytes()) {
                Ok(Number::Integer { value, .. }) => value.try_into().ok(),
                _ => None,
            },
            [name] => match self.decls[self.visible.ordinary(self.names.find(name)?)?.decl?].kind {
                DeclKind::Enumerator(value) => Some(value),
                _ => None,
            },
            _ => None,
        }
    }
}
