//! Every question about a model.

use super::request::Command;
use super::{forms, graphs, interventions, reduction, screen, searches, simulate, synthesis, transients};

/// In the order of the command line's help. The first is its default.
pub fn commands() -> impl Iterator<Item = &'static Command> {
    [&searches::ATTRACTORS, &searches::BASINS, &searches::COUNT, &transients::TRANSIENTS, &reduction::PASSES]
        .into_iter()
        .chain(&forms::LISTINGS)
        .chain(&forms::CONVERSIONS)
        .chain([
            &graphs::GRAPH,
            &graphs::DYNAMICS,
            &simulate::SIMULATE,
            &screen::SCREEN,
            &interventions::CONTROL,
            &synthesis::SYNTH,
        ])
}
