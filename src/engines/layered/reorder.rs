//! Changes the order of a diagram's variables, by swapping neighbours.
//!
//! A swap rewrites two layers and no others. The upper keeps its entries, each of which leads to four entries two layers
//! down. Grouping those by the other variable gives the new lower layer.
//!
//! The size of a BDD depends on its order: `a1 & b1 | a2 & b2 | …` is linear with each pair together, and exponential
//! with all the `a`s first. Rudell's *sifting* takes one variable at a time, the busiest first, moves it down and then up
//! for as long as the diagram does not grow much, and leaves it where that was smallest.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::diagram::{Diagram, Edges, Layer, Room, Variable, check_room};
use super::numbering::Numbering;
use crate::engines::{Context, Route};
use crate::watch::Stop;

/// How a variable's best place is looked for.
#[derive(Clone, Copy)]
pub struct Sifter<'a> {
    /// The layers that move as one.
    pub together: usize,
    pub size_of: fn(&Layer) -> usize,
    /// A way ends where the diagram is this much larger than at its smallest.
    pub most_growth: usize,
    /// What each place that is passed must save.
    pub least_saving: usize,
    /// It is told how many entries the way has added.
    pub room: Room<'a>,
}

/// What moving one variable would do.
#[derive(Default)]
pub struct Trip {
    pub saving: usize,
    /// The layers that change, by their places. Those that move are the last.
    pub layers: Vec<(usize, Layer)>,
}

type Block = SmallVec<[Layer; 2]>;

/// The upper and the lower layer, once their variables have changed places.
fn swapped(upper: &Layer, lower: &Layer, width_below: usize) -> (Layer, Layer) {
    let mut middle = Numbering::new(2 * upper.entries.len(), width_below);
    let mut entries = Vec::with_capacity(upper.entries.len());
    for edges in upper.entries.iter() {
        let if_off = lower.entries[edges.off];
        let if_on = lower.entries[edges.on];
        let off = middle.number(Edges { off: if_off.off, on: if_on.off });
        let on = middle.number(Edges { off: if_off.on, on: if_on.on });
        entries.push(Edges { off, on });
    }
    let new_upper = Layer { variable: lower.variable, entries: entries.into() };
    (new_upper, Layer { variable: upper.variable, entries: middle.into_keys() })
}

/// The same for several layers each: every lower one rises past all the upper ones.
fn exchanged(upper: &[Layer], lower: &[Layer], width_below: usize) -> (Block, Block) {
    let mut sinking: SmallVec<[Cow<Layer>; 2]> = upper.iter().map(Cow::Borrowed).collect();
    let mut risen = Block::new();
    for (place, layer) in lower.iter().enumerate() {
        let mut width = lower.get(place + 1).map_or(width_below, |next| next.entries.len());
        let mut rising = Cow::Borrowed(layer);
        for above in sinking.iter_mut().rev() {
            let (new_upper, new_lower) = swapped(above, &rising, width);
            width = new_lower.entries.len();
            (rising, *above) = (Cow::Owned(new_upper), Cow::Owned(new_lower));
        }
        risen.push(rising.into_owned());
    }
    (risen, sinking.into_iter().map(Cow::into_owned).collect())
}

impl Diagram {
    /// The variables, with the one that most entries depend on last.
    pub fn busiest_last(&self) -> Vec<Variable> {
        let mut layers: Vec<&Layer> = self.layers.iter().collect();
        layers.sort_by_cached_key(|layer| layer.decisions());
        layers.into_iter().map(|layer| layer.variable).collect()
    }

