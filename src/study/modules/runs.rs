//! Whether two modules with cycles give the same outputs at every update, whatever their inputs.
//!
//! The two are one machine that reads each input once, and a state of it is bad if an output differs. They are equivalent
//! if no bad state can be reached. That is asked of the start values first, and then of all states alike.

use rustc_hash::FxHashMap;

use super::comparison::{Basis, Counterexample, Opened};
use crate::engines::safety::{Safety, find_path};
use crate::ids::Id;
use crate::ir::{Circuit, Cones, Copier, Level, Levels, Lit, Network, NodeId};
use crate::watch::{Stop, Watch};

/// `levels` are those of the inputs.
pub(super) fn compare_runs(
    sides: &[Opened; 2],
    levels: &Levels,
    watch: &Watch,
) -> (Basis, Result<Option<Counterexample>, Stop>) {
    let size = sides[0].network.size() + sides[1].network.size();
    let mut circuit = Circuit::default();
    let mut rules = Vec::new();
    let mut outputs = [Vec::new(), Vec::new()];
    let (mut starts, mut alike, mut real) = (Vec::new(), Vec::new(), Vec::new());
    let mut first_state = Vec::new();
    let mut by_name = FxHashMap::default();
    for (Opened { model, network, bits }, outputs) in sides.iter().zip(&mut outputs) {
        let first = rules.len();
        let mut copier = Copier::new(&network.circuit);
        let read = |circuit: &mut Circuit, var: NodeId| {
            circuit.var(NodeId::new(
                var.index().checked_sub(network.size()).map_or(first + var.index(), |input| size + input),
            ))
        };
        for probe in &network.probes {
            outputs.push(copier.copy(probe.wire, &mut circuit, read));
        }
        for (node, &bit) in network.nodes().zip(bits) {
            rules.push(copier.copy(network.rules[node], &mut circuit, read));
            let wire = read(&mut circuit, node);
            let (component, threshold) = (&model.components[model.levels.owner(bit)], model.levels.threshold_of(bit));
            let starts_on = component.initial.level().unwrap_or(Level::OFF) >= threshold;
            let start = wire ^ !starts_on;
            first_state.push(starts_on);
            starts.push(start);
            alike.extend(component.initial.given().map(|_| start));
            if let Some(namesake) = by_name.insert((&component.name, threshold), wire) {
                alike.push(!circuit.xor(namesake, wire));
            }
            if threshold > Level::ON {
                let lower = read(&mut circuit, NodeId::new(node.index() - 1));
                alike.push(circuit.or(lower, !wire));
            }
        }
    }
    for port in levels.multi_valued() {
        let bits: Vec<Lit> = levels.bits(port).map(|bit| circuit.var(NodeId::new(size + bit.index()))).collect();
        real.extend(bits.windows(2).map(|pair| circuit.or(pair[0], !pair[1])));
    }
    let differences: Vec<Lit> =
        outputs[0].iter().zip(&outputs[1]).map(|(&one, &other)| circuit.xor(one, other)).collect();
    let mut cones = Cones::new(&circuit);
    // An output that reads an input is no part of the state.
    let of_state = |&&wire: &&Lit| cones.support(wire).iter().all(|var| var.index() < size);
    alike.extend(differences.iter().filter(of_state).map(|&differs| !differs));
    let [starts, alike, allowed] = [starts, alike, real].map(|wires| circuit.all(wires));
    let bad = circuit.any(differences);
    let network = Network { open_inputs: levels.bit_count(), ..Network::new(circuit, rules.into()) };

    let problem = Safety { network: &network, initial: starts, allowed, bad };
    let from = |initial| find_path(&Safety { initial, ..problem }, watch);
    let path = match problem.by_listing(first_state.into_iter().collect()).map_or_else(|| from(starts), Ok) {
        Ok(Some(path)) => path,
        Ok(None) if matches!(from(alike), Ok(None)) => return (Basis::AllStatesAlike, Ok(None)),
        Ok(None) => return (Basis::StartValues, Ok(None)),
        Err(stop) => return (Basis::StartValues, Err(stop)),
    };
    // The path is run again on the plain evaluator, from its first state and its inputs alone.
    let mut state = path[0].clone();
    for next in &path[1..] {
        let values = network.circuit.evaluate(|var| state.get(var));
        state = network.rules.iter().map(|&rule| values.of(rule)).chain(next.bits().skip(size)).collect();
    }
    let values = network.circuit.evaluate(|var| state.get(var));
    let inputs = path.iter().map(|state| state.bits().skip(size).collect()).collect();
    let outputs = outputs.map(|wires| wires.iter().map(|&wire| values.of(wire)).collect());
    (Basis::StartValues, Ok(Some(Counterexample { inputs, outputs })))
}
