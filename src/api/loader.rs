//! Reading a file, and finding what is wrong with it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::control::GRACE;
use super::reading::{ALLOW, CONFIG, DEFINE, DENY_WARNINGS, FROM, LIBRARIES};
use super::request::Request;
use super::setting::Value;
use super::{Control, Error, ErrorKind, Lint, Message, Model, ModelFormat, Severity, Stage};
use crate::diagnostics::{Diagnostic, is_standard_input, option, quoted, words};
use crate::elaborate::{Effort, SearchPath, TestCase, is_allowed};
use crate::formats::files_of_model;
use crate::ir::{Number, Real};
use crate::load::{Document, Recipe};
use crate::study::modules::smaller_equals;
use crate::watch::Watch;

/// How files are read. [`Model::load`] and [`Model::parse`] use the default.
///
/// ```
/// use banc::{Lint, Loader};
///
/// let text = "network A { a' = b | !b; b' = a; }  network B { c' = !c; }";
/// let mut file = Loader::default().parse("two.ban", text)?;
/// assert_eq!(file.networks(), ["A", "B"]);
///
/// let model = file.model(Some("A"))?;
/// assert_eq!(model.warnings()[0].lint(), Some(Lint::ConstantRule));
/// assert_eq!(model.warnings()[0].place().unwrap().line, 1);
/// # Ok::<(), banc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    format: Option<ModelFormat>,
    libraries: Vec<PathBuf>,
    configs: Vec<PathBuf>,
    allowed: Vec<Lint>,
    pub(super) defined: Vec<(String, Number)>,
    denies_warnings: bool,
    control: Control,
}

/// A file that has been read, with its imports. It may still hold errors.
pub struct SourceFile {
    pub(super) document: Document,
    pub(super) loader: Loader,
    /// Every file that was read.
    paths: Vec<PathBuf>,
    /// What parsing found. Each use of the file starts again from these.
    from_parsing: Vec<Diagnostic>,
    pub(super) cases: OnceLock<Vec<TestCase>>,
}

impl Loader {
    /// Reads files in this format, whatever their content suggests.
    pub fn format(self, format: ModelFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Looks for imports in this folder too, after the file's own and before those of `BAN_PATH`.
    pub fn library(mut self, folder: impl Into<PathBuf>) -> Self {
        self.libraries.push(folder.into());
        self
    }

    /// Gives a `const` of a `.ban` file, or a parameter of a MaBoSS model, another value. If it is defined twice, the last value stands.
    pub fn define(self, name: &str, value: i64) -> Self {
        self.define_number(name, Number::Whole(value))
    }

    /// The same, with a value that need not be whole.
    pub fn define_decimal(self, name: &str, value: f64) -> Self {
        self.define_number(name, Number::Real(Real(value)))
    }

    fn define_number(mut self, name: &str, value: Number) -> Self {
        let name = name.trim_start_matches('$');
        self.defined.retain(|(earlier, _)| earlier != name);
        self.defined.push((name.to_owned(), value));
        self
    }

    pub(crate) fn defines(&self, name: &str) -> bool {
        self.defined.iter().any(|(defined, _)| defined == name)
    }

    /// Reads the settings of a MaBoSS model from this `.cfg` file, after any earlier ones, and not from that of its own name.
    pub fn config(mut self, path: impl Into<PathBuf>) -> Self {
        self.configs.push(path.into());
        self
    }

    /// Silences a kind of warning.
    pub fn allow(mut self, lint: Lint) -> Self {
        self.allowed.push(lint);
        self
    }

    /// Makes every other warning an error.
    pub fn deny_warnings(self) -> Self {
        Self { denies_warnings: true, ..self }
    }

    /// Lets `control` follow and cancel the reading, and all later work on the file.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Reads a file in any format that banc knows. `-` is standard input.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<SourceFile, Error> {
        let watch = self.watch();
        let open = || Document::open(path.as_ref(), self.format, &self.search_path(), &watch);
        let document = self.control.whole(Stage::Reading, &watch, open)?;
        let mut file = self.holding(document.map_err(Error::model)?)?;
        if is_standard_input(path.as_ref()) {
            file.paths.push(path.as_ref().to_owned());
        }
        Ok(file)
    }

    /// Reads text in any format that banc knows. Messages call it `name`.
    pub fn parse(&self, name: &str, text: &str) -> Result<SourceFile, Error> {
        let watch = self.watch();
        let parse = || Document::new(name.to_owned(), None, text, self.format, &self.search_path(), &watch);
        self.holding(self.control.whole(Stage::Reading, &watch, parse)?)
    }

    /// A small model is read even after a stop, so that a run can still give a result that is marked incomplete.
    fn watch(&self) -> Watch {
        self.control.watch().with_grace(GRACE)
    }

    fn search_path(&self) -> SearchPath {
        SearchPath::with_environment(self.libraries.iter().cloned())
    }

    pub(crate) fn holding(&self, mut document: Document) -> Result<SourceFile, Error> {
        if !self.configs.is_empty() && document.format != ModelFormat::Maboss {
            return Err(Error::usage(
                words!("{} is for a MaBoSS model", option("config")),
                "drop it, or give the `.bnd` file",
            ));
        }
        document.configure(&self.configs, &self.search_path()).map_err(Error::model)?;
        document.define(&self.defined).map_err(|error| Error::plain(ErrorKind::Usage, *error))?;
        let paths = document.program.sources.paths().flat_map(files_of_model).collect();
        Ok(SourceFile {
            from_parsing: document.program.diagnostics.clone(),
            paths,
            document,
            loader: self.clone(),
            cases: OnceLock::new(),
        })
    }
}

