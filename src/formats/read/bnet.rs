//! BoolNet's `node, rule` tables, as editors and spreadsheets save them.

use super::Fault;
use super::cells::{find_separator, split_cells};
use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::line::lines;
use super::snippet::Snippet;
use crate::diagnostics::quoted;

/// Which cell of a row holds what.
#[derive(Clone, Copy)]
struct Columns {
    separator: Option<char>,
    target: usize,
    rule: usize,
    probability: Option<usize>,
    /// Cells up to here have headings, so those we do not know are the user's own notes.
    count: usize,
}

const WITHOUT_HEADER: Columns = Columns { separator: None, target: 0, rule: 1, probability: Some(2), count: 3 };

/// Titles are short; a header further down follows rules.
const MOST_TITLE_LINES: usize = 8;

/// In bytes. It saves splitting a long rule only to see that it is no header.
const LONGEST_HEADER: usize = 500;

pub fn read(text: &str, draft: &mut Draft) {
    let header_index = lines(text).take(MOST_TITLE_LINES + 1).position(|line| read_header(line).is_some());
    draft.may_be_empty = header_index == Some(0);
    let title_lines = match header_index {
        Some(index) => index,
        None if starts_with_title(text) => 1,
        None => 0,
    };
    for line in lines(text).take(title_lines) {
        draft.skip_title(line);
    }
    let mut columns = WITHOUT_HEADER;
    for line in lines(text).skip(title_lines) {
        if let Some(header) = read_header(line) {
            columns = header;
        } else {
            let outcome = read_row(line, columns, draft);
            draft.record(outcome);
        }
        if draft.must_stop() {
            break;
        }
    }
}

/// Whether the first line is one cell without operators, and another line follows.
fn starts_with_title(text: &str) -> bool {
    let mut lines = lines(text);
    let Some(first) = lines.next() else { return false };
    !first.text.contains(['&', '|', '!', '~']) && split_cells(first, None).len() == 1 && lines.next().is_some()
}

pub fn is_bnet_header(text: &str) -> bool {
    read_header(Snippet::whole(text)).is_some()
}

fn read_header(line: Snippet) -> Option<Columns> {
    if line.text.len() > LONGEST_HEADER {
        return None;
    }
    let cells = split_cells(line, None);
    let column_of =
        |names: &[&str]| cells.iter().position(|cell| names.iter().any(|name| name.eq_ignore_ascii_case(cell.text)));
    let plural_target = column_of(&["targets"]);
    let plural_rule = column_of(&["factors", "functions"]);
    // `target, factor` could be a rule, so one heading must be in the plural.
    if plural_target.is_none() && plural_rule.is_none() {
        return None;
    }
    let target = plural_target.or(column_of(&["target"]))?;
    let rule = plural_rule.or(column_of(&["factor", "function"]))?;
    let probability = match column_of(&["probabilities", "probability"]) {
        None if cells.len() == 2 => WITHOUT_HEADER.probability,
        column => column,
    };
    let count = cells.len().max(WITHOUT_HEADER.count);
    Some(Columns { separator: find_separator(line), target, rule, probability, count })
}

fn read_row(line: Snippet, columns: Columns, draft: &mut Draft) -> Result<(), Fault> {
    let cells = split_cells(line, columns.separator);
    if cells.len() <= columns.target.max(columns.rule) {
        let hint = "write `a, b & !c` on one line; start a remark with `#`";
        return Err(draft.fault(line, "expected a node, a comma and its rule", hint));
    }
    let target = cells[columns.target];
    if let Some(column) = columns.probability
        && let Some(&cell) = cells.get(column)
        && !cell.text.is_empty()
    {
        check_probability(cell, target, draft)?;
    }
    if let Some(&cell) = cells.iter().skip(columns.count).find(|cell| !cell.text.is_empty()) {
        return Err(extra_cell(cell, draft));
    }
    read_rule(target, cells[columns.rule], line.trimmed(), Dialect::Common, draft)
}

fn check_probability(cell: Snippet, target: Snippet, draft: &Draft) -> Result<(), Fault> {
    match cell.text.replace(',', ".").parse::<f64>() {
        Ok(1.0) => Ok(()),
        Ok(_) => {
            let hint = "banc's updates are deterministic: keep one rule for each node, with probability 1";
            Err(draft.fault(cell, format!("the rule of {} is probabilistic", quoted(target.text)), hint))
        }
        Err(_) => Err(extra_cell(cell, draft)),
    }
}

fn extra_cell(cell: Snippet, draft: &Draft) -> Fault {
    let hint = "join regulators with `&` or `|`; start a remark with `#`, or give its column a heading";
    draft.fault(cell, format!("{} stands after the rule, in a column of its own", quoted(cell.text)), hint)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names};

    #[test]
    fn a_header_needs_one_heading_in_the_plural() {
        assert!(is_bnet_header("Target; Functions"));
        assert!(is_bnet_header("targets, factor"));
        assert!(!is_bnet_header("target, factor"));
    }

    #[test]
    fn headings_say_which_column_is_which() {
        assert_eq!(names(&model(Format::Bnet, "source, factors, targets\nSmith, !b, a\n, a, b")), ["a", "b"]);
    }

    #[test]
    fn a_third_cell_without_a_heading_must_be_a_probability_of_one() {
        assert_eq!(messages(Format::Bnet, "a; a; 1,0"), [""; 0]);
        assert_eq!(messages(Format::Bnet, "a, a, 0.5"), ["the rule of `a` is probabilistic"]);
        assert_eq!(messages(Format::Bnet, "a, a, b"), ["`b` stands after the rule, in a column of its own"]);
    }
}
