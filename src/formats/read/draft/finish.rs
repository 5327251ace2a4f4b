//! Turns a draft into a model.

use super::Draft;
use crate::diagnostics::Diagnostic;
use crate::ids::Table;
use crate::ir::{Lit, Model, Network, NodeId, NodeInfo};

impl Draft {
    /// `None` after an error or a stop.
    pub fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Model> {
        if self.watch.check().is_err() {
            return None;
        }
        let ruleless: Vec<NodeId> = self.entries.ids().filter(|&node| !self.has_rule(node)).collect();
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
    fn into_model(mut self, ruleless: Vec<NodeId>) -> Model {
        let rules = self.rules();
        let network = Network::new(self.circuit, rules);
        let order: Vec<NodeId> = [self.defined, self.delay_nodes, ruleless].concat();
        let renumbered = network.renumbering(&order);
        let mut nodes = Vec::with_capacity(order.len());
        for &node in &order {
            let entry = &mut self.entries[node];
            let name = std::mem::take(&mut entry.name);
            let span = entry.definition.map_or(entry.first_use, |definition| definition.span);
            let mentions = entry.mentions.iter().filter_map(|&(node, span)| Some((renumbered[node]?, span))).collect();
            nodes.push(NodeInfo { span: Some(span), mentions, ..NodeInfo::named(name) });
        }
        Model { name: self.name, nodes: nodes.into(), network: network.restricted(&order, |_| false) }
    }

    /// A node without a rule is a free input, which keeps its value.
    fn rules(&mut self) -> Table<NodeId, Lit> {
        let mut rules = Vec::with_capacity(self.entries.len());
        for (node, entry) in self.entries.entries() {
            match entry.definition {
                Some(definition) => rules.push(definition.rule),
                None => rules.push(self.circuit.var(node)),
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
