//! States in which single variables are likely to decide a rule.
//!
//! In a random state a long sum is far from its threshold, and no one term matters. So each sum is filled
//! with terms in a random order, leaving out those that would reach the threshold. Then every term that is
//! off would tip it. Other samples come down to the threshold from above in the same way.

use rustc_hash::FxHashMap;

use super::outline::{Operand, Outline, Part, PartId};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Gate, GateId, Lit, NodeId, Weight};
use crate::logic::Effects;
use crate::random::Random;
use crate::watch::Watch;

const WORDS: usize = 4;
const SAMPLES: usize = 64 * WORDS;

/// One wire's value in every sample.
type Column = [u64; WORDS];

pub struct Samples {
    vars: FxHashMap<NodeId, Column>,
    gates: Table<GateId, Column>,
    adopted: usize,
}

impl Samples {
    pub fn new(outline: &Outline, watch: &Watch) -> Self {
        let mut random = Random::new(0);
        let mut columns = Table::filled([0; WORDS], outline.parts.len());
        for column in columns.iter_mut() {
            for (round, word) in column.iter_mut().enumerate() {
                *word = random.skewed_word(round);
            }
            // A long chain of one operator is decided by single variables only with all the others on, or all off.
            set(column, 0, false);
            set(column, 1, true);
        }
        let mut placer = Placer { outline, columns, random, sample: 0 };
        let mut sums = sums_with_bounds(outline);
        // A rule with very many terms makes do with fewer samples, since each of those shows more.
        let terms: usize = sums.iter().map(|sum| sum.terms.len()).sum();
        let placed = (20_000_000 / terms.max(1)).clamp(16, SAMPLES);
        for sample in (0..SAMPLES).step_by(SAMPLES / placed) {
            if watch.is_stopped() {
                break;
            }
            placer.sample = sample;
            placer.place_all(&mut sums);
        }
        let mut vars = FxHashMap::default();
        for (id, part) in outline.parts.entries() {
            if let Part::Var(var) = part {
                vars.insert(*var, placer.columns[id]);
            }
        }
        let mut samples = Self { vars, gates: Table::default(), adopted: 0 };
        samples.catch_up(&outline.circuit);
        samples
    }

    /// Evaluates the gates that `circuit` has gained.
    pub fn catch_up(&mut self, circuit: &Circuit) {
        for index in self.gates.len()..circuit.size() {
            let column = match circuit.gates()[GateId::new(index)] {
                Gate::Var(var) => self.vars[&var],
                gate => evaluate(gate, &self.gates),
            };
            self.gates.push(column);
        }
    }

    /// What flipping the variable `var` does to `rule` in the samples.
    pub fn effects_by_evaluation(&self, circuit: &Circuit, rule: Lit, var: Lit) -> Effects {
        let mut flipped = Table::from(Vec::with_capacity(rule.gate().index() + 1));
        for (id, &gate) in circuit.gates().entries().take(rule.gate().index() + 1) {
            let column = match gate {
                Gate::Var(_) if id == var.gate() => self.gates[id].map(|word| !word),
                Gate::Var(_) => self.gates[id],
                gate => evaluate(gate, &flipped),
            };
            flipped.push(column);
        }
        let mut effects = Effects::NONE;
        for word in 0..WORDS {
            let changes = self.gates[rule.gate()][word] ^ flipped[rule.gate()][word];
            let is_opposed = self.word(rule, word) ^ self.word(var, word);
            effects.raises |= (changes & !is_opposed) != 0;
            effects.lowers |= (changes & is_opposed) != 0;
        }
        effects
    }

    fn word(&self, wire: Lit, word: usize) -> u64 {
        self.gates[wire.gate()][word] ^ wire.mask()
    }

    /// Whether all of `wires` are true in some sample.
    pub fn show(&self, wires: [Lit; 3]) -> bool {
        let [a, b, c] = wires;
        (0..WORDS).any(|word| (self.word(a, word) & self.word(b, word) & self.word(c, word)) != 0)
    }

