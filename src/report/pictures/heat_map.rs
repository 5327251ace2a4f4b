//! Tables of coloured cells, one below another.

use super::Picture;
use super::canvas::{Anchor, Canvas, LINE, MARGIN, text_width};
use super::geometry::point;
use super::palette::{self, RULED};

const ROW: f64 = 18.0;
const GAP: f64 = 8.0;

#[derive(Clone)]
pub struct Cell {
    pub colour: String,
    pub text: String,
}

pub struct HeatMap {
    pub heading: String,
    pub columns: Vec<String>,
    /// Each has a name, and a place for each column.
    pub rows: Vec<(String, Vec<Option<Cell>>)>,
}

/// Each of `legend` is a cell, with what it stands for.
pub fn draw(caption: &str, legend: &[(Cell, &str)], maps: &[HeatMap]) -> Picture {
    let (mut canvas, mut top) = Canvas::captioned(caption);
    let mut left = MARGIN;
    for (cell, meaning) in legend {
        draw_cell(cell, (left, ROW), top, &mut canvas);
        canvas.text(point(left + ROW + 4.0, top + ROW / 2.0), Anchor::Start, meaning);
        left += 2.0 * ROW + text_width(meaning);
    }
    top += ROW;
    for map in maps {
        top = map.draw(top + LINE, &mut canvas);
    }
    canvas.finish(caption)
}

impl HeatMap {
    /// Returns where it ends.
    fn draw(&self, mut top: f64, canvas: &mut Canvas) -> f64 {
        /// Up to this width, columns are as wide as their names.
        const PAGE: f64 = 800.0;
        let widest = |texts: &mut dyn Iterator<Item = &String>| texts.map(|text| text_width(text)).fold(0.0, f64::max);
        if !self.heading.is_empty() {
            canvas.styled_text(point(MARGIN, top + LINE / 2.0), Anchor::Start, &self.heading, " font-weight=\"bold\"");
            top += LINE;
        }
        let left = MARGIN + widest(&mut self.rows.iter().map(|(name, _)| name)) + GAP;
        let for_cells =
            widest(&mut self.rows.iter().flat_map(|(_, cells)| cells).flatten().map(|cell| &cell.text)) + GAP;
        let for_names = widest(&mut self.columns.iter()) + GAP;
        let are_upright = for_names > for_cells && for_names * self.columns.len() as f64 > PAGE;
        let width = if are_upright { for_cells } else { for_cells.max(for_names) }.max(ROW);
        top += if are_upright { for_names } else { LINE };
        for (column, name) in self.columns.iter().enumerate() {
            let middle = left + width * (column as f64 + 0.5);
            if are_upright {
                canvas.upright_text(point(middle, top - GAP / 2.0), name);
            } else {
                canvas.text(point(middle, top - LINE / 2.0), Anchor::Middle, name);
            }
        }
        canvas.reach(point(left + width * self.columns.len() as f64, top));
        for (name, cells) in &self.rows {
            canvas.text(point(left - GAP, top + ROW / 2.0), Anchor::End, name);
            for (column, cell) in cells.iter().enumerate() {
                if let Some(cell) = cell {
                    draw_cell(cell, (left + width * column as f64, width), top, canvas);
                }
            }
            top += ROW;
        }
        top
    }
}

fn draw_cell(Cell { colour, text }: &Cell, (left, width): (f64, f64), top: f64, canvas: &mut Canvas) {
    let size = point(width - 1.0, ROW - 1.0);
    canvas.rectangle(point(left, top), size, colour, &format!(" stroke=\"{RULED}\" stroke-width=\"0.5\""));
    if !text.is_empty() {
        let style = format!(" font-size=\"11\" fill=\"{}\"", palette::ink_on(colour));
        canvas.styled_text(point(left, top) + size * 0.5, Anchor::Middle, text, &style);
    }
}
