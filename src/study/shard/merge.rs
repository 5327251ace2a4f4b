//! Joins shards into the result of the single run.
//!
//! Each shard has followed its own part of the states, so one attractor may be in several. Its basin is the sum of theirs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::file::{Payload, ShardFile, restore_component};
use crate::diagnostics::{Diagnostic, plural};
use crate::engines::{Attractor, AttractorSet, Census, Form, LongCycle, Periods, census_of_legs};
use crate::ir::Mode;
use crate::ir::{ComponentId, Levels, State};
use crate::study::{Extent, Findings, Heading, Question, Readout, Screen, SignalName};

pub enum Merged {
    /// With the limit on its list that the job had.
    Findings {
        findings: Findings,
        max_states: usize,
    },
    Screen(Screen),
}

/// A shard, with the name of its file.
type Named<'a> = (&'a str, &'a ShardFile);

/// `files` holds each shard with the name of its file, in any order.
pub fn merge(mut files: Vec<(String, ShardFile)>) -> Result<Merged, Vec<Diagnostic>> {
    files.sort_by_key(|(_, file)| file.part);
    let named: Vec<Named> = files.iter().map(|(name, file)| (name.as_str(), file)).collect();
    let faults = faults(&named);
    if !faults.is_empty() {
        return Err(faults);
    }
    let merged = join(files.into_iter().map(|(_, file)| file).collect());
    let error = Diagnostic::error("the shards do not add up to one result");
    merged.ok_or_else(|| vec![error.hint("run them all again with one version of banc")])
}

fn faults(files: &[Named]) -> Vec<Diagnostic> {
    let mut by_job: BTreeMap<(&str, u64), Vec<Named>> = BTreeMap::new();
    for &(name, file) in files {
        by_job.entry((&file.job, file.parts)).or_default().push((name, file));
    }
    // The job with the most shards is taken to be the one that was meant.
    let Some(own) = by_job.values().max_by_key(|shards| (shards.len(), Reverse(shards[0].1.part))) else {
        return vec![Diagnostic::error("there are no shards to merge").hint("name every shard of the job")];
    };
    let mut faults: Vec<Diagnostic> = files.iter().filter_map(|&file| foreign(file, own[0])).collect();
    for (&(one_name, one), &(other_name, other)) in own.iter().zip(&own[1..]) {
        if one.part == other.part {
            let message = format!("shard {}/{} is repeated: {one_name} and {other_name}", one.part, one.parts);
            faults.push(Diagnostic::error(message).hint("name each shard once"));
        }
    }
    faults.extend(missing(own));
    faults
}

fn foreign((name, file): Named, (own_name, own): Named) -> Option<Diagnostic> {
    let cause = if file.parts != own.parts {
        format!("it is one of {} parts, not of {}", file.parts, own.parts)
    } else if file.job == own.job {
        return None;
    } else if file.made_by != own.made_by {
        format!("banc {} made it, not banc {}", file.made_by, own.made_by)
    } else {
        "its model or options differ, or its build of banc divides the work in another way".to_owned()
    };
    Some(Diagnostic::error(format!("{name} is foreign: it belongs to another job than {own_name}")).hint(cause))
}

fn missing(own: &[Named]) -> Option<Diagnostic> {
    const MOST_NAMED: usize = 50;
    let (_, first) = own.first()?;
    let parts = first.parts;
    let present: BTreeSet<u64> = own.iter().map(|(_, file)| file.part).collect();
    let count = parts - present.len() as u64;
    if count == 0 {
        return None;
    }
    let absent = (1..=parts).filter(|part| !present.contains(part));
    let mut named: Vec<String> = absent.take(MOST_NAMED).map(|part| format!("{part}/{parts}")).collect();
    if count > MOST_NAMED as u64 {
        named.push("…".to_owned());
    }
    let error = Diagnostic::error(format!("missing {}: {}", plural(count, "shard"), named.join(", ")));
    Some(error.hint("run only those, with the same options, and merge again"))
}

