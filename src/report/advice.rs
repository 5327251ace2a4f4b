//! Why a search stopped, and what to try that has not been tried.

use crate::diagnostics::{grouped, plural};
use crate::engines::LARGEST_ENUMERATION;
use crate::limits;
use crate::study::Question;
use crate::watch::{Limit, Stop};

/// What a run could still be given. By default it can only have its limits raised.
#[derive(Clone, Copy, Debug, Default)]
pub struct Remedies {
    /// The limit that it had.
    pub max_states: usize,
    pub can_hold_inputs: bool,
    pub can_set: bool,
    pub can_bound_period: bool,
    pub can_filter: bool,
    pub can_choose_engine: bool,
    /// What was asked of the main command.
    pub question: Option<Question>,
    pub has_readouts: bool,
    /// The update is asynchronous or permissive, so there are no basins and no periods.
    pub is_nondeterministic: bool,
}

impl Remedies {
    /// The hint that goes with `stop`.
    pub fn advice(self, stop: Stop) -> String {
        let is_list = matches!(self.question, Some(Question::Attractors | Question::Basins)) && !self.has_readouts;
        let samples = match self.question {
            _ if self.is_nondeterministic => None,
            None | Some(Question::Samples { .. }) => None,
            Some(Question::Basins) => Some("estimate with `--samples 100000`"),
            Some(_) => Some("estimate with `--emit basins --samples 100000`"),
        };
        let short_cycles = match (self.can_bound_period, self.is_nondeterministic) {
            (false, _) => None,
            (true, false) => Some("look for short cycles with `--max-period`"),
            (true, true) => Some("look for fixed points alone with `--max-period 1`"),
        };
        let ways: Vec<Option<&str>> = match stop {
            Stop::Inconsistent(_) => {
                return "this is a bug in banc, so no result is shown; please report it with the model and the command"
                    .to_owned();
            }
            Stop::TimedOut | Stop::Interrupted | Stop::TooLargeForBdds(_) | Stop::PastLimit(_) => {
                vec![self.holding(), short_cycles, samples]
            }
            Stop::Memory(_) => vec![Some("raise `--max-memory` or the job's own limit"), self.holding(), samples],
            Stop::TooLarge(_) => vec![self.can_choose_engine.then_some("use `--engine auto`"), self.holding(), samples],
            Stop::TooManyStates => vec![
                is_list.then_some("group the attractors with `--readout A,B`"),
                is_list.then_some("use `--emit count`"),
                self.holding(),
                self.can_filter.then_some("pick attractors with `--where`"),
                Some("raise `--max-states`"),
            ],
        };
        match &ways.into_iter().flatten().collect::<Vec<&str>>()[..] {
            [] if matches!(stop, Stop::PastLimit(_)) => "hold more nodes".to_owned(),
            [] => "give it longer, or a smaller model".to_owned(),
            [only] => (*only).to_owned(),
            [others @ .., last] => format!("{}, or {last}", others.join(", ")),
        }
    }

    pub fn holding(self) -> Option<&'static str> {
        match (self.can_hold_inputs, self.can_set) {
            (true, true) => Some("hold nodes with `--inputs 0` or `--set`"),
            (true, false) => Some("hold the free inputs with `--inputs 0`"),
            (false, true) => Some("hold nodes with `--set`"),
            (false, false) => self.question.map(|_| "hold more nodes"),
        }
    }
}

/// `max_states` is the limit that the search had.
pub fn cause(stop: Stop, max_states: usize) -> String {
    match stop {
        Stop::TimedOut => "the time-out passed".to_owned(),
        Stop::Interrupted => "interrupted".to_owned(),
        Stop::TooManyStates => format!("the list would hold more than {}", plural(max_states, "state")),
        Stop::Memory(bytes) => {
            let megabytes = grouped(bytes.div_ceil(1_000_000));
            format!("going on would take about {megabytes} MB of memory or more, which is over the cap")
        }
        Stop::TooLargeForBdds(nodes) => format!("{} are too many for BDDs", plural(nodes, "node")),
        Stop::PastLimit(Limit::GatesInSweep) => {
            format!("updating every node in turn is past the limit of {} gates", grouped(limits::GATES_IN_SUBSTEPS))
        }
        Stop::PastLimit(Limit::NestedDecisions) => {
            "the counter of fixed points is past the limit of its depth".to_owned()
        }
        Stop::PastLimit(Limit::StatesKept) => "enumeration is past its limit of 2^31 states at once".to_owned(),
        Stop::PastLimit(Limit::BddNodes) => "a BDD is past the limit of 2^30 nodes".to_owned(),
        Stop::PastLimit(Limit::Engines) => "every engine that could answer is switched off".to_owned(),
        Stop::Inconsistent(flaw) => format!("internal error: {flaw}"),
        Stop::TooLarge(nodes) => {
            let size = plural(nodes, "node");
            format!("{size} (2^{nodes} states) are too many to enumerate; the limit is {LARGEST_ENUMERATION}")
        }
    }
}
