//! What a start can reach under the most permissive update (Paulevé, Kolčák, Chatain and Haar, 2020).
//!
//! Some nodes start to change, each when those before it let its rule give the other value. Then each settles: at its new
//! value, or at its old one if its rule can bring it back. So the attractors that a state reaches are the minimal trap
//! spaces inside the smallest trap space round it.
//!
//! For other targets, and for several starts, the solver chooses the two states and the nodes that change. Nodes might
//! then only let each other start, in a circle. Each time they do, a clause says that one of them needs a cause outside it.

use num_bigint::BigUint;

use super::Bounds;
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Levels, Lit, NodeId, Space, Start, State};
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, SatLit, Solver};
use crate::system::System;
use crate::watch::Halt;

/// One step of the most permissive update.
pub struct Leap {
    pub states: [State; 2],
    /// In the order in which they start to change.
    pub changing: Vec<NodeId>,
}

pub struct Permissive<'a> {
    system: &'a System<'a>,
    start: &'a Start,
    pub bounds: Bounds,
}

struct Search<'a> {
    of: &'a Permissive<'a>,
    solver: Solver,
    from: Table<NodeId, SatLit>,
    to: Table<NodeId, SatLit>,
    changes: Table<NodeId, SatLit>,
    /// The low corner of the space that those span, and then the high one.
    corners: Vec<SatLit>,
}

impl<'a> Permissive<'a> {
    pub fn new(system: &'a System<'a>, start: &'a Start, context: &Context) -> Result<Self, Halt> {
        Ok(Self { system, start, bounds: Bounds::of(&system.network, context)? })
    }

    /// The space round `state` once all that can of the nodes that `may_change` have started to, and their order.
    fn spread(&self, state: &State, may_change: impl Fn(NodeId) -> bool) -> (Space, Vec<NodeId>) {
        let mut space = Space::of_state(state);
        let mut changing = Vec::new();
        loop {
            let values = self.bounds.evaluate(&space);
            let known = changing.len();
            for (bit, rule) in self.bounds.rules.entries().filter(|&(bit, _)| may_change(bit)) {
                if space.value(bit).is_some_and(|is_on| values.of(if is_on { !rule.low } else { rule.high })) {
                    space.free(bit);
                    changing.push(bit);
                }
            }
            if changing.len() == known {
                return (space, changing);
            }
        }
    }

    /// Decides the open `verdicts`, one for each of `targets`, which are states of attractors.
    pub fn decide(&self, targets: &[State], verdicts: &mut [Option<bool>], context: &Context) -> Result<(), Halt> {
        let is_one_state = self.start.count() == 1u8.into();
        let mut first = self.start.pick(&self.system.levels, &mut Random::new(0));
        let mut search = None;
        for place in 0..targets.len() {
            if verdicts[place].is_some() {
                continue;
            }
            if place > 0 && is_one_state {
                verdicts[place] = Some(false);
                continue;
            }
            if !is_one_state {
                let search = search.get_or_insert_with(|| Search::new(self, context));
                let wanted = search.to.iter().zip(targets[place].bits()).map(|(&lit, is_on)| lit ^ !is_on).collect();
                match search.leap(wanted, context)? {
                    Some(Leap { states: [from, _], .. }) => first = from,
                    None => {
                        verdicts[place] = Some(false);
                        continue;
                    }
                }
            }
            let (space, _) = self.spread(&first, |_| true);
            for (target, verdict) in targets.iter().zip(verdicts.iter_mut()).skip(place) {
                *verdict = verdict.or(space.holds(target).then_some(true));
            }
            verdicts[place].get_or_insert(false);
        }
        Ok(())
    }

    /// How many of the starts can reach `goal`, if they are at most `most` or none can; and a leap that one makes.
    pub fn reach(&self, goal: Lit, most: usize, context: &Context) -> Result<(Option<BigUint>, Option<Leap>), Halt> {
        let mut search = Search::new(self, context);
        let goal = Encoder::over(&self.system.network.circuit, search.to.ids().zip(search.to.iter().copied()))
            .encode(goal, &mut search.solver);
        let stays: Vec<SatLit> = search.changes.iter().map(|&changes| !changes).chain([goal]).collect();
        let leap = match search.leap(stays, context)? {
            None => search.leap(vec![goal], context)?,
            at_once => at_once,
        };
        if leap.is_none() {
            return Ok((Some(BigUint::ZERO), None));
        }
        if self.start.count() > most.into() {
            return Ok((None, leap));
        }
        let mut count = 0usize;
        for (state, _) in self.start.states(0, &self.system.levels) {
            let wanted = search.from.iter().zip(state.bits()).map(|(&lit, is_on)| lit ^ !is_on).chain([goal]).collect();
            count += usize::from(search.leap(wanted, context)?.is_some());
        }
        Ok((Some(count.into()), leap))
    }
}

