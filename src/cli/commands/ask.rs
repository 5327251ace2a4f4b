//! Any question about a model: `banc FILE --emit KIND`, or one that has a subcommand.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::{prepare, shard};
use crate::api::front_end::{Command, Request, commands};
use crate::api::{Control, FileKind, Format};
use crate::cli::arguments::{self, Output, PartOfJob, filled, given};
use crate::cli::failure::{Ending, Failure, conclude};
use crate::cli::supervisor::{self, Phase};
use crate::cli::{output, terminal};
use crate::diagnostics::{Speller, Words, option, quoted, words};

/// The main command.
pub fn emit(matches: &ArgMatches, output: &Output) -> Ending {
    if let Some(extra) = matches.get_one::<PathBuf>("extra") {
        return Err(too_many_files(file_of(matches), extra));
    }
    // The extension of a model file implies what to write.
    let implied = match output.implied_kind()? {
        Some(FileKind::Model(format)) if part_of(matches).is_none() => Some(format.name()),
        _ => None,
    };
    let name = matches.get_one::<String>("emit").map(String::as_str).or(implied);
    let kinds: Vec<&Command> = commands().filter(|command| command.examples.is_none()).collect();
    let kind = kinds.iter().copied().find(|kind| Some(kind.name) == name).unwrap_or(kinds[0]);
    for setting in kinds.iter().flat_map(|other| other.settings) {
        let takes_it = |kind: &Command| kind.settings.iter().any(|own| own.name == setting.name);
        if !takes_it(kind) && !given(setting, matches).is_empty() {
            let takers: Vec<Words> =
                kinds.iter().filter(|other| takes_it(other)).map(|other| other.mention()).collect();
            let message = words!("{} has no effect on {}", option(setting.name), kind.mention());
            return Err(Failure::usage(message, words!("use it with {}", Words::alternatives(&takers))));
        }
    }
    run(kind, matches, output)
}

pub fn run(command: &'static Command, matches: &ArgMatches, output: &Output) -> Ending {
    let mut request = filled(Request::new(command), matches)?;
    let part = part_of(matches);
    let mut formats = request.formats();
    formats.retain(|&format| part.is_none() || format != Format::Html);
    let kind = if part.is_some() { Some(FileKind::Shard) } else { command.model_format.map(FileKind::Model) };
    let format = output.format_of_kind(kind, &command.mention(), &formats)?;
    request.format = Some(format);
    let path = output.path();
    let mut control = supervisor::control(request.timeout());
    let model = prepare::model(file_of(matches), &request, path, &control)?;
    if command.has_many_searches {
        // Reading has had the time-out once, and each search has it afresh.
        control = supervisor::control(None);
    }
    // Taking a huge model apart would keep the command waiting for seconds.
    let experiment = &*Box::leak(Box::new(model.set_up(&prepare::options(&request, Some(&model), &control)?)?));
    terminal::show(experiment.warnings());
    if let Some(PartOfJob { part, parts }) = part {
        return shard::run(&request.shard(experiment, part, parts)?, output);
    }
    if command.has_many_searches {
        // Those that are finished may stand for hours of work.
        supervisor::enter(Phase::Saving);
    }
    // If the supervisor has to end the search, programs that read the output still get a result marked incomplete.
    let (last_output, last_request) = (output.clone(), request.clone());
    supervisor::before_ending_the_search(move |stop| {
        if let Some(nothing) = last_request.unanswered(experiment, stop) {
            _ = output::write_reply(&last_output, &nothing, format, &Control::default());
        }
    });
    conclude(request.answer(experiment), |reply| output::write_reply(output, reply, format, &control))
}

fn file_of(matches: &ArgMatches) -> &Path {
    matches.get_one::<PathBuf>("file").expect("it is required")
}

fn part_of(matches: &ArgMatches) -> Option<PartOfJob> {
    matches.try_get_one("shard").ok().flatten().copied()
}

fn too_many_files(first: &Path, extra: &Path) -> Failure {
    let word = first.to_string_lossy();
    let parser = arguments::parser();
    match Speller::default().closest(&word, parser.get_subcommands().map(clap::Command::get_name)) {
        Some(similar) => {
            Failure::usage(format!("there is no subcommand {}", quoted(&word)), format!("did you mean `{similar}`?"))
        }
        None => Failure::usage(format!("{} is one file too many", extra.display()), "banc runs one model at a time"),
    }
}
