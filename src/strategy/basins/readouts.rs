//! How many states end on each phenotype, where the attractors may be too many to list.
//!
//! Only the nodes upstream of the read-outs have a say, and each other node multiplies every basin. The attractors of
//! those nodes are counted by phenotype. If no input combination has two phenotypes, each has all the states of its
//! combinations. If one has, and the attractors are few, their basins are found and added up. Otherwise an input is held
//! at each of its levels in turn, which leaves less upstream.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::engines::{AttractorSet, Bucket, Context, InputSet, Memo, Observations, Periods, Wanted};
use crate::ids::ids;
use crate::ir::{ComponentId, Levels, Network, NodeId, Probe, Role};
use crate::strategy::search;
use crate::strategy::split::busiest;
use crate::system::System;
use crate::watch::Stop;

type Sizes = BTreeMap<Observations, BigUint>;

/// Bounds the stack.
const DEEPEST: usize = 300;

struct Solver<'a> {
    context: &'a Context,
    known: Memo<(Network, Levels), Sizes>,
}

/// The probes of `system` are read-outs and conditions.
pub fn basins_by_observations(system: &System, context: &Context) -> Result<Sizes, Stop> {
    let context = &context.with(|settings| settings.plan.cut = None);
    Solver { context, known: Memo::default() }.solve(&system.network, &system.levels, 0, 1.0)
}

impl Solver<'_> {
    /// This is `share` of the whole work, with `depth` inputs held.
    fn solve(&mut self, network: &Network, levels: &Levels, depth: usize, share: f64) -> Result<Sizes, Stop> {
        self.context.watch.check()?;
        let kept = self.nodes_with_a_say(network, levels);
        let problem = (network.restricted(&kept, |_| false), levels.of_bits(&kept));
        let (upstream, upstream_levels) = &problem;
        let states_of_the_rest = levels.state_count() / upstream_levels.state_count();
        let mut sizes = if let Some(sizes) = self.known.get(&problem) {
            self.context.progress.advance(share);
            sizes.clone()
        } else {
            let sizes = self.solve_upstream(upstream, upstream_levels, depth, share)?;
            self.known.remember(problem, sizes.clone(), self.context);
            sizes
        };
        for size in sizes.values_mut() {
            *size *= &states_of_the_rest;
        }
        Ok(sizes)
    }

    /// Whole components, in order. Any node can lengthen a period, so under a bound on periods they all have one.
    fn nodes_with_a_say(&self, network: &Network, levels: &Levels) -> Vec<NodeId> {
        if self.context.settings.periods != Periods::Any {
            return network.nodes().collect();
        }
        let mut wires: Vec<_> = network.observed().collect();
        let mut bits = Vec::new();
        loop {
            let mut components: Vec<ComponentId> = network
                .upstream(wires.iter().copied())
                .into_iter()
                .chain(bits.iter().copied())
                .map(|bit| levels.owner(bit))
                .collect();
            components.sort_unstable();
            components.dedup();
            let whole = levels.all_bits(&components);
            if whole == bits {
                return bits;
            }
            // A bit that only its fellows brought in may read more.
            wires.extend(whole.iter().map(|&bit| network.rules[bit]));
            bits = whole;
        }
    }

    fn solve_upstream(&mut self, network: &Network, levels: &Levels, depth: usize, share: f64) -> Result<Sizes, Stop> {
        let quiet = self.context.portion(0.0).one_of_many();
        let inputs = levels.evident_inputs(network);
        let (probed, probed_inputs) = with_input_probes(network, levels, &inputs);
        let counted = whole(search(&system_of(&probed, levels), Wanted::Count, &quiet))?;
        let buckets = counted.broken_down().grouped_by(|observations| observations);
        if (buckets.is_empty() || self.context.settings.asks_for_every_attractor(network))
            && let Some(sizes) = sizes_if_inputs_decide(&buckets, probed_inputs, levels)
        {
            self.context.progress.advance(share);
            return Ok(sizes);
        }
        let most_listed = self.context.thresholds().listed_for_phenotypes.min(self.context.settings.max_states);
        if inputs.is_empty() || depth >= DEEPEST || counted.census.states() <= most_listed.into() {
            return sizes_from_list(network, levels, &self.context.portion(share).one_of_many());
        }
        let input = levels.owner(busiest(network, &levels.all_bits(&inputs)));
        let others: Vec<NodeId> = network.nodes().filter(|&bit| levels.owner(bit) != input).collect();
        let choices = levels.highest(input).and_below();
        let mut sizes = Sizes::new();
        for level in choices.clone() {
            let branch = network.restricted(&others, |bit| level >= levels.threshold_of(bit));
            for (observations, size) in
                self.solve(&branch, &levels.of_bits(&others), depth + 1, share / choices.len() as f64)?
            {
                *sizes.entry(observations).or_default() += size;
            }
        }
        Ok(sizes)
    }
}

fn system_of<'a>(network: &'a Network, levels: &Levels) -> System<'a> {
    System { levels: levels.clone(), ..System::parallel(network) }
}

fn whole(set: AttractorSet) -> Result<AttractorSet, Stop> {
    set.stop().map_or(Ok(set), Err)
}

/// With a probe on each Boolean input, and the number of those.
fn with_input_probes(network: &Network, levels: &Levels, inputs: &[ComponentId]) -> (Network, usize) {
    let is_input = network.membership(&levels.all_bits(inputs));
    let mut bits = network.upstream(network.observed());
    bits.retain(|&bit| is_input[bit] && !levels.is_multi_valued(levels.owner(bit)));
    bits.truncate(InputSet::MOST_INPUTS);
    let mut probed = network.clone();
    for (input, &bit) in ids(bits.len()).zip(&bits) {
        probed.probes.push(Probe { role: Role::Input(input), wire: probed.circuit.var(bit) });
    }
    (probed, bits.len())
}

/// `None` if some combination of the `inputs` Boolean inputs has two phenotypes.
fn sizes_if_inputs_decide(buckets: &BTreeMap<Observations, Bucket>, inputs: usize, levels: &Levels) -> Option<Sizes> {
    let states_of_a_combination = levels.state_count() >> inputs;
    let mut taken = InputSet::none();
    let mut sizes = Sizes::new();
    for (&observations, bucket) in buckets {
        if !taken.and(&bucket.inputs).is_surely_empty() {
            return None;
        }
        taken = taken.or(&bucket.inputs);
        sizes.insert(observations, bucket.inputs.count(inputs)? * &states_of_a_combination);
    }
    Some(sizes)
}

fn sizes_from_list(network: &Network, levels: &Levels, context: &Context) -> Result<Sizes, Stop> {
    let mut plain = network.clone();
    plain.probes.retain(|probe| probe.role == Role::Sometimes);
    let mut sizes = Sizes::new();
    for attractor in
        whole(search(&system_of(&plain, levels), Wanted::Basins, context))?.attractors_under_cap(&context.memory)?
    {
        let basin = attractor.basin.as_ref().ok_or(Stop::Inconsistent("an attractor has no basin"))?;
        *sizes.entry(Observations::in_survey(&network.survey(attractor.states()), network)).or_default() += basin;
    }
    Ok(sizes)
}
