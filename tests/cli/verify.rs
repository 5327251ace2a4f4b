//! `banc verify`.

use serde_json::{Value, json};

use crate::support::{ENDLESS, Folder, project};

const YEAST: &str = "examples/yeast.ban";

fn saved(folder: &Folder, job: &str) -> Value {
    folder.banc(&format!("{job} -o r.json")).exits(0);
    serde_json::from_str(&folder.read("r.json")).unwrap()
}

#[test]
fn a_true_list_is_proved_and_another_solver_agrees() {
    const UNSATISFIABLE: i32 = 20;
    let folder = Folder::with_models();
    for (model, options) in [
        (YEAST, "--emit basins"),
        (YEAST, "--set Sic1=0 --where '!Clb12 | Mcm1'"),
        ("examples/rule110.ban", "--max-period 9"),
        ("examples/signalling/p53.bnet", "--inputs 1"),
    ] {
        saved(&folder, &format!("{model} {options}"));
        folder.banc(&format!("verify {model} r.json --cnf proof.cnf")).exits(0).prints("verified");
        folder.shell("cadical -q proof.cnf").exits(UNSATISFIABLE);
    }
}

#[test]
fn a_list_that_lacks_an_attractor_is_refuted_with_its_state() {
    const SATISFIABLE: i32 = 10;
    let folder = Folder::with_models();
    let whole = saved(&folder, YEAST);
    for place in 0..7 {
        let mut result = whole.clone();
        let removed = result["attractors"].as_array_mut().unwrap().remove(place);
        folder.write("r.json", &result.to_string());
        let verdict = folder.banc(&format!("verify {YEAST} r.json --cnf proof.cnf --format json")).exits(1).json();
        assert_eq!((&verdict["verified"], &verdict["state"]), (&json!(false), &removed["states"][0]));
        folder.shell("cadical -q proof.cnf").exits(SATISFIABLE);
    }
}

#[test]
fn an_edited_result_is_refuted() {
    let folder = Folder::with_models();
    let whole = saved(&folder, "examples/paper_a.ban --emit basins");
    for (pointer, value, says) in [
        ("/attractors/0/states/1", json!("1001"), "0111 leads to 1000, not to 1001; they differ in `d`"),
        ("/attractors/0/basin", json!("5"), "add up to 17"),
        ("/attractors/1", whole["attractors"][0].clone(), "attractor 2 lists 0111 again"),
        ("/attractors/0/period", json!(3), "has period 3, and 2 states"),
        ("/attractors/0/states/0", json!("01x1"), "not a level for each node"),
        ("/nodes/0", json!("z"), "lacks the model's `a`"),
        ("/schema", json!(2), "schema 2"),
        ("/attractors", json!(null), "no list of attractors"),
        ("/nodes", json!(7), "not a result of banc's"),
    ] {
        let mut result = whole.clone();
        *result.pointer_mut(pointer).unwrap() = value;
        folder.write("r.json", &result.to_string());
        folder.banc("verify examples/paper_a.ban r.json 2>&1").exits(1).prints(says);
    }
}

#[test]
fn a_result_finds_its_network_and_its_nodes_by_name() {
    let two = "network A { x' = x; } network B { x' = 1; y' = !x; }";
    let folder = Folder::with(&[("m.ban", two), ("other_order.bnet", "y, !x\nx, 1")]);
    folder.shell("banc m.ban --network B --format json | banc verify m.ban -").exits(0).prints("B has exactly 1");
    folder.shell("banc m.ban --network B --format json | banc verify other_order.bnet -").exits(0);
    folder
        .shell("banc m.ban --network B --format json -o r; banc verify m.ban r --cnf r")
        .exits(2)
        .says("would be lost");
}

#[test]
fn what_cannot_be_proved_in_time_is_undecided() {
    let folder = Folder::with(&[("m.ban", ENDLESS)]);
    saved(&folder, "m.ban --max-period 2");
    folder.banc("verify m.ban r.json").exits(0).prints("of period up to 2");
    folder.shell("sed -i /max_period/d r.json; banc verify m.ban r.json --timeout 0.5").exits(3).prints("UNDECIDED");
    folder.banc("verify m.ban r.json --max-memory 1M").exits(3).prints("out of memory");
}

#[test]
fn the_checker_shares_nothing_else_with_the_search() {
    for file in ["mod.rs", "basins.rs", "formula.rs", "saved.rs", "step.rs"] {
        let source = std::fs::read_to_string(project("src/verify").join(file)).unwrap();
        for import in source.split("crate::").skip(1) {
            let module = import.split(':').next().unwrap();
            assert!(
                ["diagnostics", "ids", "ir", "random", "sat", "schema", "watch"].contains(&module),
                "{file} uses {module}"
            );
        }
    }
}

#[test]
fn every_basin_that_is_given_is_checked() {
    let folder = Folder::with_models();
    folder.banc("verify tests/faults/toggle.bnet tests/faults/bad_basin.json").exits(1).prints("add up to 1,001");
    for (followers, verdict) in [(0, "counted again"), (30, "not proved")] {
        folder.write("m.ban", &format!("network N {{ a' = a & b; b' = a; for i in 0..{followers} {{ x[i]' = a; }} }}"));
        let mut result = saved(&folder, "m.ban --emit basins");
        folder.write("r.json", &result.to_string());
        folder.banc("verify m.ban r.json").exits(0).prints(verdict);
        let [first, second] = [0, 1].map(|place| result["attractors"][place]["basin"].take());
        result["attractors"][0]["basin"] = second;
        folder.write("r.json", &result.to_string());
        folder.banc("verify m.ban r.json").exits(1).prints("attractor 1 has the basin");
        result["attractors"][1]["basin"] = first;
        folder.write("r.json", &result.to_string());
        folder.banc("verify m.ban r.json").exits(1).prints("attractor 1 has the basin");
    }
}
