//! The entries of a sweep's `workloads` and `replays`, each a name or a table.

use std::{
    collections::{BTreeSet, HashSet},
    path::Path,
    sync::Arc,
};

use toml::{Table, Value};

use super::{
    document::{Choices, Document, PEAK},
    grid::GridInput,
};
use crate::{
    Registry, Result,
    config::{self, Amount, Variant},
    input::toml_file::{self, take},
    message::bad_input,
    output::group::distinct,
    replay::{self, ReadOptions, Replay},
    run::{Contender, DEFAULT_CAPACITY, Identity, Input, SETTINGS},
    workload::Workload,
};

/// One entry, read.
pub(super) struct Entry {
    name: String,
    /// How the file spells it.
    spelled: String,
    /// Several only for a replay whose prefill depends on N, which is read once for each.
    parts: Vec<Part>,
}

/// An input and its place on the grid.
pub(super) struct Part {
    pub input: Input,
    pub place: GridInput,
}

/// Reads the entries of one file.
pub(super) struct Reader<'a> {
    pub document: &'a Document,
    pub sweep_path: &'a Path,
    pub registry: &'a Registry,
    /// The file's own keys that some entry has taken, having none of its own.
    pub taken: BTreeSet<String>,
}

/// What an entry says of its sizes.
struct Sizes {
    /// `None` stands for the input's own.
    capacities: Vec<Option<usize>>,
    prefill: Option<Amount>,
    updates: Option<Amount>,
    /// The algorithms that it is aimed at.
    targets: Vec<String>,
}

impl Reader<'_> {
    /// An entry stands for several inputs if it lists values of a parameter, or algorithms to aim at.
    pub(super) fn entries(&mut self, entry: &Value, is_listed_as_replay: bool) -> Result<Vec<Entry>> {
        let mut table = toml_file::as_table(entry)?;
        let is_named_replay = is_listed_as_replay || table.contains_key("replay");
        let name: Option<String> = take(&mut table, "name")?;
        let file: Option<String> =
            take(&mut table, "file")?.or(take(&mut table, "replay")?).or(take(&mut table, "workload")?);
        let spelled =
            file.clone().or(name.clone()).ok_or_else(|| bad_input!("a workload's table needs a `name` or a `file`"))?;
        let name = name.filter(|_| file.is_some()).map(|name| name.trim().to_owned());

        let is_known = |name: &str| Workload::is_known(name, self.registry);
        let workload = config::workload_in(self.sweep_path, &spelled, is_known)?;
        let path = Path::new(&workload.name);
        let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        let is_other_file = !is_known(&workload.name) && !is_toml && (path.extension().is_some() || path.exists());
        let is_replay = is_named_replay || is_other_file;
        let sizes = self.sizes(&mut table, is_replay)?;
        if !is_replay {
            return self.workloads(workload, table, &sizes, name.as_deref(), &spelled);
        }
        let reading = self.reading(table)?;
        let parts = replays(&config::input_path(self.sweep_path, &spelled), &reading, &sizes)?;
        let spelled = if reading.key.is_empty() { spelled } else { format!("{spelled}: {}", reading.key.join(",")) };
        Ok(vec![Entry { name: name.unwrap_or_else(|| parts[0].input.name().trim().to_owned()), spelled, parts }])
    }

    /// What is left of a workload's table are its parameters.
    fn workloads(
        &self,
        workload: Variant,
        table: Table,
        sizes: &Sizes,
        name: Option<&str>,
        spelled: &str,
    ) -> Result<Vec<Entry>> {
        let plain = Input::named(workload.name.as_ref(), self.registry)?;
        let names_reading = ReadOptions::keys().iter().any(|key| table.contains_key(key));
        let misplaced =
            || bad_input!("`key` and the other keys for reading a file are for replays, but `{spelled}` is a workload");
        let targets = sizes
            .targets
            .iter()
            .map(|text| Contender::target(&text.parse()?, self.registry))
            .collect::<Result<Vec<_>>>()?;
        let mut entries = Vec::new();
        for variant in workload.with_table(table)? {
            let input =
                plain.clone().with(&variant).map_err(|error| if names_reading { misplaced() } else { error })?;
            let aimed = targets.iter().map(|target| input.clone().aimed_at(target)).collect();
            for input in if targets.is_empty() { vec![input] } else { aimed } {
                // Whatever it is called, the name goes on with its parameters and its target.
                let rest = &input.name()[plain.name().len()..];
                let name = format!("{}{rest}", name.unwrap_or(plain.name().trim()));
                let spelled = if spelled.ends_with(rest) { spelled.to_owned() } else { format!("{spelled}{rest}") };
                let capacities = sizes.capacities.iter().map(|capacity| capacity.unwrap_or(DEFAULT_CAPACITY));
                let part = Part::new(input, capacities, sizes.prefill.clone(), sizes.updates.clone());
                entries.push(Entry { name, spelled, parts: vec![part] });
            }
        }
        Ok(entries)
    }

    /// Takes the entry's own sizes out of its table, and adds the file's.
    fn sizes(&mut self, table: &mut Table, is_replay: bool) -> Result<Sizes> {
        let shared = &self.document.choices;
        let mut own = Choices::default();
        for setting in SETTINGS.iter().filter(|setting| setting.identity == Identity::Updates && setting.name != "seed")
        {
            match table.remove(setting.name) {
                Some(value) => own.add(setting, value).map_err(|error| error.at(setting.name))?,
                // A replay's prefill is a fact about its file, so it takes only its own.
                None if is_replay && setting.name == "prefill" => {}
                None => _ = self.taken.insert(setting.name.to_owned()),
            }
        }
        let peak = vec![PEAK.to_owned()];
        let capacities = own.axes.get("n").or(shared.axes.get("n")).unwrap_or(&peak);
        let both = own.fixed.or(&shared.fixed);
        Ok(Sizes {
            capacities: capacities.iter().map(|text| text.parse().ok()).collect(),
            prefill: if is_replay { own.fixed.prefill } else { both.prefill },
            updates: both.updates,
            targets: own.axes.get("aimed_at").or(shared.axes.get("aimed_at")).cloned().unwrap_or_default(),
        })
    }

    /// What is left of a replay's table, with the file's options for any that it lacks.
    fn reading(&mut self, mut table: Table) -> Result<ReadOptions> {
        for (key, value) in &self.document.reading {
            if !table.contains_key(key) {
                table.insert(key.clone(), value.clone());
                self.taken.insert(key.clone());
            }
        }
        let mut options: ReadOptions = toml_file::convert(table.into())?;
        options.base = options.base.map(|base| config::input_path(self.sweep_path, &base.to_string_lossy()));
        Ok(options)
    }
}

