//! Starting again with smaller reservations, under `ulimit -v` or `ulimit -d`.
//!
//! OxiDD reserves 1 GiB for each search's stack, and the C library 64 MiB for each thread's heap. Little of that
//! is ever used, but those limits count it all. Both sizes can only be set in the environment that a process starts with.

use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::machine::{BDD_STACK_VARIABLE, free_under_ulimit};

/// Returns if there is no limit, if this is the second start, or if starting again fails.
pub fn restart_if_limited() {
    const HEAPS_VARIABLE: &str = "MALLOC_ARENA_MAX";
    let Some(free) = free_under_ulimit() else { return };
    if std::env::var_os(BDD_STACK_VARIABLE).is_some() {
        return;
    }
    let Ok(program) = std::env::current_exe() else { return };
    let mut arguments = std::env::args_os();
    // Inside Python, some C libraries do not tell them.
    let Some(own_name) = arguments.next() else { return };
    let mut command = Command::new(program);
    command.arg0(own_name).args(arguments);
    command.env(BDD_STACK_VARIABLE, (free / 128).clamp(16 << 20, 256 << 20).to_string());
    if std::env::var_os(HEAPS_VARIABLE).is_none() {
        let one_for_each_gibibyte = (free >> 30).clamp(1, 1_024);
        command.env(HEAPS_VARIABLE, one_for_each_gibibyte.to_string());
    }
    _ = command.exec();
}
