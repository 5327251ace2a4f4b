//! The things that statements declare: nodes, `let`s, wires and instances.

use std::fmt::Write;

use smallvec::SmallVec;

use crate::diagnostics::Span;
use crate::elaborate::DefinitionId;
use crate::ids::define_id;
use crate::ir::ComponentId;

define_id!(InstanceId);
define_id!(ThunkId);

/// One member of one instance. `x[0]` and `x[1]` are two members with one definition.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Member {
    /// `None` at the top.
    pub instance: Option<InstanceId>,
    pub definition: DefinitionId,
    pub indices: SmallVec<[i64; 2]>,
}

impl Member {
    pub fn without_indices(instance: Option<InstanceId>, definition: DefinitionId) -> Self {
        Self { instance, definition, indices: SmallVec::new() }
    }

    pub fn at(&self, index: i64) -> Self {
        let mut element = self.clone();
        element.indices.push(index);
        element
    }
}

/// What a member stands for.
#[derive(Clone, Copy)]
pub enum Bound {
    Node(ComponentId),
    Thunk(ThunkId),
    Instance(InstanceId),
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub bound: Bound,
    pub is_public: bool,
    pub span: Span,
}

/// Makes `relay` into `relay.stage[2]`.
pub fn push_segment(full_name: &mut String, name: &str, indices: &[i64]) {
    if !full_name.is_empty() {
        full_name.push('.');
    }
    full_name.push_str(name);
    for index in indices {
        write!(full_name, "[{index}]").expect("a string takes any text");
    }
}
