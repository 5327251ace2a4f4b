//! Counts the real states of each basin, by passing the number of paths to each entry down the layers.

use std::ops::AddAssign;

use num_bigint::BigUint;

use super::diagram::{BasinId, Diagram, Room, check_room};
use super::numbering::EntryId;
use super::rule::Rule;
use crate::engines::Context;
use crate::ids::Table;
use crate::ir::{Circuit, Cones, Levels};
use crate::watch::Stop;

impl Diagram {
    /// Basins with no state may be left out.
    pub fn basin_sizes(mut self, levels: &Levels, context: &Context) -> Result<Vec<(BasinId, BigUint)>, Stop> {
        let mut circuit = Circuit::default();
        let is_real = levels.is_real(&mut circuit);
        let mut cones = Cones::new(&circuit);
        for condition in circuit.conjuncts(is_real) {
            self.require(&Rule::new(&circuit, condition, &mut cones), context)?;
        }
        let room = &|entries| check_room(entries, context);
        let paths = if self.layers.len() < u128::BITS as usize {
            self.paths_to_ends::<u128>(room)?.map(|&paths| paths.into())
        } else {
            self.paths_to_ends::<BigUint>(room)?
        };
        let without_a_layer = levels.bit_count() - self.layers.len();
        let size_of = |(end, paths): (&Option<BasinId>, &BigUint)| end.map(|basin| (basin, paths << without_a_layer));
        Ok(self.ends.iter().zip(paths.iter()).filter_map(size_of).collect())
    }

    /// Takes the states in which `condition` is off out of their basins.
    fn require(&mut self, condition: &Rule, context: &Context) -> Result<(), Stop> {
        // A regulator that is new to the diagram goes beside the others, or else each would double the layers between.
        let place = self.places_of(&condition.regulators).into_iter().min().unwrap_or(0);
        self.insert_condition(place);
        self.substitute(place, condition, context)
    }

    pub fn paths_to_ends<Count>(&self, room: Room) -> Result<Table<EntryId, Count>, Stop>
    where
        Count: Clone + From<u8> + for<'a> AddAssign<&'a Count>,
    {
        /// A count takes the room of this many entries, and of one more for each so many layers.
        const ENTRIES_PER_COUNT: usize = 2;
        const LAYERS_PER_ENTRY: usize = 64;
        let size = self.size();
        let mut paths: Table<EntryId, Count> = vec![1.into()].into();
        for (place, layer) in self.layers.iter().enumerate() {
            let width = self.width(place + 1);
            room(size + width * (ENTRIES_PER_COUNT + place / LAYERS_PER_ENTRY))?;
            let mut below: Table<EntryId, Count> = Table::filled(0.into(), width);
            for (edges, paths) in layer.entries.iter().zip(paths.iter()) {
                below[edges.off] += paths;
                below[edges.on] += paths;
            }
            paths = below;
        }
        Ok(paths)
    }
}
