//! `oll compare`.

use std::path::{Path, PathBuf};

use indicatif::HumanCount;

use super::{
    Outcome, Product,
    arguments::{InputArguments, Params, positive},
    given::Given,
};
use crate::{
    Error, Registry, Result, Summary,
    config::{Count, Variant},
    message::{bad_input, printable},
    output::{
        OutputFile, console,
        matrix::{self, Matrix},
        paths,
        presentation::Presentation,
        ranking::{self, Ranked, Standing},
        table::{self, Grid},
    },
    replay::ReadOptions,
    run::{Label, Run, Setting, pool::Pool},
    system::{limits, notes, signals},
};

/// Notes under a table are broken into lines of this many letters.
const NOTE_WIDTH: usize = 80;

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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    #[value(alias = "md")]
    Markdown,
    Json,
    #[value(alias = "tex")]
    Latex,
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
    let baseline = presentation.find_baseline(labels.iter())?;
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
        paths::ensure_distinct(
            &arguments.input.paths(&specs[0].input),
            &outputs[..if paths::is_in_place(path) { 1 } else { 2 }],
        )?;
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

    signals::defer();
    let progress = console::progress_bar(0);
    let summaries = pool.map_until_stopped(&runs, &progress, |run| pool.execute(run, &mut (), &progress))?;
    progress.finish_and_clear();
    let finished = summaries.iter().flatten().count();
    if finished == 0 {
        return Err(Error::Interrupted);
    }
    let is_stopped = finished < runs.len();
    presentation.warn_of_idle(labels.iter().map(Label::to_string).chain([runs[0].scenario.name.clone()]));
    let standings = runs.iter().step_by(seeds).zip(summaries.chunks(seeds)).map(|(run, results)| Standing {
        label: run.label(),
        runs: results.iter().flatten().collect(),
        label_space: run.contender.algorithm.label_space(),
    });
    let standings = standings.filter(|standing| !standing.runs.is_empty()).collect();
    let ranking =
        ranking::rank(standings, runs[0].scenario.input.is_oblivious(), presentation.measure(), baseline.as_ref())?;
    let comparison = Comparison {
        ranking: &ranking,
        presentation,
        title: title(&runs, &summaries, seeds),
        with_causes: arguments.causes,
    };
    let render = |format| comparison.render(format);
    if let Some((format, mut file, partial)) = saved {
        file.write(render(format).as_bytes())?;
        if file.finish()?.commit_as(is_stopped.then_some(&partial))? && is_stopped {
            notes::remark(format_args!("The finished runs are kept in {}.", partial.display()));
        }
    }
    let piped = arguments.out.as_deref().is_some_and(paths::is_stdout).then_some(Format::Csv);
    let printed = render(asked.or(piped).unwrap_or(Format::Table));
    let product = Product::Comparison {
        summaries: ranking.iter().flat_map(|ranked| &ranked.standing.runs).map(|&run| run.clone()).collect(),
        csv: String::from_utf8_lossy(&ranking::csv(&ranking, presentation, true)).into_owned(),
        markdown: render(Format::Markdown),
    };
    let outcome = Outcome { product: Some(product), ..Outcome::text(printed) };
    Ok(outcome.failing_if(is_stopped, format!("interrupted after {finished} of {} runs", runs.len())))
}

/// `all` holds the result of each run, of which one at least has finished. Each algorithm's seeds come in turn.
fn title(runs: &[Run], all: &[Option<Summary>], seeds: usize) -> String {
    let first_seed = runs[0].scenario.seed;
    let summaries: Vec<&Summary> = all.iter().flatten().collect();
    let first = summaries[0];
    let mut seeds = match seeds as u64 {
        1 => format!("seed {first_seed}"),
        count => format!("seeds {first_seed} to {}", first_seed + (count - 1)),
    };
    if summaries.len() < all.len() {
        seeds += &format!("; interrupted after {} of {} runs", summaries.len(), all.len());
    }
    format!(
        "{}: n = {}, ε = {}, {} updates, {seeds}",
        first.workload,
        HumanCount(first.n),
        first.epsilon,
        HumanCount(first.updates)
    )
}

struct Comparison<'a> {
    ranking: &'a [Ranked<'a>],
    presentation: &'a Presentation,
    title: String,
    with_causes: bool,
}

impl Comparison<'_> {
    fn render(&self, format: Format) -> String {
        let Self { ranking, presentation, ref title, with_causes } = *self;
        let adaptive = ranking.iter().any(Ranked::met_other_updates).then_some(ranking::DIFFERENT_UPDATES);
        let notes = ranking::caveats(ranking.iter().map(|ranked| &ranked.standing))
            .into_iter()
            .chain(adaptive.map(str::to_owned));
        let grids = [ranking::grid(ranking, presentation)]
            .into_iter()
            .chain(with_causes.then(|| ranking::causes_grid(ranking, presentation)));
        let page = |title: String, grid: fn(&Grid) -> String, note: fn(String) -> String| {
            let blocks =
                [title + "\n"].into_iter().chain(grids.map(|own| grid(&own))).chain(notes.map(|own| note(own) + "\n"));
            blocks.collect::<Vec<_>>().join("\n")
        };
        match format {
            Format::Table => page(printable(title), Grid::text, |note| textwrap::fill(&note, NOTE_WIDTH)),
            Format::Markdown => page(table::markdown_text(title), Grid::markdown, |note| note),
            Format::Csv => String::from_utf8_lossy(&ranking::csv(ranking, presentation, with_causes)).into_owned(),
            Format::Json => console::json(&ranking.iter().flat_map(|ranked| &ranked.standing.runs).collect::<Vec<_>>()),
            Format::Latex => {
                let column = (ranking[0].standing.runs[0].workload.clone(), ranking);
                Matrix::new(&[column], title, presentation).render(matrix::Format::Latex)
            }
        }
    }
}
