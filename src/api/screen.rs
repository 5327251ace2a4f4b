//! Mutant screens.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::attractor::Nodes;
use super::course::check_length;
use super::findings::check_samples;
use super::options::{FILTER, SEARCH, SET_UP};
use super::phenotypes::check_readouts;
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::run::SearchRun;
use super::searches::{SAMPLES, SEED, STEPS};
use super::setting::{Setting, Shape, Values};
use super::task::Task;
use super::{
    Answer, Attractor, Error, Estimate, Experiment, Format, Incomplete, Options, Question, Readout, Rendering, Stop,
};
use crate::diagnostics::{grouped, option, option_at, plural, words};
use crate::ir::{Real, Variant};
use crate::report::Remedies;
use crate::study;
use crate::study::{Probability, Row, ScreenPlan, Trial, Weighing};

/// Which mutants a screen tries, and what it reports of each.
/// The default holds each node that is not held at each of its levels.
#[derive(Clone, Debug, Default)]
pub struct ScreenOptions {
    pub(super) nodes: Option<Vec<String>>,
    pub(super) only: Option<bool>,
    pub(super) is_double: bool,
    pub(super) up_to: Option<usize>,
    pub(super) named: Option<Named>,
    readouts: Vec<String>,
    with_basins: bool,
    drops_attractors: bool,
    with_probabilities: bool,
    samples: Option<u64>,
    seed: Option<u64>,
    steps: Option<u64>,
    time: Option<f64>,
}

/// Where named mutants come from.
#[derive(Clone, Debug)]
pub(super) enum Named {
    Saved,
    File(PathBuf),
    Text(String),
}

/// The wild type, and then each mutant.
pub struct Screen {
    pub(super) inner: Arc<study::Screen>,
    nodes: Nodes,
}

/// One row of a [`Screen`].
#[derive(Clone, Copy)]
pub struct Mutant<'a> {
    screen: &'a Screen,
    row: &'a Row,
}

