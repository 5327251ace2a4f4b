//! Each command turns its options into calls of the API, and writes the result.

mod ask;
mod check;
mod equiv;
mod help;
mod library;
mod merge;
mod prepare;
mod shard;
mod verify;

use clap::{ArgMatches, FromArgMatches};

use super::arguments::{Output, Tool, filled};
use super::failure::{Ending, Failure, Status};
use crate::api::front_end::{Request, commands};
use crate::diagnostics::Diagnostic;

pub fn run(matches: &ArgMatches) -> Ending {
    const PARSED: &str = "the parser was made from it";
    let Some((name, own)) = matches.subcommand() else {
        return ask::emit(matches, &Output::from_arg_matches(matches).expect(PARSED));
    };
    if let Some(command) = commands().find(|command| command.name == name) {
        return ask::run(command, own, &Output::from_arg_matches(own).expect(PARSED));
    }
    let request = &filled(Request::default(), own)?;
    match Tool::from_arg_matches(matches).expect(PARSED) {
        Tool::Check(arguments) => check::run(&arguments, request),
        Tool::Test(arguments) => library::test(&arguments, request),
        Tool::Fmt(arguments) => library::format(&arguments),
        Tool::Doc(arguments) => library::document(&arguments, request),
        Tool::Equiv(arguments) => equiv::run(&arguments, request),
        Tool::Merge(arguments) => merge::run(&arguments),
        Tool::Verify(arguments) => verify::run(&arguments, request),
        Tool::Lsp(arguments) => crate::lsp::serve(arguments.libraries)
            .map_err(|error| Failure::new(Status::Failed, Diagnostic::error(error.to_string()))),
        Tool::Completions { shell } => help::completions(shell),
        Tool::Man => help::manual(),
        Tool::Options => help::options(),
    }
}
