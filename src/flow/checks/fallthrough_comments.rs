//! What excuses falling through to a `case` at the levels of GCC's `-Wimplicit-fallthrough=`. Level 1 takes any comment
//! before the label, each later level is stricter about its words, and level 5 takes none.

/// How many comments and ordinary labels before a `case` are read.
const MOST_LOOKED_AT: usize = 32;

/// Whether `before`, the text up to a `case` label, ends in a comment that the level accepts.
pub fn excuses(mut before: &[u8], level: u8) -> bool {
    for _ in 0..MOST_LOOKED_AT {
        before = before.trim_ascii_end();
        if let Some((rest, comment)) = final_comment(before) {
            if is_accepted(&String::from_utf8_lossy(comment), level) {
                return true;
            }
            before = rest;
        } else if let Some(label) = before.strip_suffix(b":") {
            let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
            let label = label.trim_ascii_end();
            before = &label[..label.len() - label.iter().rev().take_while(|byte| is_in_name(byte)).count()];
        } else {
            break;
        }
    }
    false
}

/// What comes before the comment that ends the text, and what is within it.
fn final_comment(text: &[u8]) -> Option<(&[u8], &[u8])> {
    if let Some(open) = text.strip_suffix(b"*/") {
        let start = memchr::memmem::rfind(open, b"/*")?;
        return Some((&open[..start], &open[start + 2..]));
    }
    let line = memchr::memrchr(b'\n', text).map_or(0, |end| end + 1);
    let is_outside_strings = |&start: &usize| memchr::memchr_iter(b'"', &text[line..start]).count().is_multiple_of(2);
    let start = memchr::memmem::find_iter(&text[line..], b"//").map(|at| line + at).find(is_outside_strings)?;
    Some((&text[..start], &text[start + 2..]))
}

fn is_accepted(comment: &str, level: u8) -> bool {
    let is_for_lint = matches!(comment, "-fallthrough" | "@fallthrough@")
        || comment.trim_end_matches([' ', '\t']) == "lint -fallthrough";
    match level {
        1 => true,
        2 => mentions_falling(&comment.to_ascii_lowercase()),
        3 => is_for_lint || is_sentence(comment),
        4 => is_for_lint || matches!(comment.trim_matches([' ', '\t']), "FALLTHRU" | "FALLTHROUGH"),
        _ => false,
    }
}

fn mentions_falling(comment: &str) -> bool {
    comment.split("fall").skip(1).any(|rest| {
        let rest = rest.strip_prefix('s').unwrap_or(rest).trim_start_matches([' ', '\t', '-']);
        rest.starts_with("thru") || rest.starts_with("through")
    })
}

/// Such as `Else, fall through! - a reason`: in capitals, in small letters, or with capital initials.
fn is_sentence(comment: &str) -> bool {
    const PADDING: [char; 4] = [' ', '\t', '.', '!'];
    const OPENINGS: [&str; 4] = ["else, ", "else ", "intentional ", "intentionally "];
    let written = comment.trim_start_matches(PADDING);
    let lowered = written.to_ascii_lowercase();
    let after_words = || {
        let rest = after_any(&lowered, &OPENINGS).unwrap_or(&lowered).strip_prefix("fall")?;
        after_any(after_any(rest, &["s ", " ", "-"]).unwrap_or(rest), &["through", "thru"])
    };
    let Some(rest) = after_words() else { return false };

    let words = &written[..written.len() - rest.len()];
    let has_only_initials = |word: &str| !word.bytes().skip(1).any(|byte| byte.is_ascii_uppercase());
    let is_cased_alike =
        !words.bytes().any(|byte| byte.is_ascii_lowercase()) || words.split([' ', '-']).all(has_only_initials);
    let reason = rest.trim_start_matches(PADDING);
    is_cased_alike && (reason.is_empty() || (reason.starts_with('-') && !reason.contains(['\n', '\r'])))
}

fn after_any<'a>(text: &'a str, starts: &[&str]) -> Option<&'a str> {
    starts.iter().find_map(|start| text.strip_prefix(start))
}

#[cfg(test)]
mod tests {
    use super::excuses;

    #[test]
    fn each_text_is_accepted_up_to_its_level() {
        let texts = [
            ("x++;", 0),
            ("f(\"// FALLTHRU\");", 0),
            ("/* FALLTHRU */ x++;", 0),
            ("x++; /* no break */", 1),
            ("x++; // and so we Fall  thru to the next\n", 2),
            ("x++; /* FallThrough */", 2),
            ("x++; /* fall through */", 3),
            ("x++; /* Else, Fall-thru! - to count it */", 3),
            ("x++; // INTENTIONALLY FALLS THROUGH.\n  ", 3),
            ("x++; /* FALLTHRU */ /* next */ again:", 4),
            ("x++; /*@fallthrough@*/", 4),
        ];
        for (text, highest) in texts {
            for level in 1..=5 {
                assert_eq!(excuses(text.as_bytes(), level), level <= highest, "{text} at level {level}");
            }
        }
    }
}
