//! The engines that find attractors and basins: enumeration, SAT search, BDDs and random walks. Each is an [`Engine`].

mod asynchronous;
mod bdd;
mod breakdown;
mod census;
mod context;
mod enumerate;
mod fixed;
mod inputs;
mod interface;
mod outcome;
mod periods;
mod product;
mod sampling;
mod sat;
mod set;
mod shard;
mod spaces;
mod trace;

pub use asynchronous::{AsynchronousEngine, negative_feedback_set};
pub use bdd::BddEngine;
pub use breakdown::{Breakdown, Bucket, Sightings};
pub use census::Census;
pub use context::{Context, EngineChoice, Listener, Monitor, Route, Settings, Thresholds};
pub use enumerate::{Enumeration, Enumerator, LARGEST as LARGEST_ENUMERATION};
pub use fixed::FixedPointCounter;
pub use inputs::InputSet;
pub use interface::{Cost, Engine, Prospect, Turn};
pub use outcome::Outcome;
pub use periods::Periods;
pub use product::Factor;
pub use sampling::sample_basins;
pub use sat::SatEngine;
pub use set::{Attractor, AttractorSet, Wanted};
pub use shard::Shard;
pub use spaces::{Bounds, Percolated, TrapSpaceEngine};
pub use trace::glimpse;
