//! A picture as plain marks, and the formats that it is saved in.

pub(super) mod font;
mod outline;
mod pdf;
mod png;
mod svg;

use crate::{Error, Result};

/// In ems, how far the baseline lies under the middle of the font's capitals.
const BASELINE_DROP: f32 = 0.35;

/// In pixels of 1/96 inch, from the top left corner.
pub(super) type Point = (f32, f32);

/// As in `0x0072b2`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Colour(pub u32);

impl Colour {
    pub(super) const BLACK: Self = Self(0);
    pub(super) const WHITE: Self = Self(0xffffff);

    fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub colour: Colour,
    pub width: f32,
    /// The lengths of dashes and gaps in turn, in line widths. Empty for a solid line.
    pub dashes: &'static [f32],
}

impl Stroke {
    pub(super) fn solid(colour: Colour, width: f32) -> Self {
        Self { colour, width, dashes: &[] }
    }

    fn pattern(self) -> impl Iterator<Item = f32> {
        self.dashes.iter().map(move |length| length * self.width)
    }
}

/// The part of a text that lies at its point.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Text {
    pub content: String,
    /// Halfway up its letters.
    pub at: Point,
    pub size: f32,
    pub anchor: Anchor,
    /// Whether it reads from the bottom up.
    pub is_turned: bool,
}

impl Text {
    /// Where its baseline passes a point so far before its own.
    fn baseline(&self, before: f32) -> Point {
        let (x, y) = self.at;
        let drop = BASELINE_DROP * self.size;
        if self.is_turned { (x + drop, y + before) } else { (x - before, y + drop) }
    }

    fn origin(&self) -> Point {
        self.baseline(font::width(&self.content, self.size) * self.anchor as u8 as f32 / 2.0)
    }
}

pub(super) enum Mark {
    /// Its corners are rounded, since a mitre would overstate a spike.
    Line(Vec<Point>, Stroke),
    /// A polygon, with its fill and its edge.
    Shape(Vec<Point>, Colour, Stroke),
    /// A rectangle by its top left and bottom right corners. It has hard edges, so that neighbours show no seam.
    Tile([Point; 2], Colour),
    Text(Text),
}

pub(super) struct Scene {
    pub size: Point,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    pub(crate) const BY_EXTENSION: [(&str, Self); 3] = [("svg", Self::Svg), ("png", Self::Png), ("pdf", Self::Pdf)];
}

impl Scene {
    pub(super) fn line(&mut self, points: impl Into<Vec<Point>>, stroke: Stroke) {
        self.marks.push(Mark::Line(points.into(), stroke));
    }

    pub(super) fn text(&mut self, content: String, at: Point, size: f32, anchor: Anchor) {
        self.marks.push(Mark::Text(Text { content, at, size, anchor, is_turned: false }));
    }

    pub(super) fn turned_text(&mut self, content: String, at: Point, size: f32, anchor: Anchor) {
        self.marks.push(Mark::Text(Text { content, at, size, anchor, is_turned: true }));
    }

    pub(super) fn encode(&self, format: Format, has_outlines: bool) -> Result<Vec<u8>> {
        match format {
            Format::Svg => Ok(svg::encode(self).into_bytes()),
            Format::Png => png::encode(self),
            Format::Pdf => pdf::encode(self, has_outlines),
        }
    }
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Fault(format!("cannot draw the figure: {cause}"))
}
