//! The entries of a sweep's `algorithms` and `workloads`, each a name or a table.

use std::{collections::HashSet, path::Path, sync::Arc};

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::{
    document::{Document, Size, too_many},
    grid::GridInput,
};
use crate::{
    Registry, Result,
    config::{self, Count, Values},
    input::toml_file::{self, OneOrMany},
    message::{bad_input, names},
    output::group::distinct,
    replay::{ReadOptions, Replay},
    run::{Contender, DEFAULT_CAPACITY, Input},
    system::limits,
    workload::Workload,
};

/// An entry as a table, in which a plain string stands under `name`.
fn as_table(entry: &Value) -> Result<Table> {
    match entry {
        Value::String(_) => Ok(Table::from_iter([("name".to_owned(), entry.clone())])),
        Value::Table(table) => Ok(table.clone()),
        other => Err(bad_input!("an entry must be a name or a table, but is {other}")),
    }
}

/// Takes a key out of an entry.
fn take<T: DeserializeOwned>(table: &mut Table, key: &str) -> Result<Option<T>> {
    table.remove(key).map(toml_file::convert).transpose().map_err(|error| error.at(key))
}

/// A parameter that is a list gives a contender for each of its values, and so do the errors of predictions.
pub(super) fn add_contenders(
    entry: &Value,
    errors: &[Count],
    registry: &Registry,
    contenders: &mut Vec<Contender>,
) -> Result<()> {
    let mut table = as_table(entry)?;
    let name: String = take(&mut table, "name")?.ok_or_else(|| bad_input!("an algorithm's table needs a `name`"))?;
    let algorithm = names::algorithm(&name, registry)?;
    let own = take::<OneOrMany<Count>>(&mut table, "prediction_error")?.map(OneOrMany::into_vec);
    if own.is_some() && !algorithm.takes_predictions() {
        return Err(bad_input!("`{name}` asks for no predictions, so it has no `prediction_error`"));
    }
    let mut errors: Vec<Option<u64>> = own.as_deref().unwrap_or(errors).iter().map(|error| Some(error.0)).collect();
    if errors.is_empty() || !algorithm.takes_predictions() {
        errors = vec![None];
    }
    let nested: Table = take(&mut table, "params")?.unwrap_or_default();
    let mut choices = vec![Values::new()];
    for (parameter, values) in table.into_iter().chain(nested) {
        let values = toml_file::convert::<OneOrMany<f64>>(values)
            .map_err(|_| bad_input!("{parameter} must be a number, or a list of them"))?
            .into_vec();
        if contenders.len() + choices.len().saturating_mul(values.len()).saturating_mul(errors.len()) > limits::RUNS {
            return Err(too_many(format_args!("at least {}", choices.len().saturating_mul(values.len()))));
        }
        let with =
            |chosen: &Values, value: f64| chosen.clone().into_iter().chain([(parameter.clone(), value)]).collect();
        choices = choices.iter().flat_map(|chosen| values.iter().map(|&value| with(chosen, value))).collect();
        Contender::new(algorithm, choices[0].clone())?;
    }
    for (params, &error) in choices.iter().flat_map(|params| errors.iter().map(move |error| (params, error))) {
        contenders.push(Contender::new(algorithm, params.clone())?.with_prediction_error(error)?);
    }
    Ok(())
}

/// An input, its place on the grid, and how the file spells it.
type Entry = (Input, GridInput, String);

pub(super) fn input(
    entry: &Value,
    listed_as_replay: bool,
    document: &Document,
    sweep_path: &Path,
    registry: &Registry,
) -> Result<Entry> {
    let mut table = as_table(entry)?;
    let is_replay = listed_as_replay || table.contains_key("replay");
    let name: Option<String> = take(&mut table, "name")?;
    let file: Option<String> =
        take(&mut table, "file")?.or(take(&mut table, "replay")?).or(take(&mut table, "workload")?);
    let spelled =
        file.clone().or(name.clone()).ok_or_else(|| bad_input!("a workload's table needs a `name` or a `file`"))?;
    let sizes = take::<OneOrMany<Size>>(&mut table, "n")?.or(document.n.clone());
    let mut count = |key| take::<toml_file::Typed<Count>>(&mut table, key).map(|count| count.map(|count| count.0));
    let (prefill, updates) = (count("prefill")?, count("updates")?.or(document.updates).map(|count| count.0));
    let mut reading: ReadOptions = toml_file::convert(table.into())?;

    let is_built_in = !is_replay && Workload::is_known(&spelled, registry);
    let path = if is_built_in { spelled.clone().into() } else { config::input_path(sweep_path, &spelled) };
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    let (input, own_size, prefill) =
        if is_replay || !is_built_in && !is_toml && (path.extension().is_some() || path.exists()) {
            if reading.key.is_empty() {
                reading.key.clone_from(&document.key);
            }
            reading.train = reading.train.or(document.train);
            let replay = Replay::open(&path, &reading, prefill.map(|count| count.0))?;
            replay.account.announce();
            let peak = replay.sizes(None, updates)?.capacity;
            (Input::Replay(Arc::new(replay)), peak, None)
        } else if reading != ReadOptions::default() {
            return Err(bad_input!(
                "`key` and the other keys for reading a file are for replays, but `{spelled}` is a workload"
            ));
        } else {
            (Input::named(&path, registry)?, DEFAULT_CAPACITY, prefill.or(document.prefill).map(|count| count.0))
        };

    let sizes = sizes.map_or(vec![Size::Peak], OneOrMany::into_vec).into_iter();
    let n = distinct(
        sizes.flat_map(|size| if let Size::Counts(counts) = size { counts } else { vec![own_size as u64] }),
        |&n| n,
    );
    let name = name.filter(|_| file.is_some()).unwrap_or_else(|| input.name().to_owned()).trim().to_owned();
    let spelled = if reading.key.is_empty() { spelled } else { format!("{spelled}: {}", reading.key.join(",")) };
    let place = GridInput {
        name,
        fingerprint: input.fingerprint().to_owned(),
        n,
        prefill,
        updates,
        is_trained: input.trained().is_some(),
    };
    Ok((input, place, spelled))
}

/// Two different inputs of one name would fall into one cell, so each of them goes by its spelling instead.
pub(super) fn name_apart(entries: Vec<Entry>) -> Result<Vec<(Input, GridInput)>> {
    let entries = distinct(entries, |(_, place, _)| format!("{place:?}"));
    let (mut seen, mut taken) = (HashSet::new(), HashSet::new());
    let shared: HashSet<String> =
        entries.iter().map(|(_, place, _)| place.name.clone()).filter(|name| !seen.insert(name.clone())).collect();
    let named = entries.into_iter().map(|(input, mut place, spelled)| {
        if shared.contains(&place.name) {
            place.name = spelled;
        }
        if taken.insert(place.name.clone()) {
            Ok((input, place))
        } else {
            Err(bad_input!(
                "two different workloads are called `{}`; write one as {{ file = …, name = … }}",
                place.name
            ))
        }
    });
    named.collect()
}
