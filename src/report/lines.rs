//! Nodes and their values, laid out as lines of text.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use crate::diagnostics::grouped;
use crate::engines::{Attractor, Form};
use crate::ir::{ComponentId, Level, Naming, Space, State};
use crate::study::Details;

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
    pub fn of_component(naming: &'a Naming, component: ComponentId, states: &[State]) -> Self {
        let values = states.iter().map(|state| naming.levels.level(state, component).digit()).collect();
        Self { label: &naming.shown()[component], values }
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

/// Nodes sorted by what they do in some states.
#[derive(Default)]
pub struct Behaviour<'a> {
    /// Each with its level.
    inputs: Vec<String>,
    /// One that has more than two levels says at which.
    on: Vec<Cow<'a, str>>,
    off: Vec<Cow<'a, str>>,
    changing: Vec<Timeline<'a>>,
    /// In a space. One that is not free over all its levels says over which.
    free: Vec<Cow<'a, str>>,
    /// The same, for those that are known to change.
    oscillating: Vec<Cow<'a, str>>,
}

impl<'a> Behaviour<'a> {
    /// Those of `nodes` that are among the sorted `inputs` stand apart.
    pub fn of(
        naming: &'a Naming,
        nodes: impl IntoIterator<Item = ComponentId>,
        inputs: &[ComponentId],
        states: &[State],
    ) -> Self {
        let mut behaviour = Self::default();
        for node in nodes {
            let name = &naming.shown()[node];
            match naming.levels.steady_level(states, node) {
                Some(level) if inputs.binary_search(&node).is_ok() => behaviour.inputs.push(format!("{name}={level}")),
                Some(Level::OFF) => behaviour.off.push(name.into()),
                Some(level) if naming.levels.is_multi_valued(node) => {
                    behaviour.on.push(format!("{name}={level}").into());
                }
                Some(_) => behaviour.on.push(name.into()),
                None if states.is_empty() => behaviour.off.push(name.into()),
                None => behaviour.changing.push(Timeline::of_component(naming, node, states)),
            }
        }
        behaviour
    }

    pub fn in_space(
        naming: &'a Naming,
        nodes: impl IntoIterator<Item = ComponentId>,
        inputs: &[ComponentId],
        space: &Space,
    ) -> Self {
        let is_fixed = |&node: &ComponentId| naming.levels.bits(node).all(|bit| space.value(bit).is_some());
        let (fixed, free): (Vec<ComponentId>, Vec<ComponentId>) = nodes.into_iter().partition(is_fixed);
        let mut behaviour = Self::of(naming, fixed, inputs, std::slice::from_ref(&space.low));
        for node in free {
            let name = &naming.shown()[node];
            behaviour.free.push(match naming.levels.narrower_range(space, node) {
                Some([low, high]) => format!("{name} ({low} to {high})").into(),
                None => name.into(),
            });
        }
        behaviour
    }

    pub fn on_attractor(
        naming: &'a Naming,
        nodes: impl IntoIterator<Item = ComponentId>,
        inputs: &[ComponentId],
        (attractor, details): (&Attractor, &Details),
    ) -> Self {
        match (&details.hull, attractor.space()) {
            (Some(hull), _) => {
                let behaviour = Self::in_space(naming, nodes, inputs, hull);
                Self { oscillating: behaviour.free, free: Vec::new(), ..behaviour }
            }
            (None, Some(space)) => Self::in_space(naming, nodes, inputs, space),
            (None, None) => Self::of(naming, nodes, inputs, attractor.states()),
        }
    }

    /// The nodes that change have a row each, under the heading `changing`.
    pub fn text(&self, changing: &str) -> String {
        let mut text =
            listing("  inputs: ", &self.inputs) + &listing("  on:  ", &self.on) + &listing("  off: ", &self.off);
        text += &listing("  free: ", &self.free);
        text += &listing("  oscillating: ", &self.oscillating);
        if !self.changing.is_empty() {
            text += &format!("  {changing}:\n");
            text += &timelines(4, &self.changing);
        }
        text
    }

    /// A line or two for each kind of node, with the names of those that oscillate but not their values.
    pub fn brief_text(&self) -> String {
        let mut oscillating: Vec<&str> = self.changing.iter().map(|timeline| timeline.label).collect();
        oscillating.extend(self.oscillating.iter().map(|name| &**name));
        let mut text = brief_listing("  inputs: ", &self.inputs);
        text += &brief_listing("  on:  ", &self.on);
        text += &brief_listing("  off: ", &self.off);
        text += &brief_listing("  free: ", &self.free);
        text + &brief_listing("  oscillating: ", &oscillating)
    }
}

/// What each node does on `attractor`. Two asynchronous attractors may share a space, so one also shows a state of its own.
pub fn nodes_on(attractor: &Attractor, details: &Details, naming: &Naming, inputs: &[ComponentId]) -> String {
    let mut text =
        Behaviour::on_attractor(naming, naming.names.ids(), inputs, (attractor, details)).text("oscillating");
    if let Form::Complex { state, space } = &attractor.form {
        let varying: Vec<ComponentId> = naming.levels.free_components(details.hull.as_ref().unwrap_or(space)).collect();
        let with_level = |&node| format!("{}={}", naming.shown()[node], naming.levels.level(state, node));
        let digits = |state| varying.iter().map(|&node| naming.levels.level(state, node).digit()).collect::<String>();
        text += &match &details.states {
            Some(states) => listing("  their states: ", &Vec::from_iter(states.iter().map(digits))),
            None => listing("  one state: ", &Vec::from_iter(varying.iter().map(with_level))),
        };
    }
    text
}

/// What every node does, with none set apart.
pub fn behaviour(naming: &Naming, states: &[State], changing: &str) -> String {
    Behaviour::of(naming, naming.names.ids(), &[], states).text(changing)
}

/// The first items, about two lines of them, and how many are left.
pub fn brief_listing(label: &str, items: &[impl AsRef<str>]) -> String {
    let mut room = 2 * (WIDTH - label.len()) - 30;
    let mut shown: Vec<Cow<str>> = Vec::new();
    for item in items {
        let Some(rest) = room.checked_sub(item.as_ref().width() + ", ".len()) else { break };
        room = rest;
        shown.push(item.as_ref().into());
    }
    if shown.len() < items.len() {
        shown.push(format!("… ({} more)", grouped(items.len() - shown.len())).into());
    }
    listing(label, &shown)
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
        let names = read("a, a\n遺伝, a\nb, a\nc, a").unwrap().naming();
        let states = ["1010", "1100"].map(|digits| State::parse(digits).unwrap());
        assert_eq!(behaviour(&names, &states, "moving"), "  on:  a\n  off: c\n  moving:\n    遺伝  01\n    b     10\n");
        assert_eq!(behaviour(&names, &states[..1], "moving"), "  on:  a, b\n  off: 遺伝, c\n");
    }
}
