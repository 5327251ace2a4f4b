//! Finds the attractors of one mutant.
//!
//! A large model is reduced and searched afresh for each mutant. A small one is enumerated, and then compiling
//! is most of the cost, so its update is compiled once and every mutant runs that with its own nodes held.

use std::borrow::Cow;
use std::time::Duration;

use super::change::Lists;
use super::{Mutant, Row, ScreenPlan};
use crate::engines::{Context, EngineChoice, Enumerator, Shard, Technique, Wanted};
use crate::ids::Table;
use crate::ir::{NodeId, Update};
use crate::passes::{Keeps, Purpose, Reduction};
use crate::study::phenotypes::counts_by_extents;
use crate::study::{Phenotypes, Question, Readout, Subject};
use crate::watch::Stop;

pub struct MutantSolver<'a> {
    subject: &'a Subject<'a>,
    plan: &'a ScreenPlan,
    shared: Option<SharedUpdate>,
}

struct SharedUpdate {
    enumerator: Enumerator<'static>,
    /// For each of the model's bits, its place among the free ones.
    places: Table<NodeId, Option<NodeId>>,
}

impl<'a> MutantSolver<'a> {
    pub fn new(subject: &'a Subject<'a>, plan: &'a ScreenPlan, context: &Context) -> Self {
        let shared = SharedUpdate::new(subject, plan, context);
        context.progress.say(|| match shared {
            Some(_) => "all mutants share one compiled update".to_owned(),
            None => "each mutant is reduced and solved by itself".to_owned(),
        });
        Self { subject, plan, shared }
    }

    /// Without `wild_type`, the row is the wild type's own.
    pub fn solve(&self, mutant: &Mutant, wild_type: Option<&Row>, context: &Context) -> Row {
        if let Err(stop) = context.watch.check() {
            return Row::new(mutant, Vec::new(), Some(stop));
        }
        let watch = context.watch.within(self.plan.time_for_each.unwrap_or(Duration::MAX), Stop::TimedOut);
        let context = &context.portion(0.0).one_of_many().watched_by(watch);
        let (question, wanted) = if self.plan.with_basins {
            (Question::Basins, Wanted::Basins)
        } else {
            (Question::Attractors, Wanted::List)
        };
        let mut mutated = self.subject.clone();
        for &(component, level) in mutant {
            mutated.held[component] = Some(level);
        }
        let set = match &self.shared {
            Some(SharedUpdate { enumerator, places }) => {
                let levels = &self.subject.model.levels;
                let mut held = Vec::new();
                for &(component, level) in mutant {
                    let bits = levels.bits(component).filter_map(|bit| places[bit]);
                    held.extend(bits.zip(level.bits(levels.highest(component))));
                }
                self.subject.with_held(enumerator.run(&held, Shard::WHOLE, wanted, context))
            }
            None => mutated.find(question, context).0,
        };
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

impl SharedUpdate {
    /// `None` if searching for each mutant is likely to be quicker.
    fn new(subject: &Subject, plan: &ScreenPlan, context: &Context) -> Option<Self> {
        // The shared update holds nodes only between whole steps.
        if subject.model.update != Update::Parallel || !context.uses(Technique::SharedUpdate) {
            return None;
        }
        let usual = context.thresholds().shared_by_mutants;
        let most_nodes = match (context.settings.engine, plan.with_basins) {
            (EngineChoice::Jit, true) => usual.max(32),
            (EngineChoice::Jit, false) | (EngineChoice::Auto, true) => usual,
            (EngineChoice::Auto, false) => usual * 3 / 4,
            (EngineChoice::Sat | EngineChoice::Bdd, _) => return None,
        };
        let free = subject.free_bits();
        // Plain enumeration would count the patterns of bits that are no levels.
        if free.len() > most_nodes || (plan.with_basins && !subject.free_levels().is_boolean()) {
            return None;
        }
        let network = subject.free_network().into_owned();
        let simplified =
            Reduction::run(network, &context.settings.plan, Purpose::Search(Keeps::Update), &context.watch).network;
        let enumerator = Enumerator::new(Cow::Owned(simplified), Shard::WHOLE, context).ok()?;
        Some(Self { enumerator, places: subject.model.network.renumbering(&free) })
    }
}
