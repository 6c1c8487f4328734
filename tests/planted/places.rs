//! The places in a source file where a statement can be put.

use std::fs;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use kilncc::diagnostics::{Diagnostics, Policy};
use kilncc::dialect::Dialect;
use kilncc::link::{Roots, Toolchain};
use kilncc::preprocess::{self, Environment, Preprocessor, SearchDirectory};
use kilncc::source::{Loc, Names, SourceMap};
use kilncc::syntax::ast::{Ast, DeclarationKind, StmtId, StmtKind};
use kilncc::target::Target;
use kilncc::{attrs, backend, syntax};

use crate::support::corpus::Program;

#[derive(Clone, Copy)]
pub struct Place {
    pub offset: usize,
    pub line: u32,
    /// Places with one number lie in one run of statements, with no branch or label between them.
    pub run: u32,
}

pub struct Function {
    /// Just inside its opening brace.
    pub top: usize,
    pub lines: RangeInclusive<u32>,
    /// In the order of the source.
    pub places: Vec<Place>,
}

pub struct SourceFile {
    pub path: PathBuf,
    pub text: Vec<u8>,
    pub functions: Vec<Function>,
}

impl SourceFile {
    pub fn read(program: &Program, path: PathBuf) -> SourceFile {
        let text = fs::read(&path).expect("the corpus has this file");
        let (dialect, target) = (Dialect { intrinsic: backend::intrinsic, ..Dialect::default() }, Target::default());
        let (mut names, mut sources) = (Names::default(), SourceMap::default());
        let environment = Environment {
            options: &options_of(program, &dialect, &target),
            dialect: &dialect,
            target: &target,
            diagnostics: &Diagnostics::new(Policy::default()),
            sources: &mut sources,
            names: &mut names,
            answer: attrs::answer,
        };
        let ast = syntax::parse(&mut Preprocessor::new(environment, path.clone(), text.clone()).expect("it is text"));
        let mut finder = Finder { ast: &ast, sources: &sources, places: Vec::new(), run: 0 };
        let functions = ast.externals.iter().filter_map(|&external| match ast[external].kind {
            DeclarationKind::Function { body, .. } => finder.function(body),
            _ => None,
        });
        let functions = functions.collect();
        assert_eq!(*sources.file(sources.locate(Loc::MAIN_FILE_START).0).text, text, "offsets are those of the file");
        SourceFile { path, text, functions }
    }

    /// The text with more put in at some offsets, and a prelude that does not move the lines.
    pub fn with(&self, prelude: &str, mut insertions: Vec<(usize, String)>) -> Vec<u8> {
        insertions.sort_by_key(|(offset, _)| *offset);
        let (mut text, mut done) = (prelude.replace('\n', " ").into_bytes(), 0);
        text.extend(b"\n#line 1\n");
        for (offset, inserted) in insertions {
            text.extend(self.text[done..offset].iter().chain(format!(" {inserted} ").as_bytes()));
            done = offset;
        }
        [&text, &self.text[done..]].concat()
    }
}

fn options_of(program: &Program, dialect: &Dialect, target: &Target) -> preprocess::Options {
    let roots = Roots::default();
    let toolchain = Toolchain::new(target, None, &roots, &[], backend::RESOURCE_DIRECTORY.as_ref());
    let system = |path| SearchDirectory { path, is_system: true, has_embedded: false };
    let mut directories = vec![
        SearchDirectory { is_system: false, ..system(program.folder()) },
        SearchDirectory { has_embedded: true, ..system(toolchain.resources.join("include")) },
    ];
    directories.extend(toolchain.include_directories().into_iter().map(system));
    let definitions = program.flags.iter().filter_map(|flag| Some(format!("#define {} 1\n", flag.strip_prefix("-D")?)));
    preprocess::Options {
        directories,
        predefined: preprocess::predefined_macros(dialect, target).0,
        command_line: definitions.collect::<String>().into_bytes(),
        ..Default::default()
    }
}

struct Finder<'a> {
    ast: &'a Ast,
    sources: &'a SourceMap,
    places: Vec<Place>,
    run: u32,
}

impl Finder<'_> {
    fn place(&self, loc: Loc) -> Option<Place> {
        let (file, offset) = self.sources.locate(self.sources.file_loc(loc));
        let (line, is_main) =
            (self.sources.file(file).line_at(offset).0, self.sources.file(file).start == Loc::MAIN_FILE_START);
        is_main.then_some(Place { offset: offset as usize, line, run: self.run })
    }

    fn function(&mut self, body: StmtId) -> Option<Function> {
        let span = self.ast[body].span;
        let (first, last) =
            (self.place(span.first).filter(|_| !self.sources.is_in_macro_call(span.first))?, self.place(span.last)?);
        self.statement(body);
        Some(Function {
            top: first.offset + 1,
            lines: first.line..=last.line,
            places: std::mem::take(&mut self.places),
        })
    }

    fn statement(&mut self, stmt: StmtId) {
        let node = self.ast[stmt];
        let inner = match node.kind {
            StmtKind::Expr(_) | StmtKind::Declaration(_) | StmtKind::Null => return,
            StmtKind::Block(items) if !self.sources.is_in_macro_call(node.span.first) => {
                return self.block(node.span.first, &self.ast[items]);
            }
            StmtKind::If(_, then, otherwise) => [Some(then), otherwise.expand()],
            StmtKind::Switch(_, body)
            | StmtKind::While(_, body)
            | StmtKind::DoWhile(body, _)
            | StmtKind::For { body, .. }
            | StmtKind::Labeled(_, body) => [Some(body), None],
            _ => [None, None],
        };
        for inner in inner.into_iter().flatten() {
            self.run += 1;
            self.statement(inner);
        }
        self.run += 1;
    }

    fn block(&mut self, mut previous: Loc, items: &[StmtId]) {
        for &item in items {
            let node = self.ast[item];
            let is_label = matches!(node.kind, StmtKind::Label(_) | StmtKind::Case(..) | StmtKind::Default);
            // There is no place within a macro's body or arguments.
            let start = self.sources.file_loc(node.span.first);
            if !is_label
                && self.sources.file_end_loc(previous) < start
                && !self.sources.is_in_macro_call(Loc(start.0 - 1))
            {
                self.places.extend(self.place(node.span.first));
            }
            self.statement(item);
            previous = node.span.last;
        }
    }
}
