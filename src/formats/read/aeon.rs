//! AEON's regulations and `$node: rule` lines.

use std::ops::Range;

use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::line::{raw_lines, statements};
use crate::diagnostics::{Diagnostic, name_list};

/// Where the arrow is, if the line is two names around one.
pub fn split_regulation(line: &str) -> Option<Range<usize>> {
    let start = line.as_bytes().windows(2).position(|pair| pair[0] == b'-' && b">|?".contains(&pair[1]))?;
    let end = start + 2 + usize::from(line[start + 2..].starts_with('?'));
    let is_name =
        |side: &str| side.split_whitespace().count() == 1 && !side.trim_end_matches(';').contains([',', ';', '=', '(']);
    (is_name(&line[..start]) && is_name(&line[end..])).then_some(start..end)
}

pub fn read(text: &str, draft: &mut Draft) {
    let name = raw_lines(text).find_map(|line| line.text.trim().strip_prefix("#name:"));
    if let Some(name) = name.map(str::trim).filter(|name| !name.is_empty() && !name.contains(char::is_control)) {
        (draft.name, draft.may_be_empty) = (name.to_owned(), true);
    }
    let mut regulated = Vec::new();
    let mut is_whole = true;
    draft.each(statements(text).enumerate(), |draft, (place, line)| {
        let outcome = if let Some((target, rule)) = line.split_once(':').filter(|_| line.text.starts_with('$')) {
            read_rule(target.after(1).trimmed(), rule, line, Dialect::Aeon, draft)
        } else if let Some(arrow) = split_regulation(line.text) {
            draft.written_node(line.before(arrow.start).trimmed()).and_then(|_| {
                regulated.push((draft.written_node(line.after(arrow.end).trimmed())?, draft.span(line)));
                Ok(())
            })
        } else if place == 0 && !line.text.starts_with('$') {
            draft.skip_title(line);
            Ok(())
        } else {
            Err(draft.fault(
                line,
                "expected a regulation or a rule",
                "write `a -> b`, `a -| b`, `a -? b` or `$b: rule`",
            ))
        };
        is_whole &= outcome.is_ok();
        outcome
    });
    regulated.retain(|&(node, _)| is_whole && !draft.has_rule(node));
    regulated.sort();
    regulated.dedup_by_key(|&mut (node, _)| node);
    if let Some(&(_, span)) = regulated.first() {
        let names = name_list(regulated.iter().map(|&(node, _)| draft.name_of(node)));
        let error = Diagnostic::error(format!("unknown function: regulators but no rule for {names}")).at(span);
        draft.report(error.hint("banc needs every rule in full: add a line such as `$b: a & !c`"));
    }
}
