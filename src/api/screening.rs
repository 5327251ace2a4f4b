//! The command that runs a screen.

use super::options::{FILTER, SEARCH, SET_UP};
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::screen::{Named, ScreenOptions};
use super::searches::{SAMPLES, SEED, STEPS};
use super::setting::{Setting, Shape, Values};
use super::{Experiment, Format};

pub(super) static SCREEN: Command = Command {
    examples: Some(
        "banc screen model.ban --readout Apoptosis --basins
banc screen model.ban --double --nodes p53,Mdm2,ATM -o screen.csv
banc screen model.zginml --mutants saved --update async --start Naive --readout Th1,Th2 -o screen.svg
banc screen model.bnd --mutants patients.csv --samples 10000 --time 50 -o cohort.svg",
    ),
    settings: &[
        &DOUBLE,
        &UP_TO,
        &MUTANTS,
        &NODES,
        &ONLY,
        &READOUT,
        &BASINS,
        &PROBABILITIES,
        &SAMPLES.explained("Estimate those from this many runs of each mutant"),
        &TIME,
        &SEED,
        &STEPS,
    ],
    groups: &[&SET_UP, &READING, &FILTER, &SEARCH],
    has_many_searches: true,
    shard: Some(|experiment, request, part, parts| {
        experiment.shard_screen(&screen_options(experiment, request), part, parts)
    }),
    ..Command::new(
        "screen",
        "Compare every knock-out and over-expression with the wild type",
        |_| [Format::PICTURED, &[Format::Html]].concat(),
        |experiment, request| {
            let options = screen_options(experiment, request);
            replied(experiment.screen(&options), |screen| {
                let ran = screen.experiment.as_deref().unwrap_or(experiment);
                Reply::new(screen.inner).with_page_about(ran).with_notes(screen.notes)
            })
        },
    )
};

const DOUBLE: Setting = Setting::flag("double", "Mutate every pair of nodes, not every node");
const UP_TO: Setting = Setting::new(
    "up-to",
    Shape::Number(1, u64::MAX),
    "K",
    "Mutate every set of up to this many nodes: 2 for singles and pairs",
);
const MUTANTS: Setting = Setting::new(
    "mutants",
    Shape::Table,
    "FILE",
    "Try only the mutants of this CSV table, or with `saved`, those that the model's file saves",
);
const NODES: Setting =
    Setting::new("nodes", Shape::Names, "A,B", "The nodes to mutate [default: all that are not held]");
pub(super) const ONLY: Setting = Setting::new(
    "only",
    Shape::Choice(|| vec![("knockout", ""), ("overexpression", "")]),
    "KIND",
    "One kind of mutation, not both",
);
const READOUT: Setting =
    Setting::new("readout", Shape::Names, "A,B", "Nodes or expressions whose values each row reports");
const BASINS: Setting = Setting::flag("basins", "Find exact basins, and report each read-out's share of them");

const PROBABILITIES: Setting = Setting::flag(
    "probabilities",
    "Give the exact probability that each read-out stays on in the end, and its shift from the wild type's",
);
const TIME: Setting = Setting::new(
    "time",
    Shape::Decimal,
    "T",
    "Look at the runs at this point of continuous time, and not where they end",
);

pub(super) fn kind_of_mutation(request: &Request) -> Option<bool> {
    request.get(&ONLY).map(|values| values.chosen(&[false, true])[0])
}

fn screen_options(experiment: &Experiment, request: &Request) -> ScreenOptions {
    let names = |values: Values| values.names(Some(&experiment.model)).into_iter().map(String::from).collect();
    ScreenOptions {
        nodes: request.get(&NODES).map(names),
        only: kind_of_mutation(request),
        is_double: request.has(&DOUBLE),
        up_to: request.get(&UP_TO).map(Values::size),
        named: request.get(&MUTANTS).map(|values| match values.texts()[0] {
            "saved" => Named::Saved,
            text if text.contains('\n') => Named::Text(text.to_owned()),
            path => Named::File(path.into()),
        }),
        readouts: request.get(&READOUT).map(names),
        with_basins: request.has(&BASINS),
        with_probabilities: request.has(&PROBABILITIES),
        samples: request.get(&SAMPLES).map(Values::number),
        seed: request.get(&SEED).map(Values::number),
        steps: request.get(&STEPS).map(Values::number),
        time: request.get(&TIME).map(Values::decimal),
        drops_attractors: request.format.is_some_and(|format| format != Format::Json),
    }
}
