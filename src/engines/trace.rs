//! Follows states to their cycles, 128 at a time, in a network of any size.
//!
//! It uses Brent's method, which needs no memory of the way: keep a snapshot, run on, and compare each state with the
//! snapshot. The snapshot is renewed after 2, 4, 8, … updates, so in the end it lies on the cycle with time to come
//! round, and the updates since it was taken are the period.

use rustc_hash::FxHashMap;

use super::breakdown::Sorter;
use super::listing::Lister;
use super::{AttractorSet, Census, Context, LongCycle, Outcome, Wanted};
use crate::gauge::Booking;
use crate::ids::{Table, define_id};
use crate::ir::{Network, State, Waves};
use crate::jit::{Compilation, LANES, Lanes, Stepper, equal_lanes, pack_states, unpack_states};
use crate::random::Random;
use crate::watch::{Halt, Stop, Watch};
use crate::work::{Meter, Work};

define_id!(CycleId);

/// The updates that a state gets when it is followed only on the chance of a find.
const BRIEF: u64 = 1 << 10;

pub struct Tracer {
    stepper: Stepper,
    pub cycles: Table<CycleId, Vec<State>>,
    cycle_of: FxHashMap<State, CycleId>,
    /// How many cycles [`Self::states_asked_for`] has looked at, and what it found in them.
    asked: (usize, usize),
}

impl Tracer {
    pub fn new(stepper: Stepper) -> Self {
        Self { stepper, cycles: Table::default(), cycle_of: FxHashMap::default(), asked: (0, 0) }
    }

    pub fn states(&self) -> usize {
        self.cycle_of.len()
    }

    /// The states of the cycles that the question asks for.
    pub fn states_asked_for(&mut self, network: &Network, context: &Context) -> usize {
        let (cycles, states) = self.asked;
        let new = self.cycles.iter().skip(cycles).filter(|cycle| is_asked_for(cycle, network, context));
        self.asked = (self.cycles.len(), states + new.map(Vec::len).sum::<usize>());
        self.asked.1
    }

    pub fn knows(&self, state: &State) -> bool {
        self.cycle_of.contains_key(state)
    }

    pub fn random_block(&self, random: &mut Random) -> Vec<Lanes> {
        (0..self.stepper.size()).map(|_| Lanes([random.word(), random.word()])).collect()
    }

    /// Records the cycle that each of up to 128 states ends on.
    pub fn follow_states(&mut self, states: &[State], context: &Context) -> Result<(), Halt> {
        self.follow(self.pack(states), states.len(), u64::MAX, context)?;
        Ok(())
    }

    /// The same, where the cycles show soon.
    pub fn follow_briefly(&mut self, states: &[State], context: &Context) -> Result<(), Halt> {
        self.follow(self.pack(states), states.len(), BRIEF, context)?;
        Ok(())
    }

    pub fn pack(&self, states: &[State]) -> Vec<Lanes> {
        let mut block = vec![Lanes::NONE; self.stepper.size()];
        pack_states(states, &mut block);
        block
    }

    /// The cycles of the first `lanes` lanes, but for those that take over `patience` updates to show.
    pub fn follow(
        &mut self,
        mut block: Vec<Lanes>,
        lanes: usize,
        patience: u64,
        context: &Context,
    ) -> Result<Vec<CycleId>, Halt> {
        const INSTRUCTIONS_PER_CHECK: u64 = 1 << 18;
        let updates_per_check = INSTRUCTIONS_PER_CHECK / (self.stepper.cost() + block.len() + 1) as u64 + 1;
        let mut open = Lanes::first(lanes);
        let mut periods = [None; LANES];
        let mut snapshot = block.clone();
        let mut since_snapshot = 0;
        let mut interval = 2;
        for update in 1..=patience {
            self.stepper.advance(&mut block, 1);
            since_snapshot += 1;
            let returned = equal_lanes(&block, &snapshot, open);
            for lane in returned.ones() {
                periods[lane] = Some(since_snapshot);
            }
            open = open & !returned;
            if open == Lanes::NONE {
                break;
            }
            if since_snapshot == interval {
                snapshot.copy_from_slice(&block);
                since_snapshot = 0;
                interval *= 2;
            }
            if update % updates_per_check == 0 {
                context.watch.check_turn()?;
            }
        }
        let mut cycles = Vec::with_capacity(lanes);
        for (state, period) in unpack_states(&block, lanes).into_iter().zip(periods) {
            if let Some(period) = period {
                cycles.push(self.record(state, period, context)?);
            }
        }
        Ok(cycles)
    }

