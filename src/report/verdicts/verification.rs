//! The verdict of `banc verify`.

use serde::Serialize;

use super::Judgement;
use crate::diagnostics::{grouped, name_list, plural};
use crate::ir::{Model, State};
use crate::report::Report;
use crate::report::words::kind;
use crate::verify::{Claim, Fault, Recount, Verdict};
use crate::watch::Stop;

pub struct Verification<'a> {
    pub model: &'a Model,
    pub claim: &'a Claim<'a>,
    /// Whether the result says which attractors lie in a minimal trap space.
    pub has_marks: bool,
    pub verdict: Verdict,
    /// The length of the last path that the solver was asked for.
    pub updates: Option<usize>,
    /// If basins were checked.
    pub recount: Option<Recount>,
}

#[derive(Default, Serialize)]
struct Fields {
    verified: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    update: Option<String>,
    #[serde(flatten)]
    refutation: Option<Refutation>,
    updates: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    basins_proved: Option<bool>,
}

#[derive(Serialize)]
struct Refutation {
    fault: String,
    state: Option<String>,
}

impl Verification<'_> {
    pub fn judgement(&self) -> Box<dyn Report> {
        let mut fields = Fields {
            verified: Some(matches!(self.verdict, Verdict::Proved)),
            update: Some(self.claim.update.spell(&self.model.naming().names)),
            updates: self.updates,
            ..Fields::default()
        };
        let text = match &self.verdict {
            Verdict::Undecided(stop) => return undecided(*stop, self.updates),
            Verdict::Proved => {
                fields.basins_proved = self.recount.as_ref().map(is_proof);
                self.proof()
            }
            Verdict::Refuted(fault) => {
                let state = witness(fault).map(|state| self.model.levels.spell(state));
                fields.refutation = Some(Refutation { fault: self.describe(fault), state });
                format!("wrong: {}, under {} update\n", self.describe(fault), self.claim.update.adjective())
            }
        };
        Box::new(Judgement { holds: fields.verified, fields, text })
    }

    fn proof(&self) -> String {
        let claim = self.claim;
        let mut text = format!("verified: {} has exactly {}", self.model.name, plural(claim.cycles.len(), "attractor"));
        if let Some(longest) = claim.max_period {
            text += &format!(" of period up to {}", grouped(longest));
        }
        if claim.network.has_condition() {
            text += " that meet the result's condition";
        }
        text += &format!(" under {} update", claim.update.adjective());
        let held = claim.held.iter().flatten().count();
        if held > 0 {
            text += &format!(", with {} held", plural(held, "node"));
        }
        let path = if claim.max_period == self.updates { "closed path of up to" } else { "path of" };
        let updates = plural(self.updates.unwrap_or(0), "update");
        text += &format!("\nEach listed cycle follows the rules, and no {path} {updates} ends outside the list.\n");
        if claim.network.sometimes_required().next().is_some() {
            text += "The attractors that fail only a `sometimes` or an `oscillates` were found, and added to it for that.\n";
        }
        match &self.recount {
            None => {}
            Some(recount) if is_proof(recount) => text += "Each basin size was counted again, from every state.\n",
            Some(Recount { followed, .. }) => {
                let states = plural(followed, "state");
                text += &format!(
                    "The basin sizes are not proved, but their sum and the paths from {states} agree with them.\n"
                );
            }
        }
        if self.has_marks {
            text += "Which attractors lie in a minimal trap space was not checked.\n";
        }
        text
    }

    fn describe(&self, fault: &Fault) -> String {
        let levels = &self.model.levels;
        let state = witness(fault).map_or(String::new(), |state| levels.spell(state));
        match fault {
            Fault::WrongSuccessor { attractor, listed, real, .. } => {
                let differing = levels.components().filter(|&id| levels.level(listed, id) != levels.level(real, id));
                let names = name_list(differing.map(|component| self.model.name_of(component)));
                let [listed, real] = [listed, real].map(|state| levels.spell(state));
                format!(
                    "in attractor {}, {state} leads to {real}, not to {listed}; they differ in {names}",
                    attractor + 1
                )
            }
            Fault::RepeatedState { attractor, .. } => format!("attractor {} lists {state} again", attractor + 1),
            Fault::BreaksCondition { attractor, .. } => {
                format!("in attractor {}, {state} breaks the result's condition", attractor + 1)
            }
            Fault::TooLong { attractor, .. } => {
                format!("attractor {}, through {state}, is longer than the result's `max_period`", attractor + 1)
            }
            Fault::Missing { period, .. } => format!("the list lacks the {} through {state}", kind(*period)),
            Fault::BasinsDoNotAddUp { sum, states } => {
                format!("the basins add up to {}, and the model has {}", grouped(sum), plural(states, "state"))
            }
            Fault::BasinWithinCycle { attractor } => {
                format!("the basin of attractor {} is smaller than its cycle", attractor + 1)
            }
            Fault::WrongBasin { attractor, recount } => {
                let size = grouped(self.claim.basins[*attractor].clone().unwrap_or_default());
                let [hits, followed] = [recount.hits[*attractor], recount.followed].map(grouped);
                let states =
                    if recount.is_exhaustive { format!("the {followed}") } else { format!("{followed} random") };
                format!("attractor {} has the basin {size}, but {hits} of {states} states end on it", attractor + 1)
            }
        }
    }
}

/// `updates` is known once the listed cycles have been replayed.
pub fn undecided(stop: Stop, updates: Option<usize>) -> Box<dyn Report> {
    let known = if updates.is_some() { "; every attractor listed is real, but there may be others" } else { "" };
    let fields = Fields { stopped: Some(stop.reason()), updates, ..Fields::default() };
    Box::new(Judgement { holds: None, fields, text: format!("UNDECIDED: {}{known}\n", stop.reason()) })
}

fn is_proof(recount: &Recount) -> bool {
    recount.is_exhaustive && recount.unsettled == 0
}

fn witness(fault: &Fault) -> Option<&State> {
    match fault {
        Fault::WrongSuccessor { state, .. }
        | Fault::RepeatedState { state, .. }
        | Fault::BreaksCondition { state, .. }
        | Fault::TooLong { state, .. }
        | Fault::Missing { state, .. } => Some(state),
        Fault::BasinsDoNotAddUp { .. } | Fault::BasinWithinCycle { .. } | Fault::WrongBasin { .. } => None,
    }
}
