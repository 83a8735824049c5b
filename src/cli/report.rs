//! `oll report`.

use std::path::{Path, PathBuf};

use super::Outcome;
use crate::{
    Registry, Result,
    output::{OutputFile, matrix, paths, presentation::Presentation},
    sweep::{Folder, report},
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
    #[command(flatten)]
    presentation: Presentation,
}

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<Outcome> {
    let folder = Folder(&arguments.folder);
    let presentation = &arguments.presentation;
    let page = arguments.out.or_else(|| arguments.table.is_none().then(|| arguments.folder.join("report.html")));
    let outputs: Vec<&Path> = arguments.table.iter().chain(&page).map(PathBuf::as_path).collect();
    paths::ensure_distinct(&[&folder.runs_csv(), &folder.summary_csv(), &folder.manifest()], &outputs)?;
    let table = arguments.table.iter().map(|path| {
        report::table(&folder, paths::format_of(path, &matrix::Format::BY_EXTENSION)?, presentation, registry)
    });
    let texts =
        table.chain(page.iter().map(|_| report::page(&folder, presentation, registry))).collect::<Result<Vec<_>>>()?;
    let mut printed = String::new();
    for (path, text) in outputs.into_iter().zip(texts) {
        OutputFile::create(path)?.complete(text.as_bytes())?;
        printed += &Outcome::saved(path).printed;
    }
    Ok(Outcome::text(printed))
}