    /// Replaces one sample by the state that `value_of` gives.
    pub fn adopt(&mut self, circuit: &Circuit, value_of: impl Fn(NodeId) -> bool) {
        self.adopted += 1;
        for (&var, column) in &mut self.vars {
            set(column, self.adopted % SAMPLES, value_of(var));
        }
        self.gates = Table::default();
        self.catch_up(circuit);
    }
}

fn evaluate(gate: Gate, earlier: &Table<GateId, Column>) -> Column {
    let word = |wire: Lit, word: usize| earlier[wire.gate()][word] ^ wire.mask();
    match gate {
        Gate::And(a, b) => std::array::from_fn(|place| word(a, place) & word(b, place)),
        Gate::Xor(a, b) => std::array::from_fn(|place| word(a, place) ^ word(b, place)),
        Gate::False | Gate::Var(_) => [0; WORDS],
    }
}

fn set(column: &mut Column, sample: usize, value: bool) {
    let word = &mut column[sample / 64];
    let shift = sample % 64;
    let other_samples = *word & !(1 << shift);
    *word = other_samples | (u64::from(value) << shift);
}

struct BoundedSum {
    terms: Vec<(Operand, Weight)>,
    /// What each comparison of the sum needs.
    bounds: Vec<Weight>,
}

fn sums_with_bounds(outline: &Outline) -> Vec<BoundedSum> {
    let mut sums = Vec::new();
    let mut places = FxHashMap::default();
    for (id, part) in outline.parts.entries() {
        match part {
            Part::Sum { terms, .. } => {
                places.insert(id, sums.len());
                sums.push(BoundedSum { terms: terms.clone(), bounds: Vec::new() });
            }
            Part::AtLeast { sum, needed } => sums[places[sum]].bounds.push(*needed),
            _ => {}
        }
    }
    sums
}

/// Sets the variables of one sample. Sums that share variables disturb each other,
/// which only makes a sample less useful.
struct Placer<'a> {
    outline: &'a Outline,
    columns: Table<PartId, Column>,
    random: Random,
    sample: usize,
}

impl Placer<'_> {
    fn place_all(&mut self, sums: &mut [BoundedSum]) {
        // An `any` of thresholds is decided by one only if all are just short, and an `all` only if all are just met.
        let common_side = [Some(false), Some(true), None][self.random.below(3)];
        self.random.shuffle(sums);
        for sum in sums {
            let is_met = match common_side {
                Some(is_met) => is_met,
                None => self.random.bit(),
            };
            self.place(sum, is_met);
        }
    }

    fn place(&mut self, sum: &mut BoundedSum, is_met: bool) {
        let needed = sum.bounds[self.random.below(sum.bounds.len())];
        let total: Weight = sum.terms.iter().map(|&(_, weight)| weight).sum();
        // The weight of the terms that may be off while it is met, or on while it is not.
        let mut slack = if is_met { total - needed } else { needed - 1 };
        self.random.shuffle(&mut sum.terms);
        for &(term, weight) in &sum.terms {
            let fits = weight <= slack;
            if fits {
                slack -= weight;
            }
            self.force(term.negated_if(fits == is_met), 4);
        }
    }

    /// Tries to make `wanted` true, looking `depth` gates down.
    fn force(&mut self, wanted: Operand, depth: usize) {
        match self.outline.parts[wanted.part] {
            Part::Var(_) => set(&mut self.columns[wanted.part], self.sample, !wanted.is_negated),
            _ if depth == 0 => {}
            Part::And(a, b) if wanted.is_negated => {
                let either = if self.random.bit() { a } else { b };
                self.force(either.negated_if(true), depth - 1);
            }
            Part::And(a, b) => {
                self.force(a, depth - 1);
                self.force(b, depth - 1);
            }
            Part::Xor(a, b) => {
                let is_first_on = self.random.bit();
                self.force(a.negated_if(!is_first_on), depth - 1);
                self.force(b.negated_if(is_first_on != wanted.is_negated), depth - 1);
            }
            Part::False | Part::Sum { .. } | Part::AtLeast { .. } => {}
        }
    }
}
