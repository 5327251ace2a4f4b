//! Splits a row of a table into cells. Rules hold commas too, as in `any(a, b)`, so only a separator that is
//! outside quotes and parentheses counts.

use std::str::CharIndices;

use super::lexer::{Token, is_inside_name, next_token};
use super::snippet::{Snippet, is_padding};

/// The first comma or semicolon, or else a tab. A semicolon that may be in a name counts only if nothing else can.
pub fn find_separator(row: Snippet) -> Option<char> {
    let text = row.text.trim_end_matches(';');
    let is_tabbed = text.trim_start().contains('\t');
    let mut is_after_doubtful_semicolon = false;
    for (at, c) in Outermost::of(text) {
        match c {
            ';' if is_inside_name(text, at) => is_after_doubtful_semicolon = true,
            // In `a;1;1,0`, the comma is a decimal one.
            ',' if is_after_doubtful_semicolon && !text[at..].contains(char::is_alphabetic) => return Some(';'),
            ',' | ';' => return Some(c),
            _ => {}
        }
    }
    let is_tab_likelier = text.split('\t').filter(|cell| cell.contains(char::is_alphabetic)).count() > 1;
    match (is_tabbed, is_after_doubtful_semicolon) {
        (true, true) if is_tab_likelier => Some('\t'),
        (_, true) => Some(';'),
        (true, false) => Some('\t'),
        (false, false) => None,
    }
}

/// `text` up to a `#` that is outside quotes.
pub fn before_comment(text: Snippet) -> Snippet {
    let mut is_quoted = false;
    for at in memchr::memchr2_iter(b'"', b'#', text.text.as_bytes()) {
        if text.text[at..].starts_with('"') {
            is_quoted = !is_quoted;
        } else if !is_quoted {
            return text.before(at);
        }
    }
    text
}

/// A cell without the quotes that CSV puts round it. Any inside it stay doubled.
fn unwrapped(cell: Snippet) -> Snippet {
    let is_space = |c: char| c != '"' && is_padding(c);
    let cell = cell.without_leading(is_space).without_trailing(is_space);
    match cell.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if inside.split("\"\"").all(|part| !part.contains('"')) => {
            cell.after(1).before(inside.len()).without_leading(is_space).without_trailing(is_space)
        }
        _ => cell,
    }
}

/// The name in quotes that `text` starts with, and its length with them. In a quoted cell they are doubled.
/// It is `None` for quotes round a formula, or round a word that needs none.
pub fn quoted_name(text: Snippet) -> Option<(Snippet, usize)> {
    let quote = ["\"\"", "\""].into_iter().find(|quote| text.text.starts_with(quote))?;
    let inside = text.after(quote.len());
    let name = inside.before(inside.text.find('"')?);
    let is_formula = quote.len() == 1 && name.text.contains(['&', '|', '!']);
    let is_closed = inside.text[name.text.len()..].starts_with(quote);
    let mut after_word = name;
    let is_bare = next_token(&mut after_word).0 != Token::Invalid && after_word.text.trim().is_empty();
    if !is_closed || is_formula || is_bare || name.text.contains(char::is_control) {
        return None;
    }
    Some((name.trimmed(), name.text.len() + 2 * quote.len()))
}

/// The cells of `row`, split at `preferred` if the row has one.
pub fn split_cells(row: Snippet, preferred: Option<char>) -> Vec<Snippet> {
    let row = row.without_trailing(|c| c == ';');
    let separator = match preferred {
        Some(preferred) if Outermost::of(row.text).any(|(_, c)| c == preferred) => Some(preferred),
        _ => find_separator(row),
    };
    let mut cells = split_cells_at(row, separator);
    // Tabs also indent and align.
    if separator == Some('\t') {
        cells.retain(|cell| !cell.text.is_empty());
    }
    cells
}

pub fn split_cells_at(row: Snippet, separator: Option<char>) -> Vec<Snippet> {
    let mut cells = Vec::new();
    let mut start = 0;
    let last = separator.and_then(|separator| row.text.rfind(separator)).unwrap_or(0);
    for (at, c) in Outermost::of(row.text).take_while(|&(at, _)| at <= last) {
        if Some(c) == separator {
            cells.push(unwrapped(row.before(at).after(start)));
            start = at + 1;
        }
    }
    cells.push(unwrapped(row.after(start)));
    cells
}

/// The characters of a row that are outside quotes and parentheses, with their offsets.
struct Outermost<'a> {
    characters: CharIndices<'a>,
    is_quoted: bool,
    depth: usize,
}

impl<'a> Outermost<'a> {
    fn of(row: &'a str) -> Self {
        Self { characters: row.char_indices(), is_quoted: false, depth: 0 }
    }
}

impl Iterator for Outermost<'_> {
    type Item = (usize, char);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        for (at, c) in &mut self.characters {
            match c {
                '"' => self.is_quoted = !self.is_quoted,
                '(' if !self.is_quoted => self.depth += 1,
                ')' if !self.is_quoted => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            if self.depth == 0 && !self.is_quoted {
                return Some((at, c));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(row: &str, preferred: Option<char>) -> Vec<&str> {
        split_cells(Snippet::whole(row), preferred).iter().map(|cell| cell.text).collect()
    }

    #[test]
    fn quotes_and_parentheses_hide_separators() {
        assert_eq!(cells("a, any(b, c), 1", None), ["a", "any(b, c)", "1"]);
        assert_eq!(cells(r#""a, b";c"#, None), ["a, b", "c"]);
        assert_eq!(cells(r#""""a, b""", "c" & "d""#, None), [r#"""a, b"""#, r#""c" & "d""#]);
    }

    #[test]
    fn the_preferred_separator_is_used_where_it_occurs() {
        assert_eq!(cells("a\tb\t0,5", Some('\t')), ["a", "b", "0,5"]);
        assert_eq!(cells("a, b", Some('\t')), ["a", "b"]);
    }

    #[test]
    fn a_semicolon_before_a_digit_separates_only_if_nothing_else_does() {
        assert_eq!(cells("CYCD3;1, !SCF", None), ["CYCD3;1", "!SCF"]);
        assert_eq!(cells("SCF\tCYCD3;1", None), ["SCF", "CYCD3;1"]);
        assert_eq!(cells("a;1", None), ["a", "1"]);
        assert_eq!(cells("a;1;1,0", None), ["a", "1", "1,0"]);
    }

    #[test]
    fn only_tabs_leave_no_empty_cells() {
        assert_eq!(cells("\ta\t\tb", None), ["a", "b"]);
        assert_eq!(cells("a,,b", None), ["a", "", "b"]);
    }
}
