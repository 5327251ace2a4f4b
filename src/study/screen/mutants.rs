//! The lists of mutants that a screen goes through. Each starts with the wild type.

use crate::ir::{ComponentId, Level};

/// A component, held at a level.
pub type Mutation = (ComponentId, Level);

/// The wild type has no mutation.
pub type Mutant = Vec<Mutation>;

pub fn single_mutants(mutations: &[Mutation]) -> Vec<Mutant> {
    let mut mutants = vec![Mutant::new()];
    mutants.extend(mutations.iter().map(|&mutation| vec![mutation]));
    mutants
}

pub fn double_mutants(mutations: &[Mutation]) -> Vec<Mutant> {
    let mut mutants = vec![Mutant::new()];
    for (place, &first) in mutations.iter().enumerate() {
        let (component, _) = first;
        let of_other_components = mutations[place + 1..].iter().filter(|&&(other, _)| other != component);
        mutants.extend(of_other_components.map(|&second| vec![first, second]));
    }
    mutants
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::ids;

    #[test]
    fn each_pair_of_components_comes_once_with_each_pair_of_levels() {
        let mutations: Vec<Mutation> =
            ids(3).flat_map(|component| [(component, Level::OFF), (component, Level::ON)]).collect();
        assert_eq!(single_mutants(&mutations).len(), 1 + 3 * 2);
        let doubles = double_mutants(&mutations);
        assert_eq!(doubles.len(), 1 + 3 * 4);
        assert!(doubles[0].is_empty() && doubles[1..].iter().all(|mutant| mutant[0].0 < mutant[1].0));
    }
}
