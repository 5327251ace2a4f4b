//! The answers of `banc equiv`.

use std::collections::BTreeSet;
use std::io::Result;

use serde_json::{Map, Value, json};

use crate::diagnostics::{grouped, plural, short_list};
use crate::engines::Census;
use crate::ir::{Level, Update};
use crate::report::json::{JsonWriter, periods};
use crate::report::lines::{Timeline, digits, timelines};
use crate::report::table::{cells, write_aligned};
use crate::report::{Format, Out};
use crate::study::{Cause, Difference, Findings, ModuleVerdict};
use crate::watch::Stop;

/// One side of a comparison.
#[derive(Clone, Copy)]
pub struct Compared<'a> {
    pub name: &'a str,
    pub update: &'a Update,
}

/// Why attractors were compared, and not rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Asked,
    OtherNodes,
}

/// Writes the fields that every verdict has.
fn begin_json<'a>(
    sides: [Compared; 2],
    compared: &str,
    verdict: std::result::Result<bool, Stop>,
    out: Out<'a>,
) -> Result<JsonWriter<'a>> {
    let mut writer = JsonWriter::new(out)?;
    writer.field("equivalent", json!(verdict.ok()))?;
    writer.field("compared", json!(compared))?;
    writer.field("updates", json!(sides.map(|side| side.update.adjective())))?;
    if let Err(stop) = verdict {
        writer.field("stopped", json!(stop.reason()))?;
    }
    Ok(writer)
}

fn under_updates(sides: [Compared; 2]) -> String {
    match sides.map(|side| side.update.adjective()) {
        [left, right] if left == right => format!("under {left} update"),
        [left, right] => format!("under {left} and {right} update"),
    }
}

pub fn write_modules(sides: [Compared; 2], verdict: &ModuleVerdict, format: Format, out: Out) -> Result<()> {
    if format == Format::Json {
        return write_modules_json(sides, verdict, out);
    }
    let [left, right] = sides.map(|side| side.name);
    match verdict {
        ModuleVerdict::Equivalent => writeln!(out, "equivalent: {left} and {right} have the same output functions"),
        ModuleVerdict::Stopped(stop) => writeln!(out, "INCOMPLETE: {}", stop.reason()),
        ModuleVerdict::Different { inputs, output, values } => {
            let rows: Vec<Timeline> =
                inputs.iter().map(|(label, levels)| Timeline { label, values: digits(levels) }).collect();
            let [in_left, in_right] = values;
            writeln!(
                out,
                "not equivalent: the output functions differ. From any state, give both these inputs, oldest first"
            )?;
            write!(out, "{}", timelines(2, &rows))?;
            writeln!(out, "At the last of them, {output} is {in_left} in {left} and {in_right} in {right}")
        }
    }
}

fn write_modules_json(sides: [Compared; 2], verdict: &ModuleVerdict, out: Out) -> Result<()> {
    let holds = match verdict {
        ModuleVerdict::Equivalent => Ok(true),
        ModuleVerdict::Different { .. } => Ok(false),
        ModuleVerdict::Stopped(stop) => Err(*stop),
    };
    let mut writer = begin_json(sides, "output functions", holds, out)?;
    if let ModuleVerdict::Different { inputs, output, values } = verdict {
        let histories = inputs.iter().map(|(name, history)| (name.clone(), json!(digits(history))));
        writer.field("inputs", Value::Object(histories.collect()))?;
        writer.field("output", json!(output))?;
        writer.field("values", json!(values.map(Level::number)))?;
    }
    writer.finish()
}

pub fn write_rules(
    sides: [Compared; 2],
    outcome: std::result::Result<&[Difference], Stop>,
    format: Format,
    out: Out,
) -> Result<()> {
    if format == Format::Json {
        let mut writer = begin_json(sides, "rules", outcome.map(<[_]>::is_empty), out)?;
        if let Ok(found) = outcome {
            writer.values("differences", found.iter().map(difference_as_json))?;
        }
        return writer.finish();
    }
    let [left, right] = sides.map(|side| side.name);
    let rules = if sides.iter().any(|side| side.update.has_substeps()) { "rules for one whole step" } else { "rules" };
    let updates = under_updates(sides);
    let found = match outcome {
        Err(stop) => return writeln!(out, "INCOMPLETE: {}", stop.reason()),
        Ok([]) => return writeln!(out, "equivalent: {left} and {right} have the same nodes and {rules}, {updates}"),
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

fn difference_as_json(Difference { node, cause }: &Difference) -> Value {
    match cause {
        Cause::HighestLevels(levels) => json!({"node": node, "highest_levels": levels.map(Level::number)}),
        Cause::Rules { state, levels } => {
            let when: Map<_, _> = state.iter().map(|(name, level)| (name.clone(), json!(level.number()))).collect();
            json!({"node": node, "values": levels.map(Level::number), "when": when})
        }
    }
}

/// Attractors are isomorphic when there are as many of each period.
pub fn write_attractors(
    sides: [Compared; 2],
    counts: &[Findings; 2],
    reason: Reason,
    format: Format,
    out: Out,
) -> Result<()> {
    let [left, right] = counts;
    let verdict = left.stop().or(right.stop()).map_or(Ok(left.census == right.census), Err);
    if format == Format::Json {
        let mut writer = begin_json(sides, "attractors", verdict, out)?;
        writer.field("periods", json!([periods(&left.census), periods(&right.census)]))?;
        return writer.finish();
    }
    let names = sides.map(|side| side.name);
    let updates = under_updates(sides);
    match verdict {
        Err(stop) => return writeln!(out, "INCOMPLETE: {}", stop.reason()),
        Ok(true) => writeln!(out, "equivalent: {} and {} have isomorphic attractors, {updates}", names[0], names[1])?,
        Ok(false) => writeln!(out, "not equivalent: the numbers of attractors differ, {updates}")?,
    }
    let cause = if reason == Reason::OtherNodes { "The networks have different nodes, so only" } else { "Only" };
    writeln!(out, "{cause} the number of attractors of each period was compared, and not the rules.\n")?;
    write_aligned(&side_by_side(names, &left.census, &right.census), out)
}

fn side_by_side(names: [&str; 2], left: &Census, right: &Census) -> Vec<Vec<String>> {
    let periods: BTreeSet<_> = left.periods().chain(right.periods()).map(|(period, _)| period).collect();
    let mut rows = vec![cells(["period", names[0], names[1]])];
    for period in periods {
        rows.push(vec![grouped(period), grouped(left.count_of(period)), grouped(right.count_of(period))]);
    }
    rows
}
