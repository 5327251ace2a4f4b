//! The probability that a run ends on each attractor, or with each phenotype.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::fates::Landscape;
use super::settling::ByPhenotype;
use super::{
    Details, Extent, Findings, Phenotype, Phenotypes, Probability, Question, Signals, Subject, Unsettled, ratio,
};
use crate::engines::chain::{Destinations, FateId, absorption};
use crate::engines::runs::Runs;
use crate::engines::{Attractor, Census, Context, Outcome, StateGraph};
use crate::ids::Id;
use crate::ir::{Draw, Probe, Process, Role, State};
use crate::watch::Stop;

/// After an estimate, the search for what the start reaches may take as long as the runs did, or this long.
const LEAST_TIME_FOR_THE_UNMET: Duration = Duration::from_secs(10);

fn for_the_unmet(began: Instant, context: &Context) -> Context {
    let watch = context.watch.within(began.elapsed().max(LEAST_TIME_FOR_THE_UNMET), Stop::TimedOut);
    context.portion(0.0).watched_by(watch)
}

fn estimated(hits: Option<&BigUint>, runs: &BigUint) -> Option<Probability> {
    Some(Probability::Estimated { hits: hits?.try_into().ok()?, runs: runs.try_into().ok()? })
}

impl Subject<'_> {
    /// It has a start, and its update is not permissive.
    pub(super) fn probabilities(&self, question: Question, context: &Context) -> Findings {
        let findings = match (question, self.model.update.is_deterministic()) {
            (Question::SampledProbabilities { samples, seed, .. }, true) => {
                self.sampled_cycles(Runs { count: samples, seed }, context)
            }
            (Question::SampledProbabilities { samples, seed, steps }, false) => {
                self.sampled_attractors(Runs { count: samples, seed }, steps.unwrap_or(self.usual_steps()), context)
            }
            (_, true) => self.weighed_cycles(context),
            (_, false) => {
                let landscape = self.landscape(&context.portion(0.1));
                let groups = Vec::from_iter((0..landscape.findings.attractors.len()).map(|place| vec![place]));
                let probabilities = landscape.probabilities(&groups, None, context);
                landscape.findings.with_probabilities(probabilities)
            }
        };
        Findings { question, ..findings }
    }

    /// Whether each state of its start is as likely as any other.
    pub(super) fn starts_evenly(&self) -> bool {
        self.free_start().draws().iter().all(Draw::is_even)
    }

    fn weighed_cycles(&self, context: &Context) -> Findings {
        if self.starts_evenly() {
            let mut findings = self.answer(Question::Basins, context);
            let basins: Option<Vec<BigUint>> = findings.attractors.iter_mut().map(|cycle| cycle.basin.take()).collect();
            let shares = basins.map(|basins| basins.iter().map(|basin| findings.share(basin)).collect());
            return findings.with_probabilities(shares.ok_or(Stop::Inconsistent("a cycle has no basin")));
        }
        let findings = self.answer(Question::Attractors, context);
        let network = self.free_network();
        let probabilities = findings.stop().map_or(Ok(()), Err).and_then(|()| {
            let graph = StateGraph::explore(
                &self.dynamics(&network, context),
                &self.free_start(),
                context.settings.max_states,
                context,
            )?;
            let free = |cycle: &Attractor| cycle.states().iter().map(|state| self.free_state(state)).collect();
            let cycles: Vec<Vec<State>> = findings.attractors.iter().map(free).collect();
            Ok(graph.cycle_probabilities(cycles.iter().map(Vec::as_slice)))
        });
        findings.with_probabilities(probabilities)
    }

    fn sampled_cycles(&self, Runs { count, seed }: Runs, context: &Context) -> Findings {
        let began = Instant::now();
        let mut findings = self.answer(Question::Samples { samples: count, seed }, context);
        let reached =
            findings.stop().is_none().then(|| self.answer(Question::Attractors, &for_the_unmet(began, context)));
        let reached = reached.filter(Findings::is_complete).map(|reached| reached.attractors);
        findings.unsettled = Some(Unsettled { lists_all: reached.is_some(), ..Unsettled::default() });
        let mut hits = BTreeMap::new();
        for cycle in reached.into_iter().flatten().chain(std::mem::take(&mut findings.attractors)) {
            let probability = estimated(Some(&cycle.basin.clone().unwrap_or_default()), &findings.total);
            hits.insert(
                (cycle.states().len(), cycle.states()[0].clone()),
                (Attractor { basin: None, ..cycle }, probability),
            );
        }
        findings.with_list(hits.into_values())
    }

    fn sampled_attractors(&self, runs: Runs, steps: u64, context: &Context) -> Findings {
        let nearby = self.attractors_nearby(&context.portion(0.1));
        let heading = self.heading(context.settings.periods);
        if let Some(stop) = nearby.stop() {
            return Findings { heading, outcome: Outcome::Stopped(stop), total: BigUint::ZERO, ..nearby }.with_list([]);
        }
        let began = Instant::now();
        let places = nearby.attractors.iter().enumerate();
        let destinations = Destinations::new(places.map(|(place, it)| (it.states()[0].clone(), FateId::new(place))));
        let hits = self.settle(&destinations, runs, steps, &context.portion(0.9));
        let mut is_listed =
            Vec::from_iter((0..destinations.fates).map(|place| hits.of_fates.contains_key(&Some(FateId::new(place)))));
        let mut lists_all = !is_listed.contains(&false);
        if !lists_all && hits.stop.is_none() {
            let reached = self.landscape_of(nearby.clone(), &for_the_unmet(began, context)).findings;
            lists_all = reached.is_complete();
            for fate in reached.attractors.iter().filter_map(|attractor| destinations.at(&attractor.states()[0])) {
                is_listed[fate.index()] = true;
            }
        }
        let probability = |place| Probability::Estimated {
            hits: hits.of_fates.get(&Some(FateId::new(place))).copied().unwrap_or(0),
            runs: hits.runs,
        };
        let listed = nearby.attractors.iter().enumerate().filter(|&(place, _)| is_listed[place]);
        let list = Vec::from_iter(listed.map(|(place, attractor)| (attractor.clone(), Some(probability(place)))));
        let findings = Findings {
            heading,
            outcome: hits.stop.map_or(Outcome::Complete, Outcome::Stopped),
            total: hits.runs.into(),
            unsettled: Some(Unsettled { share: hits.unsettled_share(), steps, lists_all }),
            ..nearby
        };
        findings.with_list(list)
    }
}

