//! Circuits for truth tables, by expanding on one variable at a time.
//!
//! Let `low` and `high` be the function with `x` off and on, and `change` be `low ^ high`. Then the function is
//! each of these, as trying both values of `x` shows:
//!
//! - `(!x & low) | (x & high)`, which is Shannon's expansion;
//! - `low ^ (x & change)` and `high ^ (!x & change)`, which are Davio's.
//!
//! Each step takes the variable and the expansion whose two parts read the fewest variables. For `x ^ (a & b)`,
//! `change` is true, so Davio's leaves only `a & b` to build. Parts that are equal or opposite are built once.
//! For a function of a few variables, [`expansions`] finds the best steps.

use rustc_hash::FxHashMap;

use super::Truth;
use super::expansions::{self, Expansion, gates_by_expansion};
use crate::ids::Id;
use crate::ir::{Circuit, Lit, NodeId};

pub fn build_by_cofactors(function: &Truth, circuit: &mut Circuit) -> Lit {
    let vars: Vec<usize> = (0..function.vars()).collect();
    let tries_everything = vars.len() <= expansions::MOST_VARS;
    Builder { circuit, built: FxHashMap::default(), tries_everything }.build(function, &vars)
}

/// What a function has in common with its negation, however many idle variables either has.
#[derive(PartialEq, Eq, Hash)]
struct NormalForm {
    /// The variables that matter.
    vars: Vec<usize>,
    /// The table over those alone, negated if it is true in row 0.
    table: Truth,
}

impl NormalForm {
    fn of(function: &Truth, vars: &[usize]) -> Self {
        let support: Vec<usize> = function.support().collect();
        let table = function.over(&support);
        Self {
            vars: support.into_iter().map(|place| vars[place]).collect(),
            table: if table.row(0) { !&table } else { table },
        }
    }
}

/// The least is the best, so the order of the fields breaks ties.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    work: usize,
    place: usize,
    expansion: Expansion,
}

struct Builder<'a> {
    circuit: &'a mut Circuit,
    built: FxHashMap<NormalForm, Lit>,
    /// Never for the small parts of a wider function, since only the guess counts the parts that are built already.
    tries_everything: bool,
}

impl Builder<'_> {
    /// `vars` numbers the table's variables in the circuit; tables shrink as theirs drop out.
    fn build(&mut self, function: &Truth, vars: &[usize]) -> Lit {
        if let Some(value) = function.as_constant() {
            return value.into();
        }
        let normal = NormalForm::of(function, vars);
        let is_negated = function.row(0);
        if let Some(&wire) = self.built.get(&normal) {
            return wire ^ is_negated;
        }
        let wire = self.expand(&normal, self.choose(&normal));
        self.built.insert(normal, wire);
        wire ^ is_negated
    }

    fn choose(&self, function: &NormalForm) -> Choice {
        let NormalForm { vars, table } = function;
        let choices_at = |place: usize| {
            if self.tries_everything {
                return gates_by_expansion(table, place).map(|(expansion, work)| Choice { work, place, expansion });
            }
            let low = table.cofactor(place, false);
            let high = table.cofactor(place, true);
            let low_work = self.work(&low, vars);
            let high_work = self.work(&high, vars);
            let change_work = self.work(&low.xor(&high), vars);
            let is_monotone = low.implies(&high) || high.implies(&low);
            [
                Choice { work: low_work + high_work + usize::from(!is_monotone), place, expansion: Expansion::Shannon },
                Choice { work: low_work + change_work + 1, place, expansion: Expansion::DavioFromLow },
                Choice { work: high_work + change_work + 1, place, expansion: Expansion::DavioFromHigh },
            ]
        };
        (0..vars.len()).flat_map(choices_at).min().expect("a function that is not constant has a variable")
    }

    /// A guess at the gates that `part` would add.
    fn work(&self, part: &Truth, vars: &[usize]) -> usize {
        const MOST_VARS_TO_LOOK_UP: usize = 8;
        if vars.len() <= MOST_VARS_TO_LOOK_UP && self.built.contains_key(&NormalForm::of(part, vars)) {
            return 0;
        }
        (1 << part.support().count()) - 1
    }

    fn expand(&mut self, function: &NormalForm, choice: Choice) -> Lit {
        let NormalForm { vars, table } = function;
        let low = table.cofactor(choice.place, false);
        let high = table.cofactor(choice.place, true);
        let var = self.circuit.var(NodeId::new(vars[choice.place]));
        match choice.expansion {
            Expansion::Shannon => self.shannon(var, &low, &high, vars),
            Expansion::DavioFromLow => self.davio(var, &low, &high, vars),
            Expansion::DavioFromHigh => self.davio(!var, &high, &low, vars),
        }
    }

    /// `high` where `condition` holds, and `low` elsewhere.
    fn shannon(&mut self, condition: Lit, low: &Truth, high: &Truth, vars: &[usize]) -> Lit {
        let mut off = self.build(low, vars);
        let mut on = self.build(high, vars);
        // A cofactor that implies the other is right on both sides, and needs no guard.
        if !low.implies(high) {
            off = self.circuit.and(!condition, off);
        }
        if !high.implies(low) {
            on = self.circuit.and(condition, on);
        }
        self.circuit.or(off, on)
    }

    /// `other` where `condition` holds, and `base` elsewhere.
    fn davio(&mut self, condition: Lit, base: &Truth, other: &Truth, vars: &[usize]) -> Lit {
        let base_wire = self.build(base, vars);
        let change = self.build(&base.xor(other), vars);
        let guarded_change = self.circuit.and(condition, change);
        self.circuit.xor(base_wire, guarded_change)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::bit;

    #[test]
    fn a_variable_that_always_flips_the_function_costs_one_gate() {
        let table = Truth::from_rows(3, |row| bit(row, 0) == (bit(row, 1) && bit(row, 2)));
        let mut circuit = Circuit::default();
        let root = build_by_cofactors(&table, &mut circuit);
        assert_eq!(circuit.logic_gates(), 2);
        assert_eq!(Truth::from_rows(3, |row| circuit.evaluate(|var| bit(row, var.index())).of(root)), table);
    }
}
