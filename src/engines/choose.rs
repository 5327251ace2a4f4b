//! Chooses how to solve one connected piece. Only the cost of enumeration can be foreseen,
//! so the other methods take turns for ever longer times, and the first to finish wins.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::bdd::{Room, periodic_states, with_growing_room};
use super::sat::Search;
use super::{Context, Engine, Enumerator, Found, Route, Shard, Wanted};
use crate::diagnostics::plural;
use crate::ir::Network;
use crate::passes::{Level, Pass, Reduction};
use crate::watch::{Stop, Switch, Watch};

/// A way to solve a piece one value of a steady node at a time. It remembers what it has done if it is stopped.
#[derive(Clone, Copy)]
pub struct Split<'a> {
    pub steady_nodes: usize,
    pub solve: &'a (dyn Fn(&Context) -> Found + Sync),
}

pub fn solve_piece(network: &Network, wanted: Wanted, split: Option<Split>, context: &Context) -> Found {
    let piece = Piece { network, wanted, reduced: Mutex::default() };
    let (size, steady) = (network.size(), split.map_or(0, |split| split.steady_nodes));
    let say = |choice: &str| {
        context.say(|| format!("{}, {steady} of them inputs or latches: {choice}", plural(size, "node")))
    };
    let by_splitting = |split: Split| {
        say("splitting on those, since each half simplifies");
        (split.solve)(context)
    };
    match (context.settings.engine, split) {
        (Engine::Jit | Engine::Auto, _) if size <= context.thresholds().always_enumerated => piece.enumerate(context),
        (Engine::Jit | Engine::Sat, Some(split)) if size > context.thresholds().always_enumerated => {
            by_splitting(split)
        }
        (Engine::Jit, _) => piece.enumerate(context),
        (Engine::Sat, _) => {
            say("searching with the solver, as asked");
            settled(Search::new(network, context).run(wanted, context), context)
        }
        (Engine::Bdd, _) => {
            say("using decision diagrams, as asked");
            let attempt = |room| unless_abandoned(piece.by_diagrams(room, context)).ok_or(Stop::GaveUp);
            match (with_growing_room(context, attempt).unwrap_or_else(Found::stopped), split) {
                (found, Some(split)) if is_out_of_memory(&found) => by_splitting(split),
                (found, _) => settled(found, context),
            }
        }
        (Engine::Auto, Some(split)) if steady <= context.thresholds().always_split || context.is_branch() => {
            by_splitting(split)
        }
        (Engine::Auto, Some(split)) => {
            say("splitting on those, by turns with decision diagrams");
            piece.by_turns(Method::Splitting, split.solve, context)
        }
        (Engine::Auto, None) => {
            let mut search = None;
            let resume =
                |context: &Context| search.get_or_insert_with(|| Search::new(network, context)).run(wanted, context);
            piece.by_turns(Method::Solver, resume, context)
        }
    }
}

fn settled(found: Found, context: &Context) -> Found {
    context.advance(if found.stop.is_none() { 1.0 } else { 0.0 });
    found
}

fn unless_abandoned(found: Found) -> Option<Found> {
    (found.stop != Some(Stop::GaveUp)).then_some(found)
}

fn is_out_of_memory(found: &Found) -> bool {
    matches!(found.stop, Some(Stop::Memory(_) | Stop::TooLargeForBdds(_)))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Splitting,
    Solver,
    Diagrams,
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Splitting => "splitting",
            Self::Solver => "the solver",
            Self::Diagrams => "decision diagrams",
        }
    }
}

struct Piece<'a> {
    network: &'a Network,
    wanted: Wanted,
    /// Fewer nodes suit diagrams and enumeration. They slow the solver, whose rules they tangle.
    reduced: Mutex<Reducing>,
}

/// A reduction that a turn's end can interrupt, and the next turn resume.
#[derive(Default)]
struct Reducing {
    so_far: Option<Reduction>,
    is_done: bool,
}

