//! How often each state of a strongly connected component is visited before it is left: x = b + xP.
//!
//! A small component is solved by taking out one state after another (Grassmann, Taksar and Heyman, 1985). That never
//! subtracts, so it is exact to the last digits however the rates differ. A large one is solved by BiCGSTAB (van der Vorst,
//! 1992), with a Gauss-Seidel sweep as its preconditioner. What that leaves over, b + xP - x, is probability that has not
//! come out yet. It can only end at some fate, so its size bounds the error of every result.

use crate::engines::Context;
use crate::random::Random;
use crate::watch::{Limit, Stop};

/// Where iteration has failed. It takes up to half a minute.
const MOST_ELIMINATED_AT_NEED: usize = 5_000;

#[derive(Default)]
pub struct Block {
    inflow: Vec<f64>,
    /// The probability that a step from each state leaves the component.
    leaving: Vec<f64>,
    /// Where the steps of each state end in `steps`.
    ends: Vec<usize>,
    steps: Vec<(u32, f64)>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn size_of_all(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}

fn add_times(sum: &mut [f64], factor: f64, values: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

impl Block {
    pub fn push(&mut self, inflow: f64, steps: &[(u32, f64)], leaving: f64) {
        self.inflow.push(inflow);
        self.leaving.push(leaving);
        self.steps.extend(steps);
        self.ends.push(self.steps.len());
    }

    fn rows(&self) -> impl Iterator<Item = &[(u32, f64)]> {
        std::iter::once(&0).chain(&self.ends).zip(&self.ends).map(|(&start, &end)| &self.steps[start..end])
    }

    /// With a bound on the error of what comes out, which is at most `allowed`.
    pub fn visits(&self, allowed: f64, context: &Context) -> Result<(Vec<f64>, f64), Stop> {
        let (size, inflow) = (self.inflow.len(), size_of_all(&self.inflow));
        if size == 1 || inflow == 0.0 {
            return Ok((self.inflow.clone(), 0.0));
        }
        if size > context.thresholds().most_eliminated {
            let (visits, error) = self.iterate(inflow, context)?;
            // A component takes only its share, since later ones need theirs.
            if error <= allowed * inflow / 2.0 || (error <= allowed / 2.0 && size > MOST_ELIMINATED_AT_NEED) {
                return Ok((visits, error));
            }
        }
        if size > MOST_ELIMINATED_AT_NEED {
            return Err(Stop::PastLimit(Limit::Precision));
        }
        Ok((self.eliminate(context)?, 0.0))
    }

    fn eliminate(&self, context: &Context) -> Result<Vec<f64>, Stop> {
        let size = self.inflow.len();
        let _booking = context.memory.book(8 * (size * size) as u64)?;
        let mut matrix = vec![0.0; size * size];
        for (row, steps) in matrix.chunks_mut(size).zip(self.rows()) {
            for &(to, probability) in steps {
                row[to as usize] += probability;
            }
        }
        let (mut visits, mut leaving) = (self.inflow.clone(), self.leaving.clone());
        for last in (0..size).rev() {
            let (earlier, own) = matrix.split_at_mut(last * size);
            let own = &own[..last];
            let moving_on = leaving[last] + own.iter().sum::<f64>();
            for (state, row) in earlier.chunks_mut(size).enumerate().filter(|(_, row)| row[last] != 0.0) {
                row[last] /= moving_on;
                let through = row[last];
                add_times(&mut row[..last], through, own);
                leaving[state] += through * leaving[last];
            }
            visits[last] /= moving_on;
            let through = visits[last];
            add_times(&mut visits[..last], through, own);
            context.watch.check()?;
        }
        for (state, row) in matrix.chunks(size).enumerate() {
            let through = visits[state];
            add_times(&mut visits[state + 1..], through, &row[state + 1..]);
        }
        Ok(visits)
    }

    /// Sends `entering` along the steps to later states. Returns the visits that this makes, and `entering` less what is sent back.
    fn sweep(&self, entering: &[f64]) -> (Vec<f64>, Vec<f64>) {
        // A state's place has its visits until its turn, and then what is sent back to it.
        let (mut visits, mut places) = (Vec::with_capacity(entering.len()), entering.to_vec());
        for (state, steps) in self.rows().enumerate() {
            visits.push(std::mem::take(&mut places[state]));
            for &(to, probability) in steps {
                places[to as usize] += visits[state] * probability;
            }
        }
        (visits, entering.iter().zip(places).map(|(entering, back)| entering - back).collect())
    }

    /// Each round starts afresh from the best solution so far, until that gets no better.
    fn iterate(&self, inflow: f64, context: &Context) -> Result<(Vec<f64>, f64), Stop> {
        const AIM: f64 = 1e-12;
        const MOST_IDLE_ROUNDS: usize = 4;
        let mut entering = self.inflow.clone();
        let (mut best, mut idle) = ((Vec::new(), f64::INFINITY), 0);
        loop {
            let (visits, net) = self.sweep(&entering);
            let mut left = self.inflow.clone();
            add_times(&mut left, -1.0, &net);
            // Each visit also rounds a few sums and products.
            let (rounding, left_over) = (4.0 * f64::EPSILON * size_of_all(&visits), size_of_all(&left));
            idle = if left_over + rounding < best.1 / 2.0 { 0 } else { idle + 1 };
            if left_over + rounding < best.1 {
                best = (visits, left_over + rounding);
            }
            let aim = rounding.max(AIM * inflow);
            if left_over <= aim || idle > MOST_IDLE_ROUNDS {
                return Ok(best);
            }
            add_times(&mut entering, 1.0, &self.correction(left, aim / 2.0, 100 << idle, context)?);
        }
    }

    /// What must also enter, for `left` to come out. It is the best that up to `most` steps find.
    fn correction(&self, mut left: Vec<f64>, aim: f64, most: usize, context: &Context) -> Result<Vec<f64>, Stop> {
        // The usual choice, the residual itself, breaks down where probability enters at one state.
        let mut random = Random::new(most as u64);
        let shadow: Vec<f64> = left.iter().map(|_| random.fraction()).collect();
        let (mut solution, mut direction, mut overlap) = (vec![0.0; left.len()], left.clone(), dot(&shadow, &left));
        let mut best = (solution.clone(), size_of_all(&left));
        for _ in 0..most {
            context.watch.check()?;
            let (_, along) = self.sweep(&direction);
            let stride = overlap / dot(&shadow, &along);
            add_times(&mut solution, stride, &direction);
            add_times(&mut left, -stride, &along);
            let (_, across) = self.sweep(&left);
            let weight = if size_of_all(&left) <= aim { 0.0 } else { dot(&across, &left) / dot(&across, &across) };
            add_times(&mut solution, weight, &left);
            add_times(&mut left, -weight, &across);
            let size = size_of_all(&left);
            if size < best.1 {
                best = (solution.clone(), size);
            }
            if size <= aim || !size.is_finite() {
                break;
            }
            let next_overlap = dot(&shadow, &left);
            let carried = next_overlap / overlap * stride / weight;
            for (direction, (left, along)) in direction.iter_mut().zip(left.iter().zip(&along)) {
                *direction = left + carried * (*direction - weight * along);
            }
            overlap = next_overlap;
        }
        Ok(best.0)
    }
}
