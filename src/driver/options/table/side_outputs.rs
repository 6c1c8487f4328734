//! The options for what a compile gives beside its output: intermediate files, reports, and compile commands.

use crate::driver::options::row::Effect::Store;
use crate::driver::options::row::{Row, flag, valued};

#[rustfmt::skip]
pub const SIDE_OUTPUTS: &[Row] = &[
    valued(&["-dumpdir", "--dumpdir"], "prefix", "Start the names of side files with this, which may be a folder and a slash",
        Store(|it, prefix| it.side_outputs.prefix = Some(prefix.0.into()))),
    valued(&["-dumpbase", "--dumpbase"], "name", "Name side files after this instead of the output",
        Store(|it, name| it.side_outputs.base = Some(name.0.into()))),
    valued(&["-dumpbase-ext", "--dumpbase-ext"], "suffix", "Drop this suffix from that name",
        Store(|it, suffix| it.side_outputs.base_suffix = suffix.0.into())),
    valued(&["-MJ"], "file", "Write an entry of a compilation database for each source",
        Store(|it, file| it.side_outputs.compile_commands = Some(file.path()))),
    flag(&["-time", "--time"], "Print the user and system time that the run took", |it| it.side_outputs.prints_times = true),
];
