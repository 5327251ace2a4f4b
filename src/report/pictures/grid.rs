//! States as a grid: a row for each node, and a column for each state. Nodes that lie on a lattice are drawn as its
//! pattern, with a row for each layer.

use super::Picture;
use super::canvas::{Anchor, Canvas, LINE, MARGIN, text_width};
use super::geometry::point;
use super::lattice::{Layer, layers};
use super::look::{CELL, Look, draw_cell, draw_legend};
use super::palette::{AMOUNT, GREY};
use crate::diagnostics::{grouped, plural};
use crate::ir::{ComponentId, Levels, Naming, Space, State};

/// Between panels.
const GAP: f64 = 12.0;
/// Between the labels and the first panel.
const LABEL_GAP: f64 = 8.0;
/// The height of the bar for a basin that has every state.
const BAR: f64 = 30.0;
const MOST_COLUMNS: usize = 200;
const MOST_PANELS: usize = 40;
const MOST_ROWS: usize = 1_200;

/// Columns that belong together.
#[derive(Default)]
pub struct Panel<'a> {
    pub title: String,
    pub share: Option<Share>,
    pub states: &'a [State],
    /// It is drawn in place of the one state.
    pub space: Option<&'a Space>,
    /// Whether each node that is free there does change.
    pub is_exact: bool,
    /// The time of the first column, where columns are times.
    pub first_time: Option<usize>,
}

/// The share of all states that is in a basin, or a probability.
pub struct Share {
    pub noun: &'static str,
    pub fraction: f64,
    pub text: String,
}

/// The first columns of a panel.
#[derive(Debug, PartialEq, Eq)]
struct Shown {
    panel: usize,
    columns: usize,
}

/// Where the rows are on the page.
struct Rows {
    title_y: f64,
    time_y: f64,
    /// The top of the first node's row.
    top: f64,
    /// `None` is an empty row.
    nodes: Vec<Option<ComponentId>>,
}

/// The nodes to draw. The free inputs come first, above an empty row.
pub struct Nodes {
    pub inputs: Vec<ComponentId>,
    pub others: Vec<ComponentId>,
}

impl Nodes {
    fn rows(self) -> Vec<Option<ComponentId>> {
        let gap = if self.inputs.is_empty() || self.others.is_empty() { None } else { Some(None) };
        self.inputs.into_iter().map(Some).chain(gap).chain(self.others.into_iter().map(Some)).take(MOST_ROWS).collect()
    }
}

/// `noun` labels the row of titles.
pub fn draw(caption: &str, naming: &Naming, nodes: Nodes, noun: &str, panels: &[Panel]) -> Picture {
    if let Some(layers) = layers(&[&nodes.inputs[..], &nodes.others].concat(), naming) {
        return draw_patterns(caption, naming, &layers, noun, panels);
    }
    let shown = choose(panels, MOST_COLUMNS);
    let mut caption = caption.to_owned() + &omissions(nodes.inputs.len() + nodes.others.len(), panels, &shown);
    if !nodes.inputs.is_empty() && !nodes.others.is_empty() {
        caption += "The free inputs are above the gap\n";
    }
    let nodes = nodes.rows();
    let names: Vec<&str> = nodes.iter().map(|node| node.map_or("", |node| &naming.shown()[node])).collect();
    let (mut canvas, legend_y) = Canvas::captioned(&caption);
    draw_legend(legend_y, varying(panels), &naming.levels, &mut canvas);

    let measure = panels.iter().find_map(|panel| Some(panel.share.as_ref()?.noun));
    let has_times = panels.iter().any(|panel| panel.first_time.is_some());
    let rows = Rows::below(legend_y, nodes, measure.is_some(), has_times);
    let widest_label =
        names.iter().chain(&measure).map(|name| text_width(name)).fold(text_width("attractor"), f64::max);
    let mut left = MARGIN + widest_label + LABEL_GAP;

    let label_x = left - LABEL_GAP;
    let grey = format!(" fill=\"{GREY}\"");
    if !noun.is_empty() {
        canvas.styled_text(point(label_x, rows.title_y), Anchor::End, noun, &grey);
    }
    if let Some(measure) = measure {
        canvas.styled_text(point(label_x, rows.title_y - LINE - 6.0), Anchor::End, measure, &grey);
    }
    if has_times {
        canvas.styled_text(point(label_x, rows.time_y), Anchor::End, "time", &grey);
    }
    for (row, name) in names.iter().enumerate() {
        canvas.text(point(label_x, rows.top + CELL * (row as f64 + 0.5)), Anchor::End, name);
    }

    for Shown { panel, columns } in shown {
        let width = draw_panel(&panels[panel], columns, left, &rows, &naming.levels, &mut canvas);
        left += width + GAP;
    }
    canvas.finish(&caption)
}

