//! MaBoSS's files, and rates in `.ban`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Folder, Ran, run};

const RACE: &str = "node a { logic = !b; rate_up = @logic ? $k : 0; }\nNode b { logic = NOT a; }\n";
const BOTH_OFF: &str = "$k = 3; a.istate = 0; b.istate = 0;\n";

fn with_config(network: &str, config: &str, words: &str) -> Ran {
    Folder::with(&[("m.bnd", network), ("m.cfg", config)]).banc(words)
}

/// That `a` ends up on, to six places.
fn chance_of_a(ran: Ran) -> f64 {
    let found = ran.exits(0).json();
    let with_a = found["phenotypes"].as_array().unwrap().iter().filter(|it| it["readouts"]["a"] == "on");
    (with_a.map(|it| it["probability"].as_f64().unwrap()).sum::<f64>() * 1e6).round() / 1e6
}

const OF_A: &str = "--emit probabilities --readout a --format json";

#[test]
fn settings_come_from_the_file_of_the_same_name_from_each_config_and_from_options() {
    let folder = Folder::with(&[("m.bnd", RACE), ("m.cfg", BOTH_OFF), ("slow.cfg", "$k = 1 / 4;")]);
    assert_eq!(chance_of_a(folder.banc(&format!("m.bnd {OF_A}"))), 0.75);
    assert_eq!(chance_of_a(folder.banc(&format!("m.bnd --config m.cfg --config slow.cfg {OF_A}"))), 0.2);
    assert_eq!(chance_of_a(folder.banc(&format!("m.bnd -D k=1.5 {OF_A}"))), 0.6);
    assert_eq!(chance_of_a(folder.banc(&format!("m.bnd --start b=1 {OF_A}"))), 0.0);
    folder.banc("m.bnd -D kk=1").exits(2).says("did you mean");
    folder.banc("m.bnd --emit cfg -o m.cfg").exits(2).says("would be lost");
}

#[test]
fn a_start_may_be_joint_or_a_fair_coin() {
    let chance = |config: &str| chance_of_a(with_config(RACE, &format!("$k = 3; {config}"), &format!("m.bnd {OF_A}")));
    assert_eq!(chance("[a, b].istate = 1 [0, 0], 3 [0, 1];"), 0.1875);
    assert_eq!(chance("b.istate = 0;"), 0.875);
    assert_eq!(chance("b.istate = 0; a.istate = 0.3;"), 1.0);
}

#[test]
fn a_rate_of_zero_is_no_transition_for_any_question() {
    let found = with_config(RACE, "$k = 0;", "m.bnd --emit basins --format json").exits(0).json();
    let weak: Vec<&Value> = found["attractors"].as_array().unwrap().iter().map(|it| &it["weak_basin"]).collect();
    assert_eq!((&found["update"], weak), (&json!("async"), vec![&json!("3"), &json!("2")]));
}

#[test]
fn a_mutant_of_pymaboss_has_its_enormous_rates() {
    let network = "node a { logic = !b;
        rate_up = $Low_a ? 0 : ($High_a ? 1E308 / $nb_mutable : (@logic ? 1 : 0));
        rate_down = $High_a ? 0 : ($Low_a ? 1E308 / $nb_mutable : (@logic ? 0 : 1)); }
        node b { logic = !a; rate_up = @logic ? 1.7e308 : 0; }";
    let config = "$nb_mutable = 1; $Low_a = 0; $High_a = 1; max_time = 2; time_tick = 1;";
    assert_eq!(chance_of_a(with_config(network, config, &format!("m.bnd {OF_A}"))), 1.0);
    let course = with_config(network, config, "simulate m.bnd --samples 300 --format json").exits(0).json();
    assert_eq!(course["on"]["a"], json!([1.0, 1.0]));
}

#[test]
fn a_schedule_sets_a_node_at_its_time() {
    let (network, config) = ("node a { }", "a.istate = 0; a.schedule = 1.5: 1, 3: 0; max_time = 4; time_tick = 1;");
    let course = with_config(network, config, "simulate m.bnd --samples 10 --format json").exits(0).json();
    assert_eq!(course["on"]["a"], json!([0.0, 0.5, 1.0, 0.0]));
    let screen = with_config(network, config, "screen m.bnd --samples 10 --time 1.5 --format json").exits(0).json();
    assert_eq!(screen["mutants"][0]["readouts"]["a"]["probability"], 1.0);
    with_config(network, config, "m.bnd --emit probabilities").exits(1).says("m.cfg:1").says("schedule");
}

