//! Parts of a job, for a scheduler to spread over machines.

mod file;
mod job;
mod merge;

pub use file::{MARK as SHARD_MARK, ShardFile};
pub use job::ShardJob;
pub use merge::{Merged, merge};
