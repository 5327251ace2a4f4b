//! The command line: the only code that prints, writes files or ends the process.

mod arguments;
mod bar;
mod destination;
mod emit;
mod equiv;
mod experiment;
mod jobs;
mod library;
mod output;
mod progress;
mod session;
mod shard;
mod supervisor;
mod ulimit;
mod verify;

use std::process::ExitCode;

use arguments::{Cli, Command};
use clap::{CommandFactory, Parser};

use crate::diagnostics::{Diagnostic, Sources};

/// How a command ends, other than well. Each has its own exit status.
/// A message that is `None` has been shown already.
enum Failure {
    /// The model is wrong, unreadable or past a limit, or a test or equivalence failed.
    Model(Option<Box<Diagnostic>>),
    Usage(Option<Box<Diagnostic>>),
    /// What was found has been printed.
    StoppedEarly(Box<Diagnostic>),
    /// A result failed its audit, and was not printed.
    Internal(Box<Diagnostic>),
    /// Whoever read the output has had enough.
    ClosedPipe,
}

impl Failure {
    /// The errors have been printed already.
    const REPORTED: Self = Self::Model(None);

    fn model(error: impl Into<Box<Diagnostic>>) -> Self {
        Self::Model(Some(error.into()))
    }

    fn usage(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Usage(Some(Box::new(Diagnostic::error(message).hint(hint))))
    }
}

type Outcome<T = ()> = Result<T, Failure>;

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    const STOPPED_EARLY: u8 = 3;
    let cli = Cli::parse();
    ulimit::restart_if_limited();
    // The language server ends when its editor says so.
    if !matches!(cli.command, Some(Command::Lsp(_))) {
        let report = |stop, stage| output::show(&progress::describe_stop(stop, stage), &Sources::default());
        supervisor::start(report, STOPPED_EARLY);
    }
    let outcome = match cli.command {
        None => emit::run(cli.run),
        Some(Command::Check(arguments)) => library::check(arguments),
        Some(Command::Test(arguments)) => library::test(arguments),
        Some(Command::Fmt(arguments)) => library::format(arguments),
        Some(Command::Doc(arguments)) => library::document(arguments),
        Some(Command::Equiv(arguments)) => equiv::run(arguments),
        Some(Command::Simulate(arguments)) => jobs::simulate(arguments),
        Some(Command::Screen(arguments)) => jobs::screen(arguments),
        Some(Command::Merge(arguments)) => jobs::merge(arguments),
        Some(Command::Verify(arguments)) => verify::run(arguments),
        Some(Command::Lsp(arguments)) => {
            crate::lsp::serve(arguments.libraries).map_err(|error| Failure::model(Diagnostic::error(error.to_string())))
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "banc", &mut script);
            output::write(None, |out| out.write_all(&script))
        }
        Some(Command::Man) => output::write(None, write_manual),
    };
    supervisor::enter(supervisor::Stage::Idle);
    let (status, message) = match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => (0, None),
        Err(Failure::Model(error)) => (1, error),
        Err(Failure::Usage(error)) => (2, error),
        Err(Failure::StoppedEarly(error)) => (STOPPED_EARLY, Some(error)),
        Err(Failure::Internal(error)) => (4, Some(error)),
    };
    if let Some(message) = message {
        output::show(&message, &Sources::default());
    }
    ExitCode::from(status)
}

/// One page: the main command, then each subcommand's synopsis and options.
fn write_manual(out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    clap_mangen::Man::new(command.clone().mut_subcommands(|subcommand| subcommand.hide(true))).render(out)?;
    for subcommand in command.get_subcommands() {
        let (page, mut text) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        page.render_description_section(&mut text)?;
        page.render_synopsis_section(&mut text)?;
        page.render_options_section(&mut text)?;
        let text = String::from_utf8_lossy(&text).replace(".SH DESCRIPTION\n", "").replace(".SH ", ".SS ");
        write!(out, ".SH \"BANC {}\"\n{text}", subcommand.get_name().to_uppercase())?;
    }
    Ok(())
}
