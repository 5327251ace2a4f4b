//! Large and deep input: right below the limits, and refused by name past them.

use serde_json::json;

use crate::support::{Folder, run};

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + core + &close.repeat(depth)
}

#[test]
fn deep_rules_overflow_no_stage() {
    let rule = nested("(a ^ b & ", "a", ")", 45_000);
    let math = nested("<apply><not/>", "<ci>a</ci>", "</apply>", 99_000);
    let sbml = format!(
        "<sbml><model><listOfQualitativeSpecies><qualitativeSpecies id='a'/></listOfQualitativeSpecies><listOfTransitions><transition>\
         <listOfOutputs><output qualitativeSpecies='a'/></listOfOutputs><listOfFunctionTerms><defaultTerm resultLevel='0'/>\
         <functionTerm resultLevel='1'><math>{math}</math></functionTerm></listOfFunctionTerms></transition></listOfTransitions></model></sbml>"
    );
    let folder = Folder::with(&[
        ("m.ban", &format!("network N {{ a' = {rule}; b' = !a; }}")),
        ("m.bnet", &format!("a, {}\nb, !a", nested("!(b | ", "a", ")", 99_000))),
        ("m.sbml", &sbml),
    ]);
    for (file, kind) in ["m.ban", "m.bnet", "m.sbml"].into_iter().flat_map(|file| {
        ["basins --engine sat", "count --engine bdd -O0", "ban", "sbml", "outputs", "graph"].map(|kind| (file, kind))
    }) {
        assert_ne!(folder.banc(&format!("{file} --emit {kind}")).exits(0).out, "");
    }
    folder.banc("fmt m.ban").exits(0);
}

#[test]
fn a_long_chain_of_lets_is_no_deep_expression() {
    let source = "network N { for i in 0..150000 { let v[i] = !v[i + 1]; } let v[150000] = !x; x' = v[0]; }";
    assert_eq!(run("m.ban", source, "--emit count --format json").exits(0).json()["periods"], json!({"2": "1"}));
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    for (name, text, limit) in [
        ("m.ban", format!("network N {{ a' = {}; }}", nested("(", "a", ")", 100_001)), "100,000"),
        ("m.bnet", format!("a, {}", nested("(", "a", ")", 100_001)), "100,000"),
        ("m.ban", "network N { for i in 0..1000000000000 { x[i]' = 0; } }".to_owned(), "1,000,000 nodes"),
        ("m.cnet", ".v 1000001".to_owned(), "1,000,000 nodes"),
        ("m.bnet", "a, a[-2000000]".to_owned(), "1,000,000 nodes"),
        ("m.ban", "fn f(n) = f(n + 1);\nnetwork N { a' = f(0); }".to_owned(), "256 deep"),
        ("m.ban", format!("network N {{ {} }}", nested("if true { ", "", "}", 300)), "256 deep"),
    ] {
        run(name, &text, "").exits(1).says(limit);
    }
    let folder = Folder::with(&[]);
    for level in 0..300 {
        folder.write(&format!("l{level}.ban"), &format!("pub use l{}::X;", level + 1));
    }
    folder.banc("check l0.ban").exits(1).says("256 deep");
    std::fs::File::create(folder.path("huge.bnet")).unwrap().set_len(300 << 20).unwrap();
    folder.banc("huge.bnet").exits(1).says("256 MiB");
}

#[test]
fn a_model_that_cannot_be_expanded_is_refused_before_the_work_is_done() {
    // Spending the whole allowance takes far longer than this, and would end with another status.
    let options = "--timeout 30";
    let folder = Folder::with_models();
    folder.banc(&format!("tests/stalls/steps.ban {options}")).exits(1).says("200,000,000 steps");
    folder.banc(&format!("tests/stalls/tree.ban {options}")).exits(1).says("past the limit");
    let tree = "module M<K, I>(s) { if K == 0 { o' = threshold(s, I % 2); } else {
        inst m = M<K - 1, 2 * I>(s: s); inst n = M<K - 1, 2 * I + 1>(s: s); } }";
    for (items, body) in [
        ("", "a' = any(i in 0..3000: any(j in 0..i: any(k in j..i: a)));"),
        ("const M = 30000;", "for i in 0..M { x[i]' = any(j in 0..M: x[(i + j) % M]); }"),
        ("fn g(i, a) = any(j in 0..30000: a & i < j);", "a' = any(i in 0..30000: g(i, a));"),
        ("", "a' = if a { any(i in 0..20000: any(j in 0..20000: a)) } else { 0 };"),
        ("", "for i in 0..2000 { for j in 0..i { x[i][j]' = 0; } }"),
        (&format!("use std::logic::threshold; {tree}"), "input a; inst m = M<24, 0>(s: a);"),
    ] {
        run("m.ban", &format!("{items} network N {{ {body} }}"), options).exits(1).says("past the limit");
    }
}

#[test]
fn a_table_of_every_row_is_read_and_its_contradictions_found() {
    let rows: String = (0..1u32 << 14).rev().map(|row| format!("{row:014b} {}\n", row.count_ones() % 3 % 2)).collect();
    let table = format!(".v 15\n.n 15 14 1 2 3 4 5 6 7 8 9 10 11 12 13 14\n{rows}");
    let found = run("m.cnet", &table, "--where x15 --emit count --format json").exits(0).json();
    assert_eq!(found["count"], (0..1u32 << 14).filter(|row| row.count_ones() % 3 == 1).count().to_string());
    run("m.cnet", &format!("{table}0000000000001- 1\n"), "").exits(1).says("contradict").says("00000000000011 0");
}

#[test]
fn long_sums_have_their_signs() {
    let folder = Folder::with_models();
    for terms in [60, 300, 3000] {
        let model = format!("tests/stalls/sum{terms}.ban --deny-warnings");
        let graph = folder.banc(&format!("{model} --emit graph --format json")).exits(0).json();
        let arcs = graph["arcs"].as_array().unwrap();
        assert!(arcs.len() == 2 * terms && arcs.iter().all(|arc| arc["sign"] == "activates"));
        folder.banc(&format!("{model} --emit ir")).exits(0).prints("next \"y\"");
    }
}

#[test]
fn a_limit_that_no_cap_raises_is_not_blamed_on_memory() {
    let ran = Folder::with_models().banc("tests/faults/many_gates.ban --update async --emit count").exits(3);
    let ran = ran.says("past the limit of 10,000,000 gates").says("--max-period 1");
    assert!(!ran.out.contains("memory") && !ran.err.contains("memory"), "{}", ran.err);
}

#[test]
fn a_search_needs_no_deep_stack_of_its_caller() {
    let script = "ulimit -s 256; banc tests/faults/latches.ban --threads 1 --emit count";
    Folder::with_models().shell(script).exits(0).prints("201 attractors");
    let count = || {
        let model = banc::Model::load(crate::support::project("tests/faults/latches.ban")).unwrap();
        model.set_up(&banc::Options::default().threads(1)).unwrap().ask(banc::Question::Count).unwrap().count()
    };
    assert_eq!(std::thread::Builder::new().stack_size(256 << 10).spawn(count).unwrap().join().unwrap(), 201);
}
