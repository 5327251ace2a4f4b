//! Attractors under asynchronous and permissive update, and the trap spaces round cycles.

use std::time::Duration;

use super::findings::Audited;
use super::{Findings, Subject};
use crate::engines::{Attractor, AttractorSet, Context, Outcome, Percolated, Wanted};
use crate::ir::{ComponentId, Mode, Network, Space, State};
use crate::logic::Targets;
use crate::strategy::search;
use crate::system::System;
use crate::watch::{Halt, Stop, Watch};

impl Subject<'_> {
    /// `network` is over the free bits, and may have probes.
    pub(super) fn system<'a>(&self, network: &'a Network, context: &Context) -> System<'a> {
        // Every mode has the same fixed points.
        if context.settings.periods.longest() == Some(1) {
            return System { levels: self.free_levels(), ..System::parallel(network) };
        }
        self.dynamics(network, context)
    }

    /// Over all the bits, for a caller that leaves the held ones alone.
    pub(super) fn whole_system(&self) -> System<'_> {
        let has_jumps = !self.model.levels.is_boolean();
        System {
            network: self.whole_step(),
            levels: self.model.levels.clone(),
            mode: self.model.update.mode(),
            has_jumps,
        }
    }

    pub(super) fn search(&self, network: &Network, wanted: Wanted, context: &Context) -> AttractorSet {
        search(&self.system(network, context), wanted, context)
    }

    /// Under asynchronous update, a free component that can change by several levels at once.
    pub fn jumping_component(&self, watch: &Watch) -> Option<ComponentId> {
        if self.model.update.mode() != Mode::Asynchronous || self.model.levels.is_boolean() {
            return None;
        }
        Targets::of(self.model, watch).first_jumping(self.free_components())
    }

    /// Gives each listed attractor its space, from the rules as they are written, and sorts them by that.
    pub(super) fn enclosed(&self, mut set: AttractorSet, context: &Context) -> Audited {
        const GRACE: Duration = Duration::from_millis(100);
        let is_in_a_hurry = set.stop().is_some_and(|stop| context.watch.is_urgent(stop));
        if is_in_a_hurry {
            set = set.truncated(self.states_shown_in_a_moment());
        }
        let (set, mut list) = set.with_list(&context.memory);
        let mut watch = context.watch.with_grace(GRACE);
        if !set.is_as_short_as_a_sample() {
            // The spaces of a long list would take much memory in that time.
            watch = watch.until_full(&context.memory.gauge);
        }
        match self.enclose(&mut list, &context.watched_by(watch)) {
            Ok(()) => Audited { set, list },
            Err(stop) if context.watch.is_urgent(stop) && !is_in_a_hurry => {
                self.enclosed(set.stopped_by(stop), context)
            }
            Err(stop @ Stop::Inconsistent(_)) => Audited { set: AttractorSet::stopped(stop), list: Vec::new() },
            Err(stop) => Audited { set: set.truncated(0).stopped_by(stop), list: Vec::new() },
        }
    }

    fn enclose(&self, list: &mut [Attractor], context: &Context) -> Result<(), Stop> {
        if list.is_empty() {
            return Ok(());
        }
        let network = &self.model.network;
        let spaces = Percolated::new(network, self.held_bits()).spaces_round(&first_states(list), context);
        for (attractor, space) in list.iter_mut().zip(spaces.map_err(Halt::outside_a_race)?) {
            if !network.admits(&attractor.states()[0]) {
                return Err(Stop::Inconsistent("an attractor that was found breaks the condition"));
            }
            *attractor = Attractor::through(attractor.states()[0].clone(), space, self.model.update.mode());
            context.watch.check()?;
        }
        // The list is in the order of its states, which for fixed points is that of their spaces.
        if list.iter().any(|attractor| attractor.space().is_some()) {
            let key = |space: Space| (self.model.levels.spell_space(&space), space);
            list.sort_by_cached_key(|attractor| key(attractor.enclosure().into_owned()));
        }
        if list.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Stop::Inconsistent("an attractor is listed twice"));
        }
        Ok(())
    }

    /// Says of each listed attractor whether it lies in a minimal trap space. No update leaves the space round any of its states.
    pub fn mark_trap_spaces(&self, findings: &mut Findings, context: &Context) {
        let percolated = Percolated::new(&self.model.network, self.held_bits());
        match percolated.are_in_minimal_spaces(&first_states(&findings.attractors), context) {
            Ok(marks) => findings.in_minimal_trap_space = Some(marks),
            Err(halt) => findings.outcome = findings.outcome.and(Outcome::Counted(halt.outside_a_race())),
        }
    }
}

fn first_states(list: &[Attractor]) -> Vec<&State> {
    list.iter().map(|attractor| &attractor.states()[0]).collect()
}
