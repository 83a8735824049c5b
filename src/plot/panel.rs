//! Drawing one panel: its axes, and what lies between them.

use super::{
    axis::Axis,
    figure::{Bar, Content, Panel, Series, Tile},
    legend::{self, LINE},
    scene::{Anchor, Colour, Mark, Point, Scene, Stroke, font},
};

const GRID: Colour = Colour(0xe4e4e4);
/// A line of more points is thin, and only some of them are marked.
const FEW_POINTS: usize = 40;
/// The tiles of a colour key.
const SHADES: u32 = 100;
/// The markers on such a line.
const MARKERS_PER_LINE: usize = 6;
/// In ems, the widths of axes and error bars, of a line of many points, and of any other.
const RULE_WIDTH: f32 = 0.07;
const THIN_LINE: f32 = 0.09;
const PLAIN_LINE: f32 = 0.12;
/// In ems: a tick, the room between an axis and the labels of its ticks, and half the cap of an error bar.
const TICK: f32 = 0.3;
const TICK_LABEL_GAP: f32 = 0.5;
const CAP: f32 = 0.25;
/// The part of a slot's tile that stays blank on each side.
const SLOT_MARGIN: f32 = 0.08;
/// Half of a bar's thickness, as a part of its row.
const HALF_BAR: f32 = 0.38;
/// Names lie flat if they would take at most this part of the panel's width, of which the axes leave little more.
const FLAT_NAMES_SHARE: f32 = 0.4;

/// The rectangle between the axes.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f32,
    pub right: f32,
    pub top: f32,
    pub bottom: f32,
}

/// The width of the widest tick label, which is cut to half a panel.
fn tick_width(axis: &Axis, em: f32, cell_width: f32) -> f32 {
    axis.ticks.iter().map(|(_, label)| font::width(label, em)).fold(0.0, f32::max).min(cell_width / 2.0)
}

/// Names on the x axis are turned unless they have ample room, since none can be left out.
fn has_turned_ticks(x: &Axis, em: f32, cell_width: f32) -> bool {
    x.categories() as f32 * (tick_width(x, em, cell_width) + TICK_LABEL_GAP * em) > FLAT_NAMES_SHARE * cell_width
}

pub(super) fn room_before(y: &Axis, em: f32, cell_width: f32) -> f32 {
    tick_width(y, em, cell_width) + em * if y.label.is_empty() { 1.0 } else { 2.5 }
}

pub(super) fn room_below(panel: &Panel, em: f32, cell_width: f32) -> f32 {
    2.4 * em + if has_turned_ticks(&panel.x, em, cell_width) { tick_width(&panel.x, em, cell_width) } else { em }
}

pub(super) fn room_after(panel: &Panel, em: f32) -> f32 {
    match &panel.content {
        Content::Heat(_, colours) => room_before(colours, em, f32::INFINITY) + 2.5 * em,
        Content::Bars(bars) => bars.iter().map(|bar| font::width(&bar.note, em)).fold(0.0, f32::max) + em,
        _ => 1.6 * em,
    }
}

pub(super) fn draw(panel: &Panel, frame: Frame, em: f32, cell_width: f32, is_named: bool, scene: &mut Scene) {
    let mut chart = Chart { scene, frame, x: &panel.x, y: &panel.y, em, cell_width };
    match &panel.content {
        Content::Lines(series) | Content::Tails(series) => {
            chart.grid();
            if is_named {
                let end = |series: &Series| series.points.last().map(|(x, y)| chart.at((*x, y.value)));
                let ends = series.iter().filter_map(|series| Some((series, end(series)?))).collect();
                legend::at_ends(chart.scene, ends, frame.right, (frame.top, frame.bottom), em);
            }
            for (index, series) in series.iter().enumerate() {
                chart.series(series, index);
            }
        }
        Content::Bars(bars) => chart.bars(bars),
        Content::Heat(tiles, colours) => chart.heat(tiles, colours),
        Content::Slots(tiles, kinds) => {
            tiles.iter().for_each(|tile| chart.tile(tile, kinds[tile.value as usize].1, SLOT_MARGIN))
        }
    }
    chart.x_axis();
    chart.y_axis();
}

struct Chart<'a> {
    scene: &'a mut Scene,
    frame: Frame,
    x: &'a Axis,
    y: &'a Axis,
    em: f32,
    cell_width: f32,
}

/// Every so many ticks, such that neighbours lie `apart`. Categories are all kept.
fn thinned(axis: &Axis, length: f32, apart: f32) -> impl Iterator<Item = &(f64, String)> {
    let places: Vec<f32> = axis.ticks.iter().map(|(value, _)| length * axis.share(*value) as f32).collect();
    let fits = |step: &usize| {
        axis.categories() > 0 || places.iter().step_by(*step).is_sorted_by(|one, next| *next - *one >= apart)
    };
    axis.ticks.iter().step_by((1..).find(fits).unwrap_or(1))
}

fn viridis(share: f64) -> Colour {
    let (red, green, blue) = colorous::VIRIDIS.eval_continuous(share).into_tuple();
    Colour(u32::from_be_bytes([0, red, green, blue]))
}

