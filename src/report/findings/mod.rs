//! Attractors, basins and counts.

mod json;
mod list;
mod screenful;
mod tables;
mod text;

use std::io::Result;

use list::List;
pub(super) use tables::{WEAK_AND_STRONG, basin_cells, basin_columns, completeness, weak_and_strong};
pub(super) use text::{all_states, estimate_warning, summary};

use super::opening::Opening;
use super::pictures::grid::{self, Panel, Share};
use super::{Data, Format, Out, Report, probability};
use crate::diagnostics::{FrontEnd, plural};
use crate::ir::ComponentId;
use crate::report::Picture;
use crate::study::{Findings, Question};
use crate::watch::{Stop, Watch};

impl Report for Findings {
    fn formats(&self) -> &'static [Format] {
        self.question.formats()
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        write_until(self, format, &Watch::default(), out).map(drop)
    }

    fn write_screenful(&self, reader: FrontEnd, out: Out) -> Result<()> {
        if screenful::is_long(self) { screenful::write(self, reader, out) } else { self.write(Format::Text, out) }
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        Ok(picture(self))
    }

    fn opening(&self) -> Option<Opening> {
        /// With more attractors than this, each starts folded.
        const MOST_UNFOLDED: usize = 8;
        let mut opening = Opening::new(summary(self), "Attractors").table(&tables::counts(self));
        if self.question != Question::Count {
            opening = opening.figure(&picture(self));
        }
        let is_open = self.attractors.len() <= MOST_UNFOLDED;
        for (place, attractor) in self.attractors.iter().enumerate().take(Opening::MOST_LISTED) {
            opening =
                opening.details(&text::title(self, place, attractor), &text::nodes(self, place, attractor), is_open);
        }
        for (title, nodes) in text::long_cycles(self).chain(text::undecided(self)).take(Opening::MOST_LISTED) {
            opening = opening.details(&title, &nodes, is_open);
        }
        Some(opening.out_of(self.attractors.len()))
    }
}

impl Question {
    /// The formats that its [`Findings`](crate::Findings) can be written in. [`Experiment::report`](crate::Experiment::report) makes HTML of any.
    pub fn formats(self) -> &'static [Format] {
        if self == Self::Count { Format::TABLES } else { Format::PICTURED }
    }
}

/// Returns the stop that cut the list short, if one did. What was written then says so, and is well formed.
pub fn write_until(findings: &Findings, format: Format, watch: &Watch, out: Out) -> Result<Option<Stop>> {
    let list = &List::new(findings, watch);
    match format {
        Format::Json => json::fields(findings, list).write_json(out)?,
        Format::Csv if findings.question == Question::Count => tables::write_counts(findings, out)?,
        Format::Csv if findings.heading.has_periods() => tables::write_states(findings, list, out)?,
        Format::Csv => tables::write_spaces(findings, list, out)?,
        Format::Svg => out.write_all(picture(findings).to_string().as_bytes())?,
        _ => text::write(findings, list, out)?,
    }
    Ok(list.cut())
}

fn picture(findings: &Findings) -> Picture {
    picture_of(findings.heading.naming.names.ids().collect(), summary(findings), findings)
}

/// The picture without the rows that never differ.
pub fn picture_of_differences(findings: &Findings) -> Picture {
    let (same, differing) = screenful::same_and_differing(findings);
    let caption = format!("{}Left out: {} the same throughout\n", summary(findings), plural(same.len(), "node"));
    picture_of(differing, caption, findings)
}

fn picture_of(nodes: Vec<ComponentId>, mut caption: String, findings: &Findings) -> Picture {
    if findings.details.iter().any(|details| details.basins.is_some()) {
        caption += "The bars are weak basins, which may overlap\n";
    }
    if findings.details.iter().any(|details| details.probability.is_some()) {
        caption += "The bars are probabilities\n";
    }
    let (inputs, others) = nodes.into_iter().partition(|node| findings.heading.inputs.binary_search(node).is_ok());
    let mut panels = Vec::new();
    for (place, attractor) in findings.attractors.iter().enumerate() {
        let share = findings.basin(place).map(|basin| Share {
            noun: "basin",
            fraction: findings.share(basin),
            text: text::percent_of_all(findings, basin),
        });
        let probability = findings.details(place).probability;
        let share = share.or(probability.map(|it| Share {
            noun: "probability",
            fraction: it.value(),
            text: probability::as_percent(it.value()),
        }));
        let hull = findings.details(place).hull.as_ref();
        let (states, space) = (attractor.states(), attractor.space().map(|space| hull.unwrap_or(space)));
        panels.push(Panel {
            title: (place + 1).to_string(),
            share,
            states,
            space,
            is_exact: hull.is_some(),
            first_time: None,
        });
    }
    grid::draw(&caption, &findings.heading.naming, grid::Nodes { inputs, others }, "attractor", &panels)
}

/// A list that is shown only as [`picture_of_differences`].
#[derive(serde::Serialize)]
pub struct Differences(pub std::sync::Arc<Findings>);

impl Report for Differences {
    fn formats(&self) -> &'static [Format] {
        &[Format::Svg]
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        self.0.write(format, out)
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        Ok(picture_of_differences(&self.0))
    }
}
