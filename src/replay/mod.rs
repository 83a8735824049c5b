//! Recorded updates: editing traces, updates by rank, and streams of keys. docs/replay.md gives the formats.

mod base;
mod binary;
mod column;
mod declaration;
mod deletes;
mod editing;
mod evidence;
mod flags;
mod key_rows;
mod keys;
mod operations;
mod options;
mod order;
mod rank_columns;
mod ranking;
mod ranks;
mod reading;
mod recording;
mod roles;
mod sequence;
mod training;
mod words;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError, Weak},
};

pub(crate) use editing::Text;
pub(crate) use options::ReadOptions;
use options::Trait;
pub use reading::Reading;
pub(crate) use recording::Recording;
use roles::Subject;
use sequence::{Recorded, Shuffled};

use crate::{
    Result,
    config::Amount,
    input::{Account, Form, Source, Table, fingerprint::Fingerprint},
    message::bad_input,
    workload::Sizes,
};

/// What is left off a file's name to give its replay's.
const EXTENSIONS: [&str; 11] = ["gz", "zst", "xz", "bz2", "json", "jsonl", "ndjson", "csv", "tsv", "txt", "parquet"];

/// A replay file, read and checked.
pub(crate) struct Replay {
    pub name: String,
    pub path: PathBuf,
    /// Of all that was read from it.
    pub fingerprint: String,
    pub content: Content,
    pub account: Account,
    /// Those of its shuffles that some run still holds.
    by_seed: Mutex<BTreeMap<u64, Weak<Self>>>,
}

pub(crate) struct Content {
    pub recording: Recording,
    /// For an editing trace that says how it ends.
    pub text: Option<Text>,
    shuffled: Option<Shuffled>,
}

impl Content {
    /// `source` is not decoded yet. `account` gets all that was learned of it, also if the reading fails.
    pub(crate) fn read(
        source: Source,
        options: &ReadOptions,
        prefill: Option<u64>,
        account: &mut Account,
    ) -> Result<Self> {
        let source = decoded(source, options)?;
        *account = source.account.clone();
        let (Recorded { recording, shuffled }, text) = if source.form == Form::Binary {
            (binary::read(source, options, prefill.unwrap_or(0), account)?, None)
        } else if source.form == Form::Text && editing::recognises(&source.head) {
            editing::read(source, account).map(|(recording, text)| (recording.into(), text))?
        } else {
            let mut table = roles::open_table(source, options)?;
            let recording = read_table(&mut table, options, prefill.unwrap_or(0));
            *account = table.account;
            (recording?, None)
        };
        if options.training_rows() > 0 && recording.predictions.is_none() && !options.is_survey {
            return Err(bad_input!(
                "it has no keys to train on; for an input by rank, use --prediction-error instead of --train"
            ));
        }
        let lacks_keys = account.key_type.is_none() && !options.is_survey;
        if let Some(flag) = options.given().find(|flag| lacks_keys && flag.has(Trait::NeedsKeys)) {
            return Err(bad_input!("it has no keys, so it cannot take --{flag}"));
        } else if recording.updates() == 0 && !options.is_survey {
            return Err(bad_input!("it gives no update to replay; {}", account.summary_of_rows()));
        }
        options.warn_of_idle(account);
        flags::add_given(options, account);
        match prefill {
            Some(given) if given != recording.prefill() as u64 => {
                Err(bad_input!("it starts with {} keys, so --prefill cannot be {given}", recording.prefill()))
            }
            _ => Ok(Self { recording, text, shuffled }),
        }
    }

    /// As [`Self::read`], from a path.
    pub(crate) fn open(
        path: &Path,
        options: &ReadOptions,
        prefill: Option<u64>,
        account: &mut Account,
    ) -> Result<Self> {
        let content = Source::open_raw(path).and_then(|source| Self::read(source, options, prefill, account));
        account.close();
        content.map_err(|error| error.at(shown(path)))
    }
}

fn decoded(source: Source, options: &ReadOptions) -> Result<Source> {
    match &options.encoding {
        _ if options.binary.is_some() => Ok(source),
        Some(name) => {
            let encoding = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
            source.decoded_from(
                encoding.ok_or_else(|| {
                    bad_input!("`{name}` is no encoding; try utf-8, utf-16le, windows-1252 or shift_jis")
                })?,
            )
        }
        None => source.decoded(),
    }
}

