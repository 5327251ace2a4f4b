//! Decides whether every attractor meets the goal, with some bits held.
//!
//! The held values are followed forwards, and often fix the goal. If they do not, the nodes that can still affect it
//! are searched for an attractor that fails. Many sets leave the same nodes, so a search that finds none is remembered.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::problem::Problem;
use super::refuter::MOST_WITNESSES;
use crate::engines::{Context, Memo, Wanted};
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId, State};
use crate::passes::Percolator;
use crate::strategy::search;
use crate::system::System;
use crate::watch::Stop;

pub enum Verdict {
    Works,
    /// This state leads to an attractor that fails the goal.
    FailsFrom(State),
    /// On a cycle that is too long to list.
    Fails,
}

pub struct Prover<'a> {
    problem: &'a Problem,
    percolator: Percolator<'a>,
    /// For each demand, the network whose wanted attractors fail it.
    failing: Vec<Network>,
    memory: Mutex<Memory>,
}

#[derive(Default)]
struct Memory {
    without_failure: Memo<Network, ()>,
    /// The latest last.
    witnesses: Vec<State>,
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let failing = problem.demands.iter().map(|demand| demand.failed_in(&problem.network)).collect();
        Self { problem, percolator: Percolator::new(&problem.watched), failing, memory: Mutex::default() }
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// States from which the latest searches have found the goal to fail.
    pub fn witnesses(&self) -> Vec<State> {
        self.memory().witnesses.clone()
    }

    /// Whether the held values alone fix the goal, which takes no search.
    pub fn is_goal_forced(&self, held: &[(NodeId, bool)]) -> bool {
        let forced = self.forced_by(held);
        self.problem.watchers().all(|(_, watcher)| forced[watcher] == Some(true))
    }

    fn forced_by(&self, held: &[(NodeId, bool)]) -> Table<NodeId, Option<bool>> {
        let mut forced = Table::filled(None, self.problem.watched.size());
        for &(bit, value) in held {
            forced[bit] = Some(value);
        }
        self.percolator.extend(&mut forced);
        forced
    }

    pub fn decide(&self, held: &[(NodeId, bool)], context: &Context) -> Result<Verdict, Stop> {
        let forced = self.forced_by(held);
        for ((_, watcher), failing) in self.problem.watchers().zip(&self.failing) {
            if forced[watcher] == Some(true) {
                continue;
            }
            match self.search(failing, &forced, context)? {
                Verdict::Works => {}
                failure => return Ok(failure),
            }
        }
        Ok(Verdict::Works)
    }

    fn search(
        &self,
        failing: &Network,
        forced: &Table<NodeId, Option<bool>>,
        context: &Context,
    ) -> Result<Verdict, Stop> {
        /// One attractor would do, but the list must have room for all of its states.
        const MOST_LISTED: usize = 1 << 10;
        let open: Vec<NodeId> = failing.nodes().filter(|&node| forced[node].is_none()).collect();
        let left = failing.restricted(&open, |node| forced[node] == Some(true));
        let mut kept = left.upstream(left.observed());
        kept.sort_unstable();
        let network = left.restricted(&kept, |_| false);
        if self.memory().without_failure.get(&network).is_some() {
            return Ok(Verdict::Works);
        }
        let system = System::of_bits(&network, self.problem.mode);
        let mut set = search(&system, Wanted::List, &context.with(|settings| settings.max_states = MOST_LISTED));
        if set.census.is_empty() && set.stop() == Some(Stop::TooManyStates) {
            set = search(&system, Wanted::Count, context);
        }
        if set.census.is_empty() {
            set.stop().map_or(Ok(()), Err)?;
            self.memory().without_failure.remember(network, (), context);
            return Ok(Verdict::Works);
        }
        let Some(attractor) = set.attractors().into_iter().next() else { return Ok(Verdict::Fails) };
        let mut witness: State = failing.nodes().map(|node| forced[node] == Some(true)).collect();
        for (node, is_on) in kept.into_iter().zip(attractor.states()[0].bits()) {
            witness.set(open[node.index()], is_on);
        }
        let mut memory = self.memory();
        if memory.witnesses.len() == MOST_WITNESSES {
            memory.witnesses.remove(0);
        }
        memory.witnesses.push(witness.clone());
        Ok(Verdict::FailsFrom(witness))
    }
}
