//! The stated limits of size and depth. Input past one is refused by name.

pub const FILE_BYTES: u64 = 256 << 20;
pub const NODES: usize = 1_000_000;
pub const GATES: usize = 50_000_000;
/// To expand a `.ban` model.
pub const STEPS: u64 = 200_000_000;
pub const EXPRESSION_DEPTH: usize = 100_000;
/// Instances, imports and nested loops.
pub const NESTING_DEPTH: usize = 256;
