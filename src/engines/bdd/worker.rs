//! The thread on which a job with BDDs runs.
//!
//! An operation of OxiDD cannot be interrupted, and may take long. So the job has a thread of its own, and the engine
//! only waits for it. At the end of a turn the engine stops waiting and shuts a turnstile, at which the job waits before its
//! next operation. It goes on from there at the next turn, or ends there if the engine is dropped.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use oxidd::{HasWorkers, WorkerPool};

use super::manager::{Abort, Bdds, Copies};
use super::room::{Room, new_manager};
use super::turnstile::{GateState, Turnstile};
use crate::engines::Context;
use crate::system::System;
use crate::watch::{Halt, Stop};
use crate::work::{ThreadClock, Work};

type Ending<T> = Result<T, Abort>;
type Solve<T> = dyn Fn(&System, &mut Bdds) -> Ending<T> + Send + Sync;

pub struct Job<T> {
    pub system: System<'static>,
    pub copies: Copies,
    pub solve: Box<Solve<T>>,
}

pub struct Worker<T> {
    turnstile: Arc<Turnstile>,
    ending: Receiver<Ending<T>>,
    /// Set once the job's thread runs.
    clock: Arc<OnceLock<ThreadClock>>,
    /// The job's work that turns have been charged for.
    charged: Work,
}

impl<T: Send + 'static> Worker<T> {
    pub fn start(job: &Arc<Job<T>>, room: Room, context: &Context) -> Result<Self, Stop> {
        const THREAD_BYTES: u64 = 2 << 20;
        let capacity = room.nodes(context);
        let manager = new_manager(capacity, job.system.network.size())?;
        let (sender, ending) = mpsc::channel();
        let worker = Self { turnstile: Arc::default(), ending, clock: Arc::default(), charged: Work::ZERO };
        let job = job.clone();
        let turnstile = worker.turnstile.clone();
        let clock = worker.clock.clone();
        let own_context = context.watched_by(context.watch.without_pauses().pausing_at(&turnstile.abandoned));
        let run = move || {
            // OxiDD's own thread has the deep stack that its operations need.
            let ending = manager.workers().install(|| {
                clock.get_or_init(ThreadClock::of_this_thread);
                let mut bdds =
                    Bdds::new(manager.clone(), capacity, &job.system.network, job.copies, turnstile, own_context);
                (job.solve)(&job.system, &mut bdds)
            });
            // No one is listening if the engine has been dropped.
            _ = sender.send(ending);
        };
        std::thread::Builder::new().spawn(run).map_err(|_| Stop::Memory(THREAD_BYTES))?;
        Ok(worker)
    }

    /// Lets the job run until it ends, or until the context's watch halts the wait.
    pub fn wait(&mut self, context: &Context) -> Result<Ending<T>, Halt> {
        const POLL: Duration = Duration::from_millis(2);
        self.turnstile.set(GateState::Open);
        loop {
            match self.ending.recv_timeout(POLL) {
                Ok(ending) => return Ok(ending),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Stop::Inconsistent("the search with BDDs died").into());
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            let done = self.clock.get().map_or(Work::ZERO, ThreadClock::read).max(self.charged);
            context.watch.charge(done - self.charged);
            self.charged = done;
            if let Err(halt) = context.watch.check_turn() {
                self.turnstile.set(GateState::Shut);
                return Err(halt);
            }
        }
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.turnstile.abandoned.throw();
        self.turnstile.set(GateState::Open);
    }
}
