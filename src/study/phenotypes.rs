//! The attractors of a subject, grouped by what some read-outs do on them.
//!
//! The read-outs and the free inputs become probes of the network, and a count is then broken down by them.
//! No attractor is listed, unless there is a start, or the basins are asynchronous or estimated from samples.

use std::collections::BTreeMap;
use std::time::Duration;

use num_bigint::BigUint;

use super::{Extent, Heading, Probability, Question, SignalName, Signals, Subject, Unsettled};
use crate::engines::{Basins, Bucket, Context, InputSet, Observations, Outcome, Wanted};
use crate::formats::write_condition;
use crate::ids::{Id, Table, ids};
use crate::ir::{Circuit, ComponentId, InputId, Levels, Network, Probe, ReadoutId, Role, Scale, State};
use crate::logic::free_inputs;
use crate::strategy::basins_by_observations;
use crate::syntax::spell_node;
use crate::watch::{Stop, Watch};

pub struct Phenotypes {
    pub heading: Heading,
    pub question: Question,
    pub readouts: Vec<SignalName>,
    /// In the order of their levels, with oscillation last.
    pub list: Vec<Phenotype>,
    /// It is `Counted` if only the basins or some formulas are missing.
    pub outcome: Outcome,
    /// The states that basins are out of: all of them, or the samples followed.
    pub total: BigUint,
    /// Of the free inputs.
    pub input_combinations: BigUint,
    pub unsettled: Option<Unsettled>,
}

#[derive(Clone, Debug, Default)]
pub struct Phenotype {
    /// One for each read-out.
    pub extents: Vec<Extent>,
    pub attractors: BigUint,
    /// In states, or in samples.
    pub basin: Option<BigUint>,
    /// In place of that, under asynchronous update.
    pub basins: Option<Basins>,
    pub probability: Option<Probability>,
    /// How many combinations of the free inputs have such an attractor, if that is known.
    pub input_combinations: Option<BigUint>,
    /// Which, if there is a short way to say.
    pub inputs: Option<Formula>,
}

impl Phenotype {
    /// Under asynchronous update, the weak one.
    pub fn any_basin(&self) -> Option<&BigUint> {
        self.basin.as_ref().or(self.basins.as_ref().map(|basins| &basins.weak))
    }
}

/// In the syntax of a condition.
#[derive(Clone, Debug)]
pub struct Formula {
    pub with_names: String,
    /// With the nodes as text shows them.
    pub shown: String,
}

/// The free inputs of a subject, with the numbers that their probes have.
struct Inputs {
    /// Those that are met first on the way back from the read-outs come first, which keeps the sets small.
    components: Vec<ComponentId>,
    /// The levels of those components. Bit i here has the probe i.
    levels: Levels,
    names: Table<ComponentId, String>,
    shown: Table<ComponentId, String>,
}

impl Phenotypes {
    pub const MOST_THRESHOLDS: usize = Scale::MOST_THRESHOLDS;

    /// `signals` have at most [`Self::MOST_THRESHOLDS`] thresholds between them.
    pub fn find(subject: &Subject, signals: &Signals, question: Question, context: &Context) -> Self {
        let mut phenotypes = match question {
            Question::SampledProbabilities { .. } => Self::estimated(&subject.started(), signals, question, context),
            Question::Probabilities if subject.model.update.is_deterministic() && subject.started().starts_evenly() => {
                Self::by_basins(&subject.started(), signals, context)
            }
            Question::Probabilities => Self::search(&subject.started(), signals, question, context),
            _ => Self::search(subject, signals, question, context),
        };
        let order = |&extent: &Extent| (extent.oscillates(), extent);
        phenotypes.list.sort_by_key(|phenotype| phenotype.extents.iter().map(order).collect::<Vec<_>>());
        phenotypes
    }

    fn search(subject: &Subject, signals: &Signals, question: Question, context: &Context) -> Self {
        let mut phenotypes = Self::unknown(subject, signals, question, context);
        let outcome = if matches!(question, Question::Samples { .. }) {
            phenotypes.sample(subject, signals, context)
        } else if subject.starts_somewhere()
            || question == Question::Probabilities
            || (question == Question::Basins && !subject.model.update.is_deterministic())
        {
            phenotypes.group_list(subject, signals, context)
        } else {
            phenotypes.count(subject, signals, context)
        };
        phenotypes.outcome = outcome.unwrap_or_else(Outcome::Stopped);
        phenotypes
    }

