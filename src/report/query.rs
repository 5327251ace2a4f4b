//! The answer to a formula, with its path.

use std::io::Result;

use serde::{Serialize, Serializer};

use super::json::{self, States};
use super::lines::{behaviour, listing};
use super::pictures::grid::{self, Panel};
use super::table::Csv;
use super::words::{conditions, many_states, percent_of};
use super::{Format, Out, Picture, Report};
use crate::diagnostics::{grouped, plural, printable};
use crate::engines::temporal::Path;
use crate::ir::{ComponentId, Mode, Naming, State};
use crate::schema::{About, Big, Wholeness};
use crate::study::Query;
use crate::watch::{Stop, Watch};

impl Report for Query {
    fn formats(&self) -> &'static [Format] {
        Format::PICTURED
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv {
            return write_csv(self, out);
        }
        out.write_all(summary(self).as_bytes())?;
        if let Some(path) = &self.path {
            write!(out, "\n{}", describe(path, &self.heading.naming))?;
        }
        Ok(())
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        let naming = &self.heading.naming;
        let Some(path) = &self.path else {
            let nodes = grid::Nodes { inputs: Vec::new(), others: Vec::new() };
            return Ok(grid::draw(&(summary(self) + "No one path shows it\n"), naming, nodes, "", &[]));
        };
        let split = path.loops_to.unwrap_or(path.states.len());
        let panel = |title: &str, states, first| Panel {
            title: title.to_owned(),
            states,
            first_time: Some(first),
            ..Panel::default()
        };
        let mut panels = vec![panel("path", &path.states[..split], 0), panel("loop", &path.states[split..], split)];
        panels.retain(|panel| !panel.states.is_empty());
        let nodes = grid::Nodes { inputs: Vec::new(), others: naming.names.ids().collect() };
        Ok(grid::draw(&(summary(self) + &title(path)), naming, nodes, "", &panels))
    }
}

fn summary(query: &Query) -> String {
    let verdict = match (&query.satisfying, many_states(&query.starts)) {
        (Err(_), _) => "it is not known whether the formula holds".to_owned(),
        (Ok(_), _) if query.starts == 1u8.into() && query.holds() == Some(true) => "the formula holds".to_owned(),
        (Ok(_), _) if query.starts == 1u8.into() => "the formula does not hold".to_owned(),
        (Ok(_), all) if query.holds() == Some(true) => format!("the formula holds in all {all}"),
        (Ok(some), all) if some.bits() == 0 => format!("the formula holds in none of {all}"),
        (Ok(some), all) => {
            format!("the formula holds in only {} of {all} ({})", grouped(some), percent_of(some, &query.starts))
        }
    };
    let formula: String = printable(&query.formula).collect();
    let mut text = format!("{}: {verdict}\nFormula: {formula}\n{}", query.heading.network, conditions(&query.heading));
    if let Err(stop) = query.satisfying {
        text += &format!("INCOMPLETE: {}\n", stop.reason());
    }
    if query.path.is_some() && query.heading.update.mode() == Mode::Permissive {
        text += "A permissive step changes several nodes\n";
    }
    text
}

fn role(path: &Path) -> &'static str {
    if path.is_witness { "witness" } else { "counterexample" }
}

fn title(path: &Path) -> String {
    let shortest = if path.is_shortest { "shortest " } else { "" };
    let looping = match path.loops_to {
        None => String::new(),
        Some(time) if time + 1 == path.states.len() => ", to a fixed point".to_owned(),
        Some(time) => format!(", and then one back to time {time}, for ever"),
    };
    format!("A {shortest}{}, of {}{looping}\n", role(path), plural(path.states.len() - 1, "step"))
}

/// Its first state, and what each step changes.
pub fn describe(path: &Path, naming: &Naming) -> String {
    let mut text = title(path) + &behaviour(naming, &path.states[..1], "");
    let level = |state: &State, node: ComponentId| naming.levels.level(state, node);
    let later = path.states[1..].iter().chain(path.loops_to.map(|time| &path.states[time]));
    for ((state, next), time) in path.states.iter().zip(later).zip(1..) {
        let changing = naming.names.ids().filter(|&node| level(state, node) != level(next, node));
        let changes: Vec<String> =
            changing.map(|node| format!("{}={}", naming.shown()[node], level(next, node))).collect();
        text += &listing(&format!("  step {time}: "), &changes);
    }
    text
}

#[derive(Serialize)]
struct Fields<'a> {
    #[serde(flatten)]
    about: About,
    formula: &'a str,
    #[serde(flatten)]
    wholeness: Wholeness,
    holds: Option<bool>,
    satisfying: Option<Big>,
    path: Option<States<'a>>,
    #[serde(flatten)]
    about_path: Option<PathFields>,
}

#[derive(Serialize)]
struct PathFields {
    path_is: &'static str,
    shortest: bool,
    loops_to: Option<usize>,
}

impl Serialize for Query {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let path = self.path.as_ref();
        let fields = Fields {
            about: About { starts: Some((&self.starts).into()), ..json::about(&self.heading) },
            formula: &self.formula,
            wholeness: json::wholeness(self.satisfying.is_ok(), self.satisfying.as_ref().err().copied()),
            holds: self.holds(),
            satisfying: self.satisfying.as_ref().ok().map(Big::from),
            path: path.map(|path| States(&path.states, &self.heading.naming.levels)),
            about_path: path.map(|path| PathFields {
                path_is: role(path),
                shortest: path.is_shortest,
                loops_to: path.loops_to,
            }),
        };
        fields.serialize(serializer)
    }
}

/// A row for each state of the path, or else one with only the answer.
fn write_csv(query: &Query, out: Out) -> Result<()> {
    let naming = &query.heading.naming;
    let mut csv = Csv::new(out);
    let mut header = vec!["holds", "satisfying", "starts"];
    let answer = [
        query.holds().map(|holds| holds.to_string()).unwrap_or_default(),
        query.satisfying.as_ref().map(ToString::to_string).unwrap_or_default(),
        query.starts.to_string(),
    ];
    let Some(path) = &query.path else {
        csv.row(header)?;
        csv.row(answer)?;
        return csv.finish();
    };
    header.extend(["path_is", "time", "in_loop"]);
    csv.row(header.into_iter().chain(naming.names.iter().map(String::as_str)))?;
    for (time, state) in path.states.iter().enumerate() {
        let own =
            [role(path).to_owned(), time.to_string(), path.loops_to.is_some_and(|first| first <= time).to_string()];
        csv.row_with_state(answer.iter().chain(&own).map(String::as_str), state, &naming.levels)?;
    }
    csv.finish()
}
