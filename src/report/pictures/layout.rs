//! Places boxes so that distances on the page follow distances in the graph, and none overlap.

use std::collections::VecDeque;

use super::canvas::{Point, point};
use crate::random::Random;
use crate::watch::{Stop, Watch};

/// The space kept around each box.
const CLEARANCE: Point = Point { x: 26.0, y: 30.0 };

/// The centre of each box, and the size of the whole, whose corner is the origin.
pub fn arrange(sizes: &[Point], links: &[(usize, usize)], watch: &Watch) -> Result<(Vec<Point>, Point), Stop> {
    let mut centres = by_stress(sizes, links, watch)?;
    separate(&mut centres, sizes, watch)?;
    let corners = |sign: f64| centres.iter().zip(sizes).map(move |(&centre, &size)| centre + size * (0.5 * sign));
    let low = corners(-1.0).reduce(|a, b| point(a.x.min(b.x), a.y.min(b.y))).unwrap_or_default();
    let high = corners(1.0).reduce(|a, b| point(a.x.max(b.x), a.y.max(b.y))).unwrap_or_default();
    Ok((centres.iter().map(|&centre| centre - low).collect(), high - low))
}

/// The number of links between each pair. Unconnected boxes are a little further than any others.
fn hops(count: usize, links: &[(usize, usize)]) -> Vec<Vec<f64>> {
    let mut neighbours = vec![Vec::new(); count];
    links.iter().for_each(|&(a, b)| _ = (neighbours[a].push(b), neighbours[b].push(a)));
    let from = |start: usize| {
        let (mut hops, mut pending) = (vec![None; count], VecDeque::from([(start, 0u32)]));
        hops[start] = Some(0);
        while let Some((at, distance)) = pending.pop_front() {
            pending.extend(
                neighbours[at]
                    .iter()
                    .filter(|&&next| hops[next].is_none() && hops[next].replace(distance + 1).is_none())
                    .map(|&next| (next, distance + 1)),
            );
        }
        hops
    };
    let table: Vec<Vec<Option<u32>>> = (0..count).map(from).collect();
    let apart = table.iter().flatten().flatten().max().map_or(1, |&longest| longest / 2 + 2);
    table.into_iter().map(|row| row.into_iter().map(|hops| f64::from(hops.unwrap_or(apart))).collect()).collect()
}

/// Stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman).
fn by_stress(sizes: &[Point], links: &[(usize, usize)], watch: &Watch) -> Result<Vec<Point>, Stop> {
    const ROUNDS: usize = 30;
    let (hops, mut random) = (hops(sizes.len(), links), Random::new(1));
    let mut pairs: Vec<(usize, usize)> = (0..sizes.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let mean_hops = pairs.iter().map(|&(a, b)| hops[a][b]).sum::<f64>() / pairs.len().max(1) as f64;
    let area: f64 = sizes.iter().map(|size| (size.x + CLEARANCE.x) * (size.y + CLEARANCE.y)).sum();
    // A dense graph needs longer links for its boxes to fit.
    let unit = (0.95 * area.sqrt() / mean_hops.max(1.0)).max(85.0);
    let mut centres: Vec<Point> =
        sizes.iter().map(|_| point(random.below(1000) as f64, random.below(1000) as f64)).collect();
    let first_step = hops.iter().flatten().fold(1.0f64, |longest, &hops| longest.max(hops)).powi(2);
    for round in 0..ROUNDS {
        watch.check()?;
        let step = first_step * (0.05 / first_step).powf(round as f64 / (ROUNDS - 1) as f64);
        random.shuffle(&mut pairs);
        for &(a, b) in &pairs {
            let (offset, wanted) =
                (centres[a] - centres[b], (unit * hops[a][b]).max((sizes[a] + sizes[b]).length() / 2.4));
            let shift = offset.unit() * ((offset.length() - wanted) / 2.0 * (step / hops[a][b].powi(2)).min(1.0));
            (centres[a], centres[b]) = (centres[a] - shift, centres[b] + shift);
        }
    }
    // The longer extent should lie across the page.
    let mean = centres.iter().fold(Point::default(), |sum, &centre| sum + centre) * (1.0 / centres.len().max(1) as f64);
    let moment = centres
        .iter()
        .map(|&centre| centre - mean)
        .fold(Point::default(), |sum, at| sum + point(at.x * at.x - at.y * at.y, 2.0 * at.x * at.y));
    let axis = Point::polar(1.0, moment.y.atan2(moment.x) / 2.0);
    Ok(centres.into_iter().map(|at| point(at.x * axis.x + at.y * axis.y, at.y * axis.x - at.x * axis.y)).collect())
}

/// Pushes overlapping boxes apart along the shorter way, spreading the whole whenever that jams.
fn separate(centres: &mut [Point], sizes: &[Point], watch: &Watch) -> Result<(), Stop> {
    for round in 1.. {
        watch.check()?;
        let mut is_clear = true;
        for (a, b) in (0..sizes.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let offset = centres[a] - centres[b];
            let overlap = (sizes[a] + sizes[b]) * 0.5 + CLEARANCE - point(offset.x.abs(), offset.y.abs());
            if overlap.x > 0.0 && overlap.y > 0.0 {
                let push = if overlap.x < overlap.y {
                    point((overlap.x + 2.0).copysign(offset.x), 0.0)
                } else {
                    point(0.0, (overlap.y + 2.0).copysign(offset.y))
                };
                (centres[a], centres[b], is_clear) = (centres[a] + push * 0.5, centres[b] - push * 0.5, false);
            }
        }
        if is_clear {
            break;
        }
        if round % 10 == 0 {
            centres.iter_mut().for_each(|centre| *centre = *centre * 1.03);
        }
    }
    Ok(())
}
