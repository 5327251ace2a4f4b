//! OxiDD's manager for one network, with garbage collection and a way to be halted.

use std::sync::Arc;

use num_bigint::BigUint;
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::num::Natural;
use oxidd::util::{OutOfMemory, SatCountCache};
use oxidd::{BooleanFunction, Function, Manager, ManagerRef, VarNo};
use rustc_hash::FxBuildHasher;

use super::order::variable_order;
use super::sift::sift;
use super::turnstile::Turnstile;
use crate::engines::{Context, Route, Technique};
use crate::ids::{Id, Table};
use crate::ir::{self, Circuit, Cones, GateId, Levels, Lit, Network, NodeId};
use crate::watch::Halt;

pub type Bdd = BCDDFunction;

/// Why a job ended without its answer.
pub enum Abort {
    /// The manager is full.
    OutOfRoom,
    Halted(Halt),
}

impl From<OutOfMemory> for Abort {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfRoom
    }
}

impl From<Halt> for Abort {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

/// Which variables each node has. They stay side by side in the order.
#[derive(Clone, Copy)]
pub enum Copies {
    Present = 1,
    PresentAndNext = 2,
}

/// One of a node's variables.
#[derive(Clone, Copy)]
pub enum Time {
    Present = 0,
    /// After the update.
    Next = 1,
}

pub struct Bdds {
    manager: BCDDManagerRef,
    capacity: usize,
    network_nodes: usize,
    copies: usize,
    /// The number of BDD nodes at which garbage is next collected.
    collect_at: usize,
    /// The number of live BDD nodes at which the order is next improved.
    sift_at: usize,
    turnstile: Arc<Turnstile>,
    pub context: Context,
}

impl Bdds {
    pub fn new(
        manager: BCDDManagerRef,
        capacity: usize,
        network: &Network,
        copies: Copies,
        turnstile: Arc<Turnstile>,
        context: Context,
    ) -> Self {
        let copies = copies as usize;
        let variables_of = |node: NodeId| (0..copies).map(move |copy| (copies * node.index() + copy) as VarNo);
        let order: Vec<VarNo> = variable_order(network).into_iter().flat_map(variables_of).collect();
        manager.with_manager_exclusive(|manager| {
            manager.add_vars(order.len() as VarNo);
            oxidd_reorder::set_var_order_seq(manager, &order);
        });
        let sift_at = context.thresholds().first_sift;
        let collect_at = (capacity / 8).min(5 * sift_at);
        Self { manager, capacity, network_nodes: network.size(), copies, collect_at, sift_at, turnstile, context }
    }

    pub fn variable(&self, node: NodeId, time: Time) -> VarNo {
        (self.copies * node.index() + time as usize) as VarNo
    }

    pub fn constant(&self, value: bool) -> Bdd {
        self.manager.with_manager_shared(|manager| if value { Bdd::t(manager) } else { Bdd::f(manager) })
    }

    /// The states in which `node` is on at `time`.
    pub fn is_on(&self, node: NodeId, time: Time) -> Result<Bdd, Abort> {
        Ok(self.manager.with_manager_shared(|manager| Bdd::var(manager, self.variable(node, time)))?)
    }

    /// The states in which `node` has `value` at present.
    pub fn has_value(&self, node: NodeId, value: bool) -> Result<Bdd, Abort> {
        let is_on = self.is_on(node, Time::Present)?;
        Ok(if value { is_on } else { is_on.not_owned()? })
    }

    /// `nodes` from the top of the BDDs down.
    pub fn in_order(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = nodes.into_iter().collect();
        self.manager.with_manager_shared(|manager| {
            nodes.sort_by_key(|&node| manager.var_to_level(self.variable(node, Time::Present)));
        });
        nodes
    }

    /// The states in which each of `nodes` has the value that `value_of` gives.
    pub fn cube(&self, nodes: &[NodeId], value_of: impl Fn(NodeId) -> bool) -> Result<Bdd, Abort> {
        let mut cube = self.constant(true);
        // From the bottom up, each step only adds a node on top.
        for node in self.in_order(nodes.iter().copied()).into_iter().rev() {
            cube = self.has_value(node, value_of(node))?.and(&cube)?;
        }
        Ok(cube)
    }

    /// The node whose variable `set` tests first, unless it is constant.
    pub fn top_node(&self, set: &Bdd) -> Option<NodeId> {
        set.cofactors()?;
        let variable = set.with_manager_shared(|manager, edge| manager.level_to_var(manager.get_node(edge).level()));
        Some(NodeId::new(variable as usize / self.copies))
    }

    /// `set` with `node` on and with it off. No variable of `set` may come before it.
    pub fn cofactors(&self, set: &Bdd, node: NodeId) -> (Bdd, Bdd) {
        let is_on_top = set.with_manager_shared(|manager, edge| {
            manager.get_node(edge).level() == manager.var_to_level(self.variable(node, Time::Present))
        });
        if is_on_top && let Some(cofactors) = set.cofactors() {
            return cofactors;
        }
        (set.clone(), set.clone())
    }

