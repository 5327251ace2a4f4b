//! `banc FILE --emit KIND`.

use std::mem::ManuallyDrop;

use clap::{CommandFactory, ValueEnum};
use num_bigint::BigUint;

use super::arguments::{Cli, Emit, Run};
use super::experiment::{Experiment, find_nodes};
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output, progress};
use crate::diagnostics::{Diagnostic, Speller, grouped, plural, quoted};
use crate::engines::{Context, Engine, Found, Periods, Settings, Shard};
use crate::formats::{self, write_model};
use crate::ir::{Model, NodeId};
use crate::logic::minimise_rules;
use crate::passes::paper::{OutputFunctions, Unfolding, find_cycle};
use crate::passes::{Plan, Reduction};
use crate::report::graph::Interactions;
use crate::report::{self, Format, Out};
use crate::study::{Dynamics, Findings, Question, ShardJob, Subject};
use crate::watch::{Stop, Watch};

impl Emit {
    /// The first is the default.
    fn formats(self) -> &'static [Format] {
        use Format::*;
        match self {
            Self::Attractors | Self::Basins => &[Text, Json, Csv, Svg, Html],
            Self::Count => &[Text, Json, Csv, Html],
            Self::Passes => &[Text, Json, Csv],
            Self::Bnet => &[Text, Csv],
            Self::Graph | Self::Dynamics => &[Dot, Svg, Text, Json, Csv],
            _ => &[Text],
        }
    }

    fn model_format(self) -> Option<formats::Format> {
        formats::Format::from_str(&output::name_of(self), false).ok()
    }
}

pub fn run(arguments: Run) -> Outcome {
    let path = arguments.output.path.as_deref();
    let kind = kind(&arguments)?;
    let question = question(kind, &arguments)?;
    let format = arguments.output.format(&format!("`--emit {}`", output::name_of(kind)), kind.formats())?;
    let watch = supervisor::watch(arguments.search.timeout);
    let file = arguments.file.as_deref().unwrap_or("-".as_ref());
    // The process is about to end, and taking a huge model apart would keep it waiting for seconds.
    let experiment = ManuallyDrop::new(Experiment::prepare(file, path, &arguments.setup, &arguments.filter, &watch)?);
    let subject = experiment.subject();
    let mut settings =
        Settings { periods: Periods::at_most(arguments.filter.max_period), ..arguments.search.settings() };
    let job = Job { arguments: &arguments, experiment: &experiment, format, watch };
    if question.is_none() && kind != Emit::Dynamics {
        let model = subject.mutated();
        settings.plan.cut = job.cut(&model, Some)?;
        return job.write_form(kind, model, &settings.plan);
    }
    settings.plan.cut = job.cut_of_free_part(&subject)?;
    match (question, arguments.part.shard) {
        (None, _) => job.write_dynamics(&subject),
        (Some(question), Some(shard)) => job.write_shard(&subject, question, shard, settings),
        (Some(question), None) => job.answer(&subject, question, settings),
    }
}

/// What to write. The extension of a model file implies it, and must not contradict it.
fn kind(arguments: &Run) -> Outcome<Emit> {
    if let (Some(file), Some(extra)) = (&arguments.file, arguments.extra.first()) {
        let (command, name) = (Cli::command(), file.to_string_lossy());
        return Err(
            match Speller::default().closest(&name, command.get_subcommands().map(|command| command.get_name())) {
                Some(similar) => Failure::usage(
                    format!("there is no subcommand {}", quoted(&name)),
                    format!("did you mean `{similar}`?"),
                ),
                None => {
                    Failure::usage(format!("{} is one file too many", extra.display()), "banc runs one model at a time")
                }
            },
        );
    }
    let extension =
        arguments.output.path.as_deref().and_then(output::extension).map(|extension| extension.replace("xml", "sbml"));
    let implied = extension
        .and_then(|extension| Emit::from_str(&extension, true).ok())
        .filter(|kind| kind.model_format().is_some());
    match (arguments.emit, implied) {
        (Some(asked), Some(implied)) if asked != implied && (asked, implied) != (Emit::Unfolded, Emit::Ban) => {
            let message = format!(
                "the name of the output says {}, and `--emit` says {}",
                output::name_of(implied),
                output::name_of(asked)
            );
            Err(Failure::usage(message, "change one of them"))
        }
        (asked, implied) => Ok(asked.or(implied).unwrap_or(Emit::Attractors)),
    }
}

