//! Many cycles of one period, stored node by node so that a gate treats them all at once.
//!
//! A node's wave has one bit, called a lane, for each state. The cycles `00 → 01` and `10 → 11` give the first node
//! the lanes `0 0 1 1` and the second `0 1 0 1`. A gate is then one operation on words, and looking one update
//! back is a shift by one lane, except that the first phase of each cycle takes from its last.

use smallvec::SmallVec;

use super::{NodeId, State, transpose};
use crate::ids::Table;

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
    (wave[lane / 64] >> (lane % 64)) & 1 == 1
}

/// The 64 lanes from `start` on, which may lie outside the wave.
fn window(wave: &[u64], start: isize) -> u64 {
    let first_word = start.div_euclid(64);
    let low = u128::from(word_or_zero(wave, first_word));
    let high = u128::from(word_or_zero(wave, first_word + 1));
    let both = (high << 64) | low;
    (both >> start.rem_euclid(64)) as u64
}

fn word_or_zero(wave: &[u64], index: isize) -> u64 {
    let Ok(index) = usize::try_from(index) else { return 0 };
    wave.get(index).copied().unwrap_or(0)
}

/// The word whose lanes are these lanes of `wave`.
fn gather_word(wave: &[u64], lanes: &[u32]) -> u64 {
    let mut word = 0;
    for &from in lanes.iter().rev() {
        word = (word << 1) | u64::from(lane(wave, from as usize));
    }
    word
}

impl Waves {
    /// `states` holds whole cycles, one after another, of a network of `size` nodes.
    pub fn from_states(states: &[State], period: usize, size: usize) -> Self {
        let mut nodes = Table::filled(Wave::from_elem(0, states.len().div_ceil(64)), size);
        for (word, chunk) in states.chunks(64).enumerate() {
            for (group, waves) in nodes.chunks_mut(64).enumerate() {
                let mut rows = [[0]; 64];
                for (row, state) in rows.iter_mut().rev().zip(chunk) {
                    *row = [state.words()[group]];
                }
                transpose(&mut rows);
                for (wave, [row]) in waves.iter_mut().zip(rows) {
                    wave[word] = row;
                }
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

    /// The memory that waves take for `states` of `size` nodes.
    pub fn bytes(states: usize, size: usize) -> u64 {
        states as u64 * size as u64 / 8
    }

    /// Lane by lane. They are made as they are taken, a word's worth at a time.
    pub fn states(&self) -> impl Iterator<Item = State> {
        (0..self.words()).flat_map(|word| self.states_in_word(word))
    }

    /// There must be one.
    pub fn first_state(&self) -> State {
        self.nodes.iter().map(|wave| lane(wave, 0)).collect()
    }

    fn states_in_word(&self, word: usize) -> Vec<State> {
        let lanes = (self.lanes() - 64 * word).min(64);
        let mut states = vec![State::zeros(self.nodes.len()); lanes];
        for (group, waves) in self.nodes.chunks(64).enumerate() {
            let mut rows = [[0]; 64];
            for (row, wave) in rows.iter_mut().zip(waves) {
                *row = [wave[word]];
            }
            transpose(&mut rows);
            for (state, &[row]) in states.iter_mut().zip(rows.iter().rev()) {
                state.words_mut()[group] = row;
            }
        }
        states
    }

    /// Marks the first phase of each cycle.
    pub fn starts(&self) -> Wave {
        let mut starts = Wave::from_elem(0, self.words());
        for lane in (0..self.lanes()).step_by(self.period) {
            starts[lane / 64] |= 1 << (lane % 64);
        }
        starts
    }

    /// `wave` one update later, going round each cycle.
    pub fn delayed(&self, wave: &[u64], starts: &[u64]) -> Wave {
        let mut delayed = Wave::from_elem(0, starts.len());
        for (index, (word, &is_start)) in delayed.iter_mut().zip(starts).enumerate() {
            let first = 64 * index as isize;
            let previous_phase = window(wave, first - 1);
            let last_phase = window(wave, first + self.period as isize - 1);
            *word = (previous_phase & !is_start) | (last_phase & is_start);
        }
        delayed
    }

    /// Adds the cycles of `other`, which has the same period and nodes.
    pub fn append(&mut self, other: &Self) {
        let full_words = self.lanes() / 64;
        let lanes_over = self.lanes() % 64;
        let mask_over = (1 << lanes_over) - 1;
        self.count += other.count;
        let words = self.words();
        for (wave, more) in self.nodes.iter_mut().zip(other.nodes.iter()) {
            let kept = wave.get(full_words).map_or(0, |word| word & mask_over);
            wave.truncate(full_words);
            wave.extend((0..words - full_words).map(|index| window(more, 64 * index as isize - lanes_over as isize)));
            if let Some(shared_word) = wave.get_mut(full_words) {
                *shared_word |= kept;
            }
        }
    }

    /// Cycles of `period` whose lanes are the given lanes of these.
    pub fn gathered(&self, lanes: &[u32], period: usize) -> Self {
        let nodes = self.nodes.map(|wave| lanes.chunks(64).map(|chunk| gather_word(wave, chunk)).collect());
        Self { period, count: lanes.len() / period, nodes }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    /// Cycles of period 3 of one node, which is on in the last phase alone. The 22nd straddles two words.
    fn pulses(count: usize) -> Waves {
        let states: Vec<State> = (0..3 * count).map(|lane| State::from_iter([lane % 3 == 2])).collect();
        Waves::from_states(&states, 3, 1)
    }

    #[test]
    fn a_delay_goes_round_each_cycle() {
        let waves = pulses(30);
        let delayed = waves.delayed(&waves.nodes[NodeId::new(0)], &waves.starts());
        for place in 0..90 {
            assert_eq!(lane(&delayed, place), place % 3 == 0, "lane {place}");
        }
    }

    #[test]
    fn cycles_are_appended_inside_a_word_and_at_its_end() {
        for count in [0, 21, 64] {
            let mut waves = pulses(count);
            waves.append(&pulses(30));
            assert!(waves.states().eq(pulses(count + 30).states()));
        }
    }
}
