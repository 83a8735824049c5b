//! Plots of a sweep, or of traces.

use std::path::{Path, PathBuf};

use super::{Arguments, Given, Kind, Outcome};
use crate::{
    Error, Registry, Result, Summary,
    config::Steps,
    input::{Hints, Source, Table},
    message::bad_input,
    output::paths,
    plot::{self, Cell, Choice, Group, Setting, Timeline},
    run::SETTINGS,
    sweep::{Contents, Folder, appended},
    system::{inputs, notes, signals},
};

/// The flags that count whatever the file holds.
const SHARED: [&str; 17] = [
    "kind",
    "x",
    "divide-by",
    "out",
    "config",
    "delimiter",
    "preset",
    "width",
    "height",
    "font-size",
    "title",
    "measure",
    "baseline",
    "label",
    "latex-label",
    "color",
    "outlines",
];
/// No summary is larger.
const SUMMARY_BYTES: u64 = 1 << 20;

pub(super) fn draw(arguments: &Arguments, given: &Given, registry: &Registry) -> Result<Outcome> {
    if arguments.kind == Some(Kind::Density) {
        return Err(bad_input!(
            "a trace does not hold the slots; for the density, pass the run's flags instead of a file"
        ));
    }
    let files: Vec<PathBuf> = arguments.files.iter().map(|named| table_of(named)).collect();
    let path = &files[0];
    let table = open_checked(path, arguments, registry)?;
    if table.delimiter().is_none() {
        given.warn_of(&["delimiter"], "on a file that is no delimited text");
    }
    let is_sweep =
        arguments.kind.is_some_and(Kind::is_cost) || table.has("algorithm") && arguments.kind != Some(Kind::Trace);
    let kind = arguments.kind.unwrap_or(if is_sweep { Kind::Cost } else { Kind::Trace });
    arguments.admit(kind, given)?;
    let choosing = SETTINGS.iter().filter(|setting| Choice::goes_by(setting)).map(|setting| setting.flag());
    let (own, why): (Vec<String>, _) = if is_sweep {
        (
            choosing.chain(["workload".to_owned(), "algorithm".to_owned()]).collect(),
            "on a sweep; choose its runs with --workload, --n, --epsilon, or as in --algorithm 'skiplist kappa=16'",
        )
    } else {
        (vec!["steps".to_owned()], "on a trace, whose run is over; to draw a part of it, pass --steps")
    };
    given.warn_if(|flag| !SHARED.contains(&flag) && !own.iter().any(|own| own == flag), why);

    let default = match (kind, &arguments.x) {
        _ if path == Path::new("-") => "plot.svg".into(),
        (Kind::Trace, _) if files.len() == 1 => paths::with_extension(path, "svg"),
        _ if !is_sweep => paths::with_extension(
            path,
            &format!("{}.svg", if kind == Kind::Trace { "overlay".to_owned() } else { kind.name() }),
        ),
        (Kind::Epsilon, None) | (Kind::Tail | Kind::Causes | Kind::Levels, _) => {
            path.with_file_name(kind.name() + ".svg")
        }
        (_, Some(Setting::Epsilon)) => path.with_file_name("epsilon.svg"),
        (_, Some(x)) if *x != Setting::N => path.with_file_name(format!("cost-by-{}.svg", paths::slug(&x.to_string()))),
        _ => path.with_file_name(if arguments.divide_by.is_some() { "cost-divided.svg" } else { "cost.svg" }),
    };
    // All but the first are opened only later.
    files.iter().for_each(|file| inputs::note(file));
    let picture = arguments.picture(default)?;
    signals::defer();
    if is_sweep {
        if files.len() > 1 {
            return Err(bad_input!("a plot takes one sweep; `oll merge` joins the parts of one"));
        }
        return picture.save(sweep(table, kind, arguments, registry).map_err(|error| error.at(path.display()))?);
    }
    let tables = [Ok(table)].into_iter().chain(files[1..].iter().map(|path| open(path, arguments, registry)));
    let read = |(path, table): (&PathBuf, Result<Table>)| {
        let timeline = Timeline::new(&path.to_string_lossy(), arguments.steps.unwrap_or(Steps::ALL));
        timeline.read(table?, summary_beside(path)).map_err(|error| error.at(path.display()))
    };
    let mut timelines = files.iter().zip(tables).map(read).collect::<Result<Vec<_>>>()?;
    picture.save(kind.timelines(&plot::caption(&mut timelines, registry), &timelines)?)
}

