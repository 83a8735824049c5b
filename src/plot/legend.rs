//! The names of series: at the ends of their lines, or in a legend that is ordered as the lines lie.

use super::{
    figure::{Content, Panel, Series},
    scene::{Anchor, Colour, Mark, Point, Scene, Stroke, font},
    style::Style,
};
use crate::output::group::in_order;

/// In ems: the height of a name's line, and the width of the sample before it.
pub(super) const LINE: f32 = 1.2;
const SAMPLE: f32 = 2.8;
/// In ems, the room for the leaders that join the lines to their names.
const LEADER: f32 = 1.0;

/// A name, after a sample of its line or its colour.
pub(super) enum Entry<'a> {
    Line(&'a str, Style),
    Patch(&'a str, Colour),
}

impl Entry<'_> {
    fn name(&self) -> &str {
        let (Self::Line(name, _) | Self::Patch(name, _)) = self;
        name
    }

    fn width(&self, em: f32) -> f32 {
        SAMPLE * em + font::width(self.name(), em)
    }

    fn draw(&self, scene: &mut Scene, (x, y): Point, em: f32, room: f32) {
        let end = x + (SAMPLE - 0.4) * em;
        match *self {
            Self::Line(_, style) => {
                scene.line([(x, y), (end, y)], style.stroke(0.12 * em));
                scene.marks.extend(style.has_marker().then(|| style.marker((end - 0.35 * em, y), em)));
            }
            Self::Patch(_, colour) => {
                scene.marks.push(Mark::Tile([(end - em, y - 0.4 * em), (end, y + 0.4 * em)], colour))
            }
        }
        scene.text(font::cut(self.name(), em, room - SAMPLE * em), (x + SAMPLE * em, y), em, Anchor::Start);
    }
}

/// The room that the names of these lines need at their ends.
pub(super) fn end_width(series: &[Series], em: f32) -> f32 {
    series.iter().map(|series| LEADER * em + Entry::Line(&series.name, series.style).width(em)).fold(0.0, f32::max)
}

/// Names each line to the right of `edge`, as near to the height of its end as the others allow.
pub(super) fn at_ends(scene: &mut Scene, mut ends: Vec<(&Series, Point)>, edge: f32, span: (f32, f32), em: f32) {
    ends.sort_by(|a, b| a.1.1.total_cmp(&b.1.1));
    let heights = spread(&ends.iter().map(|(_, end)| end.1).collect::<Vec<_>>(), LINE * em, span);
    for ((series, end), y) in ends.into_iter().zip(heights) {
        let leader = Stroke { colour: Colour(0x999999), width: 0.05 * em, dashes: &[2.0, 2.0] };
        scene.line([(edge.min(end.0 + 0.5 * em), end.1), (edge, end.1), (edge + LEADER * em, y)], leader);
        Entry::Line(&series.name, series.style).draw(scene, (edge + LEADER * em, y), em, f32::INFINITY);
    }
}

/// Moves rising heights as little as it can, so that they lie `gap` apart and within a span.
fn spread(wanted: &[f32], gap: f32, (top, bottom): (f32, f32)) -> Vec<f32> {
    // Less the gaps before them the heights need only rise, so neighbours that do not are pooled at their mean.
    struct Pool {
        sum: f32,
        count: usize,
    }
    let mean = |pool: &Pool| pool.sum / pool.count as f32;
    let mut pools = Vec::<Pool>::new();
    for (index, height) in wanted.iter().enumerate() {
        let mut pool = Pool { sum: height - index as f32 * gap, count: 1 };
        while let Some(last) = pools.pop_if(|last| mean(last) > mean(&pool)) {
            pool.sum += last.sum;
            pool.count += last.count;
        }
        pools.push(pool);
    }
    let lowest = bottom - wanted.len().saturating_sub(1) as f32 * gap;
    let bases = pools.iter().flat_map(|pool| vec![mean(pool).min(lowest).max(top); pool.count]);
    bases.enumerate().map(|(index, base)| base + index as f32 * gap).collect()
}

/// Its entries run down each column in turn.
pub(super) struct Legend<'a> {
    entries: Vec<Entry<'a>>,
    column_width: f32,
    rows: usize,
    em: f32,
}

impl<'a> Legend<'a> {
    /// The line that ends highest comes first, and of tails the one that reaches furthest.
    pub(super) fn new(panels: &[&'a Panel], width: f32, em: f32) -> Self {
        let ends = panels.iter().flat_map(|panel| {
            panel.series().iter().map(|series| {
                let (x, y) = series.points[series.points.len() - 1];
                let is_tail = matches!(panel.content, Content::Tails(_));
                (series, if is_tail { panel.x.share(x) } else { panel.y.share(y.value) })
            })
        });
        let ends: Vec<(&Series, f64)> = ends.collect();
        let mut lines: Vec<(&Series, f64)> = in_order(&ends, |(series, _)| &series.name)
            .iter()
            .map(|ends| (ends[0].0, ends.iter().map(|end| end.1).sum::<f64>() / ends.len() as f64))
            .collect();
        lines.sort_by(|a, b| b.1.total_cmp(&a.1));
        let kinds = panels.iter().find_map(|panel| match panel.content {
            Content::Slots(_, kinds) => Some(kinds),
            _ => None,
        });
        let entries: Vec<Entry> = (lines.into_iter().map(|(series, _)| Entry::Line(&series.name, series.style)))
            .chain(kinds.into_iter().flatten().map(|&(name, colour)| Entry::Patch(name, colour)))
            .collect();
        let column_width = (entries.iter().map(|entry| entry.width(em)).fold(0.0, f32::max) + em).min(width - em);
        let columns = (((width - em) / column_width) as usize).max(1);
        Self { rows: entries.len().div_ceil(columns), entries, column_width, em }
    }

    pub(super) fn height(&self) -> f32 {
        self.rows as f32 * LINE * self.em + if self.rows > 0 { 0.4 * self.em } else { 0.0 }
    }

    pub(super) fn draw(&self, scene: &mut Scene, top: f32) {
        let columns = self.entries.len().div_ceil(self.rows.max(1));
        let left = (scene.size.0 + self.em - columns as f32 * self.column_width) / 2.0;
        for (index, entry) in self.entries.iter().enumerate() {
            let column = (index / self.rows) as f32;
            let row = (index % self.rows) as f32;
            let at = (left + column * self.column_width, top + (row + 0.5) * LINE * self.em);
            entry.draw(scene, at, self.em, self.column_width);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_names_part_evenly_and_stay_within_the_panel() {
        assert_eq!(spread(&[20.0, 50.0, 50.0, 50.0], 10.0, (0.0, 100.0)), [20.0, 40.0, 50.0, 60.0]);
        assert_eq!(spread(&[0.0, 1.0, 99.0, 100.0], 10.0, (0.0, 100.0)), [0.0, 10.0, 90.0, 100.0]);
    }
}
