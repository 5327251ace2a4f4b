//! Every question about a model.

use super::request::Command;
use super::{
    forms, graphs, interventions, query, reduction, saved, screening, searches, simulate, synthesis, transients,
};

/// In the order of the command line's help. The first is its default.
pub fn commands() -> impl Iterator<Item = &'static Command> {
    [
        &searches::ATTRACTORS,
        &searches::BASINS,
        &searches::COUNT,
        &searches::PROBABILITIES,
        &transients::TRANSIENTS,
        &reduction::PASSES,
    ]
    .into_iter()
    .chain(&forms::LISTINGS)
    .chain(&forms::CONVERSIONS)
    .chain([
        &graphs::GRAPH,
        &graphs::DYNAMICS,
        &saved::SAVED,
        &simulate::SIMULATE,
        &query::QUERY,
        &screening::SCREEN,
        &interventions::CONTROL,
        &synthesis::SYNTH,
    ])
}
