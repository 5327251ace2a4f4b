//! OxiDD's manager, with budgets, garbage collection and a way to be stopped.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use num_bigint::BigUint;
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::num::Natural;
use oxidd::util::{AllocResult, SatCountCache};
use oxidd::{BooleanFunction, Function, HasWorkers, Manager, ManagerRef, VarNo, WorkerPool};
use rustc_hash::FxBuildHasher;

use super::order::variable_order;
use super::room::Room;
use super::sift::sift;
use crate::engines::Context;
use crate::engines::context::address_space_limit;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, Network, NodeId};
use crate::watch::{Stop, Watch};

pub type Bdd = BCDDFunction;

/// Below this many nodes, a poor order costs less than sifting does.
const FIRST_SIFT: usize = 6_000;
/// OxiDD reserves this much address space for its stack.
const STACK_BYTES: u64 = 1 << 30;
/// Its operations recurse once for each variable.
const MOST_NODES: usize = 50_000;

pub struct Diagrams {
    manager: BCDDManagerRef,
    /// Each node has this many variables, side by side: its value now, and perhaps after the update.
    copies: usize,
    variables: usize,
    capacity: usize,
    collect_at: usize,
    sift_at: usize,
    watch: Watch,
    counts: SatCountCache<Natural, FxBuildHasher>,
}

/// Running out of room is [`Stop::GaveUp`].
pub fn fits<T>(outcome: AllocResult<T>) -> Result<T, Stop> {
    outcome.map_err(|_| Stop::GaveUp)
}

