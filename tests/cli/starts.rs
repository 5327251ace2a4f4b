//! `--start`, asynchronous basins, `banc query`, saved experiments, and their pictures.

use serde_json::{Value, json};

use crate::support::{Folder, run};

const TOGGLE: &str = "a, !b\nb, !a\n";
const GRAPH: &str = r#"<gxl><graph class="regulatory" id="G" nodeorder="s x y">
  <node id="s" maxvalue="1" input="true"><nodevisualsetting x="0" y="200"/></node>
  <node id="x" maxvalue="2"><value val="2"><exp str="s &amp; !x"/></value><nodevisualsetting x="0" y="100"/></node>
  <node id="y" maxvalue="1"><value val="1"><exp str="x"/></value><nodevisualsetting><rect x="0" y="0"/></nodevisualsetting></node>
  <edge id="a" from="s" to="x"/><edge id="b" from="x" to="x"/><edge id="c" from="x" to="y"/></graph></gxl>"#;
const STATES: &str = r#"<initialStates><initialState name="low, or off" value="x;0;1 y;0"/><input name="fed" value="s;1"/></initialStates>"#;
const MUTANTS: &str = r#"<perturbationConfig><listOfPerturbations>
  <mutant name="x KO"><change target="x" min="0" max="0"/></mutant>
  <mutant name="x up"><change target="x" min="1" max="2"/></mutant>
  <mutant name="no feedback"><regulatorChange regulator="x" target="x" value="0"/></mutant>
  <mutant name="old"><change target="y" min="1" max="1" condition="s"/></mutant>
  </listOfPerturbations></perturbationConfig>"#;

fn ginsim() -> Folder {
    let folder = Folder::with(&[("d/regulatoryGraph.ginml", GRAPH), ("d/initialState", STATES), ("d/mutant", MUTANTS)]);
    folder.shell("python3 -m zipfile -c m.zginml d").exits(0);
    folder
}

fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[test]
fn each_way_to_write_a_start_says_what_it_came_to() {
    let start = |words: &str| {
        let found = run("m.bnet", TOGGLE, &format!("{words} --format json")).exits(0).json();
        format!("{} {}", found["start"].as_str().unwrap(), found["starts"].as_str().unwrap())
    };
    assert_eq!(start("--start '1*'"), "a=1,*=* 2");
    assert_eq!(start("--start a=0.25"), "a=0.25,*=0 2");
    assert_eq!(start("--start a=1 --start random"), "a=1,*=* 2");
    assert_eq!(start("--start 11 --set b=0"), "a=1 1");
    for (words, message) in [
        ("a=2", "has no level 2"),
        ("c=1", "no node `c`"),
        ("a=1.5", "gives no node a value"),
        ("a=0,a=1", "both 0 and 1"),
        ("101", "3 digits"),
    ] {
        run("m.bnet", TOGGLE, &format!("--start {words}")).exits(2).says(message);
    }
    run("m.bnet", TOGGLE, "--start 00 --emit transients").exits(2).says("`--start` has no effect");
    run("m.bnet", TOGGLE, "--start 00 --shard 1/2 -o a.shard").exits(2).says("`--start` has no effect");
    Folder::with(&[("m.bnet", TOGGLE)])
        .shell("banc m.bnet --start 00 -o a.json && banc verify m.bnet a.json")
        .exits(1)
        .says("made with a start");
}

#[test]
fn a_start_wins_over_the_value_that_a_file_gives_an_input() {
    let count = |words: &str| {
        run("m.txt", "light = True\nb* = light\n", &format!("{words} --format json")).exits(0).json()["attractors"]
            .clone()
    };
    assert_eq!(column(&count("--start b=0"), "states"), json!([["11"]]));
    assert_eq!(column(&count("--start light=0"), "states"), json!([["00"]]));
    assert_eq!(column(&count("--start 'light=*'"), "states"), json!([["00"], ["11"]]));
}

