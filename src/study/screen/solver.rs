//! Finds the attractors of one mutant, which is reduced and searched afresh, and compares them with the wild type's.

use std::time::Duration;

use super::change::Lists;
use super::{Mutant, Row, ScreenPlan};
use crate::engines::Context;
use crate::study::phenotypes::counts_by_extents;
use crate::study::{Phenotypes, Question, Readout, Subject};
use crate::watch::Stop;

pub struct MutantSolver<'a> {
    pub subject: &'a Subject<'a>,
    pub plan: &'a ScreenPlan,
}

impl MutantSolver<'_> {
    /// Without `wild_type`, the row is the wild type's own.
    pub fn solve(&self, mutant: &Mutant, wild_type: Option<&Row>, context: &Context) -> Row {
        if let Err(stop) = context.watch.check() {
            return Row::new(mutant, Vec::new(), Some(stop));
        }
        let watch = context.watch.within(self.plan.time_for_each.unwrap_or(Duration::MAX), Stop::TimedOut);
        let context = &context.portion(0.0).one_of_many().watched_by(watch);
        let question = if self.plan.with_basins { Question::Basins } else { Question::Attractors };
        let mut mutated = self.subject.clone();
        for &(component, level) in mutant {
            mutated.held[component] = Some(level);
        }
        let (set, _) = mutated.find(question, context);
        let audited = mutated.audited(set, question, context);
        let mut row = Row::new(mutant, audited.list, audited.set.stop());
        if row.stop.is_none() {
            row.stop = self.summarise(&mut row, &mutated, wild_type, context).err();
        }
        row
    }

    /// Adds the read-outs to a complete list, and the change if the wild type's list is complete too.
    fn summarise(
        &self,
        row: &mut Row,
        mutated: &Subject,
        wild_type: Option<&Row>,
        context: &Context,
    ) -> Result<(), Stop> {
        let readouts = if row.states_are_whole() {
            row.listed_readouts(&self.plan.readouts, self.subject)
        } else {
            self.counted_readouts(mutated, context)?
        };
        let wild_type = wild_type.unwrap_or(row);
        if wild_type.stop.is_none() {
            let lists = Lists {
                subject: self.subject,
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
    fn counted_readouts(&self, mutated: &Subject, context: &Context) -> Result<Vec<Readout>, Stop> {
        let mut readouts = Vec::new();
        for signals in self.plan.readouts.in_groups(Phenotypes::MOST_THRESHOLDS) {
            let counts = counts_by_extents(mutated, &signals, context)?;
            for (signal, name) in signals.names.iter().enumerate() {
                let mut extents = Vec::new();
                for (of_each, bucket) in &counts {
                    let attractors = usize::try_from(&bucket.attractors).expect("they have been listed");
                    extents.extend(std::iter::repeat_n(of_each[signal], attractors));
                }
                readouts.extend(Readout::across(&extents, name.has_levels));
            }
        }
        Ok(readouts)
    }
}
