//! Each pass on small networks. `tests/passes/PASS/CASE.before.ban` says what it shows, and `CASE.after.ban` is what
//! `banc CASE.before.ban --passes PASS --emit ban --reduced` must write.

use std::fs::read_to_string;

use crate::support::{Folder, files, run};

struct Case {
    name: String,
    before: String,
    after: String,
}

/// The passes as banc lists them, so that a new one cannot go without cases.
fn pass_names() -> Vec<String> {
    let refusal = run("empty.ban", "", "--passes none").exits(2).err;
    let (_, rest) = refusal.split_once("it can be ").expect("the refusal lists the passes");
    rest.split(',').map(|name| name.trim().to_owned()).collect()
}

fn cases_of(pass: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    for path in files("tests/passes", "ban") {
        if !path.parent().unwrap().ends_with(pass) {
            continue;
        }
        let Some(stem) = path.to_str().unwrap().strip_suffix(".before.ban") else { continue };
        let after = read_to_string(format!("{stem}.after.ban")).unwrap_or_else(|error| panic!("{stem}: {error}"));
        cases.push(Case { name: stem.to_owned(), before: read_to_string(&path).unwrap(), after });
    }
    cases
}

#[test]
fn each_pass_writes_the_expected_network_and_keeps_the_attractors() {
    for pass in pass_names() {
        for Case { name, before, after } in cases_of(&pass) {
            assert!(before.starts_with("//"), "{name} does not say what it shows");
            let folder = Folder::with(&[("before.ban", &before), ("after.ban", &after)]);
            let written = folder.banc(&format!("before.ban --passes {pass} --emit ban --reduced")).exits(0).out;
            assert_eq!(written, after, "{name}");
            // Without `-O0`, the passes would be their own judges.
            let comparison = folder.banc("equiv before.ban after.ban --isomorphic -O0");
            assert_eq!(comparison.status, 0, "{name}: {comparison:?}");
        }
    }
}

#[test]
fn each_pass_has_a_case_that_it_changes_and_one_that_it_leaves_alone() {
    // `symmetry` only looks at the network.
    for pass in pass_names().into_iter().filter(|pass| pass != "symmetry") {
        let mut changed = 0;
        let mut left_alone = 0;
        for case in cases_of(&pass) {
            let unreduced = run("before.ban", &case.before, "--emit ban").exits(0).out;
            if unreduced == case.after {
                left_alone += 1;
            } else {
                changed += 1;
            }
        }
        assert!(changed > 0, "tests/passes/{pass} has no case that the pass changes");
        assert!(left_alone > 0, "tests/passes/{pass} has no case that the pass leaves alone");
    }
}
