//! `oll compare`.

use std::path::{Path, PathBuf};

use super::{
    Outcome, Product,
    arguments::{InputArguments, Params, positive},
    given::Given,
};
use crate::{
    Error, Registry, Result,
    config::{Count, Variant},
    message::bad_input,
    output::{
        OutputFile,
        comparison::{Comparison, End, Format},
        console, paths,
        presentation::Presentation,
    },
    replay::ReadOptions,
    run::{Label, Run, Setting, pool::Pool},
    system::{limits, notes, signals},
};

/// Run every algorithm on the same updates, and rank them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll compare --workload delete-max --n 1e5
  oll compare --workload bursts --algorithm pma,apma,zeno --seeds 8 --causes --format markdown
  oll compare --replay orders.csv --key created_at
  oll compare --workload bursts --algorithm pma,hindsight --block 8 --measure blocks --baseline pma --format latex")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// The algorithms, with commas or repeated; each may have parameters, as in 'pma,pma grow=3' [default: all]
    #[arg(long, alias = "algorithms", value_name = "NAME", value_delimiter = ',')]
    algorithm: Vec<Variant>,
    #[command(flatten)]
    params: Params,
    /// Run K seeds, from --seed up; two or more give an interval
    #[arg(long, value_name = "K", default_value = "1", value_parser = positive)]
    seeds: u64,
    /// Runs at once [default: one per core]
    #[arg(long, short, value_name = "J", value_parser = positive)]
    jobs: Option<u64>,
    /// The form of the result [default: table, or by the extension of --out]
    #[arg(long, conflicts_with_all = ["json", "csv", "markdown"])]
    format: Option<Format>,
    /// The same as --format json: an array with a summary per run
    #[arg(long, conflicts_with_all = ["csv", "markdown"])]
    json: bool,
    /// The same as --format csv
    #[arg(long, conflicts_with = "markdown")]
    csv: bool,
    /// The same as --format markdown
    #[arg(long)]
    markdown: bool,
    #[command(flatten)]
    presentation: Presentation,
    /// Also show each algorithm's writes by cause
    #[arg(long)]
    causes: bool,
    /// Save the result as .txt, .csv, .md, .tex or .json, besides printing it
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Accepted as in `simulate`; a comparison never writes traces
    #[arg(long, hide = true)]
    no_trace: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

