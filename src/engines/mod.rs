//! Finding attractors and basins: enumeration, SAT search, decision diagrams, and the choice between them.

mod basins;
mod bdd;
mod census;
mod choose;
mod context;
mod enumerate;
mod found;
mod overflow;
mod periods;
mod route;
mod sampling;
mod sat;
mod search;
mod split;
mod thresholds;
mod trace;

pub use basins::basins;
pub use bdd::STACK_VARIABLE as BDD_STACK_VARIABLE;
pub use census::Census;
pub use context::{Context, Engine, Monitor, Settings, Shard};
pub use enumerate::{Enumerator, LARGEST as LARGEST_ENUMERATION};
pub use found::{Attractor, Found, Wanted};
pub use periods::Periods;
pub use route::Route;
pub use sampling::sample_basins;
pub use search::attractors;
pub use thresholds::Thresholds;
