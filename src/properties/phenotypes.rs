//! Read-outs against brute force: the attractors, the basin and the input combinations of each phenotype.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigUint;

use super::generate::{self, constrain, formula, small_formula, variables};
use super::specimen::{Specimen, Whole};
use super::{context, for_seeds, pick, routes, sudden_stop};
use crate::engines::{Context, Periods, Settings};
use crate::ir::{ComponentId, Model, Network, State, Sum};
use crate::load::read_phrase;
use crate::logic::{free_inputs, scale_of};
use crate::random::Random;
use crate::study::{Extent, Phenotype, Phenotypes, Question, Signals, ratio};
use crate::syntax::Phrase;
use crate::watch::Watch;

struct Case {
    specimen: Specimen,
    signals: Signals,
    /// What each signal is, in the model's circuit.
    sums: Vec<Sum>,
    settings: Settings,
}

#[derive(Default)]
struct Truth {
    attractors: usize,
    basin: BigUint,
    /// A state for each input combination, in which all other nodes are off.
    combinations: BTreeSet<State>,
}

/// A biological network, in which several nodes are inputs.
fn with_many_inputs(random: &mut Random) -> Network {
    let size = 4 + random.below(9);
    let mut network = generate::network(random, generate::Shape::Biological, size);
    let vars = variables(&mut network.circuit, size);
    for (node, &var) in network.rules.ids().zip(&vars) {
        match random.below(4) {
            0 | 1 => network.rules[node] = var,
            2 => network.rules[node] = formula(random, &mut network.circuit, &vars, 6),
            _ => {}
        }
    }
    network
}

impl Case {
    fn new(random: &mut Random) -> Self {
        let mut specimen = match random.below(3) {
            0 => Specimen::multi_valued(random, 11),
            kind => {
                let network = if kind == 1 { routes::network(random) } else { with_many_inputs(random) };
                Specimen::boolean(random, network)
            }
        };
        let model = &mut specimen.model;
        if random.below(4) == 0 {
            constrain(random, &mut model.network);
        }
        let mut signals = Signals::default();
        let nodes: Vec<ComponentId> = model.components.ids().collect();
        let mut sums = Vec::new();
        for place in 0..1 + random.below(3) {
            let node = pick(random, &nodes);
            let mut sum = model.levels.as_sum(node, &mut model.network.circuit);
            if place == 0 && random.bit() {
                signals.add_component(node, "node", model);
            } else {
                let formula = Sum::from(small_formula(random, &mut model.network));
                sum = sum.times(pick(random, &[0, 0, 0, -1, 20])).unwrap().plus(formula).unwrap();
                let circuit = &mut model.network.circuit;
                let scale = scale_of(&sum, circuit, &model.levels, &Watch::default()).unwrap();
                signals.add(&format!("score {place}"), "score", circuit, &scale);
            }
            sums.push(sum);
        }
        let mut settings = specimen.settings(random);
        if random.below(4) == 0 {
            settings.periods = Periods::UpTo(1 + random.below(4));
        }
        Self { specimen, signals, sums, settings }
    }

    fn inputs(&self) -> Vec<ComponentId> {
        let mut inputs = free_inputs(&self.specimen.model, &Watch::default()).unwrap();
        inputs.retain(|&input| self.specimen.held[input].is_none());
        inputs
    }

    fn truth(&self) -> BTreeMap<Vec<Extent>, Truth> {
        let Model { network, levels, .. } = &self.specimen.model;
        let is_input = network.membership(&levels.all_bits(&self.inputs()));
        let mut truth: BTreeMap<_, Truth> = BTreeMap::new();
        for Whole { attractor, states } in self.specimen.whole_attractors(&self.specimen.held) {
            let states = &states;
            if !network.admits_cycle(states) || !self.settings.periods.allows(states.len()) {
                continue;
            }
            let mut extents = Vec::new();
            for sum in &self.sums {
                let values = states.iter().map(|state| {
                    let wires = network.circuit.evaluate(|bit| state.get(bit));
                    sum.evaluate(|wire| wires.of(wire)) as i64
                });
                extents.push(Extent { low: values.clone().min().unwrap(), high: values.max().unwrap() });
            }
            let known = truth.entry(extents).or_default();
            known.attractors += 1;
            known.basin += attractor.basin.unwrap_or_default();
            known.combinations.insert(network.nodes().map(|bit| is_input[bit] && states[0].get(bit)).collect());
        }
        truth
    }

