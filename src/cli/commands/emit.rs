//! `banc FILE --emit KIND`.

use std::path::Path;

use clap::{CommandFactory, ValueEnum};

use super::{phenotypes, prepare, shard};
use crate::api::{Control, Experiment, FileKind, Format, Listing, ModelFormat, Phenotypes, Question, Reduction};
use crate::cli::arguments::{Cli, Emit, PartOfJob, Run};
use crate::cli::failure::{Ending, Failure, conclude};
use crate::cli::invocation::command_line;
use crate::cli::{names, output, supervisor};
use crate::diagnostics::{Speller, quoted};

/// What `--emit` asks of the API.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Request {
    Question(Question),
    Phenotypes(Question),
    Passes,
    Listing(Listing),
    Conversion(ModelFormat),
    InteractionGraph,
    StateGraph,
}

pub fn run(arguments: &Run) -> Ending {
    let file = arguments.file.as_deref().unwrap_or("-".as_ref());
    if let Some(extra) = arguments.extra.first() {
        return Err(too_many_files(file, extra));
    }
    let kind = kind(arguments)?;
    let request = Request::of(kind, arguments)?.with_readouts(arguments)?;
    refuse_ignored_options(request, arguments)?;
    let what = format!("`--emit {}`", name_of(kind));
    let format = match (request, arguments.part.shard) {
        (Request::Question(question), Some(_)) => {
            arguments.output.format_of_kind(Some(FileKind::Shard), "merged shards", question.formats())?
        }
        _ => arguments.output.format_of_kind(request.model_format().map(FileKind::Model), &what, &request.formats())?,
    };
    if arguments.differences && (format != Format::Svg || !matches!(request, Request::Question(_))) {
        return Err(Failure::usage("`--differences` is for the picture of the attractors", "add `-o attractors.svg`"));
    }

    let control = supervisor::control(arguments.search.timeout);
    let model = prepare::model(file, &arguments.setup, arguments.output.path(), &control)?;
    let mut options = arguments.filter.apply(arguments.search.options(&control));
    if !arguments.cut.is_empty() {
        options = options.cut(names::in_lists(&model, &arguments.cut));
    }
    if arguments.trap_spaces {
        options = options.trap_spaces();
    }
    let mut experiment = prepare::experiment(&model, &arguments.setup, options)?;
    if arguments.reduced {
        let shows_cut = matches!(
            request,
            Request::Listing(Listing::Unfolded | Listing::OutputFunctions) | Request::InteractionGraph
        );
        experiment = Box::leak(Box::new(experiment.reduced(shows_cut)?));
    }
    let path = arguments.output.path();
    match request {
        Request::Question(question) => match arguments.part.shard {
            Some(PartOfJob { part, parts }) => shard::run(&experiment.shard(question, part, parts)?, &arguments.output),
            None if format == Format::Html => report(experiment, question, path),
            None if arguments.differences => conclude(experiment.ask(question), |findings| {
                output::write_rendering(path, &findings.picture_of_differences()?)
            }),
            None => answer(experiment, question, format, path, &control),
        },
        Request::Phenotypes(question) => {
            phenotypes::run(experiment, &names::in_lists(&model, &arguments.readout), question, format, path)
        }
        Request::Passes => output::write_rendering(path, &experiment.reduce()?.render(format)?),
        Request::Listing(listing) => output::write_rendering(path, &experiment.listing(listing)?),
        Request::Conversion(format) => output::write_rendering(path, &experiment.convert(format)?),
        Request::InteractionGraph => output::write_rendering(path, &experiment.interaction_graph(format)?),
        Request::StateGraph => output::write_rendering(path, &experiment.state_graph(format)?),
    }
}

fn too_many_files(first: &Path, extra: &Path) -> Failure {
    let word = first.to_string_lossy();
    let command = Cli::command();
    match Speller::default().closest(&word, command.get_subcommands().map(clap::Command::get_name)) {
        Some(similar) => {
            Failure::usage(format!("there is no subcommand {}", quoted(&word)), format!("did you mean `{similar}`?"))
        }
        None => Failure::usage(format!("{} is one file too many", extra.display()), "banc runs one model at a time"),
    }
}

fn name_of(kind: Emit) -> String {
    kind.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned())
}

/// What to write. The extension of a model file implies it.
fn kind(arguments: &Run) -> Ending<Emit> {
    let implied = match arguments.output.implied_kind()? {
        Some(FileKind::Model(format)) if arguments.part.shard.is_none() => Emit::from_str(format.name(), false).ok(),
        _ => None,
    };
    Ok(arguments.emit.or(implied).unwrap_or(Emit::Attractors))
}

