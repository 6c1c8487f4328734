//! Reads the linkers' messages, to learn whether the other linker is worth a try, and whose messages to show.

use memchr::memmem;

use crate::driver::held_output::Printed;

/// The warnings with which lld says that it has left out something that GNU ld does.
const OMISSIONS: [&str; 2] = ["unknown -z value", "cannot find entry symbol"];

/// How lld's errors start when a file is missing or cannot be written.
const FILE_ERRORS: [&str; 6] =
    ["unable to find library", "cannot open", "failed to open", "failed to write", "cannot write", "no input files"];

/// The symbols that GNU ld defines and lld does not, in a link without a script.
#[rustfmt::skip]
const GNU_SYMBOLS: [&str; 19] = [
    "__etext", "__tdata_start", "__GNU_EH_FRAME_HDR", "__rela_iplt_start", "__rela_iplt_end", "__rel_iplt_start",
    "__rel_iplt_end", "__bss_start__", "__bss_end__", "_bss_end__", "__end__", "_stack", "__data_start",
    "__DATA_BEGIN__", "__SDATA_BEGIN__", "__BSS_END__", "__global_pointer$", "_PROCEDURE_LINKAGE_TABLE_", "_DYNAMIC",
];

/// What GNU ld says of a link that was meant for lld.
const GNU_PUZZLED: [&str; 5] = ["unrecognized option", "unrecognised emulation", "not recognized", "plugin", "Plugin"];

/// What lld has printed on its standard error.
pub struct LldMessages(String);

impl LldMessages {
    pub fn new(printed: &Printed) -> LldMessages {
        LldMessages(String::from_utf8_lossy(&printed.stderr).replace("\x1b[0m", ""))
    }

    fn texts(&self, severity: &str) -> impl Iterator<Item = &str> {
        self.0.lines().filter_map(move |line| Some(line.split_once(severity)?.1))
    }

    fn errors(&self) -> impl Iterator<Item = &str> {
        self.texts("error: ").filter(|text| !text.starts_with("too many errors"))
    }

    pub fn tell_of_omission(&self) -> bool {
        self.texts("warning: ").any(|text| starts_with_any(text, &OMISSIONS))
    }

    /// Whether GNU ld is sure to fail as well. Most failures of a `configure` script are such.
    pub fn hold_for_any_linker(&self) -> bool {
        let is_undefined = |text: &str| undefined_symbol(text).is_some_and(|name| !GNU_SYMBOLS.contains(&name));
        self.errors().any(|text| is_undefined(text) || starts_with_any(text, &FILE_ERRORS)) && !self.tell_of_syntax()
    }

    /// Whether lld did not understand an option or a script, so that its other errors may follow from that.
    fn tell_of_syntax(&self) -> bool {
        self.errors().any(|text| text.starts_with("unknown ") || text.starts_with("cannot find linker script"))
    }

    pub fn tell_of_undefined_symbol(&self) -> bool {
        self.errors().any(|text| undefined_symbol(text).is_some())
    }

    pub fn tell_of_incomplete_library(&self) -> bool {
        self.0.contains("--no-allow-shlib-undefined")
    }

    /// Whether all the errors are the usual faults of a program, rather than limits of lld.
    pub fn are_ordinary(&self) -> bool {
        let is_ordinary = |text: &str| {
            starts_with_any(text, &["undefined ", "duplicate symbol"]) || starts_with_any(text, &FILE_ERRORS)
        };
        self.errors().all(is_ordinary)
    }

    /// Both linkers have failed.
    pub fn are_better_than(&self, gnu: &Printed) -> bool {
        let is_puzzled = GNU_PUZZLED.iter().any(|text| memmem::find(&gnu.stderr, text.as_bytes()).is_some());
        // A report such as that of `--verbose` is wanted whatever becomes of the link.
        let has_report = !gnu.stdout.is_empty();
        is_puzzled || gnu.stderr.is_empty() || self.are_ordinary() && !has_report
    }
}

fn undefined_symbol(error: &str) -> Option<&str> {
    error.strip_prefix("undefined symbol: ").or_else(|| error.strip_prefix("undefined hidden symbol: "))
}

fn starts_with_any(text: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| text.starts_with(start))
}
