//! Whether some codes can be the states of an acyclic module: what one letter makes of each.
//!
//! The first node's next value is the same for all codes, the second's for all that share their first bit, and so on.
//! So the codes are a binary tree, and a letter must map each subtree into a subtree that is one level deeper. That is
//! decided from the root down. A set of codes fits a subtree if both its halves fit one half of the subtree.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::machine::StateId;
use super::steps::Steps;

/// A state of the design, with a bit for each position.
#[derive(Clone, Copy)]
pub struct Code {
    pub word: u64,
    pub class: StateId,
}

pub struct Codes {
    /// As the leaves of the tree come.
    codes: Vec<Code>,
    positions: usize,
    /// The places of each class's codes.
    by_class: FxHashMap<StateId, Vec<usize>>,
}

/// A code that needs a successor.
#[derive(Clone, Copy)]
struct Source {
    place: usize,
    wanted: StateId,
}

struct Fitting<'a> {
    codes: &'a Codes,
    successors: Vec<usize>,
    operations: usize,
}

impl Codes {
    pub fn new(mut codes: Vec<Code>, positions: usize) -> Self {
        codes.sort_unstable_by_key(|code| code.word.reverse_bits());
        let mut by_class: FxHashMap<StateId, Vec<usize>> = FxHashMap::default();
        for (place, code) in codes.iter().enumerate() {
            by_class.entry(code.class).or_default().push(place);
        }
        Self { codes, positions, by_class }
    }

    pub fn into_list(self) -> Vec<Code> {
        self.codes
    }

    /// The place of each code's successor, whose class `next` gives. Or else some codes that cannot all have one.
    pub fn successors(&self, next: impl Fn(StateId) -> StateId, steps: &mut Steps) -> Result<Vec<usize>, Vec<Code>> {
        let source = |(place, code): (usize, &Code)| Source { place, wanted: next(code.class) };
        let sources: Vec<Source> = self.codes.iter().enumerate().map(source).collect();
        let mut fitting = Fitting { codes: self, successors: vec![0; sources.len()], operations: 0 };
        let result = fitting.fit(0, &sources, 0..sources.len());
        steps.spend_operations(4 * fitting.operations);
        match result {
            Ok(()) => Ok(fitting.successors),
            Err(stuck) => Err(stuck.into_iter().map(|source| self.codes[source.place]).collect()),
        }
    }
}

impl Fitting<'_> {
    /// Both `sources` and `targets` share their bits before `position`.
    fn fit(&mut self, position: usize, sources: &[Source], targets: Range<usize>) -> Result<(), Vec<Source>> {
        let Codes { codes, positions, by_class } = self.codes;
        self.operations += 1 + sources.len();
        let has_target = |source: &&Source| {
            by_class.get(&source.wanted).is_some_and(|places| places.iter().any(|place| targets.contains(place)))
        };
        if let Some(&stuck) = sources.iter().find(|source| !has_target(source)) {
            return Err(vec![stuck]);
        }
        if sources.is_empty() || position == *positions {
            for source in sources {
                self.successors[source.place] = targets.start;
            }
            return Ok(());
        }
        let is_off = |code: &Code| (code.word >> position) & 1 == 0;
        let (low, high) = sources.split_at(sources.partition_point(|source| is_off(&codes[source.place])));
        let middle = targets.start + codes[targets.clone()].partition_point(is_off);
        let mut stuck = Vec::new();
        for half in [targets.start..middle, middle..targets.end].into_iter().filter(|half| !half.is_empty()) {
            match self.fit(position + 1, low, half.clone()).and_then(|()| self.fit(position + 1, high, half)) {
                Ok(()) => return Ok(()),
                Err(more) => stuck.extend(more),
            }
        }
        stuck.sort_unstable_by_key(|source| source.place);
        stuck.dedup_by_key(|source| source.place);
        Err(stuck)
    }
}
