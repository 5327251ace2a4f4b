//! The thread that watches over a command: it hears signals, draws the progress bar, and sees that a stop is obeyed.
//!
//! Work ends itself at a stop, and prints what it has. But a read or a write can block for ever, and some
//! single steps on a huge model take seconds. If the command has not ended in time, the supervisor ends it.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::bar::Bar;
use super::failure::Status;
use super::terminal;
use crate::api::{Control, Stage, Stop, stopped_while};
use crate::diagnostics::Diagnostic;

const TICK: Duration = Duration::from_millis(20);
/// How long a command has to end itself after a stop.
const PATIENCE: Duration = Duration::from_millis(750);

/// What the command is doing, beyond what the library's [`Stage`] tells.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Phase {
    /// Nothing that is worth showing or ending.
    #[default]
    Idle,
    /// Calling the library.
    Working,
    /// Reading a file that the library shows no stage for.
    Reading,
    /// Reading from the terminal.
    Typing,
    /// To a terminal or a pipe.
    Printing,
    Writing,
    /// Work whose result would be a great loss. It is left to end itself.
    Saving,
}

/// Prints the little that is known, for a search that is ended from outside.
type LastWords = Box<dyn FnOnce(Stop) + Send>;

#[derive(Default)]
struct Supervision {
    phase: Phase,
    /// The control that the command is working under.
    control: Control,
    stopped: Option<Moment>,
    search_began: Option<Instant>,
    last_words: Option<LastWords>,
    unfinished_file: Option<PathBuf>,
}

static STATE: LazyLock<Mutex<Supervision>> = LazyLock::new(Mutex::default);
/// Ctrl-C and SIGTERM cancel it, and with it every control that is made from it.
static UNTIMED: LazyLock<Control> = LazyLock::new(Control::default);

fn state() -> MutexGuard<'static, Supervision> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A control that stops at Ctrl-C or SIGTERM, or after `timeout`. It is supervised in place of any earlier one.
pub fn control(timeout: Option<Duration>) -> Control {
    let control = UNTIMED.with_timeout(timeout.unwrap_or(Duration::MAX));
    let mut state = state();
    state.phase = Phase::Working;
    state.control = control.clone();
    if control.stop().is_none() {
        state.stopped = None;
    }
    control
}

/// A control that only Ctrl-C and SIGTERM stop.
pub fn untimed() -> &'static Control {
    &UNTIMED
}

pub fn phase() -> Phase {
    state().phase
}

pub fn enter(phase: Phase) {
    state().phase = phase;
    if matches!(phase, Phase::Idle | Phase::Printing) {
        Bar::clear();
    }
}

/// Runs `read`, which reads from `path`. No bar is drawn over what the user is typing.
pub fn reading<T>(path: &Path, read: impl FnOnce() -> T) -> T {
    let is_typed = path == Path::new("-") && std::io::stdin().is_terminal();
    enter(if is_typed { Phase::Typing } else { Phase::Reading });
    let result = read();
    enter(Phase::Working);
    result
}

pub fn before_ending_the_search(last_words: impl FnOnce(Stop) + Send + 'static) {
    state().last_words = Some(Box::new(last_words));
}

/// Names a temporary file to remove if the process is ended.
pub fn note_unfinished_file(path: Option<PathBuf>) {
    state().unfinished_file = path;
}

pub fn stopped_while_printing(stop: Stop) -> Diagnostic {
    stopped_while(stop, "printing").hint("what was printed is cut short")
}

pub fn start() {
    let signals = Signals::default();
    let interrupt = signals.interrupt.clone();
    let terminate = signals.terminate.clone();
    // Without the thread or its handlers, signals still end the process, only without the partial result.
    if std::thread::Builder::new().spawn(move || supervise(signals)).is_ok() {
        _ = signal_hook::flag::register(SIGINT, interrupt);
        _ = signal_hook::flag::register(SIGTERM, terminate);
    }
}

fn supervise(mut signals: Signals) {
    const QUIET_START: Duration = Duration::from_millis(500);
    let start = Instant::now();
    let is_on_terminal = std::io::stderr().is_terminal();
    loop {
        std::thread::sleep(TICK);
        signals.hear();
        let mut state = state();
        if state.phase == Phase::Idle {
            continue;
        }
        state.follow_search();
        if let Some(stop) = state.control.stop()
            && state.is_overdue()
        {
            let last_words = state.take_last_words(stop);
            drop(state);
            end_process(last_words, Status::StoppedEarly as i32);
        }
        // The lock is held while drawing, so that no bar appears once printing has begun.
        let may_draw = is_on_terminal && !matches!(state.phase, Phase::Typing | Phase::Printing);
        if may_draw && start.elapsed() > QUIET_START {
            match (state.control.progress(), state.search_began) {
                (Some(done), Some(began)) => Bar::show_search(done, state.control.time_left(), began.elapsed()),
                _ => Bar::show_stage(state.doing(), start.elapsed()),
            }
        }
    }
}

impl Supervision {
    fn doing(&self) -> &'static str {
        match (self.phase, self.control.stage()) {
            (Phase::Reading | Phase::Typing, _) => Stage::Reading.name(),
            (Phase::Printing, _) => "printing",
            (Phase::Writing | Phase::Saving, _) => "writing",
            (Phase::Idle | Phase::Working, Stage::Idle) => Stage::Analysing.name(),
            (Phase::Idle | Phase::Working, stage) => stage.name(),
        }
    }

    /// A search that has ended itself gets its time afresh, to show what it found.
    fn follow_search(&mut self) {
        if matches!(self.control.stage(), Stage::Searching | Stage::Verifying) {
            self.search_began.get_or_insert_with(Instant::now);
        } else if self.search_began.take().is_some() {
            self.stopped = None;
        }
    }

    /// Whether the command, which has been told to stop, has had its time to.
    fn is_overdue(&mut self) -> bool {
        const EVEN_IF_STARVED: Duration = Duration::from_secs(5);
        let stopped = *self.stopped.get_or_insert_with(Moment::now);
        let waited = stopped.wall.elapsed();
        if self.phase == Phase::Saving || waited <= PATIENCE {
            return false;
        }
        // On a crowded machine the command may not have had the processor, and what it found should not be lost for that.
        let may_be_blocked = self.phase != Phase::Working || self.control.stage() == Stage::Reading;
        may_be_blocked || processor_time() - stopped.processor > PATIENCE * 2 / 3 || waited > EVEN_IF_STARVED
    }

    fn take_last_words(&mut self, stop: Stop) -> impl FnOnce() + Send + use<> {
        let about_the_search = if self.search_began.is_some() { self.last_words.take() } else { None };
        let message = match self.phase {
            Phase::Printing => stopped_while_printing(stop),
            _ => stopped_while(stop, self.doing()),
        };
        move || {
            if let Some(print_result) = about_the_search {
                print_result(stop);
            }
            terminal::show_own(&message);
        }
    }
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
            UNTIMED.cancel();
        }
        if self.interrupt.swap(false, Ordering::Relaxed) {
            UNTIMED.cancel();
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
    ProcessTime::try_now().map_or(Duration::ZERO, |time| time.as_duration())
}
