//! A truth table, with the variables that it is over.

use smallvec::SmallVec;

use super::Variable;
use crate::ir::bit;
use crate::logic::Truth;

/// A table has at most this many variables.
pub const WIDEST: usize = 12;

pub type Variables = SmallVec<[Variable; WIDEST]>;

/// It depends on each of its variables, which are in order.
#[derive(Clone, Debug)]
pub struct Relation {
    pub variables: Variables,
    pub table: Truth,
}

impl Relation {
    pub fn constant(value: bool) -> Self {
        Self { variables: Variables::new(), table: Truth::constant(0, value) }
    }

    pub fn of_variable(variable: Variable) -> Self {
        Self { variables: [variable].into_iter().collect(), table: Truth::from_rows(1, |row| row == 1) }
    }

    pub fn negated_if(&self, is_negated: bool) -> Self {
        Self { variables: self.variables.clone(), table: if is_negated { !&self.table } else { self.table.clone() } }
    }

    /// The variables of both.
    pub fn variables_with(&self, other: &Self) -> Variables {
        let mut variables: Variables = self.variables.iter().chain(&other.variables).copied().collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub fn combined(&self, other: &Self, operation: impl Fn(&Truth, &Truth) -> Truth) -> Self {
        let variables = self.variables_with(other);
        Self::trimmed(&variables, operation(&self.table_over(&variables), &other.table_over(&variables)))
    }

    /// What it says of the other variables, if `variable` may have either value.
    pub fn without(&self, variable: Variable) -> Self {
        let Some(place) = self.place_of(variable) else { return self.clone() };
        Self::trimmed(&self.variables, self.table.cofactor(place, false).or(&self.table.cofactor(place, true)))
    }

    pub fn place_of(&self, variable: Variable) -> Option<usize> {
        self.variables.iter().position(|&own| own == variable)
    }

    pub fn holds(&self, value_of: impl Fn(Variable) -> bool) -> bool {
        let bits = self.variables.iter().enumerate().map(|(place, &variable)| usize::from(value_of(variable)) << place);
        self.table.row(bits.sum())
    }

    fn table_over(&self, variables: &[Variable]) -> Truth {
        if variables.len() == self.variables.len() {
            return self.table.clone();
        }
        let places: SmallVec<[usize; WIDEST]> =
            (0..variables.len()).filter(|&place| self.variables.contains(&variables[place])).collect();
        let own_row = |row: usize| places.iter().rev().fold(0, |own, &place| 2 * own + usize::from(bit(row, place)));
        Truth::from_rows(variables.len(), |row| self.table.row(own_row(row)))
    }

    fn trimmed(variables: &[Variable], table: Truth) -> Self {
        let places: Vec<usize> = table.support().collect();
        let table = if places.len() == variables.len() { table } else { table.over(&places) };
        Self { variables: places.into_iter().map(|place| variables[place]).collect(), table }
    }
}

/// Whether, whatever the other variables are, just one value of the one at `place` satisfies `table`.
pub fn defines(table: &Truth, place: usize) -> bool {
    table.cofactor(place, false).xor(&table.cofactor(place, true)).as_constant() == Some(true)
}
