//! Each engine, with its usual thresholds, against brute force.

use std::borrow::Cow;
use std::sync::Arc;

use super::generate::{self, SHAPES, Shape, any_network, maybe_constrained};
use super::routes::small_thresholds;
use super::{context, for_seeds, oracle, pick, read};
use crate::engines::{
    Answer, Attractor, AttractorSet, BddEngine, Context, Engine, EngineChoice, Enumeration, Enumerator,
    FixedPointCounter, LayeredBasins, Periods, SatEngine, Shard, Starts, Turn, Wanted, follow_starts,
};
use crate::ir::{Network, State};
use crate::jit::{Compilation, LANES, Lanes, Stepper, pack_states, unpack_states};
use crate::passes::Optimisation;
use crate::random::Random;
use crate::strategy;
use crate::study::ratio;
use crate::system::System;
use crate::watch::{Stop, Switch, Watch};

const ENGINES: [EngineChoice; 4] = [EngineChoice::Auto, EngineChoice::Jit, EngineChoice::Sat, EngineChoice::Bdd];

fn any_settings(random: &mut Random, engine: EngineChoice) -> Context {
    context(|settings| {
        settings.engine = engine;
        settings.plan.optimisation = pick(random, &[Optimisation::None, Optimisation::Cheap, Optimisation::Full]);
        settings.threads = Some(1 + random.below(4));
    })
}

/// The solver needs a path as long as the longest transient, and BDDs a step for each update of a period.
fn suits_every_engine(random: &mut Random, largest: usize) -> Network {
    let shape = pick(random, &[&SHAPES[..], &[Shape::Biological; 4]].concat());
    let size = random.below(match shape {
        Shape::Saturating | Shape::Reversible | Shape::Lattice => 8,
        Shape::Chaotic | Shape::Needle => 12,
        Shape::Biological | Shape::Modular => largest + 1,
    });
    generate::network(random, shape, size)
}

fn search(network: &Network, wanted: Wanted, context: &Context) -> AttractorSet {
    strategy::search(&System::parallel(network), wanted, context)
}

fn enumerate(network: &Network, context: &Context) -> AttractorSet {
    let enumerator = Enumerator::new(Cow::Borrowed(network), Shard::WHOLE, context).unwrap();
    enumerator.run(Shard::WHOLE, Wanted::Basins, context)
}

/// Whether each attractor of `set` is one of `all`, with its true basin if it has any.
fn lists_only_the_truth(set: &AttractorSet, all: &[Attractor]) -> bool {
    set.attractors().iter().all(|listed| {
        all.iter()
            .any(|real| real.states() == listed.states() && (listed.basin.is_none() || listed.basin == real.basin))
    })
}

#[test]
fn compiled_and_interpreted_updates_match_the_evaluator() {
    for_seeds(60, |random| {
        let network = any_network(random, 1..=150);
        let states: Vec<State> =
            (0..1 + random.below(LANES)).map(|_| network.nodes().map(|_| random.bit()).collect()).collect();
        let expected: Vec<State> = states.iter().map(|state| network.update(&network.update(state))).collect();
        for compilation in [Compilation::AT_ONCE, Compilation::WHEN_IT_PAYS] {
            let mut stepper = Stepper::new(&network, compilation);
            let mut block = vec![Lanes::NONE; network.size()];
            pack_states(&states, &mut block);
            stepper.advance(&mut block, 2);
            assert_eq!(stepper.is_compiled(), compilation == Compilation::AT_ONCE);
            assert_eq!(unpack_states(&block, states.len()), expected);
        }
    });
}

