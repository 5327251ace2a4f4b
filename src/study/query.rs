//! Whether a CTL formula holds in the states of a start.

use num_bigint::BigUint;

use super::{Heading, Question, Subject};
use crate::engines::sets::{Direction, Steps};
use crate::engines::temporal::{Decision, Path, decide};
use crate::engines::{Context, Leap, Permissive};
use crate::ids::Id;
use crate::ir::{Circuit, Copier, Formula, Frequency, Lit, Mode, Network, NodeId, Probe, Role, Space, Start, State};
use crate::logic::Known;
use crate::sat::{Conflicts, Witness, find_witness};
use crate::system::System;
use crate::watch::{Halt, Stop};

pub struct Query {
    pub heading: Heading,
    pub formula: String,
    pub starts: BigUint,
    /// The starts in which it holds.
    pub satisfying: Result<BigUint, Stop>,
    pub path: Option<Path>,
}

impl Query {
    /// The atoms of `formula` are wires of the subject's model. Under permissive update it is `EF` of one, or its negation.
    pub fn decide(subject: &Subject, (text, formula): (&str, &Formula), context: &Context) -> Self {
        let decision = subject.decide(formula, context).map_err(Halt::outside_a_race);
        let mut query = Self::unknown(subject, text, Stop::Interrupted, context);
        (query.satisfying, query.path) = match decision {
            Ok(Decision { satisfying, path }) => (Ok(satisfying), path),
            Err(stop) => (Err(stop), None),
        };
        query
    }

    pub fn unknown(subject: &Subject, text: &str, stop: Stop, context: &Context) -> Self {
        let heading = subject.heading(context.settings.periods);
        Self {
            heading,
            formula: text.to_owned(),
            starts: subject.free_start().count(),
            satisfying: Err(stop),
            path: None,
        }
    }

    /// In every start.
    pub fn holds(&self) -> Option<bool> {
        Some(*self.satisfying.as_ref().ok()? == self.starts)
    }
}

impl Subject<'_> {
    fn decide(&self, formula: &Formula, context: &Context) -> Result<Decision, Halt> {
        let mut model = self.without_condition();
        let mut formula = formula.clone();
        if model.update.mode() == Mode::Asynchronous {
            self.name_attractors(&mut formula, &mut model.network.circuit, context);
        }
        model.network.probes.extend(formula.atoms().into_iter().map(|wire| Probe { role: Role::Sometimes, wire }));
        let region = Subject { model: &model, ..self.within(&self.space_of_start()) };
        let (network, start) = (region.free_network(), region.free_start());
        let mut wires = network.sometimes_required();
        formula.replace_atoms(&mut |_| wires.next().expect("each atom has its probe"));
        let system = region.dynamics(&network, context);
        if system.mode == Mode::Permissive {
            let mut decision = decide_permissively(&formula, &system, &start, context)?;
            for state in decision.path.iter_mut().flat_map(|path| &mut path.states) {
                *state = region.whole_state(state);
            }
            return Ok(decision);
        }
        let mut decision = decide(&formula, &system, &start, context)?;
        if let Some(path) = &mut decision.path {
            path.states = path.states.iter().map(|state| region.whole_state(state)).collect();
            self.replay(path)?;
        }
        Ok(decision)
    }

    /// `EF AG p` holds just where an attractor that always has `p` can be reached, and those are far easier to find than
    /// all the states of `AG p`. So they take its place, if they are few.
    fn name_attractors(&self, formula: &mut Formula, circuit: &mut Circuit, context: &Context) {
        const MOST_ATTRACTORS: usize = 1_000;
        for part in formula.parts_mut() {
            self.name_attractors(part, circuit, context);
        }
        let Some((inner, true)) = formula.as_possibly().map(Formula::unsigned) else { return };
        let Some(&Formula::Atom(never)) = inner.as_possibly() else { return };
        let mut model = self.without_condition();
        model.network.circuit = circuit.clone();
        model.network.require(Frequency::Always, !never);
        let brief = context.portion(0.0).one_of_many().with(|settings| settings.max_states = MOST_ATTRACTORS);
        let inside = Subject { model: &model, start: None, ..self.within(&self.space_of_start()) };
        let found = inside.answer(Question::Attractors, &brief);
        if found.stop().is_some() {
            return;
        }
        let mut targets = Vec::new();
        for attractor in &found.attractors {
            // Whatever else a trap space holds, `AG p` is true all over one that has `p` all over.
            let is_safe = Known::within(&attractor.enclosure(), &model.network.circuit).of(never) == Some(false);
            let target =
                if is_safe { attractor.enclosure().into_owned() } else { Space::of_state(&attractor.states()[0]) };
            targets.push(target.wire(circuit));
        }
        *formula = Formula::Atom(circuit.any(targets)).possibly();
    }

    /// On the plain evaluator, and the model as written.
    fn replay(&self, path: &Path) -> Result<(), Stop> {
        let (system, free) = (self.whole_system(), self.free_components());
        let mut circuit = Circuit::default();
        let is_start = self.free_start().wire(&self.free_levels(), &mut circuit);
        let first = self.free_state(&path.states[0]);
        let follows = |state: &State, next: &State| {
            if system.is_deterministic() {
                return self.whole_state(&self.free_state(&system.network.update(state))) == *next;
            }
            let successors: Vec<State> = system.asynchronous_successors(state, &free).collect();
            successors.contains(next) || (successors.is_empty() && state == next)
        };
        let later = path.states[1..].iter().chain(path.loops_to.map(|place| &path.states[place]));
        if circuit.evaluate(|bit| first.get(bit)).of(is_start)
            && path.states.iter().zip(later).all(|(state, next)| follows(state, next))
        {
            return Ok(());
        }
        Err(Stop::Inconsistent("a path that was found does not follow the model's rules"))
    }
}

