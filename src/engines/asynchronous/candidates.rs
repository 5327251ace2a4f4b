//! The candidates, and the walks that thin them.

use super::walker::Walker;
use crate::engines::spaces::Enclosure;
use crate::engines::{Context, Route};
use crate::ids::Id;
use crate::ir::{NodeId, Space, State};
use crate::watch::Halt;

/// Both lists are sorted.
pub struct Candidates {
    /// Those that are known to be fixed points, and so attractors.
    pub fixed: Vec<State>,
    moving: Vec<State>,
    /// The smallest trap space round each of `moving`.
    spaces: Vec<Space>,
    enclosure: Enclosure,
}

impl Candidates {
    pub fn new(states: Vec<State>, enclosure: Enclosure) -> Self {
        Self { fixed: Vec::new(), moving: states, spaces: Vec::new(), enclosure }
    }

    pub fn moving(&self) -> impl Iterator<Item = (&State, &Space)> {
        self.moving.iter().zip(&self.spaces)
    }

    /// Walks until each is alone in its space, or until none has met another for long.
    pub fn thin(&mut self, walker: &mut Walker, context: &Context) -> Result<(), Halt> {
        const LONGEST_LEG: usize = 256;
        const MOST_PATIENCE: usize = 200_000;
        let mut leg = 2;
        let mut phases_in_vain = 0;
        loop {
            self.enclose(context)?;
            let Some((_, crowded)) = self.moving().find(|(state, space)| !self.is_alone(state, space)) else {
                return Ok(());
            };
            // The larger a space is, the longer walks take to cross it, and the less likely BDDs are to.
            let patience = (context.thresholds().walk_patience * crowded.free_nodes().pow(2)).min(MOST_PATIENCE);
            if phases_in_vain >= patience {
                return Ok(());
            }
            context.progress.mark(Route::RandomWalks);
            let before = self.moving.len();
            self.moving = walker.walk_together(&self.moving, leg, context)?;
            self.moving.sort_unstable();
            self.moving.dedup();
            phases_in_vain = if self.moving.len() < before { 0 } else { phases_in_vain + leg };
            leg = (2 * leg).min(LONGEST_LEG);
        }
    }

    /// Finds the spaces, and sets the fixed points apart.
    fn enclose(&mut self, context: &Context) -> Result<(), Halt> {
        let spaces = self.enclosure.spaces_round(&self.moving, context)?;
        let known = self.fixed.len();
        self.spaces.clear();
        for (state, space) in context.watch.guard(std::mem::take(&mut self.moving)).zip(spaces) {
            if !space.is_one_state() {
                self.moving.push(state);
                self.spaces.push(space);
            } else if self.fixed[..known].binary_search(&state).is_err() {
                self.fixed.push(state);
            }
        }
        if self.fixed.len() > known {
            self.fixed.sort_unstable();
        }
        context.watch.check_turn()
    }

    /// Whether `space` holds no other candidate than `state`.
    pub fn is_alone(&self, state: &State, space: &Space) -> bool {
        within(space, &self.moving).all(|other| other == state) && within(space, &self.fixed).next().is_none()
    }

    /// The fixed points that a moving candidate might reach.
    pub fn fixed_points_among_undecided(&self) -> Vec<Space> {
        let mut spaces: Vec<&Space> = self.spaces.iter().collect();
        spaces.sort_unstable();
        spaces.dedup();
        spaces.into_iter().flat_map(|space| within(space, &self.fixed)).map(Space::of_state).collect()
    }
}

/// Those of `sorted` that `space` holds. States that agree so far stand together, so a fixed node rules out many at once.
pub fn within<'a>(space: &'a Space, sorted: &'a [State]) -> impl Iterator<Item = &'a State> {
    // Each run of states agrees on so many nodes.
    let mut pending = vec![(sorted, 0)];
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                ([], _) => {}
                ([only], _) if space.holds(only) => return Some(only),
                ([_], _) => {}
                (run, agreed) => {
                    let node = NodeId::new(agreed);
                    let (off, on) = run.split_at(run.partition_point(|state| !state.get(node)));
                    for (value, half) in [(false, off), (true, on)] {
                        if space.value(node) != Some(!value) {
                            pending.push((half, agreed + 1));
                        }
                    }
                }
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_space_picks_its_states_from_a_sorted_list() {
        let state = |digits| State::parse(digits).unwrap();
        let sorted = ["000", "001", "010", "011", "110"].map(state);
        let space = Space { low: state("010"), high: state("110") };
        assert_eq!(within(&space, &sorted).map(State::to_string).collect::<Vec<_>>(), ["110", "010"]);
    }
}
