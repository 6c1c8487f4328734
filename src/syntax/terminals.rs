//! The grammar's terminals. Keywords and operators that parse alike share one, which keeps the tables small.

use super::ast::*;
use crate::lex::TokenKind;
use crate::source::Symbol;

#[derive(Clone, Copy, Debug)]
pub enum Terminal {
    Name(Symbol),
    IsType,
    IsVariable,
    Constant(Constant),
    String(Symbol),
    Storage(Storage),
    Qualifier(Qualifier),
    FunctionSpecifier(FunctionSpecifier),
    Basic(Basic),
    Record(RecordKind),
    /// True for `typeof_unqual`.
    Typeof(bool),
    Measure(Measure),
    Prefix(UnaryOp),
    Step(Step),
    Divide(BinaryOp),
    Sign(BinaryOp),
    Shift(BinaryOp),
    Relational(BinaryOp),
    Equality(BinaryOp),
    CompoundAssignment(BinaryOp),
    /// A keyword that means nothing on this target, and is dropped.
    Ignored,
    LeftBrace(Packing),
    AtomicSpecifier,
    EnumColon,
    OldStyle,
    RightBrace,
    LeftParen,
    RightParen,
    LeftBracket,
    RightBracket,
    AttributeBrackets,
    Dot,
    Arrow,
    Star,
    Amp,
    Caret,
    Pipe,
    AmpAmp,
    PipePipe,
    Question,
    Colon,
    Semicolon,
    Comma,
    Equal,
    Ellipsis,
    If,
    Else,
    Switch,
    Case,
    Default,
    While,
    Do,
    For,
    Goto,
    Continue,
    Break,
    Return,
    Enum,
    Asm,
    Alignas,
    BitInt,
    Generic,
    StaticAssert,
    Attribute,
    Extension,
    Label,
    Offsetof,
}

impl Terminal {
    /// The terminal for a punctuator, where that does not depend on context.
    #[inline]
    pub fn of_punctuator(kind: TokenKind) -> Option<Terminal> {
        use BinaryOp::*;
        use TokenKind as Kind;
        Some(match kind {
            Kind::LeftBracket => Terminal::LeftBracket,
            Kind::RightBracket => Terminal::RightBracket,
            Kind::LeftParen => Terminal::LeftParen,
            Kind::RightParen => Terminal::RightParen,
            Kind::RightBrace => Terminal::RightBrace,
            Kind::Dot => Terminal::Dot,
            Kind::Arrow => Terminal::Arrow,
            Kind::PlusPlus => Terminal::Step(Step::Increment),
            Kind::MinusMinus => Terminal::Step(Step::Decrement),
            Kind::Amp => Terminal::Amp,
            Kind::Star => Terminal::Star,
            Kind::Plus => Terminal::Sign(Add),
            Kind::Minus => Terminal::Sign(Subtract),
            Kind::Tilde => Terminal::Prefix(UnaryOp::Complement),
            Kind::Bang => Terminal::Prefix(UnaryOp::Not),
            Kind::Slash => Terminal::Divide(Divide),
            Kind::Percent => Terminal::Divide(Remainder),
            Kind::ShiftLeft => Terminal::Shift(ShiftLeft),
            Kind::ShiftRight => Terminal::Shift(ShiftRight),
            Kind::Less => Terminal::Relational(Less),
            Kind::Greater => Terminal::Relational(Greater),
            Kind::LessEqual => Terminal::Relational(LessEqual),
            Kind::GreaterEqual => Terminal::Relational(GreaterEqual),
            Kind::EqualEqual => Terminal::Equality(Equal),
            Kind::BangEqual => Terminal::Equality(NotEqual),
            Kind::Caret => Terminal::Caret,
            Kind::Pipe => Terminal::Pipe,
            Kind::AmpAmp => Terminal::AmpAmp,
            Kind::PipePipe => Terminal::PipePipe,
            Kind::Question => Terminal::Question,
            Kind::Colon | Kind::ColonColon => Terminal::Colon,
            Kind::Semicolon => Terminal::Semicolon,
            Kind::Ellipsis => Terminal::Ellipsis,
            Kind::Equal => Terminal::Equal,
            Kind::StarEqual => Terminal::CompoundAssignment(Multiply),
            Kind::SlashEqual => Terminal::CompoundAssignment(Divide),
            Kind::PercentEqual => Terminal::CompoundAssignment(Remainder),
            Kind::PlusEqual => Terminal::CompoundAssignment(Add),
            Kind::MinusEqual => Terminal::CompoundAssignment(Subtract),
            Kind::ShiftLeftEqual => Terminal::CompoundAssignment(ShiftLeft),
            Kind::ShiftRightEqual => Terminal::CompoundAssignment(ShiftRight),
            Kind::AmpEqual => Terminal::CompoundAssignment(BitAnd),
            Kind::CaretEqual => Terminal::CompoundAssignment(BitXor),
            Kind::PipeEqual => Terminal::CompoundAssignment(BitOr),
            Kind::Comma => Terminal::Comma,
            _ => return None,
        })
    }

    /// Whether this keyword can start the specifiers of a declaration.
    pub fn starts_specifiers(self) -> bool {
        use Terminal::*;
        matches!(
            self,
            Storage(_)
                | Qualifier(_)
                | FunctionSpecifier(_)
                | Basic(_)
                | Record(_)
                | Typeof(_)
                | Enum
                | Alignas
                | BitInt
        )
    }
}
