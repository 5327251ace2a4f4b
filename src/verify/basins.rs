//! Checks basin sizes by following states with the plain evaluator, 64 at a time.
//!
//! If the states are few, all are followed, and each size must be exactly the number that end on its cycle. Otherwise
//! random ones are, and that number must be near the size's share of them. By Chernoff's bound, n draws with the chance p
//! give a share as far off as q with a chance below exp(-n D(q, p)), where D is the Kullback-Leibler divergence.

use std::collections::HashMap;

use num_bigint::BigUint;

use crate::ids::Table;
use crate::ir::{ComponentId, Level, Levels, NodeId, State, pack_bits};
use crate::random::Random;
use crate::watch::{Stop, Watch};

/// For each bit, its values in 64 states.
pub type Block = Table<NodeId, u64>;

/// A right size is called wrong with a chance below 2 exp(-this), which is 1e-17.
const SURPRISE: f64 = 40.0;
/// A state that has not met a cycle by then may be in any basin. Published models settle within a hundred.
const MOST_UPDATES: usize = 1 << 10;

/// That the basins of these cycles have these sizes, where one is given.
pub struct BasinClaim<'a> {
    pub levels: &'a Levels,
    pub held: &'a Table<ComponentId, Option<Level>>,
    pub cycles: &'a [Vec<State>],
    pub sizes: &'a [Option<BigUint>],
}

/// Where some states ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recount {
    pub followed: u64,
    /// Whether those are all the states.
    pub is_exhaustive: bool,
    /// For each cycle.
    pub hits: Vec<u64>,
    /// Those that were still on their way.
    pub unsettled: u64,
}

impl BasinClaim<'_> {
    /// Of the nodes that are not held.
    pub fn state_count(&self) -> BigUint {
        let free = self.held.ids().filter(|&component| self.held[component].is_none());
        free.map(|component| self.levels.highest(component)).collect::<Levels>().state_count()
    }

    /// Follows every state, or `most` random ones if there are more. `advance` takes one step.
    pub fn recount(&self, most: u64, advance: impl Fn(&mut Block), watch: &Watch) -> Result<Recount, Stop> {
        let all = u64::try_from(self.state_count()).ok().filter(|&count| count <= most);
        let mut recount = Recount {
            followed: all.unwrap_or(most),
            is_exhaustive: all.is_some(),
            hits: vec![0; self.cycles.len()],
            unsettled: 0,
        };
        let states =
            self.cycles.iter().enumerate().flat_map(|(place, cycle)| cycle.iter().map(move |state| (state, place)));
        let cycle_of: HashMap<&State, usize> = states.collect();
        let mut random = Random::new(0);
        for first in (0..recount.followed).step_by(64) {
            let numbers = first..recount.followed.min(first + 64);
            let starts: Vec<State> = numbers.map(|number| self.start(all.map(|_| number), &mut random)).collect();
            let bits = self.levels.components().flat_map(|component| self.levels.bits(component));
            let mut block: Block =
                bits.map(|bit| pack_bits(starts.iter().map(|start| start.get(bit))) as u64).collect();
            let on_a_cycle = run_to_cycles(&mut block, &advance, watch)?;
            for lane in 0..starts.len() {
                let is_on = |word: &u64| (word >> lane) & 1 == 1;
                match cycle_of.get(&block.iter().map(is_on).collect::<State>()) {
                    Some(&place) => recount.hits[place] += 1,
                    None => recount.unsettled += u64::from(!is_on(&on_a_cycle)),
                }
            }
        }
        Ok(recount)
    }

    /// The state with that number among all, or else a random one.
    fn start(&self, mut number: Option<u64>, random: &mut Random) -> State {
        let mut state = State::zeros(self.levels.bit_count());
        for (component, &held) in self.held.entries() {
            let choices = u64::from(self.levels.highest(component).number()) + 1;
            let level = match (held, number) {
                (Some(level), _) => level,
                (None, None) => self.levels.random_level(component, random),
                (None, Some(rest)) => {
                    number = Some(rest / choices);
                    Level::new(rest % choices).expect("it is at most the highest level")
                }
            };
            self.levels.set(&mut state, component, level);
        }
        state
    }

    /// The place of the first size that `recount` shows to be wrong.
    pub fn first_refuted(&self, recount: &Recount) -> Option<usize> {
        let states = self.state_count();
        let draws = recount.followed as f64;
        let is_refuted = |size: &BigUint, hits: u64| {
            let most_hits = hits + recount.unsettled;
            if recount.is_exhaustive {
                return *size < hits.into() || *size > most_hits.into();
            }
            let claimed = share(size, &states);
            let nearest = claimed.clamp(hits as f64 / draws, most_hits as f64 / draws);
            draws * divergence(nearest, claimed) > SURPRISE + (self.sizes.len() as f64).ln()
        };
        self.sizes
            .iter()
            .zip(&recount.hits)
            .position(|(size, &hits)| size.as_ref().is_some_and(|size| is_refuted(size, hits)))
    }
}

/// Returns the lanes that have come back to a state, by Brent's method.
fn run_to_cycles(block: &mut Block, advance: impl Fn(&mut Block), watch: &Watch) -> Result<u64, Stop> {
    let mut returned = 0;
    let mut snapshot = block.clone();
    for update in 1..=MOST_UPDATES {
        watch.check()?;
        advance(block);
        returned |= !block.iter().zip(snapshot.iter()).fold(0, |differs, (now, then)| differs | (now ^ then));
        if returned == u64::MAX {
            break;
        }
        if update.is_power_of_two() {
            snapshot.clone_from(block);
        }
    }
    Ok(returned)
}

/// It stays clear of 0 and 1, which only makes a size harder to refute.
fn share(part: &BigUint, whole: &BigUint) -> f64 {
    const BITS: u32 = 52;
    let scaled = u64::try_from((part << BITS) / whole).unwrap_or(u64::MAX);
    scaled.clamp(1, (1 << BITS) - 1) as f64 / f64::from(BITS).exp2()
}

fn divergence(seen: f64, chance: f64) -> f64 {
    let term = |seen: f64, chance: f64| if seen == 0.0 { 0.0 } else { seen * (seen / chance).ln() };
    term(seen, chance) + term(1.0 - seen, 1.0 - chance)
}
