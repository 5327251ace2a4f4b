//! Random asynchronous paths, from 128 states at once.
//!
//! They take the sweeps of [`System::stepper`], with random permissions to rise and to fall.
//!
//! Candidates all get the same permissions, which makes them meet: with `a' = !a`, a sweep that only allows a rise takes
//! both states to `1`. Permissions last for a *phase* of a few sweeps, long enough for their effects to spread.

use crate::engines::Context;
use crate::ids::Id;
use crate::ir::{Levels, Network, Seen, State};
use crate::jit::{Compilation, LANES, Lanes, Stepper, pack_states, unpack_states};
use crate::random::Random;
use crate::system::System;
use crate::watch::{Halt, Stop};

pub struct Walker {
    /// Its nodes are the network's, and then each component's two permissions.
    stepper: Stepper,
    bits: usize,
    levels: Levels,
    random: Random,
}

struct Phase {
    permissions: Vec<bool>,
    sweeps: usize,
}

impl Walker {
    pub fn new(system: &System) -> Result<Self, Stop> {
        let stepper = system.stepper(Compilation::WHEN_IT_PAYS)?;
        Ok(Self { stepper, bits: system.network.size(), levels: system.levels.clone(), random: Random::new(0) })
    }

    /// Moves each of `states` through the same random phases.
    pub fn walk_together(&mut self, states: &[State], phases: usize, context: &Context) -> Result<Vec<State>, Halt> {
        let phases: Vec<Phase> = (0..phases).map(|_| self.random_phase()).collect();
        let mut block = vec![Lanes::NONE; self.stepper.size()];
        let mut ends = Vec::with_capacity(states.len());
        for states in states.chunks(LANES) {
            context.watch.check_turn()?;
            pack_states(states, &mut block[..self.bits]);
            for Phase { permissions, sweeps } in &phases {
                for (lanes, &is_given) in block[self.bits..].iter_mut().zip(permissions) {
                    *lanes = Lanes::splat(is_given);
                }
                self.stepper.advance(&mut block, *sweeps);
            }
            ends.append(&mut unpack_states(&block[..self.bits], states.len()));
        }
        Ok(ends)
    }

    /// Some phases withhold few permissions, and some half of them.
    fn random_phase(&mut self) -> Phase {
        let count = self.stepper.size() - self.bits;
        let draws = 1 + self.random.below(4);
        let mut permissions = Vec::with_capacity(count + 64);
        while permissions.len() < count {
            let word = (0..draws).fold(0, |word, _| word | self.random.word());
            permissions.extend((0..64).map(|place| (word >> place) & 1 == 1));
        }
        permissions.truncate(count);
        Phase { permissions, sweeps: 1 + self.random.below(3) }
    }

    /// One sweep, in which each lane goes its own way.
    fn scatter(&mut self, block: &mut Vec<Lanes>) {
        for lanes in &mut block[self.bits..] {
            *lanes = Lanes([self.random.word(), self.random.word() | self.random.word()]);
        }
        self.stepper.advance(block, 1);
    }

    /// A block of states such as paths spend their time in.
    pub fn sample(&mut self, context: &Context) -> Result<Vec<Lanes>, Halt> {
        const SWEEPS: usize = 32;
        let mut block = vec![Lanes::NONE; self.stepper.size()];
        for component in self.levels.components() {
            block[self.levels.first_bit(component).index()] = Lanes([self.random.word(), self.random.word()]);
        }
        for _ in 0..SWEEPS {
            context.watch.check_turn()?;
            self.scatter(&mut block);
        }
        Ok(block)
    }

    /// Whether paths from `start` soon show each observed wire of `network` at all of its `possible` values.
    pub fn sees_all(
        &mut self,
        possible: &[Seen],
        start: &State,
        network: &Network,
        context: &Context,
    ) -> Result<bool, Halt> {
        if possible.iter().all(|seen| seen.on != seen.off) {
            return Ok(true);
        }
        let mut block: Vec<Lanes> = start.bits().map(Lanes::splat).collect();
        block.resize(self.stepper.size(), Lanes::NONE);
        let mut all_seen = network.survey(std::slice::from_ref(start));
        for _ in 0..context.thresholds().walk_patience * self.bits {
            context.watch.check_turn()?;
            self.scatter(&mut block);
            for half in 0..2 {
                let values = network.circuit.evaluate_words(|bit| block[bit.index()].0[half]);
                for (seen, wire) in all_seen.iter_mut().zip(network.observed()) {
                    seen.on |= values.of(wire) != 0;
                    seen.off |= values.of(!wire) != 0;
                }
            }
            if all_seen == possible {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
