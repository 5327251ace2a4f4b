//! Integers that depend on nodes: linear sums, and their comparison as circuits.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::{Circuit, Lit};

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
        lits.into_iter().try_fold(Self::default(), |sum, lit| sum.plus(lit.into())).expect("a count is below 2^63")
    }

    pub fn constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.offset)
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The wire that the sum equals, if it is just one.
    pub fn as_lit(&self) -> Option<Lit> {
        match (self.offset, self.terms.len(), self.terms.first_key_value()) {
            (0 | 1, 0, _) => Some((self.offset == 1).into()),
            (0, 1, Some((&lit, 1))) => Some(lit),
            (1, 1, Some((&lit, -1))) => Some(!lit),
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
        if let (Comparison::Equal | Comparison::NotEqual, Some(a), Some(b)) =
            (comparison, self.as_lit(), other.as_lit())
        {
            return Some(circuit.xor(a, b) ^ (comparison == Comparison::Equal));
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

    /// The sum where `condition` holds, and zero elsewhere.
    pub fn gated(&self, condition: Lit, circuit: &mut Circuit) -> Option<Self> {
        let start = Self::from(condition).times(self.offset)?;
        self.terms
            .iter()
            .try_fold(start, |sum, (&lit, &weight)| sum.plus(Self::from(circuit.and(condition, lit)).times(weight)?))
    }

    /// The wire that is true where the sum is `bound` or more.
    pub fn at_least(&self, bound: i64, circuit: &mut Circuit) -> Lit {
        let mut needed = i128::from(bound) - i128::from(self.offset);
        let mut terms = Vec::with_capacity(self.terms.len());
        for (&lit, &weight) in &self.terms {
            needed -= i128::from(weight.min(0));
            terms.push((lit ^ (weight < 0), i128::from(weight).abs()));
        }
        terms.sort_by_key(|&(_, weight)| -weight);
        by_cases(&terms, needed, circuit).unwrap_or_else(|| by_adders(&terms, needed, circuit))
    }

    pub fn equals(&self, value: i32, circuit: &mut Circuit) -> Lit {
        let (reaches, passes) = (self.at_least(value.into(), circuit), self.at_least(i64::from(value) + 1, circuit));
        circuit.and(reaches, !passes)
    }
}

/// A decision diagram over what is still needed. It is monotone, so constants and
/// solvers propagate through it, but it is only small when the needs are few.
fn by_cases(terms: &[(Lit, i128)], needed: i128, circuit: &mut Circuit) -> Option<Lit> {
    const WIDEST: usize = 12;
    let mut available: i128 = terms.iter().map(|term| term.1).sum();
    let mut levels = Vec::with_capacity(terms.len());
    let mut needs = vec![needed];
    for &(_, weight) in terms {
        needs.retain(|&need| need > 0 && need <= available);
        needs.sort_unstable();
        needs.dedup();
        if needs.len() > WIDEST {
            return None;
        }
        let next = needs.iter().flat_map(|&need| [need, need - weight]).collect();
        levels.push(std::mem::replace(&mut needs, next));
        available -= weight;
    }
    let wire = |wires: &FxHashMap<i128, Lit>, need: i128| wires.get(&need).copied().unwrap_or((need <= 0).into());
    let mut wires = FxHashMap::default();
    for (&(lit, weight), needs) in terms.iter().zip(levels).rev() {
        let mut meet = |need| {
            let with_term = circuit.and(lit, wire(&wires, need - weight));
            (need, circuit.or(with_term, wire(&wires, need)))
        };
        wires = needs.into_iter().map(&mut meet).collect();
    }
    Some(wire(&wires, needed))
}

/// Adds the terms in binary and compares: linear in the number of bits of the weights.
fn by_adders(terms: &[(Lit, i128)], needed: i128, circuit: &mut Circuit) -> Lit {
    let total: i128 = terms.iter().map(|term| term.1).sum();
    let mut reaches = Lit::TRUE;
    let mut column = VecDeque::new();
    for bit in 0..=total.max(needed).ilog2() {
        column.extend(terms.iter().filter(|term| term.1 >> bit & 1 == 1).map(|term| term.0));
        let mut carries = VecDeque::new();
        while column.len() > 1 {
            let [a, b, c] = [(); 3].map(|()| column.pop_front().unwrap_or(Lit::FALSE));
            let differ = circuit.xor(a, b);
            column.push_back(circuit.xor(differ, c));
            let (both, one_and_third) = (circuit.and(a, b), circuit.and(differ, c));
            carries.push_back(circuit.or(both, one_and_third));
        }
        let digit = column.pop_front().unwrap_or(Lit::FALSE);
        reaches = if needed >> bit & 1 == 1 { circuit.and(digit, reaches) } else { circuit.or(digit, reaches) };
        column = carries;
    }
    reaches
}