/// Where the processor has no 512-bit vectors, both kinds are Cranelift's.
#[test]
fn both_kinds_of_code_match_the_evaluator_on_many_blocks() {
    for_seeds(120, |random| {
        let network = any_network(random, 1..=90);
        let (count, updates) = (1 + random.below(6 * LANES), 1 + random.below(5));
        let states: Vec<State> = (0..count).map(|_| network.nodes().map(|_| random.bit()).collect()).collect();
        let later = |state: &State| (0..updates).fold(state.clone(), |state, _| network.update(&state));
        let expected: Vec<State> = states.iter().map(later).collect();
        for may_be_wide in [false, true] {
            let mut blocks = vec![Lanes::NONE; count.div_ceil(LANES) * network.size()];
            for (states, block) in states.chunks(LANES).zip(blocks.chunks_mut(network.size())) {
                pack_states(states, block);
            }
            Stepper::new(&network, Compilation { is_at_once: true, may_be_wide }).advance(&mut blocks, updates);
            let found = blocks.chunks(network.size()).flat_map(|block| unpack_states(block, LANES));
            assert!(found.take(count).eq(expected.iter().cloned()), "{may_be_wide}");
        }
    });
}

#[test]
fn enumeration_is_exact_below_at_and_above_one_vector() {
    for_seeds(3, |random| {
        for size in 0..=14 {
            for shape in SHAPES {
                let network = generate::network(random, shape, size);
                let set = enumerate(&network, &any_settings(random, EngineChoice::Jit));
                assert_eq!((set.stop(), set.attractors()), (None, oracle::basins(&network)), "{shape:?} {size}");
            }
        }
    });
}

#[test]
fn enumeration_is_exact_where_states_merge_and_threads_share_the_work() {
    for_seeds(1, |random| {
        for shape in [&SHAPES[..], &[Shape::Biological; 3]].concat() {
            let size = 17 + random.below(3);
            let network = generate::network(random, shape, size);
            let expected = oracle::basins(&network);
            for threads in [1, 2, 5] {
                let set = enumerate(&network, &context(|settings| settings.threads = Some(threads)));
                assert!(set.attractors() == expected, "{shape:?} on {threads} threads");
            }
        }
    });
}

#[test]
fn engines_levels_and_threads_agree_with_brute_force() {
    for_seeds(150, |random| {
        let network = suits_every_engine(random, 14);
        let network = maybe_constrained(random, network);
        let expected = oracle::basins(&network);
        for engine in ENGINES {
            let context = any_settings(random, engine);
            for (wanted, list) in [
                (Wanted::Count, None),
                (Wanted::List, Some(oracle::without_basins(&expected))),
                (Wanted::Basins, Some(expected.clone())),
            ] {
                let set = search(&network, wanted, &context);
                assert_eq!((set.stop(), &set.census), (None, &oracle::census(&expected)), "{engine:?} {wanted:?}");
                if let Some(list) = list {
                    assert_eq!(set.attractors(), list, "{engine:?} {wanted:?}");
                }
            }
        }
    });
}

#[test]
fn engines_agree_past_the_reach_of_brute_force() {
    for_seeds(20, |random| {
        let size = 20 + random.below(5);
        let network = generate::network(random, Shape::Biological, size);
        let network = maybe_constrained(random, network);
        let expected = enumerate(&network, &context(|_| {}));
        assert_eq!(expected.stop(), None);
        for engine in ENGINES {
            let context = any_settings(random, engine);
            assert_eq!(search(&network, Wanted::Basins, &context).attractors(), expected.attractors(), "{engine:?}");
            assert_eq!(search(&network, Wanted::Count, &context).census, expected.census, "{engine:?}");
        }
    });
}

fn finished<A: Answer>(mut engine: impl Engine<A>, context: &Context) -> A {
    // Enumeration pauses once if its sample changes its estimate.
    let turn = match engine.resume(context) {
        Turn::Paused => engine.resume(context),
        turn => turn,
    };
    let Turn::Finished(set) = turn else { panic!("the engine did not finish") };
    assert_eq!(set.stop(), None);
    set
}

/// A ring of cells, whose `rule` reads `left`, `own` and `right`.
fn lattice(cells: usize, rule: &str) -> Network {
    let line = |cell: usize| {
        let name = |offset: usize| format!("x{}", (cell + offset) % cells);
        let rule = rule.replace("left", &name(cells - 1)).replace("own", &name(0)).replace("right", &name(1));
        format!("x{cell}, {rule}\n")
    };
    read(&(0..cells).map(line).collect::<String>()).unwrap().network
}

