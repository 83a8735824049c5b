//! `oll plot`.

mod files;
mod runs;

use std::path::PathBuf;

use super::{
    Outcome,
    arguments::{InputArguments, Params},
    given::Given,
};
use crate::{
    Registry, Result,
    config::{Steps, Variant},
    message::bad_input,
    output::{
        OutputFile,
        measure::Measure,
        paths,
        presentation::{Presentation, Renaming},
    },
    plot::{self, Densities, Figure, Format, Group, Law, Page, Setting, Timeline},
    replay::ReadOptions,
    system::notes,
};

/// Draw a sweep, traces or runs, as SVG, PNG or PDF
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll plot trace.csv --steps 10..40 --out trace.png
  oll plot quick --divide-by log^2 --out cost.svg
  oll plot quick --x epsilon --workload random --preset column --out epsilon.pdf
  oll plot quick --kind causes --workload front --epsilon 1
  oll plot --workload front --n 1e4 --algorithm pma,steady --kind tail
  oll plot --workload front --n 1e4 --algorithm skiplist-drift --log-slots --out drift.png

With a sweep, --workload, --algorithm, --n and --epsilon choose what is drawn.
With no file, they and the other flags of `simulate` describe the runs to make and draw.")]
pub(super) struct Arguments {
    /// A sweep's folder, summary.csv or runs.csv, or a file of `simulate --append`; or traces, which are overlaid; `-` is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What to draw [default: cost for a sweep, trace for traces, and density with no file]
    #[arg(long)]
    kind: Option<Kind>,
    /// A sweep's setting for the x axis: n, epsilon, space, growth, batch, a parameter such as kappa, prediction_error, workload, algorithm or seed [default: the first that varies]
    #[arg(long, value_name = "SETTING")]
    x: Option<Setting>,
    /// Divide the cost by a growth law: log, log^2, log^1.5, log*loglog or log*loglog^3
    #[arg(long, value_name = "LAW")]
    divide_by: Option<Law>,
    /// Zoom in on these steps of a trace or a run, such as 100..200
    #[arg(long, value_name = "A..B")]
    steps: Option<Steps>,
    /// Give the density's slots a logarithmic axis, which enlarges the front
    #[arg(long, conflicts_with = "files")]
    log_slots: bool,
    /// The densities that the colours span
    #[arg(long, value_name = "LOW..HIGH", default_value = "0..1")]
    densities: Densities,
    /// The picture: .svg, .png or .pdf; `-` is SVG on standard output [default: an SVG beside the input]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The algorithms to run [default: skiplist] or to draw, with commas; each may have parameters, as 'skiplist kappa=4'
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    algorithm: Vec<Variant>,
    #[command(flatten)]
    presentation: Presentation,
    /// The colour of a series, as in pma=red or 'mine=#0072b2'; repeatable
    #[arg(long, alias = "colour", value_name = "SERIES=COLOUR")]
    color: Vec<Renaming>,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    params: Params,
    #[command(flatten)]
    page: Page,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Kind {
    /// From traces or runs: writes and slack over time
    Trace,
    /// From a sweep: cost against a setting
    Cost,
    /// The same as --x n
    #[value(hide = true)]
    N,
    /// The same as --x epsilon
    Epsilon,
    /// The distribution of writes per update, and the worst update against the mean
    Tail,
    /// The writes by cause, and for the skip lists by level
    Causes,
    /// A skip list's cost and relative slack by level
    Levels,
    /// From runs: the array over time
    #[value(alias = "heatmap")]
    Density,
}

impl Kind {
    fn is_cost(self) -> bool {
        matches!(self, Self::Cost | Self::N | Self::Epsilon)
    }

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// For the kinds that compare runs by more than their means.
    fn profiles(self, groups: &[Group]) -> Result<Figure> {
        match self {
            Self::Tail => plot::tail(groups),
            Self::Levels => plot::levels(groups),
            _ => plot::causes(groups),
        }
    }

    fn timelines(self, title: &str, timelines: &[Timeline]) -> Result<Figure> {
        if self == Self::Trace {
            plot::over_time(title, timelines)
        } else {
            self.profiles(&Group::of_timelines(title, timelines)?)
        }
    }
}

/// The picture's file, open.
struct Picture<'a> {
    path: PathBuf,
    file: OutputFile,
    format: Format,
    arguments: &'a Arguments,
}

impl Arguments {
    fn picture(&self, default: PathBuf) -> Result<Picture<'_>> {
        let path = self.out.clone().unwrap_or(default);
        paths::ensure_distinct(&[&path])?;
        let format = paths::format_of(&path, &Format::BY_EXTENSION)?;
        Ok(Picture { format, file: OutputFile::create(&path)?, path, arguments: self })
    }

    fn admit(&self, kind: Kind, given: &Given) -> Result<()> {
        if kind.is_cost() {
            Ok(())
        } else if self.presentation.measure() != Measure::writes() || self.presentation.baseline.is_some() {
            Err(bad_input!("--measure and --baseline are for the cost of a sweep or a comparison"))
        } else if self.divide_by.is_some() {
            Err(bad_input!("--divide-by is for a sweep's cost"))
        } else {
            given.warn_of(&["x"], "except on a sweep's cost");
            Ok(())
        }
    }
}

impl Picture<'_> {
    fn save(self, mut figure: Figure) -> Result<Outcome> {
        self.arguments.presentation.warn_of_idle(figure.series_names().into_iter());
        if self.arguments.page.outlines && !matches!(self.format, Format::Pdf) {
            notes::warn("--outlines has no effect except on a PDF");
        }
        figure.restyle(&self.arguments.presentation, &self.arguments.color)?;
        self.file.complete(&figure.encode(&self.arguments.page, self.format)?)?;
        Ok(Outcome::saved(&self.path))
    }
}

pub(super) fn run(arguments: &Arguments, given: &Given, registry: &Registry) -> Result<Outcome> {
    arguments.presentation.warn_of_latex();
    let draw = if arguments.files.is_empty() { runs::draw } else { files::draw };
    draw(arguments, given, registry)
}
