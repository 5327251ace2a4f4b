//! Signed arrows between boxes. The head shows the sign: a point, a bar or a dot.

use super::canvas::Canvas;
use super::geometry::{Point, point};
use super::palette;
use crate::logic::Sign;

/// Between a box and the arrows that meet it.
const SPACE: f64 = 2.0;
const STROKE_WIDTH: f64 = 1.1;

#[derive(Clone, Copy)]
pub struct NodeBox {
    pub centre: Point,
    pub size: Point,
}

impl NodeBox {
    fn covers(self, spot: Point) -> bool {
        let offset = spot - self.centre;
        offset.x.abs() < self.size.x / 2.0 + 1.0 && offset.y.abs() < self.size.y / 2.0 + 1.0
    }

    /// Where the line from the centre to `target` leaves the box, with a little space.
    fn edge_towards(self, target: Point) -> Point {
        let along = (target - self.centre).unit();
        let to_side = (self.size.x / 2.0 + SPACE) / along.x.abs();
        let to_top = (self.size.y / 2.0 + SPACE) / along.y.abs();
        // Both are infinite if the target is the centre.
        let distance = to_side.min(to_top).min(self.size.length());
        self.centre + along * distance
    }
}

/// A quadratic Bézier curve.
#[derive(Clone, Copy)]
struct Curve {
    start: Point,
    control: Point,
    end: Point,
}

impl Curve {
    /// `bow` is how far the control point lies to the right of the straight way.
    fn between(from: NodeBox, to: NodeBox, bow: f64) -> Self {
        let offset = to.centre - from.centre;
        let control = from.centre + offset * 0.5 + offset.unit().across() * bow;
        Self { start: from.edge_towards(control), control, end: to.edge_towards(control) }
    }

    /// Arcs bow to their right, so that two between the same nodes stay apart, unless
    /// another bow passes behind fewer of `obstacles`.
    fn clearest(from: NodeBox, to: NodeBox, obstacles: &[NodeBox]) -> Self {
        let usual = (0.1 * (to.centre - from.centre).length()).clamp(12.0, 30.0);
        let bows = [usual, usual + 22.0, -usual - 22.0, usual + 44.0];
        let curves = bows.into_iter().map(|bow| Self::between(from, to, bow));
        curves.min_by_key(|curve| curve.crossings(obstacles)).expect("there are bows")
    }

    /// `t` runs from 0 at the start to 1 at the end.
    fn at(self, t: f64) -> Point {
        let rest = 1.0 - t;
        self.start * (rest * rest) + self.control * (2.0 * t * rest) + self.end * (t * t)
    }

    /// The number of `obstacles` that it passes behind.
    fn crossings(self, obstacles: &[NodeBox]) -> usize {
        const STEPS: u8 = 16;
        let samples: Vec<Point> = (1..STEPS).map(|step| self.at(f64::from(step) / f64::from(STEPS))).collect();
        obstacles.iter().filter(|obstacle| samples.iter().any(|&sample| obstacle.covers(sample))).count()
    }
}

pub fn draw_arc(from: NodeBox, to: NodeBox, obstacles: &[NodeBox], sign: Sign, canvas: &mut Canvas) {
    let Curve { start, control, end } = Curve::clearest(from, to, obstacles);
    canvas.stroke(&format!("M{start}Q{control} {end}"), palette::of_sign(sign), STROKE_WIDTH);
    draw_head(end, (end - control).unit(), sign, canvas);
}

/// An arc without a sign.
pub fn draw_transition(from: NodeBox, to: NodeBox, obstacles: &[NodeBox], colour: &str, canvas: &mut Canvas) {
    let Curve { start, control, end } = Curve::clearest(from, to, obstacles);
    canvas.stroke(&format!("M{start}Q{control} {end}"), colour, STROKE_WIDTH);
    canvas.arrowhead(end, (end - control).unit(), 8.0, colour);
}

pub fn draw_loop(node: NodeBox, sign: Sign, canvas: &mut Canvas) {
    let top = node.centre - point(0.0, node.size.y / 2.0 + SPACE);
    let start = top - point(6.0, 0.0);
    let end = top + point(6.0, 0.0);
    let start_control = top + point(-17.0, -24.0);
    let end_control = top + point(17.0, -24.0);
    canvas.stroke(&format!("M{start}C{start_control} {end_control} {end}"), palette::of_sign(sign), STROKE_WIDTH);
    draw_head(end, (end - end_control).unit(), sign, canvas);
}

/// `along` is the unit vector in which the arrow arrives.
pub fn draw_head(tip: Point, along: Point, sign: Sign, canvas: &mut Canvas) {
    let colour = palette::of_sign(sign);
    match sign {
        Sign::Positive => canvas.arrowhead(tip + along, along, 9.0, colour),
        Sign::Negative => {
            let middle = tip - along;
            let half_bar = along.across() * 5.5;
            canvas.stroke(&format!("M{}L{}", middle + half_bar, middle - half_bar), colour, 2.6);
        }
        Sign::Mixed | Sign::Undecided => canvas.circle(tip - along * 2.5, 3.5, colour, "", ""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn node_at(x: f64, y: f64) -> NodeBox {
        NodeBox { centre: point(x, y), size: point(40.0, 20.0) }
    }

    #[test]
    fn an_arrow_starts_just_outside_its_box() {
        let node = node_at(0.0, 0.0);
        assert_eq!(node.edge_towards(point(64.0, 0.0)), point(22.0, 0.0));
        assert_eq!(node.edge_towards(point(0.0, -64.0)), point(0.0, -12.0));
        assert_eq!(node.edge_towards(node.centre), node.centre);
    }

    #[test]
    fn a_wide_bow_clears_a_box_in_the_way() {
        let nodes = [node_at(0.0, 0.0), node_at(100.0, 0.0), node_at(200.0, 0.0)];
        assert_eq!(Curve::between(nodes[0], nodes[2], 0.0).crossings(&nodes), 1);
        assert_eq!(Curve::between(nodes[0], nodes[2], 42.0).crossings(&nodes), 0);
    }
}
