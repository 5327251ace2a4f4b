//! Joins shards into the result of the single run.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::file::{Payload, ShardFile};
use crate::diagnostics::{Diagnostic, plural};
use crate::engines::{Attractor, Census, Found, Wanted};
use crate::ids::Id;
use crate::ir::{NodeId, State};
use crate::study::{Findings, Question, Screen};

pub enum Merged {
    Findings(Findings),
    Screen(Screen),
}

/// `files` holds each shard with the name of its file, in any order.
pub fn merge(mut files: Vec<(String, ShardFile)>) -> Result<Merged, Vec<Diagnostic>> {
    files.sort_by_key(|(_, file)| file.part);
    let faults = faults(&files);
    if !faults.is_empty() {
        return Err(faults);
    }
    let inconsistent = || {
        vec![
            Diagnostic::error("the shards do not add up to one result")
                .hint("run them all again with one version of banc"),
        ]
    };
    join(files.into_iter().map(|(_, file)| file).collect()).ok_or_else(inconsistent)
}

fn faults(files: &[(String, ShardFile)]) -> Vec<Diagnostic> {
    let mut by_job: BTreeMap<(&str, u64), Vec<&(String, ShardFile)>> = BTreeMap::new();
    files.iter().for_each(|named| by_job.entry((&named.1.job, named.1.parts)).or_default().push(named));
    let Some((&(job, parts), own)) = by_job.iter().max_by_key(|(_, own)| (own.len(), std::cmp::Reverse(own[0].1.part)))
    else {
        return Vec::new();
    };
    let mut faults = Vec::new();
    for (name, file) in files.iter().filter(|(_, file)| (file.job.as_str(), file.parts) != (job, parts)) {
        let cause = match () {
            () if file.parts != parts => format!("it is one of {} parts, not of {parts}", file.parts),
            () if file.made_by != own[0].1.made_by => {
                format!("banc {} made it, not banc {}", file.made_by, own[0].1.made_by)
            }
            () => "its model or options differ, or its build of banc divides the work in another way".to_owned(),
        };
        faults.push(
            Diagnostic::error(format!("{name} is foreign: it belongs to another job than {}", own[0].0)).hint(cause),
        );
    }
    for pair in own.windows(2).filter(|pair| pair[0].1.part == pair[1].1.part) {
        let error =
            Diagnostic::error(format!("shard {}/{parts} is repeated: {} and {}", pair[0].1.part, pair[0].0, pair[1].0));
        faults.push(error.hint("name each shard once"));
    }
    let present: BTreeSet<u64> = own.iter().map(|(_, file)| file.part).collect();
    let missing = parts - present.len() as u64;
    if missing > 0 {
        let named: Vec<String> =
            (1..=parts).filter(|part| !present.contains(part)).take(50).map(|part| format!("{part}/{parts}")).collect();
        let error = Diagnostic::error(format!(
            "missing {}: {}{}",
            plural(missing, "shard"),
            named.join(", "),
            if missing > 50 { ", …" } else { "" }
        ));
        faults.push(error.hint("run only those, with the same options, and merge again"));
    }
    faults
}

fn join(files: Vec<ShardFile>) -> Option<Merged> {
    let heading = files.first()?.heading.clone();
    let (size, total) =
        (heading.nodes.len(), BigUint::from(1u8) << heading.nodes.len().checked_sub(heading.held.len())?);
    let (mut cycles, mut basins, mut tables) =
        (BTreeSet::new(), BTreeMap::<Vec<State>, Option<BigUint>>::new(), Vec::new());
    let (mut listing, mut screen) = (None, None);
    for file in files {
        match file.payload {
            Payload::Count { cycles: more } => cycles.extend(more),
            Payload::Attractors { question, max_states, attractors } => {
                listing = Some((question, max_states));
                for stored in attractors {
                    let Attractor { states, basin } = stored.restore(size)?;
                    let sum = basins.entry(states).or_default();
                    *sum = basin.map(|basin| basin + sum.take().unwrap_or_default());
                }
            }
            Payload::Screen { readouts, with_basins, rows } => {
                screen = Some((readouts, with_basins));
                tables.push(rows.into_iter());
            }
        }
    }
    if let Some((readouts, with_basins)) = screen {
        let parts = tables.len();
        let rows = (0..)
            .map_while(|place| tables[place % parts].next())
            .map(|row| row.restore(size))
            .collect::<Option<_>>()?;
        let readouts =
            readouts.into_iter().map(|node| (node < size).then(|| NodeId::new(node))).collect::<Option<_>>()?;
        return Some(Merged::Screen(Screen { heading, readouts, with_basins, rows, unstarted: 0 }));
    }
    let Some((question, max_states)) = listing else {
        let mut census = Census::default();
        cycles.into_iter().for_each(|(_, period)| census.add(period, 1u8));
        return Some(Merged::Findings(Findings::new(
            heading,
            Question::Count,
            Found::counted(census),
            Vec::new(),
            total,
        )));
    };
    let covers_all = question == Question::Basins && heading.condition.is_none() && heading.max_period.is_none();
    if covers_all && basins.values().flatten().sum::<BigUint>() != total {
        return None;
    }
    let found = Found::of(basins.into_iter().map(|(states, basin)| Attractor { states, basin }), Wanted::List)
        .truncated(max_states)
        .sampled_if_too_long();
    let attractors = found.attractors();
    Some(Merged::Findings(Findings::new(heading, question, found, attractors, total)))
}
