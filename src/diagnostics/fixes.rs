//! The edits that would mend a fault, in the form that editors read under `-fdiagnostics-parseable-fixits`.

use std::os::unix::ffi::OsStrExt;

use super::render::Mark;
use super::{Diagnostic, Renderer, nearest, suggested};
use crate::source::Loc;

/// The messages that ask for a `;` after their token.
const MISSING_SEMICOLON: [&str; 2] = ["expected_semicolon", "unterminated_member"];

impl Renderer<'_> {
    /// `fix-it:"a.c":{3:5-3:9}:"text"`. The range leaves out its end, and so is empty for an insertion.
    pub(super) fn fix_line(&self, diagnostic: &Diagnostic) -> Option<String> {
        let (mark, text) = self.fix(diagnostic)?;
        let start = self.sources.position(Loc(self.sources.file(mark.file).start.0 + mark.start as u32));
        let end_column = start.column as usize + (mark.end - mark.start);
        let range = format!("{0}:{1}-{0}:{end_column}", start.line, start.column);
        let path = escaped(start.path.as_os_str().as_bytes());
        Some(format!("fix-it:\"{path}\":{{{range}}}:\"{}\"\n", escaped(text.as_bytes())))
    }

    /// What to replace, and with what.
    fn fix<'d>(&self, diagnostic: &'d Diagnostic) -> Option<(Mark, &'d str)> {
        if !diagnostic.loc.is_known() {
            return None;
        }
        if diagnostic.after_token {
            // A help means that the cause is probably another one.
            let is_certain = MISSING_SEMICOLON.contains(&diagnostic.message.code) && diagnostic.help.is_none();
            return is_certain.then(|| (self.primary_mark(diagnostic), ";"));
        }
        // A suggestion is an edit only if the token that the diagnostic names is the misspelled one.
        let suggestion = suggested(diagnostic.help.as_deref()?)?;
        let mark = self.mark(diagnostic.loc.into(), None);
        let written = std::str::from_utf8(&self.sources.file(mark.file).text[mark.start..mark.end]).ok()?;
        let lacks_keyword = suggestion.split_once(' ').is_some_and(|(_, tag)| tag == written);
        let is_misspelled = nearest(written, [suggestion]).is_some();
        (!diagnostic.loc.is_in_macro() && (lacks_keyword || is_misspelled)).then_some((mark, suggestion))
    }
}

fn escaped(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'\\' | b'"' | b'\t' | b'\n' => byte.escape_ascii().to_string(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    bytes.iter().map(escape).collect()
}
