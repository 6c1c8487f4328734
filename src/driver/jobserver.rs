//! The tokens of make's or Cargo's jobserver. One that is not given back is lost to the whole build, so those that are
//! held lie where every way out of the process can reach them.

use std::io::ErrorKind;
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use jobserver::{Acquired, Client, FromEnvErrorKind};

use super::faults::{self, BlockedSignals};

/// How often, a millisecond apart, a dying process asks for the tokens. Only a crashed thread keeps them so long.
const MOST_TRIES: u32 = 2_000;

/// What a parallel build that runs kilncc offers for sharing the cores.
pub enum Jobserver {
    Absent,
    Connected(Client),
    /// Before 4.4, make closes the jobserver's pipe for all but recursive commands. Only idle cores are then taken.
    Withheld,
}

impl Jobserver {
    /// # Safety
    ///
    /// The process must not have opened any file yet, lest its descriptor be taken for the one the environment names.
    pub unsafe fn inherited() -> Jobserver {
        // SAFETY: the caller vouches that the descriptors are not ours.
        match unsafe { Client::from_env_ext(true) }.client {
            Ok(client) => Jobserver::Connected(client),
            Err(error) if matches!(error.kind(), FromEnvErrorKind::NoEnvVar | FromEnvErrorKind::NoJobserver) => {
                Jobserver::Absent
            }
            Err(_) => Jobserver::Withheld,
        }
    }
}

struct Held {
    tokens: Vec<Acquired>,
    /// The process is ending, and takes no more.
    is_closed: bool,
}

/// Locked only while signals are blocked, so that no handler waits for its own thread.
static HELD: Mutex<Held> = Mutex::new(Held { tokens: Vec::new(), is_closed: false });

fn with_held<T>(work: impl FnOnce(&mut Held) -> T) -> T {
    let _blocked = BlockedSignals::new();
    work(&mut HELD.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Stands for one of the tokens that are held, and gives it back when dropped.
pub struct Token(());

impl Token {
    /// A token, if one is free.
    pub fn take(jobserver: &Client) -> Option<Token> {
        faults::catch_rare_endings();
        let taken = with_held(|held| {
            // Running out of memory must not come between taking a token and storing it.
            held.tokens.reserve(1);
            let token = if held.is_closed { None } else { jobserver.try_acquire()? };
            Ok::<_, std::io::Error>(token.map(|token| held.keep(token)))
        });
        match taken {
            // Without `/proc`, a blocking pipe cannot be read without waiting. Losing the race costs only a delay.
            Err(error) if error.kind() == ErrorKind::Unsupported && jobserver.available().ok()? > 0 => {
                let token = jobserver.acquire().ok()?;
                with_held(|held| (!held.is_closed).then(|| held.keep(token)))
            }
            result => result.ok()?,
        }
    }
}

impl Held {
    fn keep(&mut self, token: Acquired) -> Token {
        self.tokens.push(token);
        Token(())
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        with_held(|held| drop(held.tokens.pop()));
    }
}

/// For the end of the process, with signals blocked. It frees no memory, and so suits a signal handler.
pub fn give_back_all() {
    for _ in 0..MOST_TRIES {
        if let Ok(mut held) = HELD.try_lock() {
            held.is_closed = true;
            return held.tokens.clear();
        }
        thread::sleep(Duration::from_millis(1));
    }
}
