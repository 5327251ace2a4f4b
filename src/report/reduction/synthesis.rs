//! The result of a synthesis.

use std::io::Result;

use serde::Serialize;

use crate::diagnostics::{grouped, name_list, plural, printable};
use crate::report::table::{cells, write_csv};
use crate::report::{Format, Out, Report};

#[derive(Serialize)]
pub struct Synthesised {
    pub name: String,
    pub nodes_before: usize,
    /// Of the best module that was found.
    pub nodes: usize,
    pub lower_bound: usize,
    pub minimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_most: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fused: Vec<String>,
    /// Whether `at_most` can be met, if there is one and that is known.
    pub possible: Option<bool>,
    pub complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<&'static str>,
    /// There is none if it is proved that none will do.
    pub module: Option<String>,
}

impl Synthesised {
    pub const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Csv, Format::Ban];

    fn summary(&self) -> String {
        let Self { name, nodes_before, nodes, lower_bound, .. } = self;
        let fused = name_list(self.fused.iter().map(String::as_str));
        let [least, found] = [lower_bound, nodes].map(|&count| plural(count, "node"));
        let demand = match self.at_most {
            _ if !self.fused.is_empty() => format!("{fused} can be fused"),
            Some(most) => format!("{} will do", plural(most, "node")),
            None => String::new(),
        };
        let change = format!("{name} has {}, and this has {}", plural(*nodes_before, "node"), grouped(nodes));
        match self.possible {
            Some(false) if self.fused.is_empty() => format!("impossible: {name} needs at least {least}"),
            Some(false) => format!(
                "impossible: {fused} cannot be fused while the other nodes of {name} keep their output functions"
            ),
            Some(true) if !self.fused.is_empty() => format!("{change}: {demand}."),
            None if self.at_most.is_some() => format!(
                "INCOMPLETE: it is not known whether {demand}. {change}; the least is from {} to {found}.",
                grouped(lower_bound)
            ),
            _ if self.minimal => format!("{change}, which is proved minimal."),
            _ => format!(
                "{}{change}. No equal module has fewer than {}.",
                if self.complete { "" } else { "INCOMPLETE: " },
                grouped(lower_bound)
            ),
        }
    }
}

impl Report for Synthesised {
    fn formats(&self) -> &'static [Format] {
        Self::FORMATS
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        let summary: String = printable(&self.summary()).collect();
        match (format, &self.module) {
            (Format::Csv, module) => {
                let [nodes, lower_bound] = [self.nodes, self.lower_bound].map(|count| count.to_string());
                let possible = self.possible.map(|possible| possible.to_string()).unwrap_or_default();
                let row =
                    [&nodes, &lower_bound, &self.minimal.to_string(), &possible, module.as_deref().unwrap_or_default()];
                write_csv(&[cells(["nodes", "lower_bound", "minimal", "possible", "module"]), cells(row)], out)
            }
            (Format::Text, None) => writeln!(out, "{summary}"),
            (_, module) => write!(out, "// {summary}\n{}", module.as_deref().unwrap_or_default()),
        }
    }

    fn holds(&self) -> Option<bool> {
        self.possible
    }
}
