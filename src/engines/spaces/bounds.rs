//! The least and the greatest value that each rule takes in a space, as a circuit over the space's two corners.
//!
//! A rule is greatest where its activators are at their highest and its inhibitors at their lowest. So the greatest value
//! of `a & !b` is `high(a) & !low(b)`. A regulator that does both has no best value, and `maximum` tries both where it
//! must. The result is exact, unlike three-valued simulation, which takes `a & !a` to be unknown.
//!
//! A space is a trap space if each rule's range lies within its node's. In a minimal one the two are equal.

use rustc_hash::FxHashMap;

use super::maximum::Maximiser;
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Lit, Network, NodeId, Seen, Space, Values};
use crate::logic::{Sign, signs_of_wires};
use crate::watch::Halt;

/// The wires for the least and the greatest value of something.
#[derive(Clone, Copy)]
pub struct Range {
    pub low: Lit,
    pub high: Lit,
}

pub struct Bounds {
    /// Its variables are the nodes of the low corner, and then those of the high one.
    pub circuit: Circuit,
    pub nodes: Table<NodeId, Range>,
    pub rules: Table<NodeId, Range>,
    /// Of the network's observed wires.
    pub observed: Vec<Range>,
}

impl Bounds {
    pub fn of(network: &Network, context: &Context) -> Result<Self, Halt> {
        let mut circuit = Circuit::with_capacity(2 * network.circuit.size());
        let mut nodes = Table::default();
        for node in network.nodes() {
            nodes.push(Range { low: circuit.var(node), high: circuit.var(NodeId::new(network.size() + node.index())) });
        }
        let source = &network.circuit;
        let mut builder = Builder { cones: Cones::new(source), copier: Copier::new(source), circuit, nodes, context };
        let mut ranges = Vec::new();
        for (wire, signs) in network.roots().zip(signs_of_wires(source, network.roots(), &context.watch)?) {
            let signs = signs.into_iter().collect();
            let low = !builder.greatest(!wire, &signs, Sign::Negative)?;
            ranges.push(Range { low, high: builder.greatest(wire, &signs, Sign::Positive)? });
        }
        let observed = ranges.split_off(network.size());
        Ok(Self { circuit: builder.circuit, nodes: builder.nodes, rules: ranges.into(), observed })
    }

    pub fn evaluate(&self, space: &Space) -> Values {
        self.circuit.evaluate(|var| match var.index().checked_sub(self.nodes.len()) {
            None => space.low.get(var),
            Some(node) => space.high.get(NodeId::new(node)),
        })
    }

    /// The values that each observed wire takes in `space`.
    pub fn survey(&self, space: &Space) -> Vec<Seen> {
        let seen = |low: bool, high: bool| Seen { on: high, off: !low };
        if let [Range { low: Lit::TRUE, .. }] = self.observed[..] {
            return vec![seen(true, true)];
        }
        let values = self.evaluate(space);
        self.observed.iter().map(|range| seen(values.of(range.low), values.of(range.high))).collect()
    }
}

struct Builder<'a> {
    cones: Cones<'a>,
    copier: Copier<'a>,
    circuit: Circuit,
    nodes: Table<NodeId, Range>,
    context: &'a Context,
}

impl Builder<'_> {
    /// The variables whose sign is `raising` raise `wire`. Those that have none are idle.
    fn greatest(&mut self, wire: Lit, signs: &FxHashMap<NodeId, Sign>, raising: Sign) -> Result<Lit, Halt> {
        const BYTES_PER_GATE: u64 = 100;
        let mut mixed = Vec::new();
        let first_mixed = 2 * self.nodes.len();
        let best_value = |circuit: &mut Circuit, node: NodeId| {
            let variable = match signs.get(&node) {
                None => return Lit::FALSE,
                Some(&sign) if sign == raising => self.nodes.len() + node.index(),
                Some(Sign::Positive | Sign::Negative) => node.index(),
                Some(Sign::Mixed | Sign::Undecided) => {
                    mixed.push(node);
                    first_mixed + mixed.len() - 1
                }
            };
            circuit.var(NodeId::new(variable))
        };
        let greatest = if signs.values().all(|sign| matches!(sign, Sign::Positive | Sign::Negative)) {
            self.copier.copy(wire, &mut self.circuit, best_value)
        } else {
            let mut scratch = Circuit::default();
            let root = self.copier.copy(wire, &mut scratch, best_value);
            let mut ranges = Vec::new();
            for node in mixed {
                let high = scratch.var(NodeId::new(self.nodes.len() + node.index()));
                ranges.push(Range { low: scratch.var(node), high });
            }
            let greatest = Maximiser::new(&mut scratch, first_mixed, &ranges).greatest(root, self.context)?;
            Copier::new(&scratch).copy_as_is(greatest, &mut self.circuit)
        };
        self.copier.forget(&self.cones.gates([wire]));
        self.context.memory.reserve(self.circuit.size() as u64 * BYTES_PER_GATE)?;
        self.context.watch.check_turn()?;
        Ok(greatest)
    }
}
