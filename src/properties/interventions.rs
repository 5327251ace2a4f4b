//! Minimal interventions against a brute force over every set of mutations.

use std::cell::Cell;
use std::sync::Arc;

use super::generate::{self, Shape, constrain};
use super::specimen::Specimen;
use super::studies::every_mutation;
use super::{for_seeds, pick, sudden_stop};
use crate::engines::{Context, Settings};
use crate::random::Random;
use crate::study::{InterventionPlan, Interventions, Mutant};
use crate::watch::Watch;

struct Case {
    specimen: Specimen,
    plan: InterventionPlan,
    settings: Settings,
}

impl Case {
    fn new(random: &mut Random) -> Self {
        use Shape::{Biological, Chaotic, Modular, Needle, Reversible};
        let mut specimen = if random.below(4) == 0 {
            Specimen::multi_valued(random, 8)
        } else {
            let shape = pick(random, &[Biological, Biological, Chaotic, Chaotic, Needle, Reversible, Modular]);
            let size = 3 + random.below(6);
            let network = generate::network(random, shape, size);
            Specimen::boolean(random, network)
        };
        constrain(random, &mut specimen.model.network);
        let mut candidates = every_mutation(&specimen.subject());
        candidates.retain(|_| random.below(5) > 0);
        let plan = InterventionPlan {
            goal: "some goal".to_owned(),
            candidates,
            up_to: 1 + random.below(4),
            is_temporary: false,
        };
        Self { settings: specimen.settings(random), specimen, plan }
    }

    fn works(&self, mutant: &Mutant) -> bool {
        let held = self.specimen.held_with(mutant);
        let network = &self.specimen.model.network;
        self.specimen.whole_attractors(&held).iter().all(|whole| network.admits_cycle(&whole.states))
    }

    /// By size, then in the order of the nodes.
    fn truth(&self) -> Vec<Mutant> {
        let mut minimal: Vec<Mutant> = Vec::new();
        let mut sets = vec![Mutant::new()];
        for _ in 0..=self.plan.up_to {
            sets.retain(|set| !minimal.iter().any(|smaller| smaller.iter().all(|mutation| set.contains(mutation))));
            minimal.extend(sets.iter().filter(|set| self.works(set)).cloned());
            let mut larger = Vec::new();
            for set in &sets {
                let later = self.plan.candidates.iter().filter(|(node, _)| set.iter().all(|(held, _)| held < node));
                larger.extend(later.map(|&mutation| set.iter().copied().chain([mutation]).collect::<Mutant>()));
            }
            sets = larger;
        }
        minimal
    }

    fn find(&self, watch: Watch) -> Interventions {
        let context = Context::new(self.settings.clone(), watch, Arc::default());
        Interventions::find(&self.specimen.subject(), &self.plan, &context)
    }
}

#[test]
fn the_minimal_interventions_are_those_of_brute_force() {
    let of_three_nodes = Cell::new(0);
    for_seeds(500, |random| {
        let case = Case::new(random);
        let found = case.find(Watch::default());
        assert_eq!((found.stop, &found.list), (None, &case.truth()), "{:?}\n{}", case.settings, case.specimen.model);
        assert_eq!(found.whole_below, case.plan.up_to + 1);
        of_three_nodes.set(of_three_nodes.get() + found.list.iter().filter(|set| set.len() >= 3).count());
    });
    assert!(of_three_nodes.get() >= 40, "only {of_three_nodes:?} large interventions");
}

#[test]
fn the_minimal_interventions_are_those_of_brute_force_under_every_update() {
    let of_two_nodes = Cell::new(0);
    for_seeds(200, |random| {
        let mut case = Case::new(random);
        case.specimen.model.update = generate::other_update(random, &case.specimen.model);
        case.settings = case.specimen.settings(random);
        case.plan.up_to = case.plan.up_to.min(2);
        let found = case.find(Watch::default());
        assert_eq!((found.stop, &found.list), (None, &case.truth()), "{:?}\n{}", case.settings, case.specimen.model);
        of_two_nodes.set(of_two_nodes.get() + found.list.iter().filter(|set| set.len() == 2).count());
    });
    assert!(of_two_nodes.get() >= 40, "only {of_two_nodes:?} interventions of two nodes");
}

#[test]
fn a_search_for_interventions_that_is_stopped_is_whole_up_to_the_size_that_it_says() {
    let stopped_midway = Cell::new(0);
    for_seeds(150, |random| {
        let case = Case::new(random);
        let truth = case.truth();
        let stop = sudden_stop(random);
        // Searches differ widely in length, so each is stopped ever later until it finishes.
        let mut checks = 0;
        loop {
            let found = case.find(Watch::default().after_checks(checks, stop));
            assert!(found.list.iter().all(|set| truth.contains(set)));
            assert!(truth.iter().all(|set| set.len() >= found.whole_below || found.list.contains(set)));
            assert_eq!(found.stop.is_some(), found.whole_below <= case.plan.up_to);
            if found.stop.is_none() {
                break;
            }
            assert_eq!(found.stop, Some(stop));
            stopped_midway.set(stopped_midway.get() + usize::from(found.whole_below > 1));
            checks += 1 + random.below(1 + checks / 2);
        }
    });
    assert!(stopped_midway.get() >= 30, "only {stopped_midway:?} were stopped midway");
}
