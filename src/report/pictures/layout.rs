//! Places boxes so that distances on the page follow distances in the graph, and none overlap.
//!
//! Each pair of boxes should be as far apart as the shortest path between them is long. In the path
//! `a - b - c`, `a` and `c` want to be two links apart and each one link from `b`, which makes a straight
//! line. Most graphs cannot please every pair. So the pairs are taken in random order, and each is moved
//! towards its own distance: all the way at first, and then by less in each round, so that the boxes come to
//! rest at a compromise. Near pairs count for more than far ones.
//!
//! That is stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman, "Graph Drawing by
//! Stochastic Gradient Descent"). It treats boxes as points, so those that overlap are pushed apart
//! afterwards. The seed is fixed, so a graph always gets the same picture.

use std::collections::VecDeque;

use super::geometry::{Point, greatest, least, point};
use crate::random::Random;
use crate::watch::{Stop, Watch};

/// The space kept around each box.
const CLEARANCE: Point = Point { x: 26.0, y: 30.0 };

pub struct Arrangement {
    pub centres: Vec<Point>,
    /// The size of the whole, whose corner is the origin.
    pub extent: Point,
}

pub fn arrange(sizes: &[Point], links: &[(usize, usize)], watch: &Watch) -> Result<Arrangement, Stop> {
    let mut centres = by_stress(sizes, links, watch)?;
    turn_to_landscape(&mut centres);
    separate(&mut centres, sizes, CLEARANCE, watch)?;
    Ok(from_the_origin(&centres, sizes))
}

/// Keeps the places that a file has saved, as far as the boxes allow. Those that have none go in a row below.
pub fn arrange_as_saved(sizes: &[Point], saved: &[Option<Point>], watch: &Watch) -> Result<Arrangement, Stop> {
    /// Tools have different units, so neighbours are put about this far apart.
    const NEIGHBOURS: f64 = 75.0;
    let known: Vec<Point> = saved.iter().flatten().copied().collect();
    let nearest =
        |&from: &Point| known.iter().map(|&to| (to - from).length()).filter(|&way| way > 0.0).reduce(f64::min);
    let mut distances: Vec<f64> = known.iter().filter_map(nearest).collect();
    distances.sort_by(f64::total_cmp);
    let scale = distances.get(distances.len() / 2).map_or(1.0, |median| NEIGHBOURS / median);
    let mut next_free =
        point(least(known.iter().copied()).x, greatest(known.iter().copied()).y) * scale + point(0.0, NEIGHBOURS);
    let mut centres = Vec::new();
    for (saved, size) in saved.iter().zip(sizes) {
        centres.push(saved.map_or(next_free, |centre| centre * scale));
        next_free.x += if saved.is_none() { size.x + CLEARANCE.x } else { 0.0 };
    }
    separate(&mut centres, sizes, CLEARANCE * 0.4, watch)?;
    Ok(from_the_origin(&centres, sizes))
}

fn from_the_origin(centres: &[Point], sizes: &[Point]) -> Arrangement {
    let low = least(centres.iter().zip(sizes).map(|(&centre, &size)| centre - size * 0.5));
    let high = greatest(centres.iter().zip(sizes).map(|(&centre, &size)| centre + size * 0.5));
    Arrangement { centres: centres.iter().map(|&centre| centre - low).collect(), extent: high - low }
}

