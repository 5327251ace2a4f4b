//! The signed arrows that AEON and SBML-qual list beside the rules.

use crate::ids::Table;
use crate::ir::{Model, Network, NodeId};
use crate::logic::{Sign, regulators};
use crate::watch::Watch;

pub struct Regulation {
    pub regulator: NodeId,
    /// `Undecided` also for a node that the rule names but does not depend on.
    pub sign: Sign,
}

/// For each node, one regulation for each name in its rule. `written` has the rules of `model` as they are written.
pub fn regulations(model: &Model, written: &Network, watch: &Watch) -> Table<NodeId, Vec<Regulation>> {
    let signs = regulators(&model.network, watch);
    let mentioned = written.supports();
    let regulations_of = |target: NodeId| {
        let with_sign = |&regulator: &NodeId| Regulation { regulator, sign: sign_of(regulator, &signs[target]) };
        mentioned[target].iter().map(with_sign).collect()
    };
    written.nodes().map(regulations_of).collect()
}

fn sign_of(regulator: NodeId, signs: &[(NodeId, Sign)]) -> Sign {
    let Ok(index) = signs.binary_search_by_key(&regulator, |&(node, _)| node) else { return Sign::Undecided };
    let (_, sign) = signs[index];
    sign
}
