//! The evidence behind a failed test, and the answers of `banc equiv`.

use std::collections::BTreeSet;
use std::io::Result;

use serde_json::{Value, json};

use super::json::{Document, periods};
use super::table::write_aligned;
use super::words::{behaviour, digits, kind, reason, timelines};
use super::{Format, Out};
use crate::diagnostics::{Sources, grouped, printable};
use crate::ir::Model;
use crate::study::{Evidence, Findings, ModuleVerdict};

pub fn evidence(evidence: &Evidence, model: &Model, sources: &Sources) -> String {
    const MOST_NODES: usize = 40;
    match evidence {
        Evidence::Trace { states, signal, got, wanted } => {
            let signal: String = printable(sources.snippet(*signal)).filter(|&c| c != '\n').take(40).collect();
            let nodes = model
                .nodes
                .entries()
                .take(MOST_NODES)
                .map(|(node, info)| (info.name.as_str(), digits(states.iter().map(|state| state.get(node)))));
            let expected =
                wanted.iter().map(|value| value.map_or('_', |value| if value { '1' } else { '0' })).collect();
            let marks = got
                .iter()
                .zip(wanted)
                .map(|(&got, wanted)| if wanted.is_some_and(|wanted| wanted != got) { '^' } else { ' ' });
            let verdict = [
                (signal.as_str(), digits(got.iter().copied())),
                ("expected", expected),
                ("", marks.collect::<String>().trim_end().to_owned()),
            ];
            format!("The trace, from time 0:\n{}", timelines(2, nodes.chain(verdict)))
        }
        Evidence::Attractors(attractors) => {
            let names: Vec<String> = model.names().map(String::from).collect();
            attractors
                .iter()
                .map(|attractor| {
                    format!("A {}:\n{}", kind(attractor.period()), behaviour(&names, &attractor.states, "oscillating"))
                })
                .collect()
        }
    }
}

pub fn write_modules(names: [&str; 2], verdict: &ModuleVerdict, format: Format, out: Out) -> Result<()> {
    let [left, right] = names;
    if format == Format::Json {
        let mut document = Document::new(out)?;
        document.field(
            "equivalent",
            if let ModuleVerdict::Stopped(_) = verdict {
                Value::Null
            } else {
                json!(matches!(verdict, ModuleVerdict::Equivalent))
            },
        )?;
        if let ModuleVerdict::Different { inputs, output, values } = verdict {
            document.field(
                "inputs",
                Value::Object(
                    inputs.iter().map(|(name, values)| (name.clone(), json!(digits(values.iter().copied())))).collect(),
                ),
            )?;
            document.field("output", json!(output))?;
            document.field("values", json!(values.map(u8::from)))?;
        }
        return document.finish();
    }
    match verdict {
        ModuleVerdict::Equivalent => writeln!(out, "equivalent: {left} and {right} have the same output functions"),
        ModuleVerdict::Stopped(stop) => writeln!(out, "INCOMPLETE: {}", reason(*stop)),
        ModuleVerdict::Different { inputs, output, values } => {
            let rows =
                timelines(2, inputs.iter().map(|(name, values)| (name.as_str(), digits(values.iter().copied()))));
            let [first, second] = values.map(u8::from);
            writeln!(
                out,
                "not equivalent: from any state, give both these inputs, oldest first\n{rows}At the last of them, {output} is {first} in {left} and {second} in {right}"
            )
        }
    }
}

/// Attractors are isomorphic when there are as many of each period.
pub fn write_networks(names: [&str; 2], counts: &[Findings; 2], format: Format, out: Out) -> Result<()> {
    let stop = counts.iter().find_map(|findings| findings.stop);
    let is_equivalent = stop.is_none().then(|| counts[0].census == counts[1].census);
    if format == Format::Json {
        let mut document = Document::new(out)?;
        document.field("equivalent", json!(is_equivalent))?;
        document.field("periods", counts.iter().map(|findings| periods(&findings.census)).collect())?;
        return document.finish();
    }
    match stop {
        Some(stop) => return writeln!(out, "INCOMPLETE: {}", reason(stop)),
        None if is_equivalent == Some(true) => {
            writeln!(out, "equivalent: {} and {} have isomorphic attractors\n", names[0], names[1])?
        }
        None => writeln!(out, "not equivalent: the numbers of attractors differ\n")?,
    }
    let periods: BTreeSet<_> =
        counts.iter().flat_map(|findings| findings.census.periods()).map(|(period, _)| period).collect();
    let count = |findings: &Findings, period| findings.census.count_of(period);
    let rows = periods
        .into_iter()
        .map(|period| vec![grouped(period), grouped(count(&counts[0], period)), grouped(count(&counts[1], period))]);
    write_aligned(
        &[["period", names[0], names[1]].map(String::from).to_vec()].into_iter().chain(rows).collect::<Vec<_>>(),
        out,
    )
}