#[test]
fn an_asynchronous_attractor_has_its_size_its_hull_and_its_states() {
    let hidden = "a, !a & !b | c\nb, !a & !b | c\nc, a & b\n";
    let found = run("m.bnet", hidden, "--update async --emit basins --states --format json").exits(0).json();
    let complex = &found["attractors"][0];
    assert_eq!(
        (&complex["size"], &complex["hull"]["space"], &complex["states"]),
        (&json!("3"), &json!("**0"), &json!(["000", "010", "100"]))
    );
    assert_eq!((&complex["weak_basin"], &complex["strong_basin"]), (&json!("7"), &json!("3")));
    run("m.bnet", hidden, "--update async --states --format csv").exits(0).prints("1,true,3,010,0,1,0\n");
    run("m.bnet", hidden, "--update async --states --max-states 2").exits(3);
    run("m.bnet", hidden, "--sizes").exits(2).says("is for asynchronous attractors");
}

#[test]
fn a_query_has_its_path_and_a_test_can_assert_it() {
    let folder = Folder::with(&[("m.bnet", TOGGLE), ("named.bnet", "EF, U\nU, 1\n")]);
    let ask = |words: &str| folder.banc(&format!("query {words} --format json")).exits(0).json();
    let must = ask("m.bnet 'AF a' --update async --start 00");
    assert_eq!((&must["holds"], &must["path"], &must["loops_to"]), (&json!(false), &json!(["00", "01"]), &json!(1)));
    assert_eq!(ask("m.bnet 'EF (a & b)' --update permissive")["satisfying"], "2");
    assert_eq!(ask("named.bnet 'E[!EF U U] & EF EF'")["satisfying"], "3");
    folder.banc("query m.bnet 'AF a' --update permissive").exits(2).says("only `EF` or `AG`");
    folder.banc("query m.bnet 'EF c'").exits(2).says("`c`");
    folder.banc("query m.bnet 'E[a U'").exits(2);
    let test = "network T {\n    a' = !b;\n    b' = !a;\n}\n\ntest \"it\" for T {\n    update async;\n    start a = 0;\n    assert EF (a & !b) & E[!a U b];\n    assert AG !b;\n}\n";
    folder.write("t.ban", test);
    folder.banc("fmt --check t.ban").exits(0);
    let failed = folder
        .shell("banc test t.ban 2>&1")
        .exits(1)
        .prints("A shortest counterexample, of 1 step")
        .prints("assert AG !b");
    assert!(!failed.out.contains("assert EF"));
}

#[test]
fn what_ginsim_saves_can_be_run() {
    let folder = ginsim();
    let ask = |words: &str| folder.banc(&format!("{words} --format json")).exits(0).json();
    assert_eq!(
        column(&ask("m.zginml --emit saved")["saved"], "meaning"),
        json!(["x=0|1,y=0,*=*", "s=1,*=*", "x=0", "x=1..2", "x->x=0", "it changes `y` only under a condition"])
    );
    assert_eq!(ask("m.zginml --start 'low, or off' --start fed")["starts"], "2");
    assert_eq!(column(&ask("m.zginml --start fed --mutant 'no feedback'")["attractors"], "states"), json!([["121"]]));
    assert_eq!(ask("m.zginml --mutant 'x up'"), ask("m.zginml --set x=1..2"));
    let screen = folder
        .banc("screen m.zginml --mutants saved --start fed --readout y --format json")
        .exits(0)
        .says("cannot be used: `old`")
        .json();
    assert_eq!(column(&screen["mutants"], "name"), json!([null, "x KO", "x up", "no feedback"]));
    folder.banc("m.zginml --mutant old").exits(2).says("only under a condition");
    folder.banc("m.zginml --start fde").exits(2).says("did you mean `fed`?");
    folder.banc("m.zginml --emit ban").exits(0).says("are not written");
    folder.banc("m.zginml --set 's->y=0'").exits(2).says("does not regulate");
    assert_eq!(ask("m.zginml --inputs 0 --set s=free"), ask("m.zginml"));
    folder.banc("m.zginml --set y=free").exits(2).says("is no input");
}

