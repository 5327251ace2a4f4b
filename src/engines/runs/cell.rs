//! One asynchronous run after another, by Gillespie's direct method (1977).
//!
//! The time until the next jump is exponential, with the sum of all rates, and the node that moves is drawn in proportion
//! to its own. A waiting time has no memory, so it is simply drawn again after an event of a schedule.

use std::sync::Arc;
use std::time::Duration;

use super::Runs;
use super::chart::{Chart, SpotId};
use crate::diagnostics::plural;
use crate::engines::{Context, Technique};
use crate::ids::{Id, ids};
use crate::ir::{ComponentId, Draw, Levels, Lit, NodeId, Process, Start, State};
use crate::jit::{Jumper, WatchedId};
use crate::random::Random;
use crate::watch::{Limit, Stop, Watch};

/// About a third of a millisecond.
const JUMPS_PER_CHECK: u64 = 1 << 13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    /// The length of a run, in ticks.
    pub ticks: usize,
    /// `None` where runs go by steps.
    pub tick: Option<f64>,
    /// Whether each jump takes one tick.
    pub is_discrete: bool,
}

impl Clock {
    /// The whole ticks in `time`. `0.3 / 0.1` is a little under 3.
    pub fn ticks_in(time: f64, tick: f64) -> usize {
        (time / tick * (1.0 + 1e-12)) as usize
    }

    /// `time`, in ticks.
    pub fn position(self, time: f64) -> f64 {
        let exact = time / self.tick.unwrap_or(1.0);
        if (exact - exact.round()).abs() <= 1e-12 * exact { exact.round() } else { exact }
    }
}

/// At this time, in ticks, a component is drawn afresh.
#[derive(Clone)]
pub struct Event {
    pub at: f64,
    pub draw: Draw,
    /// Whether it then stays there.
    pub holds: bool,
}

pub struct Population {
    pub process: Process,
    pub watched: Vec<Lit>,
    pub held: Vec<ComponentId>,
    /// It has the held components at their levels.
    pub start: Start,
    /// In order of time.
    pub events: Vec<Event>,
}

#[derive(Clone)]
pub struct Cell<'a> {
    population: &'a Population,
    context: &'a Context,
    watch: Watch,
    jumper: Jumper,
    /// Where there is one, it has the run's state at `spot`, and the jumper is idle.
    chart: Option<Arc<Chart>>,
    spot: SpotId,
    /// The bits that every run starts with, those that a fair coin decides, and the other draws.
    template: Vec<u8>,
    coins: Vec<NodeId>,
    draws: Vec<&'a Draw>,
    /// A run's start counts as a jump.
    jumps: u64,
}

impl Population {
    fn chart(&self, jumper: &Jumper, runs: Runs, context: &Context) -> Result<Option<Chart>, Stop> {
        /// Listing a state costs about as much as ten short runs, so a list that is given up has wasted little.
        const RUNS_PER_STATE: u64 = 64;
        if !self.events.is_empty() || context.compilation.is_at_once || !context.uses(Technique::Chart) {
            return Ok(None);
        }
        let most = (runs.count / RUNS_PER_STATE) as usize;
        let chart = Chart::new(jumper.clone(), &self.start, &self.process.levels, most, &context.watch)?;
        if let Some(chart) = &chart {
            context.progress.say(|| format!("the runs follow a chart of {}", plural(chart.size(), "state")));
        }
        Ok(chart)
    }
}

impl<'a> Cell<'a> {
    /// The time that the present run has to end in, after a stop.
    pub const GRACE: Duration = Duration::from_millis(100);

    pub fn new(population: &'a Population, runs: Runs, context: &'a Context) -> Result<Self, Stop> {
        let Population { process, watched, held, start, .. } = population;
        let may_take = |bytes| context.watch.check().and_then(|()| context.memory.reserve(bytes));
        let mut jumper = context.jumps.jumper(process, watched, may_take)?;
        for &component in held {
            jumper.hold(component, true);
        }
        let chart = population.chart(&jumper, runs, context)?.map(Arc::new);
        let (mut template, mut coins, mut draws) = (vec![0; process.network.size()], Vec::new(), Vec::new());
        for draw in start.draws() {
            match draw.components[..] {
                _ if draw.outcomes.len() == 1 => put(draw, 0, &process.levels, &mut template),
                [only] if draw.is_even() && !process.levels.is_multi_valued(only) => {
                    coins.push(process.levels.first_bit(only));
                }
                _ => draws.push(draw),
            }
        }
        Ok(Self {
            population,
            context,
            watch: context.watch.with_grace(Self::GRACE),
            jumper,
            chart,
            spot: SpotId::default(),
            template,
            coins,
            draws,
            jumps: 0,
        })
    }

    /// Starts up to `most` runs, and has `finish` make each. Returns how many, which is fewer once it is time to look for a stop.
    #[inline]
    pub fn make_runs(
        &mut self,
        most: usize,
        random: &mut Random,
        mut finish: impl FnMut(&mut Self, &mut Random) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        let (due, mut made) = (self.jumps + JUMPS_PER_CHECK, 0);
        while made < most && self.jumps < due {
            self.begin(random)?;
            finish(self, random)?;
            made += 1;
        }
        Ok(made)
    }

