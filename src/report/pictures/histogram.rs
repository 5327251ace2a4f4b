//! Shares of the states, as bars over whole numbers from 0.

use std::ops::Range;

use super::Picture;
use super::canvas::{Anchor, Canvas, LINE, MARGIN, text_width};
use super::geometry::point;
use super::palette::{AMOUNT, GREY, RULED};
use crate::diagnostics::grouped;

const HEIGHT: f64 = 200.0;
const WIDEST: f64 = 600.0;
const WIDEST_BAR: f64 = 36.0;

pub struct Bar {
    pub values: Range<usize>,
    pub share: f64,
}

/// The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is `least` or more.
pub(super) fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|digit| digit * decade).into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade)
}

/// There is at least one bar. `axis` says what the numbers are.
pub fn draw(caption: &str, axis: &str, bars: &[Bar]) -> Picture {
    let (mut canvas, top) = Canvas::captioned(caption);
    let grey = format!(" fill=\"{GREY}\"");
    let (left, bottom) = (MARGIN + text_width("0.05%") + 6.0, top + 2.0 * LINE + HEIGHT);
    let end = bars[bars.len() - 1].values.end;
    let unit = WIDEST_BAR.min(WIDEST / end as f64);
    let width = unit * end as f64;

    let tallest = 100.0 * bars.iter().map(|bar| bar.share).fold(0.0, f64::max);
    let step = round_step(tallest / 5.0);
    let lines = (tallest / step).ceil();
    let measure = if bars[0].values.len() == 1 {
        String::new()
    } else {
        format!(", in bars of {}", grouped(bars[0].values.len()))
    };
    canvas.styled_text(point(MARGIN, top + LINE / 2.0), Anchor::Start, &format!("share of the states{measure}"), &grey);
    for line in 0..=lines as usize {
        let y = bottom - HEIGHT * line as f64 / lines;
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        canvas.stroke(&format!("M{}h{width:.1}", point(left, y)), RULED, 1.0);
        canvas.text(point(left - 6.0, y), Anchor::End, &format!("{:.decimals$}%", step * line as f64));
    }
    for Bar { values, share } in bars {
        // A bar that has any state can be seen.
        let height = (HEIGHT * 100.0 * share / (step * lines)).max(0.7);
        let size = point((unit * values.len() as f64 - 1.0).max(0.7), height);
        canvas.rectangle(point(left + unit * values.start as f64, bottom - height), size, AMOUNT, "");
    }

    let room = text_width(&grouped(end)) + 12.0;
    for value in (0..end).step_by(round_step((room / unit).max(1.0)) as usize) {
        canvas.text(point(left + unit * (value as f64 + 0.5), bottom + 0.7 * LINE), Anchor::Middle, &grouped(value));
    }
    canvas.styled_text(point(left, bottom + 1.8 * LINE), Anchor::Start, axis, &grey);
    canvas.finish(caption)
}
