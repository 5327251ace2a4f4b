//! Attractors counted apart by what their read-outs do, with the input combinations under which they occur.
//!
//! It adds and multiplies as a census does, so it is worked out without a list. Two branches have the buckets of both.
//! Two independent parts have a bucket for each pair of theirs: each part speaks for its own read-outs, and the inputs
//! must suit both.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use num_integer::Integer;

use super::{Census, InputSet, Periods};
use crate::ids::Id;
use crate::ir::{InputId, Network, ReadoutId, Role, Seen};
use crate::watch::{Halt, Watch};

/// The values that each read-out takes on an attractor, as two sets of bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Observations {
    on: u64,
    off: u64,
}

impl Observations {
    /// From a [survey](Network::survey) of `network`.
    pub fn in_survey(survey: &[Seen], network: &Network) -> Self {
        let mut observations = Self::default();
        for (probe, &seen) in network.probes.iter().zip(survey) {
            if let Role::Readout(readout) = probe.role {
                observations = observations.with(readout, seen);
            }
        }
        observations
    }

    pub fn with(self, readout: ReadoutId, seen: Seen) -> Self {
        self.and(Self { on: u64::from(seen.on) << readout.index(), off: u64::from(seen.off) << readout.index() })
    }

    pub fn of(self, readout: ReadoutId) -> Seen {
        let mask = 1 << readout.index();
        Seen { on: self.on & mask != 0, off: self.off & mask != 0 }
    }

    fn and(self, other: Self) -> Self {
        Self { on: self.on | other.on, off: self.off | other.off }
    }
}

#[derive(Clone, Debug)]
pub struct Bucket {
    pub attractors: BigUint,
    /// The combinations under which there is one of them. Unless periods are bounded, that is only true of the buckets
    /// of all periods together.
    pub inputs: InputSet,
}

impl Bucket {
    fn absorb(&mut self, other: &Self) {
        self.attractors += &other.attractors;
        self.inputs = self.inputs.or(&other.inputs);
    }
}

/// By observations and period.
#[derive(Clone, Debug, Default)]
pub struct Breakdown(BTreeMap<(Observations, BigUint), Bucket>);

impl From<&Census> for Breakdown {
    /// That of a network with nothing to break its count down by.
    fn from(census: &Census) -> Self {
        let mut breakdown = Self::default();
        for (period, count) in census.periods() {
            breakdown.add(
                Observations::default(),
                period.clone(),
                Bucket { attractors: count.clone(), inputs: InputSet::All },
            );
        }
        breakdown
    }
}

impl Breakdown {
    pub fn add(&mut self, observations: Observations, period: BigUint, bucket: Bucket) {
        self.0.entry((observations, period)).and_modify(|known| known.absorb(&bucket)).or_insert(bucket);
    }

    pub fn absorb(&mut self, other: Self) {
        for ((observations, period), bucket) in other.0 {
            self.add(observations, period, bucket);
        }
    }

    pub fn buckets(&self) -> usize {
        self.0.len()
    }

    pub fn bytes(&self) -> usize {
        const BYTES_PER_BUCKET: usize = 200;
        self.0.values().map(|bucket| BYTES_PER_BUCKET + bucket.inputs.bytes()).sum()
    }

    /// With the periods taken together, and the observations that have the same key.
    pub fn grouped_by<Key: Ord>(&self, key_of: impl Fn(Observations) -> Key) -> BTreeMap<Key, Bucket> {
        let mut buckets: BTreeMap<Key, Bucket> = BTreeMap::new();
        for ((observations, _), bucket) in &self.0 {
            buckets
                .entry(key_of(*observations))
                .and_modify(|known| known.absorb(bucket))
                .or_insert_with(|| bucket.clone());
        }
        buckets
    }

    /// The same attractors, where more read-outs and inputs are known.
    pub fn given(self, known: Observations, inputs: &InputSet) -> Self {
        let mut narrowed = Self::default();
        for ((observations, period), bucket) in self.0 {
            narrowed.add(observations.and(known), period, Bucket { inputs: bucket.inputs.and(inputs), ..bucket });
        }
        narrowed
    }

    /// That of two independent networks side by side.
    pub fn product(&self, other: &Self, periods: Periods, watch: &Watch) -> Result<Self, Halt> {
        let mut product = Self::default();
        for ((left_observations, left_period), left) in &self.0 {
            for ((right_observations, right_period), right) in &other.0 {
                watch.check_turn()?;
                let (offsets, period) = left_period.gcd_lcm(right_period);
                if periods.allows_big(&period) {
                    let attractors = offsets * &left.attractors * &right.attractors;
                    let bucket = Bucket { attractors, inputs: left.inputs.and(&right.inputs) };
                    product.add(left_observations.and(*right_observations), period, bucket);
                }
            }
        }
        Ok(product)
    }
}

/// Makes a breakdown from attractors that are found one by one.
#[derive(Clone)]
pub struct Sorter<'a> {
    network: &'a Network,
    /// By observations and period.
    found: BTreeMap<(Observations, u64), Pile>,
}

#[derive(Clone, Default)]
struct Pile {
    attractors: u64,
    /// The values of the inputs on each.
    rows: BTreeSet<Vec<bool>>,
}

impl<'a> Sorter<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, found: BTreeMap::new() }
    }

    pub fn add(&mut self, period: u64, survey: &[Seen]) {
        let pile = self.found.entry((Observations::in_survey(survey, self.network), period)).or_default();
        pile.attractors += 1;
        pile.rows.insert(input_probes(self.network).map(|(place, _)| survey[place].on).collect());
    }

    /// `None` if the network asks for none.
    pub fn finish(self) -> Option<Breakdown> {
        if !self.network.has_breakdown() {
            return None;
        }
        let inputs: Vec<InputId> = input_probes(self.network).map(|(_, input)| input).collect();
        let mut breakdown = Breakdown::default();
        for ((observations, period), Pile { attractors, rows }) in self.found {
            let inputs = InputSet::of_rows(&inputs, &Vec::from_iter(rows));
            breakdown.add(observations, period.into(), Bucket { attractors: attractors.into(), inputs });
        }
        Some(breakdown)
    }
}

/// Each input, with its place among the probes.
fn input_probes(network: &Network) -> impl Iterator<Item = (usize, InputId)> {
    network.probes.iter().enumerate().filter_map(|(place, probe)| match probe.role {
        Role::Input(input) => Some((place, input)),
        _ => None,
    })
}
