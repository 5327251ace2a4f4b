//! The jumps of one asynchronous run: interpreted at first, and compiled once that would pay.
//!
//! The code has no rate in it, and no word of which nodes are held: those are numbers in the run's own table. So mutants and
//! patients of one model share one compilation.

#[allow(unsafe_code, reason = "calling generated code")]
mod compiled;
mod machine;
mod plan;
mod tree;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

pub use plan::WatchedId;

use self::compiled::Compiled;
use self::machine::{Scratch, Store};
use self::plan::{Plan, Routine, RoutineId};
use crate::ids::{Id, ids};
use crate::ir::{ComponentId, Lit, Process, Real, Term, usable_rate};
use crate::watch::{Stop, Watch};

/// Compiling an instruction takes about as long as interpreting it this many times.
const BREAK_EVEN: usize = 500;

/// Compiling a routine cannot be interrupted, and past this it takes longer than Ctrl-C may.
const LONGEST_ROUTINE: usize = 40_000;

/// More would take over ten seconds to compile, and would not fit the processor's caches.
const MOST_INSTRUCTIONS: usize = 5_000_000;

struct Code {
    /// The process with every number at 0, as it was before the plan added to its circuit.
    shape: Process,
    plan: Plan,
    /// The instructions that are still to be interpreted before compiling pays.
    patience: AtomicUsize,
    /// One thread compiles, and the others go on interpreting.
    compiling: Mutex<()>,
    /// `None` where Cranelift cannot serve.
    compiled: OnceLock<Option<Compiled>>,
}

/// The code of the last few shapes.
#[derive(Clone, Default)]
pub struct JumpCache(Arc<Mutex<Vec<Arc<Code>>>>);

/// Clones share their code, so each thread takes its own.
#[derive(Clone)]
pub struct Jumper {
    code: Arc<Code>,
    store: Store,
    /// For each component, what its factors are while it is free.
    factors: Vec<[f64; 2]>,
    scratch: Scratch<u8, f64>,
    interpreted: usize,
}

impl JumpCache {
    /// Every bit is off. `may_take` is asked for memory.
    pub fn jumper(
        &self,
        process: &Process,
        watched: &[Lit],
        may_take: impl Fn(u64) -> Result<(), Stop>,
    ) -> Result<Jumper, Stop> {
        const MOST_KEPT: usize = 8;
        let mut shape = process.clone();
        for term in shape.rates.terms.0.iter_mut().filter(|term| matches!(term, Term::Number(_))) {
            *term = Term::Number(Real(0.0));
        }
        let mut kept = self.0.lock().expect("making a plan does not panic");
        let code = match kept.iter().position(|code| code.shape == shape && *code.plan.watched == *watched) {
            Some(place) => kept.remove(place),
            None => Arc::new(Code::new(Plan::new(shape.clone(), watched, may_take)?, shape)),
        };
        kept.insert(0, code.clone());
        kept.truncate(MOST_KEPT);
        Ok(Jumper::new(code, process))
    }
}

impl Code {
    fn new(plan: Plan, shape: Process) -> Self {
        let size: usize = plan.routines.iter().map(Routine::size).sum();
        let fits = size + plan.number_count() <= MOST_INSTRUCTIONS
            && plan.routines.iter().all(|it| it.size() <= LONGEST_ROUTINE);
        let compiled = if fits { OnceLock::new() } else { OnceLock::from(None) };
        Self {
            shape,
            plan,
            patience: AtomicUsize::new(size.saturating_mul(BREAK_EVEN)),
            compiling: Mutex::default(),
            compiled,
        }
    }
}

impl Jumper {
    /// Every rate is multiplied by this, so that a million of the largest float still have a sum.
    pub const SCALE: f64 = 1.0 / (1u32 << 20) as f64;

