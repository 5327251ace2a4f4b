//! Mutations that change a rule and leave its node free, and what a file saves beside its rules.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{
    Circuit, ComponentId, Copier, Draw, Kinetics, Level, Lit, Model, Naming, Network, NodeId, Number, RunSettings,
    Start, step_towards,
};
use crate::ids::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// The node never leaves this range, and from outside moves into it.
    Range(ComponentId, [Level; 2]),
    /// The rule of `target` reads `regulator` as if it were at `level`.
    Interaction { regulator: ComponentId, target: ComponentId, level: Level },
}

/// A mutant, or a patient, that a file or a table names.
#[derive(Clone, Debug, Default)]
pub struct Variant {
    pub name: String,
    pub held: Vec<(ComponentId, Level)>,
    pub edits: Vec<Edit>,
    /// The inputs that it leaves free.
    pub freed: Vec<ComponentId>,
    /// Those of the nodes that it names take the place of the experiment's own.
    pub start: Vec<Draw>,
    /// So do those of the others, if it has an entry for them all.
    pub rest: Vec<Draw>,
    /// The constants or parameters that it gives other values.
    pub defined: Vec<(String, Number)>,
}

/// The experiments that a model's authors saved with it.
#[derive(Clone, Debug, Default)]
pub struct Saved {
    /// Each has a draw for every node that it speaks of.
    pub starts: Vec<(String, Vec<Draw>)>,
    pub mutants: Vec<Variant>,
    /// The name of each mutant that banc cannot make, and why.
    pub unread: Vec<(String, String)>,
    /// Those of a MaBoSS model, which has both.
    pub start: Option<Start>,
    pub run: Option<RunSettings>,
    /// Where nodes step towards a target: the model's network, with those targets for rules.
    pub targets: Option<Network>,
}

impl Variant {
    /// Those that it holds, frees or keeps within a range.
    pub fn nodes(&self) -> impl Iterator<Item = ComponentId> {
        let ranged =
            self.edits.iter().filter_map(|edit| if let Edit::Range(node, _) = edit { Some(*node) } else { None });
        self.held.iter().map(|&(node, _)| node).chain(ranged).chain(self.freed.iter().copied())
    }

    pub fn has_start(&self) -> bool {
        !self.start.is_empty() || !self.rest.is_empty()
    }
}

impl Saved {
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty() && self.mutants.is_empty() && self.unread.is_empty()
    }

    pub fn renumber(&mut self, new: &Table<ComponentId, ComponentId>) {
        let mut nodes: Vec<&mut ComponentId> = Vec::new();
        nodes.extend(self.starts.iter_mut().flat_map(|(_, draws)| draws).flat_map(|draw| &mut draw.components));
        for Variant { held, edits, .. } in &mut self.mutants {
            nodes.extend(held.iter_mut().map(|(node, _)| node));
            for edit in edits {
                match edit {
                    Edit::Range(node, _) => nodes.push(node),
                    Edit::Interaction { regulator, target, .. } => nodes.extend([regulator, target]),
                }
            }
        }
        for node in nodes {
            *node = new[*node];
        }
    }
}

impl Edit {
    /// As `--set` takes it.
    pub fn spell(self, naming: &Naming) -> String {
        let names = &naming.names;
        match self {
            Self::Range(node, [low, high]) => format!("{}={low}..{high}", names[node]),
            Self::Interaction { regulator, target, level } => {
                format!("{}->{}={level}", names[regulator], names[target])
            }
        }
    }
}

impl Model {
    /// The wires of its circuit stay as they are.
    pub fn edited(&self, edits: &[Edit]) -> Self {
        let mut model = self.clone();
        let mut targets = self.saved.targets.clone();
        let mut fixed: BTreeMap<ComponentId, BTreeMap<ComponentId, Level>> = BTreeMap::new();
        for &edit in edits {
            if let Edit::Interaction { regulator, target, level } = edit {
                fixed.entry(target).or_default().insert(regulator, level);
            }
        }
        for (&node, regulators) in &fixed {
            let circuit = &mut model.network.circuit;
            let rules = match self.saved.targets.as_ref().filter(|_| regulators.contains_key(&node)) {
                Some(targets) => {
                    let target = self.reading_as(regulators, node, targets, circuit);
                    step_towards(&self.levels.at_least(node, circuit), &target, circuit)
                }
                None => self.reading_as(regulators, node, &self.network, circuit),
            };
            self.put(node, rules, &mut model.network);
            if let (Some(old), Some(new)) = (&self.saved.targets, &mut targets) {
                self.put(node, self.reading_as(regulators, node, old, &mut new.circuit), new);
            }
        }
        for &edit in edits {
            let Edit::Range(node, [low, high]) = edit else { continue };
            model.keep_within(node, [low, high]);
            for bit in self
                .levels
                .bits(node)
                .filter(|&bit| !(low < self.levels.threshold_of(bit) && self.levels.threshold_of(bit) <= high))
            {
                if let Some(targets) = &mut targets {
                    targets.rules[bit] = (self.levels.threshold_of(bit) <= low).into();
                }
            }
        }
        if let Some(old) = self.kinetics.as_ref().filter(|_| !fixed.is_empty()) {
            let mut circuit = old.circuit.clone();
            let rates = old.rates.copied(self.components.ids(), |node, wire| match fixed.get(&node) {
                Some(regulators) => Copier::new(&old.circuit).copy(wire, &mut circuit, self.reader(regulators)),
                None => wire,
            });
            model.kinetics = Some(Arc::new(Kinetics { circuit, rates, barred: old.barred.clone() }));
        }
        if targets.is_some() {
            model.saved = Arc::new(Saved { targets, ..Saved::clone(&self.saved) });
        }
        model
    }

    /// A rule that steps reads its own node twice: as a regulator, and to know where it steps from. Only its target tells them apart.
    pub fn can_fix(&self, regulator: ComponentId, target: ComponentId) -> bool {
        regulator != target || !self.levels.is_multi_valued(target) || self.saved.targets.is_some()
    }

    fn keep_within(&mut self, node: ComponentId, [low, high]: [Level; 2]) {
        let circuit = &mut self.network.circuit;
        let now = [&[Lit::TRUE], &self.levels.at_least(node, circuit)[..], &[Lit::FALSE]].concat();
        for (bit, around) in self.levels.bits(node).zip(now.windows(3)) {
            let (threshold, rule) = (self.levels.threshold_of(bit), &mut self.network.rules[bit]);
            if threshold <= low {
                *rule = circuit.or(*rule, around[0]);
            } else if threshold > high {
                *rule = circuit.and(*rule, around[2]);
            }
        }
    }

    /// The rules that `node` has in `source`, with `regulators` at their levels.
    fn reading_as(
        &self,
        regulators: &BTreeMap<ComponentId, Level>,
        node: ComponentId,
        source: &Network,
        circuit: &mut Circuit,
    ) -> Vec<Lit> {
        let mut copier = Copier::new(&source.circuit);
        self.levels.bits(node).map(|bit| copier.copy(source.rules[bit], circuit, self.reader(regulators))).collect()
    }

    fn reader(&self, regulators: &BTreeMap<ComponentId, Level>) -> impl Fn(&mut Circuit, NodeId) -> Lit {
        |circuit, bit| match regulators.get(&self.levels.owner(bit)) {
            Some(&level) => (level >= self.levels.threshold_of(bit)).into(),
            None => circuit.var(bit),
        }
    }

    fn put(&self, node: ComponentId, rules: Vec<Lit>, network: &mut Network) {
        for (bit, rule) in self.levels.bits(node).zip(rules) {
            network.rules[bit] = rule;
        }
    }
}
