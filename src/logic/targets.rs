//! The target of each multi-valued component: the level that it is moving towards.
//!
//! Other tools give a component a target, and move it there one level at a time. A model holds only the update, in
//! which every such component reads itself. The target is what its author wrote, so it is what the writers and the
//! interaction graph want, and it is worked back from the update.
//!
//! A component at level i stays at i or above just if its target is there. So "the target is at least i" is the rule of
//! bit i with the component put at level i. That is all, unless the component regulates itself. Then it may rise to i
//! from below and yet not stay, and its target is pieced together: from below, it is at least i if the component is
//! rising and would rise to i from just under it; from above, unless it is falling and would fall from i too.
//!
//! The solver checks that stepping towards the result gives the update again.

use std::borrow::Cow;

use crate::ids::Table;
use crate::ir::{Circuit, ComponentId, Cones, Copier, Level, Levels, Lit, Model, Network, NodeId, step_towards};
use crate::sat::{Conflicts, Witness, find_witness};
use crate::watch::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// Its rule is written as the component itself.
    None,
    /// It has two levels, so its update is its target.
    Boolean,
    /// It moves one level towards its target.
    Stepwise,
    /// It can change by several levels at once, so it has no target, and its update stands in for one.
    Jumping,
}

pub struct Targets<'a> {
    /// The rule of each bit says whether the target is at least that bit's threshold.
    pub network: Cow<'a, Network>,
    pub motions: Table<ComponentId, Motion>,
}

impl<'a> Targets<'a> {
    /// The first of `components` that can move several levels at once.
    pub fn first_jumping(&self, components: impl IntoIterator<Item = ComponentId>) -> Option<ComponentId> {
        components.into_iter().find(|&component| self.motions[component] == Motion::Jumping)
    }

    /// After a stop, the components that are left count as jumping.
    pub fn of(model: &'a Model, watch: &Watch) -> Self {
        let levels = &model.levels;
        let if_boolean = |component| {
            if model.network.is_input(levels.first_bit(component)) { Motion::None } else { Motion::Boolean }
        };
        let mut motions: Table<ComponentId, Motion> = levels.components().map(if_boolean).collect();
        if levels.is_boolean() {
            return Self { network: Cow::Borrowed(&model.network), motions };
        }
        let mut network = model.network.clone();
        let mut finder = Finder {
            model,
            copier: Copier::new(&model.network.circuit),
            cones: Cones::new(&model.network.circuit),
            circuit: &mut network.circuit,
            watch,
        };
        for component in levels.multi_valued() {
            let (motion, target) = finder.find(component);
            motions[component] = motion;
            for (bit, wire) in levels.bits(component).zip(target) {
                network.rules[bit] = wire;
            }
        }
        Self { network: Cow::Owned(network), motions }
    }
}

struct Finder<'a> {
    model: &'a Model,
    copier: Copier<'a>,
    cones: Cones<'a>,
    /// It starts as a copy of the model's, so the model's wires are its own too.
    circuit: &'a mut Circuit,
    watch: &'a Watch,
}

impl Finder<'_> {
    fn find(&mut self, component: ComponentId) -> (Motion, Vec<Lit>) {
        let Model { levels, network, .. } = self.model;
        let update: Vec<Lit> = levels.bits(component).map(|bit| network.rules[bit]).collect();
        let present = levels.at_least(component, self.circuit);
        if update == present {
            return (Motion::None, update);
        }
        let mut from_level = Vec::new();
        for level in levels.highest(component).and_below() {
            from_level.push(self.with_level(&update, component, level));
        }
        let stays: Vec<Lit> = (0..update.len()).map(|bit| from_level[bit + 1][bit]).collect();
        if self.explains(&stays, &present, &update) {
            return (Motion::Stepwise, stays);
        }
        let pieced = pieced_target(&from_level, &present, self.circuit);
        if self.explains(&pieced, &present, &update) {
            return (Motion::Stepwise, pieced);
        }
        (Motion::Jumping, update)
    }

    /// `wires` with `component` put at `level`.
    fn with_level(&mut self, wires: &[Lit], component: ComponentId, level: Level) -> Vec<Lit> {
        let levels: &Levels = &self.model.levels;
        let replace = |circuit: &mut Circuit, bit: NodeId| {
            if levels.owner(bit) == component { (level >= levels.threshold_of(bit)).into() } else { circuit.var(bit) }
        };
        self.copier.forget(&self.cones.gates(wires.iter().copied()));
        let mut copies = Vec::new();
        for &wire in wires {
            copies.push(self.copier.copy(wire, self.circuit, replace));
        }
        copies
    }

    /// Whether `target` is always a level, and a step towards it is `update`.
    fn explains(&mut self, target: &[Lit], present: &[Lit], update: &[Lit]) -> bool {
        let circuit = &mut *self.circuit;
        let mut faults = Vec::new();
        for (stepped, &updated) in step_towards(present, target, circuit).into_iter().zip(update) {
            faults.push(circuit.xor(stepped, updated));
        }
        for pair in target.windows(2) {
            faults.push(circuit.and(!pair[0], pair[1]));
        }
        let is_faulty = circuit.any(faults);
        is_faulty == Lit::FALSE
            || matches!(find_witness(circuit, is_faulty, 0, Conflicts::Unlimited, self.watch), Witness::Impossible)
    }
}

/// `from_level[k]` is the update of a component that is at level k.
fn pieced_target(from_level: &[Vec<Lit>], present: &[Lit], circuit: &mut Circuit) -> Vec<Lit> {
    let mut target = vec![Lit::FALSE; present.len()];
    for (level, update) in Level::HIGHEST.and_below().zip(from_level) {
        let is_at_level = circuit.and(level.among(present), !level.exceeded_among(present));
        let is_rising = level.exceeded_among(update);
        let is_falling = !level.among(update);
        let mut reaches = Lit::TRUE;
        for (bit, wire) in target.iter_mut().enumerate() {
            let reaches_this = if bit < usize::from(level.number()) {
                circuit.or(!is_falling, from_level[bit + 1][bit])
            } else {
                circuit.and(is_rising, from_level[bit][bit])
            };
            reaches = circuit.and(reaches, reaches_this);
            let case = circuit.and(is_at_level, reaches);
            *wire = circuit.or(*wire, case);
        }
    }
    target
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::logic::{Sign, regulators_of};
    use crate::properties::read;

    /// How `x` moves, and the signs of `x` and `a` on its target.
    fn analysed(rule: &str) -> (Motion, Vec<(usize, Sign)>) {
        let model =
            read(&format!("use std::levels::*; network N {{ levels x in 0..=3; x' = {rule}; input a; }}")).unwrap();
        let targets = Targets::of(&model, &Watch::default());
        let x = ComponentId::new(0);
        let signs = regulators_of(&targets.network, &model.levels, x);
        (targets.motions[x], signs.into_iter().map(|(regulator, sign)| (regulator.index(), sign)).collect())
    }

    #[test]
    fn stepping_is_no_regulation() {
        assert_eq!(analysed("towards(x, 3 * a)"), (Motion::Stepwise, vec![(1, Sign::Positive)]));
        assert_eq!(analysed("towards(x, 2)"), (Motion::Stepwise, vec![]));
    }

    #[test]
    fn a_component_that_regulates_itself_keeps_its_sign() {
        assert_eq!(analysed("towards(x, if x == 3 { 2 } else { 3 })"), (Motion::Stepwise, vec![(0, Sign::Negative)]));
    }

    #[test]
    fn a_jump_has_no_target() {
        assert_eq!(analysed("3 * a"), (Motion::Jumping, vec![(1, Sign::Positive)]));
    }
}
