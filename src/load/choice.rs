//! Which network or module of a file is meant, as in `Cell` or `Ring<5>`.

use super::{Document, unknown_name};
use crate::diagnostics::{Diagnostic, name_list, option, plural, quoted, words};
use crate::elaborate::{Argument, DefinitionId, Kind};
use crate::formats::Format;
use crate::ir::Number;
use crate::limits;

pub struct Choice {
    pub definition: DefinitionId,
    pub arguments: Vec<Argument>,
    /// With its arguments.
    pub name: String,
    pub is_network: bool,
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
        let (name, list) = if find(text).is_some() { (text, Vec::new()) } else { split_arguments(text) };
        let Some((definition, (module, _))) = find(name).and_then(|found| Some((found, self.program.module(found)?)))
        else {
            return Err(Box::new(unknown_name(noun, name, items.iter().map(|&(known, _)| known))));
        };
        if module.params.len() != list.len() {
            let error =
                Diagnostic::error(format!("{} takes {}", quoted(name), plural(module.params.len(), "parameter")));
            let example = with_arguments(name, &Vec::from_iter(module.params.iter().map(|param| param.text.as_str())));
            return Err(Box::new(error.hint(format!("give a value for each parameter of {}", quoted(&example)))));
        }
        let arguments = self.arguments(&list, 0)?;
        let name = with_arguments(name, &list);
        Ok(Choice { definition, arguments, name, is_network: module.is_network })
    }

    fn arguments(&self, list: &[&str], depth: usize) -> Result<Vec<Argument>, Box<Diagnostic>> {
        if depth > limits::NESTING_DEPTH {
            return Err(Box::new(
                Diagnostic::error("arguments are nested past the limit of 256 deep").hint("name them with `const`"),
            ));
        }
        list.iter().map(|text| self.argument(text, depth)).collect()
    }

    fn argument(&self, text: &str, depth: usize) -> Result<Argument, Box<Diagnostic>> {
        if let Some(number) = Number::parse(text) {
            return Ok(Argument::Number(number));
        }
        if let Some(list) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            return Ok(Argument::Array(self.arguments(&split_list(list), depth + 1)?));
        }
        let (name, list) = split_arguments(text);
        let scope = &self.program.files[&self.file].scope;
        let found = scope.get(name).map(|&found| self.program.target(found));
        let fits = |&found: &DefinitionId| match self.program.definitions[found].kind {
            Kind::Module { .. } => true,
            Kind::Const(_) | Kind::Function { .. } => list.is_empty(),
            _ => false,
        };
        let Some(definition) = found.filter(fits) else {
            let error = Diagnostic::error(format!("{} cannot be a parameter", quoted(text)));
            let hint = "give a number, an array such as `[1, 2]`, or a constant, function or module that the file defines or imports";
            return Err(Box::new(error.hint(hint)));
        };
        Ok(Argument::Named(definition, self.arguments(&list, depth + 1)?))
    }

    /// What the questions are about: a network, or a module.
    pub(super) fn network(&self, wanted: Option<&str>) -> Result<Choice, Box<Diagnostic>> {
        let networks = self.networks();
        let file = &self.program.sources[self.file].name;
        let error = match (wanted, &networks[..]) {
            (Some(wanted), _) if !self.items().is_empty() => return self.choose("network", wanted),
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

fn with_arguments(name: &str, list: &[&str]) -> String {
    if list.is_empty() { name.to_owned() } else { format!("{name}<{}>", list.join(", ")) }
}

/// `Ring<Follow<veto>, 5>` is `Ring`, with `Follow<veto>` and `5`.
fn split_arguments(text: &str) -> (&str, Vec<&str>) {
    match text.strip_suffix('>').and_then(|rest| rest.split_once('<')) {
        Some((name, list)) => (name, split_list(list)),
        None => (text, Vec::new()),
    }
}

/// Splits at the commas that are in no brackets.
fn split_list(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |c| {
        match c {
            '<' | '[' => depth += 1,
            '>' | ']' => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim).filter(|word| !word.is_empty()).collect()
}
