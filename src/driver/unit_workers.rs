//! The session's threads as the back end gets them. Each piece of its work is timed and counted, and is abandoned if
//! LLVM meets an error from which it cannot return.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard};

use super::output::Draft;
use super::session::Session;
use super::timing::Timeline;
use super::{delivery, faults};
use crate::backend::hooks::{self, Failure};
use crate::backend::{self, Workers};
use crate::ir;
use crate::source::{Loc, SourceMap};

pub struct UnitWorkers<'a> {
    session: &'a Session<'a>,
    timeline: &'a Timeline,
    sources: &'a SourceMap,
    module: &'a ir::Module,
    results: Mutex<Results>,
}

#[derive(Default)]
struct Results {
    /// The files that LLVM has written by itself.
    drafts: Vec<Draft>,
    /// Each with the place of its function, and the number of its piece of work.
    failures: Vec<(Loc, usize, Failure)>,
}

impl<'a> UnitWorkers<'a> {
    pub fn new(session: &'a Session, timeline: &'a Timeline, sources: &'a SourceMap, module: &'a ir::Module) -> Self {
        UnitWorkers { session, timeline, sources, module, results: Mutex::default() }
    }

    /// Gives what `compile` does, and LLVM's files; or the failure that comes first in the source.
    pub fn lend<T>(&self, compile: impl FnOnce(&dyn Workers) -> T) -> Result<(T, Vec<Draft>), (Loc, Failure)> {
        let compiled = panic::catch_unwind(AssertUnwindSafe(|| compile(self)));
        let Results { drafts, failures } = std::mem::take(&mut *self.results());
        match failures.into_iter().min_by_key(|&(loc, index, _)| (loc, index)) {
            Some((loc, _, failure)) => Err((loc, failure)),
            None => Ok((compiled.expect("a panic ends the process"), drafts)),
        }
    }

    fn results(&self) -> MutexGuard<'_, Results> {
        self.results.lock().expect("a panic ends the process")
    }

    fn run_one(&self, index: usize, job: &(dyn Fn(usize) + Sync)) {
        let attempt = || faults::with_module(self.sources, self.module, || hooks::attempt(|| job(index)));
        let (outcome, drafts) = delivery::with_drafts(None, attempt);
        let mut results = self.results();
        results.drafts.extend(drafts);
        results.failures.extend(outcome.err().map(|failure| (self.place_of(&failure), index, failure)));
    }

    fn place_of(&self, failure: &Failure) -> Loc {
        let Failure::Code { function: Some(symbol), .. } = failure else { return Loc::default() };
        backend::function_named(self.module, symbol).map(|function| function.loc).unwrap_or_default()
    }
}

impl Workers for UnitWorkers<'_> {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        self.session.progress.add_work(count);
        self.session.pool.run(count, &|index| {
            self.timeline.unit(index, || self.run_one(index, job));
            self.session.progress.advance();
        });
        // The back end expects a result of every job, so it is left by unwinding to `lend`.
        if !self.results().failures.is_empty() {
            panic::resume_unwind(Box::new(()));
        }
    }

    fn attempt(&self, work: &mut dyn FnMut()) {
        if panic::catch_unwind(AssertUnwindSafe(work)).is_err() {
            self.results().failures.clear();
        }
    }
}
