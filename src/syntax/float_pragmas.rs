//! The pragmas that change the floating mode. Each holds to the end of its block, or else of the file (C23 7.6.2).

use super::ast::ExprId;
use crate::diagnostics::{Message, messages as msg};
use crate::dialect::floating::{ComplexRange, Contraction, Direction, Evaluation, FastMath, FloatMode};
use crate::lex::{Token, TokenKind};
use crate::source::{Loc, Names};

/// What the tree keeps of them.
#[derive(Default)]
pub struct FloatScopes {
    /// Each change of mode, with the first expression that it holds for. Expressions are numbered in source order.
    pub modes: Vec<(ExprId, FloatMode)>,
    /// The text of each pragma, with the token that follows it.
    pub written: Vec<(Loc, String)>,
}

impl FloatScopes {
    /// The mode of an expression, if any pragma comes before it.
    pub fn mode_at(&self, expr: ExprId) -> Option<&FloatMode> {
        let passed = self.modes.partition_point(|&(first, _)| first <= expr);
        self.modes[..passed].last().map(|(_, mode)| mode)
    }
}

pub struct FloatPragmas {
    pub mode: FloatMode,
    /// What the options chose.
    default: FloatMode,
    /// The modes to go back to, each with the depth of the braces whose end does that.
    outer: Vec<(u32, FloatMode)>,
    /// The stack of `float_control(push)`.
    pushed: Vec<FloatMode>,
}

const DIRECTIONS: [(&str, Option<Direction>); 6] = [
    ("FE_TONEAREST", Some(Direction::Nearest)),
    ("FE_TOWARDZERO", Some(Direction::TowardZero)),
    ("FE_UPWARD", Some(Direction::Upward)),
    ("FE_DOWNWARD", Some(Direction::Downward)),
    ("FE_TONEARESTFROMZERO", Some(Direction::NearestFromZero)),
    ("FE_DYNAMIC", None),
];
const ON_OR_OFF: [(&str, bool); 2] = [("on", true), ("off", false)];

fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(name, _)| *name == word).map(|(_, value)| *value)
}

impl FloatPragmas {
    pub fn new(default: FloatMode) -> FloatPragmas {
        FloatPragmas { mode: default, default, outer: Vec::new(), pushed: Vec::new() }
    }

    /// Follows a pragma, that stands within `depth` braces. Gives its usual
    /// spelling, or nothing if it is of another kind.
    pub fn apply(&mut self, tokens: &[Token], names: &Names, depth: u32) -> Option<Result<String, Message>> {
        let is_punctuation =
            |token: &&Token| matches!(token.kind, TokenKind::LeftParen | TokenKind::RightParen | TokenKind::Comma);
        let words = tokens.iter().filter(|token| !is_punctuation(token));
        let words: Vec<_> = words.map(|token| std::str::from_utf8(token.spelling(names)).unwrap_or_default()).collect();
        let (name, outcome) = match words[..] {
            ["STDC", name @ ("FP_CONTRACT" | "FENV_ACCESS" | "FENV_ROUND" | "CX_LIMITED_RANGE"), ref operands @ ..] => {
                let mode = operands.first().and_then(|operand| self.standard(name, operand));
                (name, mode.map(|mode| (mode, words[..3].join(" "))))
            }
            ["clang", "fp", ref options @ ..] => ("clang fp", self.clang_options(options)),
            ["float_control", ref operands @ ..] => {
                let text = format!("float_control({})", operands.join(", "));
                ("float_control", self.float_control(operands).map(|mode| (mode, text)))
            }
            _ => return None,
        };
        let Some((mode, text)) = outcome else { return Some(Err(msg::malformed_pragma(name))) };
        if depth > 0 && self.outer.last().is_none_or(|&(saved_at, _)| saved_at < depth) {
            self.outer.push((depth, self.mode));
        }
        self.mode = mode;
        Some(Ok(text))
    }

    /// Ends the braces at `depth`. Tells whether that ends the scope of a pragma.
    #[inline]
    pub fn close_braces(&mut self, depth: u32) -> bool {
        self.outer.pop_if(|(saved_at, _)| *saved_at == depth).inspect(|&(_, mode)| self.mode = mode).is_some()
    }

    fn standard(&self, name: &str, operand: &str) -> Option<FloatMode> {
        let mut mode = self.mode;
        let default = self.default;
        match name {
            "FP_CONTRACT" => {
                let choices =
                    [("ON", Contraction::InExpressions), ("OFF", Contraction::Off), ("DEFAULT", default.contraction)];
                mode.contraction = choose(operand, &choices)?;
            }
            "FENV_ACCESS" => {
                let choices = [("ON", true), ("OFF", false), ("DEFAULT", default.environment_access)];
                mode.environment_access = choose(operand, &choices)?;
            }
            "FENV_ROUND" => {
                mode.constant_rounding = choose(operand, &DIRECTIONS)?;
                mode.dynamic_rounding = default.dynamic_rounding || mode.constant_rounding.is_none();
            }
            _ => {
                let choices =
                    [("ON", ComplexRange::Limited), ("OFF", ComplexRange::Full), ("DEFAULT", default.complex_range)];
                mode.complex_range = choose(operand, &choices)?;
            }
        }
        Some(mode)
    }

    fn clang_options(&self, options: &[&str]) -> Option<(FloatMode, String)> {
        let (pairs @ [_, ..], []) = options.as_chunks() else { return None };
        let mut mode = self.mode;
        let mut text = String::from("clang fp");
        for &[option, value] in pairs {
            match option {
                "reassociate" => mode.fast_math.set(FastMath::REASSOCIATE, choose(value, &ON_OR_OFF)?),
                "reciprocal" => mode.fast_math.set(FastMath::RECIPROCAL, choose(value, &ON_OR_OFF)?),
                "contract" => {
                    let choices = [
                        ("on", Contraction::InExpressions),
                        ("off", Contraction::Off),
                        ("fast", Contraction::Anywhere),
                    ];
                    mode.contraction = choose(value, &choices)?;
                }
                "exceptions" => {
                    mode.exceptions = choose(value, &[("ignore", false), ("maytrap", true), ("strict", true)])?
                }
                "eval_method" => mode.evaluation = Some(choose(value, &Evaluation::NAMES)?),
                _ => return None,
            }
            text += &format!(" {option}({value})");
        }
        Some((mode, text))
    }

    fn float_control(&mut self, operands: &[&str]) -> Option<FloatMode> {
        let (setting, pushes) = match operands {
            ["pop"] => return self.pushed.pop(),
            [setting @ .., "push"] => (setting, true),
            _ => (operands, false),
        };
        let mut mode = self.mode;
        match *setting {
            [] if pushes => {}
            ["precise"] | ["precise", "on"] => {
                mode.fast_math = FastMath::empty();
                mode.complex_range = ComplexRange::Full;
                mode.keeps_errno = true;
                mode.contraction = Contraction::InExpressions;
            }
            ["precise", "off"] => {
                mode.fast_math = FastMath::UNSAFE | FastMath::FINITE;
                mode.keeps_errno = false;
                mode.contraction = Contraction::Anywhere;
            }
            ["except"] => mode.exceptions = true,
            ["except", value] => mode.exceptions = choose(value, &ON_OR_OFF)?,
            _ => return None,
        }
        self.pushed.extend(pushes.then_some(self.mode));
        Some(mode)
    }
}
