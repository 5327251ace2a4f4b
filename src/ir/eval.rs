//! The plain evaluator, which is the oracle of the tests, and its 64-lane twin.

use super::{Circuit, Gate, GateId, Lit, Network, NodeId, State};
use crate::ids::Table;

/// The value of every gate in one state.
pub struct Values {
    gates: Table<GateId, bool>,
}

impl Values {
    pub fn of(&self, lit: Lit) -> bool {
        self.gates[lit.gate()] != lit.is_negated()
    }
}

/// The value of every gate in 64 states.
pub struct Words {
    gates: Table<GateId, u64>,
}

impl Words {
    #[inline]
    pub fn of(&self, lit: Lit) -> u64 {
        self.gates[lit.gate()] ^ lit.mask()
    }
}

impl Circuit {
    pub fn evaluate(&self, value_of: impl Fn(NodeId) -> bool) -> Values {
        let mut values = Values { gates: Vec::with_capacity(self.size()).into() };
        for &gate in self.gates().iter() {
            values.gates.push(match gate {
                Gate::False => false,
                Gate::Var(node) => value_of(node),
                Gate::And(a, b) => values.of(a) && values.of(b),
                Gate::Xor(a, b) => values.of(a) != values.of(b),
            });
        }
        values
    }

    pub fn evaluate_words(&self, mut word_of: impl FnMut(NodeId) -> u64) -> Words {
        let mut words = Words { gates: Vec::with_capacity(self.size()).into() };
        for &gate in self.gates().iter() {
            words.gates.push(match gate {
                Gate::False => 0,
                Gate::Var(node) => word_of(node),
                Gate::And(a, b) => words.of(a) & words.of(b),
                Gate::Xor(a, b) => words.of(a) ^ words.of(b),
            });
        }
        words
    }
}

impl Network {
    /// One parallel update. For a module, `state` ends with the open inputs.
    pub fn update(&self, state: &State) -> State {
        let values = self.circuit.evaluate(|node| state.get(node));
        self.rules.iter().map(|&rule| values.of(rule)).collect()
    }

    /// Whether `cycle` meets the whole condition.
    pub fn admits_cycle(&self, cycle: &[State]) -> bool {
        cycle.iter().all(|state| self.admits(state)) && self.meets_sometimes(cycle)
    }

    /// Whether each wire that must be true at some time is so in a state of `cycle`.
    pub fn meets_sometimes(&self, cycle: &[State]) -> bool {
        let holds = |wire: Lit, state: &State| self.circuit.evaluate(|node| state.get(node)).of(wire);
        self.sometimes_required().all(|wire| cycle.iter().any(|state| holds(wire, state)))
    }

    /// Whether the invariant holds in `state`.
    pub fn admits(&self, state: &State) -> bool {
        self.invariant == Lit::TRUE || self.circuit.evaluate(|node| state.get(node)).of(self.invariant)
    }
}
