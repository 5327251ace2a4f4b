//! Where a rate is above 0, and whether it is ever below, or no number at all.
//!
//! Most rates only add, multiply and choose among numbers that are not negative, and the answer follows from their form.
//! For any other, each value that it can take gets a wire that says where it does.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::find_example;
use crate::diagnostics::{Diagnostic, Span, grouped, quoted};
use crate::ir::{Arithmetic, Circuit, Comparison, ComponentId, Cones, Levels, Lit, Real, Sum, Term, TermId, Terms};
use crate::limits;
use crate::sat::Conflicts;
use crate::watch::Watch;

pub struct Algebra<'a> {
    pub terms: &'a mut Terms,
    pub circuit: &'a mut Circuit,
    pub levels: &'a Levels,
    pub watch: &'a Watch,
}

/// A number that depends on the state has too many parts, or too many values.
pub struct TooIntricate;

/// Each value, with where it is taken.
type Cases = IndexMap<Real, Lit>;

/// The components that a term reads.
type Read = FxHashSet<ComponentId>;

/// A term that is never negative.
#[derive(Clone, Copy)]
struct Tame {
    is_positive: Lit,
    /// Where it is positive.
    least: f64,
    most: f64,
}

/// A rate as a model keeps it.
#[derive(Clone, Copy)]
pub struct Rate {
    /// It is right only where it is positive.
    pub term: TermId,
    pub is_positive: Lit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    Up,
    Down,
}

impl Way {
    pub const BOTH: [Self; 2] = [Self::Up, Self::Down];

    pub fn name(self) -> &'static str {
        if self == Self::Up { "up" } else { "down" }
    }
}

impl TooIntricate {
    pub fn at(self, span: Span) -> Diagnostic {
        let [terms, values] = [limits::TERMS_IN_A_RATE, limits::VALUES_OF_A_RATE].map(grouped);
        let message =
            format!("this number is past the limit of {terms} terms, or of {values} values that must be told apart");
        Diagnostic::error(message)
            .at(span)
            .hint("sums and products of numbers that are not negative may have any values")
    }
}

