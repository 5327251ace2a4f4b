//! From a file in any format to a model.

mod choice;
mod folders;
mod phrase;
mod recipe;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use folders::sources_in;
pub use phrase::read_phrase;
pub use recipe::Recipe;

use crate::diagnostics::{Diagnostic, FileId, Speller, is_standard_input, name_list, option, quoted, words};
use crate::elaborate::{Effort, Elaborated, Program, SearchPath, check_file, lower_module};
use crate::formats::{Format, ModelText, detect, named_by_extension, parameters_in, read_model};
use crate::ir::{Interface, Model, Number};
use crate::logic::lint_rules;
use crate::watch::Watch;

/// A file that has been read. What is wrong with it is in `program.diagnostics`.
/// Once `program.watch` has stopped, the document is partial and its diagnostics mean nothing.
pub struct Document {
    pub program: Program,
    pub file: FileId,
    pub format: Format,
    /// Those of a MaBoSS model: its `.cfg` files, and the parameters that are given other values.
    configs: Vec<FileId>,
    defined: Vec<(String, f64)>,
}

impl Document {
    /// `-` is standard input.
    pub fn open(
        path: &Path,
        format: Option<Format>,
        search: &SearchPath,
        watch: &Watch,
    ) -> Result<Self, Box<Diagnostic>> {
        let name = display_name(path);
        let text = search.read(path);
        let text = text.map_err(|error| Box::new(error.diagnostic(&name)))?;
        let path = if is_standard_input(path) { None } else { Some(path.to_owned()) };
        Ok(Self::new(name, path, &text, format, search, watch))
    }

    pub fn new(
        name: String,
        path: Option<PathBuf>,
        text: &str,
        format: Option<Format>,
        search: &SearchPath,
        watch: &Watch,
    ) -> Self {
        let format = format.unwrap_or_else(|| detect(path.as_deref(), text));
        let mut program = Program::new(watch);
        let file = program.sources.add(name, path, text);
        if format == Format::Ban {
            program.load(file, search);
        }
        Self { program, file, format, configs: Vec::new(), defined: Vec::new() }
    }

    /// Gives a MaBoSS model the settings of `paths`, or if there are none, those of the file beside it.
    pub fn configure(&mut self, paths: &[PathBuf], search: &SearchPath) -> Result<(), Box<Diagnostic>> {
        let own = self.program.sources[self.file].path.as_deref().filter(|_| self.format == Format::Maboss);
        let beside = own.filter(|_| paths.is_empty()).and_then(|own| search.configuration_of(own));
        for path in paths.iter().chain(&beside) {
            let name = display_name(path);
            let text = search.read(path).map_err(|error| Box::new(error.diagnostic(&name)))?;
            self.add_config(name, Some(path.clone()), text.into());
        }
        Ok(())
    }

    pub fn add_config(&mut self, name: String, path: Option<PathBuf>, text: Arc<str>) {
        self.configs.push(self.program.sources.add(name, path, text));
    }

