//! What rules mean, whatever their form: truth tables, smaller circuits, essential variables and signs.

mod cofactoring;
mod cover;
mod effects;
mod factoring;
mod influence;
mod inputs;
mod lints;
mod minimise;
mod resynthesis;
mod shape;
mod tabulator;
mod truth;
mod wide;

pub use cover::{Cube, irredundant_cover};
use effects::Effects;
pub use influence::{InteractionGraph, Sign, interaction_graph, regulators, regulators_of};
pub use inputs::{free_inputs, hold, random_states};
pub use lints::lint_rules;
pub use minimise::{minimise_rules, minimise_rules_until};
pub use resynthesis::resynthesise;
pub use tabulator::Tabulator;
pub use truth::Truth;
