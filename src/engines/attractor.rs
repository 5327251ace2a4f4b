//! One attractor, under any update mode.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::ir::{Mode, Space, State};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attractor {
    pub form: Form,
    pub basin: Option<BigUint>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// It starts at its least state. A fixed point is a cycle of period 1 under every mode.
    Cycle(Vec<State>),
    /// An asynchronous attractor of several states, known by one of them and by the smallest trap space round it.
    Complex { state: State, space: Box<Space> },
    /// A minimal trap space of several states, which is an attractor of the most permissive update.
    TrapSpace(Box<Space>),
}

impl Attractor {
    pub fn cycle(mut states: Vec<State>, basin: Option<BigUint>) -> Self {
        let least = (0..states.len()).min_by_key(|&phase| &states[phase]).unwrap_or(0);
        states.rotate_left(least);
        Self { form: Form::Cycle(states), basin }
    }

    /// The attractor of an asynchronous or permissive `mode` that has `state`, round which `space` is the smallest trap space.
    pub fn through(state: State, space: Space, mode: Mode) -> Self {
        let form = match mode {
            _ if space.is_one_state() => Form::Cycle(vec![state]),
            Mode::Permissive => Form::TrapSpace(Box::new(space)),
            Mode::Asynchronous | Mode::Deterministic => Form::Complex { state, space: Box::new(space) },
        };
        Self { form, basin: None }
    }

    /// Only a cycle has one.
    pub fn period(&self) -> Option<usize> {
        if let Form::Cycle(states) = &self.form { Some(states.len()) } else { None }
    }

    /// All the states of a cycle, and one of any other attractor.
    pub fn states(&self) -> &[State] {
        match &self.form {
            Form::Cycle(states) => states,
            Form::Complex { state, .. } => std::slice::from_ref(state),
            Form::TrapSpace(space) => std::slice::from_ref(&space.low),
        }
    }

    pub fn into_states(self) -> Vec<State> {
        if let Form::Cycle(states) = self.form { states } else { self.states().to_vec() }
    }

    /// `None` for a cycle.
    pub fn space(&self) -> Option<&Space> {
        match &self.form {
            Form::Cycle(_) => None,
            Form::Complex { space, .. } | Form::TrapSpace(space) => Some(space),
        }
    }

    /// Under asynchronous or permissive update, where the only cycles are fixed points: the smallest trap space round it.
    pub fn enclosure(&self) -> Cow<'_, Space> {
        self.space().map_or_else(|| Cow::Owned(Space::of_state(&self.states()[0])), Cow::Borrowed)
    }
}
