//! The part of a page that has the result.

use super::markup::table;
use crate::diagnostics::grouped;
use crate::report::pictures::{Picture, xml_text};

pub struct Opening {
    pub(super) summary: String,
    pub(super) heading: &'static str,
    pub(super) html: String,
}

impl Opening {
    pub const MOST_LISTED: usize = 200;

    pub fn new(summary: String, heading: &'static str) -> Self {
        Self { summary, heading, html: String::new() }
    }

    fn with(mut self, html: &str) -> Self {
        self.html += html;
        self.html.push('\n');
        self
    }

    pub fn table(self, rows: &[Vec<String>]) -> Self {
        self.with(&table(rows))
    }

    pub fn figure(self, picture: &Picture) -> Self {
        self.with(&format!("<figure>{picture}</figure>"))
    }

    /// Text that can be folded away.
    pub fn details(self, title: &str, text: &str, is_open: bool) -> Self {
        let open = if is_open { " open" } else { "" };
        self.with(&format!(
            "<details{open}><summary>{}</summary><pre>{}</pre></details>",
            xml_text(title),
            xml_text(text)
        ))
    }

    /// Says how many of `count` are left out, if any are.
    pub fn out_of(self, count: usize) -> Self {
        if count <= Self::MOST_LISTED {
            return self;
        }
        let more = grouped(count - Self::MOST_LISTED);
        self.with(&format!("<p>{more} more are not on this page; JSON and CSV list them all.</p>"))
    }
}