#[test]
fn a_lattice_that_freezes_is_counted() {
    let majority = lattice(24, "left & own | left & right | own & right");
    let census = finished(Enumeration::new(Cow::Borrowed(&majority), Wanted::Count), &context(|_| {})).census;
    // The fixed points are the rings with no lone cell, which the Lucas number L(24) + 2 counts. Stripes are the one cycle.
    assert_eq!([1u8, 2].map(|period| census.count_of(&period.into())), [103_684u32.into(), 1u8.into()]);
}

#[test]
fn the_solver_finds_thousands_of_attractors() {
    let frozen = lattice(15, "own");
    let census = finished(SatEngine::new(&frozen, Wanted::Count), &context(|_| {})).census;
    assert_eq!(census.attractors(), (1u32 << 15).into());
}

#[test]
fn the_counter_counts_and_lists_the_fixed_points() {
    for_seeds(300, |random| {
        let network = any_network(random, 0..=12);
        let network = maybe_constrained(random, network);
        let mut expected = oracle::without_basins(&oracle::basins(&network));
        expected.retain(|attractor| attractor.states().len() == 1);
        let context = context(|settings| settings.thresholds.widest_equation = 3 + random.below(10));
        let answer = |wanted| finished(FixedPointCounter::new(&network, wanted), &context);
        assert_eq!(answer(Wanted::Count).census, oracle::census(&expected));
        assert_eq!(answer(Wanted::List).attractors(), expected);
    });
}

#[test]
fn the_counter_agrees_with_bdds_past_the_reach_of_brute_force() {
    for_seeds(20, |random| {
        let size = 30 + random.below(30);
        let network = generate::network(random, Shape::Biological, size);
        let context = context(|settings| settings.periods = Periods::UpTo(1));
        let counted = finished(FixedPointCounter::new(&network, Wanted::Count), &context);
        assert_eq!(counted.census, finished(BddEngine::for_cycles(network, Wanted::Count), &context).census);
    });
}

#[test]
fn both_kinds_of_bdd_find_the_basins_of_all_or_some_attractors_in_any_order_of_variables() {
    for_seeds(200, |random| {
        let network = suits_every_engine(random, 12);
        let mut expected = oracle::basins(&network);
        let are_all = random.bit();
        expected.retain(|_| are_all || random.bit());
        let cycles: Arc<[Vec<State>]> = expected.iter().map(|attractor| attractor.states().to_vec()).collect();
        let system = System::parallel(&network);
        let sizes = Ok(expected.iter().filter_map(|attractor| attractor.basin.clone()).collect());
        let context = context(|settings| {
            settings.thresholds = small_thresholds(random);
            settings.threads = Some(1 + random.below(3));
        });
        assert_eq!(finished(LayeredBasins::new(&system, &cycles, are_all), &context), sizes);
        assert_eq!(finished(BddEngine::for_basins(&system, cycles, are_all), &context), sizes);
    });
}

#[test]
fn layered_bdds_go_on_after_a_pause_at_every_point_and_stay_stopped_after_a_stop() {
    let paused = Switch::default();
    paused.throw();
    for_seeds(100, |random| {
        let network = suits_every_engine(random, 12);
        let expected = oracle::basins(&network);
        let cycles: Vec<Vec<State>> = expected.iter().map(|attractor| attractor.states().to_vec()).collect();
        let system = System::parallel(&network);
        let sizes = Ok(expected.iter().filter_map(|attractor| attractor.basin.clone()).collect());
        let context = context(|settings| settings.thresholds = small_thresholds(random));
        let pausing = context.watched_by(Watch::default().pausing_at(&paused));
        let mut engine = LayeredBasins::new(&system, &cycles, true);
        let set = loop {
            match engine.resume(&pausing) {
                Turn::Paused => {}
                Turn::Finished(set) | Turn::Failed(set) => break set,
            }
        };
        assert_eq!(set, sizes);

        let mut engine = LayeredBasins::new(&system, &cycles, true);
        let stopping = context.watched_by(Watch::default().after_checks(random.below(200), Stop::Interrupted));
        let Turn::Finished(first) = engine.resume(&stopping) else { panic!("an interruption is no failure") };
        let Turn::Finished(again) = engine.resume(&context) else { panic!("nothing pauses it") };
        assert_eq!(again, first);
        assert!(first == sizes || first == Err(Stop::Interrupted));
    });
}

