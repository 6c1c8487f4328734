//! The pragmas that give the declarations after them an attribute, a section or options of their own.

use crate::diagnostics::{Message, messages as msg};
use crate::lex::{Token, TokenKind, quoted};
use crate::source::{Loc, Names};

bitflags::bitflags! {
    /// The declarations that a pragma applies to.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Subjects: u8 {
        const PROTOTYPES = 1;
        const FUNCTION_BODIES = 1 << 1;
        const STATIC_VARIABLES = 1 << 2;
        const AUTOMATIC_VARIABLES = 1 << 3;
        const MEMBERS = 1 << 4;

        const FUNCTIONS = Self::PROTOTYPES.bits() | Self::FUNCTION_BODIES.bits();
        const VARIABLES = Self::STATIC_VARIABLES.bits() | Self::AUTOMATIC_VARIABLES.bits();
    }
}

/// What `#pragma clang section` names a section for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionKind {
    Text,
    Data,
    Zeros,
    Constants,
    /// Constants that hold addresses.
    Relocated,
}

const SECTION_KINDS: [(&str, SectionKind); 5] = [
    ("text", SectionKind::Text),
    ("data", SectionKind::Data),
    ("bss", SectionKind::Zeros),
    ("rodata", SectionKind::Constants),
    ("relro", SectionKind::Relocated),
];

/// The pragma that implies an attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// `clang attribute`
    Attribute,
    /// `GCC target` or `GCC optimize`
    Options,
    /// `clang optimize off`
    NoOptimization,
    /// `ms_struct on`
    MicrosoftLayout,
    /// `scalar_storage_order`
    ByteOrder,
    /// `clang section`
    Section(SectionKind),
}

/// An attribute that a pragma gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Implied {
    pub origin: Origin,
    pub loc: Loc,
    pub subjects: Subjects,
    pub name: String,
    /// Strings and numbers.
    pub arguments: Vec<String>,
}

impl Implied {
    /// The words of the pragmas that start and end its effect.
    pub fn pragmas(&self) -> [String; 2] {
        let quoted = |text: &String| String::from_utf8_lossy(&quoted::quote(text.as_bytes())).into_owned();
        let spelled = |text: &String| if text.parse::<u32>().is_ok() { text.clone() } else { quoted(text) };
        let arguments = self.arguments.iter().map(spelled).collect::<Vec<_>>().join(", ");
        let name = &self.name;
        match self.origin {
            Origin::Attribute => {
                let attribute = if arguments.is_empty() { name.clone() } else { format!("{name}({arguments})") };
                let variables = if self.subjects.contains(Subjects::VARIABLES) { "" } else { "(is_global)" };
                let subjects = match self.subjects {
                    Subjects::FUNCTIONS => "function".into(),
                    both if both.contains(Subjects::FUNCTIONS) => format!("any(function, variable{variables})"),
                    _ => format!("variable{variables}"),
                };
                let push = format!("clang attribute push(__attribute__(({attribute})), apply_to = {subjects})");
                [push, "clang attribute pop".into()]
            }
            Origin::Options => [format!("GCC {name}({arguments})"), "GCC reset_options".into()],
            Origin::NoOptimization => ["clang optimize off".into(), "clang optimize on".into()],
            Origin::MicrosoftLayout => ["ms_struct on".into(), "ms_struct off".into()],
            Origin::ByteOrder => [format!("{name} {}", self.arguments[0]), format!("{name} default")],
            Origin::Section(_) => {
                [format!("clang section {name}={}", quoted(&self.arguments[0])), format!("clang section {name}=\"\"")]
            }
        }
    }
}

/// Stands for all that pragmas imply at some point. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ImpliedId(u32);

/// Everything that has been in force together.
#[derive(Default)]
pub struct ImpliedSets(Vec<Vec<Implied>>);

impl std::ops::Index<ImpliedId> for ImpliedSets {
    type Output = [Implied];

    fn index(&self, id: ImpliedId) -> &[Implied] {
        id.0.checked_sub(1).map_or(&[], |index| &self.0[index as usize])
    }
}

/// A word of a pragma. Strings that touch are one.
#[derive(Clone, PartialEq, Eq)]
enum Word {
    Name(String),
    Literal(String),
}

