//! A screen as data.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::chances;
use crate::ir::Level;
use crate::report::json::{self, Items};
use crate::schema::{About, Named, Sampling};
use crate::study::{Details, Proportions, Readout, Row, Screen, Weighing};
use crate::watch::Stop;

#[derive(Serialize)]
struct Fields<L> {
    #[serde(flatten)]
    about: About,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    unstarted: Option<usize>,
    #[serde(flatten)]
    sampling: Option<Sampling>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<f64>,
    mutants: L,
}

#[derive(Serialize)]
struct MutantFields<'a, L> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    set: Named<u8>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    altered: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<&'a str>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    defined: Named<serde_json::Number>,
    complete: bool,
    stopped: Option<&'a str>,
    #[serde(flatten)]
    list: Option<ListFields<'a, L>>,
    #[serde(flatten)]
    chances: Option<chances::Fields>,
}

#[derive(Serialize)]
struct ListFields<'a, L> {
    gained: Option<&'a [usize]>,
    lost: Option<&'a [usize]>,
    readouts: Named<ReadoutFields<'a>>,
    attractors: L,
}

#[derive(Serialize)]
struct ReadoutFields<'a> {
    activity: &'a str,
    share: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weak_share: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strong_share: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<[i64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proportions: Option<ProportionFields<'a>>,
}

#[derive(Serialize)]
struct ProportionFields<'a> {
    on: u32,
    off: u32,
    oscillates: u32,
    /// Where some value is no level.
    #[serde(skip_serializing_if = "Option::is_none")]
    scores: Option<&'a BTreeMap<i64, u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<Vec<u32>>,
}

impl Serialize for Screen {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let runs = self.weighing.and_then(Weighing::runs);
        let fields = Fields {
            sampling: json::sampling(runs, &runs.map_or(0, |runs| runs.count).into(), None),
            time: if let Some(Weighing::AtTime { time, .. }) = self.weighing { Some(time.0) } else { None },
            about: json::about(&self.heading),
            complete: self.is_complete(),
            unstarted: Some(self.unstarted).filter(|&mutants| mutants > 0),
            mutants: Items(|| self.rows.iter().map(|row| fields_of(self, row))),
        };
        fields.serialize(serializer)
    }
}

fn fields_of<'a>(screen: &'a Screen, row: &'a Row) -> impl Serialize {
    let mut readouts = Named::new();
    for (name, &Readout { activity, share, weak_share, strong_share, level, range, ref proportions }) in
        screen.readouts.iter().zip(&row.readouts)
    {
        let proportions = proportions.as_ref().map(|proportions| proportion_fields(proportions, name.has_levels));
        readouts.insert(
            name.name.clone(),
            ReadoutFields { activity: activity.name(), share, weak_share, strong_share, level, range, proportions },
        );
    }
    let list = ListFields {
        gained: row.change.as_ref().map(|change| change.gained.as_slice()),
        lost: row.change.as_ref().map(|change| change.lost.as_slice()),
        readouts,
        attractors: Items(|| {
            row.attractors.iter().enumerate().map(|(place, attractor)| {
                json::attractor(attractor, row.details.get(place).unwrap_or(Details::NONE), &screen.heading)
            })
        }),
    };
    MutantFields {
        name: row.name.as_deref(),
        altered: &row.edits,
        start: row.start.as_deref(),
        defined: json::numbers_by_name(&row.defined),
        set: json::levels_by_name(&row.mutant, &screen.heading.naming),
        complete: row.stop.is_none(),
        stopped: row.stop.map(Stop::reason),
        list: screen.weighing.is_none().then_some(list),
        chances: screen.weighing.map(|weighing| chances::fields(screen, row, weighing)),
    }
}

fn proportion_fields(Proportions { at_level, oscillating }: &Proportions, has_levels: bool) -> ProportionFields<'_> {
    let count_at = |level: i64| at_level.get(&level).copied().unwrap_or(0);
    let is_score = at_level.keys().any(|&level| Level::new(level).is_none());
    let highest = at_level.keys().last().copied().unwrap_or(0);
    ProportionFields {
        on: at_level.values().sum::<u32>() - count_at(0),
        off: count_at(0),
        oscillates: *oscillating,
        scores: is_score.then_some(at_level),
        levels: (has_levels && !is_score).then(|| (0..=highest).map(count_at).collect()),
    }
}
