//! Phrases that several reports share.

use num_bigint::BigUint;

use super::lines::listing;
use crate::diagnostics::{grouped, plural, printable};
use crate::engines::{Attractor, Form};
use crate::ir::{Levels, Update};
use crate::study::{Heading, Readout, ratio};
use crate::syntax::is_bare_condition;

/// Never rounds a share to 0% or 100% unless it is that.
pub fn percent(share: f64, is_whole: bool) -> String {
    let percent = 100.0 * share;
    if is_whole {
        "100%".to_owned()
    } else if percent >= 99.95 {
        ">99.9%".to_owned()
    } else if percent >= 1.0 {
        format!("{percent:.1}%")
    } else if percent >= 0.001 {
        format!("{percent:.3}%")
    } else {
        "<0.001%".to_owned()
    }
}

pub fn percent_of(part: &BigUint, whole: &BigUint) -> String {
    if *part == BigUint::ZERO { "0%".to_owned() } else { percent(ratio(part, whole), part == whole) }
}

/// A large power of two is given as that.
pub fn many_states(count: &BigUint) -> String {
    if count.bits() > 31 && count.count_ones() == 1 {
        format!("2^{} states", count.bits() - 1)
    } else {
        plural(count, "state")
    }
}

/// `on`, `off`, `oscillates`, `mixed` or `level 2`.
pub fn activity(readout: &Readout) -> String {
    readout.level.map_or(readout.activity.name().to_owned(), |level| format!("level {level}"))
}

/// The same, with the range of an oscillation: `oscillates (-1 to 1)`.
pub fn activity_in_full(readout: &Readout) -> String {
    match range(readout) {
        Some(range) => format!("{} ({range})", activity(readout)),
        None => activity(readout),
    }
}

pub fn range(readout: &Readout) -> Option<String> {
    readout.range.map(|[low, high]| format!("{low} to {high}"))
}

pub fn kind(period: usize) -> String {
    if period == 1 { "fixed point".to_owned() } else { format!("cycle of period {}", grouped(period)) }
}

/// Without an article.
pub fn kind_of(attractor: &Attractor, levels: &Levels) -> String {
    let free_nodes = |space| plural(levels.free_components(space).count(), "free node");
    match &attractor.form {
        Form::Cycle(states) => kind(states.len()),
        Form::Complex { space, .. } => format!("complex attractor in a trap space with {}", free_nodes(space)),
        Form::TrapSpace(space) => format!("minimal trap space with {}", free_nodes(space)),
    }
}

/// The lines that say how the model was set up.
pub fn conditions(heading: &Heading) -> String {
    let held: Vec<String> = heading
        .held
        .iter()
        .map(|&(component, level)| format!("{}={level}", heading.naming.shown()[component]))
        .collect();
    let defined: Vec<String> = heading.defined.iter().map(|(name, value)| format!("{name}={value}")).collect();
    let shown = |text: &str| -> String { printable(text).collect() };
    let mut text = listing("Constants: ", &defined) + &listing("Held: ", &held);
    text += &listing("Altered: ", &Vec::from_iter(heading.edits.iter().map(|edit| shown(edit))));
    if let Some((start, states)) = &heading.start {
        let mut entries: Vec<String> = start.split(',').map(shown).collect();
        entries.last_mut().expect("a text has a last part").push_str(&format!(" ({})", many_states(states)));
        text += &listing("Start: ", &entries);
    }
    match &heading.update {
        Update::Scheduled(_) => {
            let schedule: String = printable(&heading.update.spell(&heading.naming.names)).collect();
            text += &format!("Update: {} {schedule}\n", heading.update.adjective());
        }
        named => text += &format!("Update: {}\n", named.adjective()),
    }
    if let Some(condition) = &heading.condition {
        let relation = if is_bare_condition(condition) { "on which this always holds" } else { "that meet this" };
        let condition: String = printable(condition).collect();
        text += &format!("Only attractors {relation}: {condition}\n");
    }
    if let Some(most) = heading.max_period {
        text += &format!("Only attractors of period up to {most}; longer ones were not looked for\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_whole_is_a_hundred_per_cent() {
        assert_eq!(percent(1.0, true), "100%");
        assert_eq!(percent(1.0, false), ">99.9%");
        assert_eq!(percent(0.9996, false), ">99.9%");
        assert_eq!(percent(0.9994, false), "99.9%");
    }

    #[test]
    fn small_shares_get_more_digits_and_never_round_to_nothing() {
        assert_eq!(percent(0.01, false), "1.0%");
        assert_eq!(percent(0.009_99, false), "0.999%");
        assert_eq!(percent(0.000_011, false), "0.001%");
        assert_eq!(percent(1e-30, false), "<0.001%");
    }
}
