//! Follows states to their cycles, 128 at a time, in a network of any size.

use rustc_hash::FxHashMap;

use super::{Attractor, Census, Context, Found, Wanted};
use crate::ids::{Table, define_id};
use crate::ir::{Lit, Network, State, Waves};
use crate::jit::{LANES, Lanes, Stepper, pack_states, unpack_states};
use crate::random::Random;
use crate::watch::Stop;

define_id!(CycleId);

/// The updates that a state gets when it is followed only on the chance of a find.
const BRIEF: u64 = 1 << 10;

pub struct Tracer {
    stepper: Stepper,
    pub cycles: Table<CycleId, Vec<State>>,
    cycle_of: FxHashMap<State, CycleId>,
}

impl Tracer {
    pub fn new(stepper: Stepper) -> Self {
        Self { stepper, cycles: Table::default(), cycle_of: FxHashMap::default() }
    }

    pub fn states(&self) -> usize {
        self.cycle_of.len()
    }

    pub fn knows(&self, state: &State) -> bool {
        self.cycle_of.contains_key(state)
    }

    pub fn random_block(&self, random: &mut Random) -> Vec<Lanes> {
        (0..self.stepper.size()).map(|_| Lanes([random.word(), random.word()])).collect()
    }

    /// The cycle that each of up to 128 states ends on.
    pub fn follow_states(&mut self, states: &[State], context: &Context) -> Result<Vec<Option<CycleId>>, Stop> {
        self.follow(self.pack(states), states.len(), u64::MAX, context)
    }

    /// Records the cycles of up to 128 states, where they show soon.
    pub fn follow_briefly(&mut self, states: &[State], context: &Context) -> Result<(), Stop> {
        self.follow(self.pack(states), states.len(), BRIEF, context).map(drop)
    }

    fn pack(&self, states: &[State]) -> Vec<Lanes> {
        let mut block = vec![Lanes::NONE; self.stepper.size()];
        pack_states(states, &mut block);
        block
    }

    /// The cycle of each of the first `lanes` lanes, unless it takes over `patience` updates to show.
    pub fn follow(
        &mut self,
        mut block: Vec<Lanes>,
        lanes: usize,
        patience: u64,
        context: &Context,
    ) -> Result<Vec<Option<CycleId>>, Stop> {
        // Brent's method: compare with a snapshot that is renewed at ever longer intervals.
        let (mut open, mut periods) = (Lanes::first(lanes), [0; LANES]);
        let (mut snapshot, mut since, mut interval) = (block.clone(), 0, 2);
        let check_every = (1 << 18) / (self.stepper.cost() + block.len() + 1) as u64 + 1;
        for update in 1..=patience {
            self.stepper.advance(&mut block, 1);
            since += 1;
            let same = block
                .iter()
                .zip(&snapshot)
                .try_fold(open, |same, (&now, &then)| Some(same & !(now ^ then)).filter(|&same| same != Lanes::NONE));
            if let Some(same) = same {
                same.ones().for_each(|lane| periods[lane] = since);
                open = open & !same;
            }
            if open == Lanes::NONE {
                break;
            }
            if since == interval {
                snapshot.copy_from_slice(&block);
                (since, interval) = (0, 2 * interval);
            }
            if update % check_every == 0 {
                context.watch.check()?;
            }
        }
        let ends = unpack_states(&block, lanes).into_iter().zip(periods);
        ends.map(|(state, period)| if period == 0 { Ok(None) } else { self.record(state, period, context).map(Some) })
            .collect()
    }

    /// The cycle of `period` states through `start`.
    fn record(&mut self, start: State, period: usize, context: &Context) -> Result<CycleId, Stop> {
        if let Some(&known) = self.cycle_of.get(&start) {
            return Ok(known);
        }
        // Each state is kept twice, once in a table that doubles as it grows.
        context.reserve((self.states() + period) as u64 * (128 + 16 * start.words().len() as u64))?;
        let mut block: Vec<Lanes> = start.bits().map(Lanes::splat).collect();
        let mut cycle = vec![start];
        while cycle.len() < period {
            self.stepper.advance(&mut block, 1);
            cycle.append(&mut unpack_states(&block, 1));
            if cycle.len() % 4096 == 0 {
                context.watch.check()?;
            }
        }
        let id = self.cycles.push(cycle);
        // A search that is paused needs every state entered, and one that is over needs none.
        for states in self.cycles[id].chunks(1 << 16) {
            self.cycle_of.extend(states.iter().map(|state| (state.clone(), id)));
            if let Err(stop) = context.watch.check()
                && stop.is_urgent()
            {
                return Err(stop);
            }
        }
        Ok(id)
    }

    /// Follows blocks of random states while `goes_on`, which is told how many cycles the last one added.
    pub fn explore(&mut self, context: &Context, mut goes_on: impl FnMut(&Self, usize) -> bool) -> Result<(), Stop> {
        let mut random = Random::new(0);
        loop {
            let known = self.cycles.len();
            self.follow(self.random_block(&mut random), LANES, BRIEF, context)?;
            if !goes_on(self, self.cycles.len() - known) {
                return Ok(());
            }
            context.watch.check()?;
        }
    }

    /// The cycles found so far that the question asks for.
    pub fn found(&self, network: &Network, wanted: Wanted, context: &Context) -> Found {
        /// After a time-out or an interruption, longer lists would take too long to lift and to print.
        const BITS_IN_A_HURRY: usize = 20_000_000;
        let mut asked: Vec<&Vec<State>> =
            self.cycles.iter().filter(|cycle| is_asked_for(cycle, network, context)).collect();
        asked.sort_by_key(|cycle| cycle.len());
        let mut census = Census::default();
        for same in asked.chunk_by(|a, b| a.len() == b.len()) {
            census.add(same[0].len(), same.len());
        }
        if wanted == Wanted::Count {
            return Found::counted(census);
        }
        let urgent_stop = context.watch.check().err().filter(|stop| stop.is_urgent());
        let mut room = context.settings.max_states;
        if urgent_stop.is_some() {
            room = room.min(BITS_IN_A_HURRY / (network.size() + 64));
        }
        let mut listed = Vec::new();
        for cycle in asked {
            let Some(rest) = room.checked_sub(cycle.len()) else {
                return Found::of(listed, wanted).with_census(census).stopped_by(urgent_stop);
            };
            room = rest;
            listed.push(Attractor { states: cycle.clone(), basin: None });
        }
        Found::of(listed, wanted)
    }
}

/// Whether a cycle is short enough, and keeps the invariant.
pub fn is_asked_for(cycle: &[State], network: &Network, context: &Context) -> bool {
    let keeps_invariant =
        || Waves::from_states(cycle, cycle.len(), network.size()).always(&network.circuit, network.invariant)[0];
    context.settings.periods.allows(cycle.len()) && (network.invariant == Lit::TRUE || keeps_invariant())
}
