//! The image of a set of states: all their successors.
//!
//! The image is the set joined with "each node's next value is its rule", with the present values quantified away.
//! That whole relation would be a huge BDD, so it stays in clusters of a few rules, which are joined one at a time.
//! A present value is quantified as soon as no later cluster reads it, which keeps the product small.

use std::collections::BTreeSet;

use oxidd::{BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, FunctionSubst, Subst};

use super::manager::{Abort, Bdd, Bdds, Time};
use crate::engines::Route;
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId};

struct Cluster {
    relation: Bdd,
    /// The variables that nothing after it reads.
    spent: Bdd,
}

pub struct Image {
    clusters: Vec<Cluster>,
    next_to_present: Subst<Bdd>,
}

impl Image {
    /// Free inputs never change, so they have no cluster and are never quantified.
    pub fn new(network: &Network, rules: &[Bdd], bdds: &mut Bdds) -> Result<Self, Abort> {
        let moving: Vec<NodeId> = network.nodes().filter(|&node| !network.is_input(node)).collect();
        let mut supports = network.supports();
        let mut readers_left = Table::filled(0usize, network.size());
        for support in supports.iter_mut() {
            support.retain(|&var| !network.is_input(var));
            for &var in support.iter() {
                readers_left[var] += 1;
            }
        }
        let mut spent: Vec<NodeId> = moving.iter().copied().filter(|&node| readers_left[node] == 0).collect();
        let mut clusters = Vec::new();
        let mut relation = bdds.constant(true);
        for node in order_of_rules(bdds.in_order(moving.iter().copied()), &supports, readers_left.clone()) {
            let follows_rule = bdds.is_on(node, Time::Next)?.equiv(&rules[node.index()])?;
            let joined = relation.and(&follows_rule)?;
            if joined.node_count() > bdds.context.thresholds().largest_cluster {
                bdds.context.progress.mark(Route::SeveralClusters);
                clusters.push(Cluster { relation, spent: bdds.cube(&spent, |_| true)? });
                spent.clear();
                relation = follows_rule;
            } else {
                relation = joined;
            }
            for &var in &supports[node] {
                readers_left[var] -= 1;
                if readers_left[var] == 0 {
                    spent.push(var);
                }
            }
            bdds.between_operations()?;
        }
        clusters.push(Cluster { relation, spent: bdds.cube(&spent, |_| true)? });
        let next = moving.iter().map(|&node| bdds.variable(node, Time::Next)).collect();
        let present = moving.iter().map(|&node| bdds.is_on(node, Time::Present)).collect::<Result<_, _>>()?;
        Ok(Self { clusters, next_to_present: Subst::new(next, present) })
    }

    pub fn of(&self, set: &Bdd, bdds: &mut Bdds) -> Result<Bdd, Abort> {
        let mut product = set.clone();
        for cluster in &self.clusters {
            product = product.apply_exists(BooleanOperator::And, &cluster.relation, &cluster.spent)?;
            bdds.between_operations()?;
        }
        Ok(product.substitute(&self.next_to_present)?)
    }
}

/// Takes next the rule that brings its variables nearest to being spent.
fn order_of_rules(
    nodes: Vec<NodeId>,
    supports: &Table<NodeId, Vec<NodeId>>,
    mut readers_left: Table<NodeId, usize>,
) -> Vec<NodeId> {
    /// Looking further ahead would be quadratic.
    const WINDOW: usize = 500;
    let mut left: BTreeSet<(usize, NodeId)> = nodes.into_iter().enumerate().collect();
    let mut order = Vec::new();
    loop {
        let gain =
            |node: NodeId| -> f64 { supports[node].iter().map(|&var| 1.0 / readers_left[var].pow(2) as f64).sum() };
        let best = left.iter().take(WINDOW).min_by(|&&(_, a), &&(_, b)| gain(b).total_cmp(&gain(a)));
        let Some(&(place, node)) = best else { return order };
        left.remove(&(place, node));
        for &var in &supports[node] {
            readers_left[var] -= 1;
        }
        order.push(node);
    }
}
