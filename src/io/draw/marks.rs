//! The few kinds of mark that pictures are made of.

use unicode_width::UnicodeWidthChar;

use super::geometry::{Curve, Point};

/// A grey, as the percentage of black in it.
#[derive(Clone, Copy)]
pub(super) struct Ink(pub u8);

impl Ink {
    pub const BLACK: Self = Self(100);
    pub const DARK: Self = Self(60);
    pub const LIGHT: Self = Self(38);
    pub const WHITE: Self = Self(0);

    pub fn hex(self) -> String {
        format!("#{0:02x}{0:02x}{0:02x}", 255 * (100 - u32::from(self.0)) / 100)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub ink: Ink,
    pub width: f64,
    pub is_dotted: bool,
}

impl Pen {
    pub const REQUEST: Self = Self { ink: Ink(85), width: 0.9, is_dotted: false };

    pub fn for_link(load: usize, capacity: usize) -> Self {
        let ink = match load {
            0 => Ink::DARK,
            _ if load == capacity => Ink::BLACK,
            _ => Ink::LIGHT,
        };
        Self { ink, width: 0.8 + 1.7 * load as f64 / capacity as f64, is_dotted: load == 0 }
    }
}

/// The part of a line of text that lies at its place.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

impl Anchor {
    pub fn fraction(self) -> f64 {
        match self {
            Self::Start => 0.0,
            Self::Middle => 0.5,
            Self::End => 1.0,
        }
    }
}

/// One line, with `at` halfway up its capitals.
pub(super) struct Label {
    pub words: String,
    pub at: Point,
    pub anchor: Anchor,
    /// Clockwise.
    pub degrees: f64,
    pub size: f64,
    pub ink: Ink,
    pub is_bold: bool,
}

impl Label {
    pub fn new(words: impl Into<String>, at: Point, size: f64) -> Self {
        let (words, anchor) = (words.into(), Anchor::Middle);
        Self { words, at, anchor, degrees: 0.0, size, ink: Ink::BLACK, is_bold: false }
    }

    /// Where the anchor is on the baseline, which all renderers place alike.
    pub fn baseline(&self) -> Point {
        self.at - Point::towards(self.degrees.to_radians()) * (0.35 * self.size)
    }
}

pub(super) enum Mark {
    Line(Curve, Pen),
    Polygon(Vec<Point>, Ink),
    Disc { centre: Point, radius: f64, ink: Ink },
    Label(Label),
}

/// A generous guess, as the font is the viewer's.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        'W' | 'M' | 'm' | 'w' | '@' | '%' => 1.0,
        ' ' | '.' | ',' | ':' | 'i' | 'l' => 0.35,
        _ if c.is_uppercase() => 0.78,
        _ => 0.62 * c.width().unwrap_or(1) as f64,
    };
    size * text.chars().map(ems).sum::<f64>()
}
