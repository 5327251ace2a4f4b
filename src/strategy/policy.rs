//! How `auto` chooses. Every function here is pure: it sees sizes and work done, and says who goes next.
//!
//! Only the cost of enumeration can be foreseen. The solver and BDDs are often far quicker, and sometimes hopeless.
//! So the likeliest of them, the *favourite*, goes first, and a *rival* joins it. With a spare thread the two run side
//! by side, in short turns. Without one the rival gets a share of the time, which doubles after a second. Once the two
//! have had an eighth of what enumeration should take, enumeration takes over, so a wrong guess costs little.

use crate::engines::{Cost, EngineChoice, Prospect, Thresholds};
use crate::work::Work;

/// An engine, or a way to use engines, that can take part in a race.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    Enumeration,
    Solver,
    /// The solver, for one turn before splitting. It goes on only if splitting fails.
    SolverOnce,
    Bdds,
    /// BDDs that have just one turn, beside splitting.
    BddsOnce,
    /// For basin sizes: BDDs whose order of the variables follows the update.
    LayeredBdds,
    /// For fixed points: counting the solutions of their equations.
    Counter,
    /// For asynchronous attractors: random walks from a few candidates.
    Walks,
    /// Solving once for each value of a steady node.
    Splitting,
    /// For basins: finding the attractors, and then the basin sizes within each input combination.
    AttractorsFirst,
}

use Contender::{
    AttractorsFirst, Bdds, BddsOnce, Counter, Enumeration, LayeredBdds, Solver, SolverOnce, Splitting, Walks,
};

impl Contender {
    pub fn name(self) -> &'static str {
        match self {
            Enumeration => "enumeration",
            Solver | SolverOnce => "the SAT solver",
            Bdds | BddsOnce => "BDDs",
            LayeredBdds => "layered BDDs",
            Counter => "the counter of fixed points",
            Walks => "random walks",
            Splitting => "splitting",
            AttractorsFirst => "a search for the attractors",
        }
    }

    fn uses_every_thread(self) -> bool {
        matches!(self, Splitting | LayeredBdds)
    }

    /// A shorter turn would be over before it was set up.
    fn least_turn(self) -> Work {
        match self {
            Enumeration | Solver | SolverOnce | LayeredBdds | Counter | Walks | Splitting => Work::from_micros(50),
            Bdds | BddsOnce | AttractorsFirst => Work::from_micros(250),
        }
    }
}

/// Who takes part in a race.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lineup {
    /// The favourite, then any rival, then enumeration if it may take over.
    pub contenders: &'static [Contender],
    /// Runs only if all of those fail.
    pub fallback: Option<Contender>,
}

impl Lineup {
    pub const fn of(contenders: &'static [Contender]) -> Self {
        Self { contenders, fallback: None }
    }
}

/// What is known of a connected piece of a network before any engine has run.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    pub nodes: usize,
    /// Free inputs, and nodes that can only change one way.
    pub steady_nodes: usize,
    /// It is one branch of a split.
    pub is_branch: bool,
    /// Passes will shrink its branches, which is what makes splitting quick.
    pub branches_shrink: bool,
    /// Only fixed points are wanted, and their counter can take it.
    pub suits_counter: bool,
}

/// Whether to enumerate a whole network at once, with no pass and no splitting.
pub fn is_too_small_to_reduce(nodes: usize, thresholds: &Thresholds) -> bool {
    nodes <= thresholds.tiny
}

/// Whether the costly passes run before a piece is enumerated, and how much work they may do.
/// They must not take longer than the enumeration that they are to shorten.
pub fn passes_before_enumerating(nodes: usize, estimate: Option<Cost>, thresholds: &Thresholds) -> Option<Work> {
    if nodes <= thresholds.enumerated_unreduced {
        return None;
    }
    Some(estimate.map_or(Work::MAX, |estimate| estimate.work / 4))
}

