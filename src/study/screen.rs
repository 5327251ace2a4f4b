//! Mutant screens: the attractors under each knock-out and over-expression, against the wild type's.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::findings::ratio;
use super::{Heading, Question, Subject};
use crate::engines::{Attractor, Context, Engine, Enumerator, Found, Shard, Wanted};
use crate::ids::Table;
use crate::ir::{Network, NodeId, State};
use crate::logic::minimise_rules;
use crate::passes::Level;
use crate::watch::Stop;

/// The nodes that it holds; none for the wild type.
pub type Mutant = Vec<(NodeId, bool)>;

/// The wild type, then each single mutant, or each double one.
pub fn mutants(nodes: &[NodeId], values: &[bool], are_double: bool) -> Vec<Mutant> {
    let singles = |from: usize| {
        nodes
            .iter()
            .enumerate()
            .skip(from)
            .flat_map(move |(place, &node)| values.iter().map(move |&value| (place, (node, value))))
    };
    let mut mutants = vec![Mutant::new()];
    for (place, first) in singles(0) {
        if are_double {
            mutants.extend(singles(place + 1).map(|(_, second)| vec![first, second]))
        } else {
            mutants.push(vec![first])
        }
    }
    mutants
}

pub struct ScreenPlan {
    pub mutants: Vec<Mutant>,
    pub readouts: Vec<NodeId>,
    pub with_basins: bool,
    /// Whether rows keep their attractors, or only the figures.
    pub keeps_attractors: bool,
    pub time_for_each: Option<Duration>,
}

/// What a read-out does across a mutant's attractors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Activity {
    On,
    Off,
    Oscillates,
    /// It differs between attractors.
    Mixed,
}

impl Activity {
    pub fn of(node: NodeId, states: &[State]) -> Self {
        match states.iter().filter(|state| state.get(node)).count() {
            0 => Self::Off,
            on if on == states.len() => Self::On,
            _ => Self::Oscillates,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::On => "on",
            Self::Off => "off",
            Self::Oscillates => "oscillates",
            Self::Mixed => "mixed",
        }
    }
}

pub struct Row {
    pub mutant: Mutant,
    pub stop: Option<Stop>,
    /// Each period with its number of attractors.
    pub periods: Vec<(usize, usize)>,
    /// Places in this row's list, and in the wild type's. `None` unless both lists are complete.
    pub gained_and_lost: Option<(Vec<usize>, Vec<usize>)>,
    /// With basins, also the share of all states and time for which the node is on. Empty if incomplete.
    pub readouts: Vec<(Activity, Option<f64>)>,
    pub attractors: Vec<Attractor>,
}

impl Row {
    /// Whether running it again could add nothing.
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && self.gained_and_lost.is_some()
    }
}

pub struct Screen {
    pub heading: Heading,
    pub readouts: Vec<NodeId>,
    pub with_basins: bool,
    pub rows: Vec<Row>,
    /// The mutants after the last row, which an interruption left untouched.
    pub unstarted: usize,
}

impl Screen {
    pub fn run(subject: &Subject, plan: &ScreenPlan, context: &Context) -> Result<Self, Stop> {
        let rows = rows_of(subject, plan, &plan.mutants.iter().collect::<Vec<_>>(), context)?;
        Ok(Self {
            heading: subject.heading(context),
            readouts: plan.readouts.clone(),
            with_basins: plan.with_basins,
            unstarted: plan.mutants.len() - rows.len(),
            rows,
        })
    }

    pub fn is_complete(&self) -> bool {
        self.unstarted == 0 && self.rows.iter().all(Row::is_finished)
    }
}

/// A row for each of `mutants`, or for the first of them after an interruption. It fails only if a row fails its audit.
pub(super) fn rows_of(
    subject: &Subject,
    plan: &ScreenPlan,
    mutants: &[&Mutant],
    context: &Context,
) -> Result<Vec<Row>, Stop> {
    /// After an interruption, at most this many rows are made only to be marked so.
    const BATCH: usize = 1 << 14;
    let shared = SharedNetwork::new(subject, plan, context);
    let enumerator = shared.as_ref().and_then(|shared| Enumerator::new(&shared.network, Shard::WHOLE, context).ok());
    let solver = MutantSolver { subject, plan, shared: shared.as_ref().zip(enumerator.as_ref()) };
    context.say(|| match solver.shared {
        Some(_) => "all mutants share one compiled update".to_owned(),
        None => "each mutant is reduced and solved by itself".to_owned(),
    });
    let (wild_type, wild_type_stop) = solver.solve(&Mutant::new(), context);
    let whole_wild_type = wild_type_stop.is_none().then_some(&wild_type[..]);
    // With a mutant on each thread, a mutant's own work stays on one, and its time-out is its own.
    let alone = context.on_one_thread();
    let kept_bytes = AtomicU64::new(0);
    let row_of = |mutant: &Mutant| {
        let (attractors, stop) =
            if mutant.is_empty() { (wild_type.clone(), wild_type_stop) } else { solver.solve(mutant, &alone) };
        let mut row = summarise(subject, plan, mutant, attractors, stop, whole_wild_type);
        let bytes_of = |attractor: &Attractor| 100 + attractor.period() * (32 + subject.held.len() / 8);
        let bytes = row.attractors.iter().map(bytes_of).sum::<usize>() as u64;
        if let Err(stop) = context.reserve(kept_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes) {
            row.attractors = Vec::new();
            row.stop = row.stop.or(Some(stop));
        }
        context.advance(1.0 / mutants.len() as f64);
        row
    };
    let mut rows = Vec::new();
    for batch in mutants.chunks(BATCH) {
        rows.extend(context.map(true, batch.to_vec(), row_of));
        if context.watch.is_stopped() {
            break;
        }
    }
    let mut stops = rows.iter().filter_map(|row| row.stop).chain(wild_type_stop);
    match stops.find(|stop| matches!(stop, Stop::Inconsistent(_))) {
        Some(inconsistency) => Err(inconsistency),
        None => Ok(rows),
    }
}