    /// The input combinations that the text of a formula allows.
    fn combinations_in(&self, text: &str) -> BTreeSet<State> {
        let model = &self.specimen.model;
        let (lowered, program) = read_phrase((Phrase::Condition, "inputs", text), model, None, &Watch::default());
        let lowered = lowered.unwrap_or_else(|| panic!("{text}: {:?}", program.diagnostics));
        let mut combinations = vec![State::zeros(model.network.size())];
        for input in self.inputs() {
            let mut at_next_level = combinations.clone();
            for bit in model.levels.bits(input) {
                for state in &mut at_next_level {
                    state.set(bit, true);
                }
                combinations.extend(at_next_level.iter().cloned());
            }
        }
        let is_allowed = |state: &State| lowered.circuit.evaluate(|bit| state.get(bit)).of(lowered.clauses[0].1);
        combinations.into_iter().filter(is_allowed).collect()
    }

    fn find(&self, question: Question, watch: Watch) -> Phenotypes {
        let context = Context::new(self.settings.clone(), watch, Arc::default());
        Phenotypes::find(&self.specimen.subject(), &self.signals, question, &context)
    }

    /// Whatever is shown is true, and a count is never too high.
    fn check(&self, found: &Phenotypes) {
        let about =
            format!("{:?} {:?} {:?}\n{}", found.outcome, self.settings, self.specimen.held, self.specimen.model);
        let truth = self.truth();
        assert!(!found.outcome.is_counted() || found.list.len() == truth.len(), "{about}");
        for Phenotype { extents, attractors, basin, input_combinations, inputs, .. } in &found.list {
            let real = truth.get(extents).expect(&about);
            assert!(*attractors <= real.attractors.into(), "{about}");
            assert!(!found.outcome.is_counted() || *attractors == real.attractors.into(), "{about}");
            assert!(basin.as_ref().is_none_or(|basin| *basin == real.basin), "{about}");
            assert!(
                input_combinations.as_ref().is_none_or(|count| *count == real.combinations.len().into()),
                "{about}"
            );
            if let Some(inputs) = inputs {
                assert_eq!(self.combinations_in(&inputs.with_names), real.combinations, "{about}");
            }
        }
    }
}

#[test]
fn counts_basins_and_formulas_agree_with_brute_force_on_every_engine() {
    let with_real_formula = Cell::new(0);
    for_seeds(600, |random| {
        let case = Case::new(random);
        let question = pick(random, &[Question::Count, Question::Basins]);
        let found = case.find(question, Watch::default());
        assert_eq!(found.outcome.stop(), None, "{:?}\n{}", case.settings, case.specimen.model);
        case.check(&found);
        for phenotype in &found.list {
            assert_eq!(phenotype.basin.is_some(), question == Question::Basins);
            let text = &phenotype.inputs.as_ref().unwrap().with_names;
            with_real_formula.set(with_real_formula.get() + usize::from(text.contains('|')));
        }
    });
    assert!(with_real_formula.get() >= 90, "only {with_real_formula:?} formulas have an `or`");
}

#[test]
fn counts_and_formulas_agree_with_brute_force_under_every_update() {
    for_seeds(600, |random| {
        let mut case = Case::new(random);
        // Brute force over a state graph is slow.
        if case.specimen.model.network.size() > 8 {
            return;
        }
        case.specimen.model.update = generate::other_update(random, &case.specimen.model);
        case.settings = case.specimen.settings(random);
        let found = case.find(Question::Count, Watch::default());
        assert_eq!(found.outcome.stop(), None, "{:?}\n{}", case.settings, case.specimen.model);
        assert!(found.list.iter().all(|phenotype| phenotype.inputs.is_some()));
        case.check(&found);
    });
}

#[test]
fn phenotypes_that_are_stopped_at_any_point_show_only_the_truth() {
    for_seeds(400, |random| {
        let case = Case::new(random);
        let most_checks = 1 << random.below(10);
        let stop = sudden_stop(random);
        let watch = Watch::default().after_checks(random.below(most_checks), stop);
        let found = case.find(Question::Basins, watch);
        assert!(found.outcome.stop().is_none_or(|reason| reason == stop));
        assert!(!found.is_complete() || found.list.iter().all(|phenotype| phenotype.basin.is_some()));
        case.check(&found);
    });
}

#[test]
fn sampled_phenotypes_are_near_their_basins() {
    for_seeds(30, |random| {
        let case = Case { settings: Settings::default(), ..Case::new(random) };
        let subject = case.specimen.subject();
        let question = Question::Samples { samples: 20_000, seed: random.word() };
        let found = Phenotypes::find(&subject, &case.signals, question, &context(|_| {}));
        for (extents, real) in case.truth() {
            let sampled = found.list.iter().find(|phenotype| phenotype.extents == extents);
            let hits = sampled.and_then(|phenotype| phenotype.basin.clone()).unwrap_or_default();
            assert!((ratio(&hits, &found.total) - ratio(&real.basin, &subject.state_count())).abs() < 0.02);
        }
    });
}
