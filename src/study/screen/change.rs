//! Which attractors a mutant gains and loses.
//!
//! Two attractors are the same if they have the same states once the mutated nodes are left out, so that holding a node is
//! not by itself a change. Cycles and trap spaces are written out in full, and are simply compared.
//!
//! Of an asynchronous attractor only one state and the trap space round it are known, and different attractors can have the
//! same space. A pair is the same if the mutation changes no rule inside the wild type's space, and differs if a random path
//! in one leaves the other's space. For the pairs that are left, BDDs find all the states of both.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Mutant;
use crate::engines::sets::{Direction, StateSets, Steps};
use crate::engines::{Attractor, Context};
use crate::ids::Id;
use crate::ir::{Circuit, Copier, Level, Levels, Lit, Mode, Network, NodeId, Space, State};
use crate::random::Random;
use crate::study::Subject;
use crate::study::wander::asynchronous_step;
use crate::watch::{Halt, Stop};

/// How a mutant's attractors differ from the wild type's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    /// Places in the mutant's list.
    pub gained: Vec<usize>,
    /// Places in the wild type's list.
    pub lost: Vec<usize>,
}

/// The complete lists of a wild type and of one of its mutants.
pub struct Lists<'a> {
    pub subject: &'a Subject<'a>,
    pub mutated: &'a Subject<'a>,
    pub mutant: &'a Mutant,
    pub of_wild_type: &'a [Attractor],
    pub of_mutant: &'a [Attractor],
}

/// An attractor of each list.
#[derive(Clone, Copy)]
struct Pair {
    wild_type: usize,
    mutant: usize,
}

/// What is known of an asynchronous attractor, with the mutated nodes at 0.
struct Outline {
    state: State,
    space: Space,
}