/// Each pair of different boxes, once.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// The number of links between each pair. Unconnected boxes count as a little over half the longest path apart.
fn hops(count: usize, links: &[(usize, usize)]) -> Vec<Vec<f64>> {
    let mut neighbours = vec![Vec::new(); count];
    for &(a, b) in links {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let table: Vec<Vec<Option<u32>>> = (0..count).map(|start| hops_from(start, &neighbours)).collect();
    let longest = table.iter().flatten().flatten().copied().max().unwrap_or(0);
    let unconnected = longest / 2 + 2;
    let distance = |hops: Option<u32>| f64::from(hops.unwrap_or(unconnected));
    table.into_iter().map(|row| row.into_iter().map(distance).collect()).collect()
}

fn hops_from(start: usize, neighbours: &[Vec<usize>]) -> Vec<Option<u32>> {
    let mut hops = vec![None; neighbours.len()];
    hops[start] = Some(0);
    let mut pending = VecDeque::from([(start, 0)]);
    while let Some((at, distance)) = pending.pop_front() {
        for &next in &neighbours[at] {
            if hops[next].is_none() {
                hops[next] = Some(distance + 1);
                pending.push_back((next, distance + 1));
            }
        }
    }
    hops
}

fn by_stress(sizes: &[Point], links: &[(usize, usize)], watch: &Watch) -> Result<Vec<Point>, Stop> {
    const ROUNDS: usize = 30;
    const LAST_STEP: f64 = 0.05;
    let hops = hops(sizes.len(), links);
    let mut pairs: Vec<(usize, usize)> = pairs(sizes.len()).collect();
    let mean_hops = pairs.iter().map(|&(a, b)| hops[a][b]).sum::<f64>() / pairs.len().max(1) as f64;
    let area: f64 = sizes.iter().map(|size| (size.x + CLEARANCE.x) * (size.y + CLEARANCE.y)).sum();
    // A dense graph needs longer links for its boxes to fit.
    let link_length = (0.95 * area.sqrt() / mean_hops.max(1.0)).max(85.0);

    let mut random = Random::new(1);
    let mut centres = Vec::with_capacity(sizes.len());
    for _ in sizes {
        centres.push(point(random.below(1000) as f64, random.below(1000) as f64));
    }
    let most_hops = hops.iter().flatten().copied().fold(1.0, f64::max);
    let first_step = most_hops.powi(2);
    for round in 0..ROUNDS {
        watch.check()?;
        let step = first_step * (LAST_STEP / first_step).powf(round as f64 / (ROUNDS - 1) as f64);
        random.shuffle(&mut pairs);
        for &(a, b) in &pairs {
            let offset = centres[a] - centres[b];
            let wanted = (link_length * hops[a][b]).max((sizes[a] + sizes[b]).length() / 2.4);
            let strength = (step / hops[a][b].powi(2)).min(1.0);
            let shift = offset.unit() * ((offset.length() - wanted) / 2.0 * strength);
            centres[a] -= shift;
            centres[b] += shift;
        }
    }
    Ok(centres)
}

/// Turns the points so that their principal axis, along which they spread most, lies across the page.
fn turn_to_landscape(centres: &mut [Point]) {
    let sum = centres.iter().fold(Point::default(), |sum, &centre| sum + centre);
    let mean = sum * (1.0 / centres.len().max(1) as f64);
    // Squaring a point as a complex number doubles its angle, so opposite points add up and do not cancel.
    let mut moment = Point::default();
    for &centre in centres.iter() {
        let Point { x, y } = centre - mean;
        moment += point(x * x - y * y, 2.0 * x * y);
    }
    let axis = Point::polar(1.0, moment.y.atan2(moment.x) / 2.0);
    for centre in centres {
        let Point { x, y } = *centre;
        *centre = point(x * axis.x + y * axis.y, y * axis.x - x * axis.y);
    }
}

/// Pushes overlapping boxes apart, spreading the whole whenever that jams.
fn separate(centres: &mut [Point], sizes: &[Point], clearance: Point, watch: &Watch) -> Result<(), Stop> {
    for round in 1.. {
        watch.check()?;
        let mut is_clear = true;
        for (a, b) in pairs(sizes.len()) {
            let Some(push) = push_apart(centres[a] - centres[b], (sizes[a] + sizes[b]) * 0.5 + clearance) else {
                continue;
            };
            centres[a] += push * 0.5;
            centres[b] -= push * 0.5;
            is_clear = false;
        }
        if is_clear {
            break;
        }
        if round % 10 == 0 {
            for centre in centres.iter_mut() {
                *centre = *centre * 1.03;
            }
        }
    }
    Ok(())
}

/// What to add to the `offset` between two boxes to part them the shorter way, if they are too close.
fn push_apart(offset: Point, least: Point) -> Option<Point> {
    let overlap = least - point(offset.x.abs(), offset.y.abs());
    let is_too_close = overlap.x > 0.0 && overlap.y > 0.0;
    if !is_too_close {
        return None;
    }
    if overlap.x < overlap.y {
        Some(point((overlap.x + 2.0).copysign(offset.x), 0.0))
    } else {
        Some(point(0.0, (overlap.y + 2.0).copysign(offset.y)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hops_ignore_directions_and_loops() {
        let table = hops(4, &[(0, 1), (2, 1), (2, 2)]);
        assert_eq!(table[0], [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(table[3], [3.0, 3.0, 3.0, 0.0]);
    }

    #[test]
    fn boxes_part_the_shorter_way() {
        let least = point(40.0, 20.0) + CLEARANCE;
        assert_eq!(push_apart(point(-60.0, 0.0), least), Some(point(-8.0, 0.0)));
        assert_eq!(push_apart(point(0.0, 40.0), least), Some(point(0.0, 12.0)));
        assert_eq!(push_apart(point(66.0, 0.0), least), None);
    }

    #[test]
    fn no_boxes_of_a_crowded_star_overlap() {
        let size = point(90.0, 22.0);
        let links: Vec<(usize, usize)> = (1..40).map(|leaf| (0, leaf)).collect();
        let Arrangement { centres, .. } = arrange(&[size; 40], &links, &Watch::default()).unwrap();
        for (a, b) in pairs(40) {
            let offset = centres[a] - centres[b];
            assert!(offset.x.abs() > size.x || offset.y.abs() > size.y, "{a} and {b} overlap");
        }
    }

    #[test]
    fn a_single_box_fills_the_picture() {
        let arrangement = arrange(&[point(40.0, 20.0)], &[], &Watch::default()).unwrap();
        assert_eq!(arrangement.centres, [point(20.0, 10.0)]);
        assert_eq!(arrangement.extent, point(40.0, 20.0));
    }
}
