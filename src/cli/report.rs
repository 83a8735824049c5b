//! `oll report`.

use std::path::PathBuf;

use super::Outcome;
use crate::{
    Registry, Result,
    output::{OutputFile, paths},
    sweep::{Folder, report},
};

/// Write one self-contained HTML page for a sweep: ranking, plots, growth and settings
#[derive(clap::Args)]
#[command(after_help = "Example:
  oll report quick")]
pub(super) struct Arguments {
    /// The sweep's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The page [default: DIR/report.html]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<Outcome> {
    let folder = Folder(&arguments.folder);
    let out = arguments.out.unwrap_or_else(|| arguments.folder.join("report.html"));
    paths::ensure_distinct(&[&folder.runs_csv(), &folder.summary_csv(), &folder.manifest()], &[&out])?;
    let page = report::page(&folder, registry)?;
    OutputFile::create(&out)?.complete(page.as_bytes())?;
    Ok(Outcome::saved(&out))
}
