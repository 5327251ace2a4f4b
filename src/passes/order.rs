//! Which passes run, and in what order. Every caller gets its passes from here.

use super::{Keeps, Pass};
use crate::ir::{Network, NodeId};

/// How far to reduce a network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Optimisation {
    /// No pass runs: `-O0`.
    None,
    /// The cheap passes: `-O1`.
    Cheap,
    /// All passes: `-O2`.
    #[default]
    Full,
}

/// What the user asked of the passes.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub optimisation: Optimisation,
    /// Run these, once each and in this order, in place of the level's.
    pub passes: Option<Vec<Pass>>,
    /// Where the paper's pipeline cuts, as nodes of the network first given.
    pub cut: Option<Vec<NodeId>>,
}

/// What a network is being reduced for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The smallest network that the plan can reach.
    Smallest,
    /// The start of a search. The costly passes often take longer than the search does, so they wait for a hard piece.
    Search(Keeps),
    /// A branch of a split. There may be millions, so it gets the least that is worth doing.
    Branch(Keeps),
    /// A branch that has lost its last free input.
    LastBranch(Keeps),
    /// A piece that a search has not solved at once.
    HardPiece,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Once(Pass),
    /// `simplify`, on the rules that fit a truth table.
    SimplifyNarrow,
    /// `paper`, at the plan's cut.
    PaperAtCut,
    /// The [`CHEAP`] passes until nothing shrinks, then the first of these that shrinks anything, and so on.
    Repeat(&'static [Pass]),
    /// Those of `prune`, `constants`, `merge` and `inputs` that keep this, fused into one walk and repeated.
    Fused(Keeps),
}

pub const CHEAP: [Pass; 5] = [Pass::Simplify, Pass::Constants, Pass::Merge, Pass::Inputs, Pass::Prune];
const COSTLY: [Pass; 3] = [Pass::Retime, Pass::Depend, Pass::Fuse];
const ALL_PASSES: [Step; 3] = [Step::Repeat(&[]), Step::Once(Pass::Paper), Step::Repeat(&COSTLY)];
/// What `paper` repeats on its acyclic module.
pub const WITHIN_MODULE: [Pass; 6] =
    [Pass::Prune, Pass::Constants, Pass::Merge, Pass::Retime, Pass::Depend, Pass::Fuse];

impl Plan {
    /// Whether the user has named passes or a cut, and so expects to see them used.
    pub fn is_by_hand(&self) -> bool {
        self.passes.is_some() || self.cut.is_some()
    }

    /// For a pass that is not cheap.
    pub fn runs(&self, pass: Pass) -> bool {
        match &self.passes {
            Some(passes) => passes.contains(&pass),
            None => self.optimisation == Optimisation::Full,
        }
    }

    pub(super) fn steps(&self, purpose: Purpose) -> Vec<Step> {
        match (purpose, self.optimisation, &self.passes) {
            (Purpose::Search(Keeps::Cycles), _, _) if self.is_by_hand() => self.steps(Purpose::Smallest),
            (Purpose::Smallest, _, Some(passes)) => self.named_steps(passes),
            (_, Optimisation::None, _) => Vec::new(),
            (Purpose::Smallest, Optimisation::Cheap, None) => vec![Step::Repeat(&[])],
            (Purpose::Smallest, Optimisation::Full, None) if self.cut.is_some() => {
                [&[Step::PaperAtCut], &ALL_PASSES[..]].concat()
            }
            (Purpose::Smallest, Optimisation::Full, None) => {
                let [cheap, paper, costly] = ALL_PASSES;
                vec![cheap, Step::Once(Pass::Symmetry), paper, costly]
            }
            (Purpose::HardPiece, Optimisation::Full, None) => ALL_PASSES.to_vec(),
            (Purpose::HardPiece, _, _) => Vec::new(),
            (Purpose::Search(keeps), _, _) => vec![Step::Fused(keeps), Step::SimplifyNarrow, Step::Fused(keeps)],
            (Purpose::LastBranch(keeps), _, _) => vec![Step::SimplifyNarrow, Step::Fused(keeps)],
            (Purpose::Branch(keeps), _, _) => vec![Step::Fused(keeps)],
        }
    }

    /// The cut goes to the first `paper`.
    fn named_steps(&self, passes: &[Pass]) -> Vec<Step> {
        let mut steps: Vec<Step> = passes.iter().copied().map(Step::Once).collect();
        let first_paper = passes.iter().position(|&pass| pass == Pass::Paper);
        if let Some(place) = first_paper
            && self.cut.is_some()
        {
            steps[place] = Step::PaperAtCut;
        }
        steps
    }
}

/// How often to repeat passes. It keeps a network that loses one node a round from taking quadratic time.
pub fn most_rounds(network: &Network) -> usize {
    (2_000_000 / (network.size() + network.circuit.size())).clamp(8, 200)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn level_zero_runs_no_pass_for_any_purpose() {
        use Purpose::*;
        let plan = Plan { optimisation: Optimisation::None, ..Plan::default() };
        let kinds = [Keeps::Cycles, Keeps::Attractors, Keeps::Basins];
        let of_a_search = kinds.into_iter().flat_map(|keeps| [Search(keeps), Branch(keeps), LastBranch(keeps)]);
        for purpose in of_a_search.chain([Smallest, HardPiece]) {
            assert_eq!(plan.steps(purpose), [], "{purpose:?}");
        }
    }

    #[test]
    fn a_hard_piece_gets_every_pass_that_the_smallest_network_does() {
        let steps = Plan::default().steps(Purpose::HardPiece);
        let mut smallest = Plan::default().steps(Purpose::Smallest);
        smallest.retain(|&step| step != Step::Once(Pass::Symmetry));
        assert_eq!(steps, smallest);
        assert!(steps.contains(&Step::Once(Pass::Paper)));
        assert_eq!(Plan { optimisation: Optimisation::Cheap, ..Plan::default() }.steps(Purpose::HardPiece), []);
    }

    #[test]
    fn named_passes_run_once_at_the_start_and_the_first_paper_has_the_cut() {
        let passes = Some(vec![Pass::Prune, Pass::Paper, Pass::Paper]);
        let plan = Plan { passes, cut: Some(Vec::new()), optimisation: Optimisation::Full };
        assert_eq!(
            plan.steps(Purpose::Search(Keeps::Cycles)),
            [Step::Once(Pass::Prune), Step::PaperAtCut, Step::Once(Pass::Paper)]
        );
        assert_eq!(plan.steps(Purpose::HardPiece), []);
    }
}
