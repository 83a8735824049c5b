//! A skip list's cost and its relative slack, each against the level.

use super::{
    Figure, Group,
    axis::Axis,
    figure::{Content, Panel, PanelSize, Series},
    profile::{ByLevel, Profile},
};
use crate::{Result, message::bad_input};

/// Two panels for each group.
pub(crate) fn levels(groups: &[Group]) -> Result<Figure> {
    let has_slack = |profile: &Profile| !profile.spread.slack_by_level.is_empty();
    let groups: Vec<&Group> = groups.iter().filter(|group| group.profiles.iter().any(has_slack)).collect();
    if groups.is_empty() {
        return Err(bad_input!(
            "no run has `slack_by_level`; run a skip list with --by-level, or a sweep with by_level = true, and plot its runs.csv"
        ));
    }
    let mut panels = Vec::new();
    for group in groups {
        let writes = lines(group, |profile| &profile.spread.by_level);
        let slacks = lines(group, |profile| &profile.spread.slack_by_level);
        let highest =
            writes.iter().chain(&slacks).flat_map(|line| &line.points).map(|point| point.0).fold(0.0, f64::max);
        let x = Axis::counting("level", 0.0..highest + 1.0);
        panels.push(Panel {
            title: format!("Cost: {}", group.title),
            x: x.clone(),
            y: Axis::from_zero("writes per update", heights(&writes)),
            content: Content::Lines(writes),
        });
        let lowest = heights(&slacks).fold(1.0, f64::min);
        let most = heights(&slacks).fold(1.0, f64::max);
        panels.push(Panel {
            title: format!("Slack: {}", group.title),
            x,
            y: Axis::linear("relative slack, over the parent's", lowest - SLACK_MARGIN..most + SLACK_MARGIN),
            content: Content::Lines(slacks),
        });
    }
    let has_intervals =
        panels.iter().flat_map(Panel::series).flat_map(|line| &line.points).any(|point| point.1.interval.is_some());
    Ok(Figure {
        title: format!("Level by level{}", if has_intervals { ", with 95% intervals" } else { "" }),
        panels,
        columns: 2,
        panel_size: PanelSize { width: 620.0, height: 400.0 },
    })
}

/// Keeps the axis from being empty where every ratio is 1.
const SLACK_MARGIN: f64 = 0.01;

fn lines(group: &Group, figures: fn(&Profile) -> &ByLevel) -> Vec<Series> {
    let line = |profile: &Profile| Series {
        name: profile.name.clone(),
        style: profile.style,
        points: figures(profile).iter().map(|(&level, &figure)| (level.into(), figure)).collect(),
    };
    group.profiles.iter().map(line).filter(|line| !line.points.is_empty()).collect()
}

/// The top levels differ so much between seeds that their intervals are cut off, and not let stretch the axis.
fn heights(lines: &[Series]) -> impl Iterator<Item = f64> + Clone {
    lines.iter().flat_map(|line| &line.points).map(|(_, figure)| figure.value)
}
