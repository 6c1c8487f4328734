//! Runs a command under a time limit, and records its output, wall time and peak memory.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fmt, mem, ptr, thread};

/// The largest file a command may write, so that a miscompiled loop cannot fill the disk.
const FILE_SIZE_LIMIT: u64 = 256 << 20;

/// How much of the standard error a report quotes.
const QUOTED_LINES: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(i32),
    Signalled(i32),
    TimedOut,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Exited(status) => write!(f, "exited with status {status}"),
            Self::Signalled(signal) => write!(f, "was killed by signal {signal}"),
            Self::TimedOut => write!(f, "timed out"),
        }
    }
}

pub struct Outcome {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub wall_time: Duration,
    /// The largest resident set of the process or of any child that it waited for.
    pub peak_bytes: u64,
}

impl Outcome {
    pub fn succeeded(&self) -> bool {
        self.ending == Ending::Exited(0)
    }

    /// The reason that a test program gives for not running on this processor, by `NEEDS` in `check.h`.
    pub fn reason_for_skipping(&self) -> Option<String> {
        const SKIPPED: Ending = Ending::Exited(77);
        let text = self.text();
        text.lines()
            .last()
            .filter(|line| self.ending == SKIPPED && line.starts_with("this processor lacks"))
            .map(String::from)
    }

    /// The standard output as text.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    /// How the command ended, and the start of its standard error.
    pub fn report(&self) -> String {
        let stderr = String::from_utf8_lossy(&self.stderr);
        let quoted = stderr.lines().take(QUOTED_LINES);
        quoted.fold(self.ending.to_string(), |text, line| text + "\n    " + line)
    }

    /// The first line of the standard error that speaks of an error, or else the ending.
    pub fn first_error(&self) -> String {
        String::from_utf8_lossy(&self.stderr)
            .lines()
            .find(|line| line.contains("error"))
            .map_or_else(|| self.ending.to_string(), String::from)
    }
}

/// Runs `command` with no input, killing it after `timeout`. Panics if it cannot be started.
pub fn run(command: &mut Command, timeout: Duration) -> Outcome {
    try_run(command, timeout).unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program()))
}

/// Like [`run`], but any ending other than status 0 is an error that quotes the command.
pub fn run_checked(command: &mut Command, timeout: Duration) -> Result<Outcome, String> {
    let outcome = run(command, timeout);
    if outcome.succeeded() {
        return Ok(outcome);
    }
    let words = command.get_args().map(|word| word.to_string_lossy());
    let program = command.get_program().display();
    let arguments = words.collect::<Vec<_>>().join(" ");
    Err(format!("`{program} {arguments}` {}", outcome.report()))
}

/// Describes the first line on which two outputs differ, if there is one.
pub fn first_difference(expected: &[u8], actual: &[u8]) -> Option<String> {
    let lines = |output| <[u8]>::split_inclusive(output, |&byte| byte == b'\n');
    let pairs = lines(expected).zip(lines(actual));
    let index = pairs.take_while(|(left, right)| left == right).count();
    let quote = |output| match lines(output).nth(index) {
        Some(line) => format!("\"{}\"", line[..line.len().min(200)].escape_ascii()),
        None => "the end of the output".into(),
    };
    (expected != actual).then(|| {
        let (expected, actual) = (quote(expected), quote(actual));
        format!("line {}: expected {expected}, found {actual}", index + 1)
    })
}

fn try_run(command: &mut Command, timeout: Duration) -> io::Result<Outcome> {
    // Files, unlike pipes, need no reader threads and are not held open by stray grandchildren.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);

    let start = Instant::now();
    let pid = command.spawn()?.id() as libc::pid_t;
    limit_file_size(pid);
    let timed_out = await_or_kill(pid, timeout);
    let wall_time = start.elapsed();
    let (status, peak_bytes) = reap(pid)?;

    let ending = match status.signal() {
        Some(_) if timed_out => Ending::TimedOut,
        Some(signal) => Ending::Signalled(signal),
        None => Ending::Exited(status.code().expect("an exit without a signal has a code")),
    };
    Ok(Outcome { ending, stdout: contents(stdout)?, stderr: contents(stderr)?, wall_time, peak_bytes })
}

fn limit_file_size(pid: libc::pid_t) {
    let limit = libc::rlimit { rlim_cur: FILE_SIZE_LIMIT, rlim_max: FILE_SIZE_LIMIT };
    // SAFETY: `limit` outlives the call, and the old limit is not asked for.
    unsafe { libc::prlimit(pid, libc::RLIMIT_FSIZE, &limit, ptr::null_mut()) };
}

/// Waits until the child has ended, and tells whether it had to be killed.
///
/// The child is left unreaped, so its id cannot pass to another process before the kill.
fn await_or_kill(pid: libc::pid_t, timeout: Duration) -> bool {
    let (running, ended) = mpsc::channel::<()>();
    let watchdog = thread::spawn(move || {
        let timed_out = ended.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout);
        if timed_out {
            // SAFETY: `kill` takes no pointers.
            unsafe { libc::kill(pid, libc::SIGKILL) };
        }
        timed_out
    });
    let options = libc::WEXITED | libc::WNOWAIT;
    // SAFETY: all zeros is a valid `siginfo_t`, and the temporary outlives the call.
    unsafe { libc::waitid(libc::P_PID, pid as libc::id_t, &mut mem::zeroed(), options) };
    drop(running);
    watchdog.join().expect("the watchdog does not panic")
}

/// Collects an ended child's status and its peak memory in bytes.
fn reap(pid: libc::pid_t) -> io::Result<(ExitStatus, u64)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers.
    let mut usage: libc::rusage = unsafe { mem::zeroed() };
    // SAFETY: both pointers are to live locals.
    if unsafe { libc::wait4(pid, &mut status, 0, &mut usage) } < 0 {
        return Err(io::Error::last_os_error());
    }
    Ok((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * 1024))
}

fn contents(mut file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
