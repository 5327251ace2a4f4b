//! What an expression evaluates to.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::member::{Bound, InstanceId, ThunkId};
use super::steps::TERM_COST;
use crate::diagnostics::Span;
use crate::elaborate::DefinitionId;
use crate::ids::{Id, Table, define_id};
use crate::ir::{ComponentId, Lit, Real, Sum, TermId};

define_id!(ArrayId);
define_id!(ItemId);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Boolean(Lit),
    /// A constant, or a weighted sum of wires.
    Integer(Sum),
    Decimal(Real),
    /// A decimal that depends on nodes.
    Term(TermId),
    Array(ArrayId),
    Instance(InstanceId),
    /// A function or a module.
    Item(ItemId),
    /// An error has been reported, and nothing built on it should report another.
    Poison,
}

impl Value {
    pub fn number(number: i64) -> Self {
        Self::Integer(number.into())
    }

    /// `0` and `1` are Boolean constants; no other integer is Boolean.
    pub fn as_boolean(&self) -> Option<Lit> {
        match self {
            Self::Boolean(wire) => Some(*wire),
            Self::Integer(sum) if sum.constant().is_some() => sum.as_lit(),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<i64> {
        match self {
            Self::Boolean(wire) => wire.constant().map(i64::from),
            Self::Integer(sum) => sum.constant(),
            _ => None,
        }
    }

    pub fn is_decimal(&self) -> bool {
        matches!(self, Self::Decimal(_) | Self::Term(_))
    }

    pub fn is_signal(&self) -> bool {
        matches!(self, Self::Boolean(_) | Self::Integer(_) | Self::Term(_)) && self.as_number().is_none()
    }

    /// The steps that copying it takes.
    pub fn weight(&self) -> u64 {
        match self {
            Self::Integer(sum) => TERM_COST * sum.term_count() as u64,
            _ => 0,
        }
    }
}

/// What a variable or an element of an array holds: a value, or a member that is not read until it is asked for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Slot {
    Value(Value),
    Node(ComponentId),
    Thunk(ThunkId),
}

impl From<Bound> for Slot {
    fn from(bound: Bound) -> Self {
        match bound {
            Bound::Node(node) => Self::Node(node),
            Bound::Thunk(thunk) => Self::Thunk(thunk),
            Bound::Instance(instance) => Self::Value(Value::Instance(instance)),
        }
    }
}

/// A function, or a module with the arguments that it has been given so far.
#[derive(Clone)]
pub struct Item {
    pub definition: DefinitionId,
    pub args: Vec<Given>,
    /// Where its own name is written.
    pub span: Span,
}

#[derive(Clone)]
pub struct Given {
    pub value: Value,
    pub span: Span,
}

/// Equal arrays are stored once, so that passing, comparing and hashing one takes a step whatever its size.
pub struct Arrays {
    stored: IndexSet<Box<[Slot]>, FxBuildHasher>,
    has_signals: Table<ArrayId, bool>,
}

impl Default for Arrays {
    fn default() -> Self {
        let mut arrays = Self { stored: IndexSet::default(), has_signals: Table::default() };
        arrays.add(vec![Slot::Value(Value::Poison)]);
        arrays
    }
}

impl Arrays {
    /// It stands for any array where a module is checked without its parameters.
    pub fn unknown() -> ArrayId {
        ArrayId::new(0)
    }

    pub fn add(&mut self, slots: Vec<Slot>) -> ArrayId {
        let has_signals = slots.iter().any(|slot| match slot {
            Slot::Value(value) => !self.is_constant(value),
            Slot::Node(_) => true,
            Slot::Thunk(_) => false,
        });
        let (place, is_new) = self.stored.insert_full(slots.into());
        if is_new {
            self.has_signals.push(has_signals);
        }
        ArrayId::new(place)
    }

    pub fn is_constant(&self, value: &Value) -> bool {
        match value {
            Value::Array(array) => !self.has_signals[*array],
            Value::Instance(_) => false,
            _ => !value.is_signal(),
        }
    }

    /// Whether nothing can be built on `value`.
    pub fn is_unknown(value: &Value) -> bool {
        *value == Value::Poison || *value == Value::Array(Self::unknown())
    }
}

impl std::ops::Index<ArrayId> for Arrays {
    type Output = [Slot];

    fn index(&self, array: ArrayId) -> &[Slot] {
        &self.stored[array.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_zero_and_one_are_booleans() {
        let as_boolean = |number: i64| Value::Integer(number.into()).as_boolean();
        assert_eq!([-1, 0, 1, 2].map(as_boolean), [None, Some(Lit::FALSE), Some(!Lit::FALSE), None]);
    }
}
