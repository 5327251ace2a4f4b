//! The lists of mutants that a screen goes through. Each starts with the wild type.

use crate::ir::NodeId;

/// The nodes that it holds; none for the wild type.
pub type Mutant = Vec<(NodeId, bool)>;

pub fn single_mutants(nodes: &[NodeId], values: &[bool]) -> Vec<Mutant> {
    let mut mutants = vec![Mutant::new()];
    mutants.extend(mutations(nodes, values).map(|mutation| vec![mutation]));
    mutants
}

pub fn double_mutants(nodes: &[NodeId], values: &[bool]) -> Vec<Mutant> {
    let mut mutants = vec![Mutant::new()];
    for (place, &node) in nodes.iter().enumerate() {
        for &value in values {
            mutants.extend(mutations(&nodes[place + 1..], values).map(|second| vec![(node, value), second]));
        }
    }
    mutants
}

fn mutations(nodes: &[NodeId], values: &[bool]) -> impl Iterator<Item = (NodeId, bool)> {
    nodes.iter().flat_map(|&node| values.iter().map(move |&value| (node, value)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    #[test]
    fn each_pair_of_nodes_comes_once_with_each_pair_of_values() {
        let nodes = [0, 1, 2].map(NodeId::new);
        assert_eq!(single_mutants(&nodes, &[false, true]).len(), 1 + 3 * 2);
        let doubles = double_mutants(&nodes, &[false, true]);
        assert_eq!(doubles.len(), 1 + 3 * 4);
        assert!(doubles[0].is_empty() && doubles[1..].iter().all(|mutant| mutant[0].0 < mutant[1].0));
    }
}
