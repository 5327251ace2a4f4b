//! `banc simulate`, `banc screen` and `banc merge`.

use std::sync::Arc;

use clap::ValueEnum;

use super::arguments::{self, Filter, Mutation};
use super::experiment::{Experiment, find_assignments, find_node, find_nodes};
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output, progress, shard};
use crate::diagnostics::{Diagnostic, ReadError, Sources, grouped, plural, quoted};
use crate::engines::{Context, Periods, Settings};
use crate::ir::{Model, NodeId, State};
use crate::random::Random;
use crate::report::{self, Format};
use crate::study::{self, Merged, Question, Schedule, Screen, ScreenPlan, ShardFile, ShardJob, Trajectory, mutants};
use crate::watch::Stop;

const TABLES: &[Format] = &[Format::Text, Format::Json, Format::Csv];
const TABLES_AND_PICTURES: &[Format] = &[Format::Text, Format::Json, Format::Csv, Format::Svg];
const MOST_MUTANTS: usize = 10_000_000;

pub fn simulate(arguments: arguments::Simulate) -> Outcome {
    let (path, format) =
        (arguments.output.path.as_deref(), arguments.output.format("a trajectory", TABLES_AND_PICTURES)?);
    let watch = supervisor::watch(arguments.timeout);
    let experiment = Experiment::prepare(&arguments.file, path, &arguments.setup, &Filter::default(), &watch)?;
    let (model, mut subject) = (&experiment.model, experiment.subject());
    let schedules: Vec<Schedule> =
        arguments.schedule.iter().map(|text| schedule(model, text)).collect::<Outcome<_>>()?;
    let set = arguments.setup.assignments(model)?;
    for schedule in &schedules {
        let name = quoted(model.name_of(schedule.node));
        if set.iter().any(|&(node, _)| node == schedule.node) {
            return Err(Failure::usage(format!("{name} has both `--set` and `--schedule`"), "keep one"));
        }
        if schedule.changes.iter().any(|&(time, _)| time >= arguments.max_states) {
            return Err(Failure::usage(
                format!("the schedule of {name} is longer than `--max-states`"),
                "shorten it, or raise `--max-states`",
            ));
        }
        subject.held[schedule.node] = None;
    }
    let mut random = arguments.seed.or(arguments.start.is_empty().then_some(0)).map(Random::new);
    let mut start: State = model.network.nodes().map(|_| random.as_mut().is_some_and(Random::bit)).collect();
    arguments.start.iter().try_for_each(|text| read_start(model, text, &mut start))?;
    let monitor = Arc::default();
    let settings = Settings { max_states: arguments.max_states, ..Settings::default() };
    let context = Context::new(settings, watch, Arc::clone(&monitor));
    let trajectory = supervisor::searching(&monitor, || Trajectory::follow(&subject, &start, &schedules, &context));
    if progress::is_refusal(trajectory.transient.err()) {
        return progress::conclude(trajectory.transient.err(), arguments.max_states);
    }
    output::write(path, |out| report::trajectory::write(&trajectory, format, out))?;
    if trajectory.transient == Err(Stop::TooManyStates) {
        let error =
            Diagnostic::error(format!("stopped early: no attractor within {}", plural(arguments.max_states, "state")));
        return Err(Failure::StoppedEarly(Box::new(error.hint("raise `--max-states`"))));
    }
    progress::conclude(trajectory.transient.err(), arguments.max_states)
}

fn read_start(model: &Model, text: &str, start: &mut State) -> Outcome {
    match State::parse(text) {
        Some(state) if state.size() == start.size() => *start = state,
        Some(state) => {
            let message = format!(
                "`--start` has {}, and the model {}",
                plural(state.size(), "digit"),
                plural(start.size(), "node")
            );
            return Err(Failure::usage(message, "give one digit for each node in order, or a list such as `a=1,b=0`"));
        }
        None => find_assignments(model, text)?.into_iter().for_each(|(node, value)| start.set(node, value)),
    }
    Ok(())
}

fn schedule(model: &Model, text: &str) -> Outcome<Schedule> {
    let malformed = || {
        Failure::usage(
            format!("{} is not a schedule", quoted(text)),
            "write `light=0011`, or `light=1@0,0@12` with rising times",
        )
    };
    let (name, values) = text.rsplit_once('=').ok_or_else(malformed)?;
    let timed = |change: &str| match change.trim().split_once('@')? {
        (value @ ("0" | "1"), time) => Some((time.parse().ok()?, value == "1")),
        _ => None,
    };
    let by_update = State::parse(&values.replace(',', "")).map(|values| values.bits().enumerate().collect());
    let changes: Option<Vec<(usize, bool)>> = by_update.or_else(|| values.split(',').map(timed).collect());
    let changes = changes
        .filter(|changes| !changes.is_empty() && changes.is_sorted_by(|a, b| a.0 < b.0))
        .ok_or_else(malformed)?;
    Ok(Schedule { node: find_node(model, name)?, changes })
}

