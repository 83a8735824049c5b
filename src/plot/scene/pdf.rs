//! A scene as a PDF of one page, in vectors, with the letters that it uses embedded as a TrueType font.

use std::{collections::BTreeMap, io::Write};

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::{
    Content, Filter, Name, Pdf, Rect, Ref, Str,
    types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap},
};
use subsetter::GlyphRemapper;
use tiny_skia::PathSegment;
use ttf_parser::GlyphId;

use super::{Colour, Mark, Point, Scene, Stroke, Text, failed, font, outline};
use crate::{Result, input::fingerprint::Fingerprint};

const POINTS_PER_PIXEL: f32 = 0.75;
const FONT: Name = Name(b"F");
const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// A viewer that smooths edges would show a seam between tiles that only touch.
const TILE_OVERLAP: f32 = 0.25;

pub(super) fn encode(scene: &Scene, has_outlines: bool) -> Result<Vec<u8>> {
    let width = scene.size.0 * POINTS_PER_PIXEL;
    let height = scene.size.1 * POINTS_PER_PIXEL;
    let mut content = Content::new();
    let mut letters = Letters::default();
    content.transform([POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for mark in scene.marks.iter() {
        match mark {
            Mark::Text(text) if has_outlines => draw_outlines(text, &mut content),
            _ => draw(mark, &mut content, &mut letters),
        }
    }

    let mut pdf = Pdf::new();
    let mut next = Ref::new(1);
    // pdfTeX warns of a figure that is newer than its own output.
    pdf.set_version(1, 4);
    let [catalog, pages, page, marks] = [(); 4].map(|()| next.bump());
    let font = (!has_outlines).then(|| letters.embed(&mut pdf, &mut next)).transpose()?;
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.stream(marks, &deflated(&content.finish())?).filter(Filter::FlateDecode);
    let mut page = pdf.page(page);
    page.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(marks);
    match font {
        Some(font) => _ = page.resources().fonts().pair(FONT, font),
        None => _ = page.resources(),
    }
    drop(page);
    Ok(pdf.finish())
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    packer.write_all(bytes).and_then(|()| packer.finish()).map_err(failed)
}

fn shares(colour: Colour) -> [f32; 3] {
    colour.channels().map(|channel| f32::from(channel) / 255.0)
}

fn fill_with(content: &mut Content, colour: Colour) -> &mut Content {
    let [red, green, blue] = shares(colour);
    content.set_fill_rgb(red, green, blue)
}

fn trace<'a>(content: &'a mut Content, points: &[Point], stroke: Stroke) -> &'a mut Content {
    let [red, green, blue] = shares(stroke.colour);
    content.set_stroke_rgb(red, green, blue).set_line_width(stroke.width).set_dash_pattern(stroke.pattern(), 0.0);
    for (index, &(x, y)) in points.iter().enumerate() {
        _ = if index == 0 { content.move_to(x, y) } else { content.line_to(x, y) };
    }
    content
}

fn draw(mark: &Mark, content: &mut Content, letters: &mut Letters) {
    match mark {
        Mark::Line(points, stroke) => trace(content, points, *stroke).stroke(),
        Mark::Shape(points, fill, edge) => {
            trace(fill_with(content, *fill), points, *edge).close_fill_nonzero_and_stroke()
        }
        Mark::Tile([(left, top), (right, bottom)], fill) => fill_with(content, *fill)
            .rect(*left, top - TILE_OVERLAP, right - left + TILE_OVERLAP, bottom - top + TILE_OVERLAP)
            .fill_nonzero(),
        Mark::Text(text) => {
            let codes: Vec<u8> = text.content.chars().flat_map(|letter| letters.code(letter).to_be_bytes()).collect();
            let (x, y) = text.origin();
            let matrix = if text.is_turned { [0.0, -1.0, -1.0, 0.0, x, y] } else { [1.0, 0.0, 0.0, -1.0, x, y] };
            fill_with(content, Colour::BLACK).begin_text().set_font(FONT, text.size).set_text_matrix(matrix);
            content.show(Str(&codes)).end_text()
        }
    };
}

fn draw_outlines(text: &Text, content: &mut Content) {
    fill_with(content, Colour::BLACK);
    for path in outline::letters(text).filter_map(|(path, place)| path.transform(place)) {
        let mut at = tiny_skia::Point::zero();
        for segment in path.segments() {
            at = match segment {
                PathSegment::MoveTo(to) => {
                    content.move_to(to.x, to.y);
                    to
                }
                PathSegment::LineTo(to) => {
                    content.line_to(to.x, to.y);
                    to
                }
                // PDF has only cubic curves. The same one has its handles two thirds of the way to the control point.
                PathSegment::QuadTo(control, to) => {
                    let handle = |end: f32, control: f32| (end + 2.0 * control) / 3.0;
                    content.cubic_to(
                        handle(at.x, control.x),
                        handle(at.y, control.y),
                        handle(to.x, control.x),
                        handle(to.y, control.y),
                        to.x,
                        to.y,
                    );
                    to
                }
                PathSegment::CubicTo(first, second, to) => {
                    content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
                    to
                }
                PathSegment::Close => {
                    content.close_path();
                    at
                }
            };
        }
        content.fill_nonzero();
    }
}

/// The letters in use, by their codes in the embedded font.
#[derive(Default)]
struct Letters {
    glyphs: GlyphRemapper,
    by_code: BTreeMap<u16, char>,
}

impl Letters {
    fn code(&mut self, letter: char) -> u16 {
        let code = self.glyphs.remap(font::glyph(letter).0);
        self.by_code.insert(code, letter);
        code
    }

    fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let [whole, glyphs, descriptor, file, unicode] = [(); 5].map(|()| next.bump());
        // Six capitals tell this subset from those of a paper's other figures.
        let digest = Fingerprint::default().with(self.by_code.values().collect::<String>()).finish();
        let tag = digest.bytes().take(6).map(|digit| b'A' + digit % 26);
        let name: Vec<u8> = tag.chain(*b"+DejaVuSans").collect();
        let name = Name(&name);
        let face = &*font::FACE;
        let length = |units: i16| 1000.0 * font::ems(units);

        pdf.type0_font(whole)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(unicode);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.glyphs.remapped_gids().map(|glyph| 1000.0 * font::advance(GlyphId(glyph))));
        let bounds = face.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(length(bounds.x_min), length(bounds.y_min), length(bounds.x_max), length(bounds.y_max)))
            .italic_angle(0.0)
            .ascent(length(face.ascender()))
            .descent(length(face.descender()))
            .cap_height(length(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(80.0)
            .font_file2(file);

        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.glyphs).map_err(failed)?;
        pdf.stream(file, &deflated(&subset)?).filter(Filter::FlateDecode).pair(Name(b"Length1"), subset.len() as i32);
        let mut map = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
        for (&code, &letter) in &self.by_code {
            map.pair(code, letter);
        }
        pdf.cmap(unicode, &map.finish());
        Ok(whole)
    }
}
