//! The answers of `banc equiv`.

use std::collections::BTreeSet;
use std::io::Result;

use serde::Serialize;

use super::Judgement;
use crate::diagnostics::{grouped, plural, short_list};
use crate::engines::Census;
use crate::ir::{Level, Update};
use crate::report::json::periods;
use crate::report::lines::{Timeline, digits, timelines};
use crate::report::table::{cells, write_aligned};
use crate::report::{Out, Report};
use crate::schema::{Big, Named};
use crate::study::modules::{Basis, ModuleVerdict};
use crate::study::{Cause, Difference, Findings};
use crate::watch::Stop;

/// One side of a comparison.
#[derive(Clone, Copy)]
pub struct Compared<'a> {
    pub name: &'a str,
    pub update: &'a Update,
    pub has_rates: bool,
}

/// Why attractors were compared, and not rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Asked,
    OtherNodes,
}

#[derive(Serialize)]
struct Fields {
    equivalent: Option<bool>,
    compared: &'static str,
    updates: [&'static str; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'static str>,
    #[serde(flatten)]
    grounds: Option<Grounds>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Grounds {
    Modules { inputs: Named<String>, output: String, values: [u8; 2] },
    Rules { differences: Vec<DifferenceFields> },
    Attractors { periods: [Named<Big>; 2] },
}

#[derive(Serialize)]
#[serde(untagged)]
enum DifferenceFields {
    HighestLevels { node: String, highest_levels: [u8; 2] },
    Rules { node: String, values: [u8; 2], when: Named<u8> },
}

fn judgement(
    sides: [Compared; 2],
    compared: &'static str,
    (verdict, grounds): (std::result::Result<bool, Stop>, Option<Grounds>),
    write_text: impl FnOnce(Out) -> Result<()>,
) -> Box<dyn Report> {
    let updates = sides.map(|side| side.update.adjective());
    let fields =
        Fields { equivalent: verdict.ok(), compared, updates, stopped: verdict.err().map(Stop::reason), grounds };
    Box::new(Judgement::new(verdict.ok(), fields, write_text))
}

fn under_updates(sides: [Compared; 2]) -> String {
    match sides.map(|side| side.update.adjective()) {
        [left, right] if left == right => format!("under {left} update"),
        [left, right] => format!("under {left} and {right} update"),
    }
}

pub fn of_modules(sides: [Compared; 2], basis: Basis, verdict: &ModuleVerdict) -> Box<dyn Report> {
    let found = match verdict {
        ModuleVerdict::Equivalent => (Ok(true), None),
        ModuleVerdict::Stopped(stop) => (Err(*stop), None),
        ModuleVerdict::Different { inputs, output, values } => {
            let inputs = inputs.iter().map(|(name, history)| (name.clone(), digits(history))).collect();
            (Ok(false), Some(Grounds::Modules { inputs, output: output.clone(), values: values.map(Level::number) }))
        }
    };
    let compared = match basis {
        Basis::OutputFunctions => "output functions",
        Basis::StartValues => "runs from the start values",
        Basis::AllStatesAlike => "runs from all states alike",
    };
    judgement(sides, compared, found, |out| write_modules(sides, basis, verdict, out))
}

fn write_modules(sides: [Compared; 2], basis: Basis, verdict: &ModuleVerdict, out: Out) -> Result<()> {
    let [left, right] = sides.map(|side| side.name);
    match verdict {
        ModuleVerdict::Equivalent => {
            let sameness = match basis {
                Basis::OutputFunctions => "have the same output functions",
                Basis::StartValues => {
                    "always give the same outputs from their start values. That is not proved of other states"
                }
                Basis::AllStatesAlike => {
                    "always give the same outputs, from their start values and from all states alike"
                }
            };
            writeln!(out, "equivalent: {left} and {right} {sameness}")
        }
        ModuleVerdict::Stopped(stop) => writeln!(out, "INCOMPLETE: {}", stop.reason()),
        ModuleVerdict::Different { inputs, output, values } => {
            let rows: Vec<Timeline> =
                inputs.iter().map(|(label, levels)| Timeline { label, values: digits(levels) }).collect();
            let [in_left, in_right] = values;
            let how = match basis {
                Basis::OutputFunctions => "the output functions differ. From any state",
                _ => "the runs differ. From their start values",
            };
            writeln!(out, "not equivalent: {how}, give both these inputs, oldest first")?;
            write!(out, "{}", timelines(2, &rows))?;
            writeln!(out, "At the last of them, {output} is {in_left} in {left} and {in_right} in {right}")
        }
    }
}

pub fn of_rules(sides: [Compared; 2], outcome: std::result::Result<&[Difference], Stop>) -> Box<dyn Report> {
    let grounds = outcome.ok().map(|found| Grounds::Rules { differences: found.iter().map(fields_of).collect() });
    judgement(sides, "rules", (outcome.map(<[_]>::is_empty), grounds), |out| write_rules(sides, outcome, out))
}

fn write_rules(sides: [Compared; 2], outcome: std::result::Result<&[Difference], Stop>, out: Out) -> Result<()> {
    let [left, right] = sides.map(|side| side.name);
    let rules = if sides.iter().any(|side| side.update.has_substeps()) { "rules for one whole step" } else { "rules" };
    let updates = under_updates(sides);
    let found = match outcome {
        Err(stop) => return writeln!(out, "INCOMPLETE: {}", stop.reason()),
        Ok([]) => {
            let rates = if sides.iter().any(|side| side.has_rates) { "; their rates are not compared" } else { "" };
            return writeln!(out, "equivalent: {left} and {right} have the same nodes and {rules}, {updates}{rates}");
        }
        Ok(found) => found,
    };
    writeln!(out, "not equivalent: the {rules} differ at {}, {updates}\n", plural(found.len(), "node"))?;
    let mut rows = vec![cells(["node", left, right, "when"])];
    for Difference { node, cause } in found {
        let (levels, when) = match cause {
            Cause::HighestLevels(levels) => (levels.map(|level| format!("up to {level}")), "always".to_owned()),
            Cause::Rules { state, levels } if state.is_empty() => {
                (levels.map(|level| level.to_string()), "always".to_owned())
            }
            Cause::Rules { state, levels } => {
                (levels.map(|level| level.to_string()), short_list(state, |(name, level)| format!("{name}={level}")))
            }
        };
        rows.push(cells([node, &levels[0], &levels[1], &when]));
    }
    write_aligned(&rows, out)
}

fn fields_of(Difference { node, cause }: &Difference) -> DifferenceFields {
    let node = node.clone();
    match cause {
        Cause::HighestLevels(levels) => {
            DifferenceFields::HighestLevels { node, highest_levels: levels.map(Level::number) }
        }
        Cause::Rules { state, levels } => {
            let when = state.iter().map(|(name, level)| (name.clone(), level.number())).collect();
            DifferenceFields::Rules { node, values: levels.map(Level::number), when }
        }
    }
}

/// Attractors are isomorphic when there are as many of each period.
pub fn of_attractors(sides: [Compared; 2], [left, right]: &[Findings; 2], reason: Reason) -> Box<dyn Report> {
    let verdict = left.stop().or(right.stop()).map_or(Ok(left.census == right.census), Err);
    let grounds = Grounds::Attractors { periods: [periods(&left.census), periods(&right.census)] };
    let names = sides.map(|side| side.name);
    let updates = under_updates(sides);
    judgement(sides, "attractors", (verdict, Some(grounds)), |out| {
        match verdict {
            Err(stop) => return writeln!(out, "INCOMPLETE: {}", stop.reason()),
            Ok(true) => {
                writeln!(out, "equivalent: {} and {} have isomorphic attractors, {updates}", names[0], names[1])?;
            }
            Ok(false) => writeln!(out, "not equivalent: the numbers of attractors differ, {updates}")?,
        }
        let cause = if reason == Reason::OtherNodes { "The networks have different nodes, so only" } else { "Only" };
        writeln!(out, "{cause} the number of attractors of each period was compared, and not the rules.\n")?;
        write_aligned(&side_by_side(names, &left.census, &right.census), out)
    })
}

fn side_by_side(names: [&str; 2], left: &Census, right: &Census) -> Vec<Vec<String>> {
    let periods: BTreeSet<_> = left.periods().chain(right.periods()).map(|(period, _)| period).collect();
    let mut rows = vec![cells(["period", names[0], names[1]])];
    for period in periods {
        rows.push(vec![grouped(period), grouped(left.count_of(period)), grouped(right.count_of(period))]);
    }
    rows
}
