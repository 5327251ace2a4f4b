//! BooleanNet's `x* = rule`, and Cell Collective's `x = rule`.

use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::line::statements;
use super::snippet::Snippet;
use crate::formats::BOOLEANNET_HEADING;

/// A line, and the two sides of its first `=`.
#[derive(Clone, Copy)]
struct Assignment<'a> {
    line: Snippet<'a>,
    left: Snippet<'a>,
    right: Snippet<'a>,
}

pub fn read_booleannet(text: &str, draft: &mut Draft) {
    draft.may_be_empty = text.trim() == BOOLEANNET_HEADING;
    read(text, draft, read_rule_or_initial_value);
}

pub fn read_equations(text: &str, draft: &mut Draft) {
    read(text, draft, read_equation);
}

fn read(text: &str, draft: &mut Draft, read_assignment: fn(Assignment, &mut Draft) -> Result<(), Fault>) {
    for (index, line) in statements(text).enumerate() {
        let outcome = if let Some((left, right)) = line.split_once('=') {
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

fn read_equation(Assignment { line, left, right }: Assignment, draft: &mut Draft) -> Result<(), Fault> {
    read_rule(left, right, line, Dialect::Common, draft)
}

fn read_rule_or_initial_value(Assignment { line, left, right }: Assignment, draft: &mut Draft) -> Result<(), Fault> {
    let left = without_rank(left);
    if let Some(name) = left.text.strip_suffix('*') {
        return read_rule(left.before(name.len()).trimmed(), right, line, Dialect::BooleanNet, draft);
    }
    if is_initial_value(right.text) {
        return Ok(());
    }
    let hint = "a rule has a star, as in `x* = a and b`; an initial value is `True`, `False` or `Random`";
    Err(draft.fault(line, "this is neither a rule nor an initial value", hint))
}

/// Ranks, as in `2: x* = a`, order asynchronous updates, and mean nothing to the parallel one.
fn without_rank(left: Snippet) -> Snippet {
    match left.split_once(':') {
        Some((rank, name)) if rank.text.parse::<u64>().is_ok() => name,
        _ => left,
    }
}

fn is_initial_value(right: &str) -> bool {
    // Several nodes can share one, as in `a = b = True`.
    let value = right.rsplit('=').next().unwrap_or("").trim();
    let is_tuple = value.starts_with('(') && value.contains(',');
    is_tuple || ["true", "false", "random", "0", "1"].iter().any(|initial| initial.eq_ignore_ascii_case(value))
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names, truth_table};

    #[test]
    fn ranks_and_initial_values_are_skipped() {
        let model = model(Format::Booleannet, "a = b = Random\nc = (1, 1, 0.5)\n2: a* = a and not b\n1: b *= b");
        assert_eq!(names(&model), ["a", "b"]);
        assert_eq!(truth_table(&model, "a", 2), "0100");
    }

    #[test]
    fn a_rule_without_its_star_is_refused() {
        assert_eq!(messages(Format::Booleannet, "a* = a\nb = a"), ["this is neither a rule nor an initial value"]);
    }
}
