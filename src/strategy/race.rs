//! Runs engines by turns, as the policy says, until one finishes. It is the only scheduler.
//!
//! On one thread the favourite and its rivals alternate. With more, the favourite is never paused for them: they have a thread
//! of their own, which sleeps while they are ahead of their shares.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::policy::{self, Round, Row, Shape, Standing};
use crate::engines::{Answer, Context, Engine, Problem, Route, Technique, Turn};
use crate::machine::STACK_BYTES;
use crate::watch::{Halt, Limit, Paused, Stop, Switch};
use crate::work::{Meter, Work};

pub struct Finish<A> {
    /// It need not be complete.
    pub answer: A,
    pub by: Technique,
}

pub struct Race<'a, A> {
    lineup: Vec<Row>,
    /// Those that have not failed, in the order of the line-up.
    runners: Vec<Runner<'a, A>>,
    /// Of those that have, the one that found most.
    best_failure: Option<Finish<A>>,
    context: &'a Context,
}

struct Runner<'a, A> {
    row: Row,
    engine: Box<dyn Engine<A> + 'a>,
    /// It counts only the turns that are timed, since reading a clock costs more than a small job does.
    meter: Meter,
}

/// Each turn that did not just pause, with the place of its runner.
type Endings<A> = Vec<(usize, Turn<A>)>;

impl<'a, A: Answer> Race<'a, A> {
    pub fn new(problem: Problem, shape: Shape, context: &'a Context) -> Self {
        let mut lineup = policy::lineup(problem, context.settings.engine, shape);
        lineup.retain(|row| context.uses(row.engine));
        Self { lineup, runners: Vec::new(), best_failure: None, context }
    }

    /// Enters an engine, if the line-up has it. Making it must cost little.
    pub fn offer<E: Engine<A> + 'a>(&mut self, technique: Technique, make: impl FnOnce() -> E) {
        let place_of = |technique| self.lineup.iter().position(|row| row.engine == technique);
        let Some(place) = place_of(technique) else { return };
        let before = self.runners.partition_point(|runner| place_of(runner.row.engine) < Some(place));
        self.runners.insert(before, Runner { row: self.lineup[place], engine: Box::new(make()), meter: Meter::new() });
    }

    /// `subject` says what the race is about, for `-v`.
    pub fn run(mut self, subject: impl Fn() -> String) -> Result<Finish<A>, Paused> {
        let context = self.context;
        let say = |message: &dyn Fn() -> String| context.progress.say(|| format!("{}: {}", subject(), message()));
        let mut favourite = None;
        while let Some(round) = self.next_round() {
            let engine = self.runners[round.favourite].row.engine;
            if favourite.replace(engine) != Some(engine) {
                say(&|| self.describe(&round));
            }
            let endings = self.play(&round);
            let Some(finish) = self.judge(endings) else {
                match context.watch.check_turn() {
                    Ok(()) => continue,
                    Err(Halt::Pause) => return Err(Paused),
                    Err(Halt::Stop(stop)) => return Ok(self.stopped(Finish { answer: A::stopped(stop), by: engine })),
                }
            };
            match finish.answer.stop() {
                None => say(&|| format!("answered by {}{}", finish.by.name(), self.work_done())),
                Some(stop) => say(&|| format!("no whole answer: {}{}", stop.reason(), self.work_done())),
            }
            if finish.by != engine {
                context.progress.mark(Route::RivalWins);
            }
            return Ok(self.stopped(finish));
        }
        let no_engine = || Finish { answer: A::stopped(Stop::PastLimit(Limit::Engines)), by: Technique::Enumeration };
        let failure = self.best_failure.unwrap_or_else(no_engine);
        say(&|| format!("no engine can go on: {}", failure.answer.stop().map_or("", Stop::reason)));
        Ok(failure)
    }

    fn next_round(&self) -> Option<Round> {
        let standing = |runner: &Runner<A>| Standing {
            row: runner.row,
            work: runner.meter.total(),
            estimate: runner.engine.estimate(self.context),
        };
        let standings: Vec<Standing> = self.runners.iter().map(standing).collect();
        let thresholds = self.context.thresholds();
        // Counting the cores costs more than a small job does, and more of them would not change this choice.
        let alone = policy::next_round(&standings, 1, thresholds)?;
        if alone.budget == Work::MAX {
            return Some(alone);
        }
        policy::next_round(&standings, self.context.threads.available(), thresholds)
    }

    fn play(&mut self, Round { favourite, budget, rivals }: &Round) -> Endings<A> {
        let context = self.context;
        let mut runners: Vec<Option<&mut Runner<A>>> = self.runners.iter_mut().map(Some).collect();
        let mut take = |place: usize| runners[place].take().expect("a round has each runner once");
        let own = take(*favourite);
        if rivals.is_empty() {
            return vec![(*favourite, own.take_turn(*budget, false, context))];
        }
        let mut side = Side {
            rivals: rivals.iter().map(|&(place, row)| (place, row, take(place))).collect(),
            clock: own.meter.clone(),
            endings: Vec::new(),
        };
        let mut turn = Turn::Paused;
        let mut budget = *budget;
        if own.meter.total().is_zero() {
            // Most races end here, before a rival is set up.
            budget = budget.min(context.thresholds().first_turn);
        } else if context.threads.available() > 1 {
            context.progress.mark(Route::TwoAtOnce);
            side.run_beside(context, |context| turn = own.take_turn(budget, true, context));
            side.endings.push((*favourite, turn));
            return side.endings;
        } else {
            side.catch_up(context);
        }
        if side.endings.is_empty() {
            side.endings.push((*favourite, own.take_turn(budget, true, context)));
        }
        side.endings
    }

    /// The best of those who finished, if any did. Those who failed leave the race, which frees their memory.
    fn judge(&mut self, mut endings: Endings<A>) -> Option<Finish<A>> {
        let mut best = None;
        endings.sort_by_key(|&(place, _)| std::cmp::Reverse(place));
        for (place, turn) in endings {
            let by = self.runners[place].row.engine;
            match turn {
                Turn::Paused => {}
                Turn::Finished(answer) => keep_better(&mut best, Finish { answer, by }),
                Turn::Failed(answer) => {
                    self.runners.remove(place);
                    keep_better(&mut self.best_failure, Finish { answer, by });
                }
            }
        }
        best
    }

    /// If `finish` is a stop of the whole run, another engine may have more to show: one that failed at it, or the solver.
    fn stopped(self, finish: Finish<A>) -> Finish<A> {
        let Some(stop) = finish.answer.stop().filter(|&stop| self.context.watch.is_urgent(stop)) else { return finish };
        let by = finish.by;
        let mut best = self.best_failure.filter(|failure| failure.answer.stop() == Some(stop));
        keep_better(&mut best, finish);
        for mut runner in self.runners {
            let has_finds = runner.row.engine == Technique::Sat && !runner.meter.total().is_zero();
            if has_finds && let Turn::Finished(answer) | Turn::Failed(answer) = runner.engine.resume(self.context) {
                keep_better(&mut best, Finish { answer, by: Technique::Sat });
            }
        }
        best.unwrap_or(Finish { answer: A::stopped(stop), by })
    }

    fn describe(&self, round: &Round) -> String {
        let own = &self.runners[round.favourite];
        let mut text = format!("using {}", own.row.engine.name());
        for (_, row) in &round.rivals {
            text += &format!(", with {} beside it", row.engine.name());
        }
        text + &self.work_done()
    }

    fn work_done(&self) -> String {
        let timed = self.runners.iter().filter(|runner| !runner.meter.total().is_zero());
        let parts: Vec<String> =
            timed.map(|runner| format!("{:.1?} for {}", runner.meter.total(), runner.row.engine.name())).collect();
        if parts.is_empty() { String::new() } else { format!(", after {}", parts.join(" and ")) }
    }
}

