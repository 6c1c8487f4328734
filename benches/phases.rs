//! Each phase alone, on the largest file of Lua and on SQLite's one file.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use std::sync::Arc;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use kilncc::backend::{self, OptLevel, Workers};
use kilncc::diagnostics::{Diagnostics, Policy};
use kilncc::dialect::Dialect;
use kilncc::lex::{Lexer, Syntax, TokenKind};
use kilncc::link::{Roots, Toolchain};
use kilncc::preprocess::{self, Environment, Preprocessor, SearchDirectory};
use kilncc::source::{self, Loc, Names, SourceMap};
use kilncc::target::Target;
use kilncc::{attrs, flow, lower, syntax};
use support::corpus::{LUA, SQLITE};

struct OneThread;

impl Workers for OneThread {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(job);
    }
}

/// A source file with the settings that the driver gives it by default.
struct Input {
    path: PathBuf,
    text: Vec<u8>,
    dialect: Dialect,
    target: Target,
    options: preprocess::Options,
}

impl Input {
    fn read(path: PathBuf) -> Input {
        let (dialect, target) = (Dialect { intrinsic: backend::intrinsic, ..Dialect::default() }, Target::default());
        let roots = Roots::default();
        let toolchain = Toolchain::new(&target, None, &roots, &[], backend::RESOURCE_DIRECTORY.as_ref());
        let system = |path| SearchDirectory { path, is_system: true, has_embedded: false };
        let mut directories =
            vec![SearchDirectory { has_embedded: true, ..system(toolchain.resources.join("include")) }];
        directories.extend(toolchain.include_directories().into_iter().map(system));
        let predefined = preprocess::predefined_macros(&dialect, &target).0;
        let options = preprocess::Options { directories, predefined, ..Default::default() };
        Input { text: fs::read(&path).expect("the corpus has this file"), path, dialect, target, options }
    }

    fn preprocess<T>(&self, consume: impl FnOnce(&mut Preprocessor) -> T) -> (T, Names, SourceMap) {
        let (mut names, mut sources) = (Names::default(), SourceMap::default());
        let environment = Environment {
            options: &self.options,
            dialect: &self.dialect,
            target: &self.target,
            diagnostics: &no_diagnostics(),
            sources: &mut sources,
            names: &mut names,
            answer: attrs::answer,
        };
        let result = consume(
            &mut Preprocessor::new(environment, self.path.clone(), self.text.clone()).expect("the file is text"),
        );
        (result, names, sources)
    }
}

fn in_turn(count: usize, job: &(dyn Fn(usize) + Sync)) {
    OneThread.run(count, job);
}

fn no_diagnostics() -> Diagnostics {
    Diagnostics::new(Policy::default())
}

fn phases(criterion: &mut Criterion, name: &str, input: &Input, levels: &[OptLevel]) {
    let Input { dialect, target, .. } = input;
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).throughput(Throughput::Bytes(input.text.len() as u64));

    let Ok(text) = source::decode(input.text.clone(), None, false).map(Arc::new) else { panic!("the file is text") };
    group.bench_function("lex", |bencher| {
        bencher.iter(|| {
            let (mut lexer, mut names) = (Lexer::new(text.clone(), Loc(1), Syntax::of(dialect)), Names::default());
            while black_box(lexer.next(&mut names)).kind != TokenKind::EndOfFile {}
        })
    });
    group.bench_function("preprocess", |bencher| {
        bencher.iter(|| input.preprocess(|tokens| while tokens.next_token().kind != TokenKind::EndOfFile {}))
    });
    group.bench_function("preprocess and parse", |bencher| bencher.iter(|| input.preprocess(syntax::parse)));

    let (ast, mut names, sources) = input.preprocess(syntax::parse);
    group.bench_function("attributes", |bencher| {
        bencher.iter(|| drop(black_box(attrs::analyze(&ast, &mut names, &sources, target, dialect, &no_diagnostics()))))
    });

    let attributes = attrs::analyze(&ast, &mut names, &sources, target, dialect, &no_diagnostics());
    let lowered = |optimize| {
        lower::lower(&attributes, &sources, &lower::Options { optimize, ..Default::default() }, &no_diagnostics())
    };
    group.bench_function("lower", |bencher| bencher.iter(|| lowered(true)));
    let module = lowered(false);
    group.bench_function("check flow", |bencher| {
        bencher.iter(|| flow::check(&module, target, &sources, &no_diagnostics(), &in_turn))
    });
    group.bench_function("clean up", |bencher| {
        bencher.iter_batched_ref(
            || lowered(true),
            |module| flow::clean(module, true, &in_turn),
            BatchSize::PerIteration,
        )
    });

    for &level in levels {
        let mut module = lowered(level != OptLevel::O0);
        flow::clean(&mut module, level != OptLevel::O0, &in_turn);
        let options = backend::Options { level, ..Default::default() };
        group.bench_function(format!("back end at {level:?}"), |bencher| {
            bencher.iter(|| backend::compile(&module, target, &options, &OneThread, None).bytes)
        });
    }
}

fn corpus(criterion: &mut Criterion) {
    phases(criterion, "lvm.c", &Input::read(LUA.folder().join("lvm.c")), &[OptLevel::O0, OptLevel::O2]);
    phases(criterion, "sqlite3.c", &Input::read(SQLITE.folder().join("sqlite3.c")), &[OptLevel::O0]);
}

criterion_group!(benches, corpus);
criterion_main!(benches);
