//! Nodes and their values, laid out as lines of text.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use crate::ir::{ComponentId, Level, Roster, State};

const WIDTH: usize = 100;

/// `items` after `label`, wrapped; nothing if there are none.
pub fn listing(label: &str, items: &[impl AsRef<str>]) -> String {
    let Some((first, rest)) = items.split_first() else { return String::new() };
    let mut text = format!("{label}{}", first.as_ref());
    let mut column = label.len() + first.as_ref().width();
    for item in rest {
        let item = item.as_ref();
        // There must be room for a comma after the item too.
        let fits = column + ", ".len() + item.width() + ",".len() <= WIDTH;
        if fits {
            text += ", ";
            column += 2;
        } else {
            text += ",\n";
            text += &" ".repeat(label.len());
            column = label.len();
        }
        text += item;
        column += item.width();
    }
    text.push('\n');
    text
}

/// A labelled row of values over time, with one character for each.
pub struct Timeline<'a> {
    pub label: &'a str,
    pub values: String,
}

impl<'a> Timeline<'a> {
    pub fn of_component(roster: &'a Roster, component: ComponentId, states: &[State]) -> Self {
        let values = states.iter().map(|state| roster.levels.level(state, component).digit()).collect();
        Self { label: &roster.shown()[component], values }
    }
}

/// A line for each row, with the times one above another.
pub fn timelines(indent: usize, rows: &[Timeline]) -> String {
    let widest = rows.iter().map(|row| row.label.width()).max().unwrap_or(0);
    let indent = " ".repeat(indent);
    let mut text = String::new();
    for Timeline { label, values } in rows {
        let padding = " ".repeat(widest - label.width());
        text += &format!("{indent}{label}{padding}  {values}\n");
    }
    text
}

pub fn digits(levels: &[Level]) -> String {
    levels.iter().map(|level| level.digit()).collect()
}

/// The nodes that stay on, those that stay off, and under the heading `changing` a row for each of the others.
/// One that is on and has more than two levels says at which.
pub fn behaviour(roster: &Roster, states: &[State], changing: &str) -> String {
    let mut on: Vec<Cow<str>> = Vec::new();
    let mut off = Vec::new();
    let mut others = Vec::new();
    for (component, name) in roster.shown().entries() {
        match roster.levels.steady_level(states, component) {
            Some(level) if level > Level::OFF && roster.levels.is_multi_valued(component) => {
                on.push(format!("{name}={level}").into());
            }
            Some(Level::OFF) => off.push(name),
            Some(_) => on.push(name.into()),
            None if states.is_empty() => off.push(name),
            None => others.push(Timeline::of_component(roster, component, states)),
        }
    }
    let mut text = listing("  on:  ", &on);
    text += &listing("  off: ", &off);
    if !others.is_empty() {
        text += &format!("  {changing}:\n");
        text += &timelines(4, &others);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::read;

    #[test]
    fn a_listing_wraps_before_its_last_comma_would_pass_the_margin() {
        let fits = "x".repeat(92);
        assert_eq!(listing("on: ", &[&fits, "a", "b"]), format!("on: {fits}, a,\n    b\n"));
        let longer = "x".repeat(93);
        assert_eq!(listing("on: ", &[&longer, "a", "b"]), format!("on: {longer},\n    a, b\n"));
    }

    #[test]
    fn an_empty_listing_has_no_label() {
        assert_eq!(listing("on: ", &[""; 0]), "");
    }

    #[test]
    fn nodes_are_sorted_by_activity_and_aligned_by_width_on_screen() {
        let names = read("a, a\n遺伝, a\nb, a\nc, a").unwrap().roster();
        let states = ["1010", "1100"].map(|digits| State::parse(digits).unwrap());
        assert_eq!(behaviour(&names, &states, "moving"), "  on:  a\n  off: c\n  moving:\n    遺伝  01\n    b     10\n");
        assert_eq!(behaviour(&names, &states[..1], "moving"), "  on:  a, b\n  off: 遺伝, c\n");
    }
}
