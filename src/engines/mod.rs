//! The engines that find attractors and basins: enumeration, SAT search, BDDs and random walks. Each is an [`Engine`].

mod asynchronous;
mod attractor;
mod bdd;
mod breakdown;
mod census;
pub mod chain;
mod context;
mod enumerate;
mod fixed;
mod inputs;
mod interface;
mod layered;
mod listing;
mod long;
mod memo;
mod outcome;
mod periods;
mod product;
pub mod runs;
pub mod safety;
mod sampling;
mod sat;
mod set;
pub mod sets;
mod shard;
mod spaces;
mod stages;
mod state_graph;
pub mod temporal;
mod trace;

pub use asynchronous::{AsynchronousEngine, Basins, Fates, Scout, negative_feedback_set, states_within};
pub use attractor::{Attractor, Form};
pub use bdd::BddEngine;
pub use breakdown::{Breakdown, Bucket, Observations};
pub use census::Census;
pub use context::{Context, EngineChoice, Listener, Monitor, Route, Settings, Technique, Thresholds};
pub use enumerate::{
    CountedPart, Enumeration, Enumerator, LARGEST as LARGEST_ENUMERATION, Transients, census_of_legs,
    cost_of_enumerating, foreseen_symmetry,
};
pub use fixed::FixedPointCounter;
pub use inputs::InputSet;
pub use interface::{Answer, BasinSizes, Engine, Problem, Turn};
pub use layered::LayeredBasins;
pub use long::LongCycle;
pub use memo::Memo;
pub use outcome::Outcome;
pub use periods::Periods;
pub use product::Factor;
pub use sampling::{Starts, follow_starts};
pub use sat::SatEngine;
pub use set::{AttractorSet, Wanted};
pub use shard::Shard;
pub use spaces::{Bounds, Leap, Percolated, Permissive, TrapSpaceEngine};
pub use state_graph::{StateGraph, Vertex};
pub use trace::{glimpse, settles_slowly};
