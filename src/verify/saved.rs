//! A list of attractors as `--format json` wrote it, and the claim that it makes about a model.

use std::collections::HashMap;

use serde::Deserialize;

use super::Claim;
use crate::diagnostics::{Diagnostic, name_list, plural, quoted};
use crate::ids::Table;
use crate::ir::{ComponentId, Level, Model, State, Update};
use crate::schema::{self, About, Attractor};

type Refusal = Box<Diagnostic>;

#[derive(Deserialize)]
pub struct SavedResult {
    schema: u32,
    #[serde(flatten)]
    pub about: About,
    attractors: Option<Vec<Attractor<Vec<String>>>>,
}

const HOW_TO_SAVE: &str =
    "save a list with `banc MODEL -o RESULT.json`; counts, screens and trajectories cannot be verified";

fn refusal(message: String, hint: &str) -> Refusal {
    Box::new(Diagnostic::error(message).hint(hint))
}

impl SavedResult {
    /// `name` is the file's, for messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Refusal> {
        let saved: Self = serde_json::from_str(text)
            .map_err(|error| refusal(format!("{name} is not a result of banc's: {error}"), HOW_TO_SAVE))?;
        if saved.schema != schema::VERSION {
            return Err(refusal(
                format!("{name} has schema {}, and this banc reads 1", saved.schema),
                "use a newer banc",
            ));
        }
        if saved.attractors.is_none() {
            return Err(refusal(format!("{name} holds no list of attractors"), HOW_TO_SAVE));
        }
        if saved.about.start.is_some() || !saved.about.altered.is_empty() {
            let message =
                format!("{name} was made with a start, a range or a fixed interaction, which `verify` does not follow");
            return Err(refusal(message, "verify the list without a start; `--emit ban` writes an altered model out"));
        }
        Ok(saved)
    }

    /// They are no part of its claim.
    pub fn has_trap_space_marks(&self) -> bool {
        self.attractors.iter().flatten().any(|attractor| attractor.in_minimal_trap_space.is_some())
    }

    /// The condition, if there is one, must be the model's already.
    pub fn claim<'a>(&self, model: &'a Model) -> Result<Claim<'a>, Refusal> {
        let columns = self.columns(model)?;
        let levels = &model.levels;
        let mut held = Table::filled(None, model.components.len());
        let components: HashMap<&str, ComponentId> = model.names().zip(model.components.ids()).collect();
        for (name, &number) in &self.about.held {
            match (components.get(name.as_str()), Level::new(number)) {
                (Some(&component), Some(level)) if level <= levels.highest(component) => held[component] = Some(level),
                _ => {
                    let message = format!("the result holds {} at {number}", quoted(name));
                    return Err(refusal(message, "only a node can be held, at one of its levels"));
                }
            }
        }
        let max_period = self.about.max_period.map(usize::from);
        let (update, substeps) = self.update(model, &components)?;
        let mut claim = Claim {
            network: &model.network,
            levels,
            held,
            update,
            substeps,
            max_period,
            cycles: Vec::new(),
            basins: Vec::new(),
        };
        for (place, attractor) in self.attractors.iter().flatten().enumerate() {
            let malformed =
                |what: String| refusal(format!("attractor {} {what}", place + 1), "the file may have been edited");
            let (period, states) = (attractor.period.unwrap_or(0), attractor.states.as_deref().unwrap_or_default());
            if states.is_empty() || period != states.len() {
                return Err(malformed(format!("has period {period}, and {}", plural(states.len(), "state"))));
            }
            let mut cycle = Vec::new();
            for text in states {
                let Some(state) = read_state(text, &columns, model) else {
                    return Err(malformed(format!(
                        "has the state {}, which is not a level for each node",
                        quoted(text)
                    )));
                };
                cycle.push(state);
            }
            claim.cycles.push(cycle);
            claim.basins.push(attractor.basin.clone().map(|basin| basin.0));
        }
        Ok(claim)
    }

    /// The update mode is the result's, whichever the model states, and so is the order of the nodes in its substeps.
    fn update(
        &self,
        model: &Model,
        components: &HashMap<&str, ComponentId>,
    ) -> Result<(Update, Vec<Vec<ComponentId>>), Refusal> {
        let find = |name: &str| {
            let message = format!("the result's schedule has {}, which is no node", quoted(name));
            components.get(name).copied().ok_or_else(|| refusal(message, "the file may have been edited"))
        };
        let update = match &self.about.update {
            Some(text) => Update::parse(text, &model.naming().names, find)?,
            None => Update::Parallel,
        };
        if !update.is_deterministic() {
            let message = format!("a result under {} update cannot be verified", update.adjective());
            return Err(refusal(
                message,
                "`banc verify` checks cycles; to check this, search again with no passes and another engine",
            ));
        }
        model.check_update(&update)?;
        let order: Vec<ComponentId> = self.about.model.nodes.iter().map(|name| find(name)).collect::<Result<_, _>>()?;
        let substeps = update.substeps(&order);
        Ok((update, substeps))
    }

    /// For each node of the model, its place in the saved states. Another file of the same model may order them otherwise.
    fn columns(&self, model: &Model) -> Result<Vec<usize>, Refusal> {
        const HINT: &str = "give the model that the result was made from";
        let places: HashMap<&str, usize> = self.about.model.nodes.iter().map(String::as_str).zip(0..).collect();
        let mut lacking = model.names().filter(|name| !places.contains_key(name)).peekable();
        if lacking.peek().is_some() {
            return Err(refusal(format!("the result lacks the model's {}", name_list(lacking)), HINT));
        }
        if self.about.model.nodes.len() != model.components.len() {
            let message = format!(
                "the result has {}, and the model {}",
                plural(self.about.model.nodes.len(), "node"),
                model.components.len()
            );
            return Err(refusal(message, HINT));
        }
        Ok(model.names().map(|name| places[name]).collect())
    }
}

fn read_state(text: &str, columns: &[usize], model: &Model) -> Option<State> {
    let saved: Vec<Level> = text.chars().map(Level::from_digit).collect::<Option<_>>()?;
    if saved.len() != columns.len() {
        return None;
    }
    model.levels.encode(&columns.iter().map(|&column| saved[column]).collect::<Vec<Level>>())
}
