//! Where a job with BDDs waits between its turns.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::watch::Switch;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum GateState {
    #[default]
    Open,
    Shut,
}

#[derive(Default)]
pub struct Turnstile {
    state: Mutex<GateState>,
    changed: Condvar,
    /// Thrown when the job's result is no longer wanted.
    pub abandoned: Switch,
}

impl Turnstile {
    pub fn set(&self, state: GateState) {
        *self.state.lock().unwrap_or_else(PoisonError::into_inner) = state;
        self.changed.notify_all();
    }

    /// Returns once the turnstile is open.
    pub fn pass(&self) {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        drop(self.changed.wait_while(state, |state| *state == GateState::Shut));
    }
}
