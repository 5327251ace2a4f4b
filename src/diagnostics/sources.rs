//! The text of every file that a run has read.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::ids::{Table, define_id};

define_id!(FileId);

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The empty span at its start, where text can be inserted.
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    /// Whether a cursor at `offset` touches the span.
    pub fn touches(self, file: FileId, offset: usize) -> bool {
        self.file == file && (self.start()..=self.end()).contains(&offset)
    }
}

#[derive(Clone)]
pub struct Source {
    /// The name that messages show.
    pub name: String,
    /// `None` for standard input, options and the standard library.
    pub path: Option<PathBuf>,
    pub text: Arc<str>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| find_line_starts(self.text.as_bytes()))
    }

    /// The line that holds `offset`, from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line with its line end; empty past the last line.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = |line| self.line_starts().get(line).copied().unwrap_or(self.text.len());
        start(line)..start(line + 1)
    }

    /// The line and the column in characters, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        let before = &self.text[self.line_range(line).start..self.text.floor_char_boundary(offset)];
        (line + 1, before.chars().count() + 1)
    }
}

/// A line ends with `\n`, `\r\n` or `\r`.
fn find_line_starts(bytes: &[u8]) -> Vec<usize> {
    let mut starts = vec![0];
    for (at, &byte) in bytes.iter().enumerate() {
        let is_lone_return = byte == b'\r' && bytes.get(at + 1) != Some(&b'\n');
        if byte == b'\n' || is_lone_return {
            starts.push(at + 1);
        }
    }
    starts
}

#[derive(Clone, Default)]
pub struct Sources {
    files: Table<FileId, Source>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, path: Option<PathBuf>, text: impl Into<Arc<str>>) -> FileId {
        self.files.push(Source { name: name.into(), path, text: text.into(), line_starts: OnceLock::new() })
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|source| source.path.as_deref())
    }

    /// Each of those paths, with its text.
    pub fn files(&self) -> impl Iterator<Item = (&Path, &Arc<str>)> {
        self.files.iter().filter_map(|source| Some((source.path.as_deref()?, &source.text)))
    }

    pub fn snippet(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = Source;

    fn index(&self, file: FileId) -> &Source {
        &self.files[file]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_every_kind_of_line_end_once_and_columns_in_characters() {
        let mut sources = Sources::default();
        let file = sources.add("m", None, "a\r\nb\rκc\n");
        let source = &sources[file];
        assert_eq!([2, 3, 7, 9].map(|offset| source.position(offset)), [(1, 3), (2, 1), (3, 2), (4, 1)]);
        assert_eq!([0, 2, 7].map(|line| source.line_range(line)), [0..3, 5..9, 9..9]);
    }
}
