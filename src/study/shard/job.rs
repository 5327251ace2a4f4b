//! One part of a job, and the identity that it shares with the other parts.
//!
//! The identity is a digest of the model, of the options that bear on the result, and of the way in which
//! the work is divided. It is known before the work starts, so a file from an earlier run can be recognised.

use std::fmt::Debug;

use super::file::{Payload, ShardFile, StoredAttractor, StoredRow, digest};
use crate::engines::{Context, Enumerator, Shard, Wanted};
use crate::ids::Id;
use crate::ir::{Model, Network, NodeInfo};
use crate::logic::minimise_rules_until;
use crate::passes::Reduction;
use crate::study::screen::{Mutant, rows_of};
use crate::study::{Question, ScreenPlan, Subject, audit};
use crate::watch::Stop;

const BANC_VERSION: &str = env!("CARGO_PKG_VERSION");

pub struct ShardJob<'a> {
    subject: &'a Subject<'a>,
    shard: Shard,
    identity: String,
    work: Work<'a>,
}

enum Work<'a> {
    Enumeration { question: Question, reduction: Reduction },
    Screen { plan: &'a ScreenPlan, mutants: Vec<&'a Mutant> },
}

impl<'a> ShardJob<'a> {
    pub fn enumeration(
        subject: &'a Subject,
        question: Question,
        shard: Shard,
        context: &Context,
    ) -> Result<Self, Stop> {
        let (network, _) = subject.free_part();
        let reduction = match question {
            Question::Basins => Reduction::pruning(minimise_rules_until(&network, &context.watch)),
            _ => Reduction::run(network.into_owned(), &context.settings.plan, &context.watch),
        };
        // A reduction that a stop cut short would divide the states differently.
        context.watch.check()?;
        let division = Enumerator::new(&reduction.network, shard, context)?.describe_division(shard, context)?;
        let identity = identity(subject, &(text_of(&reduction.network), question, division), context);
        Ok(Self { subject, shard, identity, work: Work::Enumeration { question, reduction } })
    }

    /// A shard takes every Nth mutant, since neighbours in the list cost alike.
    pub fn screen(subject: &'a Subject, plan: &'a ScreenPlan, shard: Shard, context: &Context) -> Self {
        let owners: Vec<u64> = (0..plan.mutants.len() as u64).map(|place| place % shard.count).collect();
        let identity = identity(subject, &(&plan.mutants, &plan.readouts, plan.with_basins, &owners), context);
        let own = plan.mutants.iter().zip(owners).filter(|&(_, owner)| owner == shard.index);
        let mutants = own.map(|(mutant, _)| mutant).collect();
        Self { subject, shard, identity, work: Work::Screen { plan, mutants } }
    }

    /// Whether `file` is this part of this job.
    pub fn owns(&self, file: &ShardFile) -> bool {
        file.job == self.identity && file.part == self.shard.index + 1 && file.parts == self.shard.count
    }

    /// Does whatever `earlier`, a file that this job owns, left unfinished. A part that stops early is no shard at all.
    pub fn run(&self, earlier: Option<ShardFile>, context: &Context) -> Result<ShardFile, Stop> {
        let payload = match (&self.work, earlier.map(|file| file.payload)) {
            (Work::Enumeration { .. }, Some(payload)) => payload,
            (Work::Enumeration { question, reduction }, None) => self.enumerate(*question, reduction, context)?,
            (Work::Screen { plan, mutants }, Some(Payload::Screen { rows, .. })) => {
                self.screen_mutants(plan, mutants, rows, context)?
            }
            (Work::Screen { plan, mutants }, _) => self.screen_mutants(plan, mutants, Vec::new(), context)?,
        };
        Ok(ShardFile {
            made_by: BANC_VERSION.to_owned(),
            job: self.identity.clone(),
            part: self.shard.index + 1,
            parts: self.shard.count,
            output_format: None,
            heading: self.subject.heading(context),
            payload,
        })
    }

    fn enumerate(&self, question: Question, reduction: &Reduction, context: &Context) -> Result<Payload, Stop> {
        let enumerator = Enumerator::new(&reduction.network, self.shard, context)?;
        if question == Question::Count {
            let summaries = enumerator.summaries(self.shard, context)?;
            // After a stop the states may have been divided differently.
            context.watch.check()?;
            let cycles = summaries.into_iter().map(|cycle| (cycle.state.to_string(), cycle.period)).collect();
            return Ok(Payload::Count { cycles });
        }
        let found = enumerator.run(&[], self.shard, Wanted::List, question == Question::Basins, context);
        if let Some(stop) = found.stop {
            return Err(stop);
        }
        context.watch.check()?;
        let free_nodes = self.subject.held.len() - self.subject.held_nodes().count();
        let found = found.doubled(free_nodes - reduction.network.size()).mapped(|waves| reduction.lift(waves));
        let attractors = self.subject.with_held(found).attractors();
        audit::check_cycles(self.subject, &attractors, context.settings.periods, &context.watch)?;
        let attractors = attractors.iter().map(StoredAttractor::from).collect();
        Ok(Payload::Attractors { question, max_states: context.settings.max_states, attractors })
    }

    fn screen_mutants(
        &self,
        plan: &ScreenPlan,
        mutants: &[&Mutant],
        earlier: Vec<StoredRow>,
        context: &Context,
    ) -> Result<Payload, Stop> {
        let mut kept: Vec<Option<StoredRow>> =
            earlier.into_iter().map(|row| row.is_finished().then_some(row)).collect();
        kept.resize_with(mutants.len(), || None);
        let unfinished: Vec<&Mutant> =
            mutants.iter().zip(&kept).filter(|(_, row)| row.is_none()).map(|(&mutant, _)| mutant).collect();
        let new_rows = rows_of(self.subject, plan, &unfinished, context)?;
        context.watch.check()?;
        let mut new_rows = new_rows.iter().map(StoredRow::from);
        let rows = kept.into_iter().filter_map(|row| row.or_else(|| new_rows.next())).collect();
        let readouts = plan.readouts.iter().map(|node| node.index()).collect();
        Ok(Payload::Screen { readouts, with_basins: plan.with_basins, rows })
    }
}

fn identity(subject: &Subject, work: &dyn Debug, context: &Context) -> String {
    let heading = subject.heading(context);
    let max_states = context.settings.max_states;
    digest(format!("{BANC_VERSION} {heading:?} {} {max_states} {work:?}", subject.model).as_bytes())
}

fn text_of(network: &Network) -> String {
    let nodes = network.nodes().map(|node| NodeInfo::named(node.index().to_string())).collect();
    Model { name: String::new(), nodes, network: network.clone() }.to_string()
}
