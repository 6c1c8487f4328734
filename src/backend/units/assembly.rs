//! Whether a module's `asm` keeps to itself, so that it means the same in any unit and depends on no file.
//!
//! The text is split into tokens as an assembler would, with no regard to comments or to any one target. Whatever might
//! be a directive with a lasting effect, the definition of a symbol or the name of a `static` counts against it.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use crate::ir::{Function, Global, Module, Op};

/// The directives that only put bytes where they stand.
const LOCAL_DIRECTIVES: [&str; 20] = [
    ".align", ".balign", ".p2align", ".byte", ".2byte", ".4byte", ".8byte", ".short", ".hword", ".word", ".int",
    ".long", ".quad", ".inst", ".inst.n", ".inst.w", ".insn", ".nops", ".rept", ".endr",
];
/// What `%=` becomes. It makes a name that no other `asm` in the unit has.
const UNIQUE_NUMBER: &[u8] = b"${:uid}";

pub fn is_self_contained(module: &Module) -> bool {
    let statics = LazyCell::new(|| {
        let locals = module.globals.values().filter(|global| global.is_local() && global.is_defined());
        locals.map(|global| global.name.as_bytes()).collect::<FxHashSet<_>>()
    });
    let mut verdicts = rustc_hash::FxHashMap::<&[u8], bool>::default();
    let bodies = module.globals.values().filter_map(Global::body).filter(|body| body.summary().has_assembly);
    let mut insts = bodies.flat_map(Function::all_insts);
    module.assembly.is_empty()
        && insts.all(|inst| match &inst.op {
            Op::Assembly(it) => {
                *verdicts.entry(&it.template).or_insert_with(|| keeps_to_itself(&it.template, &statics))
            }
            _ => true,
        })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'t> {
    /// A name, a number, a directive or a mnemonic.
    Word(&'t [u8]),
    /// Where an operand or a unique number is put in. It may join the words beside it.
    Operand(&'t [u8]),
    Blank,
    Mark(u8),
}

/// The template is in LLVM's spelling: `$$` is a dollar sign, `${…}` an operand, and `$(`, `$|`, `$)` choose dialects.
fn tokens(mut text: &[u8]) -> Vec<Token<'_>> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte) || !byte.is_ascii();
    let mut tokens = Vec::new();
    while let [first, rest @ ..] = text {
        let (token, length) = match (first, rest) {
            (b'$', [b'{', ..]) => {
                let length = memchr::memchr(b'}', text).map_or(text.len(), |end| end + 1);
                (Token::Operand(&text[..length]), length)
            }
            (b'$', [b'$', ..]) => (Token::Mark(b'$'), 2),
            (b'$', [_, ..]) => (Token::Blank, 2),
            (b' ' | b'\t', _) => (Token::Blank, 1),
            _ if is_in_word(first) => {
                let length = text.iter().take_while(|byte| is_in_word(byte)).count();
                (Token::Word(&text[..length]), length)
            }
            _ => (Token::Mark(*first), 1),
        };
        tokens.push(token);
        text = &text[length..];
    }
    tokens
}

fn keeps_to_itself(template: &[u8], statics: &FxHashSet<&[u8]>) -> bool {
    let tokens = tokens(template);
    let count = |directive: &[u8]| {
        tokens.iter().filter(|token| matches!(token, Token::Word(word) if word.eq_ignore_ascii_case(directive))).count()
    };
    let is_harmless = |(index, token): (usize, &Token)| {
        let (before, after) = (&tokens[..index], &tokens[index + 1..]);
        match *token {
            Token::Word(word) => {
                !lasts(word, before, after) && !defines(word, before, after) && !names(word, before, after, statics)
            }
            // A quoted name can be any symbol's, and `=` gives a symbol a value.
            Token::Mark(mark) => !b"\"=".contains(&mark),
            Token::Operand(_) | Token::Blank => true,
        }
    };
    tokens.iter().enumerate().all(is_harmless) && count(b".rept") == count(b".endr") && finds_its_labels(&tokens)
}

/// Whether a word may be a directive with a lasting effect, or a temporary label that other code could have.
fn lasts(word: &[u8], before: &[Token], after: &[Token]) -> bool {
    let is_local_directive = LOCAL_DIRECTIVES.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
    let describes_frame = word.starts_with(b".cfi_") && word != b".cfi_sections";
    // As the shape in `%0.4s` is.
    let is_suffix = matches!(before.last(), Some(Token::Operand(_)));
    let is_harmless = word == b"." || is_local_directive || describes_frame || is_suffix || is_own_label(word, after);
    word.starts_with(b".") && !is_harmless
}

/// A temporary label with `%=` in it is this statement's alone, and stays out of the object.
fn is_own_label(word: &[u8], after: &[Token]) -> bool {
    word.starts_with(b".L") && after.first() == Some(&Token::Operand(UNIQUE_NUMBER))
}

/// Whether a word may be a label other than a numbered one.
fn defines(word: &[u8], before: &[Token], after: &[Token]) -> bool {
    let next = after.iter().find(|token| !matches!(token, Token::Blank | Token::Operand(_) | Token::Mark(b'$')));
    let is_register = before.last() == Some(&Token::Mark(b'%'));
    // As `lo12` is in `add x0, x0, :lo12:name`.
    let is_modifier = matches!(before, [.., Token::Mark(b',' | b'#') | Token::Blank, Token::Mark(b':')])
        && before
            .iter()
            .rev()
            .skip(1)
            .find(|token| **token != Token::Blank)
            .is_some_and(|it| matches!(it, Token::Mark(_)));
    next == Some(&Token::Mark(b':')) && !is_number(word) && !is_register && !is_modifier && !is_own_label(word, after)
}

/// Whether a word may name a `static`, by itself or joined to what stands beside it.
fn names(word: &[u8], before: &[Token], after: &[Token], statics: &FxHashSet<&[u8]>) -> bool {
    let joins = |token: Option<&Token>| matches!(token, Some(Token::Operand(_) | Token::Mark(b'$')));
    match (joins(before.last()), joins(after.first())) {
        _ if before.last() == Some(&Token::Mark(b'%')) => false,
        (false, false) => statics.contains(word),
        // Such as `$1`, the usual immediate.
        (true, false) if word[0].is_ascii_digit() && !matches!(before, [.., Token::Word(_), _]) => false,
        (true, false) => statics.iter().any(|name| name.ends_with(word)),
        (false, true) => statics.iter().any(|name| name.starts_with(word)),
        (true, true) => statics.iter().any(|name| memchr::memmem::find(name, word).is_some()),
    }
}

fn is_number(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

/// Whether each `1b` and `1f` has its `1:` in the same statement.
fn finds_its_labels(tokens: &[Token]) -> bool {
    let has_label = |tokens: &[Token], number: &[u8]| {
        let mut marks = tokens.iter().filter(|token| **token != Token::Blank).peekable();
        std::iter::from_fn(|| Some((*marks.next()?, **marks.peek()?)))
            .any(|pair| pair == (Token::Word(number), Token::Mark(b':')))
    };
    tokens.iter().enumerate().all(|(index, token)| match *token {
        Token::Word([number @ .., b'b']) if is_number(number) => has_label(&tokens[..index], number),
        Token::Word([number @ .., b'f']) if is_number(number) => has_label(&tokens[index..], number),
        _ => true,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_alone(template: &str) -> bool {
        keeps_to_itself(template.as_bytes(), &[&b"counter"[..], b"table3", b"odd$name"].into_iter().collect())
    }

    #[test]
    fn ordinary_instructions_keep_to_themselves() {
        for template in [
            "movq %fs:0, ${0}; addl $$1, ${1:k}",
            "1: dec ${0}\n jnz 1b\n jmp 2f\n2 : .BYTE 0x0f, 0x31",
            "add ${0}.4s, v1.4s, v2.4s; b.ne . + 8",
            "adrp x0, other; add x0, x0, :lo12:other",
            ".Lagain${:uid}: jmp .Lagain${:uid}",
            "$(movl $$1, ${0}$|mov ${0}, 1$)",
            ".rept 3; nop; .endr",
        ] {
            assert!(is_alone(template), "{template}");
        }
    }

    #[test]
    fn a_static_is_found_however_it_is_written() {
        for template in [
            "movl %fs:counter@tpoff, ${0}",
            "movl $$counter, ${0}",
            "add x0, x0, :lo12:counter",
            "call \"counter\"",
            "lea table${1:c}(%rip), ${0}",
            "call odd$$name",
        ] {
            assert!(!is_alone(template), "{template}");
        }
    }

    #[test]
    fn what_reaches_past_the_statement_is_found() {
        for template in [
            "1:.incbin \"blob\"",
            "/**/.INCLUDE x",
            ".pushsection a; .popsection",
            "here: nop",
            "1:here : nop",
            "here${:uid}: nop",
            "value = 3",
            "jmp 1b",
            "jmp .Lelsewhere",
            ".rept 3",
        ] {
            assert!(!is_alone(template), "{template}");
        }
    }
}
