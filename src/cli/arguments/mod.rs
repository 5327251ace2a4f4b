//! The commands, their options and their help. Those of the questions about a model come from the API.

mod settings;
mod tools;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, Subcommand};
pub use settings::given;
use settings::{argument, with_groups};
pub use tools::{Check, Doc, Equiv, Fmt, Merge, MessageFormat, Test, Tool, Verify};

use crate::api::front_end::{Command, Request, Setting, commands};
use crate::api::{Error, Format, ShardJob};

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
  banc model.bnet --start EGF=1             only the attractors that this state reaches
  banc query model.bnet 'EF Apoptosis'      can it happen, and by what path?
  banc screen model.ban --readout Apoptosis every single mutant
  banc control model.ban --goal Apoptosis   what to knock out or over-express
  banc synth lib.ban Filter                 the smallest equal of a module

Exit status:
  0 complete   1 wrong model, or failed test   2 wrong usage   3 stopped early   4 internal error";

#[derive(Args, Clone)]
pub struct Output {
    /// Write to this file; its extension implies `--format`
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// [default: text, or dot for graphs]
    #[arg(long, value_parser = format())]
    pub format: Option<Format>,
    /// The title of a picture or a report
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
}

/// Part `part` of `parts`, from 1.
#[derive(Clone, Copy)]
pub struct PartOfJob {
    pub part: u64,
    pub parts: u64,
}

pub fn parser() -> clap::Command {
    let kinds = || commands().filter(|command| command.examples.is_none());
    let emit = Arg::new("emit").long("emit").value_name("KIND").help("What to write [default: attractors]");
    let main = clap::Command::new("banc")
        .arg(model())
        // They are taken only so as to say what is wrong with them.
        .arg(Arg::new("extra").num_args(0..).hide(true).value_parser(clap::value_parser!(PathBuf)))
        .arg(emit.value_parser(PossibleValuesParser::new(
            kinds().map(|kind| PossibleValue::new(kind.name).help(kind.help)),
        )));
    let mut main = with_options_of(main, &Vec::from_iter(kinds()));
    for command in commands() {
        let Some(examples) = command.examples else { continue };
        let operand =
            command.operand.map(|it| Arg::new(it.name).value_name(it.value_name).help(it.help).required(true));
        let subcommand = with_options_of(clap::Command::new(command.name).arg(model()).args(operand), &[command]);
        main = main.subcommand(
            subcommand.about(command.help).after_help(format!("Examples:\n  {}", examples.replace('\n', "\n  "))),
        );
    }
    main = Tool::augment_subcommands(main);
    for (name, groups) in tools::GROUPS {
        main = main.mut_subcommand(name, |tool| with_groups(tool, groups));
    }
    main.about("Finds the exact attractors and basins of Boolean automata networks")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .max_term_width(110)
        .arg_required_else_help(true)
        .args_conflicts_with_subcommands(true)
        .subcommand_negates_reqs(true)
}

fn model() -> Arg {
    let help = "The model, in any format that banc reads; `-` for standard input";
    Arg::new("file").value_name("FILE").required(true).value_parser(clap::value_parser!(PathBuf)).help(help)
}

/// `commands` have the same groups.
fn with_options_of(parser: clap::Command, commands: &[&Command]) -> clap::Command {
    let mut parser = Output::augment_args(parser);
    for setting in commands.iter().flat_map(|command| command.settings) {
        if parser.get_arguments().all(|arg| arg.get_id() != setting.name) {
            parser = parser.arg(argument(setting));
        }
    }
    if commands.iter().any(|command| command.can_be_sharded()) {
        let help =
            "Do part I of N, from 1, and write it to `-o FILE` for `banc merge`; skipped if FILE holds it already";
        parser = parser.arg(
            Arg::new("shard").long("shard").value_name("I/N").value_parser(part_of_job).requires("path").help(help),
        );
    }
    with_groups(parser, commands[0].groups)
}

/// Every option of the API's. Several may have one name.
pub fn all_settings() -> impl Iterator<Item = &'static Setting> {
    commands().flat_map(|command| command.settings).copied().chain(Request::default().settings())
}

/// `request`, with the options that were given.
pub fn filled(mut request: Request, matches: &ArgMatches) -> Result<Request, Error> {
    let mut names = Vec::new();
    for setting in request.settings() {
        if !names.contains(&setting.name) {
            names.push(setting.name);
            for text in given(setting, matches) {
                request.set(setting.name, text)?;
            }
        }
    }
    Ok(request)
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(Format::name))
        .try_map(|name| Format::from_name(&name).ok_or("it is no format"))
}

fn part_of_job(text: &str) -> Result<PartOfJob, &'static str> {
    if let Some((part, parts)) = text.split_once('/')
        && let (Ok(part), Ok(parts)) = (part.parse(), parts.parse())
        && (1..=parts).contains(&part)
        && parts <= ShardJob::MOST_PARTS
    {
        return Ok(PartOfJob { part, parts });
    }
    Err("write it as I/N, with I from 1 to N, and N up to 1,000,000")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_count_from_one() {
        assert!(part_of_job("1/1").is_ok());
        assert!(["0/2", "3/2", "1/1000001", "1", "a/b"].iter().all(|text| part_of_job(text).is_err()));
    }

    #[test]
    fn the_options_of_each_command_fit_together() {
        parser().debug_assert();
    }
}
