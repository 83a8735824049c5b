//! An axis that has a range and ticks whatever its data: constant, zero, or a single point.

use std::ops::Range;

/// More ticks than this crowd a small panel, and fewer than the second leave a logarithmic axis hard to read.
const MOST_TICKS: usize = 9;
const LEAST_LOG_TICKS: usize = 4;
/// A value this small counts as 0.
const NEGLIGIBLE: f64 = 1e-12;
/// The room beyond the values, as a factor, so that no marker lies on the edge.
const LINEAR_HEADROOM: f64 = 1.08;
const LOG_HEADROOM: f64 = 1.3;
/// The same at each end of a grid's axis, as a part of its length.
const GRID_MARGIN: f64 = 0.04;
/// Values from 0 up to this or more get a logarithmic axis, or the small ones would all lie on the floor.
const WIDE_FROM_ZERO: f64 = 30.0;

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    Log,
    /// log(1 + value), which has a place for 0.
    LogFromZero,
    /// Names, at 0, 1, 2, …
    Categories,
}

#[derive(Clone)]
pub(super) struct Axis {
    pub label: String,
    scale: Scale,
    pub range: Range<f64>,
    pub ticks: Vec<(f64, String)>,
}

/// The least and the greatest, or zeros if there is none.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .map(|value| (value, value))
        .reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
        .unwrap_or_default()
}

/// As in `0.25`, `1500`, `20k` and `1M`.
fn short(value: f64) -> String {
    let (unit, suffix) = [(1e9, "G"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|&(unit, _)| value >= f64::max(unit, 1e4))
        .unwrap_or((1.0, ""));
    let rounded: f64 = format!("{:.3e}", value / unit).parse().unwrap_or(value);
    if rounded != 0.0 && !(1e-4..1e4).contains(&rounded) {
        format!("{value:.0e}")
    } else {
        format!("{rounded}{suffix}")
    }
}

/// As in `2¹⁰`.
fn power_of_two(value: u64) -> String {
    let raised = |digit: u8| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0'));
    std::iter::once('2').chain(value.ilog2().to_string().bytes().filter_map(raised)).collect()
}

fn labelled(values: impl IntoIterator<Item = f64>) -> Vec<(f64, String)> {
    values.into_iter().map(|value| (value, short(value))).collect()
}

/// Up to nine round values within a range, evenly spaced.
fn linear_ticks(range: &Range<f64>) -> Vec<f64> {
    let least = (range.end - range.start) / (MOST_TICKS - 1) as f64;
    let decade = 10f64.powi(least.log10().floor() as i32);
    let step = [1.0, 2.0, 5.0].map(|factor| factor * decade).into_iter().find(|&step| step >= least);
    let step = step.unwrap_or(10.0 * decade);
    let first = (range.start / step - 1e-9).ceil();
    let values = (0..MOST_TICKS).map(|index| (first + index as f64) * step + 0.0);
    values.take_while(|&value| value <= range.end + 1e-9 * step).collect()
}

/// Round values within a range, about evenly spaced in their logarithm.
fn log_ticks(range: &Range<f64>) -> Vec<f64> {
    let within = |steps: &[f64]| {
        let decades = range.start.log10().floor() as i32..=range.end.log10().ceil() as i32;
        let values = decades.flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)));
        values.filter(|value| (range.start..=range.end).contains(value)).collect::<Vec<_>>()
    };
    let ticks = [&[1.0][..], &[1.0, 3.0], &[1.0, 2.0, 5.0], &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0]]
        .map(within)
        .into_iter()
        .find(|ticks| ticks.len() >= LEAST_LOG_TICKS);
    let ticks = ticks.unwrap_or_else(|| linear_ticks(range));
    ticks.iter().copied().step_by(ticks.len().div_ceil(MOST_TICKS).max(1)).collect()
}