pub fn lineup_for_attractors(choice: EngineChoice, profile: Profile, thresholds: &Thresholds) -> Lineup {
    let is_small = profile.nodes <= thresholds.always_enumerated;
    let can_split = profile.steady_nodes > 0;
    match choice {
        EngineChoice::Auto | EngineChoice::Jit if is_small => Lineup::of(&[Enumeration]),
        EngineChoice::Jit | EngineChoice::Sat if can_split && !is_small => Lineup::of(&[Splitting]),
        EngineChoice::Jit => Lineup::of(&[Enumeration]),
        EngineChoice::Sat => Lineup::of(&[Solver]),
        EngineChoice::Bdd => Lineup { contenders: &[Bdds], fallback: if can_split { Some(Splitting) } else { None } },
        // The solver lists fixed points one by one, and each steady node may double them.
        EngineChoice::Auto if profile.suits_counter && profile.steady_nodes > thresholds.always_split / 4 => {
            Lineup::of(&[Counter, Bdds, Enumeration])
        }
        EngineChoice::Auto if profile.suits_counter => Lineup::of(&[Counter, Solver, Enumeration]),
        EngineChoice::Auto if !can_split => Lineup::of(&[Solver, Bdds, Enumeration]),
        // Branches that are as large as the whole would each repeat the solver's work.
        EngineChoice::Auto if !profile.branches_shrink && profile.steady_nodes <= thresholds.always_split => {
            Lineup::of(&[Solver, Bdds, Enumeration])
        }
        EngineChoice::Auto if is_large_with_few_branches(profile, thresholds) => Lineup::of(&[SolverOnce, Splitting]),
        EngineChoice::Auto if is_small_with_many_branches(profile, thresholds) => Lineup::of(&[Splitting, BddsOnce]),
        // Within a split, its rivals are racing already.
        EngineChoice::Auto if profile.is_branch || profile.steady_nodes <= thresholds.always_split => {
            Lineup::of(&[Splitting])
        }
        EngineChoice::Auto if profile.branches_shrink => Lineup::of(&[Splitting, Bdds, Enumeration]),
        EngineChoice::Auto => Lineup::of(&[Bdds, Splitting, Enumeration]),
    }
}

/// Its branches would be nearly as large as itself, and each would have to learn the same lemmas.
fn is_large_with_few_branches(profile: Profile, thresholds: &Thresholds) -> bool {
    let has_few = profile.steady_nodes <= thresholds.always_split / 3;
    !profile.is_branch && has_few && profile.nodes >= thresholds.nodes_per_steady_node * profile.steady_nodes
}

/// BDDs can often hold such a piece whole. Its branches are short, so a pause of splitting loses little.
fn is_small_with_many_branches(profile: Profile, thresholds: &Thresholds) -> bool {
    const MOST_NODES: usize = 50;
    let steady_nodes = thresholds.always_split / 2..=thresholds.always_split;
    !profile.is_branch && profile.nodes <= MOST_NODES && steady_nodes.contains(&profile.steady_nodes)
}

/// Enumeration has no way to find trap spaces, so the solver stands in for it.
pub fn lineup_for_trap_spaces(choice: EngineChoice, profile: Profile, thresholds: &Thresholds) -> Lineup {
    let can_split = profile.steady_nodes > 0;
    match choice {
        EngineChoice::Jit | EngineChoice::Sat if can_split => Lineup::of(&[Splitting]),
        EngineChoice::Jit | EngineChoice::Sat => Lineup::of(&[Solver]),
        EngineChoice::Bdd => Lineup { contenders: &[Bdds], fallback: if can_split { Some(Splitting) } else { None } },
        EngineChoice::Auto if !can_split => Lineup::of(&[Solver, Bdds]),
        EngineChoice::Auto if profile.is_branch || profile.steady_nodes <= thresholds.always_split => {
            Lineup::of(&[Splitting])
        }
        EngineChoice::Auto if profile.branches_shrink => Lineup::of(&[Splitting, Bdds]),
        EngineChoice::Auto => Lineup::of(&[Bdds, Splitting]),
    }
}

/// There is no rival, since the state that is shown of each attractor must not depend on who wins.
/// The choice of engine goes to the search for the candidates.
pub fn lineup_for_asynchronous(profile: Profile) -> Lineup {
    if profile.steady_nodes > 0 { Lineup::of(&[Splitting]) } else { Lineup::of(&[Walks]) }
}

/// For the attractors of a network and their basins together.
pub fn lineup_for_basins(choice: EngineChoice) -> Lineup {
    match choice {
        EngineChoice::Auto => Lineup::of(&[AttractorsFirst, Enumeration]),
        EngineChoice::Jit => Lineup::of(&[Enumeration]),
        EngineChoice::Sat | EngineChoice::Bdd => Lineup::of(&[AttractorsFirst]),
    }
}

