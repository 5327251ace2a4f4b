//! Makes sure that a list which is said to be too long really is.
//!
//! Under a bound on periods, a part of a network can have more attractors than the whole. Forty nodes
//! that each flip have 2^39 cycles of period 2. Beside a ring of period 3 those all become cycles of
//! period 6, so up to period 3 the whole has none, though the list of the first part overflows.
//!
//! So when a list overflows before that many states of the whole network are known, the attractors are
//! counted, which needs no list. If they fit, each period that occurs is searched for by itself, with
//! its divisors. Then every attractor of a part is in some attractor of the whole, and no part overflows.

use num_bigint::BigUint;

use crate::engines::{AttractorSet, Context, Periods, Route};
use crate::watch::{Paused, Stop};

/// The result of `list`, with a false overflow mended. `count` counts the same attractors.
pub fn list_if_it_fits(
    context: &Context,
    list: impl Fn(&Context) -> Result<AttractorSet, Paused>,
    count: impl Fn(&Context) -> Result<AttractorSet, Paused>,
) -> Result<AttractorSet, Paused> {
    let set = list(context)?;
    let max_states = context.settings.max_states;
    let fits = |set: &AttractorSet| set.census.states() <= BigUint::from(max_states);
    if set.stop() != Some(Stop::TooManyStates) || context.settings.periods == Periods::Any || !fits(&set) {
        return Ok(set);
    }
    context.progress.mark(Route::FalseOverflow);
    let context = &context.portion(0.0);
    let counted = if set.outcome.is_counted() { AttractorSet::counted(set.census.clone()) } else { count(context)? };
    if counted.stop().is_some() || !fits(&counted) {
        return Ok(set.stopped_by(counted.stop()));
    }
    let mut whole = AttractorSet::none();
    for (period, _) in counted.census.periods() {
        let period = usize::try_from(period).expect("a period is within its bound");
        let divisors = context.with(|settings| settings.periods = Periods::Dividing(period));
        whole = whole.union(list(&divisors)?.of_period(period), max_states);
        if let Some(stop) = whole.stop() {
            // The later periods are missing, so the count is no longer whole.
            return Ok(whole.stopped_by(stop));
        }
    }
    Ok(whole)
}
