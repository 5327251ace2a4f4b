//! Basins, by growing each attractor backwards.

use num_bigint::BigUint;
use oxidd::{BooleanFunction, FunctionSubst, Subst};
use rustc_hash::FxHashMap;

use super::diagrams::{Bdd, Diagrams, fits};
use super::room::Room;
use crate::engines::Context;
use crate::ids::Table;
use crate::ir::{Circuit, Lit, Network, NodeId, State};
use crate::watch::Stop;

/// The size of each cycle's basin. If `are_all` the attractors, the slowest one is found by subtraction.
pub fn basin_sizes(
    network: &Network,
    cycles: &[Vec<State>],
    are_all: bool,
    room: Room,
    context: &Context,
) -> Result<Vec<BigUint>, Stop> {
    let cycles = cycles.to_vec();
    Diagrams::run(network, 1, room, context, move |diagrams, network| solve(network, &cycles, are_all, diagrams))
}

/// The update as it is from the first step on, from the second on, and so forth: each stage
/// knows which nodes have become constants or copies. The last holds for ever after.
fn stages(network: &Network) -> Vec<Network> {
    const MOST_STAGES: usize = 100;
    let mut stages = vec![Network { invariant: Lit::TRUE, ..network.clone() }];
    while let Some(stage) = stages.last().filter(|_| stages.len() < MOST_STAGES) {
        let mut first_with_rule = FxHashMap::default();
        let originals: Table<NodeId, NodeId> =
            stage.rules.entries().map(|(node, rule)| *first_with_rule.entry(rule.gate()).or_insert(node)).collect();
        let mut has_changed = false;
        let next = stage.rebuilt(&stage.rules, Lit::TRUE, |circuit: &mut Circuit, node| {
            let (rule, original) = (stage.rules[node], originals[node]);
            has_changed |= rule.constant().is_some() || original != node;
            rule.constant().map_or_else(|| circuit.var(original) ^ (rule != stage.rules[original]), Lit::from)
        });
        if !has_changed {
            break;
        }
        stages.push(next);
    }
    stages
}

fn solve(
    network: &Network,
    cycles: &[Vec<State>],
    are_all: bool,
    diagrams: &mut Diagrams,
) -> Result<Vec<BigUint>, Stop> {
    let stages = stages(network);
    let last = &stages[stages.len() - 1];
    let mut is_needed = Table::filled(true, network.size());
    last.trailing_nodes(&[]).into_iter().for_each(|node| is_needed[node] = false);
    let mut needed: Vec<NodeId> = network.nodes().filter(|&node| is_needed[node]).collect();
    let mut sets = Vec::new();
    for cycle in cycles {
        sets.push(cycle.iter().try_fold(diagrams.constant(false), |set, state| {
            fits(set.or(&diagrams.cube(&needed, |node| state.get(node))?))
        })?);
        diagrams.tidy()?;
    }

    let update = substitution(last, &needed, diagrams)?;
    let mut growing: Vec<usize> = (0..cycles.len()).collect();
    while growing.len() > usize::from(are_all) {
        for cycle in std::mem::take(&mut growing) {
            let grown = fits(sets[cycle].substitute(&update))?;
            growing.extend((grown != sets[cycle]).then_some(cycle));
            sets[cycle] = grown;
            diagrams.tidy()?;
        }
    }
    let by_subtraction = growing
        .pop()
        .or_else(|| (0..cycles.len()).filter(|_| are_all).max_by_key(|&cycle| super::diagrams::size(&sets[cycle])));
    by_subtraction.into_iter().for_each(|cycle| sets[cycle] = diagrams.constant(false));

    for stage in stages.iter().rev().skip(1) {
        let update = substitution(stage, &needed, diagrams)?;
        for set in &mut sets {
            *set = fits(set.substitute(&update))?;
            diagrams.tidy()?;
        }
        let mut cones = crate::ir::Cones::new(&stage.circuit);
        let read = cones.gates(needed.iter().map(|&node| stage.rules[node]));
        needed = cones.vars(&read);
    }
    let mut sizes: Vec<BigUint> = sets.iter().map(|set| diagrams.count(set)).collect();
    if let Some(cycle) = by_subtraction {
        sizes[cycle] = (BigUint::from(1u8) << network.size()) - sizes.iter().sum::<BigUint>();
    }
    Ok(sizes)
}

/// A set's predecessors are the set with each rule put for its node.
fn substitution(network: &Network, nodes: &[NodeId], diagrams: &mut Diagrams) -> Result<Subst<Bdd>, Stop> {
    let rules =
        diagrams.of_wires(&network.circuit, &nodes.iter().map(|&node| network.rules[node]).collect::<Vec<_>>())?;
    Ok(Subst::new(nodes.iter().map(|&node| diagrams.number(node, 0)).collect(), rules))
}
