//! In how many states of a start a CTL formula holds, and a path that shows it.
//!
//! If the start reaches few states, they are listed (`listed`). Otherwise each subformula is a set of states (`symbolic`).
//! Before that, random paths try to settle the commonest question: whether one state can reach something.

mod listed;
mod logic;
mod paths;
mod symbolic;

use listed::Listed;
pub use logic::Decision;
pub use paths::Path;
use symbolic::{STEPS_FOR_A_PATH, Symbolic, shortest_path};

use super::sets::Steps;
use super::{Context, Scout, StateGraph, Technique};
use crate::ids::Id;
use crate::ir::{Circuit, Formula, Gate, Lit, Space, Start, State};
use crate::system::System;
use crate::watch::{Halt, Stop};

/// The atoms are wires of the system, which is not permissive.
pub fn decide(formula: &Formula, system: &System, start: &Start, context: &Context) -> Result<Decision, Halt> {
    let few = context.thresholds().listed_for_formulas;
    // One successor each makes a list cheap, and sets dear.
    let most = if system.is_deterministic() { few.saturating_mul(64) } else { few };
    match StateGraph::explore(system, start, most, context) {
        Ok(graph) => {
            let starts = graph.vertices().map(|vertex| vertex.index() < graph.starts.len()).collect();
            let decision = logic::decide(formula, &starts, system, &mut Listed::new(system, &graph), &context.watch);
            return Ok(decision.expect("a list has no budget"));
        }
        Err(Stop::TooManyStates) => {}
        Err(stop) => return Err(stop.into()),
    }
    let moving =
        if formula.counts_steps() { system.levels.components().collect() } else { system.deciding(&formula.atoms()) };
    let steps = Steps::of(system, &moving);
    let (positive, is_negated) = formula.unsigned();
    if let Some(&Formula::Atom(goal)) = positive.as_possibly()
        && !system.is_deterministic()
        && start.count() == 1u8.into()
        && let Some(path) = scouted(goal, (system, &steps), start, context)?
    {
        return Ok(Decision {
            satisfying: u8::from(!is_negated).into(),
            path: Some(Path { is_witness: !is_negated, ..path }),
        });
    }
    let mut circuit = Circuit::default();
    let is_start = start.wire(&system.levels, &mut circuit);
    steps.solve(context, |sets| {
        let starts = sets.of_wires(&circuit, &[is_start])?.remove(0);
        logic::decide(formula, &starts, system, &mut Symbolic { system, sets }, &context.watch)
    })
}

fn scouted(
    goal: Lit,
    (system, steps): (&System, &Steps),
    start: &Start,
    context: &Context,
) -> Result<Option<Path>, Halt> {
    /// As many as a search for attractors makes in vain.
    const TRIPS: usize = 16;
    if goal == Lit::FALSE || !context.uses(Technique::Scouts) {
        return Ok(None);
    }
    let circuit = &system.network.circuit;
    let mut aim = Start::anywhere(&system.levels).hull(&system.levels);
    for wire in circuit.conjuncts(goal) {
        if let Gate::Var(bit) = circuit.gate(wire) {
            aim.low.set(bit, !wire.is_negated());
            aim.high.set(bit, !wire.is_negated());
        }
    }
    let mut scout = Scout::new(system, start)?;
    for trip in 0..TRIPS {
        let Some((first, updates)) = scout.path_to(goal, Some(&aim).filter(|_| trip % 2 == 0), context)? else {
            continue;
        };
        let shortest = steps.solve_briefly(STEPS_FOR_A_PATH, context, |sets| {
            let [from, through, goal] = [sets.of_space(&Space::of_state(&first))?, sets.all(), sets.of_wire(goal)?];
            shortest_path([&from, &through, &goal], system, sets)
        });
        let is_goal = |state: &State| circuit.evaluate(|bit| state.get(bit)).of(goal);
        return Ok(shortest
            .map(Path::shortest)
            .or_else(|| paths::shortened(&first, updates, system, |_| true, is_goal, &context.watch)));
    }
    Ok(None)
}
