//! Text as the shapes of its letters.

use tiny_skia::{Path, PathBuilder, Transform};

use super::{Text, font};

/// Each letter that has a shape, with the transform from the font's units to the scene.
pub(super) fn letters(text: &Text) -> impl Iterator<Item = (Path, Transform)> {
    let (x, y) = text.origin();
    let unit = text.size * font::ems(1u8);
    let mut pen = Transform::from_translate(x, y).pre_rotate(if text.is_turned { -90.0 } else { 0.0 });
    text.content.chars().map(font::glyph).filter_map(move |glyph| {
        let place = pen.pre_scale(unit, -unit);
        pen = pen.pre_translate(text.size * font::advance(glyph), 0.0);
        let mut outline = Outline(PathBuilder::new());
        font::FACE.outline_glyph(glyph, &mut outline);
        Some((outline.0.finish()?, place))
    })
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
