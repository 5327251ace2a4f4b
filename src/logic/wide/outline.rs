//! A rule as gates, sums and comparisons, with the adders inside its sums out of sight.
//!
//! The outline of `x & (3a + b + … >= 50)` is one sum, one comparison and one and-gate above the variables. A sum only
//! grows with its terms, so the signs along its paths say which effects a variable could have. Flipping a variable
//! builds again only the parts that read it, and moves a sum's bound instead of adding it up again.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::ids::{Table, define_id};
use crate::ir::{Circuit, Gate, GateId, Lit, NodeId, Threshold, Weight, binary_at_least};
use crate::logic::Effects;

define_id!(PartId);

/// A part's value, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operand {
    pub part: PartId,
    pub is_negated: bool,
}

pub enum Part {
    /// Also a variable that the rule's gates do not read.
    False,
    Var(NodeId),
    And(Operand, Operand),
    Xor(Operand, Operand),
    Sum {
        terms: Vec<(Operand, Weight)>,
        digits: Vec<Lit>,
    },
    AtLeast {
        sum: PartId,
        needed: Weight,
    },
}

/// A part that reads another. A sum reads it with a weight, which is negative if it counts its negation.
#[derive(Clone, Copy)]
struct Reader {
    part: PartId,
    weight: Weight,
}

pub struct Outline {
    /// Each stands after those that it reads.
    pub parts: Table<PartId, Part>,
    /// The parts in plain gates. Flipping variables adds to it.
    pub circuit: Circuit,
    pub root: Lit,
    top: Operand,
    wires: Table<PartId, Lit>,
    readers: Table<PartId, Vec<Reader>>,
    vars: FxHashMap<NodeId, PartId>,
    sums: FxHashMap<Vec<(Operand, Weight)>, PartId>,
}

impl Outline {
    /// `vars` are the variables that the gates of `rule` read, in order.
    pub fn new(source: &Circuit, rule: Lit, vars: &[NodeId]) -> Self {
        let mut outline = Self {
            parts: Table::default(),
            circuit: Circuit::default(),
            root: Lit::FALSE,
            top: Operand { part: PartId::default(), is_negated: false },
            wires: Table::default(),
            readers: Table::default(),
            vars: FxHashMap::default(),
            sums: FxHashMap::default(),
        };
        let mut known: FxHashMap<GateId, Operand> = FxHashMap::default();
        let operand = |known: &FxHashMap<GateId, Operand>, lit: Lit| known[&lit.gate()].negated_if(lit.is_negated());
        for id in gates_outside_sums(source, rule) {
            let added = match (source.threshold(id), source.gates()[id]) {
                (Some(threshold), _) => outline.add_threshold(threshold, |lit| operand(&known, lit)),
                (None, Gate::Var(var)) if vars.binary_search(&var).is_ok() => outline.add(Part::Var(var)),
                (None, Gate::False | Gate::Var(_)) => outline.add(Part::False),
                (None, Gate::And(a, b)) => outline.add(Part::And(operand(&known, a), operand(&known, b))),
                (None, Gate::Xor(a, b)) => outline.add(Part::Xor(operand(&known, a), operand(&known, b))),
            };
            known.insert(id, added);
        }
        outline.top = operand(&known, rule);
        outline.root = outline.wire_of(outline.top);
        outline
    }

    fn add(&mut self, part: Part) -> Operand {
        let id = self.readers.push(Vec::new());
        let reader = Reader { part: id, weight: 0 };
        let wire = match &part {
            Part::False => Lit::FALSE,
            Part::Var(var) => {
                self.vars.insert(*var, id);
                self.circuit.var(*var)
            }
            Part::And(a, b) | Part::Xor(a, b) => {
                self.readers[a.part].push(reader);
                self.readers[b.part].push(reader);
                let a = self.wire_of(*a);
                let b = self.wire_of(*b);
                if matches!(part, Part::And(..)) { self.circuit.and(a, b) } else { self.circuit.xor(a, b) }
            }
            Part::Sum { terms, .. } => {
                for &(term, weight) in terms {
                    let weight = if term.is_negated { -weight } else { weight };
                    self.readers[term.part].push(Reader { part: id, weight });
                }
                Lit::FALSE
            }
            Part::AtLeast { sum, needed } => {
                self.readers[*sum].push(reader);
                binary_at_least(digits_of(&self.parts[*sum]), *needed, &mut self.circuit)
            }
        };
        self.wires.push(wire);
        Operand { part: self.parts.push(part), is_negated: false }
    }

    /// Thresholds of one sum share it, even if one counts the terms that are off.
    fn add_threshold(&mut self, threshold: &Threshold, operand: impl Fn(Lit) -> Operand) -> Operand {
        let is_negated = threshold.terms.first().is_some_and(|(term, _)| term.is_negated());
        let threshold = if is_negated { threshold.negated() } else { threshold.clone() };
        let terms: Vec<(Operand, Weight)> =
            threshold.terms.iter().map(|&(term, weight)| (operand(term), weight)).collect();
        let sum = match self.sums.get(&terms) {
            Some(&sum) => sum,
            None => {
                let wires = terms.iter().map(|&(term, weight)| (self.wire_of(term), weight)).collect();
                let digits = Threshold { terms: wires, needed: 0 }.binary_sum(&mut self.circuit);
                let sum = self.add(Part::Sum { terms: terms.clone(), digits }).part;
                self.sums.insert(terms, sum);
                sum
            }
        };
        self.add(Part::AtLeast { sum, needed: threshold.needed }).negated_if(is_negated)
    }

