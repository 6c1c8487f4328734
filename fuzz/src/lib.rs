//! What the fuzz targets share. `scripts/fuzz.sh` runs them.
//!
//! They write nothing, and can read only what is in `fuzz/files`: a source's header names are confined to that folder,
//! and command lines hold no slash.

mod tokens;
mod unused;

use std::cell::RefCell;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::rc::Rc;
use std::sync::Once;

use kilncc::attrs;
use kilncc::diagnostics::{Diagnostics, Renderer, Severity};
use kilncc::driver::fuzzing::{self, STACK_SIZE, Settings};
use kilncc::lex::{Syntax, scan};
use kilncc::preprocess::{Environment, Preprocessor, SearchDirectory};
use kilncc::source::{Names, SourceMap};

pub use tokens::mutate;

/// One level down, so that even `..` is one of ours.
const WORKING_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../files/work");

/// Runs `work` in the folder of sample files, on a stack as large as the driver's.
pub fn run(work: impl FnOnce()) {
    static MOVE: Once = Once::new();
    MOVE.call_once(|| std::env::set_current_dir(WORKING_FOLDER).expect("the folder is in the repository"));
    stacker::maybe_grow(STACK_SIZE, STACK_SIZE, work);
}

/// The words of a command line, with no slash in them.
pub fn arguments(line: &[u8], is_separator: impl Fn(&u8) -> bool) -> Vec<OsString> {
    let word = |bytes: &[u8]| bytes.iter().copied().filter(|byte| !matches!(byte, b'/' | 0)).collect();
    line.split(is_separator).map(word).map(OsString::from_vec).collect()
}

/// As in `tests/cases`, a first line `// flags: ...` gives the options. Bad ones count as none.
pub fn settings_for(source: &[u8]) -> Rc<Settings> {
    thread_local!(static LATEST: RefCell<Option<(Vec<u8>, Rc<Settings>)>> = const { RefCell::new(None) });
    let line = source.strip_prefix(b"// flags:").and_then(|rest| rest.split(|&byte| byte == b'\n').next());
    let line = line.unwrap_or_default();
    LATEST.with_borrow_mut(|latest| {
        latest.take_if(|(known, _)| known != line);
        latest.get_or_insert_with(|| (line.to_vec(), Rc::new(read_settings(line)))).1.clone()
    })
}

fn read_settings(line: &[u8]) -> Settings {
    let given = fuzzing::settings(arguments(line, u8::is_ascii_whitespace));
    let mut settings = given.or_else(|_| fuzzing::settings(Vec::new())).expect("the defaults are valid");
    let options = &mut settings.preprocess;
    options.directories = vec![
        SearchDirectory { path: ".".into(), is_system: true, has_embedded: true },
        SearchDirectory { path: "../system".into(), is_system: true, has_embedded: false },
    ];
    options.embed_directories = vec![".".into()];
    // A missing header would end the input.
    (options.confined, options.missing_headers_are_generated, options.source_date) = (true, true, Some(0));
    settings
}

/// One source file on its way through the front end.
pub struct Unit {
    pub settings: Rc<Settings>,
    pub names: Names,
    pub sources: SourceMap,
    pub diagnostics: Diagnostics,
}

impl Unit {
    pub fn new(source: &[u8]) -> Unit {
        let settings = settings_for(source);
        let diagnostics = Diagnostics::new(settings.policy.clone());
        Unit { settings, names: Names::default(), sources: SourceMap::default(), diagnostics }
    }

    /// `None` if the source is not text.
    pub fn preprocess<T>(
        &mut self,
        source: &[u8],
        printing: bool,
        consume: impl FnOnce(&mut Preprocessor) -> T,
    ) -> Option<T> {
        let Settings { dialect, target, preprocess, .. } = &*self.settings;
        let mut options = preprocess.clone();
        options.printing = printing;
        options.keep_comments &= printing;
        options.keep_definitions &= printing;
        let environment = Environment {
            options: &options,
            dialect,
            target,
            diagnostics: &self.diagnostics,
            sources: &mut self.sources,
            names: &mut self.names,
            answer: attrs::answer,
        };
        Preprocessor::new(environment, "input.c".into(), source.to_vec()).ok().map(|mut tokens| consume(&mut tokens))
    }

    /// Renders what has been reported, and tells whether any of it is an error.
    pub fn report(&self) -> bool {
        let reported = self.diagnostics.take(&self.sources);
        let renderer = Renderer {
            layout: Default::default(),
            sources: &self.sources,
            format: self.settings.format,
            color: false,
            // Drawing the source takes longer than all else.
            error_limit: 3,
            token_len: |text| scan(&[text, b"\n"].concat(), Syntax::WIDEST).len.min(text.len()),
        };
        renderer.render(&reported[..reported.len().min(6)]);
        reported.iter().any(|(severity, _)| *severity == Severity::Error)
    }
}
