//! Where runs begin: a set of states, each with its probability.

use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::{Circuit, ComponentId, Level, Levels, Lit, NodeId, Space, State};
use crate::ids::{Id, Table};
use crate::random::Random;

/// The levels of some components, which are drawn together and apart from all others.
#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    pub components: SmallVec<[ComponentId; 2]>,
    /// Each has a level for each component, and a probability above 0. No two are the same.
    pub outcomes: SmallVec<[(DrawnLevels, f64); 2]>,
}

pub type DrawnLevels = SmallVec<[Level; 8]>;

/// Each component is in one of its draws.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Start {
    draws: Vec<Draw>,
}

impl Draw {
    /// The weights need not add up to 1, but one must be above 0.
    pub fn weighted(components: &[ComponentId], weights: impl IntoIterator<Item = (DrawnLevels, f64)>) -> Self {
        let mut outcomes: SmallVec<[(DrawnLevels, f64); 2]> =
            weights.into_iter().filter(|&(_, weight)| weight > 0.0).collect();
        outcomes.sort_by(|a, b| a.0.cmp(&b.0));
        outcomes.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
            later.0 == first.0
        });
        let total: f64 = outcomes.iter().map(|(_, weight)| weight).sum();
        for (_, weight) in &mut outcomes {
            *weight /= total;
        }
        Self { components: components.into(), outcomes }
    }

    /// Each of `levels` is as likely as any other.
    pub fn among(component: ComponentId, levels: impl IntoIterator<Item = Level>) -> Self {
        Self::weighted(&[component], levels.into_iter().map(|level| (smallvec![level], 1.0)))
    }

    pub fn on_with(component: ComponentId, probability: f64) -> Self {
        Self::weighted(&[component], [(smallvec![Level::OFF], 1.0 - probability), (smallvec![Level::ON], probability)])
    }

    /// Of the components that `rename` keeps, if there are any.
    fn marginal(&self, rename: impl Fn(ComponentId) -> Option<ComponentId>) -> Option<Self> {
        let components: SmallVec<[ComponentId; 2]> = self.components.iter().filter_map(|&old| rename(old)).collect();
        if components.len() == self.components.len() {
            return Some(Self { components, outcomes: self.outcomes.clone() });
        }
        let kept = |levels: &DrawnLevels| {
            levels
                .iter()
                .zip(&self.components)
                .filter(|&(_, &old)| rename(old).is_some())
                .map(|(&level, _)| level)
                .collect()
        };
        (!components.is_empty())
            .then(|| Self::weighted(&components, self.outcomes.iter().map(|(levels, weight)| (kept(levels), *weight))))
    }

    pub fn is_even(&self) -> bool {
        self.outcomes.iter().all(|outcome| outcome.1 == self.outcomes[0].1)
    }

    /// Whether it leaves no combination of levels out.
    pub fn is_full(&self, levels: &Levels) -> bool {
        let sizes = self.components.iter().map(|&component| levels.highest(component).and_below().len());
        sizes.fold(1usize, usize::saturating_mul) == self.outcomes.len()
    }

    pub fn put(&self, outcome: usize, levels: &Levels, state: &mut State) {
        self.write(outcome, levels, |bit, is_on| state.set(bit, is_on));
    }

    /// Gives `set` each bit of the outcome.
    #[inline]
    pub fn write(&self, outcome: usize, levels: &Levels, mut set: impl FnMut(NodeId, bool)) {
        for (&component, level) in self.components.iter().zip(&self.outcomes[outcome].0) {
            for (bit, is_on) in levels.bits(component).zip(level.bits(levels.highest(component))) {
                set(bit, is_on);
            }
        }
    }

    pub fn pick(&self, random: &mut Random) -> usize {
        if self.outcomes.len() == 1 {
            return 0;
        }
        let mut rest = random.fraction();
        for (place, (_, probability)) in self.outcomes.iter().enumerate() {
            rest -= probability;
            if rest < 0.0 {
                return place;
            }
        }
        self.outcomes.len() - 1
    }

    /// Whether a state has one of its outcomes.
    pub fn wire(&self, levels: &Levels, circuit: &mut Circuit) -> Lit {
        let mut cases = Vec::new();
        for (outcome, _) in &self.outcomes {
            let bits = self
                .components
                .iter()
                .zip(outcome)
                .flat_map(|(&it, level)| levels.bits(it).zip(level.bits(levels.highest(it))));
            let values: Vec<Lit> = bits.map(|(bit, is_on)| circuit.var(bit) ^ !is_on).collect();
            cases.push(circuit.all(values));
        }
        let is_boolean = self.components.iter().all(|&component| !levels.is_multi_valued(component));
        if is_boolean && self.is_full(levels) { Lit::TRUE } else { circuit.any(cases) }
    }
}

impl Start {
    /// Every state, each as likely as any other.
    pub fn anywhere(levels: &Levels) -> Self {
        Self { draws: levels.components().map(|it| Draw::among(it, levels.highest(it).and_below())).collect() }
    }

