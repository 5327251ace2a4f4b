//! One self-contained page about a run. It has no script and fetches nothing.

use std::io::Result;

use super::graph::Interactions;
use super::pictures::{interactions, state_graph, xml_text};
use super::words::behaviour;
use super::{Out, findings, reduction, trajectory};
use crate::diagnostics::{grouped, plural};
use crate::formats::write_ban;
use crate::ir::Model;
use crate::passes::Reduction;
use crate::study::{Dynamics, Findings, Question, Trajectory};

const MOST_ATTRACTORS: usize = 200;
const MOST_SOURCE_BYTES: usize = 2 << 20;

const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white; max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { overflow-wrap: anywhere; } h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc; }
pre { background: #f5f5f5; padding: .7rem; overflow: auto; max-height: 40rem; font-size: 13px; }
figure { margin: 1rem 0; overflow: auto; } .fit svg { max-width: max(100%, var(--least)); height: auto; }
table { border-collapse: collapse; } th, td { text-align: left; padding: .15rem 1.2rem .15rem 0; border-bottom: 1px solid #e4e4e4; }
summary { cursor: pointer; } .summary { white-space: pre-wrap; }
";

pub struct Page<'a> {
    pub model: &'a Model,
    pub findings: &'a Findings,
    /// The network over the nodes that are not held, and its reduction.
    pub free: &'a Model,
    pub reduction: &'a Reduction,
    pub trajectory: Trajectory,
    /// Each is absent where the model is too large to draw it.
    pub interactions: Option<Interactions<'a>>,
    pub dynamics: Option<Dynamics>,
    /// The command that made the page, quoted for a shell.
    pub command: String,
}

impl Page<'_> {
    pub fn write(&self, out: Out) -> Result<()> {
        let name = xml_text(&self.model.name);
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(
            out,
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        )?;
        writeln!(out, "<title>{name}: banc report</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>")?;
        writeln!(out, "<p class=\"summary\">{}</p>", xml_text(&findings::summary(self.findings)))?;
        writeln!(
            out,
            "<p>Made by banc {} under parallel update, with:</p>\n<pre>{}</pre>",
            env!("CARGO_PKG_VERSION"),
            xml_text(&self.command)
        )?;
        self.write_attractors(out)?;
        writeln!(
            out,
            "<h2>Interaction graph</h2>\n{}",
            self.interactions.as_ref().map_or(too_large(), |graph| fitted(&interactions::draw(graph)))
        )?;
        writeln!(
            out,
            "<h2>State graph</h2>\n{}",
            self.dynamics.as_ref().map_or(too_large(), |graph| fitted(&state_graph::draw(graph)))
        )?;
        writeln!(
            out,
            "<h2>A trajectory</h2>\n<p>From the random state of seed 0.</p>\n<figure>{}</figure>",
            trajectory::picture(&self.trajectory)
        )?;
        let (before, after) = (plural(self.free.network.size(), "node"), grouped(self.reduction.network.size()));
        writeln!(out, "<h2>Reduction</h2>\n<p>The passes take {before} to {after} and keep the attractors.</p>")?;
        writeln!(out, "{}", table(&reduction::passes_table(self.free, self.reduction, false)))?;
        writeln!(
            out,
            "<details><summary>The reduced network</summary>{}</details>",
            source(&self.reduction.model(self.free))
        )?;
        writeln!(out, "<h2>Model</h2>\n{}\n</body>\n</html>", source(self.model))
    }

    fn write_attractors(&self, out: Out) -> Result<()> {
        let findings = self.findings;
        writeln!(out, "<h2>Attractors</h2>\n{}", table(&findings::counts(findings, grouped, false)))?;
        if findings.question != Question::Count {
            writeln!(out, "<figure>{}</figure>", findings::picture(findings))?;
        }
        for (place, attractor) in findings.attractors.iter().enumerate().take(MOST_ATTRACTORS) {
            let nodes = xml_text(&behaviour(&findings.heading.nodes, &attractor.states, "oscillating"));
            let open = if findings.attractors.len() <= 8 { " open" } else { "" };
            writeln!(
                out,
                "<details{open}><summary>{}</summary><pre>{nodes}</pre></details>",
                xml_text(&findings::title(findings, place, attractor))
            )?;
        }
        match findings.attractors.len().saturating_sub(MOST_ATTRACTORS) {
            0 => Ok(()),
            more => writeln!(
                out,
                "<p>{} more are not on this page; <code>--format json</code> or <code>csv</code> lists them all.</p>",
                grouped(more)
            ),
        }
    }
}

fn too_large() -> String {
    "<p>The model is too large for this picture.</p>".to_owned()
}

/// Shrinks to the page, but not past legibility.
fn fitted(picture: &str) -> String {
    let width: f64 = picture.split('"').nth(3).and_then(|width| width.parse().ok()).unwrap_or(0.0);
    format!("<figure class=\"fit\" style=\"--least: {:.0}px\">{picture}</figure>", 0.7 * width)
}

fn table(rows: &[Vec<String>]) -> String {
    let row = |(place, cells): (usize, &Vec<String>)| {
        let tag = if place == 0 { "th" } else { "td" };
        format!(
            "<tr>{}</tr>\n",
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", xml_text(cell))).collect::<String>()
        )
    };
    format!("<table>\n{}</table>", rows.iter().enumerate().map(row).collect::<String>())
}

fn source(model: &Model) -> String {
    match write_ban(model) {
        text if text.len() > MOST_SOURCE_BYTES => {
            "<p>The source is too long for this page; <code>--emit ban</code> writes it.</p>".to_owned()
        }
        text => format!("<pre>{}</pre>", xml_text(&text)),
    }
}
