//! What an engine has found, and the ways in which findings combine.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;

use super::{Census, Context, Periods};
use crate::ids::Table;
use crate::ir::{NodeId, State, Wave, Waves};
use crate::watch::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Count,
    List,
}

/// A cycle that starts at its least state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attractor {
    pub states: Vec<State>,
    pub basin: Option<BigUint>,
}

impl Attractor {
    pub fn new(mut states: Vec<State>, basin: Option<BigUint>) -> Self {
        let least = (0..states.len()).min_by_key(|&phase| &states[phase]).unwrap_or(0);
        states.rotate_left(least);
        Self { states, basin }
    }

    pub fn period(&self) -> usize {
        self.states.len()
    }

    /// Attractors are listed by period, then by first state.
    pub fn sort(attractors: &mut [Self]) {
        attractors.sort_unstable_by(|a, b| (a.period(), &a.states[0]).cmp(&(b.period(), &b.states[0])));
    }
}

/// The listed cycles of one period.
#[derive(Clone)]
struct Group {
    waves: Waves,
    /// One for each cycle, or none.
    basins: Vec<BigUint>,
}

/// Every attractor counted here is real. Without `stop`, there are no others.
#[derive(Clone, Default)]
pub struct Found {
    pub census: Census,
    pub stop: Option<Stop>,
    groups: BTreeMap<usize, Group>,
    /// The census is whole, though the list is not.
    pub is_counted: bool,
}

impl Found {
    /// A list that cannot be whole is only a sample, and a longer one would only delay saying so.
    const SAMPLE_STATES: usize = 10_000;

    pub fn stopped(stop: Stop) -> Self {
        Self { stop: Some(stop), ..Self::default() }
    }

    pub fn counted(census: Census) -> Self {
        Self { census, ..Self::default() }
    }

    /// Counts `attractors`, and lists them if that is wanted.
    pub fn of(attractors: impl IntoIterator<Item = Attractor>, wanted: Wanted) -> Self {
        let mut by_period: BTreeMap<usize, (Vec<State>, Vec<BigUint>)> = BTreeMap::new();
        for attractor in attractors {
            let (states, basins) = by_period.entry(attractor.period()).or_default();
            states.extend(attractor.states);
            basins.extend(attractor.basin);
        }
        let mut found = Self::default();
        for (period, (states, basins)) in by_period {
            found.census.add(period, states.len() / period);
            if wanted == Wanted::List {
                found
                    .groups
                    .insert(period, Group { waves: Waves::from_states(&states, period, states[0].size()), basins });
            }
        }
        found
    }

    pub fn stopped_by(mut self, stop: Option<Stop>) -> Self {
        self.is_counted &= stop.is_none();
        self.stop = stop.or(self.stop);
        self
    }

    /// Marks a whole census whose list could not be.
    pub fn with_census(self, census: Census) -> Self {
        let stop = self.stop.filter(|stop| stop.is_urgent()).unwrap_or(Stop::TooManyStates);
        Self { census, is_counted: self.stop.is_none() || self.is_counted, stop: Some(stop), ..self }
    }

    pub fn listed_states(&self) -> usize {
        self.groups.values().map(|group| group.waves.lanes()).sum()
    }

    pub fn attractors(&self) -> Vec<Attractor> {
        let mut attractors = Vec::new();
        for (&period, group) in &self.groups {
            let (mut states, mut basins) = (group.waves.states().into_iter(), group.basins.iter().cloned());
            attractors.extend(
                (0..group.waves.count).map(|_| Attractor::new(states.by_ref().take(period).collect(), basins.next())),
            );
        }
        Attractor::sort(&mut attractors);
        attractors
    }

    /// The same attractors in other nodes.
    pub fn mapped(mut self, map: impl Fn(Waves) -> Waves) -> Self {
        self.groups = self
            .groups
            .into_iter()
            .map(|(period, group)| (period, Group { waves: map(group.waves), ..group }))
            .collect();
        self
    }

    /// Only the attractors of one period.
    pub fn of_period(mut self, period: usize) -> Self {
        let count = self.census.count_of(&period.into());
        self.census = Census::default();
        self.census.add(period, count);
        self.groups.retain(|&other, _| other == period);
        self
    }

    /// Doubles every basin `times` times.
    pub fn doubled(mut self, times: usize) -> Self {
        self.groups.values_mut().flat_map(|group| &mut group.basins).for_each(|basin| *basin <<= times);
        self
    }

    pub fn has_every_basin(&self) -> bool {
        self.groups.values().all(|group| group.basins.len() == group.waves.count)
    }

    pub fn without_basins(mut self) -> Self {
        self.groups.values_mut().for_each(|group| group.basins.clear());
        self
    }

    fn has_whole_census(&self) -> bool {
        self.stop.is_none() || self.is_counted
    }

    fn insert(&mut self, more: Group) {
        match self.groups.get_mut(&more.waves.period) {
            Some(group) => {
                group.waves.append(&more.waves);
                group.basins.extend(more.basins);
            }
            None if more.waves.count > 0 => _ = self.groups.insert(more.waves.period, more),
            None => {}
        }
    }

    /// The attractors of two disjoint sets of states.
    pub fn union(mut self, other: Self, max_states: usize) -> Self {
        let is_counted = self.has_whole_census() && other.has_whole_census();
        self.census.absorb(&other.census);
        other.groups.into_values().for_each(|group| self.insert(group));
        Self { is_counted, stop: worse(self.stop, other.stop), ..self }.truncated(max_states)
    }

