//! Imports, the standard library, and the tools around modules.

use serde_json::json;

use crate::support::{Folder, files, project, run};

#[test]
fn the_library_and_the_examples_are_formatted_and_pass_their_tests() {
    let folder = Folder::with(&[]);
    for path in files("stdlib", "ban").into_iter().chain(files("examples", "ban")) {
        folder.shell(&format!("banc fmt --check '{0}' && banc test --deny-warnings '{0}'", path.display())).exits(0);
        // The tissue has millions of patterns, and the test of its picture runs it.
        if std::fs::read_to_string(&path).unwrap().contains("\nnetwork ") && !path.ends_with("tissue.ban") {
            folder.banc(&format!("'{}' --emit basins", path.display())).exits(0).prints("Attractor 1");
        }
    }
}

#[test]
fn each_item_of_the_library_has_a_doc_comment_and_a_test() {
    for text in files("stdlib", "ban").into_iter().map(|path| std::fs::read_to_string(path).unwrap()) {
        let (lines, tests): (Vec<&str>, &str) = (text.lines().collect(), text.split_once("test \"").unwrap().1);
        for pair in lines.windows(2).filter(|pair| pair[1].starts_with("pub fn") || pair[1].starts_with("pub module")) {
            let name = pair[1].split([' ', '<', '(']).nth(2).unwrap();
            assert!(pair[0].starts_with("///") && tests.contains(name), "{name}");
        }
    }
}

#[test]
fn cycles_have_as_many_attractors_as_necklaces() {
    let totient = |n: u64| (1..=n).filter(|&k| (2..=k).all(|d| k % d != 0 || !n.is_multiple_of(d))).count() as u64;
    for length in 1..=12u64 {
        let necklaces = |counts: fn(u64) -> bool| {
            (1..=length).filter(|&d| length % d == 0 && counts(d)).map(|d| totient(d) << (length / d)).sum::<u64>()
        };
        for (module, expected) in [
            ("PositiveCycle", necklaces(|_| true) / length),
            ("NegativeCycle", necklaces(|d| d % 2 == 1) / (2 * length)),
        ] {
            let source = format!("use std::cycles::{module};\nnetwork N {{ inst ring = {module}<{length}>; }}");
            assert_eq!(
                run("m.ban", &source, "--emit count --format json").exits(0).json()["count"],
                expected.to_string(),
                "{module}<{length}>"
            );
        }
    }
}

#[test]
fn imports_are_found_beside_the_file_then_in_folders_then_on_the_path() {
    let library = |value: u8| format!("pub const VALUE = {value};");
    let main = "use deep::lib::VALUE as V;\nuse deep::lib;\nnetwork N { x[V + lib::VALUE]' = 0; }";
    let folder = Folder::with(&[
        ("model/m.ban", main),
        ("option/deep/lib.ban", &library(2)),
        ("path/deep/lib.ban", &library(3)),
    ]);
    folder.banc("model/m.ban").exits(1).says("cannot find `deep/lib.ban`").says("model/m.ban:1:");
    folder.shell("BAN_PATH=nowhere:path banc model/m.ban").exits(0).prints("x[6]");
    folder.shell("BAN_PATH=path banc model/m.ban -L option").exits(0).prints("x[4]");
    folder.write("model/deep/lib.ban", &library(1));
    folder.shell("BAN_PATH=path banc model/m.ban -L option").exits(0).prints("x[2]");
}

#[test]
fn faults_of_imports_point_into_the_right_file() {
    let folder = Folder::with(&[
        ("a.ban", "use b::B;\npub const A = B;"),
        ("b.ban", "\nuse a::A;\npub const B = A;"),
        ("lib.ban", "const HIDDEN = 1;\npub module M<N> {\n    x' = N;\n}"),
        ("private.ban", "use lib::HIDDEN;"),
        ("inside.ban", "use lib::M;\nnetwork N {\n    inst m = M<2>;\n}"),
    ]);
    folder.banc("check a.ban").exits(1).says("form a cycle").says("b.ban:2:5").says("a.ban:1:5");
    folder.banc("check private.ban").exits(1).says("`HIDDEN` is private").says("lib.ban:1:7");
    folder.banc("inside.ban").exits(1).says("lib.ban:3:10").says("in the instance `m` of `M<2>`");
}

#[test]
fn a_failed_test_shows_its_trace_or_its_attractor() {
    let source = "network N { a' = !a; b' = b; }\ntest \"t\" for N { expect a = [0, _, 1]; }\ntest \"u\" for N { assert every attractor sometimes b; }";
    let ran = Folder::with(&[("m.ban", source)]).banc("test m.ban").exits(1).prints("0 passed, 2 failed");
    ran.says("after 2 updates it is 0, not 1").says("expected  0_1").says("fails on 1 of 2 attractors").says("off: b");
}

