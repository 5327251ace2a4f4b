//! Points and vectors on the page, where `y` grows downwards.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

/// The top left corner of a box around `points`; the origin if there are none.
pub fn least(points: impl Iterator<Item = Point>) -> Point {
    points.reduce(|a, b| point(a.x.min(b.x), a.y.min(b.y))).unwrap_or_default()
}

/// The bottom right corner of the same box.
pub fn greatest(points: impl Iterator<Item = Point>) -> Point {
    points.reduce(|a, b| point(a.x.max(b.x), a.y.max(b.y))).unwrap_or_default()
}

impl Point {
    pub fn polar(radius: f64, angle: f64) -> Self {
        point(angle.cos(), angle.sin()) * radius
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// The same direction with length 1. Zero stays zero.
    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-9))
    }

    /// A quarter turn.
    pub fn across(self) -> Self {
        point(-self.y, self.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl AddAssign for Point {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Point {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:.1},{:.1}", self.x, self.y)
    }
}
