//! The signed arrows that AEON and SBML-qual list beside the rules.

use crate::ids::Table;
use crate::ir::{ComponentId, Cones, Levels, Network};
use crate::logic::{Sign, regulators};
use crate::watch::Watch;

pub struct Regulation {
    pub regulator: ComponentId,
    /// `Undecided` also for a component that the rule names but does not depend on.
    pub sign: Sign,
}

/// For each component, one regulation for each name in its rules as they are `written`. The signs are those of `meant`.
pub fn regulations(
    meant: &Network,
    written: &Network,
    levels: &Levels,
    watch: &Watch,
) -> Table<ComponentId, Vec<Regulation>> {
    let signs = regulators(meant, levels, watch);
    let mut cones = Cones::new(&written.circuit);
    let mut regulations = Table::default();
    for target in levels.components() {
        let cone = cones.gates(levels.bits(target).map(|bit| written.rules[bit]));
        let mut mentioned: Vec<ComponentId> = cones.vars(&cone).into_iter().map(|bit| levels.owner(bit)).collect();
        mentioned.dedup();
        let with_sign = |regulator| Regulation { regulator, sign: sign_of(regulator, &signs[target]) };
        regulations.push(mentioned.into_iter().map(with_sign).collect());
    }
    regulations
}

fn sign_of(regulator: ComponentId, signs: &[(ComponentId, Sign)]) -> Sign {
    let Ok(index) = signs.binary_search_by_key(&regulator, |&(component, _)| component) else { return Sign::Undecided };
    let (_, sign) = signs[index];
    sign
}
