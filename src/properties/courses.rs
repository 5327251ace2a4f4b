//! Time courses and their error bars, against the exact course of the Markov chain.

use std::cell::RefCell;
use std::sync::Arc;

use super::markov::{Markov, is_plausible};
use super::studies::signals_of;
use super::{for_seeds, pick, read};
use crate::engines::runs::{Clock, Figure, Runs};
use crate::engines::{Context, EngineChoice, Settings, Technique};
use crate::formats::{Format, write_model};
use crate::ir::{ComponentId, Mode, Model, Process, State};
use crate::random::Random;
use crate::study::{CoursePlan, Extent, TimeCourse};
use crate::watch::Watch;

const NUMBERS: [f64; 4] = [0.3, 1.0, 1.0, 2.5];
const ROWS: usize = 4;
const TICK: f64 = 0.4;

fn plan(random: &mut Random, model: &Model, count: u64) -> (CoursePlan, Vec<ComponentId>) {
    let mut nodes = Vec::from_iter(model.components.ids());
    random.shuffle(&mut nodes);
    nodes.truncate(3);
    let is_discrete = model.update.mode() != Mode::Asynchronous || random.below(3) == 0;
    let plan = CoursePlan {
        runs: Runs { count, seed: random.word() },
        clock: Clock { ticks: ROWS, tick: (!is_discrete).then_some(TICK), is_discrete },
        signals: signals_of(nodes.clone(), model),
        has_readouts: true,
        drives: Vec::new(),
    };
    (plan, nodes)
}

/// The distribution at each step, or its mean over each window by Simpson's rule.
fn exact(markov: &Markov, clock: Clock) -> Vec<Vec<f64>> {
    const PARTS: usize = 16;
    let (mut rows, mut now) = (Vec::new(), markov.start.clone());
    for _ in 0..ROWS {
        if clock.is_discrete {
            rows.push(now.clone());
            now = markov.after_step(&now);
            continue;
        }
        let mut sum = now.clone();
        for part in 1..=PARTS {
            now = markov.after_time(&now, TICK / PARTS as f64);
            let weight = if part == PARTS { 1.0 } else { [2.0, 4.0][part % 2] };
            sum = sum.iter().zip(&now).map(|(sum, share)| sum + weight * share).collect();
        }
        rows.push(sum.iter().map(|sum| sum / (3 * PARTS) as f64).collect());
    }
    rows
}

/// Each figure of the read-outs and of the phenotypes, with the truth.
fn beside_the_truth(random: &mut Random, runs: u64) -> (Vec<(Figure, f64)>, String) {
    let mode = pick(random, &[Mode::Deterministic, Mode::Asynchronous, Mode::Asynchronous, Mode::Asynchronous]);
    let markov = Markov::new(random, mode, &NUMBERS);
    let (case, model) = (&markov.case, &markov.case.specimen.model);
    let (plan, nodes) = plan(random, model, runs);
    let course = TimeCourse::run(&case.subject(), &plan, &case.context(Watch::default()));
    assert_eq!((course.stop, course.runs.count), (None, runs));
    let (rows, mut pairs) = (exact(&markov, plan.clock), Vec::new());
    let mut add = |figures: &[Figure], is_meant: &dyn Fn(&State) -> bool| {
        pairs.extend(figures.iter().copied().zip(rows.iter().map(|row| markov.share(row, is_meant))));
    };
    let level = |state: &State, node| model.levels.level(state, node).number();
    for &node in &nodes {
        let (_, figures) = course.on.iter().find(|(name, _)| name.name == model.name_of(node)).unwrap();
        add(figures, &|state| level(state, node) > 0);
    }
    let phenotypes = course.phenotypes.unwrap();
    for (extents, figures) in &phenotypes {
        add(figures, &|state| {
            nodes.iter().map(|&node| Extent::steady(level(state, node).into())).eq(extents.iter().copied())
        });
    }
    for row in 0..ROWS {
        assert!((phenotypes.iter().map(|(_, figures)| figures[row].probability).sum::<f64>() - 1.0).abs() < 1e-9);
    }
    (pairs, case.about())
}

#[test]
fn every_figure_is_near_the_exact_one() {
    const RUNS: u64 = 6_000;
    for_seeds(250, |random| {
        let (pairs, about) = beside_the_truth(random, RUNS);
        for (figure, truth) in pairs {
            assert!(is_plausible(figure.probability, truth, RUNS), "{figure:?} {truth} {about}");
        }
    });
}

/// The figures of one course depend on each other, so each gives just one.
#[test]
fn intervals_cover_the_truth_as_often_as_they_claim() {
    let drawn = RefCell::new(Vec::new());
    for_seeds(2_000, |random| {
        let (mut pairs, _) = beside_the_truth(random, 1_000);
        pairs.retain(|(_, truth)| (0.05..0.95).contains(truth));
        drawn.borrow_mut().extend((!pairs.is_empty()).then(|| pick(random, &pairs)));
    });
    let drawn = drawn.into_inner();
    let mean = |of: fn(&(Figure, f64)) -> f64| drawn.iter().map(of).sum::<f64>() / drawn.len() as f64;
    let covered = mean(|(figure, truth)| (figure.low..=figure.high).contains(truth).into());
    let square = mean(|(figure, truth)| ((figure.probability - truth) / figure.error).powi(2));
    assert!(
        drawn.len() > 1_500 && (0.935..0.97).contains(&covered) && (0.88..1.12).contains(&square),
        "{covered} {square}"
    );
}

#[test]
fn threads_the_compiler_and_the_chart_change_no_digit() {
    for_seeds(80, |random| {
        let mode = pick(random, &[Mode::Deterministic, Mode::Permissive, Mode::Asynchronous, Mode::Asynchronous]);
        let Markov { case, .. } = Markov::new(random, mode, &NUMBERS);
        let (plan, _) = plan(random, &case.specimen.model, if mode == Mode::Asynchronous { 8_000 } else { 300 });
        let under = |threads, engine, without: &[Technique]| {
            let settings =
                Settings { threads: Some(threads), engine, without: without.to_vec(), ..Settings::default() };
            let course =
                TimeCourse::run(&case.subject(), &plan, &Context::new(settings, Watch::default(), Arc::default()));
            serde_json::to_string(&course).unwrap()
        };
        let plain = under(1, EngineChoice::Auto, &[Technique::Chart]);
        assert!(plain == under(3, EngineChoice::Auto, &[]), "{}", case.about());
        assert!(plain == under(2, EngineChoice::Jit, &[]), "{}", case.about());
    });
}

#[test]
fn rates_are_written_and_read_back() {
    for_seeds(200, |random| {
        let Markov { case, states, .. } = Markov::new(random, Mode::Asynchronous, &NUMBERS);
        let model = &case.specimen.model;
        let moves = |model: &Model, state: &State| {
            let (process, next) = (Process::of(model), model.network.update(state));
            let values = process.network.circuit.evaluate(|bit| state.get(bit));
            let rate = |bit| process.rate(model.levels.owner(bit), state.get(bit), |wire| values.of(wire));
            Vec::from_iter(next.differences(state).map(|bit| (bit, format!("{:.9}", rate(bit)))))
        };
        for format in [Format::Ban].into_iter().chain(model.levels.is_boolean().then_some(Format::Maboss)) {
            let text = write_model(model, format, &Watch::default()).unwrap().text;
            let again = read(&text).unwrap();
            assert!(states.iter().all(|state| moves(model, state) == moves(&again, state)), "{text}");
        }
    });
}
