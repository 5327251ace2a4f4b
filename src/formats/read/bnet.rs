//! BoolNet's `node, rule` tables, as editors and spreadsheets save them.

use super::Fault;
use super::cells::{quoted_name, split_cells};
use super::draft::Draft;
use super::expression::{Dialect, Vocabulary, read_formula};
use super::header::{
    Columns, MOST_TITLE_LINES, WITHOUT_HEADER, doubt_first_row, read_boolnet_header, read_other_header,
};
use super::rows::{check_quotes, rows};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, one_line, quoted};
use crate::ir::Lit;

/// Whether `text` opens with a header that has columns beside the target and the rule.
pub fn is_table_with_header(text: &str) -> bool {
    let mut rows = rows(Snippet::whole(text));
    let Some(first) = rows.next().filter(|first| !first.text.contains('=')) else { return false };
    split_cells(first, None).len() > 2 && read_other_header(first, rows).is_some()
}

pub fn read(text: &str, draft: &mut Draft) {
    let text = Snippet::whole(text);
    let header_index = rows(text).take(MOST_TITLE_LINES + 1).position(|line| read_boolnet_header(line).is_some());
    draft.may_be_empty = header_index == Some(0);
    let title_lines = match header_index {
        Some(index) => index,
        None if starts_with_title(text) => 1,
        None => 0,
    };
    for line in rows(text).take(title_lines) {
        draft.skip_title(line);
    }
    let body = || rows(text).skip(title_lines);
    let mut columns = WITHOUT_HEADER;
    let mut header_lines = 0;
    if header_index.is_none()
        && let Some(first) = body().next()
    {
        if let Some(header) = read_other_header(first, body().skip(1)) {
            draft.report(Diagnostic::note("this line is read as a header").at(draft.span(first.trimmed())));
            draft.may_be_empty = true;
            columns = header;
            header_lines = 1;
        } else {
            doubt_first_row(first, body().skip(1), draft);
        }
    }
    for line in body().skip(header_lines) {
        if let Some(header) = read_boolnet_header(line) {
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
fn starts_with_title(text: Snippet) -> bool {
    let mut lines = rows(text);
    let Some(first) = lines.next() else { return false };
    !first.text.contains(['&', '|', '!', '~']) && split_cells(first, None).len() == 1 && lines.next().is_some()
}

fn read_row(line: Snippet, columns: Columns, draft: &mut Draft) -> Result<(), Fault> {
    check_quotes(line, draft)?;
    let cells = split_cells(line, columns.separator);
    if cells.len() <= columns.target.max(columns.rule) {
        let hint = "write `a, b & !c` on one line; start a remark with `#`";
        return Err(draft.fault(line, "expected a node, a comma and its rule", hint));
    }
    let target = cells[columns.target];
    if let Some(column) = columns.probability
        && let Some(&cell) = cells.get(column)
        && !cell.text.is_empty()
        && !cell.text.starts_with('#')
    {
        check_probability(cell, target, draft)?;
    }
    if let Some(&cell) =
        cells.iter().skip(columns.count).find(|cell| !cell.text.is_empty() && !cell.text.starts_with('#'))
    {
        return Err(extra_cell(cell, draft));
    }
    let node = match quoted_name(target) {
        Some((name, length)) if length == target.text.len() => draft.node(&one_line(name.text), draft.span(name))?,
        _ => draft.written_node(target.trimmed())?,
    };
    let rule = read_formula(target.trimmed(), cells[columns.rule], Dialect::Common, &mut QuotedNames, draft)?;
    draft.define(node, rule, draft.span(line.trimmed()))
}

/// CaSQ and TabularQual quote a name that holds spaces, commas or brackets.
struct QuotedNames;

impl Vocabulary for QuotedNames {
    fn name_at(&self, text: &str) -> Option<usize> {
        quoted_name(Snippet::whole(text)).map(|(_, length)| length)
    }

    fn meaning(&mut self, written: Snippet, draft: &mut Draft) -> Result<Lit, Fault> {
        let name = written.trimmed();
        let node = draft.node(&one_line(name.text), draft.span(name))?;
        Ok(draft.mention(node, draft.span(name)))
    }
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
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names};

    #[test]
    fn other_headers_are_skipped_unless_their_words_are_nodes() {
        for header in ["Node, Rule", "target, factor", "Gene name; Boolean function; Reference", "node_id\tUpdateRule"]
        {
            assert_eq!(names(&model(Format::Bnet, &format!("{header}\na, !b\nb, a"))), ["a", "b"], "{header}");
        }
        assert_eq!(names(&model(Format::Bnet, "Rule, Node\n!b, a\na, b")), ["a", "b"]);
        assert_eq!(names(&model(Format::Bnet, "target, factor\nfactor, !target")), ["target", "factor"]);
    }

    #[test]
    fn a_first_row_that_nothing_else_names_is_doubted() {
        assert_eq!(
            messages(Format::Bnet, "Knoten, Regel\na, !a")[0],
            "this row is read as a rule, but may be a header"
        );
        assert_eq!(messages(Format::Bnet, "targets, factors\nKnoten, Regel\na, !a").len(), 1);
        assert_eq!(messages(Format::Bnet, "targets, factors"), ["the model has no nodes"]);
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
