//! Counters for the regions of the source, and the map from which `llvm-cov` finds each region's count.
//!
//! ```text
//! attributed tree ─ walk ─ regions ─ layout ─ regions of each file and macro ─ encode ─ ir::Coverage
//!                     └─ counters' sites ─ lower
//! ```
//!
//! Lowering knows only the [`Site`]s at which it must add to a counter. Nothing here knows the IR's instructions.

mod count;
mod encode;
mod layout;
mod region;
mod text;
mod views;
mod walk;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::attrs::Attributes;
use crate::attrs::decls::{Body, Linkage};
use crate::attrs::properties::Flags;
use crate::ir;
use crate::source::{SourceMap, Span};
use crate::syntax::ast::{Ast, ExprId, StmtId};
use count::Count;
use encode::Files;
use region::{Edge, Kind, Regions};
use text::Texts;

/// A moment of a function's run that has a counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Before(StmtId),
    /// For a label, that is after any jump to it.
    After(StmtId),
    /// The second operand of `&&` or `||` is evaluated.
    Operand(ExprId),
    /// That operand is true.
    Holds(ExprId),
    /// The `?:` whose last operand this is has found its test true.
    Chosen(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct Counter {
    /// An index into [`ir::Coverage::functions`].
    pub function: u32,
    pub index: u32,
}

pub type Counters = FxHashMap<Site, Counter>;

/// A second reading of the unit, in which the tokens of a macro's arguments stand at the parameters that they replace.
/// Its tree has the same nodes as the first.
pub struct Reading<'a> {
    pub ast: &'a Ast,
    pub sources: &'a SourceMap,
    /// The groups that conditional directives left out.
    pub skipped: &'a [Span],
}

/// How the map names files.
#[derive(Clone, Debug, Default)]
pub struct Paths {
    pub directory: PathBuf,
    pub prefix_map: Vec<(PathBuf, PathBuf)>,
}

/// Chooses the counters of a unit that has no errors. With a `map`, the result also says what they count.
pub fn plan(attrs: &Attributes, sources: &SourceMap, map: Option<(Reading, &Paths)>) -> (Counters, ir::Coverage) {
    let main_file = &sources.file(sources.locate(crate::source::Loc::MAIN_FILE_START).0).path;
    let spans = map.as_ref().map_or(attrs.ast, |(reading, _)| reading.ast);
    let mut mapper = map.map(|(reading, paths)| Mapper { reading, files: Files::new(paths), texts: Texts::default() });
    let mut counters = Counters::default();
    let mut functions = Vec::new();
    for body in attrs.bodies.iter().filter(|body| is_counted(attrs, sources, body)) {
        let walked = walk::walk(attrs, spans, body.block);
        let function = functions.len() as u32;
        counters.extend(walked.sites.iter().zip(0..).map(|(&site, index)| (site, Counter { function, index })));
        functions.push(ir::CountedFunction {
            name: profile_name(attrs, body, main_file),
            hash: walked.hash,
            counters: walked.sites.len() as u32,
            maps: mapper.as_mut().map(|mapper| mapper.maps(spans[body.block].span, &walked.regions)),
        });
    }
    (counters, ir::Coverage { functions, files: mapper.map(|mapper| mapper.files.encode()) })
}

fn is_counted(attrs: &Attributes, sources: &SourceMap, body: &Body) -> bool {
    let is_system = sources.is_system(sources.file_loc(attrs.ast[body.block].span.first));
    !is_system && !attrs.decls[body.decl].has(Flags::NAKED | Flags::NO_PROFILE)
}

/// A profile tells `static` functions apart by the name of their source file.
fn profile_name(attrs: &Attributes, body: &Body, main_file: &Path) -> String {
    let decl = &attrs.decls[body.decl];
    let label = decl.properties.get(|details| &details.asm_label).cloned();
    let symbol = label.unwrap_or_else(|| attrs.names.text(decl.name).into_owned());
    match decl.linkage {
        Linkage::External => symbol,
        _ => format!("{}:{symbol}", main_file.file_name().unwrap_or_default().display()),
    }
}

struct Mapper<'a> {
    reading: Reading<'a>,
    files: Files<'a>,
    texts: Texts,
}

impl Mapper<'_> {
    fn maps(&mut self, body: Span, regions: &Regions) -> ir::RegionMaps {
        let mut never_run = Regions::default();
        never_run.add(Kind::Code(Count::ZERO), Edge::Before(body.first), Edge::After(body.last));
        ir::RegionMaps { emitted: self.map(body, regions, true), left_out: self.map(body, &never_run, false) }
    }

    fn map(&mut self, body: Span, regions: &Regions, marks_skipped_lines: bool) -> Vec<u8> {
        let mut layout = layout::Layout::of(self.reading.sources, body, regions);
        if marks_skipped_lines {
            layout.add_skipped_lines(self.reading.skipped, &mut self.texts);
        }
        encode::function(&layout.finish(), &mut self.files)
    }
}
