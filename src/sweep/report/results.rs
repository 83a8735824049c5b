//! A sweep's runs, ranked by one measure. The page and the table are both made from this.

use indicatif::HumanCount;

use crate::{
    Descriptor, Registry, Result,
    message::bad_input,
    output::{
        group::{distinct, in_order},
        presentation::Presentation,
        ranking::{self, Ranked, Standing},
    },
    plot::{self, Cell, SeriesName, Spread},
    sweep::{Folder, Key, Record, tables},
};

/// The algorithms that met one workload at one N, ε and block size.
pub(super) struct Contest<'a> {
    /// Of one of its runs.
    pub key: &'a Key,
    pub block: Option<u64>,
    pub ranking: Vec<Ranked<'a>>,
}

impl Contest<'_> {
    pub(super) fn title(&self) -> String {
        self.title_with([true; 3])
    }

    fn settings(&self) -> [String; 3] {
        let block = self.block.map_or(String::new(), |size| format!("B = {size}"));
        [format!("ε = {}", self.key.series()), format!("N = {}", HumanCount(self.key.n)), block]
    }

    fn title_with(&self, is_named: [bool; 3]) -> String {
        let named = self.settings().into_iter().zip(is_named).filter(|(text, is_named)| *is_named && !text.is_empty());
        named.fold(self.key.workload.clone(), |title, (text, _)| format!("{title}, {text}"))
    }
}

pub(super) struct Results<'a> {
    pub records: &'a [Record],
    /// The runs of its grid, if that is known.
    pub planned: Option<u128>,
    pub contests: Vec<Contest<'a>>,
    /// What the plots show.
    pub cells: Vec<Cell>,
    pub presentation: &'a Presentation,
}

impl<'a> Results<'a> {
    pub(super) fn new(
        folder: &Folder,
        records: &'a [Record],
        presentation: &'a Presentation,
        registry: &'a Registry,
    ) -> Result<Self> {
        if records.is_empty() {
            return Err(bad_input!("{} has no runs; make them with `oll sweep`", folder.runs_csv().display()));
        }
        let with_key = |cell: &Vec<&'a Record>| Some((&cell[0].key, tables::standing(cell)?));
        let (keys, mut standings): (Vec<&Key>, Vec<Standing>) =
            tables::cells(records).iter().filter_map(with_key).unzip();
        let mut names: Vec<SeriesName> = standings.iter().map(name_of).collect();
        plot::name_parameters(&mut names, registry);
        for (standing, name) in standings.iter_mut().zip(&names) {
            standing.label = name.label.clone();
            standing.label_space = registry.get(&name.label.algorithm).ok().and_then(Descriptor::label_space);
        }
        let labels = || standings.iter().map(|standing| &standing.label);
        let baseline = presentation.find_baseline(labels())?;
        presentation.warn_of_idle(labels().map(ToString::to_string).chain(keys.iter().map(|key| key.workload.clone())));

        let grids = folder.grids()?;
        let is_adaptive = |key: &Key| {
            grids.iter().flat_map(|grid| &grid.inputs).any(|input| input.is_adaptive && input.name == key.workload)
        };
        let setting =
            |(key, standing): &(&'a Key, Standing)| (&key.workload, key.series(), key.n, standing.runs[0].block);
        let all: Vec<(&Key, Standing)> = keys.into_iter().zip(standings).collect();
        let mut contests = Vec::new();
        for group in in_order(&all, setting) {
            let key = group[0].0;
            let standings = group.iter().map(|(_, standing)| standing.clone()).collect();
            let ranking = ranking::rank(standings, !is_adaptive(key), presentation.measure(), baseline.as_ref())?;
            contests.push(Contest { key, block: group[0].1.runs[0].block, ranking });
        }

        let mut cells: Vec<Cell> = contests
            .iter()
            .flat_map(|contest| contest.ranking.iter().filter_map(|ranked| cell(contest.key, ranked, presentation)))
            .collect();
        plot::name_parameters(cells.iter_mut().map(|cell| &mut cell.name), registry);
        // The lines of a plot come in the order of the sweep's algorithms, and not in that of a ranking.
        let order = distinct(names.iter().map(SeriesName::to_string), String::clone);
        cells.sort_by_cached_key(|cell| order.iter().position(|label| *label == cell.name.to_string()));
        Ok(Self { records, planned: grids.iter().map(|grid| grid.size()).max(), contests, cells, presentation })
    }

    /// Those at the largest N of each workload, ε and block size.
    pub(super) fn finals(&self) -> Vec<&Contest<'a>> {
        let groups = in_order(&self.contests, |contest| (&contest.key.workload, contest.key.series(), contest.block));
        groups.into_iter().filter_map(|group| group.into_iter().max_by_key(|contest| contest.key.n)).collect()
    }

    /// The finals, each under a title that has only the settings in which they differ; and the settings that they share.
    pub(super) fn columns(&self) -> (Vec<(String, &[Ranked<'a>])>, String) {
        let finals = self.finals();
        let varies = [0, 1, 2].map(|index| distinct(&finals, |contest| contest.settings()[index].clone()).len() > 1);
        let shared = finals
            .iter()
            .take(1)
            .flat_map(|contest| contest.settings())
            .zip(varies)
            .filter(|(text, varies)| !varies && !text.is_empty());
        let columns = finals.iter().map(|contest| (contest.title_with(varies), &contest.ranking[..]));
        (columns.collect(), shared.map(|(text, _)| text).collect::<Vec<_>>().join(", "))
    }
}

fn name_of(standing: &Standing) -> SeriesName {
    SeriesName::new(standing.label.clone(), standing.runs[0].params.clone())
}

/// `None` if it has no ratio to the baseline.
fn cell(key: &Key, ranked: &Ranked, presentation: &Presentation) -> Option<Cell> {
    Some(Cell {
        name: name_of(&ranked.standing),
        workload: key.workload.clone(),
        n: key.n,
        epsilon: key.epsilon,
        epsilon_rule: key.epsilon_rule.clone(),
        seed: None,
        cost: ranked.shown(presentation)?,
        spread: Spread::default(),
    })
}
