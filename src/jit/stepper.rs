//! Runs the update: interpreted at first, and compiled once that would pay.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::Lanes;
use super::kernel::Kernel;
use super::program::Program;
use crate::ir::{Network, NodeId};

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

/// Clones share their code, so each thread or mutant takes its own.
#[derive(Clone)]
pub struct Stepper {
    code: Arc<Code>,
    held: Vec<(NodeId, bool)>,
    slots: Vec<Lanes>,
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
        Self { code: Arc::new(code), held: Vec::new(), slots: Vec::new(), spare: Vec::new() }
    }

    /// The same code, with some nodes overridden after each update.
    pub fn holding(&self, held: &[(NodeId, bool)]) -> Self {
        Self { held: held.to_vec(), ..self.clone() }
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
        let Code { program, interpreted_blocks, kernel } = &*self.code;
        if kernel.get().is_none()
            && interpreted_blocks.fetch_add(blocks.min(BREAK_EVEN_BLOCKS), Ordering::Relaxed) + blocks
                >= BREAK_EVEN_BLOCKS
        {
            kernel.get_or_init(|| {
                (self.cost() + self.size() <= MOST_INSTRUCTIONS).then(|| Kernel::compile(program).ok()).flatten()
            });
        }
    }

    /// Updates every block of `states`, `updates` times.
    pub fn advance(&mut self, states: &mut Vec<Lanes>, updates: usize) {
        let size = self.size();
        let Some(blocks) = states.len().checked_div(size) else { return };
        self.expect(blocks * updates);
        self.spare.resize(states.len(), Lanes::NONE);
        for _ in 0..updates {
            match self.code.kernel.get() {
                Some(Some(kernel)) => kernel.run(states, &mut self.spare, blocks),
                _ => self.code.program.interpret(states, &mut self.spare, &mut self.slots),
            }
            std::mem::swap(states, &mut self.spare);
            for &(node, value) in &self.held {
                states
                    .iter_mut()
                    .skip(crate::ids::Id::index(node))
                    .step_by(size)
                    .for_each(|lanes| *lanes = Lanes::splat(value));
            }
        }
    }
}
