//! The `-M` family: a make rule that names the headers a source needs.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::output;
use crate::preprocess::Dependency;

const LINE_WIDTH: usize = 76;

#[derive(Default)]
pub struct DependencyOptions {
    /// `-M` or `-MM`
    pub instead_of_output: bool,
    /// `-MD` or `-MMD`
    pub beside_output: bool,
    pub system_headers: bool,
    pub file: Option<PathBuf>,
    /// Already quoted.
    pub targets: Vec<Vec<u8>>,
    pub phony_targets: bool,
    pub missing_headers_are_generated: bool,
}

pub fn rule(
    options: &DependencyOptions,
    default_target: &Path,
    source: &Path,
    headers: &[Dependency],
) -> Result<Vec<u8>> {
    let name = |path: &Path| quote(path.strip_prefix(".").unwrap_or(path).as_os_str());
    let wanted = headers.iter().filter(|header| options.system_headers || !header.is_system);
    let headers: Vec<_> = wanted.map(|header| name(&header.path)).collect();
    let source = (!output::is_standard_stream(source)).then(|| name(source));

    let mut text =
        if options.targets.is_empty() { quote(default_target.as_os_str()) } else { options.targets.join(&b' ') };
    let own_target = options.targets.is_empty().then_some(&text);
    source.iter().chain(&headers).chain(own_target).try_for_each(|name| check_expressible(name))?;
    text.push(b':');
    let mut line_start = 0;
    for word in source.iter().chain(&headers) {
        if text.len() - line_start + word.len() >= LINE_WIDTH {
            text.extend(b" \\\n");
            line_start = text.len();
        }
        text.push(b' ');
        text.extend(word);
    }
    text.push(b'\n');
    if options.phony_targets {
        text.extend(headers.iter().flat_map(|header| header.iter().chain(b":\n")));
    }
    Ok(text)
}

/// Make would read the rest of such a name as a rule or a command, or join the next line to it.
fn check_expressible(name: &[u8]) -> Result {
    if !name.contains(&b'\n') && !name.ends_with(b"\\") {
        return Ok(());
    }
    let name = String::from_utf8_lossy(name).replace('\n', "\\n");
    let help = "make has no way to quote a line break, or a backslash that ends a name".to_owned();
    Err(Error::new(format!("a dependency rule cannot name '{name}'")).help(help))
}

/// A file name as make reads it. Backslashes are special only before what they can quote.
pub fn quote(name: &OsStr) -> Vec<u8> {
    let (mut quoted, mut backslashes) = (Vec::new(), 0);
    for &byte in name.as_bytes() {
        match byte {
            b' ' | b'\t' | b'#' | b':' | b'|' => quoted.extend(std::iter::repeat_n(b'\\', backslashes + 1)),
            b'$' => quoted.push(b'$'),
            _ => {}
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        quoted.push(byte);
    }
    quoted
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_are_quoted_for_make() {
        assert_eq!(super::quote(r"a b#$c\ d\e".as_ref()), br"a\ b\#$$c\\\ d\e");
    }
}
