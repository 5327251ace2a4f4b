//! The number of states at each distance from their attractor.

use std::io::Result;
use std::ops::Range;

use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use super::findings::all_states;
use super::opening::Opening;
use super::pictures::histogram::{self, Bar};
use super::table::{Csv, cells, write_aligned};
use super::words::{conditions, percent};
use super::{Format, Out, Report, SCREENFUL, json, the_whole};
use crate::diagnostics::{FrontEnd, grouped, plural};
use crate::report::Picture;
use crate::schema::{About, Big};
use crate::study::{Transients, ratio};
use crate::watch::{Stop, Watch};

impl Serialize for Transients {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields {
            #[serde(flatten)]
            about: About,
            complete: bool,
            mean_depth: f64,
            depths: Vec<Big>,
            without_predecessor: Big,
        }
        let (about, mean_depth) = (json::about(&self.heading), self.mean());
        let (depths, without_predecessor) =
            (self.depths.iter().map(Big::from).collect(), (&self.without_predecessor).into());
        Fields { about, complete: true, mean_depth, depths, without_predecessor }.serialize(serializer)
    }
}

impl Report for Transients {
    fn formats(&self) -> &'static [Format] {
        Format::PICTURED
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format != Format::Csv {
            writeln!(out, "{}", summary(self))?;
            return write_aligned(&table(self, usize::MAX), out);
        }
        let mut csv = Csv::new(out);
        csv.row(["depth", "states", "without_predecessor"])?;
        let without_predecessor = self.without_predecessor.to_string();
        for (depth, count) in self.depths.iter().enumerate() {
            csv.row([&depth.to_string(), &count.to_string(), &without_predecessor])?;
        }
        csv.finish()
    }

    fn write_screenful(&self, reader: FrontEnd, out: Out) -> Result<()> {
        const MOST_ROWS: usize = SCREENFUL / 2;
        if self.depths.len() <= SCREENFUL {
            return self.write(Format::Text, out);
        }
        writeln!(out, "{}", summary(self))?;
        write_aligned(&table(self, MOST_ROWS), out)?;
        writeln!(out, "\n{} gets a row for each depth.", the_whole(reader))
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        Ok(picture(self))
    }

    fn opening(&self) -> Option<Opening> {
        Some(Opening::new(summary(self), "Transients").figure(&picture(self)).table(&table(self, Opening::MOST_LISTED)))
    }
}

fn share(count: &BigUint, transients: &Transients) -> String {
    if *count == BigUint::ZERO {
        "0%".to_owned()
    } else {
        percent(ratio(count, &transients.total), *count == transients.total)
    }
}

fn summary(transients: &Transients) -> String {
    let Transients { heading, depths, without_predecessor, total } = transients;
    let longest = plural(depths.len() - 1, "update");
    let mut text = format!(
        "{}: a state is on its attractor after {:.1} updates on average, and {longest} at most\n",
        heading.network,
        transients.mean()
    );
    text += &conditions(heading);
    for (which, count) in [("On attractors", &depths[0]), ("Without a predecessor", without_predecessor)] {
        text +=
            &format!("{which}: {} of {} ({})\n", grouped(count), all_states(heading, total), share(count, transients));
    }
    text
}

/// Up to `most` ranges of depths, each with its states. All but the last are equally wide.
fn bins(transients: &Transients, most: usize) -> impl Iterator<Item = (Range<usize>, BigUint)> {
    let width = transients.depths.len().div_ceil(most);
    let bins = transients.depths.chunks(width).enumerate();
    bins.map(move |(place, counts)| (place * width..place * width + counts.len(), counts.iter().sum()))
}

fn table(transients: &Transients, most_rows: usize) -> Vec<Vec<String>> {
    let mut rows = vec![cells(["depth", "states", "share"])];
    for (depths, count) in bins(transients, most_rows) {
        let last = if depths.len() > 1 { format!(" to {}", grouped(depths.end - 1)) } else { String::new() };
        rows.push(vec![grouped(depths.start) + &last, grouped(&count), share(&count, transients)]);
    }
    rows
}

fn picture(transients: &Transients) -> Picture {
    const MOST_BARS: usize = 120;
    let bar = |(values, count)| Bar { values, share: ratio(&count, &transients.total) };
    histogram::draw(
        &summary(transients),
        "updates to the attractor",
        &Vec::from_iter(bins(transients, MOST_BARS).map(bar)),
    )
}
