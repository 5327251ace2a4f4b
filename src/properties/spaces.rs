//! Asynchronous attractors and minimal trap spaces, against a brute force over the state graph.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::generate::{any_network, constrain};
use super::graph::StateGraph;
use super::specimen::{Specimen, Whole};
use super::studies::every_mutation;
use super::studies::whole_screen;
use super::{context, for_seeds, pick, read, sudden_stop};
use crate::engines::{Attractor, Context, Monitor, Periods, Route, Settings};
use crate::ir::{Level, Network, NodeId, Space, State, Update};
use crate::random::Random;
use crate::study::{Change, Ending, Extent, Findings, Question, Readout, Trajectory, Transitions, Wandering};
use crate::study::{Row, Screen, ScreenPlan, Signals, mutants_of_size};
use crate::watch::{Stop, Watch};

/// `111` is a fixed point, and the only minimal trap space. But `000`, `010` and `100` only reach each other.
const OUTSIDE: &str = "a, !a & !b | c\nb, !a & !b | c\nc, a & b";
/// No node can be fixed. One attractor has `000`, `010` and `100`, and another `111`, `101` and `011`.
const TWO_IN_ONE: &str = "a, c & (!a | !b) | !c & !a & !b\nb, c & (!a | !b) | !c & !a & !b\nc, a & b | c & (a | b)";

/// A network with one of those in it, in disguise. A random part reads it, and one of its rules may read that part.
fn with_hidden_attractor(random: &mut Random) -> Network {
    let motif = read(pick(random, &[OUTSIDE, TWO_IN_ONE])).unwrap().network;
    let mut network = Network::side_by_side(&[motif, any_network(random, 1..=4)]);
    let nodes: Vec<NodeId> = network.nodes().collect();
    let (inner, outer) = nodes.split_at(3);
    let mut links = vec![(pick(random, inner), pick(random, outer))];
    if random.bit() {
        links.push((pick(random, outer), pick(random, inner)));
    }
    for (regulator, target) in links {
        let wire = network.circuit.var(regulator) ^ random.bit();
        network.rules[target] = network.circuit.and(network.rules[target], wire);
    }
    let is_inverted = network.rules.map(|_| random.bit());
    let rules: Vec<_> = network.rules.entries().map(|(node, &rule)| rule ^ is_inverted[node]).collect();
    network.rebuilt(&rules, network.invariant, |circuit, node| circuit.var(node) ^ is_inverted[node])
}

pub fn specimen(random: &mut Random, update: Update) -> Specimen {
    let network = match random.below(4) {
        0 => None,
        1 => Some(with_hidden_attractor(random)),
        _ => Some(any_network(random, 1..=8)),
    };
    let mut specimen = match network {
        Some(network) => Specimen::boolean(random, network),
        None => Specimen::multi_valued(random, 9),
    };
    specimen.model.update = update;
    specimen
}

fn in_either_mode(random: &mut Random) -> Specimen {
    let update = pick(random, &[Update::Asynchronous, Update::Permissive]);
    specimen(random, update)
}

struct Case {
    specimen: Specimen,
    settings: Settings,
    question: Question,
    /// Each has all its states.
    expected: Vec<Whole>,
}

impl Case {
    fn new(random: &mut Random, mut specimen: Specimen) -> Self {
        if random.below(3) == 0 {
            constrain(random, &mut specimen.model.network);
        }
        let mut settings = specimen.settings(random);
        if random.below(10) == 0 {
            settings.periods = Periods::UpTo(1);
        }
        let mut expected = specimen.whole_attractors(&specimen.held);
        expected.retain(|attractor| settings.periods.allows(attractor.states.len()));
        expected.retain(|attractor| specimen.model.network.admits_cycle(&attractor.states));
        settings.max_states = pick(random, &[expected.len() / 2, expected.len(), 1_000_000, 1_000_000, 1_000_000]);
        Self { specimen, settings, question: pick(random, &[Question::Attractors, Question::Count]), expected }
    }

