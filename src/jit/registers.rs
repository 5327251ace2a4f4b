//! Decides which nodes stay in registers between uses.
//!
//! Loads are what limits the update, but a node kept too long spills something else, where loading it
//! again is nearly free. So the results of instructions, which have no copy in memory, are given registers
//! first. What is left goes to the waits between two uses of a node, shortest first, since each saves one
//! load and a short one is least in the way.
//!
//! Say one register is left, `a` is read by instructions 0 and 5, and `b` by 2 and 3. Then `b` is kept
//! from 2 to 3, and `a` is loaded twice. Any choice gives the same results; only the speed differs.

use std::ops::Range;

use super::program::Program;
use crate::ids::Id;

/// Of the sixteen, the rest are left for Cranelift's own moves and constants.
const REGISTERS: u32 = 13;
/// Bounds the work for each use.
const LONGEST_WAIT: usize = 200;

#[derive(Clone, Copy)]
struct Use {
    instruction: usize,
    /// Which of the two operands.
    side: usize,
}

/// From one use of a node to the next.
struct Wait {
    instructions: Range<usize>,
    /// The side of the earlier use.
    side: usize,
}

/// For each instruction and operand: whether it is a node that stays loaded until its next use.
pub fn nodes_to_keep(program: &Program) -> Vec<[bool; 2]> {
    let size = program.size();
    let mut last_use: Vec<Option<Use>> = vec![None; size + 1 + program.instructions.len()];
    let mut waits = Vec::new();
    for (now, instruction) in program.instructions.iter().enumerate() {
        for (side, slot) in instruction.operands.iter().enumerate() {
            let is_node = slot.index() < size;
            if is_node
                && let Some(earlier) = last_use[slot.index()]
                && now - earlier.instruction <= LONGEST_WAIT
            {
                waits.push(Wait { instructions: earlier.instruction..now, side: earlier.side });
            }
            last_use[slot.index()] = Some(Use { instruction: now, side });
        }
    }

    let mut in_use = registers_for_results(&last_use[size + 1..]);
    let mut keeps = vec![[false; 2]; program.instructions.len()];
    waits.sort_by_key(|wait| wait.instructions.len());
    for wait in waits {
        let meanwhile = &mut in_use[wait.instructions.clone()];
        if meanwhile.iter().all(|&registers| registers < REGISTERS) {
            keeps[wait.instructions.start][wait.side] = true;
            for registers in meanwhile {
                *registers += 1;
            }
        }
    }
    keeps
}

/// After each instruction, the number of results that are still to be read. `last_use` is of each result.
fn registers_for_results(last_use: &[Option<Use>]) -> Vec<u32> {
    let mut freed_by = vec![0; last_use.len()];
    for last in last_use.iter().flatten() {
        freed_by[last.instruction] += 1;
    }
    let mut in_use = Vec::with_capacity(last_use.len());
    let mut live = 0;
    for (freed, last) in freed_by.into_iter().zip(last_use) {
        live -= freed;
        if last.is_some() {
            live += 1;
        }
        in_use.push(live);
    }
    in_use
}

#[cfg(test)]
mod tests {
    use super::super::program::{Instruction, Operation, Slot, SlotLit};
    use super::*;

    fn program(size: usize, operands: impl IntoIterator<Item = [usize; 2]>) -> Program {
        let and = |slots: [usize; 2]| Instruction { operation: Operation::And, operands: slots.map(Slot::new) };
        Program {
            instructions: operands.into_iter().map(and).collect(),
            results: vec![SlotLit::default(); size].into(),
        }
    }

    #[test]
    fn only_a_node_that_is_read_again_is_kept() {
        // Slot 4 is the result of the first instruction.
        let keeps = nodes_to_keep(&program(3, [[0, 1], [4, 2], [4, 1]]));
        assert_eq!(keeps, [[false, true], [false, false], [false, false]]);
    }

    #[test]
    fn the_longest_waits_go_without_a_register() {
        // Sixteen nodes are read in pairs, and then again in the opposite order.
        let pairs = (0..8).chain((0..8).rev()).map(|pair| [2 * pair, 2 * pair + 1]);
        let keeps = nodes_to_keep(&program(16, pairs));
        assert_eq!(keeps[..2], [[false, false], [true, false]]);
        assert_eq!(keeps[2..8], [[true, true]; 6]);
    }
}
