//! Why a search stopped, and what to try that has not been tried.

use crate::diagnostics::{Words, emission, grouped, option, option_at, plural, words};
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
    pub fn advice(self, stop: Stop) -> Words {
        let is_list = matches!(self.question, Some(Question::Attractors | Question::Basins)) && !self.has_readouts;
        let sampled_basins =
            ["`--emit basins --samples 100000`", "`basins(samples=100000)`", "`banc_basins(samples = 100000)`"];
        let samples = match self.question {
            Some(Question::Probabilities) => Some(words!("estimate with {}", option_at("samples", "100000"))),
            _ if self.is_nondeterministic => None,
            None | Some(Question::Samples { .. } | Question::SampledProbabilities { .. }) => None,
            Some(Question::Basins) => Some(words!("estimate with {}", option_at("samples", "100000"))),
            Some(_) => Some(words!("estimate with {}", Words::each(sampled_basins))),
        };
        let short_cycles = match (self.can_bound_period, self.is_nondeterministic) {
            (false, _) => None,
            (true, false) => Some(words!("look for short cycles with {}", option("max-period"))),
            (true, true) => Some(words!("look for fixed points alone with {}", option_at("max-period", "1"))),
        };
        let ways = match stop {
            Stop::Inconsistent(_) => {
                return "this is a bug in banc, so no result is shown; please report it with the model and the command"
                    .into();
            }
            Stop::PastLimit(Limit::Jumps) => {
                return "lower the rates of the nodes that keep changing, or shorten the time".into();
            }
            Stop::TooManyStates if self.question.is_some_and(Question::is_of_probabilities) => vec![
                samples,
                (!self.has_readouts).then(|| words!("group the attractors with {}", option("readout"))),
                self.holding(),
                Some(words!("raise {}", option("max-states"))),
            ],
            Stop::TimedOut | Stop::Interrupted | Stop::TooLargeForBdds(_) | Stop::PastLimit(_) => {
                vec![self.holding(), short_cycles, samples]
            }
            Stop::Memory(_) => {
                vec![Some(words!("raise {} or the job's own limit", option("max-memory"))), self.holding(), samples]
            }
            Stop::TooLarge(_) => vec![
                self.can_choose_engine.then(|| words!("use {}", option_at("engine", "auto"))),
                self.holding(),
                samples,
            ],
            Stop::TooManyStates => vec![
                is_list.then(|| words!("group the attractors with {}", grouping())),
                is_list.then(|| words!("use {}", emission("count"))),
                self.holding(),
                self.can_filter.then(|| words!("pick attractors with {}", option("where"))),
                Some(words!("raise {}", option("max-states"))),
            ],
        };
        match &Vec::from_iter(ways.into_iter().flatten())[..] {
            [] if matches!(stop, Stop::PastLimit(_)) => "hold more nodes".into(),
            [] => "give it longer, or a smaller model".into(),
            ways => Words::alternatives(ways),
        }
    }

    pub fn cause(self, stop: Stop) -> String {
        if stop == Stop::TooManyStates && self.question == Some(Question::Probabilities) {
            return format!("exact probabilities would need more than {}", plural(self.max_states, "state"));
        }
        cause(stop, self.max_states)
    }

    pub fn holding(self) -> Option<Words> {
        let [inputs, set] = [option_at("inputs", "0"), option("set")];
        match (self.can_hold_inputs, self.can_set) {
            (true, true) => Some(words!("hold nodes with {} or {}", inputs, set)),
            (true, false) => Some(words!("hold the free inputs with {}", inputs)),
            (false, true) => Some(words!("hold nodes with {}", set)),
            (false, false) => self.question.map(|_| "hold more nodes".into()),
        }
    }
}

/// How to ask for phenotypes.
pub fn grouping() -> Words {
    Words::each(["`--readout A,B`", r#"`phenotypes(["A", "B"])`"#, "`banc_phenotypes()`"])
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
        Stop::PastLimit(Limit::Effort) => "the effort is spent".to_owned(),
        Stop::PastLimit(Limit::Jumps) => "a run jumps so fast that it would never reach the end of the time".to_owned(),
        Stop::PastLimit(Limit::Precision) => {
            "runs stay undecided for too many steps for a result that is exact to 1e-8".to_owned()
        }
        Stop::Inconsistent(flaw) => format!("internal error: {flaw}"),
        Stop::TooLarge(nodes) => {
            let size = plural(nodes, "node");
            format!("{size} (2^{nodes} states) are too many to enumerate; the limit is {LARGEST_ENUMERATION}")
        }
    }
}