impl Piece<'_> {
    /// Solves the piece by way of the costly passes, as far as `watch` lets them go.
    fn after_reducing(&self, watch: &Watch, context: &Context, solve: impl FnOnce(&Network) -> Found) -> Found {
        let Reducing { so_far, is_done } = &mut *self.reduced.lock().unwrap_or_else(PoisonError::into_inner);
        let (plan, reduction) =
            (&context.settings.plan, so_far.get_or_insert_with(|| Reduction::new(self.network.clone())));
        if !*is_done && plan.level == Level::Full && plan.passes.is_none() {
            context.mark(Route::CostlyPasses);
            reduction.repeat(&[Pass::Retime, Pass::Depend, Pass::Fuse], watch);
            *is_done = watch.check().is_ok();
        }
        solve(&reduction.network).mapped(|waves| reduction.lift(waves))
    }

    fn enumeration_time(&self, context: &Context) -> Option<Duration> {
        let reducing = self.reduced.lock().unwrap_or_else(PoisonError::into_inner);
        Enumerator::estimate(reducing.so_far.as_ref().map_or(self.network, |reduction| &reduction.network), context)
    }

    /// The passes must not take longer than the enumeration that they are to shorten.
    fn while_passes_pay(&self, context: &Context) -> Watch {
        self.enumeration_time(context)
            .map_or_else(|| context.watch.clone(), |time| context.watch.within(time / 4, Stop::GaveUp))
    }

    fn enumerate(&self, context: &Context) -> Found {
        let enumerate = |network: &Network| Enumerator::solve(network, self.wanted, false, context);
        if self.network.size() <= context.thresholds().enumerated_unreduced {
            enumerate(self.network)
        } else {
            self.after_reducing(&self.while_passes_pay(context), context, enumerate)
        }
    }

    /// Walking a table of successors keeps only one thread busy, so diagrams may have another.
    fn enumerate_beside_diagrams(&self, context: &Context) -> Found {
        const DIAGRAMS_TIME: Duration = Duration::from_millis(500);
        if self.network.size() <= context.thresholds().enumerated_unreduced
            || context.is_branch()
            || context.threads() == 1
        {
            return self.enumerate(context);
        }
        self.after_reducing(&self.while_passes_pay(context), context, |network| {
            let enumerator = match Enumerator::new(network, Shard::WHOLE, context) {
                Ok(enumerator) => enumerator,
                Err(stop) => return Found::stopped(stop),
            };
            let enumerate = |context: &Context| enumerator.run(&[], Shard::WHOLE, self.wanted, false, context);
            if !enumerator.needs_table() {
                return enumerate(context);
            }
            let decided = Switch::default();
            let racing = context.watched_by(context.watch.until(&decided, Stop::GaveUp));
            let brief = racing.portion(0.0).watched_by(racing.watch.within(DIAGRAMS_TIME, Stop::GaveUp));
            let finish = |found: Found| {
                if found.stop.is_none() {
                    decided.throw();
                }
                found
            };
            let (table, diagrams) = context.join(
                || finish(enumerate(&racing)),
                || finish(periodic_states(network, self.wanted, Room::for_time(DIAGRAMS_TIME, context), &brief)),
            );
            if table.stop.is_some() && diagrams.stop.is_none() {
                context.say(|| "decision diagrams finished before the table".to_owned());
                return settled(diagrams, context);
            }
            table
        })
    }

    fn by_diagrams(&self, room: Room, context: &Context) -> Found {
        self.after_reducing(&context.watch, context, |network| periodic_states(network, self.wanted, room, context))
    }

    /// `resume` goes first, and goes on where it left off. Diagrams start afresh at each turn.
    /// Enumeration takes over once the others have had an eighth of its time.
    fn by_turns(
        &self,
        favourite: Method,
        mut resume: impl FnMut(&Context) -> Found + Send,
        context: &Context,
    ) -> Found {
        const SOLVER_SET_UP: Duration = Duration::from_micros(200);
        let (start, nodes) = (Instant::now(), plural(self.network.size(), "node"));
        let may_enumerate = std::cell::Cell::new(true);
        let enumeration = || self.enumeration_time(context).filter(|_| may_enumerate.get());
        let first_turn = context.thresholds().first_turn;
        let mut turn = enumeration().map_or(first_turn, |time| first_turn.min(time / 4));
        let (mut is_first_turn, mut exhausted) = (true, None);
        loop {
            let threads = if context.is_branch() || is_first_turn { 1 } else { context.threads() as u32 };
            let patience = 8 * threads * start.elapsed() + SOLVER_SET_UP;
            if let Some(time) = enumeration().filter(|&time| time < patience || exhausted.is_some()) {
                context.say(|| {
                    format!(
                        "{nodes}: enumerating, which should take {time:.1?} on one thread, after {:.1?} of other tries",
                        start.elapsed()
                    )
                });
                context.mark(Route::EnumerationTakesOver);
                match self.enumerate_beside_diagrams(context) {
                    found if is_out_of_memory(&found) && exhausted.is_none() => may_enumerate.set(false),
                    found => return found,
                }
            }
            // Diagrams get a thread of their own if one is idle, and otherwise a share of the time.
            let (decided, is_race) = (Switch::default(), threads > 1 && favourite == Method::Solver);
            let share =
                if is_race || exhausted.is_some() { turn } else { turn.mul_f64(context.thresholds().bdd_share) };
            let limited = |time| {
                context.portion(0.0).watched_by(context.watch.within(time, Stop::GaveUp).until(&decided, Stop::GaveUp))
            };
            let decide = |found: Found| {
                unless_abandoned(found).inspect(|found| _ = (!is_out_of_memory(found)).then(|| decided.throw()))
            };
            let mut first = || exhausted.is_none().then(|| resume(&limited(turn))).and_then(decide);
            let second = || {
                (!is_first_turn && !decided.is_thrown())
                    .then(|| self.by_diagrams(Room::for_time(share, context), &limited(share)))
                    .filter(|found| !is_out_of_memory(found))
                    .and_then(decide)
            };
            if is_race {
                context.mark(Route::Race);
            }
            let (first, second) = if is_race { context.join(first, second) } else { (first(), second()) };
            for (found, method) in
                [first.map(|found| (found, favourite)), second.map(|found| (found, Method::Diagrams))]
                    .into_iter()
                    .flatten()
            {
                if !is_out_of_memory(&found) {
                    context.say(|| format!("{nodes}: {} finished first, in {:.1?}", method.name(), start.elapsed()));
                    context.mark(match method {
                        Method::Splitting => Route::SplittingWins,
                        Method::Solver => Route::SolverWins,
                        Method::Diagrams => Route::BddsWin,
                    });
                    return settled(found, context);
                }
                exhausted = Some(found);
            }
            if let Err(stop) = context.watch.check() {
                // Resumed after a stop, it only hands over what it has.
                return resume(context).stopped_by(Some(stop));
            }
            if let Some(found) = exhausted
                .take_if(|_| enumeration().is_none() && Room::for_time(share, context).larger(context).is_none())
            {
                return found;
            }
            let most = enumeration().map_or(Duration::MAX, |time| time / (6 * threads));
            (turn, is_first_turn) = ((3 * turn).min(most), false);
        }
    }
}
