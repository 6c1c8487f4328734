//! Changes whole tokens. Changing bytes mostly gives syntax errors, which keep an input from the later rules.

use std::hash::{DefaultHasher, Hash, Hasher};

use kilncc::lex::{Syntax, TokenKind, scan};

/// Phrases that can take each other's place, set off by `;;`.
const TYPES: &str = "void;;char;;_Bool;;unsigned;;long;;__int128;;float;;_Float16;;long double;;_Complex float;;\
    _Complex int;;_BitInt(3);;unsigned _BitInt(200);;_Atomic(int);;void *;;struct incomplete;;enum later;;struct {};;\
    union { int a; float b; };;struct { int a : 3, b[]; };;typeof(int[2]);;typeof(int[]);;typeof(int (void));;\
    typeof(int[*(int *)8]);;typeof(nullptr);;__builtin_va_list;;__auto_type;;const int;;volatile char;;\
    typeof(float __attribute__((vector_size(16))));;typeof(char __attribute__((vector_size(4))));;int";
const VALUES: &str = "0;;1;;-1;;64;;255;;2147483647;;4294967296;;0x7fffffffffffffff;;-1ull;;1.5;;1e999;;2.0i;;3wb;;\
    ((__int128)1 << 127);;\"\";;L\"ab\";;'a';;nullptr;;(void)0;;(void *)0;;(1 / 0);;({});;({ 1; });;(int[]){1, 2};;\
    (struct { int a; }){0};;{};;{0};;{[9] = 1};;&&label;;__func__;;main;;undeclared";
const OPERATORS: &str = "+;;-;;*;;/;;%;;<<;;>>;;&;;|;;^;;&&;;||;;==;;<;;=;;+=;;/=;;<<=;;,;;?:";
const PREFIXES: &str = "static;;extern;;typedef;;register;;constexpr;;_Thread_local;;inline;;const;;_Atomic;;\
    _Alignas(64);;__attribute__((packed));;__attribute__((aligned));;sizeof;;_Alignof;;__real__;;__imag__;;*;;&;;!;;++";

/// A libFuzzer mutator. Every third change is left to libFuzzer's own.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut state = DefaultHasher::new();
    let mut below = |bound: usize| {
        seed.hash(&mut state);
        state.finish() as usize % bound
    };
    let text = [&data[..size], b"\n"].concat();
    let tokens = tokens_of(&text);
    if tokens.is_empty() || below(3) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, size, most);
    }
    let ((kind, target), other) = (tokens[below(tokens.len())].clone(), below(tokens.len()));
    let run = tokens[other].1.start..tokens[(other + below(8)).min(tokens.len() - 1)].1.end;
    let is_type = TYPES.split(";;").any(|name| name.as_bytes() == &text[target.clone()]);
    let is_operator = OPERATORS.split(";;").any(|name| name.as_bytes() == &text[target.clone()]);
    let (choice, number) = (below(8), below(usize::MAX));
    let phrase = |list: &'static str| list.split(";;").nth(number % list.split(";;").count()).unwrap_or("").as_bytes();
    let alike = || tokens[other..].iter().find(|(its, _)| *its == kind).map_or(&b""[..], |(_, at)| &text[at.clone()]);
    let (place, new) = match choice {
        0 => (run, &b""[..]),
        1 => (target.start..target.start, &text[run]),
        2 => (target.start..target.start, phrase(PREFIXES)),
        _ if is_type => (target, phrase(TYPES)),
        _ if is_operator => (target, phrase(OPERATORS)),
        3 | 4 => (target, alike()),
        _ => (target, phrase(VALUES)),
    };
    let changed = [&text[..place.start], b" ", new, b" ", &text[place.end.min(size)..size]].concat();
    let size = changed.len().min(most);
    data[..size].copy_from_slice(&changed[..size]);
    size
}

fn tokens_of(text: &[u8]) -> Vec<(TokenKind, std::ops::Range<usize>)> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text.get(start) {
        if first.is_ascii_whitespace() {
            start += 1;
        } else if text[start..].starts_with(b"//") {
            start += text[start..].iter().take_while(|&&byte| byte != b'\n').count();
        } else {
            let token = scan(&text[start..], Syntax::WIDEST);
            tokens.push((token.kind, start..start + token.len));
            start += token.len;
        }
    }
    tokens
}
