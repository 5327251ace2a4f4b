//! The passes by name.

use super::Rewrite;
use super::depend::drop_dependent;
use super::fuse::fuse;
use super::prune::prune;
use super::retime::retime;
use super::substitute::{Substitutions, substitute};
use crate::ir::{Network, NodeId};
use crate::watch::Watch;

/// A step that shrinks a network and keeps its attractors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Rewrite each rule with fewer gates and only its essential variables.
    Simplify,
    /// Propagate constants.
    Constants,
    /// Merge nodes whose rules are equal or opposite.
    Merge,
    /// Drop nodes that read only free inputs.
    Inputs,
    /// Drop nodes that feed no cycle.
    Prune,
    /// Unfold, compute output functions, synthesise and rewire, as Perrot, Perrotin and Sené do.
    Paper,
    /// Move delays across gates to where fewer are needed.
    Retime,
    /// Drop nodes that the others determine after one update.
    Depend,
    /// Recode groups of nodes in one fewer.
    Fuse,
    /// Find the permutations of the nodes that keep the rules, so that enumeration takes one state for all its images.
    Symmetry,
}

/// What a pass leaves as it is. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keeps {
    /// The attractors of parallel update.
    Cycles,
    /// The attractors of every mode.
    Attractors,
    /// Each attractor's share of the states too.
    Basins,
    /// Every node, and the function that updates it.
    Update,
}

impl Pass {
    pub(crate) fn help(self) -> &'static str {
        match self {
            Self::Simplify => "Rewrite each rule with fewer gates and only its essential regulators",
            Self::Constants => "Propagate constants",
            Self::Merge => "Merge nodes whose rules are equal or opposite",
            Self::Inputs => "Drop nodes that read only free inputs",
            Self::Prune => "Drop nodes that feed no cycle",
            Self::Paper => "Unfold, compute output functions, synthesise and rewire",
            Self::Retime => "Move delays across gates to where fewer are needed",
            Self::Depend => "Drop nodes that the others determine after one update",
            Self::Fuse => "Recode groups of nodes in one fewer",
            Self::Symmetry => "Find the permutations of the nodes that keep the rules, for enumeration",
        }
    }

    pub(crate) const ALL: [Self; 10] = [
        Self::Simplify,
        Self::Constants,
        Self::Merge,
        Self::Inputs,
        Self::Prune,
        Self::Paper,
        Self::Retime,
        Self::Depend,
        Self::Fuse,
        Self::Symmetry,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Simplify => "simplify",
            Self::Constants => "constants",
            Self::Merge => "merge",
            Self::Inputs => "inputs",
            Self::Prune => "prune",
            Self::Paper => "paper",
            Self::Retime => "retime",
            Self::Depend => "depend",
            Self::Fuse => "fuse",
            Self::Symmetry => "symmetry",
        }
    }

    pub(crate) fn keeps(self) -> Keeps {
        match self {
            Self::Simplify | Self::Symmetry => Keeps::Update,
            // A node that feeds no cycle has no say in where a state ends.
            Self::Prune => Keeps::Basins,
            // A node that settles can steer a state before it does.
            Self::Constants | Self::Inputs => Keeps::Attractors,
            // Two nodes with one rule are equal only if they are updated together.
            Self::Merge | Self::Paper | Self::Retime | Self::Depend | Self::Fuse => Keeps::Cycles,
        }
    }

    /// One application of a pass that removes nodes and leaves `pinned` as they are.
    /// `simplify` and `symmetry` remove none, and `paper` is built from the others, so those are run by their callers.
    pub(in crate::passes) fn rewrite(self, network: &Network, pinned: &[NodeId], watch: &Watch) -> Option<Rewrite> {
        let replace = |wanted| substitute(network, wanted, pinned, None);
        match self {
            Self::Constants => replace(Substitutions { constants: true, percolate: true, ..Default::default() }),
            Self::Merge => replace(Substitutions { copies: true, ..Default::default() }),
            Self::Inputs => replace(Substitutions { input_functions: true, ..Default::default() }),
            Self::Prune => prune(network, pinned),
            Self::Retime => retime(network, pinned),
            Self::Depend => drop_dependent(network, pinned, watch),
            Self::Fuse => fuse(network, pinned, watch),
            Self::Simplify | Self::Paper | Self::Symmetry => None,
        }
    }
}