    /// `injected` is the stop that `watch` may give.
    fn answer(&self, watch: Watch, injected: Option<Stop>, monitor: &Arc<Monitor>) -> Findings {
        let context = Context::new(self.settings.clone(), watch, monitor.clone());
        let findings = self.specimen.subject().answer(self.question, &context);
        let about =
            format!("{:?} {:?} {:?}\n{}", findings.stop(), self.settings, self.specimen.held, self.specimen.model);
        let places = places_among(&findings.attractors, &self.expected).expect(&about);
        assert!(findings.census.attractors() <= self.expected.len().into(), "{about}");
        if findings.outcome.is_counted() {
            assert_eq!(findings.census.attractors(), self.expected.len().into(), "{about}");
        }
        match findings.stop() {
            None if self.question == Question::Attractors => assert_eq!(places.len(), self.expected.len(), "{about}"),
            Some(Stop::TooManyStates) => assert!(self.expected.len() > self.settings.max_states, "{about}"),
            None => {}
            stop => assert_eq!(stop, injected, "{about}"),
        }
        findings
    }
}

/// `None` unless each of `listed` is another of `real`, with its space.
fn places_among(listed: &[Attractor], real: &[Whole]) -> Option<BTreeSet<usize>> {
    let mut places = BTreeSet::new();
    for own in listed {
        let is_same = |real: &Whole| real.attractor.space() == own.space() && real.states.contains(&own.states()[0]);
        places.insert(real.iter().position(is_same)?);
    }
    (places.len() == listed.len()).then_some(places)
}

fn spaces_of<'a>(attractors: impl IntoIterator<Item = &'a Attractor>) -> Vec<Space> {
    attractors.into_iter().map(|attractor| attractor.enclosure().into_owned()).collect()
}

fn assert_took(routes: &[Route], monitor: &Monitor) {
    let missed: Vec<_> = routes.iter().filter(|&&route| !monitor.has_seen(route)).collect();
    assert!(missed.is_empty(), "no case took {missed:?}");
}

#[test]
fn the_two_motifs_have_the_attractors_that_trap_spaces_miss() {
    let spaces = |rules: &str, update: Update| {
        let mut specimen = Specimen::unheld(read(rules).unwrap());
        specimen.model.update = update;
        let truth = spaces_of(specimen.whole_attractors(&specimen.held).iter().map(|real| &real.attractor));
        let found = spaces_of(&specimen.subject().answer(Question::Attractors, &context(|_| {})).attractors);
        assert_eq!(found, truth);
        truth.iter().map(|space| specimen.model.levels.spell_space(space)).collect::<Vec<String>>()
    };
    assert_eq!(spaces(OUTSIDE, Update::Permissive), ["111"]);
    assert_eq!(spaces(OUTSIDE, Update::Asynchronous), ["***", "111"]);
    assert_eq!(spaces(TWO_IN_ONE, Update::Permissive), ["***"]);
    assert_eq!(spaces(TWO_IN_ONE, Update::Asynchronous), ["***", "***"]);
}

#[test]
fn asynchronous_attractors_are_the_terminal_components() {
    let monitor = Arc::default();
    let [outside, two_in_one] = [Cell::new(0), Cell::new(0)];
    for_seeds(1_000, |random| {
        let specimen = specimen(random, Update::Asynchronous);
        let case = Case::new(random, specimen);
        case.answer(Watch::default(), None, &monitor);
        let minimal = StateGraph::new(&case.specimen.model, &case.specimen.held).minimal_trap_spaces();
        let spaces = spaces_of(case.expected.iter().map(|real| &real.attractor));
        let is_shared = |space: &Space| spaces.iter().filter(|&other| other == space).count() > 1;
        outside.set(outside.get() + usize::from(spaces.iter().any(|space| !minimal.contains(space))));
        two_in_one.set(two_in_one.get() + usize::from(minimal.iter().any(is_shared)));
    });
    assert!(outside.get() >= 30, "only {outside:?} have an attractor outside every minimal trap space");
    assert!(two_in_one.get() >= 30, "only {two_in_one:?} have two attractors in one");
    use Route::{CandidateDropped, IndependentParts, NoNegativeCycle, RandomWalks, Split, UndecidedCandidates};
    assert_took(
        &[NoNegativeCycle, RandomWalks, UndecidedCandidates, CandidateDropped, Split, IndependentParts],
        &monitor,
    );
}