#[test]
fn what_cannot_be_honoured_is_an_error_with_its_place() {
    for (network, config, message, place) in [
        (RACE, "$k = -1;", "goes up is -1", "m.bnd:1"),
        (RACE, "", "`$k` has no value", "m.bnd:1"),
        (RACE, "$k = 1;\nmax_tme = 3;", "did you mean `max_time`", "m.cfg:2"),
        (RACE, "$k = 1;\ninit_pop = 3;", "population", "m.cfg:2"),
        (RACE, "$k = 1;\n[a, b].istate = 1 [0];", "1 value to 2 nodes", "m.cfg:2"),
        ("node a { rate_up = 1 / b; }\nnode b { }", "", "undefined", "m.bnd:1"),
        ("node a { logic = @logic; }", "", "depends on itself", "m.bnd:1"),
        ("node a { logic = c; }", "", "there is no node `c`", "m.bnd:1"),
    ] {
        with_config(network, config, "m.bnd").exits(1).says(message).says(place).says("hint");
    }
}

#[test]
fn the_two_files_that_are_written_give_the_same_course() {
    let folder = Folder::with_models();
    folder.shell("banc examples/apoptosis.bnd -o again.bnd && banc examples/apoptosis.bnd -o again.cfg").exits(0);
    let course = |file: &str| folder.banc(&format!("simulate {file} --samples 500 --format csv")).exits(0).out;
    assert_eq!(course("again.bnd"), course("examples/apoptosis.bnd"));
}

#[test]
fn rates_go_through_modules_and_parameters_and_the_outer_one_wins() {
    let source = |outer: &str| {
        format!(
            "const FAST = 3; module Side<K>(other) {{ pub x' = !other; rate up x = K; }}
            network N {{ update async; inst l = Side<FAST>(other: r.x); inst r = Side<0.5>(other: l.x); let a = l.x; {outer} }}"
        )
    };
    let chance =
        |outer: &str, words: &str| chance_of_a(run("m.ban", &source(outer), &format!("--start '*=0' {OF_A} {words}")));
    assert_eq!(chance("", ""), 0.857143);
    assert_eq!(chance("", "-D FAST=0.125"), 0.2);
    assert_eq!(chance("rate r = 9;", ""), 0.25);
    assert_eq!(chance("rate up l.x = 1.5 - r.x;", ""), 0.75);
    run("m.ban", &source("rate l.x = r.x - 0.5;"), "").exits(1).says("cannot be negative");
    run("m.ban", &source("rate l = 1; rate up l.x = 2;"), "").exits(1).says("two rates");
    run("m.ban", "network N { a' = 0.5; }", "").exits(1).says("m.ban:1").says("hint");
}

#[test]
fn a_written_node_has_only_the_parts_that_its_own_rates_read() {
    let model = "network N { update async; for i in 0..40 {
        let crowded = any(j in 1..12: x[(i + j) % 40]);
        x[i]' = !x[i]; rate x[i] = if crowded { 2 } else { 3 };
    } }";
    let folder = Folder::with(&[("m.ban", model)]);
    folder.banc("m.ban -o m.bnd").exits(0);
    let written = folder.read("m.bnd");
    let parts_of = |node: &str| node.lines().filter(|line| line.starts_with("  part")).count();
    assert_eq!(written.split("node ").map(parts_of).max(), Some(1), "{written}");
    let course = |file: &str| {
        let words = format!("simulate {file} --start *=0 --samples 50 --time 1 --tick 1 --readout= --format json");
        Vec::from_iter(folder.banc(&words).exits(0).json()["on"].as_object().unwrap().values().map(Value::to_string))
    };
    let sorted = |file: &str| BTreeSet::from_iter(course(file));
    assert_eq!(sorted("m.bnd"), sorted("m.ban"));
}

