//! The solver's clauses, and the values that they force.
//!
//! A *sliding* clause is used all along the path, and stored once. Whenever one of its literals becomes false in any
//! state, the clause is slid there and read. That suits short clauses. A *fixed* clause holds everywhere too, but is
//! used at one place, and may be long. It is only read when one of two watched literals becomes false, as in any
//! solver.

use super::window::{ClauseId, Instance, Layout, Literal, Shift, Value, Window};
use crate::ids::Table;

/// A literal of a sliding clause.
#[derive(Clone, Copy)]
struct Occurrence {
    clause: ClauseId,
    literal: Literal,
    /// Two different literals of the clause, which mostly show that the rest need not be read.
    others: [Literal; 2],
}

/// A fixed clause, with another of its literals. If that is true, the clause need not be read.
#[derive(Clone, Copy)]
struct Watcher {
    clause: ClauseId,
    other: Literal,
}

/// What a clause says under the values so far.
enum Reading {
    /// One of these literals is true, or both are open.
    Idle([Literal; 2]),
    Forces(Literal),
    Broken,
}

pub struct Clauses {
    /// A sliding clause has its youngest literal at age 0. A fixed one has its watched literals first.
    literals: Table<ClauseId, Vec<Literal>>,
    /// By ageless literal.
    occurrences: Vec<Vec<Occurrence>>,
    /// By literal, as far as any is watched.
    watchers: Vec<Vec<Watcher>>,
}

impl Clauses {
    pub fn new(layout: Layout) -> Self {
        Self { literals: Table::default(), occurrences: vec![Vec::new(); 2 * layout.wires], watchers: Vec::new() }
    }

    pub fn literals(&self, instance: Instance) -> impl Iterator<Item = Literal> {
        self.literals[instance.clause].iter().map(move |&literal| literal + instance.shift)
    }

    /// It has two literals or more, and the youngest has age 0.
    pub fn add_sliding(&mut self, literals: Vec<Literal>, layout: Layout) -> ClauseId {
        let clause = self.literals.push(literals);
        let literals = &self.literals[clause];
        for (place, &literal) in literals.iter().enumerate() {
            let others = [1, 2].map(|distance| literals[(place + distance) % literals.len()]);
            self.occurrences[layout.ageless(literal).index()].push(Occurrence { clause, literal, others });
        }
        clause
    }

    /// Its first two literals must be the last to have become false, if any is.
    pub fn add_fixed(&mut self, literals: Vec<Literal>) -> Instance {
        let (first, second) = (literals[0], literals[1]);
        let clause = self.literals.push(literals);
        self.watch(first, Watcher { clause, other: second });
        self.watch(second, Watcher { clause, other: first });
        Instance { clause, shift: Shift::default() }
    }

    fn watch(&mut self, literal: Literal, watcher: Watcher) {
        if literal.index() >= self.watchers.len() {
            self.watchers.resize(literal.index() + 1, Vec::new());
        }
        self.watchers[literal.index()].push(watcher);
    }

    /// Gives values until nothing more is forced. Fails with a clause whose literals are all false.
    pub fn propagate(&mut self, window: &mut Window) -> Result<(), Instance> {
        while let Some(literal) = window.next_false() {
            self.visit_sliding(literal, window)?;
            self.visit_fixed(literal, window)?;
        }
        Ok(())
    }

    /// Gives the values that a new sliding clause forces anywhere on the path.
    ///
    /// A place where it is broken is passed over. That may be on an earlier level, from which nothing could be learnt,
    /// and a path that breaks a lemma still follows the rules.
    pub fn apply_everywhere(&self, clause: ClauseId, window: &mut Window) {
        for shift in window.shifts() {
            if let Reading::Forces(literal) = read(&self.literals[clause], shift, window) {
                window.assign(literal + shift, Some(Instance { clause, shift }));
            }
        }
    }

    #[inline]
    fn visit_sliding(&mut self, false_literal: Literal, window: &mut Window) -> Result<(), Instance> {
        for occurrence in &mut self.occurrences[window.layout.ageless(false_literal).index()] {
            let shift = false_literal.shift_from(occurrence.literal);
            let [first, second] = occurrence.others.map(|other| window.value(other + shift));
            if first as u8 + second as u8 >= Value::True as u8 {
                continue;
            }
            let instance = Instance { clause: occurrence.clause, shift };
            match read(&self.literals[occurrence.clause], shift, window) {
                Reading::Idle(others) => occurrence.others = others,
                Reading::Forces(literal) => window.assign(literal + shift, Some(instance)),
                Reading::Broken => return Err(instance),
            }
        }
        Ok(())
    }

    #[inline]
    fn visit_fixed(&mut self, false_literal: Literal, window: &mut Window) -> Result<(), Instance> {
        let mut place = 0;
        while let Some(&watcher) = self.watchers.get(false_literal.index()).and_then(|watchers| watchers.get(place)) {
            if window.value(watcher.other) == Value::True {
                place += 1;
                continue;
            }
            let clause = watcher.clause;
            let literals = &mut self.literals[clause];
            if literals[0] == false_literal {
                literals.swap(0, 1);
            }
            let other = literals[0];
            if let Some(spare) = (2..literals.len()).find(|&spare| window.value(literals[spare]) != Value::False) {
                literals.swap(1, spare);
                let watched = literals[1];
                self.watchers[false_literal.index()].swap_remove(place);
                self.watch(watched, Watcher { clause, other });
                continue;
            }
            let instance = Instance { clause, shift: Shift::default() };
            match window.value(other) {
                Value::True => {}
                Value::Open => window.assign(other, Some(instance)),
                Value::False => return Err(instance),
            }
            place += 1;
        }
        Ok(())
    }
}

/// The literals that it returns are not shifted.
#[inline]
fn read(literals: &[Literal], shift: Shift, window: &Window) -> Reading {
    let mut open = None;
    for (place, &literal) in literals.iter().enumerate() {
        match (window.value(literal + shift), open) {
            (Value::False, _) => {}
            (Value::Open, None) => open = Some(literal),
            (Value::Open, Some(earlier)) => return Reading::Idle([earlier, literal]),
            (Value::True, _) => return Reading::Idle([literal, literals[(place + 1) % literals.len()]]),
        }
    }
    open.map_or(Reading::Broken, Reading::Forces)
}
