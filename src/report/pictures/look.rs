//! How the level of a node is shown.

use super::canvas::{Anchor, Canvas, MARGIN, text_width};
use super::geometry::{Point, point};
use super::palette::{self, OFF, ON, PARTLY_ON, VARYING};
use crate::ir::{ComponentId, Level, Levels, Space};

pub const CELL: f64 = 15.0;

/// The colour of a cell, and the digit or the star on it.
#[derive(Clone, Copy)]
pub struct Look {
    pub colour: &'static str,
    pub mark: Option<char>,
}

impl Look {
    const VARYING: Self = Self { colour: VARYING, mark: Some('*') };

    pub fn of(level: Level, highest: Level) -> Self {
        let colour = match level {
            Level::OFF => OFF,
            _ if level == highest => ON,
            _ => PARTLY_ON,
        };
        Self { colour, mark: (highest > Level::ON).then(|| level.digit()) }
    }

    pub fn within(space: &Space, node: ComponentId, levels: &Levels) -> Self {
        let [low, high] = levels.range(space, node);
        if low == high { Self::of(low, levels.highest(node)) } else { Self::VARYING }
    }

    pub fn draw_mark(self, centre: Point, canvas: &mut Canvas) {
        match self.mark {
            None => {}
            // A star sits high on its line.
            Some('*') => canvas.text(centre + point(0.0, 2.5), Anchor::Middle, "*"),
            Some(digit) => {
                let style = format!(" font-size=\"10\" fill=\"{}\"", palette::ink_on(self.colour));
                canvas.styled_text(centre, Anchor::Middle, &digit.to_string(), &style);
            }
        }
    }
}

pub fn draw_cell(corner: Point, look: Look, canvas: &mut Canvas) {
    let size = point(CELL - 1.0, CELL - 1.0);
    canvas.rectangle(corner, size, look.colour, "");
    look.draw_mark(corner + size * 0.5, canvas);
}

/// `varying` is the word for the nodes that have no one level, if there are any.
pub fn draw_legend(y: f64, varying: Option<&str>, levels: &Levels, canvas: &mut Canvas) {
    let mut left = MARGIN;
    let steady = [("on", Level::ON), ("off", Level::OFF)].map(|(word, level)| (word, Look::of(level, Level::ON)));
    for (word, look) in steady.into_iter().chain(varying.map(|word| (word, Look::VARYING))) {
        draw_cell(point(left, y - 4.0), look, canvas);
        canvas.text(point(left + CELL + 3.0, y + 3.0), Anchor::Start, word);
        left += 2.0 * CELL + text_width(word);
    }
    if !levels.is_boolean() {
        canvas.text(point(left, y + 3.0), Anchor::Start, "a digit is the level of a node that has more than two");
    }
}