    fn new(code: Arc<Code>, process: &Process) -> Self {
        let (plan, terms) = (&code.plan, &process.rates.terms);
        let mut numbers = plan.tree.blank();
        let factor = |root| Self::SCALE * terms.as_number(root).map_or(1.0, usable_rate);
        let factors: Vec<[f64; 2]> = process.rates.of.iter().map(|roots| roots.map(factor)).collect();
        numbers.extend(factors.as_flattened());
        numbers.extend(terms.0.ids().map(|term| terms.as_number(term).unwrap_or(0.0)));
        let store = Store { bytes: vec![0; plan.byte_count()], numbers };
        Self { store, factors, scratch: Scratch::new(plan, 0, 0.0), interpreted: 0, code }
    }

    /// Compiles the code if that is due. It is to be called now and then. Returns whether this call did.
    pub fn tend(&mut self, is_at_once: bool, watch: &Watch) -> bool {
        let (code, spent) = (&*self.code, std::mem::take(&mut self.interpreted));
        if code.compiled.get().is_some() {
            return false;
        }
        let before = code.patience.update(Ordering::Relaxed, Ordering::Relaxed, |left| left.saturating_sub(spent));
        if before > spent && !is_at_once {
            return false;
        }
        let Ok(_alone) = code.compiling.try_lock() else { return false };
        if code.compiled.get().is_some() {
            return false;
        }
        let compiled = Compiled::new(&code.plan, watch).ok();
        // The time-out of one mutant must not keep the next from compiling.
        (compiled.is_some() || watch.check().is_ok()) && code.compiled.set(compiled).is_ok()
    }

    /// A byte for each bit.
    pub fn bits(&self) -> &[u8] {
        &self.store.bytes[..self.code.plan.process.network.size()]
    }

    /// [`Self::refresh`] must follow a change.
    pub fn bits_mut(&mut self) -> &mut [u8] {
        &mut self.store.bytes[..self.code.plan.process.network.size()]
    }

    /// [`Self::refresh`] must follow.
    pub fn hold(&mut self, component: ComponentId, is_held: bool) {
        for (way, factor) in self.factors[component.index()].into_iter().enumerate() {
            self.store.numbers[self.code.plan.factor_place(component, way).index()] =
                if is_held { 0.0 } else { factor };
        }
    }

    pub fn refresh(&mut self) {
        for routine in self.factors.len()..self.code.plan.routines.len() {
            self.run(RoutineId::new(routine));
        }
    }

    /// A byte for each watched wire.
    #[inline]
    pub fn watched(&self) -> &[u8] {
        &self.store.bytes[self.code.plan.process.network.size()..]
    }

    /// Of all that could move, times [`Self::SCALE`].
    #[inline]
    pub fn total_rate(&self) -> f64 {
        self.store.numbers[self.code.plan.tree.total.index()]
    }

    /// Moves the component at `fraction` of the total rate, which is above 0.
    #[inline]
    pub fn jump(&mut self, fraction: f64) -> ComponentId {
        let component = self.code.plan.tree.pick(&self.store.numbers, fraction);
        self.move_one(component);
        component
    }

    /// The components that could move, each with its part of the total rate.
    pub fn moving(&self) -> impl Iterator<Item = (ComponentId, f64)> {
        ids(self.factors.len()).zip(self.store.numbers.iter().copied()).filter(|&(_, rate)| rate > 0.0)
    }

    /// Moves one of those. What it does to the bits depends only on the bits.
    #[inline]
    pub fn move_one(&mut self, component: ComponentId) {
        self.run(RoutineId::new(component.index()));
    }

    /// The wires that a jump of `component` may change.
    #[inline]
    pub fn watching(&self, component: ComponentId) -> &[WatchedId] {
        &self.code.plan.routines[RoutineId::new(component.index())].watched
    }

    #[inline]
    fn run(&mut self, routine: RoutineId) {
        match self.code.compiled.get() {
            Some(Some(compiled)) => compiled.run(routine, &mut self.store),
            _ => self.interpret(routine),
        }
    }

    #[inline(never)]
    fn interpret(&mut self, routine: RoutineId) {
        let routine = &self.code.plan.routines[routine];
        self.scratch.perform(routine, &self.code.plan, &mut self.store);
        self.interpreted += routine.size();
    }
}
