//! The encodings that `-finput-charset` can name.

use std::ffi::{CStr, CString};

use encoding_rs::Encoding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Charset {
    BuiltIn(&'static Encoding),
    /// One that the C library converts.
    System(&'static CStr),
}

impl Charset {
    pub const UTF_8: Charset = Charset::BuiltIn(encoding_rs::UTF_8);

    pub fn named(name: &[u8]) -> Option<Charset> {
        let is_known = |name: &CString| !name.is_empty() && convert(name, &[]).is_some();
        let system = || Some(Charset::System(Box::leak(CString::new(name).ok().filter(is_known)?.into_boxed_c_str())));
        let Some(encoding) = Encoding::for_label_no_replacement(name) else { return system() };
        // Browsers, and so `encoding_rs`, read some of ISO's sets as the Windows code pages that extend them.
        let name = name.to_ascii_lowercase();
        let is_extended =
            encoding.name().starts_with("windows") && (name.starts_with(b"iso") || name.starts_with(b"latin"));
        is_extended.then(system).flatten().or(Some(Charset::BuiltIn(encoding)))
    }

    pub fn name(self) -> &'static str {
        match self {
            Charset::BuiltIn(encoding) => encoding.name(),
            Charset::System(name) => name.to_str().unwrap_or("in that encoding"),
        }
    }

    /// `None` if the bytes are not valid.
    pub fn to_utf8(self, bytes: &[u8]) -> Option<Vec<u8>> {
        match self {
            Charset::BuiltIn(encoding) => {
                Some(encoding.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned().into_bytes())
            }
            Charset::System(name) => convert(name, bytes),
        }
    }
}

fn convert(from: &CStr, bytes: &[u8]) -> Option<Vec<u8>> {
    /// In TSCII one byte can be four characters, of three bytes each.
    const MOST_GROWTH: usize = 12;
    let mut text = Vec::<u8>::with_capacity(bytes.len() * MOST_GROWTH);
    let (mut input, mut unread) = (bytes.as_ptr().cast_mut().cast(), bytes.len());
    let (mut output, mut room) = (text.as_mut_ptr().cast(), text.capacity());
    // SAFETY: the names are C strings, the two ranges are live, and `iconv` fills what it takes off `room`.
    unsafe {
        let converter = Some(libc::iconv_open(c"UTF-8".as_ptr(), from.as_ptr())).filter(|&it| it as isize != -1)?;
        let is_valid = libc::iconv(converter, &mut input, &mut unread, &mut output, &mut room) as isize != -1;
        // This gives a last character that was held back in case an accent should follow.
        libc::iconv(converter, std::ptr::null_mut(), std::ptr::null_mut(), &mut output, &mut room);
        libc::iconv_close(converter);
        text.set_len(text.capacity() - room);
        is_valid.then_some(text)
    }
}
