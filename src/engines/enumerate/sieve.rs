//! Goes round the cycles that enumeration has found, to see what the observed wires do on them.

use super::tally::{Tallies, Tally};
use crate::engines::breakdown::Sorter;
use crate::engines::{Breakdown, Context};
use crate::ids::Id;
use crate::ir::{Circuit, Copier, Lit, Network, Seen};
use crate::jit::{LANES, Lanes, Stepper, pack_keys};
use crate::watch::Halt;

/// The observed wires, in a circuit without the rules.
struct Observer {
    circuit: Circuit,
    wires: Vec<Lit>,
}

/// The lanes in which a wire has been on, and off.
#[derive(Clone, Copy)]
struct SeenInLanes {
    on: Lanes,
    off: Lanes,
}

/// Keeps the cycles that meet the condition, and breaks their count down if that is asked. They are sorted by period.
pub fn sift(
    tallies: Tallies,
    network: &Network,
    stepper: &mut Stepper,
    context: &Context,
) -> (Tallies, Option<Breakdown>) {
    let observer = Observer::new(network);
    let mut sorter = Sorter::new(network);
    let mut kept = Tallies::new(Vec::new(), tallies.halt);
    let mut survey = Vec::new();
    for batch in tallies.attractors.chunk_by(|a, b| a.period == b.period).flat_map(|same| same.chunks(LANES)) {
        let all_seen = match observer.go_round(batch, stepper, context) {
            Ok(all_seen) => all_seen,
            Err(halt) => {
                kept.halt = Some(halt);
                break;
            }
        };
        for (lane, &tally) in batch.iter().enumerate() {
            survey.clear();
            survey.extend(all_seen.iter().map(|seen| Seen { on: seen.on.get(lane), off: seen.off.get(lane) }));
            if !network.accepts(&survey) {
                continue;
            }
            kept.attractors.push(tally);
            if network.has_breakdown() {
                sorter.add(tally.period, &survey);
            }
        }
    }
    (kept, sorter.finish())
}

impl Observer {
    fn new(network: &Network) -> Self {
        let mut observer = Self { circuit: Circuit::default(), wires: Vec::new() };
        let mut copier = Copier::new(&network.circuit);
        for wire in network.observed() {
            observer.wires.push(copier.copy_as_is(wire, &mut observer.circuit));
        }
        observer
    }

    /// For up to 128 cycles of one period. It leaves off once they have all broken the invariant, which is the last wire.
    fn go_round(&self, tallies: &[Tally], stepper: &mut Stepper, context: &Context) -> Result<Vec<SeenInLanes>, Halt> {
        const UPDATES_PER_CHECK: u64 = 1_024;
        let mut block = vec![Lanes::NONE; stepper.size()];
        pack_keys(&tallies.iter().map(|tally| tally.least).collect::<Vec<_>>(), &mut block);
        let used = Lanes::first(tallies.len());
        let mut all_seen = vec![SeenInLanes { on: Lanes::NONE, off: Lanes::NONE }; self.wires.len()];
        for phase in 1..=tallies[0].period {
            if phase.is_multiple_of(UPDATES_PER_CHECK) {
                context.watch.check_turn()?;
            }
            let [low, high] = [0, 1].map(|half| self.circuit.evaluate_words(|node| block[node.index()].0[half]));
            for (seen, &wire) in all_seen.iter_mut().zip(&self.wires) {
                let is_on = Lanes([low.of(wire), high.of(wire)]);
                *seen = SeenInLanes { on: seen.on | is_on, off: seen.off | !is_on };
            }
            if all_seen.last().is_some_and(|invariant| invariant.off & used == used) {
                break;
            }
            stepper.advance(&mut block, 1);
        }
        Ok(all_seen)
    }
}
