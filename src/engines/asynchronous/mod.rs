//! Asynchronous attractors, exactly.
//!
//! The search keeps a set of *candidates*, of which every attractor has at least one. `feedback` gives the first set.
//! A candidate may be moved along any path, since no path leaves an attractor. So `walker` moves them all, and those that
//! meet become one.
//!
//! A candidate that can reach no other is in an attractor, and is its only one: it reaches some attractor, whose candidate
//! must be itself. That is certain if the smallest trap space round it holds no other candidate, which is how nearly every
//! search ends. An attractor outside every minimal trap space, or two in one, leaves candidates undecided, and BDDs then find
//! out what each can reach. The outline is that of biobalm (Trinh, Park, Pastva and Rozum, 2025).

mod candidates;
mod fates;
mod feedback;
mod scout;
mod undecided;
mod walker;

use candidates::Candidates;
pub use candidates::within as states_within;
pub use fates::{Basins, Fates};
pub use feedback::negative_feedback_set;
use feedback::ratcheted;
pub use scout::Scout;
use undecided::Undecided;
use walker::Walker;

use super::spaces::{Bounds, Collection, Enclosure};
use super::{AttractorSet, Context, Engine, Route, Settings, Turn, Wanted};
use crate::diagnostics::plural;
use crate::ir::{ComponentId, Network, Seen, State};
use crate::system::System;
use crate::watch::{Halt, Paused};

/// Lists the fixed points of a network.
pub type FixedPoints = fn(&Network, &Context) -> Result<AttractorSet, Paused>;

pub struct AsynchronousEngine<'a> {
    pub system: &'a System<'a>,
    /// A negative feedback set.
    pub feedback: &'a [ComponentId],
    pub wanted: Wanted,
    pub fixed_points: FixedPoints,
}

impl AsynchronousEngine<'_> {
    fn run(&self, found: &mut Collection, context: &Context) -> Result<(), Halt> {
        let mut walker = Walker::new(self.system)?;
        let first = self.first_candidates(&mut walker, context)?;
        let bounds = Bounds::of(&self.system.network, context)?;
        let mut candidates = Candidates::new(first, Enclosure::new(&self.system.network, &bounds));
        let thinned = candidates.thin(&mut walker, context);
        for state in context.memory.watch().guard(&candidates.fixed) {
            found.add(state, &self.survey_of_state(state));
        }
        thinned?;
        context.memory.watch().check()?;
        let mut undecided = Vec::new();
        let mut settled = candidates.fixed_points_among_undecided();
        for (state, space) in candidates.moving() {
            let possible = bounds.survey(space);
            let is_alone = candidates.is_alone(state, space);
            if is_alone && walker.sees_all(&possible, state, &self.system.network, context)? {
                found.add(state, &possible);
                settled.push(space.clone());
            } else {
                undecided.push(Undecided { state: state.clone(), space: space.clone(), possible });
            }
        }
        if !undecided.is_empty() {
            context.progress.mark(Route::UndecidedCandidates);
            context
                .progress
                .say(|| format!("BDDs follow {} that walks left undecided", plural(undecided.len(), "candidate")));
            for (candidate, survey) in
                undecided.iter().zip(undecided::surveys(self.system, &undecided, &settled, context)?)
            {
                if let Some(survey) = survey {
                    found.add(&candidate.state, &survey);
                }
            }
        }
        context.progress.advance(1.0);
        Ok(())
    }

    fn first_candidates(&self, walker: &mut Walker, context: &Context) -> Result<Vec<State>, Halt> {
        let ratcheted = ratcheted(self.system, self.feedback, &walker.sample(context)?);
        let most = context.settings.max_states.max(Settings::DEFAULT_MAX_STATES);
        let listing = context.portion(0.0).for_fixed_points().with(|settings| settings.max_states = most);
        let set = (self.fixed_points)(&ratcheted, &listing).map_err(|Paused| Halt::Pause)?;
        if let Some(stop) = set.stop() {
            return Err(stop.into());
        }
        let mut states: Vec<State> = context.watch.guard(set.states()).collect();
        context.watch.check_turn()?;
        states.sort_unstable();
        let [cut, left] = [plural(self.feedback.len(), "node"), plural(states.len(), "candidate")];
        context.progress.say(|| format!("cutting every negative cycle, at {cut}, leaves {left}"));
        Ok(states)
    }

    fn survey_of_state(&self, state: &State) -> Vec<Seen> {
        if self.system.network.has_condition() || self.system.network.has_breakdown() {
            return self.system.network.survey(std::slice::from_ref(state));
        }
        vec![Seen { on: true, off: false }]
    }
}

impl Engine for AsynchronousEngine<'_> {
    /// It has no rival, so after a pause it would start again.
    fn resume(&mut self, context: &Context) -> Turn {
        let mut found = Collection::new(&self.system.network, self.wanted);
        let stop = self.run(&mut found, context).err().map(Halt::or_pause).transpose();
        stop.map(|stop| found.finish(context).stopped_by(stop)).into()
    }
}