fn decide_permissively(formula: &Formula, system: &System, start: &Start, context: &Context) -> Result<Decision, Halt> {
    let (positive, is_negated) = formula.unsigned();
    let Some(&Formula::Atom(goal)) = positive.as_possibly() else { unreachable!("no other formula is taken") };
    let permissive = Permissive::new(system, start, context)?;
    let (count, leap) = permissive.reach(goal, context.thresholds().listed_for_formulas / 16, context)?;
    let count = match count {
        Some(count) => count,
        None => {
            let mut circuit = system.network.circuit.clone();
            let (is_start, is_real) = (start.wire(&system.levels, &mut circuit), system.levels.is_real(&mut circuit));
            let goal = circuit.and(goal, is_real);
            let mut doubled = Circuit::default();
            let changing: Vec<Lit> =
                system.network.nodes().map(|bit| doubled.var(NodeId::new(2 * bit.index() + 1))).collect();
            let is_settled = !doubled.any(changing);
            let mut copier = Copier::new(&circuit);
            let wires = [is_start, goal].map(|wire| {
                let wire = copier.copy(wire, &mut doubled, |doubled, bit| doubled.var(NodeId::new(2 * bit.index())));
                doubled.and(wire, is_settled)
            });
            Steps::most_permissive(&permissive.bounds).solve(context, |sets| {
                let wanted = sets.of_wires(&doubled, &wires)?;
                let before = sets.closure(&wanted[1], Direction::Backward)?;
                let satisfying = sets.and(&before, &wanted[0])?;
                Ok(sets.count(&satisfying))
            })?
        }
    };
    if let Some(leap) = &leap {
        replay_leap(leap, &system.network, context)?;
    }
    let path = leap.map(|Leap { states, .. }| {
        let mut states = states.to_vec();
        states.dedup();
        Path { is_witness: !is_negated, ..Path::shortest(states) }
    });
    Ok(Decision { satisfying: if is_negated { start.count() - count } else { count }, path })
}

/// Each node must have a state, among those that the others span by then, in which its plain rule lets it move.
fn replay_leap(Leap { states: [from, to], changing }: &Leap, network: &Network, context: &Context) -> Result<(), Stop> {
    let can_become = |bit: NodeId, value: bool, space: &Space| {
        let mut circuit = Circuit::default();
        let inside = |circuit: &mut Circuit, var| space.value(var).map_or_else(|| circuit.var(var), Lit::from);
        let rule = Copier::new(&network.circuit).copy(network.rules[bit] ^ !value, &mut circuit, inside);
        match find_witness(&circuit, rule, network.size(), Conflicts::Unlimited, &context.watch) {
            Witness::Found(free) => {
                Ok(network.circuit.evaluate(|var| space.value(var).unwrap_or(free.get(var))).of(network.rules[bit])
                    == value)
            }
            Witness::Impossible => Ok(false),
            Witness::Unknown => Err(context.watch.reason()),
        }
    };
    let mut space = Space::of_state(from);
    let mut is_real = true;
    for &bit in changing {
        is_real &= can_become(bit, !from.get(bit), &space)?;
        space.free(bit);
    }
    for &bit in changing.iter().filter(|&&bit| from.get(bit) == to.get(bit)) {
        is_real &= can_become(bit, to.get(bit), &space)?;
    }
    if is_real && space.holds(to) {
        Ok(())
    } else {
        Err(Stop::Inconsistent("a path that was found does not follow the model's rules"))
    }
}
