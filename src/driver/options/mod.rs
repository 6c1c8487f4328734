//! Reads a `cc` command line. Its options are ordered, glued and single-dashed, so one [table](table) describes them;
//! kilncc's own long options are set aside for clap.

mod long;
mod option_files;
pub mod reference;
pub mod response;
mod row;
mod table;

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

pub use long::{Emit, LongOptions};
pub use option_files::OptionFiles;

use super::error::{Error, Result};
use super::invocation::{Input, Invocation};
use super::{compile_commands, script};
use crate::diagnostics::suggest;
use row::{Effect, Match, Row, Value};

pub fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Invocation> {
    let arguments: Vec<_> = arguments.collect();
    let mut parser = Parser::of(arguments.clone())?;
    let files = std::mem::take(&mut parser.invocation.option_files);
    if files.paths().next().is_some() {
        let arguments = [files.leading_words()?, arguments].concat();
        let trailing = files.trailing_words(&response::expand(arguments.iter().cloned(), &mut Vec::new())?)?;
        parser = Parser::of(arguments)?;
        parser.only_files = false;
        parser.read(trailing)?;
        if parser.invocation.option_files.paths().count() > files.paths().count() {
            return Err("a configuration or spec file cannot name another".into());
        }
        parser.invocation.response_files.extend(files.paths().cloned());
    }
    let Parser { mut invocation, long, .. } = parser;
    invocation.long = LongOptions::read(long)?;
    invocation.probe = invocation.long.probe().or(invocation.probe.take());
    if invocation.run.is_some() {
        script::prepare(&mut invocation)?;
    }
    invocation.settle()?;
    Ok(invocation)
}

struct Parser {
    /// What a response file or another option stands for. These come first.
    words: VecDeque<OsString>,
    /// Response files are read only when their turn comes, since a script's arguments must reach it as they are.
    unread: VecDeque<OsString>,
    /// `--` has been met.
    only_files: bool,
    invocation: Invocation,
    /// The words that are clap's.
    long: Vec<OsString>,
}

impl Parser {
    fn of(arguments: Vec<OsString>) -> Result<Parser> {
        let (words, unread) = Default::default();
        let mut parser = Parser { words, unread, only_files: false, invocation: Invocation::new(), long: Vec::new() };
        parser.read(arguments)?;
        Ok(parser)
    }

    fn read(&mut self, arguments: Vec<OsString>) -> Result {
        self.unread = arguments.into();
        while let Some(word) = self.next_word()? {
            self.argument(word)?;
        }
        Ok(())
    }

    fn next_word(&mut self) -> Result<Option<OsString>> {
        while self.words.is_empty()
            && let Some(argument) = self.unread.pop_front()
        {
            self.words = response::expand([argument].into_iter(), &mut self.invocation.response_files)?.into();
        }
        Ok(self.words.pop_front())
    }

    fn argument(&mut self, word: OsString) -> Result {
        match word.as_bytes() {
            _ if self.only_files => self.file(word),
            b"" => {}
            b"--" => self.only_files = true,
            // The kernel passes all that follows the interpreter on a `#!` line as one word.
            line @ [b'-', ..] if is_interpreter_line(line) => {
                let words = line.rsplit(u8::is_ascii_whitespace).map(OsStr::from_bytes);
                words.filter(|word| !word.is_empty()).for_each(|word| self.words.push_front(word.into()));
            }
            [b'-', _, ..] => return self.option(word),
            _ => self.file(word),
        }
        Ok(())
    }

    fn file(&mut self, word: OsString) {
        let mut language = self.invocation.language;
        if let Some(arguments) = &mut self.invocation.run {
            arguments.extend([word.clone()].into_iter().chain(self.words.drain(..)).chain(self.unread.drain(..)));
            language = language.or_else(|| script::language_of(word.as_ref()));
        }
        self.invocation.inputs.push(Input::File(word.into(), language));
    }

    fn option(&mut self, word: OsString) -> Result {
        let matches = table::rows().filter_map(|row| Some((row, row.matches(word.as_bytes())?)));
        if let Some((row, found)) = matches.max_by_key(|(_, found)| found.length) {
            return self.apply(row, &found, &word);
        }
        let Some(needs_value) = long::recognize(&word) else { return Err(unknown_option(&word.to_string_lossy())) };
        self.long.push(word);
        if needs_value {
            let value = self.next_word()?;
            self.long.extend(value);
        }
        Ok(())
    }