impl ScreenOptions {
    /// Mutates only these nodes.
    pub fn nodes(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { nodes: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// `false` tries only knock-outs, and `true` only over-expressions, at each level above 0.
    pub fn only(self, value: bool) -> Self {
        Self { only: Some(value), ..self }
    }

    /// Mutates every pair of nodes, not every node.
    pub fn double(self) -> Self {
        Self { is_double: true, ..self }
    }

    /// Mutates every set of up to this many nodes: with 2, every node and then every pair.
    pub fn up_to(self, nodes: usize) -> Self {
        Self { up_to: Some(nodes), ..self }
    }

    /// Tries only the mutants that the model's file saves.
    pub fn saved_mutants(self) -> Self {
        Self { named: Some(Named::Saved), ..self }
    }

    /// Tries only the mutants of a CSV file. Its first column has their names. Each other is `set` or `start`, with cells as
    /// those options take them, a node, with the level to hold it at, or a `$parameter`, with its value.
    pub fn mutants(self, path: impl AsRef<Path>) -> Self {
        Self { named: Some(Named::File(path.as_ref().to_owned())), ..self }
    }

    /// The same, from the text of such a file.
    pub fn mutant_table(self, text: &str) -> Self {
        Self { named: Some(Named::Text(text.to_owned())), ..self }
    }

    /// Reports what these nodes do in each mutant.
    pub fn readouts(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { readouts: nodes.into_iter().map(Into::into).collect(), ..self }
    }

    /// Finds exact basins, and each read-out's share of them.
    pub fn basins(self) -> Self {
        Self { with_basins: true, ..self }
    }

    /// Gives the exact probability that each read-out stays on in the end, in place of the attractors.
    pub fn probabilities(self) -> Self {
        Self { with_probabilities: true, ..self }
    }

    /// The same, as this many runs of each mutant estimate it.
    pub fn samples(self, samples: u64) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// The seed of those runs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Gives one of those runs up if it has not settled after this many steps.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Looks at those runs at this point of continuous time, and not where they end.
    pub fn time(self, time: f64) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Keeps only each mutant's figures, which saves memory. Such a screen cannot be written as JSON.
    pub fn without_attractors(self) -> Self {
        Self { drops_attractors: true, ..self }
    }

    pub(super) fn with_attractors(&self) -> Self {
        Self { drops_attractors: false, ..self.clone() }
    }
}

impl Experiment {
    /// Compares each mutant with the wild type. The screen is incomplete if any mutant is.
    ///
    /// ```
    /// use banc::{Activity, Model, Options, ScreenOptions};
    ///
    /// let model = Model::parse("network Toggle { a' = !b; b' = !a; }")?;
    /// let which = ScreenOptions::default().nodes(["a"]).only(false).readouts(["b"]);
    /// let screen = model.set_up(&Options::default())?.screen(&which)?;
    /// let knock_out = screen.mutants().nth(1).unwrap();
    /// assert_eq!(knock_out.mutations(), [("a", 0)]);
    /// assert_eq!(knock_out.readouts()[0].1.activity, Activity::On);
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn screen(&self, options: &ScreenOptions) -> Answer<Screen> {
        let experiment = self.for_screen(options)?;
        let plan = experiment.screen_plan(options)?;
        let screen = self.search_of_mutants().run(|context| study::Screen::run(&experiment.subject(), &plan, context));
        Screen::answer(screen.map_err(|stop| Error::of_search(stop, Remedies::default()))?)
    }

    /// The time-out is each mutant's.
    pub(super) fn search_of_mutants(&self) -> SearchRun {
        Options { timeout: None, ..self.options.clone() }.search()
    }

    pub(super) fn for_screen(&self, options: &ScreenOptions) -> Result<&Self, Error> {
        if options.time.is_some() { self.in_continuous_time() } else { Ok(self) }
    }

    fn weighing(&self, options: &ScreenOptions) -> Result<Option<Weighing>, Error> {
        let ScreenOptions { samples, steps, time, .. } = *options;
        let of_samples = [("seed", options.seed.is_some()), ("steps", steps.is_some()), ("time", time.is_some())];
        if let Some((name, _)) = of_samples.iter().find(|(_, is_given)| *is_given && samples.is_none()) {
            return Err(Error::usage(
                words!("{} is for {}", option(name), option("samples")),
                "give a number of samples too",
            ));
        }
        let seed = self.model.seed_or(options.seed);
        let weighing = match (samples, time) {
            (None, _) if !options.with_probabilities => return Ok(None),
            (None, _) => self.check_question(Question::Probabilities).map(|()| Weighing::Exact)?,
            (Some(samples), None) => {
                self.check_question(Question::SampledProbabilities { samples, seed, steps })?;
                Weighing::Sampled { samples, seed, steps }
            }
            (Some(_), Some(_)) if steps.is_some() => {
                return Err(Error::usage(
                    words!("{} takes the place of {}", option("time"), option("steps")),
                    "give one of them",
                ));
            }
            (Some(samples), Some(time)) => {
                check_samples(samples)?;
                Weighing::AtTime { samples, seed, time: Real(check_length("time", time)?) }
            }
        };
        if options.with_basins {
            return Err(Error::usage(
                words!("{} has no effect on probabilities", option("basins")),
                "drop one of the two",
            ));
        }
        Ok(Some(weighing))
    }

    pub(super) fn screen_plan(&self, options: &ScreenOptions) -> Result<ScreenPlan, Error> {
        let weighing = self.weighing(options)?;
        self.check(weighing.map_or(Task::Screen, Task::Weighing))?;
        if options.with_basins {
            self.refuse_permissive_basins()?;
        }
        if options.with_basins && options.readouts.is_empty() && options.drops_attractors {
            let hint = words!(
                "add {} for the share of each read-out, or write JSON, which lists the basins",
                option("readout")
            );
            return Err(Error::usage(words!("{} adds nothing to a table without read-outs", option("basins")), hint));
        }
        let mut mutants = vec![Trial::default()];
        mutants.extend(match &options.named {
            Some(named) => self.named_mutants(named, options)?,
            None => self.every_mutant(options)?,
        });
        let mut readouts = options.readouts.clone();
        if weighing.is_some() && readouts.is_empty() {
            readouts.extend(self.model.visible_nodes().into_iter().map(String::from));
        }
        let readouts = self.model.signals(&readouts, &self.options.watch())?;
        if weighing.is_some() {
            check_readouts(&readouts)?;
        }
        let (experiment, watch) = (self.clone(), self.options.control.watch().clone());
        let remake = move |variant: &Variant| {
            // It was made once when the table was read, so only a stop can keep it from being made again.
            experiment.redefined(&variant.defined, &watch).map_err(|_| watch.check().err().unwrap_or(Stop::TimedOut))
        };
        Ok(ScreenPlan {
            mutants,
            readouts,
            weighing,
            remaker: Some(Arc::new(remake)),
            with_basins: options.with_basins,
            keeps_attractors: !options.drops_attractors,
            time_for_each: self.options.timeout,
        })
    }
}

pub(super) static SCREEN: Command = Command {
    examples: Some(
        "banc screen model.ban --readout Apoptosis --basins
banc screen model.ban --double --nodes p53,Mdm2,ATM -o screen.csv
banc screen model.zginml --mutants saved --update async --start Naive --readout Th1,Th2 -o screen.svg
banc screen model.bnd --mutants patients.csv --samples 10000 --time 50 -o cohort.svg",
    ),
    settings: &[
        &DOUBLE,
        &UP_TO,
        &MUTANTS,
        &NODES,
        &ONLY,
        &READOUT,
        &BASINS,
        &PROBABILITIES,
        &SAMPLES.explained("Estimate those from this many runs of each mutant"),
        &TIME,
        &SEED,
        &STEPS,
    ],
    groups: &[&SET_UP, &READING, &FILTER, &SEARCH],
    has_many_searches: true,
    shard: Some(|experiment, request, part, parts| {
        experiment.shard_screen(&screen_options(experiment, request), part, parts)
    }),
    ..Command::new(
        "screen",
        "Compare every knock-out and over-expression with the wild type",
        |_| Format::PICTURED.to_vec(),
        |experiment, request| {
            let options = screen_options(experiment, request);
            replied(experiment.screen(&options), |screen| {
                Reply::new(screen.inner).with_notes(experiment.note_unread(&options))
            })
        },
    )
};

const DOUBLE: Setting = Setting::flag("double", "Mutate every pair of nodes, not every node");
const UP_TO: Setting = Setting::new(
    "up-to",
    Shape::Number(1, u64::MAX),
    "K",
    "Mutate every set of up to this many nodes: 2 for singles and pairs",
);
const MUTANTS: Setting = Setting::new(
    "mutants",
    Shape::Table,
    "FILE",
    "Try only the mutants of this CSV table, or with `saved`, those that the model's file saves",
);
const NODES: Setting =
    Setting::new("nodes", Shape::Names, "A,B", "The nodes to mutate [default: all that are not held]");
pub(super) const ONLY: Setting = Setting::new(
    "only",
    Shape::Choice(|| vec![("knockout", ""), ("overexpression", "")]),
    "KIND",
    "One kind of mutation, not both",
);
const READOUT: Setting =
    Setting::new("readout", Shape::Names, "A,B", "Nodes or expressions whose values each row reports");
const BASINS: Setting = Setting::flag("basins", "Find exact basins, and report each read-out's share of them");

const PROBABILITIES: Setting = Setting::flag(
    "probabilities",
    "Give the exact probability that each read-out stays on in the end, and its shift from the wild type's",
);
const TIME: Setting = Setting::new(
    "time",
    Shape::Decimal,
    "T",
    "Look at the runs at this point of continuous time, and not where they end",
);

pub(super) fn kind_of_mutation(request: &Request) -> Option<bool> {
    request.get(&ONLY).map(|values| values.chosen(&[false, true])[0])
}

fn screen_options(experiment: &Experiment, request: &Request) -> ScreenOptions {
    let names = |values: Values| values.names(Some(&experiment.model)).into_iter().map(String::from).collect();
    ScreenOptions {
        nodes: request.get(&NODES).map(names),
        only: kind_of_mutation(request),
        is_double: request.has(&DOUBLE),
        up_to: request.get(&UP_TO).map(Values::size),
        named: request.get(&MUTANTS).map(|values| match values.texts()[0] {
            "saved" => Named::Saved,
            text if text.contains('\n') => Named::Text(text.to_owned()),
            path => Named::File(path.into()),
        }),
        readouts: names(request.all(&READOUT)),
        with_basins: request.has(&BASINS),
        with_probabilities: request.has(&PROBABILITIES),
        samples: request.get(&SAMPLES).map(Values::number),
        seed: request.get(&SEED).map(Values::number),
        steps: request.get(&STEPS).map(Values::number),
        time: request.get(&TIME).map(Values::decimal),
        drops_attractors: request.format.is_some_and(|format| format != Format::Json),
    }
}

impl Screen {
    pub(super) fn answer(inner: study::Screen) -> Answer<Self> {
        let screen = Self { nodes: inner.heading.naming.clone(), inner: Arc::new(inner) };
        if screen.inner.is_complete() {
            return Ok(screen);
        }
        let stops: Vec<Stop> = screen.inner.rows.iter().filter_map(|row| row.stop).collect();
        let unfinished = stops.len() + screen.unstarted();
        let error = if unfinished > 0 && screen.inner.weighing == Some(Weighing::Exact) {
            let message = format!("stopped early: {} without exact probabilities", plural(unfinished, "row"));
            let hint = words!(
                "estimate with {}, or give more time or a larger {}",
                option_at("samples", "10000"),
                option("max-states")
            );
            Error::stopped(stops.last().copied().unwrap_or(Stop::Interrupted), message, hint)
        } else if unfinished > 0 {
            let or_inputs = if screen.inner.heading.inputs.is_empty() {
                "".into()
            } else {
                words!("; or hold {}", option("inputs"))
            };
            let rows = plural(screen.inner.rows.len() + screen.unstarted(), "row");
            let stop = stops.last().copied().unwrap_or(Stop::Interrupted);
            let limit = if matches!(stop, Stop::Memory(_)) { option("max-memory") } else { option("max-states") };
            Error::stopped(
                stop,
                format!("stopped early: {} of {rows} marked incomplete", grouped(unfinished)),
                words!("run those alone, with more time or a larger {}{}", limit, or_inputs),
            )
        } else {
            Error::stopped(
                Stop::TimedOut,
                "stopped early: some shards did not finish the wild type, so their rows lack `gained` and `lost`",
                words!("run the shards again with a longer {}", option("timeout")),
            )
        };
        Err(Incomplete::new(error, screen))
    }

    /// The wild type, and then each mutant that was started.
    pub fn mutants(&self) -> impl ExactSizeIterator<Item = Mutant<'_>> {
        self.inner.rows.iter().map(|row| Mutant { screen: self, row })
    }

    /// The number of mutants after those, which a stop left untouched.
    pub fn unstarted(&self) -> usize {
        self.inner.unstarted
    }

    /// What the command line writes, as text, JSON, CSV or a heat map in SVG.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        if format == Format::Json && !self.inner.has_attractors && self.inner.weighing.is_none() {
            return Err(Error::usage(
                "JSON lists the attractors, and this screen kept none",
                "write it as text or csv",
            ));
        }
        Rendering::of(self.inner.clone(), format)
    }
}

