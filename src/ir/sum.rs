//! Integers that depend on nodes: linear sums, and their comparison as circuits.
//!
//! A sum is kept as weights on wires and builds no gate until it is compared, so `a + b - a` is just `b`. Every
//! comparison comes down to thresholds of the difference: `a + b > c` is `a + b - c >= 1`, and an equality is reaching
//! one bound but not the next.

use std::collections::BTreeMap;

use super::{Arithmetic, Circuit, Level, Lit, Term, TermId, Terms, Threshold, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// What is no number differs from everything.
    pub fn holds(self, a: f64, b: f64) -> bool {
        a.partial_cmp(&b).map_or(self == Self::NotEqual, |order| self.accepts(order))
    }

    pub fn accepts(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

/// A constant plus weighted wires. Operations return `None` on overflow.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    offset: i64,
    /// Keys are never negated or constant, and weights are never zero.
    terms: BTreeMap<Lit, i64>,
}

impl From<i64> for Sum {
    fn from(offset: i64) -> Self {
        Self { offset, terms: BTreeMap::new() }
    }
}

impl From<Lit> for Sum {
    fn from(lit: Lit) -> Self {
        // A negated wire counts as 1 minus the wire.
        let mut sum = Self::from(i64::from(lit.is_negated()));
        if lit.constant().is_none() {
            sum.terms.insert(lit.positive(), if lit.is_negated() { -1 } else { 1 });
        }
        sum
    }
}

impl Sum {
    /// How many of `lits` are true.
    pub fn count(lits: impl IntoIterator<Item = Lit>) -> Self {
        let mut count = Self::default();
        for lit in lits {
            count = count.plus(lit.into()).expect("a count is below 2^63");
        }
        count
    }

    pub fn constant(&self) -> Option<i64> {
        if self.terms.is_empty() { Some(self.offset) } else { None }
    }

    pub fn as_term(&self, terms: &mut Terms) -> TermId {
        let mut total = (self.offset != 0).then(|| terms.number(self.offset as f64));
        for (&wire, &weight) in &self.terms {
            let part = terms.weighted(wire, weight as f64);
            total = Some(total.map_or(part, |total| terms.binary(Arithmetic::Add, [total, part])));
        }
        total.unwrap_or_else(|| terms.number(0.0))
    }

    /// `None` unless the term only adds wires with whole weights, and those are so small that its floats never round.
    pub fn of_term(root: TermId, terms: &Terms) -> Option<Self> {
        let whole = |id: TermId| terms.as_number(id).filter(|it| it.fract() == 0.0).map(|it| it as i64);
        let scaled = |number: i64, factor: i32| Some(i64::from(i32::try_from(number).ok()?.checked_mul(factor)?));
        let (mut sum, mut pending) = (Self::default(), vec![(root, 1i32)]);
        while let Some((id, factor)) = pending.pop() {
            match terms.0[id] {
                Term::Number(_) => sum = sum.plus(scaled(whole(id)?, factor)?.into())?,
                Term::Select(wire, [then, otherwise]) => {
                    let [then, otherwise] = [scaled(whole(then)?, factor)?, scaled(whole(otherwise)?, factor)?];
                    sum = sum.plus(Self::from(wire).times(then - otherwise)?)?.plus(otherwise.into())?;
                }
                Term::Binary(Arithmetic::Add, [a, b]) => pending.extend([(a, factor), (b, factor)]),
                Term::Binary(Arithmetic::Subtract, [a, b]) => pending.extend([(a, factor), (b, factor.checked_neg()?)]),
                Term::Binary(Arithmetic::Multiply, [a, b]) => {
                    let (number, other) = whole(a).zip(Some(b)).or(whole(b).zip(Some(a)))?;
                    pending.push((other, i32::try_from(scaled(number, factor)?).ok().filter(|&it| it != 0)?));
                }
                Term::Binary(..) => return None,
            }
        }
        Some(sum)
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub fn wires(&self) -> impl Iterator<Item = Lit> {
        self.terms.keys().copied()
    }

    /// Its value, given which wires are true.
    pub fn evaluate(&self, is_true: impl Fn(Lit) -> bool) -> Weight {
        let weights = self.terms.iter().filter(|&(&wire, _)| is_true(wire)).map(|(_, &weight)| Weight::from(weight));
        Weight::from(self.offset) + weights.sum::<Weight>()
    }

    /// The wires for "at least 1", "at least 2", and so on up to `highest`.
    pub fn thresholds(&self, highest: Level, circuit: &mut Circuit) -> Vec<Lit> {
        let mut wires = Vec::new();
        for threshold in highest.thresholds() {
            wires.push(self.at_least(threshold.number().into(), circuit));
        }
        wires
    }

    /// The wire that is true where it is below 0 or above `highest`.
    pub fn is_out_of_range(&self, highest: Level, circuit: &mut Circuit) -> Lit {
        let is_negative = !self.at_least(0, circuit);
        let is_too_high = self.at_least(i64::from(highest.number()) + 1, circuit);
        circuit.or(is_negative, is_too_high)
    }

    /// The wire that the sum equals, if it is just one.
    pub fn as_lit(&self) -> Option<Lit> {
        if self.terms.len() > 1 {
            return None;
        }
        match (self.offset, self.terms.first_key_value()) {
            (0, None) => Some(Lit::FALSE),
            (1, None) => Some(Lit::TRUE),
            (0, Some((&lit, 1))) => Some(lit),
            (1, Some((&lit, -1))) => Some(!lit),
            _ => None,
        }
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let (mut larger, smaller) = if self.terms.len() < other.terms.len() { (other, self) } else { (self, other) };
        larger.offset = larger.offset.checked_add(smaller.offset)?;
        for (lit, weight) in smaller.terms {
            let total = larger.terms.remove(&lit).unwrap_or(0).checked_add(weight)?;
            if total != 0 {
                larger.terms.insert(lit, total);
            }
        }
        Some(larger)
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        self.plus(other.times(-1)?)
    }

    pub fn times(mut self, factor: i64) -> Option<Self> {
        if factor == 0 {
            return Some(Self::default());
        }
        self.offset = self.offset.checked_mul(factor)?;
        for weight in self.terms.values_mut() {
            *weight = weight.checked_mul(factor)?;
        }
        Some(self)
    }

    /// `None` also if neither factor is constant.
    pub fn product(self, other: Self) -> Option<Self> {
        match self.constant() {
            Some(factor) => other.times(factor),
            None => self.times(other.constant()?),
        }
    }

    pub fn compare(self, comparison: Comparison, other: Self, circuit: &mut Circuit) -> Option<Lit> {
        if matches!(comparison, Comparison::Equal | Comparison::NotEqual)
            && let Some(a) = self.as_lit()
            && let Some(b) = other.as_lit()
        {
            let differ = circuit.xor(a, b);
            return Some(if comparison == Comparison::Equal { !differ } else { differ });
        }
        let difference = self.minus(other)?;
        Some(match comparison {
            Comparison::Equal => difference.equals(0, circuit),
            Comparison::NotEqual => !difference.equals(0, circuit),
            Comparison::Less => !difference.at_least(0, circuit),
            Comparison::LessOrEqual => !difference.at_least(1, circuit),
            Comparison::Greater => difference.at_least(1, circuit),
            Comparison::GreaterOrEqual => difference.at_least(0, circuit),
        })
    }

    /// `then` where `condition` holds, and `otherwise` elsewhere.
    ///
    /// A long `else if` chain would get a term for each branch. So a choice among a few values is kept as one term for each
    /// step from the least of them, as a node with levels is.
    pub fn select(condition: Lit, then: &Self, otherwise: &Self, circuit: &mut Circuit) -> Option<Self> {
        let chosen = Self::select_terms(condition, then, otherwise, circuit)?;
        let [(then_low, then_high), (other_low, other_high)] = [then.bounds(), otherwise.bounds()];
        let (low, high) = (then_low.min(other_low), then_high.max(other_high));
        if chosen.bounds() == (low, high) || high - low > Level::HIGHEST.number().into() {
            return Some(chosen);
        }
        let (Ok(low), Ok(high)) = (i64::try_from(low), i64::try_from(high)) else { return Some(chosen) };
        let mut in_steps = Self::from(low);
        for passed in low..high {
            let [if_so, if_not] = [then, otherwise].map(|branch| branch.at_least(passed + 1, circuit));
            in_steps = in_steps.plus(circuit.select(condition, if_so, if_not).into())?;
        }
        Some(in_steps)
    }

    /// What the two have in common needs no gate.
    fn select_terms(condition: Lit, then: &Self, otherwise: &Self, circuit: &mut Circuit) -> Option<Self> {
        let mut common = otherwise.clone();
        common.terms.retain(|lit, weight| then.terms.get(lit) == Some(weight));
        let if_so = then.clone().minus(common.clone())?.gated(condition, circuit)?;
        let if_not = otherwise.clone().minus(common.clone())?.gated(!condition, circuit)?;
        common.plus(if_so)?.plus(if_not)
    }

    /// Its least and its greatest value, if its wires were independent.
    pub fn bounds(&self) -> (Weight, Weight) {
        (self.evaluate(|wire| self.terms[&wire] < 0), self.evaluate(|wire| self.terms[&wire] > 0))
    }

    /// The sum where `condition` holds, and zero elsewhere.
    fn gated(&self, condition: Lit, circuit: &mut Circuit) -> Option<Self> {
        let mut sum = Self::from(condition).times(self.offset)?;
        for (&lit, &weight) in &self.terms {
            let term = Self::from(circuit.and(condition, lit));
            sum = sum.plus(term.times(weight)?)?;
        }
        Some(sum)
    }

    /// The wire that is true where the sum is `bound` or more.
    pub fn at_least(&self, bound: i64, circuit: &mut Circuit) -> Lit {
        let terms = self.terms.iter().map(|(&lit, &weight)| (lit, Weight::from(weight)));
        Threshold::new(terms, Weight::from(bound) - Weight::from(self.offset)).build(circuit)
    }

    pub fn equals(&self, value: i32, circuit: &mut Circuit) -> Lit {
        let reaches = self.at_least(value.into(), circuit);
        let passes = self.at_least(i64::from(value) + 1, circuit);
        circuit.and(reaches, !passes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::NodeId;

    #[test]
    fn terms_that_cancel_leave_a_constant_or_a_wire() {
        let a = Circuit::default().var(NodeId::new(0));
        assert_eq!(Sum::count([a, !a]).constant(), Some(1));
        assert_eq!(Sum::from(1).minus(a.into()).unwrap().as_lit(), Some(!a));
        assert_eq!(Sum::count([a, a]).as_lit(), None);
    }

    #[test]
    fn a_chain_of_choices_has_a_term_for_each_step_or_else_for_each_branch() {
        for (values, most_terms) in [(4, 3), (1_000, 40)] {
            let value_of = |branch: usize| (7 * branch * branch % values) as i64;
            let mut circuit = Circuit::default();
            let mut chain = Sum::from(0);
            for branch in 0..40 {
                let condition = circuit.var(NodeId::new(branch));
                chain = Sum::select(condition, &value_of(branch).into(), &chain, &mut circuit).unwrap();
            }
            assert!(chain.term_count() <= most_terms);
            for taken in 0..40 {
                let wires = circuit.evaluate(|node| node.index() <= taken);
                assert_eq!(chain.evaluate(|wire| wires.of(wire)), value_of(taken).into());
            }
        }
    }

    #[test]
    fn overflow_and_products_of_wires_have_no_sum() {
        let a = Sum::from(Circuit::default().var(NodeId::new(0)));
        assert_eq!(Sum::from(i64::MAX).plus(1.into()), None);
        assert_eq!(a.clone().product(a), None);
    }
}
