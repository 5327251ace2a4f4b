//! Interventions as text, JSON and CSV.

use std::io::Result;

use serde::{Serialize, Serializer};

use super::json;
use super::screen::mutant_name;
use super::table::{Csv, cells, write_aligned};
use super::words::conditions;
use super::{Format, Out, Report, SCREENFUL, the_whole};
use crate::diagnostics::{FrontEnd, grouped, plural, printable};
use crate::schema::{About, Named, Wholeness};
use crate::study::Interventions;

impl Report for Interventions {
    fn formats(&self) -> &'static [Format] {
        Format::TABLES
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv { write_csv(self, out) } else { write_text(self, usize::MAX, out) }
    }

    fn write_screenful(&self, reader: FrontEnd, out: Out) -> Result<()> {
        const MOST_ROWS: usize = SCREENFUL - 10;
        write_text(self, MOST_ROWS, out)?;
        if self.list.len() <= MOST_ROWS {
            return Ok(());
        }
        let by_size = self.list.chunk_by(|a, b| a.len() == b.len());
        let sizes: Vec<String> =
            by_size.map(|same| format!("{} of size {}", grouped(same.len()), same[0].len())).collect();
        writeln!(
            out,
            "\nThose are the first {MOST_ROWS}, of {}. {} gets them all.",
            sizes.join(", "),
            the_whole(reader)
        )
    }
}

/// How far the list of a search that stopped can be trusted to be whole.
pub fn wholeness(interventions: &Interventions) -> String {
    match interventions.whole_below {
        0 => "it is not known whether the goal holds already".to_owned(),
        1 => "the goal does not hold already, but no size was finished".to_owned(),
        size => format!("the list is whole up to {}", plural(size - 1, "node")),
    }
}

fn write_text(interventions: &Interventions, most_rows: usize, out: Out) -> Result<()> {
    let Interventions { heading, list, .. } = interventions;
    let bound = if interventions.stop.is_some() { "at least " } else { "" };
    let [found, size] = [plural(list.len(), "minimal intervention"), plural(interventions.up_to, "node")];
    writeln!(out, "{}: {bound}{found} of up to {size}", heading.network)?;
    writeln!(out, "Goal, for every attractor: {}", printable(&interventions.goal).collect::<String>())?;
    if interventions.is_temporary {
        writeln!(out, "Temporary: the nodes are released once the held model has settled")?;
    }
    write!(out, "{}", conditions(heading))?;
    if let Some(stop) = interventions.stop {
        writeln!(out, "INCOMPLETE: {}; {}", stop.reason(), wholeness(interventions))?;
    }
    match list.first() {
        None => return Ok(()),
        Some(first) if first.is_empty() => return writeln!(out, "\nThe goal holds already, so no node need be held."),
        Some(_) => writeln!(out)?,
    }
    let mut rows = vec![cells(["size", "intervention"])];
    for mutant in list.iter().take(most_rows) {
        rows.push(vec![mutant.len().to_string(), mutant_name(mutant, heading.naming.shown())]);
    }
    write_aligned(&rows, out)
}

#[derive(Serialize)]
struct Fields<'a> {
    #[serde(flatten)]
    about: About,
    goal: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    temporary: bool,
    #[serde(flatten)]
    wholeness: Wholeness,
    /// Only after a stop, and null if not even the wild type was decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    whole_up_to: Option<Option<usize>>,
    up_to: usize,
    interventions: Vec<Named<u8>>,
}

impl Serialize for Interventions {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let fields = Fields {
            about: json::about(&self.heading),
            goal: &self.goal,
            temporary: self.is_temporary,
            wholeness: json::wholeness(self.stop.is_none(), self.stop),
            whole_up_to: self.stop.map(|_| self.whole_below.checked_sub(1)),
            up_to: self.up_to,
            interventions: self.list.iter().map(|held| json::levels_by_name(held, &self.heading.naming)).collect(),
        };
        fields.serialize(serializer)
    }
}

/// `complete` says whether every intervention of that size is there. After a stop, a last row without one says so too.
fn write_csv(interventions: &Interventions, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    csv.row(["size", "complete", "intervention"])?;
    for mutant in &interventions.list {
        let is_whole = mutant.len() < interventions.whole_below;
        csv.row([
            mutant.len().to_string(),
            is_whole.to_string(),
            mutant_name(mutant, &interventions.heading.naming.names),
        ])?;
    }
    if interventions.stop.is_some() {
        csv.row([interventions.whole_below.to_string(), false.to_string(), String::new()])?;
    }
    csv.finish()
}
