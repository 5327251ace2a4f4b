//! Finds the permutations of the nodes that keep the rules. They take attractors to attractors, and basins to basins.
//!
//! It works as programs for graph isomorphism do. `colours` tells nodes apart that no such permutation can exchange. While two
//! nodes share a colour, one is singled out, which tells more apart, until all differ. Singling out other nodes in the same
//! way then proposes a permutation, and the rules decide on it. On a ring, singling out cell 0 tells all cells apart, and
//! singling out cell 1 in its place proposes the turn by one.

mod colours;
mod rules;

use colours::Colours;
use rules::Rules;
use rustc_hash::FxHashSet;

use crate::diagnostics::plural;
use crate::ids::{Table, ids};
use crate::ir::{Network, NodeId};
use crate::watch::Watch;

/// Each node's image.
pub type Permutation = Table<NodeId, NodeId>;

/// Only enumeration gains from symmetry, and its states have one word.
const MOST_NODES: usize = 64;
/// Enumeration compares a state with each of its images, which past this costs more than it saves.
const MOST_PERMUTATIONS: usize = 1_024;
/// The nodes that may be singled out in all. A lattice needs a few dozen.
const MOST_STEPS: usize = 600;

/// A group of permutations that keep the rules.
#[derive(Clone, Debug)]
pub struct Symmetry {
    /// Every member is a product of these.
    pub generators: Vec<Permutation>,
    /// The first is the identity.
    pub members: Vec<Permutation>,
    /// Whether it is certain that no other was proposed and left out.
    is_whole: bool,
}

impl Symmetry {
    /// `None` if no permutation but the identity is found.
    pub fn of(network: &Network, watch: &Watch) -> Option<Self> {
        if network.size() > MOST_NODES || network.open_inputs > 0 {
            return None;
        }
        let rules = Rules::new(network);
        let mut path = vec![Colours::of(&rules)];
        let mut singled_out = Vec::new();
        while let Some(node) = path[singled_out.len()].first_with_a_twin() {
            path.push(path[singled_out.len()].singling_out(node, &rules));
            singled_out.push(node);
        }

        let mut symmetry =
            Self { generators: Vec::new(), members: vec![ids(network.size()).collect()], is_whole: true };
        let mut search = Search { rules, path: &path, singled_out: &singled_out, steps_left: MOST_STEPS, watch };
        // The permutations that move only the last choices come first, so each later one is sought just once for each image.
        for (depth, &node) in singled_out.iter().enumerate().rev() {
            for image in path[depth].nodes_like(node, &path[depth]) {
                let is_known = symmetry.members.iter().any(|member| member[node] == image);
                if !is_known && let Some(permutation) = search.with_image(&path[depth], depth, image) {
                    symmetry.extend(permutation);
                }
                if !symmetry.is_whole {
                    return Some(symmetry);
                }
            }
        }
        symmetry.is_whole = search.steps_left > 0;
        if symmetry.generators.is_empty() { None } else { Some(symmetry) }
    }

    pub fn order(&self) -> usize {
        self.members.len()
    }

    /// For `--emit passes` and `-v`.
    pub fn remark(&self) -> String {
        let bound = if self.is_whole { "" } else { "at least " };
        format!("{bound}{} of the nodes keep the rules", plural(self.order(), "permutation"))
    }

    /// Adds `generator` and all its products, unless they are too many.
    fn extend(&mut self, generator: Permutation) {
        self.generators.push(generator);
        let mut members = self.members.clone();
        let mut known: FxHashSet<Permutation> = members.iter().cloned().collect();
        let mut done = 0;
        while done < members.len() && members.len() <= MOST_PERMUTATIONS {
            for generator in &self.generators {
                let product = members[done].map(|&node| generator[node]);
                if known.insert(product.clone()) {
                    members.push(product);
                }
            }
            done += 1;
        }
        if members.len() <= MOST_PERMUTATIONS {
            self.members = members;
        } else {
            self.generators.pop();
            self.is_whole = false;
        }
    }
}

struct Search<'a> {
    rules: Rules<'a>,
    /// The colours before each node of `singled_out` was, and after the last.
    path: &'a [Colours],
    singled_out: &'a [NodeId],
    steps_left: usize,
    watch: &'a Watch,
}

impl Search<'_> {
    /// A permutation that takes the colours at `depth` to `colours`, and the node that was singled out there to `image`.
    fn with_image(&mut self, colours: &Colours, depth: usize, image: NodeId) -> Option<Permutation> {
        self.steps_left = if self.watch.is_stopped() { 0 } else { self.steps_left }.checked_sub(1)?;
        let own = &self.path[depth + 1];
        let colours = colours.singling_out(image, &self.rules);
        if !colours.is_like(own) {
            return None;
        }
        let Some(&next) = self.singled_out.get(depth + 1) else {
            let permutation = ids(self.rules.size()).map(|node| colours.nodes_like(node, own)[0]).collect();
            return self.rules.are_kept_by(&permutation, self.watch).then_some(permutation);
        };
        colours.nodes_like(next, own).into_iter().find_map(|image| self.with_image(&colours, depth + 1, image))
    }
}
