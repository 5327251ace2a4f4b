//! Basin sizes, by running all states forwards at once.
//!
//! Each node's value after t updates is a BDD over the first state, and one pass through the circuit gives the next. That
//! goes on until every state is on a cycle. A few nodes then tell the cycles apart, and dividing the first states by the
//! values of those gives the basins. A step costs the same however many attractors there are, but the BDDs tell the
//! phases of a cycle apart too, so they may be larger than the basins' own.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use oxidd::BooleanFunction;

use super::manager::{Abort, Bdd, Bdds};
use crate::engines::Route;
use crate::ids::Id;
use crate::ir::{Levels, Network, NodeId, State};

/// The basin size of each of `cycles`, which must be all the attractors.
pub fn basins(
    network: &Network,
    levels: &Levels,
    cycles: &[Vec<State>],
    bdds: &mut Bdds,
) -> Result<Vec<BigUint>, Abort> {
    let real = bdds.real_states(levels)?;
    let values = values_on_cycles(network, cycles.iter().map(Vec::len).collect(), &real, bdds)?;
    let mut sizes = vec![BigUint::ZERO; cycles.len()];
    let ends =
        cycles.iter().enumerate().flat_map(|(cycle, states)| states.iter().map(move |state| End { cycle, state }));
    let mut pending: Vec<(Bdd, Vec<End>)> = vec![(real, ends.collect())];
    while let Some((starts, ends)) = pending.pop() {
        if ends.iter().all(|end| end.cycle == ends[0].cycle) {
            sizes[ends[0].cycle] += bdds.count(&starts);
            continue;
        }
        let node = most_telling(network, &ends);
        let (on, off) = ends.into_iter().partition(|end| end.state.get(node));
        let is_on = &values[node.index()];
        pending.push((starts.and(is_on)?, on));
        pending.push((starts.and(&is_on.not()?)?, off));
        bdds.between_operations()?;
    }
    bdds.context.progress.mark(Route::BasinsForwards);
    Ok(sizes)
}

/// A state that a run can end in.
struct End<'a> {
    cycle: usize,
    state: &'a State,
}

/// Of the nodes that differ among `ends`, the one that divides the fewest cycles, and then most evenly.
fn most_telling(network: &Network, ends: &[End]) -> NodeId {
    let fault = |node: NodeId| {
        let on = ends.iter().filter(|end| end.state.get(node)).count();
        let is_divided = |ends: &&[End]| ends.iter().any(|end| end.state.get(node) != ends[0].state.get(node));
        let divided = ends.chunk_by(|a, b| a.cycle == b.cycle).filter(is_divided).count();
        (on == 0 || on == ends.len(), divided, on.abs_diff(ends.len() - on))
    };
    network.nodes().min_by_key(|&node| fault(node)).expect("different cycles differ in a node")
}

/// The nodes' values at a time when every state of `starts` is on a cycle, with one of `periods`.
fn values_on_cycles(
    network: &Network,
    periods: BTreeSet<usize>,
    starts: &Bdd,
    bdds: &mut Bdds,
) -> Result<Vec<Bdd>, Abort> {
    let longest = periods.last().copied().unwrap_or(1);
    // A state that is back after 2 updates is back after 6 too.
    let is_checked = |updates: usize| {
        periods.contains(&updates) && !periods.range(updates + 1..).any(|period| period.is_multiple_of(updates))
    };
    let mut values = bdds.of_wires(&network.circuit, &network.rules)?;
    let mut on_the_way = starts.clone();
    while on_the_way.satisfiable() {
        let snapshot = values.clone();
        for updates in 1..=longest {
            values = bdds.evaluate(&network.circuit, &network.rules, |_, node| Ok(values[node.index()].clone()))?;
            if is_checked(updates) {
                let mut back = on_the_way.clone();
                for (now, before) in values.iter().zip(&snapshot) {
                    back = back.and(&now.equiv(before)?)?;
                    bdds.between_operations()?;
                }
                on_the_way = on_the_way.and(&back.not()?)?;
            }
        }
    }
    Ok(values)
}
