//! From a sweep: cost against N, and against ε.

use super::{
    Cell, Figure, Law,
    axis::Axis,
    figure::{Content, Panel, Series},
};
use crate::{Result, error::bad_input, group::in_order, stats::Estimate};

const MAX_PANELS: usize = 60;
const MAX_SERIES: usize = 70;

/// A panel for each workload and ε.
pub(crate) fn against_n(cells: &[Cell], law: Option<Law>) -> Result<Figure> {
    let groups = in_order(cells, |cell| (&cell.workload, cell.epsilon.to_bits()));
    let panels = groups.into_iter().map(|group| (format!("{}, ε = {}", group[0].workload, group[0].epsilon), group));
    let y_label = law.map_or("writes per update".to_owned(), |law| format!("writes per update / {law}"));
    let point = |cell: &Cell| (cell.n as f64, cell.cost.scaled(law.map_or(1.0, |law| 1.0 / law.at(cell.n))));
    figure("Cost against N", cells, panels.collect(), ["N, the most keys", &y_label], point)
}

/// A panel for each workload, at the largest N that has its most values of ε.
pub(crate) fn against_epsilon(cells: &[Cell]) -> Result<Figure> {
    let panels = in_order(cells, |cell| &cell.workload).into_iter().map(|mut group| {
        let sizes = in_order(&group, |cell| cell.n)
            .into_iter()
            .map(|at_n| (in_order(&at_n, |cell| cell.epsilon.to_bits()).len(), at_n[0].n));
        let (_, n) = sizes.max().unwrap_or_default();
        group.retain(|cell| cell.n == n);
        (format!("{}, N = {}", group[0].workload, indicatif::HumanCount(n)), group)
    });
    figure("Cost against ε", cells, panels.collect(), ["ε, the spare room", "writes per update"], |cell| {
        (cell.epsilon, cell.cost)
    })
}

fn figure(
    title: &str,
    cells: &[Cell],
    panels: Vec<(String, Vec<&Cell>)>,
    [x_label, y_label]: [&str; 2],
    point: impl Fn(&Cell) -> (f64, Estimate),
) -> Result<Figure> {
    let legend: Vec<String> =
        in_order(cells, |cell| &cell.label).iter().map(|series| series[0].label.clone()).collect();
    if panels.is_empty() {
        return Err(bad_input!("there is no finished run to plot"));
    }
    if panels.len() > MAX_PANELS || legend.len() > MAX_SERIES {
        let sizes = format!(
            "{} panels of {} series are past the limit of {MAX_PANELS} of {MAX_SERIES}",
            panels.len(),
            legend.len()
        );
        return Err(bad_input!("{sizes}; choose some with the --workload, --epsilon or --algorithm of `oll plot`"));
    }
    let panels = panels.into_iter().map(|(title, cells)| {
        let series = legend.iter().enumerate().map(|(style, label)| {
            let mut points: Vec<_> = cells.iter().filter(|cell| cell.label == *label).map(|cell| point(cell)).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Series { style, points }
        });
        let series: Vec<Series> = series.filter(|series| !series.points.is_empty()).collect();
        let points = series.iter().flat_map(|series| &series.points);
        // An interval over few seeds can reach below 0. It is cut off at the axis rather than let stretch it.
        let heights = points.clone().flat_map(|(_, y)| {
            y.interval.map_or([y.value; 2], |(low, high)| [low.max(y.value / 2.0), high.max(y.value)])
        });
        Panel {
            title,
            x: Axis::grid(x_label, points.map(|(x, _)| *x)),
            y: Axis::fitting(y_label, heights),
            content: Content::Lines(series),
        }
    });
    let panels: Vec<Panel> = panels.collect();
    let (columns, panel_size) = match panels.len() {
        1 => (1, (720, 460)),
        2 | 4 => (2, (520, 400)),
        _ => (3, (420, 380)),
    };
    let bars = if cells.iter().any(|cell| cell.cost.interval.is_some()) { ", with 95% intervals" } else { "" };
    // `tags` has another label space, and so is not a rival of the rest.
    let legend = legend
        .into_iter()
        .map(|label| if label.split(' ').next() == Some("tags") { format!("{label} (N² labels)") } else { label });
    Ok(Figure { title: format!("{title}{bars}"), panels, columns, panel_size, legend: legend.collect(), markers: true })
}
