//! From a question about a network to its answer: reduce the network, take it apart, and let engines race on the pieces.
//!
//! `policy` makes every choice between engines, and `race` carries them out.

mod attractors;
mod basins;
mod overflow;
mod piece;
mod policy;
mod race;
mod settled;
mod split;
mod starts;
mod transients;

pub use basins::{basins_by_observations, with_guard, without_guard};
pub use starts::from_start;
pub use transients::transients;

use crate::engines::{AttractorSet, Context, Wanted};
use crate::system::System;
use crate::watch::{Halt, Paused};

pub fn search(system: &System, wanted: Wanted, context: &Context) -> AttractorSet {
    let set = match wanted {
        Wanted::Count | Wanted::List => attractors::find(system, wanted, context),
        Wanted::Basins => basins::find(system, context),
    };
    set.unwrap_or_else(|Paused| AttractorSet::stopped(Halt::Pause.outside_a_race()))
}
