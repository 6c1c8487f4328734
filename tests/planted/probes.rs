//! Runs a program's workload with probes at random pairs of places, to learn in which orders control passes them.

use std::fs;
use std::ops::RangeInclusive;

use crate::places::{Function, Place, SourceFile};
use crate::support::compiler::COMPILE_TIMEOUT;
use crate::support::corpus::{Program, object_path, workloads};
use crate::support::process::run_checked;
use crate::support::random::Random;
use crate::support::{self, workers};

const PAIRS_PER_FUNCTION: usize = 12;
const LEAST_LINES_APART: u32 = 3;

/// Each function has four words of bits, one bit for each of its pairs. They are the fields of `Seen`, in order.
const PRELUDE: &str = "extern unsigned probe_seen[][4];
struct probe { unsigned *seen, caused, pending; };
static inline void probe_leave(struct probe *p) { p->seen[3] |= p->pending; }";

/// What happened within single calls of a function.
#[derive(Clone, Copy, Default)]
pub struct Seen {
    pub cause: bool,
    pub effect_after_cause: bool,
    pub effect_without_cause: bool,
    pub return_between: bool,
}

/// Two places of one function with control flow between them, the cause first in the source.
#[derive(Clone)]
pub struct Pair {
    pub file: usize,
    pub top: usize,
    pub lines: RangeInclusive<u32>,
    pub cause: Place,
    pub effect: Place,
    pub seen: Seen,
}

/// The pairs of each function that has any.
pub fn observe(program: &Program, files: &[SourceFile], random: &mut Random) -> Vec<Vec<Pair>> {
    let functions = files.iter().enumerate().flat_map(|(index, file)| file.functions.iter().map(move |it| (index, it)));
    let mut all: Vec<_> = functions.map(|(file, function)| random_pairs(file, function, random)).collect();
    all.retain(|pairs| !pairs.is_empty());

    let folder = support::scratch_folder();
    let (compiler, log) = (support::kilncc().with("-w"), folder.path().join("seen"));
    let objects = workers::map_in_parallel(&Vec::from_iter(files.iter().enumerate()), |&(index, file)| {
        let own = all.iter().enumerate().filter(|(_, pairs)| pairs[0].file == index);
        let copy = folder.path().join(file.path.file_name().expect("a source is a file"));
        fs::write(&copy, file.with(PRELUDE, own.flat_map(|(number, pairs)| insertions(number, pairs)).collect()))
            .expect("the folder is writable");
        let (mut command, object) = (program.compile_command(&compiler, &copy), object_path(folder.path(), &copy));
        command.arg("-I").args(file.path.parent()).args(["-c", "-o"]).arg(&object);
        run_checked(&mut command, COMPILE_TIMEOUT).map(|_| object).unwrap_or_else(|failure| panic!("{failure}"))
    });
    let (recorder, executable) = (folder.path().join("recorder.c"), folder.path().join("probed"));
    let save = "FILE *log = fopen(LOG, \"w\"); fwrite(probe_seen, sizeof probe_seen, 1, log); fclose(log);";
    let text = format!(
        "#include <stdio.h>\nunsigned probe_seen[{}][4];\n__attribute__((destructor)) static void save(void) {{ {save} }}\n",
        all.len()
    );
    support::write_file(&recorder, &text);
    let mut link = program.compile_command(&compiler, &workloads().join(program.driver));
    link.arg(format!("-DLOG={log:?}")).arg(recorder).args(objects).args(["-lm", "-lpthread", "-o"]).arg(&executable);
    for command in [&mut link, &mut program.workload_command(&executable, 1)] {
        run_checked(command, COMPILE_TIMEOUT).unwrap_or_else(|failure| panic!("{failure}"));
    }

    let bytes = fs::read(log).expect("the workload wrote what it saw");
    for (pairs, words) in all.iter_mut().zip(bytes.as_chunks::<4>().0.chunks(4)) {
        for (bit, pair) in pairs.iter_mut().enumerate() {
            let [cause, effect_after_cause, effect_without_cause, return_between] =
                [0, 1, 2, 3].map(|word| u32::from_ne_bytes(words[word]) >> bit & 1 != 0);
            pair.seen = Seen { cause, effect_after_cause, effect_without_cause, return_between };
        }
    }
    all
}

fn random_pairs(file: usize, function: &Function, random: &mut Random) -> Vec<Pair> {
    let (top, places) = (function.top, &function.places);
    let tries = (0..4 * places.len()).map(|_| (random.pick(places), random.pick(places)));
    let apart = tries.filter(|(cause, effect)| cause.run < effect.run && cause.line + LEAST_LINES_APART <= effect.line);
    let pair =
        |(cause, effect)| Pair { file, top, lines: function.lines.clone(), cause, effect, seen: Seen::default() };
    apart.take(PAIRS_PER_FUNCTION).map(pair).collect()
}

fn insertions(number: usize, pairs: &[Pair]) -> Vec<(usize, String)> {
    let start = format!("__attribute__((cleanup(probe_leave))) struct probe probe = {{probe_seen[{number}]}};");
    let probes = (0..).zip(pairs).flat_map(|(index, pair)| {
        let bit = 1 << index;
        let at_cause = format!("probe.seen[0] |= {bit}, probe.caused |= {bit}, probe.pending |= {bit};");
        let at_effect = format!("probe.seen[probe.caused & {bit} ? 1 : 2] |= {bit}, probe.pending &= ~{bit};");
        [(pair.cause.offset, at_cause), (pair.effect.offset, at_effect)]
    });
    [(pairs[0].top, start)].into_iter().chain(probes).collect()
}
