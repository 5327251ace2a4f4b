//! The signed interaction graph, with a frame around each instance.

use super::canvas::{Anchor, Canvas, LINE, MARGIN, Point, point, text_width};
use super::layout::arrange;
use super::palette::{self, GREY, MARKED};
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::ir::NodeId;
use crate::logic::Sign;
use crate::report::graph::Interactions;
use crate::watch::{Stop, Watch};

const NODE_HEIGHT: f64 = 22.0;
const FRAME_PADDING: Point = Point { x: 16.0, y: 38.0 };
/// Room for loops above the topmost nodes, and for arcs that bow outwards.
const BORDER: f64 = 36.0;
/// With more arcs than this, no route is clear anyway.
const MOST_ROUTED: usize = 2_000;

#[derive(Clone, Copy, Default)]
struct Placed {
    centre: Point,
    size: Point,
}

impl Placed {
    fn covers(self, spot: Point) -> bool {
        (spot.x - self.centre.x).abs() < self.size.x / 2.0 + 1.0
            && (spot.y - self.centre.y).abs() < self.size.y / 2.0 + 1.0
    }

    /// Where the line from the centre to `target` leaves the box, with a little space.
    fn edge_towards(self, target: Point) -> Point {
        let along = (target - self.centre).unit();
        self.centre
            + along
                * ((self.size.x / 2.0 + 2.0) / along.x.abs())
                    .min((self.size.y / 2.0 + 2.0) / along.y.abs())
                    .min(self.size.length())
    }
}

/// A node at the top, or an instance with its nodes.
struct Item<'a> {
    instance: &'a str,
    nodes: Vec<NodeId>,
    size: Point,
}

pub fn draw(interactions: &Interactions, watch: &Watch) -> Result<String, Stop> {
    let model = interactions.model;
    let label = |node: NodeId| {
        let info = &model.nodes[node];
        info.name
            .strip_prefix(&info.instance)
            .and_then(|rest| rest.strip_prefix('.'))
            .filter(|_| !info.instance.is_empty())
            .unwrap_or(&info.name)
    };
    let mut placed: Table<NodeId, Placed> = model
        .nodes
        .ids()
        .map(|node| Placed { size: point(text_width(label(node)) + 14.0, NODE_HEIGHT), ..Placed::default() })
        .collect();
    let items = items(interactions, &mut placed, watch)?;
    let mut item_of = Table::filled(0, placed.len());
    items.iter().enumerate().for_each(|(place, item)| item.nodes.iter().for_each(|&node| item_of[node] = place));
    let links: Vec<(usize, usize)> =
        interactions.arcs().map(|(regulator, target, _)| (item_of[regulator], item_of[target])).collect();
    let (centres, extent) = arrange(&items.iter().map(|item| item.size).collect::<Vec<_>>(), &links, watch)?;

    let caption = format!(
        "{}: {}, {}\nIn yellow: {}",
        model.name,
        plural(placed.len(), "node"),
        plural(links.len(), "regulation"),
        interactions.cut_description
    );
    let (mut canvas, top) = Canvas::captioned(&caption);
    legend(top + 3.0, &mut canvas);
    let origin = point(MARGIN + BORDER / 2.0, top + LINE + BORDER);
    canvas.reach(origin + extent + point(BORDER, BORDER) * 0.5);
    for (item, centre) in items.iter().zip(centres) {
        let corner = origin + centre - item.size * 0.5;
        item.nodes.iter().for_each(|&node| placed[node].centre = placed[node].centre + corner);
        if !item.instance.is_empty() {
            canvas.rectangle(
                corner,
                item.size,
                "#f5f5f5",
                &format!(" rx=\"8\" stroke=\"{GREY}\" stroke-dasharray=\"4 3\""),
            );
            canvas.styled_text(corner + point(8.0, 11.0), Anchor::Start, item.instance, " font-style=\"italic\"");
        }
    }
    for (regulator, target, sign) in interactions.arcs() {
        watch.check()?;
        if regulator == target {
            draw_loop(placed[target], sign, &mut canvas);
        } else {
            draw_arc(
                placed[regulator],
                placed[target],
                if links.len() <= MOST_ROUTED { &placed } else { &[] },
                sign,
                &mut canvas,
            );
        }
    }
    for (node, &Placed { centre, size }) in placed.entries() {
        let (fill, width) = if interactions.is_cut[node] { (MARKED, 2.0) } else { ("white", 0.8) };
        canvas.rectangle(
            centre - size * 0.5,
            size,
            fill,
            &format!(" rx=\"6\" stroke=\"black\" stroke-width=\"{width}\""),
        );
        canvas.text(centre, Anchor::Middle, label(node));
    }
    Ok(canvas.finish(&caption))
}

