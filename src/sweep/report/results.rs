//! A sweep's runs, ranked by one measure. The page and the table are both made from this.

use std::collections::{BTreeMap, HashMap};

use indicatif::HumanCount;

use crate::{
    Descriptor, Registry, Result,
    message::bad_input,
    output::{
        caveats::{self, Titled},
        counting::Counting,
        group::{distinct, in_order},
        measure::Measure,
        presentation::{Basis, Presentation},
        ranking::{Ranked, Ranking, Venue, share_their_target},
        standing::Standing,
        stats::Estimate,
    },
    plot::{self, Cell, Choice, SeriesName, Spread},
    program::Provenance,
    run::Label,
    sweep::{Contents, Folder, Key, Record, tables},
};

/// The algorithms that met one workload at one N and ε, and were counted alike.
pub(super) struct Contest<'a> {
    /// Of one of its runs.
    pub key: &'a Key,
    pub ranking: Ranking<'a>,
}

impl Contest<'_> {
    pub(super) fn title(&self) -> String {
        self.title_with([true; 3])
    }

    fn settings(&self) -> [String; 3] {
        let counting = self.ranking.venue.counting.to_string();
        [
            self.ranking.epsilon_text(self.key.series()).unwrap_or_default(),
            format!("N = {}", HumanCount(self.key.n)),
            counting,
        ]
    }

    fn title_with(&self, is_named: [bool; 3]) -> String {
        let named = self.settings().into_iter().zip(is_named).filter(|(text, is_named)| *is_named && !text.is_empty());
        named.fold(self.key.workload.clone(), |title, (text, _)| format!("{title}, {text}"))
    }
}

pub(crate) struct Results<'a> {
    /// All of the folder's, chosen or not.
    pub(super) records: &'a [Record],
    /// The runs of its grid, if that is known.
    pub(super) planned: Option<usize>,
    pub(super) programs: &'a BTreeMap<String, Provenance>,
    /// A sentence, if some have no result.
    pub(super) gaps: Option<String>,
    pub(super) contests: Vec<Contest<'a>>,
    pub(super) basis: Basis<'a>,
    /// Of each label, with its place among the sweep's algorithms.
    names: HashMap<Label, (usize, SeriesName)>,
}

impl<'a> Results<'a> {
    pub(crate) fn new(
        folder: &Folder,
        contents: &'a Contents,
        choice: &Choice,
        presentation: &'a Presentation,
        registry: &'a Registry,
    ) -> Result<Self> {
        let records = &contents.records[..];
        if records.is_empty() {
            return Err(bad_input!(
                "{} has no runs of its grid; make them with `oll sweep`",
                folder.runs_csv().display()
            ));
        }
        let cells = tables::cells(records);
        let mut names: Vec<SeriesName> = cells.iter().map(|cell| name_of(cell)).collect();
        plot::name_parameters(&mut names, registry);
        choice.find_algorithms(names.iter())?;
        let basis = presentation.among(names.iter().map(|name| &name.label))?;
        let workloads = cells.iter().map(|cell| cell[0].key.workload.clone());
        presentation.warn_of_idle(names.iter().map(SeriesName::to_string).chain(workloads));

        let grids = &contents.manifest.grids;
        let has_same_updates = |key: &Key, standings: &[Standing]| {
            let mut inputs = grids.iter().flat_map(|grid| &grid.inputs).filter(|input| input.name == key.workload);
            inputs.all(|input| !input.is_adaptive && (!input.follows_growth || share_their_target(standings)))
        };
        let all: Vec<(&Vec<&Record>, &SeriesName)> = cells.iter().zip(&names).collect();
        let mut contests = Vec::new();
        for group in in_order(&all, |(cell, name)| {
            (&cell[0].key.workload, cell[0].key.series(), cell[0].key.n, Counting::of(&name.label))
        }) {
            let key = &group[0].0[0].key;
            let is_chosen = |name: &SeriesName| {
                choice.admits_algorithm(name) && choice.admits_run(name, &key.workload, key.n, &key.series())
            };
            let chosen: HashMap<&Label, bool> = group.iter().map(|(_, name)| (&name.label, is_chosen(name))).collect();
            let standings: Vec<Standing> =
                group.iter().map(|(cell, name)| standing(cell, &name.label, registry)).collect();
            let venue = Venue {
                workload: key.workload.clone(),
                n: key.n,
                epsilon: key.epsilon,
                counting: Counting::of(&group[0].1.label),
                has_same_updates: has_same_updates(key, &standings),
            };
            let ranking = Ranking::new(venue, &standings, &basis, |standing| chosen[&standing.label]);
            contests.extend((!ranking.rows.is_empty()).then_some(Contest { key, ranking }));
        }

        let names = distinct(names, |name| name.label.clone()).into_iter().enumerate();
        let names = names.map(|(place, name)| (name.label.clone(), (place, name))).collect();
        let planned = Some(contents.planned).filter(|_| !grids.is_empty());
        let results = Self {
            records,
            planned,
            programs: &contents.manifest.programs,
            gaps: contents.gaps(),
            contests,
            basis,
            names,
        };
        results.ensure_figures().map(|()| results)
    }

