//! Turns a draft into a model.

use super::Draft;
use crate::diagnostics::Diagnostic;
use crate::ids::Table;
use crate::ir::{Component, ComponentId, Lit, Model, Network, NodeId};

impl Draft {
    /// `None` after an error or a stop.
    pub fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Model> {
        if self.watch.check().is_err() {
            return None;
        }
        let ruleless: Vec<ComponentId> = self.entries.ids().filter(|&node| !self.has_rule(node)).collect();
        // After an error, a rule may be missing only because its line was faulty.
        if self.errors == 0 {
            self.check_whole(&ruleless);
        }
        diagnostics.append(&mut self.diagnostics);
        if self.errors > 0 {
            return None;
        }
        Some(self.into_model(ruleless))
    }

    /// Nodes were numbered as they were first used. The model has them in the order of their rules, then the
    /// delays, then those without a rule.
    fn into_model(mut self, ruleless: Vec<ComponentId>) -> Model {
        let rules = self.rules();
        let mut targets = rules.clone();
        for (node, entry) in self.entries.entries() {
            for (bit, &target) in self.levels.bits(node).zip(entry.target.iter().flatten()) {
                targets[bit] = target;
            }
        }
        let targets = (targets != rules).then(|| Network::new(self.circuit.clone(), targets));
        let network = Network::new(self.circuit, rules);
        let order: Vec<ComponentId> = [self.defined, self.delay_nodes, ruleless].concat();
        let mut renumbered = Table::filled(ComponentId::default(), order.len());
        for (new, &old) in self.entries.ids().zip(&order) {
            renumbered[old] = new;
        }
        let mut components = Vec::with_capacity(order.len());
        for &node in &order {
            let entry = &mut self.entries[node];
            components.push(Component {
                label: entry.label.take(),
                initial: entry.initial,
                position: entry.position,
                span: Some(entry.definition.as_ref().map_or(entry.first_use, |definition| definition.span)),
                mentions: entry.mentions.iter().map(|&(node, span)| (renumbered[node], span)).collect(),
                ..Component::named(std::mem::take(&mut entry.name))
            });
        }
        let levels = order.iter().map(|&node| self.levels.highest(node)).collect();
        let bits = self.levels.all_bits(&order);
        let network = network.restricted(&bits, |_| false);
        self.saved.renumber(&renumbered);
        self.saved.targets = targets.map(|targets| targets.restricted(&bits, |_| false));
        Model {
            name: self.name,
            components: components.into(),
            levels,
            network,
            saved: self.saved.into(),
            update: self.update,
            kinetics: self.kinetics.map(Into::into),
        }
    }

    /// A node without a rule is an input, which keeps its value.
    fn rules(&mut self) -> Table<NodeId, Lit> {
        let mut rules = Vec::with_capacity(self.levels.bit_count());
        for (node, entry) in self.entries.entries() {
            match &entry.definition {
                Some(definition) => rules.extend(&definition.rules),
                None => rules.extend(self.levels.at_least(node, &mut self.circuit)),
            }
        }
        rules.into()
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{model, names, truth_table};

    #[test]
    fn nodes_with_rules_come_first_then_delays_then_inputs() {
        let model = model(Format::Bnet, "b, signal & a[-2]\na, b");
        assert_eq!(names(&model), ["b", "a", "a[-2]", "signal"]);
        assert_eq!(truth_table(&model, "signal", 4), "0000000011111111");
    }
}
