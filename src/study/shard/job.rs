//! One part of a job, and the identity that it shares with the other parts.
//!
//! The identity is a digest of the model, of the options that bear on the result, and of the way in which
//! the work is divided. It is known before the work starts, so a file from an earlier run can be recognised.

use std::borrow::Cow;
use std::fmt::Debug;

use super::file::{Payload, ShardFile, StoredAttractor, StoredLongCycle, StoredRow, digest};
use crate::engines::{Context, CountedPart, Enumerator, Shard};
use crate::ids::Id;
use crate::ir::{Component, Model, Network};
use crate::passes::{Keeps, Purpose, Reduction};
use crate::strategy::{with_guard, without_guard};
use crate::study::screen::{Trial, rows_of};
use crate::study::{Question, ScreenPlan, Subject, audit};
use crate::watch::Stop;

const BANC_VERSION: &str = env!("CARGO_PKG_VERSION");

pub struct ShardJob<'a> {
    subject: Subject<'a>,
    shard: Shard,
    identity: String,
    task: Task,
}

enum Task {
    Enumeration {
        question: Question,
        reduction: Reduction,
        /// How many the reduction was given.
        nodes: usize,
    },
    /// The plan has only this part's mutants.
    Screen(ScreenPlan),
}

impl<'a> ShardJob<'a> {
    pub fn enumeration(
        subject: Subject<'a>,
        question: Question,
        shard: Shard,
        context: &Context,
    ) -> Result<Self, Stop> {
        let network = subject.free_network();
        let plan = &context.settings.plan;
        let (nodes, reduction) = if question == Question::Basins {
            let guarded = with_guard(&subject.system(&network, context)).into_owned();
            (guarded.size(), Reduction::run(guarded, plan, Purpose::Search(Keeps::Basins), &context.watch))
        } else {
            (network.size(), Reduction::for_enumeration(&network, plan, &context.watch))
        };
        // A reduction that a stop cut short would divide the states differently.
        context.watch.check()?;
        let division = Enumerator::new(Cow::Borrowed(&reduction.network), shard, context)?.describe_division(
            shard,
            question.wanted(),
            context,
        )?;
        let identity = identity(&subject, &(text_of(&reduction.network), question, division), context);
        Ok(Self { subject, shard, identity, task: Task::Enumeration { question, reduction, nodes } })
    }

    /// A shard takes every Nth mutant, since neighbours in the list cost alike.
    pub fn screen(subject: Subject<'a>, mut plan: ScreenPlan, shard: Shard, context: &Context) -> Self {
        let owners: Vec<u64> = (0..plan.mutants.len() as u64).map(|place| place % shard.count).collect();
        let identity = identity(
            &subject,
            &(&plan.mutants, plan.readouts.describe(), plan.with_basins, plan.weighing, &owners),
            context,
        );
        let own = plan.mutants.into_iter().zip(owners).filter(|&(_, owner)| owner == shard.index);
        plan.mutants = own.map(|(mutant, _)| mutant).collect();
        Self { subject, shard, identity, task: Task::Screen(plan) }
    }

    /// Whether `file` is this part of this job.
    pub fn owns(&self, file: &ShardFile) -> bool {
        file.job == self.identity && file.part == self.shard.index + 1 && file.parts == self.shard.count
    }

    /// Does whatever `earlier`, a file that this job owns, left unfinished. A part that stops early is no shard at all.
    pub fn run(&self, earlier: Option<ShardFile>, context: &Context) -> Result<ShardFile, Stop> {
        let payload = match (&self.task, earlier.map(|file| file.payload)) {
            (Task::Enumeration { .. }, Some(payload)) => payload,
            (Task::Enumeration { question, reduction, nodes }, None) => {
                self.enumerate(*question, reduction, *nodes, context)?
            }
            (Task::Screen(plan), Some(Payload::Screen { rows, .. })) => self.screen_mutants(plan, rows, context)?,
            (Task::Screen(plan), _) => self.screen_mutants(plan, Vec::new(), context)?,
        };
        let heading = match &self.task {
            Task::Screen(plan) => plan.heading(&self.subject, context),
            Task::Enumeration { .. } => self.subject.heading(context.settings.periods),
        };
        Ok(ShardFile {
            made_by: BANC_VERSION.to_owned(),
            job: self.identity.clone(),
            part: self.shard.index + 1,
            parts: self.shard.count,
            output_format: None,
            heading: (&heading).into(),
            payload,
        })
    }

