//! The exit status says how the command went, whatever became of its output.

use crate::support::Folder;

/// Its list is far longer than a pipe holds.
const MEMORY: &str = "network Memory { for i in 0..14 { x[i]' = x[i]; } }";
const PASSING: &str = "network N { a' = a; } test \"two\" for N { assert attractors == 2; }";

#[test]
fn a_closed_pipe_changes_no_status() {
    let folder = Folder::with(&[("m.ban", MEMORY)]);
    let status_of =
        |arguments: &str| folder.shell(&format!("(banc {arguments}; echo $? >status) | true; cat status")).out;
    assert_eq!(status_of("m.ban"), "0\n");
    assert_eq!(status_of("screen m.ban --nodes 'x[0]' --max-states 9000 --format json"), "3\n");
    assert_eq!(status_of("simulate m.ban --schedule 'x[0]=0@0,1@99999' --timeout 0"), "3\n");
}

#[test]
fn a_full_disk_fails_every_command() {
    let folder = Folder::with(&[("t.ban", PASSING)]);
    for arguments in ["t.ban", "test t.ban", "check t.ban --format json", "equiv t.ban t.ban", "doc", "--help"] {
        folder.shell(&format!("banc {arguments} >/dev/full")).exits(1).says("cannot write the output");
    }
}
