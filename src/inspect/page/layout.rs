//! Places a diagram's nodes in rows, and routes its edges between them.
//!
//! A node's row is its longest distance from the entry. Edges that skip rows, and those that go back, run in vertical
//! lanes, one for each target and direction, so that the many jumps to one label take the room of one.
//!
//! Across, the nodes are laid out as their dominator tree, from the leaves up. Branches stand side by side under their
//! test, the block where they join again comes back under it, and lanes pass outside what they skip. So structured
//! code is drawn as it nests. No step recurses.

use rustc_hash::FxHashMap;

use crate::inspect::diagram::{Diagram, Edge};

const GAP: f64 = 12.0;
const MARGIN: f64 = 28.0;
const LEAST_ROW_GAP: f64 = 30.0;
const MOST_ROW_GAP: f64 = 150.0;
/// A branch with this many rows more than the others is the main way, and goes straight down.
const MAIN_WAY_LEAD: usize = 2;

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

pub struct Route {
    /// In SVG's syntax.
    pub path: String,
    pub start: (f64, f64),
    /// Where the edge has parted from the others of its source.
    pub parted: (f64, f64),
}

pub struct Layout {
    pub size: Size,
    /// The top left corner of each node.
    pub corners: Vec<(f64, f64)>,
    pub routes: Vec<Route>,
}

/// A node, or a lane.
struct Item {
    top: usize,
    bottom: usize,
    width: f64,
    /// Of its middle.
    x: f64,
}

struct Grid {
    /// The nodes, then the lanes.
    items: Vec<Item>,
    /// For each edge.
    lanes: Vec<Option<usize>>,
    row_count: usize,
}

pub fn lay_out(diagram: &Diagram, sizes: &[Size]) -> Layout {
    let mut grid = Grid::new(diagram, sizes);
    grid.place(diagram);
    let Grid { items, lanes, row_count } = &grid;

    let (mut heights, mut gaps) = (vec![0.0f64; *row_count], vec![LEAST_ROW_GAP; *row_count]);
    sizes.iter().zip(items).for_each(|(size, item)| heights[item.top] = heights[item.top].max(size.height));
    for (edge, lane) in diagram.edges.iter().zip(lanes) {
        let (from, to) = (&items[edge.from], &items[edge.to]);
        let middle = lane.map_or(to.x, |lane| items[lane].x);
        for (row, distance) in [(from.top, from.x - middle), (to.top - 1, to.x - middle)] {
            gaps[row] = gaps[row].max((LEAST_ROW_GAP + distance.abs() / 14.0).min(MOST_ROW_GAP));
        }
    }
    let mut tops = vec![MARGIN / 2.0];
    (0..*row_count).for_each(|row| tops.push(tops[row] + heights[row] + gaps[row]));

    let starts = grid.ports(diagram, |edge| (edge.from, edge.to));
    let ends = grid.ports(diagram, |edge| (edge.to, edge.from));
    let route = |(index, edge): (usize, &Edge)| {
        let (row, last_row) = (items[edge.from].top, items[edge.to].top);
        let (start, end) = ((starts[index], tops[row] + sizes[edge.from].height), (ends[index], tops[last_row]));
        let (below, above) = (tops[row] + heights[row], end.1 - gaps[last_row - 1]);
        let (turn, last_turn) = (below + gaps[row] / 2.0, end.1 - gaps[last_row - 1] / 2.0);
        let bend =
            |from: f64, y: f64, to: (f64, f64)| format!("C{from:.0} {y:.0} {0:.0} {y:.0} {0:.0} {1:.0}", to.0, to.1);
        let mut path = format!("M{:.0} {:.0}V{below:.0}", start.0, start.1);
        let Some(lane) = lanes[index].map(|lane| items[lane].x) else {
            return Route { path: path + &bend(start.0, turn, (end.0, end.1 - 6.0)) + "v6", start, parted: end };
        };
        let (parted, joined) = if edge.is_back() { (below, end.1) } else { (tops[row + 1], above) };
        path +=
            &format!("{}V{joined:.0}", bend(start.0, turn + if edge.is_back() { 6.0 } else { 0.0 }, (lane, parted)));
        path += &bend(lane, last_turn - if edge.is_back() { 10.0 } else { 0.0 }, (end.0, end.1 - 6.0));
        Route { path: path + "v6", start, parted: (lane, parted) }
    };
    let width = items.iter().map(|item| item.x + item.width / 2.0).fold(0.0, f64::max) + MARGIN;
    Layout {
        size: Size { width, height: tops[*row_count] },
        corners: items[..sizes.len()].iter().map(|item| (item.x - item.width / 2.0, tops[item.top])).collect(),
        routes: diagram.edges.iter().enumerate().map(route).collect(),
    }
}

