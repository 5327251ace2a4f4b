//! An option has its effect, or it is refused.

use banc::{ErrorKind, Model, Options, Question};

use crate::support::Folder;

const RING: &str = "const N = 1; network Ring { input i; a' = !c & i; b' = a; c' = b; d' = b; } test \"t\" for Ring { assert attractors > 0; }";

fn folder() -> Folder {
    Folder::with(&[("m.ban", RING), ("m.bnet", "a, b\nb, a\n")])
}

#[test]
fn an_option_that_a_command_would_ignore_is_refused() {
    const METHODS: &[&str] = &["--engine sat", "--engine jit", "-O1", "--passes merge"];
    const FILTERS: &[&str] = &["--where a", "--max-period 1", "--trap-spaces"];
    let folder = folder();
    let cases: [(&str, &[&[&str]]); 11] = [
        ("--emit bnet", &[METHODS, FILTERS, &["--cut a"]]),
        ("--emit graph", &[METHODS, FILTERS, &["--update sequential"]]),
        ("--emit dynamics", &[METHODS, FILTERS, &["--cut a"]]),
        ("--emit unfolded", &[METHODS, FILTERS]),
        ("--emit ir", &[FILTERS, &["--engine sat"]]),
        ("--emit passes", &[FILTERS, &["--engine bdd", "--reduced"]]),
        ("--emit bnet --reduced", &[FILTERS, &["--engine sat"]]),
        ("--emit count", &[&["--trap-spaces"]]),
        ("--emit basins", &[&["--cut a"]]),
        ("--emit basins --samples 9", &[&["--engine sat", "-O0", "--passes merge", "--cut a"]]),
        ("--emit basins --shard 1/2 -o 1.shard", &[&["--engine bdd", "--passes merge"]]),
    ];
    for (command, options) in cases {
        for option in options.concat() {
            let name = option.split([' ', '0', '1']).next().unwrap();
            folder.banc(&format!("m.ban {command} {option}")).exits(2).says(&format!("`{name}` has no effect"));
        }
    }
}

#[test]
fn options_that_undo_each_other_are_refused() {
    let folder = folder();
    for (arguments, message) in [
        ("m.ban --cut a -O1", "would not run"),
        ("m.ban --cut a --passes merge", "would not run"),
        ("m.ban --emit passes -O1 --passes merge", "takes the place"),
        ("m.ban -D N=1 -D N=2", "both"),
        ("m.bnet --network Ring", "one model"),
        ("equiv m.bnet:Ring m.bnet", "one model"),
        ("screen m.ban --basins", "without read-outs"),
        ("doc m.ban -D N=2", "no effect"),
        ("doc std -L .", "no effect"),
        ("m.ban --emit unfolded --reduced --cut a,c,d", "no `d` to cut at"),
    ] {
        folder.banc(arguments).exits(2).says(message);
    }
    folder.shell("banc m.ban -D N=2 -o r.json && banc verify m.ban r.json -D N=3").exits(2).says("not at 3");
    folder.banc("verify m.ban r.json -D N=2").exits(0);
}

#[test]
fn options_reach_the_forms_of_the_model() {
    let folder = folder();
    folder.banc("m.ban --emit dynamics --max-states 31").exits(3).says("more than 31 states");
    folder.banc("m.ban --emit ir --update async").exits(0).prints("update asynchronous");
    folder.banc("m.ban --emit bnet --set a=0 -v").exits(0).says("5 nodes, 1 of them held, under parallel update");
    assert_ne!(folder.banc("m.ban --emit ir --cut a").exits(0).out, folder.banc("m.ban --emit ir").exits(0).out);
}

#[test]
fn the_library_refuses_what_the_command_does() {
    let model = Model::parse(RING).unwrap();
    let marking = model.set_up(&Options::default().trap_spaces()).unwrap();
    assert!(marking.ask(Question::Attractors).is_ok());
    assert_eq!(marking.ask(Question::Count).unwrap_err().error().kind(), ErrorKind::Usage);
    assert_eq!(marking.phenotypes(["a"], Question::Count).unwrap_err().error().kind(), ErrorKind::Usage);
    assert_eq!(marking.screen(&Default::default()).unwrap_err().error().kind(), ErrorKind::Usage);
    let mut file = banc::Loader::default().parse("m.ban", RING).unwrap();
    assert_eq!(file.run_test(0, &Options::default().set("a", false)).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_seed_changes_only_what_is_random() {
    let folder = folder();
    let first_state = |options: &str, seed: u8| {
        let path = folder.banc(&format!("simulate m.ban {options} --seed {seed} --format json")).exits(0).json();
        path["states"][0].as_str().unwrap().to_owned()
    };
    assert!((0..6).all(|seed| first_state("--update async --start i=1", seed) == "10000"));
    let drawn: Vec<String> = (0..6).map(|seed| first_state("--start 'i=1,*=*'", seed)).collect();
    assert!(drawn.iter().all(|state| state.starts_with('1')) && drawn.iter().any(|state| *state != drawn[0]));
    for (options, message) in [
        ("--start i=1 --seed 1", "no effect"),
        ("--start i=1 --start i=0", "both 1 and 0"),
        ("--start 00000 --start random", "two whole states"),
        ("--schedule i=01 --schedule i=10", "two schedules"),
        ("--start i=1 --set i=0", "held at 0"),
        ("--start i=1 --schedule i=01", "held at 0"),
    ] {
        folder.banc(&format!("simulate m.ban {options}")).exits(2).says(message);
    }
}
