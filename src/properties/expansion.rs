//! Arrays, generic modules, past values, `set` and schedules mean what their expansion by hand does.
//!
//! Each test writes one random network twice: with the forms, and as plain rules that Rust's own loops spell out.

use super::formats::read;
use super::{for_seeds, pick};
use crate::ir::Model;
use crate::random::Random;

/// The same nodes in the same order, with the same step from random states, and held at the same levels.
fn assert_same(written: &str, plain_body: &str, random: &mut Random) {
    let plain = format!("network N {{ {plain_body} }}");
    let [one, other] = [written, &plain].map(|text| read(text).unwrap().compiled());
    let held = |model: &Model| model.components.map(|node| node.initial);
    assert_eq!((&one.levels, held(&one)), (&other.levels, held(&other)), "{written}\n{plain}");
    for _ in 0..40 {
        let state = one.levels.random_state(random);
        assert_eq!(one.network.update(&state), other.network.update(&state), "{written}\n{plain}");
    }
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(parts).join(separator)
}

fn between(random: &mut Random, low: i64, high: i64) -> i64 {
    low + random.below((high - low + 1) as usize) as i64
}

#[test]
fn a_matrix_is_its_sums() {
    for_seeds(60, |random| {
        let size = 1 + random.below(6);
        let mut row = || Vec::from_iter((0..size).map(|_| between(random, -2, 2)));
        let (weights, bounds) = (Vec::from_iter((0..size).map(|_| row())), row());
        let tie = between(random, -1, 1);
        let written = format!(
            "use std::networks::Thresholds; network N {{ inst t = Thresholds<{weights:?}, {bounds:?}, {tie}>; }}"
        );
        let rule = |i: usize| {
            let sum = joined((0..size).map(|j| format!("{} * x{j}", weights[i][j])), " + ");
            let on_tie = if tie < 0 { format!("x{i}") } else { tie.to_string() };
            format!("x{i}' = {sum} > {bound} | {sum} == {bound} & {on_tie};", bound = bounds[i])
        };
        assert_same(&written, &joined((0..size).map(rule), " "), random);
    });
}

#[test]
fn a_list_of_edges_is_its_rules() {
    for_seeds(60, |random| {
        let size = between(random, 1, 5);
        let edges = Vec::from_iter(
            (0..random.below(9))
                .map(|_| [between(random, 0, size - 1), between(random, 0, size - 1), pick(random, &[1, -1])]),
        );
        let written =
            format!("use std::networks::*; network N {{ inst n = SignedEdges<{size}, {edges:?}, majority_wins>; }}");
        let rule = |i| {
            let terms =
                edges.iter().filter(|edge| edge[1] == i).map(|[source, _, sign]| format!("+ {} * x{source}", 2 * sign));
            format!("x{i}' = x{i} {} > 0;", joined(terms, " "))
        };
        assert_same(&written, &joined((0..size).map(rule), " "), random);
    });
}

#[test]
fn folds_over_arrays_and_array_inputs_are_their_operators() {
    for_seeds(150, |random| {
        let (fold, operator) =
            pick(random, &[("any", " | "), ("all", " & "), ("xor", " ^ "), ("max", " | "), ("min", " & ")]);
        let picks = Vec::from_iter((0..1 + random.below(4)).map(|_| random.below(4)));
        let count = picks.len();
        let folded =
            pick(random, &["F(xs)", "F(v in xs: v)", "F(i in 0..=K - 1: xs[i])", "F([v in xs: [v]][0][0], F(xs))"])
                .replace('F', fold);
        let folded = if fold == "xor" && folded.contains("[0][0]") { "xor(xs)".to_owned() } else { folded };
        let wire = match random.below(3) {
            0 => format!("[p in {picks:?}: x[p]]"),
            1 => format!("[{}]", joined(picks.iter().map(|p| format!("copy[{p}]")), ", ")),
            _ => "family".to_owned(),
        };
        let written = format!("module M<K>(xs[K]) {{ pub out' = {folded}; }} network N {{ const P = {picks:?}; for i in 0..4 {{ input x[i]; }}
inst m = M<{count}>(xs: {wire}); let copy = x; for i in 0..len(P) {{ let family[i] = copy[P[i]]; }} }}");
        let rule = joined(picks.iter().map(|p| format!("x{p}")), operator);
        assert_same(&written, &format!("input x0, x1, x2, x3; out' = {rule};"), random);
    });
}

#[test]
fn arithmetic_on_levels_is_its_table() {
    type Meaning = fn(i64, i64, i64) -> i64;
    const FORMS: [(&str, Meaning); 6] = [
        ("(p + q) % K", |p, q, k| (p + q) % k),
        ("(p - 2 * q) % -K", |p, q, k| (p - 2 * q).rem_euclid(k)),
        ("(p - q) / K + 4", |p, q, k| (p - q).div_euclid(k) + 4),
        ("min(p, q, K)", |p, q, k| p.min(q).min(k)),
        ("max(p - K, q)", |p, q, k| (p - k).max(q)),
        ("max(v in [p, q]: min(v + 1, K))", |p, q, k| (p + 1).min(k).max((q + 1).min(k))),
    ];
    for_seeds(80, |random| {
        let (form, meaning) = pick(random, &FORMS);
        let [high_p, high_q, k] = [0; 3].map(|_| between(random, 1, 4));
        let head = format!("input p, q; levels p in 0..={high_p}; levels q in 0..={high_q}; levels y in 0..=8;");
        let cases = (0..=high_p).flat_map(|p| {
            (0..=high_q).map(move |q| format!("if p == {p} & q == {q} {{ {} }} else ", meaning(p, q, k)))
        });
        assert_same(
            &format!("const K = {k}; network N {{ {head} y' = {form}; }}"),
            &format!("{head} y' = {}{{ 0 }};", joined(cases, "")),
            random,
        );
    });
}