impl Request {
    fn of(kind: Emit, arguments: &Run) -> Ending<Self> {
        if let Some(samples) = arguments.samples {
            if kind != Emit::Basins {
                return Err(Failure::usage("`--samples` estimates basins", "add `--emit basins`"));
            }
            return Ok(Self::Question(Question::Samples { samples, seed: arguments.seed.unwrap_or(0) }));
        }
        Ok(match kind {
            Emit::Attractors => Self::Question(Question::Attractors),
            Emit::Basins => Self::Question(Question::Basins),
            Emit::Count => Self::Question(Question::Count),
            Emit::Passes => Self::Passes,
            Emit::Ir => Self::Listing(Listing::Ir),
            Emit::Unfolded => Self::Listing(Listing::Unfolded),
            Emit::Outputs => Self::Listing(Listing::OutputFunctions),
            Emit::Clif => Self::Listing(Listing::CraneliftIr),
            Emit::Asm => Self::Listing(Listing::Assembly),
            Emit::Ban => Self::Conversion(ModelFormat::Ban),
            Emit::Bnet => Self::Conversion(ModelFormat::Bnet),
            Emit::Sbml => Self::Conversion(ModelFormat::Sbml),
            Emit::Aeon => Self::Conversion(ModelFormat::Aeon),
            Emit::Booleannet => Self::Conversion(ModelFormat::Booleannet),
            Emit::Cnet => Self::Conversion(ModelFormat::Cnet),
            Emit::Graph => Self::InteractionGraph,
            Emit::Dynamics => Self::StateGraph,
        })
    }

    fn with_readouts(self, arguments: &Run) -> Ending<Self> {
        match self {
            _ if arguments.readout.is_empty() => Ok(self),
            Self::Question(question) => Ok(Self::Phenotypes(question)),
            _ => Err(Failure::usage(
                "`--readout` groups attractors",
                "use it with `--emit attractors`, `basins` or `count`",
            )),
        }
    }

    fn model_format(self) -> Option<ModelFormat> {
        match self {
            Self::Conversion(format) => Some(format),
            Self::Listing(Listing::Unfolded) => Some(ModelFormat::Ban),
            _ => None,
        }
    }

    /// The first is the default.
    fn formats(self) -> Vec<Format> {
        match self {
            Self::Question(question) => [question.formats(), &[Format::Html]].concat(),
            Self::Phenotypes(_) => [Phenotypes::FORMATS, &[Format::Html]].concat(),
            Self::Passes => Reduction::FORMATS.to_vec(),
            // BoolNet's format is a table too.
            Self::Conversion(ModelFormat::Bnet) => vec![Format::Text, Format::Csv],
            Self::Listing(_) | Self::Conversion(_) => vec![Format::Text],
            Self::InteractionGraph | Self::StateGraph => Experiment::GRAPH_FORMATS.to_vec(),
        }
    }
}

/// The API checks the options that it has too.
fn refuse_ignored_options(request: Request, arguments: &Run) -> Ending {
    let is_search = matches!(request, Request::Question(_) | Request::Phenotypes(_));
    if arguments.part.shard.is_some() && !is_search {
        let hint = "use it with `--emit attractors`, `basins` or `count`";
        return Err(Failure::usage("`--shard` applies to searches", hint));
    }
    if arguments.reduced && request == Request::Passes {
        return Err(Failure::usage("`--reduced` has no effect on the table of passes", "drop it"));
    }
    if arguments.reduced && (is_search || request == Request::StateGraph) {
        return Err(Failure::usage(
            "results are always in the model's own nodes",
            "`--emit ban --reduced` writes the reduced network, which can be run",
        ));
    }
    Ok(())
}

fn answer(
    experiment: &'static Experiment,
    question: Question,
    format: Format,
    path: Option<&Path>,
    control: &Control,
) -> Ending {
    // If the supervisor has to end the search, programs that read the output still get a result marked incomplete.
    let last_path = path.map(Path::to_owned);
    supervisor::before_ending_the_search(move |stop| {
        let nothing = experiment.unanswered(question, stop);
        _ = output::write_findings(last_path.as_deref(), &nothing, format, &Control::default());
    });
    conclude(experiment.ask(question), |findings| output::write_findings(path, findings, format, control))
}

fn report(experiment: &Experiment, question: Question, path: Option<&Path>) -> Ending {
    conclude(experiment.ask(question), |findings| {
        conclude(experiment.report(findings, &command_line()), |page| output::write_rendering(path, page))
    })
}
