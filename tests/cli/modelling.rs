//! Screens, trajectories and pictures.

use quick_xml::events::Event;
use serde_json::json;

use crate::support::{Folder, run};

const HOSTILE: &str = "network `<i>\\N` { `<b>&\"x\"`' = !`=1+1`; `=1+1`' = `<b>&\"x\"`; }";

#[test]
fn a_screen_counts_changes_beyond_the_mutated_node() {
    let folder = Folder::with(&[("m.bnet", "a, !b\nb, !a\nout, a")]);
    let table =
        folder.banc("screen m.bnet --nodes a,out --only knockout --readout b --basins --format csv").exits(0).out;
    let expected = "mutant,status,attractors,periods,gained,lost,b,b share,b proportions
wild type,complete,3,1x2 2x1,0,0,mixed,0.5,\"1 on, 1 off, 1 oscillating\"
a=0,complete,1,1x1,0,2,on,1,
out=0,complete,3,1x2 2x1,0,0,mixed,0.5,\"1 on, 1 off, 1 oscillating\"
";
    assert_eq!(table, expected);
    let wild_type = &folder.banc("screen m.bnet --readout 'a|b' --format json").exits(0).json()["mutants"][0];
    assert_eq!(wild_type["readouts"]["a|b"]["proportions"], json!({"on": 2, "off": 0, "oscillates": 1}));
    assert_eq!(
        folder.banc("screen m.bnet --double --format json").exits(0).json()["mutants"].as_array().unwrap().len(),
        1 + 3 * 4
    );
}

#[test]
fn a_mutant_that_times_out_is_marked_and_the_rest_go_on() {
    let source = "network N { on' = 0; for i in 0..70 { x[i]' = on & (x[i] ^ all(j in 0..i: x[j])); } }";
    let folder = Folder::with(&[("m.ban", source)]);
    folder
        .banc("screen m.ban --nodes on --timeout 0.5 --format csv")
        .exits(3)
        .prints("\non=1,incomplete: timed out,,,,\n");
    let found = folder.banc("screen m.ban --nodes on --timeout 1 --format json").exits(3).json();
    let states: Vec<_> = found["mutants"].as_array().unwrap().iter().map(|row| row["complete"].clone()).collect();
    assert_eq!(states, [true, true, false]);
}

#[test]
fn a_trajectory_follows_its_schedule() {
    let folder = Folder::with(&[("m.bnet", "s, s\na, s\nb, a & !b")]);
    let found = folder.banc("simulate m.bnet --start 000 --schedule s=0@0,1@3 --format json").exits(0).json();
    assert_eq!(
        (&found["states"], &found["transient"], &found["period"]),
        (&json!(["000", "000", "000", "100", "110", "111"]), &json!(4), &json!(2))
    );
    assert_eq!(folder.banc("simulate m.bnet --start a=0 --schedule s=0001 --format json").json(), found);
    folder.banc("simulate m.bnet --start s=1 --max-states 2").exits(3).prints("INCOMPLETE");
}

#[test]
fn names_stay_text_in_every_picture() {
    let folder = Folder::with(&[("m.ban", HOSTILE)]);
    for command in ["m.ban --emit basins", "m.ban --emit graph", "m.ban --emit dynamics", "simulate m.ban"] {
        let picture =
            folder.banc(&format!("{command} --format svg")).exits(0).prints("&lt;b&gt;&amp;&quot;x&quot;").out;
        let mut reader = quick_xml::Reader::from_str(&picture);
        while let Some(event) = Some(reader.read_event().unwrap()).filter(|event| *event != Event::Eof) {
            assert!(!matches!(&event, Event::Start(tag) if ["b", "i"].contains(&tag.name().into_inner())), "{picture}");
        }
    }
    folder.banc("m.ban --emit graph").exits(0).prints(r#"label="<b>&amp;\"x\"""#).prints(r#"digraph "<i>\\N""#);
}

#[test]
fn names_stay_text_in_the_report_and_in_spreadsheets() {
    let page = run("m.ban", HOSTILE, "--emit basins --set '=1+1=0' --where '`<b>&\"x\"`' --format html")
        .exits(0)
        .prints(env!("CARGO_PKG_VERSION"))
        .out;
    assert!(!page.contains("<b>") && !page.contains("<i>") && !page.contains("<script"));
    assert!(page.contains("--where &apos;`&lt;b&gt;&amp;&quot;x&quot;`&apos;") && page.matches("<svg").count() >= 3);
    let folder = Folder::with(&[("m.ban", HOSTILE)]);
    for command in ["m.ban", "m.ban --emit graph", "simulate m.ban", "screen m.ban --readout '=1+1'"] {
        let table = folder.banc(&format!("{command} --format csv")).exits(0).prints("'=1+1").out;
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(table.as_bytes());
        assert!(reader.records().all(|row| row.unwrap().iter().all(|cell| !cell.starts_with('='))), "{table}");
    }
}

#[test]
fn the_interaction_graph_has_signs_groups_and_its_cut() {
    let folder = Folder::with_models();
    let graph = folder.banc("examples/paper_a.ban --emit graph --format json").exits(0).json();
    assert_eq!(
        (&graph["feedback_vertex_set"], &graph["arcs"][3]),
        (&json!(["d"]), &json!({"regulator": "b", "target": "d", "sign": "inhibits"}))
    );
    folder.banc("examples/clock.ban --emit graph").exits(0).prints("subgraph cluster_1 {\n  label=\"relay\"");
}
