//! Interventions from a start, and those that may be released.
//!
//! The tree of sets is that of the other search. A set fails if some run of the held model ends badly. Holding one more node
//! at the level that it has all along that run changes nothing, so only the other mutations are tried on top of it.
//! Most failures show on one random run. If that ends well, the attractors that fail the goal are searched for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::Branch;
use super::problem::{Choice, Demand};
use super::{InterventionPlan, Interventions};
use crate::diagnostics::{grouped, plural};
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::ir::{Level, Model, Space, Start, State};
use crate::logic::{Known, trap_space_round};
use crate::random::Random;
use crate::study::wander::asynchronous_step;
use crate::study::{Mutant, Mutation, Question, Subject};
use crate::watch::Stop;

struct Search<'a> {
    /// Its model has no condition, and all is held that has no bearing on the goal.
    released: Subject<'a>,
    demands: Vec<Demand>,
    /// For each demand, the model whose wanted attractors fail it.
    failing: Vec<Model>,
    is_temporary: bool,
}

/// A random run that has come to rest, or has gone on long enough.
struct Run {
    /// All that it went through.
    hull: Space,
    /// The cycle that it ended on, or else its last state.
    end: Vec<State>,
    is_at_rest: bool,
}

impl Interventions {
    pub(super) fn search_from_start(
        &mut self,
        subject: &Subject,
        plan: &InterventionPlan,
        context: &Context,
    ) -> Result<(), Stop> {
        const BYTES_PER_BRANCH: u64 = 100;
        let model = subject.without_condition();
        let search = Search::new(subject, &model, plan.is_temporary);
        let candidates: Table<Choice, Mutation> =
            plan.candidates.iter().copied().filter(|&(node, _)| search.released.held[node].is_none()).collect();
        let mut branches = vec![Branch::default()];
        for size in 0..=plan.up_to {
            let share = if size == plan.up_to { 1.0 / branches.len() as f64 } else { 0.0 };
            let quiet = context.portion(0.0).one_of_many();
            let each = if branches.len() > 1 { quiet.on_one_thread() } else { quiet };
            let (tried, smaller) = (branches.len(), &self.list);
            let visit = |branch: Branch| {
                let mut mutant: Mutant = branch.set().into_iter().map(|choice| candidates[choice]).collect();
                mutant.sort_unstable();
                context.progress.advance(share);
                if smaller.iter().any(|smaller| smaller.iter().all(|mutation| mutant.contains(mutation))) {
                    return Ok((None, Vec::new()));
                }
                let Some(run) = search.failure(&mutant, &each)? else { return Ok((Some(mutant), Vec::new())) };
                let may_help = |&choice: &Choice| {
                    let (node, level) = candidates[choice];
                    size < plan.up_to
                        && mutant.iter().all(|&(held, _)| held != node)
                        && model.levels.range(&run, node) != [level; 2]
                };
                Ok((None, branch.children(candidates.ids().filter(may_help).collect(), State::default())))
            };
            let mut stop = None;
            for outcome in context.threads.map(std::mem::take(&mut branches), visit) {
                let (works, children) = outcome.unwrap_or_else(|reason: Stop| {
                    stop = Some(reason);
                    Default::default()
                });
                self.list.extend(works);
                branches.extend(children);
            }
            stop.map_or(Ok(()), Err)?;
            context.progress.say(|| {
                format!("size {size}: {} tried, and {} work so far", plural(tried, "set"), grouped(self.list.len()))
            });
            self.whole_below = if branches.is_empty() { plan.up_to.saturating_add(1) } else { size + 1 };
            if branches.is_empty() {
                break;
            }
            let next = branches.len() * if size + 2 <= plan.up_to { candidates.len() / 2 + 1 } else { 1 };
            context.memory.fit(next as u64 * BYTES_PER_BRANCH)?;
        }
        Ok(())
    }
}

impl<'a> Search<'a> {
    /// The condition of the subject's model is the goal, and `model` is the same without it.
    fn new(subject: &Subject<'a>, model: &'a Model, is_temporary: bool) -> Self {
        let (network, free_bits) = (subject.free_rules(), subject.free_bits());
        let bearing =
            network.upstream(network.observed()).into_iter().map(|bit| model.levels.owner(free_bits[bit.index()]));
        let bearing: FxHashSet<_> = bearing.collect();
        let mut released = Subject { model, ..subject.clone() };
        // A level's bits may read nodes that its other bits do not.
        for component in
            model.components.ids().filter(|component| !bearing.contains(component) && model.levels.is_boolean())
        {
            released.held[component].get_or_insert(Level::OFF);
        }
        let demands = Demand::all(&subject.model.network);
        let failing =
            demands.iter().map(|demand| Model { network: demand.failed_in(&model.network), ..model.clone() }).collect();
        Self { released, demands, failing, is_temporary }
    }

