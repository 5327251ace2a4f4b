//! Runs the update: interpreted at first, and compiled once that would pay.
//!
//! How long a job will run is seldom known. So blocks are counted, and the program is compiled when
//! interpreting has cost about as much as compiling does. A short job never waits for the compiler, and a
//! long one loses at most that much again. Both costs grow with the gates, so one count suits all networks.
//!
//! Where the processor has 512-bit vectors, they take every call that is long enough to pay for laying its blocks side by side.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::Lanes;
use super::kernel::Kernel;
use super::program::Program;
use super::wide::{Vector, WideKernel, has_wide_vectors};
use crate::ir::Network;

/// Compiling a gate takes about as long as interpreting it this many times.
const BREAK_EVEN_BLOCKS: usize = 6_000;
/// The same for 512-bit code, which needs no compiler.
const WIDE_BREAK_EVEN_BLOCKS: usize = 1_000;
/// With fewer nodes, a job is over before regrouping its gates would pay.
const SMALL: usize = 20;
/// Compiling cannot be interrupted, and past this it takes longer than Ctrl-C may.
const MOST_INSTRUCTIONS: usize = 40_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Compilation {
    /// If not, code is compiled when that pays.
    pub is_at_once: bool,
    /// Whether 512-bit vectors are used where there are any.
    pub may_be_wide: bool,
}

impl Compilation {
    pub const WHEN_IT_PAYS: Self = Self { is_at_once: false, may_be_wide: true };
    #[cfg(test)]
    pub const AT_ONCE: Self = Self { is_at_once: true, may_be_wide: true };

    pub fn is_wide(self) -> bool {
        self.may_be_wide && has_wide_vectors()
    }
}

struct Code {
    program: Program,
    interpreted_blocks: AtomicUsize,
    /// `None` where Cranelift cannot serve; the interpreter gives the same answers.
    kernel: OnceLock<Option<Kernel>>,
    /// What 512-bit code is made from, if it may be.
    wide_source: Option<Network>,
    wide: OnceLock<Option<WideKernel>>,
}

impl Code {
    fn has_earned(&self, break_even: usize, more_blocks: usize) -> bool {
        self.interpreted_blocks.load(Ordering::Relaxed).saturating_add(more_blocks) >= break_even
    }

    /// `None` unless it is there, or `blocks` more updates of a block would pay for it.
    fn kernel(&self, blocks: usize) -> Option<&Kernel> {
        if self.kernel.get().is_none() && !self.has_earned(BREAK_EVEN_BLOCKS, blocks) {
            return None;
        }
        let is_short = self.program.instructions.len() + self.program.size() <= MOST_INSTRUCTIONS;
        self.kernel.get_or_init(|| if is_short { Kernel::compile(&self.program).ok() } else { None }).as_ref()
    }

    fn wide(&self, blocks: usize) -> Option<&WideKernel> {
        let source = self.wide_source.as_ref()?;
        if self.wide.get().is_none() && !self.has_earned(WIDE_BREAK_EVEN_BLOCKS, blocks) {
            return None;
        }
        self.wide.get_or_init(|| WideKernel::compile(source).ok()).as_ref()
    }
}

/// Clones share their code, so each thread takes its own.
#[derive(Clone)]
pub struct Stepper {
    code: Arc<Code>,
    /// The interpreter's working space.
    slots: Vec<Lanes>,
    /// An update writes here, and then this and the states change places.
    spare: Vec<Lanes>,
    /// The working space of 512-bit code.
    vectors: Vec<Vector>,
}

impl Stepper {
    pub fn new(network: &Network, compilation: Compilation) -> Self {
        let program = if network.size() < SMALL { Program::new(network) } else { Program::shortest(network) };
        let may_be_wide = compilation.is_wide() && network.circuit.size() <= MOST_INSTRUCTIONS;
        let code = Code {
            program,
            interpreted_blocks: AtomicUsize::new(if compilation.is_at_once { BREAK_EVEN_BLOCKS } else { 0 }),
            kernel: OnceLock::new(),
            wide_source: may_be_wide.then(|| network.clone()),
            wide: OnceLock::new(),
        };
        Self { code: Arc::new(code), slots: Vec::new(), spare: Vec::new(), vectors: Vec::new() }
    }

    pub fn size(&self) -> usize {
        self.code.program.size()
    }

    /// The number of instructions in one update, loads and stores aside.
    pub fn cost(&self) -> usize {
        self.code.program.instructions.len()
    }

    /// Whether long calls use 512-bit vectors.
    pub fn is_wide(&self) -> bool {
        self.code.wide_source.is_some()
    }

    #[cfg(test)]
    pub fn is_compiled(&self) -> bool {
        matches!(self.code.kernel.get(), Some(Some(_))) || matches!(self.code.wide.get(), Some(Some(_)))
    }

    /// Announces `blocks` updates of a block, so that compiling need not wait for them.
    pub fn expect(&self, blocks: usize) {
        if !self.is_wide() || self.code.wide(blocks).is_none() {
            self.code.kernel(blocks);
        }
    }

    /// Updates every block of `states`, `updates` times.
    pub fn advance(&mut self, states: &mut Vec<Lanes>, updates: usize) {
        let size = self.size();
        let Some(blocks) = states.len().checked_div(size) else { return };
        let work = blocks.saturating_mul(updates);
        if work >= super::WIDE_BLOCKS
            && self.is_wide()
            && let Some(wide) = self.code.wide(work)
        {
            return wide.run(states, updates, &mut self.vectors);
        }
        let kernel = self.code.kernel(work);
        if self.code.kernel.get().is_none() {
            self.code.interpreted_blocks.fetch_add(work, Ordering::Relaxed);
        }
        self.spare.resize(states.len(), Lanes::NONE);
        for _ in 0..updates {
            match kernel {
                Some(kernel) => kernel.run(states, &mut self.spare, blocks),
                None => self.code.program.interpret(states, &mut self.spare, &mut self.slots),
            }
            std::mem::swap(states, &mut self.spare);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::{Circuit, NodeId};

    #[test]
    fn blocks_that_are_announced_and_then_run_count_once() {
        let mut circuit = Circuit::default();
        let flip = !circuit.var(NodeId::new(0));
        let mut stepper = Stepper::new(
            &Network::new(circuit, vec![flip].into()),
            Compilation { may_be_wide: false, ..Compilation::WHEN_IT_PAYS },
        );
        let job = BREAK_EVEN_BLOCKS / 3 * 2;
        stepper.expect(job);
        stepper.advance(&mut vec![Lanes::NONE], job);
        assert!(!stepper.is_compiled());
        stepper.expect(job);
        assert!(stepper.is_compiled());
    }
}
