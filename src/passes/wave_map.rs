//! Maps from the attractors of one network to those of another.

use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Gate, GateId, Lit, Network, NodeId, Wave, Waves};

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
        known.into_iter().for_each(|(node, input)| map.outputs[node] = Source::Node(input));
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
        let node = self.circuit.as_var(wire).filter(|var| !wire.is_negated() && var.index() < self.inputs);
        self.outputs.push(node.map_or(Source::Wire(wire), Source::Node));
    }

    pub fn apply(&self, waves: &Waves) -> Waves {
        let (words, starts) = (waves.words(), if self.delays.is_empty() { Wave::new() } else { waves.starts() });
        let mut values: Table<GateId, Wave> = Vec::with_capacity(self.circuit.size()).into();
        let read = |values: &Table<GateId, Wave>, lit: Lit| -> Wave {
            values[lit.gate()].iter().map(|word| word ^ lit.mask()).collect()
        };
        // Millions of states times thousands of gates would not fit, so spent waves are freed.
        let last_reader = self.last_readers(words);
        for (id, &gate) in self.circuit.gates().entries() {
            let pairs = |a: Lit, b: Lit| {
                values[a.gate()].iter().zip(&values[b.gate()]).map(move |(x, y)| (x ^ a.mask(), y ^ b.mask()))
            };
            let value = match gate {
                Gate::False => Wave::from_elem(0, words),
                Gate::Var(var) => match var.index().checked_sub(self.inputs) {
                    Some(delay) => waves.delayed(&read(&values, self.delays[delay]), &starts),
                    None => waves.nodes[var].clone(),
                },
                Gate::And(a, b) => pairs(a, b).map(|(x, y)| x & y).collect(),
                Gate::Xor(a, b) => pairs(a, b).map(|(x, y)| x ^ y).collect(),
            };
            values.push(value);
            for operand in gate.operands().filter(|lit| last_reader.get(lit.gate().index()) == Some(&Some(id))) {
                values[operand.gate()] = Wave::new();
            }
        }
        let nodes = self.outputs.map(|&source| match source {
            Source::Node(node) => waves.nodes[node].clone(),
            Source::Wire(wire) => read(&values, wire),
        });
        Waves { period: waves.period, count: waves.count, nodes }
    }

    /// For each gate that no delay or output reads, the last gate that does. Empty if waves are short.
    fn last_readers(&self, words: usize) -> Table<GateId, Option<GateId>> {
        if words < 64 {
            return Table::default();
        }
        let mut last = Table::filled(None, self.circuit.size());
        for (id, gate) in self.circuit.gates().entries() {
            gate.operands().for_each(|operand| last[operand.gate()] = Some(id));
        }
        let outputs =
            self.outputs.iter().filter_map(|&source| if let Source::Wire(wire) = source { Some(wire) } else { None });
        outputs.chain(self.delays.iter().copied()).for_each(|wire| last[wire.gate()] = None);
        last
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
