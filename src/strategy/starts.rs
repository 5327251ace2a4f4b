//! The cycles that a start reaches under a deterministic update, with the number of its states that end on each.
//!
//! Few states are simply followed. For many, the network gets two more nodes: `started`, which is on after one update,
//! and `marked`, which then remembers whether the first state was a start. Each cycle comes twice, marked and not. If it had
//! the basin b, of which s are starts, the two have 4b together, and the marked one b + 2s. So any engine finds s.

use std::borrow::Cow;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::policy::Shape;
use super::race::Race;
use super::{attractors, basins};
use crate::diagnostics::plural;
use crate::engines::{
    Attractor, AttractorSet, Context, Engine, Problem, Starts, Technique, Turn, Wanted, follow_starts,
};
use crate::ids::Id;
use crate::ir::{Draw, Level, Lit, NodeId, Start, State};
use crate::system::System;
use crate::watch::{Halt, Paused, Stop};
use crate::work::Work;

/// A list, which has basins if those are wanted. After a stop, also the cycles that may be reached too.
pub fn from_start(system: &System, start: &Start, wanted: Wanted, context: &Context) -> (AttractorSet, Vec<Attractor>) {
    let mut undecided = Vec::new();
    let mut race = Race::new(Problem::Basins, Shape::Rigid, context);
    race.offer(Technique::Enumeration, || Follower { system, start, wanted });
    race.offer(Technique::AttractorsFirst, || Marker { system, start, wanted, undecided: &mut undecided });
    let set = match race.run(|| format!("the fates of {}", plural(start.count(), "state"))) {
        Ok(finish) => finish.answer,
        Err(Paused) => AttractorSet::stopped(Halt::Pause.outside_a_race()),
    };
    if set.stop().is_some() {
        let reached: FxHashSet<State> =
            set.attractors().into_iter().map(|attractor| attractor.states()[0].clone()).collect();
        undecided.retain(|attractor| !reached.contains(&attractor.states()[0]));
        return (set, undecided);
    }
    (set, Vec::new())
}

fn without_basins(list: Vec<Attractor>) -> AttractorSet {
    AttractorSet::listed(list.into_iter().map(|attractor| Attractor { basin: None, ..attractor }))
}

struct Follower<'a> {
    system: &'a System<'a>,
    start: &'a Start,
    wanted: Wanted,
}

impl Follower<'_> {
    fn count(&self) -> Option<u64> {
        /// More would take years.
        const MOST: u64 = 1 << 48;
        self.start.count().try_into().ok().filter(|&count| count <= MOST)
    }
}

impl Engine for Follower<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let Some(count) = self.count() else {
            return Turn::Failed(AttractorSet::stopped(Stop::TooLarge(self.start.count().bits() as usize - 1)));
        };
        let (set, _) = follow_starts(self.system, Starts::Each(self.start), count, context);
        let has_basins = self.wanted == Wanted::Basins && set.stop().is_none();
        Turn::Finished(if has_basins { set } else { without_basins(set.attractors()).stopped_by(set.stop()) })
    }

    /// A state takes some 100 ns to make and to look up, and shares some dozens of updates with 127 others.
    fn estimate(&self, context: &Context) -> Option<Work> {
        let nanoseconds = self.count()?.saturating_mul(100 + self.system.network.circuit.size() as u64 / 4);
        Some(Work::from_nanos(nanoseconds).saturating_mul(context.thresholds().enumeration_penalty))
    }
}

struct Marker<'a> {
    system: &'a System<'a>,
    start: &'a Start,
    wanted: Wanted,
    undecided: &'a mut Vec<Attractor>,
}

impl Engine for Marker<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        self.run(context).into()
    }
}

impl Marker<'_> {
    fn run(&mut self, context: &Context) -> Result<AttractorSet, Paused> {
        /// They show all but the rare cycles, in about a millisecond.
        const SAMPLES: u64 = 1 << 10;
        let every = attractors::find(self.system, Wanted::List, &context.portion(0.1))?;
        *self.undecided = every.attractors();
        if let Some(stop) = every.stop() {
            return Ok(AttractorSet::stopped(stop));
        }
        if let [only] = &self.undecided[..]
            && context.settings.asks_for_every_attractor(&self.system.network)
        {
            let basin = (self.wanted == Wanted::Basins).then(|| self.start.count());
            return Ok(AttractorSet::listed([Attractor { basin, ..only.clone() }]));
        }
        let unpaused = context
            .portion(0.0)
            .watched_by(context.watch.without_pauses().within(Work::from_millis(100), Stop::TimedOut));
        let met = follow_starts(self.system, Starts::Drawn(Some(self.start), 0), SAMPLES, &unpaused).0.attractors();
        if met.len() == self.undecided.len() && (self.wanted != Wanted::Basins || met.is_empty()) {
            return Ok(without_basins(met));
        }
        Ok(match self.by_marking(&context.portion(0.9))? {
            Ok(list) if self.wanted == Wanted::Basins => AttractorSet::listed(list),
            Ok(list) => without_basins(list),
            Err(stop) => without_basins(met).stopped_by(stop),
        })
    }

    fn by_marking(&self, context: &Context) -> Result<Result<Vec<Attractor>, Stop>, Paused> {
        let System { network, levels, .. } = self.system;
        // To read the nodes that feed no cycle would keep them from being left out, so the mark takes any start of theirs.
        let deciding = self.system.deciding(&[]);
        let is_idle = |draw: &&Draw| draw.components.iter().all(|component| deciding.binary_search(component).is_err());
        let idle = self.start.draws().iter().filter(is_idle).flat_map(|draw| &draw.components);
        let wider =
            self.start.with(idle.map(|&component| Draw::among(component, levels.highest(component).and_below())));
        let mut marked = self.system.with_network(Cow::Owned(network.as_ref().clone()));
        let extended = marked.network.to_mut();
        let [started, mark] = [0, 1].map(|more| extended.circuit.var(NodeId::new(network.size() + more)));
        let is_start = wider.wire(levels, &mut extended.circuit);
        let remembered = extended.circuit.select(started, mark, is_start);
        for rule in [Lit::TRUE, remembered] {
            extended.rules.push(rule);
            marked.levels.push(Level::ON);
        }
        let room = context.settings.max_states.saturating_mul(2);
        let set = basins::find(&marked, &context.with(|settings| settings.max_states = room))?;
        if let Some(stop) = set.stop() {
            return Ok(Err(stop));
        }
        let own: Vec<NodeId> = network.nodes().collect();
        let mut sizes: FxHashMap<State, [BigUint; 2]> = FxHashMap::default();
        for attractor in set.attractors() {
            let first = &attractor.states()[0];
            sizes.entry(first.on(&own)).or_default()[usize::from(first.get(NodeId::new(own.len() + 1)))] =
                attractor.basin.clone().unwrap_or_default();
        }
        let [states, wider_states] = [self.start.count(), wider.count()];
        let mut list = Vec::new();
        for attractor in self.undecided.iter() {
            let Some([unmarked, marked]) = sizes.get(&attractor.states()[0]) else {
                return Ok(Err(Stop::Inconsistent("a cycle is missing from the basins")));
            };
            let basin = (marked - (unmarked + marked) / 4u8) / 2u8 * &states / &wider_states;
            list.extend((basin != BigUint::ZERO).then(|| Attractor { basin: Some(basin), ..attractor.clone() }));
        }
        Ok(Ok(list))
    }
}
