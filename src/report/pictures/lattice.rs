//! Finds the grid that a tissue or a cellular automaton lives on, from the names of its nodes.
//!
//! Nodes whose names differ only in a pair of indices are one layer: `t.cell[2][3].delta` is at row 2 and column 3 of
//! the layer `t.cell.delta`. The cells of a family called `hex` are hexagons, with each odd row half a cell to the right.

use indexmap::IndexMap;

use super::geometry::{Point, point};
use crate::ir::{ComponentId, Naming};

/// The distance between neighbours in a row.
const PITCH: f64 = 14.0;
/// Larger grids would make a picture of many megabytes for each state.
const MOST_SITES: usize = 40_000;

pub struct Layer {
    pub name: String,
    /// Each node with its centre, from the top left of the layer.
    pub sites: Vec<(ComponentId, Point)>,
    pub is_hexagonal: bool,
}

/// `None` unless most of `nodes` lie on a grid. Each of the others is a layer by itself.
pub fn layers(nodes: &[ComponentId], naming: &Naming) -> Option<Vec<Layer>> {
    let mut layers: IndexMap<String, Layer> = IndexMap::new();
    let mut on_grid = 0;
    let (mut last_row, mut last_column) = (0, 0);
    for &node in nodes {
        let (name, is_hexagonal, row, column) = match site(&naming.names[node]) {
            Some((family, row, column, rest)) => {
                on_grid += 1;
                (format!("{family}[…]{rest}"), family.rsplit('.').next() == Some("hex"), row, column)
            }
            None => (naming.shown()[node].clone(), false, 0, 0),
        };
        (last_row, last_column) = (last_row.max(row), last_column.max(column));
        let (shift, row_pitch) = if is_hexagonal { (f64::from(row % 2) / 2.0, 0.75_f64.sqrt()) } else { (0.0, 1.0) };
        let centre = point(f64::from(column) + shift + 0.5, f64::from(row) * row_pitch + 0.5) * PITCH;
        layers
            .entry(name.clone())
            .or_insert(Layer { name, sites: Vec::new(), is_hexagonal })
            .sites
            .push((node, centre));
    }
    let sites = (usize::from(last_row) + 1) * (usize::from(last_column) + 1);
    let is_grid = last_row > 0 && last_column > 0 && 2 * on_grid > nodes.len() && sites.max(nodes.len()) <= MOST_SITES;
    is_grid.then(|| layers.into_values().collect())
}

/// `t.cell[2][3].delta` is `t.cell`, 2, 3 and `.delta`.
fn site(name: &str) -> Option<(&str, u16, u16, &str)> {
    let (head, tail) = name.split_once("][")?;
    let (family, row) = head.rsplit_once('[')?;
    let (column, rest) = tail.split_once(']')?;
    Some((family, row.parse().ok()?, column.parse().ok()?, rest))
}

impl Layer {
    pub fn size(&self) -> Point {
        let furthest = self
            .sites
            .iter()
            .fold(Point::default(), |far, (_, centre)| point(far.x.max(centre.x), far.y.max(centre.y)));
        furthest + point(PITCH, PITCH) * 0.5
    }

    /// The outline of the cell round `centre`.
    pub fn corners(&self, centre: Point) -> Vec<Point> {
        let sides: u8 = if self.is_hexagonal { 6 } else { 4 };
        let half_turn = std::f64::consts::PI / f64::from(sides);
        let radius = (PITCH - 1.0) / 2.0 / half_turn.cos();
        let corner = |place: u8| {
            let angle = f64::from(2 * place + 1) * half_turn;
            centre + point(angle.cos(), angle.sin()) * radius
        };
        (0..sides).map(corner).collect()
    }
}
