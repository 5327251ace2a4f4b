//! Runs `test` blocks.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::{Question, Subject};
use crate::diagnostics::{Span, grouped, plural};
use crate::elaborate::{Elaborated, Expectation, Observation};
use crate::engines::{Attractor, Census, Context};
use crate::ir::{Level, Lit, Model, State, Weight};
use crate::syntax::ast::{Comparison, Frequency, Quantifier};
use crate::watch::Stop;

const MOST_SHOWN: usize = 4;

pub struct FailedStatement {
    pub span: Span,
    pub message: String,
    pub evidence: Evidence,
}

pub enum Evidence {
    /// The states so far, the values that the signal took, and those that it should have.
    Trace {
        states: Vec<State>,
        signal: Span,
        got: Vec<Weight>,
        wanted: Vec<Option<Level>>,
    },
    Attractors(Vec<Attractor>),
}

/// Every statement of `test` that does not hold.
pub fn run_test(test: &Elaborated, context: &Context) -> Result<Vec<FailedStatement>, Stop> {
    let mut subject = Subject::new(&test.model);
    for (expectation, _) in &test.expectations {
        if let Expectation::Set(component, level) = *expectation {
            subject.held[component] = Some(level);
        }
    }
    let runner = Runner { test, subject, context };
    let mut failures = Vec::new();
    for (expectation, span) in &test.expectations {
        if let Some(Objection { message, evidence }) = runner.check(expectation)? {
            failures.push(FailedStatement { span: *span, message, evidence });
        }
    }
    Ok(failures)
}

/// Why a statement does not hold.
struct Objection {
    message: String,
    evidence: Evidence,
}

struct Runner<'a> {
    test: &'a Elaborated,
    subject: Subject<'a>,
    context: &'a Context,
}

impl Runner<'_> {
    fn check(&self, expectation: &Expectation) -> Result<Option<Objection>, Stop> {
        match *expectation {
            Expectation::Drive(..) | Expectation::Start(..) | Expectation::Set(..) => Ok(None),
            Expectation::Trace(ref observation) => Ok(self.check_trace(observation)),
            Expectation::Count { period, relation, count } => self.check_count(period, relation, count),
            Expectation::Periods(ref periods) => self.check_periods(periods),
            Expectation::Holds { quantifier, frequency, condition } => {
                self.check_holds(quantifier, frequency, condition)
            }
        }
    }

    fn census(&self, subject: &Subject) -> Result<Census, Stop> {
        let findings = subject.answer(Question::Count, self.context);
        match findings.stop() {
            Some(stop) => Err(stop),
            None => Ok(findings.census),
        }
    }

    fn with_examples(&self, message: String, subject: &Subject) -> Objection {
        let context = self.context.with(|settings| settings.max_states = 10_000);
        let mut attractors = subject.answer(Question::Attractors, &context).attractors;
        attractors.truncate(MOST_SHOWN);
        Objection { message, evidence: Evidence::Attractors(attractors) }
    }

    fn check_count(&self, period: Option<i64>, relation: Comparison, count: i64) -> Result<Option<Objection>, Stop> {
        let census = self.census(&self.subject)?;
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
        Ok(Some(self.with_examples(format!("found {}{kind}", plural(found, "attractor")), &self.subject)))
    }

    fn check_periods(&self, periods: &[i64]) -> Result<Option<Objection>, Stop> {
        let census = self.census(&self.subject)?;
        let mut wanted = Census::default();
        for &period in periods {
            wanted.add(u64::try_from(period).unwrap_or(0), 1u8);
        }
        if census == wanted {
            return Ok(None);
        }
        let found: Vec<String> =
            census.periods().map(|(period, count)| format!("{} of period {period}", grouped(count))).collect();
        Ok(Some(self.with_examples(format!("the attractors are {}", found.join(", ")), &self.subject)))
    }

    /// Two counts decide every form without a list.
    fn check_holds(
        &self,
        quantifier: Quantifier,
        frequency: Frequency,
        condition: Lit,
    ) -> Result<Option<Objection>, Stop> {
        let mut model = self.test.model.clone();
        model.network.require(frequency, condition);
        let constrained = Subject { model: &model, ..self.subject.clone() };
        let all = self.census(&self.subject)?.attractors();
        let satisfying = self.census(&constrained)?.attractors();

        let of_all = plural(&all, "attractor");
        let message = match quantifier {
            Quantifier::Every if satisfying != all => format!("it fails on {} of {of_all}", grouped(&all - satisfying)),
            Quantifier::No if satisfying != BigUint::ZERO => format!("it holds on {} of {of_all}", grouped(satisfying)),
            Quantifier::Some if satisfying == BigUint::ZERO => format!("it holds on none of {of_all}"),
            _ => return Ok(None),
        };
        if quantifier == Quantifier::No {
            return Ok(Some(self.with_examples(message, &constrained)));
        }
        // One state does not show what an attractor without a period does, but the search under the condition does.
        let passing = if model.update.is_deterministic() {
            Vec::new()
        } else {
            constrained.answer(Question::Attractors, self.context).attractors
        };
        let passing_spaces: FxHashSet<_> = passing.iter().map(|attractor| &attractor.space).collect();
        let fails = |attractor: &Attractor| match attractor.space {
            Some(_) => !passing_spaces.contains(&attractor.space),
            None => !model.network.admits_cycle(&attractor.states),
        };
        let attractors = self.subject.answer(Question::Attractors, self.context).attractors;
        let culprits = attractors.into_iter().filter(fails).take(MOST_SHOWN).collect();
        Ok(Some(Objection { message, evidence: Evidence::Attractors(culprits) }))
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
