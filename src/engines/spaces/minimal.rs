//! Minimal trap spaces, with a SAT solver.
//!
//! The solver has two variables for each node, its least and its greatest value, and is told that they equal those of its
//! rule. Any solution is a trap space. It is shrunk by asking for another inside it that fixes one more node, until there
//! is none. Minimal trap spaces are disjoint, so the next one must fix some node the other way. mpbn (Paulevé and others,
//! 2020) finds the same spaces as the minimal models of a logic program.

use super::{Bounds, Collection, Range};
use crate::engines::{AttractorSet, Context, Engine, Route, Turn, Wanted};
use crate::ids::Table;
use crate::ir::{Network, NodeId, Space};
use crate::sat::{Answer, Conflicts, Encoder, SatLit, Solver};
use crate::watch::Halt;

pub struct TrapSpaceSolver {
    solver: Solver,
    /// For each node, that it is fixed off, and that it is fixed on. The solver tries true first, and so small spaces.
    is_fixed: Table<NodeId, [SatLit; 2]>,
}

impl TrapSpaceSolver {
    /// It knows only the spaces in which the invariant holds throughout, as it then does in all that they hold.
    pub fn new(bounds: &Bounds, context: &Context) -> Self {
        let mut solver = Solver::new(&context.watch);
        let is_fixed: Table<NodeId, [SatLit; 2]> = bounds.nodes.map(|_| [solver.fresh(), solver.fresh()]);
        let mut variables = Vec::new();
        for (&Range { low, high }, &[off, on]) in bounds.nodes.iter().zip(is_fixed.iter()) {
            variables.extend(bounds.circuit.as_var(low).map(|var| (var, on)));
            variables.extend(bounds.circuit.as_var(high).map(|var| (var, !off)));
            solver.add([!off, !on]);
        }
        let mut encoder = Encoder::over(&bounds.circuit, variables);
        for (&Range { low, high }, &[off, on]) in bounds.rules.iter().zip(is_fixed.iter()) {
            let [low, high] = [low, high].map(|wire| encoder.encode(wire, &mut solver));
            solver.equate_if(SatLit::TRUE, on, low);
            solver.equate_if(SatLit::TRUE, off, !high);
        }
        let invariant = bounds.observed.last().expect("the invariant comes last");
        let holds_throughout = encoder.encode(invariant.low, &mut solver);
        solver.add([holds_throughout]);
        Self { solver, is_fixed }
    }

    fn find(&mut self, assumptions: Vec<SatLit>, context: &Context) -> Result<Option<Space>, Halt> {
        self.solver.watch_with(&context.watch);
        context.watch.check_turn()?;
        match self.solver.solve(assumptions, Conflicts::Unlimited) {
            Answer::Unsatisfiable => Ok(None),
            Answer::Unknown => Err(context.watch.check_turn().err().unwrap_or(Halt::Pause)),
            Answer::Satisfiable => Ok(Some(Space {
                low: self.is_fixed.iter().map(|&[_, on]| self.solver.value(on)).collect(),
                high: self.is_fixed.iter().map(|&[off, _]| !self.solver.value(off)).collect(),
            })),
        }
    }

    /// A smaller trap space within `space`, if there is one.
    pub fn within(&mut self, space: &Space, context: &Context) -> Result<Option<Space>, Halt> {
        if space.is_one_state() {
            return Ok(None);
        }
        let is_asked = self.solver.fresh();
        let mut assumptions = Vec::new();
        let mut fixes_another = vec![!is_asked];
        for (node, &either_way) in self.is_fixed.entries() {
            match space.value(node) {
                Some(value) => assumptions.push(either_way[usize::from(value)]),
                None => fixes_another.extend(either_way),
            }
        }
        assumptions.push(is_asked);
        self.solver.add(fixes_another);
        let smaller = self.find(assumptions, context);
        self.solver.add([!is_asked]);
        smaller
    }

    /// One that has not been given before.
    fn next_minimal(&mut self, context: &Context) -> Result<Option<Space>, Halt> {
        let Some(mut space) = self.find(Vec::new(), context)? else { return Ok(None) };
        while let Some(smaller) = self.within(&space, context)? {
            context.progress.mark(Route::SmallerTrapSpace);
            space = smaller;
        }
        let the_other_way =
            |(node, either_way): (NodeId, &[SatLit; 2])| Some(either_way[usize::from(!space.value(node)?)]);
        self.solver.add(self.is_fixed.entries().filter_map(the_other_way));
        Ok(Some(space))
    }
}

pub struct TrapSpaceEngine<'a> {
    network: &'a Network,
    found: Collection<'a>,
    /// Set up in the first turn that is long enough.
    started: Option<(Bounds, TrapSpaceSolver)>,
}

impl<'a> TrapSpaceEngine<'a> {
    pub fn new(network: &'a Network, wanted: Wanted) -> Self {
        Self { network, found: Collection::new(network, wanted), started: None }
    }

    fn run(&mut self, context: &Context) -> Result<(), Halt> {
        let (bounds, solver) = match &mut self.started {
            Some(started) => started,
            None => {
                let bounds = Bounds::of(self.network, context)?;
                let solver = TrapSpaceSolver::new(&bounds, context);
                self.started.insert((bounds, solver))
            }
        };
        while let Some(space) = solver.next_minimal(context)? {
            self.found.add(&space.low, &bounds.survey(&space));
            self.found.check_size(solver.solver.bytes(), context)?;
        }
        context.progress.advance(1.0);
        Ok(())
    }
}

impl Engine for TrapSpaceEngine<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let stop = match self.run(context) {
            Ok(()) => None,
            Err(Halt::Stop(stop)) => Some(stop),
            Err(Halt::Pause) => return Turn::Paused,
        };
        let set: AttractorSet = self.found.clone().finish(context);
        Ok(set.stopped_by(stop)).into()
    }
}
