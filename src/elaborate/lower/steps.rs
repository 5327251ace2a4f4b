//! The prices of work. Starting on one expression is one step, and the rest are measured against that.

use crate::limits;
use crate::syntax::ast::Block;

/// What a stored member or instance costs: this is what bounds memory.
pub const MEMBER_COST: u64 = 40;
/// An element of an array, which takes a fifth of the memory of a member.
pub const ELEMENT_COST: u64 = 8;
/// A call, apart from its arguments and its body.
pub const CALL_COST: u64 = 4;
/// Copying one term of a sum.
pub const TERM_COST: u64 = 4;
/// Comparing sums builds gates, and costs this many times as much as copying them.
pub const COMPARISON_FACTOR: u64 = 8;

/// One turn of a loop, apart from what its statements do.
pub fn turn_cost(body: &Block) -> u64 {
    const FRAME_COST: u64 = 4;
    FRAME_COST + body.statements.len() as u64
}

/// How many steps expansion may take before it is refused.
#[derive(Clone, Copy)]
pub enum Effort {
    Full,
    /// An editor cannot wait for a loop whose bound is half typed.
    Interactive,
}

impl Effort {
    pub(super) fn steps(self) -> u64 {
        match self {
            Self::Full => limits::STEPS,
            Self::Interactive => 4_000_000,
        }
    }
}
