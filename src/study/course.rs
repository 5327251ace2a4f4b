//! The course of a population: the probability of each read-out and each phenotype over time.

use std::sync::Arc;

use super::simulate::Driven;
use super::wander::PermissiveStep;
use super::{Drive, Extent, Heading, SignalName, Signals, Subject};
use crate::engines::runs::{Cell, Clock, Figure, Gathered, Pattern, Population, Runs, Tally};
use crate::engines::{Bounds, Context};
use crate::ids::{Id, ids};
use crate::ir::{Draw, Mode, Process, State};
use crate::jit::{Lanes, Stepper, pack_states, unpack_keys};
use crate::random::Random;
use crate::watch::{Halt, Stop};

pub struct CoursePlan {
    pub runs: Runs,
    /// Only asynchronous update has a tick.
    pub clock: Clock,
    pub signals: Signals,
    /// Whether the signals are read-outs, and not just all the nodes.
    pub has_readouts: bool,
    pub drives: Vec<Drive<f64>>,
}

/// Each curve has a figure for each tick, unless no run was made.
pub struct TimeCourse {
    pub heading: Heading,
    /// Those that were made.
    pub runs: Runs,
    pub clock: Clock,
    pub drives: Vec<Drive<f64>>,
    pub on: Vec<(SignalName, Vec<Figure>)>,
    pub readouts: Vec<SignalName>,
    /// `None` if there are too many. Each has the value of every read-out.
    pub phenotypes: Option<Vec<(Vec<Extent>, Vec<Figure>)>>,
    pub stop: Option<Stop>,
}

impl TimeCourse {
    pub fn run(subject: &Subject, plan: &CoursePlan, context: &Context) -> Self {
        let mut process = Process::of(subject.model);
        let (names, watched): (Vec<SignalName>, Vec<_>) =
            plan.signals.lines(&mut process.network.circuit).into_iter().unzip();
        let population = subject.population(process, watched, &plan.drives, plan.clock);
        let tallies = Room::of(plan, names.len(), context)
            .and_then(|room| Sampler { subject, plan, population: &population, room, context }.tallies());
        let Gathered { mut workers, runs, stop, .. } = tallies.unwrap_or_else(Gathered::nothing);
        let mut course = Self {
            heading: as_at_first(subject, &plan.drives).heading(context.settings.periods),
            drives: plan.drives.clone(),
            runs: Runs { count: runs, ..plan.runs },
            clock: plan.clock,
            on: Vec::new(),
            readouts: if plan.has_readouts { plan.signals.names.clone() } else { Vec::new() },
            phenotypes: Some(Vec::new()),
            stop,
        };
        let Some(tally) = workers.pop().filter(|_| runs > 0) else { return course };
        let curves = tally.curves(runs);
        course.on = names.into_iter().zip(curves.wires).collect();
        if plan.has_readouts {
            let of_pattern = |(pattern, figures): (Pattern, _)| (plan.signals.extents_at(pattern.values()), figures);
            course.phenotypes = curves.patterns.map(|patterns| patterns.into_iter().map(of_pattern).collect());
        }
        course
    }

    /// The start of each window, or the number of each step.
    pub fn times(&self) -> impl ExactSizeIterator<Item = f64> + Clone {
        let rows = if self.runs.count == 0 { 0 } else { self.clock.ticks };
        (0..rows).map(|row| self.time_of(row))
    }

    /// 3 × 0.1 is given as 0.3.
    pub fn time_of(&self, row: usize) -> f64 {
        format!("{:.13e}", row as f64 * self.clock.tick.unwrap_or(1.0)).parse().expect("it is a float")
    }
}

/// With the start that the runs really have, since a drive may set its node at once.
fn as_at_first<'a>(subject: &Subject<'a>, drives: &[Drive<f64>]) -> Subject<'a> {
    let draws = drives.iter().filter_map(|drive| Some(Draw::among(drive.component, [drive.first_level()?])));
    Subject { start: Some(Arc::new(subject.whole_start().with(draws))), ..subject.clone() }
}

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

impl Sampler<'_> {
    /// Those of all threads come as one.
    fn tallies(&self) -> Result<Gathered<Tally>, Stop> {
        let tally = Tally::new(self.population.watched.len(), self.plan.clock.ticks, self.room.patterns);
        let mut gathered = match self.subject.model.update.mode() {
            Mode::Asynchronous => self.by_jumps(tally)?,
            Mode::Deterministic => self.in_step(tally),
            Mode::Permissive => self.by_leaps(&tally)?,
        };
        gathered.interrupted.clear();
        if let Some(all) = std::mem::take(&mut gathered.workers).into_iter().reduce(Tally::merged) {
            self.room.check(&all)?;
            gathered.workers.push(all);
        }
        Ok(gathered)
    }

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
