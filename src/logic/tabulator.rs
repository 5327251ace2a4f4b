//! The truth tables of wires.
//!
//! Each variable is given its column of the table, and the gates are then applied to whole words, so that one
//! operation does 64 rows: over two variables `a` is `1010`, `b` is `1100`, and `a & b` is `1000`.

use super::Truth;
use crate::ids::Table;
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, NodeId};

/// Computes the truth tables of wires of one circuit.
pub struct Tabulator<'a> {
    circuit: &'a Circuit,
    pub cones: Cones<'a>,
    /// The place of each gate in the cone at hand.
    slots: Table<GateId, u32>,
}

impl<'a> Tabulator<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, cones: Cones::new(circuit), slots: Table::filled(0, circuit.size()) }
    }

    /// The table of `root` over `vars`. Any other variable is false.
    pub fn table(&mut self, root: Lit, vars: &[NodeId]) -> Truth {
        let cone = self.cones.gates([root]);
        let [table] = self.tables(&cone, &[root], vars).try_into().expect("one table for one root");
        table
    }

    /// The same for several roots, all within `cone`.
    pub fn tables(&mut self, cone: &[GateId], roots: &[Lit], vars: &[NodeId]) -> Vec<Truth> {
        match vars.len() {
            ..=6 => self.tables_by::<1>(cone, roots, vars),
            7..=9 => self.tables_by::<2>(cone, roots, vars),
            _ => self.tables_by::<16>(cone, roots, vars),
        }
    }

    /// Works `WORDS` at a time, so that memory does not grow with the table.
    fn tables_by<const WORDS: usize>(&mut self, cone: &[GateId], roots: &[Lit], vars: &[NodeId]) -> Vec<Truth> {
        for (slot, &id) in cone.iter().enumerate() {
            self.slots[id] = slot as u32;
        }
        let mut tables = vec![Truth::constant(vars.len(), false); roots.len()];
        let mut values = vec![[0; WORDS]; cone.len()];
        let read =
            |values: &[[u64; WORDS]], lit: Lit| values[self.slots[lit.gate()] as usize].map(|word| word ^ lit.mask());
        for first in (0..Truth::word_count(vars.len())).step_by(WORDS) {
            for (slot, &id) in cone.iter().enumerate() {
                values[slot] = match self.circuit.gates()[id] {
                    Gate::False => [0; WORDS],
                    Gate::Var(node) => match vars.iter().position(|&var| var == node) {
                        Some(var) => std::array::from_fn(|word| Truth::column(var, first + word)),
                        None => [0; WORDS],
                    },
                    Gate::And(a, b) => {
                        let a = read(&values, a);
                        let b = read(&values, b);
                        std::array::from_fn(|word| a[word] & b[word])
                    }
                    Gate::Xor(a, b) => {
                        let a = read(&values, a);
                        let b = read(&values, b);
                        std::array::from_fn(|word| a[word] ^ b[word])
                    }
                };
            }
            for (table, &root) in tables.iter_mut().zip(roots) {
                table.words_mut()[first..first + WORDS].copy_from_slice(&read(&values, root));
            }
        }
        tables
    }
}
