//! The probabilities of attractors and phenotypes, exact and estimated, against the Markov chain by brute force.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use super::markov::{Markov, is_plausible};
use super::studies::signals_of;
use super::{for_seeds, pick};
use crate::engines::Outcome;
use crate::ir::{ComponentId, Mode, State};
use crate::random::Random;
use crate::study::{Extent, Phenotypes, Probability, Question};
use crate::watch::Watch;

const SAMPLES: u64 = 3_000;

/// With each attractor that the start reaches, and its probability.
fn case(random: &mut Random, numbers: &[f64]) -> (Markov, Vec<(Vec<State>, f64)>) {
    let mode = pick(random, &[Mode::Deterministic, Mode::Asynchronous, Mode::Asynchronous, Mode::Asynchronous]);
    let markov = Markov::new(random, mode, numbers);
    let all = markov.case.specimen.whole_attractors(&markov.case.specimen.held);
    let probabilities = markov.absorption(&Vec::from_iter(all.iter().map(|whole| &whole.states[..])));
    let reached = all.into_iter().map(|whole| whole.states).zip(probabilities).filter(|&(_, it)| it > 0.0).collect();
    (markov, reached)
}

/// Runs would take long to settle if their rates were as far apart as those of an exact solution may be.
fn question(random: &mut Random) -> (Question, &'static [f64]) {
    if random.below(3) == 0 {
        (Question::SampledProbabilities { samples: SAMPLES, seed: random.word(), steps: None }, &[0.5, 1.0, 2.0])
    } else {
        (Question::Probabilities, &[0.001, 0.3, 1.0, 1.0, 7.0, 1_000.0])
    }
}

fn is_right(found: Option<Probability>, truth: f64) -> bool {
    match found {
        Some(Probability::Exact(found)) => (found - truth).abs() < 1e-8,
        Some(found) => is_plausible(found.value(), truth, SAMPLES),
        None => false,
    }
}

#[test]
fn attractors_have_the_probabilities_of_brute_force() {
    let with_several = Cell::new(0);
    for_seeds(900, |random| {
        let (question, numbers) = question(random);
        let (Markov { case, .. }, reached) = case(random, numbers);
        let found = case.subject().answer(question, &case.context(Watch::default()));
        assert_eq!((found.outcome, found.attractors.len()), (Outcome::Complete, reached.len()), "{}", case.about());
        assert!(found.unsettled.is_none_or(|it| it.share == 0.0 && it.lists_all), "{}", case.about());
        for (place, attractor) in found.attractors.iter().enumerate() {
            let (_, truth) = reached.iter().find(|(states, _)| states.contains(&attractor.states()[0])).unwrap();
            let probability = found.details(place).probability;
            assert!(is_right(probability, *truth), "{probability:?} {truth} {}", case.about());
        }
        with_several.set(with_several.get() + usize::from(reached.len() > 1));
    });
    assert!(with_several.get() > 200, "{with_several:?}");
}

#[test]
fn phenotypes_have_the_probabilities_of_brute_force() {
    for_seeds(700, |random| {
        let (question, numbers) = question(random);
        let (Markov { case, .. }, reached) = case(random, numbers);
        let model = &case.specimen.model;
        let nodes = BTreeSet::from([(); 2].map(|()| pick(random, &Vec::from_iter(model.components.ids()))));
        let extent = |states: &[State], node: ComponentId| {
            let levels = states.iter().map(|state| Extent::steady(model.levels.level(state, node).number().into()));
            levels.reduce(Extent::join).unwrap()
        };
        let mut truth: BTreeMap<Vec<Extent>, f64> = BTreeMap::new();
        for (states, probability) in &reached {
            *truth.entry(nodes.iter().map(|&node| extent(states, node)).collect()).or_default() += probability;
        }
        let found =
            Phenotypes::find(&case.subject(), &signals_of(nodes, model), question, &case.context(Watch::default()));
        assert_eq!((found.outcome, found.list.len()), (Outcome::Complete, truth.len()), "{}", case.about());
        for phenotype in &found.list {
            let (probability, truth) = (phenotype.probability, truth[&phenotype.extents]);
            assert!(is_right(probability, truth), "{probability:?} {truth} {}", case.about());
        }
    });
}
