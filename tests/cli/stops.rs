//! `--timeout`, Ctrl-C and SIGTERM, in every stage. Each run here would take minutes or for ever if it were not stopped.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::{BANC, ENDLESS, Folder, run};

/// Within the limits, but only just.
const LONG_EXPANSION: &str = "network N { a' = any(i in 0..13000: any(j in 0..13000: a)); }";

fn signal(folder: &Folder, child: &Child, name: &str) {
    folder.shell(&format!("kill -{name} {}", child.id())).exits(0);
}

fn assert_times_out_with_a_fixed_point(model: &str, options: &str) {
    // A busy machine may not reach the search within the shorter ones.
    let mut runs = [0.3, 1.0, 3.0, 10.0]
        .into_iter()
        .map(|seconds| run("m.ban", model, &format!("--timeout {seconds} --format json {options}")));
    let ran = runs.find(|ran| ran.out.contains("period")).expect("nothing was ever found");
    let found = ran.exits(3).says("time-out").json();
    assert_eq!((&found["complete"], &found["attractors"][0]["period"]), (&json!(false), &json!(1)));
}

#[test]
fn a_time_out_prints_what_was_found() {
    for engine in ["auto", "sat", "bdd"] {
        assert_times_out_with_a_fixed_point(ENDLESS, &format!("--engine {engine}"));
    }
}

#[test]
fn a_part_that_a_time_out_never_reaches_does_not_hide_the_attractors_of_the_others() {
    let second_part = "for i in 0..14 { y[i]' = y[(i + 1) % 14] & y[(i + 2) % 14]; }";
    let two_parts = ENDLESS.replace("on: on); }", &format!("on: on); {second_part} }}"));
    assert_times_out_with_a_fixed_point(&two_parts, "--emit basins");
}

#[test]
fn ctrl_c_and_sigterm_print_what_was_found() {
    let folder = Folder::with(&[("m.ban", ENDLESS)]);
    for name in ["INT", "TERM"] {
        let mut child =
            folder.command(BANC).args(["m.ban", "-v"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut messages = BufReader::new(child.stderr.take().unwrap());
        messages.read_line(&mut String::new()).unwrap();
        signal(&folder, &child, name);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(3));
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(text.contains("INCOMPLETE: interrupted") && text.contains("fixed point"), "{text}");
    }
    // `timeout` sends its signal twice.
    folder.shell("timeout --preserve-status 1 banc m.ban").exits(3).prints("INCOMPLETE: interrupted");
}

#[test]
fn a_time_out_ends_reading_and_expanding_in_every_command() {
    let folder =
        Folder::with(&[("m.ban", LONG_EXPANSION), ("r.json", r#"{"schema": 1, "nodes": [], "attractors": []}"#)]);
    folder.shell("mkfifo never").exits(0);
    for command in [
        "FILE",
        "FILE --emit ban",
        "simulate FILE",
        "screen FILE",
        "control FILE --goal a",
        "test FILE",
        "equiv FILE FILE",
        "verify FILE r.json",
    ] {
        let with = |file: &str| folder.banc(&format!("{} --timeout 0.1", command.replace("FILE", file))).exits(3);
        with("never").says("while reading: the time-out passed");
        with("m.ban").says("the time-out passed").says("raise `--timeout`");
    }
}

#[test]
fn a_time_out_ends_a_picture_and_a_report_says_what_it_left_out() {
    let tangle =
        "network N { for i in 0..1200 { x[i]' = x[(i + 1) % 1200] & x[(7 * i + 3) % 1200] & x[i * i % 1200]; } }";
    let folder = Folder::with(&[("m.ban", tangle), ("g.svg", "old")]);
    folder.banc("m.ban --emit graph -o g.svg --timeout 0").exits(3).says("the time-out passed");
    assert_eq!(folder.read("g.svg"), "old");
    assert_eq!(folder.shell("ls -A | wc -l").out.trim(), "2");
    folder.write("m.bnet", &(0..1200).map(|i| format!("x{i}, x{}\n", (7 * i + 3) % 1200)).collect::<String>());
    folder.banc("m.bnet --where 'x0 & !x0' -o r.html --timeout 0").exits(3);
    assert!(folder.read("r.html").contains("left out, since the run was stopped"));
}

#[test]
fn a_reader_that_never_reads_does_not_outlast_the_time_out() {
    let folder = Folder::with(&[("m.ban", "network N { for i in 0..13 { x[i]' = x[i]; } }")]);
    let mut command = folder.command(BANC);
    let mut child =
        command.args(["m.ban", "--timeout", "1"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

/// The list is printed only as fast as it is read, so the signal surely comes in its middle.
fn interrupted_while_printing(format: &str) -> String {
    let folder = Folder::with(&[("m.ban", "network N { for i in 0..17 { x[i]' = x[i]; } }")]);
    let mut command = folder.command(BANC);
    let mut child =
        command.args(["m.ban", "--format", format]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (mut out, mut text) = (child.stdout.take().unwrap(), String::new());
    (&mut out).take(1_000).read_to_string(&mut text).unwrap();
    signal(&folder, &child, "TERM");
    while (&mut out).take(20_000).read_to_string(&mut text).unwrap() > 0 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert_eq!(child.wait().unwrap().code(), Some(3));
    text
}

#[test]
fn a_list_that_is_stopped_while_it_is_printed_says_so_at_its_end() {
    assert!(
        interrupted_while_printing("text").ends_with("INCOMPLETE: interrupted while printing, so the list ends here\n")
    );
    assert!(interrupted_while_printing("csv").lines().last().unwrap().starts_with(",,false,"));
    let found: Value = serde_json::from_str(&interrupted_while_printing("json")).unwrap();
    assert_eq!((&found["complete"], &found["stopped"]), (&json!(false), &json!("interrupted")));
}

#[test]
fn the_progress_bar_names_the_stage() {
    let folder = Folder::with(&[("m.ban", LONG_EXPANSION)]);
    let on_a_terminal = "TERM=xterm script --quiet --return --command 'banc m.ban --timeout 1.5' /dev/null";
    folder.shell(on_a_terminal).exits(3).prints("expanding the model, after");
}
