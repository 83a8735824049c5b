//! The file of `oll simulate --append`: the runs of a shell loop, a row each.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write},
    path::Path,
};

use super::{Key, Record, tables};
use crate::{
    Error, Registry, Result, Summary,
    input::{Form, Source},
    message::bad_input,
    output::{OutputFile, paths},
    system::limits,
};

#[derive(Clone, Copy)]
enum Format {
    /// In the columns of `runs.csv`.
    Csv,
    /// A summary on each line.
    JsonLines,
}

pub(crate) struct Appended<'a> {
    path: &'a Path,
    format: Format,
}

impl<'a> Appended<'a> {
    /// Refuses a file that cannot take a row, before any work is done for it.
    pub(crate) fn new(path: &'a Path) -> Result<Self> {
        if paths::is_in_place(path) || paths::is_packed(path) {
            return Err(bad_input!("--append needs a plain .csv or .jsonl file, but {} is none", path.display()));
        }
        let own = Self { path, format: paths::format_of(path, &[("csv", Format::Csv), ("jsonl", Format::JsonLines)])? };
        match File::options().read(true).append(true).open(path) {
            Ok(file) => own.lock_and_check(&file)?,
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => drop(OutputFile::create(path)?),
            Err(cause) => return Err(bad_input!("cannot write {}: {cause}", path.display())),
        }
        Ok(own)
    }

    /// Other processes wait meanwhile, so rows never mix, and only the first writes a header.
    pub(crate) fn add(&self, record: &Record) -> Result<()> {
        let opened = File::options().read(true).append(true).create(true).open(self.path);
        let mut file = opened.map_err(|cause| self.unwritten(cause))?;
        self.lock_and_check(&file)?;
        self.write(&mut file, record).map_err(|cause| self.unwritten(cause))
    }

    fn unwritten(&self, cause: io::Error) -> Error {
        Error::Write { path: self.path.display().to_string(), cause }
    }

    /// The lock lasts until the file is closed.
    fn lock_and_check(&self, file: &File) -> Result<()> {
        // Some network file systems have no locks. A row is still written by one call there.
        _ = file.lock();
        let mut first = Vec::new();
        BufReader::new(file.take(limits::LINE_BYTES))
            .read_until(b'\n', &mut first)
            .map_err(|cause| self.unwritten(cause))?;
        let fault = match self.format {
            _ if first.is_empty() => return Ok(()),
            Format::Csv if names(&first) != names(&tables::runs_csv(&[])) => {
                "it has other columns than a sweep's runs.csv"
            }
            Format::JsonLines if serde_json::from_slice::<Summary>(&first).is_err() => {
                "its first line is not a run's summary"
            }
            _ => return Ok(()),
        };
        Err(bad_input!("cannot append to {}: {fault}; choose a new file", self.path.display()))
    }

    fn write(&self, file: &mut File, record: &Record) -> io::Result<()> {
        let length = file.metadata()?.len();
        let mut bytes = match self.format {
            Format::Csv if length == 0 => tables::runs_csv(&[record]),
            Format::Csv => tables::runs_csv(&[record]).split_off(tables::runs_csv(&[]).len()),
            Format::JsonLines => (serde_json::to_string(&record.summary)? + "\n").into_bytes(),
        };
        // An editor may have taken the last line's end away.
        let mut last = *b"\n";
        if length > 0 {
            file.seek(SeekFrom::End(-1))?;
            file.read_exact(&mut last)?;
        }
        if last != *b"\n" {
            bytes.insert(0, b'\n');
        }
        // A full disk must not leave half a row.
        file.write_all(&bytes).and_then(|()| file.sync_data()).inspect_err(|_| _ = file.set_len(length))
    }
}

/// Of a header, with or without quotes, a byte-order mark and a carriage return.
fn names(line: &[u8]) -> Option<csv::ByteRecord> {
    csv::Reader::from_reader(line).byte_headers().ok().cloned()
}

/// Summaries in JSON, one after another or in arrays, become the table that a sweep of them would have. Any other file
/// stays as it is.
pub(crate) fn as_runs_csv(source: Source, registry: &Registry) -> Result<Source> {
    let head = String::from_utf8_lossy(&source.head);
    let is_json = source.form == Form::Text && head.trim_start().starts_with(['{', '[']);
    // A `runs.csv` that pandas has saved as JSON has a `run_id`, and is a table already.
    if !is_json || !head.contains("\"writes_by_cause\"") || head.contains("\"run_id\"") {
        return Ok(source);
    }
    let name = source.account.file.clone();
    let text = source.into_text(limits::DOCUMENT_BYTES)?;
    let summaries: serde_json::Result<Vec<Summary>> = if text.trim_start().starts_with('[') {
        serde_json::Deserializer::from_str(&text)
            .into_iter::<Vec<Summary>>()
            .collect::<Result<Vec<_>, _>>()
            .map(|all| all.concat())
    } else {
        serde_json::Deserializer::from_str(&text).into_iter().collect()
    };
    let summaries = summaries.map_err(|cause| bad_input!("it is not a list of summaries: {cause}"))?;
    let record = |run: Summary| {
        let key = Key {
            algorithm: run.algorithm.clone(),
            label: run.label(registry),
            workload: run.workload.clone(),
            n: run.n,
            epsilon: run.epsilon,
            epsilon_rule: run.epsilon_rule.clone(),
            seed: run.seed,
        };
        Record { summary: Some(run), ..Record::blank(String::new(), key) }
    };
    let records: Vec<Record> = summaries.into_iter().map(record).collect();
    Source::raw(Cursor::new(tables::runs_csv(&records.iter().collect::<Vec<_>>())), &name)?.decoded()
}
