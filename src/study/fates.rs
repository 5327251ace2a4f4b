//! The attractors that a start reaches, their asynchronous basins, and the states of a complex one.

use num_bigint::BigUint;

use super::findings::Audited;
use super::phenotypes::{counts_by_extents, with_readouts};
use super::{Details, Extent, Findings, Question, Signals, Subject};
use crate::engines::sets::{Attempt, Direction, Set, StateSets, Steps};
use crate::engines::{
    Attractor, Basins, Bounds, Census, Context, Fates, Form, Outcome, Periods, Permissive, states_within,
};
use crate::ir::{Lit, Mode, Model, Network, Space, Start, State};
use crate::strategy::from_start;
use crate::watch::{Halt, Stop};

/// How much is said of each asynchronous attractor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Its size, and the levels that each node takes on it.
    Size,
    States,
}

/// What a start reaches under asynchronous or permissive update.
pub(super) struct Landscape<'a> {
    /// The subject, with all held that its start can never change.
    pub region: Subject<'a>,
    pub findings: Findings,
    /// Over the free bits of the region, as are the next two.
    network: Network,
    start: Start,
    /// For each attractor, a space from which it alone can be reached.
    pub targets: Vec<Space>,
    /// Whether no attractor that the start reaches is left out.
    are_all: bool,
}

impl<'a> Subject<'a> {
    /// For a list, a count or basins, if it has a start or those basins are asynchronous.
    pub(super) fn fates(&self, question: Question, context: &Context) -> Findings {
        let with_basins = question == Question::Basins;
        let mut findings = if self.model.update.is_deterministic() {
            self.cycles_from_start(if with_basins { question } else { Question::Attractors }, context)
        } else if with_basins {
            self.landscape_with_basins(context).findings
        } else {
            self.landscape(context).findings
        };
        findings.question = question;
        if question == Question::Count {
            findings.attractors.clear();
            findings.long_cycles.clear();
        }
        findings
    }

