//! Checks a list of attractors against a model, without trusting the search that made it.
//!
//! The list is *right* if each of its cycles follows the model's rules, which the plain evaluator shows.
//! It is *complete* if, for some k, no path of k updates ends outside it: a missing attractor would hold
//! such a path for every k. A SAT solver is asked for one, with k = 1, 2, 4, …. When it finds one, its end is
//! followed, and either shows a missing attractor or was only on its way to a listed one.
//!
//! This module uses the model's gates, the plain evaluator and the solver, and no pass, engine or compiled code.

mod basins;
mod formula;
mod saved;
mod step;

use std::collections::{BTreeSet, HashSet};

pub use basins::{BasinClaim, Block, Recount};
pub use formula::Formula;
use num_bigint::BigUint;
pub use saved::SavedResult;
use step::Step;

use crate::ids::Table;
use crate::ir::{ComponentId, Level, Levels, Network, State, Update};
use crate::watch::{Stop, Watch};

/// That these are all the attractors of `network` that meet its condition, with `held` held, up to `max_period`.
pub struct Claim<'a> {
    pub network: &'a Network,
    pub levels: &'a Levels,
    pub held: Table<ComponentId, Option<Level>>,
    pub update: Update,
    /// The components that each substep updates. Parallel update has one substep.
    pub substeps: Vec<Vec<ComponentId>>,
    pub max_period: Option<usize>,
    pub cycles: Vec<Vec<State>>,
    /// For each cycle, or for none.
    pub basins: Vec<Option<BigUint>>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    Refuted(Fault),
    Undecided(Stop),
}

/// An `attractor` is a place in the list.
#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    WrongSuccessor {
        attractor: usize,
        state: State,
        listed: State,
        real: State,
    },
    RepeatedState {
        attractor: usize,
        state: State,
    },
    BreaksCondition {
        attractor: usize,
        state: State,
    },
    TooLong {
        attractor: usize,
        state: State,
    },
    Missing {
        state: State,
        period: usize,
    },
    /// A basin that is not given counts as just its cycle.
    BasinsDoNotAddUp {
        sum: BigUint,
        states: BigUint,
    },
    BasinWithinCycle {
        attractor: usize,
    },
    WrongBasin {
        attractor: usize,
        recount: Recount,
    },
}

/// What a verdict rests on.
#[derive(Default)]
pub struct Grounds {
    /// The last that was made. If the claim is proved, it is unsatisfiable.
    pub formula: Option<Formula>,
    /// If there were basins to check.
    pub recount: Option<Recount>,
}

