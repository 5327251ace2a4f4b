//! Settles the asynchronous candidates that walks left undecided, by finding all that each can reach.
//!
//! A candidate that reaches another is dropped, since any attractor that it is in has the other too. One that reaches no
//! other is in an attractor, which is then just the states that it reaches.

use oxidd::{BooleanFunction, BooleanFunctionQuant};

use super::manager::{Abort, Bdd, Bdds};
use super::relation::Relation;
use crate::engines::spaces::Collection;
use crate::engines::{AttractorSet, Route, Wanted};
use crate::ir::{ComponentId, Lit, Network, NodeId, Seen, Space, State};
use crate::system::System;

pub struct Undecided {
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

/// The attractors among `undecided`. Every other candidate that they might reach is the only one in one of the `settled` trap spaces.
pub fn attractors(
    system: &System,
    (undecided, settled): (&[Undecided], &[Space]),
    wanted: Wanted,
    bdds: &mut Bdds,
) -> Result<AttractorSet, Abort> {
    let network = &system.network;
    let post = system.post(&Vec::from_iter(system.levels.components()), bdds)?;
    let observed = bdds.of_wires(&network.circuit, &network.observed().collect::<Vec<Lit>>())?;
    let mut candidates = bdds.constant(false);
    for space in undecided.iter().map(|candidate| Space::of_state(&candidate.state)).chain(settled.iter().cloned()) {
        candidates = candidates.or(&states_of(&space, network, bdds)?)?;
        bdds.between_operations()?;
    }
    let mut found = Collection::new(network, wanted);
    for Undecided { state, space, possible } in undecided {
        let own = states_of(&Space::of_state(state), network, bdds)?;
        let others = candidates.and(&own.not()?)?;
        let mut reached = Reached { states: own, post: &post, is_whole: false };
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
    system: &System,
    Comparison { free, mutated, starts }: &Comparison,
    bdds: &mut Bdds,
) -> Result<Vec<bool>, Abort> {
    let unmutated: Vec<ComponentId> = free.iter().copied().filter(|component| !mutated.contains(component)).collect();
    let posts = [system.post(free, bdds)?, system.post(&unmutated, bdds)?];
    let hidden = bdds.cube(&system.levels.all_bits(mutated), |_| true)?;
    let mut verdicts = Vec::new();
    for pair in starts {
        let mut visible = Vec::new();
        for (start, post) in pair.iter().zip(&posts) {
            let start = states_of(&Space::of_state(start), &system.network, bdds)?;
            visible.push(post.closure(start, bdds)?.exists(&hidden)?);
        }
        verdicts.push(visible[0] == visible[1]);
    }
    Ok(verdicts)
}

fn states_of(space: &Space, network: &Network, bdds: &Bdds) -> Result<Bdd, Abort> {
    let fixed: Vec<NodeId> = network.nodes().filter(|&node| space.value(node).is_some()).collect();
    bdds.cube(&fixed, |node| space.low.get(node))
}

/// The states that one can reach, found only as far as questions need them.
struct Reached<'a> {
    states: Bdd,
    post: &'a Relation,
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
            match self.post.grown(&self.states, bdds)? {
                Some(grown) => self.states = grown,
                None => self.is_whole = true,
            }
        }
    }
}
