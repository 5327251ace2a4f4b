//! A random model, Boolean or multi-valued, whose attractors brute force can find with any nodes held.

use super::generate::numbered;
use super::graph::{Held, StateGraph};
use super::logical::{Jumps, Logical};
use super::{oracle, pick, read, routes};
use crate::engines::{Attractor, EngineChoice as Engine, Settings};
use crate::ir::{Level, Lit, Mode, Model, Network, State, Update};
use crate::random::Random;
use crate::study::{Mutant, Subject};

pub struct Specimen {
    pub model: Model,
    pub held: Held,
    /// The tables that a multi-valued model was written from.
    logical: Option<Logical>,
}

impl Specimen {
    pub fn boolean(random: &mut Random, network: Network) -> Self {
        Self::holding_some(random, numbered(network), None)
    }

    pub fn multi_valued(random: &mut Random, most_bits: usize) -> Self {
        let logical = Logical::random(random, most_bits, Jumps::Sometimes);
        Self::holding_some(random, read(&logical.as_ban()).unwrap(), Some(logical))
    }

    pub fn unheld(model: Model) -> Self {
        Self { held: model.components.map(|_| None), model, logical: None }
    }

    fn holding_some(random: &mut Random, model: Model, logical: Option<Logical>) -> Self {
        let mut held = Held::default();
        for node in model.levels.components() {
            let levels: Vec<Level> = model.levels.highest(node).and_below().collect();
            held.push((random.below(12) == 0).then(|| pick(random, &levels)));
        }
        Self { model, held, logical }
    }

    pub fn subject(&self) -> Subject<'_> {
        let condition = self.model.network.has_condition().then(|| "some condition".to_owned());
        Subject { held: self.held.clone(), condition, ..Subject::new(&self.model) }
    }

    pub fn held_with(&self, mutant: &Mutant) -> Held {
        let mut held = self.held.clone();
        for &(node, level) in mutant {
            held[node] = Some(level);
        }
        held
    }

    pub fn settings(&self, random: &mut Random) -> Settings {
        let mut plan = routes::plan(random, &self.model.network);
        plan.cut = None;
        if !self.model.update.is_deterministic() {
            plan.passes = None;
        }
        Settings {
            engine: pick(random, &[Engine::Auto, Engine::Auto, Engine::Auto, Engine::Jit, Engine::Sat, Engine::Bdd]),
            plan,
            threads: Some(1 + random.below(3)),
            thresholds: if random.below(5) == 0 { Default::default() } else { routes::small_thresholds(random) },
            ..Settings::default()
        }
    }

    /// Under a deterministic update, with their basins, whether or not they meet the model's condition.
    pub fn attractors(&self, held: &Held) -> Vec<Attractor> {
        if self.model.update == Update::Parallel {
            return self.parallel_attractors(held);
        }
        StateGraph::new(&self.model, held).cycles()
    }

    /// The same under any mode.
    pub fn whole_attractors(&self, held: &Held) -> Vec<Whole> {
        let mode = self.model.update.mode();
        if mode == Mode::Deterministic {
            let whole = |cycle: Attractor| Whole { states: cycle.states().to_vec(), attractor: cycle };
            return self.attractors(held).into_iter().map(whole).collect();
        }
        let graph = StateGraph::new(&self.model, held);
        let sets: Vec<Vec<State>> = match mode {
            Mode::Permissive => graph.minimal_trap_spaces().iter().map(|space| graph.states_in(space)).collect(),
            _ => graph.terminal_components(),
        };
        let whole = |states: Vec<State>| Whole {
            attractor: Attractor::through(states[0].clone(), graph.smallest_trap_space(&states[0]), mode),
            states,
        };
        sets.into_iter().map(whole).collect()
    }

    fn parallel_attractors(&self, held: &Held) -> Vec<Attractor> {
        let levels = &self.model.levels;
        if let Some(logical) = &self.logical {
            let held = held.iter().map(|level| level.map(Level::number)).collect();
            let as_attractor = |(cycle, size): (Vec<String>, usize)| {
                Attractor::cycle(cycle.iter().map(|digits| levels.parse(digits).unwrap()).collect(), Some(size.into()))
            };
            return Logical { held, ..logical.clone() }.basins().into_iter().map(as_attractor).collect();
        }
        let held_bits = levels.spread(held);
        let mut mutant = self.model.network.clone().unobserved();
        for (bit, value) in held_bits.entries() {
            mutant.rules[bit] = value.map_or(mutant.rules[bit], Lit::from);
        }
        // The held nodes must have their values from the start.
        let free: Vec<_> = mutant.nodes().filter(|&bit| held_bits[bit].is_none()).collect();
        let with_held = |free_state: &State| {
            let mut state: State = held_bits.iter().map(|&value| value == Some(true)).collect();
            for (&bit, value) in free.iter().zip(free_state.bits()) {
                state.set(bit, value);
            }
            state
        };
        let lifted = |cycle: Attractor| Attractor::cycle(cycle.states().iter().map(with_held).collect(), cycle.basin);
        oracle::basins(&mutant.restricted(&free, |bit| held_bits[bit] == Some(true))).into_iter().map(lifted).collect()
    }
}

/// An attractor with all its states.
#[derive(Clone, Debug)]
pub struct Whole {
    pub attractor: Attractor,
    pub states: Vec<State>,
}
