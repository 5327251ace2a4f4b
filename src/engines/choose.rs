//! Chooses how to solve one connected piece. No cost can be foreseen but that of
//! enumeration, so the other engines are tried in turn for ever longer times.

use std::time::{Duration, Instant};

use super::bdd::{Room, periodic_states};
use super::sat::{Search, short_cycles};
use super::search::TINY;
use super::{Context, Engine, Enumerator, Found, Wanted};
use crate::diagnostics::plural;
use crate::ir::{Network, NodeId};
use crate::passes::{Level, Pass, Reduction};
use crate::watch::Stop;

pub enum Verdict {
    Solved(Found),
    /// Split on one of these, which keep their values on every wanted attractor.
    Split(Vec<NodeId>),
}

pub fn solve_piece(network: &Network, wanted: Wanted, may_split: bool, context: &Context) -> Verdict {
    let inputs: Vec<NodeId> = network.inputs().filter(|_| may_split).collect();
    let what = || format!("{} with {}", plural(network.size(), "node"), plural(inputs.len(), "free input"));
    let found = match context.settings.engine {
        Engine::Jit | Engine::Auto if network.size() <= TINY + 2 => {
            return Verdict::Solved(Enumerator::solve(network, wanted, false, context));
        }
        Engine::Jit if inputs.is_empty() || network.size() <= 16 => {
            return Verdict::Solved(Enumerator::solve(network, wanted, false, context));
        }
        Engine::Bdd => match by_diagrams(network, wanted, context) {
            found if matches!(found.stop, Some(Stop::Memory(_))) && !inputs.is_empty() => None,
            found => Some(found),
        },
        Engine::Sat if inputs.is_empty() || network.size() <= TINY => Some(BySolver::new(network).run(wanted, context)),
        Engine::Auto if inputs.is_empty() => return Verdict::Solved(by_turns(network, wanted, context)),
        Engine::Auto if inputs.len() > 14 && wanted == Wanted::Count => Some(by_diagrams(network, wanted, context)),
        Engine::Jit | Engine::Sat | Engine::Auto => None,
    };
    let Some(found) = found else {
        context.say(|| format!("{}: splitting on the inputs, and simplifying each half", what()));
        return Verdict::Split(inputs);
    };
    context.say(|| format!("{}: solved by {:?}", what(), context.settings.engine));
    context.advance(1.0);
    Verdict::Solved(found)
}

/// Starts small, since a large manager takes long to set up.
pub fn with_growing_room<T>(context: &Context, attempt: impl Fn(Room) -> Result<T, Stop>) -> Result<T, Stop> {
    let mut room = Room::SMALL;
    loop {
        match attempt(room) {
            Err(Stop::GaveUp) => context.watch.check()?,
            outcome => return outcome,
        }
        room = room.larger(context).ok_or(Stop::Memory(2 * context.max_memory()))?;
    }
}

fn by_diagrams(network: &Network, wanted: Wanted, context: &Context) -> Found {
    with_growing_room(context, |room| finished(periodic_states(network, wanted, room, context)))
        .unwrap_or_else(Found::stopped)
}

fn finished(found: Found) -> Result<Found, Stop> {
    if found.stop == Some(Stop::GaveUp) { Err(Stop::GaveUp) } else { Ok(found) }
}

struct BySolver<'a> {
    network: &'a Network,
    search: Option<Search<'a>>,
}

impl<'a> BySolver<'a> {
    fn new(network: &'a Network) -> Self {
        Self { network, search: None }
    }

    fn run(&mut self, wanted: Wanted, context: &Context) -> Found {
        match context.settings.max_period {
            Some(most) if most <= 64 => short_cycles(self.network, most, wanted, context),
            _ => self.search.get_or_insert_with(|| Search::new(self.network, context)).run(wanted, context),
        }
    }
}

fn by_turns(network: &Network, wanted: Wanted, context: &Context) -> Found {
    let start = Instant::now();
    let enumeration = Enumerator::estimate(network).map(|time| time / context.threads() as u32);
    let mut allowance = Duration::from_millis(30).min(enumeration.map_or(Duration::MAX, |time| time / 4));
    let mut solver = BySolver::new(network);
    for turn in 0.. {
        if enumeration.is_some_and(|time| time < 6 * start.elapsed() + Duration::from_micros(300)) {
            return Enumerator::solve(network, wanted, false, context);
        }
        let limited = || context.watched_by(context.watch.within(allowance, Stop::GaveUp));
        if let Ok(found) = finished(solver.run(wanted, &limited()))
            .or_else(|_| finished(periodic_states(network, wanted, Room::for_time(allowance), &limited())))
        {
            return found;
        }
        if let Err(stop) = context.watch.check() {
            return Found::stopped(stop);
        }
        if turn == 0 && context.settings.plan.level == Level::Full {
            let mut reduction = Reduction::new(network.clone());
            reduction.repeat(&[Pass::Retime, Pass::Depend], &context.watch);
            if reduction.network.size() < network.size() {
                return by_turns(&reduction.network, wanted, context).mapped(|waves| reduction.lift(waves));
            }
        }
        allowance *= 3;
    }
    unreachable!()
}
