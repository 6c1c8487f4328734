//! kilncc's own options, which clap parses. The command is built only when one of them is given.

use std::env;
use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, ValueEnum};
use clap_complete::Shell;

use crate::driver::error::{Error, Result};
use crate::driver::probes::Probe;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// The tokens, after preprocessing
    Tokens,
    /// The syntax tree
    Ast,
    /// The tree with each node's scope, declaration, type and constant value
    Attrs,
    /// The tree, printed back as C that compiles
    C,
    /// kilncc's three-address code, after clean-up
    Ir,
    /// The flow graphs, for Graphviz
    Cfg,
    /// Live variables for each block, and next uses for each instruction
    Liveness,
    /// LLVM's IR, after its passes
    Llvm,
    /// A page with source, IR, flow graph and assembly side by side
    Html,
}

/// A fast, drop-in C compiler
#[derive(Default, Parser)]
#[command(name = "kilncc", no_binary_name = true, disable_help_flag = true, args_override_self = true)]
#[command(override_usage = "kilncc [OPTIONS] <FILE>...")]
pub struct LongOptions {
    /// Use at most this many threads; by default one per core, as far as make's or Cargo's jobserver allows
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub jobs: Option<NonZeroUsize>,

    /// Scale the sizes past which a function is optimized less; by default 100, and none lifts them
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    pub giant_limits: Option<u32>,

    /// Keep compiled code units in this folder and reuse them; KILNCC_CACHE_DIR does the same
    #[arg(long, value_name = "DIR")]
    pub cache_dir: Option<PathBuf>,

    /// Bound the cache, in bytes or with a suffix K, M or G; by default KILNCC_CACHE_SIZE, or 1G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub cache_size: Option<u64>,

    /// Print the cache's hits, misses and size
    #[arg(long)]
    pub cache_stats: bool,

    /// Print an intermediate form instead of compiling
    #[arg(long, value_name = "FORM")]
    pub emit: Option<Emit>,

    /// Have --emit print only this function
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL")]
    completions: Option<Shell>,

    /// Print the manual page, as roff
    #[arg(long)]
    man_page: bool,

    /// Print every option, as Markdown
    #[arg(long)]
    help_markdown: bool,

    /// Print this help
    #[arg(long)]
    help: bool,

    /// The number of instructions that a code unit aims at
    #[arg(long, hide = true)]
    pub unit_size: Option<usize>,
}

fn parse_percent(text: &str) -> std::result::Result<u32, &'static str> {
    if text == "none" { Ok(u32::MAX) } else { text.parse().map_err(|_| "expected a whole number or 'none'") }
}

impl LongOptions {
    pub fn read(words: Vec<OsString>) -> Result<LongOptions> {
        let mut options = if words.is_empty() {
            LongOptions::default()
        } else {
            LongOptions::try_parse_from(words).map_err(first_line)?
        };
        if options.function.is_some() && options.emit.is_none() {
            return Err("'--function' needs '--emit=<form>'".into());
        }
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        options.cache_dir = options.cache_dir.or_else(|| variable("KILNCC_CACHE_DIR").map(PathBuf::from));
        if let (None, Some(size)) = (options.cache_size, variable("KILNCC_CACHE_SIZE")) {
            let size = parse_size(&size.to_string_lossy());
            options.cache_size = Some(size.map_err(|message| Error::new(message).in_option("KILNCC_CACHE_SIZE"))?);
        }
        Ok(options)
    }

    pub fn probe(&self) -> Option<Probe> {
        match *self {
            LongOptions { help: true, .. } => Some(Probe::Help),
            LongOptions { help_markdown: true, .. } => Some(Probe::Reference),
            LongOptions { man_page: true, .. } => Some(Probe::ManPage),
            _ => self.completions.map(Probe::Completions),
        }
    }
}

fn first_line(error: clap::Error) -> Error {
    let text = error.to_string();
    let mut lines = text.lines().map(str::trim);
    let message = Error::new(lines.next().unwrap_or_default().trim_start_matches("error: "));
    message.help(lines.next().filter(|line| !line.is_empty()).map(|line| line.trim_matches(['[', ']']).to_owned()))
}

fn parse_count(text: &str) -> std::result::Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a number from 1 up")
}

fn parse_size(text: &str) -> std::result::Result<u64, &'static str> {
    let units = [(['K', 'k'], 1 << 10), (['M', 'm'], 1 << 20), (['G', 'g'], 1 << 30)];
    let (digits, unit) =
        units.into_iter().find_map(|(letters, unit)| Some((text.strip_suffix(letters)?, unit))).unwrap_or((text, 1));
    digits.parse().ok().and_then(|count: u64| count.checked_mul(unit)).ok_or("expected a size such as 500M")
}

/// If `word` is one of these options, tells whether its value is the next word.
pub fn recognize(word: &OsStr) -> Option<bool> {
    let word = word.to_string_lossy();
    let name = word.strip_prefix("--")?.split('=').next();
    let command = LongOptions::command();
    let argument = command.get_arguments().find(|argument| argument.get_long() == name)?;
    Some(argument.get_action().takes_values() && !word.contains('='))
}

pub fn spellings() -> Vec<String> {
    let spelling = |argument: &clap::Arg| {
        Some(format!("--{}{}", argument.get_long()?, if argument.get_action().takes_values() { "=" } else { "" }))
    };
    LongOptions::command().get_arguments().filter_map(spelling).collect()
}
