//! Caps on memory: the user's, the shell's and the job's.

use serde_json::json;

use crate::support::{Folder, run};

#[test]
fn a_cap_on_memory_shortens_a_wide_list_and_leaves_the_state_graph_whole() {
    let ring = "for i in 0..12 { x[i]' = x[(i + 1) % 12]; }";
    let wide = format!("network N {{ {ring} for i in 0..5000 {{ y[i]' = x[0]; }} }}");
    assert_eq!(run("m.ban", &wide, "--max-memory 1M --format json").exits(3).json()["stopped"], "out of memory");
    let graph = run("m.ban", &format!("network N {{ {ring} }}"), "--emit dynamics --max-memory 1K --format json");
    assert_eq!(graph.exits(0).json()["transitions"].as_array().unwrap().len(), 1 << 12);
}

/// A ring of `cells` that all have `rule`, over their neighbours `L` and `R` and themselves, `C`.
fn automaton(cells: usize, rule: &str) -> String {
    let rule = rule.replace('L', "x[(i + n - 1) % n]").replace('R', "x[(i + 1) % n]").replace('C', "x[i]");
    format!("network N {{ const n = {cells}; for i in 0..n {{ x[i]' = {rule}; }} }}")
}

/// The most bytes that banc holds in a run, which must exit with `status`.
fn peak_of(folder: &Folder, arguments: &str, status: i32) -> u64 {
    let ran = folder.shell(&format!("env time --quiet -f %M -o peak banc {arguments} >/dev/null")).exits(status);
    assert_eq!(ran.err.contains("over the cap"), status == 3, "{arguments}: {}", ran.err);
    let kibibytes: u64 = folder.read("peak").trim().parse().unwrap();
    kibibytes << 10
}

/// Each of these needs more than the cap.
#[test]
fn the_peak_stays_under_the_cap() {
    const CAP: u64 = 100 << 20;
    let folder = Folder::with(&[
        ("ring.ban", &automaton(22, "R")),
        ("isolated.ban", &automaton(29, "!L & C & !R")),
        ("chaos.ban", &automaton(27, "L ^ (C | R)")),
    ]);
    for arguments in [
        "ring.ban",
        "ring.ban --threads 1",
        "ring.ban --engine jit --emit basins",
        "ring.ban --engine sat",
        "ring.ban --engine bdd",
        "isolated.ban --emit basins",
        "isolated.ban --max-period 1",
        "isolated.ban --update permissive",
        "isolated.ban --update async",
        "chaos.ban --emit basins --samples 1000000 --threads 4",
    ] {
        let peak = peak_of(&folder, &format!("{arguments} --max-memory {CAP}B --max-states 100000000"), 3);
        assert!(peak <= CAP, "{arguments} took {peak} bytes");
    }
}

#[test]
fn states_that_do_not_merge_are_counted_under_a_small_cap() {
    for cap in ["10M", "36M", "75M"] {
        let count = format!("tests/synthetic/counter_n23.bnet --emit count --engine jit --max-memory {cap}");
        Folder::with_models().banc(&count).exits(0).prints("8,388,608");
    }
}

/// The first release answers each of these within its cap, so scripts may rely on that.
#[test]
fn what_fits_under_a_cap_is_answered() {
    let counter = "network N { for i in 0..24 { x[i]' = x[i] ^ all(j in 0..i: x[j]); } }";
    let folder = Folder::with(&[
        ("isolated.ban", &automaton(27, "!L & C & !R")),
        ("short_paths.ban", &automaton(22, "!L & C | !C & !R")),
        ("many_cycles.ban", &automaton(24, "C ^ (L & R)")),
        ("counter.ban", counter),
    ]);
    for (arguments, megabytes) in [
        ("isolated.ban --emit basins", 250),
        ("isolated.ban --emit basins --format csv", 250),
        ("short_paths.ban --max-period 1 --engine jit", 60),
        ("many_cycles.ban --emit count --engine jit", 150),
        ("counter.ban --emit count --engine jit", 95),
    ] {
        let peak = peak_of(&folder, &format!("{arguments} --threads 2 --max-memory {megabytes}M"), 0);
        assert!(peak <= megabytes * 1_000_000, "{arguments} took {peak} bytes");
    }
}