#[test]
fn layered_bdds_count_past_128_bits() {
    // Each cell needs its left neighbour too, so only the ring that is all on stays on.
    let ring = lattice(130, "left & own");
    let cycles = [false, true].map(|value| vec![ring.nodes().map(|_| value).collect::<State>()]);
    let system = System::parallel(&ring);
    let sizes = finished(LayeredBasins::new(&system, &cycles, false), &context(|_| {}));
    assert_eq!(sizes, Ok(vec![system.levels.state_count() - 1u8, 1u8.into()]));
}

#[test]
fn a_period_bound_keeps_exactly_the_short_attractors() {
    for_seeds(80, |random| {
        let network = any_network(random, 0..=13);
        let network = maybe_constrained(random, network);
        let most = 1 + random.below(5);
        let mut expected = oracle::without_basins(&oracle::basins(&network));
        expected.retain(|attractor| attractor.states().len() <= most);
        for engine in ENGINES {
            let context = any_settings(random, engine).with(|settings| settings.periods = Periods::UpTo(most));
            assert_eq!(search(&network, Wanted::List, &context).attractors(), expected, "{engine:?}");
            assert_eq!(search(&network, Wanted::Count, &context).census, oracle::census(&expected), "{engine:?}");
        }
    });
}

#[test]
fn a_list_that_is_cut_short_says_so_and_holds_only_real_attractors() {
    for_seeds(80, |random| {
        let network = suits_every_engine(random, 14);
        let most = random.below(12);
        let expected = oracle::basins(&network);
        let states: usize = expected.iter().map(|attractor| attractor.states().len()).sum();
        let stop = if states <= most { None } else { Some(Stop::TooManyStates) };
        for engine in ENGINES {
            let context = any_settings(random, engine).with(|settings| settings.max_states = most);
            for wanted in [Wanted::List, Wanted::Basins] {
                let set = search(&network, wanted, &context);
                assert_eq!(set.stop(), stop, "{engine:?}");
                assert!(set.listed_states() <= most, "{engine:?}");
                assert!(!set.outcome.is_counted() || set.census == oracle::census(&expected), "{engine:?}");
                assert!(lists_only_the_truth(&set, &expected), "{engine:?}");
            }
        }
    });
}

#[test]
fn an_interrupted_search_is_marked_or_whole() {
    let interrupted = Switch::default();
    interrupted.throw();
    let watch = Watch::default().until(&interrupted, Stop::Interrupted);
    for_seeds(30, |random| {
        let network = suits_every_engine(random, 15);
        let expected = oracle::basins(&network);
        for engine in ENGINES {
            let set = search(&network, Wanted::Basins, &any_settings(random, engine).watched_by(watch.clone()));
            assert!(
                set.stop() == Some(Stop::Interrupted) || set.attractors() == expected,
                "{engine:?} {:?}",
                set.stop()
            );
            assert!(lists_only_the_truth(&set, &expected), "{engine:?}");
        }
    });
}

#[test]
fn samples_are_near_the_basins_and_the_same_on_any_threads() {
    const SAMPLES: u64 = 20_001;
    for_seeds(12, |random| {
        let network = suits_every_engine(random, 10);
        let seed = random.word();
        let [sampled, on_three_threads] = [1, 3].map(|threads| {
            let context = context(|settings| settings.threads = Some(threads));
            let (set, followed) =
                follow_starts(&System::parallel(&network), Starts::Drawn(None, seed), SAMPLES, &context);
            assert_eq!(followed, SAMPLES);
            set.attractors()
        });
        assert_eq!(sampled, on_three_threads);
        for real in oracle::basins(&network) {
            let found = sampled.iter().find(|found| found.states() == real.states());
            let hits = found.and_then(|found| found.basin.clone()).unwrap_or_default();
            let true_share = ratio(&real.basin.unwrap(), &(1u64 << network.size()).into());
            assert!((ratio(&hits, &SAMPLES.into()) - true_share).abs() < 0.02);
        }
    });
}
