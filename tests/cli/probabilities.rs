//! Time courses, probabilities, and screens of them.

use serde_json::{Value, json};

use crate::support::{Folder, run};

const DECAY: &str = "network Decay { x' = 0; start x = 1; rate x = 0.5; }";
const RACE: &str = "network Race { update async; a' = !b; b' = !a; start a = 0; start b = 0; rate a = 999999; }";
const COHORT: &str = "screen examples/apoptosis.bnd --mutants examples/patients.csv";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_row_of_continuous_time_is_the_mean_over_its_window() {
    let folder = Folder::with(&[("m.ban", DECAY)]);
    let course = folder.banc("simulate m.ban --samples 40000 --time 3 --tick 1 --format json").exits(0).json();
    assert_eq!((&course["times"], &course["update"]), (&json!([0.0, 1.0, 2.0]), &json!("async")));
    for row in 0..3 {
        let mean = 2.0 * (-0.5 * row as f64).exp() * (1.0 - (-0.5f64).exp());
        assert!((number(&course["on"]["x"][row]) - mean).abs() < 4.0 * number(&course["errors"]["x"][row]));
    }
}

#[test]
fn every_mode_goes_by_steps_and_follows_a_schedule() {
    let folder = Folder::with(&[("m.bnet", "s, s\nx, s\n")]);
    for mode in ["parallel", "async", "permissive"] {
        let words = format!("simulate m.bnet --update {mode} --samples 200 --steps 3 --start x=0 --schedule s=0,1");
        let course = folder.banc(&format!("{words} --format json")).exits(0).json();
        assert_eq!(course["on"], json!({"s": [0.0, 1.0, 1.0, 1.0], "x": [0.0, 0.0, 1.0, 1.0]}), "{mode}");
    }
}

#[test]
fn an_option_that_does_not_fit_the_runs_is_refused() {
    let folder = Folder::with(&[("m.ban", DECAY)]);
    for (words, message) in [
        ("simulate m.ban --time 3", "is for `--samples`"),
        ("simulate m.ban --samples 9 --tick 1", "continuous time"),
        ("simulate m.ban --samples 9 --time 1 --steps 4", "takes the place"),
        ("simulate m.ban --samples 9 --time 1 --tick 2", "does not fit"),
        ("simulate m.ban --samples 9 --time 1 --tick 1e-9", "more than 1,000,000 times"),
        ("simulate m.ban --samples 9 --time 1 --update parallel", "no meaning"),
        ("m.ban --emit probabilities --update permissive", "permissive"),
        ("m.ban --emit probabilities --where x", "no effect"),
        ("screen m.ban --probabilities --basins", "no effect"),
        ("screen m.ban --time 4", "is for `--samples`"),
    ] {
        folder.banc(words).exits(2).says(message);
    }
}

#[test]
fn an_estimate_names_what_no_run_met_and_what_did_not_settle() {
    run("m.ban", RACE, "--emit probabilities --readout a --samples 100").exits(0).prints("no run met it");
    let found = run("m.ban", RACE, "--emit probabilities --samples 100 --steps 0 --format json").exits(0).json();
    assert_eq!((&found["unsettled"], &found["complete"]), (&json!(1.0), &json!(false)));
}

#[test]
fn too_many_states_are_said_to_be_so_and_samples_are_offered() {
    let ring = "network N { update async; for i in 0..12 { x[i]' = x[(i + 1) % 12]; } }";
    run("m.ban", ring, "--emit probabilities --start random --max-states 100").exits(3).says("--samples");
}

#[test]
fn a_stopped_course_has_the_runs_that_were_made() {
    let folder = Folder::with(&[("m.ban", DECAY)]);
    let course =
        folder.banc("simulate m.ban --samples 1000000000000 --time 3 --timeout 0.5 --format json").exits(3).json();
    assert!(course["stopped"].is_string() && (1.0..1e12).contains(&number(&course["samples"])));
}

#[test]
fn a_row_of_a_cohort_is_the_run_with_its_own_options() {
    let folder = Folder::with_models();
    let screen = folder.banc(&format!("{COHORT} --probabilities --format json")).exits(0).json();
    let alone = "examples/apoptosis.bnd -D u_NFkB=4 -D transcription=0.1 --start XIAP=0.5 --emit probabilities --readout Apoptosis";
    let alone = folder.banc(&format!("{alone} --format json")).exits(0).json();
    let [wild_type, patient] = [0, 3].map(|row| &screen["mutants"][row]["readouts"]["Apoptosis"]);
    assert!((number(&patient["probability"]) - number(&alone["phenotypes"][1]["probability"])).abs() < 1e-9);
    assert_eq!(number(&patient["shift"]), number(&patient["probability"]) - number(&wild_type["probability"]));
}

#[test]
fn a_cohort_is_the_same_on_any_threads_and_in_shards() {
    let folder = Folder::with_models();
    for weighing in ["--probabilities", "--samples 500", "--samples 500 --time 3"] {
        let whole = folder.banc(&format!("{COHORT} {weighing} --threads 1 --format json")).exits(0).out;
        assert_eq!(folder.banc(&format!("{COHORT} {weighing} --threads 3 --format json")).exits(0).out, whole);
        let script = format!("for i in 1 2 3; do banc {COHORT} {weighing} --shard $i/3 -o $i.shard; done");
        folder.shell(&script).exits(0);
        assert_eq!(folder.banc("merge 1.shard 2.shard 3.shard --format json").exits(0).out, whole);
    }
}

