//! Probabilities over time, each with its band. Beside each panel are their last values as bars, which are its legend too.

use super::Picture;
use super::canvas::{Anchor, Canvas, LINE, MARGIN, text_width};
use super::geometry::{Point, point};
use super::histogram::round_step;
use super::palette::{GREY, RULED, SERIES, of_series};
use crate::engines::runs::Figure;
use crate::report::probability::as_percent;

/// Each has a colour of its own.
pub const MOST_CURVES: usize = SERIES;

const WIDTH: f64 = 460.0;
const HEIGHT: f64 = 220.0;
const LEFT: f64 = MARGIN + 34.0;
const LONGEST_BAR: f64 = 120.0;

pub struct Curve<'a> {
    pub name: String,
    pub figures: &'a [Figure],
}

pub struct Panel<'a> {
    pub title: String,
    pub curves: Vec<Curve<'a>>,
}

/// Each curve has a figure for each of `times`, and `axis` says what those are.
pub fn draw(caption: &str, (axis, times): (&str, &[f64]), panels: &[Panel]) -> Picture {
    let (mut canvas, mut top) = Canvas::captioned(caption);
    let end = match times {
        [first, .., last] => first + last,
        _ => 1.0f64.max(2.0 * times.first().copied().unwrap_or(0.0)),
    };
    // More points than half a pixel each could not be seen.
    let mut rows: Vec<usize> = (0..times.len()).step_by(times.len().div_ceil(2 * WIDTH as usize).max(1)).collect();
    rows.extend(times.len().checked_sub(1));
    for Panel { title, curves } in panels {
        let colours = colours(curves, &panels[0].curves);
        canvas.styled_text(point(MARGIN, top + LINE / 2.0), Anchor::Start, title, " font-weight=\"bold\"");
        let bottom = top + 1.8 * LINE + HEIGHT;
        draw_axes(bottom, end, axis, &mut canvas);
        let at = |row: usize, value: f64| point(LEFT + WIDTH * times[row] / end, bottom - HEIGHT * value);
        for (place, Curve { figures, .. }) in curves.iter().enumerate() {
            let highs = rows.iter().map(|&row| at(row, figures[row].high));
            let band = highs.chain(rows.iter().rev().map(|&row| at(row, figures[row].low)));
            canvas.band(&(path(band) + "Z"), colours[place]);
            canvas.stroke(&path(rows.iter().map(|&row| at(row, figures[row].probability))), colours[place], 1.6);
        }
        draw_bars(curves, &colours, point(LEFT + WIDTH + 28.0, bottom - HEIGHT), &mut canvas);
        top = bottom + 3.0 * LINE;
    }
    canvas.finish(caption)
}

/// A name keeps the colour that it has among the `first` curves. The others take those that are left, new ones first.
fn colours(curves: &[Curve], first: &[Curve]) -> Vec<&'static str> {
    let kept: Vec<Option<usize>> =
        curves.iter().map(|curve| first.iter().position(|it| it.name == curve.name)).collect();
    let mut left = (first.len()..SERIES).chain(0..first.len()).filter(|&series| !kept.contains(&Some(series)));
    kept.iter()
        .map(|own| of_series(own.or_else(|| left.next()).expect("a panel has no more curves than colours")))
        .collect()
}

fn path(points: impl Iterator<Item = Point>) -> String {
    format!("M{}", Vec::from_iter(points.map(|point| point.to_string())).join("L"))
}

fn draw_axes(bottom: f64, end: f64, axis: &str, canvas: &mut Canvas) {
    for quarter in 0..=4 {
        let share = f64::from(quarter) / 4.0;
        canvas.stroke(&format!("M{}h{WIDTH}", point(LEFT, bottom - HEIGHT * share)), RULED, 1.0);
        canvas.text(point(LEFT - 6.0, bottom - HEIGHT * share), Anchor::End, &share.to_string());
    }
    let step = round_step(if axis == "step" { (end / 7.0).max(1.0) } else { end / 7.0 });
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    for time in (0..=(end / step + 1e-9) as u32).map(|mark| step * f64::from(mark)) {
        let label = if decimals > 5 || step >= 1e6 { format!("{time:.1e}") } else { format!("{time:.decimals$}") };
        canvas.stroke(&format!("M{}v4", point(LEFT + WIDTH * time / end, bottom)), GREY, 1.0);
        canvas.text(point(LEFT + WIDTH * time / end, bottom + 0.8 * LINE), Anchor::Middle, &label);
    }
    canvas.styled_text(
        point(LEFT + WIDTH / 2.0, bottom + 1.8 * LINE),
        Anchor::Middle,
        axis,
        &format!(" fill=\"{GREY}\""),
    );
}

/// The highest is at the top, as its curve is.
fn draw_bars(curves: &[Curve], colours: &[&str], corner: Point, canvas: &mut Canvas) {
    let mut ends: Vec<(usize, &Figure)> = curves.iter().filter_map(|curve| curve.figures.last()).enumerate().collect();
    ends.sort_by(|a, b| b.1.probability.total_cmp(&a.1.probability));
    canvas.styled_text(corner, Anchor::Start, "at the end", &format!(" fill=\"{GREY}\""));
    let left = corner.x + 24.0 + curves.iter().map(|curve| text_width(&curve.name)).fold(0.0, f64::max);
    for (row, (place, figure)) in ends.into_iter().enumerate() {
        let y = corner.y + 1.3 * LINE * (row + 1) as f64;
        canvas.stroke(&format!("M{}h14", point(corner.x, y)), colours[place], 3.0);
        canvas.text(point(corner.x + 19.0, y), Anchor::Start, &curves[place].name);
        canvas.rectangle(
            point(left, y - 6.0),
            point((LONGEST_BAR * figure.probability).max(0.7), 12.0),
            colours[place],
            " fill-opacity=\"0.7\"",
        );
        let [low, high] = [figure.low, figure.high].map(|end| point(left + LONGEST_BAR * end, y));
        canvas.stroke(&format!("M{low}v-3v6v-3L{high}v-3v6"), "black", 0.8);
        canvas.text(high + point(5.0, 0.0), Anchor::Start, &as_percent(figure.probability));
    }
}