#[test]
fn permissive_attractors_are_the_minimal_trap_spaces() {
    let monitor = Arc::default();
    for_seeds(800, |random| {
        let specimen = specimen(random, Update::Permissive);
        let case = Case::new(random, specimen);
        case.answer(Watch::default(), None, &monitor);
    });
    use Route::{IndependentParts, NoNegativeCycle, SmallerTrapSpace, Split, TrapSpacesByBdds};
    assert_took(&[NoNegativeCycle, SmallerTrapSpace, TrapSpacesByBdds, Split, IndependentParts], &monitor);
}

#[test]
fn a_search_for_spaces_that_is_stopped_at_any_point_shows_only_the_truth() {
    let stopped_with_something = Cell::new(0);
    for_seeds(600, |random| {
        let specimen = in_either_mode(random);
        let case = Case::new(random, specimen);
        let most_checks = 1 << random.below(9);
        let stop = sudden_stop(random);
        let watch = Watch::default().after_checks(random.below(most_checks), stop);
        let findings = case.answer(watch, Some(stop), &Arc::default());
        if findings.stop() == Some(stop) && !findings.census.is_empty() {
            stopped_with_something.set(stopped_with_something.get() + 1);
        }
    });
    assert!(stopped_with_something.get() >= 30, "only {stopped_with_something:?} partial results");
}

#[test]
fn the_state_that_is_shown_does_not_depend_on_the_threads() {
    for_seeds(100, |random| {
        let specimen = specimen(random, Update::Asynchronous);
        let [one, three] = [1, 3].map(|threads| {
            let context = context(|settings| settings.threads = Some(threads));
            specimen.subject().answer(Question::Attractors, &context).attractors
        });
        assert_eq!(one, three);
    });
}

#[test]
fn a_cycle_is_marked_if_it_lies_in_a_minimal_trap_space() {
    let outside = Cell::new(0);
    for_seeds(150, |random| {
        let specimen = specimen(random, Update::Parallel);
        let context = context(|_| {});
        let mut findings = specimen.subject().answer(Question::Attractors, &context);
        specimen.subject().mark_trap_spaces(&mut findings, &context);
        let minimal = StateGraph::new(&specimen.model, &specimen.held).minimal_trap_spaces();
        let lies_in_one =
            |cycle: &Attractor| minimal.iter().any(|space| cycle.states().iter().all(|state| space.holds(state)));
        let marks: Vec<bool> = findings.attractors.iter().map(lies_in_one).collect();
        outside.set(outside.get() + usize::from(marks.contains(&false)));
        assert_eq!(findings.in_minimal_trap_space, Some(marks));
    });
    assert!(outside.get() >= 15, "only {outside:?} have a cycle outside");
}

#[test]
fn each_row_of_a_screen_has_the_attractors_and_read_outs_of_its_mutant() {
    for_seeds(40, |random| {
        let specimen = in_either_mode(random);
        let levels = &specimen.model.levels;
        let screen = whole_screen(&specimen.subject(), false, 2);
        for row in &screen.rows {
            let real = specimen.whole_attractors(&specimen.held_with(&row.mutant));
            assert_eq!(places_among(&row.attractors, &real).unwrap().len(), real.len());
            for (node, readout) in levels.components().zip(&row.readouts) {
                let extent = |attractor: &Whole| {
                    let values = attractor.states.iter().map(|state| i64::from(levels.level(state, node).number()));
                    Extent { low: values.clone().min().unwrap(), high: values.max().unwrap() }
                };
                let extents: Vec<Extent> = real.iter().map(extent).collect();
                assert_eq!(Some(readout), Readout::across(&extents, levels.is_multi_valued(node)).as_ref());
            }
        }
    });
}

