//! States as an on/off grid: a row for each node, and a column for each state.

use super::canvas::{Anchor, Canvas, LINE, MARGIN, point, text_width};
use super::palette::{BLUE, GREY, ORANGE, PALE};
use crate::diagnostics::{grouped, plural};
use crate::ids::Id;
use crate::ir::{NodeId, State};

const CELL: f64 = 15.0;
const GAP: f64 = 12.0;
const BAR: f64 = 30.0;
const MOST_COLUMNS: usize = 200;
const MOST_PANELS: usize = 40;
const MOST_ROWS: usize = 1_200;

/// Columns that belong together.
pub struct Panel<'a> {
    pub title: String,
    /// The share of its basin, as a number and as text.
    pub share: Option<(f64, String)>,
    pub states: &'a [State],
    /// The time of the first column, where columns are times.
    pub first_time: Option<usize>,
}

/// `noun` labels the row of titles.
pub fn draw(caption: &str, names: &[String], noun: &str, panels: &[Panel]) -> String {
    let shown = choose(panels);
    let (columns, all_columns) = (
        shown.iter().map(|shown| shown.1).sum::<usize>(),
        panels.iter().map(|panel| panel.states.len()).sum::<usize>(),
    );
    let mut caption = caption.to_owned();
    if columns < all_columns {
        let which = if panels[0].share.is_some() { ", the largest basins first" } else { "" };
        caption += &format!("Drawn: {} of {}{which}\n", grouped(columns), plural(all_columns, "state"));
    }
    if names.len() > MOST_ROWS {
        caption += &format!("Drawn: the first {}\n", plural(MOST_ROWS, "node"));
    }
    let names = &names[..names.len().min(MOST_ROWS)];
    let (mut canvas, mut top) = Canvas::captioned(&caption);
    for (place, (word, colour)) in [("on", BLUE), ("off", PALE)].into_iter().enumerate() {
        let left = MARGIN + 50.0 * place as f64;
        canvas.rectangle(point(left, top - 4.0), point(CELL - 1.0, CELL - 1.0), colour, "");
        canvas.text(point(left + CELL + 3.0, top + 3.0), Anchor::Start, word);
    }
    let (has_shares, has_times) =
        (panels.iter().any(|panel| panel.share.is_some()), panels.iter().any(|panel| panel.first_time.is_some()));
    top += 2.2 * LINE + if has_shares { BAR + LINE } else { 0.0 } + if has_times { LINE } else { 0.0 };
    let mut left = MARGIN + names.iter().map(|name| text_width(name)).fold(text_width("attractor"), f64::max) + 8.0;
    let title_y = top - LINE * if has_times { 1.6 } else { 0.6 };
    let labels = [
        (title_y, noun),
        (title_y - LINE - 6.0, if has_shares { "basin" } else { "" }),
        (top - 0.6 * LINE, if has_times { "time" } else { "" }),
    ];
    for (y, label) in labels.into_iter().filter(|label| !label.1.is_empty()) {
        canvas.styled_text(point(left - 8.0, y), Anchor::End, label, &format!(" fill=\"{GREY}\""));
    }
    names
        .iter()
        .enumerate()
        .for_each(|(row, name)| canvas.text(point(left - 8.0, top + CELL * (row as f64 + 0.5)), Anchor::End, name));
    for (panel, columns) in shown {
        let label_width = text_width(&panel.title).max(panel.share.as_ref().map_or(0.0, |share| text_width(&share.1)));
        let cell = CELL.max(label_width / columns as f64);
        let middle = left + cell * columns as f64 / 2.0;
        canvas.text(point(middle, title_y), Anchor::Middle, &panel.title);
        if let Some((share, text)) = &panel.share {
            let (base, height) = (title_y - 0.7 * LINE, (BAR * share).max(0.7));
            canvas.rectangle(point(middle - 7.0, base - height), point(14.0, height), ORANGE, "");
            canvas.text(point(middle, base - height - 0.5 * LINE), Anchor::Middle, text);
        }
        for (column, state) in panel.states[..columns].iter().enumerate() {
            let x = left + cell * column as f64;
            if let Some(time) =
                panel.first_time.map(|first| first + column).filter(|time| column == 0 || time % 5 == 0 && column > 1)
            {
                canvas.styled_text(
                    point(x + cell / 2.0, top - 0.6 * LINE),
                    Anchor::Middle,
                    &time.to_string(),
                    " font-size=\"10\"",
                );
            }
            for row in 0..names.len() {
                canvas.rectangle(
                    point(x, top + CELL * row as f64),
                    point(cell - 1.0, CELL - 1.0),
                    if state.get(NodeId::new(row)) { BLUE } else { PALE },
                    "",
                );
            }
        }
        left += cell * columns as f64 + GAP;
    }
    canvas.finish(&caption)
}

/// The panels that fit, in their order, each with the number of its columns to draw.
fn choose<'a>(panels: &'a [Panel<'a>]) -> Vec<(&'a Panel<'a>, usize)> {
    let mut ranked: Vec<usize> = (0..panels.len()).collect();
    let share = |place: usize| panels[place].share.as_ref().map_or(0.0, |share| share.0);
    ranked.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
    let (mut room, mut chosen) = (MOST_COLUMNS, Vec::new());
    for place in ranked.into_iter().take(MOST_PANELS) {
        let columns = panels[place].states.len().min(room).min(if panels.len() > 1 {
            MOST_COLUMNS * 3 / 4
        } else {
            MOST_COLUMNS
        });
        chosen.extend((columns > 0).then_some((place, columns)));
        room -= columns;
    }
    chosen.sort_unstable();
    chosen.into_iter().map(|(place, columns)| (&panels[place], columns)).collect()
}
