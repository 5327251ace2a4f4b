//! One rule as a small BDD, in the order in which a diagram has its regulators.

use rustc_hash::FxHashMap;

use super::diagram::{Edges, Variable, check_room};
use super::function::{Function, number_of};
use super::numbering::EntryId;
use crate::engines::Context;
use crate::ids::{Id, Table, define_id};
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, NodeId};
use crate::watch::Stop;

/// A rule past either of these is left to the other engines.
const MOST_REGULATORS: usize = 200;
const MOST_ENTRIES: usize = 400_000;

define_id!(
    /// What is left of a rule once some regulators have values. The first two are the constants.
    RestId
);

impl RestId {
    #[inline]
    pub fn constant(value: bool) -> Self {
        Self::new(value.into())
    }
}

/// A rule's BDD without the entries that make no difference.
pub struct Rests {
    pub whole: RestId,
    /// Each with the place of the regulator that it asks for, and what is left with that off, and on.
    decisions: Table<RestId, Option<(usize, [RestId; 2])>>,
}

pub struct Rule<'a> {
    circuit: &'a Circuit,
    wire: Lit,
    gates: Vec<GateId>,
    pub regulators: Vec<NodeId>,
}

impl<'a> Rule<'a> {
    pub fn new(circuit: &'a Circuit, wire: Lit, cones: &mut Cones) -> Self {
        let gates = cones.gates([wire]);
        Self { circuit, wire, regulators: cones.vars(&gates), gates }
    }

    /// `order` has every regulator.
    pub fn rests(&self, order: &[Variable], context: &Context) -> Result<Rests, Stop> {
        let too_large = Stop::TooLargeForBdds(order.len());
        if order.len() > MOST_REGULATORS {
            return Err(too_large);
        }
        let mut values: FxHashMap<GateId, Function> = FxHashMap::default();
        let mut entries = 0;
        for &gate in &self.gates {
            let connected = |a: Lit, b: Lit, operator: fn(bool, bool) -> bool| {
                let on_wires = |first, second| operator(first != a.is_negated(), second != b.is_negated());
                values[&a.gate()].combined(&values[&b.gate()], on_wires, MOST_ENTRIES).ok_or(too_large)
            };
            let value = match self.circuit.gates()[gate] {
                Gate::False => Function::constant(false),
                Gate::Var(node) => {
                    let place = order.iter().position(|&other| other == Variable::Present(node));
                    Function::literal(place.expect("the order has every regulator"), true)
                }
                Gate::And(a, b) => connected(a, b, |first, second| first && second)?,
                Gate::Xor(a, b) => connected(a, b, |first, second| first != second)?,
            };
            entries += value.size();
            check_room(entries, context)?;
            values.insert(gate, value);
        }
        Ok(Rests::of(&values[&self.wire.gate()], self.wire.is_negated()))
    }
}

impl Rests {
    fn of(Function(diagram): &Function, is_negated: bool) -> Self {
        let mut decisions = Table::filled(None, 2);
        let mut below = diagram.ends.map(|end| RestId::constant(end.is_some() != is_negated));
        for layer in diagram.layers.iter().rev() {
            let mut rests = Table::default();
            for &Edges { off, on } in layer.entries.iter() {
                let decision = Some((number_of(layer), [below[off], below[on]]));
                rests.push(if off == on { below[off] } else { decisions.push(decision) });
            }
            below = rests;
        }
        Self { whole: below[EntryId::new(0)], decisions }
    }

    /// What is left of each with the regulator at `place` in the order off, and on. Those before it must have values already.
    pub fn after(&self, place: Option<usize>) -> Table<RestId, [RestId; 2]> {
        let after = |(rest, decision): (RestId, &Option<(usize, [RestId; 2])>)| match *decision {
            Some((asked, rests)) if Some(asked) == place => rests,
            _ => [rest; 2],
        };
        self.decisions.entries().map(after).collect()
    }
}