#[test]
fn a_mutant_gains_and_loses_the_attractors_whose_states_differ() {
    let with_same_space = Cell::new(0);
    for_seeds(300, |random| {
        let specimen = specimen(random, Update::Asynchronous);
        let subject = specimen.subject();
        let mutations = every_mutation(&subject);
        let mut mutants = mutants_of_size(&mutations, 0);
        mutants.extend(mutants_of_size(&mutations, 2).into_iter().rev().take(2));
        mutants.extend(mutants_of_size(&mutations, 1));
        let plan = ScreenPlan {
            mutants,
            readouts: Signals::default(),
            with_basins: false,
            keeps_attractors: true,
            ..ScreenPlan::default()
        };
        let thresholds = specimen.settings(random).thresholds;
        let rows = Screen::run(&subject, &plan, &context(|settings| settings.thresholds = thresholds)).unwrap().rows;
        let all_states = |row: &Row| -> Vec<Vec<State>> {
            let real = specimen.whole_attractors(&specimen.held_with(&row.mutant));
            let of = |listed: &Attractor| real.iter().find(|real| real.states.contains(&listed.states()[0])).unwrap();
            row.attractors.iter().map(|listed| of(listed).states.clone()).collect()
        };
        let of_wild_type = all_states(&rows[0]);
        for row in &rows {
            let blanked = |state: &State| {
                let mut state = state.clone();
                for &(node, _) in &row.mutant {
                    specimen.model.levels.set(&mut state, node, Level::OFF);
                }
                state
            };
            let [wild, own] = [&of_wild_type, &all_states(row)].map(|list| {
                list.iter().map(|states| states.iter().map(blanked).collect()).collect::<Vec<BTreeSet<State>>>()
            });
            let gained = (0..own.len()).filter(|&place| !wild.contains(&own[place])).collect();
            let lost: Vec<usize> = (0..wild.len()).filter(|&place| !own.contains(&wild[place])).collect();
            let corners = |listed: &Attractor| [&listed.enclosure().low, &listed.enclosure().high].map(blanked);
            let has_twin =
                |&place: &usize| row.attractors.iter().any(|own| corners(own) == corners(&rows[0].attractors[place]));
            with_same_space.set(with_same_space.get() + usize::from(lost.iter().any(has_twin)));
            assert_eq!(row.change, Some(Change { gained, lost }), "{:?}\n{}", row.mutant, specimen.model);
        }
    });
    assert!(with_same_space.get() >= 10, "only {with_same_space:?} lose an attractor and keep its space");
}

#[test]
fn a_random_path_takes_only_steps_that_its_mode_allows_and_follows_from_its_seed() {
    for_seeds(200, |random| {
        let specimen = in_either_mode(random);
        let graph = StateGraph::new(&specimen.model, &specimen.held);
        let start = pick(random, &graph.states());
        let wandering = Wandering { seed: random.word(), steps: Some(20) };
        let wander = || Trajectory::wander(&specimen.subject(), &start, &[], wandering, &context(|_| {}));
        let Trajectory { states, ending, .. } = wander();
        assert_eq!(wander().states, states);
        for pair in states.windows(2) {
            if specimen.model.update == Update::Asynchronous {
                assert!(graph.asynchronous_successors(&pair[0]).contains(&pair[1]));
            }
            assert!(graph.states_in(&graph.smallest_trap_space(&pair[0])).contains(&pair[1]));
        }
        let last = states.last().unwrap();
        match ending {
            Ending::Cycle { .. } => assert!(graph.asynchronous_successors(last).is_empty()),
            Ending::Within(space) => assert_eq!((space, states.len()), (graph.smallest_trap_space(last), 21)),
            Ending::Stopped(stop) => panic!("{stop:?}"),
        }
    });
}

#[test]
fn the_asynchronous_state_graph_has_every_arc_and_marks_the_attractors() {
    for_seeds(60, |random| {
        let specimen = specimen(random, Update::Asynchronous);
        let graph = StateGraph::new(&specimen.model, &specimen.held);
        let real = specimen.whole_attractors(&specimen.held);
        let Transitions { findings, states, successors, attractor_of } = Transitions::of(&specimen.subject()).unwrap();
        assert_eq!(*states, graph.states());
        for (id, state) in states.entries() {
            let others: BTreeSet<State> =
                successors[id].iter().filter(|&&next| next != id).map(|&next| states[next].clone()).collect();
            assert_eq!(others, graph.asynchronous_successors(state));
            let shown = attractor_of[id].map(|place| &findings.attractors[place].states()[0]);
            let own = real.iter().find(|attractor| attractor.states.contains(state));
            assert_eq!(shown.is_some(), own.is_some());
            assert!(shown.zip(own).is_none_or(|(shown, own)| own.states.contains(shown)));
        }
    });
}
