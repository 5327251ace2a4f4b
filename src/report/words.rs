//! Phrases that several reports share.

use super::lines::listing;
use crate::diagnostics::{grouped, plural, printable};
use crate::engines::LARGEST_ENUMERATION;
use crate::study::Heading;
use crate::watch::Stop;

/// What happened, and what to try.
pub fn advice(stop: Stop, max_states: usize) -> (String, &'static str) {
    const CHEAPER: &str = "hold nodes with `--inputs 0` or `--set`, look for short cycles with `--max-period`, or estimate with `--emit basins --samples 100000`";
    match stop {
        Stop::TimedOut => ("the time-out passed".to_owned(), CHEAPER),
        Stop::Interrupted => ("interrupted".to_owned(), CHEAPER),
        Stop::TooManyStates => (
            format!("the list would hold more than {}", plural(max_states, "state")),
            "hold free inputs with `--inputs 0|1` or `--set`, pick attractors with `--where`, use `--emit count`, or raise `--max-states`",
        ),
        Stop::Memory(bytes) => (
            format!(
                "going on would take about {} MB of memory or more, which is over the cap",
                grouped(bytes.div_ceil(1_000_000))
            ),
            "raise `--max-memory` or the job's own limit, hold nodes with `--inputs 0` or `--set`, or estimate with `--emit basins --samples 100000`",
        ),
        Stop::TooLargeForBdds(nodes) => (format!("{} are too many for BDDs", plural(nodes, "node")), CHEAPER),
        Stop::Inconsistent(flaw) => (
            format!("internal error: {flaw}"),
            "this is a bug in banc, so no result is shown; please report it with the model and the command",
        ),
        Stop::TooLarge(nodes) => (
            format!(
                "{} (2^{nodes} states) are too many to enumerate; the limit is {LARGEST_ENUMERATION}",
                plural(nodes, "node")
            ),
            "use `--engine auto`, hold nodes with `--inputs 0` or `--set`, or estimate with `--emit basins --samples 100000`",
        ),
    }
}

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

pub fn kind(period: usize) -> String {
    if period == 1 { "fixed point".to_owned() } else { format!("cycle of period {}", grouped(period)) }
}

/// The lines that say how the model was set up.
pub fn conditions(heading: &Heading) -> String {
    let held: Vec<String> = heading
        .held
        .iter()
        .map(|&(component, level)| format!("{}={level}", heading.roster.shown()[component]))
        .collect();
    let mut text = listing("Held: ", &held);
    if let Some(condition) = &heading.condition {
        let condition: String = printable(condition).collect();
        text += &format!("Only attractors on which this always holds: {condition}\n");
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
