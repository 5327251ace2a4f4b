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

pub use basins::{basins_by_sightings, with_guard, without_guard};

use crate::engines::{AttractorSet, Context, Wanted};
use crate::ir::{Levels, Mode, Network};
use crate::watch::{Halt, Paused};

/// `levels` say which states are real, and so count in a basin. Under asynchronous update, they say which bits
/// are updated together.
pub fn search(network: &Network, levels: &Levels, wanted: Wanted, context: &Context) -> AttractorSet {
    let set = match wanted {
        _ if context.settings.mode == Mode::Asynchronous && !levels.is_boolean() => {
            attractors::find_with_jumps(network, levels, wanted, context)
        }
        Wanted::Count | Wanted::List => attractors::find(network, wanted, context),
        Wanted::Basins => basins::find(network, levels, context),
    };
    set.unwrap_or_else(|Paused| AttractorSet::stopped(Halt::Pause.outside_a_race()))
}
