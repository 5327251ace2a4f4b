//! The thread that watches over a command: it hears signals, draws the progress bar, and sees that a stop is obeyed.
//!
//! Work ends itself at a stop, and prints what it has. But a read or a write can block for ever, and some
//! single steps on a huge model take seconds. If the command has not ended in time, the supervisor ends it.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::bar::Bar;
use crate::engines::Monitor;
use crate::watch::{Stop, Switch, Watch};

const TICK: Duration = Duration::from_millis(20);
/// How long a command has to end itself after a stop.
const PATIENCE: Duration = Duration::from_millis(750);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Stage {
    /// Nothing that is worth showing or ending.
    #[default]
    Idle,
    Reading,
    /// Reading from the terminal.
    Typing,
    Expanding,
    Checking,
    Analysing,
    Searching,
    Verifying,
    /// To a terminal or a pipe.
    Printing,
    Writing,
    /// Work whose result would be a great loss. It is left to end itself.
    Saving,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "ending",
            Self::Reading | Self::Typing => "reading",
            Self::Expanding => "expanding the model",
            Self::Checking => "checking the rules",
            Self::Analysing => "analysing the network",
            Self::Searching => "searching",
            Self::Verifying => "verifying",
            Self::Printing => "printing",
            Self::Writing | Self::Saving => "writing",
        }
    }

    fn may_block(self) -> bool {
        matches!(self, Self::Reading | Self::Typing | Self::Printing | Self::Writing)
    }
}

/// Prints the little that is known, for a search that is ended from outside.
type LastWords = Box<dyn FnOnce(Stop) + Send>;

#[derive(Default)]
struct State {
    stage: Stage,
    /// The watch that the command is working under.
    watch: Watch,
    stopped: Option<Moment>,
    search: Option<(Arc<Monitor>, Instant)>,
    last_words: Option<LastWords>,
    unfinished_file: Option<PathBuf>,
}

static STATE: LazyLock<Mutex<State>> = LazyLock::new(Mutex::default);
static INTERRUPTED: LazyLock<Switch> = LazyLock::new(Switch::default);

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A watch that stops at Ctrl-C or SIGTERM, or after `timeout`. It replaces any earlier one.
pub fn watch(timeout: Option<Duration>) -> Watch {
    let watch = Watch::default().until(&INTERRUPTED, Stop::Interrupted);
    let watch = watch.within(timeout.unwrap_or(Duration::MAX), Stop::TimedOut);
    let mut state = state();
    state.watch = watch.clone();
    if !watch.is_stopped() {
        state.stopped = None;
    }
    watch
}

pub fn stage() -> Stage {
    state().stage
}

pub fn enter(stage: Stage) {
    state().stage = stage;
    if matches!(stage, Stage::Idle | Stage::Printing) {
        Bar::clear();
    }
}

/// Runs a search, whose progress `monitor` has.
pub fn searching<T>(monitor: &Arc<Monitor>, search: impl FnOnce() -> T) -> T {
    enter(Stage::Searching);
    state().search = Some((monitor.clone(), Instant::now()));
    let outcome = search();
    let mut state = state();
    // A search that has ended itself gets its time afresh, to show what it found.
    *state = State { stage: Stage::Analysing, watch: state.watch.clone(), ..State::default() };
    outcome
}

pub fn before_ending_the_search(last_words: impl FnOnce(Stop) + Send + 'static) {
    state().last_words = Some(Box::new(last_words));
}

/// Names a temporary file to remove if the process is ended.
pub fn note_unfinished_file(path: Option<PathBuf>) {
    state().unfinished_file = path;
}

/// `report` is told the stop and the stage, before the supervisor ends the process with the status that it is given.
pub fn start(report: fn(Stop, Stage), status: u8) {
    let signals = Signals::default();
    let (interrupt, terminate) = (signals.interrupt.clone(), signals.terminate.clone());
    // Without the thread or its handlers, signals still end the process, only without the partial result.
    if std::thread::Builder::new().spawn(move || supervise(signals, report, status)).is_ok() {
        _ = signal_hook::flag::register(SIGINT, interrupt);
        _ = signal_hook::flag::register(SIGTERM, terminate);
    }
}

fn supervise(mut signals: Signals, report: fn(Stop, Stage), status: u8) {
    const QUIET_START: Duration = Duration::from_millis(500);
    let start = Instant::now();
    let is_on_terminal = std::io::stderr().is_terminal();
    loop {
        std::thread::sleep(TICK);
        signals.hear();
        let mut state = state();
        let stage = state.stage;
        if matches!(stage, Stage::Idle) {
            continue;
        }
        if let Err(stop) = state.watch.check() {
            let stopped = *state.stopped.get_or_insert_with(Moment::now);
            if is_overdue(stage, stopped) {
                let last_words = state.last_words.take();
                drop(state);
                let last_words = move || {
                    if let Some(last_words) = last_words {
                        last_words(stop);
                    }
                    report(stop, stage);
                };
                end_process(last_words, status.into());
            }
        }
        // The lock is held while drawing, so that no bar appears once printing has begun.
        if is_on_terminal && !matches!(stage, Stage::Typing | Stage::Printing) && start.elapsed() > QUIET_START {
            match &state.search {
                Some((monitor, since)) => Bar::show_search(monitor.progress(), since.elapsed()),
                None => Bar::show_stage(stage.name(), start.elapsed()),
            }
        }
    }
}

fn is_overdue(stage: Stage, stopped: Moment) -> bool {
    const EVEN_IF_STARVED: Duration = Duration::from_secs(5);
    let waited = stopped.wall.elapsed();
    // On a crowded machine the command may not have had the processor, and what it found should not be lost for that.
    let has_had_its_chance = stage.may_block() || processor_time() - stopped.processor > PATIENCE * 2 / 3;
    stage != Stage::Saving && waited > PATIENCE && (has_had_its_chance || waited > EVEN_IF_STARVED)
}

fn end_process(last_words: impl FnOnce() + Send + 'static, status: i32) -> ! {
    const FOR_LAST_WORDS: Duration = Duration::from_millis(150);
    // They may block too, so they have a thread of their own.
    let (said, heard) = std::sync::mpsc::channel();
    _ = std::thread::Builder::new().spawn(move || {
        Bar::clear();
        last_words();
        _ = said.send(());
    });
    _ = heard.recv_timeout(FOR_LAST_WORDS);
    if let Some(path) = state().unfinished_file.take() {
        _ = std::fs::remove_file(path);
    }
    // Other threads are still running, so the libraries' destructors must not.
    signal_hook::low_level::exit(status)
}

#[derive(Default)]
struct Signals {
    interrupt: Arc<AtomicBool>,
    terminate: Arc<AtomicBool>,
    first_interrupt: Option<Instant>,
}

impl Signals {
    /// The first signal stops the work. A second Ctrl-C ends the process at once.
    fn hear(&mut self) {
        /// `timeout` sends its signal twice: to the command, and to the command's group.
        const SAME_SIGNAL: Duration = Duration::from_millis(100);
        if self.terminate.load(Ordering::Relaxed) {
            INTERRUPTED.throw();
        }
        if self.interrupt.swap(false, Ordering::Relaxed) {
            INTERRUPTED.throw();
            if self.first_interrupt.get_or_insert_with(Instant::now).elapsed() > SAME_SIGNAL {
                end_process(|| {}, 128 + SIGINT);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Moment {
    wall: Instant,
    processor: Duration,
}

impl Moment {
    fn now() -> Self {
        Self { wall: Instant::now(), processor: processor_time() }
    }
}

fn processor_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).unwrap_or_default()
}
