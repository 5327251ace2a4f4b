//! The options, and their help.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::diagnostics::Lint;
use crate::engines::{Engine, Shard};
use crate::passes::{Level, Pass};
use crate::{formats, report};

const EXAMPLES: &str = "\
Examples:
  banc model.ban                            every attractor
  banc model.bnet --emit basins             with exact basins
  banc model.bnet --set p53=0 --inputs 0    a knock-out, with the free inputs off
  banc model.sbml --emit count              how many attractors of each period
  banc model.bnet --emit ban -o model.ban   convert a model
  banc model.ban --emit basins -o run.html  a report with pictures
  banc screen model.ban --readout Apoptosis every single mutant

Exit status:
  0 complete   1 wrong model, or failed test   2 wrong usage   3 stopped early   4 internal error";

#[derive(Parser)]
#[command(name = "banc", version, after_help = EXAMPLES, arg_required_else_help = true, max_term_width = 110)]
#[command(about = "Finds the exact attractors and basins of Boolean automata networks under parallel update")]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// Every attractor
    Attractors,
    /// Every attractor, with the exact size of its basin
    Basins,
    /// The number of attractors of each period
    Count,
    /// Nodes, gates and time after each pass
    Passes,
    /// The circuit
    Ir,
    /// The acyclic module and its wiring
    Unfolded,
    /// The output functions of that module
    Outputs,
    /// Cranelift's input
    Clif,
    /// Cranelift's output
    Asm,
    /// The model as `.ban` source
    Ban,
    /// The model for BoolNet
    Bnet,
    /// The model as SBML-qual
    Sbml,
    /// The model for AEON
    Aeon,
    /// The model for BooleanNet
    Booleannet,
    /// The model for BNS and CANA
    Cnet,
    /// The signed interaction graph
    Graph,
    /// The state graph
    Dynamics,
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
    /// Write the network that the passes leave, not the model as written
    #[arg(long)]
    pub reduced: bool,
    /// Estimate basins from this many random states
    #[arg(long, value_name = "N", value_parser = positive::<u64>(1 << 53), conflicts_with = "shard")]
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

#[derive(Args)]
pub struct Part {
    /// Do part I of N, from 1, and write it to `-o FILE` for `banc merge`; skipped if FILE holds it already
    #[arg(long, value_name = "I/N", value_parser = shard, requires = "path")]
    pub shard: Option<Shard>,
}

#[derive(Args)]
pub struct Output {
    /// Write to this file; its extension implies `--format`
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// [default: text, or dot for graphs]
    #[arg(long)]
    pub format: Option<report::Format>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The file's format, if its content should not decide
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<formats::Format>,
    /// Also look for imports in this folder, before those of BAN_PATH
    #[arg(short = 'L', value_name = "FOLDER")]
    pub libraries: Vec<PathBuf>,
    /// Silence a kind of warning
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = lint())]
    pub allow: Vec<Lint>,
    /// Fail on any warning
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Inputs {
    Free,
    #[value(name = "0")]
    Off,
    #[value(name = "1")]
    On,
}

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct Setup {
    /// Which network, in a file with several
    #[arg(long, value_name = "NAME")]
    pub network: Option<String>,
    /// Hold a node at a value: a knock-out or over-expression
    #[arg(long, value_name = "NAME=0|1", value_parser = assignment)]
    pub set: Vec<(String, bool)>,
    /// Hold every free input; `--set` wins
    #[arg(long, default_value = "free")]
    pub inputs: Inputs,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Which attractors")]
pub struct Filter {
    /// Keep only attractors on which this condition always holds
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    pub condition: Option<String>,
    /// Look only for attractors up to this period; 1 for fixed points
    #[arg(long, value_name = "K", value_parser = positive::<usize>(u64::MAX >> 1))]
    pub max_period: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// How to search; the result never depends on it
    #[arg(long, default_value = "auto")]
    pub engine: Engine,
    /// How far to reduce the network [default: 2]
    #[arg(short = 'O', value_name = "LEVEL", overrides_with = "level")]
    pub level: Option<Level>,
    /// Run these passes, in this order, in place of a level's
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub passes: Option<Vec<Pass>>,
    /// [default: every core]
    #[arg(long, value_name = "N", value_parser = positive::<usize>(4096))]
    pub threads: Option<usize>,
    /// Stop after this long; in a screen, for each mutant
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop when a list would pass this many states
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = RangedU64ValueParser::<u64>::new())]
    pub max_states: u64,
    /// The most memory to use, as in 500M or 4G; a plain number is megabytes [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Say what was chosen and why
    #[arg(short, long)]
    pub verbose: bool,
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
    /// The first state: one digit for each node, or `a=1,b=0`
    #[arg(long, value_name = "STATE")]
    pub start: Vec<String>,
    /// Draw the nodes that `--start` leaves out at random, not 0 [default: 0, if there is no `--start`]
    #[arg(long)]
    pub seed: Option<u64>,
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
    /// Nodes whose values each row reports
    #[arg(long, value_name = "A,B")]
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

fn positive<T: TryFrom<u64> + Clone + Send + Sync + 'static>(most: u64) -> RangedU64ValueParser<T> {
    RangedU64ValueParser::new().range(1..=most)
}

fn lint() -> impl TypedValueParser<Value = Lint> {
    PossibleValuesParser::new(Lint::ALL.map(Lint::code)).try_map(|code| Lint::from_code(&code).ok_or("unknown code"))
}

pub fn assignment(text: &str) -> Result<(String, bool), &'static str> {
    match text.rsplit_once('=').map(|(name, value)| (name, value.trim())) {
        Some((name, "0" | "false")) => Ok((name.to_owned(), false)),
        Some((name, "1" | "true")) => Ok((name.to_owned(), true)),
        _ => Err("write it as NAME=0 or NAME=1"),
    }
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    match text.split_once('/').and_then(|(part, parts)| Some((part.parse::<u64>().ok()?, parts.parse().ok()?))) {
        Some((part, count @ ..=1_000_000)) if (1..=count).contains(&part) => Ok(Shard { index: part - 1, count }),
        _ => Err("write it as I/N, with I from 1 to N, and N up to 1,000,000"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, such as 0.5 or 60")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let (prefix, base) = match unit.to_ascii_uppercase().as_str() {
        "" => ("M".to_owned(), 1000.0),
        unit => (
            unit.trim_end_matches('B').trim_end_matches('I').to_owned(),
            if unit.contains('I') { 1024.0 } else { 1000.0f64 },
        ),
    };
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix);
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * base.powi(power as i32));
    bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64).ok_or("give a size, such as 500M or 4G")
}
