//! The Rust library, from outside the crate. The examples in its documentation cover the usual calls.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use banc::{Control, Engine, Error, ErrorKind, Experiment, Findings, Format, Listing, Loader, Model};
use banc::{ModelFormat, Options, Question, ScreenOptions, ShardFile, Simulation, Stage, Stop};

const TOGGLE: &str = "network Toggle { on' = on; a' = on & !b; b' = on & !a; }";
/// Its one cycle has 2^40 states.
const COUNTER: &str = "network Counter { for i in 0..40 { x[i]' = x[i] ^ all(j in 0..i: x[j]); } }";

fn toggle(options: &Options) -> Experiment {
    Model::parse(TOGGLE).unwrap().set_up(options).unwrap()
}

#[test]
fn another_thread_can_follow_a_search_and_cancel_it() {
    fn can_be_shared<T: Send + Sync>() {}
    can_be_shared::<(Experiment, Findings, Control, ShardFile)>();

    let lines = Arc::new(Mutex::new(Vec::new()));
    let heard = lines.clone();
    let control = Control::default().with_log(move |line| heard.lock().unwrap().push(line.to_owned()));
    let options = Options::default().control(&control).engine(Engine::Sat);
    let experiment = Model::parse(COUNTER).unwrap().set_up(&options).unwrap();
    lines.lock().unwrap().clear();
    let incomplete = std::thread::scope(|scope| {
        let search = scope.spawn(|| experiment.ask(Question::Count));
        while !search.is_finished() && lines.lock().unwrap().is_empty() {
            std::thread::sleep(Duration::from_millis(1));
        }
        let seen = (control.stage(), control.progress().is_some());
        control.cancel();
        assert_eq!(seen, (Stage::Searching, true));
        search.join().unwrap().unwrap_err()
    });
    assert_eq!(incomplete.error().kind(), ErrorKind::Stopped(Stop::Interrupted));
    assert!(incomplete.partial().unwrap().render(Format::Text).unwrap().to_string().contains("INCOMPLETE"));
    assert_eq!((control.stage(), control.progress()), (Stage::Idle, None));
}

#[test]
fn a_time_out_is_for_each_question_and_a_controls_is_for_all() {
    let model = Model::parse(COUNTER).unwrap();
    let timed_out = |options: Options| {
        let incomplete = model.set_up(&options.engine(Engine::Sat)).unwrap().ask(Question::Count).unwrap_err();
        incomplete.error().kind() == ErrorKind::Stopped(Stop::TimedOut)
    };
    let control = Control::default();
    assert!(timed_out(Options::default().control(&control).timeout(Duration::ZERO)));
    assert_eq!(control.stop(), None);
    let timed = control.with_timeout(Duration::ZERO);
    assert!(timed_out(Options::default().control(&timed)));
    assert_eq!((timed.stop(), control.stop()), (Some(Stop::TimedOut), None));
}

#[test]
fn samples_are_never_taken_for_exact_basins() {
    let findings = toggle(&Options::default().inputs(false)).ask(Question::Samples { samples: 100, seed: 1 }).unwrap();
    let attractor = findings.attractors().next().unwrap();
    assert!(!findings.is_complete() && !findings.is_counted());
    assert_eq!(attractor.basin_size(), None);
    assert_eq!(attractor.samples(), Some(&findings.total()));
    assert!(findings.estimate(&attractor).is_some_and(|estimate| estimate.low < 1.0 && estimate.high == 1.0));
}

#[test]
fn a_file_with_errors_gives_them_on_every_call() {
    let mut file = Loader::default().parse("broken.ban", "network A { a' = a; b' = ; }").unwrap();
    for _ in 0..2 {
        assert_eq!(file.check().unwrap().len(), 1);
        assert_eq!(file.model(None).unwrap_err().place().unwrap().file, "broken.ban");
        assert_eq!(file.item(None).unwrap_err().kind(), ErrorKind::Model);
        assert_eq!(file.run_test(0, &Options::default()).unwrap_err().kind(), ErrorKind::Model);
    }
}

#[test]
fn a_question_that_makes_no_sense_is_a_usage_error() {
    let plain = toggle(&Options::default());
    let filtered = toggle(&Options::default().condition("a"));
    let findings = plain.ask(Question::Count).unwrap();
    let figures = plain.screen(&ScreenOptions::default().without_attractors()).unwrap();
    let model = Model::parse(TOGGLE).unwrap();
    let errors: [Error; 14] = [
        toggle(&Options::default()).report(&findings, "").unwrap_err().into(),
        model.set_up(&Options::default().set("c", true)).unwrap_err(),
        model.set_up(&Options::default().condition("a &")).unwrap_err(),
        plain.ask(Question::Samples { samples: 0, seed: 0 }).unwrap_err().into(),
        plain.shard(Question::Count, 0, 0).unwrap_err(),
        plain.shard(Question::Samples { samples: 1, seed: 0 }, 1, 1).unwrap_err(),
        plain.simulate(&Simulation::default().start_all([1])).unwrap_err().into(),
        plain.simulate(&Simulation::default().schedule("a", [(2, 1), (1, 0)])).unwrap_err().into(),
        plain.interaction_graph(Format::Html).unwrap_err(),
        findings.render(Format::Svg).unwrap_err(),
        figures.render(Format::Json).unwrap_err(),
        filtered.report(&findings, "").unwrap_err().into(),
        filtered.convert(ModelFormat::Bnet).unwrap_err(),
        filtered.listing(Listing::Ir).unwrap_err(),
    ];
    for error in errors {
        assert!(error.kind() == ErrorKind::Usage && !error.messages()[0].hints().is_empty(), "{error}");
    }
    assert_eq!(ShardFile::merge(Vec::new()).unwrap_err().error().kind(), ErrorKind::Model);
}
