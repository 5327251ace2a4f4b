//! Runs the update: interpreted at first, and compiled once that would pay.
//!
//! How long a job will run is seldom known. So blocks are counted, and the program is compiled when
//! interpreting has cost about as much as compiling does. A short job never waits for the compiler, and a
//! long one loses at most that much again. Both costs grow with the gates, so one count suits all networks.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::Lanes;
use super::kernel::Kernel;
use super::program::Program;
use crate::ir::Network;

/// Compiling a gate takes about as long as interpreting it this many times.
const BREAK_EVEN_BLOCKS: usize = 6_000;
/// With fewer nodes, a job is over before regrouping its gates would pay.
const SMALL: usize = 20;
/// Compiling cannot be interrupted, and past this it takes longer than Ctrl-C may.
const MOST_INSTRUCTIONS: usize = 40_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compilation {
    WhenItPays,
    AtOnce,
}

struct Code {
    program: Program,
    interpreted_blocks: AtomicUsize,
    /// `None` where Cranelift cannot serve; the interpreter gives the same answers.
    kernel: OnceLock<Option<Kernel>>,
}

impl Code {
    fn compile(&self) -> Option<Kernel> {
        if self.program.instructions.len() + self.program.size() > MOST_INSTRUCTIONS {
            return None;
        }
        Kernel::compile(&self.program).ok()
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
}

impl Stepper {
    pub fn new(network: &Network, compilation: Compilation) -> Self {
        let head_start = if compilation == Compilation::AtOnce { BREAK_EVEN_BLOCKS } else { 0 };
        let code = Code {
            program: if network.size() < SMALL { Program::new(network) } else { Program::shortest(network) },
            interpreted_blocks: head_start.into(),
            kernel: OnceLock::new(),
        };
        Self { code: Arc::new(code), slots: Vec::new(), spare: Vec::new() }
    }

    pub fn size(&self) -> usize {
        self.code.program.size()
    }

    /// The number of instructions in one update, loads and stores aside.
    pub fn cost(&self) -> usize {
        self.code.program.instructions.len()
    }

    #[cfg(test)]
    pub fn is_compiled(&self) -> bool {
        matches!(self.code.kernel.get(), Some(Some(_)))
    }

    /// Announces `blocks` updates of a block, so that compiling need not wait for them.
    pub fn expect(&self, blocks: usize) {
        let code = &*self.code;
        if code.interpreted_blocks.load(Ordering::Relaxed).saturating_add(blocks) >= BREAK_EVEN_BLOCKS {
            code.kernel.get_or_init(|| code.compile());
        }
    }

    /// Updates every block of `states`, `updates` times.
    pub fn advance(&mut self, states: &mut Vec<Lanes>, updates: usize) {
        let size = self.size();
        let Some(blocks) = states.len().checked_div(size) else { return };
        if self.code.kernel.get().is_none() {
            self.expect(blocks * updates);
            self.code.interpreted_blocks.fetch_add(blocks * updates, Ordering::Relaxed);
        }
        self.spare.resize(states.len(), Lanes::NONE);
        for _ in 0..updates {
            match self.code.kernel.get() {
                Some(Some(kernel)) => kernel.run(states, &mut self.spare, blocks),
                _ => self.code.program.interpret(states, &mut self.spare, &mut self.slots),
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
        let mut stepper = Stepper::new(&Network::new(circuit, vec![flip].into()), Compilation::WhenItPays);
        let job = BREAK_EVEN_BLOCKS / 3 * 2;
        stepper.expect(job);
        stepper.advance(&mut vec![Lanes::NONE], job);
        assert!(!stepper.is_compiled());
        stepper.expect(job);
        assert!(stepper.is_compiled());
    }
}
