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
mod feedback;
mod walker;

use candidates::Candidates;
pub use feedback::negative_feedback_set;
use feedback::ratcheted;
use walker::Walker;

use super::bdd::{BddEngine, Undecided};
use super::spaces::{Bounds, Collection, Enclosure};
use super::{AttractorSet, Context, Engine, Route, Settings, Turn, Wanted};
use crate::diagnostics::plural;
use crate::ir::{ComponentId, Network, Seen, Space, State};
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
    /// Adds to `found` what needs no BDDs, and returns the rest.
    fn run(&self, found: &mut Collection, context: &Context) -> Result<AttractorSet, Halt> {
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
        if undecided.is_empty() {
            context.progress.advance(1.0);
            return Ok(AttractorSet::none());
        }
        self.resolve(undecided, settled, context)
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

    fn resolve(&self, undecided: Vec<Undecided>, settled: Vec<Space>, context: &Context) -> Result<AttractorSet, Halt> {
        context.progress.mark(Route::UndecidedCandidates);
        context
            .progress
            .say(|| format!("BDDs follow {} that walks left undecided", plural(undecided.len(), "candidate")));
        let mut engine = BddEngine::for_undecided(self.system, undecided, settled, self.wanted);
        engine.run(context)
    }
}

impl Engine for AsynchronousEngine<'_> {
    /// It has no rival, so after a pause it would start again.
    fn resume(&mut self, context: &Context) -> Turn {
        let mut found = Collection::new(&self.system.network, self.wanted);
        let rest = match self.run(&mut found, context) {
            Ok(rest) => rest,
            Err(Halt::Stop(stop)) => AttractorSet::stopped(stop),
            Err(Halt::Pause) => return Turn::Paused,
        };
        Ok(found.finish(context).union(rest, context.settings.max_states)).into()
    }
}
