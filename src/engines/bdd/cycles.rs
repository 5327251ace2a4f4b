//! What the probes say of a set of cycles of one period.
//!
//! For each probe there is the set of states from which its wire is seen on within the updates so far, and the set from
//! which it is seen off. After as many updates as the period, those hold whole cycles, so they divide the cycles exactly.

use oxidd::{BooleanFunction, BooleanFunctionQuant, Function};
use rustc_hash::FxHashMap;

use super::manager::{Abort, Bdd, Bdds};
use crate::engines::{AttractorSet, Breakdown, Bucket, Census, InputSet, Observations};
use crate::ids::Id;
use crate::ir::{InputId, Lit, Network, NodeId, Probe, Role, Seen};

/// The states from which a probe's wire has been seen at each value.
#[derive(Clone)]
struct Sets {
    probe: Probe,
    on: Bdd,
    off: Bdd,
}

/// For every probe but those of inputs, which never change.
#[derive(Clone, Default)]
pub struct History(Vec<Sets>);

pub struct Cycles {
    pub period: usize,
    pub states: Bdd,
    history: History,
}

/// Gives each input among the probes a node of its own to be read from, where the passes have left it none.
pub fn with_inputs_as_nodes(mut network: Network) -> Network {
    let mut is_taken = network.membership(&[]);
    for probe in &mut network.probes {
        if !matches!(probe.role, Role::Input(_)) {
            continue;
        }
        match network.circuit.as_var(probe.wire) {
            Some(node) if !probe.wire.is_negated() && !is_taken[node] => is_taken[node] = true,
            _ => probe.wire = network.circuit.var(network.rules.push(probe.wire)),
        }
    }
    network
}

impl History {
    /// Before any update.
    pub fn new(network: &Network, bdds: &mut Bdds) -> Result<Self, Abort> {
        let mut history = Self::default();
        for &probe in &network.probes {
            let on = bdds.of_wires(&network.circuit, &[probe.wire])?.remove(0);
            let off = on.not()?;
            history.add(probe, on, off);
        }
        Ok(history)
    }

    pub fn add(&mut self, probe: Probe, on: Bdd, off: Bdd) {
        if !matches!(probe.role, Role::Input(_)) {
            self.0.push(Sets { probe, on, off });
        }
    }

    /// `values` are the nodes' after one more update, as functions of the first state.
    pub fn extend(&mut self, values: &[Bdd], network: &Network, bdds: &mut Bdds) -> Result<(), Abort> {
        let wires: Vec<Lit> = self.0.iter().map(|sets| sets.probe.wire).collect();
        let now = bdds.evaluate(&network.circuit, &wires, |_, node| Ok(values[node.index()].clone()))?;
        for (sets, is_on) in self.0.iter_mut().zip(now) {
            sets.off = sets.off.or(&is_on.not()?)?;
            sets.on = sets.on.or(&is_on)?;
        }
        Ok(())
    }

    /// Those cycles among `states` that meet the condition. The history must be as long as their period.
    pub fn cycles(&self, period: usize, mut states: Bdd) -> Result<Cycles, Abort> {
        for sets in self.0.iter().filter(|sets| sets.probe.role == Role::Sometimes) {
            states = states.and(&sets.on)?;
        }
        Ok(Cycles { period, states, history: self.clone() })
    }
}

impl Cycles {
    pub fn count(&self, network: &Network, bdds: &mut Bdds) -> Result<AttractorSet, Abort> {
        let mut census = Census::default();
        census.add(self.period, bdds.count(&self.states) / self.period);
        let mut set = AttractorSet::counted(census);
        if network.has_breakdown() {
            let mut breakdown = Breakdown::default();
            for (observations, states) in self.by_observations(bdds)? {
                let attractors = bdds.count(&states) / self.period;
                let bucket = Bucket { attractors, inputs: inputs_of(&states, network, bdds)? };
                breakdown.add(observations, self.period.into(), bucket);
            }
            set.breakdown = Some(breakdown);
        }
        Ok(set)
    }

    /// No set is empty.
    fn by_observations(&self, bdds: &mut Bdds) -> Result<Vec<(Observations, Bdd)>, Abort> {
        let mut groups = vec![(Observations::default(), self.states.clone())];
        for Sets { probe, on, off } in &self.history.0 {
            let Role::Readout(readout) = probe.role else { continue };
            let cases = [
                (Seen { on: true, off: false }, off.not()?),
                (Seen { on: false, off: true }, on.not()?),
                (Seen { on: true, off: true }, on.and(off)?),
            ];
            let mut finer = Vec::new();
            for (observations, states) in groups {
                for (seen, case) in &cases {
                    finer.push((observations.with(readout, *seen), states.and(case)?));
                }
                bdds.between_operations()?;
            }
            finer.retain(|(_, states)| states.satisfiable());
            groups = finer;
        }
        groups.retain(|(_, states)| states.satisfiable());
        Ok(groups)
    }
}

/// The input combinations that occur in `states`.
fn inputs_of(states: &Bdd, network: &Network, bdds: &Bdds) -> Result<InputSet, Abort> {
    let mut inputs = FxHashMap::default();
    for probe in &network.probes {
        if let (Role::Input(input), Some(node)) = (probe.role, network.circuit.as_var(probe.wire)) {
            inputs.insert(node, input);
        }
    }
    let others: Vec<NodeId> = network.nodes().filter(|node| !inputs.contains_key(node)).collect();
    let combinations = states.exists(&bdds.cube(&others, |_| true)?)?;
    // A node takes several entries.
    if combinations.node_count() > InputSet::MOST_ENTRIES / 5 {
        return Ok(InputSet::TooIntricate);
    }
    converted(&combinations, &inputs, &mut FxHashMap::default(), bdds)
}

#[expect(clippy::mutable_key_type, reason = "a BDD is hashed by its edge, which does not change")]
fn converted(
    set: &Bdd,
    inputs: &FxHashMap<NodeId, InputId>,
    done: &mut FxHashMap<Bdd, InputSet>,
    bdds: &Bdds,
) -> Result<InputSet, Abort> {
    let Some(node) = bdds.top_node(set) else {
        return Ok(if set.satisfiable() { InputSet::All } else { InputSet::none() });
    };
    if let Some(known) = done.get(set) {
        return Ok(known.clone());
    }
    bdds.wait_for_turn()?;
    let (on, off) = bdds.cofactors(set, node);
    let on = converted(&on, inputs, done, bdds)?;
    if matches!(on, InputSet::TooIntricate) {
        return Ok(on);
    }
    let result = InputSet::select(inputs[&node], &on, &converted(&off, inputs, done, bdds)?);
    done.insert(set.clone(), result.clone());
    Ok(result)
}