    pub fn part_of(&self, var: NodeId) -> Option<PartId> {
        self.vars.get(&var).copied()
    }

    pub fn wire(&self, part: PartId) -> Lit {
        self.wires[part]
    }

    fn wire_of(&self, operand: Operand) -> Lit {
        self.wires[operand.part] ^ operand.is_negated
    }

    pub fn has_sums(&self) -> bool {
        !self.sums.is_empty()
    }

    /// The gates that hold the digits of sums.
    pub fn digits(&self) -> Vec<Lit> {
        let digits = self.sums.values().flat_map(|&sum| digits_of(&self.parts[sum]));
        digits.copied().filter(|&digit| self.circuit.gate(digit).is_logic()).collect()
    }

    /// The effects that each part has on the rule along some path. It has no others.
    pub fn possible_effects(&self) -> Table<PartId, Effects> {
        let mut effects = Table::filled(Effects::NONE, self.parts.len());
        effects[self.top.part] = Effects::RAISES.reversed_if(self.top.is_negated);
        for (id, part) in self.parts.entries().rev() {
            let own = effects[id];
            let mut pass = |operand: Operand, passed: Effects| {
                effects[operand.part] = effects[operand.part].or(passed.reversed_if(operand.is_negated));
            };
            match part {
                Part::False | Part::Var(_) => {}
                Part::And(a, b) => {
                    pass(*a, own);
                    pass(*b, own);
                }
                Part::Xor(a, b) => {
                    pass(*a, Effects::BOTH);
                    pass(*b, Effects::BOTH);
                }
                Part::Sum { terms, .. } => {
                    for &(term, _) in terms {
                        pass(term, own);
                    }
                }
                Part::AtLeast { sum, .. } => pass(Operand { part: *sum, is_negated: false }, own),
            }
        }
        effects
    }

    /// The rule after `var` is set to `value`, as a wire over the state before, in which `var` had the other value.
    /// Only the parts that read `var` are built again. Also returns how many steps that took.
    pub fn after_flipping(&mut self, var: PartId, value: bool) -> (Lit, usize) {
        let mut changed: FxHashMap<PartId, Lit> = FxHashMap::default();
        // For each sum, the terms by which it changes.
        let mut shifts: FxHashMap<PartId, Vec<(Lit, Weight)>> = FxHashMap::default();
        let mut pending = BTreeSet::from([var]);
        let mut steps = 0;
        while let Some(id) = pending.pop_first() {
            let read = |operand: &Operand| {
                *changed.get(&operand.part).unwrap_or(&self.wires[operand.part]) ^ operand.is_negated
            };
            let new = match &self.parts[id] {
                Part::False | Part::Sum { .. } => Lit::FALSE,
                Part::Var(_) => Lit::from(value),
                Part::And(a, b) => self.circuit.and(read(a), read(b)),
                Part::Xor(a, b) => self.circuit.xor(read(a), read(b)),
                Part::AtLeast { sum, needed } => {
                    let digits = digits_of(&self.parts[*sum]);
                    shifted_at_least(digits, &shifts[sum], *needed, &mut self.circuit)
                }
            };
            let old = if id == var { Lit::from(!value) } else { self.wires[id] };
            changed.insert(id, new);
            steps += 1 + self.readers[id].len();
            for reader in &self.readers[id] {
                pending.insert(reader.part);
                if reader.weight != 0 {
                    shifts.entry(reader.part).or_default().extend([(new, reader.weight), (old, -reader.weight)]);
                }
            }
        }
        let rule = changed.get(&self.top.part).map_or(self.root, |&top| top ^ self.top.is_negated);
        (rule, steps)
    }
}

impl Operand {
    pub fn negated_if(self, negate: bool) -> Self {
        Self { is_negated: self.is_negated != negate, ..self }
    }
}

fn digits_of(part: &Part) -> &[Lit] {
    match part {
        Part::Sum { digits, .. } => digits,
        _ => &[],
    }
}

/// Whether the number with these `digits`, plus `shift`, is `needed` or more.
fn shifted_at_least(digits: &[Lit], shift: &[(Lit, Weight)], needed: Weight, circuit: &mut Circuit) -> Lit {
    let shift = Threshold::new(shift.iter().copied(), needed);
    if shift.terms.is_empty() {
        return binary_at_least(digits, shift.needed, circuit);
    }
    let places = digits.iter().enumerate().map(|(bit, &digit)| (digit, 1 << bit));
    Threshold::new(places.chain(shift.terms), shift.needed).build(circuit)
}

/// The gates under `rule` in order, going from each threshold straight to its terms.
fn gates_outside_sums(circuit: &Circuit, rule: Lit) -> BTreeSet<GateId> {
    let mut gates = BTreeSet::new();
    let mut pending = vec![rule.gate()];
    while let Some(id) = pending.pop() {
        if !gates.insert(id) {
            continue;
        }
        match circuit.threshold(id) {
            Some(threshold) => pending.extend(threshold.terms.iter().map(|(term, _)| term.gate())),
            None => pending.extend(circuit.gates()[id].operands().map(Lit::gate)),
        }
    }
    gates
}
