//! How far each state is from its attractor, and how many states have no predecessor.
//!
//! The attractors are found first, and all their states put in a set. `depths` then finds out when each state gets into that
//! set, and `image` counts the distinct successors.

mod depths;
mod image;
mod set;

use depths::Depths;
use num_bigint::BigUint;
use set::StateSet;

use super::division::Approach;
use super::enumerator::Enumerator;
use super::key::{Key, key_bit};
use super::landmarks::Landmarks;
use super::running::pack;
use super::table::{Fates, Leg};
use super::tally::{Need, Tallies};
use crate::engines::{Context, Shard};
use crate::ir::NodeId;
use crate::jit::{LANES, unpack_keys};
use crate::watch::Halt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transients {
    /// The number of states at each distance from their attractor, from 0. The last is not 0.
    pub depths: Vec<BigUint>,
    /// The number of states that have a predecessor.
    pub image: BigUint,
}

impl Transients {
    /// Those of a network with no node.
    pub fn of_one_state() -> Self {
        Self { depths: vec![1u8.into()], image: 1u8.into() }
    }

    /// Those of two independent networks side by side. A state is on its attractor once both of its parts are.
    pub fn beside(&self, other: &Self) -> Self {
        let mut depths = Vec::new();
        let [mut left, mut right, mut nearer] = [BigUint::ZERO; 3];
        for depth in 0..self.depths.len().max(other.depths.len()) {
            left += self.depths.get(depth).unwrap_or(&BigUint::ZERO);
            right += other.depths.get(depth).unwrap_or(&BigUint::ZERO);
            let within = &left * &right;
            depths.push(&within - &nearer);
            nearer = within;
        }
        Self { depths, image: &self.image * &other.image }
    }
}

/// Some states of a cycle, one after another.
#[derive(Clone, Copy)]
struct Stretch {
    first: Key,
    length: u64,
}

impl Enumerator<'_> {
    /// A state whose successor has the `guard` on is not counted. There is at least one node.
    pub fn transients(&self, guard: Option<NodeId>, context: &Context) -> Result<Transients, Halt> {
        let excluded = guard.map_or(0, key_bit);
        let division = self.division(Shard::WHOLE, Need::Basins { most_states: u64::MAX }, context);
        let need = Need::List { most_states: u64::MAX };
        let [for_cycles, for_depths, for_image] = [0.2, 0.6, 0.2].map(|share| context.portion(share));
        let landmarks = match division.approach {
            Approach::Funnel(..) => None,
            Approach::Table => Some(Landmarks::new(self.network(), 0, context)),
            Approach::Landmarks(rank) => Some(Landmarks::new(self.network(), rank, context)),
        };
        let mut legs = Vec::new();
        let mut stretches = Vec::new();
        let mut tallies = Tallies::default();
        if let Some(landmarks) = &landmarks {
            legs = landmarks.legs(0..landmarks.count(), &for_cycles.portion(0.1))?;
            stretches = stretches_between(landmarks, &legs)?;
            landmarks.add_short_cycles(Shard::WHOLE, need, &mut tallies, &for_cycles.portion(0.9))?;
        } else {
            tallies = self.all_tallies(&division, need, &for_cycles);
        }
        tallies.halt.map_or(Ok(()), Err)?;
        stretches
            .extend(tallies.attractors.into_iter().map(|tally| Stretch { first: tally.least, length: tally.period }));
        let periodic: u64 =
            stretches.iter().filter(|stretch| stretch.first & excluded == 0).map(|stretch| stretch.length).sum();
        if periodic == 1 << self.network().size() {
            return Ok(Transients { depths: vec![periodic.into()], image: periodic.into() });
        }

        let set = self.set_of(stretches, context)?;
        let depths = Depths { periodic: &set, excluded, stepper: self.stepper(), context: &for_depths };
        // States with the same successor may have been merged, so it is the successors' depths that are counted.
        let mut counts = match (&landmarks, &division.approach) {
            (Some(landmarks), _) => depths.by_landmarks(&division.starts, landmarks, &legs)?,
            (None, Approach::Funnel(contraction, _)) => depths.by_gathering(&division.starts, contraction.updates)?,
            (None, _) => unreachable!("the other approaches have landmarks"),
        };
        drop((set, legs));
        counts[0] -= periodic;
        counts.insert(0, periodic);
        let deepest = counts.iter().rposition(|&count| count > 0).unwrap_or(0);
        let depths = counts[..=deepest].iter().map(|&count| count.into()).collect();
        Ok(Transients { depths, image: image::count(self, guard, &for_image)?.into() })
    }

    fn set_of(&self, mut stretches: Vec<Stretch>, context: &Context) -> Result<StateSet, Halt> {
        const UPDATES_PER_CHECK: u64 = 1 << 10;
        let size = self.network().size();
        let states = stretches.iter().map(|stretch| stretch.length).sum();
        let _booking = context.memory.book(StateSet::bytes(size, states))?;
        let mut set = StateSet::new(size, states);
        let mut stepper = self.stepper().clone();
        let mut block = Vec::new();
        stretches.sort_unstable_by_key(|stretch| stretch.length);
        for group in stretches.chunks(LANES) {
            pack(&Vec::from_iter(group.iter().map(|stretch| stretch.first)), size, size, &mut block);
            // The shorter ones only go on along their cycles.
            for update in 0..group[group.len() - 1].length {
                set.extend(&unpack_keys(&block)[..group.len()]);
                stepper.advance(&mut block, 1);
                if update.is_multiple_of(UPDATES_PER_CHECK) {
                    context.watch.check_turn()?;
                }
            }
        }
        Ok(set)
    }
}

/// The legs that are on cycles.
fn stretches_between(landmarks: &Landmarks, legs: &[Leg]) -> Result<Vec<Stretch>, Halt> {
    let rung = landmarks.ladder.rung(landmarks.rank);
    let mut stretches = Vec::new();
    for cycle in Fates::of(legs, &landmarks.context.watch)?.cycles.iter().filter(|cycle| cycle.period > 0) {
        let next = |&index: &usize| Some(legs[index].next as usize).filter(|&next| next != cycle.least);
        let indices = std::iter::successors(Some(cycle.least), next);
        stretches.extend(indices.map(|index| Stretch { first: rung.state(index as u64), length: legs[index].updates }));
    }
    Ok(stretches)
}
