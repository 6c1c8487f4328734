//! Puts the files that jobs have made in their places, once all have ended and in the order of the command line.
//!
//! So no job reads what another has written, none destroys what another has read, and of two outputs with one name the
//! later stays, however many threads there are.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::output::{self, Draft};
use super::overwriting::{self, Guard};

/// What a job wants done to one file.
pub enum Change {
    Rename(Draft),
    /// For a pipe, a device, or a file in a folder that cannot be written.
    Write(PathBuf, Vec<u8>),
    /// An earlier run's output goes when this one has failed, so that a build cannot go on with it.
    Remove(PathBuf),
}

impl Change {
    pub fn writing(path: &Path, bytes: Vec<u8>) -> Result<Change> {
        match Draft::with_contents(path, &bytes, output::ORDINARY_MODE) {
            Ok(Some(draft)) => Ok(Change::Rename(draft)),
            Ok(None) => Ok(Change::Write(path.to_owned(), bytes)),
            Err(error) => Err(Error::io("write", path, &error)),
        }
    }

    fn path(&self) -> &Path {
        match self {
            Change::Rename(draft) => draft.destination(),
            Change::Write(path, _) | Change::Remove(path) => path,
        }
    }

    fn make(self) -> Result {
        match self {
            Change::Rename(draft) => draft.put_in_place(),
            Change::Write(path, bytes) => output::write_file(&path, &bytes),
            Change::Remove(path) => {
                output::remove_stale(&path);
                Ok(())
            }
        }
    }
}

/// Takes each job's changes. A job that would harm an input makes none. Returns false if errors have been printed.
pub fn deliver(jobs: Vec<Vec<Change>>, guard: &Guard) -> bool {
    // All are judged by the files as the jobs saw them.
    let judged: Vec<_> = jobs.into_iter().map(|changes| harmless(changes, guard)).collect();
    let mut succeeded = true;
    for changes in judged {
        if let Err(error) = changes.and_then(|changes| changes.into_iter().try_for_each(Change::make)) {
            output::to_stderr(error.to_string());
            succeeded = false;
        }
    }
    succeeded
}

fn harmless(mut changes: Vec<Change>, guard: &Guard) -> Result<Vec<Change>> {
    changes.iter().try_for_each(|change| guard.check(change.path()))?;
    let is_named = |change: &Change| guard.is_named_by_failed_source(change.path());
    changes.retain(|change| !(matches!(change, Change::Remove(_)) && is_named(change)));
    match changes.iter().find(|change| is_named(change)).map(|change| change.path().display()) {
        Some(path) => Err(format!("the output '{path}' would overwrite a file that a source names").into()),
        None => Ok(changes),
    }
}

/// Which of the files that LLVM writes on this thread go to drafts.
struct Diversion {
    /// `None` for all of them.
    only: Option<PathBuf>,
    drafts: Vec<Draft>,
}

thread_local! {
    static DIVERSION: RefCell<Option<Diversion>> = const { RefCell::new(None) };
}

/// Runs `work`, and gives the drafts of the files that LLVM wrote meanwhile, such as coverage notes.
pub fn with_drafts<T>(only: Option<&Path>, work: impl FnOnce() -> T) -> (T, Vec<Draft>) {
    let outer = DIVERSION.replace(Some(Diversion { only: only.map(Path::to_owned), drafts: Vec::new() }));
    let result = work();
    let mut drafts = DIVERSION.replace(outer).map(|diversion| diversion.drafts).unwrap_or_default();
    drafts.retain(Draft::exists);
    (result, drafts)
}

/// Where LLVM or lld is to write what it means for `path`.
pub fn path_to_write(path: &Path) -> Option<PathBuf> {
    let diverted = DIVERSION.with_borrow_mut(|diversion| {
        let diversion = diversion.as_mut().filter(|it| it.only.as_deref().is_none_or(|only| only == path))?;
        let draft = (output::is_replaceable(path) && output::may_create_beside(path)).then(|| Draft::beside(path))?;
        let diverted = draft.path().to_owned();
        diversion.drafts.push(draft);
        Some(diverted)
    });
    diverted.or_else(|| overwriting::allow_writing(path).then(|| path.to_owned()))
}