impl Request {
    /// What reads files as it says.
    pub fn loader(&self, control: &Control) -> Result<Loader, Error> {
        let formats = [&ModelFormat::ALL[..], &[ModelFormat::Bnet, ModelFormat::Bnet, ModelFormat::Maboss]].concat();
        let mut loader = Loader {
            format: self.get(&FROM).map(|values| values.chosen(&formats)[0]),
            libraries: self.all(&LIBRARIES).texts().into_iter().map(PathBuf::from).collect(),
            configs: self.all(&CONFIG).texts().into_iter().map(PathBuf::from).collect(),
            allowed: self.all(&ALLOW).chosen(&Lint::ALL),
            defined: Vec::new(),
            denies_warnings: self.has(&DENY_WARNINGS),
            control: control.clone(),
        };
        for given in self.all(&DEFINE).0 {
            let Value::Constant(name, value) = given else { continue };
            if let Some((_, other)) = loader.defined.iter().find(|(earlier, other)| earlier == name && other != value) {
                let message = format!("{} is defined as both {other} and {value}", quoted(name));
                return Err(Error::usage(message, words!("keep one {}", option("define"))));
            }
            loader = loader.define_number(name, *value);
        }
        Ok(loader)
    }
}

impl SourceFile {
    /// The format that it was read in.
    pub fn format(&self) -> ModelFormat {
        self.document.format
    }

    /// Every file that was read for it: its own, its imports, and the other files of a model that has several.
    /// `-` is standard input.
    pub fn paths(&self) -> Vec<&Path> {
        self.paths.iter().map(PathBuf::as_path).collect()
    }

    /// The names of the networks of a `.ban` file. Other formats hold one network, and name none.
    pub fn networks(&self) -> Vec<&str> {
        self.document.networks()
    }

    /// Every error and likely mistake, in all of the file's networks, modules and tests. It fails only if it is stopped.
    pub fn check(&mut self) -> Result<Vec<Message>, Error> {
        self.start_again();
        self.work(Stage::Checking, |document| {
            let notes = smaller_equals(&document.check(Effort::Full), &document.program);
            document.program.diagnostics.extend(notes);
        })?;
        Ok(self.messages())
    }

    /// The network called `network`, or else the file's only one. A module can be named too, as in `Ring<5>`.
    /// If it has inputs it cannot run alone, and can only be listed, drawn, reduced and synthesised.
    pub fn model(&mut self, network: Option<&str>) -> Result<Model, Error> {
        self.start_again();
        if let Some(error) = self.document.wrong_choice(network) {
            return Err(Error::plain(ErrorKind::Usage, *error));
        }
        let is_source = self.format() == ModelFormat::Ban;
        let stage = if is_source { Stage::Expanding } else { Stage::Reading };
        let Some((model, interface)) = self.work(stage, |document| document.model_and_interface(network))? else {
            return Err(Error::new(ErrorKind::Model, self.messages()));
        };
        // Published models are full of idle regulators, so only `.ban` source is linted on every run.
        if is_source || self.loader.denies_warnings {
            self.work(Stage::Checking, |document| document.lint(&model))?;
        }
        let mut model = Model::new(model, self.document.program.sources.clone(), self.warnings()?);
        model.interface = interface.map(Arc::new);
        let folders = self.loader.search_path().folders;
        model.recipe = Some(Arc::new(Recipe::of(&self.document, &folders, network, &self.loader.defined)));
        Ok(model)
    }

    pub(super) fn start_again(&mut self) {
        self.document.program.diagnostics.clone_from(&self.from_parsing);
        self.document.program.watch = self.loader.watch();
    }

    pub(super) fn work<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Document) -> T) -> Result<T, Error> {
        let watch = self.document.program.watch.clone();
        self.loader.control.whole(stage, &watch, || work(&mut self.document))
    }

    /// The warnings and the notes that the work on it has found so far. It fails if that found an error.
    pub fn warnings(&self) -> Result<Vec<Message>, Error> {
        let messages = self.messages();
        if messages.iter().any(|message| message.severity() == Severity::Error) {
            return Err(Error::new(ErrorKind::Model, messages));
        }
        Ok(messages)
    }

    /// The diagnostics so far that are not allowed, in the order of the text.
    fn messages(&self) -> Vec<Message> {
        let Document { program, file, .. } = &self.document;
        let is_silenced = |diagnostic: &Diagnostic| {
            is_allowed(diagnostic, program, *file)
                || diagnostic.lint.is_some_and(|lint| self.loader.allowed.contains(&lint))
        };
        let mut diagnostics: Vec<Diagnostic> =
            program.diagnostics.iter().filter(|diagnostic| !is_silenced(diagnostic)).cloned().collect();
        // Beside real errors, warnings are mostly their echo.
        if diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.retain(|diagnostic| diagnostic.lint.is_none());
        }
        for diagnostic in &mut diagnostics {
            if self.loader.denies_warnings && diagnostic.severity == Severity::Warning {
                diagnostic.severity = Severity::Error;
            }
        }
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span().is_none(), diagnostic.span()));
        Message::all(diagnostics, &program.sources)
    }

    pub(super) fn name(&self) -> &str {
        &self.document.program.sources[self.document.file].name
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("SourceFile").field("name", &self.name()).finish_non_exhaustive()
    }
}
