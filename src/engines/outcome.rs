//! How a search ended.

use crate::watch::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Complete,
    /// Every attractor was counted, but not all were listed.
    Counted(Stop),
    /// There may be more attractors than were counted.
    Stopped(Stop),
}

impl Outcome {
    pub fn stop(self) -> Option<Stop> {
        match self {
            Self::Complete => None,
            Self::Counted(stop) | Self::Stopped(stop) => Some(stop),
        }
    }

    pub fn is_counted(self) -> bool {
        !matches!(self, Self::Stopped(_))
    }

    /// The outcome of a result that is made of two others. It has the reason that matters more.
    pub fn and(self, other: Self) -> Self {
        let Some(stop) = self.stop().into_iter().chain(other.stop()).max_by_key(|&stop| importance(stop)) else {
            return Self::Complete;
        };
        if self.is_counted() && other.is_counted() { Self::Counted(stop) } else { Self::Stopped(stop) }
    }
}

fn importance(stop: Stop) -> u8 {
    match stop {
        Stop::TooManyStates => 0,
        Stop::TooLarge(_) | Stop::TooLargeForBdds(_) | Stop::PastLimit(_) | Stop::Memory(_) => 1,
        Stop::Interrupted | Stop::TimedOut => 2,
        Stop::Inconsistent(_) => 3,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_is_counted_only_if_both_halves_are_and_has_the_users_reason() {
        let too_long = Outcome::Counted(Stop::TooManyStates);
        assert_eq!(Outcome::Complete.and(Outcome::Complete), Outcome::Complete);
        assert_eq!(Outcome::Complete.and(too_long), too_long);
        assert_eq!(Outcome::Stopped(Stop::TimedOut).and(too_long), Outcome::Stopped(Stop::TimedOut));
        assert_eq!(too_long.and(Outcome::Stopped(Stop::Memory(1))), Outcome::Stopped(Stop::Memory(1)));
    }
}
