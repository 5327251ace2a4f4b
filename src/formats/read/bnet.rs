//! BoolNet's `node, rule` tables, as editors and spreadsheets save them.

use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::line::{Piece, lines};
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

pub fn read(text: &str, draft: &mut Draft) {
    let found =
        lines(text).take(MOST_TITLE_LINES + 1).enumerate().find_map(|(place, line)| Some((place, header(line)?)));
    let starts_with_title = || lines(text).next().is_some_and(|line| is_title(line)) && lines(text).nth(1).is_some();
    let (titles, mut columns) = found.unwrap_or_else(|| (usize::from(starts_with_title()), WITHOUT_HEADER));
    draft.may_be_empty = found.is_some() && titles == 0;
    lines(text).take(titles).for_each(|line| draft.skip_title(line));
    draft.each(lines(text).skip(titles), |draft, line| match header(line) {
        Some(found) => {
            columns = found;
            Ok(())
        }
        None => read_row(line, columns, draft),
    });
}

fn is_title(line: Piece) -> bool {
    !line.text.contains(['&', '|', '!', '~']) && cells(line, None).len() == 1
}

pub fn is_bnet_header(text: &str) -> bool {
    header(Piece { text, start: 0 }).is_some()
}

fn header(line: Piece) -> Option<Columns> {
    if line.text.len() > 500 {
        return None;
    }
    let cells = cells(line, None);
    let find =
        |names: &[&str]| cells.iter().position(|cell| names.iter().any(|name| name.eq_ignore_ascii_case(cell.text)));
    let (target, rule) = (find(&["targets"]), find(&["factors", "functions"]));
    // `target, factor` could be a rule, so one heading must be in the plural.
    let (target, rule) = (target.or(rule.and(find(&["target"])))?, rule.or(target.and(find(&["factor", "function"])))?);
    let probability = find(&["probabilities", "probability"]).or((cells.len() == 2).then_some(2));
    Some(Columns { separator: separator(line), target, rule, probability, count: cells.len().max(3) })
}

/// The characters of `line` that are outside quotes and parentheses.
fn outermost(line: &str) -> impl Iterator<Item = (usize, char)> {
    // A row saved as one quoted cell is split inside its quotes.
    let is_one_cell = line.starts_with('"') && line.matches('"').count() == 1;
    let (mut depth, mut is_quoted) = (0usize, false);
    line.char_indices().filter(move |&(_, c)| {
        match c {
            '"' if !is_one_cell => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !is_quoted
    })
}

fn separator(line: Piece) -> Option<char> {
    let text = line.text.trim_end_matches(';');
    outermost(text)
        .map(|(_, c)| c)
        .find(|c| matches!(c, ',' | ';'))
        .or(text.trim_start().contains('\t').then_some('\t'))
}

fn cells(line: Piece, preferred: Option<char>) -> Vec<Piece> {
    let line = line.before(line.text.trim_end_matches(';').len());
    let preferred = preferred.filter(|&preferred| outermost(line.text).any(|(_, c)| c == preferred));
    let separator = preferred.or_else(|| separator(line));
    let (mut cells, mut start) = (Vec::new(), 0);
    for end in outermost(line.text).filter(|&(_, c)| Some(c) == separator).map(|(at, _)| at).chain([line.text.len()]) {
        cells.push(line.before(end).after(start).trimmed());
        start = end + 1;
    }
    // Tabs also indent and align.
    cells.retain(|cell| separator != Some('\t') || !cell.text.is_empty());
    cells
}

fn read_row(line: Piece, columns: Columns, draft: &mut Draft) -> Result<(), Fault> {
    let cells = cells(line, columns.separator);
    let (Some(&target), Some(&rule)) = (cells.get(columns.target), cells.get(columns.rule)) else {
        return Err(draft.fault(
            line,
            "expected a node, a comma and its rule",
            "write `a, b & !c` on one line; start a remark with `#`",
        ));
    };
    if let Some(&cell) = columns.probability.and_then(|column| cells.get(column)).filter(|cell| !cell.text.is_empty()) {
        match cell.text.replace(',', ".").parse::<f64>() {
            Ok(1.0) => {}
            Ok(_) => {
                let message = format!("the rule of {} is probabilistic", quoted(target.text));
                return Err(draft.fault(
                    cell,
                    message,
                    "banc's updates are deterministic: keep one rule for each node, with probability 1",
                ));
            }
            Err(_) => return Err(extra_cell(cell, draft)),
        }
    }
    if let Some(&cell) = cells.iter().skip(columns.count).find(|cell| !cell.text.is_empty()) {
        return Err(extra_cell(cell, draft));
    }
    read_rule(target, rule, line.trimmed(), Dialect::Common, draft)
}

fn extra_cell(cell: Piece, draft: &Draft) -> Fault {
    let hint = "join regulators with `&` or `|`; start a remark with `#`, or give its column a heading";
    draft.fault(cell, format!("{} stands after the rule, in a column of its own", quoted(cell.text)), hint)
}
