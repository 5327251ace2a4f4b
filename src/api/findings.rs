//! Attractors, basins, counts and samples.

use std::sync::{Arc, Weak};
use std::{fmt, io};

use num_bigint::BigUint;

use super::attractor::Nodes;
use super::control::GRACE;
use super::sampling::check_samples;
use super::task::Task;
use super::{Answer, Attractor, Control, Count, Error, ErrorKind, Estimate, Experiment, Format};
use super::{Incomplete, LongCycle, Question, Rendering, Stage, Stop, stopped_while};
use crate::engines::AttractorSet;
use crate::report::html::Page;
use crate::report::{Remedies, Report};
use crate::study::{Heading, Subject};
use crate::{ir, report, study};

/// The answer to a [`Question`].
pub struct Findings {
    pub(super) inner: Arc<study::Findings>,
    nodes: Nodes,
    /// The model that was asked. Merged shards have none.
    model: Weak<ir::Model>,
}

impl Question {
    pub(super) fn check(self) -> Result<(), Error> {
        self.runs().map_or(Ok(()), |runs| check_samples(runs.count))
    }
}

impl Experiment {
    /// Lists or counts the attractors, with or without their basins.
    ///
    /// ```
    /// use banc::{Format, Model, Options, Question};
    ///
    /// let ring = Model::parse("network Ring { for i in 0..70 { x[i]' = x[i]; } }")?;
    /// let counted = ring.set_up(&Options::default().condition("x[0] & !x[1]"))?.ask(Question::Count)?;
    /// assert_eq!(counted.count(), 1 << 68);
    /// assert!(counted.render(Format::Json)?.to_string().contains("295147905179352825856"));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn ask(&self, question: Question) -> Answer<Findings> {
        self.check(Task::Ask(question))?;
        self.check_question(question)?;
        let search = self.search()?;
        let subject = self.subject();
        let findings = search.run(|context| {
            let mut findings = subject.answer(question, context);
            if let Some(detail) = self.options.detail {
                subject.describe(&mut findings, detail, context);
            }
            if self.options.marks_trap_spaces {
                subject.mark_trap_spaces(&mut findings, context);
            }
            findings
        });
        Findings { model: Arc::downgrade(&self.model.ir), ..Findings::new(findings) }
            .into_answer(self.remedies(&search, Some(question)))
    }

    /// The findings of a search that `stop` ended before it found anything.
    pub(super) fn unanswered(&self, question: Question, stop: Stop) -> Findings {
        let heading = self.subject().heading(self.options.settings.periods);
        Findings::new(study::Findings::new(heading, question, AttractorSet::stopped(stop), BigUint::ZERO))
    }

    /// One HTML page about `findings`, with pictures. It says that `command` made it.
    /// After a stop, the parts that would take long are left out.
    pub fn report<'a>(&'a self, findings: &'a Findings, command: &str) -> Answer<Rendering<'a>> {
        self.check_asked(&findings.model, &findings.inner.heading)?;
        self.page(&*findings.inner, command)
    }

    /// Fails unless the result of that model and heading is this experiment's.
    pub(super) fn check_asked(&self, model: &Weak<ir::Model>, heading: &Heading) -> Result<(), Error> {
        let is_of_this_model = model.as_ptr() == Arc::as_ptr(&self.model.ir);
        let is_of = |subject: Subject| *heading == subject.heading(self.options.settings.periods);
        if !is_of_this_model || !(is_of(self.subject()) || is_of(self.subject().started())) {
            return Err(Error::usage("these findings are not this experiment's", "report what its `ask` returned"));
        }
        Ok(())
    }

    pub(super) fn page(&self, report: &dyn Report, command: &str) -> Answer<Rendering<'static>> {
        let subject = self.subject();
        let opening = || report.opening().expect("only a result with an opening is offered as HTML");
        let context = self.search()?.context;
        let watch = context.watch.with_grace(GRACE);
        let make_page = || Page::new(&subject, opening(), &context.settings, command.to_owned(), &watch);
        let page = self.options.control.during(Stage::Analysing, make_page);
        let stop = page.stop;
        let rendering = Rendering::titled_by(move |title, out| page.write(title, out));
        match stop {
            None => Ok(rendering),
            Some(stop @ Stop::Inconsistent(_)) => Err(Error::of_search(stop, Remedies::default()).into()),
            Some(stop) => {
                let error = stopped_while(stop, Stage::Analysing.name()).hint("the page says what it leaves out");
                Err(Incomplete::new(Error::plain(ErrorKind::Stopped(stop), error), rendering))
            }
        }
    }
}

impl Findings {
    pub(super) fn new(inner: study::Findings) -> Self {
        Self::shared(Arc::new(inner))
    }

    pub(super) fn shared(inner: Arc<study::Findings>) -> Self {
        Self { nodes: inner.heading.naming.clone(), inner, model: Weak::new() }
    }

    pub(super) fn into_answer(self, remedies: Remedies) -> Answer<Self> {
        let stop = self.inner.stop();
        Incomplete::if_stopped(self, stop, remedies)
    }