impl<'a> Search<'a> {
    fn new(of: &'a Permissive<'a>, context: &Context) -> Self {
        let levels: &Levels = &of.system.levels;
        let mut solver = Solver::new(&context.watch);
        let [from, to, changes, low, high]: [Table<NodeId, SatLit>; 5] =
            [(); 5].map(|()| solver.fresh_many(levels.bit_count()).into());
        let mut circuit = Circuit::default();
        for (wire, state) in [(of.start.wire(levels, &mut circuit), &from), (levels.is_real(&mut circuit), &to)] {
            let holds = Encoder::over(&circuit, state.ids().zip(state.iter().copied())).encode(wire, &mut solver);
            solver.add([holds]);
        }
        let corners = low.iter().chain(high.iter()).copied().collect();
        let mut search = Self { of, solver, from, to, changes, corners };
        let bits: Vec<NodeId> = search.from.ids().collect();
        for (&bit, [can_turn, can_return]) in bits.iter().zip(search.abilities(&bits, search.corners.clone())) {
            let [from, to, changes] = [search.from[bit], search.to[bit], search.changes[bit]];
            for same in [to, low[bit], high[bit]] {
                search.solver.equate_if(!changes, same, from);
            }
            for clause in [[!changes, !low[bit]], [!changes, high[bit]], [!changes, can_turn]] {
                search.solver.add(clause);
            }
            search.solver.add([!changes, from, to, can_return]);
            search.solver.add([!changes, !from, !to, can_return]);
        }
        search
    }

    /// For each of `bits`, literals that hold only if its rule can give the other value in a space, and its first value.
    fn abilities(&mut self, bits: &[NodeId], corners: Vec<SatLit>) -> Vec<[SatLit; 2]> {
        let bounds = &self.of.bounds;
        let mut encoder = Encoder::over(&bounds.circuit, (0..).map(NodeId::new).zip(corners));
        let mut abilities = Vec::new();
        for &bit in bits {
            let [can_be_off, can_be_on] =
                [!bounds.rules[bit].low, bounds.rules[bit].high].map(|wire| encoder.encode(wire, &mut self.solver));
            abilities.push([self.from[bit], !self.from[bit]].map(|wants_off| {
                let can = self.solver.fresh();
                self.solver.add([!can, !wants_off, can_be_off]);
                self.solver.add([!can, wants_off, can_be_on]);
                can
            }));
        }
        abilities
    }

    fn leap(&mut self, wanted: Vec<SatLit>, context: &Context) -> Result<Option<Leap>, Halt> {
        loop {
            context.watch.check_turn()?;
            context.memory.reserve(self.solver.bytes())?;
            match self.solver.solve(wanted.iter().copied(), Conflicts::Unlimited) {
                Answer::Unsatisfiable => return Ok(None),
                Answer::Unknown => continue,
                Answer::Satisfiable => {}
            }
            let [from, to, chosen]: [State; 3] = [&self.from, &self.to, &self.changes]
                .map(|lits| lits.iter().map(|&lit| self.solver.value(lit)).collect());
            let (space, changing) = self.of.spread(&from, |bit| chosen.get(bit));
            let circle: Vec<NodeId> =
                self.from.ids().filter(|&bit| chosen.get(bit) && space.value(bit).is_some()).collect();
            if circle.is_empty() {
                return Ok(Some(Leap { states: [from, to], changing }));
            }
            let mut corners = self.corners.clone();
            for &bit in &circle {
                [corners[bit.index()], corners[self.from.len() + bit.index()]] = [self.from[bit]; 2];
            }
            let causes: Vec<SatLit> =
                self.abilities(&circle, corners).into_iter().map(|[can_turn, _]| can_turn).collect();
            let has_cause = self.solver.fresh();
            self.solver.add(causes.iter().copied().chain([!has_cause]));
            for (&bit, cause) in circle.iter().zip(causes) {
                self.solver.add([!cause, self.changes[bit]]);
                self.solver.add([!self.changes[bit], has_cause]);
            }
        }
    }
}
