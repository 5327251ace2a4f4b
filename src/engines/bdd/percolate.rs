//! Three-valued simulation under every setting of the free inputs at once. It settles most
//! nodes with diagrams over the inputs alone, and so skips the first images, which are the largest.

use oxidd::BooleanFunction;

use super::diagrams::{Bdd, Diagrams, fits};
use crate::ids::Table;
use crate::ir::{Cones, Gate, GateId, Lit, Network, NodeId};
use crate::watch::Stop;

/// The settings under which a wire is sure to end up off, and on.
type Sure = [Bdd; 2];

/// For each node, the states in which it has the value that the inputs force on it, if any.
/// No update leaves their intersection, and every attractor lies in it.
pub fn forced_values(network: &Network, diagrams: &mut Diagrams) -> Result<Table<NodeId, Bdd>, Stop> {
    let unknown = [diagrams.constant(false), diagrams.constant(false)];
    let mut nodes: Table<NodeId, Sure> = Table::filled(unknown.clone(), network.size());
    for input in network.inputs() {
        nodes[input] = [diagrams.literal(input, 0, false)?, diagrams.literal(input, 0, true)?];
    }
    let mut cones = Cones::new(&network.circuit);
    let rules: Vec<(NodeId, Vec<GateId>)> =
        network.regulators_first().into_iter().map(|node| (node, cones.gates([network.rules[node]]))).collect();
    let mut gates: Table<GateId, Sure> = Table::filled(unknown, network.circuit.size());
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (node, cone) in &rules {
            let read = |gates: &Table<GateId, Sure>, lit: Lit| {
                [false, true].map(|value| gates[lit.gate()][usize::from(value != lit.is_negated())].clone())
            };
            for &id in cone {
                gates[id] = match network.circuit.gates()[id] {
                    Gate::False => [diagrams.constant(true), diagrams.constant(false)],
                    Gate::Var(var) => nodes[var].clone(),
                    Gate::And(a, b) => {
                        let ([a_off, a_on], [b_off, b_on]) = (read(&gates, a), read(&gates, b));
                        [fits(a_off.or(&b_off))?, fits(a_on.and(&b_on))?]
                    }
                    Gate::Xor(a, b) => {
                        let ([a_off, a_on], [b_off, b_on]) = (read(&gates, a), read(&gates, b));
                        let either =
                            |if_off: &Bdd, if_on: &Bdd| fits(fits(a_off.and(if_off))?.or(&fits(a_on.and(if_on))?));
                        [either(&b_off, &b_on)?, either(&b_on, &b_off)?]
                    }
                };
            }
            let sure = read(&gates, network.rules[*node]);
            has_changed |= std::mem::replace(&mut nodes[*node], sure) != nodes[*node];
            diagrams.tidy()?;
        }
    }
    let allowed = |(node, [off, on]): (NodeId, &Sure)| {
        fits(diagrams.literal(node, 0, true)?.ite(&fits(off.not())?, &fits(on.not())?))
    };
    nodes.entries().map(allowed).collect()
}
