use super::generate::{self, SHAPES, Shape, any_network, maybe_constrained};
use super::{context, for_seeds, oracle, pick};
use crate::engines::{Context, Engine, Enumerator, Periods, Wanted, attractors, basins, sample_basins};
use crate::ir::{Network, State};
use crate::jit::{Compilation, LANES, Lanes, Stepper, pack_states, unpack_states};
use crate::passes::Level;
use crate::random::Random;
use crate::watch::{Stop, Switch, Watch};

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Jit, Engine::Sat, Engine::Bdd];

fn any_settings(random: &mut Random, engine: Engine) -> Context {
    let (level, threads) = (pick(random, &[Level::None, Level::Cheap, Level::Full]), 1 + random.below(4));
    context(|settings| (settings.engine, settings.plan.level, settings.threads) = (engine, level, Some(threads)))
}

/// The solver needs a path as long as the longest transient, and diagrams a step for each update of a period.
fn suits_every_engine(random: &mut Random, largest: usize) -> Network {
    let shape = pick(random, &[&SHAPES[..], &[Shape::Biological; 4]].concat());
    let size = random.below(match shape {
        Shape::Saturating | Shape::Reversible => 8,
        Shape::Chaotic | Shape::Needle => 12,
        Shape::Biological | Shape::Modular => largest + 1,
    });
    generate::network(random, shape, size)
}

#[test]
fn compiled_and_interpreted_updates_match_the_evaluator() {
    for_seeds(60, |random| {
        let network = any_network(random, 1..=150);
        let states: Vec<State> =
            (0..1 + random.below(LANES)).map(|_| network.nodes().map(|_| random.bit()).collect()).collect();
        let expected: Vec<State> = states.iter().map(|state| network.update(&network.update(state))).collect();
        for compilation in [Compilation::AtOnce, Compilation::WhenItPays] {
            let (mut stepper, mut block) = (Stepper::new(&network, compilation), vec![Lanes::NONE; network.size()]);
            pack_states(&states, &mut block);
            stepper.advance(&mut block, 2);
            assert_eq!(stepper.is_compiled(), compilation == Compilation::AtOnce);
            assert_eq!(unpack_states(&block, states.len()), expected);
        }
    });
}

#[test]
fn enumeration_is_exact_below_at_and_above_one_vector() {
    for_seeds(3, |random| {
        for (size, shape) in (0..=14).flat_map(|size| SHAPES.map(|shape| (size, shape))) {
            let network = generate::network(random, shape, size);
            let found = Enumerator::solve(&network, Wanted::List, true, &any_settings(random, Engine::Jit));
            assert_eq!((found.stop, found.attractors()), (None, oracle::basins(&network)), "{shape:?} {size}");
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
                let found = Enumerator::solve(
                    &network,
                    Wanted::List,
                    true,
                    &context(|settings| settings.threads = Some(threads)),
                );
                assert!(found.attractors() == expected, "{shape:?} on {threads} threads");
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
            let (list, count, weighed) = (
                attractors(&network, Wanted::List, &context),
                attractors(&network, Wanted::Count, &context),
                basins(&network, &context),
            );
            assert_eq!((list.stop, count.stop, weighed.stop), (None, None, None), "{engine:?}");
            assert_eq!(list.attractors(), oracle::without_basins(&expected), "{engine:?}");
            assert_eq!(
                (&list.census, &count.census),
                (&oracle::census(&expected), &oracle::census(&expected)),
                "{engine:?}"
            );
            assert_eq!(weighed.attractors(), expected, "{engine:?}");
        }
    });
}

#[test]
fn engines_agree_past_the_reach_of_brute_force() {
    for_seeds(20, |random| {
        let size = 20 + random.below(5);
        let network = generate::network(random, Shape::Biological, size);
        let network = maybe_constrained(random, network);
        let expected = Enumerator::solve(&network, Wanted::List, true, &context(|_| {}));
        assert_eq!(expected.stop, None);
        for engine in ENGINES {
            let context = any_settings(random, engine);
            assert_eq!(basins(&network, &context).attractors(), expected.attractors(), "{engine:?}");
            assert_eq!(attractors(&network, Wanted::Count, &context).census, expected.census, "{engine:?}");
        }
    });
}

