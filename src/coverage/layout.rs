//! Fits a function's regions to its views. The format has no region that starts in one view and ends in another, so
//! such a region is cut into a piece for each view that it leaves.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::count::Count;
use super::region::{Edge, Kind, Region, Regions, Visit};
use super::text::Texts;
use super::views::{Point, ViewId, Views};
use crate::source::{Loc, SourceFile, SourceMap, Span};

pub enum Content {
    Counted(Kind),
    /// The name of a macro or a header, and the position of its view.
    Expansion(usize),
    /// Lines that have no code.
    Skipped,
}

pub struct Piece {
    pub content: Content,
    pub offsets: Range<u32>,
}

/// A view, with its pieces in order.
pub struct Page<'a> {
    pub file: &'a SourceFile,
    pub pieces: Vec<Piece>,
}

pub struct Layout<'a> {
    views: Views<'a>,
    /// The view that holds all of the body.
    root: ViewId,
    pieces: BTreeMap<ViewId, Vec<Piece>>,
    /// The stretches that have a count.
    covered: FxHashSet<(ViewId, Range<u32>)>,
}

impl<'a> Layout<'a> {
    pub fn of(sources: &'a SourceMap, body: Span, regions: &Regions) -> Layout<'a> {
        let mut views = Views::new(sources);
        let [first, last] = [body.first, body.last].map(|loc| views.before(loc).view);
        let root = shown(&views, views.common(first, last).unwrap_or(first));
        let pieces = BTreeMap::from([(root, Vec::new())]);
        let mut layout = Layout { views, root, pieces, covered: FxHashSet::default() };
        regions.list.iter().for_each(|region| layout.add_region(region));
        // Where a macro has several statements, only the first may lie in a region that starts with the macro.
        for Visit { loc, count, region_start } in &regions.visits {
            let Some(region_start) = region_start else { continue };
            let [view, region_view] = [loc, region_start].map(|&loc| layout.views.before(loc).view);
            let outer = layout.views.common(view, region_view).unwrap_or(root);
            layout.cover(view, outer, &regions.counts[*count]);
        }
        for visit in &regions.visits {
            let view = layout.views.before(visit.loc).view;
            layout.cover(view, root, &regions.counts[visit.count]);
        }
        // A region may end in a macro that starts or ends no node.
        for region in &regions.list {
            if let Kind::Code(count) = &region.kind {
                let view = layout.views.point(region.end).view;
                layout.cover(view, root, count);
            }
        }
        layout
    }

    fn is_inside(&self, view: ViewId) -> bool {
        self.views.common(view, self.root) == Some(self.root)
    }

    fn add_region(&mut self, region: &Region) {
        let start = self.views.point(region.start);
        let end = self.views.point(region.end);
        let Some(view) = self.views.common(start.view, end.view).filter(|&view| self.is_inside(view)) else { return };
        let offsets = match &region.kind {
            Kind::Code(count) => self.leave(start, view, count)..self.name_in(end, view).end,
            Kind::Branch(..) => self.name_in(start, view).start..self.name_in(end, view).end,
            Kind::Gap(_) if let Some(offsets) = self.gap(region, start, end, view) => offsets,
            Kind::Gap(_) => return,
        };
        self.add(view, Content::Counted(region.kind.clone()), offsets);
    }

    /// Adds the pieces from `point` to the end of each view inside `outer`, and gives the offset at which that goes on.
    fn leave(&mut self, mut point: Point, outer: ViewId, count: &Count) -> u32 {
        let resumed = self.name_in(point, outer).end;
        while point.view != outer {
            self.add_part(point.view, point.offset..self.views[point.view].extent.end, count);
            let (view, name) = self.name_of(point.view);
            point = Point { view, offset: name.start };
        }
        resumed
    }

    /// A gap goes from after a macro's arguments to before a macro's name. A macro's own lines need none.
    fn gap(&mut self, region: &Region, mut start: Point, end: Point, view: ViewId) -> Option<Range<u32>> {
        if self.views[view].is_macro {
            return None;
        }
        // The body of a `switch` is a gap under its cases.
        if let Edge::Before(_) = region.start {
            return Some(self.name_in(start, view).start..self.name_in(end, view).end);
        }
        while start.view != view {
            start = self.views.after_call(start.view)?;
        }
        Some(start.offset..self.name_in(end, view).start).filter(|offsets| !offsets.is_empty())
    }

    fn name_of(&self, inner: ViewId) -> (ViewId, Range<u32>) {
        let parent = self.views[inner].parent.as_ref().expect("the view lies in another");
        (parent.view, parent.name.clone())
    }

    /// What stands in `outer` for a point within it.
    fn name_in(&self, point: Point, outer: ViewId) -> Range<u32> {
        let mut found = (point.view, point.offset..point.offset);
        while found.0 != outer {
            found = self.name_of(found.0);
        }
        found.1
    }

    /// Gives a view, and those between it and `outer`, a count for all that has none of its own.
    fn cover(&mut self, mut view: ViewId, outer: ViewId, count: &Count) {
        if !self.is_inside(view) {
            return;
        }
        while view != outer && view != self.root {
            self.add_part(view, self.views[view].extent.clone(), count);
            view = self.name_of(view).0;
        }
    }

    /// Of the regions that share a piece, the innermost has its count.
    fn add_part(&mut self, view: ViewId, offsets: Range<u32>, count: &Count) {
        if !self.covered.contains(&(view, offsets.clone())) {
            self.add(view, Content::Counted(Kind::Code(count.clone())), offsets);
        }
    }

    fn add(&mut self, mut view: ViewId, content: Content, mut offsets: Range<u32>) {
        if offsets.start > offsets.end {
            return;
        }
        if matches!(content, Content::Counted(Kind::Code(_))) {
            self.covered.insert((view, offsets.clone()));
        }
        // What a system macro holds is counted where the function first names a macro on the way to it.
        if self.views[view].is_hidden {
            while view != self.root && self.views[view].is_macro {
                let (outer, name) = self.name_of(view);
                view = outer;
                offsets = name.start..name.start;
            }
        }
        self.pieces.entry(view).or_default().push(Piece { content, offsets });
    }

    /// Marks empty lines, and those that a conditional directive left out.
    pub fn add_skipped_lines(&mut self, groups: &[Span], texts: &mut Texts) {
        let sources = self.views.sources;
        for (&id, pieces) in self.pieces.iter_mut().filter(|(id, _)| !self.views[**id].is_macro) {
            let view = &self.views[id];
            let file = sources.file(view.file);
            let first = pieces.iter().map(|piece| piece.offsets.start).min().unwrap_or_default();
            let last = pieces.iter().map(|piece| piece.offsets.end).max().unwrap_or_default();

            let offset = |loc: Loc| loc.0.wrapping_sub(file.start.0);
            let groups = groups.iter().filter(|group| (first..last).contains(&offset(group.first)));
            let groups: Vec<_> =
                groups.map(|group| whole_lines(file, offset(group.first), offset(group.last))).collect();
            let empty = texts.empty_lines(view.file, file);
            let empty =
                empty[empty.partition_point(|run| run.start < first)..].iter().take_while(|run| run.end <= last);
            let empty = empty.filter(|run| !groups.iter().any(|group| group.contains(&run.start)));
            let runs = empty.chain(&groups).cloned();
            pieces.extend(runs.map(|offsets| Piece { content: Content::Skipped, offsets }));
        }
    }

    /// The first page is the root's, and each other comes after the one that names it.
    pub fn finish(mut self) -> Vec<Page<'a>> {
        let views: Vec<_> = self.pieces.keys().copied().collect();
        for (position, &view) in views.iter().enumerate().skip(1) {
            let (outer, offsets) = self.name_of(view);
            if let Some(pieces) = self.pieces.get_mut(&outer) {
                pieces.push(Piece { content: Content::Expansion(position), offsets });
            }
        }
        let page = |(view, mut pieces): (ViewId, Vec<Piece>)| {
            // An expansion takes the count of its first piece, which is thus the one that control enters.
            let is_code = |piece: &Piece| matches!(piece.content, Content::Counted(Kind::Code(_)));
            pieces.sort_by_key(|piece| (piece.offsets.start, !is_code(piece), piece.offsets.end));
            Page { file: self.views.sources.file(self.views[view].file), pieces }
        };
        self.pieces.into_iter().map(page).collect()
    }
}

/// The innermost view around `view` that reports show.
fn shown(views: &Views, mut view: ViewId) -> ViewId {
    while let Some(parent) = views[view].parent.as_ref().filter(|_| views[view].is_hidden) {
        view = parent.view;
    }
    view
}

/// The lines that hold two offsets and those between, without the last newline.
fn whole_lines(file: &SourceFile, first: u32, last: u32) -> Range<u32> {
    let rest = &file.text[last as usize..];
    file.line_at(first).1..last + memchr::memchr(b'\n', rest).unwrap_or(rest.len()) as u32
}
