//! The tree, printed back as C that means the same. Printing the result again changes nothing.
//!
//! The tree keeps every pair of parentheses and braces that the parser saw, so the printer needs no precedences, and
//! an `else` cannot change its `if`. Literals keep their spelling.

mod declarations;
mod expressions;
mod pragmas;
mod statements;
mod writer;

use rustc_hash::FxHashMap;

use super::ast::{Ast, DeclarationId, DeclarationKind, ExprId, SpecifierKind};
use super::keywords::keywords;
use super::terminals::Terminal;
use crate::dialect::Dialect;
use crate::source::{Loc, Names, Symbol};
use writer::Writer;

/// A name that one external declaration may give and another may need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Ordinary(Symbol),
    Tag(Symbol),
}

/// The names in an external declaration. The lists err on the long side.
#[derive(Default)]
pub struct Vocabulary {
    /// What it declares at file scope.
    pub declared: Vec<Name>,
    /// The tags that it names outside a function's body without defining them. The first to do so declares the tag.
    pub introduced: Vec<Name>,
    pub mentioned: Vec<Name>,
    /// Every identifier, whatever it names.
    pub identifiers: Vec<Symbol>,
}

pub struct Printer<'a> {
    ast: &'a Ast,
    names: &'a Names,
    keywords: Keywords,
    /// The parser drops the arguments of an unknown attribute, so such an attribute is left out whole.
    knows_attribute: &'a dyn Fn(&str) -> bool,
    /// Text to print in place of an expression.
    pub replacements: FxHashMap<ExprId, Vec<u8>>,
    out: Writer,
    in_force: pragmas::InForce,
    /// The floating pragmas, by the token that follows them.
    float_pragmas: FxHashMap<Loc, Vec<&'a str>>,
    vocabulary: Vocabulary,
    in_function: bool,
}

impl<'a> Printer<'a> {
    pub fn new(ast: &'a Ast, names: &'a Names, dialect: &Dialect, knows_attribute: &'a dyn Fn(&str) -> bool) -> Self {
        let mut float_pragmas = FxHashMap::<_, Vec<_>>::default();
        for (next, text) in &ast.float_scopes.written {
            float_pragmas.entry(*next).or_default().push(text.as_str());
        }
        Printer {
            float_pragmas,
            ast,
            names,
            keywords: Keywords::of(dialect),
            knows_attribute,
            replacements: FxHashMap::default(),
            out: Writer::default(),
            in_force: pragmas::InForce::default(),
            vocabulary: Vocabulary::default(),
            in_function: false,
        }
    }

    pub fn vocabulary_of(&mut self, external: DeclarationId) -> Vocabulary {
        self.vocabulary = Vocabulary::default();
        self.declaration(external, declarations::Site::File);
        (self.out, self.in_force) = Default::default();
        std::mem::take(&mut self.vocabulary)
    }

    /// A translation unit with these of the external declarations.
    pub fn unit(mut self, externals: impl IntoIterator<Item = DeclarationId>) -> Vec<u8> {
        self.unit_pragmas();
        let mut follows_paragraph = true;
        let mut all = self.ast.externals.iter();
        for external in externals {
            // A pragma holds past a declaration that is left out.
            for &passed in all.by_ref() {
                self.float_pragmas_before(self.ast[passed].span.first);
                if passed == external {
                    break;
                }
            }
            let start = self.out.len();
            self.declaration(external, declarations::Site::File);
            self.out.end_line();
            let is_paragraph = self.out.lines_since(start) > 1;
            if start > 0 && (is_paragraph || follows_paragraph) {
                self.out.insert(start, b"\n");
            }
            follows_paragraph = is_paragraph;
        }
        self.close_pragmas();
        self.out.finish()
    }

    fn identifier(&mut self, name: Symbol) {
        self.vocabulary.identifiers.push(name);
        self.out.put(self.names.bytes(name));
    }

    fn mention(&mut self, name: Symbol) {
        self.vocabulary.mentioned.push(Name::Ordinary(name));
        self.identifier(name);
    }

    fn note_declared(&mut self, name: Name) {
        if !self.in_function {
            self.vocabulary.declared.push(name);
        }
    }

    /// Prints the items with commas between them, at which a long line may break.
    fn commas<T: Copy>(&mut self, items: &[T], mut print: impl FnMut(&mut Self, T)) {
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.comma();
            }
            print(self, item);
        }
    }

    fn comma(&mut self) {
        self.out.put(",");
        self.out.breakable_space(1);
    }

    fn enclosed(&mut self, open: &str, close: &str, print: impl FnOnce(&mut Self)) {
        self.out.put(open);
        print(self);
        self.out.put(close);
    }

    /// Braces around lines that are indented one level more.
    fn braced(&mut self, print: impl FnOnce(&mut Self)) {
        self.out.put("{");
        self.out.end_line();
        self.out.depth += 1;
        print(self);
        self.out.end_line();
        self.out.depth -= 1;
        self.out.put("}");
    }
}

/// The usual spelling of each keyword in one dialect.
pub struct Keywords(Vec<(&'static str, Terminal)>);

impl Keywords {
    pub fn of(dialect: &Dialect) -> Keywords {
        Keywords(keywords(dialect).collect())
    }

    /// `None` for a specifier that is more than a keyword.
    pub fn spelling(&self, kind: SpecifierKind) -> Option<&'static str> {
        let spells = |terminal: Terminal| match (terminal, kind) {
            (Terminal::Storage(one), SpecifierKind::Storage(other)) => one == other,
            (Terminal::Qualifier(one), SpecifierKind::Qualifier(other)) => one == other,
            (Terminal::FunctionSpecifier(one), SpecifierKind::Function(other)) => one == other,
            (Terminal::Basic(one), SpecifierKind::Basic(other)) => one == other,
            (Terminal::Goto, SpecifierKind::Goto) => true,
            _ => false,
        };
        self.0.iter().find(|(_, terminal)| spells(*terminal)).map(|(word, _)| *word)
    }
}

/// The declaration within any `__extension__`.
pub fn without_extension(ast: &Ast, mut declaration: DeclarationId) -> DeclarationId {
    while let DeclarationKind::Extension(inner) = ast[declaration].kind {
        declaration = inner;
    }
    declaration
}