#[test]
fn a_period_bound_keeps_exactly_the_short_attractors() {
    for_seeds(80, |random| {
        let network = any_network(random, 0..=13);
        let (network, most) = (maybe_constrained(random, network), 1 + random.below(5));
        let mut expected = oracle::basins(&network);
        expected.retain(|attractor| attractor.period() <= most);
        for engine in ENGINES {
            let context = any_settings(random, engine).with(|settings| settings.periods = Periods::UpTo(most));
            assert_eq!(
                attractors(&network, Wanted::List, &context).attractors(),
                oracle::without_basins(&expected),
                "{engine:?}"
            );
            assert_eq!(attractors(&network, Wanted::Count, &context).census, oracle::census(&expected), "{engine:?}");
        }
    });
}

#[test]
fn a_list_that_is_cut_short_says_so_and_holds_only_real_attractors() {
    for_seeds(80, |random| {
        let (network, most) = (suits_every_engine(random, 14), random.below(12));
        let expected = oracle::basins(&network);
        let fits = expected.iter().map(|attractor| attractor.period()).sum::<usize>() <= most;
        for engine in ENGINES {
            let context = any_settings(random, engine).with(|settings| settings.max_states = most);
            for found in [attractors(&network, Wanted::List, &context), basins(&network, &context)] {
                assert_eq!(found.stop, (!fits).then_some(Stop::TooManyStates), "{engine:?}");
                assert!(found.listed_states() <= most, "{engine:?}");
                assert!(!found.is_counted || found.census == oracle::census(&expected), "{engine:?}");
                for listed in found.attractors() {
                    assert!(
                        expected.iter().any(|real| real.states == listed.states
                            && (listed.basin.is_none() || listed.basin == real.basin)),
                        "{engine:?}"
                    );
                }
            }
        }
    });
}

#[test]
fn an_interrupted_search_is_marked_or_whole() {
    for_seeds(30, |random| {
        let (network, interrupted) = (suits_every_engine(random, 15), Switch::default());
        interrupted.throw();
        let expected = oracle::basins(&network);
        for engine in ENGINES {
            let found = basins(
                &network,
                &any_settings(random, engine).watched_by(Watch::default().until(&interrupted, Stop::Interrupted)),
            );
            assert!(
                found.stop == Some(Stop::Interrupted) || found.attractors() == expected,
                "{engine:?} {:?}",
                found.stop
            );
            assert!(found.attractors().iter().all(|listed| expected.iter().any(|real| real.states == listed.states
                && listed.basin.iter().all(|basin| Some(basin) == real.basin.as_ref()))));
        }
    });
}

#[test]
fn samples_are_near_the_basins_and_the_same_on_any_threads() {
    const SAMPLES: u64 = 20_001;
    for_seeds(12, |random| {
        let (network, seed) = (suits_every_engine(random, 10), random.word());
        let [one, three] = [1, 3].map(|threads| {
            sample_basins(&network, SAMPLES, seed, &context(|settings| settings.threads = Some(threads)))
        });
        assert_eq!((one.0.attractors(), one.1), (three.0.attractors(), SAMPLES));
        for real in oracle::basins(&network) {
            let share = |attractor: Option<&crate::engines::Attractor>, total: u64| {
                attractor
                    .map_or(0.0, |found| u64::try_from(found.basin.clone().unwrap()).unwrap() as f64 / total as f64)
            };
            let sampled = share(one.0.attractors().iter().find(|found| found.states == real.states), SAMPLES);
            assert!((sampled - share(Some(&real), 1 << network.size())).abs() < 0.02);
        }
    });
}
