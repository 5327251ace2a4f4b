//! For each wire and each pattern of the wires, the share of each window of time for which it holds, added up over the runs.
//!
//! Work is done only when something changes. A wire that comes on at 2.25 adds three quarters to window 2, and notes one more
//! run that has it on from window 3. Going off takes the same away. The errors need the square of each run's share too, so a
//! change also corrects that. Times are whole multiples of 2^-24 ticks, so the sums are exact, and the same in any order.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::ids::Id;
use crate::jit::WatchedId;
use crate::random::Z_95;

const FRACTION_BITS: u32 = 24;
const TICK: i64 = 1 << FRACTION_BITS;

/// Patterns of so many wires are found without a hash.
const DIRECT_WIRES: u32 = 10;

/// The values of up to 64 wires, of which the first is the highest bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern(pub u64);

/// A probability, as runs estimate it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The mean over the runs.
    pub probability: f64,
    /// Its standard error.
    pub error: f64,
    /// The lower end of its 95% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

pub struct Curves {
    pub wires: Vec<Vec<Figure>>,
    /// `None` if there are too many.
    pub patterns: Option<Vec<(Pattern, Vec<Figure>)>>,
}

/// What the changes in one window add to it.
#[derive(Clone, Copy, Default)]
struct Window {
    sum: i128,
    squares: i128,
    /// How many more runs have it on at the end than at the start.
    gain: i64,
}

#[derive(Clone)]
struct Series {
    windows: Vec<Window>,
    /// The runs that have it on at first.
    starts: i64,
    /// The window of its last change, and the share that it has there unless it changes again.
    stamp: u64,
    share: i64,
}

/// The time of a change.
#[derive(Clone, Copy)]
struct Moment {
    row: usize,
    /// That row's number among those of all runs.
    stamp: u64,
    /// What is left of its window.
    rest: i64,
}

#[derive(Clone)]
struct Patterns {
    known: IndexSet<Pattern, FxBuildHasher>,
    series: Vec<Series>,
    /// By its first wires, the pattern that was last looked up, with its place.
    recent: Vec<Option<(Pattern, usize)>>,
    /// The most that there may be.
    room: usize,
}

#[derive(Clone)]
pub struct Tally {
    rows: usize,
    /// That of the present run's first row.
    stamp: u64,
    wires: Vec<Series>,
    values: Vec<u8>,
    /// `None` if they are not wanted, or too many.
    patterns: Option<Patterns>,
    pattern: Pattern,
    /// The place of that among the patterns.
    place: usize,
}

impl Pattern {
    pub const MOST_WIRES: usize = 64;

    pub fn of(values: &[u8]) -> Self {
        let mut bits = 0u64;
        for &value in values {
            bits = (bits << 1) | u64::from(value);
        }
        Self(bits.unbounded_shl(64 - values.len() as u32))
    }

    pub fn values(self) -> impl Iterator<Item = bool> {
        (0..64).rev().map(move |shift| (self.0 >> shift) & 1 == 1)
    }
}

impl Figure {
    /// From the sum of the runs' shares, and of their squares. The interval is Agresti and Coull's (1998): it adds about two
    /// runs at 0 and two at 1, which keeps it honest for what is rare.
    pub(crate) fn new(sum: f64, squares: f64, runs: f64) -> Self {
        let added = Z_95 * Z_95;
        let variance = |sum: f64, squares: f64, runs: f64| (squares / runs - (sum / runs).powi(2)).max(0.0);
        let [more_sum, more_squares, more_runs] = [sum + added / 2.0, squares + added / 2.0, runs + added];
        let (centre, radius) =
            (more_sum / more_runs, Z_95 * (variance(more_sum, more_squares, more_runs) / more_runs).sqrt());
        let error = (variance(sum, squares, runs) / (runs - 1.0).max(1.0)).sqrt();
        Self { probability: sum / runs, error, low: (centre - radius).max(0.0), high: (centre + radius).min(1.0) }
    }
}

impl Series {
    fn new(rows: usize) -> Self {
        Self { windows: vec![Window::default(); rows], starts: 0, stamp: 0, share: 0 }
    }

    /// Whether it comes on or goes off cannot be foreseen, so this has no branch.
    #[inline]
    fn change(&mut self, is_on: bool, Moment { row, stamp, rest }: Moment) {
        let sign = 2 * i64::from(is_on) - 1;
        let before = std::hint::select_unpredictable(self.stamp == stamp, self.share, i64::from(!is_on) * TICK);
        (self.stamp, self.share) = (stamp, before + sign * rest);
        let window = &mut self.windows[row];
        window.sum += i128::from(sign * rest);
        window.squares += i128::from(sign * rest * (before + self.share));
        window.gain += sign;
    }

    fn add_whole(&mut self, row: usize, runs: u32) {
        self.windows[row].sum += i128::from(runs) << FRACTION_BITS;
        self.windows[row].squares += i128::from(runs) << (2 * FRACTION_BITS);
    }

    fn merge(&mut self, other: &Self) {
        self.starts += other.starts;
        for (own, other) in self.windows.iter_mut().zip(&other.windows) {
            own.sum += other.sum;
            own.squares += other.squares;
            own.gain += other.gain;
        }
    }

    fn figures(&self, runs: u64) -> Vec<Figure> {
        let (mut figures, mut on) = (Vec::new(), i128::from(self.starts));
        for window in &self.windows {
            let sum = ((on << FRACTION_BITS) + window.sum) as f64 / TICK as f64;
            let squares = ((on << (2 * FRACTION_BITS)) + window.squares) as f64 / (TICK * TICK) as f64;
            figures.push(Figure::new(sum, squares, runs as f64));
            on += i128::from(window.gain);
        }
        figures
    }
}