pub(super) fn run(arguments: Arguments, given: &Given, registry: &Registry) -> Result<Outcome> {
    given.warn_of(&["no-trace"], "on `compare`, which writes no traces");
    let mut contenders = arguments.params.contenders(&arguments.algorithm, &arguments.input.settings, registry)?;
    // Ties are listed in the registry's order, however the algorithms were named.
    contenders.sort_by_key(|contender| registry.iter().position(|known| known.name() == contender.algorithm.name()));
    let first_seed = arguments.input.settings.seed().0;
    if arguments.seeds > (limits::RUNS / contenders.len()) as u64
        || first_seed.checked_add(arguments.seeds - 1).is_none()
    {
        return Err(bad_input!(
            "{} seeds from {first_seed} up are past the limit of {} runs, or of 2^64",
            arguments.seeds,
            limits::RUNS
        ));
    }

    let specs = arguments.input.specs(contenders, &arguments.reading, registry)?;
    let seeds = arguments.seeds as usize;
    let pool = Pool::new(arguments.jobs, specs.len() * seeds)?;
    let mut runs = Vec::new();
    for spec in &specs {
        for offset in 0..arguments.seeds {
            let mut spec = spec.clone();
            spec.settings.seed = Some(Count(first_seed + offset));
            runs.push(Run::new(spec)?);
        }
    }
    let presentation = &arguments.presentation;
    let labels: Vec<Label> = runs.iter().step_by(seeds).map(Run::label).collect();
    let basis = presentation.among(labels.iter())?;
    if let Some(setting) = presentation.measure().needs().and_then(Setting::find)
        && runs.iter().any(|run| setting.get(&run.settings).is_none())
    {
        return Err(bad_input!("--measure {} needs --{}", presentation.measure().flag(), setting.flag()));
    }
    let flags = [(arguments.json, Format::Json), (arguments.csv, Format::Csv), (arguments.markdown, Format::Markdown)];
    let asked = arguments.format.or(flags.into_iter().find_map(|(set, format)| set.then_some(format)));
    let saved = arguments.out.as_deref().filter(|path| !paths::is_stdout(path));
    let open = |path: &Path| {
        let partial = paths::partial(path);
        let outputs = [path, &partial];
        paths::ensure_distinct(&outputs[..if paths::is_in_place(path) { 1 } else { 2 }])?;
        let by_extension = paths::format_of(
            path,
            &[
                ("txt", Format::Table),
                ("csv", Format::Csv),
                ("md", Format::Markdown),
                ("tex", Format::Latex),
                ("json", Format::Json),
            ],
        );
        let format = if paths::is_in_place(path) {
            asked.map_or(by_extension, Ok)
        } else {
            by_extension.or_else(|error| asked.ok_or(error))
        };
        Result::<_>::Ok((format?, OutputFile::create(path)?, partial))
    };
    let saved = saved.map(open).transpose()?;
    if matches!(asked, Some(Format::Json)) && saved.as_ref().is_none_or(|(format, ..)| matches!(format, Format::Json)) {
        given.warn_of(&["causes"], "on JSON, whose summaries always have `writes_by_cause`");
    }

    let printed_format = asked.or(arguments.out.as_deref().is_some_and(paths::is_stdout).then_some(Format::Csv));
    let printed_format = printed_format.unwrap_or(Format::Table);
    if printed_format != Format::Latex && saved.as_ref().is_none_or(|(format, ..)| *format != Format::Latex) {
        presentation.warn_of_latex();
    }
    presentation.warn_of_idle(labels.iter().map(Label::to_string).chain([runs[0].scenario.name.clone()]));

    signals::defer();
    let ends = carry_out(&runs, &pool)?;
    let comparison = Comparison::new(&runs, &ends, seeds, &basis, arguments.causes);
    let finished = ends.iter().flatten().count();
    let is_stopped = finished < runs.len();
    let unsaved = saved.and_then(|(format, file, partial)| {
        save(file, &comparison.render(format), is_stopped.then_some(&partial)).err()
    });
    if !matches!(printed_format, Format::Table | Format::Markdown) {
        comparison.gaps().into_iter().for_each(notes::warn);
    }
    let product = Product::Comparison {
        summaries: comparison.summaries().cloned().collect(),
        csv: comparison.csv(true),
        markdown: comparison.render(Format::Markdown),
    };
    let stopped = is_stopped.then(|| Error::Fault(format!("interrupted after {finished} of {} runs", runs.len())));
    let failure = unsaved.or(stopped).or(failure_of(&ends));
    Ok(Outcome { product: Some(product), failure, ..Outcome::text(comparison.render(printed_format)) })
}

/// A run that fails does not stop the others. It is an error only if none succeeds.
fn carry_out(runs: &[Run], pool: &Pool) -> Result<Vec<End>> {
    let progress = console::progress_bar(0);
    let ends = pool.map_until_stopped(runs, &progress, |run| match pool.execute(run, &mut (), &progress) {
        Err(Error::Interrupted) => Err(Error::Interrupted),
        end => Ok(end),
    })?;
    if !ends.iter().flatten().any(Result::is_ok) {
        return Err(ends.into_iter().flatten().find_map(Result::err).unwrap_or(Error::Interrupted));
    }
    Ok(ends.into_iter().map(|end| Some(end?.map_err(|error| error.to_string()))).collect())
}

fn failure_of(ends: &[End]) -> Option<Error> {
    let causes: Vec<&String> = ends.iter().flatten().filter_map(|end| end.as_ref().err()).collect();
    let first = causes.first()?;
    Some(Error::Fault(format!("{} of {} runs failed: {first}", causes.len(), ends.len())))
}

/// An interrupted comparison goes under its `partial` name.
fn save(mut file: OutputFile, text: &str, partial: Option<&Path>) -> Result<()> {
    file.write(text.as_bytes())?;
    if file.finish()?.commit_as(partial)?
        && let Some(partial) = partial
    {
        notes::remark(format_args!("The finished runs are kept in {}.", partial.display()));
    }
    Ok(())
}
