//! A table for a paper: algorithms by workloads, with intervals, and the best of each column in bold.

use super::{
    group::distinct,
    presentation::Presentation,
    ranking::{self, Ranked},
    stats::{Estimate, decimals},
    table::{self, markdown_text},
};
use crate::message::printable;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Latex,
    Markdown,
    Csv,
}

impl Format {
    pub(crate) const BY_EXTENSION: [(&str, Self); 3] =
        [("tex", Self::Latex), ("md", Self::Markdown), ("csv", Self::Csv)];
}

#[derive(Clone, Copy)]
struct Entry {
    figure: Estimate,
    is_best: bool,
}

pub(crate) struct Matrix {
    columns: Vec<String>,
    /// A name, with an entry for each column in which it was run.
    rows: Vec<(String, Vec<Option<Entry>>)>,
    /// What the figures are, and what a reader must know of them.
    notes: Vec<String>,
}

impl Matrix {
    /// Each ranking, with its title, is a column. `setting` is what they all share.
    pub(crate) fn new(rankings: &[(String, &[Ranked])], setting: &str, presentation: &Presentation) -> Self {
        let all = || rankings.iter().flat_map(|(_, ranking)| ranking.iter());
        let name = |ranked: &Ranked| ranked.standing.label.without_settings(&["block"]);
        let row = |first: &Ranked| {
            let entries = rankings.iter().map(|(_, ranking)| {
                let own = ranking.iter().find(|other| name(other) == name(first))?;
                Some(Entry { figure: own.shown(presentation)?, is_best: own.place == Some(1) })
            });
            (presentation.name(name(first)), entries.collect())
        };
        let has_intervals = all().any(|ranked| ranked.figure.interval.is_some());
        let intervals = if has_intervals { ": means over the seeds, with 95% intervals" } else { "" };
        let mut notes = vec![format!("The figures are {}{intervals}.", presentation.words())];
        notes.extend((!setting.is_empty()).then(|| format!("All are for {setting}.")));
        notes.extend(ranking::caveats(all().map(|ranked| &ranked.standing)));
        notes.extend(all().any(Ranked::met_other_updates).then(|| {
            "On a workload that reads the layout, the rows met different updates, so none is best.".to_owned()
        }));
        Self {
            columns: rankings.iter().map(|(title, _)| presentation.name(title)).collect(),
            rows: distinct(all(), |ranked| name(ranked)).into_iter().map(row).collect(),
            notes,
        }
    }

    pub(crate) fn render(&self, format: Format) -> String {
        match format {
            Format::Latex => self.latex(),
            Format::Markdown => self.markdown(),
            Format::Csv => self.csv(),
        }
    }

    /// The head, and then each row, as cells.
    fn cells(&self, text: fn(&str) -> String, bold: fn(&str) -> String) -> Vec<Vec<String>> {
        let entry = |entry: &Option<Entry>| {
            let Some(Entry { figure, is_best }) = *entry else { return String::new() };
            let places = places(figure.value);
            let value = decimals(figure.value, places);
            let interval =
                figure.interval.map(|(low, high)| format!(" [{}, {}]", decimals(low, places), decimals(high, places)));
            (if is_best { bold(&value) } else { value }) + &interval.unwrap_or_default()
        };
        let head = ["algorithm"].into_iter().chain(self.columns.iter().map(String::as_str)).map(text).collect();
        let rows =
            self.rows.iter().map(|(name, entries)| [text(name)].into_iter().chain(entries.iter().map(entry)).collect());
        [head].into_iter().chain(rows).collect()
    }

    fn markdown(&self) -> String {
        let mut lines: Vec<String> = self
            .cells(markdown_text, |value| format!("**{value}**"))
            .iter()
            .map(|cells| format!("| {} |\n", cells.join(" | ")))
            .collect();
        lines.insert(1, format!("| --- |{}\n", " --: |".repeat(self.columns.len())));
        format!("{}\n{}\n", lines.concat(), self.notes.join(" "))
    }

    fn latex(&self) -> String {
        let rows = self.cells(super::latex::text, |value| format!("\\textbf{{{value}}}"));
        let lines: Vec<String> = rows.iter().map(|cells| format!("{} \\\\\n", cells.join(" & "))).collect();
        let notes: String = self.notes.iter().map(|note| format!("% {}\n", printable(note))).collect();
        format!(
            "% It needs \\usepackage{{booktabs}}.\n{notes}\\begin{{tabular}}{{l{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n",
            "r".repeat(self.columns.len()),
            lines[0],
            lines[1..].concat()
        )
    }

    /// Each workload has a column for its figure, two for the interval, and one that marks the best.
    fn csv(&self) -> String {
        let titles = self.columns.iter().flat_map(|title| {
            ["", " ci_low", " ci_high", " best"].map(|part| format!("{}{part}", table::guard(title)))
        });
        let header: Vec<String> = ["algorithm".to_owned()].into_iter().chain(titles).collect();
        let cells = |entry: &Option<Entry>| {
            let (low, high) = entry.and_then(|entry| entry.figure.interval).unzip();
            let is_best = entry.map_or(String::new(), |entry| entry.is_best.to_string());
            [ranking::cell(entry.map(|entry| entry.figure.value)), ranking::cell(low), ranking::cell(high), is_best]
        };
        let rows = self
            .rows
            .iter()
            .map(|(name, entries)| [table::guard(name).into_owned()].into_iter().chain(entries.iter().flat_map(cells)));
        String::from_utf8_lossy(&table::csv(&header.iter().map(String::as_str).collect::<Vec<_>>(), rows)).into_owned()
    }
}

/// Two, or as many as show two digits of a short time.
fn places(value: f64) -> usize {
    (2..6).find(|&places| value == 0.0 || value * 10f64.powi(places) >= 10.0).unwrap_or(6) as usize
}
