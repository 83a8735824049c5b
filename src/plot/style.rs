//! How a series looks. An algorithm has its family's colour and a marker of its own, in every figure.

use std::{f32::consts::TAU, sync::LazyLock};

use super::scene::{Colour, Mark, Point, Stroke};
use crate::{Family, Registry};

// Okabe and Ito's palette for colour-blind readers, without its yellow.
pub(super) const BLUE: Colour = Colour(0x0072b2);
pub(super) const SKY: Colour = Colour(0x56b4e9);
const GREEN: Colour = Colour(0x009e73);
const ORANGE: Colour = Colour(0xe69f00);
const VERMILION: Colour = Colour(0xd55e00);
const PURPLE: Colour = Colour(0xcc79a7);
/// The second blue comes late, since it is the hardest to tell from the first.
const PALETTE: [Colour; 7] = [BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, Colour::BLACK];

/// A polygon whose corners lie at even angles. Lengths are relative to a circle of the same weight to the eye.
struct Shape {
    corners: u8,
    /// The part of a full turn by which the first corner is off straight up.
    turn: f32,
    radius: f32,
    /// That of every other corner.
    inner_radius: f32,
}

impl Shape {
    const fn regular(corners: u8, turn: f32, radius: f32) -> Self {
        Self { corners, turn, radius, inner_radius: radius }
    }
}

const SHAPES: [Shape; 11] = [
    Shape::regular(16, 0.0, 1.0),
    Shape::regular(4, 0.125, 1.25),
    Shape::regular(3, 0.0, 1.35),
    Shape::regular(4, 0.0, 1.3),
    Shape::regular(3, 0.5, 1.35),
    Shape { corners: 10, turn: 0.0, radius: 1.5, inner_radius: 0.7 },
    Shape::regular(3, 0.25, 1.35),
    Shape::regular(3, 0.75, 1.35),
    Shape { corners: 8, turn: 0.0, radius: 1.6, inner_radius: 0.6 },
    Shape { corners: 8, turn: 0.125, radius: 1.6, inner_radius: 0.6 },
    Shape::regular(5, 0.0, 1.2),
];
/// Each shape is filled, and then hollow.
const MARKERS: usize = 2 * SHAPES.len();
/// In ems.
const MARKER_RADIUS: f32 = 0.24;
const MARKER_EDGE: f32 = 0.09;

/// For series that would otherwise look the same, such as one algorithm at several parameters.
const DASHES: [&[f32]; 8] = [
    &[],
    &[4.0, 2.0],
    &[1.0, 1.5],
    &[5.0, 1.5, 1.0, 1.5],
    &[9.0, 2.5],
    &[4.0, 1.2, 1.0, 1.2, 1.0, 1.2],
    &[2.0, 3.5],
    &[1.0, 1.0, 1.0, 4.0],
];

static BUILTIN: LazyLock<Registry> = LazyLock::new(Registry::builtin);

fn colour_of(family: Family) -> Colour {
    match family {
        Family::SkipList => BLUE,
        Family::SteeredSkipList => SKY,
        Family::PackedArray | Family::Deamortized => VERMILION,
        Family::HistoryIndependent | Family::SeeSaw => PURPLE,
        Family::Forecasting => GREEN,
        Family::SpareLabels => Colour::BLACK,
        _ => ORANGE,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub colour: Colour,
    /// `None` for a series that is no algorithm.
    marker: Option<usize>,
    dashes: usize,
}

impl Style {
    /// A built-in algorithm's marker goes by its place in the registry, and its dashes by its place among those of its
    /// colour. Any other's marker goes by its name, and is one that no built-in has.
    pub(super) fn of(algorithm: &str) -> Self {
        let colours: Vec<Colour> = BUILTIN.iter().map(|known| colour_of(known.family())).collect();
        let Some(place) = BUILTIN.iter().position(|known| known.name() == algorithm) else {
            let spare = MARKERS - colours.len();
            let by_name = algorithm.bytes().map(usize::from).sum::<usize>() % spare;
            return Self { colour: colour_of(Family::Own), marker: Some(colours.len() + by_name), dashes: 0 };
        };
        let colour = colours[place];
        Self { colour, marker: Some(place), dashes: colours[..place].iter().filter(|&&other| other == colour).count() }
    }

    /// For a series that is no algorithm.
    pub(super) fn plain(index: usize) -> Self {
        Self { colour: PALETTE[index % PALETTE.len()], marker: None, dashes: 0 }
    }

    /// Gives another colour to each style that has that of an earlier one, as long as there are any left.
    pub(super) fn coloured_apart(styles: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut styles: Vec<Self> = styles.collect();
        for index in 0..styles.len() {
            let has = |styles: &[Self], colour: Colour| styles.iter().any(|other| other.colour == colour);
            if has(&styles[..index], styles[index].colour)
                && let Some(free) = PALETTE.into_iter().find(|&colour| !has(&styles, colour))
            {
                styles[index].colour = free;
            }
        }
        styles
    }

    /// Gives other dashes to each style that has the colour and the dashes of another, as long as there are any left.
    /// The first series of each algorithm keeps its own.
    pub(super) fn told_apart(styles: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut styles: Vec<Self> = styles.collect();
        for index in 0..styles.len() {
            let own = styles[index];
            let is_like = |other: &Self, dashes: usize| other.colour == own.colour && other.dashes == dashes;
            if styles[..index].iter().any(|other| is_like(other, own.dashes)) {
                let free = (0..DASHES.len()).find(|&dashes| !styles.iter().any(|other| is_like(other, dashes)));
                styles[index].dashes = free.unwrap_or(index % DASHES.len());
            }
        }
        styles
    }

    pub(super) fn has_marker(self) -> bool {
        self.marker.is_some()
    }

    pub(super) fn stroke(self, width: f32) -> Stroke {
        Stroke { colour: self.colour, width, dashes: DASHES[self.dashes] }
    }

    pub(super) fn marker(self, (x, y): Point, em: f32) -> Mark {
        let marker = self.marker.unwrap_or(0);
        let Shape { corners, turn, radius: outer, inner_radius: inner } = SHAPES[marker % SHAPES.len()];
        let corner = |index: u8| {
            let angle = TAU * (turn + f32::from(index) / f32::from(corners));
            let radius = MARKER_RADIUS * em * if index.is_multiple_of(2) { outer } else { inner };
            (x + radius * libm::sinf(angle), y - radius * libm::cosf(angle))
        };
        let fill = if marker < SHAPES.len() { self.colour } else { Colour::WHITE };
        Mark::Shape((0..corners).map(corner).collect(), fill, Stroke::solid(self.colour, MARKER_EDGE * em))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_algorithms_differ_without_their_colours() {
        let markers: std::collections::HashSet<_> =
            BUILTIN.iter().map(|known| Style::of(known.name()).marker).collect();
        assert_eq!(markers.len(), BUILTIN.iter().count());
        assert!(BUILTIN.iter().all(|known| Style::of(known.name()).colour != Style::of("mine").colour));
        assert!(markers.len() + 4 <= MARKERS && !markers.contains(&Style::of("mine").marker), "add a shape");
    }

    #[test]
    fn no_two_lines_share_both_colour_and_dashes() {
        let names = BUILTIN.iter().map(|known| known.name()).chain(["pma", "pma", "skiplist", "mine", "yours"]);
        let styles = Style::told_apart(names.map(Style::of));
        let lines: std::collections::HashSet<_> = styles.iter().map(|style| (style.colour.0, style.dashes)).collect();
        assert_eq!(lines.len(), styles.len());
        assert_ne!(Style::of("pma").dashes, Style::of("apma").dashes);
    }
}
