//! The rules of a design.
//!
//! A design says what each letter makes of each code, which fixes some rows of each node's truth table. The other rows
//! never occur once the start is forgotten. Variables are dropped, one after another, as long as the fixed rows still
//! agree, and the rest is made a small formula.

use rustc_hash::FxHashMap;

use super::fit::Code;
use super::machine::{Letter, Machine};
use super::order::Slot;
use super::steps::Steps;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Lit, Network, NodeId, pack_bits};
use crate::logic::{Truth, resynthesise, resynthesise_where};
use crate::passes::paper::AcyclicModule;

pub struct Design {
    pub order: Vec<Slot>,
    pub codes: Vec<Code>,
    /// The place of each code's successor.
    pub successors: Table<Letter, Vec<usize>>,
}

/// A value for each word that occurs. Bit `v` of a word is variable `v` of the new module.
type Rows = Vec<(u64, bool)>;

impl Design {
    /// The machine must have every letter. The nodes come in the order of the design.
    pub fn module(&self, machine: &Machine, steps: &mut Steps) -> AcyclicModule {
        let old = &machine.module;
        let size = self.order.len();
        let inputs = machine.merged_letters.len().ilog2() as usize;
        let position = |slot: usize| self.order.iter().position(|other| other.index() == slot).map(NodeId::new);
        let outputs: Vec<NodeId> = (0..old.outputs.len()).filter_map(position).collect();
        let places = old.network.renumbering(&old.outputs);
        let renamed = |var: NodeId| match var.index().checked_sub(old.network.size()) {
            Some(input) => Some(NodeId::new(size + input)),
            None => Some(outputs[places[var]?.index()]),
        };
        let lasting = self.lasting_codes();
        let mut cones = Cones::new(&old.network.circuit);
        let mut circuit = Circuit::default();
        let mut rules = Table::default();
        for (node, slot) in self.order.iter().enumerate() {
            let mut rows = Rows::new();
            for (values, &letter) in machine.merged_letters.iter().enumerate() {
                for &code in &lasting {
                    let next = self.codes[self.successors[letter][code]].word;
                    let earlier = self.codes[code].word & ((1 << node) - 1);
                    rows.push((earlier | ((values as u64) << size), (next >> node) & 1 == 1));
                }
            }
            let old_rule = old.outputs.get(slot.index()).map(|&output| old.network.rules[output]);
            let familiar: Vec<NodeId> =
                old_rule.iter().flat_map(|&rule| cones.support(rule)).filter_map(renamed).collect();
            let mut vars: Vec<NodeId> = (0..node).chain(size..size + inputs).map(NodeId::new).collect();
            // An output keeps the regulators that it had, if it can.
            vars.sort_by_key(|var| (familiar.contains(var), !outputs.contains(var), std::cmp::Reverse(*var)));
            rules.push(formula(rows, &vars, &mut circuit, steps));
        }
        let mut copier = Copier::new(&old.network.circuit);
        let probes = old.network.copied_probes(|wire| {
            copier.copy(wire, &mut circuit, |circuit, var| match renamed(var) {
                Some(same) => circuit.var(same),
                // No probe tells the states of a class apart, so any of them will do.
                None => {
                    let row = |Code { word, class }| (word, (machine.values[class] >> var.index()) & 1 == 1);
                    let vars: Vec<NodeId> = (0..size).rev().map(NodeId::new).collect();
                    formula(lasting.iter().map(|&code| row(self.codes[code])).collect(), &vars, circuit, steps)
                }
            })
        });
        let network = Network { probes, open_inputs: old.network.open_inputs, ..Network::new(circuit, rules) };
        AcyclicModule { network, outputs }
    }

    /// The places of those that still occur when the start is forgotten.
    fn lasting_codes(&self) -> Vec<usize> {
        let mut codes: Vec<usize> = (0..self.codes.len()).collect();
        for _ in &self.order {
            codes = self.successors.iter().flat_map(|next| codes.iter().map(|&code| next[code])).collect();
            codes.sort_unstable();
            codes.dedup();
        }
        codes
    }
}

/// The first of `vars` are the first to be dropped.
fn formula(mut rows: Rows, vars: &[NodeId], circuit: &mut Circuit, steps: &mut Steps) -> Lit {
    let mut kept = Vec::new();
    for &var in vars {
        steps.spend_operations(8 * rows.len());
        let mut merged = FxHashMap::default();
        let mut agrees = true;
        for &(word, value) in &rows {
            agrees &= *merged.entry(word & !(1 << var.index())).or_insert(value) == value;
        }
        if agrees {
            rows = merged.into_iter().collect();
        } else {
            kept.push(var);
        }
    }
    kept.sort_unstable();
    tabulated(&rows, &kept, circuit)
}

fn tabulated(rows: &[(u64, bool)], vars: &[NodeId], circuit: &mut Circuit) -> Lit {
    /// A wider table is mostly rows that never occur.
    const WIDEST: usize = 12;
    let is_on = |word: u64, var: NodeId| (word >> var.index()) & 1 == 1;
    if rows.iter().all(|row| row.1 == rows[0].1) {
        return rows.first().is_some_and(|row| row.1).into();
    }
    if vars.len() > WIDEST {
        let (on, off): (Rows, Rows) = rows.iter().partition(|row| is_on(row.0, vars[0]));
        let [then, otherwise] = [on, off].map(|rows| tabulated(&rows, &vars[1..], circuit));
        let condition = circuit.var(vars[0]);
        return circuit.select(condition, then, otherwise);
    }
    let mut table = vec![None; 1 << vars.len()];
    for &(word, value) in rows {
        table[pack_bits(vars.iter().map(|&var| is_on(word, var)))] = Some(value);
    }
    let function = Truth::from_rows(vars.len(), |row| table[row] == Some(true));
    let plain = resynthesise(&function);
    let loose = resynthesise_where(&function, &Truth::from_rows(vars.len(), |row| table[row].is_some()));
    let best = loose.filter(|loose| loose.gates() < plain.gates()).unwrap_or(plain);
    best.apply(circuit, |circuit, place| circuit.var(vars[place]))
}
