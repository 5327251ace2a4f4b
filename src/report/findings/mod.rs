//! Attractors, basins and counts.

mod json;
mod list;
mod screenful;
mod tables;
mod text;

use std::io::Result;

use list::List;
pub use screenful::{is_long, write as write_screenful};
pub(super) use tables::{basin_cells, basin_columns, completeness, counts};
pub(super) use text::{all_states, estimate_warning, nodes, summary, title};

use super::pictures::grid::{self, Panel, Share};
use super::{Format, Out};
use crate::diagnostics::plural;
use crate::ir::ComponentId;
use crate::study::{Findings, Question};
use crate::watch::{Stop, Watch};

/// Returns the stop that cut the list short, if one did. What was written then says so, and is well formed.
pub fn write(findings: &Findings, format: Format, watch: &Watch, out: Out) -> Result<Option<Stop>> {
    let mut list = List::new(findings, watch);
    match format {
        Format::Json => json::write(findings, &mut list, out)?,
        Format::Csv if findings.question == Question::Count => tables::write_counts(findings, out)?,
        Format::Csv if findings.heading.has_periods() => tables::write_states(findings, &mut list, out)?,
        Format::Csv => tables::write_spaces(findings, &mut list, out)?,
        Format::Svg => out.write_all(picture(findings).as_bytes())?,
        _ => text::write(findings, &mut list, out)?,
    }
    Ok(list.cut)
}

pub(super) fn picture(findings: &Findings) -> String {
    picture_of(findings.heading.roster.names.ids().collect(), summary(findings), findings)
}

/// The picture without the rows that never differ.
pub fn picture_of_differences(findings: &Findings) -> String {
    let (same, differing) = screenful::same_and_differing(findings);
    let caption = format!("{}Left out: {} the same throughout\n", summary(findings), plural(same.len(), "node"));
    picture_of(differing, caption, findings)
}

fn picture_of(nodes: Vec<ComponentId>, caption: String, findings: &Findings) -> String {
    let (inputs, others) = nodes.into_iter().partition(|node| findings.heading.inputs.binary_search(node).is_ok());
    let mut panels = Vec::new();
    for (place, attractor) in findings.attractors.iter().enumerate() {
        let share = attractor
            .basin
            .as_ref()
            .map(|basin| Share { fraction: findings.share(basin), text: text::percent_of_all(findings, basin) });
        let (states, space) = (attractor.states(), attractor.space());
        panels.push(Panel { title: (place + 1).to_string(), share, states, space, first_time: None });
    }
    grid::draw(&caption, &findings.heading.roster, grid::Nodes { inputs, others }, "attractor", &panels)
}
