//! A few states, of which every asynchronous attractor has one.
//!
//! A network without a negative cycle can reach a fixed point from every state (Richard, 2010). So take a set of nodes that
//! meets every negative cycle, and give each a ratchet, which lets it move only one way. From any state, the other nodes can
//! settle, then a ratchet may click, and so on, until nothing moves. That path is one of the real network too. So every attractor
//! holds a fixed point of the network with ratchets. `a' = !a` with a ratchet upwards is `a' = 1`, which leaves the state `1`.

use crate::ids::{Id, Table};
use crate::ir::{ComponentId, Network};
use crate::jit::{LANES, Lanes};
use crate::logic::{Sign, signs_of_wires};
use crate::system::System;
use crate::watch::{Halt, Watch};

/// An arc of the interaction graph, from the component whose list it is in.
#[derive(Clone, Copy)]
struct Arc {
    target: ComponentId,
    inhibits: bool,
}

/// Components that meet every negative cycle, and all that have several bits. None could be left out.
///
/// It starts from all of them, and lets go of each that closes no negative cycle with those let go before, the least
/// connected first.
pub fn negative_feedback_set(system: &System, watch: &Watch) -> Result<Vec<ComponentId>, Halt> {
    let System { network, levels, .. } = system;
    let mut arcs: Table<ComponentId, Vec<Arc>> = Table::filled(Vec::new(), levels.components().len());
    let mut regulators = Table::filled(0usize, arcs.len());
    for (bit, signs) in network.nodes().zip(signs_of_wires(&network.circuit, network.rules.iter().copied(), watch)?) {
        let target = levels.owner(bit);
        regulators[target] += signs.len();
        for (regulator, sign) in signs {
            let own = &mut arcs[levels.owner(regulator)];
            if sign != Sign::Negative {
                own.push(Arc { target, inhibits: false });
            }
            if sign != Sign::Positive {
                own.push(Arc { target, inhibits: true });
            }
        }
    }
    let mut order: Vec<ComponentId> = arcs.ids().filter(|&component| !levels.is_multi_valued(component)).collect();
    order.sort_by_key(|&component| arcs[component].len() * regulators[component]);
    let mut graph =
        Graph { is_let_go: Table::filled(false, arcs.len()), met_from: Table::filled([None; 2], arcs.len()), arcs };
    for component in order {
        watch.check_turn()?;
        graph.is_let_go[component] = !graph.closes_negative_cycle(component);
    }
    Ok(graph.arcs.ids().filter(|&component| !graph.is_let_go[component]).collect())
}

struct Graph {
    arcs: Table<ComponentId, Vec<Arc>>,
    is_let_go: Table<ComponentId, bool>,
    /// The start of the last search that came here by a positive path, and by a negative one.
    met_from: Table<ComponentId, [Option<ComponentId>; 2]>,
}

impl Graph {
    /// Those let go have no negative cycle, so a negative walk back to `start` holds one through it.
    fn closes_negative_cycle(&mut self, start: ComponentId) -> bool {
        let mut pending = vec![(start, false)];
        while let Some((component, is_negative)) = pending.pop() {
            for &Arc { target, inhibits } in &self.arcs[component] {
                let is_negative = is_negative != inhibits;
                if target == start && is_negative {
                    return true;
                }
                let met_from = &mut self.met_from[target][usize::from(is_negative)];
                if self.is_let_go[target] && *met_from != Some(start) {
                    *met_from = Some(start);
                    pending.push((target, is_negative));
                }
            }
        }
        false
    }
}

/// The network with a ratchet on each of `feedback`, and no condition but that its states be real.
///
/// A node with a ratchet can rest on either value wherever its rule pulls against it. So each ratchet turns the way that the
/// node mostly is in `sample`, which keeps the fixed points few.
pub fn ratcheted(system: &System, feedback: &[ComponentId], sample: &[Lanes]) -> Network {
    let levels = &system.levels;
    let mut network = Network::clone(&system.network).unobserved();
    for &component in feedback {
        let rises = 2 * sample[levels.first_bit(component).index()].count() as usize >= LANES;
        for bit in levels.bits(component) {
            let [present, rule] = [network.circuit.var(bit), network.rules[bit]];
            network.rules[bit] =
                if rises { network.circuit.or(present, rule) } else { network.circuit.and(present, rule) };
        }
    }
    network.invariant = levels.is_real(&mut network.circuit);
    network.compacted()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::read;

    fn feedback(rules: &str) -> String {
        let model = read(rules).unwrap();
        let set = negative_feedback_set(&System::parallel(&model.network), &Watch::default()).unwrap();
        set.into_iter().map(|component| model.name_of(component)).collect()
    }

    #[test]
    fn only_negative_cycles_are_cut() {
        assert_eq!(feedback("a, !b\nb, !a\nc, c & !a"), "");
        assert_eq!(feedback("a, !c\nb, a\nc, b\nd, !d & a"), "ad");
        assert_eq!(feedback("a, b & !c | !b & c\nb, a\nc, c"), "b");
    }
}
