//! Which engines take a problem, and how much time each gets.
//!
//! A *line-up* is a list of engines, each with a share of the time and perhaps a cap. The first is the *favourite*, and the
//! *clock* is the time that it has run. One rule gives the turns: **an engine may have worked for its share of the clock, up
//! to its cap.** The rest follows from how engines differ.
//!
//! - Enumeration cannot pause, but knows its cost. So it starts when its share covers all of that, and then runs alone.
//! - A thread that the favourite leaves idle costs nothing, so the others may use all of it.
//! - An engine with no share runs only when those before it have failed.
//!
//! A wrong guess at the favourite thus costs a bounded factor, and a right one only the others' shares.

use crate::engines::{EngineChoice, Problem, Technique, Thresholds};
use crate::work::Work;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub engine: Technique,
    pub share: f64,
    pub cap: Work,
}

/// Where a piece of a network stands with splitting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// It has no steady node, or no pass would shrink its branches.
    Rigid,
    Splittable,
    /// It is rigid, and its states take long to go round their cycles.
    SlowToSettle,
    /// It is splittable, and is a branch of a split whose rivals are running already.
    Branch,
}

const fn row(engine: Technique, share: f64) -> Row {
    Row { engine, share, cap: Work::MAX }
}

const fn first(engine: Technique) -> Row {
    row(engine, 1.0)
}

/// It slows a favourite that wins by a quarter at most, and wins within five times its own time.
const fn rival(engine: Technique) -> Row {
    row(engine, 0.25)
}

const fn fallback(engine: Technique) -> Row {
    row(engine, 0.0)
}

/// The solver and BDDs are often far quicker than enumeration, and sometimes hopeless. They get an eighth of its cost.
const ENUMERATION: Row = row(Technique::Enumeration, 8.0);

/// Their work grows steeply with the length of the transients, so where those are long they seldom win.
const EARLY_ENUMERATION: Row = row(Technique::Enumeration, 64.0);
/// Fixed points need no paths, so the others nearly always win, and get as much as enumeration would cost.
const LATE_ENUMERATION: Row = row(Technique::Enumeration, 1.0);
/// Splitting is at worst two enumerations of half the size, so it gives way only where it could not even start.
const TINY_ENUMERATION: Row = Row { engine: Technique::Enumeration, share: 1.0, cap: LEAST_TURN };

/// A shorter turn would be over before any engine was set up.
const LEAST_TURN: Work = Work::from_micros(50);

pub fn lineup(problem: Problem, choice: EngineChoice, shape: Shape) -> Vec<Row> {
    use Technique::{AttractorsFirst, Bdd, BddBasins, Counter, Enumeration, LayeredBasins, Sat, Splitting, Walks};
    use {EngineChoice as Choice, Problem as P, Shape as S};
    match (problem, choice, shape) {
        (P::Basins, Choice::Auto, S::SlowToSettle) => vec![first(AttractorsFirst), EARLY_ENUMERATION],
        (P::Basins, Choice::Auto, _) => vec![first(AttractorsFirst), ENUMERATION],
        (P::Basins, Choice::Jit, _) => vec![first(Enumeration)],
        (P::Basins, _, _) => vec![first(AttractorsFirst)],
        (P::BasinSizes, Choice::Bdd, _) => vec![first(LayeredBasins), fallback(BddBasins)],
        (P::BasinSizes, _, _) => vec![first(LayeredBasins), ENUMERATION, fallback(BddBasins)],
        // The state that is shown of each attractor must not depend on who wins a race.
        (P::AsynchronousAttractors, _, _) => vec![first(Splitting), fallback(Walks)],
        (_, Choice::Bdd, _) => vec![first(Bdd), fallback(Splitting)],
        (P::Cycles | P::FixedPoints, Choice::Jit, _) => vec![first(Splitting), TINY_ENUMERATION],
        (_, Choice::Jit | Choice::Sat, _) => vec![first(Splitting), fallback(Sat)],
        (P::FixedPoints, _, S::Rigid) => vec![first(Counter), rival(Sat), LATE_ENUMERATION],
        (P::FixedPoints, _, _) => vec![first(Counter), rival(Sat), rival(Bdd), LATE_ENUMERATION, fallback(Splitting)],
        (_, _, S::SlowToSettle) => vec![first(Sat), rival(Bdd), EARLY_ENUMERATION, fallback(Splitting)],
        (_, _, S::Rigid) => vec![first(Sat), rival(Bdd), ENUMERATION, fallback(Splitting)],
        (_, _, S::Splittable) => vec![first(Splitting), rival(Bdd), TINY_ENUMERATION],
        (_, _, S::Branch) => vec![first(Splitting), TINY_ENUMERATION],
    }
}

/// An engine that is still in a race.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    pub row: Row,
    pub work: Work,
    /// Only enumeration has one.
    pub estimate: Option<Work>,
}

