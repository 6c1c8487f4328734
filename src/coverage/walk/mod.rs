//! Follows control through a function's body, and gives a counter to each place whose count does not follow from
//! others. A call is taken to return unless it is declared not to.

mod expressions;
mod statements;

use super::Site;
use super::count::Count;
use super::region::{Edge, Kind, Regions};
use crate::attrs::Attributes;
use crate::source::Loc;
use crate::syntax::ast::{Ast, StmtId};

/// A longer sum gets a counter of its own. Otherwise a run of early returns would take quadratic space.
const MOST_TERMS: usize = 64;

/// Profiles keep flags in the top bits of a hash.
const HASH_BITS: u64 = (1 << 60) - 1;

pub struct Walked {
    /// In the order of their counters. The first is the function's entry.
    pub sites: Vec<Site>,
    /// Tells whether a profile was made from a function with the same counters. It is never zero.
    pub hash: u64,
    pub regions: Regions,
}

/// `spans` is the tree to take locations from.
pub fn walk(attrs: &Attributes, spans: &Ast, body: StmtId) -> Walked {
    let mut walk = Walk {
        attrs,
        ast: spans,
        sites: Vec::new(),
        shape: Vec::new(),
        regions: Regions::default(),
        jumps: Jumps::default(),
        cases: Vec::new(),
    };
    let entries = walk.counter(Site::Before(body));
    walk.statement_region(entries, body);
    let digest = blake3::hash(&walk.shape);
    let hash = u64::from_le_bytes(*digest.as_bytes().first_chunk().expect("a digest has 32 bytes"));
    Walked { sites: walk.sites, hash: hash & HASH_BITS | 1, regions: walk.regions }
}

struct Walk<'a> {
    attrs: &'a Attributes<'a>,
    ast: &'a Ast,
    sites: Vec<Site>,
    /// The marks of the constructs that direct control, in order.
    shape: Vec<u8>,
    regions: Regions,
    jumps: Jumps,
    /// The labels so far of the innermost `switch`.
    cases: Vec<Case>,
}

/// The counts of the `break`s and `continue`s whose statements are still open.
#[derive(Default)]
struct Jumps {
    breaks: Vec<Count>,
    continues: Vec<Count>,
}

struct Case {
    label: StmtId,
    /// How often the `switch` jumps to it.
    count: Count,
}

/// What a function's hash is made of.
#[derive(Clone, Copy)]
enum Mark {
    Counter,
    End,
    If,
    Loop,
    Switch,
    Case,
    Label,
    Break,
    Continue,
    Exit,
    And,
    Or,
    Choice,
}

impl Walk<'_> {
    fn mark(&mut self, mark: Mark) {
        self.shape.push(mark as u8);
    }

    fn counter(&mut self, site: Site) -> Count {
        self.mark(Mark::Counter);
        self.sites.push(site);
        Count::of(self.sites.len() as u32 - 1)
    }

    /// `count`, which is how often `site` is reached, in few terms.
    fn shortened(&mut self, count: Count, site: Site) -> Count {
        if count.terms().len() > MOST_TERMS { self.counter(site) } else { count }
    }

    fn gap(&mut self, count: &Count, start: Edge, next: Loc) {
        self.regions.add(Kind::Gap(count.clone()), start, Edge::Before(next));
    }
}
