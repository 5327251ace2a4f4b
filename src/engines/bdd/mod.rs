//! Binary decision diagrams (BDDs): sets of states far too large to list, counted exactly.
//!
//! `periodic` finds attractors and `backward` their basins. `traps` finds minimal trap spaces, and `reach` what
//! asynchronous paths lead to. Each runs as a job on a `worker` thread.

mod backward;
mod cycles;
mod image;
mod layers;
mod manager;
mod order;
mod percolate;
mod periodic;
mod reach;
mod room;
mod sift;
mod states;
mod traps;
mod turnstile;
mod worker;

use std::sync::Arc;

use manager::{Abort, Bdds, Copies};
pub use reach::{Comparison, Doubt};
use room::Room;
use worker::{Job, Worker};

use super::{AttractorSet, Context, Engine, Route, Turn, Wanted};
use crate::ir::{Levels, Network, Space, State};
use crate::watch::Halt;

pub struct BddEngine<T = AttractorSet> {
    job: Arc<Job<T>>,
    /// `None` before the first attempt.
    room: Option<Room>,
    worker: Option<Worker<T>>,
}

impl BddEngine {
    pub fn for_attractors(network: Network, wanted: Wanted) -> Self {
        let solve = Box::new(move |network: &Network, bdds: &mut Bdds| periodic::attractors(network, wanted, bdds));
        Self::new(Job { network: cycles::with_inputs_as_nodes(network), copies: Copies::PresentAndNext, solve })
    }

    /// Lists `cycles` with the numbers of real states in their basins. It is quicker if they `are_all` the attractors.
    pub fn for_basins(network: Network, levels: Levels, cycles: Arc<[Vec<State>]>, are_all: bool) -> Self {
        let solve = Box::new(move |network: &Network, bdds: &mut Bdds| {
            Ok(AttractorSet::with_basins(&cycles, backward::basins(network, &levels, &cycles, are_all, bdds)?))
        });
        Self::new(Job { network, copies: Copies::Present, solve })
    }

    pub fn for_trap_spaces(network: Network, wanted: Wanted) -> Self {
        let solve = Box::new(move |network: &Network, bdds: &mut Bdds| traps::minimal_spaces(network, wanted, bdds));
        Self::new(Job { network: cycles::with_inputs_as_nodes(network), copies: Copies::PresentAndNext, solve })
    }

    /// The asynchronous attractors among `doubts`. The `settled` trap spaces have one each, which is not wanted.
    pub fn for_doubts(
        network: Network,
        levels: Levels,
        doubts: Vec<Doubt>,
        settled: Vec<Space>,
        wanted: Wanted,
    ) -> Self {
        let solve = Box::new(move |network: &Network, bdds: &mut Bdds| {
            reach::attractors(network, &levels, (&doubts, &settled), wanted, bdds)
        });
        Self::new(Job { network, copies: Copies::Present, solve })
    }
}

impl BddEngine<Vec<bool>> {
    /// Its answer has a verdict for each pair of starts.
    pub fn for_comparison(network: Network, levels: Levels, comparison: Comparison) -> Self {
        let solve =
            Box::new(move |network: &Network, bdds: &mut Bdds| reach::reach_alike(network, &levels, &comparison, bdds));
        Self::new(Job { network, copies: Copies::Present, solve })
    }
}

impl<T: Send + 'static> BddEngine<T> {
    fn new(job: Job<T>) -> Self {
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
                Ok(answer) => return Ok(answer),
                Err(Abort::Halted(halt)) => return Err(halt),
                Err(Abort::OutOfRoom) => self.room = Some(room.larger(context)?),
            }
            context.progress.mark(Route::LargerBddRoom);
        }
    }
}

impl Engine for BddEngine {
    fn resume(&mut self, context: &Context) -> Turn {
        match self.run(context) {
            Ok(set) => {
                context.progress.advance(1.0);
                Ok(set).into()
            }
            Err(halt) => halt.into(),
        }
    }
}