fn draw_patterns(caption: &str, naming: &Naming, layers: &[Layer], noun: &str, panels: &[Panel]) -> Picture {
    /// Patterns go on in a new band below once they would pass this width.
    const BAND: f64 = 1_000.0;
    const MOST_PATTERNS: usize = 24;
    /// Each takes about 100 bytes.
    const MOST_CELLS: usize = 50_000;
    let levels = &naming.levels;
    let cells: usize = layers.iter().map(|layer| layer.sites.len()).sum();
    let shown = choose(panels, (MOST_CELLS / cells).clamp(1, MOST_PATTERNS));
    let caption = caption.to_owned() + &omissions(0, panels, &shown);
    let (mut canvas, legend_y) = Canvas::captioned(&caption);
    draw_legend(legend_y, varying(panels), levels, &mut canvas);
    let first_left = MARGIN + LABEL_GAP + layers.iter().map(|layer| text_width(&layer.name)).fold(0.0, f64::max);
    let height = LINE + 2.0 * GAP + layers.iter().map(|layer| layer.size().y + GAP).sum::<f64>();
    let mut corner = point(first_left, legend_y + 2.0 * LINE);
    for (panel, column) in
        shown.iter().flat_map(|shown| (0..shown.columns).map(|column| (&panels[shown.panel], column)))
    {
        let title = pattern_title(noun, panel, column);
        let width = layers.iter().map(|layer| layer.size().x).fold(text_width(&title), f64::max);
        if corner.x > first_left && corner.x + width > BAND {
            corner = point(first_left, corner.y + height);
        }
        canvas.text(corner, Anchor::Start, &title);
        let mut top = corner.y + LINE;
        for layer in layers {
            if corner.x == first_left {
                canvas.text(point(first_left - LABEL_GAP, top + layer.size().y / 2.0), Anchor::End, &layer.name);
            }
            for &(node, centre) in &layer.sites {
                let centre = centre + point(corner.x, top);
                let look = look_of(panel, &panel.states[column], node, levels);
                canvas.polygon(&layer.corners(centre), look.colour);
                look.draw_mark(centre, &mut canvas);
            }
            top += layer.size().y + GAP;
        }
        corner.x += width + 2.0 * GAP;
    }
    canvas.finish(&caption)
}

/// The word for the nodes that have no one level.
fn varying(panels: &[Panel]) -> Option<&'static str> {
    let mut spaces = panels.iter().filter(|panel| panel.space.is_some()).peekable();
    spaces.peek()?;
    Some(if spaces.all(|panel| panel.is_exact) { "oscillates" } else { "free" })
}

fn pattern_title(noun: &str, panel: &Panel, column: usize) -> String {
    let name = format!("{noun} {}", panel.title);
    match (panel.first_time, &panel.share) {
        (Some(first), _) => format!("time {}, {}", first + column, panel.title).trim_end_matches(", ").to_owned(),
        (None, _) if column > 0 => format!("{name}, state {}", column + 1),
        (None, Some(share)) => format!("{name}, basin {}", share.text),
        (None, None) => name,
    }
}

impl Rows {
    fn below(legend_y: f64, nodes: Vec<Option<ComponentId>>, has_shares: bool, has_times: bool) -> Self {
        let mut header_height = 2.2 * LINE;
        if has_shares {
            header_height += BAR + LINE;
        }
        if has_times {
            header_height += LINE;
        }
        let top = legend_y + header_height;
        let time_y = top - 0.6 * LINE;
        let title_y = if has_times { top - 1.6 * LINE } else { time_y };
        Self { title_y, time_y, top, nodes }
    }
}

/// The panels that fit, in their order. Those with the largest basins get room first.
fn choose(panels: &[Panel], mut room: usize) -> Vec<Shown> {
    let share = |place: usize| panels[place].share.as_ref().map_or(0.0, |share| share.fraction);
    let mut ranked: Vec<usize> = (0..panels.len()).collect();
    ranked.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
    // One long cycle must leave room for others.
    let widest = if panels.len() > 1 { (room * 3).div_ceil(4) } else { room };
    let mut chosen = Vec::new();
    for panel in ranked.into_iter().take(MOST_PANELS) {
        let columns = panels[panel].states.len().min(room).min(widest);
        if columns > 0 {
            chosen.push(Shown { panel, columns });
            room -= columns;
        }
    }
    chosen.sort_unstable_by_key(|shown| shown.panel);
    chosen
}

