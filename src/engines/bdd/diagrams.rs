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
use super::room::{Room, new_manager};
use super::sift::sift;
use crate::engines::{Context, Route};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, Network, NodeId};
use crate::watch::Stop;

pub type Bdd = BCDDFunction;

pub struct Diagrams {
    manager: BCDDManagerRef,
    /// Each node has this many variables, side by side: its value now, and perhaps after the update.
    copies: usize,
    variables: usize,
    capacity: usize,
    collect_at: usize,
    sift_at: usize,
    context: Context,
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
        let capacity = room.nodes(context);
        let manager = new_manager(capacity, network.size())?;
        let (sender, receiver) = mpsc::channel();
        let (network, own_context) = (network.clone(), context.clone());
        let body = move || {
            let mut diagrams = Self::new(manager.clone(), &network, copies, capacity, own_context);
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

    fn new(manager: BCDDManagerRef, network: &Network, copies: usize, capacity: usize, context: Context) -> Self {
        let (variables, order) = (copies * network.size(), variable_order(network));
        manager.with_manager_exclusive(|manager| {
            manager.add_vars(variables as VarNo);
            let order: Vec<VarNo> = order
                .iter()
                .flat_map(|node| (0..copies).map(move |copy| (copies * node.index() + copy) as VarNo))
                .collect();
            oxidd_reorder::set_var_order_seq(manager, &order);
        });
        let sift_at = context.thresholds().first_sift;
        let collect_at = (capacity / 8).min(8 * sift_at);
        Self { manager, copies, variables, capacity, collect_at, sift_at, context }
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

    pub fn context(&self) -> &Context {
        &self.context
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
    pub fn count(&self, set: &Bdd) -> BigUint {
        // The collector runs in the background and frees ids for reuse, so a cache is only sound while `set` is held.
        let mut cache = SatCountCache::<Natural, FxBuildHasher>::default();
        let count = set.sat_count(self.variables as VarNo, &mut cache);
        let mantissa = count.mantissa().iter().rev().fold(BigUint::ZERO, |number, &digit| (number << 64) + digit);
        mantissa << count.exp() >> (self.variables - self.variables / self.copies)
    }

    /// To be called between operations: stops, collects garbage and improves the order, as each falls due.
    pub fn tidy(&mut self) -> Result<(), Stop> {
        self.context.watch.check()?;
        if self.manager.with_manager_shared(|manager| manager.num_inner_nodes()) < self.collect_at {
            return Ok(());
        }
        self.context.mark(Route::BddCollection);
        let mut live = self.manager.with_manager_shared(|manager| {
            manager.gc();
            manager.num_inner_nodes()
        });
        // OxiDD aborts if it runs out of room while reordering.
        if live > self.sift_at && live < self.capacity / 6 {
            self.context.mark(Route::Sifting);
            live = sift(&self.manager, self.copies, &self.context.watch);
            self.sift_at = (3 * live).max(2 * self.sift_at);
        }
        self.collect_at = (self.capacity / 8).min(16 * self.sift_at).max(2 * live).min(self.capacity / 10 * 9);
        Ok(())
    }
}

pub fn size(diagram: &Bdd) -> usize {
    diagram.node_count()
}