    /// Sifts the last of `unsifted`, or the last few if there are threads for them. Those that are done are taken off.
    /// A variable's way ends where the diagram has grown by `slack` of its size.
    pub fn sift_some(&mut self, unsifted: &mut Vec<Variable>, slack: f64, context: &Context) -> Result<(), Stop> {
        let size = self.size();
        let threads = if size > context.thresholds().layers_on_one_thread { context.threads.count() } else { 1 };
        let batch = if threads > 1 { 2 * threads } else { 1 };
        // Each trip keeps a copy of the layers that it passes.
        let batch = if check_room((1 + batch) * size, context).is_ok() { batch } else { 1 };
        let variables = unsifted.split_off(unsifted.len().saturating_sub(batch));
        let most_growth = (slack * size as f64) as usize;
        let trips = context.threads.map(variables.clone(), |variable| {
            let room = &|added| check_room(2 * size + added, context);
            let sifter =
                Sifter { together: 1, size_of: |layer| layer.entries.len(), most_growth, least_saving: 0, room };
            self.best_trip(self.place_of(variable).expect("sifting keeps every variable"), sifter)
        });
        // Trips through different layers have no bearing on each other. One that crosses another is tried again.
        let mut is_rewritten = vec![false; self.layers.len()];
        for (variable, trip) in variables.into_iter().zip(trips).rev() {
            let layers = trip?.layers;
            if layers.iter().any(|&(place, _)| is_rewritten[place]) {
                context.progress.mark(Route::TripsCross);
                unsifted.push(variable);
                continue;
            }
            for (place, layer) in layers {
                self.layers[place] = layer;
                is_rewritten[place] = true;
            }
        }
        Ok(())
    }

    /// Of the layers that start at `from`.
    pub fn best_trip(&self, from: usize, sifter: Sifter) -> Result<Trip, Stop> {
        let step = sifter.together;
        let down = self.best_way(from, (from + step..self.layers.len()).step_by(step), sifter)?;
        let up = self.best_way(from, (0..from).step_by(step).rev(), sifter)?;
        Ok(if up.saving > down.saving { up } else { down })
    }

    /// Moves them along `places`, and returns the part of the way that ends with the smallest diagram.
    fn best_way(&self, from: usize, places: impl Iterator<Item = usize>, sifter: Sifter) -> Result<Trip, Stop> {
        let Sifter { together, size_of, most_growth, least_saving, room } = sifter;
        let size_of = |block: &[Layer]| block.iter().map(size_of).sum::<usize>();
        let mut best = Trip::default();
        let mut passed = Vec::new();
        let mut place = from;
        let mut own: Block = self.layers[from..from + together].iter().cloned().collect();
        let mut width_below_own = self.width(from + together);
        // Of all the layers that the way has been through, as they were, and of those that it has left behind.
        let mut old_size = size_of(&own);
        let mut size_behind = 0;
        for next in places {
            let old = &self.layers[next..next + together];
            let other;
            if next > from {
                (other, own) = exchanged(&own, old, self.width(next + together));
            } else {
                (own, other) = exchanged(old, &own, width_below_own);
                width_below_own = other[0].entries.len();
            }
            old_size += size_of(old);
            size_behind += size_of(&other);
            let new_size = size_behind + size_of(&own);
            room(new_size.saturating_sub(old_size))?;
            passed.extend((place..).zip(other));
            place = next;
            if new_size + best.saving + passed.len() / together * least_saving < old_size {
                best.saving = old_size - new_size;
                best.layers.truncate(best.layers.len().saturating_sub(together));
                best.layers.append(&mut passed);
                best.layers.extend((place..).zip(own.iter().cloned()));
            } else if new_size + best.saving > old_size + most_growth {
                break;
            }
        }
        Ok(best)
    }

    /// Gives both diagrams the variables of either, in the order of `model`.
    pub fn align_with(&mut self, model: &mut Self, context: &Context) -> Result<(), Stop> {
        model.adopt_variables(self);
        self.adopt_variables(model);
        let mut size = self.size();
        for (place, wanted) in model.layers.iter().enumerate() {
            let from = self.place_of(wanted.variable).expect("it has been adopted");
            for upper in (place..from).rev() {
                check_room(size, context)?;
                let lower = upper + 1;
                size -= self.width(lower);
                (self.layers[upper], self.layers[lower]) =
                    swapped(&self.layers[upper], &self.layers[lower], self.width(lower + 1));
                size += self.width(lower);
            }
        }
        Ok(())
    }

    fn adopt_variables(&mut self, other: &Self) {
        for layer in &other.layers {
            if self.place_of(layer.variable).is_none() {
                self.insert_idle(0, layer.variable);
            }
        }
    }
}
