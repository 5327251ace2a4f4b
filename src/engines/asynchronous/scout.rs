//! Random asynchronous paths from a start, 128 at once, which show most of what it can reach.
//!
//! Paths with even odds all go much the same way. So in each *trip* each lane has some moves that it is slow to make, and
//! a rare fate that needs one signal to beat another comes up in the lanes where the other is slow. A trip towards a known
//! target is slow to move any node away from it.

use crate::engines::Context;
use crate::ids::Id;
use crate::ir::{ComponentId, Lit, Space, Start, State};
use crate::jit::{Compilation, LANES, Lanes, Stepper, pack_states};
use crate::random::Random;
use crate::system::System;
use crate::watch::{Halt, Stop};

/// A slow move is then offered twice on average, in the first half, and the second half lets the lanes settle.
const SWEEPS_PER_TRIP: usize = 64;

pub struct Scout<'a> {
    system: &'a System<'a>,
    stepper: Stepper,
    random: Random,
    starts: Vec<Lanes>,
    start: &'a Start,
}

impl<'a> Scout<'a> {
    pub fn new(system: &'a System<'a>, start: &'a Start) -> Result<Self, Stop> {
        let stepper = system.stepper(Compilation::WHEN_IT_PAYS)?;
        Ok(Self { system, stepper, random: Random::new(0), starts: Vec::new(), start })
    }

    fn coin(&mut self) -> Lanes {
        Lanes([self.random.word(), self.random.word()])
    }

    fn draw_starts(&mut self) {
        if !self.starts.is_empty() && self.start.count() == 1u8.into() {
            return;
        }
        let states: Vec<State> = (0..LANES).map(|_| self.start.pick(&self.system.levels, &mut self.random)).collect();
        self.starts = vec![Lanes::NONE; self.system.network.size()];
        pack_states(&states, &mut self.starts);
    }

    /// Shows `visit` the states before the first sweep and after each, until it says that it has seen enough.
    fn trip(
        &mut self,
        target: Option<&Space>,
        context: &Context,
        mut visit: impl FnMut(&[Lanes]) -> bool,
    ) -> Result<Vec<Lanes>, Halt> {
        context.watch.check_turn()?;
        let levels = &self.system.levels;
        let bits = levels.bit_count();
        self.draw_starts();
        let mut block = self.starts.clone();
        block.resize(self.stepper.size(), Lanes::NONE);
        let mut slow = Vec::new();
        for component in levels.components() {
            let [low, high] = target.map_or([None; 2], |space| levels.range(space, component).map(Some));
            for leads_away in
                [high.is_some_and(|high| high < levels.highest(component)), low.is_some_and(|low| low.number() > 0)]
            {
                let (often, seldom) = (self.coin(), self.coin() & self.coin());
                // The first 64 lanes keep to the target more closely than the rest.
                slow.push(if leads_away { Lanes([!(often & seldom).0[0], often.0[1]]) } else { seldom });
            }
        }
        for sweep in 0..SWEEPS_PER_TRIP {
            if visit(&block[..bits]) {
                break;
            }
            let is_biased = sweep < SWEEPS_PER_TRIP / 2;
            for (permission, &slow) in block[bits..].iter_mut().zip(&slow) {
                let coin = self.coin();
                *permission = if is_biased {
                    coin & (!slow | (self.coin() & self.coin() & self.coin()))
                } else {
                    coin | self.coin()
                };
            }
            self.stepper.advance(&mut block, 1);
        }
        block.truncate(bits);
        Ok(block)
    }

    /// Marks the undecided `targets` in which a trip ends, and returns whether there were any. No path leaves their attractors.
    pub fn look_for(
        &mut self,
        aim: Option<&Space>,
        targets: &[Space],
        verdicts: &mut [Option<bool>],
        context: &Context,
    ) -> Result<bool, Halt> {
        let ends = self.trip(aim, context, |_| false)?;
        let mut has_found = false;
        for (target, verdict) in targets.iter().zip(verdicts).filter(|(_, verdict)| verdict.is_none()) {
            let mut inside = Lanes::ALL;
            let mut fixed = self.system.network.nodes().filter_map(|bit| Some((bit, target.value(bit)?)));
            let is_missed = fixed.any(|(bit, value)| {
                inside = inside & (ends[bit.index()] ^ Lanes::splat(!value));
                inside == Lanes::NONE
            });
            if !is_missed {
                (*verdict, has_found) = (Some(true), true);
            }
        }
        Ok(has_found)
    }

    /// A start, and the components to update in turn so that `goal` comes to hold, if one trip finds such a path.
    pub fn path_to(
        &mut self,
        goal: Lit,
        aim: Option<&Space>,
        context: &Context,
    ) -> Result<Option<(State, Vec<ComponentId>)>, Halt> {
        let System { network, levels, .. } = self.system;
        let mut blocks: Vec<Vec<Lanes>> = Vec::new();
        let mut winner = None;
        self.trip(aim, context, |block| {
            blocks.push(block.to_vec());
            winner =
                Lanes([0, 1].map(|half| network.circuit.evaluate_words(|bit| block[bit.index()].0[half]).of(goal)))
                    .ones()
                    .next();
            winner.is_some()
        })?;
        let Some(lane) = winner else { return Ok(None) };
        let states: Vec<State> =
            blocks.iter().map(|block| block.iter().map(|lanes| lanes.get(lane)).collect()).collect();
        let order = self.system.sweep_order();
        let mut updates = Vec::new();
        for pair in states.windows(2) {
            updates.extend(order.iter().filter(|&&it| levels.level(&pair[0], it) != levels.level(&pair[1], it)));
        }
        Ok(Some((states[0].clone(), updates)))
    }
}
