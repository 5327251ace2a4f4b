//! What rules mean, whatever their form: truth tables, smaller circuits, essential variables and signs.

mod cofactoring;
mod cover;
mod effects;
mod example;
mod expansions;
mod factoring;
mod influence;
mod inputs;
mod lints;
mod minimise;
mod over_levels;
mod rates;
mod real_states;
mod resynthesis;
mod scales;
mod shape;
mod spread;
mod tabulator;
mod targets;
mod truth;
mod wide;

pub use cover::{Cube, irredundant_cover};
use effects::Effects;
pub use example::find_example;
pub use influence::{Sign, regulators, regulators_of, signs_of_wires};
pub use inputs::{free_inputs, random_states};
pub use lints::{empty_model, lint_rules};
pub use minimise::{minimise_narrow_rules, minimise_rules, minimise_rules_until};
pub use over_levels::resynthesise_over_levels;
pub use rates::{Algebra, Rate, TooIntricate, Way};
pub use resynthesis::{resynthesise, resynthesise_where};
pub use scales::scale_of;
pub use spread::{Known, trap_space_round};
pub use tabulator::Tabulator;
pub use targets::{Motion, Targets};
pub use truth::Truth;
