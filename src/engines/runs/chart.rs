//! Every state that the runs can reach, with its jumps, where those states are few.
//!
//! Many runs of a small model meet the same states again and again. So the rates of each are worked out once, and a jump
//! is one search in a short row of running sums. All rows have one length, so that the search takes no branch.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::ids::{Id, Table, define_id};
use crate::ir::{ComponentId, Levels, Start};
use crate::jit::Jumper;
use crate::watch::{Stop, Watch};

/// With more jumps or bytes of states than these, the chart would not stay in the processor's cache.
const MOST_JUMPS: usize = 1 << 17;
const MOST_BYTES: usize = 1 << 21;

define_id!(SpotId);

type Jump = (ComponentId, SpotId);

pub struct Chart {
    /// A byte for each bit.
    states: IndexSet<Box<[u8]>, FxBuildHasher>,
    total_rates: Table<SpotId, f64>,
    wires: usize,
    watched: Vec<u8>,
    width: usize,
    /// For each state, the share of its total rate that lies before each of `jumps`.
    before: Vec<f64>,
    jumps: Vec<Jump>,
}

impl Chart {
    /// `None` if more than `most` states are reached.
    pub fn new(
        mut jumper: Jumper,
        start: &Start,
        levels: &Levels,
        most: usize,
        watch: &Watch,
    ) -> Result<Option<Self>, Stop> {
        let most = most.min(MOST_JUMPS).min(MOST_BYTES / (jumper.bits().len() + jumper.watched().len()).max(1));
        if start.count() > most.into() {
            return Ok(None);
        }
        let mut chart = Self {
            states: start.states(0, levels).map(|(state, _)| state.bits().map(u8::from).collect()).collect(),
            total_rates: Table::default(),
            wires: jumper.watched().len(),
            watched: Vec::new(),
            width: 1,
            before: Vec::new(),
            jumps: Vec::new(),
        };
        let mut rows = Vec::new();
        while rows.len() < chart.states.len() {
            let row = chart.row(rows.len(), &mut jumper);
            chart.width = chart.width.max(row.len());
            rows.push(row);
            if chart.states.len() > most || chart.states.len() * chart.width > MOST_JUMPS {
                return Ok(None);
            }
            watch.check()?;
        }
        for mut row in rows {
            row.resize(chart.width, (f64::INFINITY, Jump::default()));
            chart.before.extend(row.iter().map(|&(before, _)| before));
            chart.jumps.extend(row.iter().map(|&(_, jump)| jump));
        }
        Ok(Some(chart))
    }

    fn row(&mut self, place: usize, jumper: &mut Jumper) -> Vec<(f64, Jump)> {
        jumper.bits_mut().copy_from_slice(&self.states[place]);
        jumper.refresh();
        let total = jumper.total_rate();
        self.total_rates.push(total);
        self.watched.extend(jumper.watched());
        let (mut row, mut before) = (Vec::new(), 0.0);
        for (component, rate) in Vec::from_iter(jumper.moving()) {
            jumper.bits_mut().copy_from_slice(&self.states[place]);
            jumper.move_one(component);
            let (next, _) = self.states.insert_full(jumper.bits().into());
            row.push((before / total, (component, SpotId::new(next))));
            before += rate;
        }
        row
    }

    pub fn size(&self) -> usize {
        self.states.len()
    }

    /// That of a state of the start.
    pub fn spot(&self, bits: &[u8]) -> SpotId {
        SpotId::new(self.states.get_index_of(bits).expect("every start is charted"))
    }

    pub fn bits(&self, spot: SpotId) -> &[u8] {
        &self.states[spot.index()]
    }

    #[inline]
    pub fn watched(&self, spot: SpotId) -> &[u8] {
        &self.watched[spot.index() * self.wires..][..self.wires]
    }

    /// As [`Jumper::total_rate`].
    #[inline]
    pub fn total_rate(&self, spot: SpotId) -> f64 {
        self.total_rates[spot]
    }

    /// As [`Jumper::jump`].
    #[inline]
    pub fn jump(&self, spot: SpotId, fraction: f64) -> Jump {
        let (mut first, mut length) = (spot.index() * self.width, self.width);
        while length > 1 {
            let middle = first + length / 2;
            first = std::hint::select_unpredictable(self.before[middle] <= fraction, middle, first);
            length -= length / 2;
        }
        self.jumps[first]
    }
}