/// `files` are all the parts of one job, in order. `None` if what they hold contradicts that.
fn join(files: Vec<ShardFile>) -> Option<Merged> {
    let heading = files.first()?.heading.restore()?;
    let is_filtered = heading.condition.is_some() || heading.max_period.is_some();
    let all_states = heading.free_levels().state_count();
    let payloads: Vec<Payload> = files.into_iter().map(|file| file.payload).collect();
    let (question, max_states, set) = match payloads[0] {
        Payload::Screen { .. } => return join_screens(heading, payloads).map(Merged::Screen),
        Payload::Count { .. } => {
            (Question::Count, 0, AttractorSet::counted(join_counts(payloads, Periods::at_most(heading.max_period))?))
        }
        Payload::Attractors { question: question @ (Question::Attractors | Question::Basins), max_states, .. } => {
            let (list, long) = join_lists(payloads, &heading.naming.levels)?;
            let basins = list.iter().map(|attractor| &attractor.basin).chain(long.iter().map(|cycle| &cycle.basin));
            let in_basins: BigUint = basins.flatten().sum();
            if question == Question::Basins && !is_filtered && in_basins != all_states {
                return None;
            }
            let mut set = AttractorSet::listed(list);
            let mut census = set.census.clone();
            for cycle in &long {
                census.add(cycle.period.clone(), 1u8);
            }
            set.add_long_cycles(long);
            (question, max_states, set.out_of(census).truncated(max_states).sampled_if_too_long())
        }
        Payload::Attractors { .. } => return None,
    };
    // Every network has an attractor.
    if set.census.is_empty() && !is_filtered {
        return None;
    }
    Some(Merged::Findings { findings: Findings::new(heading, question, set, all_states), max_states })
}

fn join_counts(payloads: Vec<Payload>, periods: Periods) -> Option<Census> {
    let mut distinct = BTreeSet::new();
    let mut counts = Vec::new();
    let mut table = Vec::new();
    for payload in payloads {
        let Payload::Count { cycles, own, legs } = payload else { return None };
        distinct.extend(cycles);
        counts.extend(own);
        table.extend(legs);
    }
    let mut census = census_of_legs(&table, periods)?;
    for (period, count) in distinct.into_iter().map(|(_, period)| (period, 1)).chain(counts) {
        if period == 0 {
            return None;
        }
        census.add(period, count);
    }
    Some(census)
}

fn join_lists(payloads: Vec<Payload>, levels: &Levels) -> Option<(Vec<Attractor>, Vec<LongCycle>)> {
    let mut basins: BTreeMap<Vec<State>, Option<BigUint>> = BTreeMap::new();
    let mut long: BTreeMap<(BigUint, State), Option<BigUint>> = BTreeMap::new();
    for payload in payloads {
        let Payload::Attractors { attractors, too_long, .. } = payload else { return None };
        for stored in attractors {
            let Attractor { form: Form::Cycle(states), basin } = stored.restore(levels, Mode::Deterministic)? else {
                return None;
            };
            add_basin(basins.entry(states).or_default(), basin);
        }
        for stored in too_long {
            let LongCycle { period, state, basin } = stored.restore(levels)?;
            add_basin(long.entry((period, state)).or_default(), basin);
        }
    }
    let mut unlisted = Vec::new();
    for ((period, state), basin) in long {
        // Another shard may have had room to list it.
        match basins.iter_mut().find(|(states, _)| period == states.len().into() && states.contains(&state)) {
            Some((_, sum)) => add_basin(sum, basin),
            None => unlisted.push(LongCycle { period, state, basin }),
        }
    }
    let listed = basins.into_iter().map(|(states, basin)| Attractor { form: Form::Cycle(states), basin });
    Some((listed.collect(), unlisted))
}

