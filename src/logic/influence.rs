//! Which variables a rule really depends on, and with what sign.
//!
//! A variable raises a rule if turning it on turns the rule on in some state, and lowers it if that turns the rule
//! off. One that does neither is not essential, even if the rule names it: in `(a & b) | (a & !b)`, `a` raises and `b`
//! does nothing.
//!
//! The cheapest method that is exact is used. A tree that names each variable once shows their effects along its
//! paths, since whatever stands beside a path can be set to let a change through. A rule of few variables has them
//! read from its truth table, and one of a few multi-valued components from a table over their levels. Any other goes to `wide`.

use rustc_hash::FxHashMap;

use super::real_states::effects_on_level;
use super::wide::{Budget, Query, effects_on_wide_rule};
use super::{Effects, Tabulator, Truth};
use crate::ids::Table;
use crate::ir::{Circuit, ComponentId, Gate, GateId, Levels, Lit, Network, NodeId};
use crate::watch::{Halt, Watch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Positive,
    Negative,
    /// It raises the target in some states and lowers it in others.
    Mixed,
    /// The budget ran out. The variable is taken to matter.
    Undecided,
}

impl Sign {
    pub fn name(self) -> &'static str {
        match self {
            Self::Positive => "activates",
            Self::Negative => "inhibits",
            Self::Mixed => "mixed",
            Self::Undecided => "undecided",
        }
    }

    /// The sign of a regulation that has both signs somewhere.
    fn with(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Mixed, _) | (_, Self::Mixed) => Self::Mixed,
            (Self::Undecided, _) | (_, Self::Undecided) => Self::Undecided,
            _ => Self::Mixed,
        }
    }

    /// `None` for a variable that does not matter.
    fn of(effects: Option<Effects>) -> Option<Self> {
        match effects {
            None => Some(Self::Undecided),
            Some(Effects { raises: true, lowers: true }) => Some(Self::Mixed),
            Some(Effects { raises: true, lowers: false }) => Some(Self::Positive),
            Some(Effects { raises: false, lowers: true }) => Some(Self::Negative),
            Some(Effects::NONE) => None,
        }
    }
}

/// For each component, those that it depends on, in order, with their signs. After a stop, the rest are undecided.
pub fn regulators(network: &Network, levels: &Levels, watch: &Watch) -> Table<ComponentId, Vec<(ComponentId, Sign)>> {
    let mut analyst = Analyst::new(&network.circuit, watch);
    levels.components().map(|target| analyst.regulators(target, network, levels, Query::Sign)).collect()
}

pub fn regulators_of(network: &Network, levels: &Levels, target: ComponentId) -> Vec<(ComponentId, Sign)> {
    Analyst::new(&network.circuit, &Watch::default()).regulators(target, network, levels, Query::Sign)
}

/// For each of `wires`, the variables that it may depend on, with their signs. Where the gates as written show no mixed
/// sign they are believed, so an idle variable may be among them.
pub fn signs_of_wires(
    circuit: &Circuit,
    wires: impl Iterator<Item = Lit>,
    watch: &Watch,
) -> Result<Vec<Vec<(NodeId, Sign)>>, Halt> {
    let mut analyst = Analyst::new(circuit, watch);
    let mut effects = Table::filled(Effects::NONE, circuit.size());
    let mut all = Vec::new();
    for wire in wires {
        let written = analyst.written_signs(wire, &mut effects);
        let is_unate = written.iter().all(|&(_, sign)| sign != Sign::Mixed);
        all.push(if is_unate { written } else { analyst.signs(wire, Query::Sign) });
        watch.check_turn()?;
    }
    Ok(all)
}

/// Decides influence by shape, then by truth table, then by simulation and the solver.
pub(super) struct Analyst<'a> {
    circuit: &'a Circuit,
    pub tabulator: Tabulator<'a>,
    budget: Budget,
    watch: &'a Watch,
}

impl<'a> Analyst<'a> {
    pub fn new(circuit: &'a Circuit, watch: &'a Watch) -> Self {
        Self { circuit, tabulator: Tabulator::new(circuit), budget: Budget::default(), watch }
    }

    /// The variables that matter. This is cheaper than their signs, since one witness is enough.
    pub fn essential(&mut self, rule: Lit) -> Vec<NodeId> {
        self.signs(rule, Query::WhetherEssential).into_iter().map(|(var, _)| var).collect()
    }

    /// The components that `target` depends on, in order.
    pub fn essential_components(
        &mut self,
        target: ComponentId,
        network: &Network,
        levels: &Levels,
    ) -> Vec<ComponentId> {
        let regulators = self.regulators(target, network, levels, Query::WhetherEssential);
        regulators.into_iter().map(|(regulator, _)| regulator).collect()
    }

    /// `None` unless the bits that `target` reads have far fewer real states than patterns.
    fn regulators_over_levels(
        &mut self,
        target: ComponentId,
        network: &Network,
        levels: &Levels,
    ) -> Option<Vec<(ComponentId, Sign)>> {
        if levels.is_boolean() || self.watch.is_stopped() {
            return None;
        }
        let rules: Vec<Lit> = levels.bits(target).map(|bit| network.rules[bit]).collect();
        let cone = self.tabulator.cones.gates(rules.iter().copied());
        let bits = self.tabulator.cones.vars(&cone);
        // A truth table does a word of rows at once. Past the largest, the other choice is the solver.
        let most_rows =
            if bits.len() > Truth::MOST_VARS { 2 << Truth::MOST_VARS } else { Truth::word_count(bits.len()) };
        let mut read: Vec<ComponentId> = bits.into_iter().map(|bit| levels.owner(bit)).collect();
        read.dedup();
        let effects = effects_on_level((self.circuit, &cone, &rules), &read, levels, most_rows)?;
        Some(
            read.into_iter()
                .zip(effects)
                .filter_map(|(node, effects)| Some((node, Sign::of(Some(effects))?)))
                .collect(),
        )
    }