    /// The BDDs of `roots`, with `leaf` for each variable.
    pub fn evaluate(
        &mut self,
        circuit: &Circuit,
        roots: &[Lit],
        leaf: impl Fn(&Self, NodeId) -> Result<Bdd, Abort>,
    ) -> Result<Vec<Bdd>, Abort> {
        const GATES_PER_CHECK: usize = 8;
        let gates = Cones::new(circuit).gates(roots.iter().copied());
        let mut values = GateValues::new(circuit, &gates, roots);
        for (place, id) in gates.into_iter().enumerate() {
            let value = match circuit.gates()[id] {
                ir::Gate::False => self.constant(false),
                ir::Gate::Var(node) => leaf(self, node)?,
                ir::Gate::And(a, b) => values.take(a)?.and(&values.take(b)?)?,
                ir::Gate::Xor(a, b) => values.take(a)?.xor(&values.take(b)?)?,
            };
            values.bdds[id] = Some(value);
            if (place + 1).is_multiple_of(GATES_PER_CHECK) {
                self.between_operations()?;
            }
        }
        let mut results = Vec::with_capacity(roots.len());
        for &root in roots {
            results.push(values.take(root)?);
        }
        Ok(results)
    }

    /// The BDDs of wires over the nodes' present values.
    pub fn of_wires(&mut self, circuit: &Circuit, wires: &[Lit]) -> Result<Vec<Bdd>, Abort> {
        self.evaluate(circuit, wires, |bdds, node| bdds.is_on(node, Time::Present))
    }

    pub fn real_states(&mut self, levels: &Levels) -> Result<Bdd, Abort> {
        let mut circuit = Circuit::default();
        let is_real = levels.is_real(&mut circuit);
        Ok(self.of_wires(&circuit, &[is_real])?.remove(0))
    }

    /// The number of states in a set over the present values.
    pub fn count(&self, set: &Bdd) -> BigUint {
        // The collector runs in the background and frees ids for reuse, so a cache is only sound while `set` is held.
        let mut cache = SatCountCache::<Natural, FxBuildHasher>::default();
        let variables = self.copies * self.network_nodes;
        let count = set.sat_count(variables as VarNo, &mut cache);
        let mantissa = count.mantissa().iter().rev().fold(BigUint::ZERO, |number, &digit| (number << 64) + digit);
        // Each variable for a next value has doubled the count.
        (mantissa << count.exp()) >> (variables - self.network_nodes)
    }

    /// Waits for the job's next turn, if the last is over.
    pub fn wait_for_turn(&self) -> Result<(), Halt> {
        self.turnstile.pass();
        self.context.watch.check_turn()
    }

    /// Waits, halts, collects garbage and improves the order, as each falls due.
    pub fn between_operations(&mut self) -> Result<(), Abort> {
        self.wait_for_turn()?;
        if self.manager.with_manager_shared(|manager| manager.num_inner_nodes()) < self.collect_at {
            return Ok(());
        }
        self.context.progress.mark(Route::BddCollection);
        let mut live = self.manager.with_manager_shared(|manager| {
            manager.gc();
            manager.num_inner_nodes()
        });
        // OxiDD aborts if it runs out of room while reordering.
        if live > self.sift_at && live < self.capacity / 6 && self.context.uses(Technique::Sifting) {
            self.context.progress.mark(Route::Sifting);
            // A copy of that many entries fits in the room that is still free.
            sift(&self.manager, self.copies, 2 * self.capacity, || self.wait_for_turn().is_ok());
            live = self.manager.with_manager_shared(|manager| manager.num_inner_nodes());
            self.sift_at = (3 * live).max(2 * self.sift_at);
        }
        self.collect_at = (self.capacity / 8).min(5 * self.sift_at).max(2 * live).min(self.capacity / 10 * 9);
        Ok(())
    }
}

/// The BDDs of gates, each kept until its last use.
struct GateValues {
    bdds: Table<GateId, Option<Bdd>>,
    uses_left: Table<GateId, u32>,
}

impl GateValues {
    fn new(circuit: &Circuit, gates: &[GateId], roots: &[Lit]) -> Self {
        let mut uses_left = Table::filled(0, circuit.size());
        let operands = gates.iter().flat_map(|&id| circuit.gates()[id].operands());
        for wire in operands.chain(roots.iter().copied()) {
            uses_left[wire.gate()] += 1;
        }
        Self { bdds: Table::filled(None, circuit.size()), uses_left }
    }

    fn take(&mut self, wire: Lit) -> Result<Bdd, Abort> {
        let gate = wire.gate();
        self.uses_left[gate] -= 1;
        let bdd = if self.uses_left[gate] == 0 { self.bdds[gate].take() } else { self.bdds[gate].clone() };
        let bdd = bdd.expect("operands come first");
        Ok(if wire.is_negated() { bdd.not_owned()? } else { bdd })
    }
}
