//! Modules with inputs: their listings, their equivalence and their synthesis.

use serde_json::json;

use crate::support::{Folder, project};

const MODULES: &str = "tests/modules/modules.ban";

#[test]
fn the_least_sizes_are_found_and_proved() {
    let folder = Folder::with_models();
    let table = std::fs::read_to_string(project("tests/modules/fewest.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let (name, fewest): (&str, usize) = (cells[0], cells[1].parse().unwrap());
        let found = folder.banc(&format!("synth {MODULES} {name} --format json")).exits(0).json();
        assert_eq!(
            [&found["nodes"], &found["lower_bound"], &found["minimal"]],
            [&json!(fewest), &json!(fewest), &json!(true)]
        );
        folder.write("made.ban", found["module"].as_str().unwrap());
        assert_eq!(folder.read("made.ban").matches("' =").count(), fewest);
        folder.banc(&format!("equiv {MODULES}:{name} made.ban:{name}")).exits(0);
        folder.banc(&format!("synth {MODULES} {name} --at-most {fewest}")).exits(0).prints("pub module");
        folder.banc(&format!("synth {MODULES} {name} --at-most {}", fewest - 1)).exits(1).prints("impossible");
    }
}

#[test]
fn a_search_that_is_cut_short_claims_nothing() {
    let folder = Folder::with_models();
    let found = folder.banc(&format!("synth {MODULES} Late --effort 0 --format json")).exits(0).json();
    assert!(found["minimal"] == false && found["lower_bound"].as_u64() <= Some(3));
    let found = folder
        .banc(&format!("synth {MODULES} Late --effort 0 --at-most 2 --format json"))
        .exits(3)
        .says("--effort")
        .json();
    assert!(found["possible"].is_null() && found["complete"] == false && found["module"].is_string());
    let tangle = "module M(x[6]) { for i in 0..7 { n[i]' = x[i % 6] & !x[(i + 1) % 6]; }
        for i in 7..30 { n[i]' = x[i % 6] ^ (n[i - 1] & !n[i - 4] | n[i - 7]); } pub y' = n[29] ^ n[27]; }";
    folder.write("m.ban", tangle);
    let stopped = folder.banc("synth m.ban M --timeout 0.3 -o best.ban").exits(3);
    assert!(stopped.err.contains("time-out") && folder.read("best.ban").starts_with("// INCOMPLETE"));
    folder.banc("equiv m.ban:M best.ban:M").exits(0);
}

#[test]
fn arrays_parameters_and_signals_survive_every_step() {
    let source = "module Vote<N>(x[N], veto) { for i in 0..N { seen[i]' = x[i]; pub late[i]' = seen[0] & !veto; }
        pub let all_now = all(i in 0..N: x[i] & seen[i]); }";
    let folder = Folder::with(&[("m.ban", source)]);
    for step in [
        "m.ban --emit outputs --network",
        "m.ban --emit ban --network",
        "m.ban --emit ban --reduced --network",
        "synth m.ban",
    ] {
        folder.banc(&format!("{step} 'Vote<3>' -o made.ban")).exits(0);
        assert!(folder.read("made.ban").contains("(x[3], veto)"), "{step}");
        folder.banc("equiv 'm.ban:Vote<3>' 'made.ban:Vote<3>'").exits(0);
    }
    assert_eq!(folder.read("made.ban").matches("' =").count(), 3);
    folder.banc("synth m.ban 'Vote<3>' --whole-file").exits(2).says("without parameters");
}

#[test]
fn a_module_with_inputs_is_listed_and_drawn_but_not_run() {
    let folder = Folder::with_models();
    let of_b = |words: &str| folder.banc(&format!("{MODULES} --network B {words}"));
    let outputs = of_b("--emit outputs --format json").exits(0).json();
    assert_eq!((&outputs["delay"], &outputs["outputs"]["St"]), (&json!(2), &json!("!aSt@-1")));
    let graph = of_b("--emit graph --format json").exits(0).json();
    assert_eq!((graph["inputs"].as_array().unwrap().len(), &graph["feedback_vertex_set"]), (6, &json!([])));
    of_b("--emit ir").exits(0).prints("input \"aSt\"").prints("output \"Cs\"");
    of_b("--emit passes").exits(0).prints("from 10 nodes to 8").prints("proved minimal");
    for words in ["", "--emit count", "--emit dynamics", "--emit bnet"] {
        of_b(words).exits(2).says("cannot run alone");
    }
    of_b("--emit outputs --set aSt=0").exits(2).says("no effect");
}

#[test]
fn synthesis_says_why_it_cannot_take_something() {
    let source = "module Latch(a) { pub q' = a | q; }  module Mute(a) { b' = a; }  network N { a' = a; }
        module Dose(a) { levels a, b in 0..=2; pub b' = a; }  module Two(a) { b' = a; pub c' = b; }";
    let folder = Folder::with(&[("m.ban", source)]);
    folder.banc("synth m.ban Latch").exits(1).says("`q` → `q`");
    for (words, reason) in [
        ("Mute", "no outputs"),
        ("N", "a network"),
        ("Dose", "levels"),
        ("Two --fuse b", "two nodes"),
        ("Two --fuse a,b", "an input"),
    ] {
        folder.banc(&format!("synth m.ban {words}")).exits(2).says(reason);
    }
}

#[test]
fn modules_with_cycles_are_compared_from_their_starts() {
    let source = "module Latch(on, off) { pub q' = on | q & !off; }
        module Reset(on, off) { pub q' = !off & (on | q); }
        module Doubled(on, off) { pub q' = on | (q | copy) & !off; copy' = on | copy & !off; }
        module Set(on, off) { pub q' = on | q & !off; start q = 1; }";
    let folder = Folder::with(&[("m.ban", source)]);
    let compared =
        |other: &str, status| folder.banc(&format!("equiv m.ban Latch {other} --format json")).exits(status).json();
    assert_eq!(compared("Latch", 0)["compared"], "runs from all states alike");
    assert_eq!(compared("Doubled", 0)["compared"], "runs from the start values");
    assert_eq!(compared("Reset", 1)["values"], json!([1, 0]));
    assert_eq!(compared("Set", 1)["inputs"]["on"].as_str().unwrap().len(), 1);
}

#[test]
fn inputs_are_compared_only_at_their_levels() {
    let source = "module One(a) { levels a in 0..=2; pub y' = a >= 2; }
        module Other(a) { levels a in 0..=2; p' = a >= 1; q' = a >= 2; pub let y = p & q; }";
    Folder::with(&[("m.ban", source)]).banc("equiv m.ban One Other").exits(0);
}

#[test]
fn check_notes_a_smaller_equal_without_failing() {
    let folder = Folder::with_models();
    folder
        .banc(&format!("check {MODULES} --deny-warnings"))
        .exits(0)
        .says("`B` has 10 nodes, and 8 give the same outputs");
    assert_eq!(folder.banc(&format!("check {MODULES} --allow smaller_equal")).exits(0).err, "");
}

#[test]
fn a_cut_is_used_after_the_passes_too() {
    let unfolded = Folder::with_models().banc("examples/paper_a.ban --emit unfolded --reduced --cut a");
    unfolded.exits(0).prints("the chosen").prints("pub a' =");
}
