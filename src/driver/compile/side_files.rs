//! The files that a compile writes beside its output: those of `-save-temps`, stack usage, and optimization records.

use std::path::PathBuf;

use super::Compilation;
use crate::backend::{self, Frame, Observations, Observed, Output};
use crate::driver::error::Result;
use crate::driver::invocation::Stage;
use crate::driver::plan::{Job, Language};
use crate::driver::side_outputs;
use crate::driver::unit_workers::UnitWorkers;
use crate::source::{Loc, Names};
use crate::{ir, preprocess};

impl Compilation<'_> {
    fn side_path(&self, suffix: &str) -> PathBuf {
        side_outputs::path(self.invocation, &self.job.source, suffix)
    }

    fn saves_temporaries(&self) -> bool {
        self.invocation.backend.observations.temporaries
    }

    pub(super) fn save_temporary(&mut self, suffix: &str, bytes: &[u8]) -> Result {
        if self.saves_temporaries() { self.write(&self.side_path(suffix), bytes.into()) } else { Ok(()) }
    }

    /// The parser reads tokens and no text, so the text takes a run of its own. It is kept even if the job fails.
    pub(super) fn save_preprocessed(&mut self, source: &[u8]) -> Result {
        if !self.saves_temporaries() || self.job.language == Language::PreprocessedC {
            return Ok(());
        }
        let job = Job { stage: Stage::Preprocess, ..self.job.clone() };
        let text = Compilation::new(&job, self.session).with_preprocessor(
            source.into(),
            &mut Names::default(),
            |preprocessor| preprocess::print(preprocessor, preprocess::PrintOptions::default()),
        )?;
        self.save_temporary("i", &text)?;
        self.lasting_changes = self.outcome.changes.len();
        Ok(())
    }

    /// Objects are written directly, so the text takes a run of its own too. That has nothing new to report.
    pub(super) fn save_assembly(&mut self, module: &ir::Module, options: &backend::Options) -> Result {
        if !self.saves_temporaries() || options.output != Output::Object || self.has_failed() {
            return Ok(());
        }
        let options =
            backend::Options { output: Output::Assembly, observations: Observations::default(), ..options.clone() };
        let workers = UnitWorkers::new(self.session, &self.timeline, &self.sources, module);
        let compiled =
            workers.lend(|workers| backend::compile(module, &self.invocation.target, &options, workers, None));
        let (compiled, _) = compiled.map_err(|(_, failure)| failure)?;
        self.save_temporary("s", &compiled.bytes.unwrap_or_default())
    }

    pub(super) fn report_observed(&mut self, observed: Observed, options: &backend::Options) -> Result {
        observed.remarks.into_iter().for_each(|remark| self.diagnostics.report(remark));
        let is_machine_code = options.lto.is_none() && matches!(options.output, Output::Object | Output::Assembly);
        if options.observations.frames && is_machine_code {
            let lines = observed.frames.iter().map(|(loc, frame)| self.stack_usage(*loc, frame));
            self.write(&self.side_path("su"), lines.collect::<String>().into_bytes())?;
        }
        if let Some(format) = options.observations.record {
            let named = self.invocation.side_outputs.record_file.clone();
            let path = named.unwrap_or_else(|| self.side_path(&format!("opt.{}", format.name())));
            self.write(&path, observed.record)?;
        }
        Ok(())
    }

    /// A line of a `.su` file, as GCC writes it.
    fn stack_usage(&self, loc: Loc, frame: &Frame) -> String {
        let position = self.sources.position(if loc.is_known() { loc } else { Loc::MAIN_FILE_START });
        let qualifiers = match frame {
            Frame { is_unbounded: true, .. } => "dynamic",
            Frame { pushed: 0, .. } => "static",
            _ => "dynamic,bounded",
        };
        let place = format!("{}:{}:{}", position.path.display(), position.line, position.column);
        let name = frame.function.trim_start_matches('\x01');
        format!("{place}:{name}\t{}\t{qualifiers}\n", frame.fixed + frame.pushed)
    }
}
