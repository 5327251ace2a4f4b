//! The arguments of a module that is chosen from outside its file, as by `--network 'Ring<Follow<veto>, 5>'`.

use super::frame::Frame;
use super::state::Lowering;
use super::value::{Given, Item, ItemId, Value};
use crate::diagnostics::Span;
use crate::elaborate::DefinitionId;
use crate::ir::Number;

pub enum Argument {
    Number(Number),
    Array(Vec<Argument>),
    /// A constant, a function, or a module with its own arguments.
    Named(DefinitionId, Vec<Argument>),
}

impl Lowering<'_> {
    /// `None` comes with an error.
    pub fn chosen_module(&mut self, module: DefinitionId, args: &[Argument]) -> Option<ItemId> {
        let named = self.named_argument(module, args);
        let item = if let Value::Item(item) = named { Some(item) } else { None };
        self.poison_if_lost(item)
    }

    fn named_argument(&mut self, definition: DefinitionId, args: &[Argument]) -> Value {
        if let Some(constant) = self.constant_thunk(definition) {
            return self.force(constant);
        }
        let span = self.program.definitions[definition].span;
        let params = self.program.module(definition).map_or(&[][..], |(module, _)| &module.params);
        let mut given = Vec::new();
        for (place, arg) in args.iter().enumerate() {
            let span = params.get(place).map_or(span, |param| param.span);
            given.push(Given { value: self.value_of_argument(arg, span), span });
        }
        self.add_item(Item { definition, args: given, span }, &Frame::top(span.file))
    }

    fn value_of_argument(&mut self, argument: &Argument, span: Span) -> Value {
        match argument {
            Argument::Number(Number::Whole(number)) => Value::number(*number),
            Argument::Number(Number::Real(number)) => Value::Decimal(*number),
            Argument::Named(definition, args) => self.named_argument(*definition, args),
            Argument::Array(elements) => {
                let values = elements.iter().map(|element| self.value_of_argument(element, span)).collect();
                self.array_of(values, span, &Frame::top(span.file))
            }
        }
    }
}
