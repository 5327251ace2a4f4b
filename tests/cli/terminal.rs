//! What a person at a terminal sees of a long result.

use crate::support::{Folder, Ran};

const MANY: &str = "network N { for i in 0..8 { input x[i]; y[i]' = x[i]; } on' = 1; z' = any(i in 0..8: y[i]); }";

fn on_terminal(arguments: &str) -> Ran {
    Folder::with(&[("m.ban", MANY)])
        .shell(&format!("script --quiet --return --command \"banc {arguments}\" /dev/null"))
        .exits(0)
}

#[test]
fn a_long_list_is_a_screenful_on_a_terminal_and_whole_in_a_pipe() {
    let shown =
        on_terminal("m.ban").prints("256 attractors").prints("8 free inputs").prints("The same in every attractor");
    assert!(shown.prints("That is 3 of 256 attractors").prints("-o FILE").out.lines().count() < 40);
    on_terminal("m.ban | cat").prints("Attractor 256");
    on_terminal("m.ban --format csv").prints("\n256,1,");
    assert!(!on_terminal("m.ban --inputs 0").prints("Attractor 1").out.contains("-o FILE"));
}

#[test]
fn so_are_long_lists_of_phenotypes() {
    let readouts = "m.ban --readout y[0],y[1],y[2],y[3],y[4],y[5],y[6]";
    assert!(on_terminal(readouts).prints("128 phenotypes").prints("-o FILE").out.lines().count() < 60);
    assert!(on_terminal(&format!("{readouts} | cat")).out.lines().count() > 128);
}