struct MutantSolver<'a> {
    subject: &'a Subject<'a>,
    plan: &'a ScreenPlan,
    shared: Option<(&'a SharedNetwork, &'a Enumerator<'a>)>,
}

impl MutantSolver<'_> {
    fn solve(&self, mutant: &Mutant, context: &Context) -> (Vec<Attractor>, Option<Stop>) {
        if let Err(stop) = context.watch.check() {
            return (Vec::new(), Some(stop));
        }
        let watch = context.watch.within(self.plan.time_for_each.unwrap_or(Duration::MAX), Stop::TimedOut);
        let context = &context.portion(0.0).quietly().watched_by(watch);
        let question = if self.plan.with_basins { Question::Basins } else { Question::Attractors };
        let mut mutated = self.subject.clone();
        for &(node, value) in mutant {
            mutated.held[node] = Some(value);
        }
        let found = match self.shared {
            Some((shared, enumerator)) => {
                self.subject.with_held(shared.solve(enumerator, mutant, self.plan.with_basins, context))
            }
            None => mutated.find(question, context).0,
        };
        let (found, attractors) = mutated.audited(found, question, context);
        (attractors, found.stop)
    }
}

/// The network that every mutant is a variation of.
struct SharedNetwork {
    network: Network,
    /// For each of the model's nodes, its place among the free ones.
    places: Table<NodeId, Option<NodeId>>,
}

impl SharedNetwork {
    fn new(subject: &Subject, plan: &ScreenPlan, context: &Context) -> Option<Self> {
        let (network, free) = subject.free_part();
        let largest = context.thresholds().shared_by_mutants;
        let suits = match context.settings.engine {
            Engine::Jit => network.size() <= 32 && plan.with_basins || network.size() <= largest,
            Engine::Auto => network.size() <= if plan.with_basins { largest } else { largest * 3 / 4 },
            Engine::Sat | Engine::Bdd => false,
        };
        let simplified = |network: &Network| {
            if context.settings.plan.level == Level::None { network.clone() } else { minimise_rules(network) }
        };
        suits.then(|| Self { network: simplified(&network), places: subject.model.network.renumbering(&free) })
    }

    fn solve(&self, enumerator: &Enumerator, mutant: &Mutant, with_basins: bool, context: &Context) -> Found {
        let held: Vec<(NodeId, bool)> =
            mutant.iter().filter_map(|&(node, value)| Some((self.places[node]?, value))).collect();
        enumerator.run(&held, Shard::WHOLE, Wanted::List, with_basins, context)
    }
}

fn summarise(
    subject: &Subject,
    plan: &ScreenPlan,
    mutant: &Mutant,
    attractors: Vec<Attractor>,
    stop: Option<Stop>,
    wild_type: Option<&[Attractor]>,
) -> Row {
    let periods =
        attractors.chunk_by(|a, b| a.period() == b.period()).map(|same| (same[0].period(), same.len())).collect();
    let gained_and_lost = wild_type.filter(|_| stop.is_none()).map(|wild_type| {
        let [own, wild] = [&attractors[..], wild_type]
            .map(|list| list.iter().map(|attractor| ignoring(mutant, attractor)).collect::<Vec<_>>());
        let missing_from = |list: &[Vec<State>], other: &[Vec<State>]| {
            let other: FxHashSet<&Vec<State>> = other.iter().collect();
            (0..list.len()).filter(|&place| !other.contains(&list[place])).collect()
        };
        (missing_from(&own, &wild), missing_from(&wild, &own))
    });
    let total = subject.state_count() >> mutant.len();
    let readout = |&node: &NodeId| {
        let activity = attractors
            .iter()
            .map(|attractor| Activity::of(node, &attractor.states))
            .reduce(|a, b| if a == b { a } else { Activity::Mixed })?;
        let time_on = |attractor: &Attractor| {
            attractor.states.iter().filter(|state| state.get(node)).count() as f64 / attractor.period() as f64
        };
        Some((
            activity,
            attractors
                .iter()
                .map(|attractor| Some(ratio(attractor.basin.as_ref()?, &total) * time_on(attractor)))
                .sum(),
        ))
    };
    let readouts = plan.readouts.iter().filter(|_| stop.is_none()).filter_map(readout).collect();
    Row {
        mutant: mutant.clone(),
        stop,
        periods,
        gained_and_lost,
        readouts,
        attractors: if plan.keeps_attractors { attractors } else { Vec::new() },
    }
}

/// The cycle with the mutated nodes blanked, so that holding a node is not by itself a change.
fn ignoring(mutant: &Mutant, attractor: &Attractor) -> Vec<State> {
    let mut states = attractor.states.clone();
    states.iter_mut().for_each(|state| mutant.iter().for_each(|&(node, _)| state.set(node, false)));
    let repeats_after =
        |period: &usize| states.len().is_multiple_of(*period) && states[*period..] == states[..states.len() - period];
    states.truncate((1..states.len()).find(repeats_after).unwrap_or(states.len()));
    // A state can now occur twice in a turn, but then the cycle is no mutant's, and matches none.
    Attractor::new(states, None).states
}
