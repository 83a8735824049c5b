//! What a figure shows.

use super::{axis::Axis, scene::Colour, style::Style};
use crate::{Result, message::bad_input, output::stats::Estimate};

/// Past these, nothing could be read.
const MAX_PANELS: usize = 60;
const MAX_SERIES: usize = 70;

pub(crate) struct Figure {
    pub title: String,
    pub(super) panels: Vec<Panel>,
    /// The most panels side by side.
    pub(super) columns: usize,
    /// Unless the page has a size.
    pub(super) panel_size: PanelSize,
}

/// In pixels.
pub(super) struct PanelSize {
    pub width: f32,
    pub height: f32,
}

pub(super) struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub content: Content,
}

pub(super) enum Content {
    /// Each is named at its end, if there is room.
    Lines(Vec<Series>),
    /// Lines that all end at the bottom, and so are named in the legend.
    Tails(Vec<Series>),
    /// One for each tick of the y axis.
    Bars(Vec<Bar>),
    /// Tiles of a value, and the axis that gives that value its colour.
    Heat(Vec<Tile>, Axis),
    /// Tiles with gaps between them, each of whose values is an index into these kinds.
    Slots(Vec<Tile>, &'static [(&'static str, Colour)]),
}

pub(super) struct Series {
    pub name: String,
    pub style: Style,
    /// At least one.
    pub points: Vec<(f64, Estimate)>,
}

impl Series {
    /// `None` if there are no points.
    pub(super) fn exact(name: &str, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let points: Vec<_> = points.into_iter().map(|(x, value)| (x, Estimate { value, interval: None })).collect();
        (!points.is_empty()).then(|| Self { name: name.to_owned(), style, points })
    }
}

pub(super) struct Coordinates {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
}

/// Those of every point.
pub(super) fn points<'a>(series: impl IntoIterator<Item = &'a Series>) -> Coordinates {
    let (xs, ys) = series.into_iter().flat_map(|series| &series.points).map(|(x, y)| (*x, y.value)).unzip();
    Coordinates { xs, ys }
}

pub(super) struct Bar {
    pub colour: Colour,
    pub length: f64,
    /// Written after its end.
    pub note: String,
}

pub(super) struct Tile {
    /// The least x and y, and the greatest.
    pub corners: [(f64, f64); 2],
    pub value: f64,
}

impl Panel {
    pub(super) fn series(&self) -> &[Series] {
        if let Content::Lines(series) | Content::Tails(series) = &self.content { series } else { &[] }
    }
}

/// Refuses a figure that would be empty, or too full to read.
pub(super) fn admit(panels: usize, series: usize) -> Result<()> {
    if panels == 0 {
        Err(bad_input!("there is no finished run to plot"))
    } else if panels > MAX_PANELS || series > MAX_SERIES {
        Err(bad_input!(
            "{panels} panels of {series} series are past the limit of {MAX_PANELS} of {MAX_SERIES}; \
             choose some with the --workload, --epsilon or --algorithm of `oll plot`"
        ))
    } else {
        Ok(())
    }
}
