//! What each node of a reduced network stands for: a function of the model's nodes, now and at earlier updates.
//!
//! Each rewrite says what its new nodes are in terms of the nodes before it. Putting those one into another, from
//! the first rewrite to the last, gives functions of the model's own nodes. A delay moves all that is under it one update
//! back: if `aux` is the delay of `a & b`, it stands for `a` and `b` as they were one update ago.

use rustc_hash::FxHashMap;

use super::wave_map::Source;
use super::{Reduction, WaveMap};
use crate::ids::{Id, Table, ids};
use crate::ir::{Circuit, Gate, GateId, Lit, NodeId};

/// A node of the model as it was some updates ago.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PastValue {
    pub node: NodeId,
    pub updates_ago: usize,
}

/// `None` where the function has grown too large to follow.
type Meaning = Option<Lit>;

#[derive(Default)]
pub struct History {
    pub circuit: Circuit,
    /// What each variable of the circuit is.
    pub variables: Table<NodeId, PastValue>,
    /// For each node of the reduced network.
    pub meanings: Table<NodeId, Meaning>,
    known: FxHashMap<PastValue, NodeId>,
}

impl History {
    /// `nodes` is the size of the network that `reduction` was first given.
    pub fn of(reduction: &Reduction, nodes: usize) -> Self {
        let mut history = Self::default();
        for node in ids(nodes) {
            let wire = history.wire(PastValue { node, updates_ago: 0 });
            history.meanings.push(Some(wire));
        }
        for maps in &reduction.maps {
            history.meanings = history.after(&maps.meaning);
        }
        history
    }

    fn wire(&mut self, value: PastValue) -> Lit {
        let var = *self.known.entry(value).or_insert_with(|| self.variables.push(value));
        self.circuit.var(var)
    }

    /// The meanings of the nodes that `map` makes from the present ones.
    fn after(&mut self, map: &WaveMap) -> Table<NodeId, Meaning> {
        let mut values: Table<GateId, Meaning> = Table::default();
        for &gate in map.circuit.gates().iter() {
            let value = self.meaning_of(gate, map, &values);
            values.push(value);
        }
        map.outputs.map(|&source| match source {
            Source::Node(node) => self.meanings[node],
            Source::Wire(wire) => read(&values, wire),
        })
    }

    fn meaning_of(&mut self, gate: Gate, map: &WaveMap, values: &Table<GateId, Meaning>) -> Meaning {
        const MOST_TRACKED_GATES: usize = 400;
        match gate {
            Gate::False => Some(Lit::FALSE),
            Gate::Var(var) if var.index() < map.inputs => self.meanings[var],
            Gate::Var(var) => {
                let wire = read(values, map.delays[var.index() - map.inputs])?;
                let mut gates_left = MOST_TRACKED_GATES;
                self.delayed(wire, &mut gates_left)
            }
            Gate::And(a, b) => Some(self.circuit.and(read(values, a)?, read(values, b)?)),
            Gate::Xor(a, b) => Some(self.circuit.xor(read(values, a)?, read(values, b)?)),
        }
    }

    /// `wire` as it was one update earlier.
    fn delayed(&mut self, wire: Lit, gates_left: &mut usize) -> Meaning {
        *gates_left = gates_left.checked_sub(1)?;
        let positive = match self.circuit.gate(wire) {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => {
                let value = self.variables[var];
                self.wire(PastValue { updates_ago: value.updates_ago + 1, ..value })
            }
            gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                let a = self.delayed(a, gates_left)?;
                let b = self.delayed(b, gates_left)?;
                if matches!(gate, Gate::And(..)) { self.circuit.and(a, b) } else { self.circuit.xor(a, b) }
            }
        };
        Some(positive ^ wire.is_negated())
    }
}

fn read(values: &Table<GateId, Meaning>, wire: Lit) -> Meaning {
    Some(values[wire.gate()]? ^ wire.is_negated())
}
