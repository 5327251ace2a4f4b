//! AEON's regulations and `$node: rule` lines.

use std::ops::Range;

use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::line::{raw_lines, statements};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, Span, name_list};
use crate::ir::ComponentId;

/// A line such as `a -> b`. Its sign is not kept, since the rule says the same.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Regulation {
    target: ComponentId,
    span: Span,
}

pub fn read(text: &str, draft: &mut Draft) {
    if let Some(name) = model_name(text) {
        draft.name = name.to_owned();
        draft.may_be_empty = true;
    }
    let mut regulations = Vec::new();
    let mut has_read_every_line = true;
    for (index, line) in statements(text).enumerate() {
        let outcome = read_line(index, line, &mut regulations, draft);
        has_read_every_line &= outcome.is_ok();
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    // A faulty line may have been the rule that seems to be missing.
    if has_read_every_line {
        refuse_unknown_functions(regulations, draft);
    }
}

fn model_name(text: &str) -> Option<&str> {
    let name = raw_lines(text).find_map(|line| line.text.trim().strip_prefix("#name:"))?.trim();
    if name.is_empty() || name.contains(char::is_control) {
        return None;
    }
    Some(name)
}

fn read_line(index: usize, line: Snippet, regulations: &mut Vec<Regulation>, draft: &mut Draft) -> Result<(), Fault> {
    let starts_as_rule = line.text.starts_with('$');
    if starts_as_rule && let Some((target, rule)) = line.split_once(':') {
        return read_rule(target.after(1).trimmed(), rule, line, Dialect::Aeon, draft);
    }
    if let Some(arrow) = split_regulation(line.text) {
        draft.written_node(line.before(arrow.start).trimmed())?;
        let target = draft.written_node(line.after(arrow.end).trimmed())?;
        regulations.push(Regulation { target, span: draft.span(line) });
        return Ok(());
    }
    if index == 0 && !starts_as_rule {
        draft.skip_title(line);
        return Ok(());
    }
    Err(draft.fault(line, "expected a regulation or a rule", "write `a -> b`, `a -| b`, `a -? b` or `$b: rule`"))
}

/// Where the arrow is, if the line is two names around one.
pub fn split_regulation(line: &str) -> Option<Range<usize>> {
    let start = line.as_bytes().windows(2).position(|pair| matches!(pair, b"->" | b"-|" | b"-?"))?;
    let mut end = start + "->".len();
    // A further `?` says that the regulator may have no effect.
    if line[end..].starts_with('?') {
        end += 1;
    }
    if is_one_name(&line[..start]) && is_one_name(&line[end..]) { Some(start..end) } else { None }
}

fn is_one_name(side: &str) -> bool {
    side.split_whitespace().count() == 1 && !side.trim_end_matches(';').contains([',', ';', '=', '('])
}

/// To AEON, a node with regulators and no rule stands for every function of them.
fn refuse_unknown_functions(mut regulations: Vec<Regulation>, draft: &mut Draft) {
    regulations.retain(|regulation| !draft.has_rule(regulation.target));
    regulations.sort();
    regulations.dedup_by_key(|regulation| regulation.target);
    let Some(first) = regulations.first() else { return };
    let names = name_list(regulations.iter().map(|regulation| draft.name_of(regulation.target)));
    let error = Diagnostic::error(format!("unknown function: regulators but no rule for {names}")).at(first.span);
    draft.report(error.hint("banc needs every rule in full: add a line such as `$b: a & !c`"));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Format;
    use crate::formats::read::fixture::messages;

    #[test]
    fn a_regulation_is_two_names_around_an_arrow() {
        assert_eq!(split_regulation("IL-2 -| b"), Some(5..7));
        assert_eq!(split_regulation("a -?? b"), Some(2..5));
        assert_eq!(split_regulation("a, b -> c"), None);
    }

    #[test]
    fn a_missing_rule_is_reported_only_if_every_line_was_read() {
        assert_eq!(messages(Format::Aeon, "a -> b\nb -> b"), ["unknown function: regulators but no rule for `b`"]);
        assert_eq!(messages(Format::Aeon, "a -> b\n$b: a &"), ["the rule ends where a name is expected"]);
    }
}