/// For the basin sizes of attractors that are known. The solver has no way to count.
pub fn lineup_for_basin_sizes(choice: EngineChoice, nodes: usize, thresholds: &Thresholds) -> Lineup {
    match (choice, nodes <= thresholds.layers_first) {
        (EngineChoice::Bdd, true) => Lineup::of(&[LayeredBdds, Bdds]),
        (EngineChoice::Bdd, false) => Lineup::of(&[Bdds, LayeredBdds]),
        (_, true) => Lineup::of(&[LayeredBdds, Bdds, Enumeration]),
        (_, false) => Lineup::of(&[Bdds, LayeredBdds, Enumeration]),
    }
}

/// How one contender stands.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    pub contender: Contender,
    pub work: Work,
    pub has_failed: bool,
    /// It has more attractors to find than it can in a short time.
    pub is_swamped: bool,
}

/// A contender, and the work after which it pauses. `None` is no limit.
pub type Slot = (Contender, Option<Work>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    Alone(Slot),
    /// Each on a thread of its own.
    Together(Slot, Slot),
    /// Every contender has failed.
    Lost,
}

/// Who goes next. `enumeration` is its estimate, if it is in the race and has not failed.
pub fn next_round(standings: &[Standing], enumeration: Option<Cost>, threads: usize, thresholds: &Thresholds) -> Round {
    let others = || standings.iter().filter(|standing| standing.contender != Enumeration);
    let is_soon_over = enumeration.is_some_and(|estimate| estimate.work <= SHORT_ENUMERATION);
    let is_outrun = |standing: &Standing| standing.is_swamped && is_soon_over;
    let mut running = others().filter(|standing| !standing.has_failed && !is_outrun(standing));
    let favourite = running.next();
    let rival = running.next();
    let Some(favourite) = favourite else {
        let can_enumerate = standings.iter().any(|standing| standing.contender == Enumeration && !standing.has_failed);
        // Without an estimate it is too large, and will say so, unless another has a reason of its own.
        let is_worth_asking = enumeration.is_some() || others().next().is_none();
        return if can_enumerate && is_worth_asking { Round::Alone((Enumeration, None)) } else { Round::Lost };
    };
    let Some(estimate) = enumeration else { return take_turns(favourite, rival, None, threads, thresholds) };
    let spent: Work = others().map(|standing| standing.work).sum();
    let mut left = allowance(estimate, favourite.contender, threads, thresholds).saturating_sub(spent);
    if threads > 1 && others().any(is_outrun) {
        // Enumeration prepares on the thread that is now free.
        left = left.min(LAST_MOMENTS);
    }
    let has_bdds = others().any(|standing| standing.contender == Bdds && !standing.has_failed);
    if let Some(turn) = turn_of_bdds_beside(estimate)
        && threads > 1
        && has_bdds
        && left <= LAST_MOMENTS
    {
        return Round::Together((Bdds, Some(turn)), (Enumeration, None));
    }
    if left >= favourite.contender.least_turn() {
        return if threads > 1 && left <= LAST_MOMENTS && left + favourite.work > HEAD_START {
            beside_enumeration(favourite, left)
        } else {
            take_turns(favourite, rival, Some(left), threads, thresholds)
        };
    }
    Round::Alone((Enumeration, None))
}

/// BDDs do well on the networks that enumeration finds long.
fn turn_of_bdds_beside(enumeration: Cost) -> Option<Work> {
    const LONGEST: Work = Work::from_millis(500);
    match enumeration.prospect {
        Prospect::Ordinary => None,
        // Rings and shift registers. The thread would be idle.
        Prospect::Table => Some(LONGEST),
        // Lattices that freeze. The thread is taken from enumeration.
        Prospect::ManyPeriodicStates(_) => Some(LONGEST.min(enumeration.work / 2)),
    }
}

/// An eighth of this is too short for a solver that is swamped, so its time goes to its rival.
const SHORT_ENUMERATION: Work = Work::from_millis(1_000);
/// Enumeration prepares on one thread, so this much of the favourite's work fits beside it.
const LAST_MOMENTS: Work = Work::from_millis(30);
/// A favourite that needs no more than this is done before a second thread has started.
const HEAD_START: Work = Work::from_millis(2);

