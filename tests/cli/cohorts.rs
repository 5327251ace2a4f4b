//! The rows of a table of mutants, beside the other options.

use crate::support::Folder;

/// The rows of a screen of `m.ban` or `m.bnd` by the table `t.csv`, without the heading.
fn rows_of(files: &[(&str, &str)], options: &str) -> Vec<String> {
    let words = format!("screen {} --mutants t.csv {options} --format csv", files[0].0);
    Folder::with(files).banc(&words).exits(0).out.lines().skip(1).map(String::from).collect()
}

#[test]
fn a_rows_constant_reaches_the_read_outs() {
    let model = ("m.ban", "const K = 1; network N { update async; a' = 1; b' = 0; }");
    let files = [model, ("t.csv", "name,$K\nhigh,2\n")];
    assert_eq!(rows_of(&files, "--readout 'a+b>=K' --probabilities")[1], "high,complete,0,-1,0");
    assert!(rows_of(&files, "--readout 'a+b>=K'")[1].contains(",off"));
    Folder::with(&files).banc("screen m.ban --mutants t.csv --readout 'K*a'").exits(1).says("other than 0 or 1");
}

#[test]
fn a_rows_rate_of_zero_makes_no_input_to_hold() {
    let model = ("m.bnd", "node x { rate_up = 0; rate_down = $k; } node I { logic = I; }");
    let files = [model, ("m.cfg", "$k = 1; x.istate = 1;"), ("t.csv", "name,$k\nstable,0\n")];
    assert_eq!(rows_of(&files, "--inputs 0 --readout x --probabilities")[1], "stable,complete,1,1,0");
    Folder::with(&files).banc("screen m.bnd --probabilities --readout=").exits(2).says("no read-out");
}

#[test]
fn a_row_with_other_rules_is_compared_with_the_wild_type_by_its_states() {
    // `a` and `b` take all four states under either rule. Only the second lets `c` come on.
    let model = "const K = 0; network N { update async;
        a' = if K == 0 { !b ^ (c & a) } else { !a }; b' = if K == 0 { a } else { !b }; c' = K == 2 & a & b; }";
    let rows = rows_of(&[("m.ban", model), ("t.csv", "name,$K\nsame,1\nother,2\n")], "");
    assert_eq!(rows[1..], ["same,complete,1,0,0", "other,complete,1,1,1"]);
}

#[test]
fn a_rows_start_wins_over_the_inputs_and_not_over_what_is_set() {
    let model = ("m.ban", "network N { update async; input I[0], I[1]; a' = I[0] & I[1]; }");
    let files = [model, ("t.csv", "name,start I[*]\non,1\n")];
    assert_eq!(rows_of(&files, "--inputs 0 --readout a --probabilities")[1], "on,complete,1,1,0");
    assert_eq!(rows_of(&files, "--set I[0]=0 --readout a --probabilities")[1], "on,complete,0,0,0");
    Folder::with(&files).banc("screen m.ban --mutants t.csv --set I[0]=0").exits(0).says("stays so");
    Folder::with(&files).banc("m.ban --inputs 0 --start I[0]=1").exits(0).says("starts where it is held");
}

#[test]
fn an_input_that_a_row_frees_starts_at_random() {
    let files = [("m.ban", "network N { input i = 1; a' = i; }"), ("t.csv", "name,set\nfree,i=free\n")];
    assert_eq!(rows_of(&files, "--readout a --probabilities")[1], "free,complete,0.5,-0.5,0");
}

#[test]
fn a_row_is_checked_under_its_own_constants() {
    let model = ("m.ban", "const C = 0; network N { if C == 2 { update async; } input s; a' = C == 1 & s; }");
    let screen = |row: &str, options: &str| {
        let table = format!("name,$C,set\nr,{row}\n");
        Folder::with(&[model, ("t.csv", &table)]).banc(&format!("screen m.ban --mutants t.csv {options}"))
    };
    screen("1,s->a=0", "").exits(0);
    screen("0,s->a=0", "-D C=1").exits(1).says("does not regulate");
    screen(",a=free", "").exits(1).says("nothing to free");
    screen("2,", "").exits(1).says("another update mode");
    screen("2,", "--update parallel").exits(0);
    screen("2,", "--readout a --samples 10 --time 1").exits(0);
}

#[test]
fn a_fence_round_a_table_is_no_row() {
    let rows = |table: &str| rows_of(&[("m.ban", "network N { a' = a; }"), ("t.csv", table)], "");
    assert_eq!(rows("```csv\nname,a\noff,0\n```\n"), rows("name,a\noff,0\n"));
}
