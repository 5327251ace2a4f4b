//! `--update`, the `update` statement and `--trap-spaces`.

use serde_json::json;

use crate::support::{Folder, run};

const RING: &str = "a, !c\nb, a\nc, b\n";
/// `000`, `010` and `100` are an asynchronous attractor, outside the one minimal trap space.
const HIDDEN: &str = "a, !a & !b | c\nb, !a & !b | c\nc, a & b\n";

#[test]
fn json_has_spaces_in_place_of_periods() {
    let ask = |words: &str| run("m.bnet", HIDDEN, &format!("{words} --format json")).exits(0).json();
    assert_eq!(ask("--update permissive")["attractors"], json!([{"space": "111"}]));
    let found = ask("--update async");
    assert_eq!((&found["update"], &found["attractors"][0]["space"]), (&json!("async"), &json!("***")));
    assert!(["000", "010", "100"].contains(&found["attractors"][0]["state"].as_str().unwrap()));
    assert_eq!(found["attractors"][1], json!({"space": "111", "state": "111"}));
    let counted = ask("--update async --emit count");
    assert_eq!((&counted["count"], counted.get("periods")), (&json!("2"), None));
    assert_eq!(ask("--update parallel"), ask(""));
}

#[test]
fn conditions_see_the_attractor_and_not_its_space() {
    let count = |words: &str| {
        run("m.bnet", HIDDEN, &format!("--update async --emit count --format json {words}")).exits(0).json()["count"]
            .clone()
    };
    assert_eq!(count("--where '!c; oscillates a'"), "1");
    assert_eq!(count("--where 'oscillates c'"), "0");
    assert_eq!(count("--max-period 1"), "1");
}

#[test]
fn a_wrong_schedule_names_its_fault() {
    let refusal = |update: &str| run("m.bnet", RING, &format!("--update '{update}'")).exits(2);
    refusal("({a},{c})").says("the schedule misses `b`");
    refusal("{(a,b),(c,a)}").says("the schedule has `a` twice");
    refusal("({a},{bb},{c})").says("did you mean `b`?");
    refusal("(a,b,c)").says("the schedule needs `{`");
    refusal("asynchronous").says("did you mean `async`?");
    run("m.ban", "network N {\n  a' = b;\n  b' = a;\n  update ({a}, {a, b});\n}", "").exits(1).says("m.ban:4:");
}

#[test]
fn too_many_substeps_are_refused_at_once() {
    let mut rules = String::new();
    let mut sequences = Vec::new();
    for length in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53] {
        let names: Vec<String> = (0..length).map(|place| format!("x{length}_{place}")).collect();
        rules.extend(names.iter().map(|name| format!("{name}, !{name}\n")));
        sequences.push(format!("({})", names.join(",")));
    }
    run("m.bnet", &rules, &format!("--update '{{{}}}'", sequences.join(","))).exits(2).says("10,000 substeps");
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let folder = Folder::with(&[("m.bnet", RING)]);
    folder.banc("m.bnet --update permissive --emit basins").exits(2).says("basins have no meaning");
    for update in ["async", "permissive"] {
        let refusal = |words: &str| folder.banc(&format!("{words} m.bnet --update {update}")).exits(2);
        refusal("--emit basins --samples 10").says("basins have no meaning");
        refusal("--passes paper").says("`--passes` has no meaning");
        refusal("--max-period 2").says("a period above 1");
        refusal("--emit passes").says("no meaning");
        refusal("--emit bnet --reduced").says("no meaning");
        refusal("--shard 1/2 -o part").says("no meaning");
        folder.banc(&format!("m.bnet --update {update} -o saved.json")).exits(0);
        folder.banc("verify m.bnet saved.json").exits(1).says("update");
    }
    folder.banc("m.bnet --update permissive --emit dynamics").exits(2).says("a state graph has no meaning");
}

#[test]
fn a_saved_result_is_verified_under_its_own_schedule() {
    let folder = Folder::with(&[("m.bnet", RING)]);
    folder.banc("m.bnet --update '{(a),(b,c)}' --emit basins -o saved.json").exits(0);
    folder.banc("verify m.bnet saved.json").exits(0).prints("verified");
    folder.shell("grep -v '\"update\"' saved.json > parallel.json && banc verify m.bnet parallel.json").exits(1);
}

