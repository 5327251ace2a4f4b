//! The asynchronous state graph: a box for each state, placed near its neighbours.

use super::Picture;
use super::arrows::{NodeBox, draw_transition};
use super::canvas::{Anchor, Canvas, MARGIN, text_width};
use super::geometry::point;
use super::layout::{Arrangement, arrange};
use super::palette::{self, GREY};
use crate::ids::{Id, Table};
use crate::study::{StateId, Transitions};
use crate::watch::{Stop, Watch};

/// Room for arcs that bow outwards.
const BORDER: f64 = 20.0;
const BOX_HEIGHT: f64 = 20.0;

pub fn draw(
    caption: &str,
    labels: &Table<StateId, String>,
    transitions: &Transitions,
    watch: &Watch,
) -> Result<Picture, Stop> {
    let mut arcs = Vec::new();
    for (state, successors) in transitions.successors.entries() {
        arcs.extend(successors.iter().filter(|&&next| next != state).map(|&next| (state, next)));
    }
    let links: Vec<(usize, usize)> = arcs.iter().map(|(state, next)| (state.index(), next.index())).collect();
    let sizes = labels.map(|label| point(text_width(label) + 10.0, BOX_HEIGHT));
    let Arrangement { centres, extent } = arrange(&sizes, &links, watch)?;

    let (mut canvas, top) = Canvas::captioned(caption);
    let origin = point(MARGIN + BORDER, top + BORDER);
    canvas.reach(origin + extent + point(BORDER, BORDER));
    let boxes: Table<StateId, NodeBox> = centres
        .into_iter()
        .zip(sizes.iter())
        .map(|(centre, &size)| NodeBox { centre: origin + centre, size })
        .collect();
    let colour_of = |state: StateId| transitions.attractor_of[state].map_or(GREY, palette::of_series);
    for (state, next) in arcs {
        watch.check()?;
        draw_transition(boxes[state], boxes[next], &boxes, colour_of(state), &mut canvas);
    }
    for (state, &NodeBox { centre, size }) in boxes.entries() {
        let width = if transitions.attractor_of[state].is_some() { 3.0 } else { 0.8 };
        let outline = format!(" rx=\"6\" stroke=\"{}\" stroke-width=\"{width}\"", colour_of(state));
        canvas.rectangle(centre - size * 0.5, size, "white", &outline);
        canvas.styled_text(centre, Anchor::Middle, &labels[state], " font-family=\"monospace\"");
    }
    Ok(canvas.finish(caption))
}
