//! Which network or module of a file is meant, as in `Cell` or `Ring<5>`.

use super::{Document, unknown_name};
use crate::diagnostics::{Diagnostic, name_list, option, plural, quoted, words};
use crate::elaborate::DefinitionId;
use crate::formats::Format;

pub struct Choice {
    pub definition: DefinitionId,
    pub arguments: Vec<i64>,
    /// With its arguments.
    pub name: String,
    pub is_network: bool,
    has_inputs: bool,
}

impl Document {
    /// The error if the file is sound, but `wanted` does not pick something that can run.
    pub fn wrong_choice(&self, wanted: Option<&str>) -> Option<Box<Diagnostic>> {
        if self.format != Format::Ban && wanted.is_some() {
            let error = Diagnostic::error(format!(
                "{} holds one model, with no name to choose",
                self.program.sources[self.file].name
            ));
            return Some(Box::new(error.hint("only a `.ban` file has networks and modules; give the file alone")));
        }
        let has_a_choice = !self.networks().is_empty() || (wanted.is_some() && !self.items().is_empty());
        if self.program.has_errors() || !has_a_choice {
            return None;
        }
        self.network(wanted).err()
    }

    /// The networks of a `.ban` file, by name.
    pub fn networks(&self) -> Vec<&str> {
        if self.format != Format::Ban {
            return Vec::new();
        }
        let networks = self.program.modules(self.file).filter(|(_, module)| module.is_network);
        networks.map(|(_, module)| module.name.text.as_str()).collect()
    }

    /// The modules and networks that the file defines or imports.
    pub fn items(&self) -> Vec<(&str, DefinitionId)> {
        let Some(file) = self.program.files.get(&self.file) else { return Vec::new() };
        let targets = file.scope.iter().map(|(name, &definition)| (name.as_str(), self.program.target(definition)));
        let mut items: Vec<_> = targets.filter(|&(_, target)| self.program.module(target).is_some()).collect();
        // In a broken file, something else may have taken a network's name.
        for (definition, module) in self.program.modules(self.file) {
            if file.scope.get(&module.name.text) != Some(&definition) {
                items.push((&module.name.text, definition));
            }
        }
        items
    }

    /// One of the [items](Self::items), with its arguments. `noun` is what the user was asked for.
    pub fn choose(&self, noun: &str, text: &str) -> Result<Choice, Box<Diagnostic>> {
        let items = self.items();
        let find = |name: &str| items.iter().find(|&&(known, _)| known == name).map(|&(_, definition)| definition);
        let (name, arguments) = if find(text).is_some() { (text, Vec::new()) } else { split_arguments(text)? };
        let Some((definition, (module, _))) = find(name).and_then(|found| Some((found, self.program.module(found)?)))
        else {
            return Err(Box::new(unknown_name(noun, name, items.iter().map(|&(known, _)| known))));
        };
        if module.params.len() != arguments.len() {
            let error =
                Diagnostic::error(format!("{} takes {}", quoted(name), plural(module.params.len(), "parameter")));
            let example = with_arguments(name, &vec![3; module.params.len()]);
            return Err(Box::new(error.hint(format!("write it as {}", quoted(&example)))));
        }
        let name = with_arguments(name, &arguments);
        Ok(Choice { definition, arguments, name, is_network: module.is_network, has_inputs: !module.inputs.is_empty() })
    }

    /// What is to run: a network, or a module without inputs.
    pub(super) fn network(&self, wanted: Option<&str>) -> Result<Choice, Box<Diagnostic>> {
        let networks = self.networks();
        let file = &self.program.sources[self.file].name;
        let error = match (wanted, &networks[..]) {
            (Some(wanted), _) if !self.items().is_empty() => {
                let choice = self.choose("network", wanted)?;
                if !choice.has_inputs {
                    return Ok(choice);
                }
                Diagnostic::error(format!("{} has inputs, so it cannot run alone", quoted(wanted)))
                    .hint("wire it up in a network, with `inst`")
            }
            (_, []) => Diagnostic::error(format!("{file} holds no network")).hint(
                words!("a model starts `network Name {{`; {} runs a module such as `Name<3>`, and `banc test` a library's tests", option("network")),
            ),
            (_, [only]) => return self.choose("network", only),
            _ => Diagnostic::error(format!("{file} holds several networks: {}", name_list(networks)))
                .hint(words!("pick one with {}", option("network"))),
        };
        Err(Box::new(error))
    }
}

fn with_arguments(name: &str, arguments: &[i64]) -> String {
    let list: Vec<String> = arguments.iter().map(i64::to_string).collect();
    if list.is_empty() { name.to_owned() } else { format!("{name}<{}>", list.join(", ")) }
}

/// `Delay<3>` is `Delay` and 3.
fn split_arguments(text: &str) -> Result<(&str, Vec<i64>), Box<Diagnostic>> {
    let Some((name, list)) = text.strip_suffix('>').and_then(|rest| rest.split_once('<')) else {
        return Ok((text, Vec::new()));
    };
    let words = list.split(',').map(str::trim).filter(|word| !word.is_empty());
    let Ok(arguments) = words.map(str::parse).collect() else {
        let error = Diagnostic::error(format!("{} has a parameter that is not a whole number", quoted(text)));
        return Err(Box::new(error.hint("write it as `Delay<3>`")));
    };
    Ok((name, arguments))
}