    /// If `mutant` fails, a space that holds a run on which it does.
    fn failure(&self, mutant: &Mutant, context: &Context) -> Result<Option<Space>, Stop> {
        context.watch.check()?;
        let mut held = self.released.clone();
        for &(component, level) in mutant {
            held.held[component] = Some(level);
        }
        let mut random = Random::new(0);
        let first = held.whole_state(&held.free_start().pick(&held.free_levels(), &mut random));
        let run = run_from(first, &held, &mut random);
        let has_failed = if self.is_temporary {
            run.is_at_rest
                && self.ends_badly(&run_from(run.end[0].clone(), &self.released, &mut random), &self.released)
        } else {
            self.ends_badly(&run, &held)
        };
        // Within one step of a schedule a node may leave a level and come back to it.
        if has_failed && run.is_at_rest && !held.model.update.has_substeps() {
            return Ok(Some(run.hull));
        }
        let has_failed = has_failed
            || if self.is_temporary {
                self.fails_on_release(&held, context)?
            } else {
                self.reaches_failure(&held, context)?
            };
        Ok(has_failed.then(|| held.space_of_start()))
    }

    fn ends_badly(&self, run: &Run, subject: &Subject) -> bool {
        let network = &subject.model.network;
        let spaces = run.end.iter().map(|state| trap_space_or_state(state, run.is_at_rest, subject));
        let known: Vec<Known> = spaces.map(|space| Known::within(&space, &network.circuit)).collect();
        self.demands.iter().any(|&Demand { is_always, wire }| {
            let mut is_off = known.iter().map(|known| known.of(wire) == Some(false));
            if is_always { is_off.any(|is_off| is_off) } else { is_off.all(|is_off| is_off) }
        })
    }

    fn reaches_failure(&self, subject: &Subject, context: &Context) -> Result<bool, Stop> {
        for model in &self.failing {
            let found = Subject { model, ..subject.clone() }.answer(Question::Count, context);
            if !found.census.is_empty() {
                return Ok(true);
            }
            found.stop().map_or(Ok(()), Err)?;
        }
        Ok(false)
    }

    /// Release takes no step away, so one state of an attractor that is no cycle reaches all that its others do.
    fn fails_on_release(&self, held: &Subject, context: &Context) -> Result<bool, Stop> {
        let found = held.answer(Question::Attractors, context);
        for state in found.attractors.iter().flat_map(|attractor| attractor.states()) {
            let start = Some(Arc::new(Start::at(state, &held.model.levels)));
            if self.reaches_failure(&Subject { start, ..self.released.clone() }, context)? {
                return Ok(true);
            }
        }
        found.stop().map_or(Ok(false), Err)
    }
}

fn trap_space_or_state(state: &State, is_at_rest: bool, subject: &Subject) -> Space {
    let own = Space::of_state(state);
    if is_at_rest { own } else { trap_space_round(own, &subject.model.network, &subject.held_bits()) }
}

/// An asynchronous run is a permissive one too.
fn run_from(mut state: State, subject: &Subject, random: &mut Random) -> Run {
    /// Most runs that come to rest at all have done so by then.
    const STEPS_PER_NODE: usize = 4;
    let (system, free) = (subject.whole_system(), subject.free_components());
    let held = subject.held_bits();
    let mut hull = Space::of_state(&state);
    let mut times: FxHashMap<State, usize> = FxHashMap::default();
    let mut states = Vec::new();
    for time in 0..STEPS_PER_NODE * (free.len() + 4) {
        let next = if system.is_deterministic() {
            states.push(state.clone());
            times.insert(state.clone(), time);
            let next: State =
                system.network.update(&state).bits().zip(held.iter()).map(|(bit, held)| held.unwrap_or(bit)).collect();
            if let Some(&first) = times.get(&next) {
                return Run { hull, end: states.split_off(first), is_at_rest: true };
            }
            next
        } else {
            let Some(next) = asynchronous_step(&system, &state, &free, random) else {
                return Run { hull, end: vec![state], is_at_rest: true };
            };
            next
        };
        for bit in state.differences(&next) {
            hull.free(bit);
        }
        state = next;
    }
    Run { hull, end: vec![state], is_at_rest: false }
}