fn beside_enumeration(favourite: &Standing, left: Work) -> Round {
    if favourite.work.is_zero() {
        return Round::Alone((favourite.contender, Some(HEAD_START)));
    }
    Round::Together((favourite.contender, Some(left)), (Enumeration, None))
}

/// The work that all others together may do before enumeration takes over.
fn allowance(enumeration: Cost, favourite: Contender, threads: usize, thresholds: &Thresholds) -> Work {
    // Enumeration uses every thread, and a race keeps about two busy.
    let eighth = enumeration.work / 8 * threads.min(2) as u32 / threads as u32;
    // The solver usually wins at once, so on a small piece it gets a little more.
    if favourite == Solver { eighth.max(thresholds.first_turn.min(enumeration.work / 4)) } else { eighth }
}

/// A favourite that takes longer than this has become a doubtful one.
const FAVOURED_FOR: Work = Work::from_millis(1_000);

/// For this long, the rival of a favourite that uses every thread has a whole one.
const EQUALS_FOR: Work = Work::from_millis(450);

/// The next round between the favourite and its rival, who have `left` to spend between them.
fn take_turns(
    favourite: &Standing,
    rival: Option<&Standing>,
    left: Option<Work>,
    threads: usize,
    thresholds: &Thresholds,
) -> Round {
    let Some(rival) = rival else { return Round::Alone((favourite.contender, left)) };
    match (favourite.contender, rival.contender) {
        (SolverOnce, _) => with_one_turn_of_the_solver(favourite, thresholds),
        (_, BddsOnce) => with_one_turn_of_bdds(favourite, rival, threads, thresholds),
        _ => with_growing_turns(favourite, rival, left, threads, thresholds),
    }
}

fn with_growing_turns(
    favourite: &Standing,
    rival: &Standing,
    left: Option<Work>,
    threads: usize,
    thresholds: &Thresholds,
) -> Round {
    let left = left.unwrap_or(Work::MAX);
    // Some work on every thread, so the same time on the clock is that much more work.
    let breadth = if favourite.contender.uses_every_thread() { threads as u32 } else { 1 };
    let time = favourite.work / breadth;
    // Long turns grow slowly, so that the rival is not kept waiting for most of the run.
    let growth = if time <= FAVOURED_FOR { 2 * favourite.work } else { favourite.work / 2 };
    let turn = (thresholds.first_turn * breadth).max(growth);
    if favourite.work.is_zero() {
        return Round::Alone((favourite.contender, Some(turn.min(left))));
    }
    if threads > breadth as usize {
        // On a busy machine one of the two may get ahead by a whole turn, so these turns grow slowly.
        let each = Some((favourite.work / 2).max(2 * thresholds.first_turn).min(left / 2));
        return Round::Together((favourite.contender, each), (rival.contender, each));
    }
    if threads > 1 {
        // The favourite takes up the rival's thread as soon as that is free again.
        let owed = share_beside_every_thread(time + turn / breadth, thresholds).saturating_sub(rival.work);
        let rivals_turn = owed.min(left / 2);
        if !rivals_turn.is_zero() {
            return Round::Together((favourite.contender, Some(turn.min(left))), (rival.contender, Some(rivals_turn)));
        }
    }
    let share = if favourite.is_swamped { time } else { share_of_one_thread(time, thresholds) };
    let owed = share.saturating_sub(rival.work);
    // The rival has to be set up, which is not worth it for a favourite that is done in its first two turns.
    if owed >= (2 * thresholds.first_turn).mul_f64(thresholds.bdd_share) && !owed.is_zero() {
        return Round::Alone((rival.contender, Some(owed.min(left))));
    }
    Round::Alone((favourite.contender, Some(turn.min(left))))
}

/// The work that a rival has had when the favourite has run for `time`: an eighth, and later a quarter.
fn share_of_one_thread(time: Work, thresholds: &Thresholds) -> Work {
    let overtime = time.saturating_sub(FAVOURED_FOR);
    (time + overtime).mul_f64(thresholds.bdd_share)
}

/// The same beside a favourite that uses every thread: a whole one, and later a quarter. It never stands still, so a rival
/// that needs a little more than its first share does not wait long for it.
fn share_beside_every_thread(time: Work, thresholds: &Thresholds) -> Work {
    let later = time.saturating_sub(EQUALS_FOR);
    time.min(EQUALS_FOR) + later.mul_f64(2.0 * thresholds.bdd_share)
}

