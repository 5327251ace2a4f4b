//! Doing a job on sets of states, in whichever order of the variables suits it.
//!
//! How large a BDD gets depends on that order, often by a factor of thousands, and no rule finds the best. So a job is
//! tried with a budget of steps, and then again and again with a larger one and a new order, both ways up.

use super::saturation::MOST_VARIABLES;
use super::store::Store;
use super::{Attempt, StateSets, Steps, order};
use crate::engines::bdd::variable_order;
use crate::engines::{Context, Route};
use crate::ids::Table;
use crate::ir::NodeId;
use crate::random::Random;
use crate::watch::{Halt, Stop};

/// A way to do a job. It may be run several times, and may keep what it has learnt in `P`.
pub type Way<'a, P, T> = &'a (dyn Fn(&mut StateSets, &mut P) -> Attempt<T> + 'a);

impl Steps {
    pub fn solve<T>(&self, context: &Context, job: impl Fn(&mut StateSets) -> Attempt<T>) -> Result<T, Halt> {
        self.solve_either(&[&|sets, ()| job(sets)], &mut (), context)
    }

    /// Tries each of `ways` in turn, until one finishes.
    pub fn solve_either<P, T>(&self, ways: &[Way<P, T>], progress: &mut P, context: &Context) -> Result<T, Halt> {
        /// Starting again then wastes a third at most.
        const GROWTH: u64 = 4;
        /// A third of a second, in which nothing looks at the watch.
        const MOST_STEPS_FOR_AN_ORDER: u64 = 1 << 23;
        self.check_size()?;
        let skeleton = self.skeleton();
        let first = variable_order(&skeleton);
        let mut orders = vec![first.clone()];
        let mut budget = context.thresholds().first_steps;
        let mut random = Random::new(0);
        loop {
            let mut failures = Vec::new();
            for (order, way) in orders.iter().flat_map(|order| ways.iter().map(move |way| (order, way))) {
                context.watch.check_turn()?;
                match self.attempt(&self.bits_in(order), budget, context, |sets| way(sets, progress)) {
                    Ok(answer) => return Ok(answer),
                    Err(None) => {}
                    Err(Some(Halt::Stop(stop))) if stop.is_of_one_method() => failures.push(stop),
                    Err(Some(halt)) => return Err(halt),
                }
            }
            if failures.len() == orders.len() * ways.len() {
                return Err(failures[0].into());
            }
            context.progress.mark(Route::LargerBudgetOfSets);
            budget = budget.saturating_mul(GROWTH);
            let order = order::annealed(first.clone(), &skeleton, budget.min(MOST_STEPS_FOR_AN_ORDER), &mut random);
            orders = vec![order.clone(), order.into_iter().rev().collect()];
        }
    }

    /// For a job that is not worth more than `budget` steps.
    pub fn solve_briefly<T>(
        &self,
        budget: u64,
        context: &Context,
        job: impl FnOnce(&mut StateSets) -> Attempt<T>,
    ) -> Option<T> {
        self.check_size().ok()?;
        self.attempt(&self.bits_in(&variable_order(&self.skeleton())), budget, context, job).ok()
    }

    fn check_size(&self) -> Result<(), Stop> {
        let bits = self.levels.bit_count();
        if bits > MOST_VARIABLES { Err(Stop::TooLargeForBdds(bits)) } else { Ok(()) }
    }

    fn attempt<T>(
        &self,
        order: &[NodeId],
        budget: u64,
        context: &Context,
        job: impl FnOnce(&mut StateSets) -> Attempt<T>,
    ) -> Result<T, Option<Halt>> {
        /// Operations recurse a few times for each variable.
        const STACK_BYTES_PER_VARIABLE: usize = 2 << 10;
        let mut depths = Table::filled(0, order.len());
        for (&bit, depth) in order.iter().zip(0..) {
            depths[bit] = depth;
        }
        let store = Store::new(order.len(), budget, context);
        let mut sets =
            StateSets { store, steps: self, order, depths, events: [None, None], rules: vec![None; order.len()] };
        let stack = (128 + order.len()) * STACK_BYTES_PER_VARIABLE;
        let answer = stacker::maybe_grow(stack, 2 * stack, || job(&mut sets));
        answer.map_err(|_| sets.store.halt)
    }
}
