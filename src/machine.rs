//! How much memory the machine, the job's control group and `ulimit` leave this process, and how much it has.

use sysinfo::{Process, ProcessRefreshKind, ProcessesToUpdate, System};

/// The environment variable that sets the size of the stack that OxiDD reserves for each search.
pub const BDD_STACK_VARIABLE: &str = "OXIDD_STACK_SIZE";

/// The cap on a search: `asked`, or else most of what is free. Either way it stays within
/// the limits that the process would be killed for passing.
pub fn memory_cap(asked: Option<u64>) -> u64 {
    const IF_UNKNOWN: u64 = 4 << 30;
    let mut system = System::new().ok();
    let mut cap = match asked {
        Some(asked) => asked,
        None => system.as_mut().and_then(free_in_machine).unwrap_or(IF_UNKNOWN) / 4 * 3,
    };
    if let Some(free) = system.as_mut().and_then(free_in_control_group) {
        cap = cap.min(free / 4 * 3);
    }
    if let Some(free) = free_under_ulimit() {
        // These limits count what is reserved, stacks and the unused ends of tables included.
        cap = cap.min(free / 2);
    }
    cap
}

fn free_in_machine(system: &mut System) -> Option<u64> {
    system.refresh_memory();
    let free = system.available_memory();
    if free > 0 { Some(free) } else { None }
}

/// Slurm, systemd and containers limit the group that the process is in, or one above it.
fn free_in_control_group(system: &mut System) -> Option<u64> {
    let limits = own_process(system, ProcessRefreshKind::nothing())?.cgroup_limits()?;
    // The group's own figure for free memory counts cached files as used, though they give way.
    Some(limits.total_memory.saturating_sub(limits.rss))
}

/// The memory that this process has now.
pub fn resident_bytes() -> Option<u64> {
    // This is asked often, and Linux has a quicker way.
    if let Some(bytes) = bytes_in_status("VmRSS:") {
        return Some(bytes);
    }
    let mut system = System::new().ok()?;
    Some(own_process(&mut system, ProcessRefreshKind::nothing().with_memory())?.memory())
}

fn own_process(system: &mut System, wanted: ProcessRefreshKind) -> Option<&Process> {
    let own = sysinfo::get_current_pid().ok()?;
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, wanted.without_tasks());
    system.process(own)
}

/// What may still be reserved under `ulimit -v` and `ulimit -d`. `None` if neither is set.
#[cfg(unix)]
pub fn free_under_ulimit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let limits = [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")];
    let free = limits.into_iter().filter_map(|(resource, field)| {
        let limit = getrlimit(resource).current?;
        Some(limit.saturating_sub(bytes_in_status(field).unwrap_or(0)))
    });
    free.min()
}

#[cfg(not(unix))]
pub fn free_under_ulimit() -> Option<u64> {
    None
}

fn bytes_in_status(field: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(field))?;
    let kibibytes: u64 = value.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes << 10)
}

/// The stack of a thread that works for banc. Splitting and the counter of fixed points recurse, to fixed depths.
pub const STACK_BYTES: usize = 32 << 20;

/// Runs `work` on this thread, with a new stack if its own is shallow. Windows gives the main thread only 1 MiB.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}
