//! Settles the asynchronous candidates that walks left in doubt, by finding all that each can reach.
//!
//! A candidate that reaches another is dropped, since any attractor that it is in has the other too. One that reaches no
//! other is in an attractor, which is then just the states that it reaches.
//!
//! The set grows by one component's updates at a time, always the lowest in the order that adds anything. This is
//! saturation (Ciardo, Lüttgen and Siminiceanu, 2001): the lower parts of the BDD are filled first, which keeps it small.

use oxidd::{BooleanFunction, BooleanFunctionQuant, BooleanOperator};

use super::manager::{Abort, Bdd, Bdds};
use crate::engines::spaces::Collection;
use crate::engines::{AttractorSet, Route, Wanted};
use crate::ids::Id;
use crate::ir::{ComponentId, Levels, Lit, Network, NodeId, Seen, Space, State};

pub struct Doubt {
    pub state: State,
    /// The smallest trap space round it.
    pub space: Space,
    /// The values that each observed wire takes there.
    pub possible: Vec<Seen>,
}

/// Whether the two starts of a pair reach the same states, if the `mutated` components are not looked at.
pub struct Comparison {
    /// Those that are updated on the way from the first start.
    pub free: Vec<ComponentId>,
    /// Those of them that are not updated on the way from the second.
    pub mutated: Vec<ComponentId>,
    pub starts: Vec<[State; 2]>,
}

/// The update of one component to one level.
struct Move {
    /// The states from which its rule gives that level.
    from: Bdd,
    bits: Bdd,
    to: Bdd,
}

/// The attractors among `doubts`. Every other candidate that they might reach is the only one in one of the `settled` trap spaces.
pub fn attractors(
    network: &Network,
    levels: &Levels,
    (doubts, settled): (&[Doubt], &[Space]),
    wanted: Wanted,
    bdds: &mut Bdds,
) -> Result<AttractorSet, Abort> {
    let moves = moves(network, levels, levels.components(), bdds)?;
    let observed = bdds.of_wires(&network.circuit, &network.observed().collect::<Vec<Lit>>())?;
    let mut candidates = bdds.constant(false);
    for space in doubts.iter().map(|doubt| Space::of_state(&doubt.state)).chain(settled.iter().cloned()) {
        candidates = candidates.or(&states_of(&space, network, bdds)?)?;
        bdds.between_operations()?;
    }
    let mut found = Collection::new(network, wanted);
    for Doubt { state, space, possible } in doubts {
        let own = states_of(&Space::of_state(state), network, bdds)?;
        let others = candidates.and(&own.not()?)?;
        let mut reached = Reached { states: own, moves: &moves, is_whole: false };
        let rivals = others.and(&states_of(space, network, bdds)?)?;
        if reached.meets(&rivals, bdds)? {
            bdds.context.progress.mark(Route::CandidateDropped);
            candidates = others;
            continue;
        }
        let mut survey = Vec::new();
        for (wire, possible) in observed.iter().zip(possible) {
            let on = possible.on && reached.meets(wire, bdds)?;
            survey.push(Seen { on, off: possible.off && reached.meets(&wire.not()?, bdds)? });
        }
        found.add(state, &survey);
    }
    Ok(found.finish(&bdds.context))
}

pub fn reach_alike(
    network: &Network,
    levels: &Levels,
    Comparison { free, mutated, starts }: &Comparison,
    bdds: &mut Bdds,
) -> Result<Vec<bool>, Abort> {
    let unmutated = free.iter().copied().filter(|component| !mutated.contains(component));
    let moves = [moves(network, levels, free.iter().copied(), bdds)?, moves(network, levels, unmutated, bdds)?];
    let hidden = bdds.cube(&levels.all_bits(mutated), |_| true)?;
    let mut verdicts = Vec::new();
    for pair in starts {
        let mut visible = Vec::new();
        for (start, moves) in pair.iter().zip(&moves) {
            let states = states_of(&Space::of_state(start), network, bdds)?;
            let mut reached = Reached { states, moves, is_whole: false };
            while !reached.is_whole {
                reached.grow(bdds)?;
            }
            visible.push(reached.states.exists(&hidden)?);
        }
        verdicts.push(visible[0] == visible[1]);
    }
    Ok(verdicts)
}

fn states_of(space: &Space, network: &Network, bdds: &Bdds) -> Result<Bdd, Abort> {
    let fixed: Vec<NodeId> = network.nodes().filter(|&node| space.value(node).is_some()).collect();
    bdds.cube(&fixed, |node| space.low.get(node))
}

/// For each of `components`, from the bottom of the order up.
fn moves(
    network: &Network,
    levels: &Levels,
    components: impl Iterator<Item = ComponentId>,
    bdds: &mut Bdds,
) -> Result<Vec<Vec<Move>>, Abort> {
    let rules = bdds.of_wires(&network.circuit, &network.rules)?;
    let mut all = Vec::new();
    for first_bit in bdds.in_order(components.map(|component| levels.first_bit(component))).into_iter().rev() {
        let component = levels.owner(first_bit);
        let bits: Vec<NodeId> = levels.bits(component).collect();
        let mut own = Vec::new();
        for level in levels.highest(component).and_below() {
            let is_on = |bit: NodeId| level >= levels.threshold_of(bit);
            let mut from = bdds.constant(true);
            for &bit in &bits {
                let rule = &rules[bit.index()];
                from = from.and(&if is_on(bit) { rule.clone() } else { rule.not()? })?;
            }
            own.push(Move { from, bits: bdds.cube(&bits, |_| true)?, to: bdds.cube(&bits, is_on)? });
        }
        all.push(own);
    }
    Ok(all)
}

/// The states that one can reach, found only as far as questions need them.
struct Reached<'a> {
    states: Bdd,
    moves: &'a [Vec<Move>],
    is_whole: bool,
}

impl Reached<'_> {
    fn meets(&mut self, target: &Bdd, bdds: &mut Bdds) -> Result<bool, Abort> {
        loop {
            if self.states.and(target)?.satisfiable() {
                return Ok(true);
            }
            if self.is_whole || !target.satisfiable() {
                return Ok(false);
            }
            self.grow(bdds)?;
        }
    }

    fn grow(&mut self, bdds: &mut Bdds) -> Result<(), Abort> {
        for own in self.moves {
            let mut grown = self.states.clone();
            for Move { from, bits, to } in own {
                grown = grown.or(&self.states.apply_exists(BooleanOperator::And, from, bits)?.and(to)?)?;
            }
            bdds.between_operations()?;
            if grown != self.states {
                self.states = grown;
                return Ok(());
            }
        }
        self.is_whole = true;
        Ok(())
    }
}
