//! The size of the network after each pass.

use std::io::Result;

use serde_json::{Value, json};

use crate::ir::Model;
use crate::passes::{Record, Reduction};
use crate::report::json::JsonWriter;
use crate::report::table::{cells, write_aligned, write_csv};
use crate::report::{Format, Out};

/// `model` is the network that the reduction was given.
pub fn write_passes(model: &Model, reduction: &Reduction, format: Format, out: Out) -> Result<()> {
    let before = model.network.size();
    let after = reduction.network.size();
    match format {
        Format::Json => {
            let mut writer = JsonWriter::new(out)?;
            writer.field("network", json!(model.name))?;
            writer.field("nodes_before", json!(before))?;
            writer.field("nodes_after", json!(after))?;
            writer.values("passes", reduction.records.iter().map(as_json))?;
            writer.finish()
        }
        Format::Csv => write_csv(&table(model, &reduction.records), out),
        _ => {
            writeln!(out, "{}: from {before} nodes to {after}\n", model.name)?;
            write_aligned(&notable_passes(model, reduction), out)
        }
    }
}

/// The table without the passes that changed nothing and have nothing to say.
pub fn notable_passes(model: &Model, reduction: &Reduction) -> Vec<Vec<String>> {
    let mut nodes = model.network.size();
    let mut gates = model.network.circuit.logic_gates();
    let mut notable = Vec::new();
    for record in &reduction.records {
        if record.nodes != nodes || record.gates != gates || !record.remark.is_empty() {
            notable.push(record);
        }
        nodes = record.nodes;
        gates = record.gates;
    }
    table(model, notable)
}

fn table<'a>(model: &Model, records: impl IntoIterator<Item = &'a Record>) -> Vec<Vec<String>> {
    let nodes = model.network.size().to_string();
    let gates = model.network.circuit.logic_gates().to_string();
    let mut rows =
        vec![cells(["pass", "nodes", "gates", "ms", "remark"]), cells(["as written", &nodes, &gates, "", ""])];
    for record in records {
        rows.push(vec![
            record.pass.name().to_owned(),
            record.nodes.to_string(),
            record.gates.to_string(),
            format!("{:.2}", 1e3 * record.time.as_secs_f64()),
            record.remark.clone(),
        ]);
    }
    rows
}

fn as_json(record: &Record) -> Value {
    json!({
        "name": record.pass.name(),
        "nodes": record.nodes,
        "gates": record.gates,
        "seconds": record.time.as_secs_f64(),
        "remark": record.remark,
    })
}