#[test]
fn equiv_proves_modules_equal_or_shows_where_they_differ() {
    let folder = Folder::with_models();
    let library = "examples/signalling/parts/kinases.ban";
    folder.banc(&format!("equiv {library} 'Cascade<2>' Redundant")).exits(0).prints("equivalent");
    let found = folder.banc(&format!("equiv '{library}:Cascade<3>' {library}:Redundant --format json")).exits(1).json();
    let drives =
        |name: &str| found["inputs"][name].as_str().unwrap().chars().map(String::from).collect::<Vec<_>>().join(", ");
    let blanks = "_, ".repeat(found["inputs"]["signal"].as_str().unwrap().len() - 1);
    let replay = format!(
        "use kinases::*;\ntest \"replay\" {{ drive s = [{}]; drive p = [{}]; inst a = Cascade<3>(signal: s, phosphatase: p); \
         inst b = Redundant(signal: s, phosphatase: p); expect a.out = [{blanks}{}]; expect b.out = [{blanks}{}]; }}",
        drives("signal"),
        drives("phosphatase"),
        found["values"][0],
        found["values"][1]
    );
    folder.write("examples/signalling/parts/replay.ban", &replay);
    folder.banc("test examples/signalling/parts/replay.ban").exits(0).prints("1 passed");
    folder
        .banc(&format!("equiv '{0}:Latch' '{0}:DataLatch'", project("stdlib/timing.ban").display()))
        .exits(1)
        .prints("the runs differ");
}

#[test]
fn equiv_compares_the_attractors_of_networks() {
    let folder = Folder::with_models();
    folder.shell("banc examples/paper_b.ban --emit bnet --reduced -o small.bnet && banc equiv examples/paper_b.ban small.bnet").exits(0).prints("isomorphic");
    assert_eq!(
        folder.banc("equiv examples/paper_a.ban small.bnet --format json").exits(1).json()["periods"][0],
        json!({"2": "1", "6": "1"})
    );
}

#[test]
fn fmt_rewrites_in_place_and_leaves_broken_files_alone() {
    let folder = Folder::with(&[("m.ban", "network N{a'=!a;// why\n}"), ("broken.ban", "network N{a'=;}")]);
    folder.banc("fmt --check m.ban").exits(1).says("not formatted");
    folder.banc("fmt broken.ban m.ban").exits(1);
    assert_eq!(
        (folder.read("m.ban").as_str(), folder.read("broken.ban").as_str()),
        ("network N {\n    a' = !a; // why\n}\n", "network N{a'=;}")
    );
}

#[test]
fn a_parameter_out_of_range_is_refused_at_its_instance() {
    let source = "use std::automata::Ring;\nnetwork N { inst r = Ring<300, 4>; }";
    run("m.ban", source, "").exits(1).says("requirement does not hold").says("instance `r` of `Ring<300, 4>`");
}

#[test]
fn a_test_can_drive_an_input_of_its_network() {
    let source = "network T { input s; a' = s; }\ntest \"t\" for T { drive s = [0, 1, 0]; expect a = [0, 0, 1, 0]; }";
    Folder::with(&[("m.ban", source)]).banc("test m.ban").exits(0).prints("1 passed");
}

#[test]
fn equiv_matches_ports_by_name_first_and_says_how_it_matched_the_rest() {
    let folder = Folder::with(&[(
        "m.ban",
        "module A(act, inh) { pub o' = act & !inh; }\nmodule B(inh, on) { pub o' = inh & !on; }",
    )]);
    folder.banc("equiv m.ban A B").exits(1).says("`act` of A is compared with `on` of B");
}

#[test]
fn an_assertion_ranges_over_what_the_start_reaches() {
    let folder = Folder::with_models();
    let ran = folder.banc("test tests/faults/start.ban").exits(1).says("from the test's start");
    ran.prints("(false) ... FAILED").prints("(true) ... ok");
    folder.write(
        "runs.ban",
        "network Latch { input on = 1, reset; q' = (q | on) & !reset; t' = q & !t; }
         test \"given\" for Latch { start t = 0; assert attractors == 1; assert periods == [2]; }
         test \"overridden\" for Latch { start on = 0; assert periods == [1]; assert no attractor sometimes q; }
         test \"driven\" for Latch { start on = 0; drive on = [0, 1, 0]; assert every attractor always q & !on; }
         test \"held\" for Latch { start q = 1; set reset = 1; update sequential; assert every attractor always !q; }",
    );
    folder.banc("test runs.ban").exits(0).prints("4 passed");
    folder.write("idle.ban", "network N { a' = !a; } test \"t\" for N { drive a = [1]; assert periods == [2]; }");
    folder.banc("test idle.ban").exits(1).says("this `drive` has no effect");
}

#[test]
fn a_failure_shows_an_attractor_that_fails_and_says_what_it_leaves_out() {
    let folder = Folder::with_models();
    folder.banc("test tests/faults/no_example.ban").exits(1).says("under asynchronous update").says("c=0");
    folder.write(
        "many.ban",
        "network N { for i in 0..50 { x[i]' = x[i]; } }
         test \"list\" for N { assert every attractor always !all(i in 0..47: x[i]); }
         test \"trace\" for N { expect x[0] = [1]; }",
    );
    let ran = folder.banc("test many.ban").exits(1).says("Not shown: 4 of those 8 attractors");
    assert_eq!(ran.says("the first 40 of 50 nodes").err.matches("A fixed point").count(), 4);
}
