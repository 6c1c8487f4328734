//! The bugs to plant. Each has a correct twin, which a flag keeps from going wrong.

use crate::probes::{Pair, Seen};
use crate::support::random::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    DeadStore,
    UseAfterFree,
    DoubleFree,
    NullDereference,
    MemoryLeak,
    UninitializedMember,
}

impl Kind {
    pub const ALL: [Kind; 6] = [DeadStore, UseAfterFree, DoubleFree, NullDereference, MemoryLeak, UninitializedMember];

    pub fn name(self) -> &'static str {
        ["dead-store", "use-after-free", "double-free", "null-dereference", "memory-leak", "uninitialized-member"]
            [self as usize]
    }
}

use Kind::*;

/// The names of the library's functions are in parentheses, since programs define macros for them.
pub const PRELUDE: &str = "void *(malloc)(__SIZE_TYPE__), *(calloc)(__SIZE_TYPE__, __SIZE_TYPE__);
void *(realloc)(void *, __SIZE_TYPE__), (free)(void *), (abort)(void);
struct planted { int count; long size; char *text; };
struct planted *planted_find(void); int planted_ask(void); void planted_use(long);
static inline void *planted_new(void) { void *p = (malloc)(64); if (!p) (abort)(); return p; }
static inline void planted_delete(void *p) { if (p) (free)(p); }";

/// What must have been seen for a form to be a bug.
type Proof = fn(Seen) -> bool;

const FOLLOWS: Proof = |seen| seen.effect_after_cause;
const SKIPPED: Proof = |seen| seen.cause && seen.effect_without_cause;
const LEFT: Proof = |seen| seen.return_between && (seen.effect_after_cause || seen.effect_without_cause);

/// The kind, the proof, what goes at the top of the function, at the cause and at the effect, and the effect's twin.
///
/// `P` is the pointer, and `Q` is it or a copy. `NEW`, `FREE` and `USE` take a random form. `DONE` is set at the cause.
#[rustfmt::skip]
const FORMS: &[(Kind, Proof, [&str; 3], Option<&str>)] = &[
    (DeadStore, FOLLOWS, ["int P;", "P = planted_ask();", "P = planted_ask(); planted_use(P);"], None),
    (DeadStore, FOLLOWS, ["int P = 1;", "P = planted_ask() + 1;", "if (planted_ask()) P = 2; else P = 3; planted_use(P);"], None),
    (DeadStore, FOLLOWS, ["int P = planted_ask(); planted_use(P);", "P = planted_ask();", "planted_use(0);"], None),
    (UseAfterFree, FOLLOWS, ["struct planted *P = NEW; COPY", "FREE(P);", "USE;"], Some("if (!DONE && Q) Q->count = 1;")),
    (UseAfterFree, FOLLOWS, ["struct planted *P = planted_find(); COPY", "FREE(P);", "USE;"], Some("if (!DONE) USE;")),
    (UseAfterFree, FOLLOWS, ["struct planted *P = NEW, *R = 0; COPY", "if (!(R = (realloc)(P, 128))) (abort)();", "USE;"], None),
    (DoubleFree, FOLLOWS, ["struct planted *P = NEW; COPY", "FREE(P);", "FREE(Q);"], None),
    (DoubleFree, FOLLOWS, ["struct planted *P = planted_find(); COPY", "FREE(P);", "FREE(Q);"], None),
    (NullDereference, FOLLOWS, ["struct planted *P = planted_find();", "P = 0;", "{ COPY USE; }"], Some("if (!DONE) P->count = 1;")),
    (NullDereference, SKIPPED, ["struct planted *P = 0;", "P = planted_find();", "{ COPY USE; }"], Some("if (DONE) P->count = 1;")),
    (NullDereference, FOLLOWS, ["struct planted *P = planted_find(); COPY", "if (!P) planted_use(0);", "USE;"], Some("if (P) USE;")),
    (MemoryLeak, LEFT, ["struct planted *P = 0;", "P = NEW;", "{ COPY FREE(Q); P = 0; }"], None),
    (UninitializedMember, SKIPPED, ["struct planted P; P.count = 0;", "P.size = planted_ask();", "planted_use(P.count + P.size);"], Some("if (DONE) planted_use(P.size);")),
    (UninitializedMember, SKIPPED, ["struct planted R, *P = &R; P->text = 0;", "P->size = 1;", "planted_use(R.size + 1);"], Some("if (DONE) planted_use(R.size);")),
];

pub struct Bug {
    pub kind: Kind,
    pub is_twin: bool,
    pub pair: Pair,
    texts: [String; 3],
}

impl Bug {
    pub fn insertions(&self) -> impl Iterator<Item = (usize, String)> {
        [self.pair.top, self.pair.cause.offset, self.pair.effect.offset].into_iter().zip(self.texts.clone())
    }
}

/// One bug for each function that the workload allows one in, of the kind that has the fewest so far.
pub fn choose(functions: &[Vec<Pair>], random: &mut Random) -> Vec<Bug> {
    let (mut counts, mut bugs) = ([0; Kind::ALL.len()], Vec::new());
    for pairs in functions {
        let mut options: Vec<_> = FORMS.iter().flat_map(|form| pairs.iter().map(move |pair| (form, pair))).collect();
        options.retain(|((_, proof, ..), pair)| proof(pair.seen));
        let Some(fewest) = options.iter().map(|((kind, ..), _)| counts[*kind as usize]).min() else { continue };
        options.retain(|((kind, ..), _)| counts[*kind as usize] == fewest);
        let (&(kind, _, [top, cause, effect], twin), pair) = random.pick(&options);
        let twin = twin.filter(|_| random.chance(25));
        counts[kind as usize] += usize::from(twin.is_none());
        let texts = match twin {
            Some(effect) => [format!("int DONE = 0; {top}"), format!("{cause} DONE = 1;"), effect.into()],
            None => [top, cause, effect].map(String::from),
        };
        let has_copy = random.chance(50);
        let texts = texts.map(|text| spelled(&text, has_copy, random));
        bugs.push(Bug { kind, is_twin: twin.is_some(), pair: pair.clone(), texts });
    }
    bugs
}

fn spelled(text: &str, has_copy: bool, random: &mut Random) -> String {
    let replacements = [
        ("COPY", if has_copy { "struct planted *Q = P;" } else { "" }),
        ("NEW", random.pick(&["(malloc)(64)", "(calloc)(1, 64)", "planted_new()"])),
        ("FREE", random.pick(&["(free)", "(free)", "planted_delete"])),
        ("USE", random.pick(&["Q->count = 1", "planted_use(Q->size)", "Q[1].text = 0"])),
        ("DONE", "planted_done"),
        ("Q", if has_copy { "planted_copy" } else { "P" }),
        ("P", "planted"),
        ("R", "planted_other"),
    ];
    replacements.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}
