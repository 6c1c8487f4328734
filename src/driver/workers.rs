//! Threads, within the limits of `--jobs` and of make's or Cargo's jobserver.
//!
//! Files run in parallel, and so do each file's code units, from one budget. There is no standing pool: whenever a
//! thread starts a job and more are waiting, it recruits as many helpers as the budget then allows.

use std::fs;
use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicIsize, AtomicUsize};
use std::thread::{self, Scope};

use super::jobserver::{Jobserver, Token};
use super::resources;
use crate::backend::Workers;

/// LLVM recurses over long chains of expressions. Only the pages that are touched cost memory.
pub const STACK_SIZE: usize = 64 << 20;

pub struct Pool {
    jobs: Option<NonZeroUsize>,
    limit: OnceLock<usize>,
    jobserver: Jobserver,
    /// The threads beside the first that hold a seat of their own.
    seated: AtomicUsize,
    /// The seats of threads that are only waiting for their helpers. Below zero while one is wanted back.
    lent: AtomicIsize,
}

/// The right to run one thread.
struct Seat<'a> {
    pool: &'a Pool,
    is_borrowed: bool,
    _token: Option<Token>,
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        if self.is_borrowed {
            self.pool.lent.fetch_add(1, Relaxed);
        } else {
            self.pool.seated.fetch_sub(1, Relaxed);
        }
    }
}

impl Pool {
    pub fn new(jobs: Option<NonZeroUsize>, jobserver: Jobserver) -> Pool {
        Pool { jobs, limit: OnceLock::new(), jobserver, seated: AtomicUsize::new(0), lent: AtomicIsize::new(0) }
    }

    /// Runs `work`, and tells it whether it may keep a second thread busy.
    pub fn with_spare_seat<T>(&self, work: impl FnOnce(bool) -> T) -> T {
        let seat = self.free_seat();
        work(seat.is_some())
    }

    fn limit(&self) -> usize {
        let wanted = || self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        *self.limit.get_or_init(|| wanted().min(resources::threads_that_fit(STACK_SIZE)))
    }

    fn free_seat(&self) -> Option<Seat<'_>> {
        if self.lent.fetch_update(Relaxed, Relaxed, |lent| (lent > 0).then(|| lent - 1)).is_ok() {
            return Some(Seat { pool: self, is_borrowed: true, _token: None });
        }
        self.seated.fetch_update(Relaxed, Relaxed, |seated| (seated + 1 < self.limit()).then(|| seated + 1)).ok()?;
        let mut seat = Seat { pool: self, is_borrowed: false, _token: None };
        match &self.jobserver {
            Jobserver::Connected(client) => seat._token = Some(Token::take(client)?),
            Jobserver::Withheld if running_threads()? >= self.limit() => return None,
            Jobserver::Withheld | Jobserver::Absent => {}
        }
        Some(seat)
    }
}

/// How many threads on the whole machine are running or waiting for a core.
fn running_threads() -> Option<usize> {
    fs::read_to_string("/proc/loadavg").ok()?.split([' ', '/']).nth(3)?.parse().ok()
}

impl Workers for Pool {
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        if count <= 1 {
            return (0..count).for_each(job);
        }
        let batch = Batch { pool: self, count, job, next: AtomicUsize::new(0), starting: AtomicUsize::new(0) };
        thread::scope(|scope| {
            batch.work(scope);
            self.lent.fetch_add(1, Relaxed);
        });
        self.lent.fetch_sub(1, Relaxed);
    }
}

struct Batch<'a> {
    pool: &'a Pool,
    count: usize,
    job: &'a (dyn Fn(usize) + Sync),
    next: AtomicUsize,
    /// Helpers that have been recruited but have not yet taken a job.
    starting: AtomicUsize,
}

impl Batch<'_> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        loop {
            let index = self.next.fetch_add(1, Relaxed);
            if index >= self.count {
                return;
            }
            self.recruit(scope);
            (self.job)(index);
        }
    }

    fn recruit<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        while self.next.load(Relaxed) + self.starting.load(Relaxed) < self.count
            && let Some(seat) = self.pool.free_seat()
        {
            self.starting.fetch_add(1, Relaxed);
            let helper = move || {
                self.starting.fetch_sub(1, Relaxed);
                self.work(scope);
                drop(seat);
            };
            // Without the memory for another thread, the ones there are do the work.
            if thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, helper).is_err() {
                self.starting.fetch_sub(1, Relaxed);
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use jobserver::Client;

    use super::*;

    /// Runs some slow jobs, and returns how many ran at once at most.
    fn widest(pool: &Pool) -> usize {
        let (running, most, done) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicUsize::new(0));
        pool.run(12, &|_| {
            most.fetch_max(running.fetch_add(1, Relaxed) + 1, Relaxed);
            thread::sleep(Duration::from_millis(20));
            running.fetch_sub(1, Relaxed);
            done.fetch_add(1, Relaxed);
        });
        assert_eq!(done.into_inner(), 12);
        most.into_inner()
    }

    #[test]
    fn the_job_limit_holds() {
        assert_eq!(widest(&Pool::new(NonZeroUsize::new(1), Jobserver::Absent)), 1);
        assert!((2..=3).contains(&widest(&Pool::new(NonZeroUsize::new(3), Jobserver::Absent))));
    }

    #[test]
    fn tokens_are_taken_and_given_back() {
        let jobserver = Client::new(1).unwrap();
        assert_eq!(widest(&Pool::new(NonZeroUsize::new(8), Jobserver::Connected(jobserver.clone()))), 2);
        assert_eq!(jobserver.available().unwrap(), 1);
    }
}