#[test]
fn a_table_of_mutants_is_read_as_spreadsheets_save_it() {
    let folder = Folder::with(&[("m.bnet", TOGGLE)]);
    let screen = |table: &str| {
        folder.write("t.csv", table);
        folder.banc("screen m.bnet --mutants t.csv --update async --readout a --basins --format json")
    };
    let plain = screen("name,set,start\nboth,\"a=0,b=0\",\nlikely,,a=0.5\n").exits(0).out;
    for table in [
        "\u{feff}Mutant;a;b;start a\r\nboth;0;0;\r\n;;;\r\nlikely;;;0,5\r\n",
        "patient\tstart\tset\nboth\t\ta=0 b=0\nlikely\ta=0.5\n",
    ] {
        assert_eq!(screen(table).exits(0).out, plain);
    }
    screen("name,set\nx,a=0\ny,c=1\n").exits(1).says("t.csv:3").says("no node `c`");
    screen("name,aa\nx,0\n").exits(1).says("did you mean `a`?");
    screen("x,a=0\n").exits(1).says("no heading");
    folder.banc("screen m.bnet --mutants t.csv -o t.csv").exits(2).says("would be lost");
    folder.write("t.csv", "name,set,start\nno a,a=0,\nmoved,a->b=0,b=1\n");
    let job = "banc screen m.bnet --mutants t.csv --update async --readout a --basins";
    folder.shell(&format!("{job} --shard 1/2 -o 1.shard && {job} --shard 2/2 -o 2.shard && banc merge *.shard --format json | cmp - <({job} --format json)")).exits(0);
}

#[test]
fn pictures_take_a_title_a_layout_and_paint() {
    let folder = ginsim();
    let graph = folder
        .banc("m.zginml --emit graph --format svg --paint 120 --title '<mine>'")
        .exits(0)
        .prints("&lt;mine&gt;</text>")
        .out;
    let height = |label: &str| -> f64 {
        graph
            .lines()
            .find(|line| line.ends_with(&format!(">{label}</text>")))
            .unwrap()
            .split('"')
            .nth(3)
            .unwrap()
            .parse()
            .unwrap()
    };
    assert!(height("y") < height("x 2") && height("x 2") < height("s"));
    assert!(!folder.banc("m.zginml --emit graph").exits(0).out.contains("n0 -> n0"));
    folder.banc("m.zginml --emit graph --paint 'attractor 2' --update async").exits(0).prints("x *");
    folder.banc("m.zginml --emit graph --paint 'attractor 9'").exits(2).says("there is no attractor 9");
    folder.banc("m.zginml --title mine").exits(2).says("is for a picture or a report");
    folder.banc("m.zginml --title mine --format html").exits(0).prints("<h1>mine</h1>");
    folder.banc("screen m.zginml --up-to 2 --readout y --format svg").exits(0).prints("on the diagonal");
}

#[test]
fn a_row_starts_as_the_wild_type_does_but_for_the_nodes_that_it_names() {
    let folder = ginsim();
    let starts = |cell: &str, words: &str| {
        folder.write("t.csv", &format!("# A comment, or two\nname,start\n#1,{cell}\n"));
        let screen = folder.banc(&format!("screen m.zginml --mutants t.csv {words} --format json")).exits(0).json();
        format!("{} {}", screen["mutants"][1]["name"], screen["mutants"][1]["start"])
    };
    assert_eq!(starts("fed", "--start x=2"), r##""#1" "s=1,x=2,*=0""##);
    assert_eq!(starts("y=1", ""), r##""#1" "y=1,*=*""##);
    assert_eq!(starts("fed y=1 *=0", ""), r##""#1" "s=1,y=1,*=0""##);
}

#[test]
fn a_node_that_is_set_stays_so_in_every_row() {
    let screen = ginsim().banc("screen m.zginml --mutants saved --set x=2 --readout x --format json").exits(0);
    let screen = screen.says("whatever these rows say of it: `x KO`, `x up`").json();
    assert!(screen["mutants"].as_array().unwrap().iter().all(|row| row["readouts"]["x"]["level"] == 2));
}