impl Findings {
    /// One for each attractor. An earlier stop stands.
    fn with_probabilities(mut self, probabilities: Result<Vec<f64>, Stop>) -> Self {
        match probabilities {
            _ if self.stop().is_some() => self.long_cycles.clear(),
            Ok(probabilities) => {
                let details =
                    |probability| Details { probability: Some(Probability::Exact(probability)), ..Details::default() };
                self.details = probabilities.into_iter().map(details).collect();
            }
            Err(stop) => self.outcome = Outcome::Counted(stop),
        }
        self
    }

    fn with_list(mut self, list: impl IntoIterator<Item = (Attractor, Option<Probability>)>) -> Self {
        (self.attractors, self.details) =
            list.into_iter().map(|(it, probability)| (it, Details { probability, ..Details::default() })).unzip();
        self.census = Census::default();
        for attractor in &self.attractors {
            self.census.add(attractor.states().len(), 1u8);
        }
        self
    }
}

impl Landscape<'_> {
    /// For each of `groups`, which have the places of their attractors. If those are phenotypes, `signals` are their read-outs.
    pub fn probabilities(
        &self,
        groups: &[Vec<usize>],
        signals: Option<&Signals>,
        context: &Context,
    ) -> Result<Vec<f64>, Stop> {
        self.findings.stop().map_or(Ok(()), Err)?;
        let region = &self.region;
        let mut process = Process::of(region.model);
        for (_, wire) in signals.map(|signals| signals.lines(&mut process.network.circuit)).unwrap_or_default() {
            process.network.probes.push(Probe { role: Role::Sometimes, wire });
        }
        let held = region.held_bits();
        let mut process = process.restricted(&region.free_components(), |bit| held[bit] == Some(true));
        let kept = if signals.is_some() {
            process.upstream(process.network.observed())
        } else {
            process.levels.components().collect()
        };
        process.network.probes.clear();
        let free_bits = region.free_bits();
        let bits = Vec::from_iter(process.levels.all_bits(&kept).into_iter().map(|bit| free_bits[bit.index()]));
        let state_of = |&place: &usize| self.findings.attractors[place].states()[0].on(&bits);
        let fates = groups
            .iter()
            .enumerate()
            .flat_map(|(fate, places)| places.iter().map(move |it| (state_of(it), FateId::new(fate))));
        let start = region.free_start().on(&kept);
        Ok(absorption(&process.restricted(&kept, |_| false), &start, &Destinations::new(fates), context)?.to_vec())
    }
}