    fn apply(&mut self, row: &Row, found: &Match, word: &OsStr) -> Result {
        let value = match found.value {
            Some(glued) => OsStr::from_bytes(glued).to_owned(),
            None => self
                .separate_value()?
                .ok_or_else(|| format!("'{}' needs a value: <{}>", word.display(), row.placeholder))?,
        };
        let invocation = &mut self.invocation;
        if shapes_code(word.as_bytes()) {
            let separate = found.value.is_none().then_some(value.as_os_str());
            let words = [word].into_iter().chain(separate);
            invocation.recording.options.extend(words.map(|word| word.to_string_lossy().into_owned()));
        }
        let earlier_inputs = invocation.inputs.len();
        match row.effect {
            Effect::Set(set) => set(invocation),
            Effect::Toggle(toggle) => toggle(invocation, found.positive),
            Effect::Store(store) => store(invocation, Value(&value)),
            Effect::Read(read) => {
                read(invocation, Value(&value)).map_err(|error| error.in_option(&word.to_string_lossy()))?
            }
            Effect::Expand(expand) => {
                expand(Value(&value)).into_iter().rev().for_each(|word| self.words.push_front(word))
            }
            Effect::Ignore => {}
            Effect::Refuse => {
                return Err(Error::new(format!("unsupported option '{}'", word.display())).help(row.help.to_owned()));
            }
        }
        let acts_itself = !matches!(row.effect, Effect::Expand(_) | Effect::Ignore);
        if acts_itself && invocation.inputs.len() == earlier_inputs && compile_commands::repeats(row.spellings[0]) {
            invocation.side_outputs.options.push(word.to_owned());
            invocation.side_outputs.options.extend(found.value.is_none().then_some(value));
        }
        Ok(())
    }

    /// The next word. In `-Xclang -include -Xclang file`, both the option and its value are wrapped.
    fn separate_value(&mut self) -> Result<Option<OsString>> {
        match self.next_word()? {
            Some(word) if word == "-Xclang" || word == "-Xpreprocessor" => self.next_word(),
            word => Ok(word),
        }
    }
}

/// Whether an object may record the option. Like GCC, kilncc leaves out those that name paths or concern diagnostics.
fn shapes_code(option: &[u8]) -> bool {
    const SHAPING: [&str; 8] = ["-f", "-m", "-O", "-g", "-std=", "--param", "--target", "-target"];
    const LEFT_OUT: [&str; 5] = ["optimization-record", "prefix-map=", "compilation-dir=", "diagnostics", "-frecord-"];
    SHAPING.iter().any(|start| option.starts_with(start.as_bytes()))
        && !LEFT_OUT.iter().any(|part| option.windows(part.len()).any(|window| window == part.as_bytes()))
}

/// Several options in one word, of which one is `-run`. A macro's value may hold anything.
fn is_interpreter_line(word: &[u8]) -> bool {
    word != b"-run" && !word.starts_with(b"-D") && word.split(u8::is_ascii_whitespace).any(|part| part == b"-run")
}

fn unknown_option(word: &str) -> Error {
    let name = word.split_inclusive('=').next().unwrap_or(word);
    let known = table::rows().filter(|row| !matches!(row.effect, Effect::Refuse)).flat_map(Row::all_spellings);
    // Every one-letter option is one edit away from all the others.
    let help = suggest(name, known.chain(long::spellings())).filter(|_| name.len() > 2);
    Error::new(format!("unknown option '{word}'")).help(help)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::{OptLevel, Relocation};

    fn parsed(line: &str) -> Invocation {
        parse(line.split(' ').map(OsString::from)).unwrap_or_else(|error| panic!("{error}"))
    }

    #[test]
    fn the_last_of_opposite_options_wins() {
        let invocation = parsed("-O3 -fcommon -fPIC -Os -fno-common -fno-pic");
        assert_eq!(invocation.backend.level, OptLevel::Os);
        assert_eq!(invocation.backend.relocation, Relocation::Static);
        assert!(!invocation.dialect.common);
    }

    #[test]
    fn the_longest_spelling_wins() {
        let invocation = parsed("-undef -include a.h -Wl,-z,now -Wall");
        assert!(invocation.no_system_macros);
        assert_eq!(invocation.preprocess.forced_includes.len(), 1);
        assert_eq!(invocation.inputs.len(), 2);
    }

    #[test]
    fn no_spelling_is_in_the_table_twice() {
        let mut seen = std::collections::HashSet::new();
        for spelling in table::rows().flat_map(Row::all_spellings) {
            assert!(seen.insert(spelling.clone()), "{spelling}");
        }
    }

    #[test]
    fn no_value_makes_an_option_panic() {
        for spelling in table::rows().flat_map(Row::all_spellings) {
            for value in ["", "=", ",", "0", "x", "=,=", "é", "no-", "99999999999999999999"] {
                drop(parse([format!("{spelling}{value}").into(), value.into()].into_iter()));
            }
        }
    }
}
