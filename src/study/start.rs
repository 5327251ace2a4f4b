//! A subject's start, and the part of the model that it can never leave.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Subject;
use crate::engines::Context;
use crate::ids::Id;
use crate::ir::{ComponentId, Draw, Level, Levels, Network, Space, Start, State};
use crate::logic::trap_space_round;
use crate::system::System;

impl Subject<'_> {
    /// Over the free components. Without a start, runs begin anywhere.
    pub fn free_start(&self) -> Start {
        match &self.start {
            Some(start) => start.on(&self.free_components()),
            None => Start::anywhere(&self.free_levels()),
        }
    }

    /// The same, with the start that runs have if they are given none: the file's, and else a random one.
    pub fn started(&self) -> Self {
        let is_freed = |&node: &ComponentId| self.model.components[node].initial.given().is_some();
        let freed = self.free_components().into_iter().filter(is_freed);
        let usual = || {
            self.model
                .usual_start()
                .with(freed.map(|node| Draw::among(node, self.model.levels.highest(node).and_below())))
        };
        Self { start: Some(self.start.clone().unwrap_or_else(|| Arc::new(usual()))), ..self.clone() }
    }

    /// Over all the components, with the held ones at their levels.
    pub fn whole_start(&self) -> Start {
        let start = self.started().start.expect("it has been given one");
        start.with(self.held_components().map(|(node, level)| Draw::among(node, [level])))
    }

    /// Whether its start leaves some states out.
    pub fn starts_somewhere(&self) -> bool {
        self.start.is_some() && !self.free_start().is_everywhere(&self.free_levels())
    }

    /// A trap space that holds every start.
    pub(super) fn space_of_start(&self) -> Space {
        let Space { low, high } = self.free_start().hull(&self.free_levels());
        let hull = Space { low: self.whole_state(&low), high: self.whole_state(&high) };
        trap_space_round(hull, &self.model.network, &self.held_bits())
    }

    /// The same, with every component held that has one level throughout `space`, which is a trap space.
    pub(super) fn within(&self, space: &Space) -> Self {
        let mut narrowed = self.clone();
        for (component, held) in self.held.ids().zip(narrowed.held.iter_mut()) {
            let [low, high] = self.model.levels.range(space, component);
            *held = held.or((low == high).then_some(low));
        }
        narrowed
    }

    /// The system of `network`, which is over the free bits, under the model's own mode.
    pub(super) fn dynamics<'a>(&self, network: &'a Network, context: &Context) -> System<'a> {
        let has_jumps = self.jumping_component(&context.watch).is_some();
        System {
            network: Cow::Borrowed(network),
            levels: self.free_levels(),
            mode: self.model.update.mode(),
            has_jumps,
        }
    }

    pub(super) fn free_state(&self, whole: &State) -> State {
        whole.on(&self.free_bits())
    }

    /// As a list, whose commonest entry stands for all that it leaves out.
    pub(super) fn spelled_start(&self) -> String {
        let (free, levels) = (self.free_components(), self.free_levels());
        let start = self.free_start();
        let values: Vec<String> = start.draws().iter().map(|draw| spell_draw(draw, &levels)).collect();
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        for value in values.iter().filter(|value| ["0", "*"].contains(&value.as_str())) {
            *uses.entry(value).or_default() += 1;
        }
        let rest = if uses.get("*") > uses.get("0") { "*" } else { "0" };
        let mut entries = Vec::new();
        for (draw, value) in start.draws().iter().zip(&values).filter(|(_, value)| *value != rest) {
            let names: Vec<&str> = draw.components.iter().map(|&it| self.model.name_of(free[it.index()])).collect();
            entries.push(if let [name] = names[..] {
                format!("{name}={value}")
            } else {
                format!("[{}]={value}", names.join(" "))
            });
        }
        if entries.len() < values.len() || entries.is_empty() {
            entries.push(format!("*={rest}"));
        }
        entries.join(",")
    }
}

/// `1`, `*`, `0.3`, `0|2`, or with weights, `00:0.25|11:0.75`.
pub fn spell_draw(draw: &Draw, levels: &Levels) -> String {
    let is_single = draw.components.len() == 1;
    match &draw.outcomes[..] {
        _ if is_single && draw.is_even() && draw.is_full(levels) => "*".to_owned(),
        [_, (_, on)] if is_single && !levels.is_multi_valued(draw.components[0]) => on.to_string(),
        outcomes => {
            let spelled = outcomes.iter().map(|(levels, weight)| {
                let digits: String = levels.iter().copied().map(Level::digit).collect();
                if draw.is_even() { digits } else { format!("{digits}:{weight}") }
            });
            Vec::from_iter(spelled).join("|")
        }
    }
}
