//! `oll report`.

use std::path::{Path, PathBuf};

use super::{Outcome, setting_flags::Chosen};
use crate::{
    Registry, Result,
    config::Variant,
    output::{OutputFile, matrix, paths, presentation::Presentation},
    plot::Choice,
    sweep::{
        Contents, Folder,
        report::{self, Results},
    },
};

/// Write one self-contained HTML page for a sweep: ranking, plots, growth and settings
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll report quick
  oll report quick --table table.tex --measure worst --baseline pma --label 'pma=Classical PMA'")]
pub(super) struct Arguments {
    /// The sweep's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The page [default: DIR/report.html]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write a table of algorithms by workloads, as .tex, .md or .csv; the page is then made only with --out
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Only these algorithms, with commas or repeated; each may have parameters, as 'skiplist kappa=4'
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    algorithm: Vec<Variant>,
    /// Only these workloads, with commas or repeated
    #[arg(long, value_name = "NAME")]
    workload: Vec<String>,
    #[command(flatten)]
    chosen: Chosen,
    #[command(flatten)]
    presentation: Presentation,
}

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<Outcome> {
    let folder = Folder(&arguments.folder);
    let presentation = &arguments.presentation;
    let page = arguments.out.or_else(|| arguments.table.is_none().then(|| arguments.folder.join("report.html")));
    let outputs: Vec<&Path> = arguments.table.iter().chain(&page).map(PathBuf::as_path).collect();
    folder.note_as_input();
    paths::ensure_distinct(&outputs)?;
    let format =
        arguments.table.as_deref().map(|path| paths::format_of(path, &matrix::Format::BY_EXTENSION)).transpose()?;
    if !matches!(format, Some(matrix::Format::Latex)) {
        presentation.warn_of_latex();
    }
    let contents = Contents::of(&folder)?;
    let choice = Choice::new(&arguments.algorithm, arguments.workload, &arguments.chosen.0);
    let results = Results::new(&folder, &contents, &choice, presentation, registry)?;
    let table = format.map(|format| report::table(&results, format));
    let texts = table.into_iter().chain(page.iter().map(|_| report::page(&results)));
    let mut printed = String::new();
    for (path, text) in outputs.into_iter().zip(texts) {
        OutputFile::create(path)?.complete(text.as_bytes())?;
        printed += &Outcome::saved(path).printed;
    }
    Ok(Outcome::text(printed))
}
