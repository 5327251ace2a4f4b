//! Runs engines by turns, as the policy says, until one finishes. It is the only scheduler.

use std::time::Duration;

use super::policy::{self, Contender, Lineup, Round, Standing};
use crate::engines::{AttractorSet, Context, Engine, Outcome, Prospect, Route, Turn};
use crate::watch::{Halt, Paused, Stop, Switch};
use crate::work::{Meter, Work};

pub struct Finish {
    pub set: AttractorSet,
    /// Who found the set, which need not be complete.
    pub by: Contender,
}

/// `subject` says what the race is about, for `-v`. `engine_for` makes each contender's engine, which must cost little.
pub fn race<'a>(
    lineup: Lineup,
    engine_for: impl Fn(Contender) -> Box<dyn Engine + 'a>,
    subject: impl Fn() -> String,
    context: &Context,
) -> Result<Finish, Paused> {
    let runner = |&contender: &Contender| Runner::new(contender, engine_for(contender));
    let mut finish = Race::new(lineup.contenders.iter().map(runner).collect(), &subject, context).run()?;
    if let Some(fallback) = lineup.fallback
        && finish.set.stop().is_some_and(|stop| stop.is_of_one_method())
    {
        finish = Race::new(vec![runner(&fallback)], &subject, context).run()?;
    }
    Ok(finish)
}

struct Runner<'a> {
    standing: Standing,
    /// Dropped when it fails, which frees its memory.
    engine: Option<Box<dyn Engine + 'a>>,
}

impl<'a> Runner<'a> {
    fn new(contender: Contender, engine: Box<dyn Engine + 'a>) -> Self {
        let standing = Standing { contender, work: Work::ZERO, has_failed: false, is_swamped: false };
        Self { standing, engine: Some(engine) }
    }

    /// `decided` is thrown if this turn ends the race, and pauses it if another's does.
    fn take_turn(&mut self, budget: Option<Work>, decided: Option<&Switch>, context: &Context) -> Turn {
        let Some(engine) = &mut self.engine else { return Turn::Paused };
        if !self.standing.work.is_zero() {
            context.progress.mark(Route::Resumed);
        }
        let meter = Meter::new();
        // Work that may come to nothing is no progress.
        let mut own = if budget.is_some() { context.portion(0.0) } else { context.clone() };
        if let Some(budget) = budget {
            own.watch = own.watch.for_a_turn(&meter, budget);
        }
        if let Some(decided) = decided {
            own.watch = own.watch.pausing_at(decided);
        }
        let turn = engine.resume(&own);
        if budget.is_some() {
            own.watch.read_clock(Duration::ZERO);
            self.standing.work += meter.total();
        }
        match &turn {
            Turn::Paused => self.standing.is_swamped = engine.is_swamped(),
            Turn::Failed(_) => {
                self.standing.has_failed = true;
                self.engine = None;
            }
            Turn::Finished(set) => {
                if let Some(decided) = decided {
                    decided.throw();
                }
                if budget.is_some() && set.outcome == Outcome::Complete {
                    context.progress.advance(1.0);
                }
            }
        }
        turn
    }
}

struct Race<'a, 'b> {
    runners: Vec<Runner<'a>>,
    /// Of the contenders that failed, the one that found most.
    best_failure: Option<Finish>,
    subject: &'b dyn Fn() -> String,
    context: &'b Context,
}

impl<'a, 'b> Race<'a, 'b> {
    fn new(runners: Vec<Runner<'a>>, subject: &'b dyn Fn() -> String, context: &'b Context) -> Self {
        Self { runners, best_failure: None, subject, context }
    }

    fn run(mut self) -> Result<Finish, Paused> {
        self.say(|race| race.introduction());
        loop {
            let turns = match self.next_round() {
                Round::Alone((contender, budget)) => {
                    let context = self.context;
                    vec![(contender, self.runner(contender).take_turn(budget, None, context))]
                }
                Round::Together(first, second) => self.together(first, second),
                Round::Lost => return Ok(self.best_failure.expect("a race is only lost by failures")),
            };
            if let Some(finish) = self.judge(turns) {
                return Ok(self.conclude(finish));
            }
            match self.context.watch.check_turn() {
                Ok(()) => {}
                Err(Halt::Pause) => return Err(Paused),
                Err(Halt::Stop(stop)) => {
                    let finish = self.stopped(stop);
                    return Ok(self.conclude(finish));
                }
            }
        }
    }

    /// An engine that meets a stop for memory fails, and what it had found is kept.
    fn stopped(&mut self, stop: Stop) -> Finish {
        match self.best_failure.take() {
            Some(failure) if failure.set.stop() == Some(stop) => failure,
            _ => Finish { set: AttractorSet::stopped(stop), by: self.runners[0].standing.contender },
        }
    }