    /// With nothing found yet.
    pub fn unknown(subject: &Subject, signals: &Signals, question: Question, context: &Context) -> Self {
        Self {
            heading: subject.heading(context.settings.periods),
            question,
            readouts: signals.names.clone(),
            list: Vec::new(),
            outcome: Outcome::Complete,
            total: subject.free_start().count(),
            input_combinations: 1u8.into(),
            unsettled: None,
        }
    }

    pub fn is_estimate(&self) -> bool {
        self.question.runs().is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.outcome == Outcome::Complete && !self.is_estimate()
    }

    pub fn attractors(&self) -> BigUint {
        self.list.iter().map(|phenotype| &phenotype.attractors).sum()
    }

    fn sample(&mut self, subject: &Subject, signals: &Signals, context: &Context) -> Result<Outcome, Stop> {
        let findings = subject.answer(self.question, context);
        let mut found: BTreeMap<Vec<Extent>, (BigUint, BigUint)> = BTreeMap::new();
        for attractor in &findings.attractors {
            let extents = signals.courses(attractor.states()).iter().map(|course| course.extent).collect();
            let (attractors, hits) = found.entry(extents).or_default();
            *attractors += 1u8;
            *hits += attractor.basin.clone().unwrap_or_default();
        }
        // A list that was cut short has lost some of the samples.
        let has_all_hits = findings.census.attractors() == findings.attractors.len().into();
        for (extents, (attractors, hits)) in found {
            self.list.push(Phenotype {
                extents,
                attractors,
                basin: has_all_hits.then_some(hits),
                ..Phenotype::default()
            });
        }
        self.total = findings.total.clone();
        Ok(findings.stop().map_or(Outcome::Complete, Outcome::Stopped))
    }

    fn group_list(&mut self, subject: &Subject, signals: &Signals, context: &Context) -> Result<Outcome, Stop> {
        let with_basins = self.question == Question::Basins;
        let (landscape, cycles);
        let (findings, landscape) = if subject.model.update.is_deterministic() {
            cycles = subject
                .answer(if self.question == Question::Count { Question::Attractors } else { self.question }, context);
            (&cycles, None)
        } else {
            landscape = subject.landscape(&context.portion(if with_basins { 0.1 } else { 1.0 }));
            (&landscape.findings, Some(&landscape))
        };
        let region = subject.within(&subject.space_of_start());
        let shown = context.watched_by(context.watch.with_grace(Duration::from_millis(100)));
        let inputs = Inputs::of(&region, &with_readouts(&region, signals), &shown.watch)?;
        self.input_combinations = inputs.levels.state_count();
        let mut groups: BTreeMap<Vec<Extent>, Vec<usize>> = BTreeMap::new();
        for (place, attractor) in findings.attractors.iter().enumerate() {
            groups.entry(subject.extents_on(attractor, signals, &shown)?).or_default().push(place);
        }
        for (extents, places) in &groups {
            let basin = places.iter().map(|&place| findings.attractors[place].basin.as_ref()).sum();
            let basin = if findings.stop().is_none() { basin } else { None };
            self.list.push(Phenotype {
                extents: extents.clone(),
                attractors: places.len().into(),
                basin,
                probability: places
                    .iter()
                    .filter_map(|&place| findings.details(place).probability)
                    .reduce(Probability::or),
                ..Phenotype::default()
            });
        }
        findings.stop().map_or(Ok(()), Err)?;
        let groups: Vec<Vec<usize>> = groups.into_values().collect();
        let combinations = |places: &Vec<usize>| {
            inputs.in_states(places.iter().map(|&place| &findings.attractors[place].states()[0]), subject)
        };
        let mut rest = self.add_inputs(groups.iter().map(combinations), &inputs, &context.watch);
        if let (Some(landscape), true, Ok(())) = (landscape, with_basins, rest) {
            rest = landscape.basins(&groups, &context.portion(0.9)).map(|basins| {
                for (phenotype, basins) in self.list.iter_mut().zip(basins) {
                    phenotype.basins = Some(basins);
                }
            });
        }
        if let (Some(landscape), Question::Probabilities, Ok(())) = (landscape, self.question, rest) {
            rest = landscape.probabilities(&groups, Some(signals), context).map(|probabilities| {
                for (phenotype, probability) in self.list.iter_mut().zip(probabilities) {
                    phenotype.probability = Some(Probability::Exact(probability));
                }
            });
        }
        Ok(rest.map_or_else(Outcome::Counted, |()| Outcome::Complete))
    }

