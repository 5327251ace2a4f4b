//! Dialects of other tools' formats, and what is refused.

use serde_json::{Value, json};

use crate::support::{Folder, project, run};

fn result(name: &str, text: &str) -> Value {
    let found = run(name, text, "--emit basins --format json").exits(0).json();
    json!([found["nodes"], found["attractors"]])
}

#[test]
fn delays_become_nodes() {
    let spelt_out = "network N { a' = !(a & `a[-2]` & `a[-3]`) & s; `a[-2]`' = a; `a[-3]`' = `a[-2]`; input s; }";
    assert_eq!(result("m.txt", "targets, factors\na, !all[t=-3..-1](a[t]) & s[-1]"), result("m.ban", spelt_out));
    assert_eq!(result("m.txt", "a, !sumgt[t = 0..2](a[-1 - t], 2) & s"), result("m.ban", spelt_out));
}

#[test]
fn tables_from_r_and_spreadsheets_are_read() {
    let clean = result("m.bnet", "a, !b\nb, any(a, b)");
    for text in [
        "\"\",\"targets\",\"factors\"\n\"1\",\"a\",\"!b\"\n\"2\",\"b\",\"any(a, b)\"\n",
        "sep=;\r\nTargets;Factors;Probabilities\r\na;!b;1,0\r\nb;any(a, b);1\r\n;;\r\n",
        "Model 3, final\n\ntargets\tfactors\tsource\na\tNOT b\tSmith 2004\nb\ta OR b\t\n",
        "\"targets, factors\"\n\"a, ~b\"\n\"b, a || b\"\n",
    ] {
        assert_eq!(result("m.txt", text), clean, "{text}");
    }
}

#[test]
fn a_repeated_argument_counts_once() {
    run("m.bnet", "a, maj(b, b, c)\nb, b\nc, c", "--emit bnet").exits(0).says("`b` is repeated").prints("a, b & c");
}

#[test]
fn what_cannot_be_meant_is_refused_by_name() {
    let sbml = std::fs::read_to_string(project("tests/cases/default_one.sbml")).unwrap();
    let with_entity = sbml.replace("<sbml", "<!DOCTYPE sbml [<!ENTITY name SYSTEM \"secret.txt\">]><sbml").replacen(
        "<ci>",
        "<ci>&name;",
        1,
    );
    for (text, cause) in [
        ("a* = Random and a", "probabilistic"),
        ("a, timeis(3)", "`timeis`"),
        ("a -> b\n$b: f(a)", "unknown function `f`"),
        ("a, 2", "`2` is a number"),
        ("a, a+b\nb, a", "one name or a formula"),
        ("a, a ^ b & a", "add parentheses"),
        ("a, b\ntargets, factors\nb, a", "a title or a rule"),
        (".v 1\n.n 1 1 1\n- 1\n0 0", "contradict"),
        (&sbml.replace("maxLevel=\"1\"", "maxLevel=\"2\""), "`a`, `b`"),
        (&with_entity, "entity `&name;` is not read"),
        (&sbml[..sbml.len() / 2], "not well formed"),
        ("", "holds no rules"),
        ("a' = !b\nb' = !a", "inside a network"),
    ] {
        run("m.txt", text, "").exits(1).says(cause);
    }
}

#[test]
fn a_shared_circuit_does_not_blow_up_silently() {
    let source = "network N { for i in 0..60 { x[i]' = x[i]; } y' = sum(i in 0..60: x[i]) > 30; }";
    run("m.ban", source, "--emit bnet").exits(1).says("too large to write as formulas").says("`y`");
    assert!(run("m.ban", source, "--emit ban").exits(0).out.len() < 20_000);
}

#[test]
fn published_models_can_be_wired_together() {
    let folder = Folder::with(&[
        ("not.aeon", "s -| out\n$out: !s"),
        ("copy.txt", "out* = s\ns* = s"),
        (
            "m.ban",
            "use \"not.aeon\" as Not;\nuse \"copy.txt\" as Copy;\nnetwork N { inst a = Not(s: b.out); inst b = Copy(s: a.out); }",
        ),
    ]);
    let found = folder.banc("m.ban --format json").exits(0).json();
    assert_eq!(
        (&found["nodes"], &found["attractors"][0]["states"]),
        (&json!(["a.out", "b.out"]), &json!(["00", "10", "11", "01"]))
    );
}
