//! Multi-valued networks against a brute force over levels.

use std::sync::Arc;

use super::logic::sign_of_effects;
use super::logical::{Basin, Jumps, Logical, spelled};
use super::routes::small_thresholds;
use super::studies::{json_of_findings, merged, whole_screen};
use super::{context, for_seeds, pick, read};
use crate::engines::{Attractor, Context, EngineChoice as Engine, Monitor, Periods, Route, Settings};
use crate::formats::{Format, write_model};
use crate::ids::Id;
use crate::ir::{ComponentId, Level, Levels, Model};
use crate::logic::{Sign, free_inputs, regulators};
use crate::passes::{Optimisation, Plan};
use crate::random::Random;
use crate::study::{Dynamics, Question, ShardJob, Subject, Trajectory};
use crate::verify::{Claim, Fault, Verdict};
use crate::watch::Watch;

/// A network with some nodes held, and its model.
fn case(random: &mut Random, most_bits: usize) -> (Logical, Model) {
    let mut logical = Logical::random(random, most_bits, Jumps::Sometimes);
    logical.hold_some(random);
    let model = read(&logical.as_ban()).unwrap();
    (logical, model)
}

fn subject<'a>(logical: &Logical, model: &'a Model) -> Subject<'a> {
    Subject { held: logical.held.iter().map(|&held| Level::new(held?)).collect(), ..Subject::new(model) }
}

/// A missing basin is 0.
fn in_digits(attractors: &[Attractor], levels: &Levels) -> Vec<Basin> {
    let spell = |attractor: &Attractor| {
        let size = attractor.basin.as_ref().map_or(0, |basin| basin.try_into().unwrap());
        (attractor.states().iter().map(|state| levels.spell(state)).collect(), size)
    };
    attractors.iter().map(spell).collect()
}

fn basins_of(subject: &Subject) -> Vec<Basin> {
    in_digits(&subject.answer(Question::Basins, &context(|_| {})).attractors, &subject.model.levels)
}

fn cycles(basins: Vec<Basin>) -> Vec<Vec<String>> {
    basins.into_iter().map(|(cycle, _)| cycle).collect()
}

fn assert_same_update(logical: &Logical, text: &str) {
    let Model { network, levels, .. } = read(text).unwrap();
    for state in logical.states() {
        let next = network.update(&levels.parse(&spelled(&state)).unwrap());
        assert_eq!(Some(next), levels.parse(&spelled(&logical.update(&state))), "from {state:?} in\n{text}");
    }
}

#[test]
fn every_format_with_levels_is_read_as_its_tables_say() {
    for_seeds(100, |random| {
        let logical = Logical::random(random, 9, Jumps::Never);
        for text in [logical.as_ban(), logical.as_sbml(), logical.as_ginml(random)] {
            assert_same_update(&logical, &text);
        }
    });
}

#[test]
fn every_route_counts_real_states_alone() {
    let monitor = Arc::new(Monitor::default());
    for_seeds(500, |random| {
        let (logical, mut model) = case(random, 13);
        let mut expected = logical.basins();
        if random.below(3) == 0 {
            model.network.invariant = !model.network.circuit.var(model.levels.first_bit(ComponentId::new(0)));
            expected.retain(|(cycle, _)| cycle.iter().all(|state| state.starts_with('0')));
        }
        let periods = if random.below(4) == 0 { Periods::UpTo(1 + random.below(3)) } else { Periods::Any };
        expected.retain(|(cycle, _)| periods.allows(cycle.len()));
        let optimisation = pick(random, &[Optimisation::None, Optimisation::Cheap, Optimisation::Full]);
        let settings = Settings {
            engine: pick(random, &[Engine::Auto, Engine::Auto, Engine::Jit, Engine::Sat, Engine::Bdd]),
            plan: Plan { optimisation, ..Plan::default() },
            periods,
            without: super::routes::without_some(random),
            thresholds: if random.below(4) == 0 { Default::default() } else { small_thresholds(random) },
            ..Settings::default()
        };
        let context = Context::new(settings, Watch::default(), monitor.clone());
        let answer = |question| subject(&logical, &model).answer(question, &context);
        assert_eq!(answer(Question::Count).census.attractors(), expected.len().into());
        assert_eq!(in_digits(&answer(Question::Basins).attractors, &model.levels), expected, "{}", logical.as_ban());
        assert_eq!(cycles(in_digits(&answer(Question::Attractors).attractors, &model.levels)), cycles(expected));
    });
    assert!([Route::BasinsBackwards, Route::BasinsOfJoinedParts].iter().all(|&route| monitor.has_seen(route)));
}

#[test]
fn what_is_written_has_the_same_basins_or_in_bits_the_same_periods() {
    for_seeds(120, |random| {
        let jumps = pick(random, &[Jumps::Never, Jumps::Sometimes]);
        let mut logical = Logical::random(random, 9, jumps);
        logical.hold_some(random);
        let model = read(&logical.as_ban()).unwrap();
        let held = subject(&logical, &model);
        let expected = logical.basins();
        for format in [Format::Ban, Format::Sbml, Format::Bnet, Format::Booleannet, Format::Aeon, Format::Cnet] {
            let Ok(written) = write_model(&held.mutated(), format, &Watch::default()) else {
                assert!(matches!(format, Format::Sbml | Format::Aeon) && jumps == Jumps::Sometimes);
                continue;
            };
            let again = read(&written.text).unwrap();
            if matches!(format, Format::Ban | Format::Sbml) {
                assert_eq!(basins_of(&subject(&logical, &again)), expected, "{}", written.text);
                assert_eq!(cycles(basins_of(&Subject::new(&again))), cycles(expected.clone()), "{}", written.text);
                continue;
            }
            let periods = |basins: &[Basin]| basins.iter().map(|(cycle, _)| cycle.len()).collect::<Vec<usize>>();
            assert_eq!(periods(&basins_of(&Subject::new(&again))), periods(&expected), "{}", written.text);
        }
    });
}

