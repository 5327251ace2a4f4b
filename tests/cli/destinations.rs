//! Where `-o` writes.

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[("m.ban", "network N { x' = x; }"), ("bad.ban", "network N { x' = y; }"), ("out.json", "old")])
}

#[test]
fn a_failed_run_leaves_the_old_output_in_place() {
    let folder = folder();
    folder.banc("bad.ban -o out.json").exits(1);
    assert_eq!(folder.read("out.json"), "old");
    folder.banc("m.ban -o missing/out.json").exits(1).says("cannot write");
    assert_eq!(folder.shell("banc m.ban -o out.json && ls -A | wc -l").exits(0).out.trim(), "3");
    assert!(folder.read("out.json").contains("\"schema\": 1"));
}

/// The links are the test's own, so that a fault cannot replace `/dev/stdout`.
#[test]
fn a_link_to_an_open_stream_adds_to_what_is_there() {
    let folder = folder();
    let result = folder.banc("m.ban").exits(0).out;
    for (descriptor, redirection) in [(1, ">"), (1, ">>"), (2, "2>"), (7, "7>>")] {
        let script = format!(
            "rm -f log; ln -sfn /proc/self/fd/{descriptor} link; ln -sfn link twice
             {{ echo before >&{descriptor}; banc m.ban -o twice || exit; echo after >&{descriptor}; }} {redirection} log"
        );
        folder.shell(&script).exits(0);
        assert_eq!(folder.read("log"), format!("before\n{result}after\n"), "{redirection}");
        assert!(folder.path("link").is_symlink() && folder.path("twice").is_symlink());
    }
    folder.shell("ln -sfn /proc/self/fd/99 closed; banc m.ban -o closed").exits(1).says("cannot write");
    assert!(folder.path("closed").is_symlink());
}

#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let folder = folder();
    folder.shell("mkdir links results; ln -s ../results/new.txt links/new; banc m.ban -o links/new").exits(0);
    assert!(folder.path("links/new").is_symlink() && folder.read("results/new.txt").contains("2 attractors"));
    folder.shell("ln -s nowhere/x lost; banc m.ban -o lost").exits(1).says("its folder does not exist");
    folder.shell("ln -s round round; banc m.ban -o round").exits(1).says("cannot write");
    assert!(folder.path("lost").is_symlink() && folder.path("round").is_symlink());
}

#[test]
fn an_extension_gets_its_format_or_a_refusal() {
    let folder = Folder::with(&[("m.ban", "network N { a' = !a; }")]);
    let models = ["zginml", "ginml", "tsv", "sif", "graphml", "xlsx", "SIF"].map(|name| ("m.ban", name));
    let others = [
        ("m.ban --emit bnet", "tsv"),
        ("m.ban --emit count", "bnet"),
        ("m.ban --emit sbml", "json"),
        ("m.ban --format json", "csv"),
        ("m.ban --shard 1/2", "bnet"),
        ("m.ban --shard 1/2", "html"),
        ("m.ban", "shard"),
        ("screen m.ban", "bnet"),
        ("screen m.ban --shard 1/2", "sbml"),
        ("simulate m.ban", "ban"),
        ("control m.ban --goal a", "aeon"),
        ("equiv m.ban m.ban", "cnet"),
        ("doc m.ban", "ban"),
    ];
    for (arguments, extension) in models.into_iter().chain(others) {
        let name = format!("precious.{extension}");
        folder.write(&name, "kept");
        folder.banc(&format!("{arguments} -o {name}")).exits(2);
        assert_eq!(folder.read(&name), "kept");
    }
    folder.banc("m.ban -o m.bn").exits(0);
    assert_eq!(folder.read("m.bn"), "targets, factors\na, !a\n");
    folder.shell("banc m.ban --format json -o r.txt && banc verify m.ban r.txt --cnf p.bnet").exits(2).says("DIMACS");
}

#[test]
fn no_file_that_is_read_is_written_over() {
    let files = [
        ("m", "a, !a\n"),
        ("cell/expr/expressions.ALL.txt", "a = NOT b\n"),
        ("cell/expr/external_components.ALL.txt", "b\n"),
    ];
    let folder = Folder::with(&files);
    for arguments in [
        "- -o m < m",
        "/dev/stdin -o m < m",
        "cell -o cell/expr/expressions.ALL.txt",
        "cell -o cell/expr/external_components.ALL.txt",
        "cell/expr/expressions.ALL.txt -o cell/expr/external_components.ALL.txt",
    ] {
        folder.banc(arguments).exits(2).says("would be lost");
    }
    folder.shell("banc m -o r.json && banc verify m - -o r.json < r.json").exits(2).says("would be lost");
    for (name, text) in files {
        assert_eq!(folder.read(name), text);
    }
}

#[test]
fn a_report_gives_away_no_absolute_path() {
    let folder = Folder::with(&[("private/m.ban", "network N { a' = !a; }"), ("work/empty", "")]);
    folder.shell("top=$PWD; cd work; banc $top/private/m.ban -L $top/private --output=$top/work/r.html").exits(0);
    assert!(folder.read("work/r.html").contains("<pre>banc m.ban -L private --output=r.html</pre>"));
}
