//! One self-contained page about a run. It has no script and fetches nothing.

mod sections;

use std::io::Result;

use super::Out;
use super::opening::Opening;
use super::pictures::xml_text;
use crate::engines::Settings;
use crate::ir::{Mode, Update};
use crate::study::Subject;
use crate::watch::{Stop, Watch};

const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white; max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { overflow-wrap: anywhere; } h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc; }
pre { background: #f5f5f5; padding: .7rem; overflow: auto; max-height: 40rem; font-size: 13px; }
figure { margin: 1rem 0; overflow: auto; } .fit svg { max-width: max(100%, var(--least)); height: auto; }
table { border-collapse: collapse; margin: 1rem 0; display: block; overflow-x: auto; } th, td { text-align: left; padding: .15rem 1.2rem .15rem 0; border-bottom: 1px solid #e4e4e4; }
summary { cursor: pointer; } .summary { white-space: pre-wrap; }
";

const LEFT_OUT: &str = "<p>This is left out, since the run was stopped.</p>";

struct Section {
    heading: &'static str,
    html: String,
}

pub struct Page {
    name: String,
    update: Update,
    summary: String,
    /// The command that made the page, quoted for a shell.
    command: String,
    sections: Vec<Section>,
    /// Why some sections are left out.
    pub stop: Option<Stop>,
}

impl Page {
    pub fn new(subject: &Subject, opening: Opening, settings: &Settings, command: String, watch: &Watch) -> Self {
        let Opening { summary, heading, html } = opening;
        let update = &subject.model.update;
        let mut page = Self {
            name: subject.model.name.clone(),
            update: update.clone(),
            summary,
            command,
            sections: vec![Section { heading, html }],
            stop: None,
        };
        page.add("Interaction graph", watch, || sections::interaction_graph(subject, watch));
        if update.mode() != Mode::Permissive {
            page.add("State graph", watch, || sections::state_graph(subject, watch));
        }
        page.add("A trajectory", watch, || Ok(sections::random_trajectory(subject, settings, watch)));
        if update.is_deterministic() {
            page.add("Reduction", watch, || sections::reduction(subject, settings, watch));
        }
        page.add("Model", watch, || Ok(sections::source(subject.model, watch)));
        page
    }

    fn add(
        &mut self,
        heading: &'static str,
        watch: &Watch,
        make_html: impl FnOnce() -> std::result::Result<String, Stop>,
    ) {
        let html = match watch.check().and_then(|()| make_html()) {
            Ok(html) => html,
            Err(stop) => {
                self.stop = self.stop.or(Some(stop));
                LEFT_OUT.to_owned()
            }
        };
        self.sections.push(Section { heading, html });
    }

    pub fn write(&self, title: Option<&str>, out: Out) -> Result<()> {
        let name = xml_text(title.unwrap_or(&self.name));
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(
            out,
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        )?;
        writeln!(out, "<title>{name}: banc report</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>")?;
        writeln!(out, "<p class=\"summary\">{}</p>", xml_text(&self.summary))?;
        writeln!(
            out,
            "<p>Made by banc {} under {} update, with:</p>",
            env!("CARGO_PKG_VERSION"),
            self.update.adjective()
        )?;
        writeln!(out, "<pre>{}</pre>", xml_text(&self.command))?;
        for Section { heading, html } in &self.sections {
            writeln!(out, "<h2>{heading}</h2>\n{html}")?;
        }
        writeln!(out, "</body>\n</html>")
    }
}