    /// Turning a bit on raises its component by some levels or none, so the signs of the bits add up to the component's.
    fn regulators(
        &mut self,
        target: ComponentId,
        network: &Network,
        levels: &Levels,
        query: Query,
    ) -> Vec<(ComponentId, Sign)> {
        if let Some(regulators) = self.regulators_over_levels(target, network, levels) {
            return regulators;
        }
        let mut of_bits = Vec::new();
        for bit in levels.bits(target) {
            of_bits.extend(self.signs(network.rules[bit], query));
        }
        of_bits.sort_by_key(|&(bit, _)| bit);
        let mut regulators: Vec<(ComponentId, Sign)> = Vec::new();
        for (bit, sign) in of_bits {
            match regulators.last_mut() {
                Some((regulator, so_far)) if *regulator == levels.owner(bit) => *so_far = so_far.with(sign),
                _ => regulators.push((levels.owner(bit), sign)),
            }
        }
        regulators
    }

    fn signs(&mut self, rule: Lit, query: Query) -> Vec<(NodeId, Sign)> {
        let cone = self.tabulator.cones.gates([rule]);
        let vars = self.tabulator.cones.vars(&cone);
        let effects: Vec<Option<Effects>> = if is_read_once(&cone, &vars) {
            let effects = self.effects_in_tree(rule);
            vars.iter().map(|var| Some(effects[var])).collect()
        } else if self.watch.is_stopped() {
            vec![None; vars.len()]
        } else if vars.len() <= Truth::MOST_VARS {
            let table = self.tabulator.table(rule, &vars);
            (0..vars.len()).map(|place| Some(table.effects(place))).collect()
        } else {
            effects_on_wide_rule(self.circuit, rule, &vars, cone.len(), query, &mut self.budget, self.watch)
        };
        vars.into_iter().zip(effects).filter_map(|(var, effects)| Some((var, Sign::of(effects)?))).collect()
    }

    /// Each variable has the effects of all its paths. `effects` is working space, which is left clean.
    fn written_signs(&mut self, wire: Lit, effects: &mut Table<GateId, Effects>) -> Vec<(NodeId, Sign)> {
        let mut signs = Vec::new();
        effects[wire.gate()] = Effects::RAISES.reversed_if(wire.is_negated());
        for id in self.tabulator.cones.gates([wire]).into_iter().rev() {
            let own = std::mem::replace(&mut effects[id], Effects::NONE);
            let gate = self.circuit.gates()[id];
            if let Gate::Var(var) = gate {
                signs.extend(Sign::of(Some(own)).map(|sign| (var, sign)));
            }
            for operand in gate.operands() {
                let passed =
                    if let Gate::Xor(..) = gate { Effects::BOTH } else { own.reversed_if(operand.is_negated()) };
                effects[operand.gate()] = effects[operand.gate()].or(passed);
            }
        }
        signs
    }

    /// In a tree that names each variable once, a variable has the effects of its one path.
    fn effects_in_tree(&self, rule: Lit) -> FxHashMap<NodeId, Effects> {
        let mut of_var = FxHashMap::default();
        let mut pending = vec![(rule, Effects::RAISES)];
        while let Some((wire, effects)) = pending.pop() {
            let effects = effects.reversed_if(wire.is_negated());
            match self.circuit.gate(wire) {
                Gate::False => {}
                Gate::Var(var) => {
                    of_var.insert(var, effects);
                }
                Gate::And(a, b) => pending.extend([(a, effects), (b, effects)]),
                Gate::Xor(a, b) => pending.extend([(a, Effects::BOTH), (b, Effects::BOTH)]),
            }
        }
        of_var
    }
}

/// A tree that names each variable once: all matter, and no circuit is smaller.
pub(super) fn is_read_once(cone: &[GateId], vars: &[NodeId]) -> bool {
    // Joining n variables takes n - 1 gates, and only a tree does it with so few.
    cone.len() < 2 * vars.len().max(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::properties::read;

    #[test]
    fn signs_are_read_from_a_tree_and_from_a_table() {
        let [a, b, c] = [0, 1, 2].map(NodeId::new);
        let mut circuit = Circuit::default();
        let [x, y, z] = [a, b, c].map(|node| circuit.var(node));
        let differ = circuit.xor(y, z);
        let tree = circuit.and(!x, differ);
        let halves = [circuit.and(x, y), circuit.and(x, !y)];
        let only_x = circuit.any(halves);
        let network = Network::new(circuit, vec![tree, only_x, Lit::TRUE].into());
        let [a, b, c] = [0, 1, 2].map(ComponentId::new);
        let signs = regulators(&network, &Levels::boolean(3), &Watch::default());
        assert_eq!(signs[a], [(a, Sign::Negative), (b, Sign::Mixed), (c, Sign::Mixed)]);
        assert_eq!(signs[b], [(a, Sign::Positive)]);
        assert_eq!(signs[c], []);
    }

    #[test]
    fn a_regulator_with_levels_has_one_sign_for_all_its_thresholds() {
        let model = read("network N { levels x in 0..=2; input x; high' = x >= 2; band' = x == 1; }").unwrap();
        let [x, high, band] = [0, 1, 2].map(ComponentId::new);
        assert_eq!(regulators_of(&model.network, &model.levels, high), [(x, Sign::Positive)]);
        assert_eq!(regulators_of(&model.network, &model.levels, band), [(x, Sign::Mixed)]);
    }
}
