//! The header of a table of rules.
//!
//! BoolNet's own is `targets, factors`. People write others, such as `Node, Rule`, which also read as a rule. But a rule
//! is part of a network, so a first row whose words no other row uses, and which are words for such columns, is a header.

use super::cells::{find_separator, split_cells};
use super::draft::Draft;
use super::lexer::{Token, next_token};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, Lint};

/// Which cell of a row holds what.
#[derive(Clone, Copy)]
pub struct Columns {
    pub separator: Option<char>,
    pub target: usize,
    pub rule: usize,
    pub probability: Option<usize>,
    /// Cells up to here have headings, so those we do not know are the user's own notes.
    pub count: usize,
}

pub const WITHOUT_HEADER: Columns = Columns { separator: None, target: 0, rule: 1, probability: Some(2), count: 3 };

/// Titles are short; a header further down follows rules.
pub const MOST_TITLE_LINES: usize = 8;

/// In bytes. It saves splitting a long rule only to see that it is no header.
const LONGEST_HEADER: usize = 500;

/// In the singular. Where several headings hold one, the earliest word here decides.
const TARGET_WORDS: [&str; 12] =
    ["target", "node", "gene", "species", "component", "variable", "protein", "element", "vertex", "var", "name", "id"];
const RULE_WORDS: [&str; 12] = [
    "factor",
    "function",
    "rule",
    "expression",
    "formula",
    "equation",
    "logic",
    "update",
    "expr",
    "regulator",
    "regulation",
    "condition",
];

pub fn is_bnet_header(text: &str) -> bool {
    read_boolnet_header(Snippet::whole(text)).is_some()
}

pub fn read_boolnet_header(line: Snippet) -> Option<Columns> {
    if line.text.len() > LONGEST_HEADER {
        return None;
    }
    let cells = split_cells(line, None);
    let plural_target = column_of(&cells, &["targets"]);
    let plural_rule = column_of(&cells, &["factors", "functions"]);
    // `target, factor` could be a rule, so one heading must be in the plural.
    if plural_target.is_none() && plural_rule.is_none() {
        return None;
    }
    let target = plural_target.or(column_of(&cells, &["target"]))?;
    let rule = plural_rule.or(column_of(&cells, &["factor", "function"]))?;
    Some(columns(line, &cells, target, rule))
}

/// `line` is the first row, and `rest` are the others.
pub fn read_other_header<'a>(line: Snippet, rest: impl Iterator<Item = Snippet<'a>>) -> Option<Columns> {
    if line.text.len() > LONGEST_HEADER || line.text.contains(['&', '|', '!', '~']) {
        return None;
    }
    let cells = split_cells(line, None);
    let rule = column_with_word(&cells, &RULE_WORDS, None)?;
    let target = column_with_word(&cells, &TARGET_WORDS, Some(rule))?;
    if names_any(rest, [cells[target], cells[rule]]) { None } else { Some(columns(line, &cells, target, rule)) }
}

/// Warns if the first row is two names that the other rows do not use.
pub fn doubt_first_row<'a>(line: Snippet, rest: impl Iterator<Item = Snippet<'a>>, draft: &mut Draft) {
    let mut rest = rest.peekable();
    let [target, rule] = split_cells(line, None)[..] else { return };
    let is_word = |cell: Snippet| cell.text.len() > 2 && cell.text.chars().all(char::is_alphabetic);
    let is_constant = ["true", "false"].iter().any(|constant| constant.eq_ignore_ascii_case(rule.text));
    let is_copy = is_word(target) && is_word(rule) && target.text != rule.text && !is_constant;
    if is_copy && rest.peek().is_some() && !names_any(rest, [target, rule]) {
        let warning = Diagnostic::warning(Lint::DoubtfulHeader, "this row is read as a rule, but may be a header")
            .label(draft.span(line.trimmed()), "no other row names either of these");
        draft.report(warning.hint("make the first line `targets, factors`, in its place or above it"));
    }
}

fn columns(line: Snippet, cells: &[Snippet], target: usize, rule: usize) -> Columns {
    let probability = match column_of(cells, &["probabilities", "probability"]) {
        None if cells.len() == 2 => WITHOUT_HEADER.probability,
        column => column,
    };
    Columns { separator: find_separator(line), target, rule, probability, count: cells.len().max(WITHOUT_HEADER.count) }
}

pub fn column_of(cells: &[Snippet], headings: &[&str]) -> Option<usize> {
    cells.iter().position(|cell| headings.iter().any(|heading| heading.eq_ignore_ascii_case(cell.trimmed().text)))
}

fn column_with_word(cells: &[Snippet], wanted: &[&str], taken: Option<usize>) -> Option<usize> {
    let headings: Vec<Vec<String>> = cells.iter().map(|cell| words_of(cell.text)).collect();
    for word in wanted {
        let is_it = |written: &String| written == word || written.strip_suffix('s') == Some(word);
        let found = (0..cells.len()).find(|&column| Some(column) != taken && headings[column].iter().any(is_it));
        if found.is_some() {
            return found;
        }
    }
    None
}

/// `Update_rule` and `updateRule` are both `update` and `rule`.
fn words_of(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in heading.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn names_any<'a>(rows: impl Iterator<Item = Snippet<'a>>, names: [Snippet; 2]) -> bool {
    for mut row in rows.filter(|row| names.iter().any(|name| row.text.contains(name.text))) {
        loop {
            match next_token(&mut row) {
                (Token::End, _) => break,
                (_, written) if names.iter().any(|name| name.text == written.text) => return true,
                _ => {}
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boolnets_header_needs_one_heading_in_the_plural() {
        assert!(is_bnet_header("Target; Functions"));
        assert!(is_bnet_header("targets, factor"));
        assert!(!is_bnet_header("target, factor"));
    }
}