/// The favourite runs until it has done `budget` of work, and the `rivals` get their shares meanwhile.
#[derive(Clone, Debug, PartialEq)]
pub struct Round {
    /// A place among the standings.
    pub favourite: usize,
    pub budget: Work,
    /// Their places, each with what it may do for each unit of the favourite's work.
    pub rivals: Vec<(usize, Row)>,
}

impl Standing {
    /// The threads that it keeps busy.
    fn breadth(&self, threads: usize) -> u32 {
        use Technique::{AttractorsFirst, Enumeration, LayeredBasins, Splitting};
        if [Enumeration, Splitting, LayeredBasins, AttractorsFirst].contains(&self.row.engine) {
            threads as u32
        } else {
            1
        }
    }

    /// The clock at which its share covers its whole cost.
    fn start(&self, threads: usize) -> Option<Work> {
        let work = self.estimate?;
        if self.row.share == 0.0 || work > self.row.cap {
            return None;
        }
        Some(work.div_f64(self.row.share) / self.breadth(threads))
    }
}

impl Row {
    /// What is left of its share of `clock`, after it has done `work`.
    pub fn owed(&self, clock: Work, work: Work) -> Work {
        clock.mul_f64(self.share).min(self.cap).saturating_sub(work)
    }
}

/// `None` if no engine is left.
pub fn next_round(standings: &[Standing], threads: usize, thresholds: &Thresholds) -> Option<Round> {
    let can_pause = |&place: &usize| standings[place].row.engine != Technique::Enumeration;
    let enumeration = (0..standings.len()).find(|place| !can_pause(place));
    let mut others: Vec<usize> = (0..standings.len()).filter(can_pause).collect();
    let start = enumeration.and_then(|place| standings[place].start(threads));
    let clock = others.first().map(|&first| standings[first].work / standings[first].breadth(threads));
    let time_left = start.map_or(Work::MAX, |start| start.saturating_sub(clock.unwrap_or(start)));
    if others.is_empty() || time_left <= LEAST_TURN {
        return Some(Round { favourite: enumeration?, budget: Work::MAX, rivals: Vec::new() });
    }
    let favourite = others.remove(0);
    let mut budget = time_left.saturating_mul(standings[favourite].breadth(threads));
    let own = standings[favourite];
    let breadth = own.breadth(threads);
    let has_idle_thread = threads > breadth as usize;
    let mut rivals: Vec<(usize, Row)> = others.into_iter().map(|place| (place, standings[place].row)).collect();
    rivals.retain(|&(place, row)| row.share > 0.0 && standings[place].work < row.cap);
    for (_, row) in &mut rivals {
        row.share = if has_idle_thread { row.share.max(1.0) } else { row.share / f64::from(breadth) };
    }
    if threads == 1 && !rivals.is_empty() {
        // Splitting loses the branch at hand in a pause, so each turn is as long as all before it.
        budget = budget.min(own.work.max(thresholds.first_turn));
    }
    Some(Round { favourite, budget, rivals })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The favourite, its budget in milliseconds, and the shares of the rivals.
    fn round(shape: Shape, work: u64, estimate: Option<Work>, threads: usize) -> (Technique, Option<u128>, Vec<f64>) {
        let mut standings: Vec<Standing> = Vec::new();
        for row in lineup(Problem::Cycles, EngineChoice::Auto, shape) {
            let work = Work::from_millis(if standings.is_empty() { work } else { 0 });
            standings.push(Standing { row, work, estimate: estimate.filter(|_| row.engine == Technique::Enumeration) });
        }
        let round = next_round(&standings, threads, &Thresholds::default()).unwrap();
        let budget = (round.budget < Work::MAX).then_some(round.budget.as_millis());
        (standings[round.favourite].row.engine, budget, round.rivals.iter().map(|(_, row)| row.share).collect())
    }

    #[test]
    fn rivals_get_an_idle_thread_or_else_their_shares() {
        assert_eq!(round(Shape::Rigid, 0, None, 2), (Technique::Sat, None, vec![1.0]));
        assert_eq!(round(Shape::Splittable, 0, None, 2), (Technique::Splitting, None, vec![0.125]));
        assert_eq!(round(Shape::Rigid, 300, None, 1), (Technique::Sat, Some(300), vec![0.25]));
        assert_eq!(round(Shape::Branch, 300, None, 1), (Technique::Splitting, None, vec![]));
    }

    #[test]
    fn enumeration_starts_when_its_share_covers_its_cost() {
        let cost = Some(Work::from_millis(1_600));
        assert_eq!(round(Shape::Rigid, 30, cost, 2), (Technique::Sat, Some(70), vec![1.0]));
        assert_eq!(round(Shape::Rigid, 100, cost, 2), (Technique::Enumeration, None, vec![]));
        assert_eq!(round(Shape::Branch, 9_000, cost, 2).0, Technique::Splitting);
    }
}
