//! A scene as PNG, which records its size in print.

use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, Rect, StrokeDash, Transform};

use super::{Colour, Mark, Point, Scene, Stroke, Text, failed, outline};
use crate::{Result, system::memory};

/// A picture narrower than this is meant for print, and gets 384 dots to the inch instead of 192.
const PRINT_WIDTH: f32 = 700.0;

pub(super) fn encode(scene: &Scene) -> Result<Vec<u8>> {
    let scale = if scene.size.0 < PRINT_WIDTH { 4.0 } else { 2.0 };
    let [width, height] = [scene.size.0, scene.size.1].map(|length| (length * scale).round() as u32);
    memory::ensure(8 * u64::from(width) * u64::from(height), "the picture")?;
    let pixels = Pixmap::new(width, height).ok_or_else(|| failed("it has too many pixels"))?;
    let mut canvas = Canvas { pixels, scale: Transform::from_scale(scale, scale) };
    canvas.pixels.fill(tiny_skia::Color::WHITE);
    for mark in scene.marks.iter() {
        canvas.draw(mark);
    }

    let opaque: Vec<u8> = canvas.pixels.data().chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();
    let mut file = Vec::new();
    let per_metre = (96.0 * scale / 0.0254).round() as u32;
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(&opaque).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(file)
}

struct Canvas {
    pixels: Pixmap,
    scale: Transform,
}

fn paint(colour: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    let [red, green, blue] = colour.channels();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn through(points: &[Point]) -> PathBuilder {
    let mut path = PathBuilder::new();
    for (index, &(x, y)) in points.iter().enumerate() {
        if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    path
}

impl Canvas {
    /// `None` if the mark has no extent.
    fn draw(&mut self, mark: &Mark) -> Option<()> {
        match mark {
            Mark::Line(points, stroke) => self.stroke(&through(points).finish()?, *stroke),
            Mark::Shape(points, fill, edge) => {
                let mut path = through(points);
                path.close();
                let path = path.finish()?;
                self.pixels.fill_path(&path, &paint(*fill), FillRule::Winding, self.scale, None);
                self.stroke(&path, *edge);
            }
            Mark::Tile([from, to], fill) => {
                let hard = Paint { anti_alias: false, ..paint(*fill) };
                self.pixels.fill_rect(Rect::from_ltrb(from.0, from.1, to.0, to.1)?, &hard, self.scale, None);
            }
            Mark::Text(text) => self.write(text),
        }
        Some(())
    }

    fn stroke(&mut self, path: &tiny_skia::Path, stroke: Stroke) {
        let dash = StrokeDash::new(stroke.pattern().collect(), 0.0);
        let pen = tiny_skia::Stroke { width: stroke.width, line_join: LineJoin::Round, dash, ..Default::default() };
        self.pixels.stroke_path(path, &paint(stroke.colour), &pen, self.scale, None);
    }

    fn write(&mut self, text: &Text) {
        for (path, place) in outline::letters(text) {
            self.pixels.fill_path(&path, &paint(Colour::BLACK), FillRule::Winding, self.scale.pre_concat(place), None);
        }
    }
}