    fn next_round(&self) -> Round {
        let standings: Vec<Standing> = self.runners.iter().map(|runner| runner.standing).collect();
        let mut engines = self.runners.iter().filter_map(|runner| runner.engine.as_ref());
        let estimate = engines.find_map(|engine| engine.estimate(self.context));
        // Counting the cores costs more than a small race does.
        let threads = if standings.len() > 1 { self.context.threads.available() } else { 1 };
        let round = policy::next_round(&standings, estimate, threads, self.context.thresholds());
        let enumerates = matches!(
            round,
            Round::Alone((Contender::Enumeration, _)) | Round::Together(_, (Contender::Enumeration, _))
        );
        if let Some(estimate) = estimate
            && enumerates
            && standings.len() > 1
            && estimate.prospect == Prospect::Ordinary
        {
            self.context.progress.mark(Route::EnumerationTakesOver);
            self.say(|race| {
                format!(
                    "enumerating, which should take up to {:.1?} of processor time{}",
                    estimate.work,
                    race.work_done()
                )
            });
        }
        round
    }

    fn place_of(&self, contender: Contender) -> usize {
        let place = self.runners.iter().position(|runner| runner.standing.contender == contender);
        place.expect("the policy only names contenders that are in the race")
    }

    fn runner(&mut self, contender: Contender) -> &mut Runner<'a> {
        let place = self.place_of(contender);
        &mut self.runners[place]
    }

    fn together(
        &mut self,
        (first, first_budget): policy::Slot,
        (second, second_budget): policy::Slot,
    ) -> Vec<(Contender, Turn)> {
        let context = self.context;
        context.progress.mark(Route::TwoAtOnce);
        let places = [self.place_of(first), self.place_of(second)];
        let [one, other] = self.runners.get_disjoint_mut(places).expect("no contender runs beside itself");
        let decided = Switch::default();
        // A race within the first must not count on the thread that the second has.
        let mut crowded = context.clone();
        crowded.threads.are_busy = true;
        let (first_turn, second_turn) = context.threads.join(
            || one.take_turn(first_budget, Some(&decided), &crowded),
            || other.take_turn(second_budget, Some(&decided), context),
        );
        vec![(first, first_turn), (second, second_turn)]
    }

    /// The best of those who finished in this round, if any did.
    fn judge(&mut self, turns: Vec<(Contender, Turn)>) -> Option<Finish> {
        let mut best = None;
        for (by, turn) in turns {
            match turn {
                Turn::Paused => {}
                Turn::Finished(set) => keep_better(&mut best, Finish { set, by }),
                Turn::Failed(set) => {
                    self.say(|_| format!("{} gave up: {}", by.name(), set.stop().map_or("", |stop| stop.reason())));
                    keep_better(&mut self.best_failure, Finish { set, by });
                }
            }
        }
        best
    }

    fn conclude(&mut self, finish: Finish) -> Finish {
        let Some(stop) = finish.set.stop() else {
            if self.runners.len() > 1 {
                self.mark_win(finish.by);
            }
            self.say(|race| format!("answered by {}{}", finish.by.name(), race.work_done()));
            return finish;
        };
        self.say(|race| format!("no whole answer: {}{}", stop.reason(), race.work_done()));
        if !self.context.watch.is_urgent(stop) {
            return finish;
        }
        // The stop may have come in another's turn, while the solver had attractors to show.
        let mut best = Some(finish);
        let context = self.context;
        for runner in &mut self.runners {
            let by = runner.standing.contender;
            let is_paused_solver =
                matches!(by, Contender::Solver | Contender::SolverOnce) && !runner.standing.work.is_zero();
            if is_paused_solver
                && best.as_ref().is_some_and(|best| best.set.census.is_empty())
                && let Turn::Finished(set) | Turn::Failed(set) = runner.take_turn(None, None, context)
            {
                keep_better(&mut best, Finish { set, by });
            }
        }
        best.expect("it started with one")
    }

    fn mark_win(&self, winner: Contender) {
        match winner {
            Contender::Solver | Contender::SolverOnce => self.context.progress.mark(Route::SolverWins),
            Contender::Splitting => self.context.progress.mark(Route::SplittingWins),
            Contender::Counter => self.context.progress.mark(Route::CounterWins),
            Contender::Bdds | Contender::BddsOnce | Contender::LayeredBdds => {
                self.context.progress.mark(Route::BddsWin);
            }
            Contender::Enumeration | Contender::Walks | Contender::AttractorsFirst => {}
        }
    }

    fn say(&self, message: impl FnOnce(&Self) -> String) {
        self.context.progress.say(|| format!("{}: {}", (self.subject)(), message(self)));
    }

    /// Enumeration is named only if it could run.
    fn introduction(&self) -> String {
        let can_run = |runner: &&Runner| {
            let has_estimate = runner.engine.as_ref().is_some_and(|engine| engine.estimate(self.context).is_some());
            runner.standing.contender != Contender::Enumeration || has_estimate || self.runners.len() == 1
        };
        let names: Vec<&str> =
            self.runners.iter().filter(can_run).map(|runner| runner.standing.contender.name()).collect();
        match &names[..] {
            [only] => format!("using {only}"),
            _ => format!("choosing between {}", names.join(" and ")),
        }
    }

    /// The turns that had a limit, which are the only ones that are timed.
    fn work_done(&self) -> String {
        let timed = self.runners.iter().map(|runner| runner.standing).filter(|standing| !standing.work.is_zero());
        let parts: Vec<String> =
            timed.map(|standing| format!("{:.1?} for {}", standing.work, standing.contender.name())).collect();
        if parts.is_empty() { String::new() } else { format!(", after turns of {}", parts.join(" and ")) }
    }
}

