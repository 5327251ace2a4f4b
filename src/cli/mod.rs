//! The command line: the only code that prints, writes files or ends the process. It asks everything through the API.

mod arguments;
mod bar;
mod commands;
mod destination;
mod failure;
mod names;
mod output;
mod supervisor;
mod terminal;
mod ulimit;

use std::process::ExitCode;

use arguments::{Cli, Command};
use clap::Parser;
use failure::Status;

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    ulimit::restart_if_limited();
    // The language server ends when its editor says so.
    if !matches!(cli.command, Some(Command::Lsp(_))) {
        supervisor::start();
    }
    let ending = commands::run(cli);
    supervisor::enter(supervisor::Phase::Idle);
    let status = match ending {
        Ok(()) => Status::Success,
        Err(failure) => {
            failure.show();
            failure.status()
        }
    };
    ExitCode::from(status as u8)
}