impl Claim<'_> {
    pub fn verify(&self, max_bytes: u64, watch: &Watch) -> (Verdict, Grounds) {
        let mut grounds = Grounds::default();
        let verdict = match self.find_fault(&mut grounds, max_bytes, watch) {
            Ok(None) => Verdict::Proved,
            Ok(Some(fault)) => Verdict::Refuted(fault),
            Err(stop) => Verdict::Undecided(stop),
        };
        (verdict, grounds)
    }

    fn find_fault(&self, grounds: &mut Grounds, max_bytes: u64, watch: &Watch) -> Result<Option<Fault>, Stop> {
        let step = Step::of(self);
        if let Some(fault) = self.replay(&step, watch)? {
            return Ok(Some(fault));
        }
        let listed: HashSet<&State> = self.cycles.iter().flatten().collect();
        // No path shows that a wire is never true, so the cycles on which one is not are set aside as they are met.
        let mut set_aside: BTreeSet<State> = BTreeSet::new();
        let mut updates = 1;
        loop {
            let formula = grounds.formula.insert(Formula::new(&step, &set_aside, updates, max_bytes, watch)?);
            let Some(end) = formula.solve(watch)? else { return self.check_basins(&step, grounds, watch) };
            if let Some((state, period)) = follow(&step, end, updates, watch)?
                && !listed.contains(&state)
                && !set_aside.contains(&state)
            {
                let cycle = cycle_from(&step, state.clone(), period, watch)?;
                let is_short_enough = self.max_period.is_none_or(|longest| period <= longest);
                if is_short_enough && self.network.admits_cycle(&cycle) {
                    return Ok(Some(Fault::Missing { state, period }));
                }
                if !self.network.meets_sometimes(&cycle) {
                    set_aside.extend(cycle);
                    continue;
                }
            }
            // A path as long as the bound on periods is closed, so its end is always a missing attractor.
            updates = (2 * updates).min(self.max_period.unwrap_or(usize::MAX));
        }
    }

    fn replay(&self, step: &Step, watch: &Watch) -> Result<Option<Fault>, Stop> {
        let mut seen = HashSet::new();
        for (attractor, cycle) in self.cycles.iter().enumerate() {
            for (phase, state) in cycle.iter().enumerate() {
                watch.check()?;
                let listed = cycle[(phase + 1) % cycle.len()].clone();
                let real = step.after(state);
                let state = state.clone();
                if real != listed {
                    return Ok(Some(Fault::WrongSuccessor { attractor, state, listed, real }));
                }
                if !self.network.admits(&state) {
                    return Ok(Some(Fault::BreaksCondition { attractor, state }));
                }
                if !seen.insert(state.clone()) {
                    return Ok(Some(Fault::RepeatedState { attractor, state }));
                }
                if self.max_period.is_some_and(|longest| phase >= longest) {
                    return Ok(Some(Fault::TooLong { attractor, state }));
                }
            }
            if !self.network.meets_sometimes(cycle) {
                return Ok(Some(Fault::BreaksCondition { attractor, state: cycle[0].clone() }));
            }
        }
        Ok(None)
    }

    fn check_basins(&self, step: &Step, grounds: &mut Grounds, watch: &Watch) -> Result<Option<Fault>, Stop> {
        /// So many random states find a share that is 2% of all states off, in about a second on a large model.
        const MOST_FOLLOWED: u64 = 1 << 16;
        if self.basins.iter().all(Option::is_none) {
            return Ok(None);
        }
        let claim = BasinClaim { levels: self.levels, held: &self.held, cycles: &self.cycles, sizes: &self.basins };
        let mut sum = BigUint::ZERO;
        for (attractor, (basin, cycle)) in self.basins.iter().zip(&self.cycles).enumerate() {
            let period = BigUint::from(cycle.len());
            if basin.as_ref().is_some_and(|basin| *basin < period) {
                return Ok(Some(Fault::BasinWithinCycle { attractor }));
            }
            sum += basin.as_ref().unwrap_or(&period);
        }
        let states = claim.state_count();
        let are_all = !self.network.has_condition() && self.max_period.is_none() && !self.basins.contains(&None);
        if sum > states || (are_all && sum < states) {
            return Ok(Some(Fault::BasinsDoNotAddUp { sum, states }));
        }
        let recount = grounds.recount.insert(claim.recount(MOST_FOLLOWED, |block| step.advance(block), watch)?);
        Ok(claim.first_refuted(recount).map(|attractor| Fault::WrongBasin { attractor, recount: recount.clone() }))
    }
}

/// A state of the cycle that `state` leads to, and its period, by Brent's method.
/// It gives up on a long way, which then has to wait for more `updates`.
fn follow(step: &Step, mut state: State, updates: usize, watch: &Watch) -> Result<Option<(State, usize)>, Stop> {
    const PATIENCE: usize = 4_096;
    let mut lap = 1;
    while lap <= PATIENCE * updates {
        let start = state.clone();
        for period in 1..=lap {
            watch.check()?;
            state = step.after(&state);
            if state == start {
                return Ok(Some((state, period)));
            }
        }
        lap *= 2;
    }
    Ok(None)
}

fn cycle_from(step: &Step, start: State, period: usize, watch: &Watch) -> Result<Vec<State>, Stop> {
    let mut cycle = vec![start];
    for phase in 1..period {
        watch.check()?;
        cycle.push(step.after(&cycle[phase - 1]));
    }
    Ok(cycle)
}
