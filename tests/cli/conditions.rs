//! What `--where` can say.

use crate::support::{Folder, run};

const BLINKER: &str = "use std::logic::nand;
module Lamp(power) { lit' = power & !lit; pub let dark = !lit; }
network N { input power, always; inst lamp = Lamp(power: power); pub let idle = !power & !always; }";

fn count(conditions: &str) -> String {
    let found = run("m.ban", BLINKER, &format!("{conditions} --emit count --format json")).exits(0).json();
    found["count"].as_str().unwrap().to_owned()
}

#[test]
fn each_frequency_is_served_by_every_engine() {
    for engine in ["auto", "jit", "sat", "bdd"] {
        let counts =
            ["lamp.lit", "always !lamp.lit", "sometimes lamp.lit", "sometimes !lamp.lit", "oscillates lamp.lit"]
                .map(|condition| count(&format!("--where '{condition}' --engine {engine}")));
        assert_eq!(counts, ["0", "2", "2", "4", "2"], "{engine}");
    }
}

#[test]
fn conditions_name_lets_outputs_functions_and_nodes_called_as_keywords() {
    assert_eq!(count("--where idle"), "1");
    assert_eq!(count("--where 'oscillates lamp.dark'"), "2");
    assert_eq!(count("--where 'nand(power, always)'"), "3");
    assert_eq!(count("--where always --where 'sometimes lamp.lit'"), "1");
    assert_eq!(count("--where 'always always'"), "2");
}

#[test]
fn a_wrong_condition_is_shown_with_its_place() {
    run("m.ban", BLINKER, "--where 'sometimes idel'").exits(2).says("--where:1:11").says("did you mean `idle`?");
    run("m.ban", BLINKER, "--where 'nor(power, idle)'").exits(2).says("defines or imports");
    run("m.ban", BLINKER, "--where 'sometimes'").exits(2).says("no node `sometimes`");
}

#[test]
fn verify_proves_a_list_under_any_condition() {
    let folder = Folder::with(&[("m.ban", BLINKER)]);
    folder.banc("m.ban --where 'oscillates lamp.dark' --where '!idle' -o all.json").exits(0);
    folder.banc("verify m.ban all.json").exits(0).prints("exactly 2 attractors");
    folder
        .shell("sed 's/oscillates/sometimes/' all.json > few.json; banc verify m.ban few.json")
        .exits(1)
        .prints("lacks");
}
