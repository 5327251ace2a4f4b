//! Basin sizes, by growing each attractor backwards.
//!
//! Taking predecessors of an attractor until nothing is added gives its basin.
//!
//! Most of that is done on a simpler update. The basins are grown under the last of the network's `stages`, and then taken
//! one step back under each earlier one.

use num_bigint::BigUint;
use oxidd::{BooleanFunction, Function, FunctionSubst, Subst};

use super::manager::{Abort, Bdd, Bdds, Time};
use crate::engines::Route;
use crate::engines::stages::{nodes_that_feed_cycles, stages};
use crate::ir::{Cones, Lit, Network, NodeId, State};
use crate::system::System;

/// The basin size of each of `cycles`. If they `are_all` the attractors, the hardest size is found by subtraction.
pub fn basins(system: &System, cycles: &[Vec<State>], are_all: bool, bdds: &mut Bdds) -> Result<Vec<BigUint>, Abort> {
    let levels = &system.levels;
    let mut stages = stages(&system.network);
    let last = stages.pop().expect("the first stage is the network itself");
    let mut nodes = nodes_that_feed_cycles(&last);
    let mut basins = Vec::new();
    for cycle in cycles {
        let mut set = bdds.constant(false);
        for state in cycle {
            set = set.or(&bdds.cube(&nodes, |node| state.get(node))?)?;
        }
        basins.push(set);
        bdds.between_operations()?;
    }
    // It is kept to the end, so that sifting goes on favouring orders that suit the rules.
    let last_step_back = StepBack::new(&last, &nodes, bdds)?;
    let unfinished = grow(&mut basins, &last_step_back, are_all, bdds)?;
    let largest = || (0..basins.len()).max_by_key(|&cycle| basins[cycle].node_count());
    let by_subtraction = if are_all { unfinished.or_else(largest) } else { None };
    if let Some(cycle) = by_subtraction {
        basins[cycle] = bdds.constant(false);
    }
    for stage in stages.iter().rev() {
        let step_back = StepBack::new(stage, &nodes, bdds)?;
        for basin in &mut basins {
            *basin = step_back.of(basin, bdds)?;
        }
        let mut cones = Cones::new(&stage.circuit);
        let read = cones.gates(nodes.iter().map(|&node| stage.rules[node]));
        nodes = cones.vars(&read);
    }
    let real = bdds.real_states(levels)?;
    let mut sizes = Vec::new();
    for basin in &basins {
        sizes.push(bdds.count(&basin.and(&real)?));
    }
    if let Some(cycle) = by_subtraction {
        sizes[cycle] = levels.state_count() - sizes.iter().sum::<BigUint>();
    }
    bdds.context.progress.mark(Route::BasinsBackwards);
    Ok(sizes)
}

/// Grows each set until it stays the same. If it `may_leave_one`, the hardest is given up, and returned.
fn grow(sets: &mut [Bdd], step_back: &StepBack, may_leave_one: bool, bdds: &mut Bdds) -> Result<Option<usize>, Abort> {
    let mut growing: Vec<usize> = (0..sets.len()).collect();
    let mut left = None;
    while !growing.is_empty() {
        if may_leave_one && left.is_none() {
            let sizes: Vec<usize> = growing.iter().map(|&place| sets[place].node_count()).collect();
            let largest = (0..sizes.len()).max_by_key(|&place| sizes[place]).unwrap_or(0);
            // While all are small, it is too early to tell.
            if growing.len() == 1 || sizes[largest] > bdds.context.thresholds().first_sift {
                let place = growing.remove(largest);
                sets[place] = bdds.constant(false);
                left = Some(place);
            }
        }
        let mut still_growing = Vec::new();
        for place in growing {
            let grown = step_back.of(&sets[place], bdds)?;
            if grown != sets[place] {
                still_growing.push(place);
            }
            sets[place] = grown;
        }
        growing = still_growing;
    }
    Ok(left)
}

/// The predecessors of a set are the set with each rule put in for its node.
struct StepBack(Subst<Bdd>);

impl StepBack {
    /// For sets over `nodes`.
    fn new(stage: &Network, nodes: &[NodeId], bdds: &mut Bdds) -> Result<Self, Abort> {
        let variables = nodes.iter().map(|&node| bdds.variable(node, Time::Present)).collect();
        let rules: Vec<Lit> = nodes.iter().map(|&node| stage.rules[node]).collect();
        Ok(Self(Subst::new(variables, bdds.of_wires(&stage.circuit, &rules)?)))
    }

    fn of(&self, set: &Bdd, bdds: &mut Bdds) -> Result<Bdd, Abort> {
        let before = set.substitute(&self.0)?;
        bdds.between_operations()?;
        Ok(before)
    }
}
