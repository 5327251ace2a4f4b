//! The evidence behind a failed test.

use num_bigint::BigUint;

use crate::diagnostics::{Sources, grouped, plural, printable};
use crate::engines::Attractor;
use crate::ir::{Level, Model, Naming, Update, Weight};
use crate::report::lines::{Timeline, nodes_on, timelines};
use crate::report::query::describe;
use crate::report::words::kind_of;
use crate::study::{Details, Evidence};

const MOST_NODES: usize = 40;
/// In characters.
const LONGEST_SIGNAL: usize = 40;

pub fn evidence(evidence: &Evidence, model: &Model, sources: &Sources) -> String {
    let naming = model.naming();
    match evidence {
        Evidence::Trace { states, signal, got, wanted } => {
            let signal: String =
                printable(sources.snippet(*signal)).filter(|&c| c != '\n').take(LONGEST_SIGNAL).collect();
            let mut rows = Vec::new();
            for component in model.components.ids().take(MOST_NODES) {
                rows.push(Timeline::of_component(&naming, component, states));
            }
            rows.push(Timeline { label: &signal, values: observed(got) });
            rows.push(Timeline { label: "expected", values: expected(wanted) });
            rows.push(Timeline { label: "", values: mismatches(got, wanted) });
            let mut text =
                format!("The trace under {} update, from time 0:\n{}", model.update.adjective(), timelines(2, &rows));
            if model.components.len() > MOST_NODES {
                text += &format!("Those are the first {MOST_NODES} of {}.\n", plural(model.components.len(), "node"));
            }
            text
        }
        Evidence::Path(path) => path.as_ref().map(|path| describe(path, &naming)).unwrap_or_default(),
        Evidence::Attractors { shown, total } => describe_attractors(shown, total, &model.update, &naming),
    }
}

/// `?` stands for a value that is no level.
fn observed(got: &[Weight]) -> String {
    got.iter().map(|&value| Level::new(value).map_or('?', Level::digit)).collect()
}

/// `_` stands for any value.
fn expected(wanted: &[Option<Level>]) -> String {
    wanted.iter().map(|value| value.map_or('_', Level::digit)).collect()
}

/// A `^` under each wrong value.
fn mismatches(got: &[Weight], wanted: &[Option<Level>]) -> String {
    let mut marks = String::new();
    for (&got, &wanted) in got.iter().zip(wanted) {
        let is_wrong = wanted.is_some_and(|wanted| Weight::from(wanted.number()) != got);
        marks.push(if is_wrong { '^' } else { ' ' });
    }
    marks.trim_end().to_owned()
}

fn describe_attractors(shown: &[Attractor], total: &BigUint, update: &Update, naming: &Naming) -> String {
    let mut text = String::new();
    for attractor in shown {
        text += &format!("A {}, under {} update:\n", kind_of(attractor, &naming.levels), update.adjective());
        text += &nodes_on(attractor, Details::NONE, naming, &[]);
    }
    if *total > shown.len().into() {
        text += &format!("Not shown: {} of those {}.\n", grouped(total - shown.len()), plural(total, "attractor"));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_values_that_were_expected_can_be_wrong() {
        let wanted = [None, Some(Level::ON), Some(Level::OFF), Some(Level::ON), None];
        assert_eq!(expected(&wanted), "_101_");
        assert_eq!(mismatches(&[1; 5], &wanted), "  ^");
    }
}
