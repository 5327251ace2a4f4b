//! The command line: the only code that prints, writes files or ends the process. It asks everything through the API.

mod arguments;
mod bar;
mod commands;
mod destination;
mod failure;
mod invocation;
mod output;
mod streams;
mod supervisor;
mod terminal;
#[cfg(unix)]
mod ulimit;

use std::ffi::OsString;
use std::sync::OnceLock;

use clap::error::{ContextKind, ErrorKind};
use failure::{Ending, Failure, Status};

use crate::api::front_end::{FrontEnd, unknown_option};
use crate::machine::with_deep_stack;

/// What follows the program's name.
static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Runs the command with these arguments, and returns its exit status. It takes the process over, so it is run once.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let arguments = ARGUMENTS.get_or_init(|| arguments);
    let matches = match arguments::parser().try_get_matches_from([OsString::from("banc")].iter().chain(arguments)) {
        Ok(matches) => matches,
        Err(message) => return status_of(show_help_or_misuse(&message)),
    };
    #[cfg(unix)]
    ulimit::restart_if_limited();
    // The language server ends when its editor says so.
    if matches.subcommand_name() != Some("lsp") {
        supervisor::start();
    }
    let ending = with_deep_stack(|| commands::run(&matches));
    supervisor::enter(supervisor::Phase::Idle);
    status_of(ending)
}

fn show_help_or_misuse(message: &clap::Error) -> Ending {
    if message.use_stderr() && terminal::front_end() != FrontEnd::CommandLine {
        return Err(misuse_in_other_words(message));
    }
    if message.use_stderr() {
        message.exit();
    }
    output::write(None, |_| message.print())
}

/// The parser's own message speaks of flags, and ends with the command's usage.
fn misuse_in_other_words(message: &clap::Error) -> Failure {
    let flag = message.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let name = flag.trim_start_matches('-').split([' ', '=']).next().unwrap_or_default();
    if message.kind() == ErrorKind::UnknownArgument {
        let others = arguments::all_settings().map(|setting| setting.name).filter(|other| *other != name);
        return unknown_option(name, others).into();
    }
    let name = terminal::front_end().option(name);
    Failure::usage(format!("`{name}` is wrong: {}", message.kind()), "the manual lists the options of each question")
}

/// Shows the failure, if there is one.
fn status_of(ending: Ending) -> u8 {
    let Err(failure) = ending else { return Status::Success as u8 };
    failure.show();
    failure.status() as u8
}
