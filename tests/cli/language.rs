//! Arrays, tables, `set`, past values, folders and tests of modules, as users meet them.

use serde_json::json;

use crate::support::{Folder, project, run};

const TISSUE: &str = "fn veto(left, right) = !(left | right);
module Follow<RULE>(left, right) { pub on' = RULE(left, right); }
module Ring<Cell, N> { for i in 0..N { inst c[i] = Cell(left: c[(i - 1) % N].on, right: c[(i + 1) % N].on); } }
";

fn tissue(statements: &str) -> Folder {
    Folder::with(&[("m.ban", &format!("{TISSUE}network T {{ inst r = Ring<Follow<veto>, 5>; {statements} }}"))])
}

fn attractors(folder: &Folder, options: &str) -> serde_json::Value {
    folder.shell(&format!("banc m.ban --emit basins --format json {options}")).exits(0).json()["attractors"].clone()
}

#[test]
fn a_private_node_is_held_and_scheduled_alike_in_a_file_and_by_an_option() {
    let plain = tissue("");
    for (statement, option) in [
        ("set r.c[2].on = 0;", "--set 'r.c[2].on=0'"),
        ("for c in r.c { set c.on = 1; }", "--set 'r.c[*].on=1'"),
        ("set r = 1;", "--set 'r.c[*].on=1'"),
        ("update ({r.c[1]}, {*});", "--update '({r.c[1].on},{*})'"),
        ("update (i in 0..5: {r.c[i]});", "--update sequential"),
        ("update (r.c);", "--update sequential"),
    ] {
        assert_eq!(attractors(&tissue(statement), ""), attractors(&plain, option), "{statement}");
    }
    tissue("x' = r.c[2].on;").banc("m.ban").exits(1).says("`c` is private");
    plain.shell("banc m.ban --set 'r.d[*].on=1'").exits(2).says("no node matches");
}

#[test]
fn an_option_wins_over_a_set_and_a_set_over_one_further_in() {
    let folder = Folder::with(&[(
        "m.ban",
        "module M { x' = !x; y' = x; set x = 1; } network N { inst a = M; inst b = M; set b.x = 0; }",
    )]);
    assert_eq!(attractors(&folder, "")[0]["states"], json!(["1100"]));
    assert_eq!(attractors(&folder, "--set a.x=0,b.x=1")[0]["states"], json!(["0011"]));
    assert_eq!(attractors(&folder, "--inputs free"), attractors(&folder, ""));
}

#[test]
fn a_module_is_chosen_with_modules_functions_and_arrays() {
    let folder = tissue("");
    assert_eq!(attractors(&folder, "--network 'Ring<Follow<veto>, 5>'"), attractors(&folder, ""));
    folder.shell("banc m.ban --network 'Ring<Folow<veto>, 5>'").exits(2).says("cannot be a parameter");
    folder.write("m.ban", "pub use std::networks::{KEEP, Thresholds};");
    assert_eq!(attractors(&folder, "--network 'Thresholds<[[0]], [0], KEEP>'").as_array().unwrap().len(), 2);
}

#[test]
fn a_number_does_not_hide_an_item_of_its_name() {
    let text = "fn bit(n) = n % 2; fn f(bit, max) = bit(max(bit, max)); module N { pub x' = 1; }
module M<N> { inst n = N; let len = len([1]); y[N + len]' = n.x & f(2, 3); } network W { inst m = M<4>; }";
    run("m.ban", text, "").exits(0).prints("on:  m.n.x, m.y[5]");
}

#[test]
fn readers_of_the_past_share_its_nodes_and_options_name_them() {
    let text = "module Late(s) { pub out' = s@-2; } network N { a' = !a@-1; inst m = Late(s: a); let both = a & m.out; z' = both@-1; }";
    let folder = Folder::with(&[("m.ban", text)]);
    assert_eq!(
        folder.banc("m.ban --format json").exits(0).json()["nodes"],
        json!(["a", "m.out", "z", "a@-1", "a@-2", "both@-1"])
    );
    folder.shell("banc m.ban --where 'a != a@-2; sometimes both@-1'").exits(0).prints("period 4");
    folder.shell("banc m.ban --where 'a@-3'").exits(2).says("does not remember");
    folder.banc("m.ban --update async").exits(2).says("only under parallel update");
    folder.banc("m.ban -o flat.ban").exits(0);
    folder.banc("equiv m.ban flat.ban").exits(0);
}

#[test]
fn tables_and_libraries_are_found_from_the_file_that_names_them() {
    let folder = Folder::with(&[("top.ban", "pub const W = table(\"w.csv\");"), ("w.csv", "\u{feff}0;-1\r\n-1;0\r\n")]);
    std::fs::create_dir_all(folder.path("a/b")).unwrap();
    folder.write(
        "a/b/m.ban",
        "use super::super::top::W; network N { for i in 0..2 { x[i]' = sum(j in 0..2: W[i][j] * x[j]) == 0; } }",
    );
    folder.banc("a/b/m.ban --deny-warnings").exits(0).prints("3 attractors");
    folder.shell("cd a/b && banc m.ban --where 'x[0] == W[0][0]'").exits(0).prints("1 attractor");
    folder.banc("a/b/m.ban -o w.csv").exits(2);
}

#[test]
fn a_large_table_and_a_large_tissue_load() {
    let row = |i: usize| Vec::from_iter((0..300).map(|j| if j == (i + 1) % 300 { "1" } else { "0" })).join(",");
    let folder = Folder::with(&[("w.csv", &Vec::from_iter((0..300).map(row)).join("\n"))]);
    folder.write(
        "m.ban",
        "use std::networks::Thresholds; use std::tissues::{Follow, Hexagons, WRAP};
fn lone(_own, neighbours) = !any(neighbours);
network W { inst n = Thresholds<table(\"w.csv\"), [_i in 0..300: 0], 0>; }
network T { inst t = Hexagons<Follow<lone, 6>, 100, 100, WRAP>; }",
    );
    folder.banc("m.ban --network W --emit ban").exits(0).prints("`n.x[299]`' = `n.x[0]`;");
    assert_eq!(folder.banc("m.ban --network T --emit ban").exits(0).out.matches("' =").count(), 10_000);
}

#[test]
fn what_would_never_end_is_refused() {
    for (body, limit) in [
        ("a' = a@-9_000_000_000;", "1,000,000 nodes"),
        ("a' = len([i in 0..9_000_000_000: i]) > 0;", "50,000,000 turns"),
        ("a' = len(group([], 0, 9_000_000_000)) > 0;", "200,000,000 steps"),
        ("a' = (4_000_000_000_000 * a) % 3 > 0;", "200,000,000 steps"),
    ] {
        run("m.ban", &format!("network N {{ {body} }}"), "").exits(1).says(limit);
    }
    let text = "for n in 0..200 { for k in 0..200 { test \"t\" { a' = a; } } }";
    Folder::with(&[("m.ban", text)]).banc("test m.ban").exits(1).says("10,000 tests");
}

#[test]
fn a_test_is_for_a_module_an_imported_model_or_each_of_several_sizes() {
    let text = "use std::automata::Ring; use \"m.bnet\" as Gate;
for n in [4, 5] { test \"it dies\" for Ring<90, n> { assert every period == 1; } }
test \"it copies\" for Gate { drive signal = [1, 0]; expect out = [0, 1, 0]; }";
    let folder = Folder::with(&[("m.ban", text), ("m.bnet", "out, signal\n")]);
    let ran = folder.banc("test").exits(1).prints("test it dies (n = 4) ... ok").prints("(n = 5) ... FAILED");
    ran.prints("test it copies ... ok").says("5 of period 3");
}

#[test]
fn a_failed_assertion_names_the_rule_that_leaves() {
    let network = "network N {\n a' = b;\n b' = !c;\n c' = a;\n}\n";
    let test = |condition: &str| {
        Folder::with(&[(
            "m.ban",
            &format!("{network}test \"t\" for N {{ assert some attractor always {condition}; }}"),
        )])
        .banc("test m.ban")
        .exits(1)
    };
    test("a & b & c").says("b' = !c;").says("this rule takes `b` to 0");
    test("a").says("leads to c=1, b=0").says("this rule takes `a` to 0");
}

#[test]
fn the_tools_take_folders() {
    let folder = Folder::with_models();
    folder.banc("test examples/signalling").exits(0).prints("examples/signalling/parts/kinases.ban:\n");
    folder
        .shell("cd examples/signalling && banc check && banc fmt --check && banc doc")
        .exits(0)
        .prints("# `parts::kinases`");
    folder.write("examples/signalling/parts/kinases.ban", "pub module Cascade<N>(signal){pub out'=oops;}");
    assert_eq!(folder.banc("check examples/signalling --format short").exits(1).err.matches("`oops`").count(), 1);
    folder.banc("fmt examples/signalling").exits(0);
    assert!(folder.read("examples/signalling/parts/kinases.ban").contains("pub out' = oops;"));
    Folder::with(&[]).banc("check").exits(1).says("has no `.ban` file");
}

#[test]
fn the_picture_of_the_tissue_is_what_banc_draws() {
    let drawn = Folder::with_models().banc("simulate examples/tissue.ban --format svg").exits(0).out;
    assert_eq!(drawn, std::fs::read_to_string(project("docs/tissue.svg")).unwrap());
}
