//! The size of the network after each pass.

use std::io::Result;

use serde::Serialize;

use crate::ir::Model;
use crate::passes::Record;
use crate::report::table::{cells, write_aligned, write_csv};
use crate::report::{Format, Out, Report};

#[derive(Serialize)]
pub struct Passes {
    network: String,
    nodes_before: usize,
    #[serde(skip)]
    gates_before: usize,
    nodes_after: usize,
    passes: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    nodes: usize,
    gates: usize,
    seconds: f64,
    remark: String,
}

impl Passes {
    /// `model` is what the passes were given.
    pub fn new(model: &Model, records: &[Record]) -> Self {
        let row = |Record { pass, nodes, gates, time, remark }| Row {
            name: pass.name(),
            nodes,
            gates,
            seconds: time.as_secs_f64(),
            remark,
        };
        Self {
            network: model.name.clone(),
            nodes_before: model.network.size(),
            gates_before: model.network.circuit.logic_gates(),
            nodes_after: records.last().map_or(model.network.size(), |last| last.nodes),
            passes: records.iter().cloned().map(row).collect(),
        }
    }

    /// The table without the passes that changed nothing and have nothing to say.
    pub fn notable(&self) -> Vec<Vec<String>> {
        let mut size = (self.nodes_before, self.gates_before);
        let mut notable = Vec::new();
        for row in &self.passes {
            if (row.nodes, row.gates) != size || !row.remark.is_empty() {
                notable.push(row);
            }
            size = (row.nodes, row.gates);
        }
        self.table(notable)
    }

    fn table<'a>(&self, passes: impl IntoIterator<Item = &'a Row>) -> Vec<Vec<String>> {
        let [nodes, gates] = [self.nodes_before, self.gates_before].map(|count| count.to_string());
        let mut rows =
            vec![cells(["pass", "nodes", "gates", "ms", "remark"]), cells(["as written", &nodes, &gates, "", ""])];
        for Row { name, nodes, gates, seconds, remark } in passes {
            rows.push(cells([name, &nodes.to_string(), &gates.to_string(), &format!("{:.2}", 1e3 * seconds), remark]));
        }
        rows
    }
}

impl Report for Passes {
    fn formats(&self) -> &'static [Format] {
        Format::TABLES
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv {
            return write_csv(&self.table(&self.passes), out);
        }
        writeln!(out, "{}: from {} nodes to {}\n", self.network, self.nodes_before, self.nodes_after)?;
        write_aligned(&self.notable(), out)
    }
}
