//! The mutants that a screen goes through.

use std::sync::Arc;

use crate::ids::Table;
use crate::ir::{ComponentId, Level, Model, Start, Variant};
use crate::study::Signals;
use crate::watch::Stop;

/// A component, held at a level.
pub type Mutation = (ComponentId, Level);

/// The wild type has no mutation.
pub type Mutant = Vec<Mutation>;

/// What one row of a screen is about. The default is the wild type.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    pub held: Mutant,
    /// If a file or a table names it.
    pub variant: Option<Arc<Variant>>,
}

/// A subject whose file has been read again, with other values of its parameters.
pub struct Remade {
    pub model: Arc<Model>,
    pub held: Table<ComponentId, Option<Level>>,
    pub start: Option<Arc<Start>>,
    pub readouts: Signals,
}

/// Each is made when it is needed, so that a cohort does not have to fit in memory.
pub type Remaker = Arc<dyn Fn(&Variant) -> Result<Remade, Stop> + Send + Sync>;

impl From<Variant> for Trial {
    fn from(variant: Variant) -> Self {
        Self { held: variant.held.clone(), variant: Some(Arc::new(variant)) }
    }
}

impl Trial {
    pub fn is_wild_type(&self) -> bool {
        self.held.is_empty() && self.variant.is_none()
    }
}

/// Each choice of that many `mutations`, which are by component, that holds no component twice.
pub fn mutants_of_size(mutations: &[Mutation], size: usize) -> Vec<Trial> {
    let mut mutants = vec![Mutant::new()];
    for _ in 0..size {
        let mut larger = Vec::new();
        for mutant in &mutants {
            let later = mutant
                .last()
                .and_then(|last| mutations.iter().rposition(|other| other.0 == last.0))
                .map_or(0, |place| place + 1);
            larger.extend(mutations[later..].iter().map(|&mutation| [&mutant[..], &[mutation]].concat()));
        }
        mutants = larger;
    }
    mutants.into_iter().map(|held| Trial { held, variant: None }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::ids;

    #[test]
    fn each_pair_of_components_comes_once_with_each_pair_of_levels() {
        let mutations: Vec<Mutation> =
            ids(3).flat_map(|component| [(component, Level::OFF), (component, Level::ON)]).collect();
        assert_eq!([0, 1, 2, 3, 4].map(|size| mutants_of_size(&mutations, size).len()), [1, 3 * 2, 3 * 4, 8, 0]);
        assert!(mutants_of_size(&mutations, 2).iter().all(|trial| trial.held[0].0 < trial.held[1].0));
    }
}
