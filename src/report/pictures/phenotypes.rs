//! Phenotypes as rows: a cell for each read-out, then a bar, then the inputs that lead there.

use super::Picture;
use super::canvas::{Anchor, Canvas, LINE, MARGIN, text_width};
use super::geometry::point;
use super::palette::{self, AMOUNT, GREY};
use crate::report::words::activity_in_full;
use crate::study::Readout;

const ROW: f64 = 22.0;
const GAP: f64 = 14.0;
const LONGEST_BAR: f64 = 160.0;

pub struct Row {
    pub readouts: Vec<Readout>,
    /// Of the longest bar that there could be.
    pub share: f64,
    pub amount: String,
    pub inputs: String,
}

/// `measure` says what the bars are of.
pub fn draw(caption: &str, names: &[&str], measure: &str, rows: &[Row]) -> Picture {
    let (mut canvas, header_y) = Canvas::captioned(caption);
    let middle_of = |row: usize| header_y + LINE + ROW * (row as f64 + 0.25);
    let grey = format!(" fill=\"{GREY}\"");
    let mut left = MARGIN;
    for (column, name) in names.iter().enumerate() {
        let cells = rows.iter().map(|row| text_width(&activity_in_full(&row.readouts[column])));
        let width = cells.fold(text_width(name).max(text_width("oscillates")), f64::max) + GAP;
        canvas.text(point(left + width / 2.0, header_y), Anchor::Middle, name);
        for (row, Row { readouts, .. }) in rows.iter().enumerate() {
            draw_cell(&readouts[column], left, width, middle_of(row), &mut canvas);
        }
        left += width + 2.0;
    }
    left += GAP;
    canvas.styled_text(point(left, header_y), Anchor::Start, measure, &grey);
    let widest_amount = rows.iter().map(|row| text_width(&row.amount)).fold(0.0, f64::max);
    let inputs_x = left + (LONGEST_BAR + widest_amount).max(text_width(measure)) + 2.0 * GAP;
    if rows.iter().any(|row| !row.inputs.is_empty()) {
        canvas.styled_text(point(inputs_x, header_y), Anchor::Start, "inputs", &grey);
    }
    for (place, row) in rows.iter().enumerate() {
        let y = middle_of(place);
        let length = (LONGEST_BAR * row.share).max(0.7);
        canvas.rectangle(point(left, y - 6.0), point(length, 12.0), AMOUNT, "");
        canvas.text(point(left + length + 5.0, y), Anchor::Start, &row.amount);
        canvas.text(point(inputs_x, y), Anchor::Start, &row.inputs);
    }
    canvas.finish(caption)
}

fn draw_cell(readout: &Readout, left: f64, width: f64, middle: f64, canvas: &mut Canvas) {
    let colour = palette::of_activity(readout.activity);
    let ink = palette::ink_on(colour);
    canvas.rectangle(point(left, middle - ROW / 2.0 + 1.0), point(width, ROW - 2.0), colour, "");
    canvas.styled_text(
        point(left + width / 2.0, middle),
        Anchor::Middle,
        &activity_in_full(readout),
        &format!(" fill=\"{ink}\""),
    );
}