/// The question that `kind` asks, if it is one. Refuses options that would be ignored.
fn question(kind: Emit, arguments: &Run) -> Outcome<Option<Question>> {
    let question = match (kind, arguments.samples) {
        (Emit::Basins, Some(samples)) => Some(Question::Samples { samples, seed: arguments.seed.unwrap_or(0) }),
        (_, Some(_)) => return Err(Failure::usage("`--samples` estimates basins", "add `--emit basins`")),
        (Emit::Attractors, _) => Some(Question::Attractors),
        (Emit::Basins, _) => Some(Question::Basins),
        (Emit::Count, _) => Some(Question::Count),
        _ => None,
    };
    let filter = &arguments.filter;
    if question.is_none()
        && (filter.condition.is_some() || filter.max_period.is_some() || arguments.part.shard.is_some())
    {
        return Err(Failure::usage(
            "`--where`, `--max-period` and `--shard` apply to searches",
            "use them with `--emit attractors`, `basins` or `count`",
        ));
    }
    if arguments.reduced && (question.is_some() || kind == Emit::Dynamics) {
        return Err(Failure::usage(
            "results are always in the model's own nodes",
            "`--emit ban --reduced` writes the reduced network, which can be run",
        ));
    }
    if arguments.part.shard.is_some() && matches!(arguments.search.engine, Engine::Sat | Engine::Bdd) {
        return Err(Failure::usage("only enumeration can be sharded", "drop `--engine`, or shard a screen"));
    }
    Ok(question)
}

struct Job<'a> {
    arguments: &'a Run,
    experiment: &'a Experiment<'a>,
    format: Format,
    watch: Watch,
}

