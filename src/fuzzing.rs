//! The parsers, for the targets under fuzz/. It exists only under `cargo fuzz`, and is no part of the API.

use std::{io::Cursor, path::Path};

use crate::{
    Registry, Result, cli,
    config::{Counts, Epsilon},
    input::{Hints, Source, Table, WholeColumn, date, number, toml_file::TomlFile},
    plot::{self, Law},
    replay::{Content, ReadOptions},
    sweep::{Shard, Sweep, tables},
    workload::Workload,
};

fn source(bytes: &[u8]) -> Result<Source> {
    Source::new(Cursor::new(bytes.to_vec()))
}

fn toml(bytes: &[u8]) -> Result<TomlFile> {
    TomlFile::from_source("fuzzed".into(), source(bytes))
}

/// Whether a settings file could name standard input, or a file outside the working directory.
fn reaches_out(file: &TomlFile) -> bool {
    file.text.contains(['/', '\\']) || file.text.split(['"', '\'']).any(|part| part.trim() == "-")
}

/// Replay files of every kind, with the key column found, named and numbered.
pub fn replay(bytes: &[u8]) {
    for key in [None, Some("price"), Some("2")] {
        let options = ReadOptions { key: key.map(str::to_owned), ..ReadOptions::default() };
        _ = source(bytes)
            .and_then(|source| Content::read(source, &options, None))
            .map(|content| content.recording.updates());
    }
}

/// Workload files. One that is accepted must give only valid updates.
pub fn workload(bytes: &[u8]) {
    let Ok(workload) = toml(bytes).and_then(|file| Workload::parse(&file, "fuzzed")) else { return };
    for capacity in [1, 37] {
        let Ok(sizes) = workload.sizes(capacity, None, Some(100), 1) else { continue };
        let (mut generator, mut len) = (workload.generator(sizes, 1).expect("it was rehearsed"), sizes.prefill);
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
    let (registry, saved) = (Registry::builtin(), tempfile::NamedTempFile::new().expect("a scratch file"));
    _ = Sweep::parse(&file, Path::new("fuzzed"), &registry);
    std::fs::write(&saved, bytes).expect("a scratch file");
    for command in ["simulate", "compare"] {
        _ = cli::parse(&registry, vec!["oll".into(), command.into(), "--config".into(), saved.path().into()]);
    }
}

/// The tables that `merge`, `report` and `plot` read, up to the finished picture.
pub fn results(bytes: &[u8]) {
    let table = || {
        source(bytes)
            .and_then(|source| Table::new(source, &Hints { names: &["step", "algorithm"], ..Hints::default() }))
    };
    _ = table().and_then(tables::read_runs);
    _ = table().and_then(|table| plot::over_time(table, "fuzzed")).and_then(|figure| figure.svg());
    if let Ok(cells) = table().and_then(plot::read_cells) {
        _ = [plot::against_n(&cells, Some(Law::Power(2.0))), plot::against_epsilon(&cells)].map(|figure| figure?.svg());
    }
}

/// Counts, ε, laws, shards, numbers, dates and date formats.
pub fn values(bytes: &[u8]) {
    let Ok(text) = std::str::from_utf8(bytes) else { return };
    _ = (text.parse::<Counts>(), text.parse::<Law>(), text.parse::<Shard>(), WholeColumn::default().read(text));
    _ = text
        .parse::<Epsilon>()
        .map(|epsilon| (epsilon.slots(crate::limits::KEYS), epsilon.padded(crate::limits::KEYS), epsilon.value()));
    _ = number::DecimalMark::BOTH.map(|mark| number::Number::parse(text, mark).map(|number| number.to_real()));
    _ = (date::resembles(text), date::parse(text, date::Order::MonthFirst));
    _ = text
        .split_once('\n')
        .filter(|(format, _)| date::is_format(format))
        .map(|(format, cell)| date::parse_with(cell, format));
}
