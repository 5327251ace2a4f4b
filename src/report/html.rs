//! One self-contained page about a run. It has no script and fetches nothing.

use std::io::Result;

use super::graph::{Interactions, MOST_DRAWN};
use super::pictures::{state_graph, xml_text};
use super::words::behaviour;
use super::{Out, findings, reduction, trajectory};
use crate::diagnostics::{grouped, plural};
use crate::engines::{Context, Settings};
use crate::formats::write_ban;
use crate::ir::{Model, State};
use crate::passes::Reduction;
use crate::random::Random;
use crate::study::{Dynamics, Findings, Question, Subject, Trajectory};
use crate::watch::{Stop, Watch};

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

const LEFT_OUT: &str = "<p>This is left out, since the run was stopped.</p>";

pub struct Page<'a> {
    name: &'a str,
    findings: &'a Findings,
    /// The command that made the page, quoted for a shell.
    command: String,
    /// Each heading after the attractors, with its HTML.
    sections: Vec<(&'static str, String)>,
    /// Why some sections are left out.
    pub stop: Option<Stop>,
}

impl<'a> Page<'a> {
    pub fn new(
        subject: &Subject<'a>,
        findings: &'a Findings,
        settings: &Settings,
        command: String,
        watch: &Watch,
    ) -> Self {
        let mut page = Self { name: &subject.model.name, findings, command, sections: Vec::new(), stop: None };
        page.add("Interaction graph", watch, || interaction_graph(subject, watch));
        page.add("State graph", watch, || state_graph(subject));
        page.add("A trajectory", watch, || Ok(trajectory(subject, settings, watch)));
        page.add("Reduction", watch, || reduction(subject, settings, watch));
        page.add("Model", watch, || Ok(source(subject.model)));
        page
    }

    fn add(
        &mut self,
        heading: &'static str,
        watch: &Watch,
        section: impl FnOnce() -> std::result::Result<String, Stop>,
    ) {
        let section = watch.check().and_then(|()| section());
        self.stop = self.stop.or(section.as_ref().err().copied());
        self.sections.push((heading, section.unwrap_or_else(|_| LEFT_OUT.to_owned())));
    }

    pub fn write(&self, out: Out) -> Result<()> {
        let name = xml_text(self.name);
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
        for (heading, section) in &self.sections {
            writeln!(out, "<h2>{heading}</h2>\n{section}")?;
        }
        writeln!(out, "</body>\n</html>")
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

fn interaction_graph(subject: &Subject, watch: &Watch) -> std::result::Result<String, Stop> {
    if subject.model.network.size() > MOST_DRAWN {
        return Ok(too_large());
    }
    Ok(fitted(&Interactions::new(&subject.mutated(), None, watch)?.picture(watch)?))
}

fn state_graph(subject: &Subject) -> std::result::Result<String, Stop> {
    const MOST_FREE_NODES: usize = 11;
    let free_nodes = subject.held.len() - subject.held_nodes().count();
    if free_nodes > MOST_FREE_NODES || subject.condition.is_some() {
        return Ok(too_large());
    }
    Ok(fitted(&state_graph::draw(&Dynamics::of(subject)?)))
}

fn trajectory(subject: &Subject, settings: &Settings, watch: &Watch) -> String {
    const LONGEST: usize = 200;
    let context = Context::new(Settings { max_states: LONGEST, ..settings.clone() }, watch.clone(), Default::default());
    let mut random = Random::new(0);
    let start: State = subject.model.network.nodes().map(|_| random.bit()).collect();
    let picture = trajectory::picture(&Trajectory::follow(subject, &start, &[], &context));
    format!("<p>From the random state of seed 0.</p>\n<figure>{picture}</figure>")
}

fn reduction(subject: &Subject, settings: &Settings, watch: &Watch) -> std::result::Result<String, Stop> {
    let free = subject.free_model();
    let reduction = Reduction::run(free.network.clone(), &settings.plan, watch);
    watch.check()?;
    Ok(format!(
        "<p>The passes take {} to {} and keep the attractors.</p>\n{}\n<details><summary>The reduced network</summary>{}</details>",
        plural(free.network.size(), "node"),
        grouped(reduction.network.size()),
        table(&reduction::passes_table(&free, &reduction, false)),
        source(&reduction.model(&free)),
    ))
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
