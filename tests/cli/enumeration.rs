//! Rings, lattices and counters: symmetry, cycles that are too long to list, and transients.

use serde_json::json;

use crate::support::{Folder, run};

fn ring(rule: u8, cells: usize) -> String {
    format!("use std::automata::Ring; network N {{ inst ring = Ring<{rule}, {cells}>; }}")
}

const COUNTER: &str = "network N { for i in 0..21 { x[i]' = x[i] ^ all(j in 0..i: x[j]); } last' = x[20]; }";

#[test]
fn a_symmetry_is_found_in_any_format_and_order() {
    let folder = Folder::with(&[("m.ban", &ring(110, 20))]);
    folder.shell("banc m.ban --emit bnet 2>/dev/null | tail -n +2 | sort -r -k3 > m.bnet").exits(0);
    let plain = folder.banc("m.ban --emit count -O0 --format json").exits(0).json();
    for file in ["m.ban", "m.bnet"] {
        folder.banc(&format!("{file} --emit passes")).exits(0).prints("20 permutations of the nodes keep the rules");
        let counted = folder.banc(&format!("{file} --emit count --engine jit -v --format json")).exits(0);
        assert_eq!(counted.says("20 permutations").json()["periods"], plain["periods"]);
    }
}

#[test]
fn a_symmetry_of_wide_rules_is_proved_and_a_near_miss_is_not_taken() {
    let network = |needed: &str| {
        format!("network N {{ for i in 0..20 {{ x[i]' = sum(j in 0..16: x[(i + j) % 20]) >= {needed}; }} }}")
    };
    run("m.ban", &network("8"), "--passes symmetry --emit passes").exits(0).prints("20 permutations");
    let uneven = run("m.ban", &network("if i == 3 { 9 } else { 8 }"), "--passes symmetry --emit passes").exits(0);
    assert!(!uneven.out.contains("permutations"), "{}", uneven.out);
}

#[test]
fn states_that_do_not_merge_need_little_memory_and_can_be_sharded() {
    let folder = Folder::with(&[("m.ban", &ring(30, 22))]);
    for emit in ["count", "basins"] {
        let whole =
            folder.banc(&format!("m.ban --emit {emit} --engine jit --max-memory 100M -v --format json")).exits(0);
        for part in 1..=3 {
            folder.banc(&format!("m.ban --emit {emit} --shard {part}/3 -o {part}.shard")).exits(0);
        }
        assert_eq!(
            folder.banc("merge 1.shard 2.shard 3.shard --format json").exits(0).out,
            whole.says("hardly merge").out
        );
    }
}

#[test]
fn a_cycle_that_is_too_long_has_its_period_a_state_and_its_basin() {
    let found = run("m.ban", COUNTER, "--emit basins --format json").exits(3).json();
    let long = &found["too_long"][0];
    assert_eq!(
        (&found["attractors"], &long["period"], &long["basin"]),
        (&json!([]), &json!("2097152"), &json!("4194304"))
    );
    let start = format!("--start {} --max-states 3000000 --format json", long["state"].as_str().unwrap());
    let folder = Folder::with(&[("m.ban", COUNTER)]);
    folder.shell(&format!("banc simulate m.ban {start} | head -12")).prints("\"transient\": 0");
    folder.banc("m.ban --emit basins").exits(3).prints("cycle of period 2,097,152, basin 4,194,304 of");
    folder.banc("m.ban --format csv").exits(3).prints("1,2097152,false,0,");
}

#[test]
fn transients_come_in_every_format() {
    let folder = Folder::with(&[("m.ban", "network Fade { a' = 0; b' = a; }")]);
    let found = folder.banc("m.ban --emit transients --format json").exits(0).json();
    assert_eq!((&found["depths"], &found["without_predecessor"]), (&json!(["1", "1", "2"]), &json!("2")));
    folder.banc("m.ban --emit transients --format csv").exits(0).prints("2,2,2");
    folder.banc("m.ban --emit transients --format svg").exits(0).prints("updates to the attractor");
    folder.banc("m.ban --emit transients --format html").exits(0).prints("<svg");
}

#[test]
fn transients_that_have_no_meaning_or_are_past_a_limit_are_refused() {
    let fade = "network Fade { a' = 0; for i in 0..6 { x[i]' = if i == 0 { a } else { x[i - 1] }; } }";
    run("m.ban", fade, "--emit transients --update async").exits(2).says("no meaning");
    run("m.ban", fade, "--emit transients --where a").exits(2).says("has no effect");
    run("m.ban", fade, "--emit transients --max-states 4").exits(3).says("raise `--max-states`");
    run("m.ban", &ring(110, 50), "--emit transients").exits(3).says("too many to enumerate");
}