#[test]
fn a_screen_holds_each_node_at_each_level() {
    for_seeds(40, |random| {
        let (logical, model) = case(random, 9);
        let with_basins = random.bit();
        let screen = whole_screen(&subject(&logical, &model), with_basins, 3);
        for row in &screen.rows {
            let mut mutant = logical.clone();
            for &(node, level) in &row.mutant {
                mutant.held[node.index()] = Some(level.number());
            }
            let found = in_digits(&row.attractors, &model.levels);
            assert!(!with_basins || found == mutant.basins());
            assert_eq!(cycles(found), cycles(mutant.basins()));
        }
    });
}

#[test]
fn merged_shards_count_real_states_alone() {
    for_seeds(60, |random| {
        let (logical, model) = case(random, 12);
        let subject = subject(&logical, &model);
        let question = pick(random, &[Question::Attractors, Question::Basins, Question::Basins, Question::Count]);
        let context = context(|_| {});
        let sharded = merged(1 + random.below(5) as u64, |shard| {
            ShardJob::enumeration(subject.clone(), question, shard, &context).unwrap().run(None, &context).unwrap()
        });
        assert_eq!(sharded, json_of_findings(&subject.answer(question, &context)));
    });
}

#[test]
fn samples_favour_no_level() {
    const SAMPLES: usize = 20_000;
    for_seeds(20, |random| {
        let (logical, model) = case(random, 8);
        let question = Question::Samples { samples: SAMPLES as u64, seed: random.word() };
        let sampled =
            in_digits(&subject(&logical, &model).answer(question, &context(|_| {})).attractors, &model.levels);
        for (cycle, size) in logical.basins() {
            let hits = sampled.iter().find(|(found, _)| *found == cycle).map_or(0, |&(_, hits)| hits);
            assert!((hits as f64 / SAMPLES as f64 - size as f64 / logical.states().len() as f64).abs() < 0.02);
        }
    });
}

#[test]
fn the_state_graph_and_a_trajectory_follow_the_levels() {
    for_seeds(40, |random| {
        let (logical, model) = case(random, 8);
        let subject = subject(&logical, &model);
        let dynamics = Dynamics::of(&subject).unwrap();
        let arcs = dynamics.successors.entries().map(|(from, &to)| [from, to].map(|state| dynamics.digits(state)));
        let states = logical.states();
        assert!(arcs.eq(states.iter().map(|state| [spelled(state), spelled(&logical.update(state))])));

        let mut state = pick(random, &states);
        let start = model.levels.parse(&spelled(&state)).unwrap();
        for reached in Trajectory::follow(&subject, &start, &[], &context(|_| {})).states {
            assert_eq!(model.levels.spell(&reached), spelled(&state));
            state = logical.update(&state);
        }
    });
}

#[test]
fn verify_proves_the_true_list_and_refutes_a_shorter_one() {
    for_seeds(100, |random| {
        let (logical, model) = case(random, 9);
        let Model { network, levels, .. } = &model;
        let held = subject(&logical, &model).held;
        let mut claim = Claim {
            network,
            levels,
            held,
            update: crate::ir::Update::Parallel,
            substeps: vec![levels.components().collect()],
            max_period: None,
            cycles: Vec::new(),
            basins: Vec::new(),
        };
        for (cycle, size) in logical.basins() {
            claim.cycles.push(cycle.iter().map(|digits| levels.parse(digits).unwrap()).collect());
            claim.basins.push(Some(size.into()));
        }
        assert_eq!(claim.verify(u64::MAX, &Watch::default()).0, Verdict::Proved);
        claim.basins.clear();
        let lost = claim.cycles.swap_remove(random.below(claim.cycles.len()));
        let (verdict, _) = claim.verify(u64::MAX, &Watch::default());
        assert!(matches!(verdict, Verdict::Refuted(Fault::Missing { state, .. }) if lost.contains(&state)));
    });
}

fn sign(logical: &Logical, regulator: usize, target: usize) -> Option<Sign> {
    let mut raises = false;
    let mut lowers = false;
    for low in logical.states().into_iter().filter(|state| state[regulator] < logical.nodes[regulator].highest) {
        let mut high = low.clone();
        high[regulator] += 1;
        raises |= logical.update(&high)[target] > logical.update(&low)[target];
        lowers |= logical.update(&high)[target] < logical.update(&low)[target];
    }
    sign_of_effects(raises, lowers)
}

#[test]
fn signs_and_free_inputs_are_those_of_the_levels() {
    for_seeds(100, |random| {
        let logical = Logical::random(random, 8, Jumps::Sometimes);
        let model = read(&logical.as_ban()).unwrap();
        let never_changes = |node: &ComponentId| {
            logical.states().iter().all(|state| logical.update(state)[node.index()] == state[node.index()])
        };
        assert_eq!(free_inputs(&model, &Watch::default()), Ok(model.components.ids().filter(never_changes).collect()));
        for (target, found) in regulators(&model.network, &model.levels, &Watch::default()).entries() {
            let with_sign =
                |regulator: ComponentId| Some((regulator, sign(&logical, regulator.index(), target.index())?));
            assert_eq!(
                *found,
                model.components.ids().filter_map(with_sign).collect::<Vec<_>>(),
                "{}",
                logical.as_ban()
            );
        }
    });
}
