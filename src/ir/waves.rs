//! Many cycles of one period, stored node by node so that a gate treats them all at once.

use smallvec::SmallVec;

use super::{Circuit, Lit, NodeId, State, transpose};
use crate::ids::{Id, Table};

/// One node's value in every state. Bits past the last state are arbitrary.
pub type Wave = SmallVec<[u64; 2]>;

/// Phase `t` of cycle `c` is lane `c * period + t`.
#[derive(Clone, Debug)]
pub struct Waves {
    pub period: usize,
    pub count: usize,
    pub nodes: Table<NodeId, Wave>,
}

pub fn lane(wave: &[u64], lane: usize) -> bool {
    wave[lane / 64] >> (lane % 64) & 1 == 1
}

/// The 64 lanes from `start` on, which may lie outside the wave.
fn window(wave: &[u64], start: isize) -> u64 {
    let word = |index: isize| usize::try_from(index).ok().and_then(|index| wave.get(index)).copied().unwrap_or(0);
    ((u128::from(word((start >> 6) + 1)) << 64 | u128::from(word(start >> 6))) >> (start & 63)) as u64
}

impl Waves {
    /// `states` holds whole cycles, one after another, of a network of `size` nodes.
    pub fn from_states(states: &[State], period: usize, size: usize) -> Self {
        let mut nodes = Table::filled(Wave::from_elem(0, states.len().div_ceil(64)), size);
        for (word, chunk) in states.chunks(64).enumerate() {
            for (group, waves) in nodes.chunks_mut(64).enumerate() {
                let mut rows = [[0]; 64];
                rows.iter_mut().rev().zip(chunk).for_each(|(row, state)| *row = [state.words()[group]]);
                transpose(&mut rows);
                waves.iter_mut().zip(rows).for_each(|(wave, [row])| wave[word] = row);
            }
        }
        Self { period, count: states.len() / period, nodes }
    }

    pub fn lanes(&self) -> usize {
        self.period * self.count
    }

    pub fn words(&self) -> usize {
        self.lanes().div_ceil(64)
    }

    pub fn states(&self) -> Vec<State> {
        let mut states = vec![State::zeros(self.nodes.len()); self.lanes()];
        for (word, chunk) in states.chunks_mut(64).enumerate() {
            for (group, waves) in self.nodes.chunks(64).enumerate() {
                let mut rows = [[0]; 64];
                rows.iter_mut().zip(waves).for_each(|(row, wave)| *row = [wave[word]]);
                transpose(&mut rows);
                chunk.iter_mut().zip(rows.iter().rev()).for_each(|(state, &[row])| state.words_mut()[group] = row);
            }
        }
        states
    }

    /// Marks the first phase of each cycle.
    pub fn starts(&self) -> Wave {
        let mut starts = Wave::from_elem(0, self.words());
        (0..self.lanes()).step_by(self.period).for_each(|lane| starts[lane / 64] |= 1 << (lane % 64));
        starts
    }

    /// `wave` one update later, going round each cycle.
    pub fn delayed(&self, wave: &[u64], starts: &[u64]) -> Wave {
        let word = |(index, &start): (usize, &u64)| {
            let first = 64 * index as isize;
            window(wave, first - 1) & !start | window(wave, first + self.period as isize - 1) & start
        };
        starts.iter().enumerate().map(word).collect()
    }

    /// Adds the cycles of `other`, which has the same period and nodes.
    pub fn append(&mut self, other: &Self) {
        let (first, offset) = (self.lanes() / 64, self.lanes() % 64);
        self.count += other.count;
        let words = self.words();
        for (wave, more) in self.nodes.iter_mut().zip(other.nodes.iter()) {
            let kept = wave.get(first).map_or(0, |word| word & ((1 << offset) - 1));
            wave.truncate(first);
            wave.extend((0..words - first).map(|index| window(more, 64 * index as isize - offset as isize)));
            wave.iter_mut().skip(first).take(1).for_each(|word| *word |= kept);
        }
    }

    /// Cycles of `period` whose lanes are the given lanes of these.
    pub fn gathered(&self, lanes: &[u32], period: usize) -> Self {
        let gather = |wave: &Wave| {
            let word = |chunk: &[u32]| {
                chunk.iter().rev().fold(0, |word, &from| word << 1 | u64::from(lane(wave, from as usize)))
            };
            lanes.chunks(64).map(word).collect()
        };
        Self { period, count: lanes.len() / period, nodes: self.nodes.map(gather) }
    }

    /// For each cycle, whether `wire` is true in all its states.
    pub fn always(&self, circuit: &Circuit, wire: Lit) -> Vec<bool> {
        let word = |word: usize| {
            circuit.evaluate_words(|node| self.nodes.get(node.index()).map_or(0, |wave| wave[word])).of(wire)
        };
        let values: Vec<u64> = (0..self.words()).map(word).collect();
        (0..self.count).map(|cycle| (0..self.period).all(|phase| lane(&values, cycle * self.period + phase))).collect()
    }
}
