//! Whether two networks on the same nodes have the same rules.
//!
//! Both are copied into one circuit, with their nodes matched by name. For each node, a SAT solver then looks for a state
//! from which the two rules give different levels. Under a schedule, a rule is that of one whole step.

use rustc_hash::FxHashMap;

use super::Subject;
use crate::ids::Table;
use crate::ir::{ComponentId, Cones, Copier, Level, Lit, Model, NodeId};
use crate::sat::{Answer, Conflicts, Encoder, Solver};
use crate::watch::Watch;

pub struct Difference {
    pub node: String,
    pub cause: Cause,
}

/// Each pair is of the left network, then of the right.
pub enum Cause {
    HighestLevels([Level; 2]),
    /// The rules give `levels` where these nodes have these levels.
    Rules {
        state: Vec<(String, Level)>,
        levels: [Level; 2],
    },
}

/// For each node of `left`, that of the same name in `right`. `None` unless they have the same nodes.
pub fn matched_nodes(left: &Model, right: &Model) -> Option<Table<ComponentId, ComponentId>> {
    if left.components.len() != right.components.len() {
        return None;
    }
    let by_name: FxHashMap<&str, ComponentId> = right.names().zip(right.components.ids()).collect();
    left.names().map(|name| by_name.get(name).copied()).collect()
}

/// In the order of `left`. After a stop, the list means nothing.
pub fn differences(
    left: &Model,
    right: &Model,
    partners: &Table<ComponentId, ComponentId>,
    watch: &Watch,
) -> Vec<Difference> {
    let mut found = Vec::new();
    for (own, &partner) in partners.entries() {
        let highest = [left.levels.highest(own), right.levels.highest(partner)];
        if highest[0] != highest[1] {
            found.push(Difference { node: left.name_of(own).to_owned(), cause: Cause::HighestLevels(highest) });
        }
    }
    // Without the same states there is nothing to compare the rules on.
    if !found.is_empty() {
        return found;
    }
    let [mut left, right] = [left, right].map(|model| Subject::new(model).mutated().compiled());
    let mut bit_in_left = Table::filled(NodeId::default(), right.network.size());
    for (own, &partner) in partners.entries() {
        for (own_bit, partner_bit) in left.levels.bits(own).zip(right.levels.bits(partner)) {
            bit_in_left[partner_bit] = own_bit;
        }
    }
    let mut copier = Copier::new(&right.network.circuit);
    let mut others = Table::filled(Lit::FALSE, right.network.size());
    for (bit, &rule) in right.network.rules.entries() {
        let copy = copier.copy(rule, &mut left.network.circuit, |circuit, var| circuit.var(bit_in_left[var]));
        others[bit_in_left[bit]] = copy;
    }
    let mut cones = Cones::new(&left.network.circuit);
    for node in partners.ids().take_while(|_| !watch.is_stopped()) {
        if let Some(cause) = compare_rules(node, &left, &others, &mut cones, watch) {
            found.push(Difference { node: left.name_of(node).to_owned(), cause });
        }
    }
    found
}

/// `others` has another rule for each bit of `model`.
fn compare_rules(
    node: ComponentId,
    model: &Model,
    others: &Table<NodeId, Lit>,
    cones: &mut Cones,
    watch: &Watch,
) -> Option<Cause> {
    let Model { network, levels, .. } = model;
    let rules = [&network.rules, others].map(|rules| Vec::from_iter(levels.bits(node).map(|bit| rules[bit])));
    if rules[0] == rules[1] {
        return None;
    }
    let mut solver = Solver::new(watch);
    let mut encoder = Encoder::new(&network.circuit);
    let encoded =
        rules.each_ref().map(|wires| Vec::from_iter(wires.iter().map(|&wire| encoder.encode(wire, &mut solver))));
    let mut ways_to_differ =
        encoded[0].iter().zip(&encoded[1]).flat_map(|(&one, &other)| [[one, !other], [!one, other]]);
    ways_to_differ.find(|&way| solver.solve(way, Conflicts::Unlimited) == Answer::Satisfiable)?;

    let cone = cones.gates(rules.concat());
    let mut regulators: Vec<ComponentId> = cones.vars(&cone).into_iter().map(|bit| levels.owner(bit)).collect();
    regulators.dedup();
    let with_level = |regulator: ComponentId| {
        let level = Level::from_bits(levels.bits(regulator).map(|bit| encoder.value_of(bit, &solver)));
        (model.name_of(regulator).to_owned(), level)
    };
    Some(Cause::Rules {
        state: regulators.into_iter().map(with_level).collect(),
        levels: encoded.map(|wires| Level::from_bits(wires.into_iter().map(|wire| solver.value(wire)))),
    })
}
