//! Phrases and layouts that several reports share.

use unicode_width::UnicodeWidthStr;

use crate::diagnostics::{grouped, plural};
use crate::engines::LARGEST_ENUMERATION;
use crate::ids::ids;
use crate::ir::{NodeId, State};
use crate::study::{Activity, Heading};
use crate::watch::Stop;

const WIDTH: usize = 100;

pub fn reason(stop: Stop) -> &'static str {
    match stop {
        Stop::TimedOut | Stop::GaveUp => "timed out",
        Stop::Interrupted => "interrupted",
        Stop::TooManyStates => "too many states to list",
        Stop::Memory(_) => "out of memory",
        Stop::TooLarge(_) => "too large to enumerate",
        Stop::TooLargeForBdds(_) => "too large for BDDs",
        Stop::Inconsistent(_) => "internal error",
    }
}

/// What happened, and what to try.
pub fn advice(stop: Stop, max_states: usize) -> (String, &'static str) {
    const CHEAPER: &str = "hold nodes with `--inputs 0` or `--set`, look for short cycles with `--max-period`, or estimate with `--emit basins --samples 100000`";
    match stop {
        Stop::TimedOut | Stop::GaveUp => ("the time-out passed".to_owned(), CHEAPER),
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
    match 100.0 * share {
        _ if is_whole => "100%".to_owned(),
        percent if percent >= 99.95 => ">99.9%".to_owned(),
        percent if percent >= 1.0 => format!("{percent:.1}%"),
        percent if percent >= 0.001 => format!("{percent:.3}%"),
        _ => "<0.001%".to_owned(),
    }
}

pub fn kind(period: usize) -> String {
    if period == 1 { "fixed point".to_owned() } else { format!("cycle of period {}", grouped(period)) }
}

/// The lines that say how the model was set up.
pub fn conditions(heading: &Heading) -> String {
    let held: Vec<String> = heading.held.iter().map(|(name, value)| format!("{name}={}", u8::from(*value))).collect();
    let mut text = listing("Held: ", held.iter().map(String::as_str));
    text.extend(heading.condition.iter().map(|condition| {
        format!(
            "Only attractors on which this always holds: {}\n",
            crate::diagnostics::printable(condition).collect::<String>()
        )
    }));
    text.extend(
        heading
            .max_period
            .map(|most| format!("Only attractors of period up to {most}; longer ones were not looked for\n")),
    );
    text
}

/// `items` after `label`, wrapped; nothing if there are none.
pub fn listing<'a>(label: &str, items: impl Iterator<Item = &'a str>) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for item in items {
        if text.is_empty() {
            (text, column) = (label.to_owned(), label.len());
        } else if column + item.width() + 3 > WIDTH {
            text += &format!(",\n{:1$}", "", label.len());
            column = label.len();
        } else {
            text += ", ";
            column += 2;
        }
        text += item;
        column += item.width();
    }
    text.extend((!text.is_empty()).then_some('\n'));
    text
}

/// Labelled rows of values over time.
pub fn timelines<'a>(indent: usize, rows: impl Iterator<Item = (&'a str, String)>) -> String {
    let rows: Vec<_> = rows.collect();
    let width = rows.iter().map(|row| row.0.width()).max().unwrap_or(0);
    rows.into_iter()
        .map(|(name, values)| format!("{}{name}{}  {values}\n", " ".repeat(indent), " ".repeat(width - name.width())))
        .collect()
}

pub fn digits(values: impl Iterator<Item = bool>) -> String {
    values.map(|value| if value { '1' } else { '0' }).collect()
}

/// The nodes that stay on, those that stay off, and a row for each of the others.
pub fn behaviour(names: &[String], states: &[State], changing: &str) -> String {
    let activities: Vec<(NodeId, &str, Activity)> =
        ids(names.len()).zip(names).map(|(node, name)| (node, name.as_str(), Activity::of(node, states))).collect();
    let with = |wanted: Activity| activities.iter().filter(move |entry| entry.2 == wanted);
    let text = listing("  on:  ", with(Activity::On).map(|entry| entry.1))
        + &listing("  off: ", with(Activity::Off).map(|entry| entry.1));
    match timelines(
        4,
        with(Activity::Oscillates).map(|&(node, name, _)| (name, digits(states.iter().map(|state| state.get(node))))),
    ) {
        rows if rows.is_empty() => text,
        rows => format!("{text}  {changing}:\n{rows}"),
    }
}
