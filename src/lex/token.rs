//! Preprocessing tokens (C23 6.4).

use crate::source::{Loc, Names, Symbol};

macro_rules! token_kinds {
    (named { $($(#[$doc:meta])* $named:ident,)* } punctuators { $($punctuator:ident $text:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TokenKind {
            $($(#[$doc])* $named,)*
            $($punctuator,)*
        }

        impl TokenKind {
            /// The usual spelling of a punctuator.
            pub fn punctuator(self) -> Option<&'static str> {
                match self {
                    $(TokenKind::$punctuator => Some($text),)*
                    _ => None,
                }
            }
        }
    };
}

token_kinds! {
    named {
        Identifier,
        Number,
        Character,
        String,
        /// A character that starts no token, or a literal that its line does not close.
        Stray,
        /// The inner bytes of a large `#embed`, standing for their comma-separated values.
        Embed,
        /// The end of a directive's line, or of a macro argument.
        EndOfLine,
        EndOfFile,
        /// In a macro's body: the parameter whose index is in `text`.
        Parameter,
        /// In a macro's body: `__VA_OPT__`, with the distance to its closing parenthesis in `text`.
        VaOpt,
        /// The empty operand of `##`.
        Placemarker,
        /// Closes an expansion: the macro named by `text` may expand again.
        EndOfMacro,
    }
    punctuators {
        LeftBracket "[", RightBracket "]", LeftParen "(", RightParen ")", LeftBrace "{", RightBrace "}",
        Dot ".", Arrow "->", PlusPlus "++", MinusMinus "--", Amp "&", Star "*", Plus "+", Minus "-", Tilde "~",
        Bang "!", Slash "/", Percent "%", ShiftLeft "<<", ShiftRight ">>", Less "<", Greater ">", LessEqual "<=",
        GreaterEqual ">=", EqualEqual "==", BangEqual "!=", Caret "^", Pipe "|", AmpAmp "&&", PipePipe "||",
        Question "?", Colon ":", ColonColon "::", Semicolon ";", Ellipsis "...", Equal "=", StarEqual "*=",
        SlashEqual "/=", PercentEqual "%=", PlusEqual "+=", MinusEqual "-=", ShiftLeftEqual "<<=",
        ShiftRightEqual ">>=", AmpEqual "&=", CaretEqual "^=", PipeEqual "|=", Comma ",", Hash "#", HashHash "##",
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct TokenFlags: u8 {
        const LINE_START = 1;
        const SPACE_BEFORE = 2;
        /// Met while its own macro was being expanded, so it never expands (C23 6.10.5.4).
        const PAINTED = 4;
        const DIGRAPH = 8;
        const SPACING = Self::LINE_START.bits() | Self::SPACE_BEFORE.bits();
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub flags: TokenFlags,
    /// The spelling. Punctuators leave it empty.
    pub text: Symbol,
    pub loc: Loc,
}

impl Token {
    pub fn new(kind: TokenKind, text: Symbol, loc: Loc) -> Token {
        Token { kind, flags: TokenFlags::empty(), text, loc }
    }

    pub fn has_space_before(self) -> bool {
        self.flags.intersects(TokenFlags::SPACING)
    }

    /// This token, standing where `other` stood on its line.
    pub fn spaced_like(mut self, other: Token) -> Token {
        self.flags = self.flags.difference(TokenFlags::SPACING) | (other.flags & TokenFlags::SPACING);
        self
    }

    pub fn spelling(self, names: &Names) -> &[u8] {
        if self.flags.contains(TokenFlags::DIGRAPH) {
            return match self.kind {
                TokenKind::LeftBracket => b"<:",
                TokenKind::RightBracket => b":>",
                TokenKind::LeftBrace => b"<%",
                TokenKind::RightBrace => b"%>",
                TokenKind::Hash => b"%:",
                _ => b"%:%:",
            };
        }
        self.kind.punctuator().map_or_else(|| names.bytes(self.text), str::as_bytes)
    }
}
