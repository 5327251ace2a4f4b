//! One file at many sizes: `-D`, and modules as networks.

use serde_json::json;

use crate::support::Folder;

const RINGS: &str = "const N = 2;
module Ring<K> { for i in 0..K { x[i]' = x[(i + 1) % K]; } pub let first = x[0]; }
module Open(a) { pub b' = a; }
network Main { const M = 0; inst ring = Ring<N + M>; }";

#[test]
fn a_constant_or_a_parameter_is_given_on_the_command_line() {
    let folder = Folder::with(&[("m.ban", RINGS)]);
    for options in ["-D N=5", "-D M=2 -D N=3", "--network 'Ring<5>'"] {
        let found = folder.banc(&format!("m.ban {options} --emit count --format json")).exits(0).json();
        assert_eq!(found["periods"], json!({"1": "2", "5": "6"}), "{options}");
    }
    folder
        .banc("m.ban --network 'Ring<4>' --where 'oscillates first' --where 'x[K - 1] == x[1]'")
        .exits(0)
        .prints("1 attractor");
}

#[test]
fn a_result_remembers_them_for_verify() {
    let folder = Folder::with(&[("m.ban", RINGS)]);
    for options in ["-D N=5", "--network 'Ring<5>'"] {
        folder.banc(&format!("m.ban {options} -o result.json")).exits(0);
        folder.banc("verify m.ban result.json").exits(0).prints("exactly 8 attractors");
    }
}

#[test]
fn what_cannot_be_defined_or_run_is_refused() {
    let folder = Folder::with(&[("m.ban", RINGS), ("m.bnet", "a, !a")]);
    folder.banc("m.ban -D n=5").exits(2).says("did you mean `N`?");
    folder.banc("m.ban -D N").exits(2).says("NAME=5");
    folder.banc("m.bnet -D a=1").exits(2).says("`--set` holds a node");
    folder.banc("m.ban --network Ring").exits(2).says("`Ring<K>`");
    folder.banc("m.ban --network 'Ring<x>'").exits(2).says("cannot be a parameter");
    folder.banc("m.ban --network Open").exits(2).says("has inputs");
}
