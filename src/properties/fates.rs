//! What a start reaches, its basins, and the interventions that suit it, against a brute force over the state graph.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use super::generate::{constrain, maybe_constrained};
use super::specimen::Whole;
use super::started::Started;
use super::studies::{every_mutation, signals_of};
use super::{for_seeds, pick, sudden_stop};
use crate::engines::{Attractor, Basins, Outcome};
use crate::ir::{Mode, Space, State};
use crate::study::{Detail, Extent, InterventionPlan, Interventions, Mutant, Phenotypes, Question, mutants_of_size};
use crate::watch::Watch;

fn place_of(attractor: &Attractor, all: &[Whole]) -> usize {
    all.iter().position(|whole| whole.states.contains(&attractor.states()[0])).expect("it is an attractor")
}

/// Of the attractors at `places`, together.
fn basins(places: &[usize], fates: &[Vec<usize>]) -> Basins {
    let weak = fates.iter().filter(|reached| reached.iter().any(|place| places.contains(place))).count();
    let strong = fates.iter().filter(|reached| reached.iter().all(|place| places.contains(place))).count();
    Basins { weak: weak.into(), strong: strong.into() }
}

/// The places of the attractors that are reached, and that meet the condition.
fn wanted(case: &Started, all: &[Whole], fates: &[Vec<usize>]) -> BTreeSet<usize> {
    fates
        .iter()
        .flatten()
        .copied()
        .filter(|&place| case.specimen.model.network.admits_cycle(&all[place].states))
        .collect()
}

#[test]
fn a_start_reaches_the_attractors_and_has_the_basins_of_brute_force() {
    let [with_unreached, with_overlap] = [(); 2].map(|()| Cell::new(0));
    for_seeds(900, |random| {
        let mut case = Started::new(random);
        case.specimen.model.network = maybe_constrained(random, case.specimen.model.network.clone());
        let (mode, held) = (case.specimen.model.update.mode(), &case.specimen.held);
        let (all, fates) = case.fates(&case.starts(held), held);
        let wanted = wanted(&case, &all, &fates);
        let question = if mode == Mode::Permissive {
            Question::Attractors
        } else {
            pick(random, &[Question::Attractors, Question::Basins])
        };
        let (subject, context) = (case.subject(), case.context(Watch::default()));
        let mut found = subject.answer(question, &context);
        if mode == Mode::Asynchronous {
            subject.describe(&mut found, Detail::States, &context);
        }
        let places: Vec<usize> = found.attractors.iter().map(|attractor| place_of(attractor, &all)).collect();
        assert_eq!((found.outcome, places.len()), (Outcome::Complete, wanted.len()), "{}", case.about());
        assert_eq!(
            (BTreeSet::from_iter(places.clone()), &found.total),
            (wanted.clone(), &fates.len().into()),
            "{}",
            case.about()
        );
        for (listed, &place) in places.iter().enumerate() {
            let (truth, details, states) = (basins(&[place], &fates), found.details(listed), &all[place].states);
            match (question, mode) {
                (Question::Basins, Mode::Asynchronous) => {
                    assert_eq!(details.basins.as_ref(), Some(&truth), "{}", case.about());
                }
                (Question::Basins, _) => {
                    assert_eq!(found.attractors[listed].basin.as_ref(), Some(&truth.weak), "{}", case.about());
                }
                _ => {}
            }
            if mode == Mode::Asynchronous {
                let mut hull = Space::of_state(&states[0]);
                for bit in states.iter().flat_map(|state| state.differences(&states[0])) {
                    hull.free(bit);
                }
                assert_eq!(
                    (&details.size, &details.hull),
                    (&Some(states.len().into()), &Some(hull)),
                    "{}",
                    case.about()
                );
                assert_eq!(details.states.as_ref(), Some(states));
            }
            with_overlap.set(with_overlap.get() + usize::from(truth.weak != truth.strong));
        }
        assert_eq!(
            subject.answer(Question::Count, &context).census.attractors(),
            wanted.len().into(),
            "{}",
            case.about()
        );
        with_unreached.set(with_unreached.get() + usize::from(wanted.len() < all.len()));
    });
    assert!(with_unreached.get() > 200 && with_overlap.get() > 100, "{with_unreached:?} {with_overlap:?}");
}