#[test]
fn the_option_wins_over_the_file_and_a_written_model_keeps_the_mode() {
    let folder = Folder::with(&[("m.ban", "network N { update sequential; a' = !b; b' = !a; }")]);
    let count =
        |words: &str| folder.banc(&format!("{words} --emit count --format json")).exits(0).json()["count"].clone();
    assert_eq!([count("m.ban"), count("m.ban --update parallel")], ["2", "3"]);
    folder.banc("m.ban -o again.ban").exits(0);
    folder.banc("m.ban -o step.bnet").exits(0).says("one whole sequential step");
    assert_eq!([count("again.ban"), count("step.bnet")], ["2", "2"]);
}

#[test]
fn a_jump_is_not_written_where_it_would_change_the_attractors() {
    let jumping = "network J { levels x in 0..=2; x' = if x == 0 { 2 } else { 0 }; y' = y | x == 1; }";
    run("m.ban", jumping, "--update async --emit bnet").exits(1).says("change its bits one by one");
    run("m.ban", jumping, "--emit bnet").exits(0);
    let words = "examples/lambda.ban --update '{(CI,CII,N),(Cro)}' --emit sbml";
    Folder::with_models().banc(words).exits(1).says("in one whole step of the schedule");
}

#[test]
fn verify_says_that_it_leaves_the_marks_alone() {
    let folder = Folder::with(&[("m.bnet", HIDDEN)]);
    folder.banc("m.bnet --trap-spaces -o saved.json").exits(0);
    folder.banc("verify m.bnet saved.json").exits(0).prints("minimal trap space was not checked");
}

#[test]
fn update_is_still_a_name_for_a_node() {
    let model = "network N { update' = !sequential; sequential' = update; update ({update}, {*}); }";
    run("m.ban", model, "").exits(0).prints("Update: block-sequential ({update},{*})");
}

#[test]
fn a_random_path_follows_from_its_seed() {
    let folder = Folder::with_models();
    for update in ["async", "permissive"] {
        let path = |seed: u64| {
            let words = format!("--update {update} --start 111100000000 --seed {seed} --steps 6 --format json");
            folder.banc(&format!("simulate examples/fate.ban {words}")).exits(0).json()["states"].clone()
        };
        assert_eq!(path(1), path(1));
        assert!((2..6).any(|seed| path(seed) != path(1)));
    }
    folder
        .banc("simulate examples/fate.ban --update async --steps 5 --schedule damage=1@0,0@9")
        .exits(2)
        .says("time 9");
}

#[test]
fn pictures_show_spaces_and_the_asynchronous_graph() {
    let folder = Folder::with(&[("m.bnet", HIDDEN)]);
    folder.banc("m.bnet --update async --format svg").exits(0).prints("<svg").prints("Update: asynchronous");
    folder.banc("m.bnet --update async --emit dynamics --format svg").exits(0).prints(">010</text>");
    folder.banc("m.bnet --update async --format html").exits(0).prints("<h2>State graph</h2>");
    folder.banc("m.bnet --update permissive --format html").exits(0).prints("under most permissive update");
}

#[test]
fn a_list_that_is_too_long_is_counted_and_marked_incomplete() {
    let model = "network N { flip' = !flip; for i in 0..8 { x[i]' = x[i]; } }";
    for update in ["async", "permissive"] {
        let found = run("m.ban", model, &format!("--update {update} --max-states 10 --format json")).exits(3).json();
        assert_eq!(found["complete"], false);
        run("m.ban", model, &format!("--update {update} --emit count")).exits(0).prints("256 attractors");
    }
}

#[test]
fn every_result_names_its_mode_even_the_default() {
    let folder = Folder::with(&[("m.bnet", "a, !b\nb, !a\n")]);
    let drawn = ["m.bnet", "m.bnet --readout a", "m.bnet --emit dynamics", "simulate m.bnet"];
    for command in drawn.into_iter().chain(["m.bnet --emit count", "screen m.bnet", "control m.bnet --goal a"]) {
        folder.banc(&format!("{command} --format text")).exits(0).prints("Update: parallel");
        assert_eq!(folder.banc(&format!("{command} --format json")).json()["update"], "parallel");
    }
    for command in drawn {
        folder.banc(&format!("{command} --format svg")).exits(0).prints("Update: parallel");
    }
    folder.banc("m.bnet --emit dynamics --format dot").exits(0).prints("Update: parallel");
    folder.shell("banc m.bnet --format json | banc verify m.bnet -").exits(0).prints("under parallel update");
}
