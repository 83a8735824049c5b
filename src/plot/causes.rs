//! Where the writes come from: by cause, and for the skip lists by the level of the interval that was laid out.

use super::{
    Figure, Group,
    axis::Axis,
    figure::{Bar, Content, Coordinates, Panel, PanelSize, Series, points},
    profile::Profile,
};
use crate::{Result, message::bad_input};

/// Each group gets a panel of bars, and one of levels if any of its runs has them.
pub(crate) fn causes(groups: &[Group]) -> Result<Figure> {
    let by_level = |profile: &Profile| {
        let levels = profile.spread.by_level.iter().map(|(&level, &writes)| (f64::from(level), writes.value));
        Series::exact(&profile.name, profile.style, levels)
    };
    let lines: Vec<Vec<Series>> =
        groups.iter().map(|group| group.profiles.iter().filter_map(by_level).collect()).collect();
    let Coordinates { xs: levels, ys: writes } = points(lines.iter().flatten());
    let x = Axis::counting("level of the interval laid out", 0.0..levels.into_iter().fold(0.0, f64::max) + 1.0);
    let y = Axis::from_zero("writes per update", writes.into_iter());

    let mut panels = Vec::new();
    for (group, lines) in groups.iter().zip(lines) {
        panels.push(bars(group)?);
        let title = format!("By level: {}", group.title);
        panels.extend((!lines.is_empty()).then(|| Panel {
            title,
            x: x.clone(),
            y: y.clone(),
            content: Content::Lines(lines),
        }));
    }
    Ok(Figure {
        title: "Where the writes come from".to_owned(),
        panels,
        columns: 2,
        panel_size: PanelSize { width: 620.0, height: 400.0 },
    })
}

/// A bar for each cause of each run. A delete that only frees its slot has none.
fn bars(group: &Group) -> Result<Panel> {
    let mut rows = Vec::new();
    for Profile { name, style, mean, spread } in &group.profiles {
        if spread.by_cause.is_empty() && *mean > 0.0 {
            return Err(bad_input!(
                "it does not have the causes of `{name}`; they are in a trace, a sweep's runs.csv, and the CSV of `oll compare --causes`"
            ));
        }
        let mut causes: Vec<_> = spread.by_cause.iter().filter(|(_, writes)| **writes > 0.0).collect();
        causes.sort_by(|a, b| b.1.total_cmp(a.1));
        rows.extend(causes.into_iter().map(|(cause, &writes)| {
            let note = format!("{writes:.*}", if writes < 10.0 { 2 } else { usize::from(writes < 100.0) });
            (format!("{name}: {cause}"), Bar { colour: style.colour, length: 100.0 * writes / mean, note })
        }));
    }
    if rows.is_empty() {
        return Err(bad_input!("nothing was written, so there are no causes to draw"));
    }
    let (names, bars): (Vec<String>, Vec<Bar>) = rows.into_iter().rev().unzip();
    Ok(Panel {
        title: format!("By cause, with writes per update: {}", group.title),
        x: Axis::linear("% of the algorithm's writes", 0.0..100.0),
        y: Axis::of_names("", names),
        content: Content::Bars(bars),
    })
}