impl Patterns {
    /// `None` if it is one too many.
    #[inline]
    fn place_of(&mut self, pattern: Pattern, rows: usize) -> Option<usize> {
        let slot = (pattern.0 >> (64 - DIRECT_WIRES)) as usize;
        match self.recent[slot] {
            Some((recent, place)) if recent == pattern => Some(place),
            _ => self.look_up(pattern, slot, rows),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, pattern: Pattern, slot: usize, rows: usize) -> Option<usize> {
        let (place, is_new) = self.known.insert_full(pattern);
        if place == self.room {
            return None;
        }
        if is_new {
            self.series.push(Series::new(rows));
        }
        self.recent[slot] = Some((pattern, place));
        Some(place)
    }
}

impl Tally {
    /// With `room`, it keeps up to so many patterns, and none if there are more.
    pub fn new(wires: usize, rows: usize, room: Option<usize>) -> Self {
        let none = |room| Patterns {
            known: IndexSet::default(),
            series: Vec::new(),
            recent: vec![None; 1 << DIRECT_WIRES],
            room,
        };
        Self {
            rows,
            stamp: 0,
            wires: vec![Series::new(rows); wires],
            values: vec![0; wires],
            patterns: room.map(none),
            pattern: Pattern(0),
            place: 0,
        }
    }

    pub fn has_patterns(&self) -> bool {
        self.patterns.is_some()
    }

    /// Those of so many wires and patterns.
    pub fn bytes(curves: usize, rows: usize) -> u64 {
        (curves as u64).saturating_mul(rows as u64).saturating_mul(size_of::<Window>() as u64)
    }

    /// All those of ten wires, unless they would take over 200 MB.
    pub fn most_patterns(rows: usize) -> usize {
        (4_200_000 / rows.max(1)).min(1_024)
    }

    /// Starts a run.
    #[inline]
    pub fn begin(&mut self, values: &[u8]) {
        self.stamp = self.stamp.wrapping_add(self.rows as u64);
        self.values.copy_from_slice(values);
        for (series, &value) in self.wires.iter_mut().zip(values) {
            series.starts += i64::from(value);
        }
        if self.patterns.is_some()
            && let Some(series) = self.series_of(Pattern::of(values))
        {
            series.starts += 1;
        }
    }

    /// Only the wires among `changed` can differ from what they were. `time` is in ticks, and before the end.
    #[inline(always)]
    pub fn observe(&mut self, changed: &[WatchedId], values: &[u8], time: f64) {
        if changed.is_empty() {
            return;
        }
        let (now, mut pattern) = ((time * TICK as f64) as i64, self.pattern);
        let row = (now >> FRACTION_BITS) as usize;
        let moment = Moment { row, stamp: self.stamp.wrapping_add(row as u64), rest: TICK - (now & (TICK - 1)) };
        for wire in changed {
            let (wire, value) = (wire.index(), values[wire.index()]);
            if std::mem::replace(&mut self.values[wire], value) != value {
                pattern.0 ^= (1u64 << 63).wrapping_shr(wire as u32);
                self.wires[wire].change(value != 0, moment);
            }
        }
        if let Some(patterns) = &mut self.patterns
            && pattern != self.pattern
        {
            patterns.series[self.place].change(false, moment);
            if let Some(series) = self.series_of(pattern) {
                series.change(true, moment);
            }
        }
    }

    /// It becomes the present pattern.
    #[inline]
    fn series_of(&mut self, pattern: Pattern) -> Option<&mut Series> {
        let Some(place) = self.patterns.as_mut()?.place_of(pattern, self.rows) else {
            self.patterns = None;
            return None;
        };
        (self.pattern, self.place) = (pattern, place);
        Some(&mut self.patterns.as_mut()?.series[place])
    }

    /// For runs that go in step: at `row`, each wire is on in so many, and each of them has one of `patterns`.
    pub fn add_row<P: IntoIterator<Item = Pattern>>(
        &mut self,
        row: usize,
        counts: impl Iterator<Item = u32>,
        patterns: impl FnOnce() -> P,
    ) {
        for (series, count) in self.wires.iter_mut().zip(counts) {
            series.add_whole(row, count);
        }
        for pattern in self.patterns.is_some().then(patterns).into_iter().flatten() {
            if let Some(series) = self.series_of(pattern) {
                series.add_whole(row, 1);
            }
        }
    }

    pub fn merged(mut self, other: Self) -> Self {
        for (own, other) in self.wires.iter_mut().zip(&other.wires) {
            own.merge(other);
        }
        let Some(patterns) = other.patterns else { return Self { patterns: None, ..self } };
        for (&pattern, other) in patterns.known.iter().zip(&patterns.series) {
            if let Some(own) = self.series_of(pattern) {
                own.merge(other);
            }
        }
        self
    }

    /// A pattern that took no time is left out.
    pub fn curves(&self, runs: u64) -> Curves {
        let listed = |Patterns { known, series, .. }: &Patterns| {
            let mut curves: Vec<_> = known.iter().copied().zip(series.iter().map(|it| it.figures(runs))).collect();
            curves.retain(|(_, figures)| figures.iter().any(|figure| figure.probability > 0.0));
            curves.sort_by_key(|&(pattern, _)| pattern);
            curves
        };
        Curves {
            wires: self.wires.iter().map(|series| series.figures(runs)).collect(),
            patterns: self.patterns.as_ref().map(listed),
        }
    }
}
