//! Places a diagram's nodes in rows, and routes its edges between them.
//!
//! A node's row is its longest distance from the entry. Edges that skip rows, and those that go back, run in vertical
//! lanes, one for each target and direction, so that the many jumps to one label take the room of one. Nodes and
//! lanes get their left-to-right order from a spanning tree, which draws structured code without crossings. Keeping
//! that order, they are then drawn towards their neighbours. No step recurses, and a lane costs no node in each row.

use crate::inspect::diagram::{Diagram, Edge};

const GAP: f64 = 12.0;
const MARGIN: f64 = 28.0;
const LEAST_ROW_GAP: f64 = 30.0;
const MOST_ROW_GAP: f64 = 150.0;
const MOST_ROUNDS: usize = 60;
const STRAIGHTENING_ROUNDS: usize = 3;
/// The rounds together visit no more cells than about this.
const BUDGET: usize = 20_000_000;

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
    grid.relax(diagram, &grid.order(diagram));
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

    /// Left to right. Each item hangs from a node in the row above it, and a loop's lane is left of the whole loop.
    fn order(&self, diagram: &Diagram) -> Vec<usize> {
        let count = self.items.len();
        let (mut offers, mut loop_lanes) = (vec![Vec::new(); count], vec![None; count]);
        for (index, (edge, lane)) in diagram.edges.iter().zip(&self.lanes).enumerate() {
            let child = lane.unwrap_or(edge.to);
            if edge.is_back() {
                loop_lanes[edge.to] = *lane;
            } else if self.items[child].top == self.items[edge.from].top + 1 {
                offers[child].push(index);
            }
        }
        let mut chosen: Vec<_> = offers.iter().filter_map(|offers| offers.get(offers.len() / 2)).collect();
        chosen.sort();
        let mut children = vec![Vec::new(); count];
        for &index in chosen {
            let edge = &diagram.edges[index];
            children[edge.from].push(self.lanes[index].unwrap_or(edge.to));
        }
        let exit = diagram.nodes.len() - 1;
        let (mut order, mut pending) = (Vec::new(), if offers[exit].is_empty() { vec![exit, 0] } else { vec![0] });
        while let Some(item) = pending.pop() {
            order.extend(loop_lanes[item].into_iter().chain([item]));
            pending.extend(children[item].iter().rev());
        }
        order
    }

    fn relax(&mut self, diagram: &Diagram, order: &[usize]) {
        let count = self.items.len();
        let (mut above, mut below) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (edge, lane) in diagram.edges.iter().zip(&self.lanes) {
            // A lane follows its nodes, and does not pull them aside.
            above[lane.unwrap_or(edge.to)].push(edge.from);
            below[lane.unwrap_or(edge.from)].push(edge.to);
        }
        let mut by_row = order.to_vec();
        by_row.sort_by_key(|&item| self.items[item].top);
        let cells: usize = self.items.iter().map(|item| item.bottom - item.top + 1).sum();
        self.separate(order);
        for round in (0..(BUDGET / cells).min(MOST_ROUNDS)).rev() {
            for &item in &by_row {
                // The last rounds straighten the way down.
                let is_only_child =
                    !above[item].is_empty() && above[item].iter().all(|&parent| below[parent].len() == 1);
                let later: &[usize] = if round < STRAIGHTENING_ROUNDS && is_only_child { &[] } else { &below[item] };
                let (pulling, count) = (above[item].iter().chain(later), above[item].len() + later.len());
                if count > 0 {
                    self.items[item].x = pulling.map(|&other| self.items[other].x).sum::<f64>() / count as f64;
                }
            }
            self.separate(order);
        }
        let left = self.items.iter().map(|item| item.x - item.width / 2.0).fold(f64::INFINITY, f64::min);
        self.items.iter_mut().for_each(|item| item.x += MARGIN - left);
    }

    /// Pushing right gives a placement without overlaps, and so does pushing left, and so does the mean of the two.
    fn separate(&mut self, order: &[usize]) {
        let right = self.pushed(order.iter(), 1.0);
        let left = self.pushed(order.iter().rev(), -1.0);
        self.items.iter_mut().zip(right).zip(left).for_each(|((item, right), left)| item.x = (right + left) / 2.0);
    }

    fn pushed<'o>(&self, order: impl Iterator<Item = &'o usize>, direction: f64) -> Vec<f64> {
        let (mut taken, mut places) = (vec![f64::NEG_INFINITY; self.row_count], vec![0.0; self.items.len()]);
        for &index in order {
            let item = &self.items[index];
            let rows = &mut taken[item.top..=item.bottom];
            let place =
                (item.x * direction).max(rows.iter().copied().fold(f64::MIN, f64::max) + GAP + item.width / 2.0);
            rows.fill(place + item.width / 2.0);
            places[index] = place * direction;
        }
        places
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
