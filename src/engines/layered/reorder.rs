//! Changes the order of a diagram's variables, by swapping neighbours.
//!
//! A swap rewrites two layers and no others. The upper keeps its entries, each of which leads to four entries two layers
//! down. Grouping those by the other variable gives the new lower layer. Sifting is Rudell's, as in `bdd::sift`: one
//! variable is moved down and up while the diagram does not grow much, and is left where that was smallest.

use super::diagram::{Diagram, Edges, Layer, Variable, check_room};
use super::numbering::Numbering;
use crate::engines::{Context, Route};
use crate::watch::Stop;

/// What moving one variable would do.
struct Trip {
    size: usize,
    /// The layers that change, by their places. The variable's own is the last.
    layers: Vec<(usize, Layer)>,
}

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

impl Diagram {
    /// The variables, with the one that most entries depend on last.
    pub fn busiest_last(&self) -> Vec<Variable> {
        let mut layers: Vec<&Layer> = self.layers.iter().collect();
        layers.sort_by_cached_key(|layer| layer.entries.iter().filter(|edges| !edges.is_idle()).count());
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
        let trips =
            context.threads.map(variables.clone(), |variable| self.best_trip_of(variable, most_growth, context));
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

    fn best_trip_of(&self, variable: Variable, most_growth: usize, context: &Context) -> Result<Trip, Stop> {
        let from = self.place_of(variable).expect("sifting keeps every variable");
        let down = self.best_trip(from, from + 1..self.layers.len(), most_growth, context)?;
        let up = self.best_trip(from, (0..from).rev(), most_growth, context)?;
        Ok(if up.size < down.size { up } else { down })
    }

    /// Moves the variable at `from` along `places`, and returns the part of the way that ends with the smallest diagram.
    fn best_trip(
        &self,
        from: usize,
        places: impl Iterator<Item = usize>,
        most_growth: usize,
        context: &Context,
    ) -> Result<Trip, Stop> {
        let start_size = self.size();
        let mut size = start_size;
        let mut best = Trip { size, layers: Vec::new() };
        let mut passed = Vec::new();
        let mut place = from;
        let mut own = self.layers[from].clone();
        let mut width_below_own = self.width(from + 1);
        for next in places {
            check_room(start_size + size, context)?;
            size -= own.entries.len() + self.width(next);
            let other;
            if next > from {
                (other, own) = swapped(&own, &self.layers[next], self.width(next + 1));
            } else {
                (own, other) = swapped(&self.layers[next], &own, width_below_own);
                width_below_own = other.entries.len();
            }
            size += own.entries.len() + other.entries.len();
            passed.push((place, other));
            place = next;
            if size < best.size {
                best.size = size;
                best.layers.pop();
                best.layers.append(&mut passed);
                best.layers.push((place, own.clone()));
            } else if size > best.size + most_growth {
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
