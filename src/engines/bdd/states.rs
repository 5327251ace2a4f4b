//! The states of a set, one by one.

use oxidd::BooleanFunction;

use super::manager::{Bdd, Bdds};
use crate::ir::{Network, NodeId, State};

pub struct States<'a> {
    bdds: &'a Bdds,
    order: Vec<NodeId>,
    state: State,
    pending: Vec<Choice>,
}

/// A choice of values for the first `depth` nodes of the order.
struct Choice {
    depth: usize,
    /// That of the last of those nodes. The earlier ones are as in the choices that led here.
    value: bool,
    rest: Bdd,
}

impl<'a> States<'a> {
    pub fn of(set: &Bdd, network: &Network, bdds: &'a Bdds) -> Self {
        let mut pending = Vec::new();
        if set.satisfiable() {
            pending.push(Choice { depth: 0, value: false, rest: set.clone() });
        }
        Self { bdds, order: bdds.in_order(network.nodes()), state: State::zeros(network.size()), pending }
    }
}

impl Iterator for States<'_> {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        loop {
            let choice = self.pending.pop()?;
            if choice.depth > 0 {
                self.state.set(self.order[choice.depth - 1], choice.value);
            }
            let Some(&node) = self.order.get(choice.depth) else { return Some(self.state.clone()) };
            let (on, off) = self.bdds.cofactors(&choice.rest, node);
            for (value, rest) in [(true, on), (false, off)] {
                if rest.satisfiable() {
                    self.pending.push(Choice { depth: choice.depth + 1, value, rest });
                }
            }
        }
    }
}