fn read_table(table: &mut Table, options: &ReadOptions, prefill: u64) -> Result<Recorded> {
    let roles = roles::assign(table, options, prefill)?;
    let recording = match &roles.subject {
        Subject::Keys(columns) => keys::read(table, columns, &roles, options, prefill),
        &Subject::Ranks(columns) => ranks::read(table, columns, &roles, prefill).map(Recorded::from),
        Subject::Unknown(advice) if options.is_survey => {
            table.account.warn(advice);
            while table.advance()? {}
            Recording::new(prefill).map(Recorded::from)
        }
        Subject::Unknown(advice) => Err(bad_input!("{advice}")),
    }?;
    table.account.check_declared()?;
    flags::add_of_table(table, &roles, options);
    Ok(recording)
}

fn shown(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// The keys that a prefill stands for in a replay. If N is not given, it is the peak of the file, which is read for that.
pub(crate) fn prefill_count(
    path: &Path,
    options: &ReadOptions,
    prefill: Option<&Amount>,
    capacity: Option<usize>,
) -> Result<Option<u64>> {
    let Some(amount) = prefill else { return Ok(None) };
    let capacity = match (amount.constant(), capacity) {
        (Some(count), _) => return Ok(Some(count)),
        (None, Some(capacity)) => capacity,
        (None, None) if path.exists() && !path.is_file() || path == Path::new("-") => {
            return Err(bad_input!("{} can be read only once, so a prefill of {amount} needs --n", shown(path)));
        }
        (None, None) => Content::open(path, options, None, &mut Account::default())?.recording.peak(),
    };
    amount.value(capacity, None).map(Some)
}

impl Replay {
    pub(crate) fn open(path: &Path, options: &ReadOptions, prefill: Option<u64>) -> Result<Self> {
        let mut account = Account::default();
        let content = Content::open(path, options, prefill, &mut account)?;
        let mut name =
            PathBuf::from(if path == Path::new("-") { "stdin".as_ref() } else { path.file_name().unwrap_or_default() });
        while name.extension().is_some_and(|end| EXTENSIONS.iter().any(|known| end.eq_ignore_ascii_case(known))) {
            name.set_extension("");
        }
        let reading = format!("{:?} {:?} {}", account.key_type, account.skipped_data(), content.text.is_some());
        let mut fingerprint = content.recording.add_to(Fingerprint::default().with(reading));
        for class in content.shuffled.iter().flat_map(Shuffled::classes) {
            fingerprint = fingerprint.with(class.to_le_bytes());
        }
        let fingerprint = fingerprint.finish();
        Ok(Self {
            name: name.to_string_lossy().into_owned(),
            path: path.to_owned(),
            fingerprint,
            content,
            account,
            by_seed: Mutex::default(),
        })
    }

    /// The replay in the order of this seed, if each has its own. The runs of one seed share it.
    pub(crate) fn for_seed(&self, seed: u64) -> Result<Option<Arc<Self>>> {
        let Some(shuffled) = &self.content.shuffled else { return Ok(None) };
        let mut by_seed = self.by_seed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(held) = by_seed.get(&seed).and_then(Weak::upgrade) {
            return Ok(Some(held));
        }
        let replay = Arc::new(Self {
            name: self.name.clone(),
            path: self.path.clone(),
            fingerprint: self.fingerprint.clone(),
            content: Content { recording: shuffled.record(seed)?, text: None, shuffled: None },
            account: self.account.clone(),
            by_seed: Mutex::default(),
        });
        by_seed.insert(seed, Arc::downgrade(&replay));
        Ok(Some(replay))
    }

    /// Fills in the sizes that are not given, and checks that the list never holds more than its capacity.
    pub(crate) fn sizes(
        &self,
        capacity: Option<usize>,
        prefill: Option<&Amount>,
        updates: Option<&Amount>,
    ) -> Result<Sizes> {
        let recording = &self.content.recording;
        // An amount in N cannot wait for the peak of the part that it selects, so N is then the whole file's.
        let names_n = [prefill, updates].into_iter().flatten().any(|amount| amount.constant().is_none());
        let capacity = capacity.or(names_n.then_some(recording.peak().max(1)));
        let count = |amount: &Amount| amount.value(capacity.unwrap_or(0), Some(recording.prefill()));
        let sizes = updates.map(count).transpose().and_then(|updates| recording.sizes(capacity, updates));
        sizes.map_err(|error| error.at(shown(&self.path)))
    }
}
