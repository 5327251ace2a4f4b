//! One file for each command. Each turns its options into calls of the API, and writes the result.

mod check;
mod control;
mod emit;
mod equiv;
mod help;
mod library;
mod merge;
mod phenotypes;
mod prepare;
mod screen;
mod shard;
mod simulate;
mod verify;

use super::arguments::{Cli, Command};
use super::failure::{Ending, Failure, Status};
use crate::diagnostics::Diagnostic;

pub fn run(cli: Cli) -> Ending {
    match cli.command {
        None => emit::run(&cli.run),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Test(arguments)) => library::test(&arguments),
        Some(Command::Fmt(arguments)) => library::format(&arguments),
        Some(Command::Doc(arguments)) => library::document(&arguments),
        Some(Command::Equiv(arguments)) => equiv::run(&arguments),
        Some(Command::Simulate(arguments)) => simulate::run(&arguments),
        Some(Command::Screen(arguments)) => screen::run(&arguments),
        Some(Command::Control(arguments)) => control::run(&arguments),
        Some(Command::Merge(arguments)) => merge::run(&arguments),
        Some(Command::Verify(arguments)) => verify::run(&arguments),
        Some(Command::Lsp(arguments)) => crate::lsp::serve(arguments.libraries)
            .map_err(|error| Failure::new(Status::Failed, Diagnostic::error(error.to_string()))),
        Some(Command::Completions { shell }) => help::completions(shell),
        Some(Command::Man) => help::manual(),
    }
}
