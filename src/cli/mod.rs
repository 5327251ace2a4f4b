//! The command line: the only code that prints, writes files or ends the process. It asks everything through the API.

mod arguments;
mod bar;
mod commands;
mod destination;
mod failure;
mod invocation;
mod names;
mod output;
mod streams;
mod supervisor;
mod terminal;
#[cfg(unix)]
mod ulimit;

use std::ffi::OsString;
use std::sync::OnceLock;

use arguments::{Cli, Command};
use clap::Parser;
use failure::{Ending, Status};

use crate::machine::with_deep_stack;

/// What follows the program's name.
static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Runs the command with these arguments, and returns its exit status. It takes the process over, so it is run once.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let arguments = ARGUMENTS.get_or_init(|| arguments);
    let cli = match Cli::try_parse_from([OsString::from("banc")].iter().chain(arguments)) {
        Ok(cli) => cli,
        Err(message) => return status_of(show_help_or_misuse(&message)),
    };
    #[cfg(unix)]
    ulimit::restart_if_limited();
    // The language server ends when its editor says so.
    if !matches!(cli.command, Some(Command::Lsp(_))) {
        supervisor::start();
    }
    let ending = with_deep_stack(|| commands::run(cli));
    supervisor::enter(supervisor::Phase::Idle);
    status_of(ending)
}

fn show_help_or_misuse(message: &clap::Error) -> Ending {
    if message.use_stderr() {
        message.exit();
    }
    output::write(None, |_| message.print())
}

/// Shows the failure, if there is one.
fn status_of(ending: Ending) -> u8 {
    let Err(failure) = ending else { return Status::Success as u8 };
    failure.show();
    failure.status() as u8
}