impl Algebra<'_> {
    fn cases(&mut self, root: TermId) -> Result<Cases, TooIntricate> {
        self.check_size(root)?;
        let Self { terms, circuit, levels, watch } = self;
        let mut cones = Cones::new(circuit);
        let mut readers = FxHashMap::default();
        for id in terms.below(root) {
            if let Term::Select(condition, _) = terms.0[id] {
                let read: Read = cones.support(condition).into_iter().map(|bit| levels.owner(bit)).collect();
                readers.insert(condition, read);
            }
        }
        let of_term = |term, operands: &[&(Cases, Read)]| {
            let (cases, own) = match (term, operands) {
                (Term::Select(condition, _), [(then, _), (otherwise, _)]) => {
                    let sides = [(then, condition), (otherwise, !condition)].into_iter();
                    let pairs =
                        sides.flat_map(|(cases, side)| cases.iter().map(move |(&it, &wire)| (it, [wire, side])));
                    (gathered(pairs, circuit), readers.get(&condition))
                }
                (Term::Binary(operation, _), [(a, _), (b, _)]) => {
                    (gathered(combined(a, b, |a, b| operation.of(a, b))?, circuit), None)
                }
                (Term::Number(number), _) => (Cases::from([(number, Lit::TRUE)]), None),
                _ => unreachable!("the others have two operands"),
            };
            let parts = || operands.iter().map(|(_, read)| read).chain(own);
            let read: Read = parts().flatten().copied().collect();
            let are_independent = read.len() == parts().map(Read::len).sum::<usize>();
            Ok((possible(cases, are_independent, circuit, levels, watch)?, read))
        };
        Ok(terms.fold(root, of_term)?.0)
    }

    /// Writers and the compiler spell a rate out, so it is measured as a tree.
    fn check_size(&self, root: TermId) -> Result<(), TooIntricate> {
        let size = self
            .terms
            .map(root, |_, operands: &[&usize]| operands.iter().fold(1usize, |size, &&part| size.saturating_add(part)));
        if size > limits::TERMS_IN_A_RATE { Err(TooIntricate) } else { Ok(()) }
    }

    pub fn compare(&mut self, comparison: Comparison, [a, b]: [TermId; 2]) -> Result<Lit, TooIntricate> {
        self.check_size(a)?;
        self.check_size(b)?;
        // A threshold needs no wire for each value of its sum.
        let sums = Sum::of_term(a, self.terms).zip(Sum::of_term(b, self.terms));
        if let Some(holds) = sums.and_then(|(a, b)| a.compare(comparison, b, self.circuit)) {
            return Ok(holds);
        }
        let [a, b] = [self.cases(a)?, self.cases(b)?];
        let mut holds = Lit::FALSE;
        for (_, [one, other]) in
            combined(&a, &b, |a, b| f64::from(comparison.holds(a, b)))?.filter(|(value, _)| value.0 == 1.0)
        {
            let both = self.circuit.and(one, other);
            holds = self.circuit.or(holds, both);
        }
        Ok(holds)
    }

    pub fn mapped(&mut self, root: TermId, function: impl Fn(f64) -> f64) -> Result<TermId, TooIntricate> {
        let mut mapped = None;
        for (Real(value), wire) in self.cases(root)? {
            let number = self.terms.number(function(value));
            mapped = Some(mapped.map_or(number, |others| self.terms.select(wire, [number, others])));
        }
        mapped.ok_or(TooIntricate)
    }

    fn tame(&mut self, root: TermId) -> Option<Tame> {
        let circuit = &mut *self.circuit;
        let tame = self.terms.fold(root, |term, operands: &[&Tame]| {
            let (is_positive, least, most) = match (term, operands) {
                (Term::Number(Real(0.0)), _) => (Lit::FALSE, f64::MAX, 0.0),
                (Term::Number(Real(number)), _) => (Lit::TRUE, number, number),
                (Term::Select(wire, _), [a, b]) => {
                    (circuit.select(wire, a.is_positive, b.is_positive), a.least.min(b.least), a.most.max(b.most))
                }
                (Term::Binary(Arithmetic::Add, _), [a, b]) => {
                    (circuit.or(a.is_positive, b.is_positive), a.least.min(b.least), a.most + b.most)
                }
                (Term::Binary(Arithmetic::Multiply, _), [a, b]) => {
                    (circuit.and(a.is_positive, b.is_positive), a.least * b.least, a.most * b.most)
                }
                (Term::Binary(Arithmetic::Divide, _), [a, b]) if b.is_positive == Lit::TRUE => {
                    (a.is_positive, a.least / b.most, a.most / b.least)
                }
                _ => return Err(()),
            };
            if least > 0.0 && most.is_finite() { Ok(Tame { is_positive, least, most }) } else { Err(()) }
        });
        tame.ok()
    }

    /// `term` is the rate of `node` that `way`, and is written at `span`. It matters only where `rules` would move the node so.
    pub fn rate<'n>(
        &mut self,
        (term, span): (TermId, Span),
        (node, way): (ComponentId, Way),
        rules: &[Lit],
        name_of: impl Fn(ComponentId) -> &'n str,
    ) -> Result<Rate, Box<Diagnostic>> {
        self.check_size(term).map_err(|fault| fault.at(span))?;
        let mut is_positive = Lit::FALSE;
        if let Some(tame) = self.tame(term).filter(|tame| tame.least >= f64::MIN_POSITIVE) {
            is_positive = tame.is_positive;
        } else {
            let moves = self.levels.moves(node, rules, self.circuit)[way as usize];
            for (Real(value), wire) in self.cases(term).map_err(|fault| fault.at(span))? {
                if value > 0.0 && value.is_normal() {
                    is_positive = self.circuit.or(is_positive, wire);
                    continue;
                }
                let applies = self.circuit.and(wire, moves);
                let Some(example) = (value != 0.0)
                    .then(|| find_example(self.circuit, applies, self.levels, Conflicts::Unlimited, self.watch))
                    .flatten()
                else {
                    continue;
                };
                let (what, hint) = if value > 0.0 && value.is_finite() {
                    (Real(value).to_string(), "below 2.3e-308 a float loses its digits, so write 0 or a larger rate")
                } else if value.is_finite() {
                    (Real(value).to_string(), "a rate cannot be negative")
                } else {
                    (
                        "undefined".to_owned(),
                        "it divides by 0, overflows, or takes the logarithm of what is not positive",
                    )
                };
                let message = format!(
                    "the rate at which {} goes {} is {what} {}",
                    quoted(name_of(node)),
                    way.name(),
                    example.describe(self.levels, &name_of)
                );
                return Err(Box::new(Diagnostic::error(message).at(span).hint(hint)));
            }
        }
        let mut term = term;
        while let Term::Select(_, branches) = self.terms.0[term]
            && let Some(zero) = branches.iter().position(|&branch| self.terms.as_number(branch) == Some(0.0))
        {
            term = branches[1 - zero];
        }
        Ok(Rate { term, is_positive })
    }

    /// The `rules` of `node`, without the moves whose rate is 0.
    pub fn rules_under(&mut self, [up, down]: [Rate; 2], node: ComponentId, rules: &[Lit]) -> Vec<Lit> {
        let mut gated = Vec::new();
        for (present, &rule) in self.levels.at_least(node, self.circuit).into_iter().zip(rules) {
            // A rule that only negates its node leaves all to the rates.
            let [if_on, if_off] = if rule == !present { [Lit::FALSE, Lit::TRUE] } else { [rule; 2] };
            let [stays_on, turns_on] =
                [self.circuit.or(if_on, !down.is_positive), self.circuit.and(if_off, up.is_positive)];
            gated.push(self.circuit.select(present, stays_on, turns_on));
        }
        gated
    }
}

