//! The order of some work whose turns may come in any order: those of a fold, or the rules of the nodes.
//!
//! They come in order at first. Once they have been costly, a sample from all over the rest comes next. If even its cheaper
//! turns are too dear for the rest to be paid for, the work is hopeless, which the budget would take a minute to show.

use std::ops::Range;

use crate::random::Random;

/// These take under a second.
const STEPS_BEFORE_A_SAMPLE: u64 = 2_000_000;
const SAMPLE: i64 = 64;

pub struct Hopeless;

pub struct Turns {
    rest: Range<i64>,
    steps_at_start: u64,
    sample: Option<Box<Sample>>,
}

struct Sample {
    /// One from each equal stretch of the rest, in order.
    turns: Vec<i64>,
    /// The steps that were left before each that has been given, and after the last.
    marks: Vec<u64>,
}

impl Turns {
    pub fn new(all: Range<i64>, steps_left: u64) -> Self {
        Self { rest: all, steps_at_start: steps_left, sample: None }
    }

    /// The turn before must be done.
    pub fn next(&mut self, steps_left: u64) -> Result<Option<i64>, Hopeless> {
        let stretch = self.rest.end.saturating_sub(self.rest.start) / SAMPLE;
        if self.sample.is_none() && self.steps_at_start - steps_left > STEPS_BEFORE_A_SAMPLE && stretch > 0 {
            let mut random = Random::new(0);
            let turn_in = |place: i64| self.rest.start + place * stretch + random.below(stretch as usize) as i64;
            self.sample = Some(Box::new(Sample { turns: (0..SAMPLE).map(turn_in).collect(), marks: Vec::new() }));
        }
        let Some(Sample { turns, marks }) = self.sample.as_deref_mut() else { return Ok(self.rest.next()) };
        if marks.len() <= turns.len() {
            marks.push(steps_left);
            let given = marks.len() - 1;
            if given >= 4
                && given.is_power_of_two()
                && least_cost(marks).saturating_mul(stretch as u64 - 1) > steps_left
            {
                return Err(Hopeless);
            }
            if given < turns.len() {
                // With the bits of their numbers reversed, the first few are spread over all the stretches too.
                return Ok(Some(turns[given.reverse_bits() >> (usize::BITS - SAMPLE.ilog2())]));
            }
        }
        Ok(self.rest.find(|turn| turns.binary_search(turn).is_err()))
    }
}

/// What a whole sample costs at least. The turns to come count for nothing, and so do the dearest quarter, since the sample
/// may have met more than its share of those.
fn least_cost(marks: &[u64]) -> u64 {
    let mut costs: Vec<u64> = marks.windows(2).map(|pair| pair[0] - pair[1]).collect();
    costs.sort_unstable();
    costs[..costs.len() * 3 / 4].iter().sum()
}
