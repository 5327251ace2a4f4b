//! What users are told about their mistakes.

use serde_json::json;

use crate::support::{ENDLESS, Folder, run};

/// Each snapshot shows the source above the messages.
macro_rules! messages {
    ($($name:ident: $file:literal, $source:literal;)*) => {$(
        #[test]
        fn $name() {
            let ran = Folder::with(&[($file, $source)]).banc(concat!("check ", $file));
            insta::assert_snapshot!(format!("{}\n--- exit status {}\n{}", $source, ran.status, ran.err));
        }
    )*};
}

messages! {
    several_syntax_errors: "m.ban", "network N {\n    a' = b && c;\n    b = a;\n    c' = (a | b;\n    d' = a\n}";
    unknown_names: "m.ban", "network N {\n    Cdc20' = !cdc20 & ghost;\n    x' = gat(Cdc20);\n}\nfn gate(a) = a;";
    unclosed_brace: "m.ban", "network N {\n    a' = !a;";
    integers_in_boolean_places: "m.ban", "network N {\n    a' = a + b;\n    b' = 2;\n    c' = a * b > 0;\n    d[a]' = 1 / 0;\n}";
    index_out_of_range: "m.ban", "network N {\n    for i in 0..3 {\n        x[i]' = x[i + 1];\n    }\n}";
    cycle_of_wires: "m.ban", "module Wire(a) {\n    pub let out = a;\n}\nnetwork N {\n    inst w = Wire(a: !w.out);\n}";
    wrong_wiring: "m.ban", "module M<N>(signal, veto) {\n    secret' = signal & veto;\n}\nnetwork N {\n    inst m = M(signl: 1, veto: 0);\n    inst n = M<1>(signal: m.secret);\n}";
    chain_of_instances: "m.ban", "module Inner<N> {\n    x' = 4 / N > 0;\n}\nmodule Outer<N> {\n    inst inner = Inner<N - 1>;\n}\nnetwork N {\n    inst outer = Outer<1>;\n}";
    modelling_mistakes: "m.ban", "use std::logic::nand;\nnetwork N {\n    input idle;\n    let spare = a;\n    a' = b | (b & a);\n    b' = a | !a;\n}";
    mistakes_with_levels: "m.ban", "network N {\n    levels x, y, w in 0..=2;\n    x' = x + a;\n    a' = y;\n    input y = 3;\n    let d = a;\n    w' = d;\n    levels w in 0..=3;\n    levels a in 0..=10;\n}";
    table_errors: "m.bnet", "targets, factors\na, b &\nb, (a | c\nc, a b\nd, timegt(3)\ne, a, 0.5";
    near_miss_input: "m.bnet", "Cdc20, !Cdc2O & light";
}

#[test]
fn warnings_can_be_allowed_or_denied() {
    let source = "network N {\n    #[allow(inert_regulator)]\n    a' = b | (b & a);\n    b' = a | !a;\n}";
    assert!(!run("m.ban", source, "").exits(0).says("[constant_rule]").err.contains("inert_regulator"));
    assert_eq!(run("m.ban", source, "--deny-warnings").exits(1).says("error[constant_rule]").out, "");
    assert_eq!(run("m.ban", source, "--deny-warnings --allow constant_rule").exits(0).err, "");
}

#[test]
fn check_has_forms_for_programs() {
    let folder = Folder::with(&[("m.ban", "network N {\n    κκ' = !κK;\n}")]);
    assert_eq!(
        folder.banc("check m.ban --format short").exits(1).err,
        "m.ban:2:12: error: `κK` is not defined (did you mean `κκ`?)\n"
    );
    let found = &folder.banc("check m.ban --format json").exits(1).json()["diagnostics"][0];
    assert_eq!((&found["line"], &found["column"], &found["fix"]["replacement"]), (&json!(2), &json!(12), &json!("κκ")));
}

#[test]
fn a_form_from_another_language_gets_the_right_one_as_its_hint() {
    let folder = Folder::with_models();
    let messages = folder.banc("check tests/stalls/mistakes.ban --format short").exits(1).err;
    let forms = ["Module(signal: a)", "inst m = Module<2>", "module Name<N>", "x[0][1]", "for i in 0..4"];
    assert_eq!(messages.lines().count(), forms.len());
    assert!(messages.lines().zip(forms).all(|(message, form)| message.contains(form)), "{messages}");
    folder.banc("tests/stalls/threshold.ban").exits(1).says("is the value on a tie").says("a + b >= 2");
}

#[test]
fn a_hint_never_suggests_an_option_that_was_given() {
    let hint = |source: &str, options: &str| {
        let messages = run("m.ban", source, options).exits(3).err;
        messages.split_once("hint:").unwrap().1.to_owned()
    };
    let latches = "network N { input a, b; for i in 0..8 { x[i]' = x[i] & !a; } }";
    let all = hint(latches, "--max-states 3");
    let fewer = hint(latches, "--max-states 3 --inputs 0 --set b=1 --where '!a'");
    for option in ["--inputs", "--set", "--where"] {
        assert!(all.contains(option) && !fewer.contains(option), "{all}{fewer}");
    }
    assert!(!hint(ENDLESS, "--timeout 0.3 --max-period 1000000").contains("--max-period"));
}
