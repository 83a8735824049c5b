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

/// Regular polygons: the corners, the turn of the first from straight up, the radius, and that of every other corner.
const SHAPES: [(u8, f32, f32, f32); 7] = [
    (16, 0.0, 1.0, 1.0),
    (4, 0.125, 1.25, 1.25),
    (3, 0.0, 1.35, 1.35),
    (4, 0.0, 1.3, 1.3),
    (3, 0.5, 1.35, 1.35),
    (10, 0.0, 1.5, 0.7),
    (3, 0.25, 1.35, 1.35),
];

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub colour: Colour,
    /// Each shape is filled, and then hollow. `None` for a series that is no algorithm.
    marker: Option<usize>,
    dashes: usize,
}

impl Style {
    /// A built-in algorithm's marker goes by its place in the registry, and any other's by its name.
    pub(super) fn of(algorithm: &str) -> Self {
        let found = BUILTIN.iter().enumerate().find(|(_, known)| known.name() == algorithm);
        let by_name = || algorithm.bytes().fold(0, |hash, byte| (hash * 31 + usize::from(byte)) % 65_521);
        let colour = match found.map_or(Family::Own, |(_, known)| known.family()) {
            Family::SkipList => BLUE,
            Family::SteeredSkipList => SKY,
            Family::PackedArray | Family::Deamortized => VERMILION,
            Family::HistoryIndependent | Family::SeeSaw => PURPLE,
            Family::Forecasting => GREEN,
            Family::SpareLabels => Colour::BLACK,
            _ => ORANGE,
        };
        Self { colour, marker: Some(found.map_or_else(by_name, |(place, _)| place) % (2 * SHAPES.len())), dashes: 0 }
    }

    /// For a series that is no algorithm.
    pub(super) fn plain(index: usize) -> Self {
        let colours = [BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, Colour::BLACK];
        Self { colour: colours[index % colours.len()], marker: None, dashes: 0 }
    }

    /// Gives other dashes to each style that is like one before it.
    pub(super) fn told_apart(styles: impl Iterator<Item = Self>, are_alike: fn(&Self, &Self) -> bool) -> Vec<Self> {
        let styles: Vec<Self> = styles.collect();
        let before = |index: usize| styles[..index].iter().filter(|style| are_alike(style, &styles[index])).count();
        (0..styles.len()).map(|index| Self { dashes: before(index) % DASHES.len(), ..styles[index] }).collect()
    }

    pub(super) fn has_marker(self) -> bool {
        self.marker.is_some()
    }

    pub(super) fn stroke(self, width: f32) -> Stroke {
        Stroke { colour: self.colour, width, dashes: DASHES[self.dashes] }
    }

    pub(super) fn marker(self, (x, y): Point, em: f32) -> Mark {
        let marker = self.marker.unwrap_or(0);
        let (corners, turn, outer, inner) = SHAPES[marker % SHAPES.len()];
        let corner = |index: u8| {
            let angle = TAU * (turn + f32::from(index) / f32::from(corners));
            let radius = 0.24 * em * if index.is_multiple_of(2) { outer } else { inner };
            (x + radius * libm::sinf(angle), y - radius * libm::cosf(angle))
        };
        let fill = if marker < SHAPES.len() { self.colour } else { Colour::WHITE };
        Mark::Shape((0..corners).map(corner).collect(), fill, Stroke::solid(self.colour, 0.09 * em))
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
    }
}