impl<'a> Mutant<'a> {
    /// Its name, if a file or a table gives it one.
    pub fn name(self) -> Option<&'a str> {
        self.row.name.as_deref()
    }

    /// The nodes that it holds, each with its level. The wild type has none.
    pub fn mutations(self) -> Vec<(&'a str, u8)> {
        self.row.mutant.iter().map(|&(node, level)| (self.screen.nodes.names[node].as_str(), level.number())).collect()
    }

    /// Why its search ended early, if it did.
    pub fn stop(self) -> Option<Stop> {
        self.row.stop
    }

    /// The number of attractors that were found.
    pub fn count(self) -> usize {
        self.row.count()
    }

    /// Each period with the number of attractors found of it. Asynchronous and permissive update have none.
    pub fn periods(self) -> &'a [(usize, usize)] {
        if self.screen.inner.heading.has_periods() { &self.row.periods } else { &[] }
    }

    /// Its attractors, unless the screen was run [without them](ScreenOptions::without_attractors).
    pub fn attractors(self) -> impl ExactSizeIterator<Item = Attractor> {
        let details = move |place| self.row.details.get(place).unwrap_or(study::Details::NONE);
        self.row
            .attractors
            .iter()
            .enumerate()
            .map(move |(place, found)| Attractor::exact(found, &self.screen.inner.heading).with_details(details(place)))
    }

    /// The places in its list of the attractors that the wild type lacks. `None` unless both lists are complete.
    pub fn gained(self) -> Option<&'a [usize]> {
        Some(&self.row.change.as_ref()?.gained)
    }

    /// The places in the wild type's list of the attractors that it lacks. `None` unless both lists are complete.
    pub fn lost(self) -> Option<&'a [usize]> {
        Some(&self.row.change.as_ref()?.lost)
    }

    /// Each read-out with what it does. There are none if its search ended early or found no attractor.
    pub fn readouts(self) -> Vec<(&'a str, Readout)> {
        let names = self.screen.inner.readouts.iter().map(|readout| readout.name.as_str());
        names.zip(self.row.readouts.iter().cloned()).collect()
    }
}

impl Mutant<'_> {
    fn chance(self, readout: &str) -> Option<(Probability, Option<f64>)> {
        self.screen.inner.chance(self.row, self.screen.inner.readouts.iter().position(|it| it.name == readout)?)
    }

    /// In a screen of probabilities, that of a read-out being on.
    pub fn probability(self, readout: &str) -> Option<f64> {
        Some(self.chance(readout)?.0.value())
    }

    /// Its interval, if it is an estimate.
    pub fn estimate(self, readout: &str) -> Option<Estimate> {
        self.chance(readout)?.0.estimate()
    }

    /// By how much it is above the wild type's.
    pub fn shift(self, readout: &str) -> Option<f64> {
        self.chance(readout)?.1
    }

    /// The share of its runs that had no fate yet when they were given up.
    pub fn unsettled(self) -> Option<f64> {
        Some(self.row.chances.as_ref()?.unsettled)
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.mutants()).finish()
    }
}

impl fmt::Debug for Mutant<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Mutant");
        fields.field("mutations", &self.mutations()).field("periods", &self.periods()).finish_non_exhaustive()
    }
}