fn add_basin(sum: &mut Option<BigUint>, part: Option<BigUint>) {
    if let Some(part) = part {
        *sum.get_or_insert_default() += part;
    }
}

/// The mutants were dealt out in turn, so the rows are gathered in turn.
fn join_screens(heading: Heading, payloads: Vec<Payload>) -> Option<Screen> {
    let naming = heading.naming.clone();
    let mut screen = Screen {
        heading,
        readouts: Vec::new(),
        with_basins: false,
        weighing: None,
        has_attractors: true,
        rows: Vec::new(),
        unstarted: 0,
    };
    let mut hands = Vec::new();
    let mut nodes_read: Vec<ComponentId> = Vec::new();
    for payload in payloads {
        let Payload::Screen { readouts, signals, with_basins, weighing, rows } = payload else { return None };
        screen.readouts = signals;
        nodes_read =
            readouts.into_iter().map(|index| restore_component(index, &naming.levels)).collect::<Option<_>>()?;
        (screen.with_basins, screen.weighing) = (with_basins, weighing);
        hands.push(rows.into_iter());
    }
    let parts = hands.len();
    while let Some(row) = hands[screen.rows.len() % parts].next() {
        screen.rows.push(row.restore(&naming.levels, screen.heading.update.mode())?);
    }
    name_nodes_read(&nodes_read, &mut screen);
    let is_dealt_out = hands.iter().all(|hand| hand.len() == 0);
    let starts_with_wild_type = screen.rows.first().is_some_and(|row| row.mutant.is_empty());
    if is_dealt_out && starts_with_wild_type { Some(screen) } else { None }
}

/// For a file whose read-outs are places of nodes. It has no proportions, but its attractors give them.
fn name_nodes_read(nodes: &[ComponentId], screen: &mut Screen) {
    let naming = &screen.heading.naming;
    for (place, &node) in nodes.iter().enumerate() {
        let has_levels = naming.levels.is_multi_valued(node);
        screen.readouts.push(SignalName {
            name: naming.names[node].clone(),
            shown: naming.shown()[node].clone(),
            has_levels,
        });
        for row in &mut screen.rows {
            let at = |state: &State| Extent::steady(naming.levels.level(state, node).number().into());
            let extent = |attractor: &Attractor| attractor.states().iter().map(at).reduce(Extent::join);
            let extents: Vec<Extent> = row.attractors.iter().filter_map(extent).collect();
            if let (Some(stored), Some(found)) = (row.readouts.get_mut(place), Readout::across(&extents, has_levels)) {
                stored.proportions = found.proportions;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merges(held: &[&str], payload: Payload) -> bool {
        let held: Vec<(&str, u8)> = held.iter().map(|&name| (name, 1)).collect();
        let heading =
            serde_json::from_value(serde_json::json!({"network": "N", "nodes": ["a"], "held": held})).unwrap();
        let (made_by, job) = Default::default();
        merge(vec![(
            "part".into(),
            ShardFile { made_by, job, part: 1, parts: 1, output_format: None, heading, payload },
        )])
        .is_ok()
    }

    #[test]
    fn shards_that_no_run_could_have_written_do_not_merge() {
        let count = |period| Payload::Count { cycles: vec![("0".into(), period)], own: Vec::new(), legs: Vec::new() };
        assert!(merges(&["a"], count(1)));
        assert!(!merges(&["b"], count(1)));
        assert!(!merges(&[], count(0)));
        let table = |legs| Payload::Count { cycles: Vec::new(), own: Vec::new(), legs };
        assert!(merges(&[], table(vec![(1, 3), (0, 4)])));
        assert!(!merges(&[], table(vec![(2, 3), (0, 4)])));
        assert!(!merges(&[], table(Vec::new())));
        assert!(!merges(
            &[],
            Payload::Screen {
                readouts: Vec::new(),
                signals: Vec::new(),
                with_basins: false,
                weighing: None,
                rows: Vec::new()
            }
        ));
    }
}
