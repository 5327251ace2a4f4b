//! Looks for an attractor that fails the goal, by following 128 states at once.
//!
//! It finds cycles by Brent's method: each state is compared with a snapshot, which is renewed at ever longer intervals.
//! A lane that is back at its snapshot has been once round its cycle, so what the goal did since then is all that it does.

use super::problem::{Demand, Problem};
use crate::ids::Id;
use crate::ir::{NodeId, State};
use crate::jit::{LANES, Lanes, Stepper, equal_lanes};
use crate::random::Random;

/// The last lanes start where only a complete search found a failure, since those have small basins.
pub const MOST_WITNESSES: usize = LANES / 2;

/// An attractor, and the demand that it fails.
pub struct Failure {
    pub start: State,
    pub period: usize,
    pub demand: Demand,
}

pub struct Refuter<'a> {
    problem: &'a Problem,
    stepper: Stepper,
    starts: Vec<Lanes>,
    witnesses: usize,
    was_in_vain: bool,
    block: Vec<Lanes>,
    snapshot: Vec<Lanes>,
}

impl<'a> Refuter<'a> {
    pub fn new(problem: &'a Problem, witnesses: &[State]) -> Self {
        let mut random = Random::new(0);
        let mut starts = Vec::new();
        for _ in problem.watched.nodes() {
            // Some starts are mostly off and some mostly on, as many attractors are.
            let low = (random.word() & 0xffff_ffff) | (random.word() & random.word() & 0xffff_0000_0000);
            starts.push(Lanes([low | ((random.word() | random.word()) << 48), random.word()]));
        }
        let stepper = problem.stepper.clone();
        let mut refuter = Self {
            problem,
            stepper,
            starts,
            witnesses: 0,
            was_in_vain: false,
            block: Vec::new(),
            snapshot: Vec::new(),
        };
        for witness in witnesses {
            refuter.keep(witness);
        }
        refuter
    }

    fn keep(&mut self, witness: &State) {
        self.put(witness, LANES - 1 - self.witnesses % MOST_WITNESSES);
        self.witnesses += 1;
    }

    fn put(&mut self, state: &State, lane: usize) {
        let mask = Lanes::first(lane + 1) & !Lanes::first(lane);
        for (lanes, is_on) in self.starts.iter_mut().zip(state.bits()) {
            *lanes = (*lanes & !mask) | (Lanes::splat(is_on) & mask);
        }
    }

    /// `witness` leads to a failure. `None` if the way is too long to follow.
    pub fn search_from_witness(&mut self, held: &[(NodeId, bool)], witness: &State) -> Option<Failure> {
        self.keep(witness);
        self.search(held, witness)
    }

    /// Finding none proves nothing.
    pub fn search(&mut self, held: &[(NodeId, bool)], likely_start: &State) -> Option<Failure> {
        let failure = self.follow(held, likely_start);
        self.was_in_vain = failure.is_none();
        failure
    }

    pub fn last_search_was_in_vain(&self) -> bool {
        self.was_in_vain
    }

    fn follow(&mut self, held: &[(NodeId, bool)], likely_start: &State) -> Option<Failure> {
        const PATIENCE: usize = 1 << 10;
        let size = self.problem.network.size();
        self.put(likely_start, 0);
        self.block.clone_from(&self.starts);
        self.hold(held);
        let mut open = !Lanes::NONE;
        let mut interval = 2;
        while interval <= PATIENCE {
            self.snapshot.clone_from(&self.block);
            // For each demand, the lanes that have decided it: by breaking an `always`, or by meeting a `sometimes`.
            let mut decided = vec![Lanes::NONE; self.problem.demands.len()];
            for period in 1..=interval {
                self.stepper.advance(&mut self.block, 1);
                self.hold(held);
                let returned = equal_lanes(&self.block[..size], &self.snapshot[..size], open);
                for ((demand, watcher), decided) in self.problem.watchers().zip(&mut decided) {
                    *decided = *decided | (self.block[watcher.index()] ^ Lanes::splat(demand.is_always));
                    let failing = returned & if demand.is_always { *decided } else { !*decided };
                    if let Some(lane) = failing.ones().next()
                        && self.problem.mode.has_parallel_cycles_of(period)
                    {
                        let start = self.block[..size].iter().map(|lanes| lanes.get(lane)).collect();
                        return Some(Failure { start, period, demand });
                    }
                }
                open = open & !returned;
                if open == Lanes::NONE {
                    return None;
                }
            }
            interval *= 2;
        }
        None
    }

    fn hold(&mut self, held: &[(NodeId, bool)]) {
        for &(bit, value) in held {
            self.block[bit.index()] = Lanes::splat(value);
        }
    }
}
