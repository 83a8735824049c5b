//! The parsers, for the targets under fuzz/. It exists only under `cargo fuzz`, and is no part of the API.

use std::{io::Cursor, path::Path};

use crate::{
    Reading, Registry, Result, cli,
    config::{Counts, EpsilonSetting, Steps},
    input::{Account, Hints, Source, Table, WholeColumn, date, number, toml_file::TomlFile, unit},
    output::presentation::Presentation,
    plot::{self, Figure, Format, Group, Law, Page, Setting, Timeline},
    replay::Content,
    sweep::{Shard, Sweep, appended, tables},
    workload::Workload,
};

fn raw(bytes: &[u8]) -> Result<Source> {
    Source::raw(Cursor::new(bytes.to_vec()), "fuzzed")
}

fn source(bytes: &[u8]) -> Result<Source> {
    raw(bytes)?.decoded()
}

fn toml(bytes: &[u8]) -> Result<TomlFile> {
    TomlFile::from_source("fuzzed".into(), source(bytes))
}

/// Whether a settings file could name standard input, or a file outside the working directory.
fn reaches_out(file: &TomlFile) -> bool {
    file.text.contains(['/', '\\']) || file.text.split(['"', '\'']).any(|part| part.trim() == "-")
}

/// Replay files of every kind, with the key columns found, named and numbered, and as raw numbers.
pub fn replay(bytes: &[u8]) {
    let key = |key| Reading::default().key(key);
    let natural = key("2,1").key_type("natural").prefill(1);
    let stream = key("2,3").op("1").insert("1,e").delete("0,-e").unique(true).order("4").skip(1);
    let spelled = key("1").key_type("hex").delimiter("::").encoding("latin1").order("shuffle");
    for reading in
        [Reading::default(), key("price"), key("2"), natural, stream, spelled, Reading::default().binary("float32")]
    {
        let options = reading.options().expect("the words are known");
        _ = raw(bytes).and_then(|source| Content::read(source, &options, reading.prefill, &mut Account::default()));
    }
}

/// Workload files. One that is accepted must give only valid updates.
pub fn workload(bytes: &[u8]) {
    let Ok(workload) = toml(bytes).and_then(|file| Workload::parse(&file, "fuzzed")) else { return };
    for capacity in [1, 37] {
        let Ok(sizes) = workload.sizes(capacity, None, Some(&100.into()), 1) else { continue };
        let mut generator = workload.generator(sizes, 1).expect("it was rehearsed");
        let mut len = sizes.prefill;
        for _ in (0..sizes.updates).filter(|_| workload.is_oblivious()) {
            let update = generator.next(None).expect("it was rehearsed");
            let after = update.op.applied_to(len);
            assert!(update.rank < len.max(after) && after <= capacity);
            len = after;
        }
    }
}

/// Sweep files and config files.
pub fn settings(bytes: &[u8]) {
    let Some(file) = toml(bytes).ok().filter(|file| !reaches_out(file)) else { return };
    let registry = Registry::builtin();
    let saved = tempfile::NamedTempFile::new().expect("a scratch file");
    _ = Sweep::parse(&file, Path::new("fuzzed"), Default::default(), &registry);
    std::fs::write(&saved, bytes).expect("a scratch file");
    for command in ["simulate", "compare"] {
        let words = vec!["oll".into(), command.into(), "--config".into(), saved.path().into()];
        _ = cli::config_file::parse_with_config(&cli::definition(&registry), words, &registry);
    }
}

/// The tables that `merge`, `report` and `plot` read, up to the finished picture.
pub fn results(bytes: &[u8]) {
    let table = || {
        source(bytes)
            .and_then(|source| Table::new(source, &Hints { names: &["step", "algorithm"], ..Hints::default() }))
    };
    _ = table().and_then(tables::read_runs);
    let draw = |figure: Result<Figure>| _ = figure.and_then(|figure| figure.encode(&Page::default(), Format::Svg));
    let profiles = |groups: Result<Vec<Group>>| {
        groups.iter().flat_map(|groups| [plot::tail(groups), plot::causes(groups)]).for_each(draw)
    };
    if let Ok(timeline) = table().and_then(|table| Timeline::new("fuzzed", Steps::ALL).read(table, None)) {
        let timelines = [timeline];
        draw(plot::over_time("fuzzed", &timelines));
        profiles(Group::of_timelines("fuzzed", &timelines));
    }
    let presentation = Presentation::default();
    let basis = presentation.among([].iter()).expect("there is no baseline");
    _ = source(bytes).and_then(|source| appended::as_runs_csv(source, &Registry::builtin()));
    if let Ok(rows) = table().and_then(|table| plot::read_cells(table, false, basis.measure)) {
        let mut cells = plot::pooled(&rows.cells, false);
        plot::name_parameters(cells.iter_mut().map(|cell| &mut cell.name), &Registry::builtin());
        for x in [Setting::N, Setting::Workload].into_iter().chain(Setting::varied(&cells)) {
            draw(plot::against(&x, &cells, Some(Law::Power(2.0)), &basis));
        }
        profiles(Group::of_cells(&cells));
    }
}

/// Counts, ε, laws, shards, numbers, dates and date formats.
pub fn values(bytes: &[u8]) {
    let Ok(text) = std::str::from_utf8(bytes) else { return };
    _ = (
        text.parse::<Counts>(),
        text.parse::<Law>(),
        text.parse::<Shard>(),
        text.parse::<Steps>(),
        WholeColumn::default().read(text),
    );
    _ = text
        .parse::<EpsilonSetting>()
        .map(|setting| setting.at(crate::system::limits::KEYS))
        .map(|epsilon| (epsilon.slots(crate::system::limits::KEYS), epsilon.value()));
    _ = number::DecimalMark::BOTH.map(|mark| number::Number::parse(text, mark).map(|number| number.to_real()));
    _ = (date::resembles(text), date::Order::ALL.map(|order| date::parse(text, order)), unit::strip_unit(text));
    _ = text.split_once('\n').and_then(|(format, cell)| date::Format::new(format)?.parse(cell));
}

/// The requests and answers of a program, singly and in batches.
pub fn program(bytes: &[u8]) {
    _ = crate::program::fuzzing::answers(bytes);
}
