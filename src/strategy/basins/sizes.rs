//! Basin sizes by finding the attractors first.
//!
//! Free inputs never change, so each input combination is a network of its own. If one has a single attractor, all of
//! its states are in that basin, and that is the usual case. For the others, BDDs and enumeration race to find the
//! sizes. Combinations that leave the same network, with the same attractors, are solved once.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::guard::{cycles_with_guard, with_guard};
use crate::diagnostics::plural;
use crate::engines::{
    Attractor, AttractorSet, BasinSizes, BddEngine, Context, Engine, Enumeration, LayeredBasins, Problem, Technique,
    Turn, Wanted,
};
use crate::ids::{Id, Table};
use crate::ir::{Levels, Network, NodeId, State};
use crate::passes::{Keeps, Purpose, Reduction};
use crate::strategy::attractors;
use crate::strategy::policy::Shape;
use crate::strategy::race::Race;
use crate::system::System;
use crate::verify::{BasinClaim, Block};
use crate::watch::{Halt, Paused, Stop};

/// It keeps nothing over a pause, and the policy gives it all of its time in one turn.
pub struct AttractorsFirst<'a> {
    pub system: &'a System<'a>,
}

impl Engine for AttractorsFirst<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        match self.run(context) {
            // Only enumeration finds the basin of a cycle whose states are not known.
            Ok(set) if lacks_basin_of_long_cycle(&set, context) => Turn::Failed(set),
            ending => ending.into(),
        }
    }
}

fn lacks_basin_of_long_cycle(set: &AttractorSet, context: &Context) -> bool {
    let longest_listed = BigUint::from(context.settings.max_states.min(AttractorSet::SAMPLE_STATES));
    let has_long_cycle = set.census.periods().any(|(period, _)| *period > longest_listed);
    set.stop() == Some(Stop::TooManyStates)
        && has_long_cycle
        && set.long_cycles.iter().all(|cycle| cycle.basin.is_none())
}

/// The network that an input combination leaves, and its attractors, sorted.
#[derive(PartialEq, Eq, Hash)]
struct Remainder {
    network: Network,
    levels: Levels,
    /// Shared with the rivals that solve it.
    cycles: Arc<[Vec<State>]>,
}

impl AttractorsFirst<'_> {
    fn run(&self, context: &Context) -> Result<AttractorSet, Paused> {
        let mut set = attractors::find(self.system, Wanted::List, &context.portion(0.2))?;
        let is_the_only = set.outcome.is_counted() && set.census.attractors() == 1u8.into();
        if let ([only], true) = (&mut set.long_cycles[..], is_the_only)
            && context.settings.asks_for_every_attractor(&self.system.network)
        {
            only.basin = Some(self.system.levels.state_count());
        }
        if set.stop().is_some() {
            return Ok(set);
        }
        match self.with_sizes(&set, &context.portion(0.8)) {
            Ok(sized) => Ok(sized),
            Err(halt) => Ok(set.stopped_by(halt.or_pause()?)),
        }
    }

    fn with_sizes(&self, set: &AttractorSet, context: &Context) -> Result<AttractorSet, Halt> {
        let inputs = self.system.levels.all_bits(&self.system.levels.evident_inputs(&self.system.network));
        let mut combinations: BTreeMap<State, Vec<Attractor>> = BTreeMap::new();
        for attractor in context.watch.guard(set.attractors_under_cap(&context.memory)?) {
            let combination = inputs.iter().map(|&input| attractor.states()[0].get(input)).collect();
            combinations.entry(combination).or_default().push(attractor);
        }
        context.watch.check_turn()?;
        self.add_sizes(combinations.values_mut(), &inputs, context)?;
        Ok(AttractorSet::listed(combinations.into_values().flatten()))
    }

    fn add_sizes<'b>(
        &self,
        combinations: impl Iterator<Item = &'b mut Vec<Attractor>>,
        inputs: &[NodeId],
        context: &Context,
    ) -> Result<(), Halt> {
        let are_all = context.settings.asks_for_every_attractor(&self.system.network);
        let is_input = self.system.network.membership(inputs);
        let moving: Vec<NodeId> = self.system.network.nodes().filter(|&node| !is_input[node]).collect();
        let states_of_a_combination = self.system.levels.of_bits(&moving).state_count();
        let mut remainders: FxHashMap<Remainder, Vec<&mut Vec<Attractor>>> = FxHashMap::default();
        for attractors in combinations {
            if attractors.len() == 1 && are_all {
                attractors[0].basin = Some(states_of_a_combination.clone());
            } else {
                context.watch.check_turn()?;
                remainders.entry(self.remainder_of(attractors, &moving, context)?).or_default().push(attractors);
            }
        }
        if remainders.is_empty() {
            context
                .progress
                .say(|| "each input combination has one attractor, whose basin is all of its states".to_owned());
            context.progress.advance(1.0);
            return Ok(());
        }
        let mut each = context.portion(1.0 / remainders.len() as f64);
        if remainders.len() > 1 {
            context.progress.say(|| {
                format!(
                    "the input combinations leave {} whose basin sizes must be found",
                    plural(remainders.len(), "network")
                )
            });
            each = each.one_of_many();
        }
        let solve = |(remainder, combinations): (Remainder, Vec<&mut Vec<Attractor>>)| -> Result<(), Halt> {
            let sizes = remainder.solve(are_all, &each)?;
            let left_out = moving.len() - remainder.network.size();
            for attractors in combinations {
                for (attractor, size) in attractors.iter_mut().zip(&sizes) {
                    attractor.basin = Some(size << left_out);
                }
            }
            Ok(())
        };
        context.threads.map(remainders.into_iter().collect(), solve).into_iter().collect()
    }

    /// Also puts `attractors`, which are those of one input combination, in the order of the remainder's cycles.
    fn remainder_of(
        &self,
        attractors: &mut [Attractor],
        moving: &[NodeId],
        context: &Context,
    ) -> Result<Remainder, Stop> {
        /// Its vector, and what the allocator adds.
        const BYTES_PER_CYCLE: usize = size_of::<Vec<State>>() + 16;
        let example = &attractors[0].states()[0];
        let network = self.system.network.restricted(moving, |input| example.get(input)).unobserved();
        let levels = self.system.levels.of_bits(moving);
        let plan = &context.settings.plan;
        let reduction = Reduction::for_basins(network, &levels, plan, Purpose::Branch(Keeps::Basins), &context.watch);
        let kept: Vec<NodeId> = reduction.kept().into_iter().map(|node| moving[node.index()]).collect();
        let project = |attractor: &Attractor| {
            let on_kept = |state: &State| kept.iter().map(|&node| state.get(node)).collect();
            Attractor::cycle(attractor.states().iter().map(on_kept).collect(), None).into_states()
        };
        let states: usize = attractors.iter().map(|attractor| attractor.states().len()).sum();
        let bytes = states * State::bytes(kept.len()) + attractors.len() * BYTES_PER_CYCLE;
        let _booking = context.memory.book(bytes as u64)?;
        attractors.sort_by_cached_key(project);
        let cycles = attractors.iter().map(project).collect();
        Ok(Remainder { network: reduction.network, levels: self.system.levels.of_bits(&kept), cycles })
    }
}

