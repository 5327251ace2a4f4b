//! The signed interaction graph, with a frame around each instance.
//!
//! It is laid out in two rounds. The nodes of each instance are arranged among themselves, which gives the
//! size of its frame. Then the frames and the nodes outside them are arranged, each as one box.

use rustc_hash::FxHashSet;

use super::Picture;
use super::arrows::{NodeBox, draw_arc, draw_head, draw_loop};
use super::canvas::{Anchor, Canvas, LINE, MARGIN, text_width};
use super::geometry::{Point, point};
use super::layout::{Arrangement, arrange, arrange_as_saved};
use super::look;
use super::palette::{self, GREY};
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::ir::ComponentId;
use crate::logic::Sign;
use crate::report::interactions::{Interactions, Regulation};
use crate::watch::{Stop, Watch};

const NODE_HEIGHT: f64 = 22.0;
/// From a frame's corner to its nodes. The top has room for the title; the bottom is padded like the sides.
const FRAME_PADDING: Point = Point { x: 16.0, y: 38.0 };
/// Room for loops above the topmost nodes, and for arcs that bow outwards.
const BORDER: f64 = 36.0;
/// With more arcs than this, no route is clear anyway.
const MOST_ROUTED: usize = 2_000;

/// A node at the top, or an instance with its nodes.
struct Item<'a> {
    instance: &'a str,
    nodes: Vec<ComponentId>,
    size: Point,
}

pub fn draw(interactions: &Interactions, watch: &Watch) -> Result<Picture, Stop> {
    let model = &interactions.model;
    let mut boxes: Table<ComponentId, NodeBox> =
        model.components.ids().map(|node| box_at_origin(&label(node, interactions))).collect();
    let items = items(interactions, &mut boxes, watch)?;
    let Arrangement { centres, extent } = arrange_items(interactions, &items, watch)?;

    let regulations = interactions.drawn().count();
    let sizes = match interactions.interface.as_ref().map(|interface| interface.ports.len()) {
        Some(inputs) => format!("{}, {}", plural(inputs, "input"), plural(boxes.len() - inputs, "node")),
        None => plural(boxes.len(), "node"),
    };
    let caption = format!("{}: {sizes}, {}\n{}", model.name, plural(regulations, "regulation"), interactions.key());
    let (mut canvas, mut top) = Canvas::captioned(&caption);
    if let Some(paint) = &interactions.paint {
        look::draw_legend(top, (!paint.space.is_one_state()).then_some("varies"), &model.levels, &mut canvas);
        top += 1.3 * LINE;
    }
    draw_legend(top + 3.0, &mut canvas);
    let origin = point(MARGIN + BORDER / 2.0, top + LINE + BORDER);
    canvas.reach(origin + extent + point(BORDER, BORDER) * 0.5);
    for (item, centre) in items.iter().zip(centres) {
        let corner = origin + centre - item.size * 0.5;
        for &node in &item.nodes {
            boxes[node].centre += corner;
        }
        if !item.instance.is_empty() {
            draw_frame(item, corner, &mut canvas);
        }
    }

    let obstacles: &[NodeBox] = if regulations <= MOST_ROUTED { &boxes } else { &[] };
    for Regulation { regulator, target, sign } in interactions.drawn() {
        watch.check()?;
        if regulator == target {
            draw_loop(boxes[target], sign, &mut canvas);
        } else {
            draw_arc(boxes[regulator], boxes[target], obstacles, sign, &mut canvas);
        }
    }
    for node in model.components.ids() {
        draw_node(node, boxes[node], interactions, &mut canvas);
    }
    Ok(canvas.finish(&caption))
}

/// The name without the instance, which the frame shows.
fn label(node: ComponentId, interactions: &Interactions) -> String {
    let name = &interactions.naming.shown()[node];
    let instance = &interactions.model.components[node].instance;
    let own_name = name.strip_prefix(instance).filter(|_| !instance.is_empty()).and_then(|rest| rest.strip_prefix('.'));
    format!("{}{}", own_name.unwrap_or(name), interactions.look(node).1)
}

/// A box that fits the label, with its corner at the origin.
fn box_at_origin(label: &str) -> NodeBox {
    let size = point(text_width(label) + 14.0, NODE_HEIGHT);
    NodeBox { centre: size * 0.5, size }
}

