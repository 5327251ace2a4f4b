//! Settles the candidates that walks left undecided, with sets of states.
//!
//! A candidate that reaches another is dropped, since any attractor that it is in has the other too. One that reaches no
//! other is in an attractor, which is then just the states that it reaches.

use crate::engines::sets::{Attempt, Direction, StateSets, Steps};
use crate::engines::{Context, Route};
use crate::ir::{Lit, Seen, Space, State};
use crate::system::System;
use crate::watch::Halt;

pub struct Undecided {
    pub state: State,
    /// The smallest trap space round it.
    pub space: Space,
    /// The values that each observed wire takes there.
    pub possible: Vec<Seen>,
}

/// For each candidate so far, what the observed wires do on its attractor, unless it has been dropped.
type Surveys = Vec<Option<Vec<Seen>>>;

/// Every other candidate that they might reach is the only one in one of the `settled` trap spaces.
pub fn surveys(
    system: &System,
    undecided: &[Undecided],
    settled: &[Space],
    context: &Context,
) -> Result<Surveys, Halt> {
    let observed: Vec<Lit> = system.network.observed().collect();
    let settle = |direction: Direction, sets: &mut StateSets, surveys: &mut Surveys| -> Attempt<()> {
        let mut others = sets.none();
        let is_left = |&(place, _): &(usize, &Undecided)| surveys.get(place).is_none_or(Option::is_some);
        let left = undecided.iter().enumerate().filter(is_left).map(|(_, candidate)| Space::of_state(&candidate.state));
        for space in left.chain(settled.iter().cloned()) {
            let states = sets.of_space(&space)?;
            others = sets.or(&others, &states)?;
        }
        for Undecided { state, space, possible } in &undecided[surveys.len()..] {
            let (own, space) = (sets.of_space(&Space::of_state(state))?, sets.of_space(space)?);
            let without_it = sets.without(&others, &own)?;
            let rivals = sets.and(&without_it, &space)?;
            let [from, to] = if direction == Direction::Forward { [&own, &rivals] } else { [&rivals, &own] };
            let reached = sets.closure_through(from, &space, direction)?;
            if !sets.and(&reached, to)?.is_empty() {
                context.progress.mark(Route::CandidateDropped);
                others = without_it;
                surveys.push(None);
            } else if possible.iter().all(|seen| seen.on != seen.off) {
                surveys.push(Some(possible.clone()));
            } else {
                let attractor = sets.closure_through(&own, &space, Direction::Forward)?;
                surveys.push(Some(sets.survey(&attractor, &observed)?));
            }
        }
        Ok(())
    };
    let steps = Steps::of(system, &Vec::from_iter(system.levels.components()));
    let mut surveys = Surveys::new();
    let forward = |sets: &mut StateSets, surveys: &mut Surveys| settle(Direction::Forward, sets, surveys);
    let backward = |sets: &mut StateSets, surveys: &mut Surveys| settle(Direction::Backward, sets, surveys);
    steps.solve_either(&[&forward, &backward], &mut surveys, context)?;
    Ok(surveys)
}