impl Remainder {
    /// The basin size of each cycle.
    fn solve(&self, are_all: bool, context: &Context) -> Result<Vec<BigUint>, Halt> {
        let Self { network, levels, cycles } = self;
        let system = System { levels: levels.clone(), ..System::parallel(network) };
        let guarded_cycles = cycles_with_guard(cycles, levels);
        let mut race: Race<BasinSizes> = Race::new(Problem::BasinSizes, Shape::Rigid, context);
        race.offer(Technique::Enumeration, || Enumeration::new(with_guard(&system), &*guarded_cycles));
        race.offer(Technique::LayeredBasins, || LayeredBasins::new(&system, cycles, are_all));
        race.offer(Technique::BddBasins, || BddEngine::for_basins(&system, cycles.clone(), are_all));
        let subject = || {
            format!("the basin sizes of {} of {}", plural(cycles.len(), "attractor"), plural(network.size(), "node"))
        };
        let finish = race.run(subject).map_err(|Paused| Halt::Pause)?;
        let sizes = finish.answer?;
        if finish.by != Technique::Enumeration {
            self.check_by_simulation(&sizes, context)?;
        }
        Ok(sizes)
    }

    /// BDDs find one size by subtraction, so their sizes add up whatever they are. This check takes another route.
    fn check_by_simulation(&self, sizes: &[BigUint], context: &Context) -> Result<(), Stop> {
        /// Enough to find a share that is a tenth of all states off, in less time than BDDs take to start.
        const MOST_FOLLOWED: u64 = 1 << 11;
        let Self { network, levels, cycles } = self;
        let sizes = &sizes.iter().cloned().map(Some).collect::<Vec<_>>();
        let claim = BasinClaim { levels, held: &Table::filled(None, levels.components().len()), cycles, sizes };
        let advance = |block: &mut Block| {
            let values = network.circuit.evaluate_words(|node| block[node]);
            *block = network.rules.map(|&rule| values.of(rule));
        };
        match claim.first_refuted(&claim.recount(MOST_FOLLOWED, advance, &context.watch)?) {
            Some(_) => Err(Stop::Inconsistent("a basin size disagrees with the paths from random states")),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::Settings;
    use crate::properties::read;
    use crate::watch::Watch;

    #[test]
    fn sizes_that_add_up_can_still_fail_the_check() {
        // The followers only multiply the basins, which are three quarters and one quarter of the states.
        for followers in [0, 30] {
            let rules: String = (0..followers).map(|place| format!("x{place}, a\n")).collect();
            let model = read(&format!("a, a & b\nb, a\n{rules}")).unwrap();
            let cycles = ["0", "1"].map(|digit| vec![State::parse(&digit.repeat(2 + followers)).unwrap()]);
            let remainder = Remainder { network: model.network, levels: model.levels, cycles: cycles.into() };
            let context = Context::new(Settings::default(), Watch::default(), Arc::default());
            let passes = |quarters: [u8; 2]| {
                remainder
                    .check_by_simulation(&quarters.map(|count| BigUint::from(count) << followers), &context)
                    .is_ok()
            };
            assert!(passes([3, 1]) && !passes([2, 2]) && !passes([1, 3]));
        }
    }
}
