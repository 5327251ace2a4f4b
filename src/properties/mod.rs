//! Seeded property tests. Each holds one stage to the plain evaluator on random networks.

mod courses;
mod engines;
mod enumeration;
mod expansion;
mod fates;
mod formats;
pub mod generate;
mod graph;
mod interventions;
mod language;
mod levels;
mod logic;
mod logical;
mod markov;
mod modules;
pub mod oracle;
mod passes;
mod phenotypes;
mod probabilities;
mod queries;
mod robustness;
mod routes;
mod schedules;
mod signs;
mod spaces;
mod specimen;
mod started;
mod studies;
mod verify;

pub use formats::{read, zipped};
use proptest::prelude::any;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::engines::{Context, Settings};
use crate::random::Random;
use crate::watch::{Stop, Watch};

/// Runs `property` on `cases` seeds, the same ones on every run. A failure prints its seed.
pub fn for_seeds(cases: u32, property: impl Fn(&mut Random)) {
    let scale = std::env::var("BANC_TEST_SCALE").ok().and_then(|scale| scale.parse().ok()).unwrap_or(1);
    let config = Config { cases: cases * scale, max_shrink_iters: 0, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let holds = |seed| {
        property(&mut Random::new(seed));
        Ok(())
    };
    runner.run(&any::<u64>(), holds).unwrap();
}

pub fn context(change: impl FnOnce(&mut Settings)) -> Context {
    let mut settings = Settings::default();
    change(&mut settings);
    Context::new(settings, Watch::default(), Default::default())
}

/// A stop that can come at any check. Engines take one for memory as their own failure, and let others try.
fn sudden_stop(random: &mut Random) -> Stop {
    pick(random, &[Stop::Interrupted, Stop::Memory(1)])
}

pub fn pick<T: Clone>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())].clone()
}