fn replays(path: &Path, reading: &ReadOptions, sizes: &Sizes) -> Result<Vec<Part>> {
    let depends_on_n = sizes.prefill.as_ref().is_some_and(|prefill| prefill.constant().is_none());
    let mut parts = Vec::new();
    for capacities in sizes.capacities.chunks(if depends_on_n { 1 } else { usize::MAX }) {
        let prefill = replay::prefill_count(path, reading, sizes.prefill.as_ref(), capacities[0])?;
        let replay = Replay::open(path, reading, prefill)?;
        if parts.is_empty() {
            replay.account.announce();
        }
        let peak = replay.sizes(None, sizes.prefill.as_ref(), sizes.updates.as_ref())?.capacity;
        let capacities = capacities.iter().map(|capacity| capacity.unwrap_or(peak));
        parts.push(Part::new(Input::Replay(Arc::new(replay)), capacities, None, sizes.updates.clone()));
    }
    Ok(distinct(parts, |part| part.place.n.clone()))
}

impl Part {
    fn new(
        input: Input,
        capacities: impl Iterator<Item = usize>,
        prefill: Option<Amount>,
        updates: Option<Amount>,
    ) -> Self {
        let place =
            GridInput::of(&input, distinct(capacities.map(|capacity| capacity as u64), |&n| n), prefill, updates);
        Self { input, place }
    }
}

/// Two different inputs of one name would fall into one cell, so each of them goes by its spelling instead.
/// Each comes with the place of its entry in the file.
pub(super) fn name_apart(entries: Vec<(usize, Entry)>) -> Result<Vec<(usize, Part)>> {
    let content = |(_, entry): &(usize, Entry)| {
        serde_json::json!([entry.name, Vec::from_iter(entry.parts.iter().map(|part| &part.place))]).to_string()
    };
    let entries = distinct(entries, content);
    let mut seen = HashSet::new();
    let shared: HashSet<String> =
        entries.iter().map(|(_, entry)| entry.name.clone()).filter(|name| !seen.insert(name.clone())).collect();
    let mut taken = HashSet::new();
    let mut parts = Vec::new();
    for (origin, entry) in entries {
        let name = if shared.contains(&entry.name) { entry.spelled } else { entry.name };
        if !taken.insert(name.clone()) {
            return Err(bad_input!(
                "two different workloads are called `{name}`; write one as {{ file = …, name = … }}"
            ));
        }
        for mut part in entry.parts {
            part.place.name.clone_from(&name);
            parts.push((origin, part));
        }
    }
    Ok(parts)
}