impl Axis {
    /// Empty unless it is an axis of names.
    pub(super) fn names_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let has_names = self.scale == Scale::Categories;
        self.ticks.iter_mut().filter(move |_| has_names).map(|(_, name)| name)
    }

    /// Exactly this range, which must not be empty.
    pub(super) fn linear(label: &str, range: Range<f64>) -> Self {
        let ticks = labelled(linear_ticks(&range));
        Self { label: label.to_owned(), scale: Scale::Linear, range, ticks }
    }

    /// A tick for each name, of which there is at least one.
    pub(super) fn of_names(label: &str, names: impl IntoIterator<Item = String>) -> Self {
        let ticks: Vec<(f64, String)> = (0u32..).map(f64::from).zip(names).collect();
        Self { label: label.to_owned(), scale: Scale::Categories, range: -0.5..ticks.len() as f64 - 0.5, ticks }
    }

    /// How many names it has, if it has names.
    pub(super) fn categories(&self) -> usize {
        if self.scale == Scale::Categories { self.ticks.len() } else { 0 }
    }

    /// With whole ticks only, written in full if they lie too close for their short forms to differ.
    pub(super) fn counting(label: &str, range: Range<f64>) -> Self {
        let mut axis =
            Self::linear(label, range.start..range.end.max(range.start + 1.0).max(range.start * (1.0 + 1e-9)));
        axis.ticks.retain(|(value, _)| (value - value.round()).abs() < 1e-6);
        if range.end > 100.0 * (range.end - range.start) {
            for (value, label) in axis.ticks.iter_mut() {
                *label = format!("{value:.0}");
            }
        }
        axis
    }

    /// From 0 to a little above the values.
    pub(super) fn from_zero(label: &str, values: impl Iterator<Item = f64>) -> Self {
        let (_, high) = extent(values);
        Self::linear(label, 0.0..if high > NEGLIGIBLE { high * LINEAR_HEADROOM } else { 1.0 })
    }

    /// From 0 to `end`, logarithmic above 1.
    pub(super) fn log_from_zero(label: &str, end: f64) -> Self {
        let ticks = labelled([0.0].into_iter().chain(log_ticks(&(1.0..end.max(2.0)))));
        Self { label: label.to_owned(), scale: Scale::LogFromZero, range: 0.0..end.max(2.0), ticks }
    }

    /// Logarithmic if the values differ tenfold or more, and otherwise linear from 0.
    pub(super) fn fitting(label: &str, values: impl Iterator<Item = f64>) -> Self {
        match extent(values) {
            (low, high) if low > NEGLIGIBLE && high >= 10.0 * low => {
                Self::log(label, low / LOG_HEADROOM..high * LOG_HEADROOM)
            }
            (low, high) if low <= NEGLIGIBLE && high >= WIDE_FROM_ZERO => {
                Self::log_from_zero(label, high * LOG_HEADROOM)
            }
            (_, high) => Self::from_zero(label, [high].into_iter()),
        }
    }

    pub(super) fn log(label: &str, range: Range<f64>) -> Self {
        Self { label: label.to_owned(), scale: Scale::Log, ticks: labelled(log_ticks(&range)), range }
    }

    /// For measured ratios above 0, which fall on no round numbers. It is logarithmic, and spans just those.
    pub(super) fn of_ratios(label: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let margin = (high / low).powf(GRID_MARGIN).max(1.05);
        Self::log(label, low / margin..high * margin)
    }

    /// For the values of a grid, logarithmic where they allow it. If they are few or powers of two, they are the ticks.
    pub(super) fn grid(label: &str, values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (low, high) = extent(values.iter().copied());
        if low <= 1e-30 {
            let margin = (GRID_MARGIN * (high - low)).max(GRID_MARGIN).max(1e-6 * low.abs());
            let is_wide = low >= 0.0 && high >= WIDE_FROM_ZERO;
            return if is_wide {
                Self::log_from_zero(label, LOG_HEADROOM * high)
            } else {
                Self::linear(label, low - margin..high + margin)
            };
        }
        let margin = (high / low).powf(GRID_MARGIN).max(1.05);
        let mut axis = Self::log(label, low / margin..high * margin);
        if values.len() > 1 && values.iter().all(|&value| value >= 2.0 && (value as u64).is_power_of_two()) {
            axis.ticks = values
                .iter()
                .step_by(values.len().div_ceil(MOST_TICKS))
                .map(|&value| (value, power_of_two(value as u64)))
                .collect();
        } else if values.len() <= 7 && values.windows(2).all(|pair| pair[1] / pair[0] > (high / low).powf(0.1)) {
            axis.ticks = labelled(values);
        }
        axis
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let warp = |value: f64| match self.scale {
            Scale::Linear | Scale::Categories => value,
            Scale::Log => value.ln(),
            Scale::LogFromZero => value.ln_1p(),
        };
        (warp(value.clamp(self.range.start, self.range.end)) - warp(self.range.start))
            / (warp(self.range.end) - warp(self.range.start))
    }
}
