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
    (0..300).for_each(|level| folder.write(&format!("l{level}.ban"), &format!("pub use l{}::X;", level + 1)));
    folder.banc("check l0.ban").exits(1).says("256 deep");
    std::fs::File::create(folder.path("huge.bnet")).unwrap().set_len(300 << 20).unwrap();
    folder.banc("huge.bnet").exits(1).says("256 MiB");
}