/// Lays out each instance, leaving each node's centre relative to the corner of its item.
fn items<'a>(
    interactions: &'a Interactions,
    boxes: &mut Table<ComponentId, NodeBox>,
    watch: &Watch,
) -> Result<Vec<Item<'a>>, Stop> {
    let mut items = Vec::new();
    for (instance, nodes) in interactions.groups() {
        if instance.is_empty() {
            items.extend(nodes.into_iter().map(|node| Item { instance, nodes: vec![node], size: boxes[node].size }));
            continue;
        }
        let sizes: Vec<Point> = nodes.iter().map(|&node| boxes[node].size).collect();
        let Arrangement { centres, extent } = arrange(&sizes, &links_among(&nodes, interactions), watch)?;
        for (&node, centre) in nodes.iter().zip(centres) {
            boxes[node].centre = centre + FRAME_PADDING;
        }
        let width = extent.x.max(text_width(instance)) + 2.0 * FRAME_PADDING.x;
        let height = extent.y + FRAME_PADDING.y + FRAME_PADDING.x;
        items.push(Item { instance, nodes, size: point(width, height) });
    }
    Ok(items)
}

/// The regulations with both ends among the sorted `nodes`, as places in those.
fn links_among(nodes: &[ComponentId], interactions: &Interactions) -> Vec<(usize, usize)> {
    let mut links = Vec::new();
    for regulation in interactions.regulations() {
        let Ok(from) = nodes.binary_search(&regulation.regulator) else { continue };
        let Ok(to) = nodes.binary_search(&regulation.target) else { continue };
        links.push((from, to));
    }
    links
}

fn arrange_items(interactions: &Interactions, items: &[Item], watch: &Watch) -> Result<Arrangement, Stop> {
    let sizes: Vec<Point> = items.iter().map(|item| item.size).collect();
    let saved = |item: &Item| interactions.model.components[item.nodes[0]].position.map(|[x, y]| point(x, y));
    let saved: Vec<Option<Point>> = items.iter().map(saved).collect();
    // Some tools write one place for all the nodes of a model that was never laid out.
    let places: FxHashSet<[u64; 2]> = saved.iter().flatten().map(|at| [at.x, at.y].map(f64::to_bits)).collect();
    if 2 * places.len() > items.len() {
        return arrange_as_saved(&sizes, &saved, watch);
    }
    let mut item_of = Table::filled(0, interactions.model.components.len());
    for (place, item) in items.iter().enumerate() {
        for &node in &item.nodes {
            item_of[node] = place;
        }
    }
    let link = |regulation: Regulation| (item_of[regulation.regulator], item_of[regulation.target]);
    let links: Vec<(usize, usize)> = interactions.regulations().map(link).collect();
    arrange(&sizes, &links, watch)
}

fn draw_legend(y: f64, canvas: &mut Canvas) {
    for (place, sign) in [Sign::Positive, Sign::Negative, Sign::Mixed].into_iter().enumerate() {
        let start = point(MARGIN + 110.0 * place as f64, y);
        let end = point(start.x + 28.0, y);
        canvas.stroke(&format!("M{start}L{end}"), palette::of_sign(sign), 1.2);
        draw_head(end, point(1.0, 0.0), sign, canvas);
        canvas.text(end + point(8.0, 0.0), Anchor::Start, sign.name());
    }
}

fn draw_frame(item: &Item, corner: Point, canvas: &mut Canvas) {
    let outline = format!(" rx=\"8\" stroke=\"{GREY}\" stroke-dasharray=\"4 3\"");
    canvas.rectangle(corner, item.size, "#f5f5f5", &outline);
    canvas.styled_text(corner + point(8.0, 11.0), Anchor::Start, item.instance, " font-style=\"italic\"");
}

fn draw_node(node: ComponentId, place: NodeBox, interactions: &Interactions, canvas: &mut Canvas) {
    let fill = interactions.look(node).0;
    let dashes = if interactions.is_input[node] { " stroke-dasharray=\"3 2\"" } else { "" };
    let width = if interactions.is_bold(node) { 2.0 } else { 0.8 };
    let outline = format!(" rx=\"6\" stroke=\"black\" stroke-width=\"{width}\"{dashes}");
    canvas.rectangle(place.centre - place.size * 0.5, place.size, fill, &outline);
    let ink = format!(" fill=\"{}\"", palette::ink_on(fill));
    canvas.styled_text(place.centre, Anchor::Middle, &label(node, interactions), &ink);
}