#[test]
fn very_many_cycles_are_counted_on_many_threads_under_a_small_cap() {
    let count = |cap: &str| {
        let options = format!("--emit count --engine jit --threads 8 --max-memory {cap} -v");
        run("m.ban", &automaton(22, "C ^ (L & R)"), &options).exits(0)
    };
    let [roomy, tight] = ["4G", "50M"].map(count);
    assert_eq!(tight.out, roomy.out);
}

#[test]
fn every_engine_answers_a_small_model_under_ulimit() {
    let folder = Folder::with_models();
    let expected = folder.banc("examples/yeast.ban --emit basins").exits(0).out;
    for limit in ["-d 1000000", "-v 1000000", "-v 12000000", "-d 200000"] {
        for options in ["--engine bdd", "--engine bdd --threads 8", "--engine sat --threads 64", "--max-memory 1T"] {
            let ran = folder.shell(&format!("ulimit {limit}; banc examples/yeast.ban --emit basins {options}"));
            assert_eq!(ran.exits(0).out, expected, "{limit} {options}");
        }
    }
}

#[test]
fn what_does_not_fit_under_ulimit_stops_and_does_not_abort() {
    let counter = "network N { for i in 0..29 { x[i]' = x[i] ^ all(j in 0..i: x[j]); } }";
    let folder = Folder::with(&[("m.ban", counter)]);
    folder.write("ring.ban", &automaton(24, "R"));
    for limit in ["-d", "-v"] {
        let list = "ring.ban --engine jit --max-states 100000000 --max-memory 1T >/dev/null";
        folder.shell(&format!("ulimit {limit} 400000; banc {list}")).exits(3).says("over the cap");
    }
    // A stack that the user has chosen is kept, even if it cannot be had.
    let script = "ulimit -d 1000000; OXIDD_STACK_SIZE=2000000000 banc m.ban --emit count --engine bdd --format json";
    assert_eq!(folder.shell(script).exits(3).json()["stopped"], json!("out of memory"));
}

/// The groups are made-up files, mounted over the real ones where only this test sees them.
#[test]
fn the_limit_of_a_group_above_the_process_is_the_default_cap() {
    let folder = Folder::with_models();
    if folder.shell("unshare -rm mount --bind examples /proc").status != 0 {
        return eprintln!("skipped: this system does not allow mount namespaces");
    }
    for (group, limit) in [("job", "40000000"), ("job/step", "max")] {
        folder.write(&format!("groups/{group}/memory.max"), limit);
        folder.write(&format!("groups/{group}/memory.current"), "39000000");
        folder.write(&format!("groups/{group}/memory.stat"), "anon 1000000\n");
    }
    folder.write("groups/cgroup.controllers", "memory");
    folder.write("cgroup", "0::/job/step\n");
    folder.write("mountinfo", &format!("1 0 0:1 / {} rw - cgroup2 cgroup2 rw\n", folder.path("groups").display()));
    let script = "mount --bind cgroup /proc/$$/cgroup && mount --bind mountinfo /proc/$$/mountinfo &&
        exec banc tests/synthetic/counter_n23.bnet --engine jit --max-states 10000000";
    folder.shell(&format!("unshare -rm bash -c '{script}'")).exits(3).says("over the cap");
}

#[test]
fn interventions_and_screens_keep_the_cap() {
    const CAP: u64 = 100 << 20;
    let folder = Folder::with_models();
    let chain = "tests/faults/chain.ban -D N=8000 --max-memory 100M";
    assert!(peak_of(&folder, &format!("control {chain} --goal '!x[7999]' --up-to 1 -o found.csv"), 0) < CAP);
    assert_eq!(folder.read("found.csv").lines().count(), 8_000);
    assert!(peak_of(&folder, "screen tests/faults/chain.ban -D N=2000 --max-memory 100M --double", 3) < CAP);
}