    pub(super) fn landscape_with_basins(&self, context: &Context) -> Landscape<'a> {
        let mut landscape = self.landscape(&context.portion(0.1));
        self.describe(&mut landscape.findings, Detail::Size, &context.portion(0.0));
        landscape.add_basins(&context.portion(0.9));
        landscape
    }

    fn cycles_from_start(&self, question: Question, context: &Context) -> Findings {
        let region = self.within(&self.space_of_start());
        let (network, start) = (region.free_network(), region.free_start());
        let (set, undecided) = from_start(&region.dynamics(&network, context), &start, question.wanted(), context);
        let Audited { set, list } = self.audited(region.with_held(set).sampled_if_too_long(), question, context);
        let mut findings =
            Findings::of_list(self.heading(context.settings.periods), question, set, list, start.count());
        let whole = |cycle: Attractor| {
            Attractor::cycle(cycle.states().iter().map(|state| region.whole_state(state)).collect(), None)
        };
        findings.undecided = undecided.into_iter().take(Findings::MOST_UNDECIDED).map(whole).collect();
        findings
    }

    /// Those in a trap space round its start, whether or not that reaches them.
    pub(super) fn attractors_nearby(&self, context: &Context) -> Findings {
        Subject { start: None, ..self.within(&self.space_of_start()) }.answer(Question::Attractors, context)
    }

    pub(super) fn landscape(&self, context: &Context) -> Landscape<'a> {
        self.landscape_of(self.attractors_nearby(context), context)
    }

    /// `findings` are [those nearby](Self::attractors_nearby).
    pub(super) fn landscape_of(&self, findings: Findings, context: &Context) -> Landscape<'a> {
        let region = self.within(&self.space_of_start());
        let (network, start) = (region.free_rules().into_owned().unobserved(), region.free_start());
        let are_all = findings.stop().is_none() && context.settings.asks_for_every_attractor(&self.model.network);
        let mut verdicts = vec![None; findings.attractors.len()];
        let mut landscape = Landscape { region, network, start, targets: Vec::new(), are_all, findings };
        let stop = landscape.decide(&mut verdicts, context).err().map(Halt::outside_a_race);
        let findings = &mut landscape.findings;
        let mut reached = verdicts.iter();
        landscape.targets.retain(|_| reached.next() == Some(&Some(true)));
        if self.starts_somewhere() || stop.is_some() {
            for (attractor, verdict) in std::mem::take(&mut findings.attractors).into_iter().zip(verdicts) {
                match verdict {
                    Some(true) => findings.attractors.push(attractor),
                    None if findings.undecided.len() < Findings::MOST_UNDECIDED => findings.undecided.push(attractor),
                    _ => {}
                }
            }
            findings.census = Census::default();
            findings.census.add(1u8, findings.attractors.len());
            let stops = findings.stop().into_iter().chain(stop);
            findings.outcome = stops.map(Outcome::Stopped).fold(Outcome::Complete, Outcome::and);
        }
        findings.heading = self.heading(context.settings.periods);
        findings.total = landscape.start.count();
        landscape
    }

    /// A space from which `attractor` alone can be reached. `all` has a state of every attractor, if those are known.
    fn target(&self, attractor: &Attractor, all: Option<&[State]>, context: &Context) -> Result<Space, Stop> {
        context.watch.check()?;
        let Form::Complex { state, space } = &attractor.form else {
            return Ok(Space::of_state(&attractor.states()[0]));
        };
        let is_alone = match all {
            Some(all) => states_within(space, all).nth(1).is_none(),
            None => {
                let model = self.without_condition();
                let inside = Subject { model: &model, start: None, ..self.within(space) };
                let counted = inside.answer(Question::Count, &for_every_period(context));
                counted.stop().is_none() && counted.census.attractors() == 1u8.into()
            }
        };
        Ok(if is_alone { Space::clone(space) } else { Space::of_state(state) })
    }

    pub(super) fn without_condition(&self) -> Model {
        Model { network: self.model.network.clone().unobserved(), ..self.model.clone() }
    }

    /// Adds `detail` to each of the asynchronous attractors that were found.
    pub fn describe(&self, findings: &mut Findings, detail: Detail, context: &Context) {
        findings.details.resize(findings.attractors.len(), Details::default());
        let mut room = BigUint::from(context.settings.max_states);
        for (attractor, details) in findings.attractors.iter().zip(&mut findings.details) {
            let most = if detail == Detail::States { room.clone() } else { BigUint::ZERO };
            if details.size.as_ref().is_none_or(|size| *size <= most) {
                match self.contents(attractor, &most, context) {
                    Ok(Details { size, hull, states, .. }) => {
                        *details = Details { size, hull, states, ..details.clone() }
                    }
                    Err(stop) => return findings.outcome = findings.outcome.and(Outcome::Counted(stop)),
                }
            }
            match &details.states {
                Some(states) => room -= states.len(),
                None if detail == Detail::States => {
                    findings.outcome = findings.outcome.and(Outcome::Counted(Stop::TooManyStates));
                }
                None => {}
            }
        }
    }

    /// It has the states if they are at most `most`.
    fn contents(&self, attractor: &Attractor, most: &BigUint, context: &Context) -> Result<Details, Stop> {
        let Form::Complex { state, space } = &attractor.form else {
            let states = (*most > BigUint::ZERO).then(|| attractor.states().to_vec());
            return Ok(Details {
                size: Some(1u8.into()),
                hull: Some(attractor.enclosure().into_owned()),
                states,
                ..Details::default()
            });
        };
        let inside = self.within(space);
        let (size, hull, states) = inside.on_attractor(state, &inside.free_rules(), context, |sets, all| {
            let size = sets.count(all);
            let states = (size <= *most).then(|| Vec::from_iter(sets.states(all)));
            Ok((size, sets.hull(all), states))
        })?;
        let mut states = states.map(|states| Vec::from_iter(states.iter().map(|state| inside.whole_state(state))));
        if let Some(states) = &mut states {
            states.sort_unstable();
        }
        let hull = Space { low: inside.whole_state(&hull.low), high: inside.whole_state(&hull.high) };
        Ok(Details { size: Some(size), hull: Some(hull), states, ..Details::default() })
    }

    /// What `look` makes of all the states of the attractor through `state`. `network` is over the free bits.
    fn on_attractor<T>(
        &self,
        state: &State,
        network: &Network,
        context: &Context,
        look: impl Fn(&mut StateSets, &Set) -> Attempt<T>,
    ) -> Result<T, Stop> {
        let system = self.dynamics(network, context);
        let first = Space::of_state(&self.free_state(state));
        let job = |sets: &mut StateSets| {
            let first = sets.of_space(&first)?;
            let all = sets.closure(&first, Direction::Forward)?;
            look(sets, &all)
        };
        Steps::of(&system, &Vec::from_iter(system.levels.components()))
            .solve(context, job)
            .map_err(Halt::outside_a_race)
    }

    /// What each of `signals` does on one attractor.
    pub(super) fn extents_on(
        &self,
        attractor: &Attractor,
        signals: &Signals,
        context: &Context,
    ) -> Result<Vec<Extent>, Stop> {
        context.watch.check()?;
        let Some(space) = attractor.space() else {
            return Ok(signals.courses(attractor.states()).iter().map(|course| course.extent).collect());
        };
        let model = self.without_condition();
        let inside = Subject { model: &model, start: None, ..self.within(space) };
        let probed = with_readouts(&inside, signals);
        if self.model.update.mode() == Mode::Permissive {
            let bounds = Bounds::of(&probed, context).map_err(Halt::outside_a_race)?;
            return Ok(signals.extents(bounds.survey(&space.on(&inside.free_bits())).into_iter()));
        }
        let mut kinds = counts_by_extents(&inside, signals, &for_every_period(context))?.into_keys();
        if let (Some(only), None) = (kinds.next(), kinds.next()) {
            return Ok(only);
        }
        let wires: Vec<Lit> = probed.observed().collect();
        let survey =
            inside.on_attractor(&attractor.states()[0], &probed, context, |sets, all| sets.survey(all, &wires))?;
        Ok(signals.extents(survey.into_iter()))
    }
}

