//! Why work stops early or pauses, and how running work learns that it should.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::gauge::Gauge;
use crate::work::{Meter, Work, charge_this_thread};

/// Why a run ended before it had the whole answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The time-out passed.
    TimedOut,
    /// The run was cancelled, as by Ctrl-C.
    Interrupted,
    /// The list would hold more states than it may.
    TooManyStates,
    /// The method needs about this many bytes, which is over the cap.
    Memory(u64),
    /// Enumeration was asked of a network of this many nodes.
    TooLarge(usize),
    /// BDDs were needed for a network of this many nodes.
    TooLargeForBdds(usize),
    /// The method is past one of its own limits, which no option raises.
    PastLimit(Limit),
    /// The result failed a check, for this reason. It is a bug in banc, and nothing is shown.
    Inconsistent(&'static str),
}

/// A fixed limit of one method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// The gates that it takes to update every node in turn, as asynchronous walks do.
    GatesInSweep,
    /// The decisions in a row that the counter of fixed points makes.
    NestedDecisions,
    /// The states that enumeration keeps at once.
    StatesKept,
    /// The nodes of one BDD.
    BddNodes,
    /// Every engine that could answer has been switched off.
    Engines,
    /// The steps that a synthesis was given.
    Effort,
    /// The jumps of one run in continuous time.
    Jumps,
    /// The digits of a float, which are too few for an exact probability.
    Precision,
}

impl Stop {
    /// The stop of a search that needs more than its cap, by an amount that is not known.
    pub(crate) fn over_cap(gauge: &Gauge) -> Self {
        Self::Memory(gauge.cap().saturating_add(1))
    }

    /// In a few words, as results give it.
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::TimedOut => "timed out",
            Self::Interrupted => "interrupted",
            Self::TooManyStates => "too many states to list",
            Self::Memory(_) => "out of memory",
            Self::TooLarge(_) => "too large to enumerate",
            Self::TooLargeForBdds(_) => "too large for BDDs",
            Self::PastLimit(_) => "past a limit of the method",
            Self::Inconsistent(_) => "internal error",
        }
    }

    /// Whether another method might succeed where this one stopped.
    pub(crate) fn is_of_one_method(self) -> bool {
        matches!(self, Self::Memory(_) | Self::TooLarge(_) | Self::TooLargeForBdds(_) | Self::PastLimit(_))
    }
}

/// An engine's turn is over, or its result is no longer needed. Users never see this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paused;

/// Why an engine cannot go on now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Stop(Stop),
    Pause,
}

impl Halt {
    /// The stop, for a caller that hands a pause on with `?`.
    pub fn or_pause(self) -> Result<Stop, Paused> {
        match self {
            Self::Stop(stop) => Ok(stop),
            Self::Pause => Err(Paused),
        }
    }

    /// The stop of work that had no turn to run out of.
    pub fn outside_a_race(self) -> Stop {
        self.or_pause().unwrap_or(Stop::Inconsistent("a search was paused outside a race"))
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// A switch that another thread can throw.
#[derive(Clone, Debug, Default)]
pub struct Switch(Arc<OnceLock<Instant>>);

impl Switch {
    pub fn throw(&self) {
        self.0.get_or_init(Instant::now);
    }

    pub fn is_thrown(&self) -> bool {
        self.0.get().is_some()
    }
}

#[derive(Clone, Debug)]
enum Trigger {
    Deadline(Instant, Stop),
    Switch(Switch, Stop),
    Gauge(Arc<Gauge>),
    /// Lets a test stop a run at any of its checks.
    #[cfg(test)]
    Countdown(Arc<std::sync::atomic::AtomicI64>, Stop),
}

#[derive(Clone, Debug)]
struct Reason {
    trigger: Trigger,
    /// How long work may go on after the trigger.
    grace: Duration,
}

impl Reason {
    /// The stop, if it applies by now.
    fn stop(&self) -> Option<Stop> {
        let (triggered, stop) = match &self.trigger {
            Trigger::Deadline(deadline, stop) => (deadline, *stop),
            Trigger::Switch(switch, stop) => (switch.0.get()?, *stop),
            Trigger::Gauge(gauge) => (gauge.full_since()?, Stop::over_cap(gauge)),
            #[cfg(test)]
            Trigger::Countdown(left, stop) => {
                return (left.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) <= 0).then_some(*stop);
            }
        };
        let due = triggered.checked_add(self.grace)?;
        if due <= Instant::now() { Some(stop) } else { None }
    }
}

/// The reasons to stop or to pause that apply to one piece of work. The default has none.
/// Once one applies it always will, so a loop may just end, and leave it to its caller to ask why.
#[derive(Clone, Debug, Default)]
pub struct Watch {
    reasons: Vec<Reason>,
    /// The meter and the budget of each turn that the work is part of.
    turns: Vec<(Meter, Work)>,
    pauses: Vec<Switch>,
}

impl Watch {
    fn with(&self, trigger: Trigger) -> Self {
        let mut watch = self.clone();
        watch.reasons.push(Reason { trigger, grace: Duration::ZERO });
        watch
    }

    /// This watch, which also stops `duration` from now.
    pub fn within(&self, duration: Duration, stop: Stop) -> Self {
        match Instant::now().checked_add(duration) {
            Some(deadline) => self.with(Trigger::Deadline(deadline, stop)),
            None => self.clone(),
        }
    }

    /// This watch, which also stops when `switch` is thrown.
    pub fn until(&self, switch: &Switch, stop: Stop) -> Self {
        self.with(Trigger::Switch(switch.clone(), stop))
    }

    /// This watch, which also stops when `gauge` is full.
    pub fn until_full(&self, gauge: &Arc<Gauge>) -> Self {
        self.with(Trigger::Gauge(gauge.clone()))
    }

