//! The probabilities of one mutant's phenotypes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Trial;
use crate::engines::Context;
use crate::engines::runs::{Cell, Clock, Pattern, Runs};
use crate::ids::Id;
use crate::ir::{Process, Real};
use crate::random::Random;
use crate::study::settling::Hits;
use crate::study::{Extent, Phenotypes, Probability, Question, Signals, Subject};
use crate::watch::Stop;

/// Which probabilities a screen gives. Shard files store it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Weighing {
    /// Of where runs end, as is the next.
    Exact,
    Sampled {
        samples: u64,
        seed: u64,
        steps: Option<u64>,
    },
    AtTime {
        samples: u64,
        seed: u64,
        time: Real,
    },
}

/// Shard files store it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chances {
    pub phenotypes: Vec<(Vec<Extent>, Probability)>,
    /// The share of the runs that did not settle.
    pub unsettled: f64,
}

impl Weighing {
    /// The probability of what does not happen.
    pub fn none(self) -> Probability {
        self.runs().map_or(Probability::Exact(0.0), |runs| Probability::Estimated { hits: 0, runs: runs.count })
    }

    pub fn runs(self) -> Option<Runs> {
        match self {
            Self::Exact => None,
            Self::Sampled { samples, seed, .. } | Self::AtTime { samples, seed, .. } => {
                Some(Runs { count: samples, seed })
            }
        }
    }
}

impl Trial {
    /// Each mutant has runs of its own, so that the errors of a shift add up. They depend on no other mutant.
    fn seed(&self, seed: u64) -> u64 {
        let held = self.held.iter().flat_map(|&(node, level)| [node.index() as u64, level.number().into()]);
        let name = self.variant.iter().flat_map(|variant| variant.name.bytes()).map(u64::from);
        held.chain(name).fold(seed, |seed, part| Random::for_piece(seed, part).word())
    }
}

impl Chances {
    /// `mutated` is the subject of `trial`, and has a start.
    pub(super) fn of(
        mutated: &Subject,
        trial: &Trial,
        signals: &Signals,
        weighing: Weighing,
        context: &Context,
    ) -> Result<Self, Stop> {
        let found = match weighing {
            Weighing::Exact => Phenotypes::find(mutated, signals, Question::Probabilities, context),
            Weighing::Sampled { samples, seed, steps } => Phenotypes::met(
                mutated,
                signals,
                Question::SampledProbabilities { samples, seed: trial.seed(seed), steps },
                context,
            ),
            Weighing::AtTime { samples, seed, time } => {
                return Self::at_time(
                    mutated,
                    signals,
                    Runs { count: samples, seed: trial.seed(seed) },
                    time.0,
                    context,
                );
            }
        };
        found.outcome.stop().map_or(Ok(()), Err)?;
        let phenotypes = found.list.into_iter().filter_map(|it| Some((it.extents, it.probability?))).collect();
        Ok(Self { phenotypes, unsettled: found.unsettled.map_or(0.0, |unsettled| unsettled.share) })
    }

    fn at_time(mutated: &Subject, signals: &Signals, runs: Runs, time: f64, context: &Context) -> Result<Self, Stop> {
        let clock = match mutated.model.saved.run.as_ref().filter(|run| run.is_discrete) {
            Some(run) => Clock {
                ticks: Clock::ticks_in(time, run.tick).saturating_add(1),
                tick: Some(run.tick),
                is_discrete: true,
            },
            None => Clock { ticks: 1, tick: Some(time), is_discrete: false },
        };
        let mut process = Process::of(mutated.model);
        let lines = signals.lines(&mut process.network.circuit).into_iter().take(signals.threshold_count());
        let mut population = mutated.population(process, lines.map(|(_, wire)| wire).collect(), &[], clock);
        population.events.retain(|event| event.at <= clock.position(time));
        let worker = (BTreeMap::new(), Cell::new(&population, runs, context)?);
        let gathered = runs.gather(&worker, context, |(hits, cell), most, random| {
            cell.make_runs(most, random, |cell, random| {
                cell.follow(clock, random, |_, _, _| {})?;
                *hits.entry(Some(Pattern::of(cell.watched()))).or_default() += 1;
                Ok(())
            })
        });
        let Hits { of_fates, runs, stop } = Hits::of(Ok(gathered.map(|(hits, _)| hits)));
        stop.map_or(Ok(()), Err)?;
        let phenotype = |(pattern, hits): (Option<Pattern>, u64)| {
            Some((signals.extents_at(pattern?.values()), Probability::Estimated { hits, runs }))
        };
        Ok(Self { phenotypes: of_fates.into_iter().filter_map(phenotype).collect(), unsettled: 0.0 })
    }

    /// That of the phenotypes in which the read-out at `place` is so.
    fn of_readout(&self, place: usize, weighing: Weighing, is_so: impl Fn(Extent) -> bool) -> Probability {
        let meeting = self.phenotypes.iter().filter(|(extents, _)| extents.get(place).copied().is_some_and(&is_so));
        meeting.fold(weighing.none(), |sum, &(_, probability)| sum.or(probability))
    }

    /// That it is above 0, and where runs end, that it stays so.
    pub fn on(&self, place: usize, weighing: Weighing) -> Probability {
        self.of_readout(place, weighing, |extent| extent.low > 0)
    }

    /// That it ends up going on and off.
    pub fn oscillating(&self, place: usize, weighing: Weighing) -> Probability {
        self.of_readout(place, weighing, |extent| extent.low <= 0 && extent.high > 0)
    }
}
