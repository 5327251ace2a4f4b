//! Binary decision diagrams (BDDs): sets of states far too large to list, counted exactly.
//!
//! `periodic` finds attractors and `backward` their basins. `traps` finds minimal trap spaces.
//! Each runs as a job on a `worker` thread.

mod backward;
mod cycles;
mod image;
mod manager;
mod order;
mod percolate;
mod periodic;
mod room;
mod sift;
mod states;
mod traps;
mod turnstile;
mod worker;

use std::sync::Arc;

use manager::{Abort, Bdds, Copies};
pub(super) use order::variable_order;
use room::Room;
use worker::{Job, Worker};

use super::{Answer, AttractorSet, BasinSizes, Context, Engine, Route, Turn, Wanted};
use crate::ir::{Mode, Network, State};
use crate::system::System;
use crate::watch::Halt;

pub struct BddEngine<T = AttractorSet> {
    job: Arc<Job<T>>,
    /// `None` before the first attempt.
    room: Option<Room>,
    worker: Option<Worker<T>>,
}

impl BddEngine {
    pub fn for_cycles(network: Network, wanted: Wanted) -> Self {
        let network = cycles::with_inputs_as_nodes(network);
        let solve = move |system: &System, bdds: &mut Bdds| periodic::attractors(system, wanted, bdds);
        Self::new(System::parallel(&network), Copies::PresentAndNext, solve)
    }

    pub fn for_trap_spaces(network: Network, wanted: Wanted) -> Self {
        let network = cycles::with_inputs_as_nodes(network);
        let solve = move |system: &System, bdds: &mut Bdds| traps::minimal_spaces(&system.network, wanted, bdds);
        Self::new(System::of_bits(&network, Mode::Permissive), Copies::PresentAndNext, solve)
    }
}

impl BddEngine<BasinSizes> {
    /// It is quicker if `cycles` `are_all` the attractors.
    pub fn for_basins(system: &System, cycles: Arc<[Vec<State>]>, are_all: bool) -> Self {
        let solve = move |system: &System, bdds: &mut Bdds| backward::basins(system, &cycles, are_all, bdds).map(Ok);
        Self::new(system.clone(), Copies::Present, solve)
    }
}

impl<T: Send + 'static> BddEngine<T> {
    fn new(
        system: System,
        copies: Copies,
        solve: impl Fn(&System, &mut Bdds) -> Result<T, Abort> + Send + Sync + 'static,
    ) -> Self {
        let job = Job { system: system.into_owned(), copies, solve: Box::new(solve) };
        Self { job: Arc::new(job), room: None, worker: None }
    }

    /// Starts small, since a large manager takes long to set up, and starts again whenever the room runs out.
    pub fn run(&mut self, context: &Context) -> Result<T, Halt> {
        loop {
            context.watch.check_turn()?;
            let room = *self.room.get_or_insert_with(|| Room::first(context));
            let worker = match self.worker.take() {
                Some(worker) => worker,
                None => Worker::start(&self.job, room, context)?,
            };
            let ending = self.worker.insert(worker).wait(context)?;
            self.worker = None;
            match ending {
                Ok(answer) => {
                    context.progress.advance(1.0);
                    return Ok(answer);
                }
                Err(Abort::Halted(halt)) => return Err(halt),
                Err(Abort::OutOfRoom) => self.room = Some(room.larger(context)?),
            }
            context.progress.mark(Route::LargerBddRoom);
        }
    }
}

impl<A: Answer + 'static> Engine<A> for BddEngine<A> {
    fn resume(&mut self, context: &Context) -> Turn<A> {
        Turn::of(self.run(context))
    }
}
