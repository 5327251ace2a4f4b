//! A short formula for a set of input combinations.
//!
//! Such sets are mostly an *and* or an *or* of conditions on separate inputs, as in `(EGF | FGF) & !(stress | damage)`.
//! A set is an *and* of two if it equals the product of its projections onto their inputs, and an *or* if its
//! complement is an *and*. What does not come apart is factored from its truth table if it is small, and is otherwise
//! split on one input.

use super::InputSet;
use crate::engines::layered::{Fate, Function};
use crate::ir::{Circuit, Lit, bit};
use crate::logic::{Truth, resynthesise_where};
use crate::watch::Watch;

/// A formula that takes more is not short.
const MOST_PARTS: usize = 400;
const MOST_TABULATED: usize = 8;
const LARGEST_FACTORED: usize = 20_000;

struct Builder<'a> {
    circuit: &'a mut Circuit,
    /// The wire of each input.
    wires: &'a [Lit],
    parts_left: usize,
    watch: &'a Watch,
}

impl InputSet {
    /// `wires` stand for the inputs. `None` if there is no short formula, or after a stop.
    pub fn formula(&self, wires: &[Lit], circuit: &mut Circuit, watch: &Watch) -> Option<Lit> {
        match self {
            Self::All => Some(Lit::TRUE),
            Self::Only(set) => Builder { circuit, wires, parts_left: MOST_PARTS, watch }.build(set),
            Self::TooIntricate => None,
        }
    }
}

impl Builder<'_> {
    fn build(&mut self, set: &Function) -> Option<Lit> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        self.watch.check().ok()?;
        let inputs = set.support();
        if inputs.len() > 2 {
            for (side, is_negated) in [(set.clone(), false), (set.negated(), true)] {
                if let Some([left, right]) = factors(&side, &inputs) {
                    let [left, right] = [self.build(&left)?, self.build(&right)?];
                    return Some(self.circuit.and(left, right) ^ is_negated);
                }
            }
        }
        if inputs.len() <= MOST_TABULATED { self.build_from_table(set, &inputs) } else { self.split(set, &inputs) }
    }

    fn build_from_table(&mut self, set: &Function, inputs: &[usize]) -> Option<Lit> {
        let holds = |row: usize| set.is_true_at(|input| bit(row, inputs.partition_point(|&other| other < input)));
        let formula = resynthesise_where(&Truth::from_rows(inputs.len(), holds), &Truth::constant(inputs.len(), true))?;
        let wires: Vec<Lit> = inputs.iter().map(|&input| self.wires[input]).collect();
        Some(formula.apply(self.circuit, |_, place| wires[place]))
    }

    /// On the input that leaves the simplest halves. A half that lies within the other holds at either value.
    fn split(&mut self, set: &Function, inputs: &[usize]) -> Option<Lit> {
        let halves = |input: usize| [true, false].map(|value| set.restricted(&[input], value));
        let weight = |half: &Function| half.support().len().pow(2) + half.decisions();
        let input = inputs.iter().copied().min_by_key(|&input| halves(input).iter().map(weight).sum::<usize>())?;
        let [on, off] = halves(input);
        let mut terms = Vec::new();
        for (half, other, has_value) in [(&on, &off, self.wires[input]), (&off, &on, !self.wires[input])] {
            let holds = self.build(half)?;
            terms.push(if is_within(half, other) { holds } else { self.circuit.and(has_value, holds) });
        }
        Some(self.circuit.any(terms))
    }
}

/// Two sets over separate inputs whose intersection is `set`, if they are found.
///
/// The inputs that are tied to the first are gathered. One is tied to them if the set is no product of the two,
/// once all the inputs not looked at yet are projected away.
fn factors(set: &Function, inputs: &[usize]) -> Option<[Function; 2]> {
    if set.size() > LARGEST_FACTORED {
        return None;
    }
    let mut tied = vec![inputs[0]];
    loop {
        let others: Vec<usize> = inputs.iter().copied().filter(|input| !tied.contains(input)).collect();
        if others.is_empty() {
            return None;
        }
        let left = without(set, &others)?;
        let right_factor_without = |away: &[usize]| {
            let projection = without(set, away)?;
            let right = without(&projection, &tied)?;
            let product = left.combined(&right, |left, right| left && right, LARGEST_FACTORED)?;
            is_within(&product, &projection).then_some(right)
        };
        if let Some(right) = right_factor_without(&[]) {
            return Some([left, right]);
        }
        let places: Vec<usize> = (1..others.len()).collect();
        let first_tied = places.partition_point(|&looked_at| right_factor_without(&others[looked_at..]).is_some());
        tied.push(others[first_tied]);
    }
}

/// The projection onto the other inputs, unless it is too large.
fn without(set: &Function, away: &[usize]) -> Option<Function> {
    set.projected(|input| if away.contains(&input) { Fate::Quantified } else { Fate::Kept }, LARGEST_FACTORED)
}

/// It is false too if that takes too much room to tell.
fn is_within(set: &Function, other: &Function) -> bool {
    let outside = set.combined(other, |own, others| own && !others, InputSet::MOST_ENTRIES);
    outside.is_some_and(|outside| outside.value() == Some(false))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::{Id, ids};
    use crate::ir::InputId;

    #[test]
    fn a_formula_that_names_each_input_once_is_found_whatever_their_order() {
        let mut set = InputSet::All;
        for first in 0..6 {
            let on = |input: usize| InputSet::with_value(InputId::new(input), true);
            set = set.and(&on(first).or(&on(first + 6).and(&on(first + 12))));
        }
        let set = set.or(&InputSet::with_value(InputId::new(18), false));
        let mut circuit = Circuit::default();
        let mut wires = Vec::new();
        for node in ids(19) {
            wires.push(circuit.var(node));
        }
        assert!(set.formula(&wires, &mut circuit, &Watch::default()).is_some());
        assert_eq!(circuit.logic_gates(), 18);
    }
}
