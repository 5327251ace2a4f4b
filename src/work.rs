//! Work, counted in the processor time of the threads that do it.
//!
//! Engines take turns of a given amount of work. On a busy machine the wall clock runs on while a thread waits
//! for a processor, and a turn would end with nothing done. A thread's own clock stands still then.

use std::cell::RefCell;
use std::fs::File;
use std::io::{Read, Seek};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

/// An amount of processor time.
pub type Work = Duration;

/// Adds up the work of all the threads that serve one turn. Clones share their total.
#[derive(Clone, Debug)]
pub struct Meter {
    id: u64,
    nanoseconds: Arc<AtomicU64>,
}

impl Meter {
    pub fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), nanoseconds: Arc::default() }
    }

    pub fn total(&self) -> Work {
        Work::from_nanos(self.nanoseconds.load(Ordering::Relaxed))
    }

    pub fn add(&self, work: Work) {
        self.nanoseconds.fetch_add(work.as_nanos() as u64, Ordering::Relaxed);
    }
}

/// When a thread last read its clock, and for which meters it was working then.
struct Reading {
    wall: Instant,
    processor: Work,
    meters: Vec<u64>,
}

thread_local! {
    static LAST_READING: RefCell<Reading> =
        RefCell::new(Reading { wall: Instant::now(), processor: Work::ZERO, meters: Vec::new() });
}

/// Adds what this thread has done since its last reading to those of `meters` that it was already working for.
/// The clock costs a system call, so it is not read again within `interval`.
pub fn charge_this_thread<'a>(meters: impl Iterator<Item = &'a Meter> + Clone, interval: Duration) {
    LAST_READING.with_borrow_mut(|last| {
        let now = Instant::now();
        let are_all_known = meters.clone().all(|meter| last.meters.contains(&meter.id));
        if are_all_known && now - last.wall < interval {
            return;
        }
        let processor = ThreadTime::try_now().map_or(Work::ZERO, |time| time.as_duration());
        for meter in meters.clone() {
            if last.meters.contains(&meter.id) {
                meter.add(processor.saturating_sub(last.processor));
            }
        }
        last.wall = now;
        last.processor = processor;
        last.meters.clear();
        last.meters.extend(meters.map(|meter| meter.id));
    });
}

/// The clock of one thread, which others can read while that thread is deep in a call.
pub struct ThreadClock {
    /// `None` where the system does not show it. The wall clock then has to do.
    statistics: Option<File>,
    start: Instant,
}

impl ThreadClock {
    pub fn of_this_thread() -> Self {
        Self { statistics: File::open("/proc/thread-self/schedstat").ok(), start: Instant::now() }
    }

    pub fn read(&self) -> Work {
        self.read_statistics().unwrap_or_else(|| self.start.elapsed())
    }

    /// The line holds the nanoseconds on a processor, those spent waiting, and the number of times it was given one.
    fn read_statistics(&self) -> Option<Work> {
        let mut bytes = [0; 64];
        let mut file = self.statistics.as_ref()?;
        file.rewind().ok()?;
        let length = file.read(&mut bytes).ok()?;
        let line = std::str::from_utf8(&bytes[..length]).ok()?;
        let is_not_kept = line.trim() == "0 0 0";
        if is_not_kept {
            return None;
        }
        Some(Work::from_nanos(line.split(' ').next()?.parse().ok()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn charge(meters: &[&Meter]) {
        charge_this_thread(meters.iter().copied(), Duration::ZERO);
    }

    #[test]
    fn a_thread_that_waits_does_no_work() {
        let meter = Meter::new();
        charge(&[&meter]);
        std::thread::sleep(Duration::from_millis(200));
        charge(&[&meter]);
        assert!(meter.total() < Work::from_millis(100));
    }

    #[test]
    fn a_meter_is_not_charged_for_what_came_before_it() {
        let outer = Meter::new();
        while outer.total() < Work::from_millis(2) {
            charge(&[&outer]);
        }
        let inner = Meter::new();
        charge(&[&outer, &inner]);
        assert_eq!(inner.total(), Work::ZERO);
    }
}
