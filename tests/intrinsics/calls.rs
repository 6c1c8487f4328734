//! Writes calls to every function and function-like macro of the installed intrinsic headers.
//!
//! The calls are guesses, in the words of `inputs.h`. It is for clang to say which of them are valid.

use crate::support::random::Random;

/// Parts of the names whose results are unspecified, or that act on the processor's state.
const EXCLUDED: &str = "undefined castps128_ castpd128_ castsi128_si 512_castps256 512_castpd256 512_castsi256 eflags \
    rdpmc rdtsc wbinvd monitor mwait fxsave fxrstor xsave xgetbv xsetbv xrstor __bsf __bsr bit_scan _mm_malloc \
    _mm_free extract_si64 extracti_si64 insert_si64 inserti_si64";

pub struct Intrinsic {
    pub name: String,
    /// The type and the name of each. A macro's parameter has the type that it is cast to, if it is cast.
    parameters: Vec<(String, String)>,
    is_macro: bool,
    is_void: bool,
}

fn is_word(symbol: char) -> bool {
    symbol.is_ascii_alphanumeric() || symbol == '_'
}

/// `"int *p"` gives `("int *", "p")`.
fn split_name(declaration: &str) -> (String, String) {
    let declaration = declaration.trim();
    let ty = declaration.trim_end_matches(is_word);
    (ty.trim().into(), declaration[ty.len()..].into())
}

fn is_tested(intrinsic: &Intrinsic) -> bool {
    !EXCLUDED.split(' ').any(|part| intrinsic.name.contains(part))
}

/// The functions that preprocessed headers define.
pub fn functions(headers: &str) -> Vec<Intrinsic> {
    let read = |definition: &str| {
        let (head, parameters) = definition.split_once('{')?.0.trim_end().strip_suffix(')')?.rsplit_once('(')?;
        let (result, name) = split_name(head);
        let parameters = parameters.split(',').map(split_name).filter(|(ty, _)| !ty.is_empty()).collect();
        let is_void = result.split_whitespace().any(|word| word == "void") && !result.contains('*');
        Some(Intrinsic { name, parameters, is_macro: false, is_void })
    };
    headers.split("static __inline").skip(1).filter_map(read).filter(is_tested).collect()
}

/// A line `"name" name(a, b)` for each macro in the headers' `#define` lines, for the preprocessor to expand.
pub fn macro_uses(headers: &str) -> String {
    let heads = headers.lines().filter_map(|line| line.strip_prefix("#define ")?.split(' ').next());
    let heads = heads.filter(|head| head.ends_with(')') && matches!(head.as_bytes(), [b'_', b'a'..=b'z', ..]));
    heads.map(|head| format!("@ \"{head}\" {head}\n")).collect()
}

/// The macros, from the expansion of `macro_uses`.
pub fn macros(expanded: &str) -> Vec<Intrinsic> {
    let read = |line: &str| {
        let (head, body) = line.strip_prefix("@ \"")?.split_once(")\"")?;
        let (name, parameters) = head.split_once('(')?;
        let parameters = parameters.split_terminator(',').map(|name| (cast_of(name, body), name.into())).collect();
        let is_void = ["scatter", "store", "prefetch", "stream"].iter().any(|part| name.contains(part));
        Some(Intrinsic { name: name.into(), parameters, is_macro: true, is_void })
    };
    expanded.lines().filter_map(read).filter(is_tested).collect()
}

/// The type in the cast that is nearest before the first use of `parameter`.
fn cast_of(parameter: &str, body: &str) -> String {
    let is_alone = |at: usize| !body[..at].ends_with(is_word) && !body[at + parameter.len()..].starts_with(is_word);
    let cast = body
        .match_indices(parameter)
        .filter(|&(at, _)| is_alone(at))
        .find_map(|(at, _)| Some(body[..at].trim_end_matches(['(', ' ']).strip_suffix(')')?.rsplit_once('(')?.1));
    cast.unwrap_or_default().into()
}

impl Intrinsic {
    /// Statements that call it. A macro gets several, with ever smaller immediates.
    pub fn guesses(&self, random: &mut Random) -> Vec<String> {
        let bounds: &[usize] = if self.is_macro { &[256, 256, 32, 32, 16, 8, 8, 4, 4, 2, 2, 2] } else { &[0] };
        let mut guesses = Vec::new();
        for (attempt, &bound) in bounds.iter().enumerate() {
            let arguments: Vec<_> = (0..self.parameters.len())
                .map(|at| self.input(at).unwrap_or_else(|| self.immediate(at, attempt, bound, random).to_string()))
                .collect();
            let call = format!("{}({})", self.name, arguments.join(", "));
            let guess = if self.is_void { format!("{call};") } else { format!("KEEP({call});") };
            if !guesses.contains(&guess) {
                guesses.push(guess);
            }
        }
        guesses
    }

    /// An argument that is read at run time, unless the parameter may be an immediate.
    fn input(&self, at: usize) -> Option<String> {
        let (ty, parameter) = &self.parameters[at];
        let is_indexed = self.name.contains("gather") || self.name.contains("scatter");
        let is_vector = (ty.contains("__m") && !ty.contains("__mmask")) || ty.contains("__v");
        let pool = if ty.contains('*') || (at == 0 && self.is_macro && self.name.contains("load")) {
            return Some("(void *)(memory + sizeof memory / 2)".into());
        } else if is_indexed && matches!(parameter.as_str(), "i" | "index") {
            if self.name.contains("_i32") { "indices32" } else { "indices64" }
        } else if ty.contains("double") || (is_vector && (ty.ends_with('d') || ty.ends_with("df"))) {
            "doubles"
        } else if ty.contains("float") || ty.ends_with("sf") || matches!(ty.as_str(), "__m128" | "__m256" | "__m512") {
            "floats"
        } else if is_vector || ty.contains("__mmask") || !self.is_macro {
            "integers"
        } else {
            return None;
        };
        Some(format!("INPUT({ty}, {pool}, {at})"))
    }

    fn immediate(&self, at: usize, attempt: usize, bound: usize, random: &mut Random) -> usize {
        match self.parameters[at].1.as_str() {
            "R" if attempt.is_multiple_of(2) => 9 + random.below(3),
            "R" => random.pick(&[4, 8]),
            "s" | "scale" => 1 << random.below(4),
            _ => random.below(bound),
        }
    }
}