/// Lines for the caption that say what did not fit.
fn omissions(nodes: usize, panels: &[Panel], shown: &[Shown]) -> String {
    let columns: usize = shown.iter().map(|shown| shown.columns).sum();
    let states: usize = panels.iter().map(|panel| panel.states.len()).sum();
    let mut text = String::new();
    if columns < states {
        let which = if panels[0].share.is_some() { ", the largest basins first" } else { "" };
        text += &format!("Drawn: {} of {}{which}\n", grouped(columns), plural(states, "state"));
    }
    if nodes >= MOST_ROWS {
        text += &format!("Drawn: the first {}\n", plural(MOST_ROWS, "row"));
    }
    text
}

/// Returns its width. Every cell is as wide as any other, so that a width says nothing but the period.
fn draw_panel(panel: &Panel, columns: usize, left: f64, rows: &Rows, levels: &Levels, canvas: &mut Canvas) -> f64 {
    let share_width = panel.share.as_ref().map_or(0.0, |share| text_width(&share.text));
    let label_width = text_width(&panel.title).max(share_width);
    let cells_width = CELL * columns as f64;
    let width = cells_width.max(label_width);
    let middle = left + width / 2.0;
    canvas.text(point(middle, rows.title_y), Anchor::Middle, &panel.title);
    if let Some(share) = &panel.share {
        draw_bar(share, middle, rows.title_y - 0.7 * LINE, canvas);
    }
    for (column, state) in panel.states[..columns].iter().enumerate() {
        let x = middle - cells_width / 2.0 + CELL * column as f64;
        if let Some(time) = time_label(panel, column) {
            let at = point(x + CELL / 2.0, rows.time_y);
            canvas.styled_text(at, Anchor::Middle, &time.to_string(), " font-size=\"10\"");
        }
        for (row, &node) in rows.nodes.iter().enumerate() {
            let Some(node) = node else { continue };
            let corner = point(x, rows.top + CELL * row as f64);
            draw_cell(corner, look_of(panel, state, node, levels), canvas);
        }
    }
    width
}

fn look_of(panel: &Panel, state: &State, node: ComponentId, levels: &Levels) -> Look {
    panel.space.map_or_else(
        || Look::of(levels.level(state, node), levels.highest(node)),
        |space| Look::within(space, node, levels),
    )
}

fn draw_bar(share: &Share, middle: f64, base: f64, canvas: &mut Canvas) {
    let height = (BAR * share.fraction).max(0.7);
    let top = base - height;
    canvas.rectangle(point(middle - 7.0, top), point(14.0, height), AMOUNT, "");
    canvas.text(point(middle, top - 0.5 * LINE), Anchor::Middle, &share.text);
}

/// The first column has one, and so has every fifth time that would not run into that.
fn time_label(panel: &Panel, column: usize) -> Option<usize> {
    let time = panel.first_time? + column;
    if column == 0 || (column > 1 && time.is_multiple_of(5)) { Some(time) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn panel(states: &[State], fraction: f64) -> Panel<'_> {
        Panel { share: Some(Share { noun: "basin", fraction, text: String::new() }), states, ..Panel::default() }
    }

    #[test]
    fn the_largest_basins_get_room_first_but_panels_keep_their_order() {
        let states = vec![State::zeros(1); 300];
        let panels = [panel(&states, 0.3), panel(&states[..1], 0.1), panel(&states, 0.6)];
        let shown = choose(&panels, MOST_COLUMNS);
        assert_eq!(shown, [Shown { panel: 0, columns: 50 }, Shown { panel: 2, columns: 150 }]);
        assert_eq!(omissions(1, &panels, &shown), "Drawn: 200 of 601 states, the largest basins first\n");
        assert_eq!(choose(&panels[..1], MOST_COLUMNS), [Shown { panel: 0, columns: 200 }]);
    }

    #[test]
    fn times_are_labelled_in_fives_except_beside_the_first() {
        let panel = Panel { first_time: Some(4), ..panel(&[], 0.0) };
        let labels: Vec<usize> = (0..12).filter_map(|column| time_label(&panel, column)).collect();
        assert_eq!(labels, [4, 10, 15]);
    }
}
