//! BooleanNet's initial values: `a = b = True`, `c = Random`, `d = a and not c`, `e = (1, 1, 0.5)`.
//!
//! They are worked out in order, so a formula reads the values above it. A node with a rule starts at its value, and one
//! without keeps it for ever. A value that depends on `Random` says nothing.

use rustc_hash::FxHashMap;

use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, Vocabulary, read_formula};
use super::lexer::{Token, next_token};
use super::line::Assignment;
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, quoted};
use crate::ids::Id;
use crate::ir::{Initial, Lit, NodeId};

/// The values so far. One that is not known is a wire over variables that stand for the draws of `Random`.
#[derive(Default)]
struct Values<'a> {
    by_name: FxHashMap<&'a str, Lit>,
    draws: usize,
}

pub fn read_initial_values(assignments: &[Assignment], draft: &mut Draft) {
    let mut values = Values::default();
    for &assignment in assignments {
        if draft.must_stop() {
            break;
        }
        let outcome = values.read(assignment, draft);
        draft.record(outcome);
    }
}

impl<'a> Values<'a> {
    fn read(&mut self, Assignment { left, mut right, .. }: Assignment<'a>, draft: &mut Draft) -> Result<(), Fault> {
        let mut names = vec![left];
        while let Some((name, rest)) = right.split_once('=') {
            names.push(name);
            right = rest;
        }
        let value = match piecewise_linear_value(right.text) {
            Some(is_on) => is_on.into(),
            None => read_formula(left, right, Dialect::Common, self, draft)?,
        };
        for name in names {
            let node = draft.written_node(name)?;
            let initial = match value.constant() {
                None => Initial::Unstated,
                Some(is_on) if draft.has_rule(node) => Initial::Start(is_on.into()),
                Some(is_on) => Initial::Given(is_on.into()),
            };
            draft.set_initial(node, initial);
            self.by_name.insert(name.text, value);
        }
        Ok(())
    }
}

/// `(concentration, decay, threshold)` is on if the concentration is above the threshold over the decay.
fn piecewise_linear_value(text: &str) -> Option<bool> {
    let numbers = text.strip_prefix('(')?.strip_suffix(')')?.split(',').map(|number| number.trim().parse().ok());
    let [concentration, decay, threshold]: [f64; 3] = numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()?;
    Some(concentration > threshold / decay)
}

impl Vocabulary for Values<'_> {
    fn name_at(&self, text: &str) -> Option<usize> {
        let (token, written) = next_token(&mut Snippet::whole(text));
        if token == Token::Word { Some(written.range().end) } else { None }
    }

    fn meaning(&mut self, name: Snippet, draft: &mut Draft) -> Result<Lit, Fault> {
        if let Some(&value) = self.by_name.get(name.text) {
            return Ok(value);
        }
        if name.text.eq_ignore_ascii_case("random") {
            self.draws += 1;
            return Ok(draft.circuit.var(NodeId::new(self.draws)));
        }
        let error = Diagnostic::error("this is neither a rule nor an initial value")
            .label(draft.span(name), format!("{} has no initial value above this line", quoted(name.text)));
        Err(Box::new(
            error.hint("a rule has a star, as in `x* = a and b`; an initial value is `True`, `False` or `Random`"),
        ))
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{model, names};
    use crate::ir::{Initial, Level};

    #[test]
    fn a_value_is_a_start_or_is_kept_and_reads_those_above_it() {
        let text = "a = b = True\nc = Random\nd = a and not b\ne = not c\nf = c or a\ng = (1, 2, 1.5)\na* = c\nd* = b";
        let model = model(Format::Booleannet, text);
        assert_eq!(names(&model), ["a", "d", "c", "b", "e", "f", "g"]);
        let (on, off) = (Level::ON, Level::OFF);
        use Initial::{Given, Start, Unstated};
        let initials: Vec<Initial> = model.components.iter().map(|component| component.initial).collect();
        assert_eq!(initials, [Start(on), Start(off), Unstated, Given(on), Unstated, Given(on), Given(on)]);
    }
}
