//! The tree of sets of mutations. A set may have as many children as the model has nodes, so they share what they inherit.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::problem::Choice;
use crate::ir::State;

/// A set of mutations, as a place in the tree. The default is the root, which is the empty set.
#[derive(Clone, Default)]
pub struct Branch {
    /// With its place among the children there.
    fork: Option<(Arc<Fork>, usize)>,
}

struct Fork {
    parent: Branch,
    /// What each child adds to the parent's set.
    choices: Vec<Choice>,
    /// A state of the parent's failing attractor, which often leads to one of a child's.
    start: State,
}

impl Branch {
    /// From itself up to a child of the root.
    fn forks(&self) -> impl Iterator<Item = &(Arc<Fork>, usize)> {
        std::iter::successors(self.fork.as_ref(), |(fork, _)| fork.parent.fork.as_ref())
    }

    pub fn set(&self) -> Vec<Choice> {
        self.forks().map(|(fork, place)| fork.choices[*place]).collect()
    }

    pub fn start(&self) -> Option<&State> {
        self.fork.as_ref().map(|(fork, _)| &fork.start)
    }

    /// A child for each of `choices` but those that its earlier siblings, or those of its ancestors, have taken.
    pub fn children(self, mut choices: Vec<Choice>, start: State) -> Vec<Self> {
        let taken: FxHashSet<&Choice> = self.forks().flat_map(|(fork, place)| &fork.choices[..*place]).collect();
        choices.retain(|choice| !taken.contains(choice));
        let fork = Arc::new(Fork { parent: self, choices, start });
        (0..fork.choices.len()).map(|place| Self { fork: Some((fork.clone(), place)) }).collect()
    }
}
