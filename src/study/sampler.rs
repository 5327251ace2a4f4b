//! The runs of a time course, under each update mode.

use super::simulate::Driven;
use super::wander::PermissiveStep;
use super::{CoursePlan, Drive, Subject};
use crate::engines::runs::{Cell, Gathered, Pattern, Population, Tally};
use crate::engines::{Bounds, Context};
use crate::ids::{Id, ids};
use crate::ir::{Mode, State};
use crate::jit::{Lanes, Stepper, pack_states, unpack_keys};
use crate::random::Random;
use crate::watch::{Halt, Stop};

/// How many phenotypes a tally may keep.
#[derive(Clone, Copy)]
struct Room {
    /// `None` if none are wanted.
    patterns: Option<usize>,
    /// Where it is the memory that sets that number, the stop for having more.
    shortage: Option<Stop>,
}

impl Room {
    fn of(plan: &CoursePlan, wires: usize, context: &Context) -> Result<Self, Stop> {
        // The first tally is copied for each thread, and the curves take about as much as one more.
        let (rows, copies) = (plan.clock.ticks, plan.runs.threads(context) as u64 + 1);
        let of_wires = Tally::bytes(wires, rows).saturating_mul(copies + 1);
        context.memory.fit(of_wires)?;
        if !plan.has_readouts || wires > Pattern::MOST_WIRES {
            return Ok(Self { patterns: None, shortage: None });
        }
        let (most, of_one) = (Tally::most_patterns(rows), Tally::bytes(1, rows) * copies);
        let fitting = usize::try_from(context.memory.free().saturating_sub(of_wires) / of_one).unwrap_or(usize::MAX);
        let needed = (of_wires + most as u64 * of_one).max(context.memory.cap().saturating_add(1));
        Ok(Self { patterns: Some(most.min(fitting)), shortage: (fitting < most).then_some(Stop::Memory(needed)) })
    }

    fn check(self, tally: &Tally) -> Result<(), Stop> {
        self.shortage.filter(|_| !tally.has_patterns()).map_or(Ok(()), Err)
    }
}

struct Sampler<'a> {
    subject: &'a Subject<'a>,
    plan: &'a CoursePlan,
    population: &'a Population,
    room: Room,
    context: &'a Context,
}

/// Those of all threads come as one.
pub(super) fn tallies(
    subject: &Subject,
    plan: &CoursePlan,
    population: &Population,
    context: &Context,
) -> Result<Gathered<Tally>, Stop> {
    let room = Room::of(plan, population.watched.len(), context)?;
    let sampler = Sampler { subject, plan, population, room, context };
    let tally = Tally::new(population.watched.len(), plan.clock.ticks, room.patterns);
    let mut gathered = match subject.model.update.mode() {
        Mode::Asynchronous => sampler.by_jumps(tally)?,
        Mode::Deterministic => sampler.in_step(tally),
        Mode::Permissive => sampler.by_leaps(&tally)?,
    };
    gathered.interrupted.clear();
    if let Some(all) = std::mem::take(&mut gathered.workers).into_iter().reduce(Tally::merged) {
        room.check(&all)?;
        gathered.workers.push(all);
    }
    Ok(gathered)
}

impl Sampler<'_> {
    fn by_jumps(&self, tally: Tally) -> Result<Gathered<Tally>, Stop> {
        let worker = (tally, Cell::new(self.population, self.plan.runs, self.context)?);
        let gathered = self.plan.runs.gather(&worker, self.context, |(tally, cell), most, random| {
            self.room.check(tally)?;
            cell.make_runs(most, random, |cell, random| {
                tally.begin(cell.watched());
                cell.follow(self.plan.clock, random, |changed, values, time| tally.observe(changed, values, time))
            })
        });
        Ok(gathered.map(|(tally, _)| tally))
    }

    fn drives(&self) -> Vec<Drive> {
        self.plan.drives.iter().map(Drive::by_step).collect()
    }

    fn first_state(&self, random: &mut Random) -> State {
        self.population.start.pick(&self.subject.model.levels, random)
    }

    /// The whole step, with a further node for each watched wire, which takes the value that the wire had before it.
    fn stepper(&self, subject: &Subject) -> Stepper {
        let mut network = subject.whole_step().into_owned().unobserved();
        for (_, wire) in self.plan.signals.lines(&mut network.circuit) {
            network.rules.push(wire);
        }
        Stepper::new(&network, self.context.compilation)
    }

    /// 128 runs at once. Their starts are drawn one by one, and nothing else is random.
    fn in_step(&self, tally: Tally) -> Gathered<Tally> {
        let (drives, model) = (self.drives(), self.subject.model);
        let size = model.network.size();
        let worker = (tally, vec![self.stepper(self.subject)]);
        let watch = self.context.watch.with_grace(Cell::GRACE);
        let gathered = self.plan.runs.gather(&worker, self.context, |(tally, steppers), runs, random| {
            self.room.check(tally)?;
            let mut states: Vec<State> = (0..runs).map(|_| self.first_state(random)).collect();
            let mut block = vec![Lanes::NONE; steppers[0].size()];
            pack_states(&states, &mut block[..size]);
            let (mut driven, mut stage) = (Driven::new(self.subject, &drives), 0);
            let mut held = Vec::new();
            for row in 0..self.plan.clock.ticks {
                if row <= driven.last_change {
                    stage += usize::from(driven.hold(row, &mut states[0]) && model.update.has_substeps());
                    held =
                        driven.subject.held_bits().entries().filter_map(|(bit, &value)| Some((bit, value?))).collect();
                }
                if stage == steppers.len() {
                    steppers.push(self.stepper(&driven.subject));
                }
                for &(bit, is_on) in &held {
                    block[bit.index()] = Lanes::splat(is_on);
                }
                steppers[stage].advance(&mut block, 1);
                let counts = block[size..].iter().map(|&wire| (wire & Lanes::first(runs)).count());
                tally.add_row(row, counts, || unpack_keys(&block[size..]).into_iter().take(runs).map(Pattern));
                watch.check()?;
            }
            Ok(runs)
        });
        gathered.map(|(tally, _)| tally)
    }

    fn by_leaps(&self, tally: &Tally) -> Result<Gathered<Tally>, Stop> {
        let (drives, model, Population { process, watched, .. }) = (self.drives(), self.subject.model, self.population);
        let bounds = Bounds::of(&model.network, self.context).map_err(Halt::outside_a_race)?;
        let (all, watch) = (Vec::from_iter(ids(watched.len())), self.context.watch.with_grace(Cell::GRACE));
        Ok(self.plan.runs.gather(tally, self.context, |tally, _, random| {
            self.room.check(tally)?;
            let (mut state, mut driven) = (self.first_state(random), Driven::new(self.subject, &drives));
            tally.begin(&vec![0; watched.len()]);
            for row in 0..self.plan.clock.ticks {
                driven.hold(row, &mut state);
                let values = process.network.circuit.evaluate(|bit| state.get(bit));
                tally.observe(&all, &Vec::from_iter(watched.iter().map(|&wire| u8::from(values.of(wire)))), row as f64);
                let step = PermissiveStep { bounds: &bounds, levels: &model.levels, from: &state };
                match step.take(&driven.subject.free_components(), random) {
                    Some(next) => state = next,
                    None if row >= driven.last_change => break,
                    None => {}
                }
                watch.check()?;
            }
            Ok(1)
        }))
    }
}
