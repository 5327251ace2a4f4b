//! BooleanNet's `x* = rule`, Cell Collective's `x = rule`, and mpbn's `x <- rule`.

use super::Fault;
use super::collective::Components;
use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::initial::read_initial_values;
use super::line::{Assignment, statements};
use super::snippet::Snippet;
use crate::formats::BOOLEANNET_HEADING;

const ARROW: &str = "<-";

pub fn read_booleannet(text: &str, draft: &mut Draft) {
    draft.may_be_empty = text.trim() == BOOLEANNET_HEADING;
    let mut initial_values = Vec::new();
    read(text, draft, |assignment, draft| {
        let left = without_rank(assignment.left);
        let Some(name) = left.text.strip_suffix('*') else {
            initial_values.push(Assignment { left, ..assignment });
            return Ok(());
        };
        read_rule(left.before(name.len()).trimmed(), assignment.right, assignment.line, Dialect::BooleanNet, draft)
    });
    // What an initial value means depends on whether its node has a rule.
    read_initial_values(&initial_values, draft);
}

pub fn read_equations(text: &str, draft: &mut Draft) {
    if let Some(mut components) = Components::of(text) {
        read(text, draft, |assignment, draft| components.read_rule(assignment, draft));
        components.add_externals(draft);
        return;
    }
    read(text, draft, |Assignment { line, left, right }, draft| read_rule(left, right, line, Dialect::Common, draft));
}

fn read<'a>(
    text: &'a str,
    draft: &mut Draft,
    mut read_assignment: impl FnMut(Assignment<'a>, &mut Draft) -> Result<(), Fault>,
) {
    for (index, line) in statements(text).enumerate() {
        let outcome = if let Some((left, right)) = split_assignment(line) {
            read_assignment(Assignment { line, left, right }, draft)
        } else if index == 0 && !line.text.contains(['*', '&', '|']) {
            draft.skip_title(line);
            Ok(())
        } else {
            let hint = "a rule stands on one line; start a remark with `#`";
            Err(draft.fault(line, "expected a node, `=` and its rule", hint))
        };
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
}

fn split_assignment(line: Snippet) -> Option<(Snippet, Snippet)> {
    match line.text.find(ARROW) {
        Some(at) if !line.text[..at].contains('=') => {
            Some((line.before(at).trimmed(), line.after(at + ARROW.len()).trimmed()))
        }
        _ => line.split_once('='),
    }
}

/// Whether `line` is one name, an arrow and something more.
pub fn is_arrow_rule(line: &str) -> bool {
    let is_name = |left: &str| left.split_whitespace().count() == 1 && !left.contains([',', '=', '(', '\'']);
    line.split_once(ARROW).is_some_and(|(left, _)| is_name(left))
}

/// Ranks, as in `2: x* = a`, order asynchronous updates, and mean nothing to the parallel one.
fn without_rank(left: Snippet) -> Snippet {
    match left.split_once(':') {
        Some((rank, name)) if rank.text.parse::<u64>().is_ok() => name,
        _ => left,
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names, truth_table};

    #[test]
    fn ranks_are_skipped() {
        let model = model(Format::Booleannet, "a = b = Random\n2: a* = a and not b\n1: b *= b");
        assert_eq!(names(&model), ["a", "b"]);
        assert_eq!(truth_table(&model, "a", 2), "0100");
    }

    #[test]
    fn a_rule_without_its_star_is_refused() {
        assert_eq!(messages(Format::Booleannet, "a* = a\nb = a"), ["this is neither a rule nor an initial value"]);
    }
}