    fn text(&self) -> ModelText<'_> {
        let text_of = |&file: &FileId| (file, &*self.program.sources[file].text);
        ModelText {
            own: text_of(&self.file),
            configs: self.configs.iter().map(text_of).collect(),
            defined: &self.defined,
        }
    }

    /// Finds every error and warning, in all of the file's networks, modules and tests. Returns those that it expanded.
    pub fn check(&mut self, effort: Effort) -> Vec<Elaborated> {
        if self.format == Format::Ban {
            return check_file(&mut self.program, self.file, effort);
        }
        let Some(model) = self.model(None) else { return Vec::new() };
        self.lint(&model);
        vec![Elaborated { model, ..Elaborated::default() }]
    }

    pub fn lint(&mut self, model: &Model) {
        self.program.diagnostics.extend(lint_rules(model, &self.program.watch));
    }

    /// The file's network, or the one called `wanted`. `None` comes with at least one error, or after a stop.
    pub fn model(&mut self, wanted: Option<&str>) -> Option<Model> {
        Some(self.model_and_interface(wanted)?.0)
    }

    /// Only a module has an interface.
    pub fn model_and_interface(&mut self, wanted: Option<&str>) -> Option<(Model, Option<Interface>)> {
        self.program.watch.check().ok()?;
        let mut found = Vec::new();
        let model = match self.format {
            Format::Ban => self.expand(wanted, &mut found),
            _ => self.read(&mut found).map(|model| (model, None)),
        };
        self.program.diagnostics.append(&mut found);
        if self.program.has_errors() { None } else { model }
    }

    fn expand(&self, wanted: Option<&str>, found: &mut Vec<Diagnostic>) -> Option<(Model, Option<Interface>)> {
        match self.network(wanted) {
            Ok(choice) => {
                let Elaborated { model, interface, .. } =
                    lower_module(&self.program, choice.definition, &choice.arguments, Effort::Full, found)?;
                Some((Model { name: choice.name, ..model }, (!choice.is_network).then_some(interface)))
            }
            // A broken file may have lost its network, and the break is then the only news.
            Err(_) if self.program.has_errors() => None,
            Err(error) => {
                found.push(*error);
                None
            }
        }
    }

    fn read(&self, found: &mut Vec<Diagnostic>) -> Option<Model> {
        let source = &self.program.sources[self.file];
        let name = match source.path.as_deref().and_then(Path::file_stem) {
            Some(stem) => stem.to_string_lossy().replace(char::is_control, "_"),
            None => "Model".to_owned(),
        };
        let model = read_model(self.format, &name, &self.text(), &self.program.watch, found);
        if model.is_none()
            && let Some(extension) = source.path.as_deref().and_then(Path::extension)
            && let Some(error) = named_by_extension(extension, self.file)
        {
            *found = vec![error];
        }
        model
    }

    /// Gives the constants, or MaBoSS's parameters, of those names these values.
    pub fn define(&mut self, values: &[(String, Number)]) -> Result<(), Box<Diagnostic>> {
        if let Some((name, value)) = values.iter().find(|(_, value)| !value.as_float().is_finite()) {
            let error = Diagnostic::error(format!("{} cannot be {value}", quoted(name)));
            return Err(Box::new(error.hint("give a finite number")));
        }
        if self.format == Format::Maboss && !values.is_empty() {
            let known = parameters_in(&self.text());
            for (name, _) in values {
                let is_read = known.get(name.as_str()).copied();
                if !is_read.ok_or_else(|| unknown_name("parameter", name, known.keys().copied()))? {
                    let error = Diagnostic::error(format!("nothing in the model reads the parameter {}", quoted(name)));
                    return Err(Box::new(error.hint("its value would have no effect, so leave it out")));
                }
            }
            self.defined.extend(values.iter().map(|(name, value)| (name.clone(), value.as_float())));
            return Ok(());
        }
        for (name, value) in values {
            self.define_constant(name, *value)?;
        }
        Ok(())
    }

    fn define_constant(&mut self, name: &str, value: Number) -> Result<(), Box<Diagnostic>> {
        let constants = if self.format == Format::Ban { self.program.constants(self.file) } else { Vec::new() };
        if constants.is_empty() && !self.program.has_errors() {
            let error = Diagnostic::error(format!("{} has no constants", self.program.sources[self.file].name));
            return Err(Box::new(error.hint(words!(
                "{} changes a `const` of a `.ban` file; {} holds a node",
                option("define"),
                option("set")
            ))));
        }
        if constants.iter().all(|constant| constant.name != name) && !self.program.has_errors() {
            return Err(Box::new(unknown_name("constant", name, constants.iter().map(|constant| &*constant.name))));
        }
        for constant in constants.iter().filter(|constant| constant.name == name) {
            self.program.redefine(constant, value);
        }
        Ok(())
    }
}

/// What messages call the file at `path`.
pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The error for a name that the user gave outside the file.
pub fn unknown_name<'a>(noun: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Diagnostic {
    let error = Diagnostic::error(format!("there is no {noun} {}", quoted(name)));
    match Speller::default().closest(name, known.clone()) {
        Some(similar) => error.hint(format!("did you mean {}?", quoted(similar))),
        None => error.hint(format!("the choices are {}", name_list(known))),
    }
}