    /// The cycle of `period` states through `start`.
    fn record(&mut self, start: State, period: usize, context: &Context) -> Result<CycleId, Halt> {
        const STATES_PER_CHECK: usize = 4_096;
        if let Some(&known) = self.cycle_of.get(&start) {
            return Ok(known);
        }
        let _booking = self.make_room(period, context)?;
        let mut block: Vec<Lanes> = start.bits().map(Lanes::splat).collect();
        let mut cycle = vec![start];
        while cycle.len() < period {
            self.stepper.advance(&mut block, 1);
            cycle.append(&mut unpack_states(&block, 1));
            if cycle.len().is_multiple_of(STATES_PER_CHECK) {
                context.watch.check_turn()?;
            }
        }
        let id = self.cycles.push(cycle);
        for states in self.cycles[id].chunks(STATES_PER_CHECK) {
            self.cycle_of.extend(states.iter().map(|state| (state.clone(), id)));
            // There is no pause here, since a search that goes on needs every state entered.
            if states.len() == STATES_PER_CHECK {
                context.watch.check()?;
            }
        }
        Ok(id)
    }

    /// Each state is kept twice, once in a table that doubles as it grows.
    fn make_room<'a>(&mut self, new_states: usize, context: &'a Context) -> Result<Option<Booking<'a>>, Stop> {
        let bytes_per_state = 128 + 16 * self.stepper.size().div_ceil(64) as u64;
        let states = self.states() + new_states;
        context.memory.fit(states as u64 * bytes_per_state)?;
        if states <= self.cycle_of.capacity() {
            return Ok(None);
        }
        // The table keeps an eighth of its slots empty, and a byte beside each.
        let slots = (states * 8 / 7).next_power_of_two();
        let booking = context.memory.book((slots * (size_of::<(State, CycleId)>() + 1)) as u64)?;
        self.cycle_of.reserve(new_states);
        Ok(Some(booking))
    }

    /// The cycles found so far that the question asks for.
    pub fn found(&self, network: &Network, wanted: Wanted, context: &Context) -> AttractorSet {
        /// After a time-out or an interruption, a longer list would take too long to lift and to print.
        const BITS_IN_A_HURRY: usize = 20_000_000;
        let mut asked: Vec<&Vec<State>> =
            self.cycles.iter().filter(|cycle| is_asked_for(cycle, network, context)).collect();
        asked.sort_by_key(|cycle| cycle.len());
        let mut census = Census::default();
        for same in asked.chunk_by(|a, b| a.len() == b.len()) {
            census.add(same[0].len(), same.len());
        }
        if wanted == Wanted::Count {
            let mut sorter = Sorter::new(network);
            if network.has_breakdown() {
                for cycle in asked {
                    sorter.add(cycle.len() as u64, &network.survey(cycle));
                }
            }
            return AttractorSet { breakdown: sorter.finish(), ..AttractorSet::counted(census) };
        }
        let stop = context.watch.check().err();
        let mut room = context.settings.max_states;
        if stop.is_some() {
            room = room.min(BITS_IN_A_HURRY / (network.size() + 64));
        }
        let longest = if census.states() > room.into() { room.min(AttractorSet::SAMPLE_STATES) } else { room };
        let long = asked.split_off(asked.partition_point(|cycle| cycle.len() <= longest));
        let mut lister = Lister::new();
        for cycle in asked {
            let bytes = Waves::bytes(cycle.len(), network.size());
            if lister.states() + cycle.len() > room || !lister.has_room_for(bytes, &context.memory) {
                break;
            }
            lister.add(cycle, None);
        }
        let mut set = lister.finish().out_of(census);
        set.add_long_cycles(long.iter().map(|cycle| LongCycle {
            period: cycle.len().into(),
            state: cycle[0].clone(),
            basin: None,
        }));
        if let (Some(stop), Outcome::Counted(_)) = (stop, set.outcome) {
            set.outcome = Outcome::Counted(stop);
        }
        set
    }
}

/// Whether a cycle has a period that was asked for, and meets the condition.
pub fn is_asked_for(cycle: &[State], network: &Network, context: &Context) -> bool {
    if !context.settings.periods.allows(cycle.len()) {
        return false;
    }
    !network.has_condition() || network.accepts(&network.survey(cycle))
}

/// Whether most random states are far from going round their cycles. The solver's path and the BDDs' steps must be longer still.
pub fn settles_slowly(network: &Network, context: &Context) -> bool {
    /// Brent's method sees a cycle within this if the way to it and round it is under half as long.
    const UPDATES: u64 = 128;
    let mut tracer = Tracer::new(Stepper::new(network, Compilation::WHEN_IT_PAYS));
    let settled = tracer.follow(tracer.random_block(&mut Random::new(0)), LANES, UPDATES, context);
    settled.is_ok_and(|settled| settled.len() < LANES / 2)
}

/// A few attractors, found from random states in a moment even after a stop. The caller marks them as only some.
pub fn glimpse(network: &Network, wanted: Wanted, context: &Context) -> AttractorSet {
    const MOMENT: Work = Work::from_millis(100);
    let mut tracer = Tracer::new(Stepper::new(network, context.compilation));
    let brief = context.watched_by(Watch::default().for_a_turn(&Meter::new(), MOMENT));
    // Whatever it has recorded by the time that it is halted will do.
    _ = tracer.follow(tracer.random_block(&mut Random::new(0)), LANES, BRIEF, &brief);
    tracer.found(network, wanted, context)
}
