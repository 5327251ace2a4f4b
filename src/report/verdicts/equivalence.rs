//! The answers of `banc equiv`.

use std::collections::BTreeSet;
use std::io::Result;

use serde_json::{Map, Value, json};

use crate::diagnostics::grouped;
use crate::engines::Census;
use crate::ir::Level;
use crate::report::json::{JsonWriter, periods};
use crate::report::lines::{Timeline, digits, timelines};
use crate::report::table::{cells, write_aligned};
use crate::report::{Format, Out};
use crate::study::{Findings, ModuleVerdict};

pub fn write_modules(names: [&str; 2], verdict: &ModuleVerdict, format: Format, out: Out) -> Result<()> {
    if format == Format::Json {
        return write_modules_json(verdict, out);
    }
    let [left, right] = names;
    match verdict {
        ModuleVerdict::Equivalent => writeln!(out, "equivalent: {left} and {right} have the same output functions"),
        ModuleVerdict::Stopped(stop) => writeln!(out, "INCOMPLETE: {}", stop.reason()),
        ModuleVerdict::Different { inputs, output, values } => {
            let rows: Vec<Timeline> =
                inputs.iter().map(|(label, levels)| Timeline { label, values: digits(levels) }).collect();
            let [in_left, in_right] = values;
            writeln!(out, "not equivalent: from any state, give both these inputs, oldest first")?;
            write!(out, "{}", timelines(2, &rows))?;
            writeln!(out, "At the last of them, {output} is {in_left} in {left} and {in_right} in {right}")
        }
    }
}

fn write_modules_json(verdict: &ModuleVerdict, out: Out) -> Result<()> {
    let mut writer = JsonWriter::new(out)?;
    match verdict {
        ModuleVerdict::Equivalent => writer.field("equivalent", json!(true))?,
        ModuleVerdict::Stopped(stop) => {
            writer.field("equivalent", Value::Null)?;
            writer.field("stopped", json!(stop.reason()))?;
        }
        ModuleVerdict::Different { inputs, output, values } => {
            let mut histories = Map::new();
            for (name, history) in inputs {
                histories.insert(name.clone(), json!(digits(history)));
            }
            writer.field("equivalent", json!(false))?;
            writer.field("inputs", Value::Object(histories))?;
            writer.field("output", json!(output))?;
            writer.field("values", json!(values.map(Level::number)))?;
        }
    }
    writer.finish()
}

/// Attractors are isomorphic when there are as many of each period.
pub fn write_networks(names: [&str; 2], counts: &[Findings; 2], format: Format, out: Out) -> Result<()> {
    let [left, right] = counts;
    let stop = left.stop().or(right.stop());
    let is_equivalent = left.census == right.census;
    if format == Format::Json {
        let mut writer = JsonWriter::new(out)?;
        writer.field("equivalent", if stop.is_some() { Value::Null } else { json!(is_equivalent) })?;
        if let Some(stop) = stop {
            writer.field("stopped", json!(stop.reason()))?;
        }
        writer.field("periods", json!([periods(&left.census), periods(&right.census)]))?;
        return writer.finish();
    }
    if let Some(stop) = stop {
        return writeln!(out, "INCOMPLETE: {}", stop.reason());
    }
    if is_equivalent {
        writeln!(out, "equivalent: {} and {} have isomorphic attractors\n", names[0], names[1])?;
    } else {
        writeln!(out, "not equivalent: the numbers of attractors differ\n")?;
    }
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