#[test]
fn a_past_value_is_a_chain_that_its_readers_share() {
    for_seeds(60, |random| {
        let [first, second, more] = [0; 3].map(|_| between(random, 0, 3));
        let highest = between(random, 1, 3);
        let written = format!(
            "module M(s) {{ levels s in 0..={highest}; pub out' = (s@-{second})@-{more} == 1; }}
network N {{ levels a in 0..={highest}; input a; b' = a@-{first} > 0; inst m = M(s: a); }}"
        );
        let oldest = first.max(second + more);
        let chain = joined((1..=oldest).map(|age| format!("a{age}' = a{};", age - 1)), " ");
        let names = joined((0..=oldest).map(|age| format!("a{age}")), ", ");
        let plain = format!(
            "levels {names} in 0..={highest}; input a0; b' = a{first} > 0; out' = a{} == 1; {chain}",
            second + more
        );
        assert_same(&written, &plain, random);
    });
}

#[test]
fn a_tissue_with_a_mutant_and_a_schedule_is_its_cells() {
    for_seeds(60, |random| {
        let (rows, columns, edge) = (2 * between(random, 1, 2), between(random, 1, 3), between(random, -1, 1));
        let mutant = [between(random, 0, rows - 1), between(random, 0, columns - 1)];
        let (schedule, plain_schedule) = schedules(random, rows, columns);
        let written = format!(
            "use std::tissues::*; fn rule(own, around) = own ^ sum(i in 0..6: i * around[i]) > 6;
network N {{ inst t = Hexagons<Follow<rule, 6>, {rows}, {columns}, {edge}>; set t.hex[{}][{}] = 1; {schedule} }}",
            mutant[0], mutant[1]
        );
        let seen = |row: i64, column: i64| {
            let is_inside = (0..rows).contains(&row) && (0..columns).contains(&column);
            if is_inside || edge < 0 {
                format!("x{}_{}", row.rem_euclid(rows), column.rem_euclid(columns))
            } else {
                edge.to_string()
            }
        };
        let mut plain = plain_schedule;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let left = column - 1 + row % 2;
            let around = [
                (row - 1, left),
                (row - 1, left + 1),
                (row, column - 1),
                (row, column + 1),
                (row + 1, left),
                (row + 1, left + 1),
            ];
            let sum = joined(
                around.iter().enumerate().map(|(weight, &(row, column))| format!("{weight} * {}", seen(row, column))),
                " + ",
            );
            plain += &format!("x{row}_{column}' = x{row}_{column} ^ {sum} > 6;");
        }
        assert_same(&written, &format!("{plain} set x{}_{} = 1;", mutant[0], mutant[1]), random);
    });
}

/// The same schedule by folds, and node by node.
fn schedules(random: &mut Random, rows: i64, columns: i64) -> (String, String) {
    let row = |row: i64| joined((0..columns).map(|column| format!("x{row}_{column}")), ", ");
    let row_by_row = |[open, close]: [char; 2]| joined((0..rows).map(|r| format!("{open}{}{close}", row(r))), ", ");
    let (folded, plain) = match random.below(5) {
        0 => return (String::new(), String::new()),
        1 => ("(t.hex)".to_owned(), format!("({})", row_by_row(['{', '}']))),
        2 => ("(row in t.hex: {row})".to_owned(), format!("({})", row_by_row(['{', '}']))),
        3 => ("{r in 0..len(t.hex): ([c in t.hex[r]: c.out])}".to_owned(), format!("{{{}}}", row_by_row(['(', ')']))),
        _ => (
            format!("({{[r in 0..{rows} / 2: t.hex[2 * r]]}}, {{*}})"),
            format!("({{{}}}, {{*}})", joined((0..rows).step_by(2).map(row), ", ")),
        ),
    };
    (format!("update {folded};"), format!("update {plain};"))
}

#[test]
fn random_networks_have_their_regulators_and_fair_tables() {
    let text =
        |seed| format!("use std::networks::RandomNetwork; network N {{ inst r = RandomNetwork<400, 3, {seed}>; }}");
    let [one, again, other] = [1, 1, 2].map(|seed| read(&text(seed)).unwrap());
    assert!(one.to_string() == again.to_string() && one.to_string() != other.to_string());
    let mut random = Random::new(0);
    let on: usize = (0..50)
        .map(|_| one.network.update(&one.levels.random_state(&mut random)).bits().filter(|&bit| bit).count())
        .sum();
    assert!((9_400..10_600).contains(&on), "{on} of 20,000");
    let mut cones = crate::ir::Cones::new(&one.network.circuit);
    let sizes = one.network.rules.map(|&rule| cones.support(rule).len());
    assert!(sizes.iter().all(|&size| size <= 3) && sizes.iter().filter(|&&size| size == 3).count() > 300);
}
