//! How fast each node goes up and down. Its rule says whether it does, and its rate is then above 0.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Circuit, ComponentId, Copier, Draw, Lit, Real};
use crate::diagnostics::Span;
use crate::ids::{Table, define_id};

define_id!(
    /// A term stands after its operands.
    TermId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A number that may depend on the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Number(Real),
    /// The first where the wire is on, and else the second.
    Select(Lit, [TermId; 2]),
    Binary(Arithmetic, [TermId; 2]),
}

/// Equal numbers are not merged, so that models which differ only in their numbers have terms of one shape.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Terms(pub Table<TermId, Term>);

/// Its wires are those of a circuit that comes with it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rates {
    pub terms: Terms,
    /// Up, and down.
    pub of: Table<ComponentId, [TermId; 2]>,
}

/// A model's rates, with a circuit of their own over its bits.
#[derive(Clone, Debug)]
pub struct Kinetics {
    pub circuit: Circuit,
    pub rates: Rates,
    /// The components whose rules have come to read their own level, since a rate of 0 bars a way.
    pub barred: Vec<ComponentId>,
}

/// How the runs of a MaBoSS configuration go.
#[derive(Clone, Debug)]
pub struct RunSettings {
    pub time: f64,
    pub tick: f64,
    /// Whether each jump takes one tick.
    pub is_discrete: bool,
    pub seed: u64,
    pub visible: Vec<ComponentId>,
    /// At each of these times, a node is drawn afresh.
    pub schedule: Vec<(f64, Draw, Span)>,
}

impl Arithmetic {
    pub fn of(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
        }
    }
}

impl Term {
    pub fn operands(&self) -> &[TermId] {
        match self {
            Self::Number(_) => &[],
            Self::Select(_, operands) | Self::Binary(_, operands) => operands,
        }
    }
}

impl Terms {
    pub fn number(&mut self, number: f64) -> TermId {
        self.0.push(Term::Number(Real(number)))
    }

    pub fn as_number(&self, term: TermId) -> Option<f64> {
        if let Term::Number(Real(number)) = self.0[term] { Some(number) } else { None }
    }

    pub fn select(&mut self, condition: Lit, branches: [TermId; 2]) -> TermId {
        match condition.constant() {
            Some(holds) => branches[usize::from(!holds)],
            None => self.0.push(Term::Select(condition, branches)),
        }
    }

    /// `weight` where `wire` is on, and else 0.
    pub fn weighted(&mut self, wire: Lit, weight: f64) -> TermId {
        let branches = [self.number(weight), self.number(0.0)];
        self.select(wire, branches)
    }

    pub fn binary(&mut self, operation: Arithmetic, operands: [TermId; 2]) -> TermId {
        let choice = |term| match self.0[term] {
            Term::Select(condition, [then, otherwise]) => {
                Some((condition, [self.as_number(then)?, self.as_number(otherwise)?]))
            }
            _ => None,
        };
        let (condition, results) = match (operands.map(|term| self.as_number(term)), operands.map(choice)) {
            ([Some(a), Some(b)], _) => return self.number(operation.of(a, b)),
            ([Some(a), _], [_, Some((condition, numbers))]) => (condition, numbers.map(|b| operation.of(a, b))),
            ([_, Some(b)], [Some((condition, numbers)), _]) => (condition, numbers.map(|a| operation.of(a, b))),
            _ => return self.0.push(Term::Binary(operation, operands)),
        };
        let branches = results.map(|result| self.number(result));
        self.select(condition, branches)
    }

    /// `root` and all that it is made of, each after its operands.
    pub fn below(&self, root: TermId) -> Vec<TermId> {
        let (mut found, mut seen) = (vec![root], FxHashSet::default());
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.0[term].operands().iter().filter(|&&operand| seen.insert(operand)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// What `of_term` makes of `root`, given what it has made of the operands of each term.
    pub fn fold<T, E>(&self, root: TermId, mut of_term: impl FnMut(Term, &[&T]) -> Result<T, E>) -> Result<T, E> {
        let mut results: FxHashMap<TermId, T> = FxHashMap::default();
        for id in self.below(root) {
            let result =
                of_term(self.0[id], &Vec::from_iter(self.0[id].operands().iter().map(|operand| &results[operand])))?;
            results.insert(id, result);
        }
        Ok(results.remove(&root).expect("it is among the terms below it"))
    }

    /// The same, where nothing can fail.
    pub fn map<T>(&self, root: TermId, mut of_term: impl FnMut(Term, &[&T]) -> T) -> T {
        let Ok(result) = self.fold::<T, std::convert::Infallible>(root, |term, operands| Ok(of_term(term, operands)));
        result
    }

    pub fn value(&self, mut root: TermId, is_on: impl Fn(Lit) -> bool) -> f64 {
        while let Term::Select(condition, branches) = self.0[root] {
            root = branches[usize::from(!is_on(condition))];
        }
        self.as_number(root).unwrap_or_else(|| {
            self.map(root, |term, operands: &[&f64]| match term {
                Term::Number(Real(number)) => number,
                Term::Select(condition, _) => *operands[usize::from(!is_on(condition))],
                Term::Binary(operation, _) => operation.of(*operands[0], *operands[1]),
            })
        })
    }

    pub fn conditions(&self, root: TermId) -> impl Iterator<Item = Lit> {
        self.below(root)
            .into_iter()
            .filter_map(|id| if let Term::Select(condition, _) = self.0[id] { Some(condition) } else { None })
    }
}

impl Rates {
    /// Each is 1.
    pub fn even(components: usize) -> Self {
        let mut terms = Terms::default();
        let one = terms.number(1.0);
        Self { terms, of: Table::filled([one; 2], components) }
    }

    /// The wires that those of `component` read.
    pub fn conditions(&self, component: ComponentId) -> impl Iterator<Item = Lit> {
        self.of[component].into_iter().flat_map(|rate| self.terms.conditions(rate))
    }

    /// Those of the `kept` components, with what `copy` gives for each wire that the rates of a component read.
    pub fn copied(
        &self,
        kept: impl IntoIterator<Item = ComponentId>,
        mut copy: impl FnMut(ComponentId, Lit) -> Lit,
    ) -> Self {
        let mut copied = Self::default();
        for component in kept {
            let mut copy_term = |term, operands: &[&TermId]| match term {
                Term::Number(Real(number)) => copied.terms.number(number),
                Term::Select(condition, _) => {
                    copied.terms.select(copy(component, condition), [*operands[0], *operands[1]])
                }
                Term::Binary(operation, _) => copied.terms.binary(operation, [*operands[0], *operands[1]]),
            };
            let rates = self.of[component].map(|rate| self.terms.map(rate, &mut copy_term));
            copied.of.push(rates);
        }
        copied
    }
}

impl Kinetics {
    /// `rates` read wires of `source`.
    pub fn new(rates: &Rates, source: &Circuit, barred: Vec<ComponentId>) -> Self {
        let (mut circuit, mut copier) = (Circuit::default(), Copier::new(source));
        let rates = rates.copied(rates.of.ids(), |_, wire| copier.copy_as_is(wire, &mut circuit));
        Self { circuit, rates, barred }
    }
}
