//! Whether a module can be driven into a bad state, by Bradley's IC3.
//!
//! *Frame* k is a set of clauses that hold of every state within k updates of an initial one. If the last frame has a bad
//! state, the solver is asked for a predecessor of it in the frame before, and so on back. That ends in an initial state,
//! which gives a path, or in states without such a predecessor. Those are widened to as large a cube as still has none, and
//! a clause shuts the cube out of that frame. Clauses that still hold one update later move on to the next frame.
//! Once a frame is the same as the next, it holds every state that can ever be reached, and none of them is bad.

use indexmap::IndexMap;

use crate::ids::{Id, Table, ids};
use crate::ir::{Lit, Network, NodeId, State};
use crate::sat::{Answer, Conflicts, Encoder, SatLit, Solver};
use crate::watch::{Stop, Watch};

pub struct Safety<'a> {
    pub network: &'a Network,
    /// It reads only nodes.
    pub initial: Lit,
    /// It reads only inputs, which take no other values.
    pub allowed: Lit,
    pub bad: Lit,
}

/// Values of some nodes.
type Cube = Vec<(NodeId, bool)>;

/// States from all of which `inputs` lead to the next such obligation, or are bad if there is none.
struct Obligation {
    cube: Cube,
    /// One of them, and then those inputs.
    example: State,
}

struct Frames {
    solver: Solver,
    variables: Table<NodeId, SatLit>,
    next: Table<NodeId, SatLit>,
    bad: SatLit,
    /// For each frame, the literal that switches it on, and the cubes that no later frame shuts out.
    /// The first frame is the initial states.
    frames: Vec<(SatLit, Vec<Cube>)>,
    watch: Watch,
}

impl Safety<'_> {
    /// As [`find_path`] from `first` alone, or `None` unless that reaches few states. It needs no frame for each update of a
    /// long path, such as a counter's.
    pub fn by_listing(&self, first: State) -> Option<Option<Vec<State>>> {
        /// About a tenth of a second.
        const MOST_GATES: usize = 20_000_000;
        let (network, inputs) = (self.network, self.network.open_inputs);
        let most_states = (MOST_GATES / network.circuit.size().max(100)).checked_shr(inputs as u32)?;
        // Each state, with the place of the one before it and the inputs that led from there.
        let mut reached: IndexMap<State, (usize, usize)> = IndexMap::from([(first, (0, 0))]);
        let with_inputs = |state: &State, values: usize| -> State {
            state.bits().chain((0..inputs).map(|input| (values >> input) & 1 == 1)).collect()
        };
        for place in 0..most_states {
            let Some((state, _)) = reached.get_index(place) else { return Some(None) };
            let state = state.clone();
            for given in 0..1 << inputs {
                let whole = with_inputs(&state, given);
                let values = network.circuit.evaluate(|var| whole.get(var));
                if !values.of(self.allowed) {
                    continue;
                }
                if values.of(self.bad) {
                    let way_back =
                        std::iter::successors(Some((place, given)), |&(at, _)| (at > 0).then(|| reached[at]));
                    let mut path = Vec::from_iter(way_back.map(|(at, given)| with_inputs(&reached.keys()[at], given)));
                    path.reverse();
                    return Some(Some(path));
                }
                reached.entry(network.rules.iter().map(|&rule| values.of(rule)).collect()).or_insert((place, given));
            }
        }
        None
    }
}

/// A shortest path to a bad state: an initial state with its inputs, and then the inputs of each later update, after
/// nodes that mean nothing.
pub fn find_path(problem: &Safety, watch: &Watch) -> Result<Option<Vec<State>>, Stop> {
    let mut frames = Frames::new(problem, watch);
    loop {
        let last = frames.frames.len() - 1;
        while frames.is_satisfiable(last, [frames.bad])? {
            let bad = frames.widened(&[!frames.bad])?;
            if let Some(path) = frames.shut_out(bad)? {
                return Ok(Some(path));
            }
        }
        if frames.advance()? {
            return Ok(None);
        }
    }
}

impl Frames {
    fn new(problem: &Safety, watch: &Watch) -> Self {
        let mut solver = Solver::new(watch);
        let mut encoder = Encoder::new(&problem.network.circuit);
        let variables = ids(problem.network.variables()).map(|var| encoder.var(var, &mut solver)).collect();
        let next = problem.network.rules.map(|&rule| encoder.encode(rule, &mut solver));
        let [initial, allowed, bad] =
            [problem.initial, problem.allowed, problem.bad].map(|wire| encoder.encode(wire, &mut solver));
        solver.add([allowed]);
        Self { solver, variables, next, bad, frames: vec![(initial, Vec::new())], watch: watch.clone() }
    }

