//! The pipeline on the paper's two networks.

use serde_json::json;

use crate::support::{Folder, run};

#[test]
fn the_four_steps_alone_shrink_both_networks() {
    let folder = Folder::with_models();
    let size = |name: &str| {
        folder.banc(&format!("examples/{name}.ban --passes paper --emit passes --format json")).exits(0).json()["nodes_after"].as_u64().unwrap()
    };
    assert_eq!(size("paper_a"), 3);
    assert!(size("paper_b") <= 8);
    folder.banc("examples/paper_a.ban --emit outputs").exits(0).prints("O_d = ¬α_3\n");
    folder.banc("examples/paper_a.ban --passes paper --emit passes").exits(0).prints("proved minimal");
}

#[test]
fn the_unfolded_module_wired_up_is_the_network() {
    let folder = Folder::with_models();
    for name in ["paper_b", "clock", "rule110", "signalling/cell"] {
        let unfolded = folder
            .shell(&format!("banc examples/{name}.ban --emit unfolded | banc - --emit basins --format json"))
            .exits(0)
            .json();
        assert_eq!(
            unfolded["attractors"],
            folder.banc(&format!("examples/{name}.ban --emit basins --format json")).json()["attractors"]
        );
    }
}

#[test]
fn a_chosen_cut_is_used_or_shown_to_leave_a_cycle() {
    let folder = Folder::with_models();
    folder.banc("examples/paper_a.ban --cut b,c --emit outputs").exits(0).prints("O_b = ¬α_{b,3} ∨ ¬α_{c,3}");
    folder.banc("examples/paper_a.ban --cut b --emit unfolded").exits(1).says("`a` → `c` → `d` → `a`");
    assert_eq!(folder.banc("examples/paper_a.ban --cut b,c").exits(0).out, folder.banc("examples/paper_a.ban").out);
}

#[test]
fn a_new_node_says_what_it_stands_for() {
    let source = "network N { a' = !c & d; b' = c ^ d; c' = a & b | d; d' = a & b ^ c; }";
    run("m.ban", source, "--emit ban --reduced --passes retime").exits(0).prints("// aux stands for a & b");
}

#[test]
fn a_cut_names_the_models_nodes_whatever_passes_run_before_it() {
    let folder = Folder::with_models();
    for passes in ["paper", "prune,paper", "constants,prune,paper", "merge,retime,fuse,paper,paper"] {
        let command = format!("tests/stalls/cut.bnet --passes {passes} --cut a");
        let found = folder.banc(&format!("{command} --format json")).exits(0).json();
        assert_eq!(found["attractors"], json!([{"period": 1, "states": ["010"]}, {"period": 1, "states": ["100"]}]));
        folder.banc(&format!("{command} --emit passes")).exits(0).prints("the chosen");
    }
}

#[test]
fn a_node_that_stays_keeps_its_start() {
    let folder = Folder::with(&[("k.ban", "pub module K(x) { k' = k; start k = 1; pub o' = x & k; }")]);
    for words in ["--emit ban --reduced", "--emit outputs --format ban"] {
        folder.banc(&format!("k.ban --network K {words} -o again.ban")).exits(0);
        folder.banc("equiv k.ban:K again.ban:K").exits(0);
    }
}

#[test]
fn modules_that_differ_only_after_a_long_count_are_told_apart() {
    let source = "module C(x) { for i in 0..10 { c[i]' = c[i] ^ all(j in 0..i: c[j]); } pub let o = x & all(c); }
        module Z(x) { z' = z & x; pub let o = z; }";
    Folder::with(&[("m.ban", source)]).banc("equiv m.ban C Z --timeout 60").exits(1).prints("the runs differ");
}
