//! One of several equal parts of a job.

use std::ops::Range;

/// Part `index` of `count`, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// This shard's part of `0..total`.
    pub fn of(self, total: u64) -> Range<u64> {
        let boundary = |index: u64| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        boundary(self.index)..boundary(self.index + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_tile_the_whole_even_when_they_outnumber_it() {
        let parts = |count, total| (0..count).map(|index| Shard { index, count }.of(total)).collect::<Vec<_>>();
        assert_eq!(parts(3, 10), [0..3, 3..6, 6..10]);
        assert_eq!(parts(3, 1), [0..0, 0..0, 0..1]);
        assert_eq!(parts(2, u64::MAX)[1].end, u64::MAX);
    }
}