/// A sweep's folder stands for its fullest table.
fn table_of(named: &Path) -> PathBuf {
    let folder = Folder(named);
    match named.is_dir() {
        true if folder.runs_csv().exists() || !folder.summary_csv().exists() => folder.runs_csv(),
        true => folder.summary_csv(),
        false => named.to_owned(),
    }
}

/// The table of a sweep is compared with its grid.
fn open_checked(path: &Path, arguments: &Arguments, registry: &Registry) -> Result<Table> {
    let folder = Folder(path.parent().unwrap_or(Path::new("")));
    let which = [folder.runs_csv(), folder.summary_csv()].iter().position(|table| table == path);
    // A table that cannot be read as runs may still be drawn.
    let contents =
        which.filter(|_| folder.runs_csv().exists() || !path.exists()).and_then(|_| Contents::of(&folder).ok());
    contents.iter().filter_map(Contents::gaps).for_each(notes::warn);
    let Some((which, mut tables)) = which.zip(contents.and_then(|contents| contents.mended_tables())) else {
        return open(path, arguments, registry);
    };
    let source = Source::raw(std::io::Cursor::new(std::mem::take(&mut tables[which])), &path.to_string_lossy());
    let hints = Hints { names: &["algorithm"], ..Hints::default() };
    source
        .and_then(Source::decoded)
        .and_then(|source| Table::new(source, &hints))
        .map_err(|error| error.at(path.display()))
}

fn open(path: &Path, arguments: &Arguments, registry: &Registry) -> Result<Table> {
    let hints = Hints { names: &["step", "algorithm"], delimiter: arguments.reading.delimiter, ..Hints::default() };
    let source = Source::open(path).and_then(|source| appended::as_runs_csv(source, registry));
    source.and_then(|source| Table::new(source, &hints)).map_err(|error: Error| error.at(path.display()))
}

/// It only names the run, so one that cannot be read is passed over.
fn summary_beside(trace: &Path) -> Option<Summary> {
    let path = Some(paths::summary_of(trace)).filter(|path| path.is_file())?;
    serde_json::from_str(&Source::open(&path).and_then(|source| source.into_text(SUMMARY_BYTES)).ok()?).ok()
}

fn sweep(table: Table, kind: Kind, arguments: &Arguments, registry: &Registry) -> Result<plot::Figure> {
    let by_kind = [(Kind::N, Setting::N), (Kind::Epsilon, Setting::Epsilon)].into_iter().find(|(own, _)| *own == kind);
    let x = match (by_kind, arguments.x.clone().filter(|_| kind.is_cost())) {
        (Some((_, own)), Some(x)) if own != x => {
            return Err(bad_input!("--kind {} has its own x axis; leave it or --x out", kind.name()));
        }
        (by_kind, x) => x.or(by_kind.map(|(_, own)| own)),
    };
    let by_seed = x == Some(Setting::Seed);
    let measure = arguments.presentation.measure();
    let rows = plot::read_cells(table, by_seed, measure)?;
    rows.tell_of_gaps(measure)?;
    let mut cells = plot::pooled(&rows.cells, by_seed);
    plot::name_parameters(cells.iter_mut().map(|cell| &mut cell.name), registry);

    let workloads = arguments.input.workload.iter().map(|name| name.to_string_lossy().into_owned()).collect();
    let choice = Choice::new(&arguments.algorithm, workloads, &arguments.input.settings);
    choice.find_algorithms(cells.iter().map(|cell| &cell.name))?;
    let is_chosen = |cell: &Cell| {
        choice.admits_algorithm(&cell.name) && choice.admits_run(&cell.name, &cell.workload, cell.n, &cell.series())
    };
    if !cells.is_empty() && !cells.iter().any(is_chosen) {
        return Err(Choice::nothing_fits());
    }
    let basis = arguments.presentation.among(cells.iter().map(|cell| &cell.name.label))?;
    let cells = plot::over_baseline(&cells, &basis, is_chosen)?;
    if !kind.is_cost() {
        return kind.profiles(&Group::of_cells(&cells)?);
    }
    let x = x.unwrap_or_else(|| Setting::varied(&cells).into_iter().next().unwrap_or(Setting::Algorithm));
    plot::against(&x, &cells, arguments.divide_by, &basis)
}
