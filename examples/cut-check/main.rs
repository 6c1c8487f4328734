//! Runs the cut check on one file, on every compile of a build, or on real programs.
//!
//! ```text
//! cargo run --release --example cut-check -- file -- -O2 -g file.c
//! cargo run --release --example cut-check -- record commands.json -- make
//! cargo run --release --example cut-check -- commands commands.json
//! cargo run --release --example cut-check -- packages lua git
//! ```

mod campaign;
mod commands;
#[path = "../../tests/cut_check/mod.rs"]
pub mod cut_check;
mod packages;
#[path = "../../tests/support/mod.rs"]
pub mod support;

use std::env;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use clap::{Parser, Subcommand};

use campaign::{Campaign, Group};
use cut_check::compilation::{Compilation, UnitSize};

/// What real programs are checked with, unless the caller says otherwise.
const PACKAGE_CONFIGURATIONS: [&str; 4] = [
    "-O0",
    "-O0 -g -D_FORTIFY_SOURCE=2 -ffunction-sections -fdata-sections",
    "-O2",
    "-O2 -g -D_FORTIFY_SOURCE=2 -ffunction-sections -fdata-sections",
];

const FILE_SIZES: [UnitSize; 4] =
    [UnitSize::Default, UnitSize::Instructions(1000), UnitSize::Instructions(50), UnitSize::Instructions(1)];

/// Compiles C files cut into code units and whole, and compares what an outsider can see of the objects.
///
/// The environment variable KILNCC names the compiler; the default is target/release/kilncc. The objects of a file that
/// fails are kept in target/cut-check/failed. A file that has passed with this compiler is not checked again.
#[derive(Parser)]
struct Options {
    /// Unit sizes: numbers or "default" [default: default,1000,50,1 for `file`, otherwise default]
    #[arg(long, global = true, value_delimiter = ',')]
    sizes: Vec<UnitSize>,

    /// Flags that replace a build's own for optimization, debug information, fortification and sections (repeatable)
    /// [default: for `packages`, -O0 and -O2, each with and without all of the others]
    #[arg(long = "config", global = true, value_name = "FLAGS", allow_hyphen_values = true)]
    configurations: Vec<String>,

    /// Take only the compiles whose command line contains this text (repeatable)
    #[arg(long, global = true, value_name = "TEXT")]
    only: Vec<String>,

    /// Also skip the files that have passed with another build of the compiler
    #[arg(long, global = true)]
    keep_passes: bool,

    /// Check every file anew, and list every difference, the excused ones too
    #[arg(long, global = true)]
    verbose: bool,

    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Check one file
    File {
        /// The source and its flags
        #[arg(last = true, required = true)]
        arguments: Vec<String>,
    },
    /// Check every compile in a compile_commands.json, or in what `record` wrote
    Commands { database: PathBuf },
    /// Check real programs: sqlite, lua, zlib, zstd, quickjs, musl, busybox, git and redis, by default all
    Packages { names: Vec<String> },
    /// Run a build, unoptimized, with $CC set to a kilncc that notes each compile
    Record {
        database: PathBuf,
        #[arg(last = true, required = true)]
        build: Vec<String>,
    },
    /// What $CC is during `record`
    #[command(hide = true)]
    StandIn {
        #[arg(last = true)]
        arguments: Vec<String>,
    },
}

impl Options {
    fn groups(&self) -> Result<Vec<Group>, String> {
        match &self.action {
            Action::File { arguments } => {
                let folder = env::current_dir().map_err(|error| error.to_string())?;
                Ok(self.configure("file", &[Compilation { folder, arguments: arguments.clone() }]))
            }
            Action::Commands { database } => Ok(self.configure("build", &commands::read(database)?)),
            Action::Packages { names } => {
                let mut groups = Vec::new();
                let all = packages::names();
                for name in if names.is_empty() { &all } else { names } {
                    groups.extend(self.configure(name, &packages::compilations(name)?));
                }
                Ok(groups)
            }
            Action::Record { .. } | Action::StandIn { .. } => Ok(Vec::new()),
        }
    }

    /// One group for each configuration.
    fn configure(&self, name: &str, compilations: &[Compilation]) -> Vec<Group> {
        let is_chosen = |compilation: &&Compilation| {
            let line = compilation.arguments.join(" ");
            self.only.is_empty() || self.only.iter().any(|text| line.contains(text))
        };
        let chosen = || compilations.iter().filter(is_chosen);
        if self.configurations.is_empty() {
            return vec![Group { name: name.into(), compilations: chosen().cloned().collect() }];
        }
        let group = |flags: &String| Group {
            name: format!("{name} {flags}"),
            compilations: chosen().map(|compilation| commands::reconfigure(compilation, flags)).collect(),
        };
        self.configurations.iter().map(group).collect()
    }

    fn with_defaults(mut self) -> Options {
        if self.sizes.is_empty() {
            let is_one_file = matches!(self.action, Action::File { .. });
            self.sizes = if is_one_file { FILE_SIZES.into() } else { vec![UnitSize::Default] };
        }
        if self.configurations.is_empty() && matches!(self.action, Action::Packages { .. }) {
            self.configurations = PACKAGE_CONFIGURATIONS.map(String::from).into();
        }
        self
    }

    /// Tells whether all went well.
    fn run(&self) -> Result<bool, String> {
        match &self.action {
            Action::StandIn { arguments } => commands::stand_in(arguments),
            Action::Record { database, build } => {
                commands::record(Command::new(&build[0]).args(&build[1..]), database).map(|()| true)
            }
            Action::File { .. } | Action::Commands { .. } | Action::Packages { .. } => {
                let groups = self.groups()?;
                if groups.iter().all(|group| group.compilations.is_empty()) {
                    return Err("there is nothing to check".into());
                }
                let is_resumable = !self.verbose && !matches!(self.action, Action::File { .. });
                let campaign = Campaign {
                    sizes: &self.sizes,
                    is_resumable,
                    keeps_passes: self.keep_passes,
                    is_verbose: self.verbose,
                };
                Ok(campaign.run(&groups))
            }
        }
    }
}

fn main() -> ExitCode {
    match Options::parse().with_defaults().run() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(message) => {
            eprintln!("cut-check: {message}");
            ExitCode::from(2)
        }
    }
}
