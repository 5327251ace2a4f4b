//! The rows of a table. A quoted cell may hold line breaks, so a row is a record of CSV, and not always one line.

use std::io::{Cursor, SeekFrom};

use csv::{ByteRecord, Position, Reader, ReaderBuilder};

use super::Fault;
use super::cells::{before_comment, find_separator, split_cells};
use super::draft::Draft;
use super::line::raw_lines;
use super::snippet::{Snippet, is_padding};

/// Those that say something, without comments or trailing separators.
pub fn rows(text: Snippet<'_>) -> impl Iterator<Item = Snippet<'_>> {
    let mut records = Records { text, at: 0, separator: b',', reader: None };
    std::iter::from_fn(move || records.take_next()).filter_map(content)
}

/// A quote that is never closed takes the rest of the file into its cell.
pub fn check_quotes(row: Snippet, draft: &Draft) -> Result<(), Fault> {
    let is_one_line = raw_lines(row.text).nth(1).is_none();
    match row.text.rfind('"') {
        Some(last) if !is_one_line && !row.text.matches('"').count().is_multiple_of(2) => {
            let hint = "close it; inside a quoted cell, a quote is written twice";
            Err(draft.fault(row.after(last).before(1), "a quote in this row is never closed", hint))
        }
        _ => Ok(()),
    }
}

struct Records<'a> {
    text: Snippet<'a>,
    at: usize,
    /// That of the last line that had one.
    separator: u8,
    /// With the separator that it was made for.
    reader: Option<(u8, Reader<Cursor<&'a [u8]>>)>,
}

impl<'a> Records<'a> {
    fn take_next(&mut self) -> Option<Snippet<'a>> {
        let rest = self.text.after(self.text.text.get(self.at..).map(|_| self.at)?);
        let mut length = raw_lines(rest.text).next()?.text.len();
        let line = before_comment(rest.before(length));
        if let Some(separator) = find_separator(line) {
            self.separator = separator as u8;
        }
        if line.text.contains('"') {
            // What stands in a comment opens no cell, so the row ends with the line of its comment.
            let code =
                before_comment(rest.before(self.record_length().max(length))).text.trim_end_matches(['\r', '\n']);
            length = code.len() + raw_lines(&rest.text[code.len()..]).next()?.text.len();
        }
        self.at += length + rest.text[length..].chars().next().map_or(1, char::len_utf8);
        Some(before_comment(rest.before(length)))
    }

    /// In bytes, of the record that starts here.
    fn record_length(&mut self) -> usize {
        /// Each seek fills the buffer again.
        const BUFFER_BYTES: usize = 256;
        self.reader.take_if(|(separator, _)| *separator != self.separator);
        let (_, reader) = self.reader.get_or_insert_with(|| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(self.separator).has_headers(false).flexible(true).buffer_capacity(BUFFER_BYTES);
            (self.separator, builder.from_reader(Cursor::new(self.text.text.as_bytes())))
        });
        let sought = reader.seek_raw(SeekFrom::Start(self.at as u64), Position::new());
        let read = sought.and_then(|()| reader.read_byte_record(&mut ByteRecord::new()));
        read.map_or(0, |_| reader.position().byte() as usize)
    }
}

fn content(row: Snippet) -> Option<Snippet> {
    let is_filler = |c: char| c.is_whitespace() || c == ',' || c == ';';
    // A leading tab may separate cells.
    let row = row.without_trailing(is_filler).without_leading(|c| c.is_whitespace() && c != '\t');
    let is_blank = row.text.chars().all(|c| is_filler(c) || is_padding(c));
    // A spreadsheet quotes a comment that holds a separator.
    if is_blank || row.text.starts_with("\"#") {
        return None;
    }
    // A spreadsheet that did not split a row into cells saves it as one.
    match split_cells(row, None)[..] {
        [only] if only.start > row.start && find_separator(only).is_some() => Some(before_comment(only)),
        _ => Some(row),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> Vec<&str> {
        rows(Snippet::whole(text)).map(|row| row.text).collect()
    }

    #[test]
    fn a_row_goes_on_while_a_cell_is_quoted() {
        assert_eq!(texts("a,\"b\r\n| c\",x\r\nb;\"1\n#2\"\n\n,,\nc,c"), ["a,\"b\r\n| c\",x", "b;\"1\n#2\"", "c,c"]);
    }

    #[test]
    fn a_quote_in_a_comment_or_inside_a_cell_opens_nothing() {
        assert_eq!(texts("\"a\",b # so,\"it\nb,a,5\" disk\nc,a # \""), ["\"a\",b", "b,a,5\" disk", "c,a"]);
        assert_eq!(texts("\"# so, then\",\n\"a, b # note\""), ["a, b "]);
    }
}
