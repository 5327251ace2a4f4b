//! Update modes: which components are updated together, and in what order.

use super::{ComponentId, Model, NodeId};
use crate::diagnostics::{Diagnostic, Span, grouped, name_list, quoted};
use crate::ids::Table;
use crate::limits;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Update {
    #[default]
    Parallel,
    /// One component after another, in the model's order.
    Sequential,
    Scheduled(Schedule),
    /// Any one component.
    Asynchronous,
    /// The most permissive mode of Paulevé, Kolčák, Chatain and Haar (2020).
    Permissive,
}

/// What an attractor is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// A cycle, since each state has one successor.
    #[default]
    Deterministic,
    /// States that all reach each other, and no other.
    Asynchronous,
    /// A minimal trap space.
    Permissive,
}

/// It has each component once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub shape: ScheduleShape,
    pub groups: Vec<Vec<Entry>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScheduleShape {
    /// The groups are blocks, which are updated in turn.
    BlockSequential,
    /// The groups are sequences. Substep t updates entry t of each, going round and round.
    BlockParallel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Component(ComponentId),
    /// `*`: all that are not named.
    Rest,
}

/// An entry, with its place if it is in a file.
pub type WrittenEntry = (Entry, Option<Span>);

impl Mode {
    /// Whether a cycle of parallel update with that period is an attractor in this mode.
    pub fn has_parallel_cycles_of(self, period: usize) -> bool {
        self == Self::Deterministic || period == 1
    }
}

impl Update {
    pub const NAMED: [(&str, Self); 4] = [
        ("parallel", Self::Parallel),
        ("sequential", Self::Sequential),
        ("async", Self::Asynchronous),
        ("permissive", Self::Permissive),
    ];

    pub fn mode(&self) -> Mode {
        match self {
            Self::Parallel | Self::Sequential | Self::Scheduled(_) => Mode::Deterministic,
            Self::Asynchronous => Mode::Asynchronous,
            Self::Permissive => Mode::Permissive,
        }
    }

    pub fn is_deterministic(&self) -> bool {
        self.mode() == Mode::Deterministic
    }

    pub fn has_substeps(&self) -> bool {
        matches!(self, Self::Sequential | Self::Scheduled(_))
    }

    /// The words before "update" in a sentence.
    pub fn adjective(&self) -> &'static str {
        match self {
            Self::Parallel => "parallel",
            Self::Sequential => "sequential",
            Self::Scheduled(Schedule { shape: ScheduleShape::BlockSequential, .. }) => "block-sequential",
            Self::Scheduled(Schedule { shape: ScheduleShape::BlockParallel, .. }) => "block-parallel",
            Self::Asynchronous => "asynchronous",
            Self::Permissive => "most permissive",
        }
    }

    /// The components that each substep updates. `order` has them all, as a result lists them.
    pub fn substeps(&self, order: &[ComponentId]) -> Vec<Vec<ComponentId>> {
        match self {
            Self::Sequential => order.iter().map(|&component| vec![component]).collect(),
            Self::Scheduled(schedule) => schedule.substeps(order),
            Self::Parallel | Self::Asynchronous | Self::Permissive => vec![order.to_vec()],
        }
    }
}

impl Schedule {
    /// Fails unless `groups` have each of `names` once, and can be gone through in few enough substeps.
    pub fn new(
        shape: ScheduleShape,
        groups: &[Vec<WrittenEntry>],
        names: &Table<ComponentId, String>,
    ) -> Result<Self, Box<Diagnostic>> {
        check_each_once(groups, names)?;
        let groups = groups.iter().map(|group| group.iter().map(|&(entry, _)| entry).collect()).collect();
        let schedule = Self { shape, groups };
        if shape == ScheduleShape::BlockParallel {
            let sequences = schedule.expanded(&Vec::from_iter(names.ids()));
            let Some(substeps) = common_length(&sequences) else {
                let message = format!("the schedule is past the limit of {} substeps", grouped(limits::SUBSTEPS));
                let hint = "their number is the least common multiple of the lengths of the sequences";
                return Err(Box::new(Diagnostic::error(message).hint(hint)));
            };
            if substeps * sequences.len() > limits::GATES_IN_SUBSTEPS {
                return Err(too_large());
            }
        }
        Ok(schedule)
    }

    /// The groups with `*` written out, and without the empty ones.
    fn expanded(&self, order: &[ComponentId]) -> Vec<Vec<ComponentId>> {
        let mut is_named = Table::filled(false, order.len());
        for &entry in self.groups.iter().flatten() {
            if let Entry::Component(component) = entry {
                is_named[component] = true;
            }
        }
        let mut groups = Vec::new();
        for entries in &self.groups {
            let mut group = Vec::new();
            for &entry in entries {
                match entry {
                    Entry::Component(component) => group.push(component),
                    Entry::Rest => group.extend(order.iter().filter(|&&component| !is_named[component])),
                }
            }
            if !group.is_empty() {
                groups.push(group);
            }
        }
        groups
    }

