//! Small circuits for truth tables.
//!
//! No one method suits every function, so three are tried and the smallest result is kept. Factoring a sum of products
//! suits rules that biologists write, such as `a & (b | c)`; doing that to the negation suits their products of sums;
//! and cofactoring suits any rule, even `a ^ b ^ c`, whose products have nothing in common.

use super::cofactoring::build_by_cofactors;
use super::cover::cover_with_slack;
use super::factoring::build_factored;
use super::{Truth, irredundant_cover};
use crate::ids::Id;
use crate::ir::{Circuit, Copier, Lit};

const MOST_CUBES: usize = 400;

/// A circuit over the variables of a truth table.
pub struct Formula {
    circuit: Circuit,
    root: Lit,
}

impl Formula {
    pub(super) fn build(make: impl FnOnce(&mut Circuit) -> Lit) -> Self {
        let mut circuit = Circuit::default();
        let root = make(&mut circuit);
        Self { circuit, root }
    }

    pub fn gates(&self) -> usize {
        self.circuit.logic_gates()
    }

    /// Adds the formula to `target`, with `wire` giving each variable of the table.
    pub fn apply(&self, target: &mut Circuit, mut wire: impl FnMut(&mut Circuit, usize) -> Lit) -> Lit {
        Copier::new(&self.circuit).copy(self.root, target, |target, var| wire(target, var.index()))
    }
}

#[derive(Clone, Copy)]
enum Design {
    Cover,
    CoverOfNegation,
    Cofactors,
}

impl Design {
    /// `None` if a cover would be too long.
    fn formula(self, function: &Truth) -> Option<Formula> {
        match self {
            Self::Cover => {
                let cubes = irredundant_cover(function, MOST_CUBES)?;
                Some(Formula::build(|circuit| build_factored(&cubes, circuit)))
            }
            Self::CoverOfNegation => {
                let cubes = irredundant_cover(&!function, MOST_CUBES)?;
                Some(Formula::build(|circuit| !build_factored(&cubes, circuit)))
            }
            Self::Cofactors => Some(Formula::build(|circuit| build_by_cofactors(function, circuit))),
        }
    }
}

/// A small formula without xor that equals `function` in the rows that `matter`. `None` if its covers are too long.
pub fn resynthesise_where(function: &Truth, matter: &Truth) -> Option<Formula> {
    let on = matter.and(function);
    let off = matter.and_not(function);
    let mut formulas = Vec::new();
    for (needed, forbidden, is_negated) in [(&on, &off, false), (&off, &on, true)] {
        if let Some(cubes) = cover_with_slack(needed, &!forbidden, MOST_CUBES) {
            formulas.push(Formula::build(|circuit| build_factored(&cubes, circuit) ^ is_negated));
        }
    }
    formulas.into_iter().min_by_key(Formula::gates)
}

/// The formula of the design with the fewest gates, or of the earliest of those.
pub fn resynthesise(function: &Truth) -> Formula {
    let fewest_possible = function.support().count().saturating_sub(1);
    let mut best: Option<Formula> = None;
    for design in [Design::Cover, Design::CoverOfNegation, Design::Cofactors] {
        let Some(formula) = design.formula(function) else { continue };
        let gates = formula.gates();
        if gates <= fewest_possible {
            return formula;
        }
        if best.as_ref().is_none_or(|best| gates < best.gates()) {
            best = Some(formula);
        }
    }
    best.expect("cofactoring always gives a formula")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::bit;

    #[test]
    fn trees_take_one_gate_fewer_than_they_have_variables() {
        let gates = |row: fn(usize) -> bool| resynthesise(&Truth::from_rows(4, row)).gates();
        assert_eq!(gates(|_| true), 0);
        assert_eq!(gates(|row| bit(row, 0) && (bit(row, 1) || bit(row, 2))), 2);
        assert_eq!(gates(|row| row.count_ones() % 2 == 1), 3);
    }
}
