//! Measures the memory that a search has really taken.
//!
//! Engines estimate what they are about to allocate, but no estimate sees a solver's learnt clauses, the rivals in a race,
//! or the gaps that the allocator leaves. So the system is asked how far the process has grown since the search began.
//! Growth, and not size, is what counts, because the process may be Python's or R's. The gauge has no thread of its own.
//! It is read by whoever checks the watch when a reading is due, and readings come more often as the cap comes nearer.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::machine::{memory_cap, resident_bytes};

/// Any search may grow by this much, whatever its cap: threads and compiled code take some.
const ALWAYS_ALLOWED: u64 = 16 << 20;
/// Kept back from the user's cap, for the program itself and for what a search takes as it winds down.
const KEPT_BACK: u64 = 28 << 20;
/// The growth that a user's cap allows at the least. Below this, runs of one search differ by too much of the cap,
/// and would end or not by chance. Only the engines' estimates hold them to it.
const LEAST_MEASURED: u64 = 72 << 20;
/// What a search may add to a table that fills its cap.
const BESIDE_A_TABLE: u64 = 4 << 20;
/// Faster than the system hands out fresh pages.
const BYTES_PER_MICROSECOND: u64 = 10_000;
const SHORTEST_WAIT: Duration = Duration::from_micros(500);
const LONGEST_WAIT: Duration = Duration::from_millis(10);

static SEARCHES_BEGUN: AtomicU64 = AtomicU64::new(0);
static SEARCHES_ENDED: AtomicU64 = AtomicU64::new(0);

/// Ends a search, even one that panics.
struct Running;

impl Drop for Running {
    fn drop(&mut self) {
        SEARCHES_ENDED.fetch_add(1, Relaxed);
    }
}

#[derive(Debug)]
pub struct Gauge {
    asked: Option<u64>,
    /// Asking the system costs more than a small model does, so it is found on first use.
    cap: OnceLock<u64>,
    start: Instant,
    /// The searches of the process that had ended before `start`, or that are this gauge's own. Any other has overlapped.
    harmless_searches: AtomicU64,
    /// The size of the process at the first reading.
    first_size: OnceLock<u64>,
    growth: AtomicU64,
    booked: AtomicU64,
    /// The growth that a table which fills the cap has been allowed.
    granted: AtomicU64,
    /// In microseconds from `start`.
    next_reading: AtomicU64,
    full_since: OnceLock<Instant>,
}

impl Gauge {
    /// For a search that is about to begin. `asked` is the user's cap.
    pub fn new(asked: Option<u64>) -> Self {
        let gauge = Self {
            asked,
            cap: OnceLock::new(),
            start: Instant::now(),
            harmless_searches: AtomicU64::new(SEARCHES_ENDED.load(Relaxed)),
            first_size: OnceLock::new(),
            growth: AtomicU64::new(0),
            booked: AtomicU64::new(0),
            granted: AtomicU64::new(0),
            next_reading: AtomicU64::new(LONGEST_WAIT.as_micros() as u64),
            full_since: OnceLock::new(),
        };
        // The default cap leaves a quarter spare, so under it a short search need not be measured at all.
        if asked.is_some() {
            gauge.read();
        }
        gauge
    }

    /// Runs this gauge's search. Once two searches have overlapped, neither can tell whose the growth is, and neither measures.
    pub fn during<T>(&self, search: impl FnOnce() -> T) -> T {
        self.harmless_searches.fetch_add(1, Relaxed);
        SEARCHES_BEGUN.fetch_add(1, Relaxed);
        let _running = Running;
        search()
    }

    pub fn asked(&self) -> Option<u64> {
        self.asked
    }

    pub fn cap(&self) -> u64 {
        *self.cap.get_or_init(|| memory_cap(self.asked))
    }

    /// How much more the search may take.
    pub fn free(&self) -> u64 {
        self.read_if_due();
        self.allowed_under(self.cap()).saturating_sub(self.taken())
    }

    fn taken(&self) -> u64 {
        self.growth.load(Relaxed) + self.booked.load(Relaxed)
    }

    /// The growth at which the search must stop. A cap that comes from the system has some kept back already.
    fn allowed_under(&self, cap: u64) -> u64 {
        let allowed = match self.asked {
            Some(asked) => {
                let of_asked = asked.saturating_sub(KEPT_BACK).max(LEAST_MEASURED);
                let is_cap_of_the_system = cap < asked;
                if is_cap_of_the_system { cap.min(of_asked) } else { of_asked }
            }
            None => cap,
        };
        allowed.max(ALWAYS_ALLOWED).max(self.granted.load(Relaxed))
    }

