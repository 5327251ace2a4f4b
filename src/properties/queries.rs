//! CTL, and edited rules, against a brute force over the state graph.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use super::generate::small_formula;
use super::graph::StateGraph;
use super::specimen::Specimen;
use super::started::Started;
use super::{for_seeds, pick};
use crate::ir::{Edit, Formula, Level, Mode, Network, State};
use crate::random::Random;
use crate::study::Query;
use crate::watch::Watch;

type States = BTreeSet<State>;

fn formula(random: &mut Random, network: &mut Network, depth: usize) -> Formula {
    let kind = if depth == 0 { 0 } else { random.below(10) };
    let mut part = || formula(random, network, depth - 1);
    let formula = match kind {
        1 => Formula::And(Box::new([part(), part()])),
        2 => Formula::Xor(Box::new([part(), part()])),
        3 => Formula::Next(Box::new(part())),
        4 => Formula::Until(Box::new([part(), part()])),
        5 => Formula::SurelyUntil(Box::new([part(), part()])),
        6 => Formula::Forever(Box::new(part())),
        7.. => part().possibly(),
        _ => Formula::Atom(small_formula(random, network)),
    };
    if random.bit() { !formula } else { formula }
}

fn satisfying(formula: &Formula, network: &Network, successors: &BTreeMap<State, States>) -> States {
    let parts: Vec<States> = formula.parts().iter().map(|part| satisfying(part, network, successors)).collect();
    let mut set: States =
        if matches!(formula, Formula::Forever(_)) { successors.keys().cloned().collect() } else { States::new() };
    loop {
        let holds = |(state, next): &(&State, &States)| match formula {
            Formula::Atom(wire) => network.circuit.evaluate(|bit| state.get(bit)).of(*wire),
            Formula::Not(_) => !parts[0].contains(state),
            Formula::And(_) => parts[0].contains(state) && parts[1].contains(state),
            Formula::Xor(_) => parts[0].contains(state) != parts[1].contains(state),
            Formula::Next(_) => !next.is_disjoint(&parts[0]),
            Formula::Until(_) => parts[1].contains(state) || (parts[0].contains(state) && !next.is_disjoint(&set)),
            Formula::SurelyUntil(_) => parts[1].contains(state) || (parts[0].contains(state) && next.is_subset(&set)),
            Formula::Forever(_) => parts[0].contains(state) && !next.is_disjoint(&set),
        };
        let next: States = successors.iter().filter(holds).map(|(state, _)| state.clone()).collect();
        if next == set {
            return set;
        }
        set = next;
    }
}

#[test]
fn a_formula_holds_where_brute_force_says_and_its_path_shows_it() {
    let shortest_paths = Cell::new(0);
    for_seeds(1_200, |random| {
        let mode = pick(random, &[Mode::Deterministic, Mode::Asynchronous, Mode::Asynchronous]);
        let mut case = Started::under(random, mode);
        let depth = 1 + random.below(3);
        let formula = formula(random, &mut case.specimen.model.network, depth);
        let Specimen { model, held, .. } = &case.specimen;
        let graph = StateGraph::new(model, held);
        let successors: BTreeMap<State, States> =
            graph.states().into_iter().map(|state| (state.clone(), graph.successors(&state))).collect();
        let (truth, starts) = (satisfying(&formula, &model.network, &successors), case.starts(held));
        let query = Query::decide(&case.subject(), ("", &formula), &case.context(Watch::default()));
        let about = format!("{formula:?} {}", case.about());
        assert_eq!(query.satisfying, Ok(starts.iter().filter(|start| truth.contains(start)).count().into()), "{about}");
        let Some(path) = query.path else { return };
        assert!(starts.contains(&path.states[0]) && truth.contains(&path.states[0]) == path.is_witness, "{about}");
        assert!(path.states.windows(2).all(|pair| successors[&pair[0]].contains(&pair[1])), "{about}");
        if let Formula::Until(parts) = formula.unsigned().0
            && let [Formula::Atom(_), Formula::Atom(_)] = **parts
        {
            let [through, goal] = [0, 1].map(|side| satisfying(&parts[side], &model.network, &successors));
            let (last, earlier) = path.states.split_last().unwrap();
            assert!(goal.contains(last) && earlier.iter().all(|state| through.contains(state)), "{about}");
            let mut layer = States::from([path.states[0].clone()]);
            for _ in earlier.iter().filter(|_| path.is_shortest) {
                assert!(layer.is_disjoint(&goal), "{about}");
                layer = layer.intersection(&through).flat_map(|state| successors[state].clone()).collect();
                shortest_paths.set(shortest_paths.get() + 1);
            }
        }
    });
    assert!(shortest_paths.get() > 20, "{shortest_paths:?}");
}

#[test]
fn permissive_reachability_is_that_of_its_definition() {
    for_seeds(400, |random| {
        let mut case = Started::under(random, Mode::Permissive);
        let goal = small_formula(random, &mut case.specimen.model.network);
        let Specimen { model, held, .. } = &case.specimen;
        let graph = StateGraph::new(model, held);
        let is_goal = |state: &State| model.network.circuit.evaluate(|bit| state.get(bit)).of(goal);
        let truth = case.starts(held).iter().filter(|start| graph.reached_from(start).iter().any(is_goal)).count();
        let query =
            Query::decide(&case.subject(), ("", &Formula::Atom(goal).possibly()), &case.context(Watch::default()));
        assert_eq!((query.satisfying, query.path.is_some()), (Ok(truth.into()), truth > 0), "{}", case.about());
        for path in query.path.iter().map(|path| &path.states) {
            let last = path.last().unwrap();
            assert!(is_goal(last) && graph.reached_from(&path[0]).contains(last), "{}", case.about());
        }
    });
}

#[test]
fn a_range_and_a_fixed_interaction_change_only_their_own_rule() {
    for_seeds(200, |random| {
        let model = Specimen::multi_valued(random, 8).model;
        let levels = &model.levels;
        let [regulator, target] = [(); 2].map(|()| pick(random, &Vec::from_iter(levels.components())));
        let mut level_of = |node| pick(random, &Vec::from_iter(levels.highest(node).and_below()));
        let (level, mut range) = (level_of(regulator), [level_of(target), level_of(target)]);
        range.sort_unstable();
        let [ranged, fixed] = [Edit::Range(target, range), Edit::Interaction { regulator, target, level }]
            .map(|edit| model.edited(&[edit]));
        for state in StateGraph::new(&model, &model.components.map(|_| None)).states() {
            let with = |state: &State, node, level: Level| {
                let mut state = state.clone();
                levels.set(&mut state, node, level);
                state
            };
            let next = model.network.update(&state);
            let as_if = levels.level(&model.network.update(&with(&state, regulator, level)), target);
            assert_eq!(fixed.network.update(&state), with(&next, target, as_if));
            let (now, wanted, kept) =
                (levels.level(&state, target), levels.level(&next, target), ranged.network.update(&state));
            let got = levels.level(&kept, target);
            assert_eq!(kept, with(&next, target, got));
            let distance = |level: Level| level.number().abs_diff(level.clamp(range[0], range[1]).number());
            assert!(
                if distance(now) == 0 {
                    got == wanted.clamp(range[0], range[1])
                } else {
                    distance(got) < distance(now)
                },
                "{model}"
            );
        }
    });
}
