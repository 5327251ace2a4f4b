//! Takes a diagram back one update at a time, and keeps its order good. It can pause between any two rules.

use super::diagram::{Diagram, Variable};
use super::rule::Rule;
use crate::engines::{Context, Route};
use crate::ir::{Cones, Network, NodeId};
use crate::watch::Halt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sifting {
    /// One round of short ways, for an order that the next rules will change.
    Quick,
    /// Rounds of long ways for as long as they pay, for an order that later ones start from.
    Thorough,
}

/// One pass of a sifting over the variables.
#[derive(Default)]
struct Round {
    /// With the next variable last.
    unsifted: Vec<Variable>,
    /// The share by which the diagram may grow on a variable's way.
    slack: f64,
    /// Another round follows if this one ends below this size.
    pays_below: usize,
}

pub struct Walk {
    pub diagram: Diagram,
    /// The least size since the last sifting.
    least_size: usize,
    round: Round,
    is_within_a_step: bool,
}

impl Walk {
    pub fn new(diagram: Diagram) -> Self {
        Self { least_size: diagram.size(), diagram, round: Round::default(), is_within_a_step: false }
    }

    pub fn is_within_a_step(&self) -> bool {
        self.is_within_a_step
    }

    /// Makes the diagram say of each state what it said of the state's successor. After a pause, the same call goes on.
    /// If this `is_the_last` step, a better order at its end is of no use.
    pub fn step_back(&mut self, network: &Network, is_the_last: bool, context: &Context) -> Result<(), Halt> {
        /// Sifting costs about as much as putting in this many rules.
        const RULES_PER_SIFTING: usize = 10;
        const GROWTH_BETWEEN_SIFTINGS: f64 = 2.2;
        if !self.is_within_a_step {
            self.is_within_a_step = true;
            self.move_variables_past_the_update();
        }
        let mut cones = Cones::new(&network.circuit);
        loop {
            self.finish_sifting(context)?;
            let unsubstituted = self.unsubstituted();
            // From the top down, the regulators come in the order of their targets, which is a good one to start from.
            let Some(&(place, node)) = unsubstituted.first() else { break };
            self.diagram.substitute(place, &Rule::new(&network.circuit, network.rules[node], &mut cones), context)?;
            if self.has_grown(GROWTH_BETWEEN_SIFTINGS) && (!is_the_last || unsubstituted.len() > RULES_PER_SIFTING) {
                self.plan(Sifting::Quick, context);
            }
            context.watch.check_turn()?;
        }
        self.is_within_a_step = false;
        Ok(())
    }

    fn move_variables_past_the_update(&mut self) {
        let variables = self.diagram.layers.iter_mut().map(|layer| &mut layer.variable);
        for variable in variables.chain(&mut self.round.unsifted) {
            if let Variable::Present(node) = *variable {
                *variable = Variable::Next(node);
            }
        }
    }

    /// The nodes whose rules have yet to be put in, with their places.
    fn unsubstituted(&self) -> Vec<(usize, NodeId)> {
        let mut nodes = Vec::new();
        for (place, layer) in self.diagram.layers.iter().enumerate() {
            if let Variable::Next(node) = layer.variable {
                nodes.push((place, node));
            }
        }
        nodes
    }

    /// Whether it has grown by `factor` since it was last sifted.
    pub fn has_grown(&mut self, factor: f64) -> bool {
        let size = self.diagram.size();
        self.least_size = self.least_size.min(size);
        size as f64 > factor * self.least_size as f64
    }

    /// The sifting is done before the next rule is put in.
    pub fn plan(&mut self, sifting: Sifting, context: &Context) {
        const LARGEST_WITH_LONG_WAYS: usize = 200_000;
        let size = self.diagram.size();
        if size <= context.thresholds().unsifted_layers {
            return;
        }
        context.progress.mark(Route::LayersSifted);
        let is_thorough = sifting == Sifting::Thorough;
        self.round = Round {
            unsifted: self.diagram.busiest_last(),
            slack: if is_thorough && size <= LARGEST_WITH_LONG_WAYS { 0.1 } else { 0.02 },
            pays_below: if is_thorough { size - size / 10 } else { 0 },
        };
    }

    pub fn finish_sifting(&mut self, context: &Context) -> Result<(), Halt> {
        while !self.round.unsifted.is_empty() {
            self.diagram.sift_some(&mut self.round.unsifted, self.round.slack, context)?;
            self.least_size = self.diagram.size();
            if self.round.unsifted.is_empty() && self.least_size < self.round.pays_below {
                self.plan(Sifting::Thorough, context);
            }
            context.watch.check_turn()?;
        }
        Ok(())
    }
}