    /// What was asked.
    pub fn question(&self) -> Question {
        self.inner.question
    }

    /// The names of the model's nodes.
    pub fn nodes(&self) -> &[String] {
        &self.nodes.names
    }

    /// The highest level of each node.
    pub fn levels(&self) -> Vec<u8> {
        let levels = &self.inner.heading.naming.levels;
        levels.components().map(|node| levels.highest(node).number()).collect()
    }

    /// The update mode, as [`Options::update`](super::Options::update) takes it.
    pub fn update(&self) -> String {
        self.inner.heading.update.spell(&self.inner.heading.naming.names)
    }

    /// The period past which attractors were not looked for.
    pub fn max_period(&self) -> Option<usize> {
        self.inner.heading.max_period
    }

    /// Whether it is certain that no attractor is missing. That is never so for samples.
    pub fn is_complete(&self) -> bool {
        self.inner.is_complete()
    }

    /// Whether the counts take in every attractor. They can, even if the list was too long to hold them all.
    pub fn is_counted(&self) -> bool {
        self.inner.outcome.is_counted() && !self.inner.is_estimate()
    }

    /// The number of attractors that were found.
    pub fn count(&self) -> Count {
        Count(self.inner.census.attractors())
    }

    /// Each period with its number of attractors, from the shortest. Asynchronous and permissive update have none.
    pub fn periods(&self) -> impl ExactSizeIterator<Item = (Count, Count)> {
        let periods = self.inner.census.periods();
        let shown = if self.inner.heading.has_periods() { periods.len() } else { 0 };
        periods.take(shown).map(|(period, count)| (Count(period.clone()), Count(count.clone())))
    }

    /// The list, by period and then by first state, or else by [space](Attractor::space). A count has none.
    pub fn attractors(&self) -> impl ExactSizeIterator<Item = Attractor> {
        (0..self.inner.attractors.len()).map(|place| self.converted(place))
    }

    /// In a partial result, up to 1,000 of the cycles that were too long to list, by period.
    pub fn too_long(&self) -> impl ExactSizeIterator<Item = LongCycle> {
        self.inner.long_cycles.iter().map(|cycle| LongCycle::new(cycle, &self.nodes))
    }

    /// In a partial result with a start, up to 1,000 attractors of which it is not known whether the start reaches them.
    pub fn undecided(&self) -> impl ExactSizeIterator<Item = Attractor> {
        self.inner.undecided.iter().map(|attractor| Attractor::exact(attractor, &self.inner.heading))
    }

    /// One of the list, from 0.
    pub fn attractor(&self, place: usize) -> Option<Attractor> {
        if place < self.inner.attractors.len() { Some(self.converted(place)) } else { None }
    }

    fn converted(&self, place: usize) -> Attractor {
        let attractor = Attractor::exact(&self.inner.attractors[place], &self.inner.heading);
        let attractor =
            attractor.marked(self.inner.is_in_minimal_trap_space(place)).with_details(self.inner.details(place));
        if self.inner.is_estimate() { attractor.sampled() } else { attractor }
    }

    /// The number that basins are out of: the states of the nodes that are not held, those of the start, or the samples followed.
    pub fn total(&self) -> Count {
        Count(self.inner.total.clone())
    }

    /// For an attractor that these samples found, its estimated share of all states, or its estimated probability.
    pub fn estimate(&self, attractor: &Attractor) -> Option<Estimate> {
        let hits = attractor.samples()?;
        if attractor.is_listed_with(&self.nodes) { Some(self.inner.estimate(&hits.0)) } else { None }
    }

    /// For estimated probabilities, the share of the runs that had no fate yet when they were given up.
    pub fn unsettled(&self) -> Option<f64> {
        Some(self.inner.unsettled?.share)
    }

    /// What the command line writes, in one of [`Question::formats`].
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }

    /// Text for a terminal: the whole of it if that is short, and otherwise a summary.
    pub fn screenful(&self) -> Rendering<'_> {
        Rendering::screenful_of(&*self.inner)
    }

    /// The SVG picture without the rows of the nodes that never differ.
    pub fn picture_of_differences(&self) -> Result<Rendering<'_>, Error> {
        Format::Svg.check_suits("this result", self.question().formats())?;
        Ok(Rendering::of_picture(report::findings::picture_of_differences(&self.inner)))
    }

    /// Writes what [`Self::render`] does, but ends a long list soon after `control` stops, and then returns the stop.
    /// What was written is still well formed, and says that it is incomplete.
    pub(crate) fn write_until(
        &self,
        format: Format,
        control: &Control,
        out: &mut dyn io::Write,
    ) -> io::Result<Option<Stop>> {
        report::findings::write_until(&self.inner, format, &control.watch().with_grace(2 * GRACE), out)
    }
}

impl fmt::Debug for Findings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Findings");
        fields.field("question", &self.question()).field("count", &self.count()).finish_non_exhaustive()
    }
}