    fn enumerate(
        &self,
        question: Question,
        reduction: &Reduction,
        nodes: usize,
        context: &Context,
    ) -> Result<Payload, Stop> {
        let enumerator = Enumerator::new(Cow::Borrowed(&reduction.network), self.shard, context)?;
        if question == Question::Count {
            let CountedPart { shared, own, legs } = enumerator.count_part(self.shard, context)?;
            // After a stop the states may have been divided differently.
            context.watch.check()?;
            let cycles = shared.into_iter().map(|cycle| (cycle.state.to_string(), cycle.period)).collect();
            let small = |number| u64::try_from(number).expect("an enumeration has under 2^64 states");
            let own = own.periods().map(|(period, count)| (small(period), small(count))).collect();
            return Ok(Payload::Count { cycles, own, legs });
        }
        let set = enumerator.run(self.shard, question.wanted(), context).sampled_if_too_wide(nodes, &context.memory);
        context.watch.check()?;
        let set = set.doubled(nodes - reduction.network.size()).lifted(reduction);
        let set = self.subject.with_held(without_guard(set, &self.subject.free_levels()));
        if let Some(stop) = set.stop().filter(|_| !set.shows_every_attractor()) {
            return Err(stop);
        }
        let too_long =
            set.long_cycles.iter().map(|cycle| StoredLongCycle::new(cycle, &self.subject.model.levels)).collect();
        let attractors = set.attractors_under_cap(&context.memory)?;
        audit::check_cycles(&self.subject, &attractors, context.settings.periods, &context.watch)?;
        let attractors =
            attractors.iter().map(|attractor| StoredAttractor::new(attractor, &self.subject.model.levels)).collect();
        Ok(Payload::Attractors { question, max_states: context.settings.max_states, attractors, too_long })
    }

    fn screen_mutants(&self, plan: &ScreenPlan, earlier: Vec<StoredRow>, context: &Context) -> Result<Payload, Stop> {
        let is_finished = |place: usize| earlier.get(place).is_some_and(StoredRow::is_finished);
        let places: Vec<usize> = (0..plan.mutants.len()).filter(|&place| !is_finished(place)).collect();
        let unfinished: Vec<&Trial> = places.iter().map(|&place| &plan.mutants[place]).collect();
        let new_rows = rows_of(&self.subject, plan, &unfinished, context)?;
        context.watch.check()?;
        let mut rows = earlier;
        for (place, row) in places.into_iter().zip(&new_rows) {
            let row = StoredRow::new(row, &self.subject.model.levels);
            match rows.get_mut(place) {
                Some(unfinished) => *unfinished = row,
                None => rows.push(row),
            }
        }
        Ok(Payload::Screen {
            readouts: Vec::new(),
            signals: plan.readouts.names.clone(),
            with_basins: plan.with_basins,
            weighing: plan.weighing,
            rows,
        })
    }
}

fn identity(subject: &Subject, work: &dyn Debug, context: &Context) -> String {
    let heading = subject.heading(context.settings.periods);
    let max_states = context.settings.max_states;
    let Model { kinetics, saved, .. } = subject.model;
    let runs = (subject.whole_start(), kinetics.as_ref().map(|it| (&it.rates, it.circuit.gates())), &saved.run);
    digest(format!("{BANC_VERSION} {heading:?} {runs:?} {} {max_states} {work:?}", subject.model).as_bytes())
}

fn text_of(network: &Network) -> String {
    let components = network.nodes().map(|node| Component::named(node.index().to_string())).collect();
    Model::boolean(String::new(), components, network.clone()).to_string()
}
