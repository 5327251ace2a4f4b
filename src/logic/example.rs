//! A state in which a wire is true, to show with a message.

use crate::diagnostics::short_list;
use crate::ir::{Circuit, ComponentId, Cones, Levels, Lit, State};
use crate::sat::{Conflicts, Witness, find_witness};
use crate::watch::Watch;

pub struct Example {
    pub state: State,
    /// Those that the wire reads.
    components: Vec<ComponentId>,
}

/// `None` if the wire is never true, and also after a stop or past the budget.
pub fn find_example(
    circuit: &Circuit,
    wire: Lit,
    levels: &Levels,
    budget: Conflicts,
    watch: &Watch,
) -> Option<Example> {
    if wire == Lit::FALSE {
        return None;
    }
    let Witness::Found(state) = find_witness(circuit, wire, levels.bit_count(), budget, watch) else { return None };
    let mut components: Vec<ComponentId> =
        Cones::new(circuit).support(wire).into_iter().map(|bit| levels.owner(bit)).collect();
    components.dedup();
    Some(Example { state, components })
}

impl Example {
    /// `when a=1, b=2`, or `in every state`.
    pub fn describe<'a>(&self, levels: &Levels, name_of: impl Fn(ComponentId) -> &'a str) -> String {
        if self.components.is_empty() {
            return "in every state".to_owned();
        }
        let assignment =
            |&component: &ComponentId| format!("{}={}", name_of(component), levels.level(&self.state, component));
        format!("when {}", short_list(&self.components, assignment))
    }
}
