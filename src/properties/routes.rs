//! The whole search against brute force, with its thresholds shrunk so that small networks take every route.

use std::sync::Arc;
use std::time::Duration;

use super::generate::{self, Shape, maybe_constrained, numbered};
use super::{for_seeds, oracle, pick, read, sudden_stop};
use crate::engines::{
    Attractor, Context, EngineChoice as Engine, Monitor, Periods, Route, Settings, Shard, Technique, Thresholds,
};
use crate::ir::{Model, Network};
use crate::passes::{Optimisation, Pass, Plan};
use crate::random::Random;
use crate::study::{Findings, Merged, Question, ShardFile, ShardJob, Subject, merge};
use crate::watch::{Stop, Watch};

pub fn small_thresholds(random: &mut Random) -> Thresholds {
    Thresholds {
        tiny: random.below(3),
        enumerated_unreduced: random.below(4),
        few_inputs: random.below(2),
        first_turn: Duration::from_micros(pick(random, &[1, 30, 1_000])),
        enumeration_penalty: pick(random, &[1, 100, 100_000]),
        always_tabulated: random.below(4),
        long_enumeration_above: 7,
        merged_above: 7,
        most_eliminated: pick(random, &[1, 128]),
        window_penalty: pick(random, &[0.0, 1.0]),
        landmark_penalty: pick(random, &[0.0, 1.0]),
        cached_table_bits: random.below(8),
        ranks_in_a_stage: 1 + random.below(3),
        blocks_per_portion: 1 + random.below(2) as u64,
        narrow_keys: pick(random, &[0, 31]),
        gatherer_slots: 1 + random.below(20),
        spilt_states: 1 + random.below(20),
        few_gathered_states: random.below(8),
        first_path_length: 1 + random.below(2),
        longest_closed_path: pick(random, &[2, 200]),
        sliding_effort: pick(random, &[0, 100, 1_000_000]),
        first_pause: 1,
        widest_equation: 3 + random.below(4),
        walk_patience: random.below(2),
        first_steps: pick(random, &[1, 100, 1 << 16]),
        first_sweep: pick(random, &[4, 1 << 16]),
        listed_for_formulas: pick(random, &[0, 0, 1 << 12]),
        first_bdd_room: pick(random, &[200, 2_000, 20_000]),
        first_sift: 4 + random.below(30),
        largest_cluster: random.below(20),
        few_periodic_states: random.below(3),
        unsifted_layers: random.below(20),
        layers_on_one_thread: random.below(40),
        undivided_layers: random.below(20),
        overlap_of_halves: pick(random, &[0.5, 10.0]),
        listed_for_phenotypes: random.below(6),
    }
}

/// Any but the engines that some problem cannot do without.
pub fn without_some(random: &mut Random) -> Vec<Technique> {
    use Technique::{AttractorsFirst, Bdd, BddBasins, Enumeration, Sat, Walks};
    let may_go =
        |technique: &Technique| ![AttractorsFirst, Bdd, BddBasins, Enumeration, Sat, Walks].contains(technique);
    Technique::ALL.iter().copied().filter(may_go).filter(|_| random.below(6) == 0).collect()
}

/// One run, and what brute force says of it.
struct Case {
    model: Model,
    settings: Settings,
    question: Question,
    expected: Vec<Attractor>,
}

impl Case {
    fn new(random: &mut Random) -> Self {
        let network = network(random);
        let network = maybe_constrained(random, network);
        let periods =
            if random.below(3) == 0 { Periods::UpTo(1 + random.below(9).saturating_sub(3)) } else { Periods::Any };
        let mut expected = oracle::basins(&network);
        expected.retain(|attractor| periods.allows(attractor.states().len()));
        let states: usize = expected.iter().map(|attractor| attractor.states().len()).sum();
        let settings = Settings {
            engine: pick(random, &[Engine::Auto, Engine::Auto, Engine::Auto, Engine::Jit, Engine::Sat, Engine::Bdd]),
            without: without_some(random),
            plan: plan(random, &network),
            threads: Some(1 + random.below(3)),
            max_states: pick(random, &[states.saturating_sub(1), states / 4, states, states, 1_000_000, 1_000_000]),
            periods,
            thresholds: small_thresholds(random),
            ..Settings::default()
        };
        let question = pick(random, &[Question::Attractors, Question::Basins, Question::Count]);
        Self { model: numbered(network), settings, question, expected }
    }

    fn subject(&self) -> Subject<'_> {
        let condition = self.model.network.has_condition().then(|| "some condition".to_owned());
        Subject { condition, ..Subject::new(&self.model) }
    }

    fn overflows(&self) -> bool {
        let states: usize = self.expected.iter().map(|attractor| attractor.states().len()).sum();
        self.question != Question::Count && states > self.settings.max_states
    }

    /// A result without a stop is the whole truth, and one with a stop is nothing but the truth.
    /// `injected` is the stop that the test has arranged, if any.
    fn check(&self, findings: &Findings, injected: Option<Stop>) {
        let about = format!("{:?} {:?} {:?}\n{}", findings.stop(), self.question, self.settings, self.model);
        let census = oracle::census(&self.expected);
        if findings.outcome.is_counted() {
            assert_eq!(findings.census, census, "{about}");
        }
        assert!(findings.census.periods().all(|(period, count)| *count <= census.count_of(period)), "{about}");
        for listed in &findings.attractors {
            let real = self.expected.iter().find(|real| real.states() == listed.states()).expect(&about);
            assert!(listed.basin.is_none() || listed.basin == real.basin, "{about}");
        }
        let mut shown: Vec<&Attractor> = findings.attractors.iter().collect();
        for long in &findings.long_cycles {
            let real = self.expected.iter().find(|real| real.states().contains(&long.state)).expect(&about);
            assert_eq!(long.period, real.states().len().into(), "{about}");
            assert!(long.basin.is_none() || long.basin == real.basin, "{about}");
            assert!(shown.iter().all(|other| other.states() != real.states()), "{about}");
            shown.push(real);
        }
        match (findings.stop(), self.question) {
            (None, Question::Basins) => assert_eq!(findings.attractors, self.expected, "{about}"),
            (None, Question::Attractors) => assert_eq!(findings.attractors.len(), self.expected.len(), "{about}"),
            (Some(Stop::TooManyStates), _) => assert!(self.overflows(), "{about}"),
            (None, _) => {}
            (stop, _) => assert_eq!(stop, injected, "{about}"),
        }
    }
}

