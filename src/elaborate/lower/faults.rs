//! The errors of lowering, with the chain of instances and calls that led to each.

use rustc_hash::FxHashMap;

use super::state::{Frame, Key, Lowering, ThunkId, Value};
use crate::diagnostics::{Diagnostic, MOST_ERRORS, Span, quoted};

/// A long chain shows this many links from each end.
const LINKS_SHOWN: usize = 3;

impl Lowering<'_> {
    /// Reports `error` unless its place has one already, as happens in a loop.
    pub fn fail(&mut self, mut error: Diagnostic, frame: &Frame) -> Value {
        if self.steps_left == 0 || !error.span().is_some_and(|span| self.faulty_places.insert(span)) {
            return Value::Poison;
        }
        let (mut links, mut frame) = (Vec::new(), frame);
        while let Some((call, caller)) = frame.chain().find_map(|frame| frame.caller.as_ref()) {
            links.push((*call, "in this call".to_owned()));
            frame = caller;
        }
        for instance in
            std::iter::successors(frame.instance, |&id| self.instances[id].key.instance).map(|id| &self.instances[id])
        {
            let args: Vec<String> = instance.args.iter().map(i64::to_string).collect();
            let args = if args.is_empty() { String::new() } else { format!("<{}>", args.join(", ")) };
            let module = quoted(&format!("{}{args}", self.program.definitions[instance.module].name));
            links.push((
                instance.span,
                format!("in the instance {} of {module}", quoted(&self.full_name(&instance.key))),
            ));
        }
        links.dedup_by_key(|link| link.0);
        if links.len() > 2 * LINKS_SHOWN {
            links.drain(LINKS_SHOWN..links.len() - LINKS_SHOWN);
        }
        error = links.into_iter().fold(error, |error, (span, message)| error.label(span, message));
        self.errors.push(error);
        if self.errors.len() >= MOST_ERRORS {
            self.steps_left = 0;
        }
        Value::Poison
    }

    pub fn missing_member(&mut self, key: &Key, span: Span, frame: &Frame) -> Value {
        if self.is_poisoned || self.faulty_places.contains(&span) {
            return Value::Poison;
        }
        let name = quoted(&self.full_name(key));
        if self.is_declaring {
            let error = Diagnostic::error(format!("{name} is not a constant that is known here")).at(span);
            return self.fail(error.hint("indices, ranges and parameters are fixed before the network runs"), frame);
        }
        let siblings =
            self.members.keys().filter(|other| (other.instance, other.definition) == (key.instance, key.definition));
        let ends = siblings.clone().min_by_key(|other| &other.indices).zip(siblings.max_by_key(|other| &other.indices));
        let hint =
            match ends.map(|(least, greatest)| (quoted(&self.full_name(least)), quoted(&self.full_name(greatest)))) {
                None => "no loop or condition around its definition produces it".to_owned(),
                Some((least, greatest)) if least == greatest => format!("only {least} is defined"),
                Some((least, greatest)) => {
                    format!("the first is {least} and the last {greatest}; a range `a..b` excludes `b`")
                }
            };
        self.fail(Diagnostic::error(format!("{name} is not defined")).at(span).hint(hint), frame)
    }

    pub fn cycle(&mut self, cycle: &[ThunkId], frame: &Frame) -> Value {
        const SHOWN: usize = 12;
        let name = |&thunk: &ThunkId| quoted(&self.full_name(&self.thunks[thunk].key));
        let mut names: Vec<String> = cycle.iter().take(SHOWN).map(name).collect();
        names.extend((cycle.len() > SHOWN).then(|| "…".to_owned()));
        let mut error = Diagnostic::error(format!("a cycle with no node on it: {} → {}", names.join(" → "), names[0]));
        for (place, &thunk) in cycle.iter().enumerate().take(SHOWN) {
            error = error.label(self.thunks[thunk].span, format!("reads {}", name(&cycle[(place + 1) % cycle.len()])));
        }
        self.fail(error.hint("`let`s and wires take no time; make one of them a node, as in `x' = …;`"), frame)
    }

    /// Backticks can spell the name that an instance or an index gives another node.
    pub fn check_full_names(&mut self) {
        let mut seen = FxHashMap::default();
        for node in self.nodes.iter().filter(|_| self.errors.is_empty()) {
            if let (Some(Some(first)), Some(second)) = (seen.insert(&node.info.name, node.info.span), node.info.span) {
                let error = Diagnostic::error(format!("two nodes are named {}", quoted(&node.info.name)));
                return self
                    .errors
                    .push(error.at(second).label(first, "the other one").hint("rename the one in backticks"));
            }
        }
    }
}
