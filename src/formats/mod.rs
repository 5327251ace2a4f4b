//! Other tools' formats: detection, reading and writing. `.ban` is written here too,
//! but read by `elaborate`.

mod container;
mod detect;
mod read;
mod workbook;
mod write;

#[cfg(any(test, fuzzing))]
pub use container::unpack;
pub use container::{files_of_model, read_model_text};
pub use detect::detect;
pub use read::{ModelText, named_by_extension, parameters_in, read_model};
pub use write::{
    FreshNames, Infix, ModuleSource, Statement, greek_name, write_ban, write_ban_module, write_condition, write_config,
    write_model,
};

/// The comment that BooleanNet files usually open with. Alone, it is a network with no nodes.
const BOOLEANNET_HEADING: &str = "#BOOLEAN RULES";

/// Formats without labels keep them in comments: `# label S_1 = p53`.
const LABEL_COMMENT: &str = "# label ";

/// Cell Collective's list of external components joins its equations as comments: `# external component: Cyclin D`.
const EXTERNAL_COMMENT: &str = "# external component:";

/// TabularQual's table of species joins that of its transitions after this line.
const SPECIES_COMMENT: &str = "\n# species\n";

/// What GINsim saves beside a graph joins it after this line, once for each entry of the archive.
const SAVED_COMMENT: &str = "\n<!-- saved with the graph -->\n";

/// A format that models are saved in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Format {
    /// banc's own language.
    Ban,
    /// BoolNet's `targets, factors`.
    Bnet,
    /// BooleanNet's `a *= b and c`.
    Booleannet,
    /// Plain equations, one a line.
    Equations,
    /// AEON's regulations and functions.
    Aeon,
    /// The truth tables of BNS and CANA.
    Cnet,
    /// SBML-qual.
    Sbml,
    /// GINsim's `.ginml` and `.zginml`, which banc only reads.
    Ginml,
    /// TabularQual's tables, as `.csv` or `.xlsx`, which banc only reads.
    TabularQual,
    /// MaBoSS's `.bnd`.
    Maboss,
    /// MaBoSS's `.cfg`, which is read only with its `.bnd`.
    MabossConfig,
}

impl Format {
    pub(crate) const ALL: [Self; 11] = [
        Self::Ban,
        Self::Bnet,
        Self::Booleannet,
        Self::Equations,
        Self::Aeon,
        Self::Cnet,
        Self::Sbml,
        Self::Ginml,
        Self::TabularQual,
        Self::Maboss,
        Self::MabossConfig,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ban => "ban",
            Self::Bnet => "bnet",
            Self::Booleannet => "booleannet",
            Self::Equations => "equations",
            Self::Aeon => "aeon",
            Self::Cnet => "cnet",
            Self::Sbml => "sbml",
            Self::Ginml => "ginml",
            Self::TabularQual => "tabularqual",
            Self::Maboss => "bnd",
            Self::MabossConfig => "cfg",
        }
    }

    /// The format of that name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }
}
