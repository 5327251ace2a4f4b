//! The checks that every list passes before it is shown, in release builds too.
//!
//! The engines work on reduced networks, and their results are lifted and combined. Here each cycle is
//! run once more on the model as written, with the plain evaluator, 64 states at a time. That shows that
//! what is listed is real. It cannot show that nothing is missing, which is the job of `banc verify`.

use num_bigint::BigUint;

use super::Subject;
use crate::engines::{Attractor, Periods};
use crate::ids::Table;
use crate::ir::{Lit, Network, NodeId, State, transpose};
use crate::watch::{Stop, Watch};

/// Checks that `attractors`, which are sorted, are distinct cycles of `subject` that were asked for.
pub fn check_cycles(subject: &Subject, attractors: &[Attractor], periods: Periods, watch: &Watch) -> Result<(), Stop> {
    if attractors.windows(2).any(|pair| pair[0].states()[0] == pair[1].states()[0]) {
        return Err(Stop::Inconsistent("an attractor is listed twice"));
    }
    let held = subject.held_bits();
    let network = subject.whole_step();
    let check = |steps: &[(&State, &State)]| check_steps(&network, &held, steps);
    let mut steps = Vec::new();
    for states in attractors.iter().map(Attractor::states) {
        if !periods.allows(states.len()) {
            return Err(Stop::Inconsistent("a cycle is longer than was asked for"));
        }
        if states[1..].contains(&states[0]) {
            return Err(Stop::Inconsistent("a cycle goes round more than once"));
        }
        if !subject.model.network.meets_sometimes(states) {
            return Err(Stop::Inconsistent("a cycle that was found breaks the condition"));
        }
        for (phase, state) in states.iter().enumerate() {
            steps.push((state, &states[(phase + 1) % states.len()]));
            if steps.len() == 64 {
                check(&steps)?;
                watch.check()?;
                steps.clear();
            }
        }
    }
    check(&steps)
}

/// Checks up to 64 states, each with the state that is listed after it.
fn check_steps(network: &Network, held: &Table<NodeId, Option<bool>>, steps: &[(&State, &State)]) -> Result<(), Stop> {
    if steps.is_empty() {
        return Ok(());
    }
    // Spare lanes repeat earlier steps.
    let before = by_node(|lane| steps[lane % steps.len()].0);
    let after = by_node(|lane| steps[lane % steps.len()].1);
    let values = network.circuit.evaluate_words(|node| before[node]);
    for (node, &rule) in network.rules.entries() {
        let rule = held[node].map_or(rule, Lit::from);
        if values.of(rule) != after[node] {
            return Err(Stop::Inconsistent("a cycle that was found does not follow the model's rules"));
        }
    }
    if values.of(network.invariant) != u64::MAX {
        return Err(Stop::Inconsistent("a cycle that was found breaks the condition"));
    }
    Ok(())
}

/// For each node, its values in 64 states.
fn by_node<'a>(state_in_lane: impl Fn(usize) -> &'a State) -> Table<NodeId, u64> {
    let states: [&State; 64] = std::array::from_fn(state_in_lane);
    let mut words = Vec::new();
    for word in 0..states[0].words().len() {
        let mut rows = states.map(|state| [state.words()[word]]);
        transpose(&mut rows);
        words.extend(rows.as_flattened());
    }
    words.into()
}

/// Checks the basins of a complete list. They hold every state, unless some attractors were not asked for.
pub fn check_basins(subject: &Subject, attractors: &[Attractor], periods: Periods) -> Result<(), Stop> {
    let mut sum = BigUint::ZERO;
    let is_from_start = subject.starts_somewhere();
    for attractor in attractors {
        match &attractor.basin {
            Some(basin) if *basin >= BigUint::from(if is_from_start { 1 } else { attractor.states().len() }) => {
                sum += basin;
            }
            _ => return Err(Stop::Inconsistent("a basin is missing, or smaller than its attractor")),
        }
    }
    let is_filtered = periods != Periods::Any || subject.model.network.has_condition();
    let states = if is_from_start { subject.free_start().count() } else { subject.state_count() };
    if sum == states || is_filtered && sum < states {
        Ok(())
    } else {
        Err(Stop::Inconsistent("the basins do not add up to the number of states"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::{ComponentId, Level};
    use crate::properties::read;

    const TOGGLE: &str = "a, !b\nb, !a";

    fn list(cycles: &[(&str, u8)]) -> Vec<Attractor> {
        let attractor = |&(states, basin): &(&str, u8)| Attractor {
            form: crate::engines::Form::Cycle(states.split(' ').map(|state| State::parse(state).unwrap()).collect()),
            basin: Some(basin.into()),
        };
        cycles.iter().map(attractor).collect()
    }

    fn passes(subject: &Subject, cycles: &[(&str, u8)], periods: Periods) -> bool {
        check_cycles(subject, &list(cycles), periods, &Watch::default()).is_ok()
    }

    #[test]
    fn only_real_and_distinct_cycles_pass() {
        let model = read(TOGGLE).unwrap();
        let subject = Subject::new(&model);
        assert!(passes(&subject, &[("01", 1), ("10", 1), ("00 11", 2)], Periods::Any));
        assert!(!passes(&subject, &[("00", 1)], Periods::Any));
        assert!(!passes(&subject, &[("01", 1), ("01", 1)], Periods::Any));
        assert!(!passes(&subject, &[("01 01", 2)], Periods::Any));
        assert!(!passes(&subject, &[("00 11", 2)], Periods::UpTo(1)));
    }

    #[test]
    fn held_nodes_and_the_condition_are_part_of_the_model() {
        let mut model = read(TOGGLE).unwrap();
        let mut subject = Subject::new(&model);
        subject.held[ComponentId::new(0)] = Some(Level::ON);
        assert!(passes(&subject, &[("10", 2)], Periods::Any));
        assert!(!passes(&subject, &[("01", 2)], Periods::Any));
        model.network.invariant = model.network.circuit.var(NodeId::new(1));
        assert!(!passes(&Subject::new(&model), &[("10", 1)], Periods::Any));
    }

    #[test]
    fn basins_fall_short_only_under_a_filter() {
        let model = read(TOGGLE).unwrap();
        let add_up = |cycles, periods| check_basins(&Subject::new(&model), &list(cycles), periods).is_ok();
        assert!(add_up(&[("01", 1), ("10", 1), ("00 11", 2)], Periods::Any));
        assert!(!add_up(&[("01", 1), ("10", 1)], Periods::Any));
        assert!(add_up(&[("01", 1), ("10", 1)], Periods::UpTo(1)));
        assert!(!add_up(&[("01", 4), ("10", 1)], Periods::UpTo(1)));
        assert!(!add_up(&[("01", 2), ("10", 1), ("00 11", 1)], Periods::Any));
    }
}