impl Lists<'_> {
    pub fn change(&self, context: &Context) -> Result<Change, Stop> {
        if std::ptr::eq(self.of_wild_type, self.of_mutant) {
            return Ok(Change::default());
        }
        let [wild_type, mutant] = [self.of_wild_type, self.of_mutant]
            .map(|list| list.iter().map(|attractor| self.written_out(attractor)).collect::<Vec<_>>());
        let mut change = Change { gained: missing_from(&mutant, &wild_type), lost: missing_from(&wild_type, &mutant) };
        if self.subject.model.update.mode() == Mode::Asynchronous {
            let same = self.same_complex_attractors(context)?;
            let kept: FxHashSet<usize> = same.iter().map(|pair| pair.wild_type).collect();
            let inherited: FxHashSet<usize> = same.iter().map(|pair| pair.mutant).collect();
            change.lost.retain(|place| !kept.contains(place));
            change.gained.retain(|place| !inherited.contains(place));
        }
        Ok(change)
    }

    fn levels(&self) -> &Levels {
        &self.subject.model.levels
    }

    fn blanked(&self, state: &State) -> State {
        let mut state = state.clone();
        for &(component, _) in self.mutant {
            self.levels().set(&mut state, component, Level::OFF);
        }
        state
    }

    /// The cycle, or the corners of the space, with the mutated nodes at 0. `None` if that does not identify it.
    fn written_out(&self, attractor: &Attractor) -> Option<Vec<State>> {
        if self.subject.model.update.is_deterministic() {
            return Some(shortest_turn(attractor.states().iter().map(|state| self.blanked(state)).collect()));
        }
        let Space { low, high } = &*attractor.enclosure();
        let [low, high] = [low, high].map(|corner| self.blanked(corner));
        if low == high || self.subject.model.update.mode() == Mode::Permissive { Some(vec![low, high]) } else { None }
    }

    fn same_complex_attractors(&self, context: &Context) -> Result<Vec<Pair>, Stop> {
        let [of_wild_type, of_mutant] = [self.of_wild_type, self.of_mutant]
            .map(|list| list.iter().map(|attractor| self.outline(attractor)).collect::<Vec<_>>());
        let mut same = Vec::new();
        let mut undecided = Vec::new();
        let pairs = possible_pairs(&of_wild_type, &of_mutant, context)?;
        for of_one in pairs.chunk_by(|a, b| a.wild_type == b.wild_type) {
            // A condition or a start may have left the attractor that corresponds out of the mutant's list.
            if let [only] = of_one
                && !self.subject.model.network.has_condition()
                && self.mutated.start.is_none()
                && self.mutated.edits == self.subject.edits
                && self.mutated.defined == self.subject.defined
                && self.changes_no_rule_in(&self.of_wild_type[only.wild_type].enclosure())
            {
                same.push(*only);
                continue;
            }
            for &pair in of_one {
                context.watch.check()?;
                let spaces = [&of_wild_type[pair.wild_type].space, &of_mutant[pair.mutant].space];
                if !self.paths_tell_apart(pair, spaces, context) {
                    undecided.push(pair);
                }
            }
        }
        if !undecided.is_empty() {
            let verdicts = self.compare_states(&undecided, context)?;
            same.extend(undecided.into_iter().zip(verdicts).filter(|&(_, is_same)| is_same).map(|(pair, _)| pair));
        }
        Ok(same)
    }

    fn outline(&self, attractor: &Attractor) -> Outline {
        let Space { low, high } = &*attractor.enclosure();
        let space = Space { low: self.blanked(low), high: self.blanked(high) };
        Outline { state: self.blanked(&attractor.states()[0]), space }
    }

    /// If so, the wild type's attractors in `space` are the mutant's too.
    fn changes_no_rule_in(&self, space: &Space) -> bool {
        let network = &self.subject.model.network;
        let mut mutated = space.clone();
        for &(component, level) in self.mutant {
            self.levels().set(&mut mutated.low, component, level);
            self.levels().set(&mut mutated.high, component, level);
        }
        let mut circuit = Circuit::default();
        let mut copiers = [space, &mutated].map(|space| (space, Copier::new(&network.circuit)));
        for bit in self.mutated.free_bits() {
            let [before, after] = copiers.each_mut().map(|(space, copier)| {
                let inside = |circuit: &mut Circuit, var| space.value(var).map_or_else(|| circuit.var(var), Lit::from);
                copier.copy(network.rules[bit], &mut circuit, inside)
            });
            if before != after {
                return false;
            }
        }
        true
    }

    /// `spaces` are those of the pair's outlines.
    fn paths_tell_apart(&self, pair: Pair, spaces: [&Space; 2], context: &Context) -> bool {
        if spaces[0] == spaces[1] {
            return false;
        }
        let steps = context.thresholds().walk_patience * (spaces[0].free_nodes() + spaces[1].free_nodes());
        let [of_wild_type, of_mutant] = self.starts(pair);
        self.path_leaves(spaces[1], of_wild_type, self.subject, steps)
            || self.path_leaves(spaces[0], of_mutant, self.mutated, steps)
    }

    fn path_leaves(&self, space: &Space, mut state: State, subject: &Subject, steps: usize) -> bool {
        let (system, free) = (subject.whole_system(), subject.free_components());
        let mut random = Random::new(0);
        for _ in 0..steps {
            let Some(next) = asynchronous_step(&system, &state, &free, &mut random) else { break };
            state = next;
            if !space.holds(&self.blanked(&state)) {
                return true;
            }
        }
        false
    }

    fn starts(&self, pair: Pair) -> [State; 2] {
        [&self.of_wild_type[pair.wild_type], &self.of_mutant[pair.mutant]]
            .map(|attractor| attractor.states()[0].clone())
    }

    /// For each of `pairs`, whether its attractors have the same states.
    fn compare_states(&self, pairs: &[Pair], context: &Context) -> Result<Vec<bool>, Stop> {
        let attractors =
            pairs.iter().flat_map(|pair| [&self.of_wild_type[pair.wild_type], &self.of_mutant[pair.mutant]]);
        let spaces: Vec<Cow<Space>> = attractors.map(Attractor::enclosure).collect();
        // One more node, which never changes, says whose rules are followed.
        let mut network = self.mutated.model.network.clone();
        let side = NodeId::new(network.size());
        let is_mutant = network.circuit.var(side);
        let held = [self.subject, self.mutated].map(Subject::held_bits);
        // A row with parameters has a circuit of its own.
        let wild_type = &self.subject.model.network;
        let mut copier = Copier::new(&wild_type.circuit);
        for bit in network.nodes() {
            let rule = copier.copy_as_is(wild_type.rules[bit], &mut network.circuit);
            let [before, after] =
                [held[0][bit].map_or(rule, Lit::from), held[1][bit].map_or(network.rules[bit], Lit::from)];
            network.rules[bit] = network.circuit.select(is_mutant, after, before);
        }
        network.rules.push(is_mutant);
        let network = with_constants_of(&spaces, &network);
        let mut system = self.subject.whole_system().with_network(Cow::Borrowed(&network));
        system.levels.push(Level::ON);
        let hidden: Vec<NodeId> =
            self.mutant.iter().flat_map(|&(node, _)| self.levels().bits(node)).chain([side]).collect();
        let compare = |sets: &mut StateSets| {
            let mut verdicts = Vec::new();
            for &pair in pairs {
                let mut visible = Vec::new();
                for (start, is_mutant) in self.starts(pair).iter().zip([false, true]) {
                    let start = sets.of_space(&Space::of_state(&start.bits().chain([is_mutant]).collect()))?;
                    let all = sets.closure(&start, Direction::Forward)?;
                    visible.push(sets.forgetting(&all, &hidden)?);
                }
                verdicts.push(visible[0] == visible[1]);
            }
            Ok(verdicts)
        };
        Steps::of(&system, &Vec::from_iter(self.levels().components()))
            .solve(context, compare)
            .map_err(Halt::outside_a_race)
    }
}

