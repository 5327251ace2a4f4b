//! Which asynchronous attractors a start can reach, and their basins.
//!
//! Each attractor is given by a *target*: a space from all of which it can be reached, and no other. Nodes that feed no
//! cycle have no say in that, so they are neither updated nor looked at. Random paths show most targets to be reachable.
//! The others need sets of states: all that can reach the target, or all that the start can reach, whichever is found first.

use num_bigint::BigUint;

use super::scout::Scout;
use crate::diagnostics::plural;
use crate::engines::sets::{Attempt, Direction, Set, StateSets, Steps};
use crate::engines::{Context, Technique};
use crate::ir::{Circuit, Space, Start};
use crate::system::System;
use crate::watch::Halt;

/// The start states that can reach some attractors, and those that can reach no other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Basins {
    pub weak: BigUint,
    pub strong: BigUint,
}

pub struct Fates<'a> {
    system: &'a System<'a>,
    start: &'a Start,
    steps: Steps,
    targets: Vec<Space>,
}

impl<'a> Fates<'a> {
    pub fn new(system: &'a System<'a>, start: &'a Start, mut targets: Vec<Space>) -> Self {
        let deciding = system.deciding(&[]);
        let is_deciding = system.network.membership(&system.levels.all_bits(&deciding));
        for bit in system.network.nodes().filter(|&bit| !is_deciding[bit]) {
            for target in &mut targets {
                target.free(bit);
            }
        }
        Self { system, start, steps: Steps::of(system, &deciding), targets }
    }

    /// Decides the `verdicts` that are open, one for each target. After a halt, some still are.
    pub fn decide(&self, verdicts: &mut [Option<bool>], context: &Context) -> Result<(), Halt> {
        if context.uses(Technique::Scouts) {
            self.scout(verdicts, context)?;
        }
        let open = verdicts.iter().filter(|verdict| verdict.is_none()).count();
        if open == 0 {
            return Ok(());
        }
        context
            .progress
            .say(|| format!("random paths met all but {}, which sets of states decide", plural(open, "attractor")));
        let backward = |sets: &mut StateSets, verdicts: &mut &mut [Option<bool>]| {
            let start = self.start_in(sets)?;
            for (target, verdict) in
                self.targets.iter().zip(verdicts.iter_mut()).filter(|(_, verdict)| verdict.is_none())
            {
                let target = sets.of_space(target)?;
                let basin = sets.closure(&target, Direction::Backward)?;
                *verdict = Some(!sets.and(&basin, &start)?.is_empty());
            }
            Ok(())
        };
        let forward = |sets: &mut StateSets, verdicts: &mut &mut [Option<bool>]| {
            let start = self.start_in(sets)?;
            let reached = sets.closure(&start, Direction::Forward)?;
            for (target, verdict) in
                self.targets.iter().zip(verdicts.iter_mut()).filter(|(_, verdict)| verdict.is_none())
            {
                let target = sets.of_space(target)?;
                *verdict = Some(!sets.and(&reached, &target)?.is_empty());
            }
            Ok(())
        };
        self.steps.solve_either(&[&backward, &forward], &mut &mut *verdicts, context)
    }

    fn scout(&self, verdicts: &mut [Option<bool>], context: &Context) -> Result<(), Halt> {
        /// All of them together take about as long as the first attempt with sets.
        const MOST_TRIPS_IN_VAIN: usize = 16;
        if verdicts.iter().all(Option::is_some) {
            return Ok(());
        }
        let mut scout = Scout::new(self.system, self.start)?;
        while scout.look_for(None, &self.targets, verdicts, context)? && verdicts.contains(&None) {}
        let mut in_vain = 0;
        for place in (0..verdicts.len()).cycle() {
            if in_vain == MOST_TRIPS_IN_VAIN || (place == 0 && !verdicts.contains(&None)) {
                break;
            }
            if verdicts[place].is_none() {
                in_vain = if scout.look_for(Some(&self.targets[place]), &self.targets, verdicts, context)? {
                    0
                } else {
                    in_vain + 1
                };
            }
        }
        Ok(())
    }

    fn start_in(&self, sets: &mut StateSets) -> Attempt {
        let mut circuit = Circuit::default();
        let wire = self.start.wire(&self.system.levels, &mut circuit);
        Ok(sets.of_wires(&circuit, &[wire])?.remove(0))
    }

    /// For each of `groups`, which have the places of their targets. It is quicker if they `are_all` that the start reaches.
    pub fn basins(&self, groups: &[Vec<usize>], are_all: bool, context: &Context) -> Result<Vec<Basins>, Halt> {
        if groups.is_empty() || (are_all && groups.len() == 1) {
            return Ok(vec![Basins { weak: self.start.count(), strong: self.start.count() }; groups.len()]);
        }
        self.steps.solve(context, |sets| {
            let start = self.start_in(sets)?;
            let (mut seen, mut shared) = (sets.none(), sets.none());
            let mut weak_basins = Vec::new();
            for group in groups {
                let basin = self.weak_basin(group, sets)?;
                let weak = sets.and(&basin, &start)?;
                let doubtful = if are_all {
                    sets.and(&seen, &weak)?
                } else {
                    let lost = sets.not(&basin)?;
                    let may_be_lost = sets.closure(&lost, Direction::Backward)?;
                    sets.and(&may_be_lost, &weak)?
                };
                shared = sets.or(&shared, &doubtful)?;
                seen = sets.or(&seen, &weak)?;
                weak_basins.push(weak);
            }
            let mut basins = Vec::new();
            for weak in &weak_basins {
                let strong = sets.without(weak, &shared)?;
                basins.push(Basins { weak: sets.count(weak), strong: sets.count(&strong) });
            }
            Ok(basins)
        })
    }

    fn weak_basin(&self, group: &[usize], sets: &mut StateSets) -> Attempt<Set> {
        let mut targets = sets.none();
        for &place in group {
            let target = sets.of_space(&self.targets[place])?;
            targets = sets.or(&targets, &target)?;
        }
        sets.closure(&targets, Direction::Backward)
    }
}
