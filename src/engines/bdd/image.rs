//! The successors of a set of states. The update stays in parts, and each variable is
//! quantified as soon as no later part reads it.

use std::collections::BTreeSet;

use oxidd::{BooleanFunction, BooleanFunctionQuant, BooleanOperator, FunctionSubst, Subst};

use super::diagrams::{Bdd, Diagrams, fits, size};
use crate::engines::Route;
use crate::ids::Table;
use crate::ir::{Network, NodeId};
use crate::watch::Stop;

pub struct Image {
    /// A part of the update, and the variables that nothing after it reads.
    clusters: Vec<(Bdd, Bdd)>,
    rename: Subst<Bdd>,
}

impl Image {
    /// Free inputs never change, so they have no part and are never quantified.
    pub fn new(network: &Network, rules: &[Bdd], diagrams: &mut Diagrams) -> Result<Self, Stop> {
        let moving: Vec<NodeId> = network.nodes().filter(|&node| !network.is_input(node)).collect();
        let mut supports = network.supports();
        supports.iter_mut().for_each(|support| support.retain(|&var| !network.is_input(var)));
        let mut readers_left = Table::filled(0usize, network.size());
        supports.iter().flatten().for_each(|&var| readers_left[var] += 1);
        let mut spent: Vec<NodeId> = moving.iter().copied().filter(|&node| readers_left[node] == 0).collect();
        let (mut clusters, mut cluster) = (Vec::new(), diagrams.constant(true));
        for node in schedule(diagrams.in_order(moving.clone()), &supports, readers_left.clone()) {
            let part = fits(diagrams.literal(node, 1, true)?.equiv(&rules[crate::ids::Id::index(node)]))?;
            let joined = fits(cluster.and(&part))?;
            if size(&joined) > diagrams.context().thresholds().largest_cluster {
                diagrams.context().mark(Route::SeveralClusters);
                clusters.push((
                    std::mem::replace(&mut cluster, part),
                    diagrams.cube(&std::mem::take(&mut spent), |_| true)?,
                ));
            } else {
                cluster = joined;
            }
            for &var in &supports[node] {
                readers_left[var] -= 1;
                spent.extend((readers_left[var] == 0).then_some(var));
            }
            diagrams.tidy()?;
        }
        clusters.push((cluster, diagrams.cube(&spent, |_| true)?));
        let present = moving.iter().map(|&node| diagrams.literal(node, 0, true)).collect::<Result<_, _>>()?;
        Ok(Self {
            clusters,
            rename: Subst::new(moving.iter().map(|&node| diagrams.number(node, 1)).collect(), present),
        })
    }

    pub fn of(&self, set: &Bdd, diagrams: &mut Diagrams) -> Result<Bdd, Stop> {
        let mut product = set.clone();
        for (cluster, spent) in &self.clusters {
            product = fits(product.apply_exists(BooleanOperator::And, cluster, spent))?;
            diagrams.tidy()?;
        }
        fits(product.substitute(&self.rename))
    }
}

/// Takes next the rule that brings its variables nearest to being spent.
fn schedule(
    nodes: Vec<NodeId>,
    supports: &Table<NodeId, Vec<NodeId>>,
    mut readers_left: Table<NodeId, usize>,
) -> Vec<NodeId> {
    const WINDOW: usize = 500;
    let mut left: BTreeSet<(usize, NodeId)> = nodes.into_iter().enumerate().collect();
    let mut order = Vec::new();
    loop {
        let gain = |node: NodeId| {
            supports[node].iter().map(|&var| 1.0 / (readers_left[var] * readers_left[var]) as f64).sum::<f64>()
        };
        let Some(&next) = left.iter().take(WINDOW).min_by(|a, b| gain(b.1).total_cmp(&gain(a.1))) else { return order };
        left.remove(&next);
        supports[next.1].iter().for_each(|&var| readers_left[var] -= 1);
        order.push(next.1);
    }
}