impl Phenotypes {
    /// Just those that runs meet. `question` is for sampled probabilities, and the subject has a start.
    pub(super) fn met(subject: &Subject, signals: &Signals, question: Question, context: &Context) -> Self {
        let Question::SampledProbabilities { samples, seed, steps } = question else {
            unreachable!("it is an estimate")
        };
        if subject.model.update.is_deterministic() {
            let mut met = Self::find(subject, signals, Question::Samples { samples, seed }, context);
            for phenotype in &mut met.list {
                phenotype.probability = estimated(phenotype.basin.take().as_ref(), &met.total);
            }
            return Self { question, unsettled: Some(Unsettled::default()), ..met };
        }
        let steps = steps.unwrap_or(subject.usual_steps());
        let hits =
            subject.settle(&ByPhenotype::new(subject, signals, context), Runs { count: samples, seed }, steps, context);
        let phenotype = |(extents, &count): (&Option<Vec<Extent>>, &u64)| {
            let probability = Some(Probability::Estimated { hits: count, runs: hits.runs });
            Some(Phenotype { extents: extents.clone()?, attractors: 1u8.into(), probability, ..Phenotype::default() })
        };
        Self {
            list: hits.of_fates.iter().filter_map(phenotype).collect(),
            outcome: hits.stop.map_or(Outcome::Complete, Outcome::Stopped),
            total: hits.runs.into(),
            unsettled: Some(Unsettled { share: hits.unsettled_share(), steps, lists_all: false }),
            ..Self::unknown(subject, signals, question, context)
        }
    }

    /// Those that runs meet, and if a search soon shows them, the others that the start reaches.
    pub(super) fn estimated(subject: &Subject, signals: &Signals, question: Question, context: &Context) -> Self {
        let began = Instant::now();
        let met = Self::met(subject, signals, question, context);
        if met.outcome.stop().is_some() {
            return met;
        }
        let mut reached = Self::find(subject, signals, Question::Count, &for_the_unmet(began, context));
        if !reached.outcome.is_counted() {
            return met;
        }
        let mut hits: BTreeMap<&Vec<Extent>, Option<Probability>> =
            met.list.iter().map(|it| (&it.extents, it.probability)).collect();
        for phenotype in &mut reached.list {
            phenotype.probability =
                hits.remove(&phenotype.extents).unwrap_or(estimated(Some(&BigUint::ZERO), &met.total));
        }
        let outcome = if hits.is_empty() {
            met.outcome
        } else {
            Outcome::Stopped(Stop::Inconsistent("a run met a phenotype that its start does not reach"))
        };
        let unsettled = met.unsettled.map(|unsettled| Unsettled { lists_all: true, ..unsettled });
        Self { question, outcome, total: met.total.clone(), unsettled, ..reached }
    }

    /// Under a deterministic update from an even start, they are the shares of the basins.
    pub(super) fn by_basins(subject: &Subject, signals: &Signals, context: &Context) -> Self {
        let mut phenotypes = Self::find(subject, signals, Question::Basins, context);
        for phenotype in &mut phenotypes.list {
            phenotype.probability =
                phenotype.basin.take().map(|basin| Probability::Exact(ratio(&basin, &phenotypes.total)));
        }
        Self { question: Question::Probabilities, ..phenotypes }
    }
}