    pub fn at(state: &State, levels: &Levels) -> Self {
        Self { draws: levels.components().map(|it| Draw::among(it, [levels.level(state, it)])).collect() }
    }

    /// In the order of their first components.
    pub fn draws(&self) -> &[Draw] {
        &self.draws
    }

    fn component_count(&self) -> usize {
        self.draws.iter().map(|draw| draw.components.len()).sum()
    }

    /// Each of `draws` takes its components out of all that came before it.
    pub fn with(&self, draws: impl IntoIterator<Item = Draw>) -> Self {
        let all: Vec<Draw> = self.draws.iter().cloned().chain(draws).collect();
        let mut owners: Table<ComponentId, usize> = Table::filled(0, self.component_count());
        for (place, draw) in all.iter().enumerate() {
            for &component in &draw.components {
                owners[component] = place;
            }
        }
        let left = |(place, draw): (usize, &Draw)| {
            draw.marginal(|component| (owners[component] == place).then_some(component))
        };
        Self::sorted(all.iter().enumerate().filter_map(left).collect())
    }

    fn sorted(mut draws: Vec<Draw>) -> Self {
        draws.sort_by_key(|draw| draw.components[0]);
        Self { draws }
    }

    /// That of the `kept` components, numbered in that order.
    pub fn on(&self, kept: &[ComponentId]) -> Self {
        let mut places = Table::filled(None, self.component_count());
        for (place, &component) in kept.iter().enumerate() {
            places[component] = Some(ComponentId::new(place));
        }
        Self::sorted(self.draws.iter().filter_map(|draw| draw.marginal(|component| places[component])).collect())
    }

    /// The number of its states.
    pub fn count(&self) -> BigUint {
        let pairs = self.draws.iter().filter(|draw| draw.outcomes.len() == 2).count();
        let others = self.draws.iter().map(|draw| draw.outcomes.len()).filter(|&outcomes| outcomes > 2);
        others.map(BigUint::from).product::<BigUint>() << pairs
    }

    pub fn is_everywhere(&self, levels: &Levels) -> bool {
        self.draws.iter().all(|draw| draw.is_full(levels))
    }

    /// The smallest space that holds it.
    pub fn hull(&self, levels: &Levels) -> Space {
        let mut space = Space::of_state(&State::zeros(levels.bit_count()));
        for Draw { components, outcomes } in &self.draws {
            for (place, &component) in components.iter().enumerate() {
                let drawn = outcomes.iter().map(|(levels, _)| levels[place]);
                levels.set(&mut space.low, component, drawn.clone().min().unwrap_or(Level::OFF));
                levels.set(&mut space.high, component, drawn.max().unwrap_or(Level::OFF));
            }
        }
        space
    }

    /// Whether a state is one of its own.
    pub fn wire(&self, levels: &Levels, circuit: &mut Circuit) -> Lit {
        let wires: Vec<Lit> = self.draws.iter().map(|draw| draw.wire(levels, circuit)).collect();
        circuit.all(wires)
    }

    /// Its states from number `first` on, each with its probability.
    pub fn states<'a>(&'a self, mut first: u64, levels: &'a Levels) -> impl Iterator<Item = (State, f64)> + 'a {
        let mut state = State::zeros(levels.bit_count());
        let mut digits = Vec::new();
        for draw in &self.draws {
            let base = draw.outcomes.len() as u64;
            draw.put((first % base) as usize, levels, &mut state);
            digits.extend((base > 1).then_some((draw, (first % base) as usize)));
            first /= base;
        }
        let mut is_over = first > 0;
        std::iter::from_fn(move || {
            let probability = digits.iter().map(|(draw, digit)| draw.outcomes[*digit].1).product();
            let present = (!is_over).then(|| (state.clone(), probability))?;
            is_over = true;
            for (draw, digit) in &mut digits {
                *digit = (*digit + 1) % draw.outcomes.len();
                draw.put(*digit, levels, &mut state);
                if *digit > 0 {
                    is_over = false;
                    break;
                }
            }
            Some(present)
        })
    }

    pub fn pick(&self, levels: &Levels, random: &mut Random) -> State {
        let mut state = State::zeros(levels.bit_count());
        for draw in &self.draws {
            draw.put(draw.pick(random), levels, &mut state);
        }
        state
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_draw_takes_its_component_out_of_a_joint_one() {
        let levels = Levels::boolean(2);
        let [a, b] = [0, 1].map(ComponentId::new);
        let joint = Draw::weighted(&[a, b], [(smallvec![Level::OFF; 2], 1.0), (smallvec![Level::ON; 2], 3.0)]);
        let states =
            |start: &Start| Vec::from_iter(start.states(0, &levels).map(|(state, chance)| format!("{state} {chance}")));
        let start = Start::anywhere(&levels).with([joint]);
        assert_eq!(states(&start), ["00 0.25", "11 0.75"]);
        assert_eq!(states(&start.with([Draw::among(a, [Level::OFF])])), ["00 0.25", "01 0.75"]);
        assert_eq!(start.states(2, &levels).count(), 0);
    }
}