pub fn screen(arguments: arguments::Screen) -> Outcome {
    let (path, format) = (arguments.output.path.as_deref(), arguments.output.format("a screen", TABLES)?);
    // Reading has the time-out once, and then each mutant has it afresh.
    let watch = supervisor::watch(arguments.search.timeout);
    let experiment = Experiment::prepare(&arguments.file, path, &arguments.setup, &arguments.filter, &watch)?;
    let watch = supervisor::watch(None);
    let (model, subject) = (&experiment.model, experiment.subject());
    let nodes: Vec<NodeId> =
        if arguments.nodes.is_empty() { subject.free_part().1 } else { find_nodes(model, &arguments.nodes)? };
    if let Some(&held) = nodes.iter().find(|&&node| subject.held[node].is_some()) {
        return Err(Failure::usage(
            format!("{} is held, so it cannot be mutated", quoted(model.name_of(held))),
            "drop it from `--nodes`, or leave it free",
        ));
    }
    if arguments.double && nodes.len() < 2 {
        return Err(Failure::usage(
            "a double screen needs two nodes or more",
            "name more with `--nodes`, or drop `--double`",
        ));
    }
    let values: &[bool] =
        arguments.only.map_or(&[false, true], |only| if only == Mutation::Knockout { &[false] } else { &[true] });
    if arguments.double && (nodes.len() * values.len()).pow(2) / 2 > MOST_MUTANTS {
        return Err(Failure::usage(
            format!("that is more than {} mutants", grouped(MOST_MUTANTS)),
            "name fewer with `--nodes`",
        ));
    }
    let plan = ScreenPlan {
        mutants: mutants(&nodes, values, arguments.double),
        readouts: find_nodes(model, &arguments.readout)?,
        with_basins: arguments.basins,
        keeps_attractors: format == Format::Json || arguments.part.shard.is_some(),
        time_for_each: arguments.search.timeout,
    };
    let settings = Settings { periods: Periods::at_most(arguments.filter.max_period), ..arguments.search.settings() };
    if let Some(shard) = arguments.part.shard {
        return arguments.search.run(settings, &watch, |context| {
            shard::run(&ShardJob::screen(&subject, &plan, shard, context), &arguments.output, context)
        });
    }
    let screen = arguments.search.run(settings, &watch, |context| {
        // Finished rows may stand for hours of work.
        supervisor::enter(Stage::Saving);
        Screen::run(&subject, &plan, context)
    });
    let screen = screen.map_err(|stop| progress::search_stopped(stop, 0))?;
    supervisor::enter(Stage::Saving);
    output::write(path, |out| report::screen::write(&screen, format, out))?;
    conclude_screen(&screen)
}

fn conclude_screen(screen: &Screen) -> Outcome {
    if screen.is_complete() {
        return Ok(());
    }
    let rows = plural(screen.rows.len() + screen.unstarted, "row");
    let stopped = screen.rows.iter().filter(|row| row.stop.is_some()).count() + screen.unstarted;
    let error = if stopped > 0 {
        Diagnostic::error(format!("stopped early: {} of {rows} marked incomplete", grouped(stopped)))
            .hint("run those with `--set` and a longer `--timeout` or a larger `--max-states`, or hold `--inputs`")
    } else {
        Diagnostic::error(
            "stopped early: some shards did not finish the wild type, so their rows lack `gained` and `lost`",
        )
        .hint("run the shards again with a longer `--timeout`")
    };
    Err(Failure::StoppedEarly(Box::new(error)))
}

pub fn merge(arguments: arguments::Merge) -> Outcome {
    output::check_destination(arguments.output.path.as_deref(), arguments.files.iter().map(AsRef::as_ref))?;
    let watch = supervisor::watch(None);
    supervisor::enter(Stage::Reading);
    let (mut files, mut faults) = (Vec::new(), Vec::new());
    for path in &arguments.files {
        progress::check(&watch)?;
        let name = path.display().to_string();
        let bytes = std::fs::read(path).map_err(|error| Box::new(ReadError::from(error).diagnostic(&name)));
        match bytes.and_then(|bytes| ShardFile::parse(&name, &String::from_utf8_lossy(&bytes))) {
            Ok(file) => files.push((name, file)),
            Err(fault) => faults.push(*fault),
        }
    }
    let recorded = files.first().and_then(|(_, file)| Format::from_str(file.output_format.as_ref()?, false).ok());
    let merged = if faults.is_empty() { study::merge(files) } else { Err(faults) };
    let merged = merged.map_err(|faults| {
        (faults.iter().for_each(|fault| output::show(fault, &Sources::default())), Failure::REPORTED).1
    })?;
    let format = |what: &str, suitable: &[Format]| {
        let preferred = recorded.filter(|format| suitable.contains(format));
        arguments.output.format(
            what,
            &preferred
                .into_iter()
                .chain(suitable.iter().copied().filter(|&format| Some(format) != preferred))
                .collect::<Vec<_>>(),
        )
    };
    let path = arguments.output.path.as_deref();
    match merged {
        Merged::Screen(screen) => {
            let format = format("a screen", TABLES)?;
            output::write(path, |out| report::screen::write(&screen, format, out))?;
            conclude_screen(&screen)
        }
        Merged::Findings(findings) => {
            let format = format(
                "merged shards",
                if findings.question == Question::Count { TABLES } else { TABLES_AND_PICTURES },
            )?;
            output::write_findings(path, &findings, format, &watch)?;
            progress::conclude(findings.stop, findings.attractors.iter().map(|attractor| attractor.period()).sum())
        }
    }
}
