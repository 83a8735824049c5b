//! The font of figures. It is built in, so that a figure is the same on a machine that has none.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

use crate::message::printable;

/// A longer title is cut off, or it would crowd out the panels.
const MOST_LINES: usize = 4;

pub(super) static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is whole"));

/// A letter that the font lacks gets its empty box.
pub(super) fn glyph(letter: char) -> GlyphId {
    FACE.glyph_index(letter).unwrap_or_default()
}

/// A length of the font's own, in ems.
pub(super) fn ems(units: impl Into<f32>) -> f32 {
    units.into() / f32::from(FACE.units_per_em())
}

pub(super) fn advance(glyph: GlyphId) -> f32 {
    ems(FACE.glyph_hor_advance(glyph).unwrap_or(0))
}

pub(crate) fn width(text: &str, size: f32) -> f32 {
    size * text.chars().map(|letter| advance(glyph(letter))).sum::<f32>()
}

/// User text that fits in `room`, and that XML can hold.
pub(crate) fn cut(text: &str, size: f32, room: f32) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    if width(&text, size) <= room + 0.01 {
        return text;
    }
    let mut left = room - width("…", size);
    let fitting = text.chars().take_while(|&letter| {
        left -= size * advance(glyph(letter));
        left >= 0.0
    });
    fitting.chain(['…']).collect()
}

/// The same in a few lines, broken between words.
pub(crate) fn wrap(text: &str, size: f32, room: f32) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split_whitespace() {
        let is_last = lines.len() == MOST_LINES;
        match lines.last_mut() {
            Some(line) if is_last || width(&format!("{line} {word}"), size) <= room => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| cut(line, size, room)).collect()
}
