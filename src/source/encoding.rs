//! Translation phase 1: a file as it was saved becomes bytes with `\n` line ends, the last line included.

use std::fmt;

use encoding_rs::Encoding;

use super::Charset;

/// Why a file's bytes are not source text.
#[derive(Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// The bytes are not valid in the named encoding.
    Malformed(&'static str),
    Utf16WithoutMark,
    Binary,
}

/// What is to be said of the file, after its name.
impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DecodeError::Malformed(encoding) => write!(f, "is not valid {encoding}"),
            DecodeError::Utf16WithoutMark => write!(f, "looks like UTF-16 without a byte-order mark; save it as UTF-8"),
            DecodeError::Binary => write!(f, "is a binary file, not source text"),
        }
    }
}

/// Decodes by byte-order mark, else by `charset`. Without either, bytes are kept as they are, so text in a legacy
/// code page passes through comments and strings.
pub fn decode(mut bytes: Vec<u8>, charset: Option<Charset>, trigraphs: bool) -> Result<Vec<u8>, DecodeError> {
    let (charset, mark) = marked(&bytes).unwrap_or((charset.unwrap_or(Charset::UTF_8), 0));
    if charset == Charset::UTF_8 {
        bytes.drain(..mark);
        refuse_binary(&bytes)?;
    } else {
        bytes = charset.to_utf8(&bytes[mark..]).ok_or(DecodeError::Malformed(charset.name()))?;
    }
    // DOS editors close a file with a Ctrl-Z, and CP/M fills its last record with them.
    let ending = bytes.iter().rposition(|&byte| byte != 0x1a && !byte.is_ascii_whitespace()).map_or(0, |last| last + 1);
    if let Some(first) = memchr::memchr(0x1a, &bytes[ending..]) {
        bytes.truncate(ending + first);
    }
    if memchr::memchr(b'\r', &bytes).is_some() {
        bytes = with_unix_line_ends(&bytes);
    }
    if trigraphs && memchr::memmem::find(&bytes, b"??").is_some() {
        bytes = without_trigraphs(&bytes);
    }
    if bytes.last() != Some(&b'\n') {
        bytes.push(b'\n');
    }
    Ok(bytes)
}

/// The encoding that a byte-order mark names, and the mark's length.
fn marked(bytes: &[u8]) -> Option<(Charset, usize)> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some((Charset::System(c"UTF-32LE"), 4)),
        [0, 0, 0xfe, 0xff, ..] => Some((Charset::System(c"UTF-32BE"), 4)),
        _ => Encoding::for_bom(bytes).map(|(encoding, mark)| (Charset::BuiltIn(encoding), mark)),
    }
}

/// Source text holds few control characters, and UTF-16 text holds a zero in every other byte.
fn refuse_binary(bytes: &[u8]) -> Result<(), DecodeError> {
    let head = &bytes[..bytes.len().min(512)];
    if memchr::memchr(0, head).is_none() {
        return Ok(());
    }
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let wide = head.chunks_exact(2).filter(|pair| pair.contains(&0) && pair.iter().any(is_text)).count();
    let control = head.iter().filter(|byte| byte.is_ascii() && !is_text(byte)).count();
    if head.len() >= 8 && wide * 5 >= head.len() * 2 {
        Err(DecodeError::Utf16WithoutMark)
    } else if control > 8 {
        Err(DecodeError::Binary)
    } else {
        Ok(())
    }
}

fn with_unix_line_ends(bytes: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(bytes.len());
    let mut start = 0;
    for at in memchr::memchr_iter(b'\r', bytes) {
        text.extend_from_slice(&bytes[start..at]);
        if bytes.get(at + 1) != Some(&b'\n') {
            text.push(b'\n');
        }
        start = at + 1;
    }
    text.extend_from_slice(&bytes[start..]);
    text
}

fn without_trigraphs(mut rest: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(rest.len());
    while let [first, tail @ ..] = rest {
        let trigraph = match rest {
            [b'?', b'?', third, ..] => memchr::memchr(*third, b"=(/)'<!>-"),
            _ => None,
        };
        text.push(trigraph.map_or(*first, |index| b"#[\\]^{|}~"[index]));
        rest = if trigraph.is_some() { &tail[2..] } else { tail };
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ends_and_marks_are_normalized() {
        assert_eq!(decode(b"\xef\xbb\xbfa\r\nb\rc\x1a".to_vec(), None, false).unwrap(), b"a\nb\nc\n");
        assert_eq!(decode(b"\xff\xfea\0\xe9\0".to_vec(), None, false).unwrap(), "aé\n".as_bytes());
        assert_eq!(decode(b"???=??a".to_vec(), None, true).unwrap(), b"?#??a\n");
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert_eq!(decode(b"i\0n\0t\0 \0x\0;\0".to_vec(), None, false), Err(DecodeError::Utf16WithoutMark));
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0".to_vec(), None, false), Err(DecodeError::Binary));
    }
}