#[derive(Default)]
pub struct Implications {
    pub sets: ImpliedSets,
    pub current: ImpliedId,
    /// Each `clang attribute push`, with its namespace.
    regions: Vec<(Option<String>, Vec<Implied>)>,
    options: Vec<Implied>,
    pushed_options: Vec<Vec<Implied>>,
    /// The pragmas that have no stack.
    switches: Vec<Implied>,
}

impl Implications {
    /// Gives `None` for a pragma of another kind.
    pub fn apply(&mut self, tokens: &[Token], names: &Names) -> Option<Result<(), Message>> {
        let spelling = |index: usize| tokens.get(index).map_or(&b""[..], |token| token.spelling(names));
        let operands = |count: usize| words(tokens.get(count..).unwrap_or_default(), names);
        let loc = tokens.first()?.loc;
        let switch =
            |origin, subjects, name: &str| Implied { origin, loc, subjects, name: name.into(), arguments: vec![] };
        let outcome = match (spelling(0), spelling(1)) {
            (b"GCC", b"target") => self.add_options("target", loc, &operands(2)),
            (b"GCC", b"optimize") => self.add_options("optimize", loc, &operands(2)),
            (b"GCC", b"push_options") => {
                self.pushed_options.push(self.options.clone());
                Ok(())
            }
            (b"GCC", b"pop_options") => {
                let popped = self.pushed_options.pop().ok_or_else(|| msg::malformed_pragma("GCC pop_options"));
                popped.map(|options| self.options = options)
            }
            (b"GCC", b"reset_options") => {
                self.options.clear();
                Ok(())
            }
            (b"clang", b"attribute") => self.attribute_region(loc, &operands(2)),
            (b"clang", b"section") => self.name_sections(loc, &operands(2)),
            (b"clang", b"optimize") if matches!(spelling(2), b"on" | b"off") => {
                self.set(switch(Origin::NoOptimization, Subjects::FUNCTION_BODIES, "optnone"), spelling(2) == b"off");
                Ok(())
            }
            (b"clang", b"optimize") => Err(msg::malformed_pragma("clang optimize")),
            (b"ms_struct", setting @ (b"on" | b"off" | b"reset")) => {
                self.set(switch(Origin::MicrosoftLayout, Subjects::MEMBERS, "ms_struct"), setting == b"on");
                Ok(())
            }
            (b"ms_struct", _) => Err(msg::malformed_pragma("ms_struct")),
            (b"scalar_storage_order", order @ (b"big" | b"little" | b"default")) => {
                let arguments = vec![format!("{}-endian", order.escape_ascii())];
                let implied = switch(Origin::ByteOrder, Subjects::MEMBERS, "scalar_storage_order");
                self.set(Implied { arguments, ..implied }, order != b"default");
                Ok(())
            }
            (b"scalar_storage_order", _) => Err(msg::malformed_pragma("scalar_storage_order")),
            _ => return None,
        };
        // What comes first gives way to what comes later.
        let in_regions = self.regions.iter().flat_map(|(_, implied)| implied);
        let set: Vec<_> = self.options.iter().chain(&self.switches).chain(in_regions).cloned().collect();
        self.current = ImpliedId::default();
        if !set.is_empty() {
            self.sets.0.push(set);
            self.current = ImpliedId(self.sets.0.len() as u32);
        }
        Some(outcome)
    }

    fn set(&mut self, implied: Implied, is_on: bool) {
        self.switches.retain(|other| other.origin != implied.origin);
        self.switches.extend(is_on.then_some(implied));
    }

    /// Each such pragma adds to the ones before it.
    fn add_options(&mut self, name: &str, loc: Loc, words: &[Word]) -> Result<(), Message> {
        let arguments: Vec<_> = words.iter().map_while(Word::literal).collect();
        if arguments.is_empty() || arguments.len() < words.len() {
            return Err(msg::malformed_pragma(format_args!("GCC {name}")));
        }
        match self.options.iter_mut().find(|implied| implied.name == name) {
            Some(implied) => {
                implied.arguments.retain(|earlier| !arguments.contains(earlier));
                implied.arguments.extend(arguments);
            }
            None => {
                let subjects = Subjects::FUNCTION_BODIES;
                self.options.push(Implied { origin: Origin::Options, loc, subjects, name: name.into(), arguments });
            }
        }
        Ok(())
    }

