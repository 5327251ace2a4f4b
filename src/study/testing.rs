//! Runs `test` blocks.
//!
//! An assertion ranges over every attractor, unless the test has a `start`. Then it is about those that the start reaches.

use std::sync::Arc;

use num_bigint::BigUint;

use super::leaving::rules_that_leave;
use super::{Drive, Ending, Query, Question, Subject, Trajectory};
use crate::diagnostics::{Label, Span, grouped, plural};
use crate::elaborate::{Elaborated, Expectation, Observation};
use crate::engines::temporal::Path;
use crate::engines::{Attractor, Census, Context};
use crate::ir::{Formula, Level, Lit, Model, Start, State, Weight};
use crate::syntax::ast::{Comparison, Frequency, Quantifier};
use crate::watch::Stop;

const MOST_SHOWN: usize = 4;

pub struct FailedStatement {
    pub span: Span,
    pub message: String,
    /// The rules that are the cause.
    pub reasons: Vec<Label>,
    pub evidence: Evidence,
}

pub enum Evidence {
    /// The states so far, the values that the signal took, and those that it should have.
    Trace { states: Vec<State>, signal: Span, got: Vec<Weight>, wanted: Vec<Option<Level>> },
    /// A few of the `total` that show the failure.
    Attractors { shown: Vec<Attractor>, total: BigUint },
    /// A counterexample, if one path can be that.
    Path(Option<Path>),
}

/// Every statement of `test` that does not hold.
pub fn run_test(test: &Elaborated, context: &Context) -> Result<Vec<FailedStatement>, Stop> {
    let mut subject = Subject::new(&test.model);
    for (expectation, _) in &test.expectations {
        if let Expectation::Set(component, level) = *expectation {
            subject.held[component] = Some(level);
        }
    }
    let mut runner = Runner { test, subject, reached: None, context };
    let has =
        |is_meant: fn(&Expectation) -> bool| test.expectations.iter().any(|(expectation, _)| is_meant(expectation));
    if has(|expectation| matches!(expectation, Expectation::Start(..))) && has(Expectation::is_assertion) {
        let start = runner.run_for(1).remove(0);
        // The file's value for an input is only where it starts.
        for (component, _) in runner.subject.clone().held_components() {
            runner.subject.held[component] = Some(test.model.levels.level(&start, component));
        }
        runner.subject.start = Some(Arc::new(Start::at(&start, &test.model.levels)));
        if has(|expectation| matches!(expectation, Expectation::Drive(..))) {
            runner.reached = Some(runner.run_to_attractor(&start)?);
        }
    }
    let mut failures = Vec::new();
    for (expectation, span) in &test.expectations {
        if let Some(Objection { message, evidence }) = runner.check(expectation)? {
            let reasons = match *expectation {
                Expectation::Holds {
                    quantifier: Quantifier::Every | Quantifier::Some,
                    frequency: Frequency::Always,
                    condition,
                } => rules_that_leave(&runner.subject, condition, &context.watch),
                _ => Vec::new(),
            };
            failures.push(FailedStatement { span: *span, message, reasons, evidence });
        }
    }
    Ok(failures)
}

/// Why a statement does not hold.
struct Objection {
    message: String,
    evidence: Evidence,
}

/// A condition on attractors, or `None` for all of them.
type Filter = Option<(Frequency, Lit)>;

struct Runner<'a> {
    test: &'a Elaborated,
    subject: Subject<'a>,
    /// The attractor that the test's start leads to, if it is driven.
    reached: Option<Attractor>,
    context: &'a Context,
}

