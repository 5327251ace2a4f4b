//! The commands that work on whole files.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};

use super::Output;
use crate::api::front_end::{BOUNDS, Group, READING, SEARCH};

/// The shared options that each takes.
pub static GROUPS: [(&str, &[&Group]); 5] = [
    ("check", &[&READING]),
    ("test", &[&READING, &SEARCH]),
    ("equiv", &[&READING, &SEARCH]),
    ("doc", &[&READING]),
    ("verify", &[&BOUNDS, &READING]),
];

#[derive(Subcommand)]
pub enum Tool {
    /// Report errors and likely mistakes without running anything
    Check(Check),
    /// Run the `test` blocks of files
    Test(Test),
    /// Decide whether two modules, or two networks, may replace each other
    #[command(
        after_help = "Examples:\n  banc equiv lib.ban Fast 'Slow<3>'\n  banc equiv old.ban:Filter new.ban:Filter\n  banc equiv model.bnet reduced.ban"
    )]
    Equiv(Equiv),
    /// Format `.ban` files in place
    Fmt(Fmt),
    /// Write a library's reference from its doc comments, as Markdown
    Doc(Doc),
    /// Serve an editor on standard input and output
    Lsp(Lsp),
    /// Join the files of `--shard` into the result of the single run
    Merge(Merge),
    /// Prove that a saved list of attractors is right and complete, by another method than the search's
    #[command(
        after_help = "Example:\n  banc model.bnet --inputs 0 -o result.json\n  banc verify model.bnet result.json --cnf proof.cnf\n\nExit status:\n  0 right and complete   1 wrong   3 undecided"
    )]
    Verify(Verify),
    /// Write a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual page
    Man,
    /// List every option with the kind of value that it takes, for the R package
    #[command(hide = true)]
    Options,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With the source lines
    Text,
    /// `file:line:column: message`, one a line
    Short,
    Json,
}

#[derive(Args)]
pub struct Check {
    /// Files, or folders of `.ban` files
    #[arg(default_value = ".")]
    pub files: Vec<PathBuf>,
    #[arg(long, default_value = "text")]
    pub format: MessageFormat,
}

#[derive(Args)]
pub struct Test {
    /// Files, or folders of `.ban` files
    #[arg(default_value = ".")]
    pub files: Vec<PathBuf>,
    /// Run only the tests whose title holds this text
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    pub filter: String,
}

#[derive(Args)]
pub struct Equiv {
    /// A file and two of its items; or two of `FILE` or `FILE:ITEM`
    #[arg(required = true, num_args = 2..=3, value_name = "WHAT")]
    pub operands: Vec<String>,
    /// Ask only whether two networks have as many attractors of each period, as is done if their nodes differ
    #[arg(long)]
    pub isomorphic: bool,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Fmt {
    /// Files, or folders of them; `-` formats standard input to standard output
    #[arg(default_value = ".")]
    pub files: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Doc {
    /// A library, a folder of them, or `std` for the standard one
    #[arg(default_value = ".")]
    pub file: PathBuf,
    /// Write to this file
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
}

#[derive(Args)]
pub struct Lsp {
    /// Also look for imports in this folder
    #[arg(short = 'L', value_name = "FOLDER")]
    pub libraries: Vec<PathBuf>,
    /// Some editors add this; it is the only transport
    #[arg(long, hide = true)]
    pub stdio: bool,
}

#[derive(Args)]
pub struct Merge {
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Verify {
    /// The model that the result is about
    pub model: PathBuf,
    /// A list of attractors, saved as JSON; `-` for standard input
    pub result: PathBuf,
    /// Also write the DIMACS formula whose unsatisfiability proves the list complete
    #[arg(long, value_name = "FILE")]
    pub cnf: Option<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}
