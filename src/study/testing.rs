//! Runs `test` blocks.

use num_bigint::BigUint;

use super::{Findings, Question, Subject};
use crate::diagnostics::{Span, grouped, plural};
use crate::elaborate::{Elaborated, Expectation, Observation};
use crate::engines::{Attractor, Context};
use crate::ir::{Model, State, Waves};
use crate::syntax::ast::{Frequency, Quantifier};
use crate::watch::Stop;

const MOST_SHOWN: usize = 4;

pub struct Failure {
    pub span: Span,
    pub message: String,
    pub evidence: Evidence,
}

pub enum Evidence {
    /// The states so far, the values that the wire took, and those that it should have.
    Trace {
        states: Vec<State>,
        signal: Span,
        got: Vec<bool>,
        wanted: Vec<Option<bool>>,
    },
    Attractors(Vec<Attractor>),
}

/// Every statement of `test` that does not hold.
pub fn run_test(test: &Elaborated, context: &Context) -> Result<Vec<Failure>, Stop> {
    let mut runner = Runner { test, subject: Subject::new(&test.model), context };
    for (expectation, _) in &test.expectations {
        if let Expectation::Set(node, value) = *expectation {
            runner.subject.held[node] = Some(value);
        }
    }
    let outcomes = test.expectations.iter().map(|(expectation, span)| {
        Ok(runner.check(expectation)?.map(|(message, evidence)| Failure { span: *span, message, evidence }))
    });
    outcomes.filter_map(Result::transpose).collect()
}

struct Runner<'a> {
    test: &'a Elaborated,
    subject: Subject<'a>,
    context: &'a Context,
}

impl Runner<'_> {
    fn check(&self, expectation: &Expectation) -> Result<Option<(String, Evidence)>, Stop> {
        let miscounted = |message: String| Some((message, Evidence::Attractors(self.examples(&self.subject))));
        Ok(match expectation {
            Expectation::Drive(..) | Expectation::Start(..) | Expectation::Set(..) => None,
            Expectation::Trace(observation) => self.trace(observation),
            Expectation::Count { period, relation, count } => {
                let census = self.ask(&self.subject, Question::Count)?.census;
                let is_counted = |length: &BigUint| {
                    period.is_none_or(|period| u64::try_from(period).is_ok_and(|period| *length == period.into()))
                };
                let found: BigUint =
                    census.periods().filter(|(length, _)| is_counted(length)).map(|(_, count)| count).sum();
                let order = u64::try_from(*count).map_or(std::cmp::Ordering::Greater, |count| found.cmp(&count.into()));
                let kind = period.map_or(String::new(), |period| format!(" of period {period}"));
                if relation.accepts(order) {
                    None
                } else {
                    miscounted(format!("found {}{kind}", plural(found, "attractor")))
                }
            }
            Expectation::Periods(periods) => {
                let (census, mut wanted) =
                    (self.ask(&self.subject, Question::Count)?.census, crate::engines::Census::default());
                periods.iter().for_each(|&period| wanted.add(u64::try_from(period).unwrap_or(0), 1u8));
                let found: Vec<String> =
                    census.periods().map(|(period, count)| format!("{} of period {period}", grouped(count))).collect();
                if census == wanted { None } else { miscounted(format!("the attractors are {}", found.join(", "))) }
            }
            &Expectation::Holds { quantifier, frequency, condition } => self.holds(quantifier, frequency, condition)?,
        })
    }

    fn ask(&self, subject: &Subject, question: Question) -> Result<Findings, Stop> {
        let findings = subject.answer(question, self.context);
        findings.stop.map_or(Ok(findings), Err)
    }

    fn examples(&self, subject: &Subject) -> Vec<Attractor> {
        let mut attractors = subject
            .answer(Question::Attractors, &self.context.with(|settings| settings.max_states = 10_000))
            .attractors;
        attractors.truncate(MOST_SHOWN);
        attractors
    }

    /// "Sometimes" is "not always the opposite", so two counts decide every form without a list.
    fn holds(
        &self,
        quantifier: Quantifier,
        frequency: Frequency,
        condition: crate::ir::Lit,
    ) -> Result<Option<(String, Evidence)>, Stop> {
        let is_always = frequency == Frequency::Always;
        let mut model: Model = self.test.model.clone();
        model.network.invariant = condition ^ !is_always;
        let constrained = Subject { model: &model, ..self.subject.clone() };
        let (all, keeping) = (
            self.ask(&self.subject, Question::Count)?.census.attractors(),
            self.ask(&constrained, Question::Count)?.census.attractors(),
        );
        let satisfying = if is_always { keeping } else { &all - keeping };
        let (message, shows_satisfying) = match quantifier {
            Quantifier::Every if satisfying != all => {
                (format!("it fails on {} of {}", grouped(&all - satisfying), plural(&all, "attractor")), false)
            }
            Quantifier::No if satisfying != BigUint::ZERO => {
                (format!("it holds on {} of {}", grouped(satisfying), plural(&all, "attractor")), true)
            }
            Quantifier::Some if satisfying == BigUint::ZERO => {
                (format!("it holds on none of {}", plural(&all, "attractor")), false)
            }
            _ => return Ok(None),
        };
        if shows_satisfying == is_always {
            return Ok(Some((message, Evidence::Attractors(self.examples(&constrained)))));
        }
        let network = &model.network;
        let breaks = |attractor: &Attractor| {
            !Waves::from_states(&attractor.states, attractor.period(), network.size())
                .always(&network.circuit, network.invariant)[0]
        };
        let breaking = self
            .subject
            .answer(Question::Attractors, self.context)
            .attractors
            .into_iter()
            .filter(breaks)
            .take(MOST_SHOWN);
        Ok(Some((message, Evidence::Attractors(breaking.collect()))))
    }

    fn trace(&self, observation: &Observation) -> Option<(String, Evidence)> {
        let network = &self.test.model.network;
        let (mut state, mut states, mut got) = (State::zeros(network.size()), Vec::new(), Vec::new());
        for time in 0..observation.values.len() {
            for (expectation, _) in &self.test.expectations {
                match expectation {
                    Expectation::Start(node, value) if time == 0 => state.set(*node, *value),
                    Expectation::Drive(node, values) => state.set(*node, values[time.min(values.len() - 1)]),
                    _ => {}
                }
            }
            self.subject.held_nodes().for_each(|(node, value)| state.set(node, value));
            got.push(network.circuit.evaluate(|node| state.get(node)).of(observation.signal));
            let next = network.update(&state);
            states.push(std::mem::replace(&mut state, next));
        }
        let time = got
            .iter()
            .zip(&observation.values)
            .position(|(&got, wanted)| wanted.is_some_and(|wanted| wanted != got))?;
        let message =
            format!("after {} it is {}, not {}", plural(time, "update"), u8::from(got[time]), u8::from(!got[time]));
        Some((
            message,
            Evidence::Trace { states, signal: observation.signal_span, got, wanted: observation.values.clone() },
        ))
    }
}
