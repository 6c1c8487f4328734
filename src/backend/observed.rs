//! What LLVM has told of its work on a module, with each remark and stack frame at its place in the source.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::llvm::remarks::{Frame, Heard, Remark, RemarkKind};
use crate::diagnostics::{Class, Diagnostic, Message};
use crate::ir::Module;
use crate::source::Loc;

#[derive(Default)]
pub struct Observed {
    pub remarks: Vec<Diagnostic>,
    pub frames: Vec<(Loc, Frame)>,
    pub record: Vec<u8>,
}

impl Observed {
    pub(super) fn of(heard: Heard, module: &Module) -> Observed {
        let places = Places::of(module);
        let place_frame = |frame: Frame| (places.of_function(&frame.function), frame);
        Observed {
            remarks: heard.remarks.iter().map(|remark| message(remark).at(places.of_remark(remark))).collect(),
            frames: heard.frames.into_iter().map(place_frame).collect(),
            record: heard.record,
        }
    }
}

fn message(remark: &Remark) -> Message {
    let (code, option) = match remark.kind {
        RemarkKind::Passed => ("optimization", "-Rpass"),
        RemarkKind::Missed => ("missed_optimization", "-Rpass-missed"),
        RemarkKind::Analysis => ("optimization_analysis", "-Rpass-analysis"),
    };
    let one_line = remark.message.split_whitespace().collect::<Vec<_>>().join(" ");
    Message { code, class: Class::Remark, text: format!("{one_line} [{option}={}]", remark.pass).into() }
}

/// Leads back from what LLVM knows to the source.
struct Places<'m> {
    functions: FxHashMap<&'m str, Loc>,
    /// By file, line and column.
    points: FxHashMap<(Cow<'m, str>, u32, u32), Loc>,
}

impl<'m> Places<'m> {
    fn of(module: &'m Module) -> Places<'m> {
        let mut places = Places { functions: FxHashMap::default(), points: FxHashMap::default() };
        for global in module.globals.values() {
            let Some(body) = global.body() else { continue };
            places.functions.insert(&global.name, global.loc);
            let Some((function, debug)) = body.debug.as_ref().zip(module.debug.as_ref()) else { continue };
            for ((_, point), inst) in function.points.iter().zip(&body.insts).filter(|((_, point), _)| point.line != 0)
            {
                let file = debug.files[point.file as usize].to_string_lossy();
                places.points.entry((file, point.line, point.column)).or_insert(inst.loc);
            }
        }
        places
    }

    /// Copies and parts of a function have a suffix after a dot.
    fn of_function(&self, symbol: &str) -> Loc {
        let mut names = std::iter::successors(Some(symbol), |name| Some(name.rsplit_once('.')?.0));
        names.find_map(|name| self.functions.get(name).copied()).unwrap_or_default()
    }

    fn of_remark(&self, remark: &Remark) -> Loc {
        let point = (Cow::Borrowed(remark.file.as_str()), remark.line, remark.column);
        self.points.get(&point).copied().unwrap_or_else(|| self.of_function(&remark.function))
    }
}
