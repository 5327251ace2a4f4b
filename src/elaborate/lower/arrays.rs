//! Making arrays, and taking their elements.

use std::rc::Rc;

use super::frame::Frame;
use super::state::Lowering;
use super::steps::ELEMENT_COST;
use super::value::{ArrayId, Arrays, Slot, Value};
use crate::diagnostics::{Diagnostic, Span, plural};
use crate::syntax::ast::{ExprId, Name};

impl Lowering<'_> {
    pub fn array_of(&mut self, values: Vec<Value>, span: Span, frame: &Frame) -> Value {
        if values.iter().any(Arrays::is_unknown) {
            return Value::Poison;
        }
        self.spend(values.iter().map(|value| ELEMENT_COST + value.weight()).sum(), span, frame);
        Value::Array(self.arrays.add(values.into_iter().map(Slot::Value).collect()))
    }

    /// The array of the rows of `table("file")`.
    pub fn table(&mut self, file: &Name, frame: &Frame) -> Value {
        if let Some(&known) = self.tables.get(&file.span) {
            return Value::Array(known);
        }
        let Some(table) = self.program.tables.get(&file.span) else { return self.already_reported() };
        let mut rows = Vec::new();
        for row in table.cells.chunks(table.width) {
            if !self.may_go_on() {
                return Value::Poison;
            }
            rows.push(self.array_of(row.iter().copied().map(Value::number).collect(), file.span, frame));
        }
        let whole = self.array_of(rows, file.span, frame);
        if let Value::Array(array) = whole {
            self.tables.insert(file.span, array);
        }
        whole
    }

    /// The expressions are what to blame for the array and for the index.
    pub fn element(
        &mut self,
        array: Value,
        index: i64,
        [array_expr, index_expr]: [ExprId; 2],
        frame: &Frame,
    ) -> Option<Slot> {
        let array = self.require_array(array, array_expr, frame).filter(|&array| array != Arrays::unknown())?;
        let slots = &self.arrays[array];
        if let Some(slot) = usize::try_from(index).ok().and_then(|place| slots.get(place)) {
            return Some(slot.clone());
        }
        let message = format!("there is no element {index} in an array of {}", plural(slots.len(), "element"));
        let hint = "indices start at 0, and a range `a..b` excludes `b`; `% len(xs)` wraps an index round";
        self.fail(Diagnostic::error(message).at(self.span_of(index_expr, frame)).hint(hint), frame);
        None
    }

    /// `group(rows, column, count)`: for each number below `count`, the rows that have it in that column.
    pub fn group(&mut self, [rows, column, count]: [Value; 3], exprs: &[ExprId], frame: &Frame) -> Option<Value> {
        let rows = self.require_array(rows, exprs[0], frame).filter(|&array| array != Arrays::unknown())?;
        let column = self.require_integer(column, exprs[1], frame)?;
        let count = self.require_integer(count, exprs[2], frame)?;
        let span = self.span_of(exprs[0], frame);
        let size = count.unsigned_abs().saturating_add(self.arrays[rows].len() as u64);
        self.spend(size.saturating_mul(ELEMENT_COST), span, frame);
        if !self.may_go_on() {
            return None;
        }
        let mut groups = vec![Vec::new(); count.max(0) as usize];
        let rows = self.arrays[rows].to_vec();
        for row in rows {
            let row = self.known_slot(row, span, frame)?;
            let key = self.element(row.clone(), column, [exprs[0], exprs[1]], frame)?;
            let key = self.known_slot(key, span, frame)?;
            let key = self.require_integer(key, exprs[0], frame)?;
            let Some(group) = usize::try_from(key).ok().and_then(|place| groups.get_mut(place)) else {
                let message = format!("a row has {key} in column {column}, but there are {}", plural(count, "group"));
                self.fail(Diagnostic::error(message).at(span).hint("they are numbered from 0"), frame);
                return None;
            };
            group.push(row);
        }
        let groups = groups.into_iter().map(|group| self.array_of(group, span, frame)).collect();
        Some(self.array_of(groups, span, frame))
    }

    fn known_slot(&mut self, slot: Slot, span: Span, frame: &Frame) -> Option<Value> {
        if let Slot::Value(value) = slot {
            return Some(value);
        }
        let error = Diagnostic::error("`group` cannot take an indexed name as its rows").at(span);
        self.fail(error.hint("make an array of it first, as in `[i in 0..N: [from[i], to[i]]]`"), frame);
        None
    }

    /// From outside any evaluation.
    pub fn values_in(&mut self, array: ArrayId, span: Span, frame: &Frame) -> Vec<Value> {
        self.spend(ELEMENT_COST * self.arrays[array].len() as u64, span, frame);
        let mut values = Vec::new();
        let slots = self.arrays[array].to_vec();
        for slot in slots {
            values.push(match slot {
                Slot::Value(value) => value,
                Slot::Node(node) => self.read_node(node),
                Slot::Thunk(thunk) => self.force(thunk),
            });
        }
        values
    }

    /// The elements of the array that `expr` gives.
    pub fn list(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<Vec<Value>> {
        let value = self.evaluate(expr, frame);
        let array = self.require_array(value, expr, frame)?;
        Some(self.values_in(array, self.span_of(expr, frame), frame))
    }

    /// All that is no array in `value` or in its arrays, in order.
    pub fn flattened(&mut self, value: Value, span: Span, frame: &Frame) -> Option<Vec<Value>> {
        let mut leaves = Vec::new();
        let mut pending = vec![value];
        while self.may_go_on() {
            match pending.pop() {
                Some(Value::Array(array)) => pending.extend(self.values_in(array, span, frame).into_iter().rev()),
                Some(leaf) => leaves.push(leaf),
                None => return Some(leaves),
            }
        }
        None
    }
}
