//! Truth tables, 64 rows to a word.
//!
//! The first six variables choose a bit within a word, and the others choose the word. So most operations have two
//! cases: masks and shifts for a variable below six, and pairs of words for the rest. Over `a` and `b`, the table of
//! `a & b` is `1000`. To hold `a` on, keep the rows of `a`'s column `1010` and copy each into the row below it, which
//! gives `1100`, the table of `b`.

use std::ops::Not;

use smallvec::{SmallVec, smallvec};

use super::Effects;
use crate::ir::bit;

const VARS_IN_WORD: usize = 6;

/// The columns of the first six variables within one word.
const COLUMNS: [u64; VARS_IN_WORD] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The 64 rows of `word` with `var`, one of the first six, held at `value`.
pub(super) fn cofactor_of_word(word: u64, var: usize, value: bool) -> u64 {
    let rows_apart = 1 << var;
    let low = if value { (word & COLUMNS[var]) >> rows_apart } else { word & !COLUMNS[var] };
    low | (low << rows_apart)
}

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
        match COLUMNS.get(var) {
            Some(&column) => column,
            None => filled_word(bit(word, var - VARS_IN_WORD)),
        }
    }

    pub(super) fn word_count(vars: usize) -> usize {
        1 << vars.saturating_sub(VARS_IN_WORD)
    }

    pub(super) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    fn from_words(vars: usize, word: impl Fn(usize) -> u64) -> Self {
        Self { vars, words: (0..Self::word_count(vars)).map(word).collect() }
    }

    pub fn constant(vars: usize, value: bool) -> Self {
        Self::from_words(vars, |_| filled_word(value))
    }

    pub fn from_rows(vars: usize, row: impl Fn(usize) -> bool) -> Self {
        let row_mask = (1 << vars) - 1;
        Self::from_words(vars, |index| {
            let mut word = 0;
            for place in 0..64 {
                word |= u64::from(row((index * 64 + place) & row_mask)) << place;
            }
            word
        })
    }

    pub fn vars(&self) -> usize {
        self.vars
    }

    pub fn row(&self, row: usize) -> bool {
        (self.words[row / 64] >> (row % 64)) & 1 == 1
    }

    /// The whole table, if it has up to six variables.
    pub(super) fn first_word(&self) -> u64 {
        self.words[0]
    }

    pub fn true_rows(&self) -> usize {
        let ones: usize = self.words.iter().map(|word| word.count_ones() as usize).sum();
        ones >> VARS_IN_WORD.saturating_sub(self.vars)
    }

    pub fn as_constant(&self) -> Option<bool> {
        let value = self.row(0);
        let is_constant = self.words.iter().all(|&word| word == filled_word(value));
        if is_constant { Some(value) } else { None }
    }

    fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self { vars: self.vars, words: self.words.iter().zip(&other.words).map(|(&a, &b)| operation(a, b)).collect() }
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    pub fn and_not(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a | b)
    }

    pub fn xor(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a ^ b)
    }

    pub fn implies(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).all(|(a, b)| (a & !b) == 0)
    }

    /// The function with `var` held at `value`, over the same variables.
    pub fn cofactor(&self, var: usize, value: bool) -> Self {
        if var < VARS_IN_WORD {
            return Self::from_words(self.vars, |index| cofactor_of_word(self.words[index], var, value));
        }
        let words_apart = 1 << (var - VARS_IN_WORD);
        Self::from_words(self.vars, |index| self.words[if value { index | words_apart } else { index & !words_apart }])
    }

    pub(super) fn effects(&self, var: usize) -> Effects {
        let mut raises = 0;
        let mut lowers = 0;
        for (index, &word) in self.words.iter().enumerate() {
            // The same rows with the variable off and on.
            let [low, high] = match COLUMNS.get(var) {
                Some(&column) => [word & !column, (word & column) >> (1 << var)],
                None => [word, self.words[index | (1 << (var - VARS_IN_WORD))]],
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
        let mask: usize = vars.iter().map(|var| 1 << var).sum();
        let mut table = Self::constant(vars.len(), false);
        let mut row = 0;
        for word in &mut table.words {
            for place in 0..64 {
                *word |= u64::from(self.row(row)) << place;
                // The count wraps round, which repeats a short table through its word.
                row = next_within(mask, row);
            }
        }
        table
    }

    /// The two cofactors of the last variable, as tables without it.
    pub fn split_last(&self) -> [Self; 2] {
        let vars = self.vars - 1;
        if self.words.len() == 1 {
            return [false, true].map(|value| Self { vars, ..self.cofactor(vars, value) });
        }
        let (low, high) = self.words.split_at(self.words.len() / 2);
        [low, high].map(|half| Self { vars, words: half.into() })
    }

    /// The inverse of [`Self::split_last`].
    pub fn join_last(low: &Self, high: &Self) -> Self {
        let words = match COLUMNS.get(low.vars) {
            Some(&column) => smallvec![(low.words[0] & !column) | (high.words[0] & column)],
            None => low.words.iter().chain(&high.words).copied().collect(),
        };
        Self { vars: low.vars + 1, words }
    }
}

fn filled_word(value: bool) -> u64 {
    if value { u64::MAX } else { 0 }
}

/// The next number that has no bit outside `mask`. Setting those bits makes the carry run through them.
fn next_within(mask: usize, number: usize) -> usize {
    (number | !mask).wrapping_add(1) & mask
}

impl Not for &Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        Truth::from_words(self.vars, |word| !self.words[word])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_within_a_word_and_across_words_behave_alike() {
        let table = Truth::from_rows(8, |row| bit(row, 1) && !bit(row, 7));
        assert_eq!(table.support().collect::<Vec<_>>(), [1, 7]);
        assert_eq!(table.effects(1), Effects::RAISES);
        assert_eq!(table.effects(7), Effects { raises: false, lowers: true });
        assert_eq!(table.cofactor(1, true), Truth::from_rows(8, |row| !bit(row, 7)));
        assert_eq!(table.cofactor(7, true).as_constant(), Some(false));
        assert_eq!(table.over(&[1, 7]), Truth::from_rows(2, |row| row == 0b01));
    }

    #[test]
    fn joining_undoes_splitting_on_both_sides_of_one_word() {
        for vars in 1..=8 {
            let table = Truth::from_rows(vars, |row| row % 3 == 0);
            let [low, high] = table.split_last();
            assert_eq!(low, Truth::from_rows(vars - 1, |row| row % 3 == 0));
            assert_eq!(Truth::join_last(&low, &high), table);
        }
    }
}
