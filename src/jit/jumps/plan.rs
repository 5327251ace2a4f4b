//! What must be worked out again after each jump.
//!
//! When a component moves, only its own rate and those of its readers can change. So each component has a *routine*,
//! which moves it, evaluates the gates under those rates, and mends the tree of sums. A run has a byte for each bit and
//! for each watched wire, and a table of numbers: the tree, two for each component, and one for each term.

use super::tree::{GroupId, Place, Tree};
use crate::ids::{Id, Table, define_id, ids};
use crate::ir::{ComponentId, Cones, GateId, Lit, Process, TermId};
use crate::watch::Stop;

define_id!(WatchedId);

define_id!(
    /// Those of the components come first.
    RoutineId
);

#[derive(Default)]
pub struct Routine {
    pub moved: Option<ComponentId>,
    /// Those under its rules, if it has several levels. Any other is just flipped.
    pub gates_before: Vec<GateId>,
    pub gates: Vec<GateId>,
    pub terms: Vec<TermId>,
    pub components: Vec<ComponentId>,
    pub watched: Vec<WatchedId>,
    pub groups: Vec<GroupId>,
}

pub struct Plan {
    pub process: Process,
    pub watched: Table<WatchedId, Lit>,
    /// Whether each component would move, and if so, whether down.
    pub moves: Table<ComponentId, [Lit; 2]>,
    pub tree: Tree,
    /// Those after the components' work everything out between them, for a state that has been set afresh.
    pub routines: Table<RoutineId, Routine>,
}

impl Routine {
    /// About the number of its instructions.
    pub fn size(&self) -> usize {
        4 + self.gates_before.len()
            + self.gates.len()
            + self.terms.len()
            + 4 * self.components.len()
            + 24 * self.groups.len()
    }
}

impl Plan {
    /// `may_take` is asked for the bytes that it has taken so far.
    pub fn new(
        mut process: Process,
        watched: &[Lit],
        may_take: impl Fn(u64) -> Result<(), Stop>,
    ) -> Result<Self, Stop> {
        /// So many rates make a routine that is compiled in a moment.
        const AT_A_TIME: usize = 64;
        let moves = process.levels.components().map(|component| moves_of(component, &mut process)).collect();
        let count = process.rates.of.len();
        let mut plan = Self {
            process,
            watched: watched.to_vec().into(),
            moves,
            tree: Tree::new(count),
            routines: Table::default(),
        };
        let mut routines: Vec<Routine> =
            ids(count).map(|moved| Routine { moved: Some(moved), ..Routine::default() }).collect();
        let mut cones = Cones::new(&plan.process.network.circuit);
        let mut bytes = 0;
        for reader in ids(count) {
            for read in plan.read_by(plan.wires_of(reader), &mut cones) {
                routines[read.index()].components.push(reader);
                bytes += 8;
            }
            may_take(bytes)?;
        }
        for (id, &wire) in plan.watched.entries() {
            for read in plan.read_by([wire], &mut cones) {
                routines[read.index()].watched.push(id);
            }
        }
        for components in Vec::from_iter(ids(count)).chunks(AT_A_TIME) {
            routines.push(Routine { components: components.to_vec(), ..Routine::default() });
        }
        for watched in Vec::from_iter(ids(watched.len())).chunks(AT_A_TIME) {
            routines.push(Routine { watched: watched.to_vec(), ..Routine::default() });
        }
        for routine in &mut routines {
            plan.complete(routine, &mut cones);
            bytes += 8 * routine.size() as u64;
            may_take(bytes)?;
        }
        plan.routines = routines.into();
        Ok(plan)
    }

    fn wires_of(&self, component: ComponentId) -> impl Iterator<Item = Lit> {
        self.moves[component].into_iter().chain(self.process.rates.conditions(component))
    }

    fn read_by(&self, wires: impl IntoIterator<Item = Lit>, cones: &mut Cones) -> Vec<ComponentId> {
        let gates = cones.gates(wires);
        let mut read: Vec<ComponentId> =
            cones.vars(&gates).into_iter().map(|bit| self.process.levels.owner(bit)).collect();
        read.dedup();
        read
    }

    fn complete(&self, routine: &mut Routine, cones: &mut Cones) {
        let Process { network, levels, rates } = &self.process;
        if let Some(moved) = routine.moved.filter(|&moved| levels.is_multi_valued(moved)) {
            routine.gates_before = cones.gates(levels.bits(moved).map(|bit| network.rules[bit]));
        }
        let of_rates = routine.components.iter().flat_map(|&component| self.wires_of(component));
        routine.gates = cones.gates(of_rates.chain(routine.watched.iter().map(|&id| self.watched[id])));
        let roots = routine.components.iter().flat_map(|&component| rates.of[component]);
        routine.terms = roots
            .filter(|&root| rates.terms.as_number(root).is_none())
            .flat_map(|root| rates.terms.below(root))
            .collect();
        routine.groups = self.tree.groups_above(&routine.components);
    }

    /// Of the rate itself if that is a plain number, and else of what the rate is multiplied by.
    pub fn factor_place(&self, component: ComponentId, way: usize) -> Place {
        Place::new(self.tree.size + 2 * component.index() + way)
    }

    pub fn term_place(&self, term: TermId) -> Place {
        Place::new(self.tree.size + 2 * self.moves.len() + term.index())
    }

    pub fn number_count(&self) -> usize {
        self.tree.size + 2 * self.moves.len() + self.process.rates.terms.0.len()
    }

    pub fn byte_count(&self) -> usize {
        self.process.network.size() + self.watched.len()
    }
}

fn moves_of(component: ComponentId, Process { network, levels, .. }: &mut Process) -> [Lit; 2] {
    let rules: Vec<Lit> = levels.bits(component).map(|bit| network.rules[bit]).collect();
    let circuit = &mut network.circuit;
    if let [rule] = rules[..] {
        let present = circuit.var(levels.first_bit(component));
        return [circuit.xor(present, rule), present];
    }
    let [up, down] = levels.moves(component, &rules, circuit);
    [circuit.or(up, down), down]
}
