//! The stated limits of size and depth. Input past one is refused by name.

pub const FILE_BYTES: u64 = 256 << 20;
pub const NODES: usize = 1_000_000;
pub const GATES: usize = 50_000_000;
/// To expand a `.ban` model.
pub const STEPS: u64 = 200_000_000;
pub const EXPRESSION_DEPTH: usize = 100_000;
/// Instances, imports and nested loops.
pub const NESTING_DEPTH: usize = 256;
/// In one step of a block-parallel schedule.
pub const SUBSTEPS: usize = 10_000;
/// In all the substeps of a schedule together, unless the model itself is about as large.
pub const GATES_IN_SUBSTEPS: usize = 10_000_000;
/// In one table that a `.ban` file reads.
pub const TABLE_CELLS: usize = 10_000_000;
/// The tests that the loops of one file make.
pub const TEST_CASES: usize = 10_000;
pub const TERMS_IN_A_RATE: usize = 10_000;
/// Of a number that depends on the state, and that is compared, or subtracts, or has a logarithm or an exponential.
pub const VALUES_OF_A_RATE: usize = 1_024;
