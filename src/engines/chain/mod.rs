//! The exact probability of each fate under asynchronous update.
//!
//! The states that a start reaches are listed, with the probability of each step, as a Markov chain. Only the undecided ones
//! are needed: a state round which a trap space holds the attractors of just one fate stands for that fate. `lumps` finds
//! those, and makes one of the states that differ only in nodes which no longer matter. `flow` then follows the probability
//! through the chain.

mod destinations;
mod flow;
mod linear;
mod lumps;

use std::collections::VecDeque;
use std::rc::Rc;

pub use destinations::{Destinations, FateId};
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use self::flow::Chain;
use self::lumps::{Lumper, Region, Verdict};
use super::Context;
use crate::ids::Table;
use crate::ir::{Process, Start, State, Waves};
use crate::watch::Stop;

/// `destinations` have every attractor that `start` reaches. It fails past the most states that a list may hold.
pub fn absorption(
    process: &Process,
    start: &Start,
    destinations: &Destinations,
    context: &Context,
) -> Result<Table<FateId, f64>, Stop> {
    if destinations.fates == 1 {
        return Ok(vec![1.0].into());
    }
    let kept = Lumper::new(process).deciding();
    let destinations = destinations.on(&process.levels.all_bits(&kept));
    let (process, start) = (process.restricted(&kept, |_| false), start.on(&kept));
    if start.count() > context.settings.max_states.into() {
        return Err(Stop::TooManyStates);
    }
    let mut explorer = Explorer {
        lumper: Lumper::new(&process),
        process: &process,
        destinations: &destinations,
        chain: Chain::new(destinations.fates),
        vertices: FxHashMap::default(),
        pending: VecDeque::new(),
    };
    explorer.explore(&start, context)?;
    let chain = explorer.chain;
    context.progress.say(|| format!("{} states are undecided, over {} nodes", chain.undecided(), kept.len()));
    drop(explorer.vertices);
    chain.absorb(context)
}

struct Explorer<'a> {
    process: &'a Process,
    destinations: &'a Destinations,
    lumper: Lumper,
    chain: Chain,
    vertices: FxHashMap<State, NodeIndex>,
    /// Those whose steps are still to be listed.
    pending: VecDeque<(NodeIndex, State, Rc<Region>)>,
}

/// To a state, from a vertex or else from the start, with a weight.
type Step = (Option<NodeIndex>, State, f64);

impl Explorer<'_> {
    fn explore(&mut self, start: &Start, context: &Context) -> Result<(), Stop> {
        const BYTES_PER_STEP: usize = 40;
        // An attractor that shares its space with another fate's is known by one state.
        for marked in self.destinations.states.chunks(64) {
            for (state, verdict) in marked.iter().zip(self.lumper.judge(marked, self.destinations)) {
                if let (Verdict::Undecided(region), Some(fate)) = (verdict, self.destinations.at(state)) {
                    self.vertices.insert(region.lumped(state), Chain::vertex_of(fate));
                }
            }
            context.watch.check()?;
        }
        let mut starts = start.states(0, &self.process.levels).map(|(state, probability)| (None, state, probability));
        loop {
            let mut steps: Vec<Step> = starts.by_ref().take(64).collect();
            if steps.is_empty() && self.pending.is_empty() {
                return Ok(());
            }
            if steps.is_empty() {
                steps = self.next_steps();
            }
            self.add(steps);
            if self.chain.undecided() > context.settings.max_states {
                return Err(Stop::TooManyStates);
            }
            let bytes_per_state = 2 * State::bytes(self.process.network.size()) + 64;
            context
                .memory
                .reserve((self.vertices.len() * bytes_per_state + self.chain.steps() * BYTES_PER_STEP) as u64)?;
            context.watch.check()?;
        }
    }

    /// Those of the next 64 states.
    fn next_steps(&mut self) -> Vec<Step> {
        let Process { network, levels, .. } = self.process;
        let batch: Vec<_> = self.pending.drain(..self.pending.len().min(64)).collect();
        let states: Vec<State> = batch.iter().map(|(_, state, _)| state.clone()).collect();
        let waves = Waves::from_states(&states, 1, network.size());
        let words = network.circuit.evaluate_words(|bit| waves.nodes[bit][0]);
        let mut steps = Vec::new();
        for (lane, (vertex, state, region)) in batch.into_iter().enumerate() {
            let is_on = |wire| (words.of(wire) >> lane) & 1 == 1;
            for &component in &region.deciding {
                let Some(first) = levels.bits(component).find(|&bit| is_on(network.rules[bit]) != state.get(bit))
                else {
                    continue;
                };
                let mut next = state.clone();
                for bit in levels.bits(component) {
                    next.set(bit, is_on(network.rules[bit]));
                }
                steps.push((Some(vertex), next, self.process.rate(component, state.get(first), is_on)));
            }
        }
        steps
    }

    fn add(&mut self, steps: Vec<Step>) {
        let mut unknown = Vec::new();
        for (from, state, weight) in steps {
            match self.vertices.get(&state) {
                Some(&to) => self.chain.add_step(from, to, weight),
                None => unknown.push((from, state, weight)),
            }
        }
        for steps in unknown.chunks(64) {
            let states: Vec<State> = steps.iter().map(|(_, state, _)| state.clone()).collect();
            for (&(from, ref state, weight), verdict) in steps.iter().zip(self.lumper.judge(&states, self.destinations))
            {
                let to = match verdict {
                    Verdict::Decided(fate) => Chain::vertex_of(fate),
                    Verdict::Undecided(region) => self.vertex_of(region.lumped(state), region),
                };
                self.chain.add_step(from, to, weight);
            }
        }
    }

    fn vertex_of(&mut self, state: State, region: Rc<Region>) -> NodeIndex {
        *self.vertices.entry(state).or_insert_with_key(|state| {
            let vertex = self.chain.add_vertex();
            self.pending.push_back((vertex, state.clone(), region));
            vertex
        })
    }
}
