//! CTL on any representation of sets of states.

use num_bigint::BigUint;

use super::paths::{Path, lasso, walk};
use crate::engines::sets::Attempt;
use crate::ir::{Formula, Lit, State};
use crate::system::System;
use crate::watch::Watch;

pub trait Logic {
    type Set: Clone;

    fn atom(&mut self, wire: Lit) -> Attempt<Self::Set>;
    fn not(&mut self, set: &Self::Set) -> Attempt<Self::Set>;
    fn and(&mut self, a: &Self::Set, b: &Self::Set) -> Attempt<Self::Set>;
    fn next(&mut self, set: &Self::Set) -> Attempt<Self::Set>;
    fn until(&mut self, through: &Self::Set, goal: &Self::Set) -> Attempt<Self::Set>;
    fn forever(&mut self, set: &Self::Set) -> Attempt<Self::Set>;
    fn contains(&self, set: &Self::Set, state: &State) -> bool;
    fn count(&self, set: &Self::Set) -> BigUint;
    fn least(&mut self, set: &Self::Set) -> Attempt<Option<State>>;
    /// From `from` through `through` to `goal`, which some state of `from` can do. `None` if that is not cheap.
    fn shortest(&mut self, from: &Self::Set, through: &Self::Set, goal: &Self::Set) -> Option<Vec<State>>;

    fn or(&mut self, a: &Self::Set, b: &Self::Set) -> Attempt<Self::Set> {
        let [a, b] = [self.not(a)?, self.not(b)?];
        let neither = self.and(&a, &b)?;
        self.not(&neither)
    }
}

pub struct Decision {
    /// The starts in which the formula holds.
    pub satisfying: BigUint,
    pub path: Option<Path>,
}

/// What one path does to settle a formula in the states of the set.
enum Way<S> {
    Step(S, S),
    Reach(S, S),
    Stay(S),
}

struct Evaluated<S> {
    set: S,
    /// They show it to hold, or else to fail.
    ways: Vec<Way<S>>,
    ways_are_witnesses: bool,
}

fn evaluate<L: Logic>(formula: &Formula, logic: &mut L) -> Attempt<Evaluated<L::Set>> {
    if let Formula::Not(inner) = formula {
        let inner = evaluate(inner, logic)?;
        return Ok(Evaluated { set: logic.not(&inner.set)?, ways_are_witnesses: !inner.ways_are_witnesses, ..inner });
    }
    let mut parts = Vec::new();
    for part in formula.parts() {
        parts.push(evaluate(part, logic)?.set);
    }
    let shown = |set: &L::Set, ways| Evaluated { set: set.clone(), ways, ways_are_witnesses: true };
    Ok(match (formula, &parts[..]) {
        (Formula::Atom(wire), _) => shown(&logic.atom(*wire)?, Vec::new()),
        (Formula::And(_), [p, q]) => shown(&logic.and(p, q)?, Vec::new()),
        (Formula::Xor(_), [p, q]) => {
            let [either, both] = [logic.or(p, q)?, logic.and(p, q)?];
            let not_both = logic.not(&both)?;
            shown(&logic.and(&either, &not_both)?, Vec::new())
        }
        (Formula::Next(_), [p]) => {
            let set = logic.next(p)?;
            shown(&set, vec![Way::Step(set.clone(), p.clone())])
        }
        (Formula::Until(_), [p, q]) => {
            let set = logic.until(p, q)?;
            shown(&set, vec![Way::Reach(set.clone(), q.clone())])
        }
        (Formula::Forever(_), [p]) => {
            let set = logic.forever(p)?;
            shown(&set, vec![Way::Stay(set.clone())])
        }
        (Formula::SurelyUntil(_), [p, q]) => {
            let [not_p, not_q] = [logic.not(p)?, logic.not(q)?];
            let neither = logic.and(&not_p, &not_q)?;
            let [breaks, never] = [logic.until(&not_q, &neither)?, logic.forever(&not_q)?];
            let fails = logic.or(&breaks, &never)?;
            Evaluated {
                set: logic.not(&fails)?,
                ways: vec![Way::Reach(breaks, neither), Way::Stay(never)],
                ways_are_witnesses: false,
            }
        }
        _ => unreachable!("each operator has its number of parts"),
    })
}

pub fn decide<L: Logic>(
    formula: &Formula,
    starts: &L::Set,
    system: &System,
    logic: &mut L,
    watch: &Watch,
) -> Attempt<Decision> {
    let Evaluated { set, ways, ways_are_witnesses } = evaluate(formula, logic)?;
    let satisfying = logic.and(&set, starts)?;
    let mut path = None;
    for way in ways {
        let (Way::Step(set, _) | Way::Reach(set, _) | Way::Stay(set)) = &way;
        let from = logic.and(set, starts)?;
        let Some(first) = logic.least(&from)? else { continue };
        path = match &way {
            Way::Step(_, goal) => {
                let next = system.successors(&first).into_iter().filter(|next| logic.contains(goal, next)).min();
                next.map(|next| Path::shortest(vec![first, next]))
            }
            Way::Reach(_, goal) => match logic.shortest(&from, set, goal) {
                Some(states) => Some(Path::shortest(states)),
                None => {
                    walk(first, system, |state| logic.contains(set, state), |state| logic.contains(goal, state), watch)
                }
            },
            Way::Stay(_) => lasso(first, system, |state| logic.contains(set, state), watch),
        };
        break;
    }
    let path = path.map(|path| Path { is_witness: ways_are_witnesses, ..path });
    Ok(Decision { satisfying: logic.count(&satisfying), path })
}
