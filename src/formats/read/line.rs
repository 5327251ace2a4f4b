//! The lines of a text file, from raw to fully trimmed.

use super::snippet::{Snippet, is_padding};

/// Every line, whatever ends it.
pub fn raw_lines(text: &str) -> impl Iterator<Item = Snippet<'_>> {
    Snippet::whole(text).split(|c| matches!(c, '\n' | '\r' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}'))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_keep_a_semicolon_and_tabs_that_statements_drop() {
        let text = "# title\r\n  a, b;; # note\r,,,\n\tb, a,,";
        assert_eq!(lines(text).map(|line| line.text).collect::<Vec<_>>(), ["a, b;", "\tb, a"]);
        assert_eq!(statements(text).map(|line| line.text).collect::<Vec<_>>(), ["a, b", "b, a"]);
    }
}
