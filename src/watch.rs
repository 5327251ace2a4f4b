//! Why work stops early, and how running work learns that it should.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Why a search ended before it had the whole answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TimedOut,
    Interrupted,
    /// The list would pass `--max-states`.
    TooManyStates,
    /// The method needs about this many bytes, which is over the cap.
    Memory(u64),
    /// Enumeration was asked of a network of this many nodes.
    TooLarge(usize),
    /// BDDs were needed for a network of this many nodes.
    TooLargeForBdds(usize),
    /// The result failed a check, for this reason. It is a bug in banc, and nothing is shown.
    Inconsistent(&'static str),
    /// An attempt used up its allowance or lost a race. Its caller tries another way.
    GaveUp,
}

impl Stop {
    /// Whether someone is waiting for the run to end.
    pub fn is_urgent(self) -> bool {
        matches!(self, Self::TimedOut | Self::Interrupted)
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
    Deadline(Instant),
    Switch(Switch),
    /// Lets a test stop a run at any of its checks.
    #[cfg(test)]
    Countdown(Arc<std::sync::atomic::AtomicI64>),
}

#[derive(Clone, Debug)]
struct Reason {
    trigger: Trigger,
    stop: Stop,
    /// How long work may go on after the trigger.
    grace: Duration,
}

impl Reason {
    /// When it applies, if that is known yet.
    fn time(&self) -> Option<Instant> {
        let triggered = match &self.trigger {
            Trigger::Deadline(deadline) => *deadline,
            Trigger::Switch(switch) => *switch.0.get()?,
            #[cfg(test)]
            Trigger::Countdown(left) => {
                return (left.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) <= 0).then(Instant::now);
            }
        };
        triggered.checked_add(self.grace)
    }
}

/// The reasons to stop that apply to one piece of work. The default has none.
/// Once it says to stop it always will, so a loop may just end, and leave it to its caller to ask why.
#[derive(Clone, Debug, Default)]
pub struct Watch(Vec<Reason>);

impl Watch {
    fn with(&self, trigger: Trigger, stop: Stop) -> Self {
        let mut watch = self.clone();
        watch.0.push(Reason { trigger, stop, grace: Duration::ZERO });
        watch
    }

    /// This watch, which also stops `duration` from now.
    pub fn within(&self, duration: Duration, stop: Stop) -> Self {
        match Instant::now().checked_add(duration) {
            Some(deadline) => self.with(Trigger::Deadline(deadline), stop),
            None => self.clone(),
        }
    }

    /// This watch, which also stops when `switch` is thrown.
    pub fn until(&self, switch: &Switch, stop: Stop) -> Self {
        self.with(Trigger::Switch(switch.clone()), stop)
    }

    #[cfg(test)]
    pub fn after_checks(&self, checks: usize, stop: Stop) -> Self {
        self.with(Trigger::Countdown(Arc::new((checks as i64).into())), stop)
    }

    /// This watch, for work that is of no use unless it is finished: it gets `grace` from now or
    /// from the stop, whichever is later.
    pub fn with_grace(&self, grace: Duration) -> Self {
        let now = Instant::now();
        let mut watch = self.clone();
        for reason in &mut watch.0 {
            if reason.time().is_some_and(|time| time <= now) {
                reason.trigger = Trigger::Deadline(now);
            }
            reason.grace = grace;
        }
        watch
    }

    /// The user's reasons come before an engine's own.
    pub fn check(&self) -> Result<(), Stop> {
        let mut outcome = Ok(());
        for reason in &self.0 {
            if reason.time().is_some_and(|time| time <= Instant::now()) {
                if reason.stop != Stop::GaveUp {
                    return Err(reason.stop);
                }
                outcome = Err(Stop::GaveUp);
            }
        }
        outcome
    }

    /// Why a solver without a budget gave no answer.
    pub fn reason(&self) -> Stop {
        self.check().err().unwrap_or(Stop::Interrupted)
    }

    pub fn is_stopped(&self) -> bool {
        self.check().is_err()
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
    fn the_users_reason_wins_over_an_engines() {
        let watch = Watch::default().within(Duration::ZERO, Stop::GaveUp);
        assert_eq!(watch.check(), Err(Stop::GaveUp));
        assert_eq!(watch.within(Duration::ZERO, Stop::TimedOut).check(), Err(Stop::TimedOut));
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
