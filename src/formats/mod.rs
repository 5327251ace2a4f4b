//! Other tools' formats: detection, reading and writing. `.ban` is written here too,
//! but read by `elaborate`.

mod detect;
mod read;
mod write;

pub use detect::detect;
pub use read::read_model;
pub use write::{FreshNames, Infix, spellings, write_ban, write_ban_module, write_model};

/// The comment that BooleanNet files usually open with. Alone, it is a network with no nodes.
const BOOLEANNET_HEADING: &str = "#BOOLEAN RULES";

/// A format that models are saved in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Ban,
    #[value(alias = "boolnet", alias = "csv")]
    Bnet,
    Booleannet,
    Equations,
    Aeon,
    Cnet,
    Sbml,
}
