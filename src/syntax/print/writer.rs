//! Lines of text, indented, and broken where they grow long.

const WIDTH: usize = 100;
const INDENT: usize = 4;
/// Deeper lines are indented no further, so that the text grows only in step with the tree.
const DEEPEST: usize = 16;

#[derive(Default)]
pub struct Writer {
    text: Vec<u8>,
    pub depth: usize,
    /// Where the text after the last `end_line` starts.
    line_start: usize,
    /// Where the text after the last line break of any kind starts.
    row_start: usize,
    /// The last space that may become a line break, and the depth of what follows it.
    last_break: Option<(usize, usize)>,
}

fn indentation(depth: usize) -> impl Iterator<Item = u8> {
    std::iter::repeat_n(b' ', depth.min(DEEPEST) * INDENT)
}

impl Writer {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn lines_since(&self, start: usize) -> usize {
        memchr::memchr_iter(b'\n', &self.text[start..]).count()
    }

    pub fn last_byte(&self) -> u8 {
        self.text.last().copied().unwrap_or(b'\n')
    }

    pub fn put(&mut self, text: impl AsRef<[u8]>) {
        if self.text.len() == self.line_start {
            self.text.extend(indentation(self.depth));
        }
        self.text.extend_from_slice(text.as_ref());
    }

    /// Sets the next word off from the last, unless something does that already.
    pub fn gap(&mut self) {
        if !b" \n([*".contains(&self.last_byte()) {
            self.text.push(b' ');
        }
    }

    pub fn word(&mut self, text: &str) {
        self.gap();
        self.put(text);
    }

    /// If the line has to break here, it goes on `hang` levels deeper.
    pub fn breakable_space(&mut self, hang: usize) {
        self.break_if_long();
        self.last_break = Some((self.text.len(), self.depth + hang));
        self.text.push(b' ');
    }

    fn break_if_long(&mut self) {
        if let Some((space, depth)) = self.last_break.take().filter(|_| self.text.len() - self.row_start > WIDTH) {
            self.text.splice(space..=space, [b'\n'].into_iter().chain(indentation(depth)));
            self.row_start = space + 1;
        }
    }

    /// Does nothing on an empty line.
    pub fn end_line(&mut self) {
        if self.text.len() > self.line_start {
            self.break_if_long();
            self.text.push(b'\n');
            (self.line_start, self.row_start) = (self.text.len(), self.text.len());
        }
    }

    /// Adds a line before the one being written.
    pub fn directive(&mut self, line: impl AsRef<[u8]>) {
        self.insert(self.line_start, &[line.as_ref(), b"\n"].concat());
    }

    /// Adds whole lines at the start of the current line or of an earlier one.
    pub fn insert(&mut self, offset: usize, lines: &[u8]) {
        self.text.splice(offset..offset, lines.iter().copied());
        self.line_start += lines.len();
        self.row_start += lines.len();
        self.last_break = self.last_break.map(|(space, depth)| (space + lines.len(), depth));
    }

    pub fn finish(self) -> Vec<u8> {
        self.text
    }
}
