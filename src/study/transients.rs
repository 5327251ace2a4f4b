//! How long the way to an attractor is.

use num_bigint::BigUint;

use super::{Heading, Subject, ratio};
use crate::engines::Context;
use crate::strategy;
use crate::watch::Stop;

pub struct Transients {
    pub heading: Heading,
    /// The number of states at each distance from their attractor, from 0.
    pub depths: Vec<BigUint>,
    pub without_predecessor: BigUint,
    pub total: BigUint,
}

impl Transients {
    pub fn of(subject: &Subject, context: &Context) -> Result<Self, Stop> {
        let found = strategy::transients(&subject.system(&subject.free_network(), context), context)?;
        let total = subject.state_count();
        // Periodic states have a predecessor, and the deepest of the others have none.
        let deepest = found.depths[1..].last().unwrap_or(&BigUint::ZERO);
        if found.depths.iter().sum::<BigUint>() != total
            || found.image < found.depths[0]
            || &found.image + deepest > total
        {
            return Err(Stop::Inconsistent("the depths do not add up to the number of states"));
        }
        if found.depths.len() > context.settings.max_states {
            return Err(Stop::TooManyStates);
        }
        let heading = subject.heading(context.settings.periods);
        Ok(Self { heading, depths: found.depths, without_predecessor: &total - found.image, total })
    }

    pub fn mean(&self) -> f64 {
        ratio(&self.depths.iter().enumerate().map(|(depth, count)| count * depth).sum(), &self.total)
    }
}
