//! A random model with random rates and a weighted start, and its Markov chain by brute force.

use std::sync::Arc;

use super::graph::StateGraph;
use super::pick;
use super::started::Started;
use crate::ids::{Id, Table};
use crate::ir::{Arithmetic, Circuit, ComponentId, Draw, Kinetics, Mode, NodeId, Rates, State};
use crate::random::Random;

/// `(if first { then } else { otherwise }) / (1 + added * second)`.
#[derive(Clone, Copy)]
struct Rate {
    bits: [NodeId; 2],
    then: f64,
    otherwise: f64,
    added: f64,
}

pub struct Markov {
    pub case: Started,
    /// Every state, in order, with the probability of starting there.
    pub states: Vec<State>,
    pub start: Vec<f64>,
    /// From each state, the place of each successor, with its rate. A fixed point has none.
    steps: Vec<Vec<(usize, f64)>>,
}

impl Rate {
    fn random(random: &mut Random, bits: usize, numbers: &[f64]) -> Self {
        let [then, other, added] = [(); 3].map(|()| pick(random, numbers));
        Self {
            bits: [(); 2].map(|()| NodeId::new(random.below(bits))),
            then,
            otherwise: if random.below(3) == 0 { other } else { then },
            added: if random.below(4) == 0 { added } else { 0.0 },
        }
    }

    fn at(self, state: &State) -> f64 {
        let divisor = if state.get(self.bits[1]) { 1.0 + self.added } else { 1.0 };
        (if state.get(self.bits[0]) { self.then } else { self.otherwise }) / divisor
    }
}

fn kinetics(of: &Table<ComponentId, [Rate; 2]>) -> Kinetics {
    let (mut circuit, mut rates) = (Circuit::default(), Rates::default());
    let terms = &mut rates.terms;
    let mut term_of = |Rate { bits, then, otherwise, added }: Rate| {
        let branches = [terms.number(then), terms.number(otherwise)];
        let chosen = if then == otherwise { branches[0] } else { terms.select(circuit.var(bits[0]), branches) };
        if added == 0.0 {
            return chosen;
        }
        let parts = [terms.number(1.0), terms.weighted(circuit.var(bits[1]), added)];
        let divisor = terms.binary(Arithmetic::Add, parts);
        terms.binary(Arithmetic::Divide, [chosen, divisor])
    };
    rates.of = of.iter().map(|both| both.map(&mut term_of)).collect();
    Kinetics { circuit, rates, barred: Vec::new() }
}

impl Markov {
    /// Its rates are made of `numbers`.
    pub fn new(random: &mut Random, mode: Mode, numbers: &[f64]) -> Self {
        let mut case = Started::under(random, mode);
        let model = &mut case.specimen.model;
        let rates = model
            .components
            .map(|_| ())
            .iter()
            .map(|()| [(); 2].map(|()| Rate::random(random, model.network.size(), numbers)))
            .collect();
        model.kinetics = Some(Arc::new(kinetics(&rates)));
        if random.bit() {
            let mut weighed = |draw: &Draw| {
                let weights = draw.outcomes.iter().map(|(levels, _)| (levels.clone(), 0.1 + random.fraction()));
                Draw::weighted(&draw.components, weights)
            };
            case.start = case.start.with(Vec::from_iter(case.start.draws().iter().map(&mut weighed)));
        }
        let (model, held) = (&case.specimen.model, &case.specimen.held);
        let graph = StateGraph::new(model, held);
        let states = graph.states();
        let chance_of = |state: &State, draw: &Draw| {
            let level = model.levels.level(state, draw.components[0]);
            draw.outcomes.iter().filter(|(levels, _)| levels[0] == level).map(|(_, weight)| weight).sum::<f64>()
        };
        let drawn = || case.start.draws().iter().filter(|draw| held[draw.components[0]].is_none());
        let start = states.iter().map(|state| drawn().map(|draw| chance_of(state, draw)).product()).collect();
        let step = |state: &State, next: &State| {
            let bit = state.differences(next).next()?;
            let rate = rates[model.levels.owner(bit)][usize::from(state.get(bit))].at(state);
            Some((states.binary_search(next).unwrap(), rate))
        };
        let steps =
            states.iter().map(|state| graph.successors(state).iter().filter_map(|next| step(state, next)).collect());
        Self { steps: steps.collect(), start, states, case }
    }

    /// What one step makes of a distribution.
    pub fn after_step(&self, before: &[f64]) -> Vec<f64> {
        let mut after = vec![0.0; before.len()];
        for (from, steps) in self.steps.iter().enumerate() {
            let total: f64 = steps.iter().map(|(_, rate)| rate).sum();
            after[from] += if steps.is_empty() { before[from] } else { 0.0 };
            for &(to, rate) in steps {
                after[to] += before[from] * rate / total;
            }
        }
        after
    }

    /// What a short `time` makes of it, by the series of the matrix exponential.
    pub fn after_time(&self, before: &[f64], time: f64) -> Vec<f64> {
        let (mut after, mut term) = (before.to_vec(), before.to_vec());
        for order in 1..10 {
            let mut next = vec![0.0; before.len()];
            for (from, steps) in self.steps.iter().enumerate() {
                for &(to, rate) in steps {
                    let flow = term[from] * rate * time / f64::from(order);
                    next[from] -= flow;
                    next[to] += flow;
                }
            }
            term = next;
            after = after.iter().zip(&term).map(|(sum, term)| sum + term).collect();
        }
        after
    }

    /// The probability of ending in each of `attractors`. Every other state is bypassed in turn.
    pub fn absorption(&self, attractors: &[&[State]]) -> Vec<f64> {
        let mut rows = vec![vec![0.0; self.states.len()]; self.states.len()];
        for (row, steps) in rows.iter_mut().zip(&self.steps) {
            for &(to, rate) in steps {
                row[to] = rate;
            }
        }
        rows.push(self.start.clone());
        let is_transient = |state: &State| !attractors.iter().any(|states| states.contains(state));
        for place in (0..self.states.len()).filter(|&place| is_transient(&self.states[place])) {
            let mut own = std::mem::take(&mut rows[place]);
            own[place] = 0.0;
            let total: f64 = own.iter().sum();
            for row in rows.iter_mut().filter(|row| row.get(place).is_some_and(|&weight| weight > 0.0)) {
                let through = std::mem::take(&mut row[place]) / total;
                *row = row.iter().zip(&own).map(|(weight, onward)| weight + through * onward).collect();
            }
        }
        let ends = rows.pop().unwrap();
        attractors.iter().map(|states| self.share(&ends, |state| states.contains(state))).collect()
    }

    pub fn share(&self, distribution: &[f64], is_meant: impl Fn(&State) -> bool) -> f64 {
        self.states.iter().zip(distribution).filter(|(state, _)| is_meant(state)).map(|(_, share)| share).sum()
    }
}

/// Whether the share of `runs` runs could well be `found`. By Bernstein's inequality, it fails by chance once in 10^7 times.
pub fn is_plausible(found: f64, truth: f64, runs: u64) -> bool {
    let is_possible = found == 0.0 || truth > 0.0;
    is_possible
        && (found - truth).abs() <= 6.0 * (truth * (1.0 - truth).max(0.0) / runs as f64).sqrt() + 12.0 / runs as f64
}