    fn substeps(&self, order: &[ComponentId]) -> Vec<Vec<ComponentId>> {
        let groups = self.expanded(order);
        if self.shape == ScheduleShape::BlockSequential {
            return groups;
        }
        let length = common_length(&groups).expect("a schedule is within the limit");
        (0..length).map(|time| groups.iter().map(|sequence| sequence[time % sequence.len()]).collect()).collect()
    }
}

fn check_each_once(groups: &[Vec<WrittenEntry>], names: &Table<ComponentId, String>) -> Result<(), Box<Diagnostic>> {
    let mut is_named = Table::filled(false, names.len());
    let mut has_rest = false;
    for &(entry, span) in groups.iter().flatten() {
        let (was_met, name) = match entry {
            Entry::Component(component) => (&mut is_named[component], names[component].as_str()),
            Entry::Rest => (&mut has_rest, "*"),
        };
        if *was_met {
            let error = Diagnostic::error(format!("the schedule has {} twice", quoted(name)));
            let error = error.hint("name each node once");
            return Err(Box::new(match span {
                Some(span) => error.at(span),
                None => error,
            }));
        }
        *was_met = true;
    }
    let missing: Vec<&str> = names.entries().filter(|&(id, _)| !is_named[id]).map(|(_, name)| name.as_str()).collect();
    if has_rest || missing.is_empty() {
        return Ok(());
    }
    let error = Diagnostic::error(format!("the schedule misses {}", name_list(missing)));
    Err(Box::new(error.hint("name every node, or write `*` for all that are not named")))
}

/// The least common multiple of their lengths, unless that is past the limit.
fn common_length(sequences: &[Vec<ComponentId>]) -> Option<usize> {
    let mut length = 1u64;
    for sequence in sequences {
        length = num_integer::lcm(length, sequence.len() as u64);
        if length > limits::SUBSTEPS as u64 {
            return None;
        }
    }
    Some(length as usize)
}

fn too_large() -> Box<Diagnostic> {
    let message =
        format!("one step of this schedule is past the limit of {} gates", grouped(limits::GATES_IN_SUBSTEPS));
    Box::new(Diagnostic::error(message).hint("use fewer substeps"))
}

impl Model {
    /// The bits that each substep of `update` updates.
    pub fn substeps(&self, update: &Update) -> Vec<Vec<NodeId>> {
        let substeps = update.substeps(&Vec::from_iter(self.levels.components()));
        substeps.iter().map(|components| self.levels.all_bits(components)).collect()
    }

    /// Fails if one whole step of `update` would be too large a circuit, or would not keep past values.
    pub fn check_update(&self, update: &Update) -> Result<(), Box<Diagnostic>> {
        if *update != Update::Parallel
            && let Some(memory) = self.components.iter().find(|node| node.is_memory)
        {
            let message = format!("{} is a past value only under parallel update", quoted(&memory.name));
            return Err(Box::new(
                Diagnostic::error(message).hint("put a node of your own in its place, as in `before' = x;`"),
            ));
        }
        if update.has_substeps() && !self.network.can_compose(&self.substeps(update)) {
            return Err(too_large());
        }
        Ok(())
    }

    /// The model whose parallel update is one whole step of this one's schedule. One without a schedule stays as it is.
    pub fn compiled(self) -> Self {
        if !self.update.has_substeps() {
            return self;
        }
        let network = self.network.composed(&self.substeps(&self.update));
        Self { network, update: Update::Parallel, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    fn substeps(text: &str, nodes: &str) -> Result<String, String> {
        let names: Table<ComponentId, String> = nodes.chars().map(String::from).collect();
        let find = |name: &str| Ok(ComponentId::new(nodes.find(name).unwrap()));
        let update = Update::parse(text, &names, find).map_err(|error| error.message.to_string())?;
        let spelled = |substep: Vec<ComponentId>| substep.into_iter().map(|id| names[id].as_str()).collect();
        Ok(update.substeps(&Vec::from_iter(names.ids())).into_iter().map(spelled).collect::<Vec<String>>().join(" "))
    }

    #[test]
    fn blocks_go_in_turn_and_sequences_go_round() {
        assert_eq!(substeps("({d}, {*}, {}, {a})", "abcd").unwrap(), "d bc a");
        assert_eq!(substeps("{(a,b),(c,d,e)}", "abcde").unwrap(), "ac bd ae bc ad be");
        assert_eq!(substeps("{(b),(*)}", "abc").unwrap(), "ba bc");
    }

    #[test]
    fn a_node_that_is_missed_or_repeated_is_named() {
        assert_eq!(substeps("({a},{c})", "abc").unwrap_err(), "the schedule misses `b`");
        assert_eq!(substeps("({a,*},{a})", "abc").unwrap_err(), "the schedule has `a` twice");
        assert_eq!(substeps("({*},{*})", "abc").unwrap_err(), "the schedule has `*` twice");
    }
}