impl Grid {
    fn new(diagram: &Diagram, sizes: &[Size]) -> Grid {
        let mut rows = vec![0; sizes.len()];
        for edge in diagram.edges.iter().filter(|edge| !edge.is_back()) {
            rows[edge.to] = rows[edge.to].max(rows[edge.from] + 1);
        }
        let (exit, others) = rows.split_last_mut().expect("a diagram has an exit");
        *exit = others.iter().max().map_or(0, |last| last + 1);
        let row_count = *exit + 1;
        let node = |(&row, size): (&usize, &Size)| Item { top: row, bottom: row, width: size.width, x: 0.0 };
        let mut items: Vec<_> = rows.iter().zip(sizes).map(node).collect();
        let mut known = vec![[None; 2]; sizes.len()];
        let lane = |edge: &Edge| {
            let (from, to) = (rows[edge.from], rows[edge.to]);
            let (top, bottom) = if edge.is_back() { (to, from) } else { (from + 1, to - 1) };
            (top <= bottom).then(|| {
                let lane = *known[edge.to][usize::from(edge.is_back())].get_or_insert(items.len());
                items.extend((lane == items.len()).then_some(Item { top, bottom, width: 0.0, x: 0.0 }));
                (items[lane].top, items[lane].bottom) = (items[lane].top.min(top), items[lane].bottom.max(bottom));
                lane
            })
        };
        let lanes = diagram.edges.iter().map(lane).collect();
        Grid { items, lanes, row_count }
    }

    /// Each node's immediate dominator, counting only forward edges.
    fn parents(diagram: &Diagram) -> Vec<usize> {
        let mut parents = vec![None; diagram.nodes.len()];
        for edge in diagram.edges.iter().filter(|edge| !edge.is_back()) {
            let (mut one, mut other) = (edge.from, parents[edge.to].unwrap_or(edge.from));
            while one != other {
                (one, other) = (one.min(other), parents[one.max(other)].unwrap_or(0));
            }
            parents[edge.to] = Some(one);
        }
        parents.into_iter().map(|parent| parent.unwrap_or(0)).collect()
    }

    /// Until its last step, each item's `x` is relative to the item that it hangs from.
    fn place(&mut self, diagram: &Diagram) {
        let (count, mut parents) = (diagram.nodes.len(), Grid::parents(diagram));
        parents.resize(self.items.len(), 0);
        let mut children = vec![Vec::new(); count];
        (1..count).for_each(|node| children[parents[node]].push(node));
        // For each node, the lane that leads down to it with the first edge into that lane, and the one that leads back.
        let (mut down, mut back) = (vec![None; count], vec![None; count]);
        for (index, (edge, &lane)) in diagram.edges.iter().zip(&self.lanes).enumerate() {
            match lane {
                Some(lane) if edge.is_back() => (back[edge.to], parents[lane]) = (Some(lane), edge.to),
                Some(lane) => (_, parents[lane]) = (down[edge.to].get_or_insert((lane, index)), parents[edge.to]),
                None => {}
            }
        }
        let mut outlines: Vec<_> = self.items[..count].iter().map(|_| Outline::default()).collect();
        for node in (0..count).rev() {
            let (branches, mut joins): (Vec<_>, Vec<_>) =
                children[node].iter().partition(|&&child| self.items[child].top == self.items[node].top + 1);
            let mut outline = self.side_by_side(&branches, &mut outlines);
            outline.absorb(Outline::of(&self.items[node]), 0.0);
            joins.sort_by_key(|&join| self.items[join].top);
            for join in joins {
                if let Some((lane, index)) = down[join] {
                    let (source, edges) = (diagram.edges[index].from, &diagram.edges);
                    let way_up = std::iter::successors(Some(source), |&below| Some(parents[below]));
                    let x: f64 = way_up.take_while(|&above| above > node).map(|above| self.items[above].x).sum();
                    let leaves_left = edges.get(index + 1).is_some_and(|next| next.from == source);
                    let wanted = if leaves_left { x - 1.0 } else { x + 1.0 };
                    self.items[lane].x = outline.fit(Outline::of(&self.items[lane]), wanted);
                }
                self.items[join].x = outline.fit(std::mem::take(&mut outlines[join]), 0.0);
            }
            if let Some(lane) = back[node] {
                let own = Outline::of(&self.items[lane]);
                self.items[lane].x = outline.clearances(&own).0 - GAP / 2.0;
                outline.absorb(own, self.items[lane].x);
            }
            outlines[node] = outline;
        }
        (1..self.items.len()).for_each(|item| self.items[item].x += self.items[parents[item]].x);
        let left = self.items.iter().map(|item| item.x - item.width / 2.0).fold(f64::INFINITY, f64::min);
        self.items.iter_mut().for_each(|item| item.x += MARGIN - left);
    }

