//! Findings in words.

use std::io::Result;

use num_bigint::BigUint;

use super::list::List;
use super::tables::counts;
use crate::diagnostics::{grouped, plural};
use crate::engines::{Attractor, Basins};
use crate::report::lines::{behaviour, nodes_on};
use crate::report::table::write_aligned;
use crate::report::words::{conditions, kind_of, many_states, percent, percent_of};
use crate::report::{Out, probability};
use crate::study::{Details, Estimate, Findings, Heading, Question};

pub fn write(findings: &Findings, list: &List, out: Out) -> Result<()> {
    out.write_all(summary(findings).as_bytes())?;
    if findings.question == Question::Count && !findings.census.is_empty() && findings.heading.has_periods() {
        writeln!(out)?;
        return write_aligned(&counts(findings), out);
    }
    for (place, attractor) in list.enumerate() {
        write!(out, "\n{}\n{}", title(findings, place, attractor), nodes(findings, place, attractor))?;
    }
    if let Some(stop) = list.cut() {
        return writeln!(out, "\nINCOMPLETE: {} while printing, so the list ends here", stop.reason());
    }
    for (title, nodes) in long_cycles(findings).chain(undecided(findings)) {
        write!(out, "\n{title}\n{nodes}")?;
    }
    let summary_has_scrolled_away =
        findings.attractors.len() + findings.long_cycles.len() + findings.undecided.len() > 3;
    if summary_has_scrolled_away && let Some(stop) = findings.stop() {
        writeln!(out, "\nINCOMPLETE: {}", stop.reason())?;
    }
    Ok(())
}

/// The title of each cycle that is too long to list, and one of its states.
pub fn long_cycles(findings: &Findings) -> impl Iterator<Item = (String, String)> {
    findings.long_cycles.iter().zip(findings.attractors.len() + 1..).map(|(cycle, number)| {
        let basin = cycle.basin.as_ref().map_or(String::new(), |basin| format!(", {}", exact_basin(findings, basin)));
        let title = format!("Attractor {number}: cycle of period {}{basin}", grouped(&cycle.period));
        let state = behaviour(&findings.heading.naming, std::slice::from_ref(&cycle.state), "");
        (title, format!("  too long to list; in one of its states:\n{state}"))
    })
}

/// The title and the nodes of each attractor that the start may or may not reach.
pub fn undecided(findings: &Findings) -> impl Iterator<Item = (String, String)> {
    let Heading { naming, inputs, .. } = &findings.heading;
    findings.undecided.iter().zip(1..).map(|(attractor, number)| {
        (
            format!("Undecided {number}: {}", kind_of(attractor, &naming.levels)),
            nodes_on(attractor, Details::NONE, naming, inputs),
        )
    })
}

/// What each node does on `attractor`.
pub fn nodes(findings: &Findings, place: usize, attractor: &Attractor) -> String {
    nodes_on(attractor, findings.details(place), &findings.heading.naming, &findings.heading.inputs)
}

/// What was found and under which conditions, in a few lines.
pub fn summary(findings: &Findings) -> String {
    let heading = &findings.heading;
    let nodes = plural(heading.naming.names.len(), "node");
    let bound = probability::bound(findings.outcome, findings.question, findings.unsettled);
    let attractors = plural(findings.census.attractors(), "attractor");
    let mut text = format!("{}: {nodes}, {bound}{attractors}\n", heading.network);
    text += &conditions(heading);
    match findings.question {
        Question::Samples { seed, .. } => text += &estimate_warning(&findings.total, seed),
        Question::SampledProbabilities { seed, .. } => {
            text += &probability::caveats(&findings.total, seed, findings.unsettled);
        }
        _ => {}
    }
    if let Some(marks) = &findings.in_minimal_trap_space {
        let inside = grouped(marks.iter().filter(|&&is_in| is_in).count());
        text += &format!("In a minimal trap space: {inside} of {}\n", grouped(marks.len()));
    }
    if let Some(stop) = findings.stop() {
        text += &format!("INCOMPLETE: {}", stop.reason());
        if findings.question != Question::Count {
            text += &format!("; {} listed", grouped(findings.attractors.len()));
        }
        if !findings.long_cycles.is_empty() {
            text += &format!(", and {} shown by one state", grouped(findings.long_cycles.len()));
        }
        if heading.start.is_some() && !findings.outcome.is_counted() {
            text += ", which the start surely reaches";
        }
        if !findings.undecided.is_empty() {
            text += &format!(", and {} undecided", grouped(findings.undecided.len()));
        }
        text.push('\n');
    }
    text
}

pub fn estimate_warning(samples: &BigUint, seed: u64) -> String {
    let starts = plural(samples, "random start");
    format!("ESTIMATES from {starts} (seed {seed}); attractors with small basins may be missing\n")
}

pub fn title(findings: &Findings, place: usize, attractor: &Attractor) -> String {
    let details = findings.details(place);
    let mut title = match (&details.size, attractor.period()) {
        (Some(size), None) => format!("Attractor {}: complex attractor of {}", place + 1, many_states(size)),
        _ => format!("Attractor {}: {}", place + 1, kind_of(attractor, &findings.heading.naming.levels)),
    };
    match findings.is_in_minimal_trap_space(place) {
        None => {}
        Some(true) => title += ", in a minimal trap space",
        Some(false) => title += ", outside every minimal trap space",
    }
    if let Some(Basins { weak, strong }) = &details.basins {
        title += &format!(
            ", weak {}, strong basin {} ({})",
            exact_basin(findings, weak),
            grouped(strong),
            percent_of_all(findings, strong)
        );
    }
    if let Some(probability) = details.probability {
        title += &format!(", probability {}", probability::in_words(probability));
    }
    match &attractor.basin {
        None => title,
        Some(hits) if findings.is_estimate() => format!("{title}, {}", estimated_basin(findings, hits)),
        Some(basin) => format!("{title}, {}", exact_basin(findings, basin)),
    }
}

fn exact_basin(findings: &Findings, basin: &BigUint) -> String {
    format!(
        "basin {} of {} ({})",
        grouped(basin),
        all_states(&findings.heading, &findings.total),
        percent_of_all(findings, basin)
    )
}

/// A large number is given by its factors, as `2^40 × 3^2`.
pub fn all_states(heading: &Heading, total: &BigUint) -> String {
    const MOST_BITS: u64 = 31;
    if total.bits() <= MOST_BITS || heading.start.is_some() {
        return many_states(total);
    }
    let power = |(levels, nodes): (u8, u32)| if nodes == 1 { levels.to_string() } else { format!("{levels}^{nodes}") };
    let powers: Vec<String> = heading.free_levels().factors().into_iter().map(power).collect();
    format!("{} states", powers.join(" × "))
}

fn estimated_basin(findings: &Findings, hits: &BigUint) -> String {
    let Estimate { low, high, .. } = findings.estimate(hits);
    let share = percent_of_all(findings, hits);
    format!("estimated basin {share} (95% interval {} to {})", percent(low, false), percent(high, high == 1.0))
}

pub fn percent_of_all(findings: &Findings, basin: &BigUint) -> String {
    percent_of(basin, &findings.total)
}