#[test]
fn a_bad_value_in_a_table_is_an_error_at_its_row() {
    let folder = Folder::with_models();
    for (table, message) in
        [("name,$u_NFkB\np,-2\n", "-2"), ("name,$nope\np,1\n", "nope"), ("name,$u_NFkB\np,x\n", "no value")]
    {
        folder.write("t.csv", table);
        folder
            .banc("screen examples/apoptosis.bnd --mutants t.csv --probabilities")
            .exits(1)
            .says("t.csv:2")
            .says(message);
    }
}

#[test]
fn courses_and_cohorts_are_drawn() {
    let folder = Folder::with_models();
    let course = "simulate examples/apoptosis.bnd --samples 200";
    folder
        .banc(&format!("{course} --format svg"))
        .exits(0)
        .prints("Probability of each phenotype")
        .prints("at the end");
    folder.banc(&format!("{course} --format html")).exits(0).prints("Time course").prints("<svg");
    folder.banc(&format!("{COHORT} --probabilities --format svg")).exits(0).prints("Δ Apoptosis").prints("Patient 4");
}

#[test]
fn a_table_may_have_a_title_and_its_names_last_but_no_cell_without_a_heading() {
    let folder = Folder::with_models();
    let screen = |table: &str| {
        folder.write("t.csv", table);
        folder.banc("screen examples/apoptosis.bnd --mutants t.csv --probabilities --format csv")
    };
    let plain = screen("name,$u_NFkB,start XIAP\np,0.5,1\n").exits(0).out;
    for table in [
        "A cohort,,\n,,\nname,$u_NFkB,start XIAP\np,0.5,1\n",
        "sep=;\nA cohort\nname;$u_NFkB;Start XIAP;\np;0,5;1;\n",
        "start XIAP,$u_NFkB,name\n1,0.5,p\n",
    ] {
        assert_eq!(screen(table).exits(0).out, plain, "{table}");
    }
    screen("name,,start XIAP\np,0.5,1\n").exits(1).says("under no heading");
}

#[test]
fn a_picture_keeps_a_steady_phenotype_before_those_that_die_out() {
    let model = "network N { update async; stays' = stays; for i in 0..3 { x[i]' = 0; } }";
    let course =
        "simulate m.ban --start stays=0.04,*=* --samples 4000 --time 20 --tick 0.1 --readout stays,x[0],x[1],x[2]";
    let picture = Folder::with(&[("m.ban", model)]).banc(&format!("{course} --format svg")).exits(0);
    // It is named once in each panel.
    assert_eq!(picture.prints("the 7 of 16 that are likeliest").out.matches(">stays<").count(), 2);
}

#[test]
fn a_screen_has_a_report_with_its_heat_map_and_its_table() {
    let folder = Folder::with(&[("m.ban", "network N { a' = !b; b' = !a; }"), ("t.csv", "name,a\n<i>,1\n")]);
    let page = folder.banc("screen m.ban --mutants t.csv --readout b --samples 400 --time 9 --format html").exits(0);
    let page = page.prints("<h2>Mutants</h2>").prints("Δ b").prints("<td>wild type</td>").prints("under asynchronous");
    assert!(!page.prints("largest standard error of a probability is 2.5").out.contains("<i>"));
    folder.banc("screen m.ban --format html").exits(0).prints("<td>a=1</td>");
}

#[test]
fn a_time_course_says_what_its_schedule_is_and_where_that_starts_it() {
    let folder = Folder::with(&[("m.ban", "network N { input I; a' = I; }")]);
    let course = "simulate m.ban --samples 10 --time 4 --schedule I=1@0,0@2.5";
    folder.banc(course).exits(0).prints("Start: I=1, *=* (2 states)").prints("Schedule: I=1@0, 0@2.5");
    let found = folder.banc(&format!("{course} --format json")).exits(0).json();
    assert_eq!(found["schedule"].to_string(), r#"{"I":[[0.0,1],[2.5,0]]}"#);
    folder.banc(&format!("{course} --start I=0")).exits(2).says("cannot start at 0");
}

#[test]
fn phenotypes_that_would_pass_the_memory_cap_stop_a_time_course() {
    let folder = Folder::with(&[("m.ban", "network N { for i in 0..10 { x[i]' = !x[i]; } }")]);
    let readouts = Vec::from_iter((0..10).map(|node| format!("x[{node}]"))).join(",");
    let course = format!("simulate m.ban --samples 200 --time 40 --tick 0.01 --readout '{readouts}'");
    folder.banc(&format!("{course} --max-memory 100M")).exits(3).says("over the cap");
}

#[test]
fn a_held_node_keeps_its_level_until_its_schedule_begins() {
    for (input, options) in [("input b = 1;", ""), ("input b;", "--inputs 1"), ("b' = 0; set b = 1;", "")] {
        let folder = Folder::with(&[("m.ban", &format!("network N {{ {input} a' = b; }}"))]);
        let simulate = format!("simulate m.ban {options} --schedule b=0@2 --format json");
        for length in ["--time 3 --tick 1", "--steps 2"] {
            let found = folder.banc(&format!("{simulate} --samples 100 {length}")).exits(0).json();
            assert_eq!(found["on"]["b"].to_string(), "[1.0,1.0,0.0]", "{input} {length}");
        }
        let path = folder.banc(&format!("{simulate} --start a=0")).exits(0).json();
        assert!(path["states"][0].as_str().unwrap().contains('1'), "{path}");
    }
}
