//! Finds the attractors of one mutant, which is reduced and searched afresh, and compares them with the wild type's.

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;

use super::change::Lists;
use super::{Chances, Remade, Row, ScreenPlan, Trial};
use crate::engines::Context;
use crate::ir::{Model, Start};
use crate::study::fates::Landscape;
use crate::study::phenotypes::counts_by_extents;
use crate::study::{Extent, Findings, Phenotypes, Question, Readout, Signals, Subject};
use crate::watch::Stop;

#[derive(Clone, Copy)]
pub struct MutantSolver<'a> {
    pub subject: &'a Subject<'a>,
    pub plan: &'a ScreenPlan,
    /// The plan's, or a row's own.
    pub readouts: &'a Signals,
}

impl MutantSolver<'_> {
    /// Without `wild_type`, the row is the wild type's own.
    pub fn solve(&self, trial: &Trial, wild_type: Option<&Row>, context: &Context) -> Row {
        let variant = trial.variant.as_deref();
        let remaking = self.plan.remaker.as_ref().zip(variant.filter(|variant| !variant.defined.is_empty()));
        let remade =
            match remaking.map(|(remake, variant)| context.watch.check().and_then(|()| remake(variant))).transpose() {
                Ok(remade) => remade,
                Err(stop) => {
                    return Row {
                        name: variant.map(|it| it.name.clone()),
                        ..Row::new(&trial.held, Vec::new(), Some(stop))
                    };
                }
            };
        let (mut subject, mut solver) = (self.subject.clone(), *self);
        if let Some(Remade { model, held, start, readouts }) = &remade {
            solver.readouts = readouts;
            subject = Subject { model, held: held.clone(), start: start.clone(), ..subject };
        }
        let edits = variant.map_or(&[][..], |variant| &variant.edits);
        let edited = (!edits.is_empty()).then(|| subject.model.edited(edits));
        let mutated = subject.mutated_by(trial, edited.as_ref(), self.plan.weighing.is_some());
        let mut row = solver.search(trial, &mutated, wild_type, context);
        if let Some(variant) = variant {
            let naming = mutated.model.naming();
            row.name = Some(variant.name.clone());
            row.defined.clone_from(&variant.defined);
            row.edits = edits.iter().map(|edit| edit.spell(&naming)).collect();
            row.edits.extend(variant.freed.iter().map(|&input| format!("{}=free", naming.names[input])));
            row.start = variant.has_start().then(|| mutated.spelled_start());
        }
        row
    }

    fn search(&self, trial: &Trial, mutated: &Subject, wild_type: Option<&Row>, context: &Context) -> Row {
        if let Err(stop) = context.watch.check() {
            return Row::new(&trial.held, Vec::new(), Some(stop));
        }
        let watch = context.watch.within(self.plan.time_for_each.unwrap_or(Duration::MAX), Stop::TimedOut);
        let context = &context.portion(0.0).one_of_many().watched_by(watch);
        if let Some(weighing) = self.plan.weighing {
            let chances = Chances::of(mutated, trial, self.readouts, weighing, context);
            let stop = chances.as_ref().err().copied();
            return Row { chances: chances.ok(), ..Row::new(&trial.held, Vec::new(), stop) };
        }
        let question = if self.plan.with_basins { Question::Basins } else { Question::Attractors };
        let has_weak_basins = self.plan.with_basins && !mutated.model.update.is_deterministic();
        let landscape = has_weak_basins.then(|| mutated.landscape_with_basins(context));
        let findings = landscape.as_ref().map_or_else(|| mutated.answer(question, context), |it| it.findings.clone());
        let Findings { attractors, outcome, total, mut details, .. } = findings;
        for details in &mut details {
            details.hull = None;
        }
        let mut row = Row { details, ..Row::new(&trial.held, attractors, outcome.stop()) };
        if row.stop.is_none() {
            row.stop = self.summarise(&mut row, (mutated, &total), wild_type, context).err();
        }
        if let (None, Some(landscape)) = (row.stop, &landscape) {
            row.stop = self.add_shares(&mut row, mutated, landscape, context).err();
        }
        row
    }

    fn add_shares(
        &self,
        row: &mut Row,
        mutated: &Subject,
        landscape: &Landscape,
        context: &Context,
    ) -> Result<(), Stop> {
        let mut readouts = row.readouts.iter_mut();
        for signals in self.readouts.in_groups(Phenotypes::MOST_THRESHOLDS) {
            let extents: Vec<Vec<Extent>> =
                row.attractors.iter().map(|it| mutated.extents_on(it, &signals, context)).collect::<Result<_, _>>()?;
            for (signal, readout) in (0..signals.names.len()).zip(&mut readouts) {
                let (on, others): (Vec<usize>, Vec<usize>) =
                    (0..extents.len()).partition(|&place| extents[place][signal].low > 0);
                let mut shares = [0.0; 2];
                if !on.is_empty() {
                    let groups = Vec::from_iter([on, others].into_iter().filter(|group| !group.is_empty()));
                    let basins = landscape.basins(&groups, context)?.remove(0);
                    shares = [basins.weak, basins.strong].map(|basin| landscape.findings.share(&basin));
                }
                [readout.weak_share, readout.strong_share] = shares.map(Some);
            }
        }
        Ok(())
    }

    /// Adds the read-outs to a complete list, and the change if the wild type's list is complete too.
    fn summarise(
        &self,
        row: &mut Row,
        (mutated, total): (&Subject, &BigUint),
        wild_type: Option<&Row>,
        context: &Context,
    ) -> Result<(), Stop> {
        let readouts = if row.states_are_whole() {
            row.listed_readouts(self.readouts, total)
        } else {
            self.counted_readouts(row, mutated, context)?
        };
        let wild_type = wild_type.unwrap_or(row);
        if wild_type.stop.is_none() {
            let lists = Lists {
                subject: self.subject,
                mutated,
                mutant: &row.mutant,
                of_wild_type: &wild_type.attractors,
                of_mutant: &row.attractors,
            };
            row.change = Some(lists.change(context)?);
        }
        row.readouts = readouts;
        Ok(())
    }

    /// A list with one state of each attractor does not show what the read-outs do, so the attractors are counted by that.
    fn counted_readouts(&self, row: &Row, mutated: &Subject, context: &Context) -> Result<Vec<Readout>, Stop> {
        let mut readouts = Vec::new();
        for signals in self.readouts.in_groups(Phenotypes::MOST_THRESHOLDS) {
            let mut of_each = Vec::new();
            if mutated.starts_somewhere() {
                for attractor in &row.attractors {
                    of_each.push(mutated.extents_on(attractor, &signals, context)?);
                }
            } else {
                for (extents, bucket) in counts_by_extents(mutated, &signals, context)? {
                    let attractors = usize::try_from(&bucket.attractors).expect("they have been listed");
                    of_each.extend(std::iter::repeat_n(extents, attractors));
                }
            }
            for (signal, name) in signals.names.iter().enumerate() {
                readouts.extend(Readout::across(
                    &Vec::from_iter(of_each.iter().map(|extents| extents[signal])),
                    name.has_levels,
                ));
            }
        }
        Ok(readouts)
    }
}