impl Chart<'_> {
    fn at(&self, (x, y): (f64, f64)) -> Point {
        let Frame { left, right, top, bottom } = self.frame;
        (left + (right - left) * self.x.share(x) as f32, bottom - (bottom - top) * self.y.share(y) as f32)
    }

    fn rule(&mut self, ends: [Point; 2], colour: Colour) {
        self.scene.line(ends, Stroke::solid(colour, RULE_WIDTH * self.em));
    }

    fn grid(&mut self) {
        let Frame { left, right, top, bottom } = self.frame;
        for &(value, _) in &self.x.ticks {
            let (x, _) = self.at((value, self.y.range.start));
            self.rule([(x, top), (x, bottom)], GRID);
        }
        for &(value, _) in &self.y.ticks {
            let (_, y) = self.at((self.x.range.start, value));
            self.rule([(left, y), (right, y)], GRID);
        }
    }

    fn x_axis(&mut self) {
        let Frame { left, right, bottom, .. } = self.frame;
        let em = self.em;
        let widest = tick_width(self.x, em, self.cell_width);
        let is_turned = has_turned_ticks(self.x, em, self.cell_width);
        self.rule([(left, bottom), (right, bottom)], Colour::BLACK);
        for (value, label) in thinned(self.x, right - left, widest + TICK * em) {
            let (x, _) = self.at((*value, self.y.range.start));
            let label = font::cut(label, em, widest);
            self.rule([(x, bottom), (x, bottom + TICK * em)], Colour::BLACK);
            if is_turned {
                self.scene.turned_text(label, (x, bottom + TICK_LABEL_GAP * em), em, Anchor::End);
            } else {
                self.scene.text(label, (x, bottom + em), em, Anchor::Middle);
            }
        }
        let at = (left.midpoint(right), bottom + 1.3 * em + if is_turned { widest } else { em });
        self.scene.text(font::cut(&self.x.label, em, right - left + 3.0 * em), at, em, Anchor::Middle);
    }

    fn y_axis(&mut self) {
        let Frame { left, top, bottom, .. } = self.frame;
        let em = self.em;
        let widest = tick_width(self.y, em, self.cell_width);
        self.rule([(left, top), (left, bottom)], Colour::BLACK);
        for (value, label) in thinned(self.y, bottom - top, LINE * em) {
            let (_, y) = self.at((self.x.range.start, *value));
            self.rule([(left - TICK * em, y), (left, y)], Colour::BLACK);
            self.scene.text(font::cut(label, em, widest), (left - TICK_LABEL_GAP * em, y), em, Anchor::End);
        }
        if self.y.label.is_empty() {
            return;
        }
        // A label that is longer than its axis shrinks rather than lose its unit.
        let size = em * ((bottom - top + 2.0 * em) / font::width(&self.y.label, em)).min(1.0);
        let at = (left - widest - 1.5 * em, top.midpoint(bottom));
        self.scene.turned_text(self.y.label.clone(), at, size, Anchor::Middle);
    }

    fn series(&mut self, Series { style, points, .. }: &Series, index: usize) {
        let em = self.em;
        let is_long = points.len() > FEW_POINTS;
        let corners: Vec<Point> = points.iter().map(|(x, y)| self.at((*x, y.value))).collect();
        if corners.len() > 1 {
            self.scene.line(corners.clone(), style.stroke(em * if is_long { THIN_LINE } else { PLAIN_LINE }));
        }
        for (x, (low, high)) in points.iter().filter_map(|(x, y)| Some((*x, y.interval?))) {
            let (_, high) = self.at((x, high));
            let (x, low) = self.at((x, low));
            let cap = CAP * em;
            let bar = [(x - cap, low), (x + cap, low), (x, low), (x, high), (x - cap, high), (x + cap, high)];
            self.scene.line(bar, Stroke::solid(style.colour, RULE_WIDTH * em));
        }
        if style.has_marker() || corners.len() == 1 {
            // On long lines the markers of different series are staggered.
            let step = if is_long { corners.len() / MARKERS_PER_LINE } else { 1 };
            let marked =
                corners.iter().skip(step * (1 + index % (MARKERS_PER_LINE - 1)) / MARKERS_PER_LINE).step_by(step);
            self.scene.marks.extend(marked.map(|&corner| style.marker(corner, em)));
        }
    }

    fn bars(&mut self, bars: &[Bar]) {
        for (bar, &(place, _)) in bars.iter().zip(&self.y.ticks) {
            let (x, y) = self.at((bar.length, place));
            let half = (HALF_BAR * (self.frame.bottom - self.frame.top) / bars.len() as f32).min(self.em);
            self.scene.marks.push(Mark::Tile([(self.frame.left, y - half), (x, y + half)], bar.colour));
            self.scene.text(bar.note.clone(), (x + 0.4 * self.em, y), self.em, Anchor::Start);
        }
    }

    /// `margin` is the share of the tile that stays blank on each side, if that is enough to see.
    fn tile(&mut self, tile: &Tile, colour: Colour, margin: f32) {
        let [(left, bottom), (right, top)] = tile.corners.map(|corner| self.at(corner));
        let [across, down] =
            [right - left, bottom - top].map(|side| if side > 5.0 { (side * margin).min(1.0) } else { 0.0 });
        self.scene.marks.push(Mark::Tile([(left + across, top + down), (right - across, bottom - down)], colour));
    }

    fn heat(&mut self, tiles: &[Tile], colours: &Axis) {
        for tile in tiles.iter() {
            self.tile(tile, viridis(colours.share(tile.value)), 0.0);
        }
        let left = self.frame.right + room_before(colours, self.em, f32::INFINITY) + self.em;
        let frame = Frame { left, right: left + self.em, ..self.frame };
        let x = Axis::linear("", 0.0..1.0);
        let mut key = Chart { scene: self.scene, frame, x: &x, y: colours, em: self.em, cell_width: self.cell_width };
        let at = |shade: u32| {
            colours.range.start + (colours.range.end - colours.range.start) * f64::from(shade) / f64::from(SHADES)
        };
        for shade in 0..SHADES {
            let tile = Tile { corners: [(0.0, at(shade)), (1.0, at(shade + 1))], value: at(shade) };
            key.tile(&tile, viridis(colours.share(tile.value)), 0.0);
        }
        key.y_axis();
    }
}
