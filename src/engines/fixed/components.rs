//! Takes the constraints that are left apart into components, which share no variable.
//!
//! First it drops those that cannot matter. If a variable occurs in just one constraint, which defines it, then every
//! solution of the others extends to it in exactly one way. That may leave another variable with one constraint, so a
//! whole cascade goes once nothing reads its end.

use super::assignment::Assignment;
use super::{ConstraintId, Variable};
use crate::ids::{Id, Table};

/// Both lists are in order.
#[derive(Clone, Default)]
pub struct Component {
    pub variables: Vec<Variable>,
    pub constraints: Vec<ConstraintId>,
}

#[derive(Default)]
pub struct Division {
    pub components: Vec<Component>,
    /// The variables that may have either value.
    pub free: Vec<Variable>,
}

/// What is known of a variable during one division.
#[derive(Clone, Copy, Default)]
struct Slot {
    readers: u32,
    /// Of the numbers of its readers. When one is left, this is its number.
    sum_of_readers: u32,
    is_defined: bool,
    /// Towards the variable that stands for its component.
    parent: Variable,
    component: Option<u32>,
}

/// Working space.
pub struct Divider {
    slots: Table<Variable, Slot>,
    is_dropped: Table<ConstraintId, bool>,
    lonely: Vec<Variable>,
}

impl Divider {
    pub fn new(assignment: &Assignment) -> Self {
        let slots = Table::filled(Slot::default(), assignment.values.len());
        Self { slots, is_dropped: Table::filled(false, assignment.left.len()), lonely: Vec::new() }
    }

    /// What is left of `whole` under the assignment.
    pub fn divide(&mut self, whole: &Component, assignment: &Assignment) -> Division {
        self.count_readers(whole, assignment);
        self.drop_definitions(whole, assignment);
        for &constraint in &whole.constraints {
            if !self.is_dropped[constraint] {
                self.join(assignment.open_variables(constraint));
            }
        }
        let mut division = Division::default();
        for &variable in &whole.variables {
            if assignment.values[variable].is_some() || self.slots[variable].is_defined {
                continue;
            }
            if self.slots[variable].readers == 0 {
                division.free.push(variable);
                continue;
            }
            let root = self.root_of(variable);
            let place = *self.slots[root].component.get_or_insert(division.components.len() as u32);
            if place as usize == division.components.len() {
                division.components.push(Component::default());
            }
            self.slots[variable].component = Some(place);
            division.components[place as usize].variables.push(variable);
        }
        for &constraint in whole.constraints.iter().filter(|&&constraint| !self.is_dropped[constraint]) {
            let variable = assignment.open_variables(constraint).next();
            if let Some(place) = variable.and_then(|variable| self.slots[variable].component) {
                division.components[place as usize].constraints.push(constraint);
            }
        }
        division
    }

    fn count_readers(&mut self, whole: &Component, assignment: &Assignment) {
        for &variable in &whole.variables {
            self.slots[variable] = Slot { parent: variable, ..Slot::default() };
        }
        for &constraint in &whole.constraints {
            self.is_dropped[constraint] = assignment.residual(constraint).open.is_empty();
            for variable in assignment.open_variables(constraint) {
                self.slots[variable].readers += 1;
                self.slots[variable].sum_of_readers += constraint.index() as u32;
            }
        }
    }

    fn drop_definitions(&mut self, whole: &Component, assignment: &Assignment) {
        self.lonely.extend(whole.variables.iter().filter(|&&variable| self.slots[variable].readers == 1));
        while let Some(variable) = self.lonely.pop() {
            if self.slots[variable].readers != 1 {
                continue;
            }
            let constraint = ConstraintId::new(self.slots[variable].sum_of_readers as usize);
            let mut defined = assignment.residual(constraint).defined;
            if !defined.any(|place| assignment.variables_of[constraint][place] == variable) {
                continue;
            }
            self.slots[variable].is_defined = true;
            self.is_dropped[constraint] = true;
            for other in assignment.open_variables(constraint) {
                self.slots[other].readers -= 1;
                self.slots[other].sum_of_readers -= constraint.index() as u32;
                if self.slots[other].readers == 1 {
                    self.lonely.push(other);
                }
            }
        }
    }

    #[inline]
    fn join(&mut self, mut variables: impl Iterator<Item = Variable>) {
        let Some(first) = variables.next() else { return };
        let root = self.root_of(first);
        for other in variables {
            let other_root = self.root_of(other);
            self.slots[other_root].parent = root;
        }
    }

    #[inline]
    fn root_of(&mut self, mut variable: Variable) -> Variable {
        while self.slots[variable].parent != variable {
            let grandparent = self.slots[self.slots[variable].parent].parent;
            self.slots[variable].parent = grandparent;
            variable = grandparent;
        }
        variable
    }
}
