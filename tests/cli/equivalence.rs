//! `banc equiv` on networks.

use serde_json::json;

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("copy.bnet", "a, a\nb, a\n"),
        ("negation.bnet", "a, a\nb, !a\n"),
        ("reordered.bnet", "b, (a & b) | (a & !b)\na, a\n"),
        ("renamed.bnet", "a, a\nc, !a\n"),
        ("levels.ban", "network N { levels b in 0..=2; a' = a; b' = a + 0; }"),
        ("in_turn.ban", "network N { update sequential; a' = !b; b' = a; }"),
        ("at_once.ban", "network N { a' = !b; b' = a; }"),
        ("whenever.ban", "network N { update async; a' = !b; b' = a; }"),
    ])
}

#[test]
fn networks_on_the_same_nodes_are_compared_by_their_rules() {
    let folder = folder();
    folder.banc("equiv copy.bnet reordered.bnet").exits(0).prints("the same nodes and rules, under parallel update");
    folder.banc("equiv copy.bnet negation.bnet").exits(1).prints("the rules differ at 1 node");
    let verdict = folder.banc("equiv copy.bnet negation.bnet --format json").exits(1).json();
    assert_eq!((&verdict["compared"], &verdict["differences"][0]["node"]), (&json!("rules"), &json!("b")));
    folder.banc("equiv copy.bnet levels.ban").exits(1).prints("up to 2");
    folder.banc("equiv copy.bnet negation.bnet --engine sat").exits(2).says("no effect");
}

#[test]
fn the_update_mode_is_part_of_a_network() {
    let folder = folder();
    let verdict = folder.banc("equiv in_turn.ban at_once.ban --format json").exits(1).json();
    let difference = &verdict["differences"][0];
    let [a, b] = ["a", "b"].map(|node| difference["when"][node].as_u64().unwrap());
    assert_eq!((&difference["node"], &difference["values"]), (&json!("b"), &json!([1 - b, a])));
    folder.shell("banc in_turn.ban -o step.bnet && banc equiv in_turn.ban step.bnet").exits(0).prints("one whole step");
    folder.banc("equiv whenever.ban whenever.ban").exits(0).prints("under asynchronous update");
    folder.banc("equiv at_once.ban whenever.ban").exits(2).says("the same update mode");
}

#[test]
fn a_verdict_on_attractors_says_that_it_is_one() {
    let folder = folder();
    folder.banc("equiv copy.bnet negation.bnet --isomorphic").exits(0).prints("isomorphic").prints("not the rules");
    folder.banc("equiv copy.bnet renamed.bnet").exits(0).prints("different nodes");
    assert_eq!(folder.banc("equiv copy.bnet renamed.bnet --format json").json()["compared"], "attractors");
}