/// Lays out each instance, leaving each node's centre relative to the corner of its item.
fn items<'a>(
    interactions: &'a Interactions,
    placed: &mut Table<NodeId, Placed>,
    watch: &Watch,
) -> Result<Vec<Item<'a>>, Stop> {
    let mut items = Vec::new();
    for (instance, nodes) in interactions.groups() {
        if instance.is_empty() {
            nodes.iter().for_each(|&node| placed[node].centre = placed[node].size * 0.5);
            items.extend(nodes.into_iter().map(|node| Item { instance, nodes: vec![node], size: placed[node].size }));
            continue;
        }
        let place = |node: NodeId| nodes.binary_search(&node).ok();
        let links: Vec<(usize, usize)> =
            interactions.arcs().filter_map(|(regulator, target, _)| place(regulator).zip(place(target))).collect();
        let (centres, extent) =
            arrange(&nodes.iter().map(|&node| placed[node].size).collect::<Vec<_>>(), &links, watch)?;
        nodes.iter().zip(centres).for_each(|(&node, centre)| placed[node].centre = centre + FRAME_PADDING);
        let size = point(
            extent.x.max(text_width(instance)) + 2.0 * FRAME_PADDING.x,
            extent.y + FRAME_PADDING.y + FRAME_PADDING.x,
        );
        items.push(Item { instance, nodes, size });
    }
    Ok(items)
}

fn legend(y: f64, canvas: &mut Canvas) {
    for (place, sign) in [Sign::Positive, Sign::Negative, Sign::Mixed].into_iter().enumerate() {
        let (start, end) = (point(MARGIN + 110.0 * place as f64, y), point(MARGIN + 110.0 * place as f64 + 28.0, y));
        canvas.stroke(&format!("M{start}L{end}"), palette::of_sign(sign), 1.2);
        head(end, point(1.0, 0.0), sign, canvas);
        canvas.text(end + point(8.0, 0.0), Anchor::Start, sign.name());
    }
}

fn draw_loop(node: Placed, sign: Sign, canvas: &mut Canvas) {
    let top = node.centre - point(0.0, NODE_HEIGHT / 2.0 + 2.0);
    let (end, control) = (top + point(6.0, 0.0), top + point(17.0, -24.0));
    canvas.stroke(
        &format!("M{}C{} {control} {end}", top - point(6.0, 0.0), top + point(-17.0, -24.0)),
        palette::of_sign(sign),
        1.1,
    );
    head(end, (end - control).unit(), sign, canvas);
}

/// Arcs bow to their right, so that two between the same nodes stay apart, unless
/// another bow passes behind fewer of `obstacles`.
fn draw_arc(from: Placed, to: Placed, obstacles: &[Placed], sign: Sign, canvas: &mut Canvas) {
    const SAMPLES: u8 = 16;
    let offset = to.centre - from.centre;
    let curve = |bow: f64| {
        let control = from.centre + offset * 0.5 + offset.unit().across() * bow;
        [from.edge_towards(control), control, to.edge_towards(control)]
    };
    let crossings = |&[start, control, end]: &[Point; 3]| {
        let at = |t: f64| start * ((1.0 - t) * (1.0 - t)) + control * (2.0 * t * (1.0 - t)) + end * (t * t);
        let samples: Vec<Point> = (1..SAMPLES).map(|step| at(f64::from(step) / f64::from(SAMPLES))).collect();
        obstacles.iter().filter(|obstacle| samples.iter().any(|&sample| obstacle.covers(sample))).count()
    };
    let usual = (0.1 * offset.length()).clamp(12.0, 30.0);
    let [start, control, end] = [usual, usual + 22.0, -usual - 22.0, usual + 44.0]
        .map(curve)
        .into_iter()
        .min_by_key(crossings)
        .expect("there are bows");
    canvas.stroke(&format!("M{start}Q{control} {end}"), palette::of_sign(sign), 1.1);
    head(end, (end - control).unit(), sign, canvas);
}

fn head(tip: Point, along: Point, sign: Sign, canvas: &mut Canvas) {
    let colour = palette::of_sign(sign);
    match sign {
        Sign::Positive => canvas.arrowhead(tip + along, along, 9.0, colour),
        Sign::Negative => canvas.stroke(
            &format!("M{}L{}", tip - along + along.across() * 5.5, tip - along - along.across() * 5.5),
            colour,
            2.6,
        ),
        Sign::Mixed | Sign::Undecided => canvas.circle(tip - along * 2.5, 3.5, colour, "", ""),
    }
}
