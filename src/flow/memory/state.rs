//! What one path knows at a point. Every list has a bound, past which the oldest knowledge is forgotten.

use cranelift_entity::entity_impl;
use smallvec::SmallVec;

use super::terms::{Set, TermId};
use crate::ir::BlockId;

const MOST_FACTS: usize = 32;
const MOST_OBJECTS: usize = 24;
const RECENT_POINTERS: usize = 16;

/// An event on a path. Along one path, later steps have higher numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step(u32);
entity_impl!(Step, "step");

/// The paths of a run form a tree of these.
#[derive(Clone, Copy)]
pub struct Event {
    pub previous: Step,
    pub block: BlockId,
    pub inst: u32,
    /// For a branch, the block that it went to.
    pub target: Option<BlockId>,
    /// The branch could have gone another way.
    pub was_open: bool,
}

/// A value is in a set.
#[derive(Clone, Copy)]
pub struct Fact {
    pub identity: u32,
    pub shape: u32,
    pub set: Set,
    pub step: Step,
    /// The place in reverse postorder of the last branch that tests the same expression.
    pub last_test: u32,
    pub source: Source,
    /// It comes from a comparison with a null constant, so the author expects that the pointer can be null.
    pub is_null_check: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// Arithmetic, or a branch on a variable.
    Variable,
    /// A branch on anything else, with the hash of that expression.
    Expression(u32),
}

/// A block of the heap whose fate is known.
#[derive(Clone, Copy)]
pub struct Object {
    pub pointer: TermId,
    pub identity: u32,
    pub status: Status,
    /// Where it was allocated, if on this path.
    pub birth: Option<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Only this function can reach it.
    Owned,
    Freed(Step),
    /// It is freed unless the pointer with this identity, which `realloc` gave, is null.
    Moved {
        step: Step,
        to: u32,
    },
}

/// What some bytes of memory hold. Of cells that overlap, the later one counts.
#[derive(Clone, Copy)]
pub struct Cell {
    pub root: TermId,
    pub root_identity: u32,
    /// The identity of the address, if the cell is one scalar. Otherwise each of its bytes derives from the value.
    pub address: Option<u32>,
    pub start: i64,
    pub end: i64,
    /// If not, the cell lies somewhere from `start` on.
    pub is_exact: bool,
    pub is_pointer: bool,
    /// No other function can reach it.
    pub is_private: bool,
    pub value: TermId,
    pub step: Step,
}

#[derive(Default)]
pub struct State {
    /// The variables, then the temporaries that outlive their block.
    pub slots: Vec<TermId>,
    pub facts: Vec<Fact>,
    pub objects: Vec<Object>,
    pub cells: Vec<Cell>,
    /// The identities of pointers that have been dereferenced, and so are not null.
    pub dereferenced: [u32; RECENT_POINTERS],
    pub dereference_count: usize,
    /// The locals whose address others may have, each by its number modulo the width.
    pub exposed: u128,
    /// These change whenever memory, or pointers in memory, may have.
    pub epoch: u32,
    pub pointer_epoch: u32,
    /// The parameters that need not be freed any more. See `Evidence::settled`.
    pub settled: u64,
    pub step: Step,
    /// The latest branch that was probably impossible. What happened before it is not reported.
    pub doubt: Step,
}

impl State {
    /// Like `clone_from`, which when derived would not reuse the lists.
    pub fn copy_from(&mut self, other: &State) {
        let State { mut slots, mut facts, mut objects, mut cells, .. } = std::mem::take(self);
        slots.clone_from(&other.slots);
        facts.clone_from(&other.facts);
        objects.clone_from(&other.objects);
        cells.clone_from(&other.cells);
        *self = State { slots, facts, objects, cells, ..*other };
    }

    pub fn add_fact(&mut self, fact: Fact, horizon: u32) {
        if self.facts.len() == MOST_FACTS {
            self.facts.remove(self.facts.iter().position(|old| old.last_test < horizon).unwrap_or(0));
        }
        self.facts.push(fact);
    }

    pub fn sets_of(&self, identity: u32) -> SmallVec<[Set; 4]> {
        self.facts.iter().filter(|fact| fact.identity == identity).map(|fact| fact.set).collect()
    }

    pub fn note_dereferenced(&mut self, identity: u32) {
        self.dereferenced[self.dereference_count % RECENT_POINTERS] = identity;
        self.dereference_count += 1;
    }

    #[inline]
    pub fn object_index(&self, identity: u32) -> Option<usize> {
        self.objects.iter().position(|object| object.identity == identity)
    }

    #[inline]
    pub fn status_of(&self, identity: u32) -> Option<Status> {
        self.object_index(identity).map(|index| self.objects[index].status)
    }

    /// Gives back an object that had to be forgotten to make room.
    pub fn add_object(&mut self, object: Object) -> Option<Object> {
        self.objects.push(object);
        let oldest = || self.objects.iter().position(|old| old.status != Status::Owned).unwrap_or(0);
        (self.objects.len() > MOST_OBJECTS).then(oldest).map(|index| self.objects.remove(index))
    }
}
