//! Jobs spread over shards.

use serde_json::Value;

use crate::support::{Folder, project};

#[test]
fn a_killed_shard_is_rerun_and_the_merge_equals_the_single_run() {
    let folder = Folder::with_models();
    let job = "tests/synthetic/random_k3_n25.bnet --emit basins --threads 1";
    // The limit on a file's size kills the third shard in the middle of writing.
    let killed = format!("(ulimit -c 0 -f 1; banc {job} --shard 3/4 -o part3.shard)");
    assert_ne!(folder.shell(&killed).status, 0);
    assert_eq!(folder.shell("cat .banc-* | wc -c").out.trim(), "1024");
    folder.shell(&format!("for i in 1 2 4; do banc {job} --shard $i/4 -o part$i.shard || exit; done")).exits(0);
    folder.banc("merge part*.shard").exits(1).says("missing 1 shard: 3/4");
    let again = folder.shell(&format!("seq 4 | parallel --will-cite 'banc {job} --shard {{}}/4 -o part{{}}.shard'"));
    assert_eq!(again.exits(0).err.matches("already holds").count(), 3);
    for format in ["text", "json", "csv", "svg"] {
        assert_eq!(
            folder.banc(&format!("merge part*.shard --format {format}")).exits(0).out,
            folder.banc(&format!("{job} --format {format}")).out
        );
    }
}

#[test]
fn the_slurm_script_runs_only_what_is_missing() {
    let folder = Folder::with_models();
    let task =
        "SLURM_ARRAY_TASK_ID=$i bash examples/slurm.sh 3 parts screen examples/yeast.ban --basins --readout Sic1";
    folder.shell(&format!("for i in 1 2 3; do {task} || exit; done; touch -d 2001-01-01 parts/1.shard; rm parts/2.shard; for i in 1 2; do {task}; done")).exits(0);
    assert_eq!(folder.shell("find parts -name '*.shard' -mtime +1").out, "parts/1.shard\n");
    assert_eq!(
        folder.banc("merge parts/*.shard").exits(0).out,
        folder.banc("screen examples/yeast.ban --basins --readout Sic1").out
    );
}

#[test]
fn a_second_job_in_the_same_folder_never_merges_to_the_first_ones_answer() {
    let folder = Folder::with_models();
    let tasks =
        |job: &str| format!("for i in 1 2; do SLURM_ARRAY_TASK_ID=$i bash examples/slurm.sh 2 parts {job}; done");
    folder.shell(&tasks("examples/yeast.ban")).exits(0);
    let second = "examples/yeast.ban --set Sic1=0";
    folder.shell(&tasks(second)).exits(0).says("from another job");
    assert_eq!(folder.banc("merge parts/*").exits(0).out, folder.banc(second).out);
    assert_eq!(folder.shell("ls -A parts").out, "1.shard\n2.shard\n");
    // A job whose parts all fail leaves nothing to merge, and loses nothing.
    folder.shell(&tasks("examples/yeast.ban --max-states 1")).exits(3);
    folder.banc("merge parts/*").exits(1);
    assert_eq!(folder.banc("merge parts/.*.old").exits(0).out, folder.banc(second).out);
}

#[test]
fn a_screen_that_timed_out_goes_on_where_it_was() {
    let folder = Folder::with_models();
    let screen = "screen tests/synthetic/random_k3_n25.bnet --nodes x1,x2 --basins --readout x3";
    folder.banc(&format!("{screen} --timeout 0 --shard 1/2 -o 1.shard")).exits(3).says("3 unfinished rows");
    folder.banc(&format!("{screen} --shard 2/2 -o 2.shard")).exits(0);
    folder.banc("merge 1.shard 2.shard").exits(3).prints("incomplete: timed out");
    folder.banc(&format!("{screen} --shard 1/2 -o 1.shard")).exits(0).says("going on with 3 unfinished rows");
    folder.banc(&format!("{screen} --timeout 0 --shard 1/2 -o 1.shard")).exits(0).says("already holds");
    assert_eq!(folder.banc("merge 1.shard 2.shard").exits(0).out, folder.banc(screen).out);
}

#[test]
fn a_damaged_shard_is_made_again() {
    let folder = Folder::with_models();
    let job = "banc examples/yeast.ban --shard 1/1 -o whole";
    folder.shell(&format!("{job}; cp whole copy; truncate -s 200 whole; {job} && cmp whole copy")).exits(0);
}

#[test]
fn wrong_shards_are_refused_by_name() {
    let folder = Folder::with_models();
    let script = "for i in 1 2; do banc examples/yeast.ban --shard $i/2 -o $i; done; banc examples/yeast.ban --set Cln3=1 --shard 2/2 -o other
        cp 1 copy; head -c 300 2 > cut; sed s/0/1/ 2 > edited; sed '1s/ .*/ 99/' 2 > future";
    folder.shell(script).exits(0);
    for (files, message) in [
        ("1 2 copy", "shard 1/2 is repeated: 1 and copy"),
        ("1 cut", "cut is truncated"),
        ("1 edited", "edited is truncated or damaged"),
        ("1 other", "other is foreign"),
        ("1 future", "future has shard format 99"),
        ("1 examples/yeast.ban", "yeast.ban is not a shard file"),
    ] {
        assert_eq!(folder.banc(&format!("merge {files}")).exits(1).says(message).out, "");
    }
}

/// These files are never made again.
#[test]
fn stored_shards_of_every_format_still_merge() {
    let (folder, stored) = (Folder::with_models(), project("tests/stored"));
    for (name, job) in [
        ("format1-basins", "examples/yeast.ban --emit basins"),
        ("format1-count", "examples/rule110.ban --emit count"),
        ("format1-screen", "screen examples/switch.ban --basins --readout a"),
        ("format2-basins", "examples/lambda.ban --emit basins --set N=0"),
        ("format2-screen", "screen examples/lambda.ban --nodes Cro --readout CI --basins"),
        ("format2-sequential", "examples/lambda.ban --emit basins --update sequential"),
        ("format2-permissive", "screen examples/lambda.ban --nodes Cro --readout CI --update permissive"),
        ("format3-scores", "screen examples/lambda.ban --nodes N --readout CI-Cro,Cro"),
    ] {
        let merged = folder.banc(&format!("merge '{}'/{name}-*.shard --format json", stored.display())).exits(0).json();
        let mut fresh = folder.banc(&format!("{job} --format json")).json();
        // Earlier formats did not record the range of a read-out.
        if !name.starts_with("format3") {
            for row in fresh.get_mut("mutants").and_then(Value::as_array_mut).into_iter().flatten() {
                for readout in row["readouts"].as_object_mut().unwrap().values_mut() {
                    readout.as_object_mut().unwrap().remove("range");
                }
            }
        }
        assert_eq!(merged, fresh);
    }
}
