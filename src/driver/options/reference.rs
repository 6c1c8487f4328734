//! The option table as documentation: `--help`, the manual page, completions and `docs/options.md`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, CommandFactory, ValueHint};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::LongOptions;
use super::row::{Effect, Row};
use super::table::{self, SECTIONS};

/// Where the descriptions start in `--help`.
const HELP_COLUMN: usize = 34;

const INTRODUCTION: &str = "kilncc takes the options of cc. Each one is implemented, accepted with no effect, or refused; \
any other is an error. Inputs are told apart by suffix: .c, .i, .h, .s and .S are compiled, and the rest go to the linker. \
A lone - is standard input, and @file reads more arguments from a file.";

const ENVIRONMENT: &[(&str, &str)] = &[
    ("CPATH", "Folders searched as if given with -I, after those on the command line"),
    ("C_INCLUDE_PATH", "Folders searched as if given with -isystem, after those on the command line"),
    ("LIBRARY_PATH", "Folders searched for libraries and start files, after those given with -L"),
    ("COMPILER_PATH", "Folders searched for the linker that -fuse-ld= names, before PATH"),
    ("SOURCE_DATE_EPOCH", "The time that __DATE__ and __TIME__ give, in seconds since 1970"),
    (
        "MAKEFLAGS, CARGO_MAKEFLAGS",
        "The jobserver from which each thread after the first takes a token; if make withholds it, only idle cores are used",
    ),
    ("KILNCC_CACHE_DIR", "The default for --cache-dir"),
    ("KILNCC_CACHE_SIZE", "The default for --cache-size"),
    ("KILNCC_VERIFY", "If set, the intermediate code is checked before it is compiled"),
    ("NO_COLOR", "If set, diagnostics are not coloured unless an option asks"),
    ("TMPDIR", "Where objects wait for the linker"),
];

const EXIT_STATUSES: &[(&str, &str)] = &[
    ("0", "Success"),
    ("1", "An error in the input, the command line or the surroundings"),
    ("70", "An internal error: a bug in kilncc or in LLVM"),
];

type Entries = Vec<(Vec<String>, String)>;

fn entries(rows: &[Row]) -> Entries {
    rows.iter().map(|row| (row.usages().collect(), row.help.to_owned())).collect()
}

fn listed(pairs: &[(&str, &str)]) -> Entries {
    pairs.iter().map(|(names, help)| (names.split(", ").map(String::from).collect(), (*help).to_owned())).collect()
}

fn long_entries() -> Entries {
    let entry = |argument: &Arg| {
        let value = argument.get_value_names().filter(|_| argument.get_action().takes_values());
        let value = value.map(|names| format!("=<{}>", names[0].to_lowercase())).unwrap_or_default();
        let choices =
            argument.get_possible_values().iter().map(|choice| choice.get_name().to_owned()).collect::<Vec<_>>();
        let choices =
            if value.is_empty() || choices.is_empty() { String::new() } else { format!(": {}", choices.join(", ")) };
        Some((vec![format!("--{}{value}", argument.get_long()?)], format!("{}{choices}", argument.get_help()?)))
    };
    LongOptions::command().get_arguments().filter(|argument| !argument.is_hide_set()).filter_map(entry).collect()
}

pub fn help() -> String {
    let mut text = LongOptions::command().render_help().to_string();
    for section in SECTIONS.iter().filter(|section| section.is_implemented()) {
        text += &format!("\n{}:\n", section.title);
        for (usages, help) in entries(section.rows) {
            let usage = format!("  {}", usages.join(", "));
            text += &match usage.len() + 2 > HELP_COLUMN {
                true => format!("{usage}\n{:HELP_COLUMN$}{help}\n", ""),
                false => format!("{usage:HELP_COLUMN$}{help}\n"),
            };
        }
    }
    text + "\nThe manual page also lists the options that have no effect and those that are refused.\n"
}

pub fn man_page() -> Vec<u8> {
    let mut page = Vec::new();
    let man = Man::new(LongOptions::command()).source(concat!("kilncc ", env!("CARGO_PKG_VERSION")));
    man.render_title(&mut page)
        .and_then(|()| man.render_name_section(&mut page))
        .expect("writing to memory cannot fail");
    let mut roff = Roff::new();
    roff.control("SH", ["SYNOPSIS"]).text([bold("kilncc"), roman(" [option]... file...")]);
    roff.control("SH", ["DESCRIPTION"]).text([roman(INTRODUCTION)]);
    for (title, _, entries) in all_sections() {
        roff.control("SH", [title.to_uppercase().as_str()]);
        for (usages, help) in entries {
            roff.control("TP", []).text([bold(usages.join(", "))]).text([roman(help)]);
        }
    }
    page.extend(roff.render().bytes());
    page
}

pub fn markdown() -> String {
    let escaped = |text: &str| text.replace('_', "\\_").replace('<', "\\<").replace('*', "\\*");
    let mut text = format!("# Options\n\n{INTRODUCTION}\n\nThis page is the output of `kilncc --help-markdown`.\n");
    for (title, columns, entries) in all_sections() {
        text += &format!("\n## {title}\n\n| {columns} |\n|---|---|\n");
        for (usages, help) in entries {
            text += &format!("| `{}` | {} |\n", usages.join("` `"), escaped(&help));
        }
    }
    text
}

/// Each section's title, column headings and entries.
fn all_sections() -> Vec<(&'static str, &'static str, Entries)> {
    let mut sections = vec![("Options of kilncc's own", "Option | Effect", long_entries())];
    sections.extend(SECTIONS.iter().map(|section| {
        let columns = match section.rows[0].effect {
            Effect::Ignore => "Option | Why that is safe",
            Effect::Refuse => "Option | Why",
            _ => "Option | Effect",
        };
        (section.title, columns, entries(section.rows))
    }));
    sections.push(("Environment", "Variable | Effect", listed(ENVIRONMENT)));
    sections.push(("Exit status", "Status | Meaning", listed(EXIT_STATUSES)));
    sections
}

pub fn completions(shell: Shell) -> Vec<u8> {
    // clap knows no single-dashed long options, so they are offered as the values of a positional argument.
    let implemented = table::rows().filter(|row| !matches!(row.effect, Effect::Ignore | Effect::Refuse));
    let spellings = implemented.flat_map(Row::all_spellings).filter(|spelling| !spelling.contains('#'));
    let options =
        Arg::new("option").value_parser(PossibleValuesParser::new(spellings.map(|spelling| &*spelling.leak())));
    let mut command =
        LongOptions::command().arg(options).arg(Arg::new("file").num_args(0..).value_hint(ValueHint::FilePath));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "kilncc", &mut script);
    script
}
