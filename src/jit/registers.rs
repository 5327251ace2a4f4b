//! Decides which nodes stay in registers between uses. Loads are what limits the update,
//! but a node kept too long spills something else, where loading it again is nearly free.

use super::program::Program;
use crate::ids::Id;

/// Of the sixteen, the rest are left for Cranelift's own moves and constants.
const REGISTERS: u32 = 13;
/// Bounds the work for each use.
const LONGEST_WAIT: usize = 200;

/// For each instruction and operand: whether it is a node that stays loaded until its next use.
pub fn nodes_to_keep(program: &Program) -> Vec<[bool; 2]> {
    let (size, length) = (program.size(), program.instructions.len());
    let mut last_use: Vec<Option<(usize, usize)>> = vec![None; size + 1 + length];
    let mut waits = Vec::new();
    for (now, instruction) in program.instructions.iter().enumerate() {
        for (side, slot) in instruction.operands.iter().enumerate() {
            let earlier = last_use[slot.index()].replace((now, side));
            waits.extend(
                earlier
                    .filter(|&(then, _)| slot.index() < size && now - then <= LONGEST_WAIT)
                    .map(|(then, side)| (then..now, side)),
            );
        }
    }
    // Results of instructions have first call on the registers.
    let (mut ending, mut live) = (vec![0; length], 0);
    last_use[size + 1..].iter().flatten().for_each(|&(last, _)| ending[last] += 1);
    let count_live = |(ended, used): (&u32, &Option<_>)| {
        live = live - ended + u32::from(used.is_some());
        live
    };
    let mut in_use: Vec<u32> = ending.iter().zip(&last_use[size + 1..]).map(count_live).collect();

    let mut keeps = vec![[false; 2]; length];
    waits.sort_by_key(|(wait, _)| wait.len());
    for (wait, side) in waits {
        if in_use[wait.clone()].iter().all(|&registers| registers < REGISTERS) {
            keeps[wait.start][side] = true;
            in_use[wait].iter_mut().for_each(|registers| *registers += 1);
        }
    }
    keeps
}