impl<'a> Subject<'a> {
    /// `edited` is its model with the trial's edits, if there are any. A node that is edited is no longer held.
    /// One that `has_runs` gets a start in any case.
    fn mutated_by(&self, trial: &Trial, edited: Option<&'a Model>, has_runs: bool) -> Self {
        let mut mutated = Self { model: edited.unwrap_or(self.model), ..self.clone() };
        if let Some(variant) = &trial.variant {
            // A row's start wins over what holds an input, but not over the file's `set`.
            let started = variant.start.iter().flat_map(|draw| &draw.components).copied();
            for node in variant.nodes().chain(started.filter(|&node| !self.model.has_constant_rule(node))) {
                mutated.held[node] = None;
            }
            mutated.edits.extend(&variant.edits);
            mutated.defined.extend(variant.defined.iter().cloned());
        }
        if has_runs {
            mutated = mutated.started();
        }
        if let Some(variant) = trial.variant.as_ref().filter(|variant| variant.has_start()) {
            let base = mutated.start.unwrap_or_else(|| Arc::new(Start::anywhere(&self.model.levels)));
            mutated.start = Some(Arc::new(base.with(variant.rest.iter().chain(&variant.start).cloned())));
        }
        for &(component, level) in &trial.held {
            mutated.held[component] = Some(level);
        }
        mutated
    }
}