    pub fn sampled_if_too_long(self) -> Self {
        if self.stop == Some(Stop::TooManyStates) { self.truncated(Self::SAMPLE_STATES) } else { self }
    }

    /// Keeps the shortest cycles that fit in `max_states`.
    pub fn truncated(mut self, max_states: usize) -> Self {
        if self.listed_states() <= max_states {
            return self;
        }
        let mut room = max_states;
        for (&period, group) in &mut self.groups {
            group.waves.count = group.waves.count.min(room / period);
            let words = group.waves.words();
            group.waves.nodes.iter_mut().for_each(|wave| wave.truncate(words));
            group.basins.truncate(group.waves.count);
            room -= group.waves.lanes();
        }
        self.groups.retain(|_, group| group.waves.count > 0);
        Self { is_counted: self.has_whole_census(), stop: self.stop.or(Some(Stop::TooManyStates)), ..self }
    }

    /// The attractors of independent parts side by side, given each part's nodes in the whole.
    /// Basins multiply where periods have no common factor, and are lost elsewhere.
    pub fn product(parts: Vec<(Vec<NodeId>, Self)>, wanted: Wanted, context: &Context) -> Self {
        if parts.iter().any(|(_, part)| part.stop.is_none() && part.census.is_empty()) {
            return Self::default();
        }
        let (nodes, mut level): (Vec<Vec<NodeId>>, Vec<Self>) = parts.into_iter().unzip();
        let (least_states, max_states) =
            (level.iter().map(|part| part.census.states()).product::<BigUint>(), context.settings.max_states);
        let is_sample = context.settings.periods == Periods::Any && least_states > max_states.into()
            || context.watch.check().is_err();
        let room = if is_sample { max_states.min(Self::SAMPLE_STATES) } else { max_states };
        // Pairing neighbours keeps the work near linear in the number of parts.
        while level.len() > 1 {
            let mut rest = level.into_iter();
            level = std::iter::from_fn(|| Some((rest.next()?, rest.next())))
                .map(|(a, b)| b.into_iter().fold(a, |a, b| a.beside(&b, wanted, room, context)))
                .collect();
        }
        level.pop().unwrap_or_default().mapped(|waves| {
            let mut placed = Table::filled(Wave::new(), waves.nodes.len());
            nodes
                .iter()
                .flatten()
                .zip(waves.nodes.iter())
                .for_each(|(&node, wave): (&NodeId, _)| placed[node].clone_from(wave));
            Waves { nodes: placed, ..waves }
        })
    }

    fn beside(&self, other: &Self, wanted: Wanted, mut room: usize, context: &Context) -> Self {
        const BYTES_PER_PERIOD: u64 = 200;
        let periods = context.settings.periods;
        let pairs = self.census.periods().len() as u64 * other.census.periods().len() as u64;
        let census = context
            .reserve(pairs * BYTES_PER_PERIOD)
            .and_then(|()| self.census.product(&other.census, periods, &context.watch));
        let mut product = match census {
            Ok(census) => Self::counted(census),
            Err(stop) => return Self::stopped(stop),
        };
        (product.stop, product.is_counted) =
            (worse(self.stop, other.stop), self.has_whole_census() && other.has_whole_census());
        if wanted == Wanted::List && product.census.states() > room.into() {
            product.stop = product.stop.or(context.watch.check().err()).or(Some(Stop::TooManyStates));
        }
        for (a, b) in self.groups.values().flat_map(|a| other.groups.values().map(move |b| (a, b))) {
            let period = a.waves.period.lcm(&b.waves.period);
            if periods.allows(period) && period <= room {
                let group = a.beside(b, room / period);
                room -= group.waves.lanes();
                product.insert(group);
            }
        }
        product
    }
}

/// The user's reason for stopping matters most, and an abandoned attempt least.
fn worse(a: Option<Stop>, b: Option<Stop>) -> Option<Stop> {
    a.into_iter().chain(b).min_by_key(|stop| match stop {
        Stop::Inconsistent(_) => 0,
        Stop::Interrupted | Stop::TimedOut => 1,
        Stop::TooLarge(_) | Stop::TooLargeForBdds(_) | Stop::Memory(_) => 2,
        Stop::TooManyStates => 3,
        Stop::GaveUp => 4,
    })
}

impl Group {
    /// Up to `most` of the cycles that pairs of these run through together, one for each offset of their phases.
    fn beside(&self, other: &Self, most: usize) -> Self {
        let (p, q) = (self.waves.period, other.waves.period);
        let (offsets, period) = p.gcd_lcm(&q);
        let pairs = (0..self.waves.count).flat_map(|a| (0..other.waves.count).map(move |b| (a, b)));
        let (mut left, mut right, mut basins) = (Vec::new(), Vec::new(), Vec::new());
        for (a, b, offset) in pairs.flat_map(|(a, b)| (0..offsets).map(move |offset| (a, b, offset))).take(most) {
            left.extend((0..period).map(|phase| (a * p + phase % p) as u32));
            right.extend((0..period).map(|phase| (b * q + (phase + offset) % q) as u32));
            basins.extend(self.basins.get(a).zip(other.basins.get(b)).filter(|_| offsets == 1).map(|(a, b)| a * b));
        }
        let (mut waves, right) = (self.waves.gathered(&left, period), other.waves.gathered(&right, period));
        right.nodes.iter().for_each(|wave| _ = waves.nodes.push(wave.clone()));
        Self { waves, basins }
    }
}