#[test]
fn a_schedule_has_the_last_value_of_a_parameter() {
    let config = "A.istate = 0; $p = 0; A.schedule = 1: $p; $p = 1; max_time = 2; time_tick = 1;";
    let found = with_config("node A {}", config, "simulate m.bnd --samples 10 --format json").exits(0).json();
    assert_eq!(found["on"]["A"], json!([0.0, 1.0]));
}

#[test]
fn the_rarer_forms_of_maboss_are_read() {
    let network = "node a { logic = !b; rate_up = @logic ? $k : 0; }\nb, !a;";
    let config = "$k = 0x1.8p+1; a.istate = 0; b.istate = 0;";
    assert_eq!(chance_of_a(with_config(network, config, &format!("m.bnd {OF_A}"))), 0.75);
    with_config(RACE, "$k = 0x1p+9999;", "m.bnd").exits(1).says("does not fit a float");
}

#[test]
fn what_would_have_no_effect_is_pointed_out() {
    with_config(RACE, "$k = 1; $idle = 2;", "m.bnd -D idle=3").exits(2).says("nothing in the model reads");
    with_config("node a { rate_up = 1; rate_dwon = 5; }", "", "m.bnd").exits(0).says("but no `rate_down`");
    with_config(RACE, "$k = 1; [a].istate = (-1) [0], 2 [1];", "m.bnd").exits(1).says("a weight of `a` is -1");
}

#[test]
fn the_least_rate_that_is_read_still_moves_its_node() {
    let sampled = |rate: &str| {
        with_config(&format!("node a {{ rate_up = {rate}; }}"), "a.istate = 0;", &format!("m.bnd {OF_A} --samples 50"))
    };
    assert_eq!(chance_of_a(sampled("2.3e-308")), 1.0);
    sampled("1e-320").exits(1).says("loses its digits");
}

#[test]
fn a_network_that_is_chosen_by_name_takes_a_decimal() {
    let model = "module Race<K> { pub a' = !b; b' = !a; rate a = K; }";
    let words = format!("--network 'Race<0.25>' --update async --start *=0 {OF_A}");
    assert_eq!(chance_of_a(run("m.ban", model, &words)), 0.2);
}

#[test]
fn a_threshold_means_the_same_with_whole_weights_and_with_halves() {
    let sum = "3 * (x0 - 2 * x1) + (x2 ? 4 : -1) - (x3 + !x0) * 2";
    let nodes = "node x0 {} node x1 {} node x2 {} node x3 {}";
    let fixed_points = |rule: String| {
        with_config(&format!("{nodes} node a {{ logic = {rule}; }}"), "", "m.bnd --format csv").exits(0).out
    };
    for comparison in ["<", "<=", "==", "!=", ">", ">="] {
        let in_halves = fixed_points(format!("0.5 * ({sum}) {comparison} 1"));
        assert_eq!(fixed_points(format!("{sum} {comparison} 2")), in_halves);
    }
}

#[test]
fn a_threshold_may_have_more_values_than_a_rate() {
    let nodes: String = (0..1100).map(|node| format!("node x{node} {{}}\n")).collect();
    let sum = Vec::from_iter((0..1100).map(|node| format!("x{node}"))).join(" + ");
    let network = format!("{nodes} node a {{ logic = {sum} > 1099; }}");
    let chance = |first: u8| chance_of_a(with_config(&network, "", &format!("m.bnd --start 'x0={first},*=1' {OF_A}")));
    assert_eq!([chance(0), chance(1)], [0.0, 1.0]);
}

#[test]
fn a_rate_of_zero_is_no_regulation_of_a_node_by_itself() {
    run("m.ban", "network N { input s; a' = s; rate down a = 0; }", "--set 'a->a=0'").exits(2).says("cannot be fixed");
    with_config("node a { rate_up = b; } node b {}", "", "m.bnd --set 'a->a=0'").exits(2).says("cannot be fixed");
    let latch = "node a { logic = a; rate_up = @logic ? 2 : 0; }";
    assert_eq!(chance_of_a(with_config(latch, "a.istate = 0;", &format!("m.bnd --set 'a->a=1' {OF_A}"))), 1.0);
}