    /// Runs that all failed still make a report, which says why.
    fn ensure_figures(&self) -> Result<()> {
        if self.contests.is_empty() {
            return Err(Choice::nothing_fits());
        }
        let all: Vec<Titled> = self.contests.iter().map(|contest| (contest.title(), &contest.ranking)).collect();
        let lacks = caveats::of_lacks(&all, &self.basis);
        let has_figure = all.iter().flat_map(|(_, ranking)| &ranking.rows).any(|row| row.figure.is_some());
        if has_figure || lacks.is_empty() { Ok(()) } else { Err(bad_input!("{}", lacks.join(" "))) }
    }

    /// For plots, with this figure of each row that has it. They come in the order of the sweep's algorithms.
    pub(super) fn cells(&self, figure: fn(&Ranked) -> Option<Estimate>) -> Vec<Cell> {
        let cell = |key: &Key, row: &Ranked| {
            let first = row.standing.runs.first()?;
            let (place, name) = &self.names[&row.standing.label];
            let cell = Cell {
                name: name.with_values(&first.params).sizing_itself_if(row.standing.sizes_itself()),
                workload: key.workload.clone(),
                n: key.n,
                epsilon: key.epsilon,
                epsilon_rule: key.epsilon_rule.clone(),
                seed: None,
                cost: figure(row)?,
                runs: row.standing.runs.len() as u64,
                by_seed: BTreeMap::new(),
                space: Measure::space().combined(&row.standing.runs),
                spread: Spread::default(),
                is_program: first.is_of_program(),
            };
            Some((*place, cell))
        };
        let of_contest =
            |contest: &Contest| Vec::from_iter(contest.ranking.rows.iter().filter_map(|row| cell(contest.key, row)));
        let mut cells: Vec<(usize, Cell)> = self.contests.iter().flat_map(of_contest).collect();
        cells.sort_by_key(|&(place, _)| place);
        cells.into_iter().map(|(_, cell)| cell).collect()
    }

    /// Those at the largest N of each workload, ε and way of counting.
    pub(super) fn finals(&self) -> Vec<&Contest<'a>> {
        let series = in_order(&self.contests, |own| (&own.key.workload, own.key.series(), &own.ranking.venue.counting));
        series.into_iter().filter_map(|series| series.into_iter().max_by_key(|contest| contest.key.n)).collect()
    }

    /// The finals, each under a title that has only the settings in which they differ; and the settings that they share.
    pub(super) fn columns(&self) -> (Vec<Titled<'_>>, String) {
        let finals = self.finals();
        let varies = [0, 1, 2].map(|index| distinct(&finals, |contest| contest.settings()[index].clone()).len() > 1);
        let shared = finals[0].settings().into_iter().zip(varies).filter(|(text, varies)| !varies && !text.is_empty());
        let columns = finals.iter().map(|contest| (contest.title_with(varies), &contest.ranking));
        (columns.collect(), shared.map(|(text, _)| text).collect::<Vec<_>>().join(", "))
    }
}

/// Only a run that succeeded knows all of its parameters.
fn name_of(cell: &[&Record]) -> SeriesName {
    let record = cell.iter().find(|record| record.summary.is_some()).unwrap_or(&cell[0]);
    SeriesName::new(record.key.label.clone(), record.summary.as_ref().map(|run| run.params.clone()).unwrap_or_default())
}

fn standing<'a>(cell: &[&'a Record], label: &Label, registry: &'a Registry) -> Standing<'a> {
    let failed = cell.iter().filter(|record| record.summary.is_none());
    Standing {
        label: label.clone(),
        runs: cell.iter().flat_map(|record| &record.summary).collect(),
        failures: failed.map(|record| (record.key.seed, record.error.as_deref().unwrap_or_default())).collect(),
        label_space: registry.get(&label.algorithm).ok().and_then(Descriptor::label_space),
    }
}
