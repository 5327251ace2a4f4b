//! Minimal trap spaces, for all input combinations at once.
//!
//! A node's two variables are its least and its greatest value in a space, so one BDD is a set of spaces. The trap spaces
//! in which each node has just the range of its rule include all the minimal ones. One of those is not minimal if it can be
//! had from another by freeing nodes, and freeing each node in turn finds all such spaces, as AEON does (Trinh and others, 2025).

use oxidd::{BooleanFunction, BooleanFunctionQuant, BooleanOperator};

use super::cycles::{Cycles, History};
use super::manager::{Abort, Bdd, Bdds, Time};
use super::states::States;
use crate::engines::listing::Lister;
use crate::engines::spaces::{Bounds, Range};
use crate::engines::{AttractorSet, Route, Wanted};
use crate::ids::Id;
use crate::ir::{Lit, Network, NodeId};

const LOW: Time = Time::Present;
const HIGH: Time = Time::Next;

/// Each is listed as its low corner.
pub fn minimal_spaces(network: &Network, wanted: Wanted, bdds: &mut Bdds) -> Result<AttractorSet, Abort> {
    let context = bdds.context.clone();
    context.progress.mark(Route::TrapSpacesByBdds);
    let bounds = Bounds::of(network, &context)?;
    let mut observed = of_ranges(&bounds.observed, &bounds, bdds)?;
    let [invariant_holds, _] = observed.pop().expect("the invariant comes last");
    let traps = tight_traps(network, &bounds, invariant_holds, bdds)?;
    let minimal = traps.and(&larger_spaces(&traps, network, bdds)?.not()?)?;

    let mut highs = bdds.constant(true);
    for node in bdds.in_order(network.nodes()).into_iter().rev() {
        highs = bdds.is_on(node, HIGH)?.and(&highs)?;
    }
    // Minimal trap spaces are disjoint, so their low corners differ.
    let low_corners = |those: &Bdd| minimal.apply_exists(BooleanOperator::And, those, &highs);
    let mut history = History::default();
    for (&probe, [low, high]) in network.probes.iter().zip(&observed) {
        history.add(probe, low_corners(high)?, low_corners(&low.not()?)?);
    }
    let corners: Cycles = history.cycles(1, low_corners(&minimal)?)?;
    let counted = corners.count(network, bdds)?;
    if wanted == Wanted::Count {
        return Ok(counted);
    }
    let room = AttractorSet::room_to_list(&counted.census.attractors(), context.settings.max_states);
    let mut lister = Lister::new();
    for corner in States::of(&corners.states, network, bdds).take(room) {
        bdds.wait_for_turn()?;
        lister.add(&[corner], None);
    }
    Ok(lister.finish().out_of(counted.census))
}

/// The spaces in which the least value of each is on, and those in which the greatest is.
fn of_ranges(ranges: &[Range], bounds: &Bounds, bdds: &mut Bdds) -> Result<Vec<[Bdd; 2]>, Abort> {
    let wires: Vec<Lit> = ranges.iter().flat_map(|range| [range.low, range.high]).collect();
    let sets =
        bdds.evaluate(&bounds.circuit, &wires, |bdds, var| match var.index().checked_sub(bounds.nodes.len()) {
            None => bdds.is_on(var, LOW),
            Some(node) => bdds.is_on(NodeId::new(node), HIGH),
        })?;
    Ok(sets.chunks(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect())
}

/// Those among `spaces` in which each node has the range of its rule, and each input is fixed.
fn tight_traps(network: &Network, bounds: &Bounds, mut spaces: Bdd, bdds: &mut Bdds) -> Result<Bdd, Abort> {
    let rules = of_ranges(&bounds.rules, bounds, bdds)?;
    let from_the_bottom: Vec<NodeId> = bdds.in_order(network.nodes()).into_iter().rev().collect();
    for &node in &from_the_bottom {
        let [low, high] = [bdds.is_on(node, LOW)?, bdds.is_on(node, HIGH)?];
        spaces = spaces.and(&if network.is_input(node) { low.equiv(&high)? } else { low.imp(&high)? })?;
    }
    for node in from_the_bottom {
        let [low, high] = &rules[node.index()];
        spaces = spaces.and(&bdds.is_on(node, LOW)?.equiv(low)?.and(&bdds.is_on(node, HIGH)?.equiv(high)?)?)?;
        bdds.between_operations()?;
    }
    Ok(spaces)
}

/// The spaces that come from one of `spaces` by freeing one node or more, other than inputs.
fn larger_spaces(spaces: &Bdd, network: &Network, bdds: &mut Bdds) -> Result<Bdd, Abort> {
    let mut larger = bdds.constant(false);
    for node in bdds.in_order(network.nodes().filter(|&node| !network.is_input(node))).into_iter().rev() {
        let [low, high] = [bdds.is_on(node, LOW)?, bdds.is_on(node, HIGH)?];
        let was_fixed = spaces.or(&larger)?.apply_exists(BooleanOperator::And, &low.equiv(&high)?, &low.and(&high)?)?;
        larger = larger.or(&was_fixed.and(&low.not()?.and(&high)?)?)?;
        bdds.between_operations()?;
    }
    Ok(larger)
}
