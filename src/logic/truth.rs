//! Truth tables.

use std::ops::Not;

use smallvec::SmallVec;

use super::Effects;
use crate::ids::Table;
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, NodeId};

/// The columns of the first six variables within one word.
const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// Row `r` holds the value where variable `v` is bit `v` of `r`. A table of fewer
/// than six variables repeats to fill its word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Truth {
    vars: usize,
    words: SmallVec<[u64; 2]>,
}

impl Truth {
    /// Past this, tables cost more than the solver does.
    pub const MOST_VARS: usize = 16;

    /// Word `word` of the table of variable `var`.
    pub fn column(var: usize, word: usize) -> u64 {
        COLUMNS.get(var).copied().unwrap_or_else(|| (word as u64 >> (var - 6) & 1).wrapping_neg())
    }

    fn from_words(vars: usize, word: impl FnMut(usize) -> u64) -> Self {
        Self { vars, words: (0..1 << vars.saturating_sub(6)).map(word).collect() }
    }

    pub fn constant(vars: usize, value: bool) -> Self {
        Self::from_words(vars, |_| u64::from(value).wrapping_neg())
    }

    pub fn from_rows(vars: usize, row: impl Fn(usize) -> bool) -> Self {
        let last = (1 << vars) - 1;
        Self::from_words(vars, |word| {
            (0..64).fold(0, |bits, bit| bits | u64::from(row((word * 64 + bit) & last)) << bit)
        })
    }

    pub fn vars(&self) -> usize {
        self.vars
    }

    pub fn row(&self, row: usize) -> bool {
        self.words[row / 64] >> (row % 64) & 1 == 1
    }

    pub fn as_constant(&self) -> Option<bool> {
        let first = self.words[0];
        ((first == 0 || first == !0) && self.words.iter().all(|&word| word == first)).then_some(first != 0)
    }

    pub fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self { vars: self.vars, words: self.words.iter().zip(&other.words).map(|(&a, &b)| operation(a, b)).collect() }
    }

    pub fn implies(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).all(|(a, b)| a & !b == 0)
    }

    /// The function with `var` held at `value`, over the same variables.
    pub fn cofactor(&self, var: usize, value: bool) -> Self {
        Self::from_words(self.vars, |word| match COLUMNS.get(var) {
            Some(&column) => {
                let low = if value { (self.words[word] & column) >> (1 << var) } else { self.words[word] & !column };
                low | low << (1 << var)
            }
            None => self.words[word & !(1 << (var - 6)) | usize::from(value) << (var - 6)],
        })
    }

    pub(super) fn effects(&self, var: usize) -> Effects {
        let (mut raises, mut lowers) = (0, 0);
        for (index, &word) in self.words.iter().enumerate() {
            let (low, high) = match COLUMNS.get(var) {
                Some(&column) => (word & !column, (word & column) >> (1 << var)),
                None => (word, self.words[index | 1 << (var - 6)]),
            };
            raises |= high & !low;
            lowers |= low & !high;
        }
        Effects { raises: raises != 0, lowers: lowers != 0 }
    }

    pub fn depends_on(&self, var: usize) -> bool {
        self.effects(var) != Effects::NONE
    }

    pub fn support(&self) -> impl Iterator<Item = usize> {
        (0..self.vars).filter(|&var| self.depends_on(var))
    }

    /// The table over `vars` alone, which are in order. The others are false.
    pub fn over(&self, vars: &[usize]) -> Self {
        let (mask, mut row) = (vars.iter().fold(0usize, |mask, var| mask | 1 << var), 0usize);
        // Counting within the mask wraps round, which repeats a short table through its word.
        let mut next = || {
            let value = self.row(row);
            row = (row | !mask).wrapping_add(1) & mask;
            value
        };
        Self::from_words(vars.len(), |_| (0..64).fold(0, |word, bit| word | u64::from(next()) << bit))
    }

    /// The two cofactors of the last variable, as tables without it.
    pub fn split_last(&self) -> [Self; 2] {
        let vars = self.vars - 1;
        [false, true].map(|value| match self.words.len() / 2 {
            0 => Self { vars, ..self.cofactor(vars, value) },
            half => Self { vars, words: self.words[usize::from(value) * half..][..half].into() },
        })
    }

    /// The inverse of [`Self::split_last`].
    pub fn join_last(low: &Self, high: &Self) -> Self {
        let words = match COLUMNS.get(low.vars) {
            Some(&column) => [low.words[0] & !column | high.words[0] & column][..].into(),
            None => low.words.iter().chain(&high.words).copied().collect(),
        };
        Self { vars: low.vars + 1, words }
    }
}

impl Not for &Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        Truth::from_words(self.vars, |word| !self.words[word])
    }
}

/// Computes the truth tables of wires of one circuit.
pub struct Tabulator<'a> {
    circuit: &'a Circuit,
    pub cones: Cones<'a>,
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
        for first in (0..1 << vars.len().saturating_sub(6)).step_by(WORDS) {
            for (slot, &id) in cone.iter().enumerate() {
                values[slot] = match self.circuit.gates()[id] {
                    Gate::False => [0; WORDS],
                    Gate::Var(node) => match vars.iter().position(|&var| var == node) {
                        Some(var) => std::array::from_fn(|word| Truth::column(var, first + word)),
                        None => [0; WORDS],
                    },
                    Gate::And(a, b) => {
                        let (a, b) = (read(&values, a), read(&values, b));
                        std::array::from_fn(|word| a[word] & b[word])
                    }
                    Gate::Xor(a, b) => {
                        let (a, b) = (read(&values, a), read(&values, b));
                        std::array::from_fn(|word| a[word] ^ b[word])
                    }
                };
            }
            for (table, &root) in tables.iter_mut().zip(roots) {
                table.words[first..first + WORDS].copy_from_slice(&read(&values, root));
            }
        }
        tables
    }
}
