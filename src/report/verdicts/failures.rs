//! The evidence behind a failed test.

use crate::diagnostics::{Sources, printable};
use crate::engines::Attractor;
use crate::ir::Model;
use crate::report::lines::{Timeline, behaviour, digit, timelines};
use crate::report::words::kind;
use crate::study::Evidence;

const MOST_NODES: usize = 40;
/// In characters.
const LONGEST_SIGNAL: usize = 40;

pub fn evidence(evidence: &Evidence, model: &Model, sources: &Sources) -> String {
    match evidence {
        Evidence::Trace { states, signal, got, wanted } => {
            let signal: String =
                printable(sources.snippet(*signal)).filter(|&c| c != '\n').take(LONGEST_SIGNAL).collect();
            let mut rows = Vec::new();
            for (node, info) in model.nodes.entries().take(MOST_NODES) {
                rows.push(Timeline::of_node(&info.name, node, states));
            }
            rows.push(Timeline::of_values(&signal, got));
            rows.push(Timeline { label: "expected", values: expected(wanted) });
            rows.push(Timeline { label: "", values: mismatches(got, wanted) });
            format!("The trace, from time 0:\n{}", timelines(2, &rows))
        }
        Evidence::Attractors(attractors) => describe_attractors(attractors, model),
    }
}

/// `_` stands for any value.
fn expected(wanted: &[Option<bool>]) -> String {
    wanted.iter().map(|value| value.map_or('_', digit)).collect()
}

/// A `^` under each wrong value.
fn mismatches(got: &[bool], wanted: &[Option<bool>]) -> String {
    let mut marks = String::new();
    for (&got, &wanted) in got.iter().zip(wanted) {
        let is_wrong = wanted.is_some_and(|wanted| wanted != got);
        marks.push(if is_wrong { '^' } else { ' ' });
    }
    marks.trim_end().to_owned()
}

fn describe_attractors(attractors: &[Attractor], model: &Model) -> String {
    let names: Vec<String> = model.names().map(String::from).collect();
    let mut text = String::new();
    for attractor in attractors {
        text += &format!("A {}:\n", kind(attractor.period()));
        text += &behaviour(&names, &attractor.states, "oscillating");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_values_that_were_expected_can_be_wrong() {
        let wanted = [None, Some(true), Some(false), Some(true), None];
        assert_eq!(expected(&wanted), "_101_");
        assert_eq!(mismatches(&[true; 5], &wanted), "  ^");
    }
}
