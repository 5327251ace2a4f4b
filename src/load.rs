//! From a file in any format to a model.

use std::path::{Path, PathBuf};

use crate::diagnostics::{Diagnostic, FileId, Speller, name_list, quoted, read_text};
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
        let is_piped = path == Path::new("-");
        let name = if is_piped { "<stdin>".to_owned() } else { path.display().to_string() };
        let text = if is_piped { read_text(std::io::stdin().lock()) } else { search.read(path) };
        let text = text.map_err(|error| Box::new(error.diagnostic(&name)))?;
        Ok(Self::new(name, (!is_piped).then(|| path.to_owned()), &text, format, search, watch))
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
        let model = if self.format == Format::Ban {
            // A broken file may have lost its network, and the break is then the only news.
            let network =
                self.network(wanted).map_err(|error| found.extend((!self.program.has_errors()).then_some(*error))).ok();
            network
                .and_then(|network| lower_module(&self.program, network, &[], Effort::Full, &mut found))
                .map(|lowered| lowered.model)
        } else {
            let source = &self.program.sources[self.file];
            let stem = source
                .path
                .as_deref()
                .and_then(Path::file_stem)
                .map(|stem| stem.to_string_lossy().replace(char::is_control, "_"));
            read_model(
                self.format,
                stem.as_deref().unwrap_or("Model"),
                self.file,
                &source.text,
                &self.program.watch,
                &mut found,
            )
        };
        self.program.diagnostics.append(&mut found);
        model.filter(|_| !self.program.has_errors())
    }

    /// The error if the file is sound and has networks, but `wanted` does not pick one.
    pub fn wrong_choice(&self, wanted: Option<&str>) -> Option<Box<Diagnostic>> {
        let has_network = || self.program.modules(self.file).any(|(_, module)| module.is_network);
        (self.format == Format::Ban && !self.program.has_errors() && has_network())
            .then(|| self.network(wanted).err())?
    }

    fn network(&self, wanted: Option<&str>) -> Result<DefinitionId, Box<Diagnostic>> {
        let networks: Vec<_> = self.program.modules(self.file).filter(|(_, module)| module.is_network).collect();
        let (names, file) =
            (|| networks.iter().map(|(_, module)| module.name.text.as_str()), &self.program.sources[self.file].name);
        Err(Box::new(match (wanted, &networks[..]) {
            (_, []) => Diagnostic::error(format!("{file} holds no network"))
                .hint("a library is run with `banc check`, `banc test` or `banc doc`; a model starts `network Name {`"),
            (None, [(only, _)]) => return Ok(*only),
            (None, _) => Diagnostic::error(format!("{file} holds several networks: {}", name_list(names())))
                .hint("pick one with `--network NAME`"),
            (Some(wanted), _) => match networks.iter().find(|(_, module)| module.name.text == wanted) {
                Some(&(network, _)) => return Ok(network),
                None => unknown_name("network", wanted, names()),
            },
        }))
    }

    /// Adds a condition over the nodes of `model` to its circuit. `origin` names it in messages.
    pub fn condition(&mut self, origin: &str, text: &str, model: &mut Model) -> Option<Lit> {
        let file = self.program.sources.add(origin, None, text);
        let root = self.program.load_condition(file)?;
        let mut found = Vec::new();
        let wire = lower_condition(&self.program, file, root, model, &mut found);
        self.program.diagnostics.append(&mut found);
        wire
    }
}

/// The error for a name that the user gave outside the file.
pub fn unknown_name<'a>(noun: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Diagnostic {
    let error = Diagnostic::error(format!("there is no {noun} {}", quoted(name)));
    match Speller::default().closest(name, known.clone()) {
        Some(similar) => error.hint(format!("did you mean {}?", quoted(similar))),
        None => error.hint(format!("the choices are {}", name_list(known))),
    }
}
