//! What is still open in a state: whether its fate is, and which nodes have a say in that.
//!
//! Three-valued simulation gives a trap space round each of 64 states at once. With the fixed nodes put in, some free ones
//! feed no cycle any more, by their rules or their rates. Those only follow the others, so they cannot change which attractor
//! is reached. Each is set to the value that it must come to, or else to 0, and states that differed only there become one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::destinations::{Destinations, FateId};
use crate::ids::Table;
use crate::ir::{ComponentId, Gate, GateId, Lit, NodeId, Process, Space, State, Waves};

/// The lanes in which a wire can be off, and those in which it can be on.
type Possible = [u64; 2];

#[derive(Clone)]
pub enum Verdict {
    Decided(FateId),
    Undecided(Rc<Region>),
}

/// What the states of one trap space share.
pub struct Region {
    /// The free components that feed a cycle.
    pub deciding: Vec<ComponentId>,
    /// The bits of the other free components are off in the first, and at their new values in the second.
    kept: State,
    filled: State,
}

pub struct Lumper {
    /// Every bit has a gate.
    process: Process,
    variables: Table<NodeId, GateId>,
    /// For each bit, the wires that decide whether its component moves, and how fast.
    causes: Table<NodeId, Vec<Lit>>,
    verdicts: FxHashMap<Space, Verdict>,
}

impl Region {
    pub fn lumped(&self, state: &State) -> State {
        let mut lumped = state.clone();
        for (word, (kept, filled)) in
            lumped.words_mut().iter_mut().zip(self.kept.words().iter().zip(self.filled.words()))
        {
            *word = (*word & kept) | filled;
        }
        lumped
    }
}

fn of_wire(wire: Lit, gates: &Table<GateId, Possible>) -> Possible {
    let [off, on] = gates[wire.gate()];
    if wire.is_negated() { [on, off] } else { [off, on] }
}

fn of_gate(gate: Gate, gates: &Table<GateId, Possible>, of_bit: impl FnOnce(NodeId) -> Possible) -> Possible {
    match gate {
        Gate::False => [u64::MAX, 0],
        Gate::Var(bit) => of_bit(bit),
        Gate::And(a, b) => {
            let (a, b) = (of_wire(a, gates), of_wire(b, gates));
            [a[0] | b[0], a[1] & b[1]]
        }
        Gate::Xor(a, b) => {
            let (a, b) = (of_wire(a, gates), of_wire(b, gates));
            [(a[0] & b[0]) | (a[1] & b[1]), (a[0] & b[1]) | (a[1] & b[0])]
        }
    }
}

impl Lumper {
    pub fn new(process: &Process) -> Self {
        let mut process = process.clone();
        let variables = process.network.nodes().map(|bit| process.network.circuit.var(bit).gate()).collect();
        let causes = process.network.nodes().map(|bit| process.causes(process.levels.owner(bit)).collect()).collect();
        Self { process, variables, causes, verdicts: FxHashMap::default() }
    }

    /// The components that feed a cycle anywhere.
    pub fn deciding(&self) -> Vec<ComponentId> {
        self.region(self.evaluate(|_| [u64::MAX; 2])).deciding
    }

    /// Of up to 64 states.
    pub fn judge(&mut self, states: &[State], destinations: &Destinations) -> Vec<Verdict> {
        /// Some tens of megabytes.
        const MOST_KEPT: usize = 1 << 16;
        if self.verdicts.len() > MOST_KEPT {
            self.verdicts.clear();
        }
        let mut verdicts = Vec::new();
        let (spaces, gates) = self.spaces_round(states);
        for (lane, space) in spaces.into_iter().enumerate() {
            if let Some(known) = self.verdicts.get(&space) {
                verdicts.push(known.clone());
                continue;
            }
            verdicts.push(match destinations.only_fate(&space) {
                Some(fate) => Verdict::Decided(fate),
                None => Verdict::Undecided(Rc::new(self.region(gates.map(|both| both.map(|lanes| lanes >> lane))))),
            });
            self.verdicts.insert(space, verdicts[lane].clone());
        }
        verdicts
    }

    fn evaluate(&self, of_bit: impl Fn(NodeId) -> Possible) -> Table<GateId, Possible> {
        let circuit = &self.process.network.circuit;
        let mut gates = Table::filled([0; 2], circuit.size());
        for (id, &gate) in circuit.gates().entries() {
            gates[id] = of_gate(gate, &gates, &of_bit);
        }
        gates
    }

    /// With the values that each gate can take in them.
    fn spaces_round(&self, states: &[State]) -> (Vec<Space>, Table<GateId, Possible>) {
        let network = &self.process.network;
        let mut low = Waves::from_states(states, 1, network.size());
        let mut high = low.clone();
        let used = u64::MAX >> (64 - states.len());
        loop {
            let gates = self.evaluate(|bit| [!low.nodes[bit][0], high.nodes[bit][0]]);
            let mut freed = 0;
            for (bit, &rule) in network.rules.entries() {
                let [off, on] = of_wire(rule, &gates).map(|lanes| lanes & used);
                freed |= (low.nodes[bit][0] & off) | (!high.nodes[bit][0] & on);
                low.nodes[bit][0] &= !off;
                high.nodes[bit][0] |= on;
            }
            if freed == 0 {
                return (low.states().zip(high.states()).map(|(low, high)| Space { low, high }).collect(), gates);
            }
        }
    }

    fn sources(&self, id: GateId) -> impl Iterator<Item = GateId> {
        let gate = self.process.network.circuit.gates()[id];
        let causes = if let Gate::Var(bit) = gate { &self.causes[bit][..] } else { &[] };
        gate.operands().chain(causes.iter().copied()).map(Lit::gate)
    }

    /// That of the first lane. Gates that no open gate reads are peeled off, and then given their values in reverse.
    fn region(&self, mut gates: Table<GateId, Possible>) -> Region {
        let Process { network, levels, .. } = &self.process;
        let mut is_open = gates.map(|[off, on]| off & on & 1 == 1);
        let mut readers: Table<GateId, u32> = Table::filled(0, gates.len());
        for source in gates.ids().filter(|&id| is_open[id]).flat_map(|id| self.sources(id)) {
            readers[source] += 1;
        }
        for bit in levels.multi_valued().flat_map(|component| levels.bits(component)) {
            readers[self.variables[bit]] += 1;
        }
        let mut peeled: Vec<GateId> = gates.ids().filter(|&id| is_open[id] && readers[id] == 0).collect();
        let mut next = 0;
        while let Some(&id) = peeled.get(next) {
            for source in self.sources(id) {
                readers[source] -= u32::from(is_open[source]);
                peeled.extend((is_open[source] && readers[source] == 0).then_some(source));
            }
            next += 1;
        }
        let mut kept: State = network.nodes().map(|_| true).collect();
        let mut filled = State::zeros(network.size());
        for &id in peeled.iter().rev() {
            let gate = network.circuit.gates()[id];
            gates[id] = of_gate(gate, &gates, |bit| of_wire(network.rules[bit], &gates));
            is_open[id] = false;
            if let Gate::Var(bit) = gate {
                kept.set(bit, false);
                filled.set(bit, gates[id][0] & 1 == 0);
            }
        }
        let deciding =
            levels.components().filter(|&it| levels.bits(it).any(|bit| is_open[self.variables[bit]])).collect();
        Region { deciding, kept, filled }
    }
}
