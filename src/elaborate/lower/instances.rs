//! Makes an instance: its parameters, and a thunk for each input.
//!
//! An input that is an array is a family, with a thunk for each element that takes its part of the one wire. So its
//! length is known, and its elements can be given levels, before anything that the wire reads has been declared.

use std::rc::Rc;

use super::bind::Declaration;
use super::frame::Frame;
use super::member::{Bound, InstanceId, Member, ThunkId};
use super::state::{InstanceInfo, Lowering, Required, Rule};
use super::steps::MEMBER_COST;
use super::value::{ItemId, Slot, Value};
use crate::diagnostics::{Diagnostic, Span, name_list, plural, quoted};
use crate::ids::Id;
use crate::ir::ComponentId;
use crate::limits;
use crate::syntax::ast::{ExprId, Indexed, Instance, Module, Name};

/// What is wired to one input.
struct Wire<'w> {
    name: &'w Name,
    value: ExprId,
    /// The frame outside the instance, whose variables it reads.
    frame: &'w Rc<Frame>,
}

impl<'a> Lowering<'a> {
    /// The module that `expr` gives, with all its arguments.
    pub fn whole_module(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<(ItemId, &'a Module)> {
        let Value::Item(id) = self.evaluate(expr, frame) else { return None };
        let item = &self.items[id];
        let (module, _) = self.program.module(item.definition)?;
        if item.args.len() == module.params.len() {
            return Some((id, module));
        }
        // Resolving names has reported it if the module is named outright.
        if self.program.meaning(self.program.ast(frame.file).applied(expr).path.last()) != Some(item.definition) {
            let message = format!(
                "{} takes {}, not {}",
                quoted(&module.name.text),
                plural(module.params.len(), "parameter"),
                item.args.len()
            );
            let params = Vec::from_iter(module.params.iter().map(|param| param.text.as_str())).join(", ");
            let hint = if params.is_empty() {
                "give a module that has them".to_owned()
            } else {
                format!("give a value for each parameter of `{}<{params}>`", module.name.text)
            };
            self.fail_at_argument(
                Diagnostic::error(message).hint(hint),
                Some(item.span),
                self.span_of(expr, frame),
                frame,
            );
        }
        None
    }

    pub fn module_frame(&self, module: &Module, instance: Option<InstanceId>, item: ItemId) -> Rc<Frame> {
        let mut locals = Vec::new();
        for (name, arg) in module.params.iter().zip(&self.items[item].args) {
            if let Some(param) = self.program.meaning(name) {
                locals.push((param, Slot::Value(arg.value.clone())));
            }
        }
        Rc::new(Frame { file: module.name.span.file, instance, locals, outer: None, caller: None })
    }

    /// Returns its module, and the frame of its body.
    pub fn add_instance(
        &mut self,
        declaration: Declaration,
        instance: &Instance,
        frame: &Rc<Frame>,
    ) -> Option<(&'a Module, Rc<Frame>)> {
        let span = declaration.span;
        let (item, module) = self.whole_module(instance.module, frame)?;
        let depth = frame.instance.map_or(1, |outer| self.instances[outer].depth + 1);
        if depth > limits::NESTING_DEPTH {
            let hint = "a module that holds itself needs an `if` that ends the recursion";
            self.abandon("instances are nested past the limit of 256 deep", span, hint, frame);
        }
        self.spend(MEMBER_COST, span, frame);
        let id = InstanceId::new(self.instances.len());
        let member = declaration.member.clone();
        if !self.may_go_on() || !self.bind(declaration, Bound::Instance(id), frame) {
            return None;
        }
        self.instances.push(InstanceInfo {
            member,
            module: self.items[item].definition,
            item,
            span,
            depth,
            first_node: self.nodes.len(),
        });
        Some((module, self.module_frame(module, Some(id), item)))
    }

    /// `inner` is the frame of the instance's body, and `outer` that of its statement.
    pub fn wire(&mut self, module: &Module, instance: &Instance, inner: &Rc<Frame>, outer: &Rc<Frame>) -> Option<()> {
        let mut wires: Vec<&(Name, ExprId)> = instance.wires.iter().collect();
        let mut ports: Vec<&Indexed> = module.inputs.iter().collect();
        wires.sort_by_key(|(name, _)| &name.text);
        ports.sort_by_key(|port| &port.name.text);
        if !wires.iter().map(|(name, _)| &name.text).eq(ports.iter().map(|port| &port.name.text)) {
            self.report_other_inputs(module, instance, inner, outer);
            return None;
        }
        for ((name, value), port) in wires.into_iter().zip(ports) {
            let (member, lengths) = self.port(port, inner)?;
            self.bind_wire(member, &lengths, None, &Wire { name, value: *value, frame: outer });
        }
        Some(())
    }

    fn report_other_inputs(&mut self, module: &Module, instance: &Instance, inner: &Frame, outer: &Frame) {
        let Some(id) = inner.instance else { return };
        let InstanceInfo { module: definition, item, .. } = self.instances[id];
        // Resolving names has reported it if the module is named outright.
        if self.program.meaning(self.program.ast(outer.file).applied(instance.module).path.last()) == Some(definition) {
            return;
        }
        let listed = |names: Vec<&str>| if names.is_empty() { "none".to_owned() } else { name_list(names) };
        let has = listed(module.inputs.iter().map(|port| port.name.text.as_str()).collect());
        let wired = listed(instance.wires.iter().map(|(name, _)| name.text.as_str()).collect());
        let name = quoted(&module.name.text);
        let error = Diagnostic::error(format!("the inputs of {name} are {has}, but those that are wired are {wired}"));
        let error = error.hint("inputs are wired by name, so rename them, or wrap it in a module that has those");
        self.fail_at_argument(error, Some(self.items[item].span), self.span_of(instance.module, outer), outer);
    }

    /// The member of an input, and its length along each index.
    fn port(&mut self, port: &Indexed, inner: &Rc<Frame>) -> Option<(Member, Vec<i64>)> {
        if port.indices.len() > limits::NESTING_DEPTH {
            self.abandon("this input is past the limit of 256 indices", port.name.span, "give it fewer", inner);
            return None;
        }
        let mut lengths = Vec::new();
        for &expr in &port.indices {
            let length = self.integer(expr, inner)?;
            if length < 0 {
                let error = Diagnostic::error(format!("the length of an input cannot be {length}"));
                self.fail(error.at(self.span_of(expr, inner)).hint("change the parameters that it reads"), inner);
                return None;
            }
            if length > limits::NODES as i64 {
                self.abandon(
                    "this input is past the limit of 1,000,000 elements",
                    self.span_of(expr, inner),
                    "change the parameters that it reads",
                    inner,
                );
            }
            lengths.push(length);
        }
        Some((Member::without_indices(inner.instance, self.program.meaning(&port.name)?), lengths))
    }

    fn bind_wire(&mut self, member: Member, lengths: &[i64], part_of: Option<(ThunkId, i64)>, wire: &Wire) {
        let span = wire.name.span;
        let required = lengths.first().map_or(Required::Boolean, |&length| Required::Length(length));
        let thunk = self.add_thunk(member.clone(), span, required, wire.frame.defer(wire.value));
        self.thunks[thunk].part_of = part_of;
        let Some((&length, inner_lengths)) = lengths.split_first() else {
            self.bind(Declaration { member, span, is_public: false, label: None }, Bound::Thunk(thunk), wire.frame);
            return;
        };
        self.open_family(&member, span, wire.frame);
        for index in 0..length {
            if !self.may_go_on() {
                return;
            }
            self.bind_wire(member.at(index), inner_lengths, Some((thunk, index)), wire);
        }
    }

    /// An array may have no elements.
    fn open_family(&mut self, name: &Member, span: Span, frame: &Frame) {
        self.spend(MEMBER_COST, span, frame);
        self.families.entry(name.clone()).or_default();
        self.join_family(name, false, span, frame);
    }

    pub fn require_length(&mut self, value: Value, length: i64, input: ThunkId, wire: ExprId, frame: &Frame) -> Value {
        let fits = matches!(value, Value::Array(array) if self.arrays[array].len() as i64 == length);
        if fits || value == Value::Poison {
            return value;
        }
        let member = &self.thunks[input].member;
        let name = quoted(&self.full_name(member));
        let message = format!(
            "{name} takes an array of {}, but is wired to {}",
            plural(length, "element"),
            self.described(&value)
        );
        let error = Diagnostic::error(message);
        let defined_at = self.program.definitions[member.definition].span;
        let named_at = member.instance.map(|instance| self.items[self.instances[instance].item].span);
        let wire_span = self.span_of(wire, frame);
        // A module that came as a parameter is named somewhere else.
        let error = match named_at.filter(|&named_at| !self.is_beside(named_at, wire, frame)) {
            Some(given_at) => error
                .label(given_at, "given here")
                .label(wire_span, "wired here")
                .hint("give a module whose input is as long as what is wired to it"),
            None => error
                .at(wire_span)
                .hint("wire as many, as in `[a, b, c]` or `[i in 0..N: x[i]]`, or change the length of the input"),
        };
        self.fail(error.label(defined_at, "the input is declared here"), frame);
        Value::Poison
    }

    /// Whether `span` is in the same statement as `wire`, and before it.
    fn is_beside(&self, span: Span, wire: ExprId, frame: &Frame) -> bool {
        let wire = self.span_of(wire, frame);
        let between = self.program.sources[wire.file].text.get(span.start()..wire.start());
        span.file == wire.file && between.is_some_and(|between| !between.contains(';'))
    }

    /// Makes a free input for each input of a module that has no instance round it.
    pub fn add_ports_as_nodes(&mut self, module: &Module, frame: &Rc<Frame>) -> Option<Vec<ComponentId>> {
        let first = self.nodes.len();
        for port in &module.inputs {
            let (member, lengths) = self.port(port, frame)?;
            self.add_port_nodes(member, &lengths, port.name.span, frame);
        }
        Some(self.nodes.ids().skip(first).collect())
    }

    fn add_port_nodes(&mut self, member: Member, lengths: &[i64], span: Span, frame: &Rc<Frame>) {
        let Some((&length, inner_lengths)) = lengths.split_first() else {
            self.add_node(Declaration { member, span, is_public: false, label: None }, Rule::Input(None), frame);
            return;
        };
        self.open_family(&member, span, frame);
        for index in 0..length {
            if !self.may_go_on() {
                return;
            }
            self.add_port_nodes(member.at(index), inner_lengths, span, frame);
        }
    }
}
