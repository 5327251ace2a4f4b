//! From the attractors that one state of each orbit ends on, to all of them.
//!
//! A symmetry takes an attractor to another, whose basin is as large. Each state was weighed as its whole orbit, though its
//! images end on the images of its attractor. So the weights of all the images of an attractor are added up, and shared equally.

use petgraph::unionfind::UnionFind;

use super::key::{Key, key_bit};
use super::tally::{Found, Tally};
use crate::engines::{Context, Route};
use crate::passes::{Permutation, Symmetry};
use crate::watch::Halt;

/// `name` is given tallies that have any state of their cycles, and gives each the state that it is known by.
pub fn unfold(
    found: &mut Found,
    symmetry: &Symmetry,
    mut name: impl FnMut(&mut [Tally]) -> Result<(), Halt>,
    context: &Context,
) -> Result<(), Halt> {
    const BATCH: usize = 1 << 14;
    const BYTES_IN_THE_UNION: usize = 16;
    context.progress.mark(Route::Orbits);
    let mut orbits: UnionFind<usize> = UnionFind::new(found.tallies.len());
    let mut done = 0;
    while done < found.tallies.len() {
        let batch = done..found.tallies.len().min(done + BATCH);
        let mut images = Vec::new();
        for tally in &found.tallies[batch.clone()] {
            let image = |generator| Tally { least: permuted(tally.least, generator), period: tally.period, weight: 0 };
            images.extend(symmetry.generators.iter().map(image));
        }
        name(&mut images)?;
        for (number, image) in images.into_iter().enumerate() {
            let place = found.add(image);
            if place == orbits.len() {
                orbits.new_set();
            }
            orbits.union(done + number / symmetry.generators.len(), place);
        }
        done = batch.end;
        context.watch.check_turn()?;
        context.memory.reserve((found.tallies.len() * (Found::BYTES_PER_ATTRACTOR + BYTES_IN_THE_UNION)) as u64)?;
    }

    let orbits = orbits.into_labeling();
    let mut totals = vec![(0u64, 0u64); orbits.len()];
    for (tally, &orbit) in found.tallies.iter().zip(&orbits) {
        let (weight, attractors) = &mut totals[orbit];
        *weight += tally.weight;
        *attractors += 1;
    }
    for (tally, orbit) in found.tallies.iter_mut().zip(orbits) {
        let (weight, attractors) = totals[orbit];
        tally.weight = weight / attractors;
    }
    Ok(())
}

fn permuted(key: Key, permutation: &Permutation) -> Key {
    permutation.entries().map(|(node, &image)| Key::from(key & key_bit(node) != 0) * key_bit(image)).sum()
}
