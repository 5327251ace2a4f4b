//! Boolean functions of numbered variables, as diagrams that have those in the order of their numbers.
//!
//! A function owns its entries, so it can pass between threads and outlive the search that made it. An operation that
//! would need more than `most` entries gives `None`.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::diagram::{BasinId, Diagram, Edges, End, Layer, Variable};
use super::numbering::EntryId;
use crate::ids::{Id, Table};
use crate::watch::{Limit, Stop};

/// It is true in the one basin of its diagram.
#[derive(Clone, Debug)]
pub struct Function(pub(super) Diagram);

/// What becomes of a variable in a projection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Kept,
    Fixed(bool),
    /// The result is true where it was at either value.
    Quantified,
}

fn end_of(value: bool) -> End {
    value.then(|| BasinId::new(0))
}

pub(super) fn number_of(layer: &Layer) -> usize {
    match layer.variable {
        Variable::Numbered(number) => number,
        other => unreachable!("a function has no {other:?}"),
    }
}

impl Function {
    pub fn constant(value: bool) -> Self {
        Self(Diagram { layers: Vec::new(), ends: vec![end_of(value)].into() })
    }

    /// True where the variable has `value`.
    pub fn literal(number: usize, value: bool) -> Self {
        let entries = vec![Edges { off: EntryId::new(0), on: EntryId::new(1) }].into();
        let layers = vec![Layer { variable: Variable::Numbered(number), entries }];
        Self(Diagram { layers, ends: vec![end_of(!value), end_of(value)].into() })
    }

    /// `None` unless it is constant.
    pub fn value(&self) -> Option<bool> {
        self.0.layers.is_empty().then(|| !self.0.is_empty())
    }

    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// The nodes that it would have as an ordinary BDD.
    pub fn decisions(&self) -> usize {
        self.0.layers.iter().map(Layer::decisions).sum()
    }

    /// The variables that it depends on, in order.
    pub fn support(&self) -> Vec<usize> {
        self.0.layers.iter().map(number_of).collect()
    }

    pub fn negated(&self) -> Self {
        Self(Diagram { layers: self.0.layers.clone(), ends: self.0.ends.map(|end| end_of(end.is_none())) })
    }

    pub fn is_true_at(&self, value_of: impl Fn(usize) -> bool) -> bool {
        let mut entry = EntryId::new(0);
        for layer in &self.0.layers {
            let edges = layer.entries[entry];
            entry = if value_of(number_of(layer)) { edges.on } else { edges.off };
        }
        self.0.ends[entry].is_some()
    }

    /// The assignments that make it true, of `variables` variables that include all of its own.
    pub fn count(&self, variables: usize) -> BigUint {
        let paths = self.0.paths_to_ends::<BigUint>(&|_| Ok(())).expect("it has no limit");
        let to_true = self.0.ends.iter().zip(paths.iter()).filter(|(end, _)| end.is_some());
        to_true.map(|(_, paths)| paths).sum::<BigUint>() << (variables - self.0.layers.len())
    }

    pub fn combined(&self, other: &Self, operator: impl Fn(bool, bool) -> bool, most: usize) -> Option<Self> {
        let [left, right] = [self.with_variables_of(other), other.with_variables_of(self)];
        let given = left.size() + right.size();
        let room = |entries| if entries - given <= most { Ok(()) } else { Err(Stop::PastLimit(Limit::BddNodes)) };
        let choice = |left: End, right: End| end_of(operator(left.is_some(), right.is_some()));
        left.paired(EntryId::new(0), &right, choice, &room).ok().map(Self)
    }

    fn with_variables_of(&self, other: &Self) -> Diagram {
        let mut diagram = self.0.clone();
        for layer in &other.0.layers {
            if let Err(place) = diagram.layers.binary_search_by_key(&number_of(layer), number_of) {
                diagram.insert_idle(place, layer.variable);
            }
        }
        diagram
    }

    /// Each new entry stands for the old ones that the values of the kept variables can lead to.
    pub fn projected(&self, fate_of: impl Fn(usize) -> Fate, most: usize) -> Option<Self> {
        type Reached = SmallVec<[EntryId; 4]>;
        let mut reached: Table<EntryId, Reached> = vec![smallvec![EntryId::new(0)]].into();
        let mut layers = Vec::new();
        let mut room = most;
        for layer in &self.0.layers {
            room = room.checked_sub(reached.len())?;
            let fate = fate_of(number_of(layer));
            let mut below: Table<EntryId, Reached> = Table::default();
            let mut known = FxHashMap::default();
            let mut follow = |entries: &Reached, kept_value: bool| {
                let mut targets = Reached::new();
                for Edges { off, on } in entries.iter().map(|&entry| layer.entries[entry]) {
                    match fate {
                        Fate::Kept => targets.push(if kept_value { on } else { off }),
                        Fate::Fixed(value) => targets.push(if value { on } else { off }),
                        Fate::Quantified => targets.extend([off, on]),
                    }
                }
                targets.sort_unstable();
                targets.dedup();
                *known.entry(targets).or_insert_with_key(|targets| below.push(targets.clone()))
            };
            let mut entries = Table::default();
            for old in reached.iter() {
                entries.push(Edges { off: follow(old, false), on: follow(old, true) });
            }
            layers.push(Layer { variable: layer.variable, entries });
            reached = below;
        }
        let ends = reached.iter().map(|ends| end_of(ends.iter().any(|&end| self.0.ends[end].is_some())));
        Some(Self(Diagram::merged(layers, ends)))
    }

    /// With each of `numbers` at `value`.
    pub fn restricted(&self, numbers: &[usize], value: bool) -> Self {
        let fate_of = |number| if numbers.contains(&number) { Fate::Fixed(value) } else { Fate::Kept };
        self.projected(fate_of, usize::MAX).expect("it has no limit")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::bit;
    use crate::properties::for_seeds;

    #[test]
    fn every_operation_agrees_with_a_truth_table() {
        const VARIABLES: usize = 6;
        let table = |is_true: &dyn Fn(usize) -> bool| -> Vec<bool> { (0..1 << VARIABLES).map(is_true).collect() };
        for_seeds(100, |random| {
            let literal = |number| (Function::literal(number, false), table(&|row| !bit(row, number)));
            let mut known: Vec<(Function, Vec<bool>)> = (0..VARIABLES).map(literal).collect();
            for _ in 0..30 {
                let [(left, a), (right, b)] = [(); 2].map(|()| &known[random.below(known.len())]);
                let (code, number) = (random.below(16), random.below(VARIABLES));
                let operator = |x: bool, y: bool| bit(code, usize::from(x) + 2 * usize::from(y));
                let fate_of = |other| if other == number { Fate::Quantified } else { Fate::Kept };
                let (function, rows) = match random.below(6) {
                    0 => (left.negated(), table(&|row| !a[row])),
                    1 => (left.restricted(&[number], true), table(&|row| a[row | (1 << number)])),
                    2 => (left.projected(fate_of, 1_000).unwrap(), table(&|row| a[row] || a[row ^ (1 << number)])),
                    _ => (left.combined(right, operator, 1_000).unwrap(), table(&|row| operator(a[row], b[row]))),
                };
                assert_eq!(table(&|row| function.is_true_at(|number| bit(row, number))), rows);
                assert_eq!(function.count(VARIABLES), rows.iter().filter(|&&is_true| is_true).count().into());
                let matters = |&number: &usize| table(&|row| rows[row ^ (1 << number)]) != rows;
                assert_eq!(function.support(), (0..VARIABLES).filter(matters).collect::<Vec<_>>());
                known.push((function, rows));
            }
        });
    }
}
