//! The result of `oll compare`, in each of its formats.

use indicatif::HumanCount;

use super::{
    caveats::{self, Titled},
    console,
    counting::Counting,
    group::{distinct, in_order},
    matrix::{self, Matrix},
    presentation::Basis,
    ranking::{Ranking, Venue, share_their_target},
    ranking_tables,
    standing::Standing,
    table::{self, Grid},
};
use crate::{Summary, message::printable, run::Run};

/// Notes under a table are broken into lines of this many letters.
const NOTE_WIDTH: usize = 80;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Table,
    Csv,
    #[value(alias = "md")]
    Markdown,
    Json,
    #[value(alias = "tex")]
    Latex,
}

/// A run's summary or its error. `None` if a signal came first.
pub(crate) type End = Option<Result<Summary, String>>;

pub(crate) struct Comparison<'a> {
    /// One for each way of counting.
    rankings: Vec<Ranking<'a>>,
    basis: &'a Basis<'a>,
    title: String,
    with_causes: bool,
}

impl<'a> Comparison<'a> {
    /// Each algorithm's seeds come in turn. At least one run has succeeded.
    pub(crate) fn new(runs: &'a [Run], ends: &'a [End], seeds: usize, basis: &'a Basis<'a>, with_causes: bool) -> Self {
        let standing = |(runs, ends): (&'a [Run], &'a [End])| {
            let failure =
                |(run, end): (&Run, &'a End)| Some((run.scenario.seed, end.as_ref()?.as_ref().err()?.as_str()));
            ends.iter().any(Option::is_some).then(|| Standing {
                label: runs[0].label(),
                runs: ends.iter().flatten().flatten().collect(),
                failures: runs.iter().zip(ends).filter_map(failure).collect(),
                label_space: runs[0].contender.algorithm.label_space(),
            })
        };
        let standings: Vec<Standing> = runs.chunks(seeds).zip(ends.chunks(seeds)).filter_map(standing).collect();
        let first = ends.iter().flatten().flatten().next().expect("a run has succeeded");
        let counting = |standing: &Standing| Counting::of(&standing.label).bearing_on(basis.measure);
        let ranking = |alike: Vec<&Standing<'a>>| {
            let alike: Vec<Standing> = alike.into_iter().cloned().collect();
            let input = &runs[0].scenario.input;
            let venue = Venue {
                workload: first.workload.clone(),
                n: first.n,
                epsilon: first.epsilon,
                counting: counting(&alike[0]),
                has_same_updates: input.is_oblivious() && (!input.follows_growth() || share_their_target(&alike)),
            };
            Ranking::new(venue, &alike, basis, |_| true)
        };
        let rankings: Vec<Ranking> = in_order(&standings, counting).into_iter().map(ranking).collect();
        let epsilon = rankings.iter().filter_map(|ranking| ranking.epsilon_text(first.epsilon)).max_by_key(String::len);
        Self { rankings, basis, title: title(first, epsilon, runs[0].scenario.seed, seeds, ends), with_causes }
    }

    fn titled(&self) -> Vec<Titled<'_>> {
        self.rankings.iter().map(|ranking| (ranking.venue.counting.after(&ranking.venue.workload), ranking)).collect()
    }

    /// Best first.
    pub(crate) fn summaries(&self) -> impl Iterator<Item = &Summary> {
        self.rankings.iter().flat_map(|ranking| &ranking.rows).flat_map(|row| row.standing.runs.iter().copied())
    }

    /// What a format with no notes cannot say.
    pub(crate) fn gaps(&self) -> Vec<String> {
        caveats::of_gaps(&self.titled(), self.basis)
    }

    pub(crate) fn csv(&self, with_causes: bool) -> String {
        String::from_utf8_lossy(&ranking_tables::csv(&self.rankings, self.basis, with_causes)).into_owned()
    }

    pub(crate) fn render(&self, format: Format) -> String {
        match format {
            Format::Table => self.page(printable, Grid::text, |note| textwrap::fill(note, NOTE_WIDTH)),
            Format::Markdown => self.page(table::markdown_text, Grid::markdown, table::markdown_note),
            Format::Csv => self.csv(self.with_causes),
            Format::Json => console::json(&self.summaries().collect::<Vec<_>>()),
            Format::Latex => Matrix::new(&self.titled(), &self.title, self.basis).render(matrix::Format::Latex),
        }
    }

    fn page(&self, heading: fn(&str) -> String, grid: fn(&Grid) -> String, note: fn(&str) -> String) -> String {
        let mut blocks = Vec::new();
        for ranking in &self.rankings {
            blocks.push(heading(&ranking.venue.counting.after(&self.title)) + "\n");
            blocks.push(grid(&ranking_tables::grid(ranking, self.basis)));
            blocks.extend(self.with_causes.then(|| grid(&ranking_tables::causes_grid(ranking, self.basis))));
        }
        let titled = self.titled();
        let mut notes = self.gaps();
        notes.extend(caveats::of_unclear_leads(&titled));
        notes.extend(caveats::of_fairness(&titled));
        notes.extend(caveats::of_time(&titled));
        notes.extend((!self.rankings[0].venue.has_same_updates).then(|| caveats::DIFFERENT_UPDATES.to_owned()));
        blocks.extend(distinct(notes, String::clone).iter().map(|text| note(text) + "\n"));
        blocks.join("\n")
    }
}

fn title(first: &Summary, epsilon: Option<String>, first_seed: u64, seeds: usize, ends: &[End]) -> String {
    let mut seeds = match seeds as u64 {
        1 => format!("seed {first_seed}"),
        count => format!("seeds {first_seed} to {}", first_seed + (count - 1)),
    };
    let finished = ends.iter().flatten().count();
    if finished < ends.len() {
        seeds += &format!("; interrupted after {finished} of {} runs", ends.len());
    }
    let (n, updates) = (HumanCount(first.n), HumanCount(first.updates));
    let epsilon = epsilon.map_or(String::new(), |text| text + ", ");
    format!("{}: n = {n}, {epsilon}{updates} updates, {seeds}", first.workload)
}