pub fn network(random: &mut Random) -> Network {
    let part = |random: &mut Random, shape, most: usize| {
        let size = 1 + random.below(most);
        generate::network(random, shape, size)
    };
    match random.below(9) {
        0 | 1 => part(random, Shape::Chaotic, 11),
        2 => part(random, Shape::Needle, 10),
        3 => part(random, Shape::Reversible, 7),
        4 => Network::side_by_side(&[
            part(random, Shape::Reversible, 4),
            part(random, Shape::Biological, 5),
            part(random, Shape::Reversible, 3),
        ]),
        // Many cycles of period 2 beside one of period 3, which together are longer than a bound may allow.
        5 => {
            let rules = "x, on & !x\ny, on & !y\nz, on & !z\non, on\na, !a & !b\nb, a";
            Network::side_by_side(&[read(rules).unwrap().network, part(random, Shape::Biological, 4)])
        }
        6 => part(random, Shape::Lattice, 10),
        _ => part(random, Shape::Biological, 13),
    }
}

pub fn plan(random: &mut Random, network: &Network) -> Plan {
    let optimisation = pick(random, &[Optimisation::None, Optimisation::Cheap, Optimisation::Full, Optimisation::Full]);
    let mut passes: Vec<Pass> = (0..random.below(4)).map(|_| pick(random, &Pass::ALL)).collect();
    passes.push(Pass::Paper);
    let cut = network.nodes().filter(|_| random.bit()).collect();
    Plan { optimisation, passes: (random.below(6) == 0).then_some(passes), cut: (random.below(6) == 0).then_some(cut) }
}

#[test]
fn every_route_of_the_search_agrees_with_brute_force() {
    let monitor = Arc::new(Monitor::default());
    for_seeds(1_200, |random| {
        let case = Case::new(random);
        let context = Context::new(case.settings.clone(), Watch::default(), monitor.clone());
        let findings = case.subject().answer(case.question, &context);
        case.check(&findings, None);
        assert_eq!(findings.stop(), case.overflows().then_some(Stop::TooManyStates), "{:?}", case.settings);
    });
    let missed: Vec<_> =
        Route::ALL.iter().filter(|&&route| !route.is_for_spaces() && !monitor.has_seen(route)).collect();
    assert!(missed.is_empty(), "no case took {missed:?}");
}

#[test]
fn a_search_that_is_stopped_at_any_point_shows_only_the_truth() {
    let stopped_with_something = std::cell::Cell::new(0);
    for_seeds(1_000, |random| {
        let case = Case::new(random);
        let most_checks = 1 << random.below(10);
        let stop = sudden_stop(random);
        let watch = Watch::default().after_checks(random.below(most_checks), stop);
        let findings =
            case.subject().answer(case.question, &Context::new(case.settings.clone(), watch, Arc::default()));
        case.check(&findings, Some(stop));
        if findings.stop() == Some(stop) && !findings.census.is_empty() {
            stopped_with_something.set(stopped_with_something.get() + 1);
        }
    });
    assert!(stopped_with_something.get() >= 100, "only {stopped_with_something:?} partial results");
}

#[test]
fn shards_that_are_stopped_and_run_again_merge_to_the_truth() {
    for_seeds(300, |random| {
        let mut case = Case::new(random);
        case.settings.engine = Engine::Auto;
        case.settings.max_states = 1_000_000;
        let subject = case.subject();
        let count = 1 + random.below(5) as u64;
        let mut files = Vec::new();
        for index in 0..count {
            let run = |watch: Watch| {
                let context = Context::new(case.settings.clone(), watch, Arc::default());
                ShardJob::enumeration(subject.clone(), case.question, Shard { index, count }, &context)?
                    .run(None, &context)
            };
            let first_try = run(Watch::default().after_checks(random.below(60), sudden_stop(random)));
            let file = first_try.or_else(|_| run(Watch::default())).unwrap();
            files.push((index.to_string(), ShardFile::parse("part", &file.to_text()).unwrap()));
        }
        let Ok(Merged::Findings { findings, .. }) = merge(files) else { panic!("the shards do not merge") };
        assert_eq!(findings.stop(), None);
        case.check(&findings, None);
    });
}

#[test]
fn shards_that_divide_the_states_differently_do_not_merge() {
    let model = numbered(generate::network(&mut Random::new(1), Shape::Chaotic, 14));
    let subject = Subject::new(&model);
    let part = |index: u64, merged_above: usize| {
        let context = super::context(|settings| settings.thresholds.merged_above = merged_above);
        let job = ShardJob::enumeration(subject.clone(), Question::Count, Shard { index, count: 2 }, &context).unwrap();
        (index.to_string(), job.run(None, &context).unwrap())
    };
    assert!(merge(vec![part(0, 7), part(1, 7)]).is_ok());
    assert!(merge(vec![part(0, 7), part(1, 16)]).is_err_and(|faults| faults[0].message.contains("foreign")));
}
