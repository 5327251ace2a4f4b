//! A short formula for a set of input combinations.
//!
//! Such sets are mostly an *and* or an *or* of conditions on separate inputs, as in `(EGF | FGF) & !(stress | damage)`.
//! A set is an *and* of two if it equals the product of its projections onto their inputs, and an *or* if its
//! complement is an *and*. What does not come apart is factored from its truth table if it is small, and is otherwise
//! split on one input.

use biodivine_lib_bdd::{Bdd, BddVariable, op_function};

use super::InputSet;
use crate::ir::{Circuit, Lit, bit};
use crate::logic::{Truth, resynthesise_where};
use crate::watch::Watch;

/// A formula that takes more is not short.
const MOST_PARTS: usize = 400;
const MOST_TABULATED: usize = 8;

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
            Self::Only(bdd) => Builder { circuit, wires, parts_left: MOST_PARTS, watch }.build(bdd),
            Self::TooIntricate => None,
        }
    }
}

impl Builder<'_> {
    fn build(&mut self, set: &Bdd) -> Option<Lit> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        self.watch.check().ok()?;
        let mut inputs: Vec<BddVariable> = set.support_set().into_iter().collect();
        inputs.sort();
        if inputs.len() > 2 {
            for (side, is_negated) in [(set.clone(), false), (set.not(), true)] {
                if let Some([left, right]) = factors(&side, &inputs) {
                    let [left, right] = [self.build(&left)?, self.build(&right)?];
                    return Some(self.circuit.and(left, right) ^ is_negated);
                }
            }
        }
        if inputs.len() <= MOST_TABULATED { self.build_from_table(set, &inputs) } else { self.split(set, &inputs) }
    }

    fn wire(&self, input: BddVariable) -> Lit {
        self.wires[input.to_index()]
    }

    fn build_from_table(&mut self, set: &Bdd, inputs: &[BddVariable]) -> Option<Lit> {
        let holds = |row: usize| {
            let values: Vec<(BddVariable, bool)> =
                inputs.iter().enumerate().map(|(place, &input)| (input, bit(row, place))).collect();
            set.restrict(&values).is_true()
        };
        let formula = resynthesise_where(&Truth::from_rows(inputs.len(), holds), &Truth::constant(inputs.len(), true))?;
        let wires: Vec<Lit> = inputs.iter().map(|&input| self.wire(input)).collect();
        Some(formula.apply(self.circuit, |_, place| wires[place]))
    }

    /// On the input that leaves the simplest halves. A half that lies within the other holds at either value.
    fn split(&mut self, set: &Bdd, inputs: &[BddVariable]) -> Option<Lit> {
        let halves = |input: BddVariable| [true, false].map(|value| set.var_restrict(input, value));
        let weight = |half: &Bdd| half.support_set().len().pow(2) + half.size();
        let input = inputs.iter().copied().min_by_key(|&input| halves(input).iter().map(weight).sum::<usize>())?;
        let [on, off] = halves(input);
        let mut terms = Vec::new();
        for (half, other, has_value) in [(&on, &off, self.wire(input)), (&off, &on, !self.wire(input))] {
            let holds = self.build(half)?;
            terms.push(if half.and_not(other).is_false() { holds } else { self.circuit.and(has_value, holds) });
        }
        Some(self.circuit.any(terms))
    }
}

/// Two sets over separate inputs whose intersection is `set`, if they are found.
///
/// The inputs that are tied to the first are gathered. One is tied to them if the set is no product of the two,
/// once all the inputs not looked at yet are projected away.
fn factors(set: &Bdd, inputs: &[BddVariable]) -> Option<[Bdd; 2]> {
    const LARGEST: usize = 4_000;
    if set.size() > LARGEST {
        return None;
    }
    let mut tied = vec![inputs[0]];
    loop {
        let others: Vec<BddVariable> = inputs.iter().copied().filter(|input| !tied.contains(input)).collect();
        if others.is_empty() {
            return None;
        }
        let left = set.exists(&others);
        let is_product_without = |away: &[BddVariable]| {
            let projection = set.exists(away);
            let product = Bdd::binary_op_with_limit(LARGEST, &left, &projection.exists(&tied), op_function::and);
            product.is_some_and(|product| product.xor(&projection).is_false())
        };
        if is_product_without(&[]) {
            return Some([left, set.exists(&tied)]);
        }
        let places: Vec<usize> = (1..others.len()).collect();
        let first_tied = places.partition_point(|&looked_at| is_product_without(&others[looked_at..]));
        tied.push(others[first_tied]);
    }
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