    /// Keeps `bytes` from other threads while this one takes them. If they do not fit, the error is the least cap that might do.
    /// A table that is nearly all that the search holds may fill the whole cap, since little else is there to grow.
    pub fn book(&self, bytes: u64) -> Result<Booking<'_>, u64> {
        self.read();
        let booking = self.book_unchecked(bytes);
        let needed = self.taken();
        let is_nearly_all = needed - bytes <= ALWAYS_ALLOWED;
        if is_nearly_all && bytes <= self.cap() {
            self.granted.fetch_max(needed + BESIDE_A_TABLE, Relaxed);
        } else if needed > self.allowed_under(self.cap()) {
            return Err(needed.max(self.cap().saturating_add(1)));
        }
        Ok(booking)
    }

    /// For so few bytes that reading the gauge would cost more than taking them.
    pub fn book_unchecked(&self, bytes: u64) -> Booking<'_> {
        self.booked.fetch_add(bytes, Relaxed);
        Booking { gauge: self, bytes }
    }

    /// When the search took all that it may, if it has. It stays full, since memory that is freed is seldom handed back.
    pub fn full_since(&self) -> Option<&Instant> {
        self.read_if_due();
        self.full_since.get()
    }

    fn read_if_due(&self) {
        if self.start.elapsed().as_micros() as u64 >= self.next_reading.load(Relaxed) {
            self.read();
        }
    }

    fn read(&self) {
        // Other threads need not read too.
        self.wait(LONGEST_WAIT);
        let is_alone = SEARCHES_BEGUN.load(Relaxed) <= self.harmless_searches.load(Relaxed);
        if is_alone && let Some(size) = resident_bytes() {
            self.record(size);
        }
    }

    fn record(&self, size: u64) {
        let growth = size.saturating_sub(*self.first_size.get_or_init(|| size));
        self.growth.store(growth, Relaxed);
        // A small search has no need to ask for the system's limits.
        let cap = if growth < ALWAYS_ALLOWED { u64::MAX } else { self.cap() };
        let free = self.allowed_under(cap).saturating_sub(growth);
        if free == 0 {
            self.full_since.get_or_init(Instant::now);
        }
        self.wait(Duration::from_micros(free / BYTES_PER_MICROSECOND).clamp(SHORTEST_WAIT, LONGEST_WAIT));
    }

    fn wait(&self, duration: Duration) {
        self.next_reading.store((self.start.elapsed() + duration).as_micros() as u64, Relaxed);
    }
}

/// Memory that does not count as free until this is dropped.
pub struct Booking<'a> {
    gauge: &'a Gauge,
    bytes: u64,
}

impl Drop for Booking<'_> {
    fn drop(&mut self) {
        self.gauge.booked.fetch_sub(self.bytes, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MEBIBYTE: u64 = 1 << 20;

    /// A gauge in a process of a gibibyte, which only the test reads.
    fn gauge(cap: u64) -> Gauge {
        // It counts as overlapped, so that it never asks the system.
        let gauge = Gauge { asked: Some(cap), cap: cap.into(), harmless_searches: 0.into(), ..Gauge::new(None) };
        Gauge::new(None).during(|| ());
        gauge.record(1_024 * MEBIBYTE);
        gauge
    }

    fn is_full_after(gauge: &Gauge, mebibytes: u64) -> bool {
        gauge.record((1_024 + mebibytes) * MEBIBYTE);
        gauge.full_since.get().is_some()
    }

    #[test]
    fn only_growth_counts_and_a_full_gauge_stays_full() {
        let gauge = gauge(200 * MEBIBYTE);
        assert_eq!([171, 172, 0].map(|growth| is_full_after(&gauge, growth)), [false, true, true]);
    }

    #[test]
    fn what_is_booked_is_not_free_until_the_booking_ends() {
        let gauge = gauge(200 * MEBIBYTE);
        let booking = gauge.book(160 * MEBIBYTE).unwrap();
        assert_eq!(gauge.free(), 12 * MEBIBYTE);
        assert_eq!(gauge.book(50 * MEBIBYTE).err(), Some(210 * MEBIBYTE));
        drop(booking);
        assert_eq!(gauge.free(), 172 * MEBIBYTE);
    }

    #[test]
    fn a_table_may_fill_the_cap_only_if_there_is_little_else() {
        let [alone, crowded] = [(); 2].map(|()| gauge(200 * MEBIBYTE));
        assert!(!is_full_after(&crowded, 20));
        assert!(crowded.book(170 * MEBIBYTE).is_err());
        assert!(alone.book(201 * MEBIBYTE).is_err());
        assert!(alone.book(200 * MEBIBYTE).is_ok());
        assert_eq!([203, 204].map(|growth| is_full_after(&alone, growth)), [false, true]);
    }

    #[test]
    fn a_small_cap_is_measured_only_if_it_is_the_systems() {
        let users = gauge(30 * MEBIBYTE);
        assert_eq!([71, 72].map(|growth| is_full_after(&users, growth)), [false, true]);
        let systems = Gauge { asked: Some(u64::MAX), ..gauge(30 * MEBIBYTE) };
        assert_eq!([29, 30].map(|growth| is_full_after(&systems, growth)), [false, true]);
    }

    #[test]
    fn growth_is_not_measured_once_two_searches_have_overlapped() {
        let gauge = Gauge::new(None);
        gauge.during(|| Gauge::new(None).during(|| gauge.read()));
        gauge.read();
        assert_eq!(gauge.first_size.get(), None);
    }
}
