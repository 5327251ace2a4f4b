//! Pieces of text that remember where they stand in their file.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    pub text: &'a str,
    pub start: usize,
}

/// Spaces of every kind, and the quotes that spreadsheets put around cells.
pub fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '"' | '“' | '”' | '\u{200b}' | '\u{feff}')
}

impl<'a> Piece<'a> {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn before(self, at: usize) -> Self {
        Self { text: &self.text[..at], start: self.start }
    }

    pub fn after(self, at: usize) -> Self {
        Self { text: &self.text[at..], start: self.start + at }
    }

    pub fn trimmed(self) -> Self {
        let rest = self.after(self.text.len() - self.text.trim_start_matches(is_padding).len());
        rest.before(rest.text.trim_end_matches(is_padding).len())
    }

    /// The trimmed pieces on both sides of the first `separator`.
    pub fn split_once(self, separator: char) -> Option<(Self, Self)> {
        let at = self.text.find(separator)?;
        Some((self.before(at).trimmed(), self.after(at + separator.len_utf8()).trimmed()))
    }

    pub fn split(self, is_separator: impl FnMut(char) -> bool) -> impl Iterator<Item = Self> {
        let base = self.text.as_ptr().addr();
        self.text.split(is_separator).map(move |text| Self { text, start: self.start + (text.as_ptr().addr() - base) })
    }

    pub fn words(self) -> impl Iterator<Item = Self> {
        self.split(is_padding).filter(|word| !word.text.is_empty())
    }
}

/// Every line, whatever ends it.
pub fn raw_lines(text: &str) -> impl Iterator<Item = Piece<'_>> {
    Piece { text, start: 0 }.split(|c| matches!(c, '\n' | '\r' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}'))
}

/// The lines that say something, without comments or trailing separators.
pub fn lines(text: &str) -> impl Iterator<Item = Piece<'_>> {
    raw_lines(text).filter_map(|line| {
        let line = line.before(line.text.find('#').unwrap_or(line.text.len()));
        let content = line.text.trim_end_matches(|c| is_padding(c) || c == ',' || c == ';');
        // `.ban` is told from other formats by its semicolons.
        let semicolon = usize::from(!content.is_empty() && line.text[content.len()..].starts_with(';'));
        let line = line.before(content.len() + semicolon);
        let line =
            line.after(line.text.len() - line.text.trim_start_matches(|c: char| c.is_whitespace() && c != '\t').len());
        (!content.is_empty()).then_some(line)
    })
}

/// The same, trimmed of everything that does not belong to a rule.
pub fn statements(text: &str) -> impl Iterator<Item = Piece<'_>> {
    lines(text).map(|line| line.before(line.text.trim_end_matches(';').len()).trimmed())
}
