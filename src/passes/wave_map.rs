//! Maps from the attractors of one network to those of another.
//!
//! On an attractor, a node that a pass dropped is a function of the others at this update and earlier ones: if
//! `b' = !a`, then `b` is the negation of `a` one update ago. A map is that function, as a circuit with delays. It is
//! applied to whole waves, where a delay turns each cycle by one phase: where `a` goes `0 0 1`, `b` goes `0 1 1`.

use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Gate, GateId, Lit, Network, NodeId, Wave, Waves};

/// Shorter waves take too little memory to be worth freeing.
const FEWEST_WORDS_TO_FREE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The same values as a node of the network mapped from.
    Node(NodeId),
    Wire(Lit),
}

/// A circuit with delays and no feedback. Around a cycle, a delay is a rotation.
#[derive(Clone, Debug, Default)]
pub struct WaveMap {
    /// The variables below this are the nodes mapped from, and the rest are the delays.
    pub inputs: usize,
    pub circuit: Circuit,
    /// The wire that each delay follows, which stands before the delay's own variable.
    pub delays: Vec<Lit>,
    pub outputs: Table<NodeId, Source>,
}

impl WaveMap {
    pub fn new(inputs: usize) -> Self {
        Self { inputs, ..Self::default() }
    }

    /// Picks some of the `inputs` nodes.
    pub fn selecting(inputs: usize, nodes: &[NodeId]) -> Self {
        Self { outputs: nodes.iter().copied().map(Source::Node).collect(), ..Self::new(inputs) }
    }

    /// Recovers all the nodes of `network` from `inputs` waves. Those in `known` are given;
    /// each of `trailing` follows its rule, and reads only known nodes and earlier trailing ones.
    pub fn trailing(
        network: &Network,
        inputs: usize,
        known: impl IntoIterator<Item = (NodeId, NodeId)>,
        trailing: &[NodeId],
    ) -> Self {
        let mut map = Self { outputs: Table::filled(Source::Wire(Lit::FALSE), network.size()), ..Self::new(inputs) };
        for (node, input) in known {
            map.outputs[node] = Source::Node(input);
        }
        let mut copier = Copier::new(&network.circuit);
        for &node in trailing {
            // An open input has no wave; only closed networks are ever lifted.
            let source = |var: NodeId| map.outputs.get(var.index()).map_or(Source::Wire(Lit::FALSE), |&source| source);
            let rule = copier.copy(network.rules[node], &mut map.circuit, |circuit, var| source(var).wire(circuit));
            map.outputs[node] = Source::Wire(map.delay(rule));
        }
        map
    }

    /// The wire that carries what `wire` did one update earlier.
    pub fn delay(&mut self, wire: Lit) -> Lit {
        self.delays.push(wire);
        self.circuit.var(NodeId::new(self.inputs + self.delays.len() - 1))
    }

    pub fn push_wire(&mut self, wire: Lit) {
        let source = match self.circuit.as_var(wire) {
            Some(var) if !wire.is_negated() && var.index() < self.inputs => Source::Node(var),
            _ => Source::Wire(wire),
        };
        self.outputs.push(source);
    }

    /// How many updates it looks back, at most.
    pub fn longest_delay(&self) -> usize {
        let mut delays: Table<GateId, usize> = Table::default();
        for &gate in self.circuit.gates().iter() {
            let delay = match gate {
                Gate::Var(var) if var.index() >= self.inputs => {
                    delays[self.delays[var.index() - self.inputs].gate()] + 1
                }
                _ => gate.operands().map(|operand| delays[operand.gate()]).max().unwrap_or(0),
            };
            delays.push(delay);
        }
        delays.iter().copied().max().unwrap_or(0)
    }

    pub fn apply(&self, waves: &Waves) -> Waves {
        let words = waves.words();
        let starts = if self.delays.is_empty() { Wave::new() } else { waves.starts() };
        // Millions of states times thousands of gates would not fit, so spent waves are freed.
        let last_readers = if words >= FEWEST_WORDS_TO_FREE { Some(self.last_readers()) } else { None };
        let mut values = GateWaves { gates: Vec::with_capacity(self.circuit.size()).into() };
        for (id, &gate) in self.circuit.gates().entries() {
            let value = match gate {
                Gate::False => Wave::from_elem(0, words),
                Gate::Var(var) => match var.index().checked_sub(self.inputs) {
                    Some(delay) => waves.delayed(&values.of(self.delays[delay]), &starts),
                    None => waves.nodes[var].clone(),
                },
                Gate::And(a, b) => values.combine(a, b, |a, b| a & b),
                Gate::Xor(a, b) => values.combine(a, b, |a, b| a ^ b),
            };
            values.gates.push(value);
            let Some(last_readers) = &last_readers else { continue };
            for operand in gate.operands() {
                if last_readers[operand.gate()] == Some(id) {
                    values.gates[operand.gate()] = Wave::new();
                }
            }
        }
        let nodes = self.outputs.map(|&source| match source {
            Source::Node(node) => waves.nodes[node].clone(),
            Source::Wire(wire) => values.of(wire),
        });
        Waves { period: waves.period, count: waves.count, nodes }
    }

    /// For each gate that no delay or output reads, the last gate that does.
    fn last_readers(&self) -> Table<GateId, Option<GateId>> {
        let mut last = Table::filled(None, self.circuit.size());
        for (id, gate) in self.circuit.gates().entries() {
            for operand in gate.operands() {
                last[operand.gate()] = Some(id);
            }
        }
        for source in self.outputs.iter() {
            if let Source::Wire(wire) = source {
                last[wire.gate()] = None;
            }
        }
        for wire in &self.delays {
            last[wire.gate()] = None;
        }
        last
    }
}

struct GateWaves {
    gates: Table<GateId, Wave>,
}

impl GateWaves {
    fn words_of(&self, wire: Lit) -> impl Iterator<Item = u64> {
        self.gates[wire.gate()].iter().map(move |word| word ^ wire.mask())
    }

    fn of(&self, wire: Lit) -> Wave {
        self.words_of(wire).collect()
    }

    fn combine(&self, a: Lit, b: Lit, operation: impl Fn(u64, u64) -> u64) -> Wave {
        self.words_of(a).zip(self.words_of(b)).map(|(a, b)| operation(a, b)).collect()
    }
}

impl Source {
    pub fn node(self) -> Option<NodeId> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    pub fn wire(self, circuit: &mut Circuit) -> Lit {
        match self {
            Self::Node(node) => circuit.var(node),
            Self::Wire(wire) => wire,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::State;

    #[test]
    fn a_wire_that_a_delay_reads_outlives_its_last_gate() {
        let mut map = WaveMap::new(1);
        let now = map.circuit.var(NodeId::new(0));
        let before = map.delay(now);
        let rises = map.circuit.and(now, !before);
        let was_off = map.delay(!now);
        for wire in [now, rises, was_off] {
            map.push_wire(wire);
        }
        for cycles in [1, 64 * FEWEST_WORDS_TO_FREE] {
            let states = |texts: [&str; 3]| -> Vec<State> {
                texts.repeat(cycles).into_iter().map(|text| State::parse(text).unwrap()).collect()
            };
            let waves = Waves::from_states(&states(["0", "1", "1"]), 3, 1);
            assert_eq!(map.apply(&waves).states().collect::<Vec<_>>(), states(["000", "111", "100"]));
        }
    }
}
