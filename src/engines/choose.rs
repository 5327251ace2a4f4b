//! Chooses how to solve one connected piece. Only the cost of enumeration can be foreseen,
//! so the other methods take turns for ever longer times, and the first to finish wins.

use std::time::{Duration, Instant};

use super::bdd::{Room, periodic_states, with_growing_room};
use super::sat::Search;
use super::{Context, Engine, Enumerator, Found, Wanted};
use crate::diagnostics::plural;
use crate::ir::Network;
use crate::passes::{Level, Pass, Reduction};
use crate::watch::{Stop, Switch, knob};

const FIRST_TURN: Duration = Duration::from_millis(20);

/// A way to solve a piece one value of a steady node at a time. It remembers what it has done if it is stopped.
#[derive(Clone, Copy)]
pub struct Split<'a> {
    /// The number of steady nodes.
    pub ways: usize,
    pub solve: &'a (dyn Fn(&Context) -> Found + Sync),
}

pub fn solve_piece(network: &Network, wanted: Wanted, split: Option<Split>, context: &Context) -> Found {
    let piece = Piece { network, wanted, reduced: Default::default() };
    let (size, steady) = (network.size(), split.map_or(0, |split| split.ways));
    let say = |choice: &str| {
        context.say(|| format!("{}, {steady} of them inputs or latches: {choice}", plural(size, "node")))
    };
    let split = split.map(|split| {
        move |context: &Context| (say("splitting on those, since each half simplifies"), (split.solve)(context)).1
    });
    let split = split.filter(|_| steady > knob("SATAT", 0) || size < knob("SATN", 40) || !context.is_branch());
    match (context.settings.engine, split) {
        (Engine::Jit | Engine::Auto, _) if size <= knob("ENUM", 13) => piece.enumerate(context),
        (Engine::Jit, Some(split)) if size > 16 => split(context),
        (Engine::Jit, _) => piece.enumerate(context),
        (Engine::Sat, Some(split)) if size > 10 => split(context),
        (Engine::Sat, _) => {
            say("searching with the solver, as asked");
            settled(Search::new(network, context).run(wanted, context), context)
        }
        (Engine::Bdd, split) => {
            say("using decision diagrams, as asked");
            let found = with_growing_room(context, |room| finished(piece.by_diagrams(room, context)))
                .unwrap_or_else(Found::stopped);
            match split {
                Some(split) if matches!(found.stop, Some(Stop::Memory(_))) => split(context),
                _ => settled(found, context),
            }
        }
        (Engine::Auto, Some(split)) if steady <= 12 || context.is_branch() => split(context),
        (Engine::Auto, Some(split)) => piece.by_turns("splitting", split, None, context),
        (Engine::Auto, None) => {
            let mut search = None;
            let solver =
                |context: &Context| search.get_or_insert_with(|| Search::new(network, context)).run(wanted, context);
            piece.by_turns("the solver", solver, Enumerator::estimate(network), context)
        }
    }
}

fn settled(found: Found, context: &Context) -> Found {
    context.advance(if found.stop.is_none() { 1.0 } else { 0.0 });
    found
}

fn finished(found: Found) -> Result<Found, Stop> {
    if found.stop == Some(Stop::GaveUp) { Err(Stop::GaveUp) } else { Ok(found) }
}

struct Piece<'a> {
    network: &'a Network,
    wanted: Wanted,
    /// Fewer nodes suit diagrams and enumeration. They slow the solver, whose rules they tangle.
    reduced: std::sync::OnceLock<Reduction>,
}

impl Piece<'_> {
    fn reduced(&self, context: &Context) -> &Reduction {
        self.reduced.get_or_init(|| {
            let (plan, mut reduction) = (&context.settings.plan, Reduction::new(self.network.clone()));
            if plan.level == Level::Full && plan.passes.is_none() {
                reduction.repeat(&[Pass::Retime, Pass::Depend], &context.watch);
            }
            reduction
        })
    }

    fn enumerate(&self, context: &Context) -> Found {
        if self.network.size() <= knob("REDAT", 20) {
            return Enumerator::solve(self.network, self.wanted, false, context);
        }
        let reduction = self.reduced(context);
        Enumerator::solve(&reduction.network, self.wanted, false, context).mapped(|waves| reduction.lift(waves))
    }

    fn by_diagrams(&self, room: Room, context: &Context) -> Found {
        let reduction = self.reduced(context);
        periodic_states(&reduction.network, self.wanted, room, context).mapped(|waves| reduction.lift(waves))
    }

    /// `favourite` goes first and resumes where it left off. Diagrams start afresh at each turn.
    fn by_turns(
        &self,
        name: &str,
        mut favourite: impl FnMut(&Context) -> Found + Send,
        mut enumeration: Option<Duration>,
        context: &Context,
    ) -> Found {
        let (start, size) = (Instant::now(), self.network.size());
        let mut turn = enumeration.map_or(FIRST_TURN, |time| FIRST_TURN.min(time / 4));
        let mut out_of_memory: Option<Found> = None;
        for round in 0.. {
            let patience = 8 * start.elapsed() + Duration::from_micros(knob("QUICK", 400) as u64);
            if let Some(time) = enumeration.filter(|&time| {
                time < patience || out_of_memory.is_some() || round > 0 && time < patience * context.threads() as u32
            }) {
                context.say(|| {
                    format!(
                        "{}: enumerating, which should take {time:.1?} on one thread, after {:.1?} of trying",
                        plural(size, "node"),
                        start.elapsed()
                    )
                });
                return self.enumerate(context);
            }
            // Diagrams get a thread to themselves if one is idle, and otherwise a share of the time.
            let (decided, is_race) =
                (Switch::default(), round > 0 && !context.is_branch() && context.threads() > 1 && name != "splitting");
            let limited = |time: Duration| {
                context.portion(0.0).watched_by(context.watch.within(time, Stop::GaveUp).until(&decided, Stop::GaveUp))
            };
            let decide = |found: Found| {
                let is_out_of_memory = matches!(found.stop, Some(Stop::Memory(_)));
                finished(found).ok().inspect(|_| (!is_out_of_memory).then(|| decided.throw()).unwrap_or(()))
            };
            let share = if is_race || out_of_memory.is_some() { turn } else { turn / knob("SHARE", 8) as u32 };
            let mut first = || out_of_memory.is_none().then(|| favourite(&limited(turn))).and_then(decide);
            let second = || {
                (round > 0 && !decided.is_thrown())
                    .then(|| self.by_diagrams(Room::for_time(share), &limited(share)))
                    .and_then(decide)
            };
            let (first, second) = if is_race { context.join(first, second) } else { (first(), second()) };
            for (found, name) in [(first, name), (second, "decision diagrams")]
                .into_iter()
                .filter_map(|(found, name)| Some((found?, name)))
            {
                if let Some(Stop::Memory(_)) = found.stop {
                    out_of_memory = Some(found);
                } else {
                    context
                        .say(|| format!("{}: {name} finished first, in {:.1?}", plural(size, "node"), start.elapsed()));
                    return settled(found, context);
                }
            }
            if let Err(stop) = context.watch.check() {
                return Found::stopped(stop);
            }
            if let Some(found) =
                out_of_memory.take_if(|_| enumeration.is_none() && Room::for_time(share).larger(context).is_none())
            {
                return found;
            }
            enumeration = enumeration
                .or_else(|| Enumerator::estimate(&self.reduced.get().filter(|_| name != "splitting")?.network));
            turn *= 3;
        }
        unreachable!("the turns go on until one of them returns")
    }
}
