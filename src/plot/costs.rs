//! From a sweep: cost against any of its settings.

use std::collections::BTreeSet;

use super::{
    Cell, Figure, Law, Setting,
    axis::Axis,
    cells::lack_of,
    figure::{self, Content, Panel, PanelSize, Series},
};
use crate::{
    Result,
    message::{bad_input, names},
    output::{group::distinct, measure::Measure, presentation::Basis},
    system::notes,
};

/// A panel for each workload and ε, all with the same axes.
pub(crate) fn against(x: &Setting, cells: &[Cell], law: Option<Law>, basis: &Basis) -> Result<Figure> {
    let placed = if *x == Setting::Space { Some(with_space(cells)?) } else { None };
    let cells = placed.as_deref().unwrap_or(cells);
    let groups = x.panels(cells);
    let lines = x.styled_series(cells);
    figure::admit(groups.len(), lines.len())?;
    let drawn = || groups.iter().flat_map(|(_, cells)| cells.iter().copied());
    let categories = distinct(drawn().filter_map(|cell| x.category(cell)), String::clone);
    figure::admit(1, categories.len())?;
    let mut values: Vec<f64> = drawn().filter_map(|cell| x.value(cell)).collect();
    values.sort_by(f64::total_cmp);
    if values.is_empty() && categories.is_empty() {
        let parameters: BTreeSet<&str> =
            cells.iter().flat_map(|cell| cell.name.values.keys()).map(String::as_str).collect();
        let known = ["n", "epsilon", "space", "workload", "algorithm", "seed"].into_iter().chain(parameters);
        return Err(names::unknown("setting for --x", &x.to_string(), known));
    }

    // An algorithm that lacks the parameter costs the same at all of its values.
    let places = |cell: &Cell| match (x.value(cell), x.category(cell)) {
        (Some(value), _) => vec![value],
        (_, Some(own)) => {
            categories.iter().position(|name| *name == own).map(|place| place as f64).into_iter().collect()
        }
        _ => values.first().into_iter().chain(values.last()).copied().collect(),
    };
    let cost = |cell: &Cell| cell.cost.scaled(law.map_or(1.0, |law| 1.0 / law.at(cell.n)));
    let series_of = |cells: &[&Cell]| {
        let series = lines.iter().cloned().map(|(name, style)| {
            let own = cells.iter().filter(|cell| x.series(cell) == name);
            let mut points: Vec<_> = own.flat_map(|cell| places(cell).into_iter().map(|x| (x, cost(cell)))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Series { name, style, points }
        });
        series.filter(|series| !series.points.is_empty()).collect()
    };

    // An interval over few seeds can reach down to 0. It is cut off at the axis rather than let stretch it.
    let heights = drawn()
        .map(cost)
        .flat_map(|y| y.interval.map_or([y.value; 2], |(low, high)| [low.max(y.value / 2.0), high.max(y.value)]));
    let has_pipe = basis.measure == Measure::seconds() && drawn().any(|cell| cell.is_program);
    let measured = basis.words() + if has_pipe { " (a program's include its pipe)" } else { "" };
    let y_axis = Axis::fitting(&law.map_or(measured.clone(), |law| format!("{measured} / {law}")), heights);
    let x_axis = if *x == Setting::Space {
        Axis::of_ratios(&x.axis_label(), values.iter().copied())
    } else if categories.is_empty() {
        Axis::grid(&x.axis_label(), values.iter().copied())
    } else {
        Axis::of_names(&x.axis_label(), categories.iter().cloned())
    };
    let panels = groups.iter().map(|(title, cells)| Panel {
        title: title.clone(),
        x: x_axis.clone(),
        y: y_axis.clone(),
        content: Content::Lines(series_of(cells)),
    });
    let (columns, panel_size) = match groups.len() {
        1 => (1, PanelSize { width: 760.0, height: 480.0 }),
        2 | 4 => (2, PanelSize { width: 600.0, height: 420.0 }),
        _ => (3, PanelSize { width: 480.0, height: 400.0 }),
    };
    let divided = law.map_or(String::new(), |law| format!(" divided by {law},"));
    let bars = if drawn().any(|cell| cell.cost.interval.is_some()) { ", with 95% intervals" } else { "" };
    let subject = match basis.baseline_name() {
        Some(baseline) => format!("Ratio to {baseline}"),
        None if basis.measure == Measure::writes() => "Cost".to_owned(),
        None => basis.measured()[..1].to_uppercase() + &basis.measured()[1..],
    };
    Ok(Figure { title: format!("{subject}{divided} against {x}{bars}"), panels: panels.collect(), columns, panel_size })
}

/// The cells that have a place on an axis of space. A warning names the others.
fn with_space(cells: &[Cell]) -> Result<Vec<Cell>> {
    let (placed, others): (Vec<Cell>, Vec<Cell>) = cells.iter().cloned().partition(|cell| cell.space.is_some());
    let names = distinct(others.iter().map(|cell| cell.name.to_string()), String::clone);
    let lack = lack_of(Measure::space(), &names);
    if placed.is_empty() {
        return Err(bad_input!("{lack}"));
    }
    if !names.is_empty() {
        notes::warn(lack);
    }
    Ok(placed)
}
