//! `--readout` on the main command.

use serde_json::json;

use crate::support::{ENDLESS, Folder, run};

#[test]
fn billions_of_attractors_are_grouped_with_their_basins() {
    let source = "network N { for i in 0..40 { input x[i]; } a' = any(i in 0..40: x[i]); b' = x[0] & !b; }";
    for engine in ["auto", "bdd"] {
        let options = format!("--readout a,b --emit basins --format json --engine {engine}");
        let found = run("m.ban", source, &options).exits(0).json();
        assert_eq!(found["count"], (1u64 << 40).to_string());
        let expected = json!({
            "readouts": {"a": "on", "b": "oscillates"}, "count": "549755813888", "basin": "2199023255552",
            "inputs": "x[0]", "input_combinations": "549755813888",
        });
        assert_eq!(found["phenotypes"][2], expected);
    }
}

#[test]
fn a_formula_of_inputs_is_a_condition_that_picks_them() {
    let folder = Folder::with(&[("m.bnet", "IL_2, IL_2\nstress, stress\nx, x\nout, (IL_2 | x) & !stress")]);
    let found = folder.banc("m.bnet --readout out --format json").exits(0).json();
    let formula = found["phenotypes"][1]["inputs"].as_str().unwrap();
    folder.banc(&format!("m.bnet --where '{formula}' --readout out")).exits(0).prints("1 phenotype in 3 attractors");
}

#[test]
fn every_format_has_the_phenotypes_and_keeps_names_as_text() {
    let folder = Folder::with(&[("m.ban", "network N { input `<i>`; `=1+1`' = !`<i>`; }")]);
    let written =
        |format: &str| folder.banc(&format!("m.ban --readout '=1+1' --emit basins --format {format}")).exits(0);
    written("csv").prints("'=1+1,attractors,complete,basin,input_combinations,inputs\noff,1,true,2,1,`<i>`\n");
    assert!(!written("svg").prints("!`&lt;i&gt;`").out.contains("<i>"));
    assert!(!written("html").prints("<h2>Phenotypes</h2>").prints("<svg").out.contains("<i>"));
}

#[test]
fn samples_give_estimates_and_say_so() {
    let found = Folder::with_models()
        .banc("examples/fate.ban --readout death --emit basins --samples 4000 --format json")
        .exits(0)
        .json();
    assert_eq!((&found["estimated"], &found["complete"]), (&json!(true), &json!(false)));
    let hits = found["phenotypes"].as_array().unwrap().iter().map(|phenotype| phenotype["hits"].as_u64().unwrap());
    assert_eq!(hits.sum::<u64>(), 4000);
}

#[test]
fn a_stopped_search_is_marked() {
    let found = run("m.ban", ENDLESS, "--readout on --timeout 0.5 --format json").exits(3).json();
    assert_eq!(found["complete"], false);
}

#[test]
fn what_cannot_be_read_out_is_refused() {
    let folder = Folder::with_models();
    folder.banc("examples/fate.ban --readout growht").exits(2).says("did you mean `growth`?");
    folder.banc("examples/fate.ban --readout ''").exits(2).says("no read-out");
    folder.banc("examples/fate.ban --readout death --emit graph").exits(2).says("has no effect on `--emit graph`");
}

#[test]
fn the_grid_can_leave_out_the_rows_that_never_differ() {
    let folder = Folder::with_models();
    let picture = folder.banc("examples/fate.ban --set mitogen=1 --differences --format svg").exits(0);
    assert!(!picture.prints("Left out: 2 nodes").prints(">akt<").out.contains(">ras<"));
    folder.banc("examples/fate.ban --differences --format text").exits(2).says("svg");
}

#[test]
fn a_signed_score_is_a_read_out_and_shows_its_range() {
    let folder = Folder::with(&[("m.bnet", "a, b\nb, a\nc, c")]);
    folder.banc("m.bnet --readout a-b").exits(0).prints("oscillates (-1 to 1)");
    folder.banc("m.bnet --readout -3*c").exits(0).prints("level -3");
    let screen = "screen m.bnet --nodes c --readout -c,a-b+9*c";
    let rows = folder.banc(&format!("{screen} --format json")).exits(0).json()["mutants"].take();
    assert_eq!(rows[0]["readouts"]["-c"]["proportions"]["scores"], serde_json::json!({"-1": 3, "0": 3}));
    assert_eq!(rows[2]["readouts"]["-c"]["level"], -1);
    let merged = folder.shell(&format!("banc {screen} --shard 1/1 -o s && banc merge s")).exits(0);
    assert_eq!(merged.out, folder.banc(screen).out);
    let wide = "network N { for i in 0..70 { input x[i]; } let n = sum(i in 0..70: x[i]); y' = n > 3; }";
    Folder::with(&[("m.ban", wide)]).banc("m.ban --readout n").exits(2).says("up to 65 values");
}

#[test]
fn an_attractor_is_lost_even_if_another_has_its_space() {
    let screen = Folder::with_models().banc("screen tests/faults/lost.ban --update async --nodes k --format json");
    assert_eq!(screen.exits(0).json()["mutants"][2]["lost"].as_array().unwrap().len(), 1);
}
