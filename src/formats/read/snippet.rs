//! Text that remembers where it stands in its file, so that an error can point at it.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Snippet<'a> {
    pub text: &'a str,
    /// The offset of `text` in the file.
    pub start: usize,
}

/// Spaces of every kind, and the quotes that spreadsheets put around cells.
pub fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '"' | '“' | '”' | '\u{200b}' | '\u{feff}')
}

impl<'a> Snippet<'a> {
    pub fn whole(text: &'a str) -> Self {
        Self { text, start: 0 }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// `at` counts from the start of the snippet, not of the file.
    pub fn before(self, at: usize) -> Self {
        Self { text: &self.text[..at], start: self.start }
    }

    pub fn after(self, at: usize) -> Self {
        Self { text: &self.text[at..], start: self.start + at }
    }

    pub fn without_leading(self, is_dropped: impl Fn(char) -> bool) -> Self {
        self.after(self.text.len() - self.text.trim_start_matches(is_dropped).len())
    }

    pub fn without_trailing(self, is_dropped: impl Fn(char) -> bool) -> Self {
        self.before(self.text.trim_end_matches(is_dropped).len())
    }

    pub fn trimmed(self) -> Self {
        self.without_leading(is_padding).without_trailing(is_padding)
    }

    /// Both sides of the first `separator`, trimmed.
    pub fn split_once(self, separator: char) -> Option<(Self, Self)> {
        let at = self.text.find(separator)?;
        Some((self.before(at).trimmed(), self.after(at + separator.len_utf8()).trimmed()))
    }

    pub fn split(self, is_separator: impl FnMut(char) -> bool) -> impl Iterator<Item = Self> {
        self.text.split(is_separator).map(move |part| self.locate(part))
    }

    pub fn words(self) -> impl Iterator<Item = Self> {
        self.split(is_padding).filter(|word| !word.text.is_empty())
    }

    /// `part` must be a slice of this snippet's text.
    fn locate(self, part: &'a str) -> Self {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        Self { text: part, start: self.start + offset }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_keep_their_offsets_in_the_file() {
        let line = Snippet { text: " “κ” = b ", start: 100 };
        let (left, right) = line.split_once('=').unwrap();
        assert_eq!((left.text, left.range()), ("κ", 104..106));
        assert_eq!((right.text, right.range()), ("b", 112..113));
        assert_eq!(line.words().map(|word| word.start).collect::<Vec<_>>(), [104, 110, 112]);
    }
}
