//! One rule as a small BDD, in the order in which a diagram has its regulators.

use std::sync::LazyLock;

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable, BddVariableSet, op_function};
use rustc_hash::FxHashMap;

use super::diagram::{Variable, check_room};
use crate::engines::Context;
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, NodeId};
use crate::watch::Stop;

/// A rule past either of these is left to the other engines.
const MOST_REGULATORS: usize = 200;
const MOST_BDD_NODES: usize = 100_000;

static VARIABLES: LazyLock<BddVariableSet> = LazyLock::new(|| BddVariableSet::new_anonymous(MOST_REGULATORS as u16));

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

    /// The variables of the BDD are places in `order`, which has every regulator.
    pub fn bdd(&self, order: &[Variable], context: &Context) -> Result<Bdd, Stop> {
        let too_large = Stop::TooLargeForBdds(order.len());
        if order.len() > MOST_REGULATORS {
            return Err(too_large);
        }
        let mut values: FxHashMap<GateId, Bdd> = FxHashMap::default();
        let mut nodes = 0;
        for &gate in &self.gates {
            let value = match self.circuit.gates()[gate] {
                Gate::False => VARIABLES.mk_false(),
                Gate::Var(node) => {
                    let place = order
                        .iter()
                        .position(|&other| other == Variable::Present(node))
                        .expect("the order has every regulator");
                    VARIABLES.mk_var(BddVariable::from_index(place))
                }
                Gate::And(a, b) => connected(a, b, op_function::and, &values).ok_or(too_large)?,
                Gate::Xor(a, b) => connected(a, b, op_function::xor, &values).ok_or(too_large)?,
            };
            nodes += value.size();
            check_room(nodes, context)?;
            values.insert(gate, value);
        }
        let value = values.remove(&self.wire.gate()).expect("a wire is in its own cone");
        Ok(if self.wire.is_negated() { value.into_not() } else { value })
    }
}

type Operation = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// `None` if it would be too large.
fn connected(a: Lit, b: Lit, operation: Operation, values: &FxHashMap<GateId, Bdd>) -> Option<Bdd> {
    let signed = |value: Option<bool>, wire: Lit| value.map(|value| value != wire.is_negated());
    let on_wires = |first, second| operation(signed(first, a), signed(second, b));
    Bdd::binary_op_with_limit(MOST_BDD_NODES, &values[&a.gate()], &values[&b.gate()], on_wires)
}

/// For each node of `bdd`, what is left of it with the regulator at `place` in the order off, and on.
/// The regulators before that one must have values already.
pub fn residuals(bdd: &Bdd, place: Option<usize>) -> Vec<[BddPointer; 2]> {
    let residuals_of = |node: BddPointer| {
        let is_decided = !node.is_terminal() && Some(bdd.var_of(node).to_index()) == place;
        if is_decided { [bdd.low_link_of(node), bdd.high_link_of(node)] } else { [node; 2] }
    };
    bdd.pointers().map(residuals_of).collect()
}
