//! Fixed points, by model counting.
//!
//! The fixed points are the solutions of one equation for each node: it equals its rule. `equations` writes those as
//! small tables, `order` says which variable to decide first, and `counter` counts the solutions without visiting them.
//! Once they are counted, they can be listed with no dead ends.

mod assignment;
mod components;
mod counter;
mod equations;
mod order;
mod relation;
mod residuals;

use counter::Counter;
use equations::Equations;

use super::listing::Lister;
use super::{AttractorSet, Census, Context, Engine, Turn, Wanted};
use crate::ids::{Id, define_id};
use crate::ir::{Network, State};
use crate::watch::Halt;

define_id!(
    /// The nodes come first, and then the gates at which wide rules are cut.
    Variable
);
define_id!(ConstraintId);

pub struct FixedPointCounter<'a> {
    network: &'a Network,
    wanted: Wanted,
    /// Set up in the first turn that is long enough. After a pause it starts from the top, but remembers every count.
    started: Option<(Equations, Counter)>,
}

impl<'a> FixedPointCounter<'a> {
    pub fn new(network: &'a Network, wanted: Wanted) -> Self {
        Self { network, wanted, started: None }
    }

    /// Whether it can answer. Each decision takes time in proportion to the network, so that must not be huge.
    pub fn suits(network: &Network) -> bool {
        const MOST_GATES: usize = 30_000;
        const MOST_NODES: usize = 3_000;
        let is_small_enough = network.size() <= MOST_NODES && network.circuit.size() <= MOST_GATES;
        !network.has_breakdown() && is_small_enough
    }

    fn run(&mut self, context: &Context) -> Result<AttractorSet, Halt> {
        let (equations, counter) = match &mut self.started {
            Some(started) => started,
            None => {
                let equations = Equations::of(self.network, context)?;
                let counter = Counter::new(&equations, context)?;
                self.started.insert((equations, counter))
            }
        };
        let count = counter.count(context)?;
        let mut census = Census::default();
        census.add(1u8, count.clone());
        context.progress.advance(1.0);
        if self.wanted == Wanted::Count {
            return Ok(AttractorSet::counted(census));
        }
        let room = AttractorSet::room_to_list(&count, context.settings.max_states);
        let mut lister = Lister::new();
        counter.list(room, context, &mut |values| {
            let values = equations.completed(values);
            let state: State = self.network.nodes().map(|node| values[Variable::new(node.index())]).collect();
            lister.add(&[state], None);
        })?;
        Ok(lister.finish().out_of(census))
    }
}

impl Engine for FixedPointCounter<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        Turn::of(self.run(context))
    }
}
