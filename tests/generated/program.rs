//! Puts a program together from a few features, whose definitions are mingled in several files.

use std::collections::{BTreeSet, VecDeque};
use std::ops::RangeInclusive;

use crate::features::{self, Feature, Need};
use crate::options::Options;
use crate::support::random::Random;

const PRELUDE: &str = include_str!("prelude.h");

/// How many features a program has, besides those that its options call for.
const FEATURES: RangeInclusive<u32> = 2..=4;

/// Each file costs a start of clang, so few programs have a third.
const THIRD_FILE_PERCENT: usize = 10;

pub struct Program {
    pub options: Options,
    /// Names and texts, with the C files in the order in which they are linked.
    pub files: Vec<(String, String)>,
    pub features: Vec<&'static str>,
}

/// What a feature writes its part of a program with.
pub struct Writer {
    pub random: Random,
    pub options: Options,
    /// Ends every name of the feature, which keeps them apart from those of others.
    pub id: usize,
    feature: &'static str,
    home: usize,
    away: usize,
    /// For each file and feature, the definitions in the order in which they must stay.
    definitions: Vec<Vec<VecDeque<String>>>,
    headers: Vec<(String, String)>,
    library_names: BTreeSet<&'static str>,
}

impl Program {
    pub fn generate(seed: u64) -> Program {
        let mut random = Random::new(seed);
        let options = Options::random(&mut random);
        let chosen = choose_features(&options, &mut random);
        let file_count = if random.chance(THIRD_FILE_PERCENT) { 3 } else { 2 };
        let mut writer = Writer {
            random,
            options,
            id: 0,
            feature: "",
            home: 0,
            away: 0,
            definitions: vec![vec![VecDeque::new(); chosen.len()]; file_count],
            headers: Vec::new(),
            library_names: BTreeSet::new(),
        };
        for (id, feature) in chosen.iter().enumerate() {
            writer.write_feature(id, feature);
        }

        let mut files: Vec<_> = (0..file_count).map(|file| (format!("file{file}.c"), writer.mingle(file))).collect();
        files[file_count - 1].1 += &main_function(chosen.len());
        files.append(&mut writer.headers);
        Program { options: writer.options, files, features: chosen.iter().map(|feature| feature.name).collect() }
    }
}

fn choose_features(options: &Options, random: &mut Random) -> Vec<&'static Feature> {
    let is_called_for = |feature: &&Feature| match feature.need {
        Need::AnyOf(flags) => flags.iter().any(|flag| options.has(flag)),
        Need::Nothing => false,
    };
    let general: Vec<_> = features::all().filter(|feature| matches!(feature.need, Need::Nothing)).collect();
    let mut chosen: Vec<_> = features::all().filter(is_called_for).collect();
    for _ in 0..random.within(FEATURES) {
        chosen.insert(random.below(chosen.len() + 1), random.pick(&general));
    }
    chosen
}

fn main_function(features: usize) -> String {
    let declarations: String = (0..features).map(|id| format!("void run_{id}(void);\n")).collect();
    let calls: String = (0..features).map(|id| format!("    run_{id}();\n")).collect();
    format!(
        r#"
int printf(const char *, ...), fflush(void *);
volatile int zero;
NOINLINE void show(const char *feature, long value) {{
    printf("%s: %ld\n", feature, value);
    fflush(0);
}}
{declarations}int main(void) {{
{calls}    return 0;
}}
"#
    )
}

impl Writer {
    /// Adds to the file that has the feature's `run` function.
    pub fn here(&mut self, definition: String) {
        self.definitions[self.home][self.id].push_back(definition);
    }

    /// Adds to another file.
    pub fn there(&mut self, definition: String) {
        self.definitions[self.away][self.id].push_back(definition);
    }

    pub fn both(&mut self, definition: String) {
        self.here(definition.clone());
        self.there(definition);
    }

    /// Adds a definition by way of a header.
    pub fn include(&mut self, definition: String) {
        let name = format!("header{}.h", self.headers.len());
        self.here(format!("#include \"{name}\""));
        self.headers.push((name, definition + "\n"));
    }

    /// Ends the feature with the function that `main` calls. It does `setup`, and then prints each value in turn.
    pub fn run(&mut self, setup: &str, values: &[String]) {
        let lines: String = values.iter().map(|value| format!("    {}\n", self.show(value))).collect();
        self.here(format!("void run_{}(void) {{\n    {setup}\n{lines}}}", self.id));
    }

    /// A statement that prints a value.
    pub fn show(&self, value: &str) -> String {
        format!("show(\"{}\", (long)({value}));", self.feature)
    }

    pub fn number(&mut self) -> u32 {
        self.random.within(2..=99)
    }

    pub fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.random.pick(choices)
    }

    /// The specifiers of a function that only its own file calls.
    pub fn helper(&mut self) -> &'static str {
        self.pick(&[
            "static",
            "static inline",
            "static NOINLINE",
            "static NOINLINE",
            "static ALWAYS_INLINE",
            "",
            "NOINLINE",
        ])
    }

    /// The same for one that must stay a call.
    pub fn called_helper(&mut self) -> &'static str {
        self.pick(&["static NOINLINE", "NOINLINE"])
    }

    /// The storage class of a variable that only its own file uses.
    pub fn storage(&mut self) -> &'static str {
        self.pick(&["static", "static", ""])
    }

    /// Tells whether a name of the C library was still free for a feature to define.
    pub fn claim(&mut self, name: &'static str) -> bool {
        self.library_names.insert(name)
    }

    fn write_feature(&mut self, id: usize, feature: &Feature) {
        let file_count = self.definitions.len();
        self.id = id;
        self.feature = feature.name;
        self.home = if self.random.chance(75) { 0 } else { self.random.below(file_count) };
        self.away = (self.home + 1 + self.random.below(file_count - 1)) % file_count;
        (feature.write)(self);
    }

    fn mingle(&mut self, file: usize) -> String {
        let mut queues = std::mem::take(&mut self.definitions[file]);
        let mut text = format!("{PRELUDE}\n");
        loop {
            queues.retain(|queue| !queue.is_empty());
            if queues.is_empty() {
                return text;
            }
            let turn = self.random.below(queues.len());
            text += &queues[turn].pop_front().expect("empty queues are gone");
            text += "\n";
        }
    }
}
