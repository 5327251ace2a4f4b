//! Small inputs whose results were found by brute force, and the enumerator's hard cases.

use serde_json::{Value, json};

use crate::support::{BANC, Folder, Ran, project};

#[test]
fn every_case_gives_its_result_on_every_engine() {
    let expected: Value =
        serde_json::from_str(&std::fs::read_to_string(project("tests/cases/expected.json")).unwrap()).unwrap();
    for ((name, case), engine) in
        expected.as_object().unwrap().iter().flat_map(|case| ["auto", "jit", "sat", "bdd"].map(|engine| (case, engine)))
    {
        let mut command = std::process::Command::new(BANC);
        command
            .arg(project("tests/cases").join(name))
            .args(["--emit", "basins", "--format", "json", "--engine", engine]);
        let ran = Ran::of(command.args(case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap())));
        if let Some(texts) = case["error"].as_array() {
            texts.iter().fold(ran.exits(1), |ran, text| ran.says(text.as_str().unwrap()));
            continue;
        }
        let result = ran.exits(0).json();
        if let Some(periods) = case["periods"].as_array() {
            assert!(
                result["attractors"].as_array().unwrap().iter().map(|found| &found["period"]).eq(periods),
                "{name} on {engine}"
            );
            continue;
        }
        let attractors: Vec<Value> = result["attractors"]
            .as_array()
            .unwrap()
            .iter()
            .map(|found| json!({"states": found["states"], "basin": found["basin"]}))
            .collect();
        assert_eq!((&result["nodes"], &json!(attractors)), (&case["nodes"], &case["attractors"]), "{name} on {engine}");
    }
}

#[test]
fn a_counter_and_a_ring_are_counted() {
    let count = |name: &str| {
        Folder::with_models()
            .banc(&format!("tests/synthetic/{name}.bnet --emit count --engine jit --format json"))
            .exits(0)
            .json()
    };
    assert_eq!(count("counter_n23")["periods"], json!({"8388608": "1"}));
    assert_eq!(count("ring_n22")["count"], "190746");
}

#[test]
fn chaotic_networks_have_the_same_basins_by_enumeration_and_by_choice() {
    let folder = Folder::with_models();
    for name in ["random_k2_n25", "random_k3_n25"] {
        let basins = |engine: &str| {
            folder
                .banc(&format!("tests/synthetic/{name}.bnet --emit basins --engine {engine} --format json"))
                .exits(0)
                .json()
        };
        let enumerated = basins("jit");
        let sizes = enumerated["attractors"]
            .as_array()
            .unwrap()
            .iter()
            .map(|found| found["basin"].as_str().unwrap().parse::<u64>().unwrap());
        assert_eq!((sizes.sum::<u64>(), &enumerated), (1 << 25, &basins("auto")));
    }
}