    fn count(&mut self, subject: &Subject, signals: &Signals, context: &Context) -> Result<Outcome, Stop> {
        let free = with_readouts(subject, signals);
        let inputs = Inputs::of(subject, &free, &context.watch)?;
        self.input_combinations = inputs.levels.state_count();

        let with_basins = self.question == Question::Basins;
        let probed = inputs.probed(subject, &free);
        let counted = subject.search(&probed, Wanted::Count, &context.portion(if with_basins { 0.1 } else { 1.0 }));
        let extents_of = |observations| extents_in(observations, signals);
        let buckets = counted.broken_down().grouped_by(extents_of);
        for (extents, Bucket { attractors, .. }) in &buckets {
            self.list.push(Phenotype {
                extents: extents.clone(),
                attractors: attractors.clone(),
                ..Phenotype::default()
            });
        }
        if let Some(stop) = counted.stop() {
            return Err(stop);
        }
        let mut rest = self.add_inputs(buckets.into_values().map(|bucket| bucket.inputs), &inputs, &context.watch);
        if with_basins && rest.is_ok() {
            let sizes = basins_by_observations(&subject.system(&free, context), &context.portion(0.9));
            rest = sizes.and_then(|sizes| self.add_basins(sizes, extents_of));
        }
        Ok(rest.map_or_else(Outcome::Counted, |()| Outcome::Complete))
    }

    fn add_inputs(&mut self, sets: impl Iterator<Item = InputSet>, inputs: &Inputs, watch: &Watch) -> Result<(), Stop> {
        if !inputs.are_probed() {
            return Ok(());
        }
        for (phenotype, set) in self.list.iter_mut().zip(sets) {
            phenotype.input_combinations = inputs.count(&set);
            phenotype.inputs = inputs.formula(&set, watch);
            if phenotype.inputs.is_none() {
                watch.check()?;
            }
        }
        Ok(())
    }

    fn add_basins(
        &mut self,
        by_observations: BTreeMap<Observations, BigUint>,
        extents_of: impl Fn(Observations) -> Vec<Extent>,
    ) -> Result<(), Stop> {
        let mut sizes: BTreeMap<Vec<Extent>, BigUint> = BTreeMap::new();
        for (observations, size) in by_observations {
            *sizes.entry(extents_of(observations)).or_default() += size;
        }
        let has_each = sizes.keys().eq(self.list.iter().map(|phenotype| &phenotype.extents));
        let is_filtered = self.heading.condition.is_some() || self.heading.max_period.is_some();
        if !has_each || (!is_filtered && sizes.values().sum::<BigUint>() != self.total) {
            return Err(Stop::Inconsistent("the basins of the phenotypes do not add up"));
        }
        for (phenotype, size) in self.list.iter_mut().zip(sizes.into_values()) {
            phenotype.basin = Some(size);
        }
        Ok(())
    }
}

/// The free network with a probe for each threshold of `signals`.
pub(super) fn with_readouts(subject: &Subject, signals: &Signals) -> Network {
    let mut model = subject.model.clone();
    let thresholds = signals.scales_in(&mut model.network.circuit).into_iter().flat_map(|scale| scale.thresholds);
    for (readout, wire) in ids(Phenotypes::MOST_THRESHOLDS).zip(thresholds) {
        model.network.probes.push(Probe { role: Role::Readout(readout), wire });
    }
    Subject { model: &model, ..subject.clone() }.free_network().into_owned()
}

