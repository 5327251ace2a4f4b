//! The state graph: each basin is a wheel, with its attractor at the hub and its transients around it.

use std::f64::consts::TAU;

use super::canvas::{Anchor, Canvas, LINE, MARGIN, Point, point, text_width};
use super::palette;
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::report::findings::summary;
use crate::report::words::listing;
use crate::study::{Dynamics, StateId};

/// More states than this are dots, whose values show under the pointer.
const MOST_LABELLED: usize = 64;
const PAGE_WIDTH: f64 = 1_000.0;

struct Wheel {
    /// Each state, relative to the hub.
    places: Vec<(StateId, Point)>,
    low: Point,
    high: Point,
}

pub fn draw(dynamics: &Dynamics) -> String {
    let mut predecessors = Table::<StateId, Vec<StateId>>::filled(Vec::new(), dynamics.states.len());
    let mut is_periodic = Table::filled(false, dynamics.states.len());
    dynamics.cycles.iter().flatten().for_each(|&state| is_periodic[state] = true);
    dynamics
        .successors
        .entries()
        .filter(|&(state, _)| !is_periodic[state])
        .for_each(|(state, &next)| predecessors[next].push(state));
    let names = &dynamics.findings.heading.nodes;
    let is_labelled = dynamics.states.len() <= MOST_LABELLED && names.len() <= 12;
    let radius = if is_labelled { 3.2 * names.len() as f64 + 5.0 } else { 2.5 };

    let caption = summary(&dynamics.findings)
        + &listing("Digits: ", names.iter().map(String::as_str))
        + "A black outline marks the states of an attractor";
    let (mut canvas, top) = Canvas::captioned(&caption);
    let (mut corner, mut row_height, mut at) =
        (point(MARGIN, top), 0.0, Table::filled(Point::default(), dynamics.states.len()));
    for (basin, cycle) in dynamics.cycles.iter().enumerate() {
        let wheel = wheel(cycle, &predecessors, radius, is_labelled);
        let title = format!("{}: {}", basin + 1, plural(wheel.places.len(), "state"));
        let size = point((wheel.high.x - wheel.low.x).max(text_width(&title)), wheel.high.y - wheel.low.y + LINE)
            + point(MARGIN, MARGIN);
        if corner.x > MARGIN && corner.x + size.x > PAGE_WIDTH {
            corner = point(MARGIN, corner.y + std::mem::take(&mut row_height));
        }
        canvas.text(corner + point(0.0, LINE / 2.0), Anchor::Start, &title);
        wheel.places.iter().for_each(|&(state, place)| at[state] = corner + point(0.0, LINE) + place - wheel.low);
        (corner.x, row_height) = (corner.x + size.x, size.y.max(row_height));
    }
    let radius_of = |state: StateId| if is_periodic[state] && !is_labelled { 2.0 * radius } else { radius };
    for (state, &next) in dynamics.successors.entries().filter(|(state, next)| state != *next) {
        let (colour, along) = (
            if is_periodic[state] { "black" } else { palette::of_basin(dynamics.basin_of[state]) },
            (at[next] - at[state]).unit(),
        );
        let tip = at[next] - along * radius_of(next);
        canvas.stroke(
            &format!("M{}L{tip}", at[state]),
            colour,
            if is_labelled || is_periodic[state] { 1.3 } else { 0.5 },
        );
        if is_labelled || is_periodic[state] {
            canvas.arrowhead(tip, along, 8.0, colour);
        }
    }
    for (id, state) in dynamics.states.entries() {
        let (colour, digits) = (palette::of_basin(dynamics.basin_of[id]), state.to_string());
        canvas.circle(
            at[id],
            radius_of(id),
            colour,
            if is_periodic[id] { " stroke=\"black\" stroke-width=\"2\"" } else { "" },
            &digits,
        );
        if is_labelled {
            canvas.circle(at[id], radius - 1.5, "white", " fill-opacity=\"0.7\"", "");
            canvas.styled_text(at[id], Anchor::Middle, &digits, " font-family=\"monospace\" font-size=\"10\"");
        }
    }
    canvas.finish(&caption)
}

/// Each tree of transients gets a wedge as wide as its share of the leaves.
fn wheel(cycle: &[StateId], predecessors: &Table<StateId, Vec<StateId>>, radius: f64, is_labelled: bool) -> Wheel {
    let mut order: Vec<(StateId, usize, Option<usize>)> = cycle.iter().map(|&state| (state, 0, None)).collect();
    for place in 0.. {
        let Some(&(state, depth, _)) = order.get(place) else { break };
        order.extend(predecessors[state].iter().map(|&earlier| (earlier, depth + 1, Some(place))));
    }
    let mut leaves: Vec<f64> =
        order.iter().map(|entry| f64::from(u8::from(predecessors[entry.0].is_empty()))).collect();
    for (place, &(_, _, parent)) in order.iter().enumerate().rev() {
        parent.into_iter().for_each(|parent| leaves[parent] += leaves[place]);
    }
    // The states of the cycle share half of the wheel evenly, so that none is squeezed out.
    let total: f64 = leaves[..cycle.len()].iter().sum();
    let (mut wedges, mut angles, mut next_root) = (Vec::<(f64, f64)>::new(), Vec::new(), 0.0);
    for (place, &(_, depth, parent)) in order.iter().enumerate() {
        let (cursor, width) = match parent {
            None => (&mut next_root, TAU * (leaves[place] / total + 1.0 / cycle.len() as f64) / 2.0),
            Some(parent) => {
                let (cursor, width) = &mut wedges[parent];
                (cursor, *width * leaves[place] / leaves[parent])
            }
        };
        let middle = std::mem::replace(cursor, *cursor + width) + width / 2.0;
        // In a wider wedge, arcs would cross the hub.
        let width = if depth == 0 && cycle.len() == 1 { width } else { width.min(TAU / 3.0) };
        wedges.push((middle - width / 2.0, width));
        angles.push(middle);
    }
    // A ring is as wide as its closest neighbours need; dots may crowd, or the wheel would be vast.
    let (spacing, mut rings) = (2.0 * radius + if is_labelled { 16.0 } else { 20.0 }, Vec::<f64>::new());
    let mut start = 0;
    for level in order.chunk_by(|a, b| a.1 == b.1) {
        let closest = angles[start..start + level.len()]
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold((TAU + angles[start] - angles[start + level.len() - 1]).min(TAU / 2.0), f64::min);
        let chord = 2.0 * (closest / 2.0).sin();
        let needed = match (level.len(), rings.last()) {
            (1, _) => 0.0,
            (_, None) => (spacing + 8.0) / chord,
            (_, Some(_)) if is_labelled => (2.0 * radius + 3.0) / chord,
            (_, Some(inner)) => (2.0 * radius / chord).min(inner + 1.5 * spacing),
        };
        rings.push(rings.last().map_or(needed, |inner| needed.max(inner + spacing)));
        start += level.len();
    }
    let places: Vec<(StateId, Point)> = order
        .iter()
        .zip(angles)
        .map(|(&(state, depth, _), angle)| (state, Point::polar(rings[depth], angle)))
        .collect();
    let bound = |pick: fn(f64, f64) -> f64| {
        places.iter().map(|place| place.1).reduce(|a, b| point(pick(a.x, b.x), pick(a.y, b.y))).unwrap_or_default()
    };
    let padding = point(radius + 4.0, radius + 4.0);
    Wheel { low: bound(f64::min) - padding, high: bound(f64::max) + padding, places }
}
