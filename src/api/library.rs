//! The tests and the reference of a `.ban` library.

use std::path::{Path, PathBuf};

use super::control::GRACE;
use super::task::Task;
use super::{Error, ErrorKind, Message, ModelFormat, Options, Rendering, SourceFile, Stage};
use crate::diagnostics::{Diagnostic, conversion, option, quoted, words};
use crate::elaborate::{Effort, STANDARD_LIBRARY, SearchPath, TestCase, lower_test, test_cases};
use crate::load::{Document, sources_in};
use crate::report::documentation::library_page;
use crate::report::verdicts::evidence;
use crate::study::run_test;
use crate::watch::Watch;

/// A statement of a `test` block that does not hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestFailure {
    /// Where the statement is, and what was found instead.
    pub message: Message,
    /// The trace or the attractors that show it, as text.
    pub evidence: String,
}

impl SourceFile {
    /// The titles of its tests, in order. One in a loop has a title for each turn. It fails if the file is not `.ban` source.
    pub fn tests(&self) -> Result<Vec<String>, Error> {
        Ok(self.test_cases()?.iter().map(|case| case.title.clone()).collect())
    }

    pub(crate) fn test_cases(&self) -> Result<&[TestCase], Error> {
        self.require_source()?;
        if let Some(cases) = self.cases.get() {
            return Ok(cases);
        }
        let program = &self.document.program;
        let mut errors = Vec::new();
        let cases = test_cases(program, self.document.file, Effort::Full, &mut errors);
        program.watch.check().map_err(|stop| Error::of_stage(stop, Stage::Expanding))?;
        if !errors.is_empty() {
            return Err(Error::new(ErrorKind::Model, Message::all(errors, &program.sources)));
        }
        Ok(self.cases.get_or_init(|| cases))
    }

    /// Runs the test at `position` in [`Self::tests`]. It has passed if there are no failures.
    ///
    /// ```
    /// use banc::{Loader, Options};
    ///
    /// let text = "network Blink { a' = !a; }  test \"it rests\" for Blink { assert periods == [1]; }";
    /// let mut file = Loader::default().parse("blink.ban", text)?;
    /// assert_eq!(file.tests()?, ["it rests"]);
    /// assert_eq!(file.run_test(0, &Options::default())?.len(), 1);
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn run_test(&mut self, position: usize, options: &Options) -> Result<Vec<TestFailure>, Error> {
        self.require_source()?;
        options.check_used_by(Task::Test)?;
        self.start_again();
        self.warnings()?;
        let search = options.search();
        let watch = search.context.watch.with_grace(GRACE);
        self.document.program.watch = watch.clone();
        let program = &self.document.program;
        let Some(test) = self.test_cases()?.get(position) else {
            return Err(Error::usage(
                format!("{} has no test at position {position}", self.name()),
                "they count from 0",
            ));
        };
        let mut errors = Vec::new();
        let expand = || lower_test(program, test, Effort::Full, &mut errors);
        let Some(expanded) = options.control.whole(Stage::Expanding, &watch, expand)? else {
            return Err(Error::new(ErrorKind::Model, Message::all(errors, &program.sources)));
        };
        let found = search.run(|context| run_test(&expanded, context));
        let sources = program.sources.clone().into();
        let mut failures = Vec::new();
        for failure in found.map_err(|stop| Error::of_search(stop, search.remedies))? {
            let error =
                Diagnostic::error(format!("test \"{}\" failed", test.title)).label(failure.span, failure.message);
            let error = Diagnostic { labels: [error.labels, failure.reasons].concat(), ..error };
            let evidence = evidence(&failure.evidence, &expanded.model, &program.sources);
            failures.push(TestFailure { message: Message::new(error, &sources), evidence });
        }
        Ok(failures)
    }

    /// The library's reference, made from its doc comments, as Markdown.
    pub fn reference(&mut self) -> Result<Rendering<'static>, Error> {
        let path = PathBuf::from(self.name());
        self.reference_within(path)
    }

    /// The same, under the name by which a file in `folder` imports it, such as `parts::kinases`.
    pub fn reference_within(&mut self, folder: impl AsRef<Path>) -> Result<Rendering<'static>, Error> {
        self.require_source()?;
        if !self.loader.defined.is_empty() {
            return Err(Error::usage(
                words!("{} has no effect on a reference", option("define")),
                "drop it; the page shows the source as it is written",
            ));
        }
        self.start_again();
        let warnings = self.warnings()?;
        let path = Path::new(self.name());
        let folders = path
            .parent()
            .map(|parent| parent.strip_prefix(&folder).unwrap_or(parent))
            .filter(|_| path != folder.as_ref());
        let names = folders.into_iter().flatten().chain(path.file_stem());
        let title = Vec::from_iter(names.map(|name| name.to_string_lossy())).join("::");
        let page = library_page(&self.document.program, self.document.file, &title, 1);
        Ok(Rendering::of_text(page).with_notes(warnings))
    }

    fn require_source(&self) -> Result<(), Error> {
        if self.format() == ModelFormat::Ban { Ok(()) } else { Err(not_source(self.name())) }
    }
}

pub(super) fn not_source(name: &str) -> Error {
    Error::model(
        Diagnostic::error(format!("{name} is not `.ban` source"))
            .hint(words!("{} converts a model", conversion("ban"))),
    )
}

/// The `.ban` files in a folder and below, in order of name, or else `path` itself. Hidden files and folders are passed
/// over, as are `target` and `node_modules`. It fails if a folder has none.
///
/// ```
/// assert_eq!(banc::source_files("examples/signalling")?.len(), 4);
/// # Ok::<(), banc::Error>(())
/// ```
pub fn source_files(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    let path = path.as_ref();
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in sources_in(path) {
        let (entry, is_source) = entry.map_err(|error| {
            Error::model(Diagnostic::error(format!("cannot list {}: {error}", path.display())).hint("name the files"))
        })?;
        if is_source {
            files.push(entry.path().strip_prefix(".").unwrap_or(entry.path()).to_owned());
        }
    }
    if files.is_empty() {
        let error = Diagnostic::error(format!("the folder {} has no `.ban` file", quoted(&path.to_string_lossy())));
        return Err(Error::model(error.hint("name a file, or another folder")));
    }
    Ok(files)
}

/// The reference of `std`, or of one library such as `std::delays`, as Markdown. `None` if `path` is neither.
pub fn standard_library_reference(path: &str) -> Option<String> {
    let mut sections = String::new();
    for (name, text) in STANDARD_LIBRARY {
        let title = format!("std::{name}");
        if path == "std" || path == title {
            let format = Some(ModelFormat::Ban);
            let document =
                Document::new(name.to_owned(), None, text, format, &SearchPath::default(), &Watch::default());
            sections += "\n";
            sections += &library_page(&document.program, document.file, &title, 2);
        }
    }
    if sections.is_empty() {
        return None;
    }
    Some(format!(
        "# The standard library\n\nMade by `banc doc std`. Import an item with `use std::LIBRARY::ITEM;`.\n{sections}"
    ))
}
