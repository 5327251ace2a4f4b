//! Options, outputs and the ways in which a run ends.

use serde_json::json;

use crate::support::{ENDLESS, Folder, run};

#[test]
fn json_follows_the_contract() {
    let found = Folder::with_models().banc("examples/paper_a.ban --emit basins --format json").exits(0).json();
    let attractors = json!([
        {"period": 2, "states": ["0111", "1000"], "basin": "4"},
        {"period": 6, "states": ["0000", "0001", "1001", "1111", "1110", "0110"], "basin": "12"},
    ]);
    assert_eq!(
        found,
        json!({"schema": 1, "network": "A", "nodes": ["a", "b", "c", "d"], "update": "parallel", "complete": true, "attractors": attractors})
    );
}

#[test]
fn set_wins_over_inputs_and_basins_leave_held_nodes_out() {
    let found = run("m.bnet", "a, a & b | a & !b\nb, b\nc, !c", "--inputs 1 --set b=0 --emit basins --format json")
        .exits(0)
        .json();
    assert_eq!(found["attractors"], json!([{"period": 2, "states": ["100", "101"], "basin": "2"}]));
}

#[test]
fn a_file_may_hold_several_networks_or_an_empty_one() {
    run("m.ban", "network A {} network B { x' = x; }", "").exits(2).says("--network");
    run("m.ban", "network A {} network B { x' = x; }", "--network A --emit basins")
        .exits(0)
        .prints("1 attractor")
        .prints("1 of 1 state");
    run("m.ban", "pub const N = 1;", "").exits(1).says("holds no network");
}

#[test]
fn wrong_usage_exits_with_two() {
    for options in [
        "--set y=1",
        "--set x=2",
        "--threads 0",
        "--emit ir --format json",
        "--samples 9",
        "--where 'x &'",
        "--shard 0/2 -o f",
        "--reduced",
        "-o m.ban",
        "-o m.png",
        "--emit count -o out.bnet",
        "other.ban",
    ] {
        assert_eq!(run("m.ban", "network N { x' = x; }", options).exits(2).out, "", "{options}");
    }
}

#[test]
fn the_compiler_shows_its_forms() {
    let folder = Folder::with_models();
    folder.banc("examples/paper_a.ban --emit ir").exits(0).prints("= and %");
    folder.banc("examples/paper_a.ban --emit clif").exits(0).prints("band").prints("i64x2");
    folder.banc("examples/paper_a.ban --emit asm").exits(0).prints("and");
}

#[test]
fn counts_stay_exact_past_any_integer_type_and_a_condition_picks_among_them() {
    let source = "network N { for i in 0..140 { input s[i]; } x' = !x & any(i in 0..140: s[i]); }";
    let oscillating = ((num_bigint::BigUint::from(1u8) << 140u32) - 1u8).to_string();
    for engine in ["auto", "bdd"] {
        assert_eq!(
            run("m.ban", source, &format!("--emit count --format json --engine {engine}")).exits(0).json()["periods"],
            json!({"1": "1", "2": oscillating})
        );
        let found =
            run("m.ban", source, &format!("--where 'sum(i in 0..140: s[i]) <= 1' --format json --engine {engine}"))
                .exits(0)
                .json();
        assert_eq!(found["attractors"].as_array().unwrap().len(), 141);
    }
    assert_eq!(run("m.ban", source, "--format json").exits(3).says("--emit count").json()["complete"], false);
}

#[test]
fn short_cycles_are_found_where_the_full_search_cannot_end() {
    let found = run("m.ban", ENDLESS, "--max-period 2 --emit count --format json").exits(0).json();
    assert_eq!((&found["max_period"], &found["periods"]), (&json!(2), &json!({"1": "2"})));
}

#[test]
fn a_part_with_too_many_short_cycles_does_not_overflow_a_whole_with_few() {
    let flips = "for i in 0..40 { y[i]' = on & !y[i]; } on' = on; a' = !a & !b; b' = a;";
    let folder = Folder::with_models();
    folder.write("one.ban", &format!("network N {{ {flips} }}"));
    for options in ["", "--emit basins", "--engine sat", "--engine bdd", "-O0"] {
        let none = folder.banc(&format!("tests/stalls/no_short_cycle.ban --max-period 3 --format json {options}"));
        assert_eq!(none.exits(0).json()["attractors"], json!([]), "{options}");
        let one = folder.banc(&format!("one.ban --max-period 3 --max-states 1000 --format json {options}"));
        let one = one.exits(0).json();
        assert_eq!((one["attractors"].as_array().unwrap().len(), &one["attractors"][0]["period"]), (1, &json!(3)));
    }
    folder.banc("tests/stalls/no_short_cycle.ban --max-period 6").exits(3).says("more than 1,000,000 states");
}

#[test]
fn what_cannot_be_enumerated_is_refused_with_its_size() {
    assert_eq!(run("m.ban", ENDLESS, "--engine jit --emit basins").exits(1).says("71 nodes").out, "");
    Folder::with_models()
        .banc("tests/synthetic/counter_n23.bnet --max-states 10000000 --engine jit --max-memory 10M")
        .exits(3)
        .says("over the cap")
        .says("--samples");
}

#[test]
fn estimates_are_marked_and_repeatable() {
    let folder = Folder::with_models();
    let [first, second] = [(); 2].map(|()| {
        folder.banc("examples/yeast.ban --emit basins --samples 5000 --seed 3 --format json").exits(0).json()
    });
    assert_eq!((&first, &first["estimated"], &first["complete"]), (&second, &json!(true), &json!(false)));
    let g1 = first["attractors"].as_array().unwrap().iter().find(|found| found["states"][0] == "00001000100").unwrap();
    assert!((g1["interval"][0].as_f64().unwrap()..g1["interval"][1].as_f64().unwrap()).contains(&(1764.0 / 2048.0)));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let ran = Folder::with(&[("m.ban", "network N { for i in 0..14 { x[i]' = x[i]; } }")])
        .shell("for f in text csv json; do banc m.ban --format $f | head -1 || exit; done");
    assert_eq!(ran.exits(0).err, "");
}

#[test]
fn a_bound_on_periods_is_marked_in_every_format() {
    for (format, mark) in [("text", "period up to 1"), ("csv", "up to period 1"), ("json", "\"max_period\": 1")] {
        run("m.bnet", "a, !b\nb, !a", &format!("--max-period 1 --format {format}")).exits(0).prints(mark);
    }
}