    fn name_sections(&mut self, loc: Loc, words: &[Word]) -> Result<(), Message> {
        let malformed = || msg::malformed_pragma("clang section");
        for pair in words.chunks(2) {
            let [Word::Name(name), Word::Literal(section)] = pair else { return Err(malformed()) };
            let (_, kind) = SECTION_KINDS.into_iter().find(|(known, _)| known == name).ok_or_else(malformed)?;
            let subjects =
                if kind == SectionKind::Text { Subjects::FUNCTION_BODIES } else { Subjects::STATIC_VARIABLES };
            let arguments = vec![section.clone()];
            let implied = Implied { origin: Origin::Section(kind), loc, subjects, name: name.clone(), arguments };
            self.set(implied, !section.is_empty());
        }
        Ok(())
    }

    fn attribute_region(&mut self, loc: Loc, words: &[Word]) -> Result<(), Message> {
        let malformed = || msg::malformed_pragma("clang attribute");
        let (namespace, words) = match words {
            [Word::Name(namespace), dot, rest @ ..] if dot.is(".") => (Some(namespace.clone()), rest),
            _ => (None, words),
        };
        let words = match words {
            [verb] if verb.is("pop") => {
                let region = self.regions.iter().rposition(|(other, _)| *other == namespace).ok_or_else(malformed)?;
                self.regions.remove(region);
                return Ok(());
            }
            [verb, rest @ ..] if verb.is("push") => {
                self.regions.push((namespace, Vec::new()));
                rest
            }
            _ => words,
        };
        let (_, region) = self.regions.last_mut().ok_or_else(malformed)?;
        if !words.is_empty() {
            let unsupported = || msg::unsupported("this form of '#pragma clang attribute'");
            region.extend(attributes(loc, words).ok_or_else(unsupported)?);
        }
        Ok(())
    }
}

/// Reads `__attribute__ name "argument" … apply_to subject …`.
fn attributes(loc: Loc, words: &[Word]) -> Option<Vec<Implied>> {
    let (written, rules) = words.split_at(words.iter().position(|word| word.is("apply_to"))?);
    let mut subjects = Subjects::empty();
    for rule in &rules[1..] {
        match rule {
            _ if rule.is("any") => {}
            _ if rule.is("function") => subjects |= Subjects::FUNCTIONS,
            _ if rule.is("variable") => subjects |= Subjects::VARIABLES,
            _ if rule.is("is_global") => subjects -= Subjects::AUTOMATIC_VARIABLES,
            _ => return None,
        }
    }
    let mut implied: Vec<Implied> = Vec::new();
    for word in written {
        match word {
            _ if ["__attribute__", "gnu", "clang"].iter().any(|syntax| word.is(syntax)) => {}
            Word::Name(name) => {
                let name = name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name).into();
                implied.push(Implied { origin: Origin::Attribute, loc, subjects, name, arguments: Vec::new() });
            }
            Word::Literal(argument) => implied.last_mut()?.arguments.push(argument.clone()),
        }
    }
    (!subjects.is_empty()).then_some(implied)
}

impl Word {
    fn is(&self, wanted: &str) -> bool {
        matches!(self, Word::Name(name) if name == wanted)
    }

    fn literal(&self) -> Option<String> {
        if let Word::Literal(text) = self { Some(text.clone()) } else { None }
    }
}

/// The words among the tokens, without the punctuation that groups and parts them.
fn words(tokens: &[Token], names: &Names) -> Vec<Word> {
    let mut words = Vec::new();
    for run in tokens.chunk_by(|one, next| one.kind == TokenKind::String && next.kind == TokenKind::String) {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        match run[0].kind {
            TokenKind::String => {
                let bytes: Vec<_> = run.iter().flat_map(|part| quoted::narrow_bytes(part.spelling(names))).collect();
                words.push(Word::Literal(text(&bytes)));
            }
            TokenKind::Number => words.push(Word::Literal(text(run[0].spelling(names)))),
            TokenKind::Identifier | TokenKind::Dot => words.push(Word::Name(text(run[0].spelling(names)))),
            _ => {}
        }
    }
    words
}
