//! A long list as one screenful: how many of each period, what they share, and the first few by what differs.

use std::io::Result;

use super::tables::counts;
use super::text::{long_cycles, nodes, summary, title};
use crate::diagnostics::{FrontEnd, grouped, plural};
use crate::engines::Attractor;
use crate::ir::{ComponentId, State};
use crate::report::lines::{Behaviour, brief_listing};
use crate::report::table::write_aligned;
use crate::report::{Out, SCREENFUL, grouping, the_whole};
use crate::study::{Findings, Heading};

const MOST_PERIODS: usize = 6;

/// Whether the whole text would not fit a terminal.
pub fn is_long(findings: &Findings) -> bool {
    /// A row of a cycle is as wide as its period.
    const LONGEST_PERIOD: usize = 1_000;
    let attractors = &findings.attractors;
    // Those states were asked for.
    if findings.details.iter().any(|details| details.states.is_some()) {
        return false;
    }
    if attractors.len() > SCREENFUL || attractors.iter().any(|attractor| attractor.states().len() > LONGEST_PERIOD) {
        return true;
    }
    let lines = |(place, attractor)| 2 + nodes(findings, place, attractor).lines().count();
    attractors.iter().enumerate().map(lines).sum::<usize>() > SCREENFUL
}

/// The nodes that have one level in every state that is listed, and the others.
pub fn same_and_differing(findings: &Findings) -> (Vec<ComponentId>, Vec<ComponentId>) {
    let levels = &findings.heading.naming.levels;
    let mut states = findings.attractors.iter().flat_map(|attractor| attractor.states());
    let Some(first) = states.next() else { return (Vec::new(), levels.components().collect()) };
    let mut differs = State::zeros(first.size());
    for state in states {
        differs.add_differences(first, state);
    }
    for space in findings.attractors.iter().filter_map(|attractor| attractor.space()) {
        differs.add_differences(&space.low, &space.high);
    }
    levels.components().partition(|&node| levels.bits(node).all(|bit| !differs.get(bit)))
}

/// `findings` list at least one attractor.
pub fn write(findings: &Findings, reader: FrontEnd, out: Out) -> Result<()> {
    let Heading { naming, inputs, .. } = &findings.heading;
    writeln!(out, "{}", summary(findings))?;
    let mut periods = counts(findings);
    if periods.len() > 1 + MOST_PERIODS {
        let rest = plural(periods.len() - MOST_PERIODS, "longer period");
        periods.truncate(MOST_PERIODS);
        periods.push(vec!["…".to_owned(), rest]);
    }
    write_aligned(&periods, out)?;
    let input_names: Vec<&String> = inputs.iter().map(|&input| &naming.shown()[input]).collect();
    if !inputs.is_empty() {
        write!(out, "\n{}\n{}", plural(inputs.len(), "free input"), brief_listing("  ", &input_names))?;
    }
    let (same, differing) = same_and_differing(findings);
    if !same.is_empty() {
        let which = if findings.is_complete() { "every attractor" } else { "every attractor that is listed" };
        let levels = Behaviour::of(naming, same, inputs, &findings.attractors[0].states()[..1]).brief_text();
        write!(out, "\nThe same in {which}\n{levels}")?;
    }
    let shown = first_few(findings);
    for &(place, attractor) in &shown {
        let levels =
            Behaviour::on_attractor(naming, differing.iter().copied(), inputs, (attractor, findings.details(place)))
                .brief_text();
        write!(out, "\n{}\n{levels}", title(findings, place, attractor))?;
    }
    for (title, _) in long_cycles(findings).skip(findings.long_cycles.len().saturating_sub(shown.len())) {
        writeln!(out, "\n{title}, too long to list")?;
    }
    let which = match (findings.basin(shown[0].0), findings.details(shown[0].0).probability) {
        (Some(_), _) => ", the largest basins",
        (None, Some(_)) => ", the likeliest",
        (None, None) => "",
    };
    let listed = plural(findings.attractors.len(), "attractor");
    writeln!(out, "\nThat is {} of {listed}{which}, by the nodes that differ.", grouped(shown.len()))?;
    writeln!(
        out,
        "{} gets the whole list, and {} groups it by phenotype.",
        the_whole(reader),
        grouping().spelled(reader)
    )
}

/// With their places. Those with the largest basins come first.
fn first_few(findings: &Findings) -> Vec<(usize, &Attractor)> {
    const MOST: usize = 3;
    let mut all: Vec<(usize, &Attractor)> = findings.attractors.iter().enumerate().collect();
    let likelihood = |place| findings.details(place).probability.map(|it| it.value().to_bits());
    all.sort_by_key(|&(place, _)| std::cmp::Reverse((findings.basin(place), likelihood(place))));
    all.truncate(MOST);
    all
}
