//! From runs: the array over time, as a heat map of its density or, if it is small, slot by slot.

use std::{ops::Range, str::FromStr};

use oll_core::internal::Resizable;

use super::{
    Figure, Timeline,
    axis::Axis,
    figure::{self, Content, Panel, PanelSize, Tile},
    scene::Colour,
    style::SKY,
};
use crate::{
    Error, Placement, Result, SlotArray,
    message::bad_input,
    run::{Observer, Run, Step},
};

/// The tiles of a heat map, across and up. Each is a few pixels wide.
const COLUMNS: u64 = 200;
const BANDS: u64 = 120;
/// An array of up to so many slots is drawn slot by slot.
const SMALL: u64 = 200;
/// No band has fewer slots, or it would only ever be full or empty.
const NARROWEST: u64 = 8;
/// The same on a logarithmic axis, where the first bands are drawn much taller.
const NARROWEST_LOG: u64 = 64;
/// Densities are rounded up to so many shades, and equal neighbours drawn as one.
const SHADES: f64 = 200.0;
const SLOT_KINDS: [(&str, Colour); 3] =
    [("free slot", Colour(0xeeeeee)), ("key", SKY), ("key written in this update", Colour::BLACK)];

/// The densities that the colours span.
#[derive(Clone)]
pub(crate) struct Densities(Range<f64>);

impl FromStr for Densities {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let ends =
            text.split_once("..").and_then(|(low, high)| Some(low.trim().parse().ok()?..high.trim().parse().ok()?));
        let range = ends
            .filter(|range: &Range<f64>| 0.0 <= range.start && range.start + 0.009 <= range.end && range.end <= 1.0);
        range.map(Self).ok_or_else(|| bad_input!("write it like 0.4..0.6, within 0..1 and at least 0.01 wide"))
    }
}

/// Looks at the array at even intervals. The array may change its size between them.
pub(crate) struct Density {
    /// The steps before the first that is drawn, and the last.
    steps: Range<u64>,
    log_slots: bool,
    bands: Vec<Tile>,
    /// A tile for each slot, for as long as the array is small.
    slots: Option<Vec<Tile>>,
    most_slots: u64,
    last_step: u64,
}

impl Density {
    pub(crate) fn new(run: &Run, steps: Range<u64>, log_slots: bool) -> Self {
        let may_be_small = run.setup.slots() <= SMALL || run.shows_slots();
        let slots = may_be_small.then(Vec::new);
        Self { last_step: steps.start, steps, log_slots, bands: Vec::new(), slots, most_slots: 0 }
    }

    /// The slots at which the bands start and end.
    fn edges(&self, slots: u64) -> Vec<u64> {
        let mut edges = vec![0];
        let narrowest = if self.log_slots { NARROWEST_LOG } else { NARROWEST };
        for band in 1..BANDS {
            let share = band as f64 / BANDS as f64;
            let edge = if self.log_slots { libm::pow(slots as f64, share) } else { slots as f64 * share } as u64;
            if edge >= edges[edges.len() - 1] + narrowest && edge + narrowest <= slots {
                edges.push(edge);
            }
        }
        edges.extend((slots > 0).then_some(slots));
        edges
    }

    pub(crate) fn is_small(&self) -> bool {
        self.slots.is_some()
    }

    /// The column reaches half a step to each side of its steps.
    fn look(&mut self, step: u64, array: &SlotArray, moves: &[Placement]) {
        let left = std::mem::replace(&mut self.last_step, step) as f64 + 0.5;
        let right = step as f64 + 0.5;
        self.most_slots = self.most_slots.max(array.slots());
        self.slots.take_if(|_| self.most_slots > SMALL);
        if let Some(tiles) = &mut self.slots {
            tiles.extend((0..array.slots()).map(|slot| {
                let kind = array.count(slot..slot + 1) + usize::from(moves.iter().any(|moved| moved.slot == slot));
                Tile { corners: [(left, slot as f64 - 0.5), (right, slot as f64 + 0.5)], value: kind as f64 }
            }));
        }
        let first = self.bands.len();
        for band in self.edges(array.slots()).windows(2) {
            let value = (array.count(band[0]..band[1]) as f64 / (band[1] - band[0]) as f64 * SHADES).ceil() / SHADES;
            match self.bands[first..].last_mut() {
                Some(below) if below.value == value => below.corners[1].1 = band[1] as f64,
                _ => self.bands.push(Tile { corners: [(left, band[0] as f64), (right, band[1] as f64)], value }),
            }
        }
    }

    fn panel(mut self, title: String, colours: &Axis) -> Panel {
        let slots = self.most_slots as f64;
        let x = Axis::counting("update", self.steps.start as f64 + 0.5..self.steps.end as f64 + 0.5);
        if let Some(tiles) = self.slots {
            let y = Axis::counting("slot", -0.5..slots - 0.5);
            return Panel { title, x, y, content: Content::Slots(tiles, &SLOT_KINDS) };
        }
        // The first band starts at slot 0. It is given no more height than a doubling.
        let y = if self.log_slots {
            Axis::log("slot", NARROWEST_LOG as f64 / 2.0..slots)
        } else {
            Axis::counting("slot", 0.0..slots)
        };
        self.bands.retain(|tile| tile.value > 0.0);
        Panel { title, x, y, content: Content::Heat(self.bands, colours.clone()) }
    }
}

/// A panel for each run, all in the same colours.
pub(crate) fn array_over_time(title: &str, runs: Vec<(Density, &Timeline)>, densities: &Densities) -> Result<Figure> {
    figure::admit(runs.len(), 0)?;
    let colours = Axis::linear("density (white: no keys)", densities.0.clone());
    let is_alone = runs.len() == 1;
    let panels = runs.into_iter().map(|(density, timeline)| {
        density.panel(if is_alone { String::new() } else { timeline.name.clone() }, &colours)
    });
    let (columns, panel_size) = if is_alone {
        (1, PanelSize { width: 1000.0, height: 560.0 })
    } else {
        (2, PanelSize { width: 620.0, height: 440.0 })
    };
    Ok(Figure { title: format!("The array over time: {title}"), panels: panels.collect(), columns, panel_size })
}

impl Observer for Density {
    fn wants_moves(&self) -> bool {
        self.is_small()
    }

    /// A run without updates shows its prefill.
    fn prefilled(&mut self, array: &SlotArray, _: &[Placement]) -> Result<()> {
        if self.steps.is_empty() {
            self.look(1, array, &[]);
        }
        Ok(())
    }

    fn stepped(&mut self, step: &Step, list: &Resizable) -> Result<()> {
        let Range { start, end } = self.steps;
        let column = |step: u64| (step.clamp(start, end) - start) * COLUMNS / (end - start);
        if column(step.number) > column(self.last_step) {
            self.look(step.number.min(end), list.array(), step.moves);
        }
        Ok(())
    }
}
