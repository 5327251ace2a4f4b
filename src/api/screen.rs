//! Mutant screens.

use std::fmt;
use std::sync::Arc;

use super::attractor::Nodes;
use super::options::{FILTER, SEARCH, SET_UP};
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::run::SearchRun;
use super::setting::{Setting, Shape, Values};
use super::task::Task;
use super::{Answer, Attractor, Error, Experiment, Format, Incomplete, Options, Readout, Rendering, Stop};
use crate::diagnostics::{grouped, option, plural, quoted, words};
use crate::ir::{ComponentId, Level};
use crate::report::Remedies;
use crate::study;
use crate::study::{Mutation, Row, ScreenPlan, double_mutants, single_mutants};

/// Which mutants a screen tries, and what it reports of each.
/// The default holds each node that is not held at each of its levels.
#[derive(Clone, Debug, Default)]
pub struct ScreenOptions {
    nodes: Option<Vec<String>>,
    only: Option<bool>,
    is_double: bool,
    readouts: Vec<String>,
    with_basins: bool,
    drops_attractors: bool,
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

    /// Reports what these nodes do in each mutant.
    pub fn readouts(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { readouts: nodes.into_iter().map(Into::into).collect(), ..self }
    }

    /// Finds exact basins, and each read-out's share of them.
    pub fn basins(self) -> Self {
        Self { with_basins: true, ..self }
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
        let plan = self.screen_plan(options)?;
        let screen = self.search_of_mutants().run(|context| study::Screen::run(&self.subject(), &plan, context));
        Screen::answer(screen.map_err(|stop| Error::of_search(stop, Remedies::default()))?)
    }

    /// The time-out is each mutant's.
    pub(super) fn search_of_mutants(&self) -> SearchRun {
        Options { timeout: None, ..self.options.clone() }.search()
    }

    /// Those that are named, or else all that are not held.
    pub(super) fn nodes_to_mutate(&self, names: Option<&[String]>) -> Result<Vec<ComponentId>, Error> {
        let subject = self.subject();
        let Some(names) = names else { return Ok(subject.free_components()) };
        let nodes = self.model.distinct_nodes(names)?;
        if let Some(&held) = nodes.iter().find(|&&node| subject.held[node].is_some()) {
            let message = format!("{} is held, so it cannot be mutated", quoted(subject.model.name_of(held)));
            return Err(Error::usage(message, words!("drop it from {}, or leave it free", option("nodes"))));
        }
        Ok(nodes)
    }

    /// With `only`, just those above 0, or just those at 0.
    pub(super) fn mutations(&self, nodes: &[ComponentId], only: Option<bool>) -> Vec<Mutation> {
        let is_wanted = |&level: &Level| only.is_none_or(|is_on| is_on == (level > Level::OFF));
        let mut mutations = Vec::new();
        for &node in nodes {
            let levels = self.model.ir.levels.highest(node).and_below();
            mutations.extend(levels.filter(is_wanted).map(|level| (node, level)));
        }
        mutations
    }

    pub(super) fn screen_plan(&self, options: &ScreenOptions) -> Result<ScreenPlan, Error> {
        const MOST_MUTANTS: usize = 10_000_000;
        self.check(Task::Screen)?;
        if options.with_basins {
            self.refuse_basins()?;
        }
        if options.with_basins && options.readouts.is_empty() && options.drops_attractors {
            let hint = words!(
                "add {} for the share of each read-out, or write JSON, which lists the basins",
                option("readout")
            );
            return Err(Error::usage(words!("{} adds nothing to a table without read-outs", option("basins")), hint));
        }
        let nodes = self.nodes_to_mutate(options.nodes.as_deref())?;
        let mutations = self.mutations(&nodes, options.only);
        let mutants = if !options.is_double {
            single_mutants(&mutations)
        } else if nodes.len() < 2 {
            return Err(Error::usage(
                "a double screen needs two nodes or more",
                words!("name more, or drop {}", option("double")),
            ));
        } else if mutations.len().pow(2) / 2 > MOST_MUTANTS {
            return Err(Error::usage(
                format!("that is more than {} mutants", grouped(MOST_MUTANTS)),
                if options.nodes.is_some() {
                    "name fewer nodes".into()
                } else {
                    words!("name fewer with {}", option("nodes"))
                },
            ));
        } else {
            self.check_room_for(mutations.len().pow(2) / 2)?;
            double_mutants(&mutations)
        };
        Ok(ScreenPlan {
            mutants,
            readouts: self.model.signals(&options.readouts, &self.options.watch())?,
            with_basins: options.with_basins,
            keeps_attractors: !options.drops_attractors,
            time_for_each: self.options.timeout,
        })
    }

    /// The list of mutants is made before the search, whose own cap would come too late for it.
    fn check_room_for(&self, mutants: usize) -> Result<(), Error> {
        /// A vector, and the smallest block that an allocator hands out.
        const BYTES_PER_MUTANT: u64 = 56;
        let fits = self.options.search().context.memory.fit(2 * mutants as u64 * BYTES_PER_MUTANT);
        fits.map_err(|stop| Error::of_search(stop, Remedies::default()))
    }
}

pub(super) static SCREEN: Command = Command {
    examples: Some(
        "banc screen model.ban --readout Apoptosis --basins
banc screen model.ban --double --nodes p53,Mdm2,ATM -o screen.csv",
    ),
    settings: &[&DOUBLE, &NODES, &ONLY, &READOUT, &BASINS],
    groups: &[&SET_UP, &READING, &FILTER, &SEARCH],
    has_many_searches: true,
    shard: Some(|experiment, request, part, parts| {
        experiment.shard_screen(&screen_options(experiment, request), part, parts)
    }),
    ..Command::new(
        "screen",
        "Compare every knock-out and over-expression with the wild type",
        |_| Format::TABLES.to_vec(),
        |experiment, request| {
            replied(experiment.screen(&screen_options(experiment, request)), |screen| Reply::new(screen.inner))
        },
    )
};

const DOUBLE: Setting = Setting::flag("double", "Mutate every pair of nodes, not every node");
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

pub(super) fn kind_of_mutation(request: &Request) -> Option<bool> {
    request.get(&ONLY).map(|values| values.chosen(&[false, true])[0])
}

fn screen_options(experiment: &Experiment, request: &Request) -> ScreenOptions {
    let names = |values: Values| values.names(Some(&experiment.model)).into_iter().map(String::from).collect();
    ScreenOptions {
        nodes: request.get(&NODES).map(names),
        only: kind_of_mutation(request),
        is_double: request.has(&DOUBLE),
        readouts: names(request.all(&READOUT)),
        with_basins: request.has(&BASINS),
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
        let error = if unfinished > 0 {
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

    /// What the command line writes, as text, JSON or CSV.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        if format == Format::Json && !self.inner.has_attractors {
            return Err(Error::usage(
                "JSON lists the attractors, and this screen kept none",
                "write it as text or csv",
            ));
        }
        Rendering::of(self.inner.clone(), format)
    }
}

impl<'a> Mutant<'a> {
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
        self.row.attractors.iter().map(move |found| Attractor::exact(found, &self.screen.inner.heading))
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