impl Diagrams {
    /// Runs `work` on a thread of its own. An operation of OxiDD cannot be interrupted, so
    /// after a stop the thread is left to end at its next check.
    pub fn run<T: Send + 'static>(
        network: &Network,
        copies: usize,
        room: Room,
        context: &Context,
        work: impl FnOnce(&mut Self, &Network) -> Result<T, Stop> + Send + 'static,
    ) -> Result<T, Stop> {
        context.watch.check()?;
        let address_space = (context.threads() as u64 + 1) * STACK_BYTES * 2;
        if network.size() > MOST_NODES || address_space_limit().is_some_and(|limit| limit < address_space) {
            return Err(Stop::GaveUp);
        }
        let capacity = room.nodes(context);
        let (network, watch, (sender, receiver)) = (network.clone(), context.watch.clone(), mpsc::channel());
        let body = move || {
            let mut diagrams = Self::new(&network, copies, capacity, watch);
            let manager = diagrams.manager.clone();
            _ = sender.send(manager.workers().install(|| work(&mut diagrams, &network)));
        };
        std::thread::Builder::new().spawn(body).map_err(|_| Stop::GaveUp)?;
        loop {
            match receiver.recv_timeout(Duration::from_millis(2)) {
                Err(RecvTimeoutError::Timeout) => context.watch.check()?,
                outcome => return outcome.expect("the diagrams' thread always answers"),
            }
        }
    }

    fn new(network: &Network, copies: usize, capacity: usize, watch: Watch) -> Self {
        let manager = oxidd::bcdd::new_manager(capacity, (capacity / 16).min(1 << 22), 1);
        let (variables, order) = (copies * network.size(), variable_order(network));
        manager.with_manager_exclusive(|manager| {
            manager.add_vars(variables as VarNo);
            let order: Vec<VarNo> = order
                .iter()
                .flat_map(|node| (0..copies).map(move |copy| (copies * node.index() + copy) as VarNo))
                .collect();
            oxidd_reorder::set_var_order_seq(manager, &order);
        });
        Self {
            manager,
            copies,
            variables,
            capacity,
            collect_at: (capacity / 8).min(8 * FIRST_SIFT),
            sift_at: FIRST_SIFT,
            watch,
            counts: SatCountCache::default(),
        }
    }

    pub fn number(&self, node: NodeId, copy: usize) -> VarNo {
        (self.copies * node.index() + copy) as VarNo
    }

    pub fn constant(&self, value: bool) -> Bdd {
        self.manager.with_manager_shared(|manager| if value { Bdd::t(manager) } else { Bdd::f(manager) })
    }

    pub fn literal(&self, node: NodeId, copy: usize, value: bool) -> Result<Bdd, Stop> {
        let var = self.number(node, copy);
        fits(
            self.manager
                .with_manager_shared(|manager| if value { Bdd::var(manager, var) } else { Bdd::not_var(manager, var) }),
        )
    }

    /// `nodes` from the top of the diagrams down.
    pub fn in_order(&self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        self.manager
            .with_manager_shared(|manager| nodes.sort_by_key(|&node| manager.var_to_level(self.number(node, 0))));
        nodes
    }

    /// The states in which each of `nodes` has the value that `value_of` gives.
    pub fn cube(&self, nodes: &[NodeId], value_of: impl Fn(NodeId) -> bool) -> Result<Bdd, Stop> {
        let mut bottom_up = self.in_order(nodes.to_vec()).into_iter().rev();
        bottom_up.try_fold(self.constant(true), |cube, node| fits(self.literal(node, 0, value_of(node))?.and(&cube)))
    }

    /// `set` with `node` on and with it off. No variable of `set` may come before it.
    pub fn cofactors(&self, set: &Bdd, node: NodeId) -> (Bdd, Bdd) {
        let is_on_top = set.with_manager_shared(|manager, edge| {
            manager.get_node(edge).level() == manager.var_to_level(self.number(node, 0))
        });
        is_on_top.then(|| set.cofactors()).flatten().unwrap_or_else(|| (set.clone(), set.clone()))
    }

    /// The diagrams of `roots`, with `leaf` for each variable.
    pub fn evaluate(
        &mut self,
        circuit: &Circuit,
        roots: &[Lit],
        leaf: impl Fn(&Self, NodeId) -> Result<Bdd, Stop>,
    ) -> Result<Vec<Bdd>, Stop> {
        let gates = Cones::new(circuit).gates(roots.iter().copied());
        let mut uses = Table::<GateId, u32>::filled(0, circuit.size());
        gates
            .iter()
            .flat_map(|&id| circuit.gates()[id].operands())
            .chain(roots.iter().copied())
            .for_each(|lit| uses[lit.gate()] += 1);
        let mut values: Table<GateId, Option<Bdd>> = Table::filled(None, circuit.size());
        let mut take = |values: &mut Table<GateId, Option<Bdd>>, lit: Lit| {
            uses[lit.gate()] -= 1;
            let value = if uses[lit.gate()] == 0 { values[lit.gate()].take() } else { values[lit.gate()].clone() };
            let value = value.expect("operands come first");
            if lit.is_negated() { fits(value.not_owned()) } else { Ok(value) }
        };
        for (place, id) in gates.into_iter().enumerate() {
            values[id] = Some(match circuit.gates()[id] {
                Gate::False => self.constant(false),
                Gate::Var(node) => leaf(self, node)?,
                Gate::And(a, b) => fits(take(&mut values, a)?.and(&take(&mut values, b)?))?,
                Gate::Xor(a, b) => fits(take(&mut values, a)?.xor(&take(&mut values, b)?))?,
            });
            if place % 8 == 7 {
                self.tidy()?;
            }
        }
        roots.iter().map(|&root| take(&mut values, root)).collect()
    }

    /// The diagrams of wires over the nodes' present values.
    pub fn of_wires(&mut self, circuit: &Circuit, wires: &[Lit]) -> Result<Vec<Bdd>, Stop> {
        self.evaluate(circuit, wires, |diagrams, node| diagrams.literal(node, 0, true))
    }

    /// The number of states in a set over the present values.
    pub fn count(&mut self, set: &Bdd) -> BigUint {
        let count = set.sat_count(self.variables as VarNo, &mut self.counts);
        let mantissa = count.mantissa().iter().rev().fold(BigUint::ZERO, |number, &digit| (number << 64) + digit);
        mantissa << count.exp() >> (self.variables - self.variables / self.copies)
    }

    /// To be called between operations: stops, collects garbage and improves the order, as each falls due.
    pub fn tidy(&mut self) -> Result<(), Stop> {
        self.watch.check()?;
        if self.manager.with_manager_shared(|manager| manager.num_inner_nodes()) < self.collect_at {
            return Ok(());
        }
        let mut live = self.manager.with_manager_shared(|manager| (manager.gc(), manager.num_inner_nodes()).1);
        // OxiDD aborts if it runs out of room while reordering.
        if live > self.sift_at && live < self.capacity / 6 {
            live = sift(&self.manager, self.copies, &self.watch);
            self.sift_at = (3 * live).max(2 * self.sift_at);
        }
        self.collect_at = (self.capacity / 8).min(16 * self.sift_at).max(2 * live).min(self.capacity / 10 * 9);
        Ok(())
    }
}

pub fn size(diagram: &Bdd) -> usize {
    diagram.node_count()
}