    /// Packs subtrees that start in one row, and centres them under their parent.
    fn side_by_side(&mut self, branches: &[usize], outlines: &mut [Outline]) -> Outline {
        let mut depths: Vec<_> = branches.iter().map(|&branch| (outlines[branch].rows.len(), branch)).collect();
        depths.sort();
        let mut outline = Outline::default();
        for (number, &branch) in branches.iter().enumerate() {
            let own = std::mem::take(&mut outlines[branch]);
            self.items[branch].x = if number == 0 { 0.0 } else { outline.clearances(&own).1 };
            outline.absorb(own, self.items[branch].x);
        }
        let middle = match depths[..] {
            [(other, _), (deepest, main)] if deepest >= other + MAIN_WAY_LEAD => self.items[main].x,
            _ => branches.last().map_or(0.0, |&last| self.items[last].x / 2.0),
        };
        branches.iter().for_each(|&branch| self.items[branch].x -= middle);
        outline.offset -= middle;
        outline
    }

    /// For each edge, where it meets the first node of `ends`. A node's edges lie in the order of what they lead to.
    fn ports(&self, diagram: &Diagram, ends: impl Fn(&Edge) -> (usize, usize)) -> Vec<f64> {
        let mut meeting: Vec<_> = (diagram.edges.iter().zip(&self.lanes).enumerate())
            .map(|(index, (edge, lane))| (ends(edge).0, self.items[lane.unwrap_or(ends(edge).1)].x, index))
            .collect();
        meeting.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        let mut ports = vec![0.0; meeting.len()];
        for edges in meeting.chunk_by(|one, other| one.0 == other.0) {
            let node = &self.items[edges[0].0];
            let bundles: Vec<_> = edges.chunk_by(|one, other| one.1 == other.1).collect();
            let step = (node.width / (bundles.len() + 1) as f64).min(28.0);
            for (number, bundle) in bundles.iter().enumerate() {
                let x = node.x + step * (number as f64 - (bundles.len() - 1) as f64 / 2.0);
                bundle.iter().for_each(|&(_, _, index)| ports[index] = x);
            }
        }
        ports
    }
}

/// How far a group of items reaches to the left and to the right in each of its rows.
#[derive(Default)]
struct Outline {
    rows: FxHashMap<usize, (f64, f64)>,
    /// To be added to all of them, so that moving an outline costs nothing.
    offset: f64,
}

impl Outline {
    fn of(item: &Item) -> Outline {
        let rows = (item.top..=item.bottom).map(|row| (row, (-item.width / 2.0, item.width / 2.0))).collect();
        Outline { rows, offset: 0.0 }
    }

    /// The moves that put `other` just left of this outline, and just right of it. Infinite if they share no row.
    fn clearances(&self, other: &Outline) -> (f64, f64) {
        let shorter = if self.rows.len() < other.rows.len() { self } else { other };
        let shared = shorter.rows.keys().filter_map(|row| Some((self.rows.get(row)?, other.rows.get(row)?)));
        let apart = self.offset - other.offset;
        shared.fold((f64::INFINITY, f64::NEG_INFINITY), |(left, right), (own, others)| {
            (left.min(apart + own.0 - others.1 - GAP), right.max(apart + own.1 - others.0 + GAP))
        })
    }

    /// Takes in `other`, moved as nearly by `wanted` as there is room for, and returns the move.
    fn fit(&mut self, other: Outline, wanted: f64) -> f64 {
        let (left, right) = self.clearances(&other);
        let moved = if wanted - left < right - wanted { left.min(wanted) } else { right.max(wanted) };
        let moved = if left > right { wanted } else { moved };
        self.absorb(other, moved);
        moved
    }

    fn absorb(&mut self, mut other: Outline, moved: f64) {
        other.offset += moved;
        if other.rows.len() > self.rows.len() {
            std::mem::swap(self, &mut other);
        }
        let apart = other.offset - self.offset;
        for (row, (left, right)) in other.rows {
            let own = self.rows.entry(row).or_insert((f64::INFINITY, f64::NEG_INFINITY));
            *own = (own.0.min(left + apart), own.1.max(right + apart));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inspect::diagram::Node;

    /// Any graph in which each node is reached from an earlier one, irreducible ones included.
    #[test]
    fn nothing_overlaps() {
        let mut state = 1u64;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % bound
        };
        for _ in 0..300 {
            let count = 3 + below(30);
            let mut pairs: Vec<_> = (1..count - below(2)).map(|to| (to - 1 - below(to.min(4)), to)).collect();
            pairs.extend((0..below(count)).map(|_| (1 + below(count - 2), 1 + below(count - 1))));
            pairs.sort();
            pairs.dedup();
            let edges = pairs.iter().map(|&(from, to)| Edge { from, to, label: String::new() }).collect();
            let diagram = Diagram { nodes: vec![Node::Entry; count], edges };
            let sizes: Vec<_> = (0..count).map(|_| Size { width: 20.0 + below(200) as f64, height: 20.0 }).collect();
            let mut grid = Grid::new(&diagram, &sizes);
            grid.place(&diagram);
            for (index, one) in grid.items.iter().enumerate() {
                for other in grid.items[..index].iter().filter(|it| it.top <= one.bottom && one.top <= it.bottom) {
                    assert!((one.x - other.x).abs() >= (one.width + other.width) / 2.0 + GAP - 0.01, "{pairs:?}");
                }
            }
        }
    }
}
