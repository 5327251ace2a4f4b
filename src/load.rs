//! From a file in any format to a model.

use std::path::{Path, PathBuf};

use crate::diagnostics::{Diagnostic, FileId, Sources, Speller, is_standard_input, name_list, quoted};
use crate::elaborate::{DefinitionId, Effort, Program, SearchPath, check_file, lower_condition, lower_module};
use crate::formats::{Format, detect, read_model};
use crate::ir::{Lit, Model};
use crate::logic::lint_rules;
use crate::watch::Watch;

/// A file that has been read. What is wrong with it is in `program.diagnostics`.
/// Once `program.watch` has stopped, the document is partial and its diagnostics mean nothing.
pub struct Document {
    pub program: Program,
    pub file: FileId,
    pub format: Format,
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
        Self { program, file, format }
    }

    /// Finds every error and warning, in all of the file's networks, modules and tests.
    pub fn check(&mut self) {
        if self.format == Format::Ban {
            check_file(&mut self.program, self.file, Effort::Full);
        } else if let Some(model) = self.model(None) {
            self.lint(&model);
        }
    }

    pub fn lint(&mut self, model: &Model) {
        self.program.diagnostics.extend(lint_rules(model, &self.program.watch));
    }

    /// The file's network, or the one called `wanted`. `None` comes with at least one error, or after a stop.
    pub fn model(&mut self, wanted: Option<&str>) -> Option<Model> {
        self.program.watch.check().ok()?;
        let mut found = Vec::new();
        let model = if self.format == Format::Ban { self.expand(wanted, &mut found) } else { self.read(&mut found) };
        self.program.diagnostics.append(&mut found);
        if self.program.has_errors() { None } else { model }
    }

    fn expand(&self, wanted: Option<&str>, found: &mut Vec<Diagnostic>) -> Option<Model> {
        match self.network(wanted) {
            Ok(network) => Some(lower_module(&self.program, network, &[], Effort::Full, found)?.model),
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
        read_model(self.format, &name, self.file, &source.text, &self.program.watch, found)
    }

    /// The error if the file is sound and has networks, but `wanted` does not pick one.
    pub fn wrong_choice(&self, wanted: Option<&str>) -> Option<Box<Diagnostic>> {
        if self.program.has_errors() || self.networks().is_empty() {
            return None;
        }
        self.network(wanted).err()
    }

    /// The networks of a `.ban` file, by name.
    pub fn networks(&self) -> Vec<(&str, DefinitionId)> {
        if self.format != Format::Ban {
            return Vec::new();
        }
        let networks = self.program.modules(self.file).filter(|(_, module)| module.is_network);
        networks.map(|(definition, module)| (module.name.text.as_str(), definition)).collect()
    }

    fn network(&self, wanted: Option<&str>) -> Result<DefinitionId, Box<Diagnostic>> {
        let networks = self.networks();
        let names = networks.iter().map(|&(name, _)| name);
        let file = &self.program.sources[self.file].name;
        let error = match (wanted, &networks[..]) {
            (_, []) => Diagnostic::error(format!("{file} holds no network"))
                .hint("a library is run with `banc check`, `banc test` or `banc doc`; a model starts `network Name {`"),
            (None, &[(_, only)]) => return Ok(only),
            (None, _) => Diagnostic::error(format!("{file} holds several networks: {}", name_list(names)))
                .hint("pick one with `--network NAME`"),
            (Some(wanted), _) => match networks.iter().find(|&&(name, _)| name == wanted) {
                Some(&(_, network)) => return Ok(network),
                None => unknown_name("network", wanted, names),
            },
        };
        Err(Box::new(error))
    }
}

/// Adds a condition over the nodes of `model` to its circuit. `origin` names the text in messages.
/// The program that is returned has those messages, and the text beside the model's own `sources`.
pub fn lower_text_as_condition(
    origin: &str,
    text: &str,
    model: &mut Model,
    sources: Sources,
    watch: &Watch,
) -> (Option<Lit>, Program) {
    let mut program = Program::new(watch);
    program.sources = sources;
    let file = program.sources.add(origin, None, text);
    let Some(root) = program.load_condition(file) else { return (None, program) };
    let mut found = Vec::new();
    let wire = lower_condition(&program, file, root, model, &mut found);
    program.diagnostics.append(&mut found);
    (wire, program)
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
