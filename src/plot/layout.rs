//! Where a figure's title, panels and legend go on its page. Margins are in ems, so they follow the font's size.

use super::{
    Figure, Format, Page,
    figure::{Content, Panel},
    legend::{self, LINE, Legend},
    panel::{self, Frame},
    scene::{Anchor, Colour, Mark, Scene, font},
};
use crate::{Result, message::bad_input};

/// In ems: the least width of a panel that has another beside it, and the least height of one that is given none.
const PANEL_WIDTH: f32 = 21.0;
const PANEL_HEIGHT: f32 = 16.0;
/// In ems, the least width and height between the axes.
const LEAST_FRAME: f32 = 3.0;
/// The most of a panel's width that the names at its lines' ends may take.
const NAMES_SHARE: f32 = 0.42;
/// In ems: the title's letters, the room above any text at a top, and all the room around the title and a heading.
const TITLE_SIZE: f32 = 1.25;
const TOP_MARGIN: f32 = 0.4;
const TITLE_MARGINS: f32 = 0.6;
const HEADING_MARGINS: f32 = 0.8;
/// On a wide page, a panel grows to at most so many times its usual height.
const MOST_STRETCH: f32 = 1.5;

impl Figure {
    pub(crate) fn encode(&self, page: &Page, format: Format) -> Result<Vec<u8>> {
        self.scene(page)?.encode(format, page.outlines)
    }

    fn most(&self, length: impl Fn(&Panel) -> f32) -> f32 {
        self.panels.iter().map(length).fold(0.0, f32::max)
    }

    fn scene(&self, page: &Page) -> Result<Scene> {
        let em = page.em();
        let width = page.width().unwrap_or(self.columns.min(self.panels.len()) as f32 * self.panel_size.width);
        let columns = self.columns.min(self.panels.len()).min((width / (PANEL_WIDTH * em)) as usize).max(1);
        let rows = self.panels.len().div_ceil(columns) as f32;
        let cell_width = width / columns as f32;
        let title = font::wrap(page.title(&self.title), TITLE_SIZE * em, width - em);
        let top = title.len() as f32 * TITLE_SIZE * LINE * em + if title.is_empty() { 0.0 } else { TITLE_MARGINS * em };

        let has_headings = self.panels.len() > 1 || !page.has_caption();
        let heading = |panel: &Panel| font::wrap(if has_headings { &panel.title } else { "" }, em, cell_width - em);
        let above = (self.most(|panel| heading(panel).len() as f32) * LINE + HEADING_MARGINS) * em;
        let below = self.most(|panel| panel::room_below(panel, em, cell_width));
        let names = |panel: &Panel| if let Content::Lines(series) = &panel.content { &series[..] } else { &[] }.len();
        let names_width = self.most(|panel| if names(panel) > 0 { legend::end_width(panel.series(), em) } else { 0.0 });
        let is_wide_enough = names_width <= NAMES_SHARE * cell_width;
        let lines = self.most(|panel| panel.y.categories().max(if is_wide_enough { names(panel) } else { 0 }) as f32);
        let natural_height = (cell_width * self.panel_size.height / self.panel_size.width)
            .min(MOST_STRETCH * self.panel_size.height)
            .max(PANEL_HEIGHT * em)
            .max(above + below + lines * LINE * em);

        // The lines are named at their ends if that fits, in what height the legend leaves.
        let arrange = |at_ends: bool| {
            let unnamed: Vec<&Panel> = self.panels.iter().filter(|panel| !at_ends || names(panel) == 0).collect();
            let legend = Legend::new(&unnamed, width, em);
            (page.height().map_or(natural_height, |height| (height - top - legend.height()) / rows), legend)
        };
        let at_ends = is_wide_enough
            && self.most(|panel| names(panel).saturating_sub(1) as f32) * LINE * em <= arrange(true).0 - above - below;
        let (cell_height, legend) = arrange(at_ends);

        let size = (width, page.height().unwrap_or(top + rows * cell_height + legend.height()));
        let mut scene = Scene { size, marks: vec![Mark::Tile([(0.0, 0.0), size], Colour::WHITE)] };
        for (index, line) in title.into_iter().enumerate() {
            let y = (TOP_MARGIN + (index as f32 + 0.5) * TITLE_SIZE * LINE) * em;
            scene.text(line, (width / 2.0, y), TITLE_SIZE * em, Anchor::Middle);
        }
        for (index, panel) in self.panels.iter().enumerate() {
            let x = (index % columns) as f32 * cell_width;
            let y = top + (index / columns) as f32 * cell_height;
            let is_named = at_ends && names(panel) > 0;
            // Panels of one kind line their axes up.
            let is_alike =
                |other: &Panel| std::mem::discriminant(&other.content) == std::mem::discriminant(&panel.content);
            let before =
                self.most(|other| if is_alike(other) { panel::room_before(&other.y, em, cell_width) } else { 0.0 });
            let after = if is_named { names_width + 0.5 * em } else { panel::room_after(panel, em) };
            let frame = Frame {
                left: x + before,
                right: x + cell_width - after,
                top: y + above,
                bottom: y + cell_height - below,
            };
            if (frame.right - frame.left).min(frame.bottom - frame.top) < LEAST_FRAME * em {
                return Err(bad_input!(
                    "the figure has no room for its axes; raise --width or --height, lower --font-size, or draw fewer panels"
                ));
            }
            for (row, line) in heading(panel).into_iter().enumerate() {
                let half = font::width(&line, em) / 2.0;
                let centre = frame.left.midpoint(frame.right).min(x + cell_width - half).max(x + half);
                scene.text(line, (centre, y + (TOP_MARGIN + (row as f32 + 0.5) * LINE) * em), em, Anchor::Middle);
            }
            panel::draw(panel, frame, em, cell_width, is_named, &mut scene);
        }
        legend.draw(&mut scene, top + rows * cell_height);
        Ok(scene)
    }
}
