//! `banc screen`.

use super::{prepare, shard};
use crate::api::{FileKind, Format, Model, Screen, ScreenOptions};
use crate::cli::arguments::{self, Mutation, PartOfJob};
use crate::cli::failure::{Ending, conclude};
use crate::cli::supervisor::{self, Phase};
use crate::cli::{names, output};

pub fn run(arguments: &arguments::Screen) -> Ending {
    let path = arguments.output.path();
    let kind = arguments.part.shard.map(|_| FileKind::Shard);
    let format = arguments.output.format_of_kind(kind, "a screen", Screen::FORMATS)?;
    // Reading has the time-out once, and then each mutant has it afresh.
    let timeout = arguments.search.timeout;
    let model = prepare::model(&arguments.file, &arguments.setup, path, &supervisor::control(timeout))?;
    let mut options = arguments.filter.apply(arguments.search.options(supervisor::untimed()));
    if let Some(timeout) = timeout {
        options = options.timeout(timeout);
    }
    let experiment = prepare::experiment(&model, &arguments.setup, options)?;
    supervisor::control(None);
    let which = screen_options(arguments, &model, format);
    if let Some(PartOfJob { part, parts }) = arguments.part.shard {
        return shard::run(&experiment.shard_screen(&which, part, parts)?, &arguments.output);
    }
    // Finished rows may stand for hours of work.
    supervisor::enter(Phase::Saving);
    conclude(experiment.screen(&which), |screen| output::write_rendering(path, &screen.render(format)?))
}

fn screen_options(arguments: &arguments::Screen, model: &Model, format: Format) -> ScreenOptions {
    let mut options = ScreenOptions::default().readouts(names::in_lists(model, &arguments.readout));
    if !arguments.nodes.is_empty() {
        options = options.nodes(names::in_lists(model, &arguments.nodes));
    }
    if let Some(mutation) = arguments.only {
        options = options.only(mutation == Mutation::Overexpression);
    }
    if arguments.double {
        options = options.double();
    }
    if arguments.basins {
        options = options.basins();
    }
    if format != Format::Json {
        options = options.without_attractors();
    }
    options
}
