//! Stretches of a function that run equally often, and the state of a walk that finds them.

use super::count::Count;
use crate::source::Loc;

/// A place between characters, named by a token near it.
#[derive(Clone, Copy)]
pub enum Edge {
    Before(Loc),
    After(Loc),
    /// After the next punctuator of this kind. The tree does not say where those are.
    AfterNext(Loc, u8),
}

#[derive(Clone)]
pub enum Kind {
    Code(Count),
    /// What lies between two statements. It gives its count only to lines on which no code starts.
    Gap(Count),
    /// How often a condition is true, and false. For one that is constant, the other count is zero.
    Branch(Count, Count),
}

pub struct Region {
    pub kind: Kind,
    pub start: Edge,
    pub end: Edge,
}

#[derive(Default)]
pub struct Regions {
    /// Each comes before those around it.
    pub list: Vec<Region>,
    /// In the order of the walk.
    pub visits: Vec<Visit>,
    pub counts: Vec<Count>,
    open: Vec<Open>,
}

/// A token that starts or ends a node.
pub struct Visit {
    pub loc: Loc,
    /// An index into [`Regions::counts`].
    pub count: usize,
    /// If it starts a node, where the region that it lies in starts.
    pub region_start: Option<Loc>,
}

struct Open {
    /// An index into `counts`.
    count: usize,
    /// A region that follows a jump or a join starts only if more code comes.
    start: Option<Loc>,
    /// Without one, it ends with the construct around it.
    end: Option<Edge>,
}

/// The regions that were open before some construct.
#[derive(Clone, Copy)]
pub struct Depth(usize);

impl Regions {
    /// How often the code that comes next runs.
    pub fn current(&self) -> Count {
        self.counts[self.innermost().count].clone()
    }

    fn innermost(&self) -> &Open {
        self.open.last().expect("the function's own region is open")
    }

    /// Notes the first token of a node.
    pub fn reach(&mut self, loc: Loc) {
        let open = self.open.last_mut().expect("the function's own region is open");
        self.visits.push(Visit { loc, count: open.count, region_start: Some(*open.start.get_or_insert(loc)) });
    }

    /// Notes a token that starts nothing.
    pub fn pass(&mut self, loc: Loc) {
        self.visits.push(Visit { loc, count: self.innermost().count, region_start: None });
    }

    /// Whether the count has changed, and no code has come since.
    pub fn is_between(&self) -> bool {
        self.innermost().start.is_none()
    }

    /// Starts a construct that has its own count.
    pub fn open(&mut self, count: Count, start: Loc, end: Edge) -> Depth {
        let depth = self.depth();
        self.push(count, Some(start), Some(end));
        depth
    }

    pub fn depth(&self) -> Depth {
        Depth(self.open.len())
    }

    /// Ends the regions that were started since `depth`, and gives the count with which control leaves them.
    pub fn close(&mut self, depth: Depth, end: Edge) -> Count {
        let leaving = self.current();
        for open in self.open.drain(depth.0..).rev() {
            let Some(start) = open.start else { continue };
            let kind = Kind::Code(self.counts[open.count].clone());
            self.list.push(Region { kind, start: Edge::Before(start), end: open.end.unwrap_or(end) });
        }
        leaving
    }

    /// Gives the code that follows its own region.
    pub fn restart(&mut self, count: Count) {
        self.push(count, None, None);
    }

    /// The same, unless the count stays as it is.
    pub fn continue_with(&mut self, count: Count) {
        if count != self.counts[self.innermost().count] {
            self.restart(count);
        }
    }

    /// Control does not go past `end`. Gives how often it gets there.
    pub fn leave_at(&mut self, end: Edge) -> Count {
        let leaving = self.current();
        if let Some(open) = self.open.last_mut() {
            open.end.get_or_insert(end);
        }
        self.restart(Count::ZERO);
        leaving
    }

    pub fn add(&mut self, kind: Kind, start: Edge, end: Edge) {
        self.list.push(Region { kind, start, end });
    }

    fn push(&mut self, count: Count, start: Option<Loc>, end: Option<Edge>) {
        self.open.push(Open { count: self.counts.len(), start, end });
        self.counts.push(count);
    }
}
