//! The tests and the reference of a `.ban` library.

use std::path::Path;

use super::control::GRACE;
use super::task::Task;
use super::{Error, ErrorKind, Message, ModelFormat, Options, Rendering, SourceFile, Stage};
use crate::diagnostics::{Diagnostic, conversion, option, words};
use crate::elaborate::{Effort, STANDARD_LIBRARY, SearchPath, lower_test};
use crate::load::Document;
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
    /// The titles of its `test` blocks, in order. It fails if the file is not `.ban` source.
    pub fn tests(&self) -> Result<Vec<String>, Error> {
        self.require_source()?;
        Ok(self.document.program.tests(self.document.file).map(|test| test.title.text.clone()).collect())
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
        let Some(test) = program.tests(self.document.file).nth(position) else {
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
                Diagnostic::error(format!("test \"{}\" failed", test.title.text)).label(failure.span, failure.message);
            let evidence = evidence(&failure.evidence, &expanded.model, &program.sources);
            failures.push(TestFailure { message: Message::new(error, &sources), evidence });
        }
        Ok(failures)
    }

    /// The library's reference, made from its doc comments, as Markdown.
    pub fn reference(&mut self) -> Result<Rendering<'static>, Error> {
        self.require_source()?;
        if !self.loader.defined.is_empty() {
            return Err(Error::usage(
                words!("{} has no effect on a reference", option("define")),
                "drop it; the page shows the source as it is written",
            ));
        }
        self.start_again();
        let warnings = self.warnings()?;
        let title = Path::new(self.name()).file_stem().unwrap_or_default().to_string_lossy();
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
