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
        (&sbml.replace("maxLevel=\"1\"", "maxLevel=\"12\""), "from 0 to 9"),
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

#[test]
fn an_input_that_the_file_gives_a_value_is_held_unless_an_option_says_otherwise() {
    let text = "light = True\ngene = True\ngene* = gene and light";
    let held = |options: &str| run("m.txt", text, &format!("{options} --format json")).exits(0).json()["held"].clone();
    assert_eq!(
        ["", "--inputs free", "--inputs 0", "--set light=0"].map(held),
        [json!({"light": 1}), Value::Null, json!({"light": 0}), json!({"light": 0})]
    );
    run("m.txt", text, "").says("1 input held as the file says: light=1");
    for format in ["ban", "sbml", "booleannet"] {
        assert_eq!(
            result("m", &run("m.txt", text, &format!("--emit {format}")).out),
            result("m.txt", text),
            "{format}"
        );
    }
}

#[test]
fn a_simulation_starts_where_the_file_says() {
    let folder = Folder::with(&[("m.txt", "a = c = True\nb = not a\na* = b\nb* = a and c")]);
    let start = |options: &str| {
        folder.banc(&format!("simulate m.txt {options} --format json")).exits(0).json()["states"][0].clone()
    };
    assert_eq!(["", "--seed 5", "--start b=1", "--start c=0"].map(start), ["101", "101", "111", "100"]);
    assert!((0..8).any(|seed| start(&format!("--start random --seed {seed}")) != "101"));
}

#[test]
fn labels_are_shown_accepted_and_kept() {
    let source = "network N { #[label(p53)] S_1' = !S_2; #[label(`<b> & c`)] S_2' = S_1;
        #[label(wg)] input S_3; #[label(wg)] input S_4; }";
    let folder = Folder::with(&[("m.ban", source)]);
    folder
        .banc("m.ban --set p53=1 --where '`<b> & c`' --inputs 0")
        .exits(0)
        .prints("on:  p53, <b> & c")
        .prints("wg (S_4)");
    folder.banc("m.ban --set wg=1").exits(2).says("several nodes have the label `wg`").says("`S_3`, `S_4`");
    folder.banc("m.ban --emit graph --format svg").exits(0).prints("&lt;b&gt; &amp; c");
    for format in ["ban", "sbml", "bnet", "aeon", "booleannet", "cnet"] {
        let again = folder.shell(&format!("banc m.ban --emit {format} | banc - --format json")).exits(0).json();
        assert_eq!((&again["nodes"][0], &again["labels"]), (&json!("S_1"), &json!(["p53", "<b> & c", "wg", "wg"])));
    }
}

#[test]
fn cell_collectives_export_is_read_as_a_folder_a_file_or_a_zip() {
    let folder = Folder::with(&[
        ("model/expr/expressions.ALL.txt", "Cyclin D = ( G(alpha)  ) AND NOT ( Rb )\r\nRb = NOT ( Cyclin D )\r\n"),
        ("model/expr/external_components.ALL.txt", "G(alpha)\r\nidle\r\n"),
    ]);
    folder.shell("python3 -m zipfile -c model.zip model").exits(0);
    for path in ["model", "model/expr", "model/expr/expressions.ALL.txt", "model.zip"] {
        let found = folder.banc(&format!("{path} --format json")).exits(0).json();
        assert_eq!(found["nodes"], json!(["Cyclin D", "Rb", "G(alpha)", "idle"]), "{path}");
    }
    folder.banc(".").exits(1).says("it is a folder");
}
