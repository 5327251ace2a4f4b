//! AEON's regulations and `$node: rule` lines.

use std::ops::Range;

use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, read_rule};
use super::line::{raw_lines, statements};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, Lint, Span, name_list, quoted};
use crate::ir::ComponentId;
use crate::logic::Sign;

/// A line such as `a -> b`.
struct Regulation {
    regulator: ComponentId,
    target: ComponentId,
    /// `None` for `-?`.
    sign: Option<Sign>,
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
    for line in raw_lines(text) {
        if let Some((name, place)) = line.text.trim().strip_prefix("#position:").and_then(|rest| rest.rsplit_once(':'))
            && let (Some(node), Some((x, y))) = (draft.find(name.trim()), place.split_once(','))
        {
            draft.set_position(node, [Some(x), Some(y)], [None; 2]);
        }
    }
    // A faulty line may have been the rule that seems to be missing.
    if has_read_every_line {
        check_signs(&regulations, draft);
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
        let regulator = draft.written_node(line.before(arrow.start).trimmed())?;
        let target = draft.written_node(line.after(arrow.end).trimmed())?;
        let sign = match line.text[arrow].trim_end_matches('?') {
            "->" => Some(Sign::Positive),
            "-|" => Some(Sign::Negative),
            _ => None,
        };
        regulations.push(Regulation { regulator, target, sign, span: draft.span(line) });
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

/// AEON refuses a rule that contradicts an arrow. The rule is what banc reads, so here it is a warning.
fn check_signs(regulations: &[Regulation], draft: &mut Draft) {
    let Some(signs) = draft.signs() else { return };
    for &Regulation { regulator, target, sign, span } in regulations {
        let (declared, opposite) = match (sign, signs.get(&(regulator, target))) {
            (Some(Sign::Positive), Some(Sign::Negative | Sign::Mixed)) => ("activates", "turn it off"),
            (Some(Sign::Negative), Some(Sign::Positive | Sign::Mixed)) => ("inhibits", "turn it on"),
            _ => continue,
        };
        let [regulator, target] = [regulator, target].map(|node| quoted(draft.name_of(node)));
        let message = format!("this says that {regulator} {declared} {target}, but by the rule it can {opposite}");
        let warning = Diagnostic::warning(Lint::WrongSign, message).at(span);
        draft.report(warning.hint("banc follows the rule, and AEON refuses the file; correct one of the two"));
    }
}

/// To AEON, a node with regulators and no rule stands for every function of them.
fn refuse_unknown_functions(mut regulations: Vec<Regulation>, draft: &mut Draft) {
    regulations.retain(|regulation| !draft.has_rule(regulation.target));
    regulations.sort_by_key(|regulation| (regulation.target, regulation.span));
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
    fn an_arrow_that_its_rule_contradicts_gets_a_warning() {
        let warnings = |arrow: &str, rule: &str| messages(Format::Aeon, &format!("a {arrow} a\n$a: {rule}"));
        assert_eq!(warnings("->", "!a"), ["this says that `a` activates `a`, but by the rule it can turn it off"]);
        assert_eq!(warnings("-|?", "a").len(), 1);
        assert_eq!([warnings("-|", "!a"), warnings("-?", "a"), warnings("->?", "a | !a")].concat(), [""; 0]);
    }

    #[test]
    fn a_missing_rule_is_reported_only_if_every_line_was_read() {
        assert_eq!(messages(Format::Aeon, "a -> b\nb -> b"), ["unknown function: regulators but no rule for `b`"]);
        assert_eq!(messages(Format::Aeon, "a -> b\n$b: a &"), ["the rule ends where a name is expected"]);
    }
}
