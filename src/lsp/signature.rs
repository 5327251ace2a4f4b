//! The parameters of the function or the module whose brackets the cursor is in.

use lsp_types::{Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};

use super::analysis::Cursor;
use super::typing::{Open, Typing};
use crate::elaborate::{Builtin, DefinitionId, Kind, Program};
use crate::syntax::{Token, spell_name};

/// A name with its parameters, and the place of each in that text.
struct Signature {
    label: String,
    parameters: Vec<ParameterInformation>,
}

impl Signature {
    fn of(name: &str) -> Self {
        Self { label: spell_name(name).into_owned(), parameters: Vec::new() }
    }

    fn with_list(mut self, [opener, closer]: [char; 2], items: Vec<String>) -> Self {
        if items.is_empty() {
            return self;
        }
        let units = |text: &str| text.encode_utf16().count() as u32;
        self.label.push(opener);
        for (place, item) in items.iter().enumerate() {
            if place > 0 {
                self.label += ", ";
            }
            let start = units(&self.label);
            self.label += item;
            let label = ParameterLabel::LabelOffsets([start, start + units(item)]);
            self.parameters.push(ParameterInformation { label, documentation: None });
        }
        self.label.push(closer);
        self
    }

    fn help(self, documentation: String, active: usize) -> SignatureHelp {
        let documentation = (!documentation.is_empty()).then_some(Documentation::String(documentation));
        let signature = SignatureInformation {
            label: self.label,
            documentation,
            parameters: Some(self.parameters),
            active_parameter: None,
        };
        SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter: Some(active as u32) }
    }
}

pub fn help(cursor: Cursor) -> Option<SignatureHelp> {
    cursor.analysis.ast()?;
    let typing = Typing::at(cursor);
    let open = typing.open_brackets();
    let mut named = open.iter().enumerate().rev().filter(|(_, open)| open.token != Token::OpenBracket);
    named.find_map(|(depth, bracket)| match typing.wired_module(&open) {
        Some(module) if depth == 0 => help_with_wires(&typing, module, bracket),
        _ => help_with_arguments(&typing, bracket),
    })
}

fn help_with_arguments(typing: &Typing, bracket: &Open) -> Option<SignatureHelp> {
    let program = typing.cursor.analysis.program();
    let active = bracket.items.len() - 1;
    if let Some(found) = typing.meaning_before(bracket.place)
        && let Some(signature) = signature(program, found)
    {
        return Some(signature.help(program.documentation(found), active));
    }
    let name = typing.word(bracket.place.checked_sub(1)?)?;
    let params = Builtin::named(&name)?.params().iter().map(|&param| param.to_owned()).collect();
    Some(Signature::of(&name).with_list(['(', ')'], params).help(String::new(), active))
}

/// Wires go by name, so the active input is the one that is being wired, or else the first that is not yet.
fn help_with_wires(typing: &Typing, definition: DefinitionId, wires: &Open) -> Option<SignatureHelp> {
    let program = typing.cursor.analysis.program();
    let (module, _) = program.module(definition)?;
    let wired: Vec<Option<String>> = wires.items.iter().map(|&item| typing.word(item)).collect();
    let mut ports = module.inputs.iter().map(|port| Some(port.name.text.clone()));
    let active = match wired.last()? {
        Some(_) => ports.position(|port| Some(&port) == wired.last()),
        None => ports.position(|port| !wired.contains(&port)),
    };
    let active = module.params.len() + active.unwrap_or(module.inputs.len());
    Some(signature(program, definition)?.help(program.documentation(definition), active))
}

fn signature(program: &Program, definition: DefinitionId) -> Option<Signature> {
    let signature = Signature::of(&program.definitions[definition].name);
    if let Kind::Function { params, .. } = &program.definitions[definition].kind {
        let params = params.iter().map(|&param| spell_name(&program.definitions[param].name).into_owned());
        return Some(signature.with_list(['(', ')'], params.collect()));
    }
    let (module, _) = program.module(definition)?;
    let params = module.params.iter().map(|param| spell_name(&param.text).into_owned()).collect();
    let inputs = module.inputs.iter().map(|port| program.spelled_port(port)).collect();
    Some(signature.with_list(['<', '>'], params).with_list(['(', ')'], inputs))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::open_at_cursor;

    /// The signature, with its active parameter between bars.
    fn shown(statement: &str) -> Option<String> {
        let text = format!("fn f(a, b) = a; module M<N, K>(x[N], y) {{ pub o' = y; }} network W {{ {statement} }}");
        let (mut workspace, place) = open_at_cursor(&text);
        let help = help(workspace.cursor(&place)?)?;
        let SignatureInformation { label, parameters, .. } = &help.signatures[0];
        let ParameterLabel::LabelOffsets([start, end]) = parameters.as_ref()?[help.active_parameter? as usize].label
        else {
            return None;
        };
        let [start, end] = [start as usize, end as usize];
        Some(format!("{}|{}|{}", &label[..start], &label[start..end], &label[end..]))
    }

    #[test]
    fn the_innermost_call_is_shown_with_its_active_parameter() {
        assert_eq!(shown("z' = f([1, 2][0], (z & $").unwrap(), "f(a, |b|)");
        assert_eq!(shown("z' = f(len($").unwrap(), "len(|array|)");
        assert_eq!(shown("inst m = M<2, $").unwrap(), "M<N, |K|>(x[N], y)");
        assert_eq!(shown("inst m = M<2, 3>(y: z < $").unwrap(), "M<N, K>(x[N], |y|)");
        assert_eq!(shown("inst m = M<2, 3>(y: z, $").unwrap(), "M<N, K>(|x[N]|, y)");
        assert_eq!(shown("z' = f(z, z) & $"), None);
    }
}
