//! The distribution of writes per update, and the worst update against the mean.

use super::{
    Figure, Group,
    axis::Axis,
    figure::{Content, Coordinates, Panel, PanelSize, Series, points},
    profile::Profile,
};
use crate::{Result, message::bad_input};

/// For each group, whichever of the two panels its runs have the figures for. Panels of a kind share their axes.
pub(crate) fn tail(groups: &[Group]) -> Result<Figure> {
    let series = |points: fn(&Profile) -> Vec<(f64, f64)>| -> Vec<Vec<Series>> {
        let series = |profile: &Profile| Series::exact(&profile.name, profile.style, points(profile));
        groups.iter().map(|group| group.profiles.iter().filter_map(series).collect()).collect()
    };
    let tails = series(|profile| profile.spread.tail.clone());
    let dots = series(|profile| profile.spread.worst.map(|worst| (profile.mean, worst)).into_iter().collect());

    let Coordinates { xs: writes, ys: shares } = points(tails.iter().flatten());
    let Coordinates { xs: means, ys: worsts } = points(dots.iter().flatten());
    let least_share = shares.into_iter().fold(0.1, f64::min);
    let has_batches = groups.iter().flat_map(|group| &group.profiles).any(|profile| profile.spread.is_of_batches);
    let (step, steps) = if has_batches { ("batch", "batches") } else { ("update", "updates") };
    let tail_axes = [
        Axis::fitting(&format!("writes of one {step}"), writes.into_iter()),
        Axis::log(&format!("share of {steps} with at least as many"), least_share / 1.5..1.2),
    ];
    let dot_axes = [
        Axis::fitting("mean writes per update", means.into_iter()),
        Axis::fitting(&format!("writes of the worst {step}"), worsts.into_iter()),
    ];
    let mut panels = Vec::new();
    let mut columns = 2;
    for ((group, tails), dots) in groups.iter().zip(tails).zip(dots) {
        let panel = |[x, y]: [Axis; 2], content| Panel { title: group.title.clone(), x, y, content };
        let has_dots = dots.len() > usize::from(!tails.is_empty());
        columns = if has_dots && !tails.is_empty() || groups.len() > 1 { 2 } else { 1 };
        if !tails.is_empty() {
            panels.push(panel(tail_axes.clone(), Content::Tails(tails)));
        }
        panels.extend(has_dots.then(|| panel(dot_axes.clone(), Content::Lines(dots))));
    }
    if panels.is_empty() {
        return Err(bad_input!("it has no column `max_writes`, so it has no tail to draw"));
    }
    Ok(Figure {
        title: format!("The dearest {steps}"),
        panels,
        columns,
        panel_size: PanelSize { width: 620.0, height: 440.0 },
    })
}
