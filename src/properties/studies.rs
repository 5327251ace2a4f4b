//! Screens, shards and trajectories against single runs and the plain evaluator.

use super::generate::{Shape, any_network, maybe_constrained, network, numbered};
use super::{context, for_seeds, oracle, pick};
use crate::engines::{EngineChoice as Engine, Shard};
use crate::ir::{ComponentId, Level, Model, State};
use crate::report::Data;
use crate::study::{Change, Findings, Merged, Question, Screen, ScreenPlan, ShardFile, ShardJob, Subject, Trajectory};
use crate::study::{Mutation, Signals, merge, mutants_of_size};

pub fn json_of_findings(findings: &Findings) -> String {
    let mut text = Vec::new();
    findings.write_json(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn json_of_screen(screen: &Screen) -> String {
    let mut text = Vec::new();
    screen.write_json(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn signals_of(nodes: impl IntoIterator<Item = ComponentId>, model: &Model) -> Signals {
    let mut signals = Signals::default();
    for node in nodes {
        signals.add_component(node, model.name_of(node), model);
    }
    signals
}

/// Each part goes through its text, and they are merged in reverse.
pub fn merged(count: u64, run: impl Fn(Shard) -> ShardFile) -> String {
    let mut files = Vec::new();
    for index in (0..count).rev() {
        let text = run(Shard { index, count }).to_text();
        files.push((format!("part{index}"), ShardFile::parse("part", &text).unwrap()));
    }
    match merge(files) {
        Ok(Merged::Findings { findings, .. }) => json_of_findings(&findings),
        Ok(Merged::Screen(screen)) => json_of_screen(&screen),
        Err(faults) => panic!("{faults:?}"),
    }
}

/// Each free node at each of its levels.
pub fn every_mutation(subject: &Subject) -> Vec<Mutation> {
    let mut mutations = Vec::new();
    for node in subject.free_components() {
        mutations.extend(subject.model.levels.highest(node).and_below().map(|level| (node, level)));
    }
    mutations
}

/// The screen of every single mutant, with every node as a read-out. So many `shards` must merge to the same.
pub fn whole_screen(subject: &Subject, with_basins: bool, shards: u64) -> Screen {
    let mutations = every_mutation(subject);
    let plan = ScreenPlan {
        mutants: [0, 1].map(|size| mutants_of_size(&mutations, size)).concat(),
        readouts: signals_of(subject.model.components.ids(), subject.model),
        with_basins,
        keeps_attractors: true,
        ..ScreenPlan::default()
    };
    let context = context(|_| {});
    let screen = Screen::run(subject, &plan, &context).unwrap();
    assert_eq!(screen.rows.len(), 1 + mutations.len());
    let sharded = merged(shards, |shard| {
        ShardJob::screen(subject.clone(), plan.clone(), shard, &context).run(None, &context).unwrap()
    });
    assert_eq!(sharded, json_of_screen(&screen));
    screen
}

#[test]
fn each_row_of_a_screen_is_the_run_with_those_nodes_set() {
    for_seeds(30, |random| {
        let size = pick(random, &[2, 5, 8, 12, 19, 22]);
        let held = 1 + random.below(2);
        let mutants = |mutations: &[Mutation]| [0, held].map(|size| mutants_of_size(mutations, size)).concat();
        let model = numbered(network(random, Shape::Biological, size));
        let mut subject = Subject::new(&model);
        let last = model.components.ids().next_back().unwrap();
        subject.held[last] = pick(random, &[None, Some(Level::OFF), Some(Level::ON)]);
        let nodes: Vec<ComponentId> = subject.free_components().into_iter().take(3).collect();
        let mutations: Vec<Mutation> = nodes.iter().flat_map(|&node| [(node, Level::OFF), (node, Level::ON)]).collect();
        let engine = pick(random, &[Engine::Auto, Engine::Auto, Engine::Jit, Engine::Sat]);
        let question = pick(random, &[Question::Attractors, Question::Basins]);
        let plan = ScreenPlan {
            mutants: mutants(&mutations),
            readouts: signals_of(nodes, &model),
            with_basins: question == Question::Basins,
            keeps_attractors: true,
            ..ScreenPlan::default()
        };
        let context = context(|settings| settings.engine = engine);
        let screen = Screen::run(&subject, &plan, &context).unwrap();
        assert_eq!(screen.rows.len(), plan.mutants.len());
        assert_eq!(screen.rows[0].change, Some(Change { gained: Vec::new(), lost: Vec::new() }));
        for row in &screen.rows {
            let mut mutant = subject.clone();
            for &(node, value) in &row.mutant {
                mutant.held[node] = Some(value);
            }
            assert_eq!(row.attractors, mutant.answer(question, &context).attractors);
        }
        let sharded = merged(1 + random.below(5) as u64, |shard| {
            ShardJob::screen(subject.clone(), plan.clone(), shard, &context).run(None, &context).unwrap()
        });
        assert_eq!(sharded, json_of_screen(&screen));
    });
}

#[test]
fn merged_shards_equal_the_single_run() {
    for_seeds(60, |random| {
        let network =
            if random.below(4) == 0 { network(random, Shape::Biological, 26) } else { any_network(random, 0..=12) };
        let model = numbered(maybe_constrained(random, network));
        let mut subject = Subject::new(&model);
        if model.network.has_condition() {
            subject.condition = Some("some condition".to_owned());
        }
        let question = pick(random, &[Question::Attractors, Question::Basins, Question::Count]);
        let context = context(|_| {});
        let sharded = merged(1 + random.below(7) as u64, |shard| {
            ShardJob::enumeration(subject.clone(), question, shard, &context).unwrap().run(None, &context).unwrap()
        });
        assert_eq!(sharded, json_of_findings(&subject.answer(question, &context)));
    });
}

#[test]
fn a_trajectory_follows_the_update_to_its_first_periodic_state() {
    for_seeds(60, |random| {
        let model = numbered(any_network(random, 1..=9));
        let start: State = model.network.nodes().map(|_| random.bit()).collect();
        let trajectory = Trajectory::follow(&Subject::new(&model), &start, &[], &context(|_| {}));
        let states = &trajectory.states;
        let transient = trajectory.transient().unwrap();
        let updates: Vec<State> = states.iter().map(|state| model.network.update(state)).collect();
        assert_eq!([&[start], &updates[..]].concat(), [&states[..], &states[transient..=transient]].concat());
        let periodic: Vec<State> =
            oracle::basins(&model.network).into_iter().flat_map(|attractor| attractor.states().to_vec()).collect();
        assert_eq!(states.iter().position(|state| periodic.contains(state)), Some(transient));
    });
}