    fn begin(&mut self, random: &mut Random) -> Result<(), Stop> {
        let bits = self.jumper.bits_mut();
        bits.copy_from_slice(&self.template);
        for coins in self.coins.chunks(64) {
            let word = random.word();
            for (place, bit) in coins.iter().enumerate() {
                bits[bit.index()] = (word >> place) as u8 & 1;
            }
        }
        for draw in &self.draws {
            put(draw, draw.pick(random), &self.population.process.levels, bits);
        }
        for event in self.population.events.iter().filter(|event| event.holds) {
            self.jumper.hold(event.draw.components[0], false);
        }
        match &self.chart {
            Some(chart) => self.spot = chart.spot(self.jumper.bits()),
            None => self.jumper.refresh(),
        }
        self.count_jump()
    }

    #[inline]
    fn total_rate(&self) -> f64 {
        match &self.chart {
            Some(chart) => chart.total_rate(self.spot),
            None => self.jumper.total_rate(),
        }
    }

    #[inline(always)]
    fn jump(&mut self, fraction: f64) -> ComponentId {
        let Some(chart) = &self.chart else { return self.jumper.jump(fraction) };
        let moved;
        (moved, self.spot) = chart.jump(self.spot, fraction);
        moved
    }

    #[inline]
    fn count_jump(&mut self) -> Result<(), Stop> {
        self.jumps += 1;
        if self.jumps % JUMPS_PER_CHECK == 1 { self.look_up() } else { Ok(()) }
    }

    #[cold]
    fn look_up(&mut self) -> Result<(), Stop> {
        if self.jumper.tend(self.context.compilation.is_at_once, &self.watch) {
            self.context.progress.say(|| "the jumps are compiled".to_owned());
        }
        self.watch.check()
    }

    pub fn state(&self) -> State {
        let bits = self.chart.as_ref().map_or(self.jumper.bits(), |chart| chart.bits(self.spot));
        bits.iter().map(|&byte| byte != 0).collect()
    }

    /// A byte for each watched wire.
    #[inline]
    pub fn watched(&self) -> &[u8] {
        match &self.chart {
            Some(chart) => chart.watched(self.spot),
            None => self.jumper.watched(),
        }
    }

    /// Makes up to `jumps` jumps, whatever time they take. Returns whether it has come to a fixed point.
    pub fn wander(&mut self, jumps: u64, random: &mut Random) -> Result<bool, Stop> {
        for _ in 0..jumps {
            if self.total_rate() == 0.0 {
                break;
            }
            self.jump(random.fraction());
            self.count_jump()?;
        }
        Ok(self.total_rate() == 0.0)
    }

    /// Runs until the end of `clock`. After each change, `observe` gets the wires that it may have changed, the values of
    /// all, and the time in ticks.
    #[inline]
    pub fn follow(
        &mut self,
        clock: Clock,
        random: &mut Random,
        mut observe: impl FnMut(&[WatchedId], &[u8], f64),
    ) -> Result<(), Stop> {
        const JUMPS_PER_MARK: u64 = 1 << 20;
        /// With more marks than this, one run would take a year.
        const MOST_MARKS: f64 = 1e9;
        let (end, scale) = (clock.ticks as f64, Jumper::SCALE / clock.tick.unwrap_or(1.0));
        let mut events = &self.population.events[..];
        let (mut now, mut marked, mut next_mark) = (0.0f64, 0.0, self.jumps + JUMPS_PER_MARK);
        loop {
            let limit = events.first().map_or(end, |event| event.at.min(end));
            loop {
                let total = self.total_rate();
                if total == 0.0 {
                    break;
                }
                now = if clock.is_discrete {
                    (now as i64 + 1) as f64
                } else {
                    now + random.waiting_time() * scale / total
                };
                if now > limit || now >= end {
                    break;
                }
                let moved = self.jump(random.fraction());
                observe(self.jumper.watching(moved), self.watched(), now);
                self.count_jump()?;
                if self.jumps == next_mark {
                    if (now - marked) * MOST_MARKS < end {
                        return Err(Stop::PastLimit(Limit::Jumps));
                    }
                    (marked, next_mark) = (now, next_mark + JUMPS_PER_MARK);
                }
            }
            let Some((event, later)) = events.split_first().filter(|(event, _)| event.at <= end) else { return Ok(()) };
            (now, events) = (event.at, later);
            self.apply(event, random);
            if now < end {
                observe(&Vec::from_iter(ids(self.population.watched.len())), self.watched(), now);
            }
        }
    }

    fn apply(&mut self, Event { draw, holds, .. }: &Event, random: &mut Random) {
        put(draw, draw.pick(random), &self.population.process.levels, self.jumper.bits_mut());
        if *holds {
            self.jumper.hold(draw.components[0], true);
        }
        self.jumper.refresh();
    }
}

fn put(draw: &Draw, outcome: usize, levels: &Levels, bits: &mut [u8]) {
    draw.write(outcome, levels, |bit, is_on| bits[bit.index()] = is_on.into());
}