/// A second turn would be lost whole if splitting then had to do the work.
fn with_one_turn_of_the_solver(solver: &Standing, thresholds: &Thresholds) -> Round {
    if solver.work.is_zero() {
        return Round::Alone((SolverOnce, Some(2 * thresholds.first_turn)));
    }
    Round::Alone((Splitting, None))
}

/// Splitting is nearly always done within its head start. If not, BDDs take one of its threads for a while.
fn with_one_turn_of_bdds(splitting: &Standing, bdds: &Standing, threads: usize, thresholds: &Thresholds) -> Round {
    if threads == 1 || !bdds.work.is_zero() {
        return Round::Alone((Splitting, None));
    }
    if splitting.work.is_zero() {
        return Round::Alone((Splitting, Some(25 * thresholds.first_turn)));
    }
    Round::Together((Splitting, None), (BddsOnce, Some(150 * thresholds.first_turn)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ms(milliseconds: u64) -> Option<Work> {
        Some(Work::from_millis(milliseconds))
    }

    fn standings(work: &[(Contender, u64)]) -> Vec<Standing> {
        work.iter()
            .map(|&(contender, work)| Standing {
                contender,
                work: Work::from_millis(work),
                has_failed: false,
                is_swamped: false,
            })
            .collect()
    }

    fn next(standings: &[Standing], enumeration: Option<Work>, threads: usize) -> Round {
        let estimate = enumeration.map(|work| Cost { work, prospect: Prospect::Ordinary });
        next_round(standings, estimate, threads, &Thresholds::default())
    }

    fn lineup(choice: EngineChoice, nodes: usize, steady_nodes: usize, is_branch: bool) -> &'static [Contender] {
        lineup_for_attractors(
            choice,
            Profile { nodes, steady_nodes, is_branch, branches_shrink: true, suits_counter: false },
            &Thresholds::default(),
        )
        .contenders
    }

    #[test]
    fn auto_enumerates_small_pieces_splits_on_steady_nodes_and_races_the_rest() {
        assert_eq!(lineup(EngineChoice::Auto, 13, 5, false), [Enumeration]);
        assert_eq!(lineup(EngineChoice::Auto, 14, 5, false), [Splitting]);
        assert_eq!(lineup(EngineChoice::Auto, 50, 12, false), [Splitting, BddsOnce]);
        assert_eq!(lineup(EngineChoice::Auto, 51, 12, false), [Splitting]);
        assert_eq!(lineup(EngineChoice::Auto, 99, 13, false), [Splitting, Bdds, Enumeration]);
        assert_eq!(lineup(EngineChoice::Auto, 99, 13, true), [Splitting]);
        assert_eq!(lineup(EngineChoice::Auto, 99, 0, true), [Solver, Bdds, Enumeration]);
    }

    #[test]
    fn the_solver_has_one_turn_on_a_large_piece_before_a_small_split() {
        assert_eq!(lineup(EngineChoice::Auto, 80, 4, false), [SolverOnce, Splitting]);
        assert_eq!(lineup(EngineChoice::Auto, 79, 4, false), [Splitting]);
        assert_eq!(lineup(EngineChoice::Auto, 80, 4, true), [Splitting]);
        let round = |solver| next(&standings(&[(SolverOnce, solver), (Splitting, 0)]), None, 2);
        assert_eq!([round(0), round(41)], [Round::Alone((SolverOnce, ms(40))), Round::Alone((Splitting, None))]);
    }

    #[test]
    fn without_passes_splitting_is_never_the_favourite() {
        let favourite = |steady_nodes| {
            let profile =
                Profile { nodes: 99, steady_nodes, is_branch: false, branches_shrink: false, suits_counter: false };
            lineup_for_attractors(EngineChoice::Auto, profile, &Thresholds::default()).contenders[0]
        };
        assert_eq!([favourite(12), favourite(13)], [Solver, Bdds]);
    }

    #[test]
    fn an_engine_that_is_asked_for_has_no_rival() {
        assert_eq!(lineup(EngineChoice::Sat, 5, 2, false), [Solver]);
        assert_eq!(lineup(EngineChoice::Jit, 99, 0, false), [Enumeration]);
        assert_eq!(lineup(EngineChoice::Bdd, 99, 50, false), [Bdds]);
        assert_eq!(next(&standings(&[(Solver, 0)]), None, 8), Round::Alone((Solver, None)));
    }

    #[test]
    fn the_favourite_starts_alone_and_then_shares_the_threads() {
        assert_eq!(next(&standings(&[(Solver, 0), (Bdds, 0)]), None, 2), Round::Alone((Solver, ms(20))));
        assert_eq!(
            next(&standings(&[(Solver, 20), (Bdds, 0)]), None, 2),
            Round::Together((Solver, ms(40)), (Bdds, ms(40)))
        );
        assert_eq!(
            next(&standings(&[(Solver, 200), (Bdds, 180)]), None, 2),
            Round::Together((Solver, ms(100)), (Bdds, ms(100)))
        );
    }

    #[test]
    fn on_one_thread_the_rival_gets_an_eighth() {
        assert_eq!(next(&standings(&[(Solver, 20), (Bdds, 0)]), None, 1), Round::Alone((Solver, ms(40))));
        assert_eq!(next(&standings(&[(Solver, 800), (Bdds, 30)]), None, 1), Round::Alone((Bdds, ms(70))));
        assert_eq!(next(&standings(&[(Solver, 800), (Bdds, 100)]), None, 1), Round::Alone((Solver, ms(1_600))));
    }

    #[test]
    fn beside_splitting_the_rival_has_a_thread_at_first_and_then_its_share() {
        let round = |splitting, bdds| next(&standings(&[(Splitting, splitting), (Bdds, bdds)]), None, 2);
        assert_eq!(round(40, 0), Round::Together((Splitting, ms(80)), (Bdds, ms(60))));
        assert_eq!(round(700, 350), Round::Together((Splitting, ms(1_400)), (Bdds, ms(250))));
        assert_eq!(
            round(4_300, 875),
            Round::Together((Splitting, ms(2_150)), (Bdds, Some(Work::from_micros(268_750))))
        );
    }

    #[test]
    fn a_slow_split_of_a_small_piece_lends_bdds_a_spare_thread_once() {
        let round = |splitting, threads| next(&standings(&[(Splitting, splitting), (BddsOnce, 0)]), None, threads);
        assert_eq!(round(0, 2), Round::Alone((Splitting, ms(500))));
        assert_eq!(round(500, 2), Round::Together((Splitting, None), (BddsOnce, ms(3_000))));
        assert_eq!(round(0, 1), Round::Alone((Splitting, None)));
    }

    #[test]
    fn the_favourites_last_moments_run_beside_enumeration() {
        let round = |solver| next(&standings(&[(Solver, solver), (Bdds, 0), (Enumeration, 0)]), ms(160), 2);
        assert_eq!(round(0), Round::Alone((Solver, ms(2))));
        assert_eq!(round(2), Round::Together((Solver, ms(18)), (Enumeration, None)));
    }

    #[test]
    fn fixed_points_go_to_their_counter_first() {
        let lineup = |steady_nodes| {
            let profile =
                Profile { nodes: 99, steady_nodes, is_branch: false, branches_shrink: true, suits_counter: true };
            lineup_for_attractors(EngineChoice::Auto, profile, &Thresholds::default()).contenders
        };
        assert_eq!(lineup(3), [Counter, Solver, Enumeration]);
        assert_eq!(lineup(5), [Counter, Bdds, Enumeration]);
    }

    #[test]
    fn after_a_second_turns_grow_slowly_and_the_rival_gets_a_quarter() {
        assert_eq!(next(&standings(&[(Solver, 3_000), (Bdds, 125)]), None, 1), Round::Alone((Bdds, ms(500))));
        assert_eq!(next(&standings(&[(Solver, 3_000), (Bdds, 625)]), None, 1), Round::Alone((Solver, ms(1_500))));
    }

    #[test]
    fn enumeration_takes_over_after_an_eighth_of_its_own_work() {
        let after = |solver| standings(&[(Solver, solver), (Bdds, 20), (Enumeration, 0)]);
        assert_eq!(next(&after(70), ms(800), 1), Round::Alone((Solver, ms(10))));
        assert_eq!(next(&after(80), ms(800), 1), Round::Alone((Enumeration, None)));
        assert_eq!(next(&after(5), ms(800), 8), Round::Alone((Enumeration, None)));
        let untried = standings(&[(Solver, 0), (Bdds, 0), (Enumeration, 0)]);
        assert_eq!(next(&untried, Some(Work::from_micros(100)), 2), Round::Alone((Enumeration, None)));
    }

    #[test]
    fn layered_bdds_go_first_unless_the_network_is_large_and_then_keep_most_of_the_threads() {
        let lineup = |nodes| lineup_for_basin_sizes(EngineChoice::Auto, nodes, &Thresholds::default()).contenders;
        assert_eq!([lineup(500), lineup(501)], [[LayeredBdds, Bdds, Enumeration], [Bdds, LayeredBdds, Enumeration]]);
        let round = |layered, bdds| next(&standings(&[(LayeredBdds, layered), (Bdds, bdds)]), None, 2);
        assert_eq!(round(0, 0), Round::Alone((LayeredBdds, ms(40))));
        assert_eq!(round(700, 350), Round::Together((LayeredBdds, ms(1_400)), (Bdds, ms(250))));
    }

    #[test]
    fn bdds_go_on_beside_a_table_only_if_a_thread_is_idle() {
        let table = Some(Cost { work: Work::from_millis(8), prospect: Prospect::Table });
        let round = |threads| {
            next_round(&standings(&[(Solver, 9), (Bdds, 0), (Enumeration, 0)]), table, threads, &Thresholds::default())
        };
        assert_eq!(round(2), Round::Together((Bdds, ms(500)), (Enumeration, None)));
        assert_eq!(round(1), Round::Alone((Enumeration, None)));
    }

    #[test]
    fn the_solvers_last_moments_do_not_keep_bdds_from_a_table() {
        let field = standings(&[(Solver, 9), (Bdds, 0), (Enumeration, 0)]);
        let round = |milliseconds| {
            let table = Cost { work: Work::from_millis(milliseconds), prospect: Prospect::Table };
            next_round(&field, Some(table), 2, &Thresholds::default())
        };
        assert_eq!(round(160), Round::Together((Bdds, ms(500)), (Enumeration, None)));
        assert!(matches!(round(8_000), Round::Together((Solver, _), (Bdds, _))));
    }

    #[test]
    fn where_cycles_hold_many_states_bdds_get_half_of_the_work_of_enumeration() {
        let field = standings(&[(Solver, 200), (Bdds, 0), (Enumeration, 0)]);
        let round = |milliseconds| {
            let cost = Cost { work: Work::from_millis(milliseconds), prospect: Prospect::ManyPeriodicStates(50_000) };
            next_round(&field, Some(cost), 2, &Thresholds::default())
        };
        assert_eq!(round(400), Round::Together((Bdds, ms(200)), (Enumeration, None)));
        assert_eq!(round(1_600), Round::Together((Bdds, ms(500)), (Enumeration, None)));
    }

    #[test]
    fn a_swamped_solver_leaves_its_time_to_bdds_if_enumeration_is_short() {
        let mut field = standings(&[(Solver, 2), (Bdds, 2), (Enumeration, 0)]);
        field[0].is_swamped = true;
        assert_eq!(next(&field, ms(400), 1), Round::Alone((Bdds, ms(46))));
        assert_eq!(next(&field, ms(400), 2), Round::Together((Bdds, ms(30)), (Enumeration, None)));
        assert_eq!(next(&field, ms(8_000), 2), Round::Together((Solver, ms(40)), (Bdds, ms(40))));
        field[1].has_failed = true;
        assert_eq!(next(&field, ms(400), 2), Round::Alone((Enumeration, None)));
        assert_eq!(next(&field, None, 2), Round::Alone((Solver, None)));
    }

    #[test]
    fn on_one_thread_the_rival_of_a_swamped_solver_is_its_equal() {
        let mut field = standings(&[(Solver, 800), (Bdds, 100)]);
        field[0].is_swamped = true;
        assert_eq!(next(&field, None, 1), Round::Alone((Bdds, ms(700))));
    }

    #[test]
    fn those_who_fail_leave_the_race_to_the_others() {
        let mut field = standings(&[(Solver, 50), (Bdds, 0), (Enumeration, 0)]);
        field[0].has_failed = true;
        assert_eq!(next(&field, None, 2), Round::Alone((Bdds, None)));
        field[1].has_failed = true;
        assert_eq!(next(&field, ms(1_000_000), 2), Round::Alone((Enumeration, None)));
        assert_eq!(next(&field, None, 2), Round::Lost);
    }
}
