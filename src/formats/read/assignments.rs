//! BooleanNet's `x* = rule`, and Cell Collective's `x = rule`.

use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::line::{Piece, statements};

pub fn read_booleannet(text: &str, draft: &mut Draft) {
    draft.may_be_empty = text.trim() == crate::formats::BOOLEANNET_HEADING;
    read(text, draft, |left, right, line, draft| {
        let left = without_rank(left);
        if let Some(name) = left.text.strip_suffix('*') {
            return read_rule(left.before(name.len()).trimmed(), right, line, Dialect::BooleanNet, draft);
        }
        let value = right.text.rsplit('=').next().unwrap_or("").trim();
        let is_tuple = value.starts_with('(') && value.contains(',');
        if is_tuple || ["true", "false", "random", "0", "1"].iter().any(|initial| initial.eq_ignore_ascii_case(value)) {
            return Ok(());
        }
        let hint = "a rule has a star, as in `x* = a and b`; an initial value is `True`, `False` or `Random`";
        Err(draft.fault(line, "this is neither a rule nor an initial value", hint))
    });
}

pub fn read_equations(text: &str, draft: &mut Draft) {
    read(text, draft, |left, right, line, draft| read_rule(left, right, line, Dialect::Common, draft));
}

fn read(text: &str, draft: &mut Draft, read_sides: impl Fn(Piece, Piece, Piece, &mut Draft) -> Result<(), Fault>) {
    draft.each(statements(text).enumerate(), |draft, (place, line)| match line.split_once('=') {
        Some((left, right)) => read_sides(left, right, line, draft),
        None if place == 0 && !line.text.contains(['*', '&', '|']) => {
            draft.skip_title(line);
            Ok(())
        }
        None => Err(draft.fault(
            line,
            "expected a node, `=` and its rule",
            "a rule stands on one line; start a remark with `#`",
        )),
    });
}

/// Ranks order asynchronous updates, and mean nothing to the parallel one.
fn without_rank(left: Piece) -> Piece {
    left.split_once(':').filter(|(rank, _)| rank.text.parse::<u64>().is_ok()).map_or(left, |(_, name)| name)
}
