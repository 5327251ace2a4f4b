//! A system's step on sets of states: `post` gives their successors, and `pre` their predecessors.
//!
//! Under asynchronous update, all that a set reaches is found one component at a time, always by the lowest in the order
//! that adds anything. This is saturation (Ciardo, Lüttgen and Siminiceanu, 2001): the lower parts of the BDD are filled
//! first, which keeps it small.

use oxidd::{BooleanFunction, BooleanFunctionQuant, BooleanOperator, FunctionSubst, Subst};

use super::image::Image;
use super::manager::{Abort, Bdd, Bdds, Time};
use crate::ir::{ComponentId, Lit, NodeId};
use crate::system::System;

/// One step, forwards or backwards.
pub enum Relation {
    Image(Image),
    /// The predecessors of a set are the set with each rule put in for its node.
    Preimage(Subst<Bdd>),
    /// For each component, from the bottom of the order up.
    Moves(Vec<Vec<Move>>),
}

/// Takes the states that are in `from`, forgets their `bits`, and keeps those that are then in `to`.
pub struct Move {
    from: Bdd,
    bits: Bdd,
    to: Bdd,
}

impl System<'_> {
    /// A deterministic step updates every component, and any other only one of those that are `free`.
    pub(super) fn post(&self, free: &[ComponentId], bdds: &mut Bdds) -> Result<Relation, Abort> {
        if self.is_deterministic() {
            let rules = bdds.of_wires(&self.network.circuit, &self.network.rules)?;
            return Ok(Relation::Image(Image::new(&self.network, &rules, bdds)?));
        }
        Ok(Relation::Moves(self.moves(free, bdds)?))
    }

    /// Only the `free` components are updated.
    pub(super) fn pre(&self, free: &[ComponentId], bdds: &mut Bdds) -> Result<Relation, Abort> {
        if self.is_deterministic() {
            let bits = self.levels.all_bits(free);
            let variables = bits.iter().map(|&bit| bdds.variable(bit, Time::Present)).collect();
            return Ok(Relation::Preimage(Subst::new(variables, self.rules_of(&bits, bdds)?)));
        }
        let mut moves = self.moves(free, bdds)?;
        for Move { from, to, .. } in moves.iter_mut().flatten() {
            std::mem::swap(from, to);
        }
        Ok(Relation::Moves(moves))
    }

    fn rules_of(&self, bits: &[NodeId], bdds: &mut Bdds) -> Result<Vec<Bdd>, Abort> {
        let rules: Vec<Lit> = bits.iter().map(|&bit| self.network.rules[bit]).collect();
        bdds.of_wires(&self.network.circuit, &rules)
    }

    /// A move for each level, from the states in which the rule gives it.
    fn moves(&self, free: &[ComponentId], bdds: &mut Bdds) -> Result<Vec<Vec<Move>>, Abort> {
        let levels = &self.levels;
        let first_bits = bdds.in_order(free.iter().map(|&component| levels.first_bit(component)));
        let components: Vec<ComponentId> = first_bits.into_iter().rev().map(|bit| levels.owner(bit)).collect();
        let mut all_rules = self.rules_of(&levels.all_bits(&components), bdds)?.into_iter();
        let mut all = Vec::new();
        for component in components {
            let bits: Vec<NodeId> = levels.bits(component).collect();
            let rules: Vec<Bdd> = all_rules.by_ref().take(bits.len()).collect();
            let mut own = Vec::new();
            for level in levels.highest(component).and_below() {
                let is_on = |bit: NodeId| level >= levels.threshold_of(bit);
                let mut from = bdds.constant(true);
                for (&bit, rule) in bits.iter().zip(&rules) {
                    from = from.and(&if is_on(bit) { rule.clone() } else { rule.not()? })?;
                }
                own.push(Move { from, bits: bdds.cube(&bits, |_| true)?, to: bdds.cube(&bits, is_on)? });
            }
            all.push(own);
        }
        Ok(all)
    }
}

impl Relation {
    /// The states that are one step from `set`. An asynchronous update that changes nothing counts as a step.
    pub fn of(&self, set: &Bdd, bdds: &mut Bdds) -> Result<Bdd, Abort> {
        match self {
            Self::Image(image) => image.of(set, bdds),
            Self::Preimage(rules) => {
                let before = set.substitute(rules)?;
                bdds.between_operations()?;
                Ok(before)
            }
            Self::Moves(moves) => moved(set, moves.iter().flatten(), bdds),
        }
    }

    /// `set` with some of the states that are a step from it. `None` if it has them all.
    pub fn grown(&self, set: &Bdd, bdds: &mut Bdds) -> Result<Option<Bdd>, Abort> {
        let Self::Moves(moves) = self else {
            return Ok(Some(set.or(&self.of(set, bdds)?)?).filter(|grown| grown != set));
        };
        for of_one_component in moves {
            let grown = set.or(&moved(set, of_one_component, bdds)?)?;
            if grown != *set {
                return Ok(Some(grown));
            }
        }
        Ok(None)
    }

    /// All the states that are any number of steps from `set`.
    pub fn closure(&self, mut set: Bdd, bdds: &mut Bdds) -> Result<Bdd, Abort> {
        while let Some(grown) = self.grown(&set, bdds)? {
            set = grown;
        }
        Ok(set)
    }
}

fn moved<'a>(set: &Bdd, moves: impl IntoIterator<Item = &'a Move>, bdds: &mut Bdds) -> Result<Bdd, Abort> {
    let mut all = bdds.constant(false);
    for Move { from, bits, to } in moves {
        all = all.or(&set.apply_exists(BooleanOperator::And, from, bits)?.and(to)?)?;
    }
    bdds.between_operations()?;
    Ok(all)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::BddEngine;
    use super::super::manager::Copies;
    use super::super::states::States;
    use super::*;
    use crate::ir::{Mode, State};
    use crate::properties::generate::any_network;
    use crate::properties::{context, for_seeds, pick};

    #[test]
    fn pre_and_post_agree_with_the_plain_evaluator() {
        for_seeds(60, |random| {
            let network = any_network(random, 1..=6);
            let system = System::of_bits(&network, pick(random, &[Mode::Deterministic, Mode::Asynchronous]));
            let state = |number: usize| (0..network.size()).map(|bit| (number >> bit) & 1 == 1).collect::<State>();
            let successors = |from: &State| -> BTreeSet<State> {
                let updated = network.update(from);
                let with_one_updated =
                    |node| network.nodes().map(|bit| if bit == node { &updated } else { from }.get(bit)).collect();
                if system.is_deterministic() {
                    [updated.clone()].into()
                } else {
                    network.nodes().map(with_one_updated).collect()
                }
            };
            let start = state(random.below(1 << network.size()));
            let predecessors =
                (0..1 << network.size()).map(state).filter(|from| successors(from).contains(&start)).collect();
            let expected = [predecessors, successors(&start)];
            let mut engine = BddEngine::new(system.clone(), Copies::PresentAndNext, move |system, bdds| {
                let free: Vec<ComponentId> = system.levels.components().collect();
                let set = bdds.cube(&system.levels.all_bits(&free), |bit| start.get(bit))?;
                let sets = [system.pre(&free, bdds)?.of(&set, bdds)?, system.post(&free, bdds)?.of(&set, bdds)?];
                Ok(sets.map(|set| States::of(&set, &system.network, bdds).collect::<BTreeSet<State>>()))
            });
            assert_eq!(engine.run(&context(|_| {})).unwrap(), expected);
        });
    }
}
