//! The texts that a function is written in. A *view* is one inclusion of a file or one expansion of a macro, and
//! stands for a single token of its parent: the header's name, or the macro's.

use std::ops::{Index, Range};

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::region::Edge;
use super::text::{token_end, tokens};
use crate::source::{FileId, Loc, SourceMap, with_stack};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ViewId(u32);
entity_impl!(ViewId, "view");

pub struct View {
    pub file: FileId,
    /// The offsets in the file that it covers.
    pub extent: Range<u32>,
    pub parent: Option<Parent>,
    depth: u32,
    pub is_macro: bool,
    /// It is a macro of a system header, or lies within one. Reports do not show those.
    pub is_hidden: bool,
}

pub struct Parent {
    pub view: ViewId,
    pub name: Range<u32>,
    /// The last token of the macro's call.
    call_end: Loc,
}

/// An offset in the file of a view.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Point {
    pub view: ViewId,
    pub offset: u32,
}

pub struct Views<'a> {
    pub sources: &'a SourceMap,
    list: PrimaryMap<ViewId, View>,
    /// By the location at which each starts.
    known: FxHashMap<Loc, ViewId>,
}

impl Index<ViewId> for Views<'_> {
    type Output = View;

    fn index(&self, id: ViewId) -> &View {
        &self.list[id]
    }
}

impl<'a> Views<'a> {
    pub fn new(sources: &'a SourceMap) -> Views<'a> {
        Views { sources, list: PrimaryMap::new(), known: FxHashMap::default() }
    }

    pub fn point(&mut self, edge: Edge) -> Point {
        match edge {
            Edge::Before(loc) => self.before(loc),
            Edge::After(loc) => self.after(loc),
            Edge::AfterNext(loc, punctuator) => self.after_next(loc, punctuator),
        }
    }

    pub fn before(&mut self, mut loc: Loc) -> Point {
        let sources = self.sources;
        // The macros of the compiler and of the command line have no text to show.
        while let Some(expansion) = sources.expansion_of(loc).filter(|_| self.is_predefined(loc)) {
            loc = expansion.call.first;
        }
        Point { view: self.view_of(loc), offset: sources.locate(sources.spelling_loc(loc)).1 }
    }

    fn after(&mut self, loc: Loc) -> Point {
        let Point { view, offset } = self.before(loc);
        Point { view, offset: token_end(self.text_of(view), offset) }
    }

    fn after_next(&mut self, loc: Loc, punctuator: u8) -> Point {
        let start = self.after(loc);
        let mut from = start;
        loop {
            let text = self.text_of(from.view);
            let view = &self.list[from.view];
            let mut rest = tokens(text, from.offset).take_while(|token| token.end <= view.extent.end);
            if let Some(token) = rest.find(|token| text[token.start as usize] == punctuator) {
                return Point { offset: token.end, ..from };
            }
            let Some(call_end) = view.parent.as_ref().map(|parent| parent.call_end) else { return start };
            from = self.after(call_end);
        }
    }

    /// Where the call of a macro ends, with its arguments.
    pub fn after_call(&mut self, view: ViewId) -> Option<Point> {
        Some(self.after(self.list[view].parent.as_ref()?.call_end))
    }

    /// The innermost view that holds both. A file that the command line includes has none with the source.
    pub fn common(&self, mut one: ViewId, mut other: ViewId) -> Option<ViewId> {
        while one != other {
            let deeper = if self.list[one].depth >= self.list[other].depth { &mut one } else { &mut other };
            *deeper = self.list[*deeper].parent.as_ref()?.view;
        }
        Some(one)
    }

    fn text_of(&self, view: ViewId) -> &'a [u8] {
        &self.sources.file(self.list[view].file).text
    }

    fn is_predefined(&self, loc: Loc) -> bool {
        let file = self.sources.file(self.sources.locate(self.sources.spelling_loc(loc)).0);
        matches!(file.path.to_str(), Some("<built-in>" | "<command line>"))
    }

    fn view_of(&mut self, loc: Loc) -> ViewId {
        let sources = self.sources;
        let file_start = || sources.file(sources.locate(loc).0).start;
        let start = sources.expansion_extent(loc).map_or_else(file_start, |extent| extent.first);
        if let Some(&view) = self.known.get(&start) {
            return view;
        }
        let view = with_stack(|| self.describe(loc));
        let view = self.list.push(view);
        self.known.insert(start, view);
        view
    }

    fn describe(&mut self, loc: Loc) -> View {
        let sources = self.sources;
        let spelling = sources.spelling_loc(loc);
        let id = sources.locate(spelling).0;
        let file = sources.file(id);
        let (extent, call) = match sources.expansion_of(loc).zip(sources.expansion_extent(loc)) {
            Some((expansion, body)) => {
                let [first, last] = [body.first, body.last].map(|loc| sources.locate(sources.spelling_loc(loc)).1);
                (first..token_end(&file.text, last), Some(expansion.call))
            }
            None => (0..file.text.len() as u32, file.included_at.map(Into::into)),
        };
        let parent = call.map(|call| {
            let name = self.before(call.first);
            Parent { view: name.view, name: name.offset..self.after(call.first).offset, call_end: call.last }
        });
        let outer = parent.as_ref().map(|parent| &self.list[parent.view]);
        let is_macro = loc.is_in_macro();
        View {
            file: id,
            extent,
            depth: outer.map_or(0, |outer| outer.depth + 1),
            is_macro,
            is_hidden: is_macro && (sources.is_system(spelling) || outer.is_some_and(|outer| outer.is_hidden)),
            parent,
        }
    }
}