impl Runner<'_> {
    fn check(&self, expectation: &Expectation) -> Result<Option<Objection>, Stop> {
        match *expectation {
            Expectation::Drive(..) | Expectation::Start(..) | Expectation::Set(..) => Ok(None),
            Expectation::Trace(ref observation) => Ok(self.check_trace(observation)),
            Expectation::Count { period, relation, count } => self.check_count(period, relation, count),
            Expectation::Temporal(ref formula) => self.check_formula(formula),
            Expectation::Periods(ref periods) => self.check_periods(periods),
            Expectation::Period { quantifier, relation, bound } => self.check_period(quantifier, relation, bound),
            Expectation::Holds { quantifier, frequency, condition } => {
                self.check_holds(quantifier, frequency, condition)
            }
        }
    }

    /// The attractors that assertions range over, as far as they meet `filter`.
    fn census(&self, filter: Filter) -> Result<Census, Stop> {
        if self.reached.is_some() {
            let mut census = Census::default();
            for attractor in self.examples(filter) {
                census.add(attractor.states().len(), 1u8);
            }
            return Ok(census);
        }
        let model = self.filtered(filter);
        let findings = Subject { model: &model, ..self.subject.clone() }.answer(Question::Count, self.context);
        match findings.stop() {
            Some(stop) => Err(stop),
            None => Ok(findings.census),
        }
    }

    /// A few of the same.
    fn examples(&self, filter: Filter) -> Vec<Attractor> {
        let model = self.filtered(filter);
        if let Some(reached) = &self.reached {
            return if model.network.admits_cycle(reached.states()) { vec![reached.clone()] } else { Vec::new() };
        }
        let context = self.context.with(|settings| settings.max_states = 10_000);
        let mut list =
            Subject { model: &model, ..self.subject.clone() }.answer(Question::Attractors, &context).attractors;
        list.truncate(MOST_SHOWN);
        list
    }

    fn filtered(&self, filter: Filter) -> Model {
        let mut model = self.test.model.clone();
        if let Some((frequency, condition)) = filter {
            model.network.require(frequency, condition);
        }
        model
    }

    /// The evidence is the `total` attractors that meet one of `filters`, which exclude each other.
    fn objection(&self, mut message: String, filters: &[Filter], total: BigUint) -> Objection {
        if self.subject.start.is_some() {
            message += ", from the test's start";
        }
        let shown = filters.iter().flat_map(|&filter| self.examples(filter)).take(MOST_SHOWN).collect();
        Objection { message, evidence: Evidence::Attractors { shown, total } }
    }

    fn check_count(&self, period: Option<i64>, relation: Comparison, count: i64) -> Result<Option<Objection>, Stop> {
        let census = self.census(None)?;
        let found = match period {
            Some(period) => census.count_of(&u64::try_from(period).unwrap_or(0).into()),
            None => census.attractors(),
        };
        let order = match u64::try_from(count) {
            Ok(count) => found.cmp(&count.into()),
            Err(_) => std::cmp::Ordering::Greater,
        };
        if relation.accepts(order) {
            return Ok(None);
        }
        let kind = period.map_or(String::new(), |period| format!(" of period {period}"));
        Ok(Some(self.objection(format!("found {}{kind}", plural(found, "attractor")), &[None], census.attractors())))
    }

    fn check_periods(&self, periods: &[i64]) -> Result<Option<Objection>, Stop> {
        let census = self.census(None)?;
        let mut wanted = Census::default();
        for &period in periods {
            wanted.add(u64::try_from(period).unwrap_or(0), 1u8);
        }
        if census == wanted {
            return Ok(None);
        }
        Ok(Some(self.objection_to(&census)))
    }

    fn check_period(
        &self,
        quantifier: Quantifier,
        relation: Comparison,
        bound: i64,
    ) -> Result<Option<Objection>, Stop> {
        let census = self.census(None)?;
        let order = |period: &BigUint| {
            u64::try_from(bound).map_or(std::cmp::Ordering::Greater, |bound| period.cmp(&bound.into()))
        };
        let mut accepted = census.periods().map(|(period, _)| relation.accepts(order(period)));
        let holds = match quantifier {
            Quantifier::Every => accepted.all(|is_accepted| is_accepted),
            Quantifier::Some => accepted.any(|is_accepted| is_accepted),
            Quantifier::No => !accepted.any(|is_accepted| is_accepted),
        };
        Ok((!holds).then(|| self.objection_to(&census)))
    }

    fn objection_to(&self, census: &Census) -> Objection {
        let found: Vec<String> =
            census.periods().map(|(period, count)| format!("{} of period {period}", grouped(count))).collect();
        self.objection(format!("the attractors are {}", found.join(", ")), &[None], census.attractors())
    }

    /// Two counts decide every form without a list.
    fn check_holds(
        &self,
        quantifier: Quantifier,
        frequency: Frequency,
        condition: Lit,
    ) -> Result<Option<Objection>, Stop> {
        let filter = Some((frequency, condition));
        let all = self.census(None)?.attractors();
        let satisfying = self.census(filter)?.attractors();
        let of_all = plural(&all, "attractor");
        Ok(match quantifier {
            Quantifier::Every if satisfying != all => {
                let failing = all - satisfying;
                let message = format!("it fails on {} of {of_all}", grouped(&failing));
                Some(self.objection(message, &ways_to_fail(frequency, condition), failing))
            }
            Quantifier::No if satisfying != BigUint::ZERO => {
                Some(self.objection(format!("it holds on {} of {of_all}", grouped(&satisfying)), &[filter], satisfying))
            }
            Quantifier::Some if satisfying == BigUint::ZERO => {
                Some(self.objection(format!("it holds on none of {of_all}"), &[None], all))
            }
            _ => None,
        })
    }

    fn check_formula(&self, formula: &Formula) -> Result<Option<Objection>, Stop> {
        let Query { satisfying, starts, path, .. } = Query::decide(&self.subject, ("", formula), self.context);
        let failing = &starts - satisfying?;
        let message = match self.subject.start {
            Some(_) => "it fails in the test's start".to_owned(),
            None => format!("it fails in {} of {}", grouped(&failing), plural(&starts, "state")),
        };
        let evidence = Evidence::Path(path.filter(|path| !path.is_witness));
        Ok((failing != BigUint::ZERO).then_some(Objection { message, evidence }))
    }

    fn check_trace(&self, observation: &Observation) -> Option<Objection> {
        let circuit = &self.test.model.network.circuit;
        let states = self.run_for(observation.values.len());
        let value_in = |state: &State| {
            let values = circuit.evaluate(|node| state.get(node));
            observation.signal.evaluate(|wire| values.of(wire))
        };
        let got: Vec<Weight> = states.iter().map(value_in).collect();
        let mut wanted = observation.values.iter().enumerate().filter_map(|(time, &level)| Some((time, level?)));
        let (time, level) = wanted.find(|&(time, level)| got[time] != Weight::from(level.number()))?;
        let message = format!("after {} it is {}, not {level}", plural(time, "update"), got[time]);
        let evidence =
            Evidence::Trace { states, signal: observation.signal_span, got, wanted: observation.values.clone() };
        Some(Objection { message, evidence })
    }

    /// A driven node keeps its last value.
    fn run_to_attractor(&self, start: &State) -> Result<Attractor, Stop> {
        let expectations = || self.test.expectations.iter().map(|(expectation, _)| expectation);
        let mut drives = Vec::new();
        for expectation in expectations() {
            if let Expectation::Drive(component, values) = expectation
                && !expectations().any(|other| matches!(other, Expectation::Set(held, _) if held == component))
            {
                drives.push(Drive { component: *component, changes: values.iter().copied().enumerate().collect() });
            }
        }
        let mut trajectory = Trajectory::follow(&self.subject, start, &drives, self.context);
        match trajectory.ending {
            Ending::Cycle { transient } => Ok(Attractor::cycle(trajectory.states.split_off(transient), None)),
            Ending::Stopped(stop) => Err(stop),
            Ending::Within(_) => unreachable!("only a random path ends so"),
        }
    }

    /// The first `length` states, as the test starts, drives and holds the nodes.
    fn run_for(&self, length: usize) -> Vec<State> {
        let Model { levels, components, .. } = &self.test.model;
        let mut driven = self.subject.clone();
        for (expectation, _) in &self.test.expectations {
            if let Expectation::Drive(component, values) = expectation {
                driven.held[*component] = Some(values[0]);
            }
        }
        let network = driven.whole_step();
        let mut state = State::zeros(network.size());
        for (id, component) in components.entries() {
            levels.set(&mut state, id, component.initial.level().unwrap_or(Level::OFF));
        }
        let mut states = Vec::new();
        for time in 0..length {
            for (expectation, _) in &self.test.expectations {
                match expectation {
                    Expectation::Start(component, level) if time == 0 => levels.set(&mut state, *component, *level),
                    Expectation::Drive(component, values) => {
                        levels.set(&mut state, *component, values[time.min(values.len() - 1)]);
                    }
                    _ => {}
                }
            }
            // `set` has the last word.
            for (expectation, _) in &self.test.expectations {
                if let Expectation::Set(component, level) = *expectation {
                    levels.set(&mut state, component, level);
                }
            }
            let next = network.update(&state);
            states.push(state);
            state = next;
        }
        states
    }
}

/// The conditions that an attractor meets if it fails this one.
fn ways_to_fail(frequency: Frequency, condition: Lit) -> Vec<Filter> {
    match frequency {
        Frequency::Always => vec![Some((Frequency::Sometimes, !condition))],
        Frequency::Sometimes => vec![Some((Frequency::Always, !condition))],
        Frequency::Oscillates => vec![Some((Frequency::Always, !condition)), Some((Frequency::Always, condition))],
    }
}