#[test]
fn the_phenotypes_of_a_start_are_those_of_brute_force() {
    for_seeds(400, |random| {
        let case = Started::new(random);
        let (model, held) = (&case.specimen.model, &case.specimen.held);
        let nodes = BTreeSet::from([(); 2].map(|()| pick(random, &Vec::from_iter(model.components.ids()))));
        let (all, fates) = case.fates(&case.starts(held), held);
        let mut groups: BTreeMap<Vec<Extent>, Vec<usize>> = BTreeMap::new();
        for place in wanted(&case, &all, &fates) {
            let level = |state: &State, node| Extent::steady(model.levels.level(state, node).number().into());
            let extents = nodes
                .iter()
                .map(|&node| all[place].states.iter().map(|state| level(state, node)).reduce(Extent::join).unwrap());
            groups.entry(extents.collect()).or_default().push(place);
        }
        let question = if model.update.mode() == Mode::Permissive { Question::Count } else { Question::Basins };
        let found =
            Phenotypes::find(&case.subject(), &signals_of(nodes, model), question, &case.context(Watch::default()));
        assert_eq!((found.outcome, found.list.len()), (Outcome::Complete, groups.len()), "{}", case.about());
        for phenotype in &found.list {
            let places = &groups[&phenotype.extents];
            assert_eq!(phenotype.attractors, places.len().into(), "{}", case.about());
            match model.update.mode() {
                Mode::Asynchronous => assert_eq!(phenotype.basins, Some(basins(places, &fates)), "{}", case.about()),
                Mode::Deterministic => {
                    assert_eq!(phenotype.basin, Some(basins(places, &fates).weak), "{}", case.about());
                }
                Mode::Permissive => {}
            }
        }
    });
}

#[test]
fn a_stopped_run_lists_only_what_is_surely_reached() {
    let with_undecided = Cell::new(0);
    for_seeds(200, |random| {
        let case = Started::new(random);
        let (all, fates) = case.fates(&case.starts(&case.specimen.held), &case.specimen.held);
        let (wanted, stop) = (wanted(&case, &all, &fates), sudden_stop(random));
        let mut checks = 0;
        loop {
            let found =
                case.subject().answer(Question::Attractors, &case.context(Watch::default().after_checks(checks, stop)));
            let listed: BTreeSet<usize> = found.attractors.iter().map(|attractor| place_of(attractor, &all)).collect();
            assert!(listed.is_subset(&wanted), "{}", case.about());
            assert!(found.undecided.iter().all(|attractor| !listed.contains(&place_of(attractor, &all))));
            if found.stop().is_none() {
                assert_eq!((listed, found.undecided.len()), (wanted, 0), "{}", case.about());
                break;
            }
            with_undecided.set(with_undecided.get() + usize::from(!found.undecided.is_empty()));
            checks += 1 + random.below(1 + checks / 4);
        }
    });
    assert!(with_undecided.get() > 20, "{with_undecided:?}");
}

#[test]
fn interventions_from_a_start_and_temporary_ones_are_those_of_brute_force() {
    let with_some = [(); 2].map(|()| Cell::new(0));
    for_seeds(300, |random| {
        let mut case = Started::new(random);
        if case.specimen.model.network.size() > 6 {
            return;
        }
        constrain(random, &mut case.specimen.model.network);
        let is_temporary = random.bit();
        let subject = case.subject();
        if !is_temporary && !subject.starts_somewhere() {
            return;
        }
        let works = |mutant: &Mutant| {
            let held = case.specimen.held_with(mutant);
            let (mut all, mut fates) = case.fates(&case.starts(&held), &held);
            if is_temporary {
                let reached: BTreeSet<usize> = fates.into_iter().flatten().collect();
                let states: Vec<State> = reached.into_iter().flat_map(|place| all[place].states.clone()).collect();
                (all, fates) = case.fates(&states, &case.specimen.held);
            }
            fates.iter().flatten().all(|&place| case.specimen.model.network.admits_cycle(&all[place].states))
        };
        let plan = InterventionPlan {
            goal: "some goal".to_owned(),
            candidates: every_mutation(&subject),
            up_to: 2,
            is_temporary,
        };
        let mut minimal: Vec<Mutant> = Vec::new();
        for trial in (0..=plan.up_to).flat_map(|size| mutants_of_size(&plan.candidates, size)) {
            if !minimal.iter().any(|smaller| smaller.iter().all(|mutation| trial.held.contains(mutation)))
                && works(&trial.held)
            {
                minimal.push(trial.held);
            }
        }
        let found = Interventions::find(&subject, &plan, &case.context(Watch::default()));
        assert_eq!((found.stop, &found.list), (None, &minimal), "{is_temporary} {}", case.about());
        let count = &with_some[usize::from(is_temporary)];
        count.set(count.get() + usize::from(minimal.iter().any(|set| !set.is_empty())));
    });
    assert!(with_some.iter().all(|count| count.get() >= 5), "{with_some:?}");
}
