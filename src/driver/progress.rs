//! A progress bar for a person who is waiting: only on a terminal, not under a build tool, and after two seconds.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{env, mem, thread};

use super::output;

const PATIENCE: Duration = Duration::from_secs(2);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
const WIDTH: usize = 30;
const CLEAR_LINE: &str = "\r\x1b[K";

/// Build tools that leave the terminal to their commands set one of these.
const BUILD_TOOL_VARIABLES: [&str; 4] = ["MAKELEVEL", "MAKEFLAGS", "CARGO_MAKEFLAGS", "NINJA_STATUS"];

/// Counts files and code units alike.
pub struct Progress {
    total: AtomicUsize,
    done: AtomicUsize,
    is_drawn: Mutex<bool>,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { total: AtomicUsize::new(0), done: AtomicUsize::new(0), is_drawn: Mutex::new(false) }
    }

    pub fn add_work(&self, count: usize) {
        self.total.fetch_add(count, Relaxed);
    }

    pub fn advance(&self) {
        self.done.fetch_add(1, Relaxed);
    }

    pub fn show_during<T>(&self, work: impl FnOnce() -> T) -> T {
        let under_build_tool = || BUILD_TOOL_VARIABLES.iter().any(|name| env::var_os(name).is_some());
        if !io::stderr().is_terminal() || under_build_tool() || env::var_os("TERM").is_none_or(|term| term == "dumb") {
            return work();
        }
        let (working, finished) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let start = Instant::now();
            // Without a thread to draw it, there is no bar.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let mut wait = PATIENCE;
                while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    self.draw(start.elapsed());
                    wait = REDRAW_INTERVAL;
                }
                self.hide_during(|| ());
            });
            let result = work();
            drop(working);
            result
        })
    }

    /// Clears the bar's line for other text.
    pub fn hide_during(&self, print: impl FnOnce()) {
        let mut is_drawn = self.lock();
        if mem::take(&mut *is_drawn) {
            output::to_stderr(CLEAR_LINE);
        }
        print();
    }

    fn lock(&self) -> MutexGuard<'_, bool> {
        self.is_drawn.lock().expect("a panic ends the process")
    }

    fn draw(&self, elapsed: Duration) {
        let mut is_drawn = self.lock();
        // Reading a source from the terminal is waiting for the person, not the other way round.
        let (done, total) = (self.done.load(Relaxed), self.total.load(Relaxed));
        if total > 1 {
            let bar = "=".repeat(WIDTH * done / total);
            output::to_stderr(format!("{CLEAR_LINE}compiling [{bar:WIDTH$}] {done}/{total}, {} s", elapsed.as_secs()));
            *is_drawn = true;
        }
    }
}
