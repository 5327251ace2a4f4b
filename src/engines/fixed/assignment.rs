//! Values for some variables, with all that they force, and the way to take them back.

use super::equations::Equations;
use super::relation::Variables;
use super::residuals::{Residual, ResidualId, Residuals};
use super::{ConstraintId, Variable};
use crate::ids::Table;

pub struct Assignment {
    pub values: Table<Variable, Option<bool>>,
    pub variables_of: Table<ConstraintId, Variables>,
    /// What is left of each constraint.
    pub left: Table<ConstraintId, ResidualId>,
    pub residuals: Residuals,
    /// The constraints that read each variable, with its place in them.
    readers: Table<Variable, Vec<(ConstraintId, usize)>>,
    assigned: Vec<Variable>,
    /// Each change to a constraint, with what it was before.
    changes: Vec<(ConstraintId, ResidualId)>,
    forced: Vec<(Variable, bool)>,
}

/// A moment to go back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    assigned: usize,
    changes: usize,
}

impl Assignment {
    pub fn empty(equations: &Equations) -> Self {
        let mut assignment = Self {
            values: Table::filled(None, equations.variables),
            variables_of: Table::default(),
            left: Table::default(),
            residuals: Residuals::default(),
            readers: Table::filled(Vec::new(), equations.variables),
            assigned: Vec::new(),
            changes: Vec::new(),
            forced: Vec::new(),
        };
        for constraint in &equations.constraints {
            let id = assignment.variables_of.push(constraint.variables.clone());
            assignment.left.push(assignment.residuals.id_of(constraint.table.clone()));
            for (place, &variable) in constraint.variables.iter().enumerate() {
                assignment.readers[variable].push((id, place));
            }
        }
        assignment
    }

    #[inline]
    pub fn residual(&self, constraint: ConstraintId) -> Residual {
        self.residuals.get(self.left[constraint])
    }

    /// The variables that a constraint still depends on.
    #[inline]
    pub fn open_variables(&self, constraint: ConstraintId) -> impl Iterator<Item = Variable> {
        let variables = &self.variables_of[constraint][..];
        self.residual(constraint).open.map(move |place| variables[place])
    }

    /// Takes the values that the constraints force from the start. Returns whether they can all still hold.
    pub fn start(&mut self) -> bool {
        self.forced.clear();
        self.left.ids().all(|constraint| self.note_forced(constraint)) && self.propagate()
    }

    /// Returns whether every constraint can still hold.
    pub fn decide(&mut self, variable: Variable, value: bool) -> bool {
        self.forced.clear();
        self.forced.push((variable, value));
        self.propagate()
    }

    fn propagate(&mut self) -> bool {
        while let Some((variable, value)) = self.forced.pop() {
            // If it had the other value, the constraint that forces this one has failed already.
            if self.values[variable].is_some() {
                continue;
            }
            self.values[variable] = Some(value);
            self.assigned.push(variable);
            for reader in 0..self.readers[variable].len() {
                let (constraint, place) = self.readers[variable][reader];
                if !self.residual(constraint).open.contains(place) {
                    continue;
                }
                self.changes.push((constraint, self.left[constraint]));
                self.left[constraint] = self.residuals.after(self.left[constraint], place, value);
                if !self.note_forced(constraint) {
                    return false;
                }
            }
        }
        true
    }

    /// Returns whether the constraint can still hold.
    #[inline]
    fn note_forced(&mut self, constraint: ConstraintId) -> bool {
        let residual = self.residual(constraint);
        for (places, value) in residual.forced.into_iter().zip([false, true]) {
            self.forced.extend(places.map(|place| (self.variables_of[constraint][place], value)));
        }
        residual.solutions > 0
    }

    pub fn mark(&self) -> Mark {
        Mark { assigned: self.assigned.len(), changes: self.changes.len() }
    }

    pub fn go_back(&mut self, mark: Mark) {
        for variable in self.assigned.drain(mark.assigned..) {
            self.values[variable] = None;
        }
        for (constraint, before) in self.changes.drain(mark.changes..).rev() {
            self.left[constraint] = before;
        }
    }
}
