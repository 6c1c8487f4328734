//! Spreads work on independent functions over threads.

use std::sync::{Mutex, PoisonError};

/// Runs a number of jobs, perhaps on several threads.
pub type Run<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) + Sync));

/// Fewer instructions than this are not worth a thread.
const INSTS_PER_JOB: usize = 10_000;

/// Applies `work` to every item. `size` gives the number of instructions in one.
pub fn in_batches<T: Send>(items: &mut [T], size: impl Fn(&T) -> usize, run: Run, work: impl Fn(&mut T) + Sync) {
    let mut total = 0;
    let is_last = |item: &T| {
        total = if total < INSTS_PER_JOB { total } else { 0 } + size(item);
        total >= INSTS_PER_JOB
    };
    let batches: Vec<_> = items.split_inclusive_mut(is_last).map(Mutex::new).collect();
    run(batches.len(), &|index| {
        batches[index].lock().unwrap_or_else(PoisonError::into_inner).iter_mut().for_each(&work)
    });
}
