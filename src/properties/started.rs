//! A random model under any update mode, with a random start.

use std::sync::Arc;

use super::generate::{self, any_network};
use super::graph::{Held, StateGraph};
use super::specimen::{Specimen, Whole};
use super::{pick, routes, spaces};
use crate::engines::{Context, Settings};
use crate::ir::{Draw, Level, Mode, Start, State, Update};
use crate::random::Random;
use crate::study::Subject;
use crate::watch::Watch;

pub struct Started {
    pub specimen: Specimen,
    pub start: Start,
    pub settings: Settings,
}

impl Started {
    pub fn new(random: &mut Random) -> Self {
        let mode = pick(random, &[Mode::Deterministic, Mode::Asynchronous, Mode::Asynchronous, Mode::Permissive]);
        Self::under(random, mode)
    }

    pub fn under(random: &mut Random, mode: Mode) -> Self {
        let mut specimen = spaces::specimen(random, Update::Asynchronous);
        if mode == Mode::Permissive {
            // Its brute force has four values for each bit.
            let network = any_network(random, 1..=5);
            specimen = if random.below(4) == 0 {
                Specimen::multi_valued(random, 5)
            } else {
                Specimen::boolean(random, network)
            };
            specimen.model.update = Update::Permissive;
        } else if mode == Mode::Deterministic {
            specimen.model.update =
                if random.bit() { Update::Parallel } else { generate::schedule(random, &specimen.model) };
        }
        let levels = &specimen.model.levels;
        let open_in_four = random.below(5);
        let mut draws = Vec::new();
        for node in levels.components() {
            let all: Vec<Level> = levels.highest(node).and_below().collect();
            let mut some = vec![pick(random, &all)];
            if random.below(4) < open_in_four {
                some.extend(all.into_iter().filter(|_| open_in_four == 4 || random.below(4) > 0));
            }
            draws.push(Draw::among(node, some));
        }
        let settings = Settings { without: routes::without_some(random), ..specimen.settings(random) };
        Self { start: Start::anywhere(levels).with(draws), settings, specimen }
    }

    pub fn subject(&self) -> Subject<'_> {
        Subject { start: Some(Arc::new(self.start.clone())), ..self.specimen.subject() }
    }

    pub fn context(&self, watch: Watch) -> Context {
        Context::new(self.settings.clone(), watch, Arc::default())
    }

    pub fn about(&self) -> String {
        let Specimen { model, held, .. } = &self.specimen;
        format!(
            "{:?} {:?} {held:?} {:?}\n{model}",
            self.subject().heading(self.settings.periods).start,
            model.update,
            self.settings
        )
    }

    pub fn starts(&self, held: &Held) -> Vec<State> {
        let levels = &self.specimen.model.levels;
        let is_start = |state: &State| {
            self.start.draws().iter().all(|draw| {
                let node = draw.components[0];
                held[node].is_some() || draw.outcomes.iter().any(|(drawn, _)| drawn[0] == levels.level(state, node))
            })
        };
        StateGraph::new(&self.specimen.model, held).states().into_iter().filter(is_start).collect()
    }

    /// Every attractor, and for each of `starts` the places of those that it reaches.
    pub fn fates(&self, starts: &[State], held: &Held) -> (Vec<Whole>, Vec<Vec<usize>>) {
        let graph = StateGraph::new(&self.specimen.model, held);
        let all = self.specimen.whole_attractors(held);
        let fates = |start: &State| {
            let reached = graph.reached_from(start);
            (0..all.len()).filter(|&place| reached.contains(&all[place].states[0])).collect()
        };
        let fates = starts.iter().map(fates).collect();
        (all, fates)
    }
}
