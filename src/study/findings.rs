//! The attractors, basins and counts of a subject.

use std::time::Duration;

use num_bigint::BigUint;

use super::{Estimate, Heading, Probability, Subject, Unsettled, audit, ratio};
use crate::engines::runs::Runs;
use crate::engines::{
    Attractor, AttractorSet, Basins, Census, Context, LongCycle, Outcome, Settings, Starts, Wanted, follow_starts,
};
use crate::ir::{Space, State};
use crate::watch::{Stop, Watch};

/// What can be asked about the attractors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Every attractor.
    Attractors,
    /// Every attractor, with the exact size of its basin. Under asynchronous update it has a weak and a strong one.
    Basins,
    /// The number of attractors of each period, however many there are.
    Count,
    /// The attractors that random states end on, with an estimate of each basin's share.
    Samples {
        /// How many states to follow.
        samples: u64,
        /// The same seed gives the same states.
        seed: u64,
    },
    /// Every attractor that runs end on, with the probability of that, which is exact to 1e-8.
    Probabilities,
    /// The same, as random runs estimate it.
    SampledProbabilities {
        /// How many runs to make.
        samples: u64,
        /// The same seed gives the same runs.
        seed: u64,
        /// An asynchronous run is given up after this many steps. The default is 100,000, or 100 for each node if that is more.
        steps: Option<u64>,
    },
}

impl Question {
    /// A float counts no further.
    pub(crate) const MOST_SAMPLES: u64 = 1 << 53;

    /// Those of an estimate.
    pub(crate) fn runs(self) -> Option<Runs> {
        match self {
            Self::Samples { samples, seed } | Self::SampledProbabilities { samples, seed, .. } => {
                Some(Runs { count: samples, seed })
            }
            _ => None,
        }
    }

    pub(crate) fn is_of_probabilities(self) -> bool {
        matches!(self, Self::Probabilities | Self::SampledProbabilities { .. })
    }

    pub(super) fn wanted(self) -> Wanted {
        match self {
            Self::Attractors | Self::Probabilities | Self::SampledProbabilities { .. } => Wanted::List,
            Self::Count => Wanted::Count,
            Self::Basins | Self::Samples { .. } => Wanted::Basins,
        }
    }
}

#[derive(Clone)]
pub struct Findings {
    pub heading: Heading,
    pub question: Question,
    pub census: Census,
    pub attractors: Vec<Attractor>,
    /// By period. They are counted, but are not among `attractors`.
    pub long_cycles: Vec<LongCycle>,
    pub outcome: Outcome,
    /// The states that basins are out of: all of them, or the samples followed.
    pub total: BigUint,
    /// For each of `attractors`, if that was asked.
    pub in_minimal_trap_space: Option<Vec<bool>>,
    /// For each of `attractors`, or for none.
    pub details: Vec<Details>,
    /// After a stop, some attractors of which it is not known whether the start reaches them.
    pub undecided: Vec<Attractor>,
    pub unsettled: Option<Unsettled>,
}

/// What has been found out about an attractor, beyond its form.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub size: Option<BigUint>,
    /// The smallest space that holds it.
    pub hull: Option<Space>,
    pub states: Option<Vec<State>>,
    pub basins: Option<Basins>,
    pub probability: Option<Probability>,
}

impl Details {
    pub const NONE: &Self = &Self { size: None, hull: None, states: None, basins: None, probability: None };
}

/// A set of attractors with its list, which has passed the audit.
pub(super) struct Audited {
    pub set: AttractorSet,
    pub list: Vec<Attractor>,
}

