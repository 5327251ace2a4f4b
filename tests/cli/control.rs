//! `banc control`.

use serde_json::{Value, json};

use crate::support::{ENDLESS, Folder};

const CELL: &str = "egf, egf\nfgf, fgf\nras, egf | fgf\nrb, !ras\ndivide, !rb";

fn interventions(options: &str) -> Value {
    let found =
        Folder::with(&[("m.bnet", CELL)]).banc(&format!("control m.bnet {options} --format json")).exits(0).json();
    assert_eq!(found["complete"], true);
    found["interventions"].clone()
}

#[test]
fn the_candidates_can_be_narrowed() {
    assert_eq!(interventions("--goal '!divide'"), json!([{"ras": 0}, {"rb": 1}, {"egf": 0, "fgf": 0}]));
    assert_eq!(interventions("--goal '!divide' --up-to 1 --only knockout"), json!([{"ras": 0}]));
    assert_eq!(interventions("--goal '!divide' --nodes egf,fgf"), json!([{"egf": 0, "fgf": 0}]));
    assert_eq!(interventions("--goal '!divide' --goal ras --set egf=0"), json!([{"fgf": 1, "rb": 1}]));
}

#[test]
fn a_goal_may_hold_already_or_be_out_of_reach() {
    assert_eq!(interventions("--goal divide --inputs 1"), json!([{}]));
    assert_eq!(interventions("--goal 'oscillates divide' --up-to 1000000"), json!([]));
}

#[test]
fn a_node_is_held_at_any_of_its_levels() {
    let folder = Folder::with(&[("m.ban", "network N { levels dose in 0..=3; input dose; cured' = dose == 2; }")]);
    folder
        .banc("control m.ban --goal cured --format csv")
        .exits(0)
        .prints("size,complete,intervention\n1,true,dose=2\n");
}

#[test]
fn a_stopped_search_says_up_to_which_size_it_is_whole() {
    let folder = Folder::with(&[("m.ban", ENDLESS)]);
    let command = "control m.ban --goal 'sometimes counter.x[69]' --nodes on --format json";
    // A busy machine may not reach the search within the shorter ones.
    let mut runs = [1, 3, 10].into_iter().map(|seconds| folder.banc(&format!("{command} --timeout {seconds}")));
    let stopped = runs.find(|ran| ran.err.contains("no size was finished")).expect("it never began").exits(3).json();
    assert_eq!((&stopped["complete"], &stopped["whole_up_to"]), (&json!(false), &json!(0)));
}

#[test]
fn wrong_goals_and_candidates_are_refused() {
    let folder = Folder::with(&[("m.bnet", CELL)]);
    folder.banc("control m.bnet").exits(2).says("--goal");
    folder.banc("control m.bnet --goal divid").exits(2).says("--goal:1:1").says("did you mean `divide`?");
    folder.banc("control m.bnet --goal divide --inputs 0 --nodes egf").exits(2).says("is held");
}

#[test]
fn a_node_that_the_user_names_is_a_candidate_even_in_the_goal() {
    let folder = Folder::with(&[("m.bnet", "a, a\nb, a\n")]);
    let found = |nodes: &str| folder.banc(&format!("control m.bnet --goal b {nodes} --format json")).exits(0).json();
    assert_eq!(found("")["interventions"], serde_json::json!([{"a": 1}]));
    assert_eq!(found("--nodes a,b")["interventions"], serde_json::json!([{"a": 1}, {"b": 1}]));
    assert_eq!(found("--nodes b --update sequential")["interventions"], serde_json::json!([{"b": 1}]));
}
