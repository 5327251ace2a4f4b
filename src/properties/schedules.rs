//! Sequential, block-sequential and block-parallel update, against a brute force that takes one substep at a time.

use std::cell::Cell;
use std::sync::Arc;

use super::generate::{any_network, constrain, schedule};
use super::graph::StateGraph;
use super::specimen::Specimen;
use super::studies::{json_of_findings, merged, whole_screen};
use super::{context, for_seeds, oracle, pick, read};
use crate::engines::{Attractor, Context, Periods};
use crate::formats::{Format, write_model};
use crate::ir::{Model, State, Update};
use crate::random::Random;
use crate::study::{Question, ShardJob, Subject, Trajectory};
use crate::verify::{Claim, Fault, Verdict};
use crate::watch::Watch;

fn specimen(random: &mut Random) -> Specimen {
    let mut specimen = if random.below(4) == 0 {
        Specimen::multi_valued(random, 9)
    } else {
        let network = any_network(random, 1..=8);
        Specimen::boolean(random, network)
    };
    specimen.model.update = schedule(random, &specimen.model);
    specimen
}

#[test]
fn every_engine_gives_the_attractors_and_basins_of_a_schedule() {
    let unlike_parallel = Cell::new(0);
    for_seeds(400, |random| {
        let mut specimen = specimen(random);
        if random.below(3) == 0 {
            constrain(random, &mut specimen.model.network);
        }
        let mut settings = specimen.settings(random);
        settings.periods = pick(random, &[Periods::Any, Periods::Any, Periods::UpTo(1), Periods::UpTo(2)]);
        let all = specimen.attractors(&specimen.held);
        let mut expected = all.clone();
        expected.retain(|cycle| settings.periods.allows(cycle.states().len()));
        expected.retain(|cycle| specimen.model.network.admits_cycle(cycle.states()));
        let context = Context::new(settings, Watch::default(), Arc::default());
        let answer = |question| specimen.subject().answer(question, &context);
        assert_eq!(answer(Question::Basins).attractors, expected, "{}", specimen.model);
        assert_eq!(answer(Question::Attractors).attractors, oracle::without_basins(&expected));
        assert_eq!(answer(Question::Count).census, oracle::census(&expected));
        specimen.model.update = Update::Parallel;
        unlike_parallel.set(unlike_parallel.get() + usize::from(specimen.attractors(&specimen.held) != all));
    });
    assert!(unlike_parallel.get() >= 80, "only {unlike_parallel:?} schedules made a difference");
}

#[test]
fn a_screen_holds_its_nodes_within_a_step_too() {
    for_seeds(40, |random| {
        let specimen = specimen(random);
        let screen = whole_screen(&specimen.subject(), true, 2);
        for row in &screen.rows {
            assert_eq!(row.attractors, specimen.attractors(&specimen.held_with(&row.mutant)));
        }
    });
}

#[test]
fn shards_and_trajectories_take_whole_steps() {
    for_seeds(60, |random| {
        let specimen = specimen(random);
        let subject = specimen.subject();
        let context = context(|_| {});
        let sharded = merged(3, |shard| {
            let job = ShardJob::enumeration(subject.clone(), Question::Basins, shard, &context).unwrap();
            job.run(None, &context).unwrap()
        });
        assert_eq!(sharded, json_of_findings(&subject.answer(Question::Basins, &context)));

        let graph = StateGraph::new(&specimen.model, &specimen.held);
        let mut state = pick(random, &graph.states());
        let trajectory = Trajectory::follow(&subject, &state, &[], &context);
        for reached in &trajectory.states {
            assert_eq!(*reached, state);
            state = graph.step(&state);
        }
        assert_eq!(trajectory.states[trajectory.transient().unwrap()], state);
    });
}

#[test]
fn verify_proves_the_list_of_a_schedule_and_refutes_a_shorter_one() {
    for_seeds(100, |random| {
        let specimen = specimen(random);
        let Model { network, levels, update, .. } = &specimen.model;
        let truth = specimen.attractors(&specimen.held);
        let mut claim = Claim {
            network,
            levels,
            held: specimen.held.clone(),
            update: update.clone(),
            substeps: update.substeps(&Vec::from_iter(levels.components())),
            max_period: None,
            cycles: truth.iter().map(|attractor| attractor.states().to_vec()).collect(),
            basins: truth.iter().map(|attractor| attractor.basin.clone()).collect(),
        };
        assert_eq!(claim.verify(u64::MAX, &Watch::default()).0, Verdict::Proved);
        claim.basins.clear();
        let lost = claim.cycles.swap_remove(random.below(claim.cycles.len()));
        let (verdict, _) = claim.verify(u64::MAX, &Watch::default());
        assert!(matches!(verdict, Verdict::Refuted(Fault::Missing { state, .. }) if lost.contains(&state)));
    });
}

#[test]
fn a_written_model_has_the_cycles_of_the_schedule() {
    let cycles = |list: Vec<Attractor>| list.into_iter().map(Attractor::into_states).collect::<Vec<Vec<State>>>();
    for_seeds(100, |random| {
        let specimen = specimen(random);
        let mut formats = vec![Format::Ban];
        if specimen.model.levels.is_boolean() {
            formats.extend([Format::Bnet, Format::Sbml, Format::Cnet]);
        }
        for format in formats {
            let text = write_model(&specimen.subject().mutated(), format, &Watch::default()).unwrap().text;
            let again = read(&text).unwrap();
            let found = Subject::new(&again).answer(Question::Attractors, &context(|_| {})).attractors;
            assert_eq!(cycles(found), cycles(specimen.attractors(&specimen.held)), "{text}");
        }
    });
}
