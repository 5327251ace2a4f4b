//! The lines of a text file, from raw to fully trimmed.

use std::ops::Range;

use super::snippet::{Snippet, is_padding};

/// Every line, whatever ends it.
pub fn raw_lines(text: &str) -> impl Iterator<Item = Snippet<'_>> {
    let mut rest = Some(Snippet::whole(text));
    std::iter::from_fn(move || {
        let unread = rest?;
        let end = first_line_end(unread.text);
        rest = end.clone().map(|end| unread.after(end.end));
        Some(end.map_or(unread, |end| unread.before(end.start)))
    })
}

/// Rules can be very long, so the usual ends are looked for by their bytes, and the others only in text that is not ASCII.
fn first_line_end(text: &str) -> Option<Range<usize>> {
    const WINDOW: usize = 1_024;
    let mut start = 0;
    while start < text.len() {
        let window = &text[start..text.ceil_char_boundary(start + WINDOW)];
        let found = if window.is_ascii() {
            memchr::memchr3(b'\n', b'\r', b'\x0c', window.as_bytes())
        } else {
            window.find(['\n', '\r', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'])
        };
        if let Some(at) = found {
            return Some(start + at..text.ceil_char_boundary(start + at + 1));
        }
        start += window.len();
    }
    None
}

/// The lines that say something, without comments or trailing separators.
pub fn lines(text: &str) -> impl Iterator<Item = Snippet<'_>> {
    raw_lines(text).filter_map(content)
}

/// The same, trimmed of everything that does not belong to a rule.
pub fn statements(text: &str) -> impl Iterator<Item = Snippet<'_>> {
    lines(text).map(|line| line.without_trailing(|c| c == ';').trimmed())
}

fn content(line: Snippet) -> Option<Snippet> {
    let line = line.before(line.text.find('#').unwrap_or(line.text.len()));
    let mut end = line.text.trim_end_matches(|c| is_padding(c) || c == ',' || c == ';').len();
    if end == 0 {
        return None;
    }
    // `.ban` is told from other formats by its semicolons.
    if line.text[end..].starts_with(';') {
        end += 1;
    }
    // A leading tab may separate cells.
    Some(line.before(end).without_leading(|c| c.is_whitespace() && c != '\t'))
}

/// A line, and the two sides of its first `=` or `<-`.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    pub line: Snippet<'a>,
    pub left: Snippet<'a>,
    pub right: Snippet<'a>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_end_is_found_however_long_the_line() {
        let long = "x".repeat(1_023);
        let text = format!("{long}\u{2028}é\r{long}{long}\n");
        assert_eq!(raw_lines(&text).map(|line| line.text.len()).collect::<Vec<_>>(), [1_023, 2, 2_046, 0]);
    }

    #[test]
    fn lines_keep_a_semicolon_and_tabs_that_statements_drop() {
        let text = "# title\r\n  a, b;; # note\r,,,\n\tb, a,,";
        assert_eq!(lines(text).map(|line| line.text).collect::<Vec<_>>(), ["a, b;", "\tb, a"]);
        assert_eq!(statements(text).map(|line| line.text).collect::<Vec<_>>(), ["a, b", "b, a"]);
    }
}