/// The number of attractors on which `signals` have each combination of extents, without the inputs that lead there.
pub(super) fn counts_by_extents(
    subject: &Subject,
    signals: &Signals,
    context: &Context,
) -> Result<BTreeMap<Vec<Extent>, Bucket>, Stop> {
    let free = with_readouts(subject, signals);
    let counted = subject.search(&free, Wanted::Count, context);
    match counted.stop() {
        Some(stop) => Err(stop),
        None => Ok(counted.broken_down().grouped_by(|observations| extents_in(observations, signals))),
    }
}

fn extents_in(observations: Observations, signals: &Signals) -> Vec<Extent> {
    signals.extents((0..).map(|probe| observations.of(ReadoutId::new(probe))))
}

fn as_source(name: &str) -> String {
    let (base, indices) = spell_node(name);
    format!("{base}{indices}")
}

impl Inputs {
    /// `free` is the network over the subject's free bits, with its read-outs.
    fn of(subject: &Subject, free: &Network, watch: &Watch) -> Result<Self, Stop> {
        let model = subject.model;
        let mut rank = Table::filled(usize::MAX, model.components.len());
        let free_bits = subject.free_bits();
        for (place, bit) in free.upstream(free.observed()).into_iter().enumerate() {
            rank[model.levels.owner(free_bits[bit.index()])] = place;
        }
        let mut components = free_inputs(model, watch)?;
        components.retain(|&input| subject.held[input].is_none());
        components.sort_by_key(|&input| rank[input]);
        let naming = model.naming();
        let spelled =
            |names: &Table<ComponentId, String>| components.iter().map(|&input| as_source(&names[input])).collect();
        Ok(Self {
            levels: components.iter().map(|&input| model.levels.highest(input)).collect(),
            names: spelled(&naming.names),
            shown: spelled(naming.shown()),
            components,
        })
    }

    fn are_probed(&self) -> bool {
        self.levels.bit_count() <= InputSet::MOST_INPUTS
    }

    fn probed(&self, subject: &Subject, free: &Network) -> Network {
        let mut probed = free.clone();
        if self.are_probed() {
            let places = subject.model.network.renumbering(&subject.free_bits());
            let bits = subject.model.levels.all_bits(&self.components).into_iter().filter_map(|bit| places[bit]);
            for (input, bit) in ids(self.levels.bit_count()).zip(bits) {
                probed.probes.push(Probe { role: Role::Input(input), wire: probed.circuit.var(bit) });
            }
        }
        probed
    }

    /// The combinations that some of `states` has.
    fn in_states<'a>(&self, states: impl Iterator<Item = &'a State>, subject: &Subject) -> InputSet {
        let bits = subject.model.levels.all_bits(&self.components);
        let mut rows: Vec<Vec<bool>> = states.map(|state| bits.iter().map(|&bit| state.get(bit)).collect()).collect();
        rows.sort_unstable();
        rows.dedup();
        if self.are_probed() { InputSet::of_rows(&Vec::from_iter(ids(bits.len())), &rows) } else { InputSet::none() }
    }

    /// The probes of each multi-valued input.
    fn with_levels(&self) -> impl Iterator<Item = Vec<InputId>> {
        self.levels.multi_valued().map(|input| self.levels.bits(input).map(|bit| InputId::new(bit.index())).collect())
    }

    fn count(&self, set: &InputSet) -> Option<BigUint> {
        let mut real = set.clone();
        for bits in self.with_levels() {
            for pair in bits.windows(2) {
                real = real.and(&InputSet::with_value(pair[0], true).or(&InputSet::with_value(pair[1], false)));
            }
        }
        real.count(self.levels.bit_count())
    }

    fn formula(&self, set: &InputSet, watch: &Watch) -> Option<Formula> {
        let set = self.with_levels().fold(set.clone(), |set, bits| set.read_as_level(&bits));
        let mut circuit = Circuit::default();
        let mut wires = Vec::new();
        for bit in ids(self.levels.bit_count()) {
            wires.push(circuit.var(bit));
        }
        let wire = set.formula(&wires, &mut circuit, watch)?;
        let [with_names, shown] =
            [&self.names, &self.shown].map(|names| write_condition(&circuit, wire, &self.levels, names));
        Some(Formula { with_names, shown })
    }
}
