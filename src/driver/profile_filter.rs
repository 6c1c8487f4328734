//! `-fprofile-filter-files` and `-fprofile-exclude-files`: the files whose functions get counters.

use std::ffi::CString;
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::ptr;

use super::error::Result;
use crate::ir::{GlobalKind, Module, Traits};
use crate::source::SourceMap;

/// Each is a list of POSIX extended regular expressions, with semicolons between them.
#[derive(Default)]
pub struct FileFilter {
    pub included: Option<String>,
    pub excluded: Option<String>,
}

impl FileFilter {
    pub fn apply(&self, module: &mut Module, sources: &SourceMap) -> Result {
        if self.included.is_none() && self.excluded.is_none() {
            return Ok(());
        }
        let included = Pattern::list(self.included.as_deref())?;
        let excluded = Pattern::list(self.excluded.as_deref())?;
        for global in module.globals.values_mut().filter(|global| global.body().is_some()) {
            let path = sources.position(global.loc).path;
            let path = CString::new(path.as_os_str().as_bytes()).unwrap_or_default();
            let is_in = |patterns: &[Pattern]| patterns.iter().any(|pattern| pattern.is_found_in(&path));
            let is_counted = (included.is_empty() || is_in(&included)) && !is_in(&excluded);
            if let (GlobalKind::Function(routine), false) = (&mut global.kind, is_counted) {
                routine.traits |= Traits::NO_PROFILE;
            }
        }
        Ok(())
    }
}

struct Pattern(Box<libc::regex_t>);

impl Pattern {
    fn list(text: Option<&str>) -> Result<Vec<Pattern>> {
        text.unwrap_or_default().split(';').filter(|part| !part.is_empty()).map(Pattern::new).collect()
    }

    fn new(text: &str) -> Result<Pattern> {
        let invalid = || format!("'{text}' is not a regular expression");
        let spelling = CString::new(text).map_err(|_| invalid())?;
        let mut compiled = Box::new(MaybeUninit::uninit());
        // SAFETY: the string outlives the call, which fills in `compiled` if it gives zero.
        unsafe {
            match libc::regcomp(compiled.as_mut_ptr(), spelling.as_ptr(), libc::REG_EXTENDED | libc::REG_NOSUB) {
                0 => Ok(Pattern(compiled.assume_init())),
                _ => Err(invalid().into()),
            }
        }
    }

    fn is_found_in(&self, text: &CString) -> bool {
        // SAFETY: the pattern is compiled, and no places of matches are asked for.
        unsafe { libc::regexec(&*self.0, text.as_ptr(), 0, ptr::null_mut(), 0) == 0 }
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        // SAFETY: the pattern is compiled, and is not used again.
        unsafe { libc::regfree(&mut *self.0) }
    }
}
