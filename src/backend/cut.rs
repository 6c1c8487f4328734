//! Compiles the units of a plan on all threads, and merges their objects.

use std::cmp::Reverse;
use std::sync::{Mutex, OnceLock};

use super::job::{Job, Optimized};
use super::units::reach::Reach;
use super::units::{Directory, Unit};
use super::{Compiled, OptLevel, Workers, merge};

/// Gives `None` if the objects cannot be merged, or if one unit of several has anything to report.
pub fn compile(job: &Job, workers: &dyn Workers) -> Option<Compiled> {
    let directory = Directory::of(job.module);
    let mut units = if job.plan.is_cut() && job.options.level != OptLevel::O0 {
        compile_in_two_steps(job, workers, &directory)?
    } else {
        on_workers(workers, &job.plan.units, |_, unit| job.compile(unit))
    };
    if !job.plan.is_cut() && units[0].bytes.is_none() {
        return units.pop();
    }
    if job.plan.is_cut() && units.iter().any(|unit| !unit.diagnostics.is_empty()) {
        return None;
    }
    let diagnostics = std::mem::take(&mut units[0].diagnostics);
    let observed = std::mem::take(&mut units[0].observed);
    let objects = units.into_iter().map(|unit| unit.bytes).collect::<Option<Vec<_>>>()?;
    let bytes = merge::merge(&objects, job.module, job.plan, &directory)?;
    Some(Compiled { bytes: Some(bytes), diagnostics, observed, ..Compiled::default() })
}

/// Optimizes every unit, and then generates code for only what is still needed.
fn compile_in_two_steps(job: &Job, workers: &dyn Workers, directory: &Directory) -> Option<Vec<Compiled>> {
    let optimize = |units: &[Unit]| on_workers(workers, units, |_, unit| job.optimize(unit, true)).into_iter();
    let mut optimized: Vec<Optimized> = optimize(&job.plan.units).collect::<Option<_>>()?;
    let mut late_units = Vec::new();
    let reach = loop {
        let references: Vec<_> = optimized.iter().map(|unit| &unit.references[..]).collect();
        let reach = Reach::of(&references, job.module, job.plan, directory);
        if reach.missing.is_empty() {
            break reach;
        }
        let late = [job.plan.late_unit(job.module, reach.missing)];
        optimized.push(optimize(&late).next()??);
        late_units.extend(late);
    };
    let units: Vec<_> = job.plan.units.iter().chain(&late_units).collect();
    let waiting: Vec<_> = optimized.into_iter().map(|unit| Mutex::new(Some(unit))).collect();
    Some(on_workers(workers, &units, |index, unit| {
        let optimized = waiting[index].lock().expect("a panic ends the process").take();
        let optimized = optimized.expect("each unit is finished once");
        let dead = reach.dead_in(index, &optimized.references);
        job.finish(unit, optimized, &dead)
    }))
}

/// Does some work for each unit, starting with the largest. The results are in the order of the units.
pub fn on_workers<T: Send + Sync>(
    workers: &dyn Workers,
    units: &[impl std::borrow::Borrow<Unit> + Sync],
    work: impl Fn(usize, &Unit) -> T + Sync,
) -> Vec<T> {
    let mut order: Vec<_> = (0..units.len()).collect();
    order.sort_by_key(|&index| Reverse(units[index].borrow().size));
    let results: Vec<OnceLock<T>> = units.iter().map(|_| OnceLock::new()).collect();
    workers.run(units.len(), &|step| {
        let index = order[step];
        drop(results[index].set(work(index, units[index].borrow())));
    });
    results.into_iter().map(|result| result.into_inner().expect("every job has run")).collect()
}