/// A complete set is best, then one that is counted, and then the one with more attractors.
/// That one kind of BDD would not start is the least helpful reason to give for a stop.
fn keep_better(best: &mut Option<Finish>, other: Finish) {
    let merit = |set: &AttractorSet| {
        let has_tried = !matches!(set.stop(), Some(Stop::TooLargeForBdds(_)));
        (set.outcome == Outcome::Complete, set.outcome.is_counted(), set.census.attractors(), has_tried)
    };
    if best.as_ref().is_none_or(|best| merit(&other.set) > merit(&best.set)) {
        *best = Some(other);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::engines::Settings;
    use crate::watch::Watch;

    /// Pauses after using up each turn, until it has had `turns` of them.
    struct Scripted<'a> {
        contender: Contender,
        turns: usize,
        stop: Option<Stop>,
        log: &'a Mutex<Vec<Contender>>,
    }

    impl Engine for Scripted<'_> {
        fn resume(&mut self, context: &Context) -> Turn {
            self.log.lock().unwrap().push(self.contender);
            self.turns -= 1;
            if self.turns == 0 {
                return Ok(AttractorSet::none().stopped_by(self.stop)).into();
            }
            while !context.watch.is_stopped() {
                context.watch.charge(Work::from_millis(1));
            }
            Turn::Paused
        }
    }

    /// The finish, and who had each turn.
    fn run(lineup: Lineup, script: impl Fn(Contender) -> (usize, Option<Stop>)) -> (Finish, Vec<Contender>) {
        let log = Mutex::default();
        let engine_for = |contender| -> Box<dyn Engine> {
            let (turns, stop) = script(contender);
            Box::new(Scripted { contender, turns, stop, log: &log })
        };
        let context =
            Context::new(Settings { threads: Some(1), ..Settings::default() }, Watch::default(), Default::default());
        let finish = race(lineup, engine_for, String::new, &context).unwrap();
        (finish, log.into_inner().unwrap())
    }

    #[test]
    fn a_rival_can_win_against_a_favourite_that_would_never_finish() {
        use Contender::{Bdds, Solver};
        let (finish, turns) =
            run(Lineup::of(&[Solver, Bdds]), |contender| (if contender == Bdds { 2 } else { usize::MAX }, None));
        assert_eq!((finish.by, turns), (Bdds, vec![Solver, Solver, Bdds, Solver, Bdds]));
    }

    #[test]
    fn a_lost_race_gives_the_reason_of_one_who_tried() {
        use Contender::{Bdds, LayeredBdds};
        let stop_of = |contender| if contender == Bdds { Stop::Memory(1) } else { Stop::TooLargeForBdds(4_000) };
        let (finish, _) = run(Lineup::of(&[LayeredBdds, Bdds]), |contender| (1, Some(stop_of(contender))));
        assert_eq!(finish.set.stop(), Some(Stop::Memory(1)));
    }

    #[test]
    fn the_fallback_runs_after_a_failure_but_not_after_a_stop_that_it_would_meet_too() {
        use Contender::{Bdds, Splitting};
        let lineup = Lineup { contenders: &[Bdds], fallback: Some(Splitting) };
        let after = |stop: Stop| run(lineup, |contender| (1, (contender == Bdds).then_some(stop))).0;
        assert_eq!((after(Stop::Memory(1)).by, after(Stop::Memory(1)).set.stop()), (Splitting, None));
        assert_eq!(after(Stop::TooManyStates).by, Bdds);
    }
}
