//! What LLVM was doing when it could not go on.

use super::shim::{self, Sink};

pub struct RunningPass {
    pub name: String,
    /// The function's symbol.
    pub function: String,
}

/// The pass that this thread is running on a function. LLVM keeps this for its own crash reports, so it costs nothing.
pub fn running_pass() -> Option<RunningPass> {
    let mut innermost = None;
    let mut read = |line: &[u8]| innermost = innermost.take().or_else(|| read_entry(&String::from_utf8_lossy(line)));
    // SAFETY: the entries live in the frames of this thread's callers.
    unsafe { shim::kilncc_running_passes(Sink::new(&mut read)) };
    innermost
}

fn read_entry(line: &str) -> Option<RunningPass> {
    let (name, function) = line.strip_prefix("Running pass ")?.split_once(" on function ")?;
    let bare = |text: &str| text.trim_matches(['\'', '"', '@', '\n', '\x01']).trim_start_matches("\\01").to_owned();
    // The optimizer's passes are followed by their parameters.
    Some(RunningPass { name: bare(name.split('<').next()?), function: bare(function) })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_entries_of_both_pass_managers_are_read() {
        let read = |line| super::read_entry(line).map(|pass| format!("{}: {}", pass.name, pass.function));
        assert_eq!(read("Running pass 'Fast Allocator' on function '@\"\\01f\"'\n").unwrap(), "Fast Allocator: f");
        assert_eq!(read("Running pass \"sroa<modify-cfg>\" on function \"f\"\n").unwrap(), "sroa: f");
        assert_eq!(read("Running pass 'Function Pass Manager' on module ''.\n"), None);
    }
}