impl Job<'_> {
    fn write(&self, contents: impl FnOnce(Out) -> std::io::Result<()>) -> Outcome {
        output::write(self.arguments.output.path.as_deref(), contents)
    }

    /// `--cut` as nodes of `model`, given where each node of the file's model is in it.
    fn cut(&self, model: &Model, place: impl Fn(NodeId) -> Option<NodeId>) -> Outcome<Option<Vec<NodeId>>> {
        if self.arguments.cut.is_empty() {
            return Ok(None);
        }
        // A free input is a loop that every cut needs, so it goes without saying.
        let named = find_nodes(&self.experiment.model, &self.arguments.cut)?.into_iter().filter_map(place);
        let cut: Vec<NodeId> = named.chain(minimise_rules(&model.network).inputs()).collect();
        let Some(cycle) = find_cycle(&model.network, &cut) else { return Ok(Some(cut)) };
        let names: Vec<String> =
            cycle.iter().chain(&cycle[..1]).take(40).map(|&node| quoted(model.name_of(node))).collect();
        let error = Diagnostic::error(format!(
            "the cut leaves a cycle: {}{}",
            names.join(" → "),
            if cycle.len() >= 40 { " → …" } else { "" }
        ));
        Err(Failure::model(error.hint("add one of these nodes to `--cut`")))
    }

    fn cut_of_free_part(&self, subject: &Subject) -> Outcome<Option<Vec<NodeId>>> {
        if self.arguments.cut.is_empty() {
            return Ok(None);
        }
        let places = subject.model.network.renumbering(&subject.free_part().1);
        self.cut(&subject.free_model(), |node| places[node])
    }

    /// Writes the model, or one of its forms inside the compiler.
    fn write_form(&self, kind: Emit, model: Model, plan: &Plan) -> Outcome {
        let (search, session) = (&self.arguments.search, &self.experiment.session);
        let watch = &session.document.program.watch;
        let reduce = || {
            let reduction = Reduction::run(model.network.clone(), plan, &self.watch);
            progress::check(&self.watch).map(|()| reduction)
        };
        let unfold = |model: &Model, cut| {
            let unfolding = Unfolding::new(&model.network, cut, watch);
            progress::check(watch).map(|()| unfolding)
        };
        if kind == Emit::Passes {
            let reduction = reduce()?;
            return self.write(|out| report::reduction::write_passes(&model, &reduction, self.format, out));
        }
        let is_compiled = matches!(kind, Emit::Ir | Emit::Clif | Emit::Asm);
        let (model, cut) =
            match self.arguments.reduced || is_compiled && (search.level.is_some() || search.passes.is_some()) {
                true => (reduce()?.model(&model), None),
                false => (model, plan.cut.as_deref()),
            };
        match kind {
            Emit::Ir => self.write(|out| write!(out, "{model}")),
            Emit::Clif | Emit::Asm => {
                let list = if kind == Emit::Asm { crate::jit::assembly } else { crate::jit::cranelift_ir };
                let text =
                    list(&model.network).map_err(|error| Failure::model(Diagnostic::error(error.to_string())))?;
                self.write(|out| out.write_all(text.as_bytes()))
            }
            Emit::Unfolded => {
                let unfolding = unfold(&model, cut)?;
                self.write(|out| report::reduction::write_unfolded(&model, &unfolding, out))
            }
            Emit::Outputs => {
                let (unfolding, mut circuit) = (unfold(&model, cut)?, OutputFunctions::default());
                let too_large = Diagnostic::error("the output functions are past the limit of 50,000,000 gates")
                    .hint("cut at more nodes with `--cut`");
                let functions = circuit.of_module(&unfolding.module).ok_or_else(|| Failure::model(too_large))?;
                self.write(|out| report::reduction::write_outputs(&model, &unfolding, &circuit, &functions, out))
            }
            Emit::Graph if self.format == Format::Svg && model.network.size() > report::graph::MOST_DRAWN => {
                Err(too_large_to_draw(
                    model.network.size(),
                    report::graph::MOST_DRAWN,
                    "use `--format dot`, or `--reduced`",
                ))
            }
            Emit::Graph => {
                let graph = Interactions::new(&model, cut, watch).map_err(progress::stage_stopped)?;
                if self.format != Format::Svg {
                    return self.write(|out| graph.write(self.format, out));
                }
                let picture = graph.picture(watch).map_err(progress::stage_stopped)?;
                self.write(|out| out.write_all(picture.as_bytes()))
            }
            _ => {
                let written = write_model(&model, kind.model_format().unwrap_or(formats::Format::Ban), watch);
                progress::check(watch)?;
                let written = written.map_err(|error| session.fail(&error))?;
                if model.nodes.is_empty() {
                    session.show(&Diagnostic::note(
                        "the network written has no nodes, which stands for a single fixed point",
                    ));
                }
                written.note.iter().for_each(|note| session.show(note));
                self.write(|out| out.write_all(written.text.as_bytes()))
            }
        }
    }

    fn write_dynamics(&self, subject: &Subject) -> Outcome {
        let (free, most) = (
            subject.free_part().1.len(),
            if self.format == Format::Svg { report::dynamics::MOST_DRAWN } else { Dynamics::MOST_NODES },
        );
        if free > most {
            return Err(too_large_to_draw(
                free,
                most,
                "hold nodes with `--set` or `--inputs`, or follow one state with `banc simulate`",
            ));
        }
        let dynamics = Dynamics::of(subject).map_err(|stop| progress::search_stopped(stop, 0))?;
        self.write(|out| report::dynamics::write(&dynamics, self.format, out))
    }

    fn write_shard(&self, subject: &Subject, question: Question, shard: Shard, settings: Settings) -> Outcome {
        self.arguments.search.run(settings, &self.watch, |context| {
            let job = ShardJob::enumeration(subject, question, shard, context)
                .map_err(|stop| progress::search_stopped(stop, context.settings.max_states))?;
            super::shard::run(&job, &self.arguments.output, context)
        })
    }

    fn answer(&self, subject: &Subject, question: Question, settings: Settings) -> Outcome {
        let path = self.arguments.output.path.as_deref();
        let findings = ManuallyDrop::new(self.arguments.search.run(settings.clone(), &self.watch, |context| {
            self.prepare_empty_result(subject, question, context);
            subject.answer(question, context)
        }));
        if progress::is_refusal(findings.stop) {
            return progress::conclude(findings.stop, settings.max_states);
        }
        let written = match self.format {
            Format::Html => self.write_page(subject, &findings, &settings),
            format => output::write_findings(path, &findings, format, &self.watch),
        };
        match written {
            // The search's own stop has the more useful hint.
            Err(Failure::StoppedEarly(_)) if findings.stop.is_some() => {}
            written => written?,
        }
        progress::conclude(findings.stop, settings.max_states)
    }

    /// If the supervisor has to end the search, programs that read the output still get a result marked incomplete.
    fn prepare_empty_result(&self, subject: &Subject, question: Question, context: &Context) {
        if self.format == Format::Html {
            return;
        }
        let (heading, path, format) = (subject.heading(context), self.arguments.output.path.clone(), self.format);
        supervisor::before_ending_the_search(move |stop| {
            let nothing = Findings::new(heading, question, Found::stopped(stop), Vec::new(), BigUint::ZERO);
            _ = output::write_findings(path.as_deref(), &nothing, format, &Watch::default());
        });
    }

    /// After a stop, the parts of the page that would take long are left out.
    fn write_page(&self, subject: &Subject, findings: &Findings, settings: &Settings) -> Outcome {
        let watch = self.watch.with_grace(progress::GRACE);
        let page = report::html::Page::new(subject, findings, settings, output::command_line(), &watch);
        self.write(|out| page.write(out))?;
        match page.stop {
            Some(stop @ Stop::Inconsistent(_)) => Err(progress::search_stopped(stop, 0)),
            Some(stop) => {
                let error = progress::describe_stop(stop, Stage::Analysing).hint("the page says what it leaves out");
                Err(Failure::StoppedEarly(Box::new(error)))
            }
            None => Ok(()),
        }
    }
}

fn too_large_to_draw(nodes: usize, most: usize, hint: &str) -> Failure {
    Failure::model(
        Diagnostic::error(format!("{} are past the limit of {} for this graph", plural(nodes, "node"), grouped(most)))
            .hint(hint),
    )
}
