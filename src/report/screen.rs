//! Mutant screens.

use std::io::Result;

use serde_json::{Value, json};

use super::json::{Document, basin_field, push_attractor};
use super::table::{write_aligned, write_csv};
use super::words::{conditions, reason};
use super::{Format, Out};
use crate::diagnostics::plural;
use crate::ids::Id;
use crate::ir::NodeId;
use crate::study::{Row, Screen};

pub fn write(screen: &Screen, format: Format, out: Out) -> Result<()> {
    match format {
        Format::Json => write_json(screen, out),
        Format::Csv => write_csv(&table(screen, |share| share.to_string()), out),
        _ => {
            writeln!(
                out,
                "{}: {}\n{}",
                screen.heading.network,
                plural(screen.rows.len() + screen.unstarted - 1, "mutant"),
                conditions(&screen.heading)
            )?;
            write_aligned(&table(screen, |share| format!("{:.1}%", 100.0 * share)), out)
        }
    }
}

fn name(screen: &Screen, node: NodeId) -> &str {
    &screen.heading.nodes[node.index()]
}

fn table(screen: &Screen, spell_share: impl Fn(f64) -> String) -> Vec<Vec<String>> {
    let mut header: Vec<String> =
        ["mutant", "status", "attractors", "periods", "gained", "lost"].map(String::from).into();
    for &node in &screen.readouts {
        header.push(name(screen, node).to_owned());
        header.extend(screen.with_basins.then(|| format!("{} share", name(screen, node))));
    }
    let complete =
        screen.heading.max_period.map_or("complete".to_owned(), |most| format!("complete up to period {most}"));
    let cells = |row: &Row| {
        let held: Vec<String> =
            row.mutant.iter().map(|&(node, value)| format!("{}={}", name(screen, node), u8::from(value))).collect();
        let periods: Vec<String> = row.periods.iter().map(|(period, count)| format!("{period}x{count}")).collect();
        let mut cells = vec![
            if held.is_empty() { "wild type".to_owned() } else { held.join(" ") },
            row.stop.map_or(complete.clone(), |stop| format!("incomplete: {}", reason(stop))),
            row.periods.iter().map(|(_, count)| count).sum::<usize>().to_string(),
            periods.join(" "),
        ];
        cells.extend(
            row.gained_and_lost
                .as_ref()
                .map_or_else(Default::default, |(gained, lost)| [gained, lost].map(|places| places.len().to_string())),
        );
        for (activity, share) in &row.readouts {
            cells.push(activity.name().to_owned());
            cells.extend(share.map(&spell_share));
        }
        cells.resize(header.len(), String::new());
        cells
    };
    let mut rows = vec![header.clone()];
    rows.extend(screen.rows.iter().map(cells));
    if screen.unstarted > 0 {
        let mut last = vec![plural(screen.unstarted, "further mutant"), "incomplete: not started".to_owned()];
        last.resize(header.len(), String::new());
        rows.push(last);
    }
    rows
}

fn write_json(screen: &Screen, out: Out) -> Result<()> {
    let mut document = Document::about(&screen.heading, out)?;
    document.field("complete", json!(screen.is_complete()))?;
    if screen.unstarted > 0 {
        document.field("unstarted", json!(screen.unstarted))?;
    }
    document.list("mutants", &screen.rows, |row, line| {
        let readout = |(&node, &(activity, share)): (&NodeId, &(_, Option<f64>))| (name(screen, node).to_owned(), json!({"activity": activity, "share": share}));
        let fields = json!({
            "set": Value::Object(row.mutant.iter().map(|&(node, value)| (name(screen, node).to_owned(), u8::from(value).into())).collect()),
            "complete": row.stop.is_none(),
            "stopped": row.stop.map(reason),
            "gained": row.gained_and_lost.as_ref().map(|changes| &changes.0),
            "lost": row.gained_and_lost.as_ref().map(|changes| &changes.1),
            "readouts": Value::Object(screen.readouts.iter().zip(&row.readouts).map(readout).collect()),
        });
        line.extend(fields.to_string().bytes());
        line.pop();
        line.extend(b",\"attractors\":[");
        for (place, attractor) in row.attractors.iter().enumerate() {
            line.extend((place > 0).then_some(b','));
            push_attractor(attractor, &basin_field(attractor), line);
        }
        line.extend(b"]}");
    })?;
    document.finish()
}
