//! The state graph: each basin is a wheel, and the wheels fill the page in rows.

use super::Picture;
use super::canvas::{Anchor, Canvas, LINE, MARGIN, text_width};
use super::geometry::{Point, point};
use super::palette;
use super::wheel::{Discs, Predecessors, Wheel};
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::study::{Dynamics, StateId};

/// More states than this are dots, whose values show under the pointer.
const MOST_LABELLED: usize = 64;
/// So are states of more nodes than this.
const LONGEST_LABEL: usize = 12;
const PAGE_WIDTH: f64 = 1_000.0;

pub fn draw(caption: &str, dynamics: &Dynamics) -> Picture {
    let (canvas, top) = Canvas::captioned(caption);
    let mut drawing = Drawing {
        dynamics,
        canvas,
        discs: discs(dynamics),
        is_periodic: periodic_states(dynamics),
        centres: Table::filled(Point::default(), dynamics.states.len()),
    };
    drawing.place_wheels(top);
    for (state, &next) in dynamics.successors.entries() {
        if state != next {
            drawing.draw_transition(state, next);
        }
    }
    for state in dynamics.states.ids() {
        drawing.draw_state(state);
    }
    drawing.canvas.finish(caption)
}

fn discs(dynamics: &Dynamics) -> Discs {
    let nodes = dynamics.findings.heading.naming.names.len();
    let are_labelled = dynamics.states.len() <= MOST_LABELLED && nodes <= LONGEST_LABEL;
    let radius = if are_labelled { 3.2 * nodes as f64 + 5.0 } else { 2.5 };
    Discs { radius, are_labelled }
}

fn periodic_states(dynamics: &Dynamics) -> Table<StateId, bool> {
    let mut is_periodic = Table::filled(false, dynamics.states.len());
    for &state in dynamics.cycles.iter().flatten() {
        is_periodic[state] = true;
    }
    is_periodic
}

struct Drawing<'a> {
    dynamics: &'a Dynamics,
    canvas: Canvas,
    discs: Discs,
    is_periodic: Table<StateId, bool>,
    centres: Table<StateId, Point>,
}

impl Drawing<'_> {
    fn predecessors(&self) -> Predecessors {
        let mut predecessors = Table::filled(Vec::new(), self.dynamics.states.len());
        for (state, &next) in self.dynamics.successors.entries() {
            if !self.is_periodic[state] {
                predecessors[next].push(state);
            }
        }
        predecessors
    }

    /// Gives each state its centre, and draws each wheel's title.
    fn place_wheels(&mut self, top: f64) {
        let predecessors = self.predecessors();
        let mut corner = point(MARGIN, top);
        let mut row_height = 0.0;
        for (basin, cycle) in self.dynamics.cycles.iter().enumerate() {
            let wheel = Wheel::new(cycle, &predecessors, self.discs);
            let title = format!("{}: {}", basin + 1, plural(wheel.places.len(), "state"));
            let extent = wheel.high - wheel.low;
            let width = extent.x.max(text_width(&title)) + MARGIN;
            let height = extent.y + LINE + MARGIN;
            if corner.x > MARGIN && corner.x + width > PAGE_WIDTH {
                corner = point(MARGIN, corner.y + row_height);
                row_height = 0.0;
            }
            self.canvas.text(corner + point(0.0, LINE / 2.0), Anchor::Start, &title);
            let below_title = corner + point(0.0, LINE);
            for &(state, place) in &wheel.places {
                self.centres[state] = below_title + place - wheel.low;
            }
            corner.x += width;
            row_height = height.max(row_height);
        }
    }

    fn radius_of(&self, state: StateId) -> f64 {
        if self.is_periodic[state] && !self.discs.are_labelled { 2.0 * self.discs.radius } else { self.discs.radius }
    }

    fn colour_of(&self, state: StateId) -> &'static str {
        palette::of_series(self.dynamics.basin_of[state])
    }

    fn draw_transition(&mut self, state: StateId, next: StateId) {
        let colour = if self.is_periodic[state] { "black" } else { self.colour_of(state) };
        let start = self.centres[state];
        let along = (self.centres[next] - start).unit();
        let tip = self.centres[next] - along * self.radius_of(next);
        let path = format!("M{start}L{tip}");
        if self.discs.are_labelled || self.is_periodic[state] {
            self.canvas.stroke(&path, colour, 1.3);
            self.canvas.arrowhead(tip, along, 8.0, colour);
        } else {
            self.canvas.stroke(&path, colour, 0.5);
        }
    }

    fn draw_state(&mut self, state: StateId) {
        let centre = self.centres[state];
        let digits = self.dynamics.digits(state);
        let outline = if self.is_periodic[state] { " stroke=\"black\" stroke-width=\"2\"" } else { "" };
        self.canvas.circle(centre, self.radius_of(state), self.colour_of(state), outline, &digits);
        if self.discs.are_labelled {
            self.canvas.circle(centre, self.discs.radius - 1.5, "white", " fill-opacity=\"0.7\"", "");
            self.canvas.styled_text(centre, Anchor::Middle, &digits, " font-family=\"monospace\" font-size=\"10\"");
        }
    }
}