impl Subject<'_> {
    pub fn answer(&self, question: Question, context: &Context) -> Findings {
        if question.is_of_probabilities() {
            return self.started().probabilities(question, context);
        }
        let has_weak_basins = question == Question::Basins && !self.model.update.is_deterministic();
        if has_weak_basins || (self.starts_somewhere() && !matches!(question, Question::Samples { .. })) {
            return self.fates(question, context);
        }
        let (set, total) = self.find(question, context);
        let Audited { set, list } = self.audited(set.sampled_if_too_long(), question, context);
        Findings::of_list(self.heading(context.settings.periods), question, set, list, total)
    }

    /// A list that fails the audit is replaced by the reason.
    pub(super) fn audited(&self, mut set: AttractorSet, question: Question, context: &Context) -> Audited {
        const GRACE: Duration = Duration::from_millis(100);
        if !self.model.update.is_deterministic() {
            return self.enclosed(set, context);
        }
        let periods = context.settings.periods;
        let mut watch = context.watch.with_grace(GRACE);
        if set.stop().is_some_and(|stop| context.watch.is_urgent(stop)) {
            set = set.truncated(self.states_shown_in_a_moment());
            watch = Watch::default();
        }
        let (set, list) = set.with_list(&context.memory);
        let mut verdict = audit::check_cycles(self, &list, periods, &watch);
        if verdict.is_ok() && question == Question::Basins && set.stop().is_none() {
            verdict = audit::check_basins(self, &list, periods);
        }
        match verdict {
            Ok(()) => Audited { set, list },
            Err(stop) if context.watch.is_urgent(stop) => self.audited(set.stopped_by(stop), question, context),
            Err(stop) => Audited { set: AttractorSet::stopped(stop), list: Vec::new() },
        }
    }

    /// Also returns the number of states that basins are out of.
    fn find(&self, question: Question, context: &Context) -> (AttractorSet, BigUint) {
        let Some(states_that_fit) = self.states_that_fit(context) else {
            return self.find_within_limits(question, context);
        };
        let (set, total) =
            self.find_within_limits(question, &context.with(|settings| settings.max_states = states_that_fit));
        if set.stop() == Some(Stop::TooManyStates) {
            let stop = Stop::over_cap(&context.memory.gauge);
            return (set.sampled_if_too_long().stopped_by(stop), total);
        }
        (set, total)
    }

    fn find_within_limits(&self, question: Question, context: &Context) -> (AttractorSet, BigUint) {
        let network = self.free_network();
        let levels = self.free_levels();
        if let Question::Samples { samples, seed } = question {
            let start = self.start.as_ref().map(|_| self.free_start());
            let starts = Starts::Drawn(start.as_ref(), seed);
            let (set, followed) = follow_starts(&self.system(&network, context), starts, samples, context);
            return (self.with_held(set), followed.into());
        }
        (self.with_held(self.search(&network, question.wanted(), context)), levels.state_count())
    }

    /// `None` if memory has room for the longest list that is allowed.
    fn states_that_fit(&self, context: &Context) -> Option<usize> {
        const NARROW: usize = 256;
        let settings = &context.settings;
        let has_usual_limits = settings.max_memory.is_none() && settings.max_states <= Settings::DEFAULT_MAX_STATES;
        if self.model.network.size() <= NARROW && has_usual_limits {
            return None;
        }
        if context.memory.fit(self.bytes_per_state().saturating_mul(settings.max_states as u64)).is_ok() {
            return None;
        }
        Some((context.memory.cap() / self.bytes_per_state()) as usize)
    }

    fn bytes_per_state(&self) -> u64 {
        100 + self.model.network.size() as u64 / 2
    }
}

impl Findings {
    pub const MOST_UNDECIDED: usize = 1_000;

    pub fn new(heading: Heading, question: Question, set: AttractorSet, total: BigUint) -> Self {
        let list = set.attractors();
        Self::of_list(heading, question, set, list, total)
    }

    pub(super) fn of_list(
        heading: Heading,
        question: Question,
        set: AttractorSet,
        attractors: Vec<Attractor>,
        total: BigUint,
    ) -> Self {
        let AttractorSet { census, outcome, mut long_cycles, .. } = set;
        // Under the other modes a state of the set stands for an attractor that is no cycle. Samples have no exact basins.
        long_cycles.retain(|_| heading.has_periods() && !matches!(question, Question::Samples { .. }));
        long_cycles.sort_by(|a, b| (&a.period, &a.basin, &a.state).cmp(&(&b.period, &b.basin, &b.state)));
        let (details, undecided) = Default::default();
        Self {
            heading,
            question,
            attractors,
            long_cycles,
            census,
            outcome,
            total,
            in_minimal_trap_space: None,
            details,
            undecided,
            unsettled: None,
        }
    }

    pub fn stop(&self) -> Option<Stop> {
        self.outcome.stop()
    }

    pub fn details(&self, place: usize) -> &Details {
        self.details.get(place).unwrap_or(Details::NONE)
    }

    /// Under asynchronous update, the weak one.
    pub fn basin(&self, place: usize) -> Option<&BigUint> {
        self.attractors[place].basin.as_ref().or(self.details(place).basins.as_ref().map(|basins| &basins.weak))
    }

    pub fn is_estimate(&self) -> bool {
        self.question.runs().is_some()
    }

    /// Samples can always miss an attractor.
    pub fn is_complete(&self) -> bool {
        self.outcome == Outcome::Complete && !self.is_estimate()
    }

    pub fn is_in_minimal_trap_space(&self, place: usize) -> Option<bool> {
        Some(self.in_minimal_trap_space.as_ref()?[place])
    }

    pub fn share(&self, basin: &BigUint) -> f64 {
        ratio(basin, &self.total)
    }

    pub fn estimate(&self, hits: &BigUint) -> Estimate {
        Estimate::of(hits, &self.total)
    }
}