fn combined(
    a: &Cases,
    b: &Cases,
    combine: impl Fn(f64, f64) -> f64 + Copy,
) -> Result<impl Iterator<Item = (Real, [Lit; 2])>, TooIntricate> {
    if a.len() * b.len() > 2 * limits::VALUES_OF_A_RATE {
        return Err(TooIntricate);
    }
    Ok(a.iter().flat_map(move |(a, &one)| b.iter().map(move |(b, &other)| (Real(combine(a.0, b.0)), [one, other]))))
}

/// Each of `pairs` is a value, which is taken where both its wires are on.
fn gathered(pairs: impl Iterator<Item = (Real, [Lit; 2])>, circuit: &mut Circuit) -> Cases {
    let mut cases = Cases::new();
    for (value, [one, other]) in pairs {
        let both = circuit.and(one, other);
        if both != Lit::FALSE {
            let wire = cases.entry(value).or_insert(Lit::FALSE);
            *wire = circuit.or(*wire, both);
        }
    }
    cases
}

/// Leaves out values that no state gives, where they are many. Operands that read other components than each other
/// `are_independent`, and add no such value.
fn possible(
    mut cases: Cases,
    are_independent: bool,
    circuit: &Circuit,
    levels: &Levels,
    watch: &Watch,
) -> Result<Cases, TooIntricate> {
    /// Up to this many are cheaper to carry along than to refute.
    const FEW: usize = 32;
    if cases.len() > FEW && !are_independent {
        cases.retain(|_, wire| find_example(circuit, *wire, levels, Conflicts::Unlimited, watch).is_some());
    }
    if cases.len() > limits::VALUES_OF_A_RATE { Err(TooIntricate) } else { Ok(cases) }
}