    #[cfg(test)]
    pub fn after_checks(&self, checks: usize, stop: Stop) -> Self {
        self.with(Trigger::Countdown(Arc::new((checks as i64).into()), stop))
    }

    /// This watch, for work that is of no use unless it is finished: it gets `grace` from now or
    /// from the stop, whichever is later.
    pub fn with_grace(&self, grace: Duration) -> Self {
        let mut watch = self.clone();
        for reason in &mut watch.reasons {
            if let Some(stop) = reason.stop() {
                reason.trigger = Trigger::Deadline(Instant::now(), stop);
            }
            reason.grace = grace;
        }
        watch
    }

    /// This watch, which also pauses once `budget` of work has been done under it. `meter` counts that work.
    pub fn for_a_turn(&self, meter: &Meter, budget: Work) -> Self {
        let mut watch = self.clone();
        watch.turns.push((meter.clone(), budget));
        watch.read_clock(Duration::ZERO);
        watch
    }

    /// This watch, which also pauses when `switch` is thrown.
    pub fn pausing_at(&self, switch: &Switch) -> Self {
        let mut watch = self.clone();
        watch.pauses.push(switch.clone());
        watch
    }

    /// Only the reasons to stop, for a thread that outlives the present turn.
    pub fn without_pauses(&self) -> Self {
        Self { reasons: self.reasons.clone(), ..Self::default() }
    }

    /// Brings the meters up to date with this thread's work, to within `interval`.
    pub fn read_clock(&self, interval: Duration) {
        if !self.turns.is_empty() {
            charge_this_thread(self.turns.iter().map(|(meter, _)| meter), interval);
        }
    }

    /// Adds work that another thread has done for this one.
    pub fn charge(&self, work: Work) {
        for (meter, _) in &self.turns {
            meter.add(work);
        }
    }

    /// Fails if the run is to stop. It takes no notice of pauses.
    pub fn check(&self) -> Result<(), Stop> {
        match self.reasons.iter().find_map(Reason::stop) {
            Some(stop) => Err(stop),
            None => Ok(()),
        }
    }

    /// Whether `stop` ends the whole run, and not just one method or one list. What was found must then be shown at once.
    pub fn is_urgent(&self, stop: Stop) -> bool {
        match stop {
            Stop::TimedOut | Stop::Interrupted => true,
            Stop::Memory(_) => self.check().is_err(),
            Stop::TooManyStates
            | Stop::TooLarge(_)
            | Stop::TooLargeForBdds(_)
            | Stop::PastLimit(_)
            | Stop::Inconsistent(_) => false,
        }
    }

    /// Fails if the run is to stop, or else if the work is to pause.
    pub fn check_turn(&self) -> Result<(), Halt> {
        const CLOCK_INTERVAL: Duration = Duration::from_micros(50);
        self.check()?;
        self.read_clock(CLOCK_INTERVAL);
        let is_spent = self.turns.iter().any(|(meter, budget)| meter.total() >= *budget);
        if is_spent || self.pauses.iter().any(Switch::is_thrown) { Err(Halt::Pause) } else { Ok(()) }
    }

    /// Why a solver without a budget gave no answer, outside any turn.
    pub fn reason(&self) -> Stop {
        self.check().err().unwrap_or(Stop::Interrupted)
    }

    /// Whether work is to end for now, for a stop or a pause.
    pub fn is_stopped(&self) -> bool {
        self.check_turn().is_err()
    }

    /// `items`, until a stop. It suits items too small to be worth a check each.
    pub fn guard<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> + use<I> {
        const ITEMS_PER_CHECK: usize = 1_024;
        let watch = self.clone();
        let may_go_on = move |count: usize| !count.is_multiple_of(ITEMS_PER_CHECK) || !watch.is_stopped();
        items.into_iter().enumerate().take_while(move |(place, _)| may_go_on(place + 1)).map(|(_, item)| item)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONG: Duration = Duration::from_secs(3_600);

    #[test]
    fn a_stop_wins_over_a_pause_and_a_pause_is_no_stop() {
        let spent = Watch::default().for_a_turn(&Meter::new(), Work::ZERO);
        assert_eq!((spent.check(), spent.check_turn()), (Ok(()), Err(Halt::Pause)));
        assert_eq!(spent.within(Duration::ZERO, Stop::TimedOut).check_turn(), Err(Halt::Stop(Stop::TimedOut)));
        assert_eq!(spent.without_pauses().check_turn(), Ok(()));
    }

    #[test]
    fn work_counts_against_every_turn_that_it_is_part_of() {
        let inner = Watch::default().for_a_turn(&Meter::new(), LONG).for_a_turn(&Meter::new(), 2 * LONG);
        assert!(!inner.is_stopped());
        inner.charge(LONG);
        assert!(inner.is_stopped());
    }

    #[test]
    fn grace_delays_both_deadlines_and_switches() {
        let switch = Switch::default();
        let watch = Watch::default().within(Duration::ZERO, Stop::TimedOut).until(&switch, Stop::Interrupted);
        let lenient = watch.with_grace(LONG);
        switch.throw();
        assert_eq!(lenient.check(), Ok(()));
        assert_eq!(watch.with_grace(Duration::ZERO).check(), Err(Stop::TimedOut));
    }

    #[test]
    fn a_deadline_past_the_end_of_time_is_none() {
        assert_eq!(Watch::default().within(Duration::MAX, Stop::TimedOut).with_grace(LONG).check(), Ok(()));
    }

    #[test]
    fn a_guard_ends_an_endless_iterator() {
        assert_eq!(Watch::default().after_checks(2, Stop::TimedOut).guard(0..).count(), 3 * 1_024 - 1);
    }
}