    fn solve(&mut self, assumptions: Vec<SatLit>) -> Result<bool, Stop> {
        self.watch.check()?;
        match self.solver.solve(assumptions, Conflicts::Unlimited) {
            Answer::Unknown => Err(self.watch.reason()),
            answer => Ok(answer == Answer::Satisfiable),
        }
    }

    fn is_satisfiable(&mut self, frame: usize, assumptions: impl IntoIterator<Item = SatLit>) -> Result<bool, Stop> {
        self.solve([self.frames[frame].0].into_iter().chain(assumptions).collect())
    }

    fn now(&self, cube: &Cube) -> Vec<SatLit> {
        cube.iter().map(|&(node, value)| self.variables[node] ^ !value).collect()
    }

    fn after(&self, cube: &Cube) -> Vec<SatLit> {
        cube.iter().map(|&(node, value)| self.next[node] ^ !value).collect()
    }

    fn example(&self) -> State {
        self.variables.iter().map(|&lit| self.solver.value(lit)).collect()
    }

    /// The state just found, without the nodes that it does not need in order to make all of `escapes` false.
    fn widened(&mut self, escapes: &[SatLit]) -> Result<Obligation, Stop> {
        let example = self.example();
        let mut cube: Cube = self.variables.ids().map(|var| (var, example.get(var))).collect();
        let switch = self.solver.fresh();
        self.solver.add(escapes.iter().copied().chain([!switch]));
        if self.solve([vec![switch], self.now(&cube)].concat())? {
            return Err(Stop::Inconsistent("a state and its inputs have two successors"));
        }
        cube.retain(|&(var, value)| var.index() < self.next.len() && self.solver.needed(self.variables[var] ^ !value));
        self.solver.add([!switch]);
        Ok(Obligation { cube, example })
    }

    /// Shuts `bad` out of the last frame, or else gives a path to it.
    fn shut_out(&mut self, bad: Obligation) -> Result<Option<Vec<State>>, Stop> {
        let mut pending = vec![bad];
        while let Some(Obligation { cube, .. }) = pending.last() {
            let frame = self.frames.len() - pending.len();
            if frame == 0 {
                return Ok(Some(pending.into_iter().rev().map(|obligation| obligation.example).collect()));
            }
            let cube = cube.clone();
            if self.is_satisfiable(frame - 1, self.after(&cube))? {
                let escapes: Vec<SatLit> = self.after(&cube).into_iter().map(|lit| !lit).collect();
                pending.push(self.widened(&escapes)?);
            } else {
                let cube = self.generalised(cube, frame)?;
                self.add(cube, frame);
                pending.pop();
            }
        }
        Ok(None)
    }

    /// As few of the values of `cube` as keep it out of `frame`.
    fn generalised(&mut self, mut cube: Cube, frame: usize) -> Result<Cube, Stop> {
        for value in cube.clone() {
            let fewer: Cube = cube.iter().copied().filter(|&other| other != value).collect();
            if self.is_satisfiable(0, self.now(&fewer))? {
                continue;
            }
            // A path into the cube comes from outside it.
            let switch = self.solver.fresh();
            self.solver.add(self.now(&fewer).into_iter().map(|lit| !lit).chain([!switch]));
            if !self.is_satisfiable(frame - 1, [vec![switch], self.after(&fewer)].concat())? {
                cube = fewer;
            }
            self.solver.add([!switch]);
        }
        Ok(cube)
    }

    fn add(&mut self, cube: Cube, frame: usize) {
        self.solver.add(self.now(&cube).into_iter().map(|lit| !lit).chain([!self.frames[frame].0]));
        self.frames[frame].1.push(cube);
    }

    /// Opens a frame, and moves clauses on. Returns whether two frames are now the same.
    fn advance(&mut self) -> Result<bool, Stop> {
        let switch = self.solver.fresh();
        if let [_, .., (last, _)] = self.frames[..] {
            self.solver.add([!last, switch]);
        }
        self.frames.push((switch, Vec::new()));
        for frame in 1..self.frames.len() - 1 {
            for cube in std::mem::take(&mut self.frames[frame].1) {
                if self.is_satisfiable(frame, self.after(&cube))? {
                    self.frames[frame].1.push(cube);
                } else {
                    self.add(cube, frame + 1);
                }
            }
            if self.frames[frame].1.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
