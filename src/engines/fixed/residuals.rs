//! What is left of a constraint's table once some of its variables have values.
//!
//! Each distinct table gets a number when it is first met, with all that the search asks of it. Giving one more
//! variable a value is then a look-up. Equal numbers mean equal tables, however they were reached: `a | b | c` is left
//! the same by `a = 1` as by `b = 1`.

use rustc_hash::FxHashMap;

use super::relation::{WIDEST, defines};
use crate::ids::{Table, define_id};
use crate::logic::Truth;

define_id!(ResidualId);

/// A set of places in a constraint, as bits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Places(u16);

impl Places {
    fn of(places: impl Iterator<Item = usize>) -> Self {
        Self(places.map(|place| 1 << place).sum())
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn contains(self, place: usize) -> bool {
        (self.0 >> place) & 1 == 1
    }
}

impl Iterator for Places {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lowest = self.0.trailing_zeros() as usize;
        // Clears the lowest set bit.
        self.0 &= self.0.checked_sub(1)?;
        Some(lowest)
    }
}

#[derive(Clone, Copy)]
pub struct Residual {
    /// The variables that it still depends on.
    pub open: Places,
    /// Those that must be off, and those that must be on.
    pub forced: [Places; 2],
    pub defined: Places,
    /// Over its open variables.
    pub solutions: u16,
}

#[derive(Default)]
pub struct Residuals {
    residuals: Table<ResidualId, Residual>,
    /// By place and value, as far as they have been needed.
    successors: Table<ResidualId, [[Option<ResidualId>; 2]; WIDEST]>,
    tables: Table<ResidualId, Truth>,
    ids: FxHashMap<Truth, ResidualId>,
    pub bytes: u64,
}

impl Residuals {
    pub fn id_of(&mut self, table: Truth) -> ResidualId {
        if let Some(&known) = self.ids.get(&table) {
            return known;
        }
        let open = Places::of(table.support());
        let is_forced = |place: usize, value: bool| table.cofactor(place, !value).as_constant() == Some(false);
        let id = self.residuals.push(Residual {
            open,
            forced: [false, true].map(|value| Places::of(open.filter(|&place| is_forced(place, value)))),
            defined: Places::of(open.filter(|&place| defines(&table, place))),
            solutions: (table.true_rows() >> (table.vars() - open.count())) as u16,
        });
        self.bytes += 500 + (1 << table.vars()) / 4;
        self.successors.push(Default::default());
        self.tables.push(table.clone());
        self.ids.insert(table, id);
        id
    }

    #[inline]
    pub fn get(&self, id: ResidualId) -> Residual {
        self.residuals[id]
    }

    #[inline]
    pub fn after(&mut self, id: ResidualId, place: usize, value: bool) -> ResidualId {
        if let Some(known) = self.successors[id][place][usize::from(value)] {
            return known;
        }
        let successor = self.id_of(self.tables[id].cofactor(place, value));
        self.successors[id][place][usize::from(value)] = Some(successor);
        successor
    }
}
