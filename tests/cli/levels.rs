//! Nodes with more than two levels, in every command.

use serde_json::{Value, json};

use crate::support::{Folder, project, run};

fn lambda(arguments: &str) -> Value {
    Folder::with_models().banc(&format!("{arguments} examples/lambda.ban --format json")).exits(0).json()
}

#[test]
fn ginsims_files_mean_what_the_source_does() {
    let folder = Folder::with(&[]);
    let expected = lambda("--emit basins");
    assert_eq!(expected["levels"], json!([2, 3, 1, 1]));
    for name in ["lambda.ginml", "lambda.zginml"] {
        let path = project("tests/cases").join(name);
        for command in ["banc FILE", "banc - < FILE"] {
            let command = command.replace("FILE", &format!("'{}'", path.display()));
            let found = folder.shell(&format!("{command} --emit basins --format json")).exits(0).json();
            assert_eq!(found["attractors"], expected["attractors"], "{command}");
        }
    }
}

#[test]
fn options_take_levels_and_refuse_those_that_a_node_lacks() {
    let held = lambda("--set Cro=2 --emit basins");
    assert_eq!((&held["held"], &held["attractors"][0]["basin"]), (&json!({"Cro": 2}), &json!("12")));
    assert_eq!(lambda("--where 'Cro >= 2'")["attractors"][0]["states"], json!(["0200", "0300"]));
    let trajectory = lambda("simulate --start 0300 --schedule CI=0,2");
    assert_eq!(trajectory["states"], json!(["0300", "2200", "2100", "2000"]));
    let folder = Folder::with_models();
    folder.banc("examples/lambda.ban --set CI=3").exits(2).says("`CI` has no level 3").says("0 to 2");
    folder.banc("simulate examples/lambda.ban --start 0020").exits(2).says("`CII` has no level 2");
    folder.banc("examples/lambda.ban --where Cro").exits(2).says("found a level from 0 to 3");
}

#[test]
fn a_screen_tries_each_level_and_reads_levels_out() {
    let screen = lambda("screen --nodes Cro --only overexpression --readout Cro");
    let rows = screen["mutants"].as_array().unwrap();
    let readouts: Vec<&Value> = rows.iter().map(|row| &row["readouts"]["Cro"]["level"]).collect();
    assert_eq!(json!(readouts), json!([null, 1, 2, 3]));
}

#[test]
fn no_output_shows_bits() {
    let folder = Folder::with_models();
    for options in ["", "--format csv", "--format svg", "--emit graph --format svg", "--emit graph", "--emit dynamics"]
    {
        assert!(!folder.banc(&format!("examples/lambda.ban {options}")).exits(0).out.contains("_b1"), "{options}");
    }
    folder.banc("examples/lambda.ban").prints("on:  CI=2").prints("Cro  23");
    assert_eq!(lambda("--emit dynamics")["transitions"].as_array().unwrap().len(), 3 * 4 * 2 * 2);
    let arcs = lambda("--emit graph")["arcs"].as_array().unwrap().clone();
    let loops: Vec<&Value> = arcs.iter().filter(|arc| arc["regulator"] == arc["target"]).collect();
    assert_eq!(json!(loops), json!([{"regulator": "Cro", "target": "Cro", "sign": "inhibits"}]));
}

#[test]
fn a_saved_result_is_verified_in_levels() {
    let folder = Folder::with_models();
    folder
        .shell("banc examples/lambda.ban --emit basins -o all.json && banc verify examples/lambda.ban all.json")
        .exits(0);
    folder.shell("banc examples/lambda.ban -o list.json; grep -v 2000 list.json > fewer.json").exits(0);
    folder.banc("verify examples/lambda.ban fewer.json").exits(1).prints("lacks the fixed point through 2000");
}

#[test]
fn written_rules_are_as_short_as_the_levels_allow() {
    let written = Folder::with_models().banc("examples/lambda.ban --emit ban");
    written.prints("Cro' = towards(Cro, if CI < 2 & Cro < 3 { 3 } else if CI < 2 { 2 } else { 0 });");
}

#[test]
fn a_format_without_levels_gets_bits_and_sbml_refuses_a_jump() {
    let source = "network N { levels x in 0..=2; input a; x' = 2 * a; }";
    run("m.ban", source, "--emit bnet").exits(0).says("written as bits: `x`").prints("x_b2, a");
    run("m.ban", source, "--emit sbml").exits(1).says("`x` can move several levels");
}

#[test]
fn modules_take_levels_and_are_compared_on_them() {
    let source = "pub module High(dose) { levels dose in 0..=2; pub out' = dose >= 2; }
        pub module Same(dose) { levels dose in 0..=2; pub out' = dose == 2; }
        pub module Low(dose) { levels dose in 0..=2; pub out' = dose >= 1; }";
    let folder = Folder::with(&[("m.ban", source)]);
    folder.banc("equiv m.ban High Same").exits(0);
    folder.banc("equiv m.ban High Low").exits(1).prints("dose  1");
    folder.write("n.ban", "use m::High; network N { levels x in 0..=3; input x; inst high = High(dose: x); }");
    folder.banc("n.ban").exits(1).says("this can be 3, but the levels are 0 to 2");
}

#[test]
fn a_node_may_still_be_called_levels() {
    run("m.ban", "network N { levels' = !levels; levels levels in 0..=1; }", "").exits(0).prints("period 2");
}
