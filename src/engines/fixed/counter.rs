//! Counts solutions by deciding variables, as sharpSAT (Thurley, 2006) and its successors do.
//!
//! The count of some constraints is their count with a variable off plus their count with it on. Each value forces
//! others, and what is left falls into components, whose counts multiply. The same component turns up under many
//! different decisions, and is counted once. `a | b` and `b | c` have 1 solution with `b` off, which forces `a` and `c`.
//! With `b` on nothing is left, and `a` and `c` are free, which makes 4 more.

use num_bigint::BigUint;

use super::assignment::{Assignment, Mark};
use super::components::{Component, Divider, Division};
use super::equations::Equations;
use super::order::priorities;
use super::residuals::ResidualId;
use super::{ConstraintId, Variable};
use crate::engines::{Context, Memo};
use crate::ids::{Id, Table, ids};
use crate::watch::{Halt, Limit, Stop};

/// The highest priority is worth this many constraints that read a variable.
const PRIORITY_WEIGHT: f32 = 20.0;
/// Bounds the stack.
const DEEPEST: usize = 1_500;

/// Is given the value of each variable in one solution.
pub type Listener<'a> = dyn FnMut(&Table<Variable, Option<bool>>) + 'a;

pub struct Counter {
    assignment: Assignment,
    divider: Divider,
    whole: Component,
    /// Each constraint before any variable has a value.
    untouched: Table<ConstraintId, ResidualId>,
    priorities: Table<Variable, f32>,
    scores: Table<Variable, f32>,
    known: Memo<Box<[u32]>, BigUint>,
    key: Vec<u32>,
}

/// A listing in progress.
struct Listing<'a, 'b> {
    /// The components that are still to be given values, each of which has a solution.
    pending: Vec<Component>,
    room: usize,
    listener: &'a mut Listener<'b>,
}

impl Counter {
    pub fn new(equations: &Equations, context: &Context) -> Result<Self, Halt> {
        let _booking = context.memory.book(equations.variables.pow(2) as u64 / 8)?;
        let assignment = Assignment::empty(equations);
        let mut is_set_aside = Table::filled(false, equations.variables);
        for &(variable, _) in &equations.set_aside {
            is_set_aside[variable] = true;
        }
        let variables = ids(equations.variables).filter(|&variable: &Variable| !is_set_aside[variable]).collect();
        Ok(Self {
            divider: Divider::new(&assignment),
            whole: Component { variables, constraints: assignment.left.ids().collect() },
            untouched: assignment.left.clone(),
            priorities: priorities(equations, &context.watch)?,
            scores: Table::filled(0.0, equations.variables),
            assignment,
            known: Memo::default(),
            key: Vec::new(),
        })
    }

    pub fn count(&mut self, context: &Context) -> Result<BigUint, Halt> {
        let Some(division) = self.start() else { return Ok(BigUint::ZERO) };
        self.count_division(&division, 0, context)
    }

    /// Tells `listener` of the first `most` solutions.
    pub fn list(&mut self, most: usize, context: &Context, listener: &mut Listener) -> Result<(), Halt> {
        let Some(division) = self.start() else { return Ok(()) };
        self.list_division(division, &mut Listing { pending: Vec::new(), room: most, listener }, 0, context)
    }

    /// `None` if the constraints contradict each other at once.
    fn start(&mut self) -> Option<Division> {
        self.assignment.go_back(Mark::default());
        if self.assignment.start() { Some(self.divider.divide(&self.whole, &self.assignment)) } else { None }
    }

    fn count_division(&mut self, division: &Division, depth: usize, context: &Context) -> Result<BigUint, Halt> {
        let mut product = BigUint::from(1u8);
        for component in &division.components {
            product *= self.count_component(component, depth, context)?;
            if product == BigUint::ZERO {
                break;
            }
        }
        Ok(product << division.free.len())
    }

    fn count_component(&mut self, component: &Component, depth: usize, context: &Context) -> Result<BigUint, Halt> {
        if let [only] = component.constraints[..] {
            return Ok(self.assignment.residual(only).solutions.into());
        }
        self.write_key(component);
        if let Some(known) = self.known.get(&self.key[..]) {
            return Ok(known.clone());
        }
        check(depth, context)?;
        let key: Box<[u32]> = self.key[..].into();
        let variable = self.best_variable(component);
        let mark = self.assignment.mark();
        let mut count = BigUint::ZERO;
        for value in [false, true] {
            if self.assignment.decide(variable, value) {
                let division = self.divider.divide(component, &self.assignment);
                count += self.count_division(&division, depth + 1, context)?;
            }
            self.assignment.go_back(mark);
        }
        context.memory.reserve(2 * self.assignment.residuals.bytes)?;
        self.known.remember(key, count.clone(), context);
        Ok(count)
    }

    /// The component's variables as bits, and what is left of those of its constraints that a value has touched.
    /// The untouched ones are just those that read no other variable.
    fn write_key(&mut self, component: &Component) {
        let word_of = |variable: &Variable| variable.index() / 32;
        let first_word = component.variables.first().map_or(0, word_of);
        let words = component.variables.last().map_or(0, word_of) + 1 - first_word;
        self.key.clear();
        self.key.extend([first_word as u32, words as u32]);
        self.key.resize(2 + words, 0);
        for variable in &component.variables {
            self.key[2 + word_of(variable) - first_word] |= 1 << (variable.index() % 32);
        }
        for &constraint in &component.constraints {
            let left = self.assignment.left[constraint];
            if left != self.untouched[constraint] {
                self.key.extend([constraint.index() as u32, left.index() as u32]);
            }
        }
    }

    /// It weighs a variable's priority against the number of constraints that read it.
    fn best_variable(&mut self, component: &Component) -> Variable {
        for &variable in &component.variables {
            self.scores[variable] = PRIORITY_WEIGHT * self.priorities[variable];
        }
        for &constraint in &component.constraints {
            for variable in self.assignment.open_variables(constraint) {
                self.scores[variable] += 1.0;
            }
        }
        let best = component.variables.iter().copied().max_by(|&a, &b| self.scores[a].total_cmp(&self.scores[b]));
        best.expect("a component has a variable")
    }

    /// Lists the solutions of `division` and of what is pending together, and leaves what is pending as it was.
    fn list_division(
        &mut self,
        division: Division,
        listing: &mut Listing,
        depth: usize,
        context: &Context,
    ) -> Result<(), Halt> {
        if listing.room == 0 || self.count_division(&division, depth, context)? == BigUint::ZERO {
            return Ok(());
        }
        check(depth, context)?;
        let earlier = listing.pending.len();
        listing.pending.extend(division.components);
        let alone = |variable| Component { variables: vec![variable], constraints: Vec::new() };
        listing.pending.extend(division.free.into_iter().map(alone));
        let Some(component) = listing.pending.pop() else {
            // The variables whose definitions were dropped have been forced by now.
            (listing.listener)(&self.assignment.values);
            listing.room -= 1;
            return Ok(());
        };
        let variable = self.best_variable(&component);
        let mark = self.assignment.mark();
        for value in [false, true] {
            if self.assignment.decide(variable, value) {
                let rest = self.divider.divide(&component, &self.assignment);
                self.list_division(rest, listing, depth + 1, context)?;
            }
            self.assignment.go_back(mark);
        }
        listing.pending.push(component);
        listing.pending.truncate(earlier);
        Ok(())
    }
}

fn check(depth: usize, context: &Context) -> Result<(), Halt> {
    if depth > DEEPEST {
        return Err(Stop::PastLimit(Limit::NestedDecisions).into());
    }
    context.watch.check_turn()
}
