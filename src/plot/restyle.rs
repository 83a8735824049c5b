//! A user's own names and colours for the series of a figure.

use super::{Figure, figure::Content, scene::Colour};
use crate::{
    Result,
    message::{bad_input, names},
    output::presentation::{Presentation, Renaming},
};

impl Figure {
    pub(crate) fn series_names(&self) -> Vec<String> {
        let lines = self.panels.iter().flat_map(|panel| panel.series()).map(|series| series.name.clone());
        let bars = self
            .panels
            .iter()
            .filter(|panel| matches!(panel.content, Content::Bars(_)))
            .flat_map(|panel| &panel.y.ticks);
        lines.chain(bars.filter_map(|(_, row)| Some(row.rsplit_once(": ")?.0.to_owned()))).collect()
    }

    /// Both go by the names that the series have without either.
    pub(crate) fn restyle(&mut self, presentation: &Presentation, colours: &[Renaming]) -> Result<()> {
        let known = self.series_names();
        if let Some(idle) = colours.iter().find(|&colour| known.iter().all(|name| colour.applied_to(name).is_none())) {
            let name = idle.text().rsplit_once('=').unwrap_or_default().0;
            return Err(names::unknown("series for --color", name, known.iter().map(String::as_str)));
        }
        let colour_of = |name: &str| {
            colours.iter().rev().find_map(|colour| colour.applied_to(name)).map(|(text, _)| parse(text)).transpose()
        };

        for panel in &mut self.panels {
            match &mut panel.content {
                Content::Lines(all) | Content::Tails(all) => {
                    for series in all {
                        series.style.colour = colour_of(&series.name)?.unwrap_or(series.style.colour);
                        series.name = presentation.name(&series.name);
                    }
                }
                Content::Bars(bars) => {
                    for (bar, row) in bars.iter_mut().zip(panel.y.names_mut()) {
                        let (name, cause) = row.rsplit_once(": ").unwrap_or((row, ""));
                        bar.colour = colour_of(name)?.unwrap_or(bar.colour);
                        *row = format!("{}: {cause}", presentation.name(name));
                    }
                }
                Content::Heat(..) | Content::Slots(..) => {}
            }
            for name in panel.x.names_mut() {
                *name = presentation.name(&name);
            }
        }
        Ok(())
    }
}

fn parse(text: &str) -> Result<Colour> {
    let colour = csscolorparser::parse(text)
        .map_err(|_| bad_input!("`{text}` is no colour; write it as in CSS, such as red or #0072b2"))?;
    let [red, green, blue, _] = colour.to_rgba8();
    Ok(Colour(u32::from_be_bytes([0, red, green, blue])))
}