/// The rules, with a constant for each node that has one value in all of `spaces`.
fn with_constants_of(spaces: &[Cow<Space>], network: &Network) -> Network {
    let first = &spaces[0].low;
    let mut varies = State::zeros(first.size());
    for space in spaces {
        varies.add_differences(first, &space.low);
        varies.add_differences(first, &space.high);
    }
    let leaf = |circuit: &mut Circuit, bit: NodeId| {
        if bit.index() < first.size() && !varies.get(bit) { first.get(bit).into() } else { circuit.var(bit) }
    };
    network.rebuilt(&network.rules, Lit::TRUE, leaf).unobserved()
}

/// The pairs, not both of one state, in which each has its state in the other's space. They are in the wild type's order.
fn possible_pairs(of_wild_type: &[Outline], of_mutant: &[Outline], context: &Context) -> Result<Vec<Pair>, Stop> {
    let Some(first) = of_wild_type.first() else { return Ok(Vec::new()) };
    let mut is_ever_free = State::zeros(first.state.size());
    for Outline { space, .. } in of_wild_type.iter().chain(of_mutant) {
        is_ever_free.add_differences(&space.low, &space.high);
    }
    // A pair agrees on the other nodes, such as the inputs, so most need not be tried.
    let fixed_part = |outline: &Outline| -> Vec<u64> {
        outline.state.words().iter().zip(is_ever_free.words()).map(|(word, free)| word & !free).collect()
    };
    let mut groups: FxHashMap<Vec<u64>, [Vec<usize>; 2]> = FxHashMap::default();
    for (place, outline) in of_mutant.iter().enumerate() {
        let [all, complex] = groups.entry(fixed_part(outline)).or_default();
        all.push(place);
        if !outline.space.is_one_state() {
            complex.push(place);
        }
    }
    let mut pairs = Vec::new();
    for (wild_type, own) in of_wild_type.iter().enumerate() {
        context.watch.check()?;
        let Some([all, complex]) = groups.get(&fixed_part(own)) else { continue };
        for &mutant in if own.space.is_one_state() { complex } else { all } {
            if own.space.holds(&of_mutant[mutant].state) && of_mutant[mutant].space.holds(&own.state) {
                pairs.push(Pair { wild_type, mutant });
            }
        }
    }
    Ok(pairs)
}

/// The places of those of `list` that `other` is not seen to have.
fn missing_from(list: &[Option<Vec<State>>], other: &[Option<Vec<State>>]) -> Vec<usize> {
    let other: FxHashSet<&Vec<State>> = other.iter().flatten().collect();
    (0..list.len()).filter(|&place| list[place].as_ref().is_none_or(|states| !other.contains(states))).collect()
}

/// A cycle gets shorter if only a mutated node made it long.
fn shortest_turn(mut states: Vec<State>) -> Vec<State> {
    let length = states.len();
    let repeats_after =
        |&period: &usize| length.is_multiple_of(period) && states[period..] == states[..length - period];
    let period = (1..length).find(repeats_after).unwrap_or(length);
    states.truncate(period);
    // A state can now occur twice in a turn, but then the cycle is no mutant's, and matches none.
    Attractor::cycle(states, None).into_states()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn states(text: &str) -> Vec<State> {
        text.split(' ').map(|state| State::parse(state).unwrap()).collect()
    }

    #[test]
    fn a_cycle_that_repeats_itself_is_cut_to_one_turn_from_its_least_state() {
        assert_eq!(shortest_turn(states("01 01")), states("01"));
        assert_eq!(shortest_turn(states("01 00 01 00")), states("00 01"));
        assert_eq!(shortest_turn(states("01 00")), states("00 01"));
    }
}
