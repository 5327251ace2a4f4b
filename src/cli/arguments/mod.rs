//! The commands, their options and their help.

mod groups;
mod values;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
pub use groups::{Filter, Output, Part, Reading, Search, Setup};
pub use values::{Emit, PartOfJob};
use values::{bytes, positive, seconds};

use crate::api::Question;

const EXAMPLES: &str = "\
Examples:
  banc model.ban                            every attractor
  banc model.bnet --emit basins             with exact basins
  banc model.bnet --set p53=0 --inputs 0    a knock-out, with the free inputs off
  banc model.sbml --emit count              how many attractors of each period
  banc model.bnet --update async            the attractors under asynchronous update
  banc model.bnet --emit ban -o model.ban   convert a model
  banc model.ban --emit basins -o run.html  a report with pictures
  banc model.bnet --readout Death,Growth    the phenotypes, and the inputs that lead to each
  banc screen model.ban --readout Apoptosis every single mutant
  banc control model.ban --goal Apoptosis   what to knock out or over-express

Exit status:
  0 complete   1 wrong model, or failed test   2 wrong usage   3 stopped early   4 internal error";

#[derive(Parser)]
#[command(name = "banc", version, after_help = EXAMPLES, arg_required_else_help = true, max_term_width = 110)]
#[command(about = "Finds the exact attractors and basins of Boolean automata networks")]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Subcommand)]
pub enum Command {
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
    /// Follow one state to its attractor
    #[command(
        after_help = "Examples:\n  banc simulate yeast.ban --start Cln3=1,Cdh1=1,Sic1=1\n  banc simulate clock.ban --seed 7 --schedule light=1@0,0@12 -o day.svg"
    )]
    Simulate(Simulate),
    /// Compare every knock-out and over-expression with the wild type
    #[command(
        after_help = "Examples:\n  banc screen model.ban --readout Apoptosis --basins\n  banc screen model.ban --double --nodes p53,Mdm2,ATM -o screen.csv"
    )]
    Screen(Screen),
    /// Find the smallest sets of knock-outs and over-expressions after which every attractor meets a goal
    #[command(
        after_help = "Examples:\n  banc control model.ban --goal Apoptosis --inputs 0\n  banc control model.bnet --goal '!Growth' --goal 'oscillates p53' --up-to 2 --only knockout"
    )]
    Control(Control),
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
}

#[derive(Args)]
pub struct Run {
    /// The model, in any format that banc reads; `-` for standard input
    #[arg(required = true)]
    pub file: Option<PathBuf>,
    /// Taken only so as to say what is wrong with them.
    #[arg(hide = true)]
    pub extra: Vec<PathBuf>,
    /// What to write [default: attractors]
    #[arg(long, value_name = "KIND")]
    pub emit: Option<Emit>,
    #[command(flatten)]
    pub output: Output,
    /// Group the attractors by what these nodes or expressions do, in place of the list
    #[arg(long, value_name = "A,B", conflicts_with = "shard", allow_hyphen_values = true)]
    pub readout: Vec<String>,
    /// Leave the nodes that never differ out of the picture of the attractors
    #[arg(long, conflicts_with_all = ["shard", "readout"])]
    pub differences: bool,
    /// Say of each attractor whether it lies in a minimal trap space
    #[arg(long, conflicts_with_all = ["shard", "readout"])]
    pub trap_spaces: bool,
    /// Write the network that the passes leave, not the model as written
    #[arg(long)]
    pub reduced: bool,
    /// Estimate basins from this many random states
    #[arg(long, value_name = "N", value_parser = positive::<u64>(Question::MOST_SAMPLES), conflicts_with = "shard")]
    pub samples: Option<u64>,
    /// The seed of `--samples` [default: 0]
    #[arg(long, requires = "samples")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub part: Part,
    /// Unfold at these nodes, not at a minimum feedback vertex set
    #[arg(long, value_name = "A,B")]
    pub cut: Vec<String>,
    #[command(flatten)]
    pub setup: Setup,
    #[command(flatten)]
    pub filter: Filter,
    #[command(flatten)]
    pub search: Search,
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
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    #[arg(long, default_value = "text")]
    pub format: MessageFormat,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Test {
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Run only the tests whose title holds this text
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    pub filter: String,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub search: Search,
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
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Fmt {
    /// `-` formats standard input to standard output
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Doc {
    /// A library, or `std` for the standard one
    #[arg(default_value = "std")]
    pub file: PathBuf,
    /// Write to this file
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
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
pub struct Simulate {
    pub file: PathBuf,
    /// The first state: one digit for each node, `random`, or `a=1,b=0`; the nodes left out start as the file says
    /// or at 0, and with `*=*` at random
    #[arg(long, value_name = "STATE")]
    pub start: Vec<String>,
    /// The seed of a random start, and of an asynchronous or permissive path [default: 0]
    #[arg(long)]
    pub seed: Option<u64>,
    /// The length of an asynchronous or permissive path that meets no fixed point [default: 10 for each node]
    #[arg(long, value_name = "N")]
    pub steps: Option<usize>,
    /// Drive a node: `light=0011` by update, or `light=1@0,0@12` by time; the last value lasts
    #[arg(long, value_name = "NAME=VALUES")]
    pub schedule: Vec<String>,
    #[command(flatten)]
    pub output: Output,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop after this many states
    #[arg(long, value_name = "N", default_value = "1000000")]
    pub max_states: usize,
    #[command(flatten)]
    pub setup: Setup,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Mutation {
    Knockout,
    Overexpression,
}

#[derive(Args)]
pub struct Screen {
    pub file: PathBuf,
    /// Mutate every pair of nodes, not every node
    #[arg(long)]
    pub double: bool,
    /// The nodes to mutate [default: all that are not held]
    #[arg(long, value_name = "A,B")]
    pub nodes: Vec<String>,
    /// One kind of mutation, not both
    #[arg(long, value_name = "KIND")]
    pub only: Option<Mutation>,
    /// Nodes or expressions whose values each row reports
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    pub readout: Vec<String>,
    /// Find exact basins, and report each read-out's share of them
    #[arg(long)]
    pub basins: bool,
    #[command(flatten)]
    pub part: Part,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub setup: Setup,
    #[command(flatten)]
    pub filter: Filter,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Control {
    pub file: PathBuf,
    /// What every attractor must do: `EXPR` always, `sometimes EXPR` or `oscillates EXPR`. Repeatable
    #[arg(long, value_name = "CONDITION", required = true, allow_hyphen_values = true)]
    pub goal: Vec<String>,
    /// Hold at most this many nodes
    #[arg(long, value_name = "K", default_value = "3")]
    pub up_to: usize,
    /// The nodes that may be held [default: all that are free, and that the goal does not name]
    #[arg(long, value_name = "A,B")]
    pub nodes: Vec<String>,
    /// One kind of mutation, not both
    #[arg(long, value_name = "KIND")]
    pub only: Option<Mutation>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub setup: Setup,
    #[command(flatten)]
    pub search: Search,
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
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The most memory to use, as in 500M or 4G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub reading: Reading,
}
