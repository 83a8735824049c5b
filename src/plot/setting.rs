//! The settings that a sweep varies, any of which can go on the x axis.

use std::{convert::Infallible, fmt, str::FromStr};

use indicatif::HumanCount;

use super::{Cell, style::Style};
use crate::{
    config::Variant,
    output::{
        group::{distinct, in_order},
        measure::Measure,
    },
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Setting {
    N,
    Epsilon,
    /// The slots per key that each ε has led to.
    Space,
    Seed,
    Workload,
    Algorithm,
    /// Of the algorithm or the workload, or a setting that is part of a label.
    Parameter(String),
}

impl FromStr for Setting {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text.trim() {
            "n" | "N" => Self::N,
            "epsilon" | "ε" => Self::Epsilon,
            "space" | "slots_per_key" => Self::Space,
            "seed" | "seeds" => Self::Seed,
            "workload" | "workloads" => Self::Workload,
            "algorithm" | "algorithms" => Self::Algorithm,
            "prediction-error" => Self::Parameter("prediction_error".to_owned()),
            name => Self::Parameter(name.to_owned()),
        })
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::N => "N",
            Self::Epsilon => "ε",
            Self::Space => "space",
            Self::Seed => "seed",
            Self::Workload => "workload",
            Self::Algorithm => "algorithm",
            Self::Parameter(name) => name,
        })
    }
}

impl Setting {
    /// The numeric settings that vary among cells which are otherwise alike.
    pub(crate) fn varied(cells: &[Cell]) -> Vec<Self> {
        let of_algorithms = cells.iter().flat_map(|cell| cell.name.label.values().map(|(name, _)| name.to_owned()));
        let workloads: Vec<Variant> =
            distinct(cells, |cell| &cell.workload).into_iter().map(Cell::workload_variant).collect();
        let of_workloads = workloads.iter().flat_map(Variant::values).map(|(name, _)| name.to_owned());
        let parameters = distinct(of_algorithms.chain(of_workloads), String::clone);
        let all = [Self::N, Self::Epsilon].into_iter().chain(parameters.into_iter().map(Self::Parameter));
        all.filter(|setting| !setting.lines(cells).is_empty()).collect()
    }

    /// The cells that differ in this setting alone, in rising order of it, where there are two or more.
    pub(crate) fn lines<'a>(&self, cells: &'a [Cell]) -> Vec<Vec<&'a Cell>> {
        let rest = |cell: &'a Cell| (self.series(cell), self.panel(cell), (*self != Self::N).then_some(cell.n));
        let mut lines = in_order(cells.iter().filter(|cell| self.value(cell).is_some()), rest);
        for line in lines.iter_mut() {
            line.sort_by(|a, b| self.value(a).partial_cmp(&self.value(b)).expect("it is finite"));
        }
        lines.retain(|line| self.value(line[0]) != self.value(line[line.len() - 1]));
        lines
    }

    pub(super) fn axis_label(&self) -> String {
        match self {
            Self::N => "capacity N".to_owned(),
            Self::Epsilon => "ε, the spare room".to_owned(),
            Self::Space => Measure::space().words().to_owned(),
            Self::Parameter(name) if name == "growth" => "growth G".to_owned(),
            Self::Parameter(name) if name == "batch" => "updates in a batch".to_owned(),
            other => other.to_string(),
        }
    }

    /// `None` if it is no number, or the cell's algorithm has no such parameter.
    pub(crate) fn value(&self, cell: &Cell) -> Option<f64> {
        match self {
            Self::N => Some(cell.n as f64),
            Self::Epsilon => Some(cell.epsilon),
            Self::Space => cell.space,
            Self::Parameter(name) => cell.name.values.get(name).copied().or_else(|| {
                let value = cell.workload_variant().values().find(|(known, _)| known == name)?.1.parse().ok();
                value.filter(|value: &f64| value.is_finite())
            }),
            Self::Seed | Self::Workload | Self::Algorithm => None,
        }
    }

    /// `None` if it is a number.
    pub(super) fn category(&self, cell: &Cell) -> Option<String> {
        match self {
            Self::Seed => cell.seed.map(|seed| seed.to_string()),
            Self::Workload => Some(cell.workload.clone()),
            Self::Algorithm => Some(self.series(cell)),
            Self::N | Self::Epsilon | Self::Space | Self::Parameter(_) => None,
        }
    }

    /// The name of a cell's line, when this is on the axis.
    pub(crate) fn series(&self, cell: &Cell) -> String {
        cell.name.without(if let Self::Parameter(name) = self { name } else { "" })
    }

    /// The name of each line, in order of first appearance, with its style.
    pub(super) fn styled_series(&self, cells: &[Cell]) -> Vec<(String, Style)> {
        let firsts = distinct(cells, |cell| self.series(cell));
        let styles = Style::told_apart(firsts.iter().map(|cell| Style::of(&cell.name.label.algorithm)));
        firsts.iter().map(|cell| self.series(cell)).zip(styles).collect()
    }

    fn panel(&self, cell: &Cell) -> Vec<String> {
        let workload = match self {
            Self::Workload => None,
            Self::Parameter(name) if !cell.name.values.contains_key(name) && self.value(cell).is_some() => {
                Some(cell.workload_variant().without(name).to_string())
            }
            _ => Some(cell.workload.clone()),
        };
        workload
            .into_iter()
            .chain((!matches!(self, Self::Epsilon | Self::Space)).then(|| format!("ε = {}", cell.series())))
            .collect()
    }

    /// The cells of each workload and ε, with a title. Unless N is on the axis, they are those of the largest N
    /// that has the most of them. Inputs that are on the axis each have their own largest N.
    pub(super) fn panels<'a>(&self, cells: &'a [Cell]) -> Vec<(String, Vec<&'a Cell>)> {
        let panels = in_order(cells, |cell| self.panel(cell)).into_iter().map(|mut group| {
            let mut title = self.panel(group[0]);
            if *self != Self::N {
                let at_largest = |input: Vec<&&'a Cell>| {
                    let sizes = in_order(input, |cell| cell.n).into_iter();
                    sizes
                        .max_by_key(|at_n| (at_n.len(), at_n[0].n))
                        .unwrap_or_default()
                        .into_iter()
                        .copied()
                        .collect::<Vec<_>>()
                };
                group = in_order(&group, |cell| &cell.workload).into_iter().flat_map(at_largest).collect();
                let is_one_size = group.iter().all(|cell| cell.n == group[0].n);
                title.push(if is_one_size {
                    format!("N = {}", HumanCount(group[0].n))
                } else {
                    "each at its largest N".to_owned()
                });
            }
            (title.join(", "), group)
        });
        panels.collect()
    }
}
