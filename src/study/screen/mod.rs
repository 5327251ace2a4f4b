//! Mutant screens: the attractors under each knock-out and over-expression, against the wild type's.

mod chances;
mod change;
mod mutants;
mod row;
mod solver;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

pub use chances::{Chances, Weighing};
pub use change::Change;
pub use mutants::{Mutant, Mutation, Remade, Remaker, Trial, mutants_of_size};
pub use row::Row;
use solver::MutantSolver;

use super::{Heading, Probability, SignalName, Signals, Subject};
use crate::engines::{Attractor, Context};
use crate::watch::Stop;

#[derive(Clone, Default)]
pub struct ScreenPlan {
    /// The first is the wild type.
    pub mutants: Vec<Trial>,
    pub readouts: Signals,
    pub with_basins: bool,
    /// Whether rows keep their attractors, or only the figures.
    pub keeps_attractors: bool,
    pub time_for_each: Option<Duration>,
    /// With one, rows have probabilities and no attractors.
    pub weighing: Option<Weighing>,
    /// For the mutants that change a parameter.
    pub remaker: Option<Remaker>,
}

pub struct Screen {
    pub heading: Heading,
    pub readouts: Vec<SignalName>,
    pub with_basins: bool,
    pub weighing: Option<Weighing>,
    /// Whether the rows have kept their attractors.
    pub has_attractors: bool,
    pub rows: Vec<Row>,
    /// The mutants after the last row, which an interruption left untouched.
    pub unstarted: usize,
}

impl ScreenPlan {
    pub(super) fn heading(&self, subject: &Subject, context: &Context) -> Heading {
        if self.weighing.is_some() { subject.started() } else { subject.clone() }.heading(context.settings.periods)
    }
}

impl Screen {
    pub fn run(subject: &Subject, plan: &ScreenPlan, context: &Context) -> Result<Self, Stop> {
        let mutants: Vec<&Trial> = plan.mutants.iter().collect();
        let rows = rows_of(subject, plan, &mutants, context)?;
        Ok(Self {
            heading: plan.heading(subject, context),
            weighing: plan.weighing,
            readouts: plan.readouts.names.clone(),
            with_basins: plan.with_basins,
            has_attractors: plan.keeps_attractors,
            unstarted: plan.mutants.len() - rows.len(),
            rows,
        })
    }

    /// The probability that the read-out at `place` is on in `row`, and by how much that is above the wild type's.
    pub fn chance(&self, row: &Row, place: usize) -> Option<(Probability, Option<f64>)> {
        let on = |row: &Row| Some(row.chances.as_ref()?.on(place, self.weighing?));
        let own = on(row)?;
        Some((own, on(&self.rows[0]).map(|wild_type| own.value() - wild_type.value())))
    }

    pub fn is_complete(&self) -> bool {
        self.unstarted == 0 && self.rows.iter().all(Row::is_finished)
    }
}

/// A row for each of `mutants`, or for the first of them after an interruption. It fails only if a row fails its audit.
pub(super) fn rows_of(
    subject: &Subject,
    plan: &ScreenPlan,
    mutants: &[&Trial],
    context: &Context,
) -> Result<Vec<Row>, Stop> {
    /// After an interruption, at most this many rows are made only to be marked so.
    const BATCH: usize = 1 << 14;
    let solver = MutantSolver { subject, plan, readouts: &plan.readouts };
    let wild_type = solver.solve(&Trial::default(), None, context);
    // With a mutant on each thread, a mutant's own work stays on one, and its time-out is its own.
    let alone = context.on_one_thread();
    let kept_bytes = AtomicU64::new(0);
    let row_of = |mutant: &Trial| {
        let mut row =
            if mutant.is_wild_type() { wild_type.clone() } else { solver.solve(mutant, Some(&wild_type), &alone) };
        if !plan.keeps_attractors {
            (row.attractors, row.details) = Default::default();
        }
        let bytes = bytes_of(&row.attractors, subject.model.network.size());
        if let Err(stop) = context.memory.reserve(kept_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes) {
            (row.attractors, row.details) = Default::default();
            row.stop = row.stop.or(Some(stop));
        }
        context.progress.advance(1.0 / mutants.len() as f64);
        row
    };
    let mut rows = Vec::new();
    for batch in mutants.chunks(BATCH) {
        rows.extend(context.threads.map(batch.to_vec(), row_of));
        if context.watch.is_stopped() {
            break;
        }
    }
    for row in rows.iter().chain([&wild_type]) {
        if let Some(inconsistency @ Stop::Inconsistent(_)) = row.stop {
            return Err(inconsistency);
        }
    }
    Ok(rows)
}

fn bytes_of(attractors: &[Attractor], nodes: usize) -> u64 {
    attractors.iter().map(|attractor| 100 + attractor.states().len() * (32 + nodes / 8)).sum::<usize>() as u64
}
