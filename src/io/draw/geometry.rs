//! Points and curves, in printer's points, with y growing downwards.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The unit vector at this angle, clockwise from the top.
    pub fn towards(radians: f64) -> Self {
        Self::new(radians.sin(), -radians.cos())
    }

    pub fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub fn unit(self) -> Self {
        self * self.length().recip()
    }

    /// Turned a quarter clockwise.
    pub fn turned(self) -> Self {
        Self::new(-self.y, self.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// A cubic Bézier curve, which all three formats have.
#[derive(Clone, Copy)]
pub(super) struct Curve(pub [Point; 4]);

impl Curve {
    /// The parabola from `start` to `end` that is pulled towards `pull`.
    pub fn bent(start: Point, pull: Point, end: Point) -> Self {
        let handle = |from: Point| from + (pull - from) * (2.0 / 3.0);
        Self([start, handle(start), handle(end), end])
    }

    /// Clockwise round the origin, for at most half a turn.
    pub fn arc(radius: f64, from: f64, to: f64) -> Self {
        let (start, end) = (Point::towards(from) * radius, Point::towards(to) * radius);
        let handle = 4.0 / 3.0 * ((to - from) / 4.0).tan();
        Self([start, start + start.turned() * handle, end - end.turned() * handle, end])
    }

    /// The point at `t`, from 0 at the start to 1 at the end.
    pub fn at(&self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }
}