impl<A: Answer> Runner<'_, A> {
    fn take_turn(&mut self, budget: Work, has_rivals: bool, context: &Context) -> Turn<A> {
        if budget == Work::MAX && !has_rivals {
            return self.engine.resume(context);
        }
        if !self.meter.total().is_zero() {
            context.progress.mark(Route::Resumed);
        }
        // Work that a pause may undo is no progress.
        let mut own = if budget == Work::MAX { context.clone() } else { context.portion(0.0) };
        own.watch = own.watch.for_a_turn(&self.meter, self.meter.total().saturating_add(budget));
        let turn = self.engine.resume(&own);
        own.watch.read_clock(Duration::ZERO);
        // Even a turn that was too short for the clock counts, or the same one would be given for ever.
        self.meter.add(Work::from_nanos(1));
        if budget < Work::MAX && matches!(&turn, Turn::Finished(answer) if answer.stop().is_none()) {
            context.progress.advance(1.0);
        }
        turn
    }
}

/// The rivals of a round.
struct Side<'r, 'a, A> {
    rivals: Vec<(usize, Row, &'r mut Runner<'a, A>)>,
    /// The favourite's work.
    clock: Meter,
    endings: Endings<A>,
}

impl<A: Answer> Side<'_, '_, A> {
    /// Gives each rival what it is owed, if that is worth a turn. Returns whether any was.
    fn catch_up(&mut self, context: &Context) -> bool {
        let least = context.thresholds().first_turn / 4;
        let mut has_run = false;
        let mut place = 0;
        while let Some((own_place, row, runner)) = self.rivals.get_mut(place) {
            let owed = row.owed(self.clock.total(), runner.meter.total());
            place += 1;
            if owed < least {
                continue;
            }
            has_run = true;
            let turn = runner.take_turn(owed, true, context);
            if !matches!(turn, Turn::Paused) {
                self.endings.push((*own_place, turn));
                self.rivals.remove(place - 1);
                break;
            }
        }
        has_run
    }

    /// Runs the rivals on another thread for as long as `favourite` takes. One that finishes pauses the favourite.
    fn run_beside(&mut self, context: &Context, favourite: impl FnOnce(&Context)) {
        let decided = Switch::default();
        let mut context = context.watched_by(context.watch.pausing_at(&decided));
        // A race within one of these must not count on a thread that another has.
        context.threads.are_busy = true;
        let (favourite_runs, until_it_ends) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            // If the system refuses the thread, the favourite runs alone.
            _ = builder.spawn_scoped(scope, || self.keep_up(until_it_ends, &decided, &context));
            favourite(&context);
            decided.throw();
            drop(favourite_runs);
        });
    }

    fn keep_up(&mut self, until_it_ends: Receiver<()>, decided: &Switch, context: &Context) {
        const POLL: Duration = Duration::from_millis(2);
        while !context.watch.is_stopped() && !self.rivals.is_empty() {
            if !self.catch_up(context) && until_it_ends.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout) {
                return;
            }
            if matches!(self.endings.last(), Some((_, Turn::Finished(_)))) {
                decided.throw();
            }
        }
    }
}

/// That one kind of BDD would not start is the least helpful reason to give for a stop.
fn keep_better<A: Answer>(best: &mut Option<Finish<A>>, other: Finish<A>) {
    let merit =
        |answer: &A| (answer.extent(), !matches!(answer.stop(), Some(Stop::TooLargeForBdds(_) | Stop::TooLarge(_))));
    if best.as_ref().is_none_or(|best| merit(&other.answer) > merit(&best.answer)) {
        *best = Some(other);
    }
}
