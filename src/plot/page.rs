//! The flags for a figure's size and type.

use std::str::FromStr;

use crate::{Error, Result, input::quoted, message::bad_input};

const INCH: f32 = 96.0;
const POINT: f32 = INCH / 72.0;
/// One column of a two-column paper, and both.
const COLUMN_INCHES: f32 = 3.33;
const WIDE_INCHES: f32 = 7.0;
/// The size of labels.
const PAPER_POINTS: f32 = 7.0;
const SCREEN_POINTS: f32 = 10.0;

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Size and type")]
pub(crate) struct Page {
    /// A width and a font size for a paper, and no title; the flags below win
    #[arg(long)]
    preset: Option<Preset>,
    /// The figure's width, in pixels or as 8.5cm, 85mm, 3.3in or 240pt [default: by its panels]
    #[arg(long, value_name = "LENGTH")]
    width: Option<Length>,
    /// The figure's height [default: by its width]
    #[arg(long, value_name = "LENGTH")]
    height: Option<Length>,
    /// The size of its labels, in points [default: 10]
    #[arg(long, value_name = "POINTS", value_parser = font_size)]
    font_size: Option<f32>,
    /// The title; '' leaves it out, and the heading over a lone panel too [default: what is drawn]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// In a PDF, draw the text as outlines and embed no font, for publishers that forbid CID fonts
    #[arg(long)]
    pub outlines: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Preset {
    /// One column of two: 3.33 in wide, with labels of 7 pt
    Column,
    /// Both columns: 7 in wide, with labels of 7 pt
    Wide,
}

/// In pixels.
#[derive(Clone, Copy)]
struct Length(f32);

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let units = [("px", 1.0), ("pt", POINT), ("in", INCH), ("cm", INCH / 2.54), ("mm", INCH / 25.4), ("", 1.0)];
        let read = |(unit, pixels): (&str, f32)| Some(text.strip_suffix(unit)?.trim().parse::<f32>().ok()? * pixels);
        let length = units.into_iter().find_map(read).filter(|pixels| (INCH..=200.0 * INCH).contains(pixels));
        length.map(Self).ok_or_else(|| {
            bad_input!("{} is no length from 1in to 200in; write it like 640 (pixels), 8.5cm or 3.3in", quoted(text))
        })
    }
}

fn font_size(text: &str) -> Result<f32> {
    let points = text.trim_end_matches("pt").trim().parse().ok().filter(|points| (3.0..=72.0).contains(points));
    points.ok_or_else(|| bad_input!("a font size is from 3 to 72 points"))
}

impl Page {
    pub(crate) fn of_width(pixels: f32) -> Self {
        Self { width: Some(Length(pixels)), ..Self::default() }
    }

    pub(super) fn width(&self) -> Option<f32> {
        let preset =
            self.preset.map(|preset| INCH * if matches!(preset, Preset::Column) { COLUMN_INCHES } else { WIDE_INCHES });
        self.width.map(|width| width.0).or(preset)
    }

    pub(super) fn height(&self) -> Option<f32> {
        self.height.map(|height| height.0)
    }

    /// The size of the labels in pixels, which is the unit of the layout.
    pub(super) fn em(&self) -> f32 {
        POINT * self.font_size.unwrap_or(if self.preset.is_some() { PAPER_POINTS } else { SCREEN_POINTS })
    }

    /// A figure with no title is for a paper, where the caption also says what a lone panel shows.
    pub(super) fn has_caption(&self) -> bool {
        self.preset.is_some() || self.title.as_deref() == Some("")
    }

    pub(super) fn title<'a>(&'a self, own: &'a str) -> &'a str {
        self.title.as_deref().unwrap_or(if self.preset.is_some() { "" } else { own })
    }
}