pub(super) fn for_every_period(context: &Context) -> Context {
    context.portion(0.0).one_of_many().with(|settings| settings.periods = Periods::Any)
}

impl Landscape<'_> {
    fn decide(&mut self, verdicts: &mut [Option<bool>], context: &Context) -> Result<(), Halt> {
        let list = &self.findings.attractors;
        let system = self.region.dynamics(&self.network, context);
        if self.start.is_everywhere(&system.levels) || (self.are_all && list.len() == 1) {
            verdicts.fill(Some(true));
        }
        let free_bits = self.region.free_bits();
        let mut states: Vec<State> = list.iter().map(|attractor| attractor.states()[0].clone()).collect();
        if system.mode == Mode::Permissive {
            let states: Vec<State> = states.iter().map(|state| state.on(&free_bits)).collect();
            return if verdicts.contains(&None) {
                Permissive::new(&system, &self.start, context)?.decide(&states, verdicts, context)
            } else {
                Ok(())
            };
        }
        states.sort_unstable();
        for attractor in list {
            self.targets.push(self.region.target(attractor, self.are_all.then_some(&states), context)?.on(&free_bits));
        }
        Fates::new(&system, &self.start, self.targets.clone()).decide(verdicts, context)
    }

    /// For each of `groups`, which have the places of their attractors.
    pub fn basins(&self, groups: &[Vec<usize>], context: &Context) -> Result<Vec<Basins>, Stop> {
        let system = self.region.dynamics(&self.network, context);
        let fates = Fates::new(&system, &self.start, self.targets.clone());
        let basins = fates.basins(groups, self.are_all, context).map_err(Halt::outside_a_race)?;
        let [weak, strong]: [BigUint; 2] =
            [basins.iter().map(|it| &it.weak).sum(), basins.iter().map(|it| &it.strong).sum()];
        let is_covered = !self.are_all || weak >= self.findings.total;
        if !is_covered
            || strong > self.findings.total
            || basins.iter().any(|it| it.weak == BigUint::ZERO || it.strong > it.weak)
        {
            return Err(Stop::Inconsistent("the basins do not fit the number of states"));
        }
        Ok(basins)
    }

    fn add_basins(&mut self, context: &Context) {
        if !self.findings.outcome.is_counted() || self.findings.stop() == Some(Stop::TooManyStates) {
            return;
        }
        match self.basins(&Vec::from_iter((0..self.findings.attractors.len()).map(|place| vec![place])), context) {
            Ok(basins) => {
                for (details, basins) in self.findings.details.iter_mut().zip(basins) {
                    details.basins = Some(basins);
                }
            }
            Err(stop) => self.findings.outcome = self.findings.outcome.and(Outcome::Counted(stop)),
        }
    }
}
