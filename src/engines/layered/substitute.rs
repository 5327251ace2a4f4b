//! Puts a rule in for one variable of a diagram.
//!
//! The sweep starts at the first layer that has the variable or a regulator, and carries along what is left of the rule.
//! If the rule's value is known when the variable's layer comes, it picks the edge. If not, both edges are followed, until
//! the value is known or they meet. To put `a & c` in for `b` in the order `a`, `b`, `c`: where `a` is off, `b` is off, and
//! where `a` is on, both of the edges of `b` are followed to `c`, which picks one.

use super::diagram::{Diagram, Edges, Layer, Variable, check_room};
use super::numbering::{EntryId, Key, Numbering};
use super::rule::{RestId, Rule};
use crate::engines::Context;
use crate::ids::{Id, Table, ids};
use crate::watch::Stop;

/// What an entry of a new layer stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Choice {
    /// The old entries, if the rule turns out off and on. They are the same above the variable.
    entries: Edges,
    rule: RestId,
}

impl Key for Choice {
    #[inline]
    fn anchor(self) -> EntryId {
        self.entries.anchor()
    }

    #[inline]
    fn word(self) -> u64 {
        const SCATTER: u64 = 0xd134_2543_de82_ef95;
        self.entries.word() ^ (self.rule.index() as u64).wrapping_mul(SCATTER)
    }
}

impl Choice {
    /// Below the variable, a choice that is made or makes no difference has one form.
    #[inline]
    fn simplified(self) -> Self {
        let off = if self.rule == RestId::constant(true) { self.entries.on } else { self.entries.off };
        let on = if self.rule == RestId::constant(false) { self.entries.off } else { self.entries.on };
        let rule = if off == on { RestId::constant(false) } else { self.rule };
        Self { entries: Edges { off, on }, rule }
    }
}

impl Diagram {
    /// Puts `rule` in for the variable at `place`. Regulators that are new to the diagram take that place.
    pub fn substitute(&mut self, mut place: usize, rule: &Rule, context: &Context) -> Result<(), Stop> {
        for &node in &rule.regulators {
            if self.place_of(Variable::Present(node)).is_none() {
                check_room(self.size(), context)?;
                self.insert_idle(place, Variable::Present(node));
                place += 1;
            }
        }
        let mut places = self.places_of(&rule.regulators);
        places.sort_unstable();
        let order: Vec<Variable> = places.iter().map(|&place| self.layers[place].variable).collect();
        let rests = rule.rests(&order, context)?;

        let first = places.first().map_or(place, |&first| first.min(place));
        let start = |entry| Choice { entries: Edges::both(entry), rule: rests.whole };
        let mut choices: Table<EntryId, Choice> = ids(self.width(first)).map(start).collect();
        let mut size = self.size();
        let mut end = first;
        while end < self.layers.len() && (end <= place || !self.is_as_it_was(end, &choices)) {
            size = size + choices.len() - self.width(end);
            check_room(size, context)?;
            let below = Numbering::new(2 * choices.len(), self.width(end + 1));
            let layer = &mut self.layers[end];
            choices = if end == place {
                rewrite_at_the_variable(layer, &choices, below)
            } else {
                rewrite(layer, &choices, &rests.after(places.binary_search(&end).ok()), end > place, below)
            };
            end += 1;
        }
        let mut targets = choices.map(|choice| choice.entries.off);
        if end == self.layers.len() {
            // Some ends may no longer be reached.
            self.ends = targets.map(|&target| self.ends[target]);
            targets = targets.ids().collect();
        }
        self.merge_upwards(first..end, targets);
        Ok(())
    }

    /// Whether every choice is made, and every entry at `place` is still reached.
    fn is_as_it_was(&self, place: usize, choices: &[Choice]) -> bool {
        choices.len() == self.width(place) && choices.iter().all(|choice| choice.entries.is_idle())
    }
}

/// The same as [`rewrite`], for the layer of the variable, which then makes no difference.
fn rewrite_at_the_variable(
    layer: &mut Layer,
    choices: &[Choice],
    mut below: Numbering<Choice>,
) -> Table<EntryId, Choice> {
    let mut entries = Vec::with_capacity(choices.len());
    for choice in choices {
        let next = Choice { entries: layer.entries[choice.entries.off], rule: choice.rule };
        entries.push(Edges::both(below.number(next.simplified())));
    }
    layer.entries = entries.into();
    below.into_keys()
}

/// Gives `layer` an entry for each of `choices`, and returns what those of the next layer stand for.
fn rewrite(
    layer: &mut Layer,
    choices: &[Choice],
    rests: &Table<RestId, [RestId; 2]>,
    is_below_the_variable: bool,
    mut below: Numbering<Choice>,
) -> Table<EntryId, Choice> {
    let mut entries = Vec::with_capacity(choices.len());
    for choice in choices {
        let if_off = layer.entries[choice.entries.off];
        let if_on = layer.entries[choice.entries.on];
        let [rule_when_off, rule_when_on] = rests[choice.rule];
        let mut off = Choice { entries: Edges { off: if_off.off, on: if_on.off }, rule: rule_when_off };
        let mut on = Choice { entries: Edges { off: if_off.on, on: if_on.on }, rule: rule_when_on };
        if is_below_the_variable {
            off = off.simplified();
            on = on.simplified();
        }
        entries.push(Edges { off: below.number(off), on: below.number(on) });
    }
    layer.entries = entries.into();
    below.into_keys()
}
